//! The styles, blocks and classes that the annotation of a document needs.

use rustc_hash::FxHashMap;

use super::super::super::annotation::{
    STANDARD, UNIT_LENGTH, Values, dimension, standard_style, style_fields, style_kind,
};
use super::super::names::{Names, Table};
use super::blocks::{Blocks, content_block};
use super::entity_of;
use crate::formats::DxfVersion;
use crate::geometry::{Affine, Vec3};
use crate::model::{
    Annotation, AnnotationKind, AnnotationStyle, AnnotationStyleId, Document, Item, Property,
    Shape, Value,
};

/// The kinds of style that are objects, each with the key of its dictionary and the kind of its records.
pub(super) const DICTIONARIES: [(AnnotationKind, &str, &str); 3] = [
    (AnnotationKind::Multileader, "ACAD_MLEADERSTYLE", "MLEADERSTYLE"),
    (AnnotationKind::Multiline, "ACAD_MLINESTYLE", "MLINESTYLE"),
    (AnnotationKind::Table, "ACAD_TABLESTYLE", "TABLESTYLE"),
];

/// What is written for annotation beside its entities.
#[derive(Default)]
pub(in super::super) struct Annotations {
    /// With their names as written and their lengths scaled. The first of each kind is its standard one.
    pub(in super::super) styles: Vec<AnnotationStyle>,
    /// The index in `styles` for each kind and style that annotation has.
    style_indices: FxHashMap<(AnnotationKind, Option<AnnotationStyleId>), usize>,
    /// The names that the styles of each kind have taken.
    style_names: FxHashMap<AnnotationKind, Table>,
    /// The style of the first dimension.
    pub(super) current: Option<usize>,
    pub(super) blocks: Blocks,
    /// The ATTDEFs that multileaders point to, by block and tag. They take handles in this order.
    templates: FxHashMap<(usize, String), usize>,
    /// How often each kind of entity is written.
    counts: FxHashMap<&'static str, usize>,
}

impl Annotations {
    /// Also names the blocks anew. `scale` is the factor on every length.
    pub(in super::super) fn new(
        document: &Document,
        version: DxfVersion,
        scale: f64,
        names: &mut Names,
    ) -> Annotations {
        let mut plan = Annotations::default();
        // Annotation has a definition that draws it.
        for item in document.all_items().take_while(|_| !document.definitions.is_empty()) {
            let Shape::Annotation(annotation) = &item.shape else { continue };
            let (entity, fields) = entity_of(annotation);
            *plan.counts.entry(entity).or_default() += 1;
            let style = plan.add_style(annotation, document, version, scale);
            let unit = unit_length(&plan.styles[style]);
            let overrides = Values::of(&annotation.properties).group("overrides");
            plan.blocks.note_drawing(annotation);
            plan.blocks.note_arrows(&annotation.properties, fields, unit);
            plan.blocks.note_arrows(overrides.own, dimension::STYLE, unit);
            plan.note_templates(annotation, document);
            if annotation.kind == AnnotationKind::Dimension {
                plan.current.get_or_insert(style);
            }
        }
        for style in &plan.styles {
            plan.blocks.note_arrows(
                &style.properties,
                style_fields(style.kind),
                unit_length(style),
            );
        }
        if let Some(style) = plan.styles.first() {
            plan.blocks.note_standard_arrows(document, unit_length(style));
            names.blocks = plan.blocks.settle(document, version, scale);
        }
        plan
    }

