//! The XML form of the model, as `docs/xml.md` and `docs/nurbex.xsd` describe it.

mod drawing;
mod forms;
mod names;
mod read;
mod syntax;
mod tag;
mod write;

pub(super) use read::read;
pub(super) use write::write;

use super::Abilities;

/// The newest version. A document is written in the oldest that holds it.
const VERSION: u32 = 3;
/// The id by which items refer to the default layer, whatever its name.
const DEFAULT_LAYER: &str = "0";

pub(super) const ABILITIES: Abilities = Abilities {
    faces: true,
    tessellation: super::Tessellation::None,
    face_looks: true,
    lacks: &[],
    part_data: true,
    sound_solids: false,
    text: true,
    drawing: true,
    annotation: |_| true,
    meanings: true,
    meshes: true,
    clips: |_| true,
    any_spline: true,
    free_curves: true,
    placement: |_| true,
    inheritance: true,
};
