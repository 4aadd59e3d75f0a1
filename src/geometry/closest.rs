//! Point inversion and projection: the point of a curve that is nearest to a given one.
//!
//! Lines and circular arcs have closed forms. For other curves, the derivative of the squared
//! distance to each Bézier span is a polynomial, and all of its roots are found. So the result is
//! the global minimum, which Newton iteration from a sampled start can miss. Spans are tried
//! nearest box first, until no box can hold a nearer point.
//!
//! Newton iteration (Piegl and Tiller, *The NURBS Book*, chapter 6) then refines the result in the
//! curve's own parameter.

use std::f64::consts::TAU;

use super::{Bezier, Bounds, Curve, Nurbs, Vec3, project, roots};

/// Newton iteration doubles the digits at each step, so from a near start this is ample.
const MAX_NEWTON_STEPS: usize = 12;
/// Near a centre of curvature the second derivative of the squared distance vanishes or turns
/// negative. Keeping it above this share of the squared speed keeps the step short and downhill.
const MIN_SECOND_DERIVATIVE: f64 = 0.1;

impl Curve {
    /// The parameter, within the domain, of the point nearest to `target`.
    ///
    /// ```
    /// use nurbex::geometry::{Curve, EllipticalArc, Frame, Vec3};
    ///
    /// let ellipse = Curve::from(EllipticalArc::new(Frame::XY, 3.0, 2.0, 0.0, 3.0));
    /// let target = Vec3::new(0.0, 5.0, 0.0);
    /// assert!((ellipse.closest_parameter(target).to_degrees() - 90.0).abs() < 1e-9);
    /// assert!((ellipse.distance_to(target) - 3.0).abs() < 1e-12);
    /// ```
    pub fn closest_parameter(&self, target: Vec3) -> f64 {
        let [start, end] = self.domain();
        match self {
            Curve::Line(line) => line.parameter_of(target).clamp(0.0, 1.0),
            Curve::Arc(arc) if !arc.is_nearly_straight() => {
                let local = arc.frame().local(target);
                let angle = start + (local.y.atan2(local.x) - start).rem_euclid(TAU);
                if angle <= end {
                    angle
                } else if angle - end < start + TAU - angle {
                    end
                } else {
                    start
                }
            }
            _ => {
                let nurbs = self.to_nurbs();
                let t = closest_on_nurbs(&nurbs, target);
                // A conic's own parameter agrees with its NURBS form's only at the knots.
                let own = match self {
                    _ if t == start || t == end => t,
                    Curve::Ellipse(arc) => {
                        let angle = arc.parameter_of(nurbs.point(t));
                        angle + ((t - angle) / TAU).round() * TAU
                    }
                    Curve::Hyperbola(arc) => arc.parameter_of(nurbs.point(t)),
                    _ => t,
                };
                self.polish_closest(target, own.max(start).min(end))
            }
        }
    }

    /// The distance from `target` to the curve.
    pub fn distance_to(&self, target: Vec3) -> f64 {
        self.point(self.closest_parameter(target)).distance(target)
    }

    /// Refines `t` to the nearest local minimum, by Newton steps for as long as they get nearer.
    pub(crate) fn polish_closest(&self, target: Vec3, t: f64) -> f64 {
        let derivatives = |t: f64| {
            let [point, velocity, acceleration, _] = self.derivatives(t);
            [point, velocity, acceleration]
        };
        polish(derivatives, self.domain(), target, t)
    }
}

impl Bezier {
    /// The parameter of the point nearest to `target`.
    pub(crate) fn closest_parameter(&self, target: Vec3) -> f64 {
        let distance = |t: &f64| self.point(*t).distance_squared(target);
        let candidates = [0.0, 1.0].into_iter().chain(stationary_distances(self, target));
        let nearest = candidates.min_by(|a, b| distance(a).total_cmp(&distance(b)));
        self.polish_closest(target, nearest.unwrap_or(0.0))
    }

    /// [`Curve::polish_closest`] for one span.
    pub(crate) fn polish_closest(&self, target: Vec3, t: f64) -> f64 {
        polish(|t| self.derivatives(t), [0.0, 1.0], target, t)
    }
}

/// Newton steps from `t` on a curve with these `derivatives`, for as long as they get nearer.
fn polish(
    derivatives: impl Fn(f64) -> [Vec3; 3],
    [start, end]: [f64; 2],
    target: Vec3,
    mut t: f64,
) -> f64 {
    let mut here = derivatives(t);
    for _ in 0..MAX_NEWTON_STEPS {
        let [point, velocity, acceleration] = here;
        let offset = point - target;
        let speed_squared = velocity.length_squared();
        let second_derivative =
            (speed_squared + offset.dot(acceleration)).max(MIN_SECOND_DERIVATIVE * speed_squared);
        let next = (t - offset.dot(velocity) / second_derivative).max(start).min(end);
        let there = derivatives(next);
        if there[0].distance_squared(target) < offset.length_squared() {
            t = next;
            here = there;
        } else {
            break;
        }
    }
    t
}

/// Solves for the stationary distances of each span whose hull could hold a nearer point.
fn closest_on_nurbs(nurbs: &Nurbs, target: Vec3) -> f64 {
    let mut spans: Vec<(f64, [f64; 2], Bezier)> = nurbs
        .spans()
        .map(|(range, span)| {
            let bounded = span.points().iter().all(|h| h.w > 0.0);
            let hull = Bounds::around(span.points().iter().map(|&h| project(h)));
            let lower_bound = target.distance(target.max(hull.min).min(hull.max));
            (if bounded { lower_bound } else { 0.0 }, range, span)
        })
        .collect();
    spans.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut best = (f64::INFINITY, nurbs.domain()[0]);
    for (lower_bound, [start, end], span) in spans {
        if lower_bound >= best.0 {
            break;
        }
        for t in [0.0, 1.0].into_iter().chain(stationary_distances(&span, target)) {
            let distance = span.point(t).distance(target);
            if distance < best.0 {
                best = (distance, start * (1.0 - t) + end * t);
            }
        }
    }
    best.1
}

/// The roots of `N·(N'W − NW')`, where `N / W` runs from `target` to the span.
fn stationary_distances(span: &Bezier, target: Vec3) -> Vec<f64> {
    let weights: Vec<f64> = span.points().iter().map(|h| h.w).collect();
    let is_rational = weights.iter().any(|&weight| weight != weights[0]);
    let mut sum: Vec<f64> = Vec::new();
    for axis in 0..3 {
        let values: Vec<f64> = span.points().iter().map(|h| h[axis] - target[axis] * h.w).collect();
        let slope = if is_rational {
            roots::quotient_slope(&values, &weights)
        } else {
            roots::derivative(&values)
        };
        let term = roots::product(&values, &slope);
        sum.resize(term.len(), 0.0);
        sum.iter_mut().zip(term).for_each(|(sum, term)| *sum += term);
    }
    roots::in_unit_interval(&sum)
}
