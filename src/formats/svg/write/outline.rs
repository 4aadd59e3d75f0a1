//! Curves on the page as `circle`, `ellipse` or `path`.
//!
//! Path data holds lines, elliptical arcs and polynomial Béziers up to degree 3 exactly. Any other
//! curve is approximated by cubics. An `A` command gives only the ends and radii, which fix the
//! centre badly near half a turn and near a whole one, so such arcs are written in pieces.

use std::f64::consts::PI;

use super::markup::Markup;
use super::plan::Plan;
use super::shape::on_page;
use crate::formats::Options;
use crate::geometry::approximate::cubic_spline;
use crate::geometry::tolerance::NEGLIGIBLE;
use crate::geometry::{CircularArc, Curve, EllipticalArc, GeometryError, Nurbs, Vec3, unit};
use crate::model::{Error, ErrorKind, Result, Shape};

/// A gap below this share of the user's tolerance is too small to matter, and counts as a joint.
const JOINT_SHARE: f64 = 1e-3;
/// An elliptical arc is written in pieces of at most this sweep, which is well short of half a
/// turn.
const MAX_ELLIPTICAL_SWEEP: f64 = 0.75 * PI;
/// A longer circular arc is written in three pieces.
const MAX_CIRCULAR_SWEEP: f64 = 1.9 * PI;
/// A circular arc within this angle of half a turn is written in two pieces, unless it is an exact
/// half.
const HALF_TURN_MARGIN: f64 = 0.01;
/// Keeps rounding from setting the large-arc flag on half a turn.
const LARGE_ARC_MARGIN: f64 = 1e-9;

/// Curves in the document's coordinates that follow each other.
pub(super) struct Outline<'a> {
    pub(super) curves: &'a [Curve],
    pub(super) ends: Ends,
}

/// How an outline ends.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Ends {
    Open,
    Closed,
    /// It bounds an area, so a line closes it and each gap in it.
    Bridged,
}

impl Outline<'_> {
    pub(super) fn of(shape: &Shape) -> Outline<'_> {
        let is_closed = matches!(shape, Shape::Path(path) if path.closed);
        Outline { curves: shape.curves(), ends: if is_closed { Ends::Closed } else { Ends::Open } }
    }
}

/// Writes path data.
pub(super) struct CurveWriter<'a> {
    out: &'a mut Markup,
    options: &'a Options,
    /// What is left of the tolerance.
    tolerance: f64,
    deviation: Option<f64>,
}

/// The rotation of an ellipse's major axis, above -90 and up to 90 degrees.
fn tilt(arc: &EllipticalArc) -> f64 {
    let axis = arc.frame.x;
    if axis.x == 0.0 { 90.0 } else { (axis.y / axis.x).atan().to_degrees() }
}

/// The transform that makes a `circle` or an `ellipse` begin where `curve` does and run its way, so
/// that dashes lie right. Both begin at the end of their X radius, and run towards Y.
fn dash_frame(curve: &Curve, center: Vec3) -> Option<[f64; 6]> {
    let [start, velocity] = curve.point_and_velocity(curve.domain()[0]);
    let x = unit(start - center)?;
    let y = Vec3::Z.cross(x) * x.cross(velocity).z.signum();
    let origin = center - x * center.x - y * center.y;
    ([x, y] != [Vec3::X, Vec3::Y]).then_some([x.x, x.y, y.x, y.y, origin.x, origin.y])
}

