//! The numbers in which DXF holds a pen, such as a line weight (group 370) and a transparency (440).

use crate::model::{LineWeight, Transparency};

/// The only line weights that AutoCAD takes, in hundredths of a millimetre.
const WEIGHTS: [i64; 24] = [
    0, 5, 9, 13, 15, 18, 20, 25, 30, 35, 40, 50, 53, 60, 70, 80, 90, 100, 106, 120, 140, 158, 200,
    211,
];
pub(super) const WEIGHT_BY_LAYER: i64 = -1;
const WEIGHT_BY_BLOCK: i64 = -2;
pub(super) const DEFAULT_WEIGHT: i64 = -3;
/// A width within this many hundredths of a millimetre of a line weight is that weight. It admits a
/// width that was rounded in another unit.
const WEIGHT_TOLERANCE: f64 = 0.05;

pub(super) const TRANSPARENCY_BY_LAYER: i64 = 0;
const TRANSPARENCY_BY_BLOCK: i64 = 1 << 24;
/// With this bit, the lowest byte is the opacity.
const BY_ALPHA: i64 = 1 << 25;
/// The application under which a layer's extended data holds its transparency.
pub(super) const TRANSPARENCY_APPLICATION: &str = "AcCmTransparency";

/// A flag of a polyline: its dashes run on around the corners.
pub(super) const RUNS_ON: i64 = 128;

/// Flags of group 74 of an LTYPE, which say what stands after a dash.
pub(super) const FIXED_ANGLE: i64 = 1;
pub(super) const TEXT_SYMBOL: i64 = 2;
pub(super) const SHAPE_SYMBOL: i64 = 4;

pub(super) fn weight_of(code: i64) -> LineWeight {
    match code {
        0.. => LineWeight::Millimetres(code as f64 / 100.0),
        WEIGHT_BY_BLOCK => LineWeight::ByBlock,
        DEFAULT_WEIGHT => LineWeight::Default,
        _ => LineWeight::ByLayer,
    }
}

/// The code of the nearest line weight, and whether that is the same weight.
pub(super) fn weight_code(weight: LineWeight) -> (i64, bool) {
    match weight {
        LineWeight::ByLayer => (WEIGHT_BY_LAYER, true),
        LineWeight::ByBlock => (WEIGHT_BY_BLOCK, true),
        LineWeight::Default => (DEFAULT_WEIGHT, true),
        LineWeight::Unpainted => (0, true),
        LineWeight::Millimetres(width) => {
            let miss = |code: i64| (code as f64 - 100.0 * width).abs();
            let nearer = |best: i64, code: i64| if miss(code) <= miss(best) { code } else { best };
            let nearest = WEIGHTS.into_iter().fold(0, nearer);
            (nearest, miss(nearest) <= WEIGHT_TOLERANCE)
        }
    }
}

pub(super) fn transparency_of(code: i64) -> Transparency {
    if code & BY_ALPHA != 0 {
        Transparency::Share((255 - (code & 255)) as f64 / 255.0)
    } else if code & TRANSPARENCY_BY_BLOCK != 0 {
        Transparency::ByBlock
    } else {
        Transparency::ByLayer
    }
}

pub(super) fn transparency_code(transparency: Transparency) -> i64 {
    match transparency {
        Transparency::ByLayer => TRANSPARENCY_BY_LAYER,
        Transparency::ByBlock => TRANSPARENCY_BY_BLOCK,
        Transparency::Share(share) => BY_ALPHA | (255.0 * (1.0 - share)).round() as i64,
    }
}
