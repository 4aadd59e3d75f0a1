//! Binary glTF 2.0: a header, a chunk of JSON, and a chunk of vertices and indices. It is only
//! written.
//!
//! Lengths are in metres and Y is up. Points and placements are both converted, so the numbers of a
//! mesh are true by themselves.

mod geometry;
mod json;
mod scene;

use std::io::{self, Write};

use self::scene::Scene;
use super::{Abilities, Options, Tessellation};
use crate::geometry::has_square_axes;
use crate::model::{Document, Error, ErrorKind, Report, Result, Unit};

const VERSION: u32 = 2;
const HEADER_BYTES: usize = 12;
const CHUNK_HEADER_BYTES: usize = 8;
/// Chunks and the arrays in them begin at multiples of this.
const ALIGNMENT: usize = 4;

pub(super) const ABILITIES: Abilities = Abilities {
    tessellation: Tessellation::Instanced,
    part_data: true,
    // A node scales along its axes, turns and moves. It may mirror, but not shear.
    placement: has_square_axes,
    inheritance: false,
    ..Abilities::MESHES
};

pub(super) fn write(
    document: &Document,
    options: &Options,
    out: &mut dyn Write,
    report: &mut Report,
) -> Result<()> {
    let Scene { root, buffer, rounding, .. } = Scene::of(document)?;
    rounding.note(Unit::METRE.millimetres(), "GLB", options, report)?;
    let mut json = serde_json::to_vec(&root).map_err(io::Error::from)?;
    json.resize(json.len().next_multiple_of(ALIGNMENT), b' ');
    let length = u32::try_from(HEADER_BYTES + 2 * CHUNK_HEADER_BYTES + json.len() + buffer.len())
        .map_err(|_| Error::new(ErrorKind::Limit, "GLB cannot hold more than 4 GiB"))?;
    out.write_all(&[*b"glTF", VERSION.to_le_bytes(), length.to_le_bytes()].concat())?;
    for (kind, chunk) in [(b"JSON", &json), (b"BIN\0", &buffer)] {
        out.write_all(&[(chunk.len() as u32).to_le_bytes(), *kind].concat())?;
        out.write_all(chunk)?;
    }
    Ok(())
}
