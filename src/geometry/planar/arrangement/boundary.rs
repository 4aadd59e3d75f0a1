//! The loops around a set of cells, as parts of the curves that were given.

use std::f64::consts::TAU;

use super::Arrangement;
use crate::geometry::planar::PlanarError;
use crate::geometry::planar::span::flat;
use crate::geometry::{Curve, Line, Vec3};

/// The two ends of a whole turn differ from 2π by no more than the rounding of the largest angle.
const MAX_SEAM_GAP: f64 = 1e-9;
/// Merging points and dropping spans without length moves an end by a few tolerances. More is a fault.
const MAX_MISS: f64 = 32.0;

/// Edges that follow each other along one curve.
struct Stretch {
    /// The curve; `None` for a line that closes a gap.
    source: Option<usize>,
    /// Its parameters, which fall if the loop runs against the curve.
    range: [f64; 2],
    vertices: [usize; 2],
}

impl Arrangement<'_> {
    /// The loops between the cells that are `inside` and the others, with the inside on their left.
    /// They cross neither themselves nor each other, so both fill rules agree on them. A curve that
    /// is used whole and in its own direction keeps every digit.
    pub(in crate::geometry::planar) fn boundary(
        &self,
        inside: &[bool],
    ) -> Result<Vec<Vec<Curve>>, PlanarError> {
        let bounds = |half: usize| inside[self.cells[half]] && !inside[self.cells[half ^ 1]];
        let mut used = vec![false; self.cells.len()];
        let mut loops = Vec::new();
        for first in (0..self.cells.len()).filter(|&half| bounds(half)) {
            let mut stretches: Vec<Stretch> = Vec::new();
            let mut half = first;
            while !std::mem::replace(&mut used[half], true) {
                let stretch = self.stretch(half);
                if !stretches.last_mut().is_some_and(|last| self.extend(last, &stretch)) {
                    stretches.push(stretch);
                }
                half = self.next[half];
                while !bounds(half) {
                    half = self.next[half ^ 1];
                }
            }
            if let [head, .., tail] = &mut stretches[..]
                && self.extend(tail, head)
            {
                stretches.swap_remove(0);
            }
            if !stretches.is_empty() {
                loops.push(self.curves_of(&stretches)?);
            }
        }
        Ok(loops)
    }

    fn stretch(&self, half: usize) -> Stretch {
        let edge = &self.edges[half / 2];
        Stretch {
            source: self.spans[edge.span].source,
            range: [edge.range[half % 2], edge.range[1 - half % 2]],
            vertices: [self.origin(half), self.origin(half ^ 1)],
        }
    }

    /// Adds `next` to `stretch` if it goes on along the same curve, which on a whole circle or
    /// ellipse it can do past the start.
    fn extend(&self, stretch: &mut Stretch, next: &Stretch) -> bool {
        let Some(source) = stretch.source.filter(|_| stretch.source == next.source) else {
            return false;
        };
        let curve = self.curves[source];
        let [from, to] = stretch.range;
        let turn = if curve.is_whole_turn() { ((to - next.range[0]) / TAU).round() } else { 0.0 };
        if (from < to) != (next.range[0] < next.range[1]) || (turn == 0.0 && to != next.range[0]) {
            return false;
        }
        if turn != 0.0 && (to - next.range[0] - turn * TAU).abs() > MAX_SEAM_GAP {
            return false;
        }
        stretch.range[1] = next.range[1] + turn * TAU;
        stretch.vertices[1] = next.vertices[1];
        true
    }

    fn curves_of(&self, stretches: &[Stretch]) -> Result<Vec<Curve>, PlanarError> {
        let vertex =
            |index: usize| self.plane.point(self.vertices[index].x, self.vertices[index].y);
        let mut curves = Vec::with_capacity(stretches.len());
        // For each curve, whether its start and its end were computed rather than given.
        let mut loose: Vec<[bool; 2]> = Vec::with_capacity(stretches.len());
        for stretch in stretches {
            let [start, end] = stretch.vertices.map(vertex);
            let [from, to] = stretch.range;
            let Some(curve) = stretch.source.filter(|_| from != to).map(|index| self.curves[index])
            else {
                curves.push(Line::new(start, end).into());
                loose.push([true; 2]);
                continue;
            };
            let range = [from.min(to), from.max(to)];
            let is_cut = stretch.range.map(|t| !curve.domain().contains(&t));
            // A circle that is a loop alone may start where it did.
            let is_ring = stretches.len() == 1 && curve.is_whole_turn();
            let is_whole = is_ring || range == curve.domain();
            let part = if is_whole { curve.clone() } else { curve.trimmed(range[0], range[1])? };
            let mut part = if from < to { part } else { part.reversed() };
            let misses = |found: Vec3, wanted: Vec3| {
                flat(&self.plane, found).distance(flat(&self.plane, wanted))
                    > MAX_MISS * self.tolerance
            };
            if !is_ring && (misses(part.start(), start) || misses(part.end(), end)) {
                return Err(PlanarError::Ambiguous);
            }
            if let Curve::Line(line) = &mut part {
                line.start = if is_cut[0] { start } else { line.start };
                line.end = if is_cut[1] { end } else { line.end };
            }
            curves.push(part);
            loose.push(is_cut);
        }
        close_joints(&mut curves, &loose);
        Ok(curves)
    }
}

/// Moves the computed ends of lines onto their neighbours, which they miss by rounding.
fn close_joints(curves: &mut [Curve], loose: &[[bool; 2]]) {
    for before in 0..curves.len() {
        let after = (before + 1) % curves.len();
        let [end, start]: [Vec3; 2] = [curves[before].end(), curves[after].start()];
        if let (Curve::Line(line), true) = (&mut curves[before], loose[before][1]) {
            line.end = start;
        } else if let (Curve::Line(line), true) = (&mut curves[after], loose[after][0]) {
            line.start = end;
        }
    }
}
