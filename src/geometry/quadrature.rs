//! Numerical integration.
//!
//! The adaptive integral is one of Stieltjes, `∫ f dx`, where both `f` and `x` are known only as
//! functions of a third parameter. So a path that comes from point inversion needs no derivative.
//! On each panel, `x` is interpolated at the five Gauss-Legendre nodes and at both ends, and the
//! slope of that polynomial stands for `dx`. The rule keeps its degree of 9, and `∫ dx` round a
//! closed path is exactly zero. A panel is halved until its halves agree with it.

use std::ops::{Add, Mul, Sub};
use std::sync::LazyLock;

/// The ends of a panel, and between them the nodes of the five-point rule.
const NODES: [f64; 7] = [
    -1.0,
    -0.906_179_845_938_664,
    -0.538_469_310_105_683_1,
    0.0,
    0.538_469_310_105_683_1,
    0.906_179_845_938_664,
    1.0,
];
const WEIGHTS: [f64; 5] = [
    0.236_926_885_056_189_1,
    0.478_628_670_499_366_5,
    0.568_888_888_888_888_9,
    0.478_628_670_499_366_5,
    0.236_926_885_056_189_1,
];
/// After so many halvings even a jump adds no error that matters.
const MAX_DEPTH: u32 = 30;
/// An integral may halve so many panels, which follows several kinks or singular points to the end.
const MAX_HALVINGS: usize = 160;
/// It may halve so many more for each panel that it starts with.
const HALVINGS_PER_PANEL: usize = 8;

/// For each inner node, its weight times the slope there of each node's Lagrange polynomial. The
/// node's own entry is left zero, since the rule takes differences from it.
static SLOPES: LazyLock<[[f64; 7]; 5]> = LazyLock::new(|| {
    let spread = |i: usize| -> f64 {
        (0..NODES.len()).filter(|&k| k != i).map(|k| NODES[i] - NODES[k]).product()
    };
    let slope = |i: usize, j: usize| {
        if i == j { 0.0 } else { spread(i) / spread(j) / (NODES[i] - NODES[j]) }
    };
    std::array::from_fn(|row| std::array::from_fn(|j| WEIGHTS[row] * slope(row + 1, j)))
});

/// What can be integrated: a number, or several at once.
pub(crate) trait Quantity:
    Copy + Default + Add<Output = Self> + Sub<Output = Self> + Mul<f64, Output = Self>
{
    /// The size by which errors are judged.
    fn magnitude(self) -> f64;
}

impl Quantity for f64 {
    fn magnitude(self) -> f64 {
        self.abs()
    }
}

/// An integral, and the error that was left where halving had to stop.
pub(crate) struct Integral<Q> {
    pub(crate) value: Q,
    pub(crate) unresolved: f64,
}

/// The sum of `∫ f dx` over `panels`, each a path and a range of its parameter in which both are
/// smooth. `at` gives a place on a path and the `x` there. The error of a panel stays below
/// `accuracy` times the size of the whole, or below `floor`.
pub(crate) fn integrate<Path: Copy, Place: Copy, Q: Quantity>(
    panels: &[(Path, [f64; 2])],
    at: impl Fn(Path, f64) -> (Place, f64),
    mut f: impl FnMut(Place) -> Q,
    accuracy: f64,
    floor: f64,
) -> Integral<Q> {
    let slopes = &*SLOPES;
    let mut rule = |path: Path, [from, to]: [f64; 2]| {
        let places = NODES.map(|node| at(path, (from * (1.0 - node) + to * (1.0 + node)) / 2.0));
        slopes.iter().zip(&places[1..]).fold(Q::default(), |sum, (row, &(place, x))| {
            let dx: f64 = row.iter().zip(&places).map(|(slope, other)| slope * (other.1 - x)).sum();
            sum + f(place) * dx
        })
    };
    let mut open: Vec<_> =
        panels.iter().map(|&(path, range)| (path, range, rule(path, range), 0)).collect();
    let size: f64 = open.iter().map(|panel| panel.2.magnitude()).sum();
    let allowed = floor.max(accuracy * size);
    let mut halvings = MAX_HALVINGS + HALVINGS_PER_PANEL * panels.len();
    let mut total = Integral { value: Q::default(), unresolved: 0.0 };
    // Level by level, so that one hopeless panel cannot use up the halvings of the others.
    let mut next = 0;
    while let Some(&(path, [from, to], whole, depth)) = open.get(next) {
        next += 1;
        let middle = (from + to) / 2.0;
        let halves = [[from, middle], [middle, to]].map(|range| (range, rule(path, range)));
        let sum = halves[0].1 + halves[1].1;
        let error = (sum - whole).magnitude();
        if error > allowed && depth < MAX_DEPTH && halvings > 0 {
            halvings -= 1;
            open.extend(halves.map(|(range, value)| (path, range, value, depth + 1)));
        } else {
            total.value = total.value + sum;
            total.unresolved += if error > allowed { error } else { 0.0 };
        }
    }
    total
}

/// The integral of `f` from the first of `breaks` to the last. It is smooth between them.
pub(crate) fn integrate_between<Q: Quantity>(
    breaks: &[f64],
    f: impl FnMut(f64) -> Q,
    accuracy: f64,
    floor: f64,
) -> Integral<Q> {
    let panels: Vec<_> = breaks.windows(2).map(|pair| ((), [pair[0], pair[1]])).collect();
    integrate(&panels, |(), t| (t, t), f, accuracy, floor)
}

/// The integral of `f` by four-point Gauss–Legendre quadrature, which is exact up to degree 7.
pub(crate) fn gauss(from: f64, to: f64, f: impl Fn(f64) -> f64) -> f64 {
    // The positive nodes on [−1, 1], each with its weight. The rule is symmetric.
    const RULE: [(f64, f64); 2] = [
        (0.339_981_043_584_856_3, 0.652_145_154_862_546_1),
        (0.861_136_311_594_052_6, 0.347_854_845_137_453_85),
    ];
    let middle = (from + to) / 2.0;
    let half = (to - from) / 2.0;
    RULE.iter()
        .map(|(node, weight)| weight * (f(middle - half * node) + f(middle + half * node)))
        .sum::<f64>()
        * half
}

#[cfg(test)]
mod tests {
    use std::f64::consts::{PI, TAU};

    use super::*;

    #[test]
    fn the_area_of_a_circle_follows_from_its_points_alone() {
        let at = |(), t: f64| (t.cos(), t.sin());
        let area = integrate(&[((), [0.0, TAU])], at, |x| x, 1e-10, 0.0);
        assert!((area.value - PI).abs() < 1e-12 && area.unresolved == 0.0);
    }

    #[test]
    fn a_kink_is_followed_and_noise_is_owned_up_to() {
        let kink = integrate_between(&[0.0, 1.0], |t: f64| (t - 0.3).abs(), 1e-10, 0.0);
        assert!((kink.value - 0.29).abs() < 1e-9);
        let noise = integrate_between(&[0.0, 1.0], |t: f64| (1e9 * t).sin(), 1e-10, 0.0);
        assert!(noise.unresolved > 1e-3);
    }
}
