//! Meshes with known measures, and ways to measure them.

#![allow(dead_code)]

use nurbex::geometry::Vec3;
use nurbex::model::{Document, Mesh, Shape};

/// The sides of a cube, facing outwards. Bits 0, 1 and 2 of a vertex are its x, y and z.
pub const SIDES: [[u32; 4]; 6] =
    [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]];

/// The box between two corners.
pub fn cuboid(low: impl Into<Vec3>, high: impl Into<Vec3>) -> Mesh {
    let ends = [low.into(), high.into()];
    let corner =
        |bits: usize| Vec3::new(ends[bits & 1].x, ends[bits >> 1 & 1].y, ends[bits >> 2].z);
    let mut mesh = Mesh::new((0..8).map(corner).collect());
    SIDES.into_iter().for_each(|side| mesh.push_polygon(side));
    mesh
}

/// The meshes of a document, each once.
pub fn meshes(document: &Document) -> Vec<&Mesh> {
    let all = document.all_items().filter_map(|item| match &item.shape {
        Shape::Mesh(mesh) => Some(&**mesh),
        _ => None,
    });
    all.collect()
}

pub fn corners(mesh: &Mesh) -> impl Iterator<Item = [Vec3; 3]> {
    mesh.triangles().map(|triangle| triangle.map(|corner| mesh.vertices[corner as usize]))
}

/// The volume that triangles enclose. It is negative if they face inwards.
pub fn enclosed(triangles: impl IntoIterator<Item = [Vec3; 3]>) -> f64 {
    triangles.into_iter().map(|[a, b, c]| a.dot(b.cross(c))).sum::<f64>() / 6.0
}

pub fn area(mesh: &Mesh) -> f64 {
    corners(mesh).map(|[a, b, c]| (b - a).cross(c - a).length() / 2.0).sum()
}
