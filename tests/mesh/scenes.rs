//! A small assembly, for the formats that keep its structure.

use nurbex::geometry::{Affine, Vec3};
use nurbex::model::{Color, Definition, Document, Instance, Item, Mesh, Unit};

use crate::mesh_shapes::cuboid;

/// The box of 1 by 2 by 3 at the origin.
pub fn brick() -> Mesh {
    cuboid([0.0; 3], [1.0, 2.0, 3.0])
}

/// The brick without its last side.
pub fn open_brick() -> Mesh {
    let mut mesh = brick();
    mesh.corners.truncate(20);
    mesh.ends.pop();
    mesh
}

/// The assembly `wall`, in which each map places the orange part `brick <1>`. Its first side is
/// blue, and lets 40 % of the light through.
pub fn wall(maps: &[Affine]) -> Document {
    let mut mesh = brick();
    mesh.colors = vec![Color::ByLayer; 6];
    mesh.colors[0] = Color::Rgb([0, 0, 255]);
    mesh.transparencies = vec![0.4, 0.0, 0.0, 0.0, 0.0, 0.0];
    let mut item = Item::new(mesh);
    item.style.color = Color::Rgb([255, 128, 0]);
    let mut part = Definition::new("brick <1>", vec![item]);
    part.part.number = "B-7".into();
    let mut document = Document::new(Unit::MILLIMETRE);
    document.name = "wall".into();
    let part = document.add_definition(part);
    document.items = maps.iter().map(|&map| Item::new(Instance::new(part, map))).collect();
    document
}

/// A quarter turn about Z, and then 10 along X and 5 up.
pub fn turned() -> Affine {
    Affine::from_cols(Vec3::Y, -Vec3::X, Vec3::Z, Vec3::new(10.0, 0.0, 5.0))
}

pub fn mirrored() -> Affine {
    Affine::from_scale(Vec3::new(1.0, -2.0, 1.0))
}

pub fn sheared() -> Affine {
    Affine::from_cols(Vec3::X, Vec3::X + Vec3::Y, Vec3::Z, Vec3::ZERO)
}
