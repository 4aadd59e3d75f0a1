//! From directory entries to a document.
//!
//! IGES has no list of what a model holds: an entity is an item if no other is made of it. So the
//! reader first finds which entities refer to which (`references`), and from that the roots of
//! model space and of each subfigure (`structure`). It then reads the roots in parallel (`items`),
//! each by following its pointers. A root that cannot be read is reported, and the others are still
//! converted.

mod attributes;
mod conics;
mod curves;
mod entities;
mod faces;
mod global;
mod instances;
mod items;
mod kinds;
mod offsets;
mod parameter;
mod pens;
mod polynomials;
mod references;
mod solids;
mod splines;
mod structure;
mod surfaces;
mod warnings;

use super::syntax::File;
use crate::formats::Reading;
use crate::formats::rounding::Rounding;
use crate::model::{Cause, Document, Error, Place, Result};

pub(in crate::formats) fn read(bytes: &[u8], reading: &mut Reading<'_>) -> Result<Document> {
    let file = File::new(bytes)?;
    if !file.is_terminated {
        let end = Place::in_text(bytes, bytes.len());
        if !file.is_cut_off() {
            reading.report.warn(
                Cause::Truncated,
                end,
                "the terminate section is missing, but every entity is whole",
            );
        } else if reading.options.salvage {
            reading.report.not_carried(
                Cause::Truncated,
                "rest of the file",
                end,
                "the file is cut off",
            );
        } else {
            return Err(Error::truncated(end, "before the parameters of all its entities"));
        }
    }
    let (mut document, sizes) = global::read(&file, reading)?;
    let attributes = attributes::Attributes::read(&file, &mut document, reading);
    let structure = structure::read(&file, &attributes, &mut document, reading)?;
    items::fill(
        &file,
        &structure,
        &attributes,
        &mut document,
        sizes,
        &Rounding::of(bytes),
        reading,
    )?;
    document.scale(1.0 / sizes.scale)?;
    Ok(document)
}