impl<'a> CurveWriter<'a> {
    /// Opens an element and writes its geometry. Returns the deviation if that is not exact.
    pub(super) fn write(
        out: &'a mut Markup,
        outlines: &[Outline<'_>],
        is_dashed: bool,
        plan: &'a Plan<'_>,
        spent: f64,
    ) -> Result<Option<f64>> {
        let options = plan.options;
        let mut writer =
            CurveWriter { out, options, tolerance: options.tolerance - spent, deviation: None };
        for (index, outline) in outlines.iter().enumerate() {
            let curves = on_page(outline.curves, plan)?;
            if outlines.len() == 1 && writer.whole_turn(&curves, is_dashed) {
                return Ok(None);
            }
            if index == 0 {
                writer.out.raw("<path d=\"");
            }
            match outline.ends {
                Ends::Bridged => writer.boundary(&curves)?,
                ends => writer.subpaths(&curves, ends == Ends::Closed)?,
            }
        }
        writer.out.raw(if outlines.is_empty() { "<path d=\"\"" } else { "\"" });
        Ok(writer.deviation)
    }

    /// Opens a `circle` or an `ellipse`, if `curves` are one.
    fn whole_turn(&mut self, curves: &[Curve], is_dashed: bool) -> bool {
        let out = &mut *self.out;
        match curves {
            [curve @ Curve::Arc(arc)] if arc.is_circle() => {
                out.raw("<circle");
                out.number("cx", arc.center().x);
                out.number("cy", arc.center().y);
                out.number("r", arc.radius());
                if is_dashed {
                    out.matrix(dash_frame(curve, arc.center()));
                }
            }
            [curve @ Curve::Ellipse(arc)] if arc.is_whole() => {
                let center = arc.frame.origin;
                let tilt = tilt(arc);
                let mut is_upright = tilt == 90.0;
                if is_dashed {
                    let start = arc.frame.local(curve.start());
                    // An `ellipse` can begin only at the end of an axis.
                    if start.x.abs().min(start.y.abs()) > NEGLIGIBLE * arc.major {
                        return false;
                    }
                    is_upright = start.y.abs() > start.x.abs();
                }
                let radii =
                    if is_upright { [arc.minor, arc.major] } else { [arc.major, arc.minor] };
                out.raw("<ellipse");
                for (name, value) in
                    [("cx", center.x), ("cy", center.y), ("rx", radii[0]), ("ry", radii[1])]
                {
                    out.number(name, value);
                }
                if is_dashed {
                    out.matrix(dash_frame(curve, center));
                } else if tilt % 90.0 != 0.0 {
                    out.wrapped("transform", "rotate(", &[tilt, center.x, center.y], ")");
                }
            }
            _ => return false,
        }
        true
    }

    fn meet(&self) -> impl Fn(&Curve, &Curve) -> bool + Copy + use<> {
        let gap = JOINT_SHARE * self.options.tolerance;
        move |a, b| a.end().distance(b.start()) <= gap
    }

    fn subpaths(&mut self, curves: &[Curve], closed: bool) -> Result<()> {
        // A command starts where the last one ended, so a real gap needs a move.
        let meet = self.meet();
        for run in curves.chunk_by(meet) {
            let first = &run[0];
            let last = &run[run.len() - 1];
            let is_loop = run.len() == curves.len()
                && meet(last, first)
                && (closed || last.end() == first.start());
            self.run("M", run, is_loop)?;
            if is_loop {
                self.out.raw("Z");
            }
        }
        Ok(())
    }

    /// Writes one closed subpath, with a line across each gap.
    fn boundary(&mut self, curves: &[Curve]) -> Result<()> {
        let meet = self.meet();
        for (index, run) in curves.chunk_by(meet).enumerate() {
            let is_loop = run.len() == curves.len() && meet(&run[run.len() - 1], &run[0]);
            self.run(if index == 0 { "M" } else { "L" }, run, is_loop)?;
        }
        self.out.raw("Z");
        Ok(())
    }

    /// Goes to the start of `run` by `command`, and along it. The last line of a loop is left to `Z`.
    fn run(&mut self, command: &str, run: &[Curve], is_loop: bool) -> Result<()> {
        self.command(command, &[run[0].start()]);
        let is_closing = is_loop && matches!(run, [_, .., Curve::Line(_)]);
        run[..run.len() - usize::from(is_closing)].iter().try_for_each(|curve| self.curve(curve))
    }

    fn command(&mut self, letter: &str, points: &[Vec3]) {
        for (index, point) in points.iter().enumerate() {
            self.out.raw(if index == 0 { letter } else { " " });
            self.out.numbers(&[point.x, point.y]);
        }
    }

    fn curve(&mut self, curve: &Curve) -> Result<()> {
        match curve {
            Curve::Line(line) => self.command("L", &[line.end]),
            Curve::Arc(arc) => self.circular(curve, arc),
            Curve::Ellipse(arc) => {
                let pieces = (arc.sweep / MAX_ELLIPTICAL_SWEEP).ceil();
                self.arcs(curve, [arc.major, arc.minor, tilt(arc)], arc.frame.normal(), pieces);
            }
            _ => return self.spline(&curve.to_nurbs()),
        }
        Ok(())
    }

    fn circular(&mut self, curve: &Curve, arc: &CircularArc) {
        let pieces = match arc.sweep() {
            sweep if sweep > MAX_CIRCULAR_SWEEP => 3.0,
            sweep if (NEGLIGIBLE..HALF_TURN_MARGIN).contains(&(sweep - PI).abs()) => 2.0,
            _ => 1.0,
        };
        self.arcs(curve, [arc.radius(), arc.radius(), 0.0], arc.frame().normal(), pieces);
    }

    /// Writes `curve` as `pieces` commands `A` of equal sweep, with the given radii and rotation.
    fn arcs(&mut self, curve: &Curve, [rx, ry, degrees]: [f64; 3], normal: Vec3, pieces: f64) {
        let [start, end] = curve.domain();
        let flags = [(end - start) / pieces > PI + LARGE_ARC_MARGIN, normal.z > 0.0].map(f64::from);
        let count = (pieces as u8).max(1);
        for piece in 1..=count {
            let to = if piece == count {
                curve.end()
            } else {
                curve.point_at_share(f64::from(piece) / pieces)
            };
            self.out.raw("A");
            self.out.numbers(&[rx, ry, degrees, flags[0], flags[1], to.x, to.y]);
        }
    }

    fn spline(&mut self, nurbs: &Nurbs) -> Result<()> {
        let points = nurbs.points();
        let is_polynomial = points.iter().all(|control| control.weight == points[0].weight);
        if nurbs.degree() == 1 || (is_polynomial && nurbs.degree() <= 3) {
            self.segments(nurbs);
            return Ok(());
        }
        let limits = self.options.limits;
        // A long spline needs a piece for each span at any tolerance.
        let max_pieces = limits.pieces.saturating_add(points.len());
        let fit = cubic_spline(|t| nurbs.point(t), &nurbs.breaks(), self.tolerance, max_pieces)
            .map_err(|why| match why {
                GeometryError::TooManyPieces { .. } => limits.too_many_pieces(),
                _ => Error::new(ErrorKind::Geometry, why),
            })?;
        self.deviation = Some(self.deviation.unwrap_or(0.0).max(fit.deviation));
        self.segments(&fit.nurbs);
        Ok(())
    }

    /// Writes a spline of degree 1 to 3 as its Bézier segments, without regard to weights.
    fn segments(&mut self, nurbs: &Nurbs) {
        for segment in nurbs.segments() {
            let mut points = [Vec3::ZERO; 3];
            points.iter_mut().zip(&segment.points()[1..]).for_each(|(to, from)| *to = from.point);
            self.command(["L", "Q", "C"][nurbs.degree() - 1], &points[..nurbs.degree()]);
        }
    }
}
