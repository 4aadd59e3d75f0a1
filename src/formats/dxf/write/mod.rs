//! The model to tags.
//!
//! Entities are formatted in chunks on all cores. Each item has a range of handles reserved for it
//! in advance, so the chunks are independent and the output does not depend on the number of
//! threads.

mod annotation;
mod clip;
mod curves;
mod digits;
mod entity;
mod handles;
mod hatch;
mod line_types;
mod loops;
mod mesh;
mod names;
mod objects;
mod path;
mod pens;
mod placement;
mod regions;
mod sections;
mod tables;
mod text;

use std::io::Write;

use self::annotation::Annotations;
pub(super) use self::annotation::is_native;
pub(super) use self::clip::polygon as clip_polygon;
use self::entity::Writer;
use self::names::Names;
use self::pens::Pens;
pub(super) use self::placement::Placement;
use self::regions::Needs;
use super::syntax::{Emitter, SENTINEL};
use super::units;
use crate::formats::{DxfVersion, Options};
use crate::geometry::Bounds;
use crate::model::{Cause, Color, Document, Error, ErrorKind, Item, Place, Report, Result, Shape};
use crate::parallel;

/// The number of points, control points included, in one chunk of output.
const CHUNK: usize = 4096;
/// The bytes reserved for each point of a chunk, so that its buffer seldom grows.
const BYTES_PER_POINT: usize = 128;

/// What every part of the writer needs to know.
struct Plan<'a> {
    document: &'a Document,
    options: &'a Options,
    names: Names,
    pens: Pens,
    fonts: text::Fonts,
    annotations: Annotations,
    needs: Needs,
    /// The code of `$INSUNITS`.
    units: i64,
    /// The factor on every length, which is 1 unless DXF has no name for the unit.
    scale: f64,
}

impl Plan<'_> {
    fn layer_handle(&self, index: usize) -> u64 {
        handles::FIRST_FREE_HANDLE + index as u64
    }

    /// The handle of one of [`Pens::line_types`], which begin with the document's.
    fn line_type_handle(&self, index: usize) -> u64 {
        self.layer_handle(self.names.layers.len() + index)
    }

    /// The handle of the STYLE for one of [`Pens::fonts`].
    fn font_handle(&self, index: usize) -> u64 {
        self.line_type_handle(self.pens.line_types.len() + index)
    }

    /// The handle of one of the entries in `fonts`.
    fn text_style_handle(&self, index: usize) -> u64 {
        index
            .checked_sub(1)
            .map_or(handles::STANDARD_FONT, |index| self.font_handle(self.pens.fonts.len() + index))
    }

    /// The handle of a definition's table entry. The next two are for BLOCK and ENDBLK.
    fn block_handle(&self, index: usize) -> u64 {
        self.text_style_handle(self.fonts.entries.len()) + 3 * index as u64
    }
}

pub(crate) fn write(
    document: &Document,
    bounds: &Bounds,
    options: &Options,
    out: &mut dyn Write,
    report: &mut Report,
) -> Result<()> {
    let (units, scale) = choose_unit(document, options.dxf_version, report);
    let mut names = Names::new(document, options.dxf_version, report);
    let annotations = Annotations::new(document, options.dxf_version, scale, &mut names);
    let pens = Pens::new(document, options.dxf_version, report);
    let fonts = text::Fonts::new(document, &pens, options.dxf_version, scale);
    let needs = Needs::of(document);
    if needs.has_text {
        text::warn_of_text(document, options.dxf_version, report);
    }
    let plan = Plan { document, options, names, pens, fonts, annotations, needs, units, scale };
    warn_of_colors(document, options.dxf_version, report);
    if needs.has_gradients && options.dxf_version < DxfVersion::R2004 {
        let message = "DXF before R2004 has no gradients; they are filled with one colour";
        report.warn(Cause::Appearance, Place::Nowhere, message).flag("--dxf-version");
    }
    if needs.has_meshes {
        mesh::note_losses(document, options.dxf_version, report);
    }
    let mut next_handle = plan.annotation_handle(plan.annotations.handle_count());
    let reserved = needs.handles + plan.annotations.copied_items().map(max_handles).sum::<u64>();
    let mut aside = Aside { objects: Vec::new(), report };
    let mut tags = Emitter::new(options);
    if options.binary {
        tags.bytes.extend_from_slice(SENTINEL);
    }
    sections::opening(&mut tags, &plan, bounds, next_handle + reserved);
    for (index, items) in plan.annotations.blocks(document) {
        let owner = plan.block_handle(index);
        sections::begin_block(&mut tags, &plan.names.blocks[index], owner);
        out.write_all(&std::mem::take(&mut tags.bytes))?;
        write_items(items, &plan, owner, &mut next_handle, &mut aside, out)?;
        sections::end_block(&mut tags, owner);
    }
    sections::next_section(&mut tags, "ENTITIES");
    out.write_all(&std::mem::take(&mut tags.bytes))?;
    write_items(&document.items, &plan, handles::MODEL_SPACE, &mut next_handle, &mut aside, out)?;
    sections::closing(&mut tags, &plan, &aside.objects);
    Ok(out.write_all(&tags.bytes)?)
}

