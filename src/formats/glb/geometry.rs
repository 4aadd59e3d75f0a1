//! A mesh as the arrays of glTF, in single precision.

use super::json::{
    ARRAY_BUFFER, Accessor, ELEMENT_ARRAY_BUFFER, FLOAT, UNSIGNED_INT, UNSIGNED_SHORT,
};
use crate::formats::numbering::Numbering;
use crate::formats::paint::{Coat, Paint, coats};
use crate::formats::single::round;
use crate::geometry::{Bounds, Vec3, unit};
use crate::model::{Document, Mesh, Style};

/// A mesh so many times further from its origin than it is large would waste too many of its 24
/// bits on that distance. It is stored about its centre, and its node moves it back.
const MAX_DISTANCE_BY_SIZE: f64 = 8.0;

/// From the document's axes, where Z is up, to those of glTF, where Y is.
pub(super) fn upright(vector: Vec3) -> Vec3 {
    Vec3::new(vector.x, vector.z, -vector.y) + 0.0
}

/// The bytes of one accessor, with all that describes them but their place.
pub(super) struct Array {
    pub(super) bytes: Vec<u8>,
    pub(super) accessor: Accessor,
    pub(super) target: u32,
}

/// The triangles of one paint.
pub(super) struct Primitive {
    pub(super) paint: Paint,
    /// Positions, normals and indices.
    pub(super) arrays: [Array; 3],
}

pub(super) struct Geometry {
    pub(super) primitives: Vec<Primitive>,
    /// Where the origin of the arrays lies, in metres.
    pub(super) offset: Vec3,
    pub(super) is_closed: bool,
    /// The furthest that rounding moved a point, in metres.
    pub(super) rounding: f64,
}

impl Geometry {
    /// `metres` is the size of the document's unit.
    pub(super) fn of(document: &Document, mesh: &Mesh, style: Style, metres: f64) -> Geometry {
        let mut points: Vec<Vec3> = mesh.vertices.iter().map(|&at| upright(at) * metres).collect();
        let bounds = Bounds::around(points.iter().copied());
        let centre = (bounds.min + bounds.max) / 2.0;
        let is_far = centre.length() > MAX_DISTANCE_BY_SIZE * bounds.diagonal();
        let offset = if is_far { centre } else { Vec3::ZERO };
        let mut rounding = 0.0f64;
        for point in &mut points {
            let distance;
            (*point, distance) = round(*point - offset);
            rounding = rounding.max(distance);
        }
        let coats = coats(document, mesh, style).into_iter();
        let primitives = coats.map(|coat| primitive(mesh, &points, &coat)).collect();
        Geometry { primitives, offset, is_closed: mesh.is_closed(), rounding }
    }
}

fn primitive(mesh: &Mesh, points: &[Vec3], coat: &Coat) -> Primitive {
    // A vertex of glTF has one normal, so a point stands once for each that it has.
    let mut vertices = Numbering::default();
    let mut indices = Vec::with_capacity(3 * coat.triangles.len());
    for triangle in &coat.triangles {
        for &corner in triangle {
            let own = mesh.normals.get(corner as usize).copied().and_then(unit);
            // A triangle without area has no normal, and does not show.
            let normal = own.or_else(|| unit(mesh.area_vector(triangle))).unwrap_or(Vec3::Z);
            indices.push(vertices.number((corner, single(upright(normal)))));
        }
    }
    let positions = vertices.all.iter().map(|(corner, _)| points[*corner as usize]);
    let bounds = Bounds::around(positions.clone());
    let mut positions = vectors(positions.map(single));
    positions.accessor.min = Some(bounds.min.to_array());
    positions.accessor.max = Some(bounds.max.to_array());
    let normals = vectors(vertices.all.iter().map(|(_, normal)| *normal));
    Primitive {
        paint: coat.paint,
        arrays: [positions, normals, scalars(&indices, vertices.all.len())],
    }
}

/// The bytes of a vector in single precision.
fn single(vector: Vec3) -> [[u8; 4]; 3] {
    vector.to_array().map(|number| (number as f32).to_le_bytes())
}

fn accessor(component_type: u32, kind: &'static str, count: usize) -> Accessor {
    Accessor { buffer_view: 0, component_type, count, kind, min: None, max: None }
}

fn vectors(all: impl ExactSizeIterator<Item = [[u8; 4]; 3]>) -> Array {
    let accessor = accessor(FLOAT, "VEC3", all.len());
    Array { bytes: all.flatten().flatten().collect(), accessor, target: ARRAY_BUFFER }
}

/// Indices into so many vertices.
fn scalars(indices: &[u32], vertices: usize) -> Array {
    // The largest value of a type is no legal index.
    let (component_type, size) =
        if vertices <= usize::from(u16::MAX) { (UNSIGNED_SHORT, 2) } else { (UNSIGNED_INT, 4) };
    Array {
        bytes: indices
            .iter()
            .flat_map(|index| index.to_le_bytes().into_iter().take(size))
            .collect(),
        accessor: accessor(component_type, "SCALAR", indices.len()),
        target: ELEMENT_ARRAY_BUFFER,
    }
}
