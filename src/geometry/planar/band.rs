//! The area that a path covers when its segments have widths.
//!
//! Each segment sweeps a line across itself, whose length changes evenly from the start width to the
//! end width. The outline runs forwards along the right sides and back along the left ones, so its
//! winding number counts the segments that cover a point, and the nonzero rule fills their union.
//!
//! As in CAD programs, two straight segments that are equally wide at their joint are mitred there,
//! unless the angle is very sharp. At any other joint both end square. The sides of lines and of
//! evenly wide arcs are exact. Those of a tapered arc are spirals, which are fitted.

use super::{Outline, PlanarError, Rule};
use crate::geometry::approximate::{cubic_spline, target_accuracy};
use crate::geometry::tolerance::{INPUT_TOLERANCE, NEGLIGIBLE};
use crate::geometry::{CircularArc, Curve, Frame, GeometryError, Line, Vec3, unit};

/// A joint whose tip would lie more than this many half widths from the vertex is not mitred. That
/// is an angle below 23°.
const MAX_MITRE: f64 = 5.0;
/// Tangents that differ by less than this, in radians, were meant to agree. The sides are joined
/// directly, since square ends would leave a hairline between them.
const MAX_SMOOTH_KINK: f64 = 0.01;

/// The area of a path with widths.
#[derive(Debug)]
pub(crate) struct Band {
    pub(crate) outline: Outline,
    /// The greatest measured error of a fitted side; `None` if all are exact.
    pub(crate) deviation: Option<f64>,
}

/// A segment and its two sides, the right one first. Both run in its direction.
struct Strip<'a> {
    curve: &'a Curve,
    widths: [f64; 2],
    sides: [Vec<Curve>; 2],
}

/// How sides are made.
struct Offsetter {
    normal: Vec3,
    tolerance: f64,
    max_pieces: usize,
    deviation: Option<f64>,
    /// What arcs that are wider than their diameter cover beyond their centres.
    lobes: Vec<Vec<Curve>>,
}

/// The band of segments that follow each other in a plane across the unit vector `normal`, each with
/// its start and end width. Segments without width cover nothing.
pub(crate) fn band(
    segments: &[(&Curve, [f64; 2])],
    is_closed: bool,
    normal: Vec3,
    tolerance: f64,
    max_pieces: usize,
) -> Result<Band, PlanarError> {
    let mut offsetter =
        Offsetter { normal, tolerance, max_pieces, deviation: None, lobes: Vec::new() };
    let mut runs: Vec<Vec<Strip>> = vec![Vec::new()];
    for &(curve, widths) in segments {
        if matches!(curve, Curve::Line(line) if line.start == line.end) {
            continue;
        }
        let widths = widths.map(f64::abs);
        let mut run = runs.pop().unwrap_or_default();
        let is_wide = widths != [0.0; 2];
        if !is_wide || run.last().is_some_and(|last| !meet(last, curve, tolerance)) {
            runs.push(std::mem::take(&mut run));
        }
        if is_wide {
            let half = widths.map(|width| width / 2.0);
            let sides = [offsetter.side(curve, half.map(|x| -x))?, offsetter.side(curve, half)?];
            run.push(Strip { curve, widths, sides });
        }
        runs.push(run);
    }
    let ends = runs[runs.len() - 1].last().zip(runs[0].first());
    let wraps = is_closed && ends.is_some_and(|(last, first)| meet(last, first.curve, tolerance));
    let is_ring = wraps && runs.len() == 1;
    if wraps && !is_ring {
        let mut last = runs.pop().unwrap_or_default();
        last.append(&mut runs[0]);
        runs[0] = last;
    }
    let mut loops = offsetter.lobes;
    for mut run in runs.into_iter().filter(|run| !run.is_empty()) {
        let [right, left] = [0, 1].map(|side| joined_side(&mut run, side, is_ring, normal));
        let left: Vec<Curve> = left.iter().rev().map(Curve::reversed).collect();
        loops.extend(if is_ring { vec![right, left] } else { vec![[right, left].concat()] });
    }
    let loops = loops.into_iter().map(closed).filter(|curves| !curves.is_empty()).collect();
    Ok(Band { outline: Outline { loops, rule: Rule::NonZero }, deviation: offsetter.deviation })
}

fn meet(strip: &Strip, next: &Curve, tolerance: f64) -> bool {
    strip.curve.end().distance(next.start()) <= tolerance
}

/// The unit tangent at the start (0) or the end (1).
fn tangent(curve: &Curve, end: usize) -> Vec3 {
    curve.point_and_velocity(curve.domain()[end])[1].normalize_or_zero()
}

impl Offsetter {
    /// The curve at a distance to the left that changes evenly. A line of no length stands for a
    /// point.
    fn side(&mut self, curve: &Curve, distances: [f64; 2]) -> Result<Vec<Curve>, GeometryError> {
        let Curve::Arc(arc) = curve else { return Ok(vec![self.offset(curve, distances)?]) };
        let inwards = arc.frame().normal().dot(self.normal).signum();
        let radii = distances.map(|distance| arc.radius() - inwards * distance);
        let [first, last] =
            radii.map(|r| if r.abs() <= NEGLIGIBLE * arc.radius() { 0.0 } else { r });
        if first.min(last) < 0.0 && first.max(last) > 0.0 {
            let at_centre = inwards * arc.radius();
            let [start, end] = curve.domain();
            let cut = start + (end - start) * first / (first - last);
            let before = self.side(&curve.trimmed(start, cut)?, [distances[0], at_centre])?;
            let after = self.side(&curve.trimmed(cut, end)?, [at_centre, distances[1]])?;
            return Ok([before, after].concat());
        }
        if first.max(last) > 0.0 {
            return Ok(vec![self.offset(curve, distances)?]);
        }
        let centre = Curve::from(Line::new(arc.center(), arc.center()));
        if first.min(last) < 0.0 {
            let far = self.offset(curve, distances)?;
            self.lobes.push(vec![centre.clone(), if inwards > 0.0 { far } else { far.reversed() }]);
        }
        Ok(vec![centre])
    }

