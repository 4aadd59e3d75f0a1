//! The fields of dimensions, of TOLERANCE and of DIMSTYLE.

use super::AngleUnit::{ClockwiseDegrees, Degrees, Radians};
use super::Kind::*;
use super::{Field, NORMAL, field, marker};
use crate::formats::DxfVersion::{self, R2000, R2004, R2007, R2010};
use crate::geometry::Vec3;

/// What a dimension measures.
pub(in super::super) struct Form {
    /// The value of the property `form`.
    pub(in super::super) name: &'static str,
    pub(in super::super) entity: &'static str,
    /// What the lowest bits of group 70 are for it.
    pub(in super::super) code: i64,
    /// The fields that follow the common ones.
    pub(in super::super) fields: &'static [Field],
    pub(in super::super) since: DxfVersion,
}

const fn form(name: &'static str, code: i64, fields: &'static [Field]) -> Form {
    Form { name, entity: "DIMENSION", code, fields, since: R2000 }
}

pub(in super::super) const FORMS: &[Form] = &[
    form("linear", 0, LINEAR),
    form("aligned", 1, ALIGNED),
    form("angle-of-lines", 2, ANGLE_OF_LINES),
    form("diameter", 3, DIAMETER),
    form("radius", 4, RADIUS),
    form("angle-of-points", 5, ANGLE_OF_POINTS),
    form("ordinate", 6, ORDINATE),
    Form { entity: "ARC_DIMENSION", since: R2004, ..form("arc-length", 5, ARC_LENGTH) },
    Form { entity: "LARGE_RADIAL_DIMENSION", since: R2004, ..form("jogged-radius", 9, JOGGED) },
];

/// The bits of group 70 that hold the code of the form.
pub(in super::super) const FORM_BITS: i64 = 15;
/// In the same group: an ordinate is measured along X.
pub(in super::super) const ALONG_X: i64 = 64;

/// The fields of every dimension. Group 42 holds an angle or a length, as the form has it.
pub(in super::super) const COMMON: &[Field] = &[
    marker(100, "AcDbDimension"),
    field(280, "version", Integer).or(0.0).since(R2010),
    field(2, "drawing", DrawingName),
    field(10, "point", Point).or(0.0),
    field(11, "text-middle", PlanePoint).or(0.0),
    field(70, "flags", Integer).or(32.0),
    field(71, "attachment", Integer).or(5.0),
    field(72, "line-spacing-style", Integer),
    field(41, "line-spacing", Number),
    field(42, "measurement", Length),
    field(74, "flips-first-arrow", Integer).since(R2007),
    field(75, "flips-second-arrow", Integer).since(R2007),
    field(1, "text", Text),
    field(53, "text-rotation", Number),
    field(51, "horizontal", Angle(ClockwiseDegrees)),
    NORMAL,
    field(3, "style", StyleName),
];

const LINEAR: &[Field] = &[
    marker(100, "AcDbAlignedDimension"),
    field(13, "first", Point).or(0.0),
    field(14, "second", Point).or(0.0),
    field(50, "direction", Angle(Degrees)),
    field(52, "oblique-angle", Number),
    marker(100, "AcDbRotatedDimension"),
];

const ALIGNED: &[Field] = &[
    marker(100, "AcDbAlignedDimension"),
    field(13, "first", Point).or(0.0),
    field(14, "second", Point).or(0.0),
    field(50, "direction", Angle(Degrees)),
    field(52, "oblique-angle", Number),
];

/// The second line ends at the common `point`.
const ANGLE_OF_LINES: &[Field] = &[
    marker(100, "AcDb2LineAngularDimension"),
    field(13, "first-start", Point).or(0.0),
    field(14, "first-end", Point).or(0.0),
    field(15, "second-start", Point).or(0.0),
    field(16, "on-arc", PlanePoint).or(0.0),
];

/// The common `point` is the other end.
const DIAMETER: &[Field] = &[
    marker(100, "AcDbDiametricDimension"),
    field(15, "on-circle", Point).or(0.0),
    field(40, "leader-length", Length).or(0.0),
];

/// The common `point` is the centre.
const RADIUS: &[Field] = &[
    marker(100, "AcDbRadialDimension"),
    field(15, "on-circle", Point).or(0.0),
    field(40, "leader-length", Length).or(0.0),
];

/// The common `point` lies on the arc.
const ANGLE_OF_POINTS: &[Field] = &[
    marker(100, "AcDb3PointAngularDimension"),
    field(13, "first", Point).or(0.0),
    field(14, "second", Point).or(0.0),
    field(15, "center", Point).or(0.0),
];

/// The common `point` is the origin.
const ORDINATE: &[Field] = &[
    marker(100, "AcDbOrdinateDimension"),
    field(13, "feature", Point).or(0.0),
    field(14, "leader-end", Point).or(0.0),
];

