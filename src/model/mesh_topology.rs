//! How the polygons of a mesh hang together.
//!
//! Vertices at the same point count as one. Two polygons are neighbours across an edge that no
//! third one has. A shell is a connected set of neighbours, and is closed if each of its edges has
//! a neighbour across it.

use std::ops::Range;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Mesh, MeshForm};
use crate::geometry::Vec3;

/// Fewer polygons enclose no volume.
const MIN_POLYGONS: usize = 4;

/// The polygon on the other side of an edge.
#[derive(Clone, Copy)]
pub(super) struct Neighbour {
    /// Its corner from which the edge leaves.
    pub(super) corner: u32,
    /// Whether it runs the edge the other way, as it does if both face the same side.
    pub(super) agrees: bool,
}

impl Mesh {
    /// The distinct points of its polygons, and the point of each corner.
    pub(super) fn distinct_points(&self) -> (Vec<Vec3>, Vec<u32>) {
        let mut points = Vec::new();
        let mut by_position = FxHashMap::default();
        let mut by_vertex = vec![None; self.vertices.len()];
        let point_of = |&vertex: &u32| {
            *by_vertex[vertex as usize].get_or_insert_with(|| {
                let point = self.vertices[vertex as usize];
                // Adding zero turns -0 into 0.
                *by_position.entry((point + 0.0).to_array().map(f64::to_bits)).or_insert_with(
                    || {
                        points.push(point);
                        points.len() as u32 - 1
                    },
                )
            })
        };
        let corners = self.corners.iter().map(point_of).collect();
        (points, corners)
    }

    /// The same polygons with one vertex at each point, and so without normals.
    pub(crate) fn welded(&self) -> Mesh {
        let (vertices, corners) = self.distinct_points();
        Mesh {
            vertices,
            corners,
            ends: self.ends.clone(),
            colors: self.colors.clone(),
            transparencies: self.transparencies.clone(),
            hidden_edges: self.hidden_edges.clone(),
            ..Mesh::default()
        }
    }

    /// Drops each corner that lies on the next one, and each polygon that is left with fewer than
    /// three. Returns the number of those polygons. The mesh loses its form.
    pub(crate) fn drop_collapsed(&mut self) -> usize {
        let point = |corner: usize| self.vertices[self.corners[corner] as usize];
        let mut kept = Mesh::default();
        for (polygon, range) in self.ranges().enumerate() {
            let corners = edges_of(range).filter(|&[from, to]| point(from) != point(to));
            let corners: SmallVec<[usize; 4]> = corners.map(|[from, _]| from).collect();
            if corners.len() >= 3 {
                kept.push_polygon(corners.iter().map(|&corner| self.corners[corner]));
                kept.hidden_edges.extend(corners.iter().filter_map(|&c| self.hidden_edges.get(c)));
                kept.colors.extend(self.colors.get(polygon));
                kept.transparencies.extend(self.transparencies.get(polygon));
            }
        }
        let dropped = self.ends.len() - kept.ends.len();
        *self = Mesh {
            vertices: std::mem::take(&mut self.vertices),
            normals: std::mem::take(&mut self.normals),
            form: MeshForm::Free,
            ..kept
        };
        dropped
    }

    /// For each corner, the neighbour across the edge that leaves it. `ends` gives each corner the
    /// number of its point.
    pub(super) fn neighbours(&self, ends: &[u32]) -> Vec<Option<Neighbour>> {
        let keyed = |[from, to]: [usize; 2]| {
            let [a, b] = [ends[from], ends[to]];
            (u64::from(a.min(b)) << 32 | u64::from(a.max(b)), from as u32)
        };
        let mut edges: Vec<(u64, u32)> = self.ranges().flat_map(edges_of).map(keyed).collect();
        edges.sort_unstable();
        let mut neighbours = vec![None; self.corners.len()];
        for uses in edges.chunk_by(|a, b| a.0 == b.0) {
            if let &[(_, first), (_, second)] = uses {
                let agrees = ends[first as usize] != ends[second as usize];
                neighbours[first as usize] = Some(Neighbour { corner: second, agrees });
                neighbours[second as usize] = Some(Neighbour { corner: first, agrees });
            }
        }
        neighbours
    }

