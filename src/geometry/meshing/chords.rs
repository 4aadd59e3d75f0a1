//! Chords that stay near a curve.
//!
//! The sagitta of a chord grows with the square of its length. So a stretch whose chord has the
//! sagitta `s` needs `√(s / tolerance)` steps, and summing that along the curve tells how many there
//! must be and where (de Boor, "Good approximation by splines with variable knots", 1973). Each chord
//! is then measured, and halved while it is too far off.

use super::warp::Warp;
use super::{
    CHORD_SHARE, MAX_TURN, MAX_TURNING_STEPS, arc_step, distance_to_chord, peak, subdivided,
    whole_steps,
};
use crate::geometry::{Curve, Vec3};

/// A curve is probed in at least so many stretches.
const MIN_STRETCHES: usize = 8;
/// The steps are planned for this share of the aim, since few chords should need halving.
const PLANNED_SHARE: f64 = 0.96;
/// Every stretch needs at least so many steps for each share of the domain, which keeps the warp
/// rising.
const MIN_STEPS: f64 = 1e-3;
/// A chord is halved only if it misses the aim by more than this share, which the tolerance has room for.
const SLACK: f64 = 0.02;
/// The most times that one chord is halved. Only a curve that jumps needs more.
const MAX_HALVINGS: u32 = 16;
/// A knot is a corner, and gets a point, if the tangent turns there by more than this angle.
const MIN_CORNER_ANGLE: f64 = 0.1;
/// The tangents at a knot are taken this share of the neighbouring spans away.
const CORNER_OFFSET: f64 = 1e-6;

/// How densely a curve must be sampled. Places on the curve are shares of its domain, 0 to 1.
pub(crate) struct Spacing {
    warp: Warp,
    /// Where the tangent jumps.
    corners: Vec<f64>,
    aim: f64,
}

/// Points along a curve, from its start to its end.
pub(crate) struct Chords {
    /// The rising shares of the domain, and the points there.
    pub(crate) points: Vec<(f64, Vec3)>,
    /// The greatest distance measured between the curve and its chords.
    pub(crate) deviation: f64,
    /// The most by which the first or the last point misses the curve's end.
    pub(crate) gap: f64,
    /// Whether the curve is not straight.
    pub(crate) is_bent: bool,
}

impl Chords {
    /// What stands for a curve of no length.
    pub(crate) fn at_point(point: Vec3) -> Chords {
        Chords { points: vec![(0.0, point)], deviation: 0.0, gap: 0.0, is_bent: false }
    }

    /// The index of the point whose share is nearest to `share`.
    pub(crate) fn nearest(&self, share: f64) -> usize {
        let after = self.points.partition_point(|point| point.0 < share).min(self.points.len() - 1);
        let before = after.saturating_sub(1);
        if share - self.points[before].0 < self.points[after].0 - share { before } else { after }
    }

    /// The point whose share is nearest to `share`.
    pub(crate) fn point_near(&self, share: f64) -> Vec3 {
        self.points[self.nearest(share)].1
    }

    /// Halves the chords of `curve` that begin at the rising `indices`.
    pub(crate) fn halve(&mut self, curve: &Curve, indices: impl Iterator<Item = usize>) {
        let middle = |index: usize| {
            let share = self.points[index].0.midpoint(self.points[index + 1].0);
            (share, curve.point_at_share(share))
        };
        let middles: Vec<_> = indices.map(middle).collect();
        self.points.extend(middles);
        self.points.sort_by(|a, b| a.0.total_cmp(&b.0));
    }
}

impl Spacing {
    /// The spacing at which the chords of `curve` stay within `tolerance`.
    pub(crate) fn of(curve: &Curve, tolerance: f64) -> Spacing {
        let aim = CHORD_SHARE * tolerance;
        let even =
            |steps| Spacing { warp: Warp::even([0.0, 1.0], steps), corners: Vec::new(), aim };
        match curve {
            Curve::Line(_) => return even(MIN_STEPS),
            Curve::Arc(arc) => return even(arc.sweep() / arc_step(arc.radius(), aim)),
            _ => {}
        }
        let [start, end] = curve.domain();
        let breaks: Vec<f64> = curve.breaks().iter().map(|t| (t - start) / (end - start)).collect();
        let degree = if let Curve::Nurbs(nurbs) = curve { nurbs.degree() } else { 3 };
        if degree == 1 && breaks.len() == 2 {
            return even(MIN_STEPS);
        }
        let shares = subdivided(&breaks, degree.max(MIN_STRETCHES.div_ceil(breaks.len() - 1)));
        let points: Vec<Vec3> = shares.iter().map(|&share| curve.point_at_share(share)).collect();
        // For each stretch, the steps for its sagitta and those for its turning.
        let needs = shares.windows(2).zip(points.windows(2)).map(|(shares, ends)| {
            let middle = curve.point_at_share((shares[0] + shares[1]) / 2.0);
            let [before, after] = [middle - ends[0], ends[1] - middle];
            let turn = 2.0 * before.cross(after).length().atan2(before.dot(after));
            let sagitta = turn * ends[0].distance(ends[1]) / 8.0;
            ((sagitta / (PLANNED_SHARE * aim)).sqrt(), turn / MAX_TURN)
        });
        let needs: Vec<(f64, f64)> = needs.collect();
        let turning: f64 = needs.iter().map(|need| need.1).sum();
        let damping = (MAX_TURNING_STEPS / turning).min(1.0);
        let steps = needs.iter().zip(shares.windows(2)).map(|(&(sagging, turning), shares)| {
            sagging.max(turning * damping).max(MIN_STEPS * (shares[1] - shares[0]))
        });
        let steps: Vec<f64> = steps.collect();
        Spacing { warp: Warp::new(shares, steps), corners: corners(curve, &breaks), aim }
    }

