//! Finding what two geometries share number for number.

use std::hash::{BuildHasher, Hash};

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::geometry::Geometry;
use super::piece::Role;
use crate::geometry::Vec3;

/// The indices of the parts of a geometry that another one does not have number for number.
pub(super) struct Unmatched {
    pub(super) pieces: Vec<usize>,
    pub(super) faces: Vec<usize>,
    pub(super) triangles: Vec<usize>,
}

impl Unmatched {
    pub(super) fn is_empty(&self) -> bool {
        self.pieces.is_empty() && self.faces.is_empty() && self.triangles.is_empty()
    }
}

impl Geometry {
    /// What has no twin in `other`. The rest lies at no distance, so equal files need no search.
    pub(super) fn unmatched_in(&self, other: &Geometry) -> Unmatched {
        let bits = |point: Vec3| point.to_array().map(f64::to_bits);
        let mut pieces = unmatched(
            [&self.pieces, &other.pieces],
            |piece| (piece.origin.role, [0.0, 0.3].map(|t| bits(piece.span.point(t)))),
            |one, other| one.span == other.span && one.origin.role == other.origin.role,
        );
        pieces.retain(|&index| self.pieces[index].origin.role != Role::Seam);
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
        Unmatched { pieces, faces, triangles }
    }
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
