//! The planar arrangement of curves: their vertices, the edges between, and the cells they bound.
//!
//! 1. `edges` cuts the monotone spans where they meet, merges points within the tolerance into
//!    vertices, and merges edges that coincide.
//! 2. `cells` sorts the edges around each vertex, walks round the cells, and finds the cell in which
//!    each connected component lies.
//! 3. The caller decides which cells are inside, by winding numbers or in any other way, and
//!    `boundary` gives the loops around them.
//!
//! With R-trees for the searches, the work is near linear in the spans and their crossings. Rounding
//! can make the decisions disagree where features are about one tolerance apart. Euler's formula
//! then fails, and the result is [`PlanarError::Ambiguous`]: another tolerance will do.

mod boundary;
mod cells;
mod edges;

use smallvec::SmallVec;

use super::span::Span;
use super::{PlanarError, Work};
use crate::geometry::{Curve, Frame, Vec2};

/// The cell that reaches to infinity.
pub(super) const UNBOUNDED: usize = 0;

/// A part of a span between two vertices, which nothing crosses.
#[derive(Debug)]
pub(super) struct Edge {
    span: usize,
    /// Its range of the parameter of the span, and of that of the span's curve.
    part: [f64; 2],
    range: [f64; 2],
    vertices: [usize; 2],
    /// Each span that runs along it, with 1 if in its direction and −1 if against.
    pub(super) uses: SmallVec<[(usize, i32); 1]>,
}

/// Edge `e` has the half-edges `2e`, in its direction, and `2e + 1`, against it.
#[derive(Debug)]
pub(super) struct Arrangement<'a> {
    plane: Frame,
    curves: &'a [&'a Curve],
    spans: &'a [Span],
    tolerance: f64,
    vertices: Vec<Vec2>,
    pub(super) edges: Vec<Edge>,
    /// For each half-edge, the one that follows it around the cell on its left.
    next: Vec<usize>,
    /// For each half-edge, the cell on its left.
    cells: Vec<usize>,
    pub(super) cell_count: usize,
}

impl<'a> Arrangement<'a> {
    /// The arrangement of `spans`, whose sources are indices into `curves`. They need not form loops.
    pub(super) fn new(
        plane: Frame,
        curves: &'a [&'a Curve],
        spans: &'a [Span],
        tolerance: f64,
        work: &mut Work,
    ) -> Result<Arrangement<'a>, PlanarError> {
        let (vertices, edges) = edges::vertices_and_edges(curves, spans, tolerance, work)?;
        let mut arrangement = Arrangement {
            plane,
            curves,
            spans,
            tolerance,
            vertices,
            edges,
            next: Vec::new(),
            cells: Vec::new(),
            cell_count: 1,
        };
        arrangement.find_cells(work)?;
        Ok(arrangement)
    }

    /// The cells to the left and to the right of an edge.
    pub(super) fn cells_beside(&self, edge: usize) -> [usize; 2] {
        [self.cells[2 * edge], self.cells[2 * edge + 1]]
    }

    /// The vertex at which a half-edge starts.
    fn origin(&self, half: usize) -> usize {
        self.edges[half / 2].vertices[half % 2]
    }
}
