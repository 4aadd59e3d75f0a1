//! From edges to cells.
//!
//! A monotone edge stays in one quadrant of the vertex that it leaves. Edges of one quadrant are
//! compared by where they are, well away from the vertex, and not by their tangents: so curves that
//! touch need no special case. The leftmost vertex of a connected component shows which of its
//! cycles is the outer one, and a ray from there to the left finds the cell around it.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Arrangement, UNBOUNDED};
use crate::geometry::planar::span::{Boxes, Carrier};
use crate::geometry::planar::{PlanarError, Work};
use crate::geometry::{Vec2, gauss};

/// The diagonal of each quadrant, counter-clockwise from the first.
const DIAGONALS: [Vec2; 4] =
    [Vec2::new(1.0, 1.0), Vec2::new(-1.0, 1.0), Vec2::new(-1.0, -1.0), Vec2::new(1.0, -1.0)];
/// An edge is within this many tolerances of where its vertices would have it.
const EDGE_SLACK: f64 = 4.0;
/// Quadrature finds the area under a monotone edge to this share of its box, even past a corner.
const BULGE_ERROR: f64 = 0.05;
/// The cell of a half-edge that is yet to be found.
const UNKNOWN: usize = usize::MAX;

/// The half-edges that leave a vertex, counter-clockwise from the direction of X.
type Fan = SmallVec<[usize; 4]>;

