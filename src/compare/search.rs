//! Branch and bound for the point of one scene that lies furthest from another.
//!
//! The source is cut into cells, each within one span. Examining a cell measures a few of its points,
//! which may raise the greatest distance so far, and bounds the distance of all the others. A cell
//! whose bound is above that distance and the slack is split, the highest first.
//!
//! Between samples the distance can rise only where it is concave. So a row of samples is bounded by
//! its values and their second differences. That bound falls with the square of the cell's size, so
//! surfaces that coincide are not split at all, however fine the tolerance. What samples cannot see
//! are features of the target that are smaller than the cell; `probes` looks for those.
//!
//! Cells are examined in batches of a fixed size, and a batch sees only what earlier ones found. So
//! the result does not depend on the number of threads.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use super::Spot;
use super::examiner::Examiner;
use super::probes::Shore;
use super::scene::Scene;
use super::sheet::Rectangle;
use super::twins::Unmatched;
use crate::parallel;

/// So many cells are one piece of work.
const CELLS_PER_CHUNK: usize = 32;
/// The cells that the search starts with are examined in batches of so many.
const ROOTS_PER_BATCH: usize = 4096;
/// Before them come so many from all over the source, since a good first distance prunes much.
const SCOUTS: usize = 64;
/// The cells that splitting makes come in smaller batches, so that the highest go first.
const CELLS_PER_BATCH: usize = 256;
/// Splitting may measure so many points, which takes a few seconds.
const MAX_QUERIES: u64 = 3_000_000;
/// It may measure so many more for each cell that the search starts with.
const QUERIES_PER_ROOT: u64 = 300;
/// Boundaries and boxes are followed to this share of the slack.
const RESOLUTION_SHARE: f64 = 1e-3;
/// But to no less than this share of the coordinates.
const MIN_RESOLUTION_SHARE: f64 = 1e-13;

/// How closely to search, in millimetres.
#[derive(Clone, Copy)]
pub(super) struct Goal {
    /// By how much the result may fall short.
    pub(super) slack: f64,
    /// The largest coordinate.
    pub(super) reach: f64,
}

impl Goal {
    /// The distance below which two points are one.
    pub(super) fn resolution(&self) -> f64 {
        (RESOLUTION_SHARE * self.slack).max(MIN_RESOLUTION_SHARE * self.reach)
    }
}

/// The furthest point found.
#[derive(Clone, Copy, Default)]
pub(super) struct Worst {
    pub(super) distance: f64,
    pub(super) uncertainty: f64,
    pub(super) spot: Option<Spot>,
}

impl Worst {
    /// The result where everything has a twin.
    pub(super) fn among_twins(unmatched: &Unmatched) -> Worst {
        Worst { uncertainty: unmatched.twin_gap, ..Worst::default() }
    }
}

/// A part of the work.
#[derive(Clone, Copy)]
pub(super) enum Cell {
    /// A range of a piece of the source.
    Curve(usize, [f64; 2]),
    /// A rectangle of a sheet of the source.
    Area(usize, Rectangle),
    /// A range of the boundary of a sheet of the target.
    Shore(Shore, [f64; 2]),
    /// A tile of the target.
    Echo(usize),
}

/// A cell that waits, with the bound of the one that it was split from.
pub(super) struct Open {
    pub(super) bound: f64,
    pub(super) cell: Cell,
}

impl Ord for Open {
    fn cmp(&self, other: &Open) -> Ordering {
        self.bound.total_cmp(&other.bound)
    }
}

impl PartialOrd for Open {
    fn partial_cmp(&self, other: &Open) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Open {
    fn eq(&self, other: &Open) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Open {}

/// The point of `source` that lies furthest from `target`. Only what is `unmatched` can.
pub(super) fn worst(
    source: &Scene<'_>,
    unmatched: &Unmatched,
    target: &Scene<'_>,
    goal: Goal,
) -> Worst {
    if unmatched.is_empty() {
        return Worst::among_twins(unmatched);
    }
    let mut search = Search {
        source,
        target,
        goal,
        worst: Worst::default(),
        open: BinaryHeap::new(),
        queries: 0,
    };
    let mut is_unmatched = vec![false; source.sheets.len()];
    let triangles = unmatched.triangles.iter().map(|index| source.geometry.faces.len() + index);
    unmatched.faces.iter().copied().chain(triangles).for_each(|sheet| is_unmatched[sheet] = true);
    let tiles = source.tiles.iter().filter(|tile| is_unmatched[tile.sheet]);
    let mut roots: Vec<Cell> = tiles.map(|tile| Cell::Area(tile.sheet, tile.range)).collect();
    let has_areas = !roots.is_empty();
    roots.extend(unmatched.pieces.iter().map(|&piece| Cell::Curve(piece, [0.0, 1.0])));
    let stride = roots.len() / SCOUTS + 1;
    if stride > 1 {
        search.examine(&roots.iter().copied().step_by(stride).collect::<Vec<_>>());
        // They come again with the rest.
        search.open.clear();
    }
    if has_areas {
        roots.extend(target.shores());
        roots.extend((0..target.tiles.len()).map(Cell::Echo));
    }
    roots.chunks(ROOTS_PER_BATCH).for_each(|batch| search.examine(batch));
    search.refine(MAX_QUERIES + QUERIES_PER_ROOT * roots.len() as u64)
}

struct Search<'a> {
    source: &'a Scene<'a>,
    target: &'a Scene<'a>,
    goal: Goal,
    worst: Worst,
    open: BinaryHeap<Open>,
    queries: u64,
}

impl Search<'_> {
    fn threshold(&self) -> f64 {
        self.worst.distance + self.goal.slack
    }

    /// Splits cells until none can hold a further point, or `budget` more points are measured.
    fn refine(mut self, budget: u64) -> Worst {
        self.queries = 0;
        loop {
            let threshold = self.threshold();
            let highest = self.open.peek().map_or(threshold, |open| open.bound.max(threshold));
            if highest == threshold || self.queries > budget {
                let uncertainty = (highest - self.worst.distance).max(self.goal.slack);
                return Worst { uncertainty, ..self.worst };
            }
            let next = std::iter::from_fn(|| self.open.pop().filter(|open| open.bound > threshold));
            let batch: Vec<Cell> = next.take(CELLS_PER_BATCH).map(|open| open.cell).collect();
            self.examine(&batch);
        }
    }

    fn examine(&mut self, cells: &[Cell]) {
        let Search { source, target, goal, worst, .. } = *self;
        let of_chunk = |cells: &[Cell]| {
            let mut examiner = Examiner::new(source, target, goal, worst);
            for &cell in cells {
                match cell {
                    Cell::Curve(piece, range) => examiner.curve(piece, range),
                    Cell::Area(sheet, range) => examiner.area(sheet, range),
                    Cell::Shore(shore, range) => examiner.shore(shore, range),
                    Cell::Echo(tile) => examiner.echo(tile),
                }
            }
            (examiner.worst, examiner.open, examiner.queries)
        };
        parallel::for_chunks(cells, CELLS_PER_CHUNK, of_chunk, |(worst, open, queries)| {
            if worst.distance > self.worst.distance {
                self.worst = worst;
            }
            let threshold = self.threshold();
            self.open.extend(open.into_iter().filter(|open| open.bound > threshold));
            self.queries += queries;
        });
    }
}
