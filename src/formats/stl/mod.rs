//! Binary STL: a header of 80 bytes, a count, and 50 bytes for each triangle. It is only written.
//!
//! STL has no instances, no unit and no colours, and its numbers have 24 bits. Rounding moves equal
//! points alike, so a closed mesh stays closed.

mod facets;

use std::io::Write;

use self::facets::Facets;
use super::{Abilities, Options, Tessellation, not_adapted};
use crate::model::{
    Cause, Color, Document, Error, ErrorKind, Place, Placed, Report, Result, Shape,
};
use crate::parallel;

/// The bytes of the header. It must not begin with `solid`, which marks the text form.
const HEADER_BYTES: usize = 80;
/// A thread spells about so many triangles at a time.
const TRIANGLES_PER_CHUNK: usize = 16_384;

pub(super) const ABILITIES: Abilities = Abilities {
    faces: true,
    tessellation: Tessellation::Expanded,
    face_looks: true,
    lacks: &[],
    part_data: false,
    sound_solids: false,
    text: false,
    drawing: false,
    annotation: |_| false,
    meanings: false,
    meshes: true,
    clips: |_| false,
    any_spline: true,
    free_curves: true,
    placement: |_| true,
    inheritance: true,
};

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
    let (rounding, place) = chunks
        .iter()
        .map(|facets| facets.rounding)
        .fold((0.0, Place::Nowhere), |worst, other| if other.0 > worst.0 { other } else { worst });
    if !rounding.is_finite() {
        let reason = "a point is too far from the origin for STL";
        return Err(Error::new(ErrorKind::Unsupported, reason).at(place));
    }
    note_rounding(rounding * document.unit.millimetres(), place, options, report);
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

/// Reports it as a loss if rounding takes more of the tolerance than meshing has left.
fn note_rounding(rounding_mm: f64, place: Place, options: &Options, report: &mut Report) {
    let meshing = report.passes.iter().find(|record| record.pass == "mesh");
    let used = meshing.map_or(0.0, |record| record.deviation_mm);
    // Where the mesh itself misses the tolerance, rounding is not to blame unless it does too.
    let left = options.tolerance - if used > options.tolerance { 0.0 } else { used };
    if rounding_mm > left {
        let reason =
            "it lies so far from the origin that the seven digits of STL miss the tolerance";
        report
            .approximated(Cause::TargetLacks, "mesh", place, reason, rounding_mm + used, false)
            .flag("--tolerance");
    }
}