    /// The index of the style of `annotation`, which is added if it is new.
    fn add_style(
        &mut self,
        annotation: &Annotation,
        document: &Document,
        version: DxfVersion,
        scale: f64,
    ) -> usize {
        let kind = style_kind(annotation.kind);
        if let Some(&index) = self.style_indices.get(&(kind, annotation.style)) {
            return index;
        }
        let is_standard = |style: &&AnnotationStyle| {
            style.kind == kind && style.name.eq_ignore_ascii_case(STANDARD)
        };
        let standard = document.annotation_styles.iter().find(is_standard);
        let mut push = |style: &AnnotationStyle, table: &mut Table| {
            let name = table.add(&style.name, "STYLE");
            let mut entry =
                AnnotationStyle::new(kind, table.spell(&name), style.properties.clone());
            // A style without a unit length, such as a stand-in, takes that of the others.
            let unit = document.annotation_styles.first().map_or(1.0, unit_length);
            entry.properties.push(Property::new(UNIT_LENGTH, Value::Length(unit)));
            let map = Affine::from_scale(Vec3::splat(scale));
            entry.properties.iter_mut().for_each(|each| each.transform(&map, scale));
            self.styles.push(entry);
        };
        let table = self.style_names.entry(kind).or_insert_with(|| {
            let mut table = Table::new(version);
            push(
                standard.unwrap_or(&AnnotationStyle::new(kind, STANDARD, standard_style(kind))),
                &mut table,
            );
            table
        });
        let own = annotation.style.map(|id| &document.annotation_styles[id.0 as usize]);
        let own = own
            .filter(|&own| own.kind == kind && !standard.is_some_and(|it| std::ptr::eq(it, own)));
        let index = match own {
            Some(own) => {
                push(own, table);
                self.styles.len() - 1
            }
            None => self.styles.iter().position(|style| style.kind == kind).unwrap_or(0),
        };
        self.style_indices.insert((kind, annotation.style), index);
        index
    }

    fn note_templates(&mut self, annotation: &Annotation, document: &Document) {
        let values = Values::of(&annotation.properties);
        let Some(block) = content_block(annotation, document) else { return };
        for tag in values.groups("attribute").map(|attribute| attribute.text("tag")) {
            let key = (block, tag.to_owned());
            let has_tag =
                |item: &&Item| item.attribute().is_some_and(|own| own.template && own.tag == tag);
            let mut templates = document.definitions[block].items.iter().filter(has_tag);
            if !self.templates.contains_key(&key)
                && templates.next().is_some_and(Item::is_placeholder)
                && templates.next().is_none()
            {
                self.templates.insert(key, self.templates.len());
            }
        }
    }

    /// The blocks to write, each with its index among [`Names::blocks`].
    pub(in super::super) fn blocks<'p>(
        &'p self,
        document: &'p Document,
    ) -> impl Iterator<Item = (usize, &'p Vec<Item>)> {
        self.blocks.all(document)
    }

    /// The items that are written beside those of the document.
    pub(in super::super) fn copied_items(&self) -> impl Iterator<Item = &Item> {
        self.blocks.copies.iter().flatten()
    }

    pub(super) fn style_of(&self, annotation: &Annotation) -> usize {
        self.style_indices[&(style_kind(annotation.kind), annotation.style)]
    }

    /// The number of handles that the dictionaries, the styles and the templates take, in that order.
    pub(in super::super) fn handle_count(&self) -> usize {
        if self.styles.is_empty() {
            0
        } else {
            DICTIONARIES.len() + self.styles.len() + self.templates.len()
        }
    }

    /// Which of those handles the ATTDEF with this tag in this block has, if something points to it.
    pub(in super::super) fn template(&self, block: usize, tag: &str) -> Option<usize> {
        Some(
            DICTIONARIES.len()
                + self.styles.len()
                + self.templates.get(&(block, tag.to_owned()))?,
        )
    }

    /// The records that need an entry in the CLASSES section: kind, class and count.
    pub(in super::super) fn classes(
        &self,
    ) -> impl Iterator<Item = (&'static str, &'static str, usize)> {
        let entity = |kind, class| (kind, class, self.counts.get(kind).copied().unwrap_or(0));
        let styles = |kind| self.styles.iter().filter(|style| style.kind == kind).count();
        let all = [
            entity("ARC_DIMENSION", "AcDbArcDimension"),
            entity("LARGE_RADIAL_DIMENSION", "AcDbRadialDimensionLarge"),
            ("MLEADERSTYLE", "AcDbMLeaderStyle", styles(AnnotationKind::Multileader)),
            entity("MULTILEADER", "AcDbMLeader"),
            ("TABLESTYLE", "AcDbTableStyle", styles(AnnotationKind::Table)),
            entity("ACAD_TABLE", "AcDbTable"),
        ];
        all.into_iter().filter(|class| class.2 > 0)
    }
}

pub(super) fn unit_length(style: &AnnotationStyle) -> f64 {
    Some(Values::of(&style.properties).number(UNIT_LENGTH, 1.0))
        .filter(|&unit| unit > 0.0)
        .unwrap_or(1.0)
}
