//! The boundaries of a HATCH: a polyline if one is all lines and arcs, and else a list of edges.

use std::f64::consts::TAU;

use super::super::fills::{
    ARC_EDGE, ELLIPSE_EDGE, EXTERNAL_LOOP, LINE_EDGE, OUTERMOST_LOOP, POLYLINE_LOOP, SPLINE_EDGE,
    TEXT_BOX_LOOP,
};
use super::super::syntax::Emitter;
use super::curves::{MIN_GAP, MIN_RATIO, MIN_SWEEP};
use super::digits::{degrees, denoise, denoise_vector};
use super::path::{is_segment, vertices};
use super::placement::Plane;
use crate::formats::DxfVersion;
use crate::geometry::{Bounds, Curve, Frame, Line, Nurbs, Vec3, sin_cos};
use crate::model::{Boundary, Nesting, Result};

/// A gap below this share of a boundary's size is a joint. A wider one gets a line.
const JOINT_TOLERANCE: f64 = 1e-8;

/// A boundary without gaps, whose splines every reader takes.
pub(super) struct Loop {
    curves: Vec<Curve>,
    flags: i64,
}

impl Loop {
    pub(super) fn of(boundary: &Boundary) -> Result<Loop> {
        let mut pieces = Vec::with_capacity(boundary.curves.len());
        for curve in &boundary.curves {
            match curve {
                Curve::Nurbs(nurbs) if !nurbs.is_exchangeable() => {
                    pieces.extend(nurbs.exchangeable()?.into_iter().map(Curve::from));
                }
                _ => pieces.push(curve.clone()),
            }
        }
        let mut bounds = Bounds::EMPTY;
        pieces.iter().for_each(|piece| bounds.add_curve(piece));
        let mut curves = Vec::with_capacity(pieces.len());
        for (piece, next) in pieces.iter().zip(pieces.iter().cycle().skip(1)) {
            curves.push(piece.clone());
            if piece.end().distance(next.start()) > JOINT_TOLERANCE * bounds.diagonal() {
                curves.push(Line::new(piece.end(), next.start()).into());
            }
        }
        let nesting = match boundary.nesting {
            Nesting::Exterior => EXTERNAL_LOOP,
            Nesting::Island => OUTERMOST_LOOP,
            Nesting::Inner => 0,
        };
        Ok(Loop { curves, flags: nesting + TEXT_BOX_LOOP * i64::from(boundary.is_text_box) })
    }
}

pub(super) fn write(tags: &mut Emitter, boundary: &Loop, plane: &Plane) {
    let curves = &boundary.curves;
    if curves.len() > 1 && curves.iter().all(is_segment) {
        let vertices = vertices(curves, &[], plane, true);
        let has_bulges = vertices.iter().any(|vertex| vertex.bulge != 0.0);
        tags.integer(92, boundary.flags + POLYLINE_LOOP);
        tags.integer(72, has_bulges.into());
        tags.integer(73, 1);
        tags.count(93, vertices.len());
        for vertex in vertices {
            pair(tags, 10, vertex.point);
            if has_bulges {
                tags.real(42, vertex.bulge);
            }
        }
    } else {
        tags.integer(92, boundary.flags);
        tags.count(93, curves.len());
        curves.iter().for_each(|curve| edge(tags, curve, plane));
    }
    // No entities stand behind the boundary.
    tags.integer(97, 0);
}

fn pair(tags: &mut Emitter, code: u16, local: Vec3) {
    tags.real(code, local.x);
    tags.real(code + 10, local.y);
}

fn edge(tags: &mut Emitter, curve: &Curve, plane: &Plane) {
    let runs_left = |frame: &Frame| frame.normal().dot(plane.normal) > 0.0;
    match curve {
        Curve::Line(line) => {
            tags.integer(72, LINE_EDGE);
            pair(tags, 10, plane.local(line.start));
            pair(tags, 11, plane.local(line.end));
        }
        Curve::Arc(arc) if arc.sweep() >= MIN_SWEEP => {
            tags.integer(72, ARC_EDGE);
            pair(tags, 10, plane.local(arc.center()));
            tags.real(40, arc.radius());
            // The angles of a clockwise edge are measured clockwise too.
            let sign = if runs_left(arc.frame()) { 1.0 } else { -1.0 };
            let start = arc.start_angle() + sign * plane.angle_of(arc.frame().x);
            angles(tags, start, arc.sweep(), runs_left(arc.frame()));
        }
        Curve::Ellipse(arc) if arc.sweep >= MIN_SWEEP && arc.minor >= MIN_RATIO * arc.major => {
            let ratio = denoise(arc.minor / arc.major).min(1.0);
            tags.integer(72, ELLIPSE_EDGE);
            pair(tags, 10, plane.local(arc.frame.origin));
            pair(tags, 11, denoise_vector(plane.local(arc.axes().0)));
            tags.real(40, ratio);
            // These are true angles, unlike the parameters of an ELLIPSE.
            let [start, end] = [arc.start, arc.start + arc.sweep].map(|parameter| {
                let (sin, cos) = sin_cos(parameter);
                (ratio * sin).atan2(cos)
            });
            let sweep =
                if arc.sweep > TAU - MIN_SWEEP { TAU } else { (end - start).rem_euclid(TAU) };
            angles(tags, start, sweep, runs_left(&arc.frame));
        }
        _ => spline(tags, &curve.to_written_nurbs(), plane),
    }
}

fn angles(tags: &mut Emitter, start: f64, sweep: f64, runs_left: bool) {
    let start = degrees(start);
    let sweep = if sweep > TAU - MIN_GAP { 360.0 } else { sweep.to_degrees() };
    tags.real(50, start);
    tags.real(51, denoise(start + sweep));
    tags.integer(73, runs_left.into());
}

fn spline(tags: &mut Emitter, nurbs: &Nurbs, plane: &Plane) {
    let is_rational = nurbs.is_rational();
    tags.integer(72, SPLINE_EDGE);
    tags.count(94, nurbs.degree());
    tags.integer(73, is_rational.into());
    tags.integer(74, 0);
    tags.count(95, nurbs.knots().len());
    tags.count(96, nurbs.points().len());
    nurbs.knots().iter().for_each(|&knot| tags.real(40, knot));
    for control in nurbs.points() {
        pair(tags, 10, plane.local(control.point));
        if is_rational {
            tags.real(42, control.weight);
        }
    }
    if tags.version >= DxfVersion::R2010 {
        // It has no fit points.
        tags.integer(97, 0);
    }
}
