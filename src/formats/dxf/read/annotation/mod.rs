//! Dimensions, leaders, multilines, tolerances and tables.
//!
//! Their styles may stand at the end of the file, so a list of entities only notes where each one
//! is. Linking then reads its meaning by a table of fields, and finds or makes its drawing.

mod curves;
mod dimension;
mod fields;
mod leader;
mod multiline;
mod sketch;
mod styles;
mod tolerance;

use rustc_hash::FxHashMap;

pub(super) use self::curves::{leader, multileader};
use self::fields::Groups;
use self::sketch::Sketch;
pub(super) use self::styles::Catalog;
use super::super::annotation as schema;
use super::super::annotation::{Field, Values, arrows};
use super::super::syntax::{Cursor, Record, Tag};
use super::curves::{frame_at, object_frame};
use super::kinds::label;
use super::link::Linker;
use super::list::BlockUse;
use super::{fault, points};
use crate::formats::Reading;
use crate::geometry::{Affine, Frame, Vec3, unit};
use crate::model::{
    Annotation, AnnotationKind, AnnotationStyleId, Definition, DefinitionId, ErrorKind, Item,
    Place, Property, Result, Value,
};

/// What an entity of this kind is, if it is annotation.
pub(super) fn kind_of(kind: &[u8]) -> Option<AnnotationKind> {
    Some(match kind {
        b"DIMENSION" | b"ARC_DIMENSION" | b"LARGE_RADIAL_DIMENSION" => AnnotationKind::Dimension,
        b"LEADER" => AnnotationKind::Leader,
        b"MULTILEADER" | b"MLEADER" => AnnotationKind::Multileader,
        b"MLINE" => AnnotationKind::Multiline,
        b"TOLERANCE" => AnnotationKind::Tolerance,
        b"ACAD_TABLE" => AnnotationKind::Table,
        _ => return None,
    })
}

/// Annotation that is still to be read.
#[derive(Clone, Copy, Debug)]
pub(super) struct Pending<'a> {
    /// The index of the item that holds its place.
    pub(super) item: usize,
    pub(super) kind: AnnotationKind,
    pub(super) start: Cursor<'a>,
}

impl<'a> Linker<'a, '_> {
    /// Reads annotation into its item. Returns whether it could; if not, that is reported.
    pub(super) fn annotate(
        &mut self,
        pending: Pending<'a>,
        item: &mut Item,
        reading: &mut Reading<'_>,
    ) -> Result<bool> {
        let Pending { kind, mut start, .. } = pending;
        let mut record = Record::new();
        start.read(&mut record);
        let mut annotator =
            Annotator { linker: self, reading, place: item.place, blocks: FxHashMap::default() };
        let read = match kind {
            AnnotationKind::Dimension => annotator.dimension(&record),
            AnnotationKind::Leader => annotator.leader(&record),
            AnnotationKind::Multileader => annotator.multileader(&record),
            AnnotationKind::Multiline => annotator.multiline(&record),
            AnnotationKind::Tolerance => annotator.tolerance(&record),
            AnnotationKind::Table | AnnotationKind::Marker => annotator.table(&record),
        };
        match read {
            Ok(annotation) => item.shape = annotation.into(),
            Err(error) => {
                return reading
                    .report
                    .lost(label(record.kind()), item.place, error)
                    .map(|()| false);
            }
        }
        Ok(true)
    }
}

/// Reads one entity.
struct Annotator<'l, 'a, 'f, 'o> {
    linker: &'l mut Linker<'a, 'f>,
    reading: &'l mut Reading<'o>,
    place: Place,
    /// The blocks that its properties name, as the file spells them.
    blocks: FxHashMap<String, &'a [u8]>,
}

impl Annotator<'_, '_, '_, '_> {
    /// The properties of an entity that has one table of fields, and its overrides of a DIMSTYLE.
    fn meaning(&mut self, record: &Record<'_>, fields: &[Field]) -> Result<Vec<Property>> {
        let mut groups = Groups::new(record, own_tags(record), object_frame(record)?);
        let mut properties = self.properties(&mut groups, fields)?;
        properties.extend(self.overrides(record)?);
        Ok(properties)
    }

