//! The arrowheads that AutoCAD knows by name, for drawings that lack their blocks.
//!
//! Each is 1 long, has its tip at the origin and points along X.

use crate::geometry::{CircularArc, Curve, Frame, Line, Vec3};
use crate::model::{Boundary, Path, Region, Role, Shape};

/// The name of the arrowhead that draws nothing.
pub(in super::super) const NONE: &str = "_None";

type Corners = &'static [[f64; 2]];

#[derive(Clone, Copy)]
enum Part {
    Open(Corners),
    Closed(Corners),
    Filled(Corners),
    /// Around the tip, with this radius.
    Circle(f64),
    Disc(f64),
}

const HEAD: Corners = &[[-1.0, 1.0 / 6.0], [0.0, 0.0], [-1.0, -1.0 / 6.0]];
const BOX: Corners = &[[-0.5, -0.5], [0.5, -0.5], [0.5, 0.5], [-0.5, 0.5]];
const DATUM: Corners = &[[0.0, 0.577], [-1.0, 0.0], [0.0, -0.577]];
const SHAFT: Part = Part::Open(&[[-1.0, 0.0], [0.0, 0.0]]);
const STUB: Part = Part::Open(&[[-1.0, 0.0], [-0.5, 0.0]]);
const TICK: Corners = &[[-0.553, -0.447], [-0.447, -0.553], [0.553, 0.447], [0.447, 0.553]];

/// The name without its underscore, whether the line runs on to the tip, and the parts.
const ARROWS: &[(&str, bool, &[Part])] = &[
    ("", false, &[Part::Filled(HEAD)]),
    ("ClosedFilled", false, &[Part::Filled(HEAD)]),
    ("ClosedBlank", false, &[Part::Closed(HEAD)]),
    ("Closed", false, &[Part::Closed(HEAD), SHAFT]),
    ("Open", false, &[Part::Open(HEAD), SHAFT]),
    ("Open30", false, &[Part::Open(&[[-1.0, 0.268], [0.0, 0.0], [-1.0, -0.268]]), SHAFT]),
    ("Open90", false, &[Part::Open(&[[-0.5, 0.5], [0.0, 0.0], [-0.5, -0.5]]), SHAFT]),
    ("Dot", false, &[Part::Disc(0.5), STUB]),
    ("DotBlank", false, &[Part::Circle(0.5), STUB]),
    ("Origin", false, &[Part::Circle(0.5), SHAFT]),
    ("Origin2", false, &[Part::Circle(0.5), Part::Circle(0.25), STUB]),
    ("BoxBlank", false, &[Part::Closed(BOX), STUB]),
    ("BoxFilled", false, &[Part::Filled(BOX), STUB]),
    ("DatumBlank", false, &[Part::Closed(DATUM)]),
    ("DatumFilled", false, &[Part::Filled(DATUM)]),
    ("DotSmall", true, &[Part::Disc(0.25)]),
    ("Small", true, &[Part::Circle(0.25)]),
    ("Oblique", true, &[Part::Open(&[[-0.5, -0.5], [0.5, 0.5]])]),
    ("ArchTick", true, &[Part::Filled(TICK)]),
    ("None", true, &[]),
];

fn find(name: &str) -> Option<&'static (&'static str, bool, &'static [Part])> {
    ARROWS.iter().find(|arrow| arrow.0.eq_ignore_ascii_case(name.trim_start_matches('_')))
}

/// The shapes of the standard arrowhead `name`. The empty name is that of the usual one.
pub(in super::super) fn shapes(name: &str) -> Option<Vec<Shape>> {
    let lines = |corners: Corners, is_closed: bool| -> Vec<Curve> {
        let point = |index: usize| Vec3::from((corners[index % corners.len()].into(), 0.0));
        let count = corners.len() - usize::from(!is_closed);
        (0..count).map(|index| Line::new(point(index), point(index + 1)).into()).collect()
    };
    let circle = |radius| Curve::from(CircularArc::circle(Frame::XY, radius));
    let area = |role, curves| Region::new(role, Vec3::Z, vec![Boundary::new(curves)]).into();
    let shape = |part: &Part| match *part {
        Part::Open(corners) => Path::new(lines(corners, false), false).into(),
        Part::Closed(corners) => Path::new(lines(corners, true), true).into(),
        Part::Filled(corners) => area(Role::Solid, lines(corners, true)),
        Part::Circle(radius) => circle(radius).into(),
        Part::Disc(radius) => area(Role::Hatch, vec![circle(radius)]),
    };
    Some(find(name)?.2.iter().map(shape).collect())
}

/// Whether the line runs on to the tip of the arrowhead `name`. Else it stops at the tail.
pub(in super::super) fn is_crossed(name: &str) -> bool {
    find(name).is_some_and(|arrow| arrow.1) || name.eq_ignore_ascii_case("_Integral")
}
