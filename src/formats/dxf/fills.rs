//! The numbers and names in which a HATCH holds its boundaries and its fill.

use crate::model::{Color, FillRule, GradientShape};

/// The flags of a boundary, in group 92.
pub(super) const EXTERNAL_LOOP: i64 = 1;
pub(super) const POLYLINE_LOOP: i64 = 2;
pub(super) const TEXT_BOX_LOOP: i64 = 8;
pub(super) const OUTERMOST_LOOP: i64 = 16;

/// The types of an edge, in group 72.
pub(super) const LINE_EDGE: i64 = 1;
pub(super) const ARC_EDGE: i64 = 2;
pub(super) const ELLIPSE_EDGE: i64 = 3;
pub(super) const SPLINE_EDGE: i64 = 4;

/// The rule of each hatch style, in group 75.
pub(super) const STYLES: [FillRule; 3] =
    [FillRule::EvenOdd, FillRule::Outermost, FillRule::Exterior];

/// The names of gradients, in group 470. All but the first may have [`INVERTED`] before them.
pub(super) const GRADIENTS: [(&str, GradientShape); 5] = [
    ("LINEAR", GradientShape::Linear),
    ("CYLINDER", GradientShape::Cylindrical),
    ("SPHERICAL", GradientShape::Spherical),
    ("HEMISPHERICAL", GradientShape::Hemispherical),
    ("CURVED", GradientShape::Curved),
];
pub(super) const INVERTED: &str = "INV";

/// The application under which extended data holds the colour behind a pattern.
pub(super) const BACKGROUND_APPLICATION: &str = "HATCHBACKGROUNDCOLOR";

/// The colour in a number whose highest byte says what the others are; `None` for no colour.
pub(super) fn background_of(code: i64) -> Option<Color> {
    match (code as u32).to_be_bytes() {
        [0xC0, ..] => Some(Color::ByLayer),
        [0xC1, ..] => Some(Color::ByBlock),
        [0xC2 | 0, red, green, blue] => Some(Color::Rgb([red, green, blue])),
        [0xC3, _, _, index @ 1..=255] => Some(Color::Indexed(index)),
        _ => None,
    }
}

pub(super) fn background_code(color: Color) -> i64 {
    let bytes = match color {
        Color::ByLayer => [0xC0, 0, 0, 0],
        Color::ByBlock => [0xC1, 0, 0, 0],
        Color::Rgb([red, green, blue]) => [0xC2, red, green, blue],
        Color::Indexed(index) => [0xC3, 0, 0, index],
    };
    i32::from_be_bytes(bytes).into()
}
