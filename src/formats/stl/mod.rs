//! Binary STL: a header of 80 bytes, a count, and 50 bytes for each triangle. It is only written.
//!
//! STL has no instances, no unit and no colours, and its numbers have 24 bits. Rounding moves equal
//! points alike, so a closed mesh stays closed.

mod facets;

use std::io::Write;

use self::facets::Facets;
use super::single::Rounding;
use super::{Abilities, Options, not_adapted};
use crate::model::{
    Cause, Color, Document, Error, ErrorKind, Place, Placed, Report, Result, Shape,
};
use crate::parallel;

/// The bytes of the header. It must not begin with `solid`, which marks the text form.
const HEADER_BYTES: usize = 80;
/// A thread spells about so many triangles at a time.
const TRIANGLES_PER_CHUNK: usize = 16_384;

pub(super) const ABILITIES: Abilities = Abilities::MESHES;

pub(super) fn write(
    document: &Document,
    options: &Options,
    out: &mut dyn Write,
    report: &mut Report,
) -> Result<()> {
    let mut meshes = Vec::new();
    for placed in document.placed() {
        let Shape::Mesh(mesh) = &placed.item.shape else {
            return Err(not_adapted(&placed.item.shape));
        };
        meshes.push((&**mesh, placed));
    }
    let starts =
        parallel::chunk_starts(meshes.iter().map(|(mesh, _)| mesh.ends.len()), TRIANGLES_PER_CHUNK);
    let spell = |pair: &&[usize]| {
        let mut facets = Facets::default();
        meshes[pair[0]..pair[1]].iter().for_each(|(mesh, placed)| facets.add(mesh, placed));
        facets
    };
    // The count comes first, and is known only when the triangles that collapse are gone.
    let chunks = parallel::map(&starts.windows(2).collect::<Vec<_>>(), 1, spell);
    let count = u32::try_from(chunks.iter().map(Facets::count).sum::<usize>())
        .map_err(|_| Error::new(ErrorKind::Limit, "STL cannot hold so many triangles"))?;
    let rounding = chunks.iter().map(|it| it.rounding).fold(Rounding::default(), Rounding::max);
    rounding.note(document.unit.millimetres(), "STL", options, report)?;
    if meshes.iter().any(|(mesh, placed)| has_looks(document, mesh, placed)) {
        report.warn(Cause::Appearance, Place::Nowhere, "STL holds no colours or transparency");
    }
    out.write_all(
        format!("{:HEADER_BYTES$.HEADER_BYTES$}", format!("nurbex, unit {}", document.unit))
            .as_bytes(),
    )?;
    out.write_all(&count.to_le_bytes())?;
    chunks.iter().try_for_each(|facets| out.write_all(&facets.bytes))?;
    Ok(())
}

fn has_looks(document: &Document, mesh: &crate::model::Mesh, placed: &Placed<'_>) -> bool {
    document.rgb(placed.style).is_some()
        || mesh.colors.iter().any(|&color| color != Color::ByLayer)
        || !mesh.transparencies.is_empty()
}
