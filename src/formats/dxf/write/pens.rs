//! The line type, line weight and transparency of entities and layers.

use rustc_hash::FxHashMap;

use super::super::pens::{
    DEFAULT_WEIGHT, TRANSPARENCY_APPLICATION, TRANSPARENCY_BY_LAYER, WEIGHT_BY_LAYER,
    transparency_code, weight_code,
};
use super::super::syntax::Emitter;
use super::line_types::fitted;
use super::names::Table;
use crate::formats::DxfVersion;
use crate::model::{
    Cause, Dashing, Document, Glyph, LayerId, LineCap, LineJoin, LineSymbol, LineType, LineWeight,
    Pen, PenId, Place, Report, Style, Transparency,
};

/// The line types that every file has. R12 lists only the last.
pub(super) const BUILT_IN: [&str; 3] = ["ByBlock", "ByLayer", "CONTINUOUS"];
/// On a line up to this many millimetres wide, the eye cannot tell the shape of an end or a corner.
const MAX_THIN_WIDTH: f64 = 0.5;

/// The file of a symbol, and whether it holds shapes and not letters.
pub(super) type Font = (String, bool);

/// What the pens of a document are in DXF.
pub(super) struct Pens {
    /// The document's line types, then those that stand in for a scale. Their names are as written.
    pub(super) line_types: Vec<LineType>,
    /// The fonts of their symbols, in order and each once.
    pub(super) fonts: Vec<Font>,
    /// R12 has no factor on the line type of an entity, so the entities with such a pen on such a
    /// layer get the line type of this index.
    scaled: FxHashMap<(PenId, LayerId), usize>,
    /// The codes of the line weight and the transparency of each pen.
    codes: Vec<[i64; 2]>,
    /// Whether anything has a line weight of its own.
    pub(super) has_weights: bool,
}

impl Pens {
    pub(super) fn new(document: &Document, version: DxfVersion, report: &mut Report) -> Pens {
        let mut names = Table::new(version);
        BUILT_IN.iter().for_each(|name| drop(names.add(name, "")));
        let codes = |pen: &Pen| [weight_code(pen.weight).0, transparency_code(pen.transparency)];
        let used = used_pens(document);
        let mut pens = Pens {
            line_types: Vec::new(),
            fonts: Vec::new(),
            scaled: FxHashMap::default(),
            codes: document.pens.iter().map(codes).collect(),
            has_weights: used.iter().any(|pen| matches!(pen.weight, LineWeight::Millimetres(_))),
        };
        let each = document.line_types.iter().map(|each| pens.add(each, 1.0, &mut names));
        let is_kept: Vec<bool> = each.collect();
        let mut warnings = losses(document, &used, &is_kept, version);
        if version > DxfVersion::R12 {
            let symbols = pens.line_types.iter().flat_map(|line_type| &line_type.symbols);
            pens.fonts = symbols.map(font_of).collect();
            pens.fonts.sort();
            pens.fonts.dedup();
        } else if used.iter().any(|pen| pen.line_scale != 1.0) && !pens.scale(document, &mut names)
        {
            let message = "R12 cannot scale a line type that an entity takes from its block";
            warnings.push((message, true));
        }
        for (message, is_of_version) in warnings {
            let note = report.warn(Cause::Appearance, Place::Nowhere, message);
            note.flag = is_of_version.then_some("--dxf-version");
        }
        pens
    }

    /// Appends a line type, and returns whether it looks as it should.
    fn add(&mut self, line_type: &LineType, scale: f64, names: &mut Table) -> bool {
        let (mut entry, is_kept) = fitted(line_type, scale);
        let name = names.add(&entry.name, "LINE_TYPE");
        entry.name = names.spell(&name);
        self.line_types.push(entry);
        is_kept
    }

    /// Derives a line type for each that an entity scales. Returns whether that served all.
    fn scale(&mut self, document: &Document, names: &mut Table) -> bool {
        let mut derived = FxHashMap::default();
        let mut serves_all = true;
        for (list, items) in document.item_lists().enumerate() {
            for item in items.iter().filter(|item| !item.shape.curves().is_empty()) {
                let Style { pen: id, layer, .. } = item.style;
                let pen = document.pen(id);
                let is_placed = list < document.definitions.len();
                let dashing = match pen.dashing {
                    _ if pen.line_scale == 1.0 => continue,
                    Dashing::ByLayer if is_placed && layer == LayerId::default() => {
                        Dashing::ByBlock
                    }
                    Dashing::ByLayer => document.layer(layer).pen.dashing,
                    dashing => dashing,
                };
                serves_all &= !(is_placed && dashing == Dashing::ByBlock);
                let Dashing::Pattern(line_type) = dashing else { continue };
                let key = (line_type, pen.line_scale.to_bits());
                let index = *derived.entry(key).or_insert_with(|| {
                    self.add(&document.line_types[line_type.0 as usize], pen.line_scale, names);
                    self.line_types.len() - 1
                });
                self.scaled.insert((id, layer), index);
            }
        }
        serves_all || !document.line_types.iter().any(LineType::has_gaps)
    }