    /// The annotation that `draw` shows. That is given the properties and the settings of the style.
    fn sketched(
        &mut self,
        kind: AnnotationKind,
        style: AnnotationStyleId,
        properties: Vec<Property>,
        draw: impl FnOnce(&mut Sketch<'_, '_>, Values<'_>, &[Property]) -> Result<()>,
    ) -> Result<Annotation> {
        let linker = &mut *self.linker;
        let mut sketch = Sketch {
            items: Vec::new(),
            style: Default::default(),
            plane: Frame::XY,
            place: self.place,
            pens: &mut linker.pens.table,
            arrow_blocks: &linker.catalog.arrow_blocks,
            header: linker.header,
            reading: self.reading,
        };
        let values = Values::of(&properties);
        sketch.face(values.vector("normal").unwrap_or(Vec3::Z));
        draw(&mut sketch, values, &linker.catalog.styles[style.0 as usize].properties)?;
        let items = sketch.items;
        let drawing = self.define(kind.name(), items)?;
        Ok(Annotation { style: Some(style), properties, ..Annotation::new(kind, drawing) })
    }

    /// Adds a definition that the file does not hold, which counts against the limit of instances.
    fn define(&mut self, name: &str, items: Vec<Item>) -> Result<DefinitionId> {
        items.iter().try_for_each(|item| item.shape.validate()).map_err(fault)?;
        self.spend(items.iter().map(Item::weight).sum())?;
        self.linker.definitions.push(Definition::new(name, items));
        Ok(DefinitionId(self.linker.definitions.len() as u32 - 1))
    }

    fn spend(&mut self, items: usize) -> Result<()> {
        self.linker.copies = self.linker.copies.saturating_add(items);
        self.reading.options.limits.check_instances(self.linker.copies)
    }

    /// The block `name` with its base point at `position`, which may take a copy of it.
    fn block_at(&mut self, name: &[u8], usage: BlockUse, position: Vec3) -> Result<DefinitionId> {
        let (id, base) = self.linker.resolve(name, usage, self.place, self.reading)?;
        if position == base {
            return Ok(id);
        }
        let Definition { name, mut items, .. } = self.linker.definitions[id.0 as usize].clone();
        let shift = Affine::from_translation(position - base);
        items.iter_mut().try_for_each(|item| item.shape.transform(&shift)).map_err(fault)?;
        self.define(&format!("{name}-moved"), items)
    }

    /// What the model calls the arrowhead that the file calls `name`.
    fn arrow(&mut self, name: &[u8]) -> Result<String> {
        if let Some(known) = self.linker.catalog.arrows.get(name) {
            return Ok(known.clone());
        }
        let mut called = self.linker.header.name(name, self.place, self.reading);
        // R12 leaves out the underscore of a standard arrowhead's block.
        for spelling in [name.to_vec(), [b"_", name].concat()].iter().filter(|_| !name.is_empty()) {
            let id = match self.block_at(spelling, BlockUse::Insert, Vec3::ZERO) {
                Ok(id) => id,
                Err(error) if error.kind() == ErrorKind::Limit => return Err(error),
                Err(_) => continue,
            };
            let block = &self.linker.definitions[id.0 as usize];
            called = if block.items.is_empty() { arrows::NONE.into() } else { block.name.clone() };
            if !block.items.is_empty() {
                self.linker.catalog.arrow_blocks.insert(called.clone(), id);
            }
            break;
        }
        self.linker.catalog.arrows.insert(name.to_vec(), called.clone());
        Ok(called)
    }

    /// A table is placed as a block is. It has a meaning only if all of its groups are understood.
    fn table(&mut self, record: &Record<'_>) -> Result<Annotation> {
        let name = record.word(2).ok_or_else(|| fault("it names no block that draws it"))?;
        let mut table = Annotation::new(
            AnnotationKind::Table,
            self.block_at(name, BlockUse::Dimension, Vec3::ZERO)?,
        );
        let tags = own_tags(record);
        let (head, body) =
            tags.split_at(tags.iter().position(|tag| tag.code == 90).unwrap_or(tags.len()));
        let plane = frame_at(record, 10)?;
        let direction = points(head, 11)?.first().copied().and_then(unit).unwrap_or(plane.x);
        table.drawing.transform =
            Frame::from_axes(plane.origin, plane.normal(), direction).unwrap_or(plane).to_affine();
        let mut groups = Groups::new(record, body, Frame::XY);
        let mut properties = self.properties(&mut groups, schema::table::TABLE)?;
        if !groups.has_unknown {
            properties.push(Property::new("origin", Value::Point(Vec3::ZERO)));
            properties.push(Property::new("normal", Value::Direction(Vec3::Z)));
            table.properties = properties;
        }
        table.style = Some(self.style(AnnotationKind::Table, record.handle(342), None)?);
        Ok(table)
    }
}

/// The groups of a record without those that all entities or table entries share, and without its
/// extended data. R12 has no markers to tell the first by.
fn own_tags<'t, 'a>(record: &'t Record<'a>) -> &'t [Tag<'a>] {
    let tags = &record.tags()[..record.index(1001).unwrap_or(record.tags().len())];
    let is_own = |tag: &Tag<'_>| {
        tag.code == 100 && !matches!(tag.word(), b"AcDbEntity" | b"AcDbSymbolTableRecord")
    };
    &tags[tags.iter().position(is_own).unwrap_or(0)..]
}