const ARC_LENGTH: &[Field] = &[
    marker(100, "AcDbArcDimension"),
    field(13, "first", Point).or(0.0),
    field(14, "second", Point).or(0.0),
    field(15, "center", Point).or(0.0),
    field(70, "is-partial", Integer).or(0.0),
    field(40, "start", Angle(Radians)).or(0.0),
    field(41, "end", Angle(Radians)).or(0.0),
    field(71, "has-leader", Integer).or(0.0),
    field(16, "leader-start", Point).or(0.0),
    field(17, "leader-end", Point).or(0.0),
];

const JOGGED: &[Field] = &[
    marker(100, "AcDbRadialDimensionLarge"),
    field(13, "on-circle", Point).or(0.0),
    field(14, "shown-center", Point).or(0.0),
    field(15, "jog", Point).or(0.0),
    field(40, "jog-angle", Number).or(0.0),
];

pub(in super::super) const TOLERANCE: &[Field] = &[
    marker(100, "AcDbFcf"),
    field(3, "style", StyleName),
    field(10, "position", Point).or(0.0),
    field(1, "text", Text).or(0.0),
    NORMAL,
    field(11, "direction", Direction(Vec3::X)),
];

/// The settings go by the names of AutoCAD's variables, which the header and overrides use too.
///
/// Tolerances and rounding are numbers and not lengths, since they apply after `dimlfac`.
pub(in super::super) const STYLE: &[Field] = &[
    field(3, "dimpost", Text),
    field(4, "dimapost", Text),
    field(40, "dimscale", Number),
    field(41, "dimasz", Length).implied(0.18),
    field(42, "dimexo", Length).implied(0.0625),
    field(43, "dimdli", Length).implied(0.38),
    field(44, "dimexe", Length).implied(0.18),
    field(45, "dimrnd", Number),
    field(46, "dimdle", Length),
    field(47, "dimtp", Number),
    field(48, "dimtm", Number),
    field(49, "dimfxl", Length).implied(1.0).since(R2007),
    field(50, "dimjogang", Number).since(R2007),
    field(69, "dimtfill", Integer).since(R2007),
    field(70, "dimtfillclr", Color).since(R2007),
    field(71, "dimtol", Integer),
    field(72, "dimlim", Integer),
    field(73, "dimtih", Integer),
    field(74, "dimtoh", Integer),
    field(75, "dimse1", Integer),
    field(76, "dimse2", Integer),
    field(77, "dimtad", Integer),
    field(78, "dimzin", Integer),
    field(79, "dimazin", Integer),
    field(90, "dimarcsym", Integer).since(R2007),
    field(140, "dimtxt", Length).implied(0.18),
    field(141, "dimcen", Length).implied(0.09),
    field(142, "dimtsz", Length),
    field(143, "dimaltf", Number),
    field(144, "dimlfac", PerLength).implied(1.0),
    field(145, "dimtvp", Number),
    field(146, "dimtfac", Number),
    field(147, "dimgap", Length).implied(0.09),
    field(148, "dimaltrnd", Number),
    field(170, "dimalt", Integer),
    field(171, "dimaltd", Integer),
    field(172, "dimtofl", Integer),
    field(173, "dimsah", Integer),
    field(174, "dimtix", Integer),
    field(175, "dimsoxd", Integer),
    field(176, "dimclrd", Color),
    field(177, "dimclre", Color),
    field(178, "dimclrt", Color),
    field(179, "dimadec", Integer),
    field(271, "dimdec", Integer),
    field(272, "dimtdec", Integer),
    field(273, "dimaltu", Integer),
    field(274, "dimalttd", Integer),
    field(275, "dimaunit", Integer),
    field(276, "dimfrac", Integer),
    field(277, "dimlunit", Integer),
    field(278, "dimdsep", Integer),
    field(279, "dimtmove", Integer),
    field(280, "dimjust", Integer),
    field(281, "dimsd1", Integer),
    field(282, "dimsd2", Integer),
    field(283, "dimtolj", Integer),
    field(284, "dimtzin", Integer),
    field(285, "dimaltz", Integer),
    field(286, "dimalttz", Integer),
    field(288, "dimupt", Integer),
    field(289, "dimatfit", Integer),
    field(290, "dimfxlon", Integer).since(R2007),
    field(294, "dimtxtdirection", Integer).since(R2010),
    field(340, "dimtxsty", Font),
    field(341, "dimldrblk", Arrow),
    field(342, "dimblk", Arrow),
    field(343, "dimblk1", Arrow),
    field(344, "dimblk2", Arrow),
    field(345, "dimltype", LineType).since(R2007),
    field(346, "dimltex1", LineType).since(R2007),
    field(347, "dimltex2", LineType).since(R2007),
    field(371, "dimlwd", Integer),
    field(372, "dimlwe", Integer),
    field(5, "dimblk", ArrowName).obsolete(),
    field(6, "dimblk1", ArrowName).obsolete(),
    field(7, "dimblk2", ArrowName).obsolete(),
];
