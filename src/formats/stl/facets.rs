//! Placed triangles as the records of STL.

use crate::formats::single::{self, Rounding};
use crate::geometry::Vec3;
use crate::model::{Mesh, Placed};

/// A normal and three corners of three numbers each, and two bytes that mean nothing.
const FACET_BYTES: usize = 50;

/// The records of some meshes.
#[derive(Default)]
pub(super) struct Facets {
    pub(super) bytes: Vec<u8>,
    pub(super) rounding: Rounding,
}

impl Facets {
    pub(super) fn count(&self) -> usize {
        self.bytes.len() / FACET_BYTES
    }

    /// Adds the triangles of a mesh where it is placed.
    pub(super) fn add(&mut self, mesh: &Mesh, placed: &Placed<'_>) {
        let mut round = |&vertex: &Vec3| {
            let (rounded, distance) = single::round(placed.transform.transform_point3(vertex));
            self.rounding = self.rounding.max(Rounding { distance, place: placed.item.place });
            rounded
        };
        let points: Vec<Vec3> = mesh.vertices.iter().map(&mut round).collect();
        let is_mirrored = placed.transform.matrix3.determinant() < 0.0;
        let outwards = |[a, b, c]: [u32; 3]| if is_mirrored { [a, c, b] } else { [a, b, c] };
        let mut triangles: Vec<[u32; 3]> = mesh.triangles().map(outwards).collect();
        crate::geometry::meshing::drop_degenerate(&points, &mut triangles);
        self.bytes.reserve(FACET_BYTES * triangles.len());
        for triangle in triangles {
            let [a, b, c] = triangle.map(|corner| points[corner as usize]);
            let normal = (b - a).cross(c - a).normalize_or_zero() + 0.0;
            let mut record = [0; FACET_BYTES];
            let numbers = [normal, a, b, c].into_iter().flat_map(|vector| vector.to_array());
            for (bytes, number) in record.chunks_exact_mut(4).zip(numbers) {
                bytes.copy_from_slice(&(number as f32).to_le_bytes());
            }
            self.bytes.extend_from_slice(&record);
        }
    }
}
