//! Finding where a feature of the target leaves a small part of the source uncovered.
//!
//! The samples of a large face miss a small hole or bump in the face that lies on it. So the search
//! also sets out from the target. From the shores, which are the boundaries of its faces, probes go
//! outwards over the source for as long as the distance grows: to the middle of a hole or a slit. And
//! each of its tiles has an echo, the point of the source that is nearest to it. Around a probe or an
//! echo that lies far enough, the source gets a cell of the size of that feature.

use super::examiner::{Examiner, row_bound};
use super::piece::hull;
use super::scene::{Against, Foot, Query, Scene, Site};
use super::search::Cell;
use super::sheet::Sheet;
use crate::geometry::{Vec2, Vec3};

/// Where a range of a shore is probed. At its very ends a face may have no normal.
const SHARES: [f64; 3] = [0.02, 0.5, 0.98];
/// A probe starts at this share of the distance that would matter, and is followed up if it lies so
/// far. A gap that matters is twice as wide as that distance, so the probe cannot step over it.
const PROBE_SHARE: f64 = 0.5;
/// An echo is followed up at this share, since it may lie on the flank of a bump.
const ECHO_SHARE: f64 = 0.25;
/// A probe is over a gap if the distance grows by this share of its way.
const MIN_SLOPE: f64 = 0.125;
/// Doubling its way so often takes a probe from the finest tolerance across any part.
const MAX_DOUBLINGS: usize = 48;
/// The share of a bracket at which golden-section search looks next.
const GOLDEN_SHARE: f64 = 0.381_966_011_250_105_1;
/// The cell around a probe reaches so many times its distance each way.
const WINDOW_REACH: f64 = 2.0;

/// A part of the boundary of the target.
#[derive(Clone, Copy)]
pub(super) enum Shore {
    /// A sheet, and the index of one of its sides.
    Side(usize, usize),
    Rim(usize),
}

/// A point of the source, and its distance from the target.
type Probe = (Foot, f64);

impl Scene<'_> {
    /// A cell for each span of the boundaries.
    pub(super) fn shores(&self) -> Vec<Cell> {
        let rims = 0..self.geometry.rims.len();
        let mut cells: Vec<Cell> =
            rims.map(|rim| Cell::Shore(Shore::Rim(rim), [0.0, 1.0])).collect();
        for (index, sheet) in self.sheets.iter().enumerate() {
            let Sheet::Face(face) = sheet else { continue };
            for (number, curve, side) in face.outline.edges() {
                let [from, to] = [side.trace[0].0, side.trace[side.trace.len() - 1].0];
                let breaks = curve.breaks();
                let spans = breaks.windows(2).map(|span| [span[0].max(from), span[1].min(to)]);
                let within = spans.filter(|[from, to]| from < to);
                cells.extend(within.map(|range| Cell::Shore(Shore::Side(index, number), range)));
            }
        }
        cells
    }

    /// The point of a shore at `t`, and the direction in which its sheet ends there.
    fn point_and_outward(&self, shore: Shore, t: f64) -> [Vec3; 2] {
        match shore {
            Shore::Rim(index) => {
                let rim = &self.geometry.rims[index];
                [rim.ends[0].lerp(rim.ends[1], t), rim.outward]
            }
            Shore::Side(sheet, side) => match &self.sheets[sheet] {
                Sheet::Face(face) => face.outline.point_and_outward(side, t),
                _ => unreachable!("only faces have sides"),
            },
        }
    }
}

