//! The fields of MLINE and MLINESTYLE.

use super::Kind::*;
use super::{Field, NORMAL, field, groups, marker};
use crate::geometry::Vec3;

/// The offsets of its style are multiples of its `scale`, so that is the length.
pub(in super::super) const MULTILINE: &[Field] = &[
    marker(100, "AcDbMline"),
    field(2, "style", StyleName),
    field(340, "style", Style),
    field(40, "scale", Length).implied(1.0),
    field(70, "justification", Integer).or(0.0),
    field(71, "flags", Integer).or(1.0),
    field(72, "vertex", Count),
    field(73, "elements", Integer).or(0.0),
    field(10, "start", Point).or(0.0),
    NORMAL.or(0.0),
    groups("vertex", VERTEX),
];

const VERTEX: &[Field] = &[
    field(11, "position", Point).or(0.0),
    field(12, "direction", Direction(Vec3::X)).or(0.0),
    field(13, "miter", Direction(Vec3::Y)).or(0.0),
    groups("element", ELEMENT),
];

/// The first distance runs along the miter. The others run along the line, to where it starts and stops.
const ELEMENT: &[Field] = &[
    field(74, "distance", Count),
    field(41, "distance", Length).repeated(),
    field(75, "fill-distance", Count),
    field(42, "fill-distance", Length).repeated(),
];

pub(in super::super) const STYLE: &[Field] = &[
    marker(100, "AcDbMlineStyle"),
    field(2, "style", StyleName),
    field(70, "flags", Integer).or(0.0),
    field(3, "description", Text).or(0.0),
    field(62, "fill-color", Color).or(256.0),
    field(51, "start-angle", Number).or(90.0),
    field(52, "end-angle", Number).or(90.0),
    field(71, "element", Count),
    groups("element", STYLE_ELEMENT),
];

const STYLE_ELEMENT: &[Field] = &[
    field(49, "offset", Number).or(0.0),
    field(62, "color", Color).or(256.0),
    field(6, "line-type", LineTypeName).or(0.0),
];
