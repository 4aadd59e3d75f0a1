//! 3MF, as its core specification has it: a ZIP package around one XML model. It is only written.

mod model;
mod objects;

use std::io::{self, Cursor, Write};

use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, DateTime, ZipWriter};

use super::{Abilities, Options, Tessellation};
use crate::geometry::has_square_axes;
use crate::model::{Document, Item, Report, Result};

const MODEL_PART: &str = "3D/3dmodel.model";
const CONTENT_TYPES: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">
<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>
<Default Extension="model" ContentType="application/vnd.ms-package.3dmanufacturing-3dmodel+xml"/>
</Types>
"#;
const RELATIONSHIPS: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">
<Relationship Id="model" Target="/3D/3dmodel.model" Type="http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel"/>
</Relationships>
"#;
/// Higher levels take several times as long over a list of numbers, and save a tenth.
const DEFLATE_LEVEL: i64 = 2;
/// A model with items of more [weight](Item::weight) may pass 4 GiB. Only such a one gets the ZIP64
/// fields, which some readers lack.
const MAX_WEIGHT_WITHOUT_ZIP64: usize = 8_000_000;

pub(super) const ABILITIES: Abilities = Abilities {
    tessellation: Tessellation::Instanced,
    part_data: true,
    // Any matrix is legal, but viewers drop a shear, and some turn a mirrored part inside out.
    placement: |map| has_square_axes(map) && map.matrix3.determinant() > 0.0,
    inheritance: false,
    ..Abilities::MESHES
};

pub(super) fn write(
    document: &Document,
    _: &Options,
    out: &mut dyn Write,
    report: &mut Report,
) -> Result<()> {
    let entry = SimpleFileOptions::default()
        .compression_method(CompressionMethod::Deflated)
        .compression_level(Some(DEFLATE_LEVEL))
        .last_modified_time(DateTime::default());
    // Each entry's size is filled in afterwards, which a pipe would not allow.
    let mut package = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in [("[Content_Types].xml", CONTENT_TYPES), ("_rels/.rels", RELATIONSHIPS)] {
        package.start_file(name, entry).map_err(io::Error::from)?;
        package.write_all(text.as_bytes())?;
    }
    let is_large = document.all_items().map(Item::weight).sum::<usize>() > MAX_WEIGHT_WITHOUT_ZIP64;
    package.start_file(MODEL_PART, entry.large_file(is_large)).map_err(io::Error::from)?;
    model::write(document, &mut package, report)?;
    Ok(out.write_all(package.finish().map_err(io::Error::from)?.get_ref())?)
}
