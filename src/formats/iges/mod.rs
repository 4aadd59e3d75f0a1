//! IGES, in its fixed-column text form.
//!
//! The reference is the Initial Graphics Exchange Specification 5.3. A file is a list of entities.
//! Each has a directory entry (DE) of two fixed-column lines, and a record of free-format
//! parameters. Entities point to each other by the sequence number of the entry's first line, which
//! is odd. The code names their types by number, as the standard does; `read/kinds.rs` has the
//! names.

mod read;
mod syntax;
mod write;

pub(super) use read::read;
pub(super) use write::write;

use super::dashes::StandardFont;
use super::{Abilities, PenLook};
use crate::geometry::{Affine, similarity_scale};

pub(super) const ABILITIES: Abilities = Abilities {
    faces: true,
    tessellation: super::Tessellation::None,
    face_looks: false,
    lacks: &[PenLook::Weight, PenLook::Transparency, PenLook::Offset, PenLook::Symbols],
    part_data: false,
    sound_solids: true,
    text: false,
    drawing: false,
    annotation: |_| false,
    meanings: false,
    meshes: false,
    clips: |_| false,
    any_spline: false,
    free_curves: true,
    placement: keeps_shape,
    inheritance: false,
};

/// A subfigure instance turns and scales. It could mirror too, but Open CASCADE misreads that.
fn keeps_shape(map: &Affine) -> bool {
    similarity_scale(map).is_some() && map.matrix3.determinant() > 0.0
}

/// The unit flag, the unit's name and its millimetres.
const UNITS: [(i64, &str, f64); 10] = [
    (1, "INCH", 25.4),
    (2, "MM", 1.0),
    (4, "FT", 304.8),
    (5, "MI", 1_609_344.0),
    (6, "M", 1e3),
    (7, "KM", 1e6),
    (8, "MIL", 0.0254),
    (9, "UM", 1e-3),
    (10, "CM", 10.0),
    (11, "UIN", 2.54e-5),
];

/// The colours with the numbers 1 to 8.
const COLORS: [[u8; 3]; 8] = [
    [0, 0, 0],
    [255, 0, 0],
    [0, 255, 0],
    [0, 0, 255],
    [255, 255, 0],
    [255, 0, 255],
    [0, 255, 255],
    [255, 255, 255],
];

/// The predefined line fonts by their numbers. Number 1 is the solid line.
const FONTS: [(i64, StandardFont); 4] = [
    (2, StandardFont::Dashed),
    (3, StandardFont::DoubleChain),
    (4, StandardFont::Chain),
    (5, StandardFont::Dotted),
];