    /// About how many chords there will be.
    pub(crate) fn steps(&self) -> f64 {
        self.warp.total() + self.corners.len() as f64
    }

    /// Adds steps evenly until there are at least `steps`.
    pub(crate) fn raise_to(&mut self, steps: f64) {
        let missing = steps - self.warp.total();
        if missing > 0.0 {
            let shares = self.warp.parameters();
            let raised = shares.windows(2).map(|pair| {
                self.warp.count(pair[1]) - self.warp.count(pair[0]) + missing * (pair[1] - pair[0])
            });
            self.warp = Warp::new(shares.to_vec(), raised);
        }
    }

    /// The chords of `curve` between `ends`, which stand in for its own. There is a point at each
    /// share in `cuts`, unless another is within `near`.
    pub(crate) fn sample(&self, curve: &Curve, ends: [Vec3; 2], cuts: &[f64], near: f64) -> Chords {
        let at = |share: f64| (share, curve.point_at_share(share));
        let mut fixed: Vec<_> = cuts.iter().chain(&self.corners).map(|&share| at(share)).collect();
        fixed.sort_by(|a, b| a.0.total_cmp(&b.0));
        let last = (1.0, ends[1]);
        let gaps = [ends[0].distance(curve.start()), ends[1].distance(curve.end())];
        let gap = gaps[0].max(gaps[1]);
        let near = near + gap.min(self.aim);
        let is_near = |a: (f64, Vec3), b: (f64, Vec3)| {
            a.1.distance(b.1).max(a.1.distance(at((a.0 + b.0) / 2.0).1)) <= near
        };
        let mut chords = Chords {
            points: vec![(0.0, ends[0])],
            deviation: gap,
            gap,
            is_bent: self.warp.total() > 2.0 * MIN_STEPS,
        };
        for to in fixed.into_iter().filter(|&cut| !is_near(cut, last)).chain([last]) {
            let from = chords.points[chords.points.len() - 1];
            if to.0 < 1.0 && is_near(from, to) {
                continue;
            }
            let steps = whole_steps(self.warp.count(to.0) - self.warp.count(from.0));
            for next in self.warp.between([from.0, to.0], steps).map(at).chain([to]) {
                self.advance(curve, next, 0, &mut chords);
            }
        }
        chords
    }

    /// Adds the chord to `to`, in as many halves as it needs.
    fn advance(&self, curve: &Curve, to: (f64, Vec3), depth: u32, chords: &mut Chords) {
        let from = chords.points[chords.points.len() - 1];
        let gap = if from.0 == 0.0 || to.0 == 1.0 { chords.gap } else { 0.0 };
        let deviation = self.deviation(curve, from, to, gap);
        // No number of chords would mend a gap at an end.
        if deviation > self.aim.max(gap + self.aim / 2.0) * (1.0 + SLACK) && depth < MAX_HALVINGS {
            let share = (from.0 + to.0) / 2.0;
            self.advance(curve, (share, curve.point_at_share(share)), depth + 1, chords);
            self.advance(curve, to, depth + 1, chords);
        } else {
            chords.points.push(to);
            chords.deviation = chords.deviation.max(deviation);
        }
    }

    /// How far the curve lies from the chord between two points that miss it by `gap` at most.
    fn deviation(&self, curve: &Curve, from: (f64, Vec3), to: (f64, Vec3), gap: f64) -> f64 {
        let off = |share: f64| distance_to_chord(curve.point_at_share(share), [from.1, to.1]);
        let part = |part: f64| off(from.0 + (to.0 - from.0) * part);
        match curve {
            Curve::Line(_) => gap,
            Curve::Arc(arc) if gap <= SLACK * self.aim => {
                gap + 2.0 * arc.radius() * (arc.sweep() * (to.0 - from.0) / 4.0).sin().powi(2)
            }
            _ => {
                // A long chord may pass a bump, which the probes have seen.
                let probes = self.warp.parameters();
                let [first, end] = [from.0, to.0].map(|at| probes.partition_point(|&t| t < at));
                let smooth = peak([0.0, part(0.25), part(0.5), part(0.75), 0.0]).1;
                probes[first..end.max(first)].iter().map(|&t| off(t)).fold(smooth, f64::max)
            }
        }
    }
}

/// Those of the inner `breaks` at which the tangent jumps.
fn corners(curve: &Curve, breaks: &[f64]) -> Vec<f64> {
    let Curve::Nurbs(_) = curve else { return Vec::new() };
    let [start, end] = curve.domain();
    let is_corner = |around: &&[f64]| {
        let [before, after] = [around[0], around[2]].map(|other| {
            let share = around[1] + (other - around[1]) * CORNER_OFFSET;
            curve.point_and_velocity(start + (end - start) * share)[1]
        });
        before.cross(after).length().atan2(before.dot(after)) > MIN_CORNER_ANGLE
    };
    breaks.windows(3).filter(is_corner).map(|around| around[1]).collect()
}
