//! Faces as triangles, and the mesh formats.

#[path = "../common/mod.rs"]
mod common;
#[path = "../common/meshes.rs"]
mod mesh_shapes;
#[allow(unused_imports)]
#[path = "../common/shapes.rs"]
mod shapes;

mod documents;
mod faces;
mod glb;
mod scenes;
mod solids;
mod support;
mod threemf;
