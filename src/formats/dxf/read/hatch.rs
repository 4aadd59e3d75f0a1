//! HATCH and its boundaries.

use std::f64::consts::TAU;

use super::super::fills::{
    ARC_EDGE, ELLIPSE_EDGE, EXTERNAL_LOOP, LINE_EDGE, OUTERMOST_LOOP, POLYLINE_LOOP, SPLINE_EDGE,
    STYLES, TEXT_BOX_LOOP,
};
use super::super::sweep;
use super::super::syntax::{Record, Tag};
use super::curves::{arc_between, ellipse_about};
use super::header::Header;
use super::polyline::{bulge_path, corners, plane_at};
use super::spline::Spline;
use super::{fault, fill, groups, loops, number, points};
use crate::formats::Reading;
use crate::geometry::{Curve, Frame, Line, Vec3, sin_cos};
use crate::model::{Boundary, Cause, FillRule, Limits, Nesting, Region, Result, Role, Shape};

/// The tags of the boundaries, and those that follow them. The pattern and the seed points there
/// use the same codes.
fn parts<'r, 'a>(record: &'r Record<'a>) -> (&'r [Tag<'a>], &'r [Tag<'a>]) {
    let tags = record.after(91);
    let end = tags.iter().position(|tag| matches!(tag.code, 75 | 76 | 98));
    tags.split_at(end.unwrap_or(tags.len()))
}

/// Appends the boundary loops. Each is a polyline or a list of edges.
pub(super) fn boundaries(
    record: &Record<'_>,
    reading: &Reading<'_>,
    out: &mut Vec<Shape>,
) -> Result<()> {
    let plane = plane_at(record, record.real_or(30, 0.0)?)?;
    for tags in groups(parts(record).0, 92) {
        if tags[0].integer()? & POLYLINE_LOOP != 0 {
            out.push(bulge_path(&plane, &corners(tags)?, true)?);
        } else {
            let curves = edges(tags, &plane, &reading.options.limits)?;
            out.extend(Boundary::new(curves).paths().into_iter().map(Shape::from));
        }
    }
    if out.is_empty() { Err(fault("it has no boundary")) } else { Ok(()) }
}

/// The hatch with its fill. One boundary that cannot be read spoils it all, since the rest would
/// fill another area.
pub(super) fn region(
    record: &Record<'_>,
    header: &Header,
    reading: &mut Reading<'_>,
) -> Result<Region> {
    let plane = plane_at(record, record.real_or(30, 0.0)?)?;
    let (own, rest) = parts(record);
    let mut region = Region::new(Role::Hatch, plane.normal(), Vec::new());
    let mut has_gap = false;
    let mut has_void = false;
    for tags in groups(own, 92) {
        let flags = tags[0].integer()?;
        let loops = if flags & POLYLINE_LOOP == 0 {
            let (loops, is_open) = loops::chain(edges(tags, &plane, &reading.options.limits)?);
            has_gap |= is_open;
            loops
        } else {
            let corners = corners(tags)?;
            let ends = corners.first().zip(corners.last());
            has_gap |= number(tags, 73)? == Some(0.0) && ends.is_some_and(|(a, b)| a.0 != b.0);
            match ends.map(|_| bulge_path(&plane, &corners, true)).transpose()? {
                Some(Shape::Path(path)) => vec![path.curves],
                _ => Vec::new(),
            }
        };
        let is_flat = |curves: &Vec<Curve>| {
            matches!(curves[..], [Curve::Line(_)] | [Curve::Line(_), Curve::Line(_)])
        };
        has_void |= loops.iter().all(is_flat);
        let nesting = match flags {
            _ if flags & EXTERNAL_LOOP != 0 => Nesting::Exterior,
            _ if flags & OUTERMOST_LOOP != 0 => Nesting::Island,
            _ => Nesting::Inner,
        };
        let is_text_box = flags & TEXT_BOX_LOOP != 0;
        let boundary = |curves| Boundary { curves, nesting, is_text_box };
        region.boundaries.extend(loops.into_iter().map(boundary));
    }
    if region.boundaries.is_empty() {
        return Err(fault("it has no boundary"));
    }
    let style = number(rest, 75)?.unwrap_or(0.0);
    region.rule = STYLES.get(style as usize).copied().unwrap_or_default();
    // Some programs flag no boundary, and leave it to the reader to tell how they nest.
    if region.filled_boundaries().next().is_none() {
        region.rule = FillRule::EvenOdd;
    }
    region.fill = fill::read(record, rest, &plane, header, reading)?;
    region.validate().map_err(fault)?;
    if has_gap {
        let message = "a boundary of a hatch has a gap, which a straight line closes";
        reading.report.warn(Cause::Gap, record.place(), message);
    } else if has_void {
        let message = "a boundary of a hatch encloses nothing";
        reading.report.warn(Cause::Degenerate, record.place(), message);
    }
    Ok(region)
}

/// The edges of one boundary, as the file lists them.
fn edges(tags: &[Tag<'_>], plane: &Frame, limits: &Limits) -> Result<Vec<Curve>> {
    let curves = groups(tags, 72).filter_map(|tags| edge(tags, limits).transpose());
    curves.map(|curve| Ok(curve?.transformed(&plane.to_affine()))).collect()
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
