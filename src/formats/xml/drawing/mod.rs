//! The elements for pens, fills, text, meshes and annotation.
//!
//! Each is described once, by a function that names its attributes and children to an [`Element`].
//! The printer writes the values that it is shown, and a parsed [`Node`] fills them in, so reading
//! and writing cannot drift apart. The functions take their structs apart field by field, so a field
//! that the model gains does not compile until it has a spelling.

mod annotation;
mod element;
mod fills;
mod mesh;
mod pens;
mod spelling;
mod text;

pub(super) use annotation::{annotation, annotation_style};
pub(super) use element::{Describe, Element, Node};
pub(super) use fills::{boundary, clip, fill, region};
pub(super) use mesh::mesh;
pub(super) use pens::{display, layer, line_type, pen};
pub(super) use spelling::Spelling;
pub(super) use text::{font, text};
