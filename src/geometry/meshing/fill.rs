//! Closing the slits between the triangles of a face and the boundary that it shares.
//!
//! A triangulation leaves out a corner that has the parameters of another, or that makes the
//! boundary cross itself, and it splits a segment at a corner that touches it. The neighbouring face
//! knows nothing of that. So the sides of the triangles are subtracted from the segments of the
//! boundary. What remains are thin cycles, which are filled by cutting off the flattest ear first.

use rustc_hash::FxHashMap;

use super::point_key;
use crate::geometry::Vec3;

/// Filling takes quadratic time, and a longer cycle is no slit.
const MAX_CYCLE: usize = 2000;

/// The least of a triangle's three heights.
pub(crate) fn altitude([a, b, c]: [Vec3; 3]) -> f64 {
    let longest = a.distance(b).max(b.distance(c)).max(c.distance(a));
    (b - a).cross(c - a).length() / longest.max(f64::MIN_POSITIVE)
}

/// Adds triangles until their border is `boundary`, a set of directed segments, as far as that
/// closes. Both index `points`, of which equal ones count as one. Returns the greatest altitude of
/// an added triangle.
pub(crate) fn fill_gaps(
    points: &[Vec3],
    triangles: &mut Vec<[u32; 3]>,
    boundary: &[[u32; 2]],
) -> f64 {
    let mut firsts = FxHashMap::with_capacity_and_hasher(points.len(), Default::default());
    let same: Vec<u32> = (points.iter().zip(0..))
        .map(|(&point, index)| *firsts.entry(point_key(point)).or_insert(index))
        .collect();
    let mut balances: FxHashMap<[u32; 2], i32> = FxHashMap::default();
    let backwards = triangles.iter().flat_map(|&[a, b, c]| [[b, a], [c, b], [a, c]]);
    for ends in boundary.iter().copied().chain(backwards) {
        let [from, to] = ends.map(|index| same[index as usize]);
        *balances.entry([from.min(to), from.max(to)]).or_default() += to.cmp(&from) as i32;
    }
    let mut missing = Vec::new();
    for ([low, high], balance) in balances {
        let side = if balance > 0 { [low, high] } else { [high, low] };
        missing.extend(std::iter::repeat_n(side, balance.unsigned_abs() as usize));
    }
    missing.sort_unstable();
    let cycles = cycles(&missing).into_iter().filter(|cycle| cycle.len() <= MAX_CYCLE);
    cycles.map(|cycle| fill(points, cycle, triangles)).fold(0.0, f64::max)
}

/// The simple cycles among sorted directed sides. Paths that do not close are left out.
fn cycles(sides: &[[u32; 2]]) -> Vec<Vec<u32>> {
    let mut is_used = vec![false; sides.len()];
    let mut cycles = Vec::new();
    for first in 0..sides.len() {
        let mut path = vec![sides[first][0]];
        let mut positions = FxHashMap::from_iter([(path[0], 0)]);
        while let Some(&from) = path.last() {
            let start = sides.partition_point(|side| side[0] < from);
            let mut leaving = (start..sides.len()).take_while(|&index| sides[index][0] == from);
            let Some(next) = leaving.find(|&index| !is_used[index]) else { break };
            is_used[next] = true;
            let to = sides[next][1];
            if let Some(&position) = positions.get(&to) {
                cycles.push(path[position..].to_vec());
                path.drain(position + 1..).for_each(|vertex| _ = positions.remove(&vertex));
            } else {
                positions.insert(to, path.len());
                path.push(to);
            }
        }
    }
    cycles
}

/// Fills one cycle, and returns the greatest altitude of its triangles.
fn fill(points: &[Vec3], mut cycle: Vec<u32>, triangles: &mut Vec<[u32; 3]>) -> f64 {
    let mut widest = 0.0f64;
    while cycle.len() >= 3 {
        let count = cycle.len();
        let ear = |tip: usize| [count - 1, 0, 1].map(|offset| cycle[(tip + offset) % count]);
        // An ear is flat if its tip lies near its base, or if that base is short.
        let height = |tip: usize| {
            let [a, b, c] = ear(tip).map(|index| points[index as usize]);
            super::distance_to_chord(b, [a, c]).min(a.distance(c))
        };
        let heights = (0..count).map(|tip| (height(tip), tip));
        let Some((_, tip)) = heights.min_by(|a, b| a.0.total_cmp(&b.0)) else { break };
        widest = widest.max(altitude(ear(tip).map(|index| points[index as usize])));
        triangles.push(ear(tip));
        cycle.remove(tip);
    }
    widest
}
