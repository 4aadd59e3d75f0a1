//! Examining a range of a piece.
//!
//! Against curves, the distance to any one piece of the target bounds that to all. So the piece that
//! is nearest to the middle is taken as a witness for the whole range. Where the range runs past the
//! end of the witness it is split there, and so no gap between two pieces is passed over, however
//! short.

use smallvec::SmallVec;

use super::examiner::{Examiner, row_bound};
use super::piece::{self, ends, polygon_distance};
use super::scene::{Against, Site};
use super::search::Cell;
use crate::geometry::{Bezier, Vec3, project};

/// A range is not split nearer to its end than this share, which would not shorten it.
const MIN_CUT_SHARE: f64 = 1e-3;
/// A piece whose middle lies within this share of the slack is as good a witness as any.
const WITNESS_SHARE: f64 = 0.25;

impl Examiner<'_> {
    pub(super) fn curve(&mut self, index: usize, [from, to]: [f64; 2]) {
        let part = self.source.geometry.pieces[index].span.reframed(from, to);
        let site = |share: f64| Site::Piece(index, from + (to - from) * share);
        let against = self.against(index);
        if against == Against::Wires {
            self.expect_counterpart(index);
        }
        let middle = part.point(0.5);
        let radius = part.points().iter().map(|&h| project(h).distance(middle)).fold(0.0, f64::max);
        let enough =
            (WITNESS_SHARE * self.goal.slack).max(self.threshold() - self.goal.slack - radius);
        let foot = self.foot(middle, against, enough, false);
        let distance = foot.map_or(f64::INFINITY, |foot| foot.distance);
        let by_radius = self.confirm(middle, site(0.5), distance) + radius;
        let Some(foot) = foot.filter(|_| by_radius > self.threshold()) else { return };

        let mut cuts: SmallVec<[f64; 4]> = SmallVec::new();
        let bound = match foot.site {
            Site::Piece(witness, _) if against == Against::Wires => {
                let witness = &self.target.geometry.pieces[witness].span;
                let bound = self.bound_by_witness(&part, witness, site);
                if bound > self.threshold() {
                    let shares = ends(witness).map(|end| piece::nearest(&part, end, false).0);
                    let inner = MIN_CUT_SHARE..1.0 - MIN_CUT_SHARE;
                    cuts.extend(shares.into_iter().filter(|share| inner.contains(share)));
                }
                bound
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
        if cuts.is_empty() {
            cuts.push(0.5);
        }
        cuts.extend([0.0, 1.0]);
        cuts.sort_by(f64::total_cmp);
        cuts.dedup();
        for pair in cuts.windows(2) {
            let range = [pair[0], pair[1]].map(|share| from + (to - from) * share);
            self.defer(bound, Cell::Curve(index, range));
        }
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
