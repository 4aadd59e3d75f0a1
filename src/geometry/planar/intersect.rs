//! Where two monotone spans meet.
//!
//! First each end is tried against the other span. That finds shared ends, and both ends of a
//! stretch along which the spans overlap. The crossings and tangencies between are found so:
//!
//! - If one span is on a line or a circle, the other is put into its implicit equation. For lines
//!   and circles that gives a linear or quadratic equation, since two circles meet on their radical
//!   axis; otherwise a polynomial in Bernstein form. Its extrema are the possible tangencies.
//! - Any other pair is left to `subdivision`, and Newton iteration refines what that finds.
//!
//! Where the spans stay within the tolerance from one meeting to the next, as around a tangency,
//! those meetings count as one.

use smallvec::SmallVec;

use super::span::{Carrier, Span, cartesian, within};
use super::subdivision::near_parameters;
use super::{PlanarError, Work};
use crate::geometry::{Vec2, Vec4, roots};

/// Spans that agree at both ends of a stretch and at these shares of it overlap there. The shares
/// are uneven, so that no symmetry puts crossings on all of them.
const OVERLAP_SAMPLES: [f64; 5] = [0.5, 0.11, 0.31, 0.73, 0.92];
/// A start within the tolerance is good to ten digits, and each step doubles them.
const NEWTON_STEPS: usize = 3;

/// A point that lies on two spans.
#[derive(Clone, Copy, Debug)]
pub(super) struct Meeting {
    /// Its parameter on each.
    pub(super) at: [f64; 2],
    pub(super) point: Vec2,
    /// Whether it is an end of one of them.
    is_end: bool,
}

pub(super) type Meetings = SmallVec<[Meeting; 4]>;

/// Where `a` and `b` cross, touch, or start and stop to overlap, in the order of `a`.
pub(super) fn meetings(
    a: &Span,
    b: &Span,
    tolerance: f64,
    work: &mut Work,
) -> Result<Meetings, PlanarError> {
    work.spend(1)?;
    let mut found = Meetings::new();
    for (t, point) in [0.0, 1.0].into_iter().zip(a.ends) {
        found.extend(b.foot(point, tolerance).map(|u| Meeting { at: [t, u], point, is_end: true }));
    }
    for (u, point) in [0.0, 1.0].into_iter().zip(b.ends) {
        if found.iter().all(|meeting| meeting.point != point) {
            let foot = a.foot(point, tolerance);
            found.extend(foot.map(|t| Meeting { at: [t, u], point, is_end: true }));
        }
    }
    let by_a = |x: &Meeting, y: &Meeting| x.at[0].total_cmp(&y.at[0]);
    found.sort_by(by_a);
    let overlap = match found[..] {
        [first, .., last] if first.point.distance(last.point) > 2.0 * tolerance => {
            runs_along(a, [first.at[0], last.at[0]], b, tolerance)
        }
        _ => false,
    };
    if overlap || only_abut(a.ends, b.ends, tolerance) {
        return Ok(found);
    }
    push_inner(a, b, tolerance, work, &mut found)?;
    found.sort_by(by_a);
    let mut distinct = Meetings::new();
    for run in found.chunk_by(|x, y| runs_along(a, [x.at[0], y.at[0]], b, tolerance)) {
        if run.iter().any(|meeting| meeting.is_end) {
            distinct.extend(run.iter().filter(|meeting| meeting.is_end).copied());
        } else {
            let middle = (run[0].at[0] + run[run.len() - 1].at[0]) / 2.0;
            let meeting = meeting_at(a, middle, b, tolerance).unwrap_or(run[0]);
            distinct.push(refined(a, b, meeting));
        }
    }
    work.spend(distinct.len() * Work::STEPS_PER_CROSSING)?;
    Ok(distinct)
}

/// Whether the part `range` of `a` lies on `b`.
pub(super) fn runs_along(a: &Span, range: [f64; 2], b: &Span, tolerance: f64) -> bool {
    OVERLAP_SAMPLES.iter().all(|&share| b.foot(a.point(within(range, share)), tolerance).is_some())
}

/// Whether a level or upright line parts two boxes, so that their spans can meet only at an end.
fn only_abut([a, b]: [Vec2; 2], [c, d]: [Vec2; 2], tolerance: f64) -> bool {
    (a.max(b) - c.min(d)).min(c.max(d) - a.min(b)).min_element() <= tolerance / 2.0
}

fn meeting_at(a: &Span, t: f64, b: &Span, tolerance: f64) -> Option<Meeting> {
    let point = a.point(t);
    b.foot(point, tolerance).map(|u| Meeting { at: [t, u], point, is_end: false })
}

