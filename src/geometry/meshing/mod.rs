//! Triangles for a trimmed surface, within a tolerance.
//!
//! A face is triangulated in its parameter plane, after each parameter is warped so that a step of
//! 1, a *cell*, is as far as a chord may reach. There the best triangles are about equilateral,
//! which are those of a Delaunay triangulation. A straight direction shrinks to a fraction of a
//! cell, so that the triangles of a cylinder run along its whole length.
//!
//! - `chords` samples a curve, and `grid` warps the parameters of a surface; both with a `warp`.
//! - `triangulation` fills the boundary polygons, and `refine` adds points until `gauge` finds each
//!   triangle near enough.
//! - `fill` closes what the triangulation had to leave out of the boundary.

mod chords;
mod creases;
mod degenerate;
mod fill;
mod gauge;
mod grid;
mod polygon;
mod refine;
mod triangulation;
mod warp;

pub(crate) use chords::{Chords, Spacing};
pub(crate) use degenerate::drop_degenerate;
pub(crate) use fill::{altitude, fill_gaps};
pub(crate) use grid::Grid;
pub(crate) use polygon::polygon_triangles;
pub(crate) use refine::refine;
pub(crate) use triangulation::{Corner, Segment, Triangulation};

use super::Vec3;

/// Chords aim at this share of the tolerance. The rest is for the triangles on them, which may
/// reach a little further.
const CHORD_SHARE: f64 = 0.94;
/// The most that a curve or a normal turns in one step, so that a hole smaller than the tolerance
/// still has twelve sides.
const MAX_TURN: f64 = std::f64::consts::TAU / 12.0;
/// Turning alone asks for no more steps than these, since a rough spline turns without end.
const MAX_TURNING_STEPS: f64 = 24.0;

/// A position that can be compared and hashed. Vertices with the same key are one.
pub(crate) type PointKey = [u64; 3];

/// The key of a point. Zero has one key, whatever its sign.
pub(crate) fn point_key(point: Vec3) -> PointKey {
    (point + 0.0).to_array().map(f64::to_bits)
}

/// The whole number of steps, at least one, for a count that may be whole but for rounding.
pub(crate) fn whole_steps(count: f64) -> usize {
    const ROUNDING: f64 = 1e-6;
    ((count - ROUNDING).ceil() as usize).max(1)
}

/// The greatest angle of an arc whose chord stays within `sagitta` of it.
fn arc_step(radius: f64, sagitta: f64) -> f64 {
    (4.0 * (sagitta / (2.0 * radius)).min(1.0).sqrt().asin()).min(MAX_TURN)
}

/// The distance from `point` to the segment between two others.
pub(crate) fn distance_to_chord(point: Vec3, [from, to]: [Vec3; 2]) -> f64 {
    let along = to - from;
    let share = (point - from).dot(along) / along.length_squared().max(f64::MIN_POSITIVE);
    point.distance(from + along * share.clamp(0.0, 1.0))
}

/// The greatest of evenly spaced values and its index, raised to the top of the parabola through it
/// and its neighbours. The first and the last value serve as neighbours only.
fn peak<const N: usize>(values: [f64; N]) -> (usize, f64) {
    let index = (1..N - 1).max_by(|&a, &b| values[a].total_cmp(&values[b])).unwrap_or(1);
    let [before, top, after] = [values[index - 1], values[index], values[index + 1]];
    let bend = 2.0 * top - before - after;
    let is_peak = top >= before.max(after) && bend > 0.0;
    (index, if is_peak { top + (after - before).powi(2) / (8.0 * bend) } else { top })
}

/// `breaks` with each span cut into `parts` even ones.
fn subdivided(breaks: &[f64], parts: usize) -> Vec<f64> {
    let within = |span: &[f64]| {
        let low = span[0];
        let width = span[1] - span[0];
        (0..parts).map(move |index| low + width * index as f64 / parts as f64)
    };
    let mut all: Vec<f64> = breaks.windows(2).flat_map(within).collect();
    all.extend(breaks.last());
    all.dedup();
    all
}
