//! Strokes to pens, which have their true size in the model.

use glam::DMat2;
use rustc_hash::FxHashMap;

use super::context::{Context, Join};
use crate::formats::dashes::with_dots;
use crate::model::{
    Dashing, Document, LineCap, LineJoin, LineType, LineTypeId, LineWeight, Pen, PenId, PenTable,
    Transparency,
};

/// A map scales evenly if its axes agree to this share. Programs round matrices to a few digits.
const EVENNESS_TOLERANCE: f64 = 1e-3;
/// Sizes keep this many digits, so that the rounding of a rotation makes no new pen.
const DIGITS: i32 = 12;

/// `value` without its rounding noise, judged against `size`.
pub(super) fn tidied(value: f64, size: f64) -> f64 {
    let power = 10f64.powi(DIGITS.saturating_sub(size.log10().ceil() as i32));
    // Adding zero turns -0 into 0.
    Some((value * power).round() / power + 0.0).filter(|tidy| tidy.is_finite()).unwrap_or(value)
}

/// The factor by which `map` scales lengths on average, and whether it does so in all directions.
pub(super) fn scale_of(map: DMat2) -> (f64, bool) {
    let area = map.determinant().abs();
    let squares = map.x_axis.length_squared() + map.y_axis.length_squared();
    // The difference is the square of that between the longest and the shortest stretch.
    (area.sqrt(), squares - 2.0 * area <= EVENNESS_TOLERANCE.powi(2) * area)
}

/// One period of a dash array in user units, as a [`LineType`] has it; empty for a solid line.
pub(super) fn period(context: &Context) -> Vec<f64> {
    let Some(lengths) = &context.nib.dashes else { return Vec::new() };
    // An odd number of lengths is gone through twice.
    let count = lengths.len() * (1 + lengths.len() % 2);
    let mut period: Vec<f64> = Vec::new();
    for (index, &length) in lengths.iter().cycle().take(count).enumerate() {
        let is_gap = index % 2 == 1;
        let length = context.metrics.used(length) * if is_gap { -1.0 } else { 1.0 };
        match period.last_mut() {
            // A dash of no length is a dot only if it has caps.
            _ if length == 0.0 && (is_gap || context.nib.cap == LineCap::Butt) => {}
            Some(last) if (*last < 0.0) == is_gap => *last += length,
            _ => period.push(length),
        }
    }
    if period.iter().any(|&length| length < 0.0) { period } else { Vec::new() }
}

/// The pen of a fill or a text, which only has an opacity.
pub(super) fn of_opacity(opacity: f64) -> Pen {
    let share = Transparency::Share(tidied(1.0 - opacity, 1.0));
    Pen {
        transparency: if opacity < 1.0 { share } else { Transparency::ByLayer },
        ..Pen::default()
    }
}

/// From user units to true sizes.
pub(super) struct Scales {
    /// To the width in millimetres.
    pub(super) width: f64,
    /// To the dashes in the document's unit.
    pub(super) dashes: f64,
}

/// The pens and line types so far, each once.
#[derive(Default)]
pub(super) struct Pens {
    table: PenTable,
    line_types: Vec<LineType>,
    /// By the bits of their dashes and offset.
    known: FxHashMap<Vec<u64>, LineTypeId>,
}

impl Pens {
    pub(super) fn id(&mut self, pen: Pen) -> PenId {
        self.table.id(pen)
    }

    pub(super) fn pen(&self, id: PenId) -> Pen {
        self.table.pen(id)
    }

    /// The pen of a stroke; `None` if its sizes overflow.
    pub(super) fn of_stroke(
        &mut self,
        context: &Context,
        opacity: f64,
        scales: &Scales,
    ) -> Option<Pen> {
        let nib = &context.nib;
        let true_size = |length: f64, scale: f64| tidied(length * scale, (length * scale).abs());
        let width = true_size(context.metrics.used(nib.width), scales.width);
        let mut pen = Pen { cap: nib.cap, ..of_opacity(opacity) };
        pen.weight = if nib.is_hairline { pen.weight } else { LineWeight::Millimetres(width) };
        pen.join = match nib.join {
            Join::Miter => LineJoin::Miter(nib.miter_limit.0),
            Join::Round => LineJoin::Round,
            Join::Bevel => LineJoin::Bevel,
        };
        let mut dashes = period(context);
        dashes.iter_mut().for_each(|length| *length = true_size(*length, scales.dashes));
        let whole: f64 = dashes.iter().map(|length| length.abs()).sum();
        if !(width + whole + nib.miter_limit.0).is_finite() {
            return None;
        }
        if whole > 0.0 {
            let offset = context.metrics.used(nib.dash_offset) * scales.dashes;
            let offset =
                Some(tidied(offset.rem_euclid(whole), whole)).filter(|at| at.is_finite())?;
            pen.dashing = Dashing::Pattern(self.line_type(dashes, offset));
            pen.dashes_run_on = true;
        }
        Some(pen)
    }

    fn line_type(&mut self, dashes: Vec<f64>, offset: f64) -> LineTypeId {
        let key = dashes.iter().chain([&offset]).map(|length| length.to_bits()).collect();
        *self.known.entry(key).or_insert_with(|| {
            let number = self.line_types.len();
            let name = format!("DASHES{}", number + 1);
            self.line_types.push(LineType { offset, ..LineType::new(name, with_dots(dashes)) });
            LineTypeId(number as u32)
        })
    }

    pub(super) fn put_into(self, document: &mut Document) {
        document.pens = self.table.pens;
        document.line_types = self.line_types;
    }
}