impl Arrangement<'_> {
    /// Sets `next`, `cells` and `cell_count`.
    pub(super) fn find_cells(&mut self, work: &mut Work) -> Result<(), PlanarError> {
        let halves = 2 * self.edges.len();
        let mut fans = vec![Fan::new(); self.vertices.len()];
        for half in 0..halves {
            let fan = &mut fans[self.origin(half)];
            fan.insert(fan.partition_point(|&other| self.precedes(other, half)), half);
        }
        self.next = vec![0; halves];
        for fan in &fans {
            for (index, &half) in fan.iter().enumerate() {
                self.next[half ^ 1] = fan[(index + fan.len() - 1) % fan.len()];
            }
        }
        self.cells = vec![UNKNOWN; halves];
        let mut from_left: Vec<usize> = (0..fans.len()).filter(|&v| !fans[v].is_empty()).collect();
        from_left.sort_by(|&a, &b| {
            let [a, b] = [a, b].map(|vertex| self.vertices[vertex] + 0.0);
            a.x.total_cmp(&b.x).then(a.y.total_cmp(&b.y))
        });
        let mut boxes = None;
        let mut seen = vec![false; fans.len()];
        for &vertex in &from_left {
            if seen[vertex] {
                continue;
            }
            let around = if vertex == from_left[0] {
                UNBOUNDED
            } else {
                let corners = self.edges.iter().map(|edge| edge.vertices.map(|v| self.vertices[v]));
                let boxes = boxes.get_or_insert_with(|| Boxes::new(corners));
                self.cell_around(vertex, self.vertices[from_left[0]].x, boxes, work)?
            };
            self.number_component(vertex, around, &fans, &mut seen)?;
        }
        Ok(())
    }

    fn quadrant(&self, half: usize) -> usize {
        let chord = self.vertices[self.origin(half ^ 1)] - self.vertices[self.origin(half)];
        match (chord.x, chord.y) {
            (x, y) if x > 0.0 && y >= 0.0 => 0,
            (_, y) if y > 0.0 => 1,
            (x, _) if x < 0.0 => 2,
            _ => 3,
        }
    }

    /// Whether `a` comes before `b` in the fan of the vertex that both leave.
    fn precedes(&self, a: usize, b: usize) -> bool {
        let quadrant = self.quadrant(a);
        if quadrant != self.quadrant(b) {
            return quadrant < self.quadrant(b);
        }
        let diagonal = DIAGONALS[quadrant];
        let progress = |half: usize| diagonal.dot(self.vertices[self.origin(half)]);
        let start = progress(a);
        let end = progress(a ^ 1).min(progress(b ^ 1));
        // Edges may touch without a vertex, so the widest of a few gaps decides.
        let gaps = [0.3, 0.6, 1.0].map(|share| {
            let value = start + (end - start) * share;
            diagonal.perp_dot(self.point_at(b, diagonal, value) - self.point_at(a, diagonal, value))
        });
        gaps.into_iter().max_by(|x, y| x.abs().total_cmp(&y.abs())).is_some_and(|gap| gap > 0.0)
    }

    /// Gives a cell to each cycle of the component whose leftmost vertex is `first`.
    fn number_component(
        &mut self,
        first: usize,
        around: usize,
        fans: &[Fan],
        seen: &mut [bool],
    ) -> Result<(), PlanarError> {
        let fan = &fans[first];
        let upper = fan.iter().rfind(|&&half| self.quadrant(half) < 2);
        self.number_cycle(*upper.unwrap_or(&fan[fan.len() - 1]), around, -1.0)?;
        let mut vertices = 0;
        let mut halves = 0;
        let mut cycles = 1;
        let mut pending = vec![first];
        seen[first] = true;
        while let Some(vertex) = pending.pop() {
            vertices += 1;
            halves += fans[vertex].len();
            for &half in &fans[vertex] {
                if self.cells[half] == UNKNOWN {
                    self.number_cycle(half, self.cell_count, 1.0)?;
                    self.cell_count += 1;
                    cycles += 1;
                }
                let neighbour = self.origin(half ^ 1);
                if !std::mem::replace(&mut seen[neighbour], true) {
                    pending.push(neighbour);
                }
            }
        }
        // Euler's formula holds just if the fans are those of a drawing without crossings.
        if vertices + cycles == halves / 2 + 2 { Ok(()) } else { Err(PlanarError::Ambiguous) }
    }

    /// Gives `cell` to a cycle, and checks that its area has the `sign` of an inner or an outer one.
    /// Euler's formula cannot tell which cycle is the outer one.
    fn number_cycle(&mut self, mut half: usize, cell: usize, sign: f64) -> Result<(), PlanarError> {
        let anchor = self.vertices[self.origin(half)];
        let mut area = 0.0;
        let mut slack = 0.0;
        while self.cells[half] == UNKNOWN {
            self.cells[half] = cell;
            let [from, to] = [half, half ^ 1].map(|half| self.vertices[self.origin(half)] - anchor);
            area += from.perp_dot(to) / 2.0;
            slack += EDGE_SLACK * self.tolerance * from.distance(to);
            if self.spans[self.edges[half / 2].span].carrier != Carrier::Line {
                area += self.bulge(half);
                slack += BULGE_ERROR * (to - from).element_product().abs();
            }
            half = self.next[half];
        }
        if area * sign >= -slack { Ok(()) } else { Err(PlanarError::Ambiguous) }
    }

    /// The area between a half-edge and its chord, which is positive to the right of that.
    fn bulge(&self, half: usize) -> f64 {
        let [from, to] = [half, half ^ 1].map(|half| self.vertices[self.origin(half)]);
        let diagonal = DIAGONALS[self.quadrant(half)];
        let depth = |share: f64| {
            let on_chord = from.lerp(to, share);
            diagonal.perp_dot(on_chord - self.point_at(half, diagonal, diagonal.dot(on_chord)))
        };
        gauss(0.0, 1.0, depth) * diagonal.dot(to - from) / 2.0
    }

    /// The point of a half-edge that has got as far as `progress` along its `diagonal`.
    fn point_at(&self, half: usize, diagonal: Vec2, progress: f64) -> Vec2 {
        let edge = &self.edges[half / 2];
        let span = &self.spans[edge.span];
        span.point(span.parameter_at(diagonal, progress, edge.part))
    }

    /// The cell that holds `vertex`, all to the left of which has its cells. The ray grows until it
    /// hits something or passes `leftmost`.
    fn cell_around(
        &self,
        vertex: usize,
        leftmost: f64,
        boxes: &Boxes,
        work: &mut Work,
    ) -> Result<usize, PlanarError> {
        let point = self.vertices[vertex];
        let slack = EDGE_SLACK * self.tolerance;
        let mut length = (point.x - leftmost) / self.edges.len() as f64 + slack;
        loop {
            let left = point.x - length;
            let mut hits = Vec::new();
            for edge in boxes.near([Vec2::new(left, point.y), point], slack) {
                work.spend(1)?;
                hits.extend(self.hit(edge, point));
            }
            hits.sort_by(|a, b| b.0[1].total_cmp(&a.0[1]));
            let is_whole = left < leftmost;
            // Hits that rounding could have swapped form a group. Each cell within a group is both
            // entered and left, so the one that remains is on its near side.
            let mut balance: FxHashMap<usize, i32> = FxHashMap::default();
            let mut group_end = f64::INFINITY;
            for (index, &([low, _], falling)) in hits.iter().enumerate() {
                *balance.entry(self.cells[falling]).or_default() += 1;
                *balance.entry(self.cells[falling ^ 1]).or_default() -= 1;
                group_end = group_end.min(low);
                let goes_on = hits.get(index + 1).is_some_and(|next| next.0[1] >= group_end);
                if !goes_on && (is_whole || group_end > left) {
                    balance.retain(|_, count| *count != 0);
                    match balance.iter().find(|(_, count)| **count == 1) {
                        Some((&cell, _)) if balance.len() == 2 => return Ok(cell),
                        _ if balance.is_empty() => {}
                        _ => return Err(PlanarError::Ambiguous),
                    }
                }
            }
            if is_whole {
                return Ok(UNBOUNDED);
            }
            length *= 4.0;
        }
    }

    /// If the ray to the left from `point` crosses an edge that has its cells: the range of `x` in
    /// which it does, and the half-edge that runs down there, whose cell is towards the point.
    fn hit(&self, index: usize, point: Vec2) -> Option<([f64; 2], usize)> {
        let edge = &self.edges[index];
        let span = &self.spans[edge.span];
        let [starts_above, ends_above] = edge.vertices.map(|v| self.vertices[v].y > point.y);
        if starts_above == ends_above
            || self.cells[2 * index] == UNKNOWN
            || span.x_at(point.y, edge.part) >= point.x
        {
            return None;
        }
        let slack = EDGE_SLACK * self.tolerance;
        let [a, b] = [-slack, slack].map(|shift| span.x_at(point.y + shift, edge.part));
        Some(([a.min(b) - slack, a.max(b) + slack], 2 * index + usize::from(ends_above)))
    }
}