impl Examiner<'_> {
    pub(super) fn shore(&mut self, shore: Shore, [from, to]: [f64; 2]) {
        let mut hint = None;
        let probes = SHARES.map(|share| {
            let [start, outward] = self.target.point_and_outward(shore, from + (to - from) * share);
            (start, self.climb(start, outward, &mut hint))
        });
        let found = probes.iter().filter_map(|(_, probe)| *probe);
        let Some((foot, distance)) = found.max_by(|a, b| a.1.total_cmp(&b.1)) else { return };
        if distance > PROBE_SHARE * self.threshold() {
            self.look_around(foot, WINDOW_REACH * distance, distance);
        }
        // A slit may be widest between the probes. The cell around a probe covers a short range.
        let row = probes.map(|(start, probe)| (start, probe.map_or(0.0, |(_, distance)| distance)));
        let bound = row_bound(&row);
        if bound > self.threshold() && row[0].0.distance(row[2].0) > WINDOW_REACH * distance {
            let middle = (from + to) / 2.0;
            self.defer(bound, Cell::Shore(shore, [from, middle]));
            self.defer(bound, Cell::Shore(shore, [middle, to]));
        }
    }

    pub(super) fn echo(&mut self, index: usize) {
        let tile = &self.target.tiles[index];
        let sheet = &self.target.sheets[tile.sheet];
        let [low, high] = tile.range;
        let level = (low.y + high.y) / 2.0;
        let Some(&[from, to]) = sheet.intervals(0, level, [low.x, high.x]).first() else { return };
        let start = sheet.point(Vec2::new((from + to) / 2.0, level));
        let least = ECHO_SHARE * self.threshold();
        if let Some(foot) = self.on_source(start, least, &mut None)
            && foot.distance > least
        {
            let distance = self.sample(foot.point, foot.site);
            if distance > least {
                self.look_around(
                    foot,
                    (WINDOW_REACH * distance).max(tile.bounds.diagonal()),
                    distance,
                );
            }
        }
    }

    fn on_source(&mut self, point: Vec3, enough: f64, hint: &mut Option<Site>) -> Option<Foot> {
        self.queries += 1;
        let query = Query::new(Against::Sheets, enough, *hint);
        let foot = point.is_finite().then(|| self.source.nearest(point, query))??;
        *hint = Some(foot.site);
        Some(foot)
    }

    /// The first peak of the distance on the source, along the ray from `start`. `None` if the distance
    /// does not grow there.
    fn climb(&mut self, start: Vec3, outward: Vec3, hint: &mut Option<Site>) -> Option<Probe> {
        let mut probe = |examiner: &mut Self, way: f64| -> Option<Probe> {
            let enough = MIN_SLOPE * examiner.goal.slack;
            let foot = examiner.on_source(start + outward * way, enough, hint)?;
            Some((foot, examiner.sample(foot.point, foot.site)))
        };
        let mut way = PROBE_SHARE * self.threshold();
        let mut peak = probe(self, way).filter(|first| first.1 > MIN_SLOPE * way)?;
        if peak.1 - probe(self, 0.0)?.1 <= MIN_SLOPE * way {
            return None;
        }
        let mut bracket = [0.0, 2.0 * way];
        for _ in 0..MAX_DOUBLINGS {
            let further = probe(self, bracket[1])?;
            if further.1 <= peak.1 + MIN_SLOPE * self.goal.slack {
                break;
            }
            peak = further;
            bracket = [way, 2.0 * bracket[1]];
            way *= 2.0;
        }
        // Golden-section search, for as long as the bracket could hold a point that matters.
        while peak.1 + (bracket[1] - bracket[0]) > self.threshold()
            && bracket[1] - bracket[0] > self.goal.slack
        {
            let wider = usize::from(bracket[1] - way > way - bracket[0]);
            let next = way + (bracket[wider] - way) * GOLDEN_SHARE;
            let other = probe(self, next)?;
            if other.1 > peak.1 {
                bracket[1 - wider] = way;
                way = next;
                peak = other;
            } else {
                bracket[wider] = next;
            }
        }
        Some(peak)
    }

    /// Leaves a cell of the source for later that reaches about `reach` from `foot`, which lies
    /// `distance` from the target. One as large as its whole piece or sheet has been examined already.
    fn look_around(&mut self, foot: Foot, reach: f64, distance: f64) {
        let cell = match foot.site {
            Site::Piece(index, t) => {
                let step = reach / hull(&self.source.geometry.pieces[index].span).diagonal();
                (step < 0.5).then(|| Cell::Curve(index, [(t - step).max(0.0), (t + step).min(1.0)]))
            }
            Site::Sheet(index, uv) => {
                let sheet = &self.source.sheets[index];
                let [_, du, dv] = sheet.partials(uv);
                let step = reach / Vec2::new(du.length(), dv.length());
                let [low, high] = sheet.range();
                let range = [(uv - step).max(low), (uv + step).min(high)];
                let is_part =
                    (2.0 * step).cmplt(high - low).any() && range[0].cmplt(range[1]).all();
                is_part.then_some(Cell::Area(index, range))
            }
        };
        if let Some(cell) = cell {
            self.defer(distance + reach, cell);
        }
    }
}
