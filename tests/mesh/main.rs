//! Mesh formats.

#[path = "../common/mod.rs"]
mod common;

mod glb;
#[path = "../common/meshes.rs"]
mod mesh_shapes;
mod scenes;
mod threemf;
