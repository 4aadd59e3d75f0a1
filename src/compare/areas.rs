//! Examining a rectangle of a sheet.
//!
//! Its rows and columns are clipped by the boundary of the face, and each part that is left gets a
//! full row of samples. So no sample lies outside the face, and a narrow strip gets as many as a wide
//! one. The rectangle is halved only along a parameter whose rows leave doubt, so a ridge of the
//! distance that runs along the other costs little.

use super::examiner::{Examiner, row_bound};
use super::scene::{Against, Site};
use super::search::Cell;
use super::sheet::{Rectangle, SAMPLES, Sheet, halves, sample};
use super::witnesses::{Row, Sample};
use crate::geometry::Vec2;

/// A nearly flat tile reaches no further from its middle than so many times its corners do.
const RADIUS_MARGIN: f64 = 1.25;

impl Examiner<'_> {
    pub(super) fn area(&mut self, index: usize, range: Rectangle) {
        let sheet = &self.source.sheets[index];
        if self.is_near_as_a_whole(sheet, range) {
            return;
        }
        // Rows and columns that are not clipped share their samples.
        let mut grid = [[None; SAMPLES]; SAMPLES];
        let mut bounds = [0.0f64; 2];
        let mut rows = Vec::new();
        for (axis, line) in (0..2).flat_map(|axis| (0..SAMPLES).map(move |line| (axis, line))) {
            let level = sample(range, 1 - axis, line);
            let window = range.map(|corner| corner[axis]);
            for interval in sheet.intervals(axis, level, window) {
                let ends = interval
                    .map(|t| if axis == 0 { Vec2::new(t, level) } else { Vec2::new(level, t) });
                let row: Row = std::array::from_fn(|step| {
                    let mut uv = ends[0];
                    uv[axis] = sample(ends, axis, step);
                    let mut measure = || {
                        let point = sheet.point(uv);
                        let (distance, foot) = self.sample_and_foot(point, Site::Sheet(index, uv));
                        Sample { point, distance, foot }
                    };
                    let shared =
                        if axis == 0 { &mut grid[step][line] } else { &mut grid[line][step] };
                    if interval == window { *shared.get_or_insert_with(measure) } else { measure() }
                });
                bounds[axis] =
                    bounds[axis].max(row_bound(&row.map(|each| (each.point, each.distance))));
                rows.push(row);
            }
        }
        let bound = bounds[0].max(bounds[1]);
        if bound <= self.threshold() || self.is_settled_by_witnesses(&rows) {
            return;
        }
        match bounds.map(|bound| bound > self.threshold()) {
            [true, true] => {
                for quarter in halves(range, 0).into_iter().flat_map(|half| halves(half, 1)) {
                    self.defer(bound, Cell::Area(index, quarter));
                }
            }
            [_, along_v] => {
                for half in halves(range, usize::from(along_v)) {
                    self.defer(bound, Cell::Area(index, half));
                }
            }
        }
    }

    /// Whether a rectangle is so small that the distance of its middle settles it.
    fn is_near_as_a_whole(&mut self, sheet: &Sheet<'_>, [low, high]: Rectangle) -> bool {
        let middle = sheet.point(low.midpoint(high));
        let corners = [low, high, low.with_x(high.x), high.with_x(low.x)];
        let radius = corners.iter().map(|&uv| sheet.point(uv).distance(middle)).fold(0.0, f64::max);
        // The slack is kept back, so that the search goes on towards the worst point itself.
        let enough = self.threshold() - self.goal.slack - RADIUS_MARGIN * radius;
        enough > 0.0
            && self
                .foot(middle, Against::Sheets, enough, false)
                .is_some_and(|foot| foot.distance <= enough)
    }
}