    /// Whether each edge has a neighbour that faces the same side.
    fn is_paired(&self) -> bool {
        self.neighbours(&self.corners)
            .iter()
            .all(|across| across.is_some_and(|across| across.agrees))
    }

    /// Whether it encloses a volume: the polygons run each edge as often one way as the other, and
    /// are not just the two sides of one.
    pub(crate) fn is_closed(&self) -> bool {
        self.ends.len() >= MIN_POLYGONS && self.edge_balances().iter().all(|&balance| balance == 0)
    }

    /// For each edge, how many more polygons run along it one way than the other.
    pub(crate) fn edge_balances(&self) -> Vec<i32> {
        let (_, ends) = self.distinct_points();
        let mut balances = FxHashMap::default();
        for edge in self.ranges().flat_map(edges_of) {
            let [from, to] = edge.map(|corner| ends[corner]);
            *balances.entry([from.min(to), from.max(to)]).or_insert(0) += from.cmp(&to) as i32;
        }
        balances.into_values().collect()
    }

    /// Makes a [welded](Mesh::welded) mesh a closed manifold, in which each edge has just two
    /// polygons, by parting shells that touch along an edge. Returns whether it could.
    pub(crate) fn make_manifold(&mut self) -> bool {
        if self.ends.len() >= MIN_POLYGONS && self.is_paired() {
            return true;
        }
        self.is_closed() && {
            self.split_fans();
            self.is_paired()
        }
    }

    /// Gives each fan of neighbours around a vertex a vertex of its own.
    fn split_fans(&mut self) {
        let neighbours = self.neighbours(&self.corners);
        let mut next = vec![0; self.corners.len()];
        let mut previous = next.clone();
        for [from, to] in self.ranges().flat_map(edges_of) {
            next[from] = to;
            previous[to] = from;
        }
        let across = |corner: usize| Some(neighbours[corner].filter(|n| n.agrees)?.corner as usize);
        let mut vertices = Vec::new();
        let mut is_done = vec![false; self.corners.len()];
        for first in 0..self.corners.len() {
            if is_done[first] {
                continue;
            }
            vertices.push(self.vertices[self.corners[first] as usize]);
            let mut waiting = vec![first];
            while let Some(corner) = waiting.pop() {
                if !std::mem::replace(&mut is_done[corner], true) {
                    self.corners[corner] = vertices.len() as u32 - 1;
                    waiting.extend(across(corner).map(|other| next[other]));
                    waiting.extend(across(previous[corner]));
                }
            }
        }
        self.vertices = vertices;
    }

    /// Twice the area of a polygon, along its normal.
    pub(crate) fn area_vector(&self, polygon: &[u32]) -> Vec3 {
        let offset =
            |vertex: u32| self.vertices[vertex as usize] - self.vertices[polygon[0] as usize];
        polygon[1..].windows(2).map(|pair| offset(pair[0]).cross(offset(pair[1]))).sum()
    }

    /// Makes the polygon with these corners face the other side.
    pub(crate) fn reverse_polygon(&mut self, range: Range<usize>) {
        // The first corner stays, so that each edge keeps its mark.
        self.corners[range.start + 1..range.end].reverse();
        self.hidden_edges.get_mut(range).into_iter().for_each(<[bool]>::reverse);
    }
}

/// The corners at the two ends of each edge of a polygon.
fn edges_of(corners: Range<usize>) -> impl Iterator<Item = [usize; 2]> {
    let Range { start, end } = corners;
    corners.map(move |corner| [corner, if corner + 1 == end { start } else { corner + 1 }])
}
