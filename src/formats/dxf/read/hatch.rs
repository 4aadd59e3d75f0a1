//! The boundaries of a HATCH.

use std::f64::consts::TAU;

use super::super::sweep;
use super::super::syntax::{Record, Tag};
use super::curves::{arc_between, ellipse_about};
use super::polyline::{bulge_path, corners, plane_at};
use super::spline::Spline;
use super::{fault, groups, number, points};
use crate::formats::Reading;
use crate::geometry::{Curve, Frame, Line, Vec3, sin_cos};
use crate::model::{Boundary, Limits, Result, Shape};

const POLYLINE_LOOP: i64 = 2;
const LINE_EDGE: i64 = 1;
const ARC_EDGE: i64 = 2;
const ELLIPSE_EDGE: i64 = 3;
const SPLINE_EDGE: i64 = 4;

/// Appends the boundary loops. Each is a polyline or a list of edges.
pub(super) fn boundaries(
    record: &Record<'_>,
    reading: &Reading<'_>,
    out: &mut Vec<Shape>,
) -> Result<()> {
    let plane = plane_at(record, record.real_or(30, 0.0)?)?;
    // The pattern and the seed points follow the loops, and use the same codes.
    let tags = record.after(91);
    let tags =
        &tags[..tags.iter().position(|tag| matches!(tag.code, 75 | 76 | 98)).unwrap_or(tags.len())];
    for tags in groups(tags, 92) {
        if tags[0].integer()? & POLYLINE_LOOP != 0 {
            out.push(bulge_path(&plane, &corners(tags)?, true)?);
            continue;
        }
        let mut curves = Vec::new();
        for tags in groups(tags, 72) {
            let curve = edge(tags, &reading.options.limits)?;
            curves.extend(curve.map(|curve| curve.transformed(&plane.to_affine())));
        }
        out.extend(Boundary::new(curves).paths().into_iter().map(Shape::from));
    }
    if out.is_empty() { Err(fault("it has no boundary")) } else { Ok(()) }
}

/// One edge in the hatch's plane; `None` if it has no length.
fn edge(tags: &[Tag<'_>], limits: &Limits) -> Result<Option<Curve>> {
    let missing = |code| fault(format!("an edge lacks group {code}"));
    let real = |code| number(tags, code)?.ok_or_else(|| missing(code));
    let point = |code| points(tags, code)?.first().copied().ok_or_else(|| missing(code));
    // The angles of a clockwise edge are measured clockwise too.
    let normal = || number(tags, 73).map(|flag| if flag == Some(0.0) { -Vec3::Z } else { Vec3::Z });
    Ok(Some(match tags[0].integer()? {
        LINE_EDGE if point(10)? == point(11)? => return Ok(None),
        LINE_EDGE => Line::new(point(10)?, point(11)?).into(),
        ARC_EDGE | ELLIPSE_EDGE if real(50)? == real(51)? => return Ok(None),
        ARC_EDGE => {
            let frame = Frame { y: normal()?.cross(Vec3::X), ..Frame::at(point(10)?) };
            arc_between(frame, real(40)?, real(50)?, real(51)?)?.into()
        }
        ELLIPSE_EDGE => {
            // These are true angles, unlike the parameters of an ELLIPSE.
            let ratio = real(40)?;
            let start = real(50)?;
            let end = real(51)?;
            let parameter = |degrees: f64| {
                let (sin, cos) = sin_cos(degrees.to_radians());
                sin.atan2(cos * ratio.abs())
            };
            let sweep = match sweep::of_arc(start, end) {
                TAU => TAU,
                _ => (parameter(end) - parameter(start)).rem_euclid(TAU),
            };
            ellipse_about(point(10)?, point(11)?, normal()?, ratio, [parameter(start), sweep])?
        }
        SPLINE_EDGE => {
            let is_closed = number(tags, 74)? == Some(1.0);
            Spline { tags, degree: real(94)? as i64, is_closed, weight_code: 42 }
                .curve(limits)?
                .into()
        }
        other => return Err(fault(format!("{other} is no type of edge"))),
    }))
}
