//! Finding what two geometries share, and so needs no search.
//!
//! A piece has a twin if the control points of one on the other side differ by rounding at most. A
//! grid finds it, whatever the order. Faces and triangles must be equal number for number.

use std::hash::{BuildHasher, Hash};

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::geometry::Geometry;
use super::piece::{Piece, Role, ends, polygon_distance};
use super::search::Goal;
use crate::geometry::Vec3;
use crate::geometry::point_grid::PointGrid;
use crate::parallel;

/// Twins differ by no more than this share of the coordinates, which covers files with seven digits.
const MAX_ROUNDING_SHARE: f64 = 1e-6;
/// So many pieces with the same middle are tried, since a twin that is missed is merely searched.
const MAX_CANDIDATES: usize = 16;
/// So many pieces are worth a thread's while.
const PIECES_PER_CHUNK: usize = 4096;

/// The indices of the parts of a geometry that have no twin in another.
pub(super) struct Unmatched {
    pub(super) pieces: Vec<usize>,
    pub(super) faces: Vec<usize>,
    pub(super) triangles: Vec<usize>,
    /// The furthest that any other part may lie from its twin.
    pub(super) twin_gap: f64,
}

impl Unmatched {
    pub(super) fn is_empty(&self) -> bool {
        self.pieces.is_empty() && self.faces.is_empty() && self.triangles.is_empty()
    }
}

impl Geometry {
    /// What has no twin in `other`. The rest lies within the slack, so equal files need no search.
    pub(super) fn unmatched_in(&self, other: &Geometry, goal: Goal) -> Unmatched {
        let bits = |point: Vec3| point.to_array().map(f64::to_bits);
        let gaps = twin_gaps(&self.pieces, &other.pieces, goal);
        let twin_gap = gaps.iter().flatten().copied().fold(0.0, f64::max);
        let pieces = (0..gaps.len())
            .filter(|&index| gaps[index].is_none() && self.pieces[index].origin.role != Role::Seam)
            .collect();
        let faces = unmatched(
            [&self.faces, &other.faces],
            |face| {
                let corners = face.bounds.iter().map(|bound| bits(bound.curve.start()));
                let anywhere = face.surface.domain().map(|[low, high]| low.max(high.min(0.0)));
                (corners.collect::<Vec<_>>(), bits(face.surface.point(anywhere.into())))
            },
            |one, other| {
                let curves = [one, other].map(|face| face.bounds.iter().map(|bound| &bound.curve));
                let [these, those] = curves;
                one.surface == other.surface && these.eq(those)
            },
        );
        let triangles = unmatched(
            [&self.triangles, &other.triangles],
            |(corners, _)| corners.map(bits),
            |one, other| one.0 == other.0,
        );
        Unmatched { pieces, faces, triangles, twin_gap }
    }
}

/// For each of `these`, a bound on its distance from its twin among `those`, if it has one.
fn twin_gaps(these: &[Piece], those: &[Piece], goal: Goal) -> Vec<Option<f64>> {
    let max_gap = goal.slack.min(MAX_ROUNDING_SHARE * goal.reach).max(goal.resolution());
    let middle = |piece: &Piece| {
        let [start, end] = ends(&piece.span);
        start.midpoint(end)
    };
    let mut grid = PointGrid::with_capacity(max_gap, those.len());
    for piece in those {
        grid.insert(middle(piece));
    }
    parallel::map(these, PIECES_PER_CHUNK, |piece| {
        let candidates = grid.near(middle(piece)).take(MAX_CANDIDATES).map(|index| &those[index]);
        candidates
            .filter(|other| other.origin.role == piece.origin.role)
            .map(|other| polygon_distance(&piece.span, &other.span))
            .filter(|&gap| gap <= max_gap)
            .min_by(f64::total_cmp)
    })
}

/// The indices of those of the first list that are equal to none of the second. Of those that share a
/// key only the first is tried, since a twin that is missed is merely searched.
fn unmatched<T, K: Hash>(
    [these, those]: [&Vec<T>; 2],
    key: impl Fn(&T) -> K,
    are_equal: impl Fn(&T, &T) -> bool,
) -> Vec<usize> {
    let hash = |each: &T| FxBuildHasher.hash_one(key(each));
    let firsts: FxHashMap<u64, &T> = those.iter().rev().map(|each| (hash(each), each)).collect();
    let has_twin = |each: &T| firsts.get(&hash(each)).is_some_and(|other| are_equal(each, other));
    (0..these.len()).filter(|&index| !has_twin(&these[index])).collect()
}
