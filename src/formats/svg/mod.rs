//! SVG: text to a tree of elements in `syntax`, the tree to the model in `read`, and the model to
//! text in `write`.

mod read;
mod syntax;
mod write;

pub(super) use read::read;
pub(super) use write::write;

use super::{Abilities, PenLook};

/// Instances are expanded: many cutters' programs ignore `use`, and a layer is one group. That
/// applies their clips, which stay only around what cannot be cut.
pub(super) const ABILITIES: Abilities = Abilities {
    faces: false,
    tessellation: super::Tessellation::None,
    face_looks: false,
    lacks: &[PenLook::Symbols],
    part_data: false,
    sound_solids: false,
    text: true,
    drawing: true,
    annotation: |_| false,
    meanings: false,
    meshes: true,
    clips: |clip| clip.normal.truncate().length() <= crate::geometry::tolerance::NEGLIGIBLE,
    any_spline: false,
    free_curves: true,
    placement: |_| false,
    inheritance: true,
};
/// SVG defines all its physical units, and the pixel, by the inch.
const MM_PER_INCH: f64 = 25.4;

/// The height of a capital in common sans-serif fonts, as a share of the font size.
const CAP_HEIGHT: f64 = 0.72;
/// From one baseline to the next, as a share of the font size.
const LINE_HEIGHT: f64 = 1.2;
/// An attribute that nurbex writes on the root. It says that user coordinates are the drawing's
/// own, so the reader does not move the origin to the corner of the page.
const OWN_ORIGIN: &str = "data-nurbex-origin";
