//! Where two free-form spans may meet.
//!
//! Both are halved until their parts are straight. Parts whose boxes or fat lines are apart are
//! dropped (Sederberg and Nishita, "Curve intersection using Bézier clipping", 1990).
//!
//! That would take thousands of parts for a curve and its slightly moved copy. The gap between such
//! a pair is a smooth function with few roots, so it is sampled instead, also at each extremum that
//! the samples suggest, and each change of its sign is refined.

use super::span::{Span, cartesian, within};
use super::{PlanarError, Work};
use crate::geometry::{Bezier, Vec2, roots};

/// After so many halvings a part is as short as the rounding of its parameter.
const MIN_PART: f64 = f64::EPSILON;
/// Halving takes about as long as so many tests of lines.
const STEPS_PER_HALVING: usize = 4;
/// Spans that stay within this share of their common length are sampled. Halving parts any others
/// in a few hundred steps.
const MAX_SAMPLED_GAP: f64 = 1e-5;
/// Several for each of the nine crossings that two cubics can have.
const GAP_SAMPLES: usize = 32;

/// Parameters of `a`, among which are those of all its crossings and tangencies with `b`.
pub(super) fn near_parameters(
    a: &Span,
    b: &Span,
    tolerance: f64,
    work: &mut Work,
) -> Result<Vec<f64>, PlanarError> {
    let Some(found) = by_sampling(a, b) else { return by_halving(a, b, tolerance, work) };
    work.spend(STEPS_PER_HALVING * GAP_SAMPLES)?;
    Ok(found)
}

/// `None` unless the spans run close together for as far as both reach.
fn by_sampling(a: &Span, b: &Span) -> Option<Vec<f64>> {
    let diagonal = (a.ends[1] - a.ends[0]).signum();
    if (diagonal * (b.ends[1] - b.ends[0])).element_product() < 0.0 {
        return None;
    }
    let [start, end] = b.ends.map(|end| a.parameter_at(diagonal, diagonal.dot(end), [0.0, 1.0]));
    let range = [start.min(end), start.max(end)];
    let widest = MAX_SAMPLED_GAP * a.point(start).distance(a.point(end));
    let gap = |t: f64| {
        let point = a.point(t);
        diagonal
            .perp_dot(b.point(b.parameter_at(diagonal, diagonal.dot(point), [0.0, 1.0])) - point)
    };
    let mut samples = Vec::with_capacity(2 * GAP_SAMPLES);
    for index in 0..=GAP_SAMPLES {
        let t = within(range, index as f64 / GAP_SAMPLES as f64);
        samples.push((t, Some(gap(t)).filter(|gap| gap.abs() < widest)?));
    }
    let vertex = |three: &[(f64, f64)]| {
        let [before, here, after] = [0, 1, 2].map(|i| three[i].1);
        let offset = (before - after) / (2.0 * (before - 2.0 * here + after));
        (offset.abs() < 1.0).then(|| three[1].0 + offset * (three[2].0 - three[1].0))
    };
    let mut found: Vec<f64> = samples.windows(3).filter_map(vertex).collect();
    samples.extend(found.iter().map(|&t| (t, gap(t))));
    samples.sort_by(|x, y| x.0.total_cmp(&y.0));
    let changes = samples.windows(2).filter(|pair| (pair[0].1 < 0.0) != (pair[1].1 < 0.0));
    found.extend(changes.map(|pair| roots::crossing(gap, pair[0], pair[1])));
    Some(found)
}

/// A part of a span, with its fat line: the strip along its chord that holds it.
#[derive(Clone)]
struct Part {
    bezier: Bezier,
    range: [f64; 2],
    ends: [Vec2; 2],
    direction: Vec2,
    strip: [f64; 2],
}

impl Part {
    fn new(bezier: Bezier, range: [f64; 2]) -> Part {
        let ends = [0, bezier.degree()].map(|i| cartesian(bezier.points()[i]));
        let direction = (ends[1] - ends[0]).normalize_or(Vec2::X);
        let mut part = Part { bezier, range, ends, direction, strip: [0.0; 2] };
        part.strip = part.heights_of(&part);
        part
    }

    /// The least and greatest height of the control points of `other` over the chord.
    fn heights_of(&self, other: &Part) -> [f64; 2] {
        other.bezier.points().iter().fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], &h| {
            let height = self.direction.perp_dot(cartesian(h) - self.ends[0]);
            [low.min(height), high.max(height)]
        })
    }

    fn misses(&self, other: &Part, tolerance: f64) -> bool {
        let [low, high] = self.heights_of(other);
        let [a, b] = self.ends;
        let [c, d] = other.ends;
        low > self.strip[1] + tolerance
            || high < self.strip[0] - tolerance
            || (c.min(d) - a.max(b)).max_element() > tolerance
    }

    fn thickness(&self) -> f64 {
        if self.range[1] - self.range[0] > MIN_PART { self.strip[1] - self.strip[0] } else { 0.0 }
    }

    fn halves(&self) -> [Part; 2] {
        let (before, after) = self.bezier.split(0.5);
        let middle = within(self.range, 0.5);
        [Part::new(before, [self.range[0], middle]), Part::new(after, [middle, self.range[1]])]
    }
}

fn by_halving(
    a: &Span,
    b: &Span,
    tolerance: f64,
    work: &mut Work,
) -> Result<Vec<f64>, PlanarError> {
    let mut found = Vec::new();
    let mut pending = vec![[a, b].map(|span| Part::new(span.bezier.clone(), [0.0, 1.0]))];
    while let Some([first, second]) = pending.pop() {
        work.spend(STEPS_PER_HALVING)?;
        if first.misses(&second, tolerance) || second.misses(&first, tolerance) {
            continue;
        }
        if first.thickness().max(second.thickness()) <= tolerance / 4.0 {
            // The point of the first chord that is nearest to the line of the second.
            let [start, end] =
                first.ends.map(|end| second.direction.perp_dot(end - second.ends[0]));
            let share = if start == end { 0.5 } else { (start / (start - end)).clamp(0.0, 1.0) };
            let along = first.direction.dot(first.ends[0].lerp(first.ends[1], share));
            found.push(a.parameter_at(first.direction, along, first.range));
            work.spend(Work::STEPS_PER_CROSSING)?;
        } else if first.thickness() >= second.thickness() {
            pending.extend(first.halves().map(|half| [half, second.clone()]));
        } else {
            pending.extend(second.halves().map(|half| [first.clone(), half]));
        }
    }
    Ok(found)
}