    fn offset(&mut self, curve: &Curve, [first, last]: [f64; 2]) -> Result<Curve, GeometryError> {
        let [start, end] = curve.domain();
        let normal = self.normal;
        let moved = |t: f64| {
            let [point, velocity] = curve.point_and_velocity(t);
            let distance = first + (last - first) * ((t - start) / (end - start));
            point + unit(normal.cross(velocity)).unwrap_or(Vec3::NAN) * distance
        };
        let side: Curve = match curve {
            Curve::Line(_) => Line::new(moved(start), moved(end)).into(),
            Curve::Arc(arc) if first == last => {
                let Frame { origin, x, y } = *arc.frame();
                let radius = arc.radius() - first * x.cross(y).dot(normal).signum();
                let frame = Frame { origin, x: x * radius.signum(), y: y * radius.signum() };
                let side = CircularArc::new(frame, radius.abs(), start, arc.sweep());
                side.with_ends(moved(start), moved(end)).into()
            }
            _ => {
                let accuracy = target_accuracy(self.tolerance, curve.bounds().diagonal());
                let fit = cubic_spline(moved, &curve.breaks(), accuracy, self.max_pieces)?;
                self.deviation = Some(fit.deviation.max(self.deviation.unwrap_or(0.0)));
                fit.nurbs.into()
            }
        };
        side.validate().map(|()| side)
    }
}

/// One side of a run of strips, with what its joints add. Straight lines are to fill the gaps.
fn joined_side(run: &mut [Strip], side: usize, is_ring: bool, normal: Vec3) -> Vec<Curve> {
    let joints = run.len() - usize::from(!is_ring);
    let mut detours: Vec<Option<Vec3>> = vec![None; run.len()];
    for (before, detour) in detours.iter_mut().enumerate().take(joints) {
        let after = (before + 1) % run.len();
        match joint(&run[before], &run[after], side, normal) {
            Joint::Direct => {}
            Joint::Through(point) => *detour = Some(point),
            Joint::Mitre(point) => {
                if let [Curve::Line(line)] = &mut run[before].sides[side][..] {
                    line.end = point;
                }
                if let [Curve::Line(line)] = &mut run[after].sides[side][..] {
                    line.start = point;
                }
            }
        }
    }
    let mut curves = Vec::new();
    for (strip, detour) in run.iter_mut().zip(detours) {
        curves.extend(strip.sides[side].iter().cloned());
        curves.extend(detour.map(|point| Curve::from(Line::new(point, point))));
    }
    curves
}

/// How a side gets from one strip to the next.
enum Joint {
    Direct,
    Through(Vec3),
    /// Both sides are lengthened or shortened to end at this point.
    Mitre(Vec3),
}

fn joint(before: &Strip, after: &Strip, side: usize, normal: Vec3) -> Joint {
    let vertex = before.curve.end();
    let incoming = tangent(before.curve, 1);
    let outgoing = tangent(after.curve, 0);
    let half = before.widths[1] / 2.0;
    let square = if incoming.distance(outgoing) <= MAX_SMOOTH_KINK {
        Joint::Direct
    } else {
        Joint::Through(vertex)
    };
    let (Curve::Line(first), Curve::Line(second)) = (before.curve, after.curve) else {
        return square;
    };
    // The sum of the tangents is twice as long as the sine of half the angle.
    let is_sharp = (incoming + outgoing).length() < 2.0 / MAX_MITRE;
    if is_sharp || (before.widths[1] - after.widths[0]).abs() > INPUT_TOLERANCE * half {
        return square;
    }
    // Where evenly wide sides would meet. The sides of a tapered segment are led there too.
    let leftwards = if side == 0 { -half } else { half };
    let to_tip = normal.cross(incoming + outgoing) * (leftwards / (1.0 + incoming.dot(outgoing)));
    let shortening = -to_tip.dot(incoming);
    let fits = shortening <= first.length().min(second.length()) / 2.0;
    if fits { Joint::Mitre(vertex + to_tip) } else { square }
}

/// The loop with lines in its gaps, and without the lines that stand for points.
fn closed(curves: Vec<Curve>) -> Vec<Curve> {
    let mut result = Vec::with_capacity(curves.len() + 2);
    for (index, curve) in curves.iter().enumerate() {
        if !matches!(curve, Curve::Line(line) if line.start == line.end) {
            result.push(curve.clone());
        }
        let gap = Line::new(curve.end(), curves[(index + 1) % curves.len()].start());
        if gap.length() > NEGLIGIBLE * gap.start.abs().max(gap.end.abs()).max_element() {
            result.push(gap.into());
        }
    }
    result
}
