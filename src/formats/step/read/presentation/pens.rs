//! The fonts and widths of curve styles.
//!
//! Styles are read before the file's unit is known. So each look gets its number at once, and
//! becomes the pen of that number later.

use rustc_hash::FxHashMap;

use crate::formats::dashes::{StandardFont, tidy, with_dots};
use crate::formats::step::read::units::millimetres_of;
use crate::formats::step::syntax::{Entity, Parameters};
use crate::formats::step::{FONTS, LINE_WIDTH, STATED_WIDTH};
use crate::model::{
    Cause, Dashing, Document, LineType, LineTypeId, LineWeight, Pen, PenId, Place, Report, Result,
};

/// STEP demands a width, and programs that have none write one of these, in whatever unit.
const CUSTOMARY_WIDTHS: [f64; 3] = [LINE_WIDTH, 0.02, 1e-6];
/// A bare width of more millimetres than this was not meant in the file's unit.
const MAX_BARE_WIDTH: f64 = 10.0;

/// A font that is not continuous. Numbers are kept as their bits, so that it can be hashed.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Font {
    /// With the factor on its lengths.
    Standard(StandardFont, u64),
    /// A name, and a period in the file's unit.
    Pattern(String, Vec<u64>),
}

/// A width, as the bits of its number.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Width {
    Millimetres(u64),
    /// In the file's unit, as the standard has it.
    Bare(u64),
    /// In the file's unit for certain.
    Stated(u64),
}

/// What a curve style says beside its colour.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Look {
    pub pen: PenId,
    pub line_type: Option<LineTypeId>,
    /// Whether dashes stand in for a font that cannot be read.
    pub is_guessed: bool,
}

/// The looks of a file, each once.
#[derive(Default)]
pub(super) struct Looks {
    fonts: FxHashMap<Font, LineTypeId>,
    /// What each font entity gave: its line type, and whether that is guessed.
    by_entity: FxHashMap<u64, (Option<LineTypeId>, bool)>,
    pens: FxHashMap<(Option<LineTypeId>, Option<Width>), PenId>,
}

impl Looks {
    /// Reads the name, the font and the width of a `CURVE_STYLE`.
    pub(super) fn read(&mut self, fields: &mut Parameters<'_>) -> Result<Look> {
        let is_stated = { *fields }.string().is_ok_and(|name| name == STATED_WIDTH.as_bytes());
        fields.skip()?;
        let font = fields.optional(Parameters::entity)?;
        let (line_type, is_guessed) = font.map_or((None, false), |font| self.line_type(font));
        let width = width(*fields, is_stated);
        fields.skip()?;
        let mut pen = PenId::default();
        if line_type.is_some() || width.is_some() {
            let next = PenId(self.pens.len() as u32 + 1);
            pen = *self.pens.entry((line_type, width)).or_insert(next);
        }
        Ok(Look { pen, line_type, is_guessed })
    }

    fn line_type(&mut self, entity: Entity<'_>) -> (Option<LineTypeId>, bool) {
        *self.by_entity.entry(entity.id).or_insert_with(|| {
            let read = font(entity);
            let is_guessed = read.is_err();
            let font = read.unwrap_or(Some(Font::Standard(StandardFont::Dashed, 1f64.to_bits())));
            let next = LineTypeId(self.fonts.len() as u32);
            (font.map(|font| *self.fonts.entry(font).or_insert(next)), is_guessed)
        })
    }

