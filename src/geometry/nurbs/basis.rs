//! Knot vectors and de Boor's algorithm, shared by curves and surfaces.
//!
//! De Boor's algorithm evaluates a span by repeated linear interpolation of its `degree + 1`
//! control points (de Boor, "On calculating with B-splines", 1972). Within the span every step is a
//! convex combination, so it is stable. A derivative is a B-spline of one degree less on the scaled
//! differences of the control points (Piegl and Tiller, *The NURBS Book*, section 3.3), and is
//! evaluated in the same way. All points here are homogeneous.

use crate::geometry::bezier::Polygon;
use crate::geometry::{GeometryError, Vec4, mix};

/// Checks that `knots` suit `count` control points of the given degree.
pub(crate) fn check(degree: usize, count: usize, knots: &[f64]) -> Result<(), GeometryError> {
    if degree == 0 || degree >= count {
        return Err(GeometryError::Degree { degree, points: count });
    }
    if knots.len() != count + degree + 1 {
        return Err(GeometryError::KnotCount { expected: count + degree + 1, found: knots.len() });
    }
    // The square leaves room for the sums that joining and splitting make.
    if !knots.iter().all(|knot| (knot * knot).is_finite()) {
        return Err(GeometryError::NotFinite);
    }
    if let Some(before) = knots.windows(2).position(|pair| pair[1] < pair[0]) {
        return Err(GeometryError::DecreasingKnots { index: before + 1 });
    }
    if knots[degree] < knots[count] { Ok(()) } else { Err(GeometryError::EmptyRange) }
}

/// The distinct knots of the domain.
pub(crate) fn breaks(degree: usize, knots: &[f64]) -> Vec<f64> {
    let mut breaks = knots[degree..knots.len() - degree].to_vec();
    breaks.dedup();
    breaks
}

/// Whether the first and the last knot each have a multiplicity of exactly `degree + 1`.
pub(crate) fn is_clamped(degree: usize, knots: &[f64]) -> bool {
    let count = knots.len() - degree - 1;
    knots[0] == knots[degree]
        && knots[degree] < knots[degree + 1]
        && knots[count - 1] < knots[count]
        && knots[count] == knots[count + degree]
}

/// The index of the knot that begins the non-empty span holding `t`, or the nearest such span.
#[inline]
pub(crate) fn span(degree: usize, knots: &[f64], t: f64) -> usize {
    let count = knots.len() - degree - 1;
    let t = t.max(knots[degree]);
    let end = knots[count];
    degree + knots[degree + 1..count].partition_point(|&knot| knot <= t && knot < end)
}

/// The value at `t` and its first `N - 1` derivatives. `level` holds the control points of the
/// span, and is overwritten.
pub(crate) fn derivatives<const N: usize>(
    level: &mut [Vec4],
    knots: &[f64],
    span: usize,
    t: f64,
) -> [Vec4; N] {
    let mut result = [Vec4::ZERO; N];
    let orders = N.min(level.len());
    for (order, value) in result.iter_mut().enumerate().take(orders) {
        let degree = level.len() - 1 - order;
        if order + 1 == orders {
            *value = de_boor(&mut level[..=degree], knots, span, t);
            break;
        }
        *value = de_boor(&mut Polygon::from_slice(&level[..=degree]), knots, span, t);
        for i in 0..degree {
            let width = knots[span + 1 + i] - knots[span + 1 + i - degree];
            level[i] = (level[i + 1] - level[i]) * (degree as f64 / width);
        }
    }
    result
}

/// The values and the slopes at `t` of the basis functions that do not vanish on a span, by the
/// recurrence of Cox and de Boor. `functions` has room for the degree plus one.
pub(crate) fn functions(functions: &mut [[f64; 2]], knots: &[f64], span: usize, t: f64) {
    functions[0] = [1.0, 0.0];
    for degree in 1..functions.len() {
        let mut carried = [0.0; 2];
        let ends = knots[span + 1 - degree..=span].iter().zip(&knots[span + 1..]);
        for (function, (low, high)) in functions.iter_mut().zip(ends) {
            let share = (t - low) / (high - low);
            let slope = degree as f64 * function[0] / (high - low);
            let lower = [carried[0] + function[0] * (1.0 - share), carried[1] - slope];
            carried = [function[0] * share, slope];
            *function = lower;
        }
        functions[degree] = carried;
    }
}

/// De Boor's algorithm on the control points of one span, which are overwritten.
#[inline]
fn de_boor(level: &mut [Vec4], knots: &[f64], span: usize, t: f64) -> Vec4 {
    for count in (1..level.len()).rev() {
        for i in 0..count {
            let (low, high) = (knots[span + 1 + i - count], knots[span + 1 + i]);
            level[i] = mix(level[i], level[i + 1], (t - low) / (high - low));
        }
    }
    level[0]
}

/// The full knot vector of a periodic curve, from one period of its knots. The degree must not
/// exceed the number of spans. The caller must repeat the first `degree` control points to match.
pub(crate) fn wrapped_knots(degree: usize, knots: &[f64]) -> Vec<f64> {
    let count = knots.len() - 1;
    let period = knots[count] - knots[0];
    let before = knots[count - degree..count].iter().map(|knot| (knot - period).min(knots[0]));
    let after = knots[1..=degree].iter().map(|knot| (knot + period).max(knots[count]));
    before.chain(knots.iter().copied()).chain(after).collect()
}
