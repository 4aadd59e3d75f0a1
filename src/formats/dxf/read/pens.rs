//! The line type, line weight and transparency of entities and layers.
//!
//! An entity names its line type, which the file may define anywhere. So a list of entities keeps
//! the groups as they stand, and linking makes pens of them.

use super::super::pens::{
    DEFAULT_WEIGHT, RUNS_ON, TRANSPARENCY_APPLICATION, TRANSPARENCY_BY_LAYER, WEIGHT_BY_LAYER,
    transparency_of, weight_of,
};
use super::super::syntax::{Record, Tag};
use super::header::Header;
use super::line_types::LineTypes;
use crate::formats::Reading;
use crate::model::{Dashing, Document, LayerId, Pen, PenId, PenTable, Transparency};

/// The groups of an entity or a layer that make its pen.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct PenGroups<'a> {
    /// Empty for that of the layer.
    pub(super) line_type: &'a [u8],
    /// The bits of the factor on the line type.
    scale: u64,
    pub(super) weight: i64,
    pub(super) transparency: i64,
    runs_on: bool,
}

impl<'a> PenGroups<'a> {
    pub(super) const BY_LAYER: PenGroups<'static> = PenGroups {
        line_type: b"",
        scale: 1f64.to_bits(),
        weight: WEIGHT_BY_LAYER,
        transparency: TRANSPARENCY_BY_LAYER,
        runs_on: false,
    };

    /// A group that cannot be read counts as absent, so that the geometry is kept.
    #[inline]
    pub(super) fn of_entity(record: &Record<'a>) -> PenGroups<'a> {
        let mut groups = PenGroups::BY_LAYER;
        if let Some(name) = record.word(6).filter(|name| !name.eq_ignore_ascii_case(b"BYLAYER")) {
            groups.line_type = name;
        }
        if let Some(scale) = common(record, 48).and_then(|tag| tag.real().ok()) {
            groups.scale = if scale > 0.0 { scale.to_bits() } else { groups.scale };
        }
        let integer = |code| common(record, code).and_then(|tag| tag.integer().ok());
        groups.weight = integer(370).unwrap_or(groups.weight);
        groups.transparency = integer(440).unwrap_or(groups.transparency);
        groups.runs_on = matches!(record.kind(), b"LWPOLYLINE" | b"POLYLINE")
            && record.integer_or(70, 0).is_ok_and(|flags| flags & RUNS_ON != 0);
        groups
    }

    fn of_layer(record: &Record<'a>) -> PenGroups<'a> {
        let transparency = record.extended(TRANSPARENCY_APPLICATION).first();
        let weight = record.integer_or(370, DEFAULT_WEIGHT).ok().filter(|&weight| weight >= 0);
        PenGroups {
            line_type: record.word(6).unwrap_or_default(),
            weight: weight.unwrap_or(WEIGHT_BY_LAYER),
            transparency: transparency.and_then(|tag| tag.integer().ok()).unwrap_or_default(),
            ..PenGroups::BY_LAYER
        }
    }
}

/// The group of `code` that all entities may have. Some kinds use the code again, for columns of
/// text or for cells, after their own subclass begins.
#[inline]
fn common<'r, 'a>(record: &'r Record<'a>, code: u16) -> Option<&'r Tag<'a>> {
    let (before, rest) = record.tags().split_at(record.index(code)?);
    let is_reused = matches!(record.kind(), b"MTEXT" | b"ATTRIB" | b"ATTDEF" | b"ACAD_TABLE")
        && before.iter().any(|tag| matches!(tag.code, 100 | 101) && tag.word() != b"AcDbEntity");
    rest.first().filter(|_| !is_reused)
}

/// The pens of a drawing, as linking finds them.
#[derive(Default)]
pub(super) struct Pens<'a> {
    pub(super) table: PenTable,
    pub(super) line_types: LineTypes,
    /// The groups of each entry of the layer table.
    layers: Vec<(LayerId, PenGroups<'a>)>,
}

impl<'a> Pens<'a> {
    /// Notes the pen of an entry of the layer table.
    pub(super) fn note_layer(&mut self, layer: LayerId, record: &Record<'a>) {
        self.layers.push((layer, PenGroups::of_layer(record)));
    }

    fn pen(&mut self, groups: &PenGroups<'_>, header: &Header, reading: &mut Reading<'_>) -> Pen {
        Pen {
            dashing: self.line_types.dashing(groups.line_type, header, reading),
            line_scale: f64::from_bits(groups.scale),
            weight: weight_of(groups.weight),
            transparency: transparency_of(groups.transparency),
            dashes_run_on: groups.runs_on,
            ..Pen::default()
        }
    }

    /// The pen of an entity with these groups.
    pub(super) fn id(
        &mut self,
        groups: &PenGroups<'_>,
        header: &Header,
        reading: &mut Reading<'_>,
    ) -> PenId {
        let pen = self.pen(groups, header, reading);
        self.table.id(pen)
    }

    /// Gives the layers of `document` their pens, and moves pens and line types into it.
    pub(super) fn finish(
        mut self,
        document: &mut Document,
        header: &Header,
        reading: &mut Reading<'_>,
    ) {
        let mut used: Option<Vec<bool>> = None;
        for (id, groups) in std::mem::take(&mut self.layers) {
            // The fault of a line type is not worth a note if it is that of an empty layer.
            let is_moot = !self.line_types.is_sound(groups.line_type, header, reading)
                && !used.get_or_insert_with(|| used_layers(document))[id.0 as usize];
            let groups = if is_moot { PenGroups { line_type: b"", ..groups } } else { groups };
            let mut pen = self.pen(&groups, header, reading);
            if !matches!(pen.dashing, Dashing::Pattern(_)) {
                pen.dashing = Dashing::ByLayer;
            }
            if !matches!(pen.transparency, Transparency::Share(share) if share > 0.0) {
                pen.transparency = Transparency::ByLayer;
            }
            document.layers[id.0 as usize].pen = pen;
        }
        document.pens = self.table.pens;
        document.line_types = self.line_types.finish();
    }
}

/// For each layer, whether an item is on it.
fn used_layers(document: &Document) -> Vec<bool> {
    let mut used = vec![false; document.layers.len()];
    document.all_items().for_each(|item| used[item.style.layer.0 as usize] = true);
    used
}