    /// Gives `document`, which has its unit by now, the pens and line types by their numbers.
    pub(super) fn give_to(self, document: &mut Document, report: &mut Report) {
        let millimetres = document.unit.millimetres();
        document.line_types = vec![LineType::new("", Vec::new()); self.fonts.len()];
        for (font, id) in self.fonts {
            document.line_types[id.0 as usize] = match font {
                Font::Standard(font, scale) => font.line_type(millimetres / f64::from_bits(scale)),
                Font::Pattern(name, period) => {
                    LineType::new(name, with_dots(period.into_iter().map(f64::from_bits).collect()))
                }
            };
        }
        document.pens.resize(self.pens.len() + 1, Pen::default());
        let mut has_doubtful_width = false;
        for ((line_type, width), id) in self.pens {
            let pen = &mut document.pens[id.0 as usize];
            pen.dashing = line_type.map_or(Dashing::ByLayer, Dashing::Pattern);
            pen.dashes_run_on = line_type.is_some();
            let (width, max) = match width {
                None => continue,
                Some(Width::Millimetres(bits)) => (f64::from_bits(bits), f64::MAX),
                Some(Width::Stated(bits)) => (f64::from_bits(bits) * millimetres, f64::MAX),
                Some(Width::Bare(bits)) => (f64::from_bits(bits) * millimetres, MAX_BARE_WIDTH),
            };
            if tidy(width) <= max {
                pen.weight = LineWeight::Millimetres(tidy(width));
            } else {
                has_doubtful_width = true;
            }
        }
        if has_doubtful_width {
            let message = format!("widths of curves over {MAX_BARE_WIDTH} mm were ignored");
            report.warn(Cause::Appearance, Place::Nowhere, message);
        }
    }
}

/// The width that comes next; `None` if it is left to the viewer, as one in words is.
fn width(mut fields: Parameters<'_>, is_stated: bool) -> Option<Width> {
    if fields.peek() == b'#' {
        return millimetres_of(fields.entity().ok()?)
            .map(|width| Width::Millimetres(width.to_bits()));
    }
    match fields.real().ok().filter(|&width| width > 0.0)? {
        width if is_stated => Some(Width::Stated(width.to_bits())),
        width if CUSTOMARY_WIDTHS.contains(&width) => None,
        width => Some(Width::Bare(width.to_bits())),
    }
}

/// `None` for a continuous one.
fn font(entity: Entity<'_>) -> Result<Option<Font>> {
    /// The factors that make a font of visible dashes, with room to spare.
    const SCALES: std::ops::Range<f64> = 1e-12..1e12;
    let mut entity = entity;
    let mut scale = 1.0;
    if entity.kind == "CURVE_STYLE_FONT_AND_SCALING" {
        let mut fields = entity.attributes()?;
        entity = fields.entity()?;
        scale = fields.real()?;
    }
    let mut fields = entity.parameters();
    let name = fields.string()?;
    if [&b"continuous"[..], b"by layer"].iter().any(|solid| name.eq_ignore_ascii_case(solid)) {
        return Ok(None);
    }
    if !SCALES.contains(&scale) {
        return Err(entity.fault("its scale is out of range"));
    }
    if entity.kind.ends_with("PRE_DEFINED_CURVE_FONT") {
        let known = FONTS.iter().find(|known| name.eq_ignore_ascii_case(known.0.as_bytes()));
        let (_, font) = known.ok_or_else(|| entity.fault("the standard has no such font"))?;
        return Ok(Some(Font::Standard(*font, scale.to_bits())));
    }
    entity.expect(&["CURVE_STYLE_FONT"])?;
    let mut period = Vec::new();
    for pattern in fields.collect(Parameters::entity)? {
        pattern.expect(&["CURVE_STYLE_FONT_PATTERN"])?;
        let mut lengths = pattern.parameters();
        let [dash, gap] = [lengths.real()? * scale, lengths.real()? * scale];
        if !(dash >= 0.0 && gap >= 0.0 && (dash + gap).is_finite()) {
            return Err(pattern.fault("a length is below zero or not finite"));
        }
        period.push(dash);
        period.extend((gap > 0.0).then_some(-gap));
    }
    let name = crate::formats::step::syntax::decode_string(&String::from_utf8_lossy(name));
    let name = if name.is_empty() { "FONT".to_owned() } else { name };
    let has_gaps = period.iter().any(|&length| length < 0.0);
    Ok(has_gaps.then(|| Font::Pattern(name, period.into_iter().map(f64::to_bits).collect())))
}
