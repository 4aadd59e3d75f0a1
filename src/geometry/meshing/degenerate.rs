//! Removing the triangles that have no area, without opening the mesh.
//!
//! A triangle with two corners in one point just goes, since its other two sides cancel. One whose
//! corners lie in a line goes if the triangle across its longest side is split at its middle corner.

use rustc_hash::FxHashMap;

use super::{PointKey, point_key};
use crate::geometry::Vec3;

/// A split may leave another flat triangle, or find its neighbour changed, so it takes some rounds.
const MAX_ROUNDS: usize = 16;

/// Removes the triangles without area. `triangles` index `points`, of which equal ones count as one.
pub(crate) fn drop_degenerate(points: &[Vec3], triangles: &mut Vec<[u32; 3]>) {
    let corners = |triangle: &[u32; 3]| triangle.map(|corner| points[corner as usize]);
    let is_flat = |triangle: &[u32; 3]| {
        let [a, b, c] = corners(triangle);
        (b - a).cross(c - a) == Vec3::ZERO
    };
    let key = |from: u32, to: u32| [from, to].map(|corner| point_key(points[corner as usize]));
    for _ in 0..MAX_ROUNDS {
        triangles.retain(|triangle| {
            let [a, b, c] = corners(triangle);
            a != b && b != c && c != a
        });
        // Each flat triangle, by the side that its neighbour runs along.
        let mut flat: FxHashMap<[PointKey; 2], usize> = FxHashMap::default();
        for (index, triangle) in triangles.iter_mut().enumerate().filter(|found| is_flat(found.1)) {
            let [a, b, c] = corners(triangle);
            let lengths = [a.distance(b), b.distance(c), c.distance(a)];
            let longest = (0..3).max_by(|&i, &j| lengths[i].total_cmp(&lengths[j])).unwrap_or(0);
            triangle.rotate_left(longest);
            flat.insert(key(triangle[1], triangle[0]), index);
        }
        if flat.is_empty() {
            return;
        }
        let mut is_changed = vec![false; triangles.len()];
        for index in 0..triangles.len() {
            for first in 0..3 {
                let [from, to, apex] = [0, 1, 2].map(|step| triangles[index][(first + step) % 3]);
                if let Some(&other) = flat.get(&key(from, to))
                    && !is_changed[index]
                    && !is_changed[other]
                {
                    let middle = triangles[other][2];
                    triangles[index] = [from, middle, apex];
                    triangles[other] = [middle, to, apex];
                    is_changed[index] = true;
                    is_changed[other] = true;
                }
            }
        }
        if !is_changed.contains(&true) {
            // What is left lies on the border of an open mesh.
            return triangles.retain(|triangle| !is_flat(triangle));
        }
    }
}
