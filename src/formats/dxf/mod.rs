//! DXF: bytes to tags and back in `syntax`, tags to the model in `read`, and back in `write`.
//!
//! A file is a list of tags, each a numeric group code and a value. The bare numbers in this
//! module, such as 10 for the X of a first point or 40 for a radius, are the group codes of
//! Autodesk's *DXF Reference*, which lists them for each entity.

mod annotation;
mod fills;
mod meshes;
mod pens;
mod read;
mod sweep;
mod syntax;
mod text;
mod units;
mod write;

pub(super) use read::read;
pub(super) use write::write;

use super::{Abilities, DxfVersion, Options};

/// The application name under which an entity's extended data holds the item's name.
const APPLICATION: &str = "NURBEX";

pub(super) fn abilities(options: &Options) -> Abilities {
    Abilities {
        faces: false,
        tessellation: super::Tessellation::None,
        face_looks: false,
        lacks: &[],
        part_data: false,
        sound_solids: false,
        text: true,
        drawing: options.dxf_version > DxfVersion::R12,
        annotation: match options.dxf_version {
            DxfVersion::R12 => |_| false,
            DxfVersion::R2000 => |annotation| write::is_native(annotation, DxfVersion::R2000),
            DxfVersion::R2004 => |annotation| write::is_native(annotation, DxfVersion::R2004),
            _ => |annotation| write::is_native(annotation, DxfVersion::R2007),
        },
        meanings: true,
        meshes: options.dxf_version > DxfVersion::R12,
        clips: match options.dxf_version {
            DxfVersion::R12 => |_| false,
            _ => |clip| write::clip_polygon(clip).is_some(),
        },
        any_spline: false,
        free_curves: options.dxf_version > DxfVersion::R12,
        placement: |map| write::Placement::of(map).is_some(),
        inheritance: true,
    }
}
