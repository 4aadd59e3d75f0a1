//! Measuring the points of cells, and keeping the worst.

use super::Spot;
use super::piece::Role;
use super::scene::{Against, Foot, Query, Scene, Site};
use super::search::{Cell, Goal, Open, Worst};
use crate::geometry::Vec3;

/// A sample needs no exact distance if it is below this share of what would matter. The noise that
/// this leaves in a row, with its second differences, stays below that.
const NEGLIGIBLE_SHARE: f64 = 0.25;

/// Examines cells, one after the other. Each kind has its method in a file of its own.
pub(super) struct Examiner<'a> {
    pub(super) source: &'a Scene<'a>,
    pub(super) target: &'a Scene<'a>,
    pub(super) goal: Goal,
    pub(super) worst: Worst,
    /// The last foot on the target, for each way of measuring.
    hints: [Option<Site>; 3],
    /// The last piece of the source that was measured against curves.
    last_piece: usize,
    pub(super) open: Vec<Open>,
    pub(super) queries: u64,
}

impl<'a> Examiner<'a> {
    pub(super) fn new(
        source: &'a Scene<'a>,
        target: &'a Scene<'a>,
        goal: Goal,
        worst: Worst,
    ) -> Examiner<'a> {
        Examiner {
            source,
            target,
            goal,
            worst,
            hints: [None; 3],
            last_piece: 0,
            open: Vec::new(),
            queries: 0,
        }
    }

    /// A distance matters if it is above this.
    pub(super) fn threshold(&self) -> f64 {
        self.worst.distance + self.goal.slack
    }

    /// Leaves `cell` for later. None of its points lies further than `bound`.
    pub(super) fn defer(&mut self, bound: f64, cell: Cell) {
        self.open.push(Open { bound, cell });
    }

    /// What the points of a piece of the source are measured against.
    pub(super) fn against(&self, piece: usize) -> Against {
        let is_edge = self.source.geometry.pieces[piece].origin.role == Role::Edge;
        if is_edge || !self.target.has(Against::Wires) { Against::Sheets } else { Against::Wires }
    }

    /// Prepares for measuring `piece` against curves. Files mostly keep their order, so its counterpart
    /// is likely as far along as it is, which saves the search in a crowded drawing.
    pub(super) fn expect_counterpart(&mut self, piece: usize) {
        let last = std::mem::replace(&mut self.last_piece, piece);
        if let Some(Site::Piece(hint, _)) = &mut self.hints[Against::Wires as usize] {
            *hint = (*hint + piece).saturating_sub(last).min(self.target.geometry.pieces.len() - 1);
        }
    }

    /// The nearest point of the target, or any that is near `enough`.
    pub(super) fn foot(
        &mut self,
        point: Vec3,
        against: Against,
        enough: f64,
        is_exact: bool,
    ) -> Option<Foot> {
        self.queries += 1;
        let hint = &mut self.hints[against as usize];
        let foot =
            self.target.nearest(point, Query { is_exact, ..Query::new(against, enough, *hint) });
        *hint = foot.map(|foot| foot.site);
        foot
    }

    /// The distance of a point of the source, or a bound on it that is too small to matter.
    pub(super) fn sample(&mut self, point: Vec3, site: Site) -> f64 {
        self.sample_and_foot(point, site).0
    }

    /// [`Examiner::sample`], and where on the target that distance ends.
    pub(super) fn sample_and_foot(&mut self, point: Vec3, site: Site) -> (f64, Option<Site>) {
        let enough = NEGLIGIBLE_SHARE * self.threshold();
        let foot = self.foot(point, self.against_at(site), enough, false);
        let distance = self.confirm(point, site, foot.map_or(f64::INFINITY, |foot| foot.distance));
        (distance, foot.map(|foot| foot.site))
    }

    /// Takes a point of the source for the worst if it is. `bound` is at least its distance, and what is
    /// returned is no more than the worst.
    pub(super) fn confirm(&mut self, point: Vec3, site: Site, bound: f64) -> f64 {
        let enough = self.worst.distance.max(self.goal.resolution());
        if bound <= enough || !point.is_finite() {
            return bound.min(enough);
        }
        // The quick search mostly shows that the point is no worse, and the exact one is dear.
        let against = self.against_at(site);
        let quick = self.foot(point, against, enough, false).filter(|foot| foot.distance <= enough);
        let foot = quick.or_else(|| self.foot(point, against, enough, true));
        let distance = foot.map_or(f64::INFINITY, |foot| foot.distance).min(bound);
        if distance > enough {
            let (entity, place) = match site {
                Site::Piece(piece, _) => {
                    let origin = self.source.geometry.pieces[piece].origin;
                    (origin.entity, origin.place)
                }
                Site::Sheet(sheet, _) => self.source.sheets[sheet].origin(),
            };
            self.worst.distance = distance;
            self.worst.spot = Some(Spot { at: point, entity, place });
        }
        distance
    }

    fn against_at(&self, site: Site) -> Against {
        match site {
            Site::Piece(piece, _) => self.against(piece),
            Site::Sheet(..) => Against::Sheets,
        }
    }
}

/// A bound on the distance near a row of evenly spaced samples, given each point and its distance.
///
/// A peak between samples shows as a second difference. That of a smooth peak is eight times what the
/// samples miss, and that of a sharp one at least as much. Nor can the distance rise by more than the
/// way that a point moves.
pub(super) fn row_bound(row: &[(Vec3, f64)]) -> f64 {
    let bound = |three: &[(Vec3, f64)]| {
        let [(from, before), (middle, here), (to, after)] = [three[0], three[1], three[2]];
        let step = from.distance(middle).max(middle.distance(to));
        before.max(here).max(after) + (2.0 * here - before - after).min(step).max(0.0)
    };
    row.windows(3).map(bound).fold(0.0, f64::max)
}
