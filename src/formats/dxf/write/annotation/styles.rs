//! DIMSTYLE and the header's copy of one, and the styles that are objects.

use super::super::super::annotation::{Kind, Values, dimension, style_fields};
use super::super::super::syntax::Emitter;
use super::super::Plan;
use super::super::objects::dictionary;
use super::fields::Fields;
use super::plan::DICTIONARIES;
use crate::formats::DxfVersion;
use crate::model::AnnotationKind;

impl Plan<'_> {
    /// One of the handles that follow those of the blocks. One past the last, the first of the entities.
    pub(in super::super) fn annotation_handle(&self, index: usize) -> u64 {
        self.block_handle(self.names.blocks.len()) + index as u64
    }

    pub(in super::super) fn style_handle(&self, style: usize) -> u64 {
        self.annotation_handle(DICTIONARIES.len() + style)
    }

    /// The indices of the styles of one kind.
    pub(in super::super) fn styles_of(&self, kind: AnnotationKind) -> Vec<usize> {
        let styles = &self.annotations.styles;
        (0..styles.len()).filter(|&index| styles[index].kind == kind).collect()
    }

    /// The entries of the root dictionary for the styles that are objects.
    pub(in super::super) fn style_dictionaries(&self) -> impl Iterator<Item = (&'static str, u64)> {
        let used =
            DICTIONARIES.iter().enumerate().filter(|(_, own)| !self.styles_of(own.0).is_empty());
        used.map(|(index, own)| (own.1, self.annotation_handle(index)))
    }

    /// Writes those dictionaries and their styles.
    pub(in super::super) fn style_objects(&self, tags: &mut Emitter) {
        for (index, (kind, _, record)) in DICTIONARIES.into_iter().enumerate() {
            let owner = self.annotation_handle(index);
            let styles = self.styles_of(kind);
            let entry = |&style: &usize| {
                (self.annotations.styles[style].name.as_str(), self.style_handle(style))
            };
            if !styles.is_empty() {
                dictionary(
                    tags,
                    "DICTIONARY",
                    owner,
                    &styles.iter().map(entry).collect::<Vec<_>>(),
                );
            }
            for style in styles {
                tags.object(record, self.style_handle(style), owner);
                if kind == AnnotationKind::Table {
                    tags.subclass("AcDbTableStyle");
                    if tags.version >= DxfVersion::R2010 {
                        tags.integer(280, 0);
                    }
                }
                style_settings(tags, self, style);
            }
        }
    }
}

/// The groups of a style after those that all records of its sort have.
pub(in super::super) fn style_settings(tags: &mut Emitter, plan: &Plan<'_>, index: usize) {
    let style = &plan.annotations.styles[index];
    Fields::of_style(tags, plan, index)
        .write(style_fields(style.kind), Values::of(&style.properties));
}

/// The numbers of the first dimension's style as variables of the header. LibreCAD draws every
/// dimension afresh from these.
pub(in super::super) fn dimension_variables(tags: &mut Emitter, plan: &Plan<'_>) {
    let Some(index) = plan.annotations.current else { return };
    let style = &plan.annotations.styles[index];
    tags.string(9, "$DIMSTYLE");
    tags.string(2, &style.name);
    let version = tags.version;
    let fields = Fields::of_style(tags, plan, index);
    for field in dimension::STYLE.iter().filter(|field| field.since <= version) {
        if let Some(number) = fields.number(field, Values::of(&style.properties).get(field.name)) {
            fields.tags.string(9, &format!("${}", field.name.to_uppercase()));
            match field.kind {
                Kind::Integer | Kind::Color => fields.tags.integer(70, number as i64),
                _ => fields.tags.real(40, number),
            }
        }
    }
}
