//! LINE, CIRCLE, ARC, ELLIPSE and SPLINE.

use std::f64::consts::TAU;

use super::super::sweep;
use super::digits::{degrees, denoise_vector, recover_decimal};
use super::entity::Writer;
use super::placement::Plane;
use crate::geometry::tolerance::ARITHMETIC_ROUNDING;
use crate::geometry::{CircularArc, Curve, EllipticalArc, Nurbs, Vec3};
use crate::model::{Error, ErrorKind, Item, Result};

/// Below this sweep, a reader that keeps fewer digits may take the ends for equal, and so the arc
/// for a whole turn.
pub(super) const MIN_SWEEP: f64 = 1e-5;
/// AutoCAD refuses an ELLIPSE that is thinner.
pub(super) const MIN_RATIO: f64 = 1e-6;
/// An arc this close to a whole turn is written as a circle, since its two angles could not be told
/// apart.
pub(super) const MIN_GAP: f64 = 1e-12;
/// The same for an ellipse, with a margin over the gap below which the reader sees a whole turn.
const MIN_ELLIPSE_GAP: f64 = 10.0 * MIN_GAP;
/// Readers merge knots that are closer than the knot tolerance, which is 1e-7 unless stated. A
/// spline with a knot span below this states its own tolerance.
const MIN_SAFE_KNOT_SPAN: f64 = 1e-6;
/// The stated knot tolerance is this many times smaller than the shortest knot span.
const KNOT_TOLERANCE_MARGIN: f64 = 10.0;

/// The number of points that a curve is written with, as a measure of work.
pub(super) fn point_count(curve: &Curve) -> usize {
    match curve {
        Curve::Nurbs(nurbs) => nurbs.points().len(),
        _ => 2,
    }
}

impl Writer<'_> {
    pub(super) fn curve(&mut self, curve: &Curve, item: &Item) -> Result<()> {
        match curve {
            Curve::Line(line) => {
                self.begin("LINE", "AcDbLine", item);
                self.tags.point(10, line.start);
                self.tags.point(11, line.end);
            }
            Curve::Arc(arc) if arc.sweep() < MIN_SWEEP => {
                let plane = Plane::facing(arc.frame().normal());
                let closed = false;
                self.planar_polyline(std::slice::from_ref(curve), &[], plane, closed, item);
                return Ok(());
            }
            Curve::Arc(arc) => self.arc(arc, item),
            _ if !self.tags.is_modern() => {
                let message = format!("R12 has no {}", curve.kind());
                return Err(Error::new(ErrorKind::Geometry, message)
                    .advising("turn it into arcs with --arcs"));
            }
            Curve::Ellipse(arc) if arc.sweep >= MIN_SWEEP && arc.minor >= MIN_RATIO * arc.major => {
                self.ellipse(arc, item)
            }
            _ => self.spline(&curve.to_written_nurbs(), item),
        }
        self.end(item);
        Ok(())
    }

    fn arc(&mut self, arc: &CircularArc, item: &Item) {
        let plane = Plane::facing(arc.frame().normal());
        let is_whole = arc.sweep() > TAU - MIN_GAP;
        self.begin(if is_whole { "CIRCLE" } else { "ARC" }, "AcDbCircle", item);
        self.tags.point(10, plane.local(arc.center()));
        self.tags.real(40, arc.radius());
        self.tags.normal(plane.normal);
        if is_whole {
            return;
        }
        let arc = if arc.frame().normal().dot(plane.normal) < 0.0 { arc.reversed() } else { *arc };
        let start = degrees(arc.start_angle() + plane.angle_of(arc.frame().x));
        let end = end_angle(start, arc.sweep().to_degrees(), 360.0, |end| {
            sweep::of_arc(start, end) == arc.sweep()
        });
        self.tags.subclass("AcDbArc");
        self.tags.real(50, start);
        self.tags.real(51, end);
    }

    fn ellipse(&mut self, arc: &EllipticalArc, item: &Item) {
        let normal = Plane::facing(arc.frame.normal()).normal;
        let is_reversed = arc.frame.normal().dot(normal) < 0.0;
        let (start, end) = if arc.sweep > TAU - MIN_ELLIPSE_GAP {
            (0.0, TAU)
        } else {
            let start = if is_reversed { -(arc.start + arc.sweep) } else { arc.start };
            let start = start.rem_euclid(TAU) % TAU;
            (
                start,
                end_angle(start, arc.sweep, TAU, |end| sweep::of_ellipse(start, end) == arc.sweep),
            )
        };
        let ratio = arc.minor / arc.major;
        self.begin("ELLIPSE", "AcDbEllipse", item);
        self.tags.point(10, arc.frame.origin);
        self.tags.point(11, denoise_vector(arc.axes().0));
        self.tags.point(210, normal);
        self.tags.real(
            40,
            recover_decimal(ratio, ratio, |ratio| arc.major * ratio == arc.minor).min(1.0),
        );
        self.tags.real(41, start);
        self.tags.real(42, end);
    }

    fn spline(&mut self, nurbs: &Nurbs, item: &Item) {
        const RATIONAL: i64 = 4;
        const PLANAR: i64 = 8;
        let points = nurbs.points();
        let is_rational = nurbs.is_rational();
        let is_level = points.iter().all(|control| control.point.z == points[0].point.z);
        self.begin("SPLINE", "AcDbSpline", item);
        if is_level {
            self.tags.point(210, Vec3::Z);
        }
        // The closed flag stays off: some readers would wrap the control points a second time.
        self.tags.integer(70, i64::from(is_rational) * RATIONAL + i64::from(is_level) * PLANAR);
        self.tags.count(71, nurbs.degree());
        self.tags.count(72, nurbs.knots().len());
        self.tags.count(73, points.len());
        self.tags.integer(74, 0);
        let steps = nurbs.knots().windows(2).map(|pair| pair[1] - pair[0]);
        let min_span = steps.filter(|&step| step > 0.0).fold(f64::INFINITY, f64::min);
        if min_span < MIN_SAFE_KNOT_SPAN {
            self.tags.real(42, min_span / KNOT_TOLERANCE_MARGIN);
        }
        for &knot in nurbs.knots() {
            self.tags.real(40, knot);
        }
        for control in points {
            self.tags.point(10, control.point);
            if is_rational {
                self.tags.real(41, control.weight);
            }
        }
    }
}

/// The end angle `start + sweep`, reduced to above zero and up to `turn`. Among close values it
/// prefers a short decimal, and then one that `reads_back` accepts.
fn end_angle(start: f64, sweep: f64, turn: f64, reads_back: impl Fn(f64) -> bool) -> f64 {
    let end = start + sweep;
    if (end - turn).abs() <= ARITHMETIC_ROUNDING * turn {
        return turn;
    }
    recover_decimal(if end > turn { end - turn } else { end }, turn, reads_back)
}