/// What writing entities gives beside their own tags.
struct Aside<'r> {
    /// The tags of the objects that belong to them.
    objects: Vec<u8>,
    report: &'r mut Report,
}

/// The number of handles reserved for an item. A curve of a path takes at most five: three
/// vertices, a POLYLINE and a SEQEND.
fn max_handles(item: &Item) -> u64 {
    match &item.shape {
        Shape::Path(path) => 5 * path.curves.len() as u64,
        // The last attribute of an INSERT is followed by a SEQEND.
        Shape::Text(text) => 1 + u64::from(text.attribute.is_some()),
        Shape::Instance(instance) if instance.clip.is_some() => 1 + clip::HANDLES,
        Shape::Mesh(mesh) => mesh::max_handles(mesh),
        _ => 1,
    }
}

fn write_items(
    items: &[Item],
    plan: &Plan<'_>,
    owner: u64,
    next_handle: &mut u64,
    aside: &mut Aside<'_>,
    out: &mut dyn Write,
) -> Result<()> {
    let mut chunks = Vec::new();
    let mut start = 0;
    let mut first_handle = *next_handle;
    let mut point_count = 0;
    for (index, item) in items.iter().enumerate() {
        *next_handle += max_handles(item);
        point_count += item.shape.curves().iter().map(curves::point_count).sum::<usize>().max(1);
        let is_between = || items.get(index + 1).is_none_or(|next| next.attribute().is_none());
        if point_count >= CHUNK && is_between() || index + 1 == items.len() {
            chunks.push((&items[start..=index], first_handle, point_count));
            start = index + 1;
            first_handle = *next_handle;
            point_count = 0;
        }
    }
    let produce = |chunk: usize| -> Result<Writer<'_>> {
        let (mut items, first_handle, point_count) = chunks[chunk];
        let mut writer = Writer::new(plan, owner, first_handle);
        writer.tags.bytes.reserve(point_count * BYTES_PER_POINT);
        while let Some(item) = items.first() {
            items =
                &items[writer.with_attributes(items).map_err(|error| error.at(item.place))?..];
            if !writer.tags.is_finite {
                return Err(Error::new(ErrorKind::Geometry, "a number overflows").at(item.place));
            }
        }
        Ok(writer)
    };
    parallel::in_order(chunks.len(), produce, |writer| {
        let mut writer = writer?;
        aside.objects.append(&mut writer.objects.bytes);
        aside.report.absorb(writer.report);
        Ok(out.write_all(&writer.tags.bytes)?)
    })
}

/// The code of `$INSUNITS`, and the factor by which lengths must be scaled to match it.
fn choose_unit(document: &Document, version: DxfVersion, report: &mut Report) -> (i64, f64) {
    let unit = document.unit;
    let is_known = |code: &i64| *code < units::FIRST_SURVEY_CODE || version >= DxfVersion::R2013;
    if version == DxfVersion::R12 {
        let message = format!("R12 cannot state a unit; the numbers are in {unit}");
        report.warn(Cause::TargetUnit, Place::Nowhere, message).flag("--units");
        (0, 1.0)
    } else if let Some(code) = units::code_of(unit).filter(is_known) {
        (code, 1.0)
    } else {
        let message =
            format!("this DXF version has no unit {unit}; the numbers are in mm, at true size");
        report.warn(Cause::TargetUnit, Place::Nowhere, message).flag("--units");
        (units::MILLIMETRE, unit.millimetres())
    }
}

/// The number of a colour, or of the nearest that has one.
fn color_index(color: Color) -> i64 {
    match color {
        Color::ByLayer => 256,
        Color::ByBlock => 0,
        Color::Indexed(index) => index.into(),
        Color::Rgb(rgb) => Color::nearest_index(rgb).0.into(),
    }
}

fn warn_of_colors(document: &Document, version: DxfVersion, report: &mut Report) {
    if version >= DxfVersion::R2004 {
        return;
    }
    let mut seen = rustc_hash::FxHashSet::default();
    let layers = document.layers.iter().map(|layer| layer.color);
    let is_changed = |color| match color {
        Color::Rgb(rgb) => rgb != [0; 3] && seen.insert(rgb) && !Color::nearest_index(rgb).1,
        _ => false,
    };
    let faces = mesh::meshes(document).flat_map(|(_, mesh)| mesh.colors.iter().copied());
    let items = document.all_items().map(|item| item.style.color);
    if layers.chain(items).chain(faces).any(is_changed) {
        let message = "DXF before R2004 has 255 colours; the nearest were taken";
        report.warn(Cause::Appearance, Place::Nowhere, message).flag("--dxf-version");
    }
}
