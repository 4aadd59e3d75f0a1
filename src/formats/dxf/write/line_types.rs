//! The entries of the line type table, in the form that AutoCAD takes.
//!
//! A DXF line type has no offset, begins with a dash or a dot, and has at most twelve elements.

use super::super::pens::{FIXED_ANGLE, SHAPE_SYMBOL, TEXT_SYMBOL};
use super::super::syntax::Emitter;
use super::super::syntax::strings::{escape, split_escaped};
use super::digits::denoise;
use crate::model::{Glyph, LineSymbol, LineType};

/// AutoCAD refuses a line type with more elements.
const MAX_DASHES: usize = 12;
/// What is left of a dash that an offset cuts is rounding, if it is below this share of the period.
const MIN_REMAINDER: f64 = 1e-9;

/// `line_type` with its lengths times `scale`, as DXF can hold it, and whether it looks the same.
pub(super) fn fitted(line_type: &LineType, scale: f64) -> (LineType, bool) {
    let mut fitted = line_type.clone();
    let mut is_same = true;
    if fitted.symbols.is_empty() {
        if fitted.dashes.len() > MAX_DASHES {
            fitted.dashes = shortened(&fitted.dashes);
        }
        if fitted.offset != 0.0 && fitted.has_gaps() {
            (fitted.dashes, is_same) = rotated(&fitted.dashes, fitted.offset);
        }
    } else {
        is_same = fitted.offset == 0.0;
    }
    if fitted.dashes.len() > MAX_DASHES {
        fitted.dashes.truncate(MAX_DASHES);
        fitted.symbols.retain(|symbol| symbol.after < MAX_DASHES);
        is_same = false;
    }
    if scale != 1.0 {
        fitted.dashes.iter_mut().for_each(|length| *length = denoise(*length * scale));
    }
    (fitted, is_same)
}

/// The same pattern with neighbours of one sign joined, and cut to one period if it repeats itself.
fn shortened(dashes: &[f64]) -> Vec<f64> {
    let runs = dashes.chunk_by(|a, b| a * b > 0.0);
    let mut joined: Vec<f64> = runs.map(|run| run.iter().sum()).collect();
    let is_period = |&count: &usize| joined.chunks(count).all(|chunk| chunk == &joined[..count]);
    if let Some(count) = (1..=MAX_DASHES.min(joined.len())).find(is_period) {
        joined.truncate(count);
    }
    joined
}

/// The period that begins `offset` into `dashes`, and whether it could begin just there. In a gap it
/// cannot, and begins with the next dash.
fn rotated(dashes: &[f64], offset: f64) -> (Vec<f64>, bool) {
    let period: f64 = dashes.iter().map(|length| length.abs()).sum();
    let noise = MIN_REMAINDER * period;
    let mut rest = offset.rem_euclid(period);
    let mut first = 0;
    while rest > noise && first < dashes.len() && rest >= dashes[first].abs() - noise {
        rest -= dashes[first].abs();
        first += 1;
    }
    let mut result = dashes.to_vec();
    result.rotate_left(first);
    if result[0] < 0.0 {
        let gaps = result.iter().take_while(|&&length| length < 0.0).count();
        result.rotate_left(gaps);
        return (result, false);
    }
    if rest > noise && result.len() < MAX_DASHES {
        result[0] = denoise(result[0] - rest);
        result.push(denoise(rest));
        return (result, true);
    }
    (result, rest <= noise)
}

/// `text` as one string of a table entry.
pub(super) fn short_string(tags: &mut Emitter, code: u16, text: &str) {
    let version = tags.version;
    let pieces = split_escaped(text.chars(), |c, out| escape(c, version, out));
    tags.string(code, pieces.first().map_or("", String::as_str));
}

/// The groups of an LTYPE after its name and flags. `style` gives the handle of a symbol's STYLE.
pub(super) fn pattern(
    tags: &mut Emitter,
    line_type: &LineType,
    style: impl Fn(&LineSymbol) -> u64,
) {
    short_string(tags, 3, &line_type.description);
    tags.integer(72, b'A'.into());
    tags.count(73, line_type.dashes.len());
    tags.real(40, denoise(line_type.dashes.iter().map(|length| length.abs()).sum()));
    for (index, &length) in line_type.dashes.iter().enumerate() {
        tags.real(49, length);
        match line_type.symbols.iter().find(|symbol| symbol.after == index) {
            _ if !tags.is_modern() => {}
            Some(found) => symbol(tags, found, style(found)),
            None => tags.integer(74, 0),
        }
    }
}

fn symbol(tags: &mut Emitter, symbol: &LineSymbol, style: u64) {
    let (kind, number) = match symbol.glyph {
        Glyph::Text(_) => (TEXT_SYMBOL, 0),
        Glyph::Shape(number) => (SHAPE_SYMBOL, number),
    };
    tags.integer(74, kind + FIXED_ANGLE * i64::from(symbol.is_angle_fixed));
    tags.count(75, number.into());
    tags.handle(340, style);
    let [x, y] = symbol.offset;
    for (code, value) in [(46, symbol.size), (50, symbol.degrees), (44, x), (45, y)] {
        tags.real(code, value);
    }
    if let Glyph::Text(text) = &symbol.glyph {
        short_string(tags, 9, text);
    }
}
