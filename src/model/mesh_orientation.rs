//! Making the closed shells of a mesh face outwards.
//!
//! A search across edges makes all polygons of a shell face one side, and the sign of its volume
//! tells which. A shell inside another may be a void, or a part that is sunk into it. So it keeps
//! its side relative to the outermost. Only if its own polygons disagree does its depth decide,
//! which winding numbers give.

use std::f64::consts::TAU;
use std::ops::Range;

use rstar::RTree;
use rstar::primitives::{GeomWithData, Rectangle};

use super::Mesh;
use super::mesh_topology::Neighbour;
use crate::geometry::{Bounds, Vec3};

/// Finding what lies inside what may visit each polygon so often. Shells past that stay as they are.
const MAX_VISITS: usize = 256;
/// A point with a larger winding number is inside. One on the shell has a half, and is not.
const MIN_WINDING: f64 = 0.75;

/// A closed shell whose polygons all face one side.
struct ClosedShell {
    polygons: Vec<usize>,
    bounds: Bounds,
    volume: f64,
    /// Whether some had to turn for that.
    was_mixed: bool,
}

impl Mesh {
    /// Makes each closed shell face out of the material.
    pub(crate) fn orient(&mut self) {
        let ranges: Vec<Range<usize>> = self.ranges().collect();
        let mut turns = vec![false; ranges.len()];
        let mut shells = self.closed_shells(&ranges, &mut turns);
        shells.retain(|shell| shell.volume.is_finite() && shell.bounds.diagonal().is_finite());
        shells.sort_by(|a, b| b.volume.abs().total_cmp(&a.volume.abs()));
        let boxed = |(index, shell): (usize, &ClosedShell)| {
            let Bounds { min, max } = shell.bounds;
            GeomWithData::new(Rectangle::from_corners(min.to_array(), max.to_array()), index)
        };
        let tree = RTree::bulk_load(shells.iter().enumerate().map(boxed).collect());
        let mut work = 0;
        for (index, shell) in shells.iter().enumerate() {
            let point = self.vertices[self.corners[ranges[shell.polygons[0]].start] as usize];
            let mut around = Vec::new();
            for other in tree.locate_all_at_point(point.to_array()).map(|found| found.data) {
                let ClosedShell { bounds, polygons, .. } = &shells[other];
                work += 1;
                if other < index && bounds.union(&shell.bounds) == *bounds {
                    work += polygons.len();
                    let windings = polygons.iter().map(|&polygon| {
                        let sign = if turns[polygon] { -1.0 } else { 1.0 };
                        sign * self.winding(&self.corners[ranges[polygon].clone()], point)
                    });
                    around.extend((windings.sum::<f64>().abs() > MIN_WINDING).then_some(other));
                }
            }
            let must_turn = match around.iter().min() {
                Some(&outermost) if !shell.was_mixed && !shells[outermost].was_mixed => {
                    shells[outermost].volume < 0.0
                }
                _ => (shell.volume < 0.0) == around.len().is_multiple_of(2),
            };
            shell.polygons.iter().for_each(|&polygon| turns[polygon] ^= must_turn);
            if work > MAX_VISITS * ranges.len() {
                break;
            }
        }
        if turns.contains(&true) {
            for (range, _) in ranges.into_iter().zip(turns).filter(|(_, turns)| *turns) {
                self.reverse_polygon(range);
            }
            self.align_normals();
        }
    }

    /// The share of all directions from `point` that a polygon covers, by the formula of Van Oosterom
    /// and Strackee. It is negative from the front.
    fn winding(&self, polygon: &[u32], point: Vec3) -> f64 {
        let toward = |vertex: u32| (self.vertices[vertex as usize] - point).normalize_or_zero();
        let half_angles = polygon[1..].windows(2).map(|pair| {
            let [a, b, c] = [polygon[0], pair[0], pair[1]].map(toward);
            a.dot(b.cross(c)).atan2(1.0 + a.dot(b) + b.dot(c) + c.dot(a))
        });
        half_angles.sum::<f64>() / TAU
    }

    /// Finds the closed shells, and marks in `turns` the fewer polygons that face the other side.
    fn closed_shells(&self, ranges: &[Range<usize>], turns: &mut [bool]) -> Vec<ClosedShell> {
        let neighbours = self.neighbours(&self.distinct_points().1);
        let mut is_reached = vec![false; ranges.len()];
        let mut shells = Vec::new();
        for first in 0..ranges.len() {
            if std::mem::replace(&mut is_reached[first], true) {
                continue;
            }
            let mut polygons = vec![first];
            let mut is_closed = true;
            let mut done = 0;
            while let Some(&polygon) = polygons.get(done) {
                done += 1;
                for across in &neighbours[ranges[polygon].clone()] {
                    let Some(Neighbour { corner, agrees }) = *across else {
                        is_closed = false;
                        continue;
                    };
                    let other = self.ends.partition_point(|&end| end <= corner);
                    let must_turn = turns[polygon] == agrees;
                    if std::mem::replace(&mut is_reached[other], true) {
                        // A shell with one side only has no outside.
                        is_closed &= turns[other] == must_turn;
                    } else {
                        turns[other] = must_turn;
                        polygons.push(other);
                    }
                }
            }
            let most_turn = 2 * polygons.iter().filter(|&&p| turns[p]).count() > polygons.len();
            polygons.iter().for_each(|&p| turns[p] = is_closed && turns[p] != most_turn);
            if is_closed {
                let corners = |polygon: usize| &self.corners[ranges[polygon].clone()];
                let points = polygons.iter().flat_map(|&polygon| corners(polygon));
                let bounds = Bounds::around(points.map(|&vertex| self.vertices[vertex as usize]));
                let cone = |&polygon: &usize| {
                    let height = self.vertices[corners(polygon)[0] as usize] - bounds.min;
                    let volume = self.area_vector(corners(polygon)).dot(height) / 6.0;
                    if turns[polygon] { -volume } else { volume }
                };
                let volume = polygons.iter().map(cone).sum();
                let was_mixed = polygons.iter().any(|&polygon| turns[polygon]);
                shells.push(ClosedShell { polygons, bounds, volume, was_mixed });
            }
        }
        shells
    }

    /// Reverses each normal that points to the back of its polygons.
    fn align_normals(&mut self) {
        let mut fronts = vec![Vec3::ZERO; self.normals.len()];
        for polygon in self.polygons().filter(|_| !self.normals.is_empty()) {
            let area = self.area_vector(polygon);
            polygon.iter().for_each(|&vertex| fronts[vertex as usize] += area);
        }
        for (normal, front) in self.normals.iter_mut().zip(fronts) {
            *normal *= if normal.dot(front) < 0.0 { -1.0 } else { 1.0 };
        }
    }
}
