//! The dashes and dots of a family of parallel lines within an area.
//!
//! The boundary is cut into monotone spans in a frame in which the lines are level. The heights of a
//! span's ends then tell which lines it crosses, so the crossings are counted without being found.
//! Sorted along each line, they give the stretches inside, and the dashes are counted from those
//! before any is made. Winding numbers are kept for just above and just below each line, so that a
//! line on the boundary counts as inside, on whichever side the area is.

use super::span::{self, Span};
use super::{Outline, PlanarError, Rule};
use crate::geometry::{Frame, GeometryError, Vec2, Vec3};

/// Lines that are this many steps from the first can no longer be told apart.
const MAX_LINE_NUMBER: f64 = 1e15;

/// Parallel lines at equal distances.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Family<'a> {
    /// The first line runs along the first axis, and its dashes start at the origin.
    pub(crate) frame: Frame,
    /// From that start to the one of the next line, in the coordinates of the frame.
    pub(crate) step: Vec2,
    /// The lengths that repeat along a line: a dash if positive, a gap if negative, a dot if zero.
    /// None make a solid line.
    pub(crate) dashes: &'a [f64],
}

/// A family of lines laid over an area.
#[derive(Debug)]
pub(crate) struct Ruling<'a> {
    family: Family<'a>,
    rule: Rule,
    spans: Vec<Span>,
    tolerance: f64,
}

/// Where a line meets the boundary, and how the winding numbers above and below the line change.
struct Crossing {
    line: i64,
    x: f64,
    turn: [i32; 2],
}

impl<'a> Ruling<'a> {
    pub(crate) fn new(
        mut family: Family<'a>,
        outline: &Outline,
    ) -> Result<Ruling<'a>, PlanarError> {
        if family.step.y < 0.0 {
            family.step = -family.step;
        }
        if !(family.step.is_finite() && family.dashes.iter().all(|dash| dash.is_finite())) {
            return Err(GeometryError::NotFinite.into());
        }
        if family.step.y == 0.0 {
            return Err(
                GeometryError::Degenerate("the lines of its pattern have no spacing").into()
            );
        }
        let mut spans = Vec::new();
        for curves in &outline.loops {
            span::push_loop(&family.frame, curves, 0, &mut spans)?;
        }
        let tolerance = span::tolerance(&family.frame, &spans);
        Ok(Ruling { family, rule: outline.rule, spans, tolerance })
    }

    /// The work and memory that the dashes take at least, in dashes. This is quick to find.
    pub(crate) fn cost(&self) -> usize {
        self.stretch_count().max(self.spans.len())
    }

    /// About how many stretches of the lines lie inside. This takes one step for each span.
    fn stretch_count(&self) -> usize {
        let crossed = |span: &Span| {
            let [start, end] = span.ends.map(|end| self.level(end.y));
            let is_countable = start.abs().max(end.abs()) < MAX_LINE_NUMBER;
            if is_countable {
                start.max(end).floor() - start.min(end).ceil() + 1.0
            } else {
                f64::MAX
            }
        };
        (self.spans.iter().map(crossed).sum::<f64>() / 2.0) as usize
    }

    /// The ends of each dash, which are equal for a dot. `None` if there would be more than `limit`.
    pub(crate) fn dashes(&self, limit: usize) -> Option<Vec<[Vec3; 2]>> {
        // Each span may touch a line with an end, which makes no stretch.
        if self.stretch_count() > limit.saturating_add(self.spans.len()) {
            return None;
        }
        let Family { frame, step, dashes } = self.family;
        let stretches = self.stretches();
        let mut period = 0.0;
        let mut marks = Vec::new();
        for &dash in dashes {
            marks.extend((dash >= 0.0).then_some([period, period + dash]));
            period += dash.abs();
        }
        let is_solid = period == 0.0;
        let length: f64 = stretches.iter().map(|(_, [from, to])| to - from).sum();
        if !is_solid && length / period * marks.len() as f64 > limit as f64 {
            return None;
        }
        let mut found = Vec::new();
        for (line, [from, to]) in stretches {
            let start = step * line as f64;
            let mut push = |ends: [f64; 2]| found.push(ends.map(|x| frame.point(x, start.y)));
            if is_solid {
                push([from, to]);
            } else if !marks.is_empty() {
                let first = from - (from - start.x).rem_euclid(period);
                // The repeat before may end in a dot, and the one after start with one.
                for repeat in -1..=((to - first + self.tolerance) / period) as i64 {
                    let shift = first + repeat as f64 * period;
                    let skipped =
                        marks.partition_point(|mark| mark[1] + shift < from - self.tolerance);
                    let reached = |mark: &&[f64; 2]| mark[0] + shift <= to + self.tolerance;
                    for mark in marks[skipped..].iter().take_while(reached) {
                        let ends = mark.map(|x| (x + shift).clamp(from, to));
                        if mark[0] == mark[1] || ends[1] - ends[0] > self.tolerance {
                            push(ends);
                        }
                    }
                }
            }
            if found.len() > limit {
                return None;
            }
        }
        Some(found)
    }

    /// The height `y` in steps: a whole number if it is on a line within the tolerance.
    fn level(&self, y: f64) -> f64 {
        let level = y / self.family.step.y;
        let is_on_line = (level - level.round()).abs() * self.family.step.y <= self.tolerance;
        if is_on_line { level.round() } else { level }
    }

    fn crossings(&self) -> Vec<Crossing> {
        let mut found = Vec::new();
        for span in &self.spans {
            let [start, end] = span.ends.map(|end| self.level(end.y));
            for line in start.min(end).ceil() as i64..=start.max(end).floor() as i64 {
                let level = line as f64;
                let above = i32::from(end > level) - i32::from(start > level);
                let below = i32::from(end >= level) - i32::from(start >= level);
                let x = match [start, end].iter().position(|&end| end == level) {
                    Some(end) => span.ends[end].x,
                    None => span.x_at(level * self.family.step.y, [0.0, 1.0]),
                };
                found.push(Crossing { line, x, turn: [above, below] });
            }
        }
        found.sort_unstable_by(|a, b| a.line.cmp(&b.line).then(a.x.total_cmp(&b.x)));
        found
    }

    /// The number of the line and the range of `x` of each stretch inside.
    fn stretches(&self) -> Vec<(i64, [f64; 2])> {
        let mut found: Vec<(i64, [f64; 2])> = Vec::new();
        let mut windings = [0; 2];
        for pair in self.crossings().windows(2) {
            let Crossing { line, x, turn } = pair[0];
            windings = [windings[0] + turn[0], windings[1] + turn[1]];
            let next = pair[1].x;
            if next - x > self.tolerance && windings.iter().any(|&winding| self.rule.fills(winding))
            {
                match found.last_mut() {
                    Some((last, [_, end])) if *last == line && x - *end <= 2.0 * self.tolerance => {
                        *end = next;
                    }
                    _ => found.push((line, [x, next])),
                }
            }
        }
        found
    }
}
