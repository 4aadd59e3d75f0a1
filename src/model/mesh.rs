//! Meshes of triangles and polygons.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::region::moved_normal;
use super::{Color, MeshForm};
use crate::geometry::meshing::polygon_triangles;
use crate::geometry::{Affine, GeometryError, Vec3};

/// Flat polygons between shared vertices. Each runs counter-clockwise when seen from outside.
///
/// ```
/// use nurbex::geometry::Vec3;
/// use nurbex::model::Mesh;
///
/// let mut square = Mesh::new(vec![Vec3::ZERO, Vec3::X, Vec3::X + Vec3::Y, Vec3::Y]);
/// square.push_polygon([0, 1, 2, 3]);
/// assert_eq!(square.triangles().count(), 2);
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Mesh {
    /// The points. One may stand twice, with another normal.
    pub vertices: Vec<Vec3>,
    /// The unit normal of the true surface at each vertex; empty if it is not known.
    pub normals: Vec<Vec3>,
    /// The vertices of all polygons, one polygon after the other.
    pub corners: Vec<u32>,
    /// For each polygon, where it ends among the corners.
    pub ends: Vec<u32>,
    /// The colour of each polygon, where [`Color::ByLayer`] is the item's; empty if all have that.
    pub colors: Vec<Color>,
    /// The transparency of each polygon, from 0 to 1; empty if all are opaque.
    pub transparencies: Vec<f64>,
    /// For each corner, whether the edge that leaves it is not drawn; empty if all are drawn.
    pub hidden_edges: Vec<bool>,
    /// What a drawing knows it as.
    pub form: MeshForm,
}

impl Mesh {
    /// A mesh of these vertices, without polygons yet.
    pub fn new(vertices: Vec<Vec3>) -> Mesh {
        Mesh { vertices, ..Mesh::default() }
    }

    /// Appends the polygon through these vertices.
    pub fn push_polygon(&mut self, corners: impl IntoIterator<Item = u32>) {
        self.corners.extend(corners);
        self.ends.push(self.corners.len() as u32);
    }

    /// Where each polygon stands among the corners.
    pub(crate) fn ranges(&self) -> impl Iterator<Item = Range<usize>> {
        let starts = std::iter::once(&0).chain(&self.ends);
        starts.zip(&self.ends).map(|(&start, &end)| start as usize..end as usize)
    }

    /// The vertices of each polygon.
    pub fn polygons(&self) -> impl Iterator<Item = &[u32]> {
        self.ranges().map(|range| &self.corners[range])
    }

    /// The polygons as triangles. A polygon need not be convex.
    pub fn triangles(&self) -> impl Iterator<Item = [u32; 3]> {
        self.polygons().flat_map(|polygon| self.triangles_of(polygon))
    }

    /// The triangles that cover one of its polygons.
    pub(crate) fn triangles_of(&self, polygon: &[u32]) -> impl Iterator<Item = [u32; 3]> {
        let triangle = <[u32; 3]>::try_from(polygon).ok();
        let mut parts = Vec::new();
        if polygon.len() > 3 {
            let points: Vec<Vec3> = polygon.iter().map(|&at| self.vertices[at as usize]).collect();
            parts = polygon_triangles(&points);
        }
        let parts = parts.into_iter().map(|part| part.map(|corner| polygon[corner as usize]));
        triangle.into_iter().chain(parts)
    }

    /// How many triangles the polygons make, at most.
    pub(crate) fn triangle_count(&self) -> usize {
        self.corners.len().saturating_sub(2 * self.ends.len())
    }

    /// The same mesh of triangles only, with all their edges drawn.
    pub(crate) fn triangulated(&self) -> Mesh {
        let mut mesh = Mesh { normals: self.normals.clone(), ..Mesh::new(self.vertices.clone()) };
        for (index, polygon) in self.polygons().enumerate() {
            for triangle in self.triangles_of(polygon) {
                mesh.push_polygon(triangle);
                mesh.colors.extend(self.colors.get(index));
                mesh.transparencies.extend(self.transparencies.get(index));
            }
        }
        mesh
    }

