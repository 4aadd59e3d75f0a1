//! Line types as pairs of a dash and a gap, which is how IGES, STEP and SVG have them.

use crate::model::{LineType, Stroke, Unit};

/// Formats and viewers demand a length of a dot, so it takes this share of the gap that follows it.
const DOT_SHARE: f64 = 0.01;
/// Lengths are the same within this share, which admits a change of unit and ten digits.
const SAME_LENGTH: f64 = 1e-9;

/// One period of a line type.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Dashes {
    /// Each dash with the gap after it. A dot is a dash of no length.
    pub(super) pairs: Vec<[f64; 2]>,
    /// How far into the period a curve starts. It is not negative.
    pub(crate) offset: f64,
}

impl Dashes {
    /// The dashes of a stroke times `scale`; `None` for a solid line. The period is turned so that it
    /// begins with a dash that follows a gap, and neighbours of one kind are added up.
    pub(crate) fn of(stroke: &Stroke<'_>, scale: f64) -> Option<Dashes> {
        let line_type = stroke.line_type?;
        let period = &line_type.dashes;
        let scale = scale * stroke.line_scale;
        let is_gap = |length: &f64| *length < 0.0;
        let total =
            |lengths: &[f64]| lengths.iter().map(|length| length.abs()).sum::<f64>() * scale;
        let before = |index: usize| &period[(index + period.len() - 1) % period.len()];
        let begins = |&index: &usize| !is_gap(&period[index]) && is_gap(before(index));
        let start = (0..period.len()).find(begins).unwrap_or(0);
        // A period of nothing but gaps gets a dot.
        let turned = [&[0.0], &period[start..], &period[..start]].concat();
        let lengths: Vec<f64> = turned.chunk_by(|a, b| is_gap(a) == is_gap(b)).map(total).collect();
        let offset = (line_type.offset * scale - total(&period[..start])).rem_euclid(total(period));
        // No curve could be told from a solid one by a period that a number cannot hold.
        (total(period).is_normal() && offset.is_finite())
            .then(|| Dashes { pairs: lengths.as_chunks().0.to_vec(), offset })
    }

    /// Each dash and gap with a length above zero.
    pub(super) fn without_dots(&self) -> impl Iterator<Item = [f64; 2]> {
        self.pairs.iter().map(|&[dash, gap]| {
            if dash == 0.0 {
                [DOT_SHARE, 1.0 - DOT_SHARE].map(|share| tidy(share * gap))
            } else {
                [dash, gap]
            }
        })
    }

    /// The pairs as a key of a hash map.
    pub(super) fn key(&self) -> Vec<u64> {
        self.pairs.as_flattened().iter().map(|length| length.to_bits()).collect()
    }
}

/// `period` with the dots restored that [`Dashes::without_dots`] gave a length.
pub(super) fn with_dots(mut period: Vec<f64>) -> Vec<f64> {
    for pair in period.as_chunks_mut::<2>().0 {
        let whole = pair[0] - pair[1];
        if pair[1] < 0.0 && is_same(pair[0], whole * DOT_SHARE) {
            *pair = [0.0, -tidy(whole)];
        }
    }
    period
}

fn is_same(length: f64, wanted: f64) -> bool {
    (length - wanted).abs() <= SAME_LENGTH * wanted
}

/// A length to twelve digits, which undoes the rounding of a change of unit.
pub(super) fn tidy(length: f64) -> f64 {
    format!("{length:.11e}").parse().unwrap_or(length)
}

/// The line types that both IGES and STEP know without a definition.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum StandardFont {
    Dashed,
    /// A long dash and a short one, as for a centre line.
    Chain,
    /// A long dash and two short ones, as for a phantom line.
    DoubleChain,
    Dotted,
}

impl StandardFont {
    pub(super) const ALL: [StandardFont; 4] = [
        StandardFont::Dashed,
        StandardFont::Chain,
        StandardFont::DoubleChain,
        StandardFont::Dotted,
    ];

    /// Its name in drawings, and its dashes and gaps in millimetres. Those are STEP's, since IGES
    /// leaves them to the viewer.
    fn definition(self) -> (&'static str, &'static [[f64; 2]]) {
        match self {
            StandardFont::Dashed => ("DASHED", &[[4.0, 1.5]]),
            StandardFont::Chain => ("CENTER", &[[7.0, 1.0], [1.0, 1.0]]),
            StandardFont::DoubleChain => ("PHANTOM", &[[7.0, 1.0], [1.0, 1.0], [1.0, 1.0]]),
            StandardFont::Dotted => ("DOTTED", &[[1.0, 1.0]]),
        }
    }

    /// The line type for a document whose lengths are so many millimetres.
    pub(super) fn line_type(self, millimetres: f64) -> LineType {
        let (name, pairs) = self.definition();
        let period = pairs.iter().flat_map(|[dash, gap]| [dash / millimetres, -gap / millimetres]);
        LineType::new(name, period.collect())
    }

    /// The font that has just these dashes, if one has.
    pub(super) fn of(dashes: &Dashes, unit: Unit) -> Option<StandardFont> {
        let own = dashes.pairs.as_flattened();
        StandardFont::ALL.into_iter().find(|font| {
            let wanted = font.definition().1.as_flattened();
            own.len() == wanted.len()
                && own
                    .iter()
                    .zip(wanted)
                    .all(|(own, &wanted)| is_same(own * unit.millimetres(), wanted))
        })
    }

    /// The font that looks most like these dashes.
    pub(super) fn nearest(dashes: &Dashes) -> StandardFont {
        match dashes.pairs[..] {
            [[dash, gap]] if dash <= gap / 2.0 => StandardFont::Dotted,
            [_] => StandardFont::Dashed,
            [_, _] => StandardFont::Chain,
            _ => StandardFont::DoubleChain,
        }
    }
}