    /// The name by which a group 6 stands for `dashing`.
    pub(super) fn name(&self, dashing: Dashing) -> &str {
        match dashing {
            Dashing::ByBlock => "BYBLOCK",
            Dashing::ByLayer => "BYLAYER",
            Dashing::Solid => "CONTINUOUS",
            Dashing::Pattern(id) => &self.line_types[id.0 as usize].name,
        }
    }

    /// The index of a symbol's font in `fonts`.
    pub(super) fn font_index(&self, symbol: &LineSymbol) -> usize {
        self.fonts.binary_search(&font_of(symbol)).unwrap_or(0)
    }

    /// The groups of an entity that has the pen of `style`, which is `pen`.
    pub(super) fn entity(&self, tags: &mut Emitter, style: Style, pen: &Pen) {
        if let Some(&index) = self.scaled.get(&(style.pen, style.layer)) {
            tags.string(6, &self.line_types[index].name);
        } else if pen.dashing != Dashing::ByLayer {
            tags.string(6, self.name(pen.dashing));
        }
        let [weight, transparency] = self.codes[style.pen.0 as usize];
        if tags.is_modern() && weight != WEIGHT_BY_LAYER {
            tags.integer(370, weight);
        }
        if tags.is_modern() && pen.line_scale != 1.0 {
            tags.real(48, pen.line_scale);
        }
        if tags.version >= DxfVersion::R2004 && transparency != TRANSPARENCY_BY_LAYER {
            tags.integer(440, transparency);
        }
    }

    /// The line type of a layer with this pen.
    pub(super) fn layer_line_type(&self, pen: &Pen) -> &str {
        self.name(if let Dashing::Pattern(_) = pen.dashing { pen.dashing } else { Dashing::Solid })
    }
}

/// The line weight of a layer with this pen.
pub(super) fn layer_weight(pen: &Pen) -> i64 {
    Some(weight_code(pen.weight).0).filter(|&code| code >= 0).unwrap_or(DEFAULT_WEIGHT)
}

/// Closes a layer with its transparency, for which DXF has only extended data.
pub(super) fn layer_transparency(tags: &mut Emitter, pen: &Pen) {
    if is_transparent(pen) && tags.version >= DxfVersion::R2004 {
        tags.string(1001, TRANSPARENCY_APPLICATION);
        tags.integer(1071, transparency_code(pen.transparency));
    }
}

pub(super) fn is_transparent(pen: &Pen) -> bool {
    matches!(pen.transparency, Transparency::Share(share) if share > 0.0)
}

fn font_of(symbol: &LineSymbol) -> Font {
    (symbol.font.clone(), matches!(symbol.glyph, Glyph::Shape(_)))
}

/// The pens that items have, and those of their layers.
fn used_pens(document: &Document) -> Vec<Pen> {
    let layers = || document.layers.iter().map(|layer| layer.pen);
    if document.pens.len() == 1 && layers().all(|pen| pen == Pen::default()) {
        return Vec::new();
    }
    let mut is_used = vec![false; document.pens.len() + document.layers.len()];
    for Style { pen, layer, .. } in document.all_items().map(|item| item.style) {
        is_used[pen.0 as usize] = true;
        is_used[document.pens.len() + layer.0 as usize] = true;
    }
    let all = document.pens.iter().copied().chain(layers());
    all.zip(is_used).filter_map(|(pen, is_used)| is_used.then_some(pen)).collect()
}

/// What the `used` pens lose, each with whether a later version would keep it. `is_kept` says of
/// each line type whether it looks as it should.
fn losses(
    document: &Document,
    used: &[Pen],
    is_kept: &[bool],
    version: DxfVersion,
) -> Vec<(&'static str, bool)> {
    let is_old = version == DxfVersion::R12;
    let any = |has: &dyn Fn(&Pen) -> bool| used.iter().any(has);
    let any_line_type = |has: &dyn Fn(usize) -> bool| {
        any(&|pen| matches!(pen.dashing, Dashing::Pattern(id) if has(id.0 as usize)))
    };
    let is_wider = |pen: &Pen, least| matches!(pen.weight, LineWeight::Millimetres(w) if w > least);
    let has_edges = |pen: &Pen| pen.cap != LineCap::Round || pen.join != LineJoin::Round;
    let all = [
        (is_old && any(&|pen| is_wider(pen, 0.0)), "R12 has no line weights", true),
        (
            is_old && any_line_type(&|index| !document.line_types[index].symbols.is_empty()),
            "R12 has no text or shapes in line types; their dashes stay",
            true,
        ),
        (
            version < DxfVersion::R2004 && any(&is_transparent),
            "DXF before R2004 has no transparency",
            true,
        ),
        (
            !is_old && any(&|pen| !weight_code(pen.weight).1),
            "DXF has 24 line weights, up to 2.11 mm; the nearest were taken",
            false,
        ),
        (
            !is_old && any(&|pen| is_wider(pen, MAX_THIN_WIDTH) && has_edges(pen)),
            "DXF draws the ends and corners of wide lines round",
            false,
        ),
        (
            any_line_type(&|index| !is_kept[index]),
            "a DXF line type begins with a dash and has at most 12 lengths, so some dashes moved",
            false,
        ),
    ];
    all.into_iter()
        .filter(|loss| loss.0)
        .map(|(_, message, of_version)| (message, of_version))
        .collect()
}
