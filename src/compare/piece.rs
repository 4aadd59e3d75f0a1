//! Curves as short Bézier pieces, each of which turns so little that it has one nearest point to
//! whatever lies close to it.

use crate::geometry::tolerance::NEGLIGIBLE;
use crate::geometry::{Bezier, Bounds, Curve, GeometryError, Vec3, Vec4, project};
use crate::model::Place;

/// A piece is halved while its control polygon is longer than its chord by this factor. The polygon
/// of a quarter circle has 1.41.
const MAX_DETOUR: f64 = 1.45;
/// It is also halved while its weights differ by this factor, since its parameter then runs unevenly.
const MAX_WEIGHT_RATIO: f64 = 4.0;
/// Halving ends here, where what is left of a cusp or a huge weight is too small to matter.
const MAX_HALVINGS: u32 = 24;
/// Newton's iteration starts this far inside the ends, where a piece may have no tangent.
const START_MARGIN: f64 = 0.02;
/// A point close to a piece needs no more than so many steps along tangents.
const MAX_TANGENT_STEPS: usize = 5;
/// A foot is found once the next step is this share of the distance, whose error is the square of that.
const CONVERGED_SHARE: f64 = 1e-6;

/// What a piece is compared as.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Role {
    /// A curve or a point, or an edge that stands in for its faces.
    Wire,
    /// Part of the boundary of faces that are compared.
    Edge,
    /// An edge that the other document may have as a curve, but need not.
    Seam,
}

/// What a piece was made of.
#[derive(Clone, Copy)]
pub(super) struct Origin {
    pub(super) role: Role,
    pub(super) entity: &'static str,
    pub(super) place: Place,
}

/// A span with positive weights, or a part of one. A point is a line of no length.
pub(super) struct Piece {
    pub(super) span: Bezier,
    pub(super) origin: Origin,
}

impl Piece {
    pub(super) fn line(ends: [Vec3; 2], origin: Origin) -> Piece {
        Piece { span: Bezier::from_polygon(ends.map(|end| end.extend(1.0))), origin }
    }

    /// Appends the pieces of a curve. Fails if it runs through infinity.
    pub(super) fn push_curve(
        curve: &Curve,
        origin: Origin,
        pieces: &mut Vec<Piece>,
    ) -> Result<(), GeometryError> {
        if let Curve::Line(line) = curve {
            pieces.push(Piece::line([line.start, line.end], origin));
            return Ok(());
        }
        let mut nurbs = curve.to_nurbs();
        if nurbs.points().iter().any(|point| point.weight <= 0.0) {
            *nurbs.to_mut() = nurbs.with_positive_weights()?;
        }
        nurbs.spans().for_each(|(_, span)| Piece::push_span(span, origin, 0, pieces));
        Ok(())
    }

    fn push_span(span: Bezier, origin: Origin, depth: u32, pieces: &mut Vec<Piece>) {
        if span.degree() == 1 {
            return pieces.push(Piece::line(ends(&span), origin));
        }
        let legs = span.points().windows(2).map(|leg| project(leg[0]).distance(project(leg[1])));
        let [start, end] = ends(&span);
        let weights = || span.points().iter().map(|h| h.w);
        let is_wild = legs.sum::<f64>() > MAX_DETOUR * start.distance(end) + rounding(start)
            || weights().fold(0.0, f64::max)
                > MAX_WEIGHT_RATIO * weights().fold(f64::MAX, f64::min);
        if is_wild && depth < MAX_HALVINGS {
            let (first, second) = span.split(0.5);
            Piece::push_span(first, origin, depth + 1, pieces);
            Piece::push_span(second, origin, depth + 1, pieces);
        } else {
            pieces.push(Piece { span, origin });
        }
    }
}

/// What rounding leaves of a piece of no length at `point`.
fn rounding(point: Vec3) -> f64 {
    NEGLIGIBLE * point.abs().max_element()
}

pub(super) fn ends(span: &Bezier) -> [Vec3; 2] {
    [0, span.degree()].map(|index| project(span.points()[index]))
}

/// The box around the control points, and so around the piece.
pub(super) fn hull(span: &Bezier) -> Bounds {
    Bounds::around(span.points().iter().map(|&h| project(h)))
}

/// The parameter and the point of a piece that is nearest to `target`. Unless `is_exact`, it may be
/// only locally nearest.
pub(super) fn nearest(span: &Bezier, target: Vec3, is_exact: bool) -> (f64, Vec3) {
    let [start, end] = ends(span);
    let chord = end - start;
    let along = (target - start).dot(chord) / chord.length_squared().max(f64::MIN_POSITIVE);
    let at = |t: f64| (t, span.point(t));
    let foot = if span.degree() == 1 {
        at(along.clamp(0.0, 1.0))
    } else if is_exact {
        at(span.closest_parameter(target))
    } else {
        let t = along.clamp(START_MARGIN, 1.0 - START_MARGIN);
        follow_tangents(span, target, t).unwrap_or_else(|| at(span.polish_closest(target, t)))
    };
    let nearer = |one: (f64, Vec3), other: (f64, Vec3)| {
        if other.1.distance_squared(target) < one.1.distance_squared(target) { other } else { one }
    };
    nearer(nearer(foot, (0.0, start)), (1.0, end))
}

/// The foot of `target` by Gauss-Newton steps from `t`. They cost less than Newton's, but settle only
/// close to the piece.
fn follow_tangents(span: &Bezier, target: Vec3, mut t: f64) -> Option<(f64, Vec3)> {
    for _ in 0..MAX_TANGENT_STEPS {
        let [point, velocity] = span.derivatives(t);
        let offset = target - point;
        let step = offset.dot(velocity) / velocity.length_squared();
        if !step.is_finite() {
            return None;
        }
        let next = (t + step).clamp(0.0, 1.0);
        let noise = f64::EPSILON * point.abs().element_sum();
        if (next - t).abs() * velocity.length() <= noise.max(CONVERGED_SHARE * offset.length()) {
            return Some((t, point));
        }
        t = next;
    }
    None
}

/// A true bound on the distance between two pieces of one degree, in either direction: that between
/// their control points, and what their weights can add. Infinite for any others.
pub(super) fn polygon_distance(one: &Bezier, other: &Bezier) -> f64 {
    if one.degree() != other.degree() {
        return f64::INFINITY;
    }
    let size = hull(one).diagonal();
    let between = |others: &mut dyn Iterator<Item = &Vec4>| {
        let mut distance = 0.0f64;
        let mut ratios = [f64::INFINITY, 0.0];
        for (a, b) in one.points().iter().zip(others) {
            distance = distance.max(project(*a).distance(project(*b)));
            ratios = [ratios[0].min(a.w / b.w), ratios[1].max(a.w / b.w)];
        }
        // No control point's share in a point changes by more than the spread of these ratios.
        distance + size * (ratios[1] / ratios[0] - 1.0)
    };
    between(&mut other.points().iter()).min(between(&mut other.points().iter().rev()))
}