/// Appends the crossings and tangencies, some of them more than once.
fn push_inner(
    a: &Span,
    b: &Span,
    tolerance: f64,
    work: &mut Work,
    found: &mut Meetings,
) -> Result<(), PlanarError> {
    let bend = |span: &Span| match span.carrier {
        Carrier::Line => 0.0,
        Carrier::Circle { curvature } => curvature.abs(),
        Carrier::Free => f64::INFINITY,
    };
    if a.carrier == Carrier::Free && b.carrier == Carrier::Free {
        let near = near_parameters(a, b, tolerance, work)?;
        found.extend(near.into_iter().filter_map(|t| meeting_at(a, t, b, tolerance)));
        return Ok(());
    }
    let swapped = bend(a) < bend(b);
    let (inserted, carrier) = if swapped { (b, a) } else { (a, b) };
    for t in zeros_and_extrema(&heights(inserted, carrier)) {
        if let Some(mut meeting) = meeting_at(inserted, t, carrier, tolerance) {
            if swapped {
                meeting.at.reverse();
            }
            found.push(meeting);
        }
    }
    Ok(())
}

/// The implicit equation `tangent × v − curvature · v² / 2` of a line or a circle, where `v` runs
/// from a point of it. It needs no centre, so it stays accurate for a nearly straight arc.
struct Implicit {
    start: Vec2,
    tangent: Vec2,
    curvature: f64,
}

impl Implicit {
    fn of(span: &Span) -> Implicit {
        let start = span.ends[0];
        let tangent = (cartesian(span.bezier.points()[1]) - start).normalize_or_zero();
        let curvature =
            if let Carrier::Circle { curvature } = span.carrier { curvature } else { 0.0 };
        Implicit { start, tangent, curvature }
    }

    /// Near the curve, this is the distance to its left.
    fn height(&self, point: Vec2) -> f64 {
        let offset = point - self.start;
        self.tangent.perp_dot(offset) - self.curvature * offset.length_squared() / 2.0
    }
}

/// The Bernstein coefficients of a polynomial that is zero where `span` is on the line or circle of
/// `carrier`, which bends no more than `span`.
fn heights(span: &Span, carrier: &Span) -> Vec<f64> {
    let points = span.bezier.points();
    let weighted = |f: &dyn Fn(Vec2) -> f64| -> Vec<f64> {
        points.iter().map(|&h: &Vec4| f(cartesian(h)) * h.w).collect()
    };
    let other = Implicit::of(carrier);
    match span.carrier {
        _ if other.curvature == 0.0 => weighted(&|point| other.height(point)),
        Carrier::Circle { curvature } => {
            // The span's own equation is zero along it, and cancels the squares.
            let own = Implicit::of(span);
            let ratio = other.curvature / curvature;
            weighted(&|point| other.height(point) - ratio * own.height(point))
        }
        _ => {
            let along = weighted(&|point| other.tangent.dot(point - other.start));
            let across = weighted(&|point| other.tangent.perp_dot(point - other.start));
            let mut sum = roots::product(&across, &weighted(&|_| 1.0));
            for coordinate in [along, across] {
                let square = roots::product(&coordinate, &coordinate);
                sum.iter_mut().zip(square).for_each(|(sum, x)| *sum -= other.curvature * x / 2.0);
            }
            sum
        }
    }
}

/// The roots and the extrema, between 0 and 1, of a polynomial in Bernstein form.
fn zeros_and_extrema(coefficients: &[f64]) -> SmallVec<[f64; 4]> {
    let mut found: SmallVec<[f64; 4]> = match *coefficients {
        [first, last] => SmallVec::from_slice(&[first / (first - last)]),
        [first, middle, last] => {
            // The form of the quadratic formula in which nothing cancels.
            let square = first - 2.0 * middle + last;
            let linear = first - middle;
            let sum = linear + (middle * middle - first * last).sqrt().copysign(linear);
            SmallVec::from_slice(&[sum / square, first / sum, linear / square])
        }
        _ => {
            let extrema = roots::in_unit_interval(&roots::derivative(coefficients));
            roots::in_unit_interval(coefficients).into_iter().chain(extrema).collect()
        }
    };
    found.retain(|t| (0.0..=1.0).contains(t));
    found
}

/// The meeting after Newton steps, for as long as they bring the spans nearer.
fn refined(a: &Span, b: &Span, mut meeting: Meeting) -> Meeting {
    for _ in 0..NEWTON_STEPS {
        let [t, u] = meeting.at;
        let [p, dp] = a.bezier.derivatives(t).map(|v| v.truncate());
        let [q, dq] = b.bezier.derivatives(u).map(|v| v.truncate());
        let cross = dp.perp_dot(dq);
        let at = [t + (q - p).perp_dot(dq) / cross, u + (q - p).perp_dot(dp) / cross];
        let point = a.point(at[0]);
        if !(at.iter().all(|t| (0.0..=1.0).contains(t))
            && point.distance(b.point(at[1])) < p.distance(q) / 2.0)
        {
            break;
        }
        meeting = Meeting { at, point, ..meeting };
    }
    // A level or upright line gives one coordinate exactly.
    for [start, end] in [a.ends, b.ends] {
        meeting.point = Vec2::select(start.cmpeq(end), start, meeting.point);
    }
    meeting
}
