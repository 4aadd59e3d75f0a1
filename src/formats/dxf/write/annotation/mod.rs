//! Dimensions, leaders, multilines, tolerances and tables, from their properties.

mod blocks;
mod fields;
mod plan;
mod styles;

use self::fields::Fields;
pub(super) use self::plan::Annotations;
pub(super) use self::styles::{dimension_variables, style_settings};
use super::super::annotation::dimension::{self, FORM_BITS, FORMS, Form};
use super::super::annotation::{Field, Values, leader, multiline, table};
use super::Placement;
use super::digits::denoise_vector;
use super::entity::Writer;
use super::placement::Plane;
use crate::formats::DxfVersion;
use crate::geometry::{Affine, Vec3};
use crate::model::{Annotation, AnnotationKind, Item, Property, Value};

/// In group 70 of a dimension: no other entity places its block.
const OWNS_BLOCK: i64 = 32;

/// Whether `version` has an entity for `annotation` as it stands.
pub(in super::super) fn is_native(annotation: &Annotation, version: DxfVersion) -> bool {
    let values = Values::of(&annotation.properties);
    let map = &annotation.drawing.transform;
    let is_complete = match annotation.kind {
        AnnotationKind::Dimension => form_of(values).is_some_and(|form| version >= form.since),
        AnnotationKind::Leader => values.vectors("vertex").count() > 1,
        AnnotationKind::Multileader => {
            version >= DxfVersion::R2007 && values.groups("context").count() == 1
        }
        AnnotationKind::Multiline => values.groups("vertex").count() > 1,
        AnnotationKind::Tolerance => values.vector("position").is_some(),
        AnnotationKind::Table => version >= DxfVersion::R2007 && is_whole_table(values),
        AnnotationKind::Marker => false,
    };
    let is_in_place = match annotation.kind {
        AnnotationKind::Table => Placement::of(map).is_some_and(|own| own.scale == Vec3::ONE),
        _ => *map == Affine::IDENTITY,
    };
    is_complete && is_in_place && annotation.drawing.clip.is_none()
}

fn form_of(values: Values<'_>) -> Option<&'static Form> {
    FORMS.iter().find(|form| form.name == values.text("form"))
}

/// Whether a table stands at the origin of its drawing, and has all its cells in the form of R2007.
fn is_whole_table(values: Values<'_>) -> bool {
    let rows = values.all("row-height").count();
    let columns = values.all("column-width").count();
    let cells = values.groups("cell").filter(|cell| cell.get("value").is_some()).count();
    (values.vector("origin"), values.vector("normal")) == (Some(Vec3::ZERO), Some(Vec3::Z))
        && [values.integer("rows", 0), values.integer("columns", 0)]
            == [rows as i64, columns as i64]
        && cells > 0
        && Some(cells) == rows.checked_mul(columns)
}

/// The kind of entity that `annotation` is written as, and its fields after any common ones.
fn entity_of(annotation: &Annotation) -> (&'static str, &'static [Field]) {
    match annotation.kind {
        AnnotationKind::Leader => ("LEADER", leader::LEADER),
        AnnotationKind::Multileader => ("MULTILEADER", leader::MULTILEADER),
        AnnotationKind::Multiline => ("MLINE", multiline::MULTILINE),
        AnnotationKind::Tolerance => ("TOLERANCE", dimension::TOLERANCE),
        AnnotationKind::Table => ("ACAD_TABLE", table::TABLE),
        AnnotationKind::Dimension | AnnotationKind::Marker => {
            let form = form_of(Values::of(&annotation.properties)).unwrap_or(&FORMS[0]);
            (form.entity, form.fields)
        }
    }
}

impl Writer<'_> {
    /// Writes annotation that [`is_native`].
    pub(super) fn annotation(&mut self, annotation: &Annotation, item: &Item) {
        let (entity, own) = entity_of(annotation);
        let values = Values::of(&annotation.properties);
        self.begin_member(entity, self.owner, item);
        let mut fields = Fields::of_entity(&mut self.tags, self.plan, annotation);
        match annotation.kind {
            AnnotationKind::Dimension => {
                let code = form_of(values).map_or(0, |form| form.code);
                let flags = values.integer("flags", 0) & !FORM_BITS | code | OWNS_BLOCK;
                let flags = [Property::new("flags", Value::Integer(flags))];
                fields.write(dimension::COMMON, Values::of(&flags).over(values.own));
                fields.write(own, values);
            }
            AnnotationKind::Multiline => {
                let count = values.group("vertex").groups("element").count();
                let count = [Property::new("elements", Value::Integer(count as i64))];
                fields.write(own, Values::of(&count).over(values.own));
            }
            AnnotationKind::Table => {
                fields.table_head(annotation);
                fields.write_in_order(own, values);
            }
            _ => fields.write(own, values),
        }
        fields.overrides(values.group("overrides"));
        self.end(item);
    }
}

impl Fields<'_> {
    /// A table begins as an INSERT does.
    fn table_head(&mut self, table: &Annotation) {
        let block = table.drawing.definition.0 as usize;
        let map = &table.drawing.transform;
        let plane = Plane::facing(map.matrix3.z_axis);
        let tags = &mut *self.tags;
        tags.subclass("AcDbBlockReference");
        tags.string(2, &self.plan.names.blocks[block]);
        tags.point(10, plane.local(map.translation));
        tags.normal(plane.normal);
        tags.subclass("AcDbTable");
        if tags.version >= DxfVersion::R2010 {
            tags.integer(280, 0);
        }
        tags.handle(342, self.plan.style_handle(self.style));
        tags.handle(343, self.plan.block_handle(block));
        tags.point(11, denoise_vector(map.matrix3.x_axis));
    }
}