    /// Appends the polygons of `other`, with `color` for those that have none of their own. Normals
    /// are kept only if both have them, and all edges are drawn.
    pub(crate) fn append(&mut self, other: &Mesh, color: Color) {
        let first_vertex = self.vertices.len() as u32;
        let before = self.ends.len();
        if self.normals.len() == self.vertices.len() && other.normals.len() == other.vertices.len()
        {
            self.normals.extend(&other.normals);
        } else {
            self.normals.clear();
        }
        self.vertices.extend(&other.vertices);
        self.hidden_edges.clear();
        for polygon in other.polygons() {
            self.push_polygon(polygon.iter().map(|corner| first_vertex + corner));
        }
        if color != Color::ByLayer || !other.colors.is_empty() || !self.colors.is_empty() {
            self.colors.resize(before, Color::ByLayer);
            let shown = |&own: &Color| if own == Color::ByLayer { color } else { own };
            self.colors.extend(other.colors.iter().map(shown));
            self.colors.resize(self.ends.len(), color);
        }
        if !other.transparencies.is_empty() || !self.transparencies.is_empty() {
            self.transparencies.resize(before, 0.0);
            self.transparencies.extend(&other.transparencies);
            self.transparencies.resize(self.ends.len(), 0.0);
        }
    }

    /// Each edge that is drawn, once, by its ends.
    pub(crate) fn visible_edges(&self) -> Vec<[Vec3; 2]> {
        self.visible_edges_by_polygon().into_iter().map(|(_, ends)| ends).collect()
    }

    /// [`Mesh::visible_edges`], each with the first polygon that draws it.
    pub(crate) fn visible_edges_by_polygon(&self) -> Vec<(usize, [Vec3; 2])> {
        let mut seen = FxHashSet::default();
        let mut edges = Vec::new();
        for (polygon, range) in self.ranges().enumerate() {
            for corner in range.clone().filter(|&c| self.hidden_edges.get(c) != Some(&true)) {
                let next = if corner + 1 == range.end { range.start } else { corner + 1 };
                let [from, to] = [corner, next].map(|corner| self.corners[corner]);
                let ends = [from, to].map(|vertex| self.vertices[vertex as usize]);
                if ends[0] != ends[1] && seen.insert([from.min(to), from.max(to)]) {
                    edges.push((polygon, ends));
                }
            }
        }
        edges
    }

    /// Empties the colours and the transparencies where no polygon has one.
    pub(crate) fn drop_blank_lists(&mut self) {
        if self.colors.iter().all(|color| *color == Color::ByLayer) {
            self.colors = Vec::new();
        }
        if self.transparencies.iter().all(|share| *share == 0.0) {
            self.transparencies = Vec::new();
        }
    }

    /// Moves the mesh by `map`. After a mirroring it still faces outwards.
    pub fn transform(&mut self, map: &Affine) {
        let is_mirrored = map.matrix3.determinant() < 0.0;
        let sign = if is_mirrored { -1.0 } else { 1.0 };
        self.vertices.iter_mut().for_each(|vertex| *vertex = map.transform_point3(*vertex));
        self.normals.iter_mut().for_each(|normal| *normal = moved_normal(*normal, map) * sign);
        self.form.transform(map);
        if is_mirrored {
            for range in self.ranges().collect::<Vec<_>>() {
                self.reverse_polygon(range);
            }
        }
    }

    /// Checks that its numbers are finite, that its lists fit each other, and that it has polygons
    /// of three corners or more.
    pub fn validate(&self) -> Result<(), GeometryError> {
        let fits = |length: usize, wanted: usize| length == 0 || length == wanted;
        let is_consistent = self.ends.last().map_or(0, |&end| end as usize) == self.corners.len()
            && self.ranges().all(|range| range.len() >= 3)
            && self.corners.iter().all(|&corner| (corner as usize) < self.vertices.len())
            && fits(self.normals.len(), self.vertices.len())
            && fits(self.colors.len(), self.ends.len())
            && fits(self.transparencies.len(), self.ends.len())
            && self.transparencies.iter().all(|share| (0.0..=1.0).contains(share))
            && fits(self.hidden_edges.len(), self.corners.len())
            && self.form.fits(self);
        if !is_consistent {
            Err(GeometryError::Inconsistent("the lists of a mesh do not fit each other"))
        } else if self.ends.is_empty() {
            Err(GeometryError::Degenerate("the mesh has no polygon"))
        } else if self.vertices.iter().chain(&self.normals).all(|vector| vector.is_finite()) {
            Ok(())
        } else {
            Err(GeometryError::NotFinite)
        }
    }
}
