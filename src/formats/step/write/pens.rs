//! The fonts and widths of curve styles.

use rustc_hash::FxHashMap;

use super::instances::{Id, Instances, List, Quoted, instance};
use crate::formats::dashes::{Dashes, StandardFont};
use crate::formats::step::{FONTS, LINE_WIDTH, STATED_WIDTH};
use crate::model::{Document, LayerId, LineWeight, PenId, Style};

/// What a curve style says beside its colour. The default is a thin solid line.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct Look {
    font: Option<Id>,
    /// The bits of a length.
    width: Option<u64>,
}

/// The looks of the styles so far, and the fonts that were written for them.
#[derive(Default)]
pub(super) struct Looks {
    by_style: FxHashMap<(LayerId, PenId), Look>,
    fonts: FxHashMap<Vec<u64>, Id>,
}

impl Looks {
    /// The look of a style. Its font is written if it is new.
    pub(super) fn of(&mut self, style: Style, document: &Document, text: &mut Instances) -> Look {
        *self.by_style.entry((style.layer, style.pen)).or_insert_with(|| {
            let stroke = document.stroke(style);
            let font = stroke.line_type.zip(Dashes::of(&stroke, 1.0)).map(|(line_type, dashes)| {
                let write = || font(&line_type.name, &dashes, document, text);
                *self.fonts.entry(dashes.key()).or_insert_with(write)
            });
            let width = match stroke.weight {
                LineWeight::Millimetres(width) => width / document.unit.millimetres(),
                _ => 0.0,
            };
            Look { font, width: width.is_normal().then_some(width.to_bits()) }
        })
    }
}

fn font(name: &str, dashes: &Dashes, document: &Document, text: &mut Instances) -> Id {
    let standard = StandardFont::of(dashes, document.unit);
    if let Some((name, _)) = FONTS.iter().find(|known| Some(known.1) == standard) {
        return predefined(name, text);
    }
    let pattern =
        |[dash, gap]: [f64; 2]| instance!(text, "CURVE_STYLE_FONT_PATTERN(", dash, ",", gap, ")");
    let patterns: Vec<Id> = dashes.without_dots().map(pattern).collect();
    // Readers take a font of these names for a solid line.
    let is_reserved =
        ["continuous", "by layer"].iter().any(|solid| solid.eq_ignore_ascii_case(name));
    let name = if is_reserved { "" } else { name };
    instance!(text, "CURVE_STYLE_FONT(", Quoted(name), ",", List(patterns.iter().copied()), ")")
}

fn predefined(name: &str, text: &mut Instances) -> Id {
    instance!(text, "DRAUGHTING_PRE_DEFINED_CURVE_FONT(", Quoted(name), ")")
}

pub(super) fn curve_style(text: &mut Instances, look: Look, color: Id) -> Id {
    let font = look.font.unwrap_or_else(|| predefined("continuous", text));
    let (name, width) =
        look.width.map_or(("", LINE_WIDTH), |bits| (STATED_WIDTH, f64::from_bits(bits)));
    instance!(
        text,
        "CURVE_STYLE(",
        Quoted(name),
        ",",
        font,
        ",POSITIVE_LENGTH_MEASURE(",
        width,
        "),",
        color,
        ")"
    )
}
