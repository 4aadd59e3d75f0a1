//! Examining a range of a piece.
//!
//! Against curves, the distance to any one piece of the target bounds that to all. So the piece that
//! is nearest to the middle is taken as a witness for the whole range. Where the range runs past the
//! end of the witness it is split there, and so no gap between two pieces is passed over, however
//! short. Those parts are examined at once, while their witnesses are still next to the last one.

use smallvec::{SmallVec, smallvec};

use super::examiner::{Examiner, row_bound};
use super::piece::{self, ends, polygon_distance};
use super::scene::{Against, Site};
use super::search::Cell;
use crate::geometry::{Bezier, Vec3, project};

/// A range is not split nearer to its end than this share, which would not shorten it.
const MIN_CUT_SHARE: f64 = 1e-3;
/// A piece whose middle lies within this share of the slack is as good a witness as any.
const WITNESS_SHARE: f64 = 0.25;
/// So many parts of one range are examined at once. The rest wait for their turn.
const MAX_PARTS_AT_ONCE: usize = 64;

/// Ranges of one piece, each with a bound on its distance.
type Parts = SmallVec<[(f64, [f64; 2]); 8]>;

impl Examiner<'_> {
    pub(super) fn curve(&mut self, index: usize, range: [f64; 2]) {
        let mut parts: Parts = smallvec![(f64::INFINITY, range)];
        for _ in 0..MAX_PARTS_AT_ONCE {
            let Some((_, range)) = parts.pop() else { return };
            self.range(index, range, &mut parts);
        }
        for (bound, range) in parts {
            self.defer(bound, Cell::Curve(index, range));
        }
    }

    /// Settles a range, defers its halves, or cuts it into `parts` at the ends of its witness.
    fn range(&mut self, index: usize, [from, to]: [f64; 2], parts: &mut Parts) {
        let part = self.source.geometry.pieces[index].span.reframed(from, to);
        let site = |share: f64| Site::Piece(index, from + (to - from) * share);
        let against = self.against(index);
        if against == Against::Wires {
            self.expect_counterpart(index);
        }
        let middle = part.point(0.5);
        let radius = part.points().iter().map(|&h| project(h).distance(middle)).fold(0.0, f64::max);
        let enough = match against {
            Against::Wires => self.worst.distance,
            _ => self.worst.distance - radius,
        };
        let enough = enough.max(WITNESS_SHARE * self.goal.slack);
        let foot = self.foot(middle, against, enough, false);
        let distance = foot.map_or(f64::INFINITY, |foot| foot.distance);
        let by_radius = self.confirm(middle, site(0.5), distance) + radius;
        let Some(foot) = foot.filter(|_| by_radius > self.threshold()) else { return };

        let within = |shares: [f64; 2]| shares.map(|share| from + (to - from) * share);
        let bound = match foot.site {
            Site::Piece(witness, _) if against == Against::Wires => {
                let witness = &self.target.geometry.pieces[witness].span;
                let cuts = self.cuts(&part, witness);
                if cuts.len() > 2 {
                    let ranges = cuts.windows(2).rev().map(|pair| within([pair[0], pair[1]]));
                    return parts.extend(ranges.map(|range| (by_radius, range)));
                }
                self.bound_by_witness(&part, witness, site)
            }
            _ => {
                let row = shares(2 * part.degree() + 2).map(|share| {
                    let point = part.point(share);
                    (point, self.sample(point, site(share)))
                });
                row_bound(&row.collect::<Row>())
            }
        };
        let bound = bound.min(by_radius);
        if bound <= self.threshold() {
            return;
        }
        for half in [[0.0, 0.5], [0.5, 1.0]] {
            self.defer(bound, Cell::Curve(index, within(half)));
        }
    }

    /// The shares of `part`, in order: its ends, and where it runs on too far past those of `witness`.
    fn cuts(&self, part: &Bezier, witness: &Bezier) -> SmallVec<[f64; 4]> {
        let mut cuts: SmallVec<[f64; 4]> = smallvec![0.0, 1.0];
        for end in ends(part) {
            let (t, foot) = piece::nearest(witness, end, false);
            if (t == 0.0 || t == 1.0) && foot.distance(end) > self.threshold() {
                let share = piece::nearest(part, foot, false).0;
                if (MIN_CUT_SHARE..1.0 - MIN_CUT_SHARE).contains(&share) {
                    cuts.push(share);
                }
            }
        }
        cuts.sort_by(f64::total_cmp);
        cuts.dedup();
        cuts
    }

    /// A bound on the distance from `part` to `witness`. The furthest sample may become the worst.
    fn bound_by_witness(
        &mut self,
        part: &Bezier,
        witness: &Bezier,
        site: impl Fn(f64) -> Site,
    ) -> f64 {
        let by_polygons = polygon_distance(part, witness);
        if by_polygons <= self.threshold() {
            return by_polygons;
        }
        // The distance to a line is convex, so another line is furthest at an end.
        let is_convex = part.degree() == 1 && witness.degree() == 1;
        let steps = if is_convex { 1 } else { 2 * part.degree().max(witness.degree()) + 2 };
        let measured = shares(steps).map(|share| {
            let point = part.point(share);
            (point, piece::nearest(witness, point, false).1.distance(point))
        });
        let row: Row = measured.collect();
        let furthest = shares(steps).zip(&row).max_by(|a, b| a.1.1.total_cmp(&b.1.1));
        let Some((share, &(point, distance))) = furthest else { return by_polygons };
        self.confirm(point, site(share), distance);
        by_polygons.min(if is_convex { distance } else { row_bound(&row) })
    }
}

type Row = SmallVec<[(Vec3, f64); 9]>;

/// The ends of so many even steps from 0 to 1.
fn shares(steps: usize) -> impl Iterator<Item = f64> {
    (0..=steps).map(move |step| step as f64 / steps as f64)
}
