//! STEP: the clear-text encoding of ISO 10303-21, with the geometry of AP203, AP214 and AP242.
//!
//! `syntax` indexes a file and parses its parameters, `read` makes a document of the entities, and
//! `write` does the reverse. The geometry and topology are those of ISO 10303-42.

mod read;
mod syntax;
mod vocabulary;
mod write;

pub(super) use read::read;
pub(super) use write::write;

use super::dashes::StandardFont;
use super::{Abilities, PenLook};
use crate::geometry::tolerance::NEGLIGIBLE;
use crate::geometry::{Affine, similarity_scale};

pub(super) const ABILITIES: Abilities = Abilities {
    faces: true,
    tessellation: super::Tessellation::None,
    face_looks: true,
    lacks: &[PenLook::Transparency, PenLook::Shape, PenLook::Offset, PenLook::Symbols],
    part_data: true,
    sound_solids: true,
    text: false,
    drawing: false,
    annotation: |_| false,
    meanings: false,
    meshes: true,
    clips: |_| false,
    any_spline: false,
    free_curves: true,
    placement: is_rigid,
    inheritance: false,
};

/// Assemblies place parts by two frames, which can neither scale nor mirror.
fn is_rigid(map: &Affine) -> bool {
    similarity_scale(map).is_some_and(|scale| (scale - 1.0).abs() <= NEGLIGIBLE)
        && map.matrix3.determinant() > 0.0
}

/// The width that is written for a curve of the default weight, since STEP demands one.
const LINE_WIDTH: f64 = 0.1;
/// The name of a curve style whose width is meant, even if it is that very number.
const STATED_WIDTH: &str = "line weight";
/// The predefined curve fonts by their names, but for the continuous one.
const FONTS: [(&str, StandardFont); 4] = [
    ("dashed", StandardFont::Dashed),
    ("chain", StandardFont::Chain),
    ("chain double dash", StandardFont::DoubleChain),
    ("dotted", StandardFont::Dotted),
];
/// Each prefix of `SI_UNIT`, and the size in millimetres of a metre with that prefix.
const PREFIXES: [(&str, f64); 16] = [
    ("MILLI", 1.0),
    ("CENTI", 10.0),
    ("DECI", 100.0),
    ("DECA", 1e4),
    ("HECTO", 1e5),
    ("KILO", 1e6),
    ("MEGA", 1e9),
    ("GIGA", 1e12),
    ("TERA", 1e15),
    ("PETA", 1e18),
    ("EXA", 1e21),
    ("MICRO", 1e-3),
    ("NANO", 1e-6),
    ("PICO", 1e-9),
    ("FEMTO", 1e-12),
    ("ATTO", 1e-15),
];
