//! All that surrounds the entities: sections, the header, and the marks around blocks.

use super::super::syntax::Emitter;
use super::super::units;
use super::handles::{PAPER_SPACE, SPACES};
use super::{Plan, annotation, objects, tables};
use crate::formats::DxfVersion;
use crate::geometry::{Bounds, Vec3};

/// Larger extents are written as zero, since the view that is computed from them could overflow.
const MAX_EXTENT: f64 = 1e300;

/// Everything up to the document's own blocks.
pub(super) fn opening(tags: &mut Emitter, plan: &Plan<'_>, bounds: &Bounds, handle_seed: u64) {
    let vertices = [bounds.min * plan.scale, bounds.max * plan.scale];
    let is_usable =
        (vertices[1] - vertices[0]).abs().max_element() < MAX_EXTENT && !bounds.is_empty();
    let bounds = Bounds::around(if is_usable { vertices } else { [Vec3::ZERO; 2] });
    if !plan.options.binary {
        tags.string(999, concat!("nurbex ", env!("CARGO_PKG_VERSION")));
    }
    header(tags, plan, &bounds, handle_seed);
    if tags.is_modern() {
        next_section(tags, "CLASSES");
        class(tags, "ACDBDICTIONARYWDFLT", "AcDbDictionaryWithDefault", 1);
        class(tags, "ACDBPLACEHOLDER", "AcDbPlaceHolder", 1);
        class(tags, "LAYOUT", "AcDbLayout", 2);
        if plan.needs.clips > 0 {
            class(tags, "SPATIAL_FILTER", "AcDbSpatialFilter", plan.needs.clips);
        }
        if plan.needs.masks > 0 {
            class(tags, "WIPEOUTVARIABLES", "AcDbWipeoutVariables", 1);
            class(tags, "WIPEOUT", "AcDbWipeout", plan.needs.masks);
        }
        let meshes = if plan.needs.has_meshes {
            super::mesh::count_instances(plan.document, tags.version)
        } else {
            0
        };
        if meshes > 0 {
            class(tags, "MESH", "AcDbSubDMesh", meshes);
        }
        plan.annotations.classes().for_each(|(kind, name, count)| class(tags, kind, name, count));
    }
    next_section(tags, "TABLES");
    tables::all(tags, plan, &bounds);
    next_section(tags, "BLOCKS");
    if tags.is_modern() {
        for (name, _, handle) in SPACES {
            begin_block(tags, name, handle);
            end_block(tags, handle);
        }
    }
}

pub(super) fn next_section(tags: &mut Emitter, name: &str) {
    tags.string(0, "ENDSEC");
    tags.string(0, "SECTION");
    tags.string(2, name);
}

fn header(tags: &mut Emitter, plan: &Plan<'_>, bounds: &Bounds, handle_seed: u64) {
    let version = match tags.version {
        DxfVersion::R12 => "AC1009",
        DxfVersion::R2000 => "AC1015",
        DxfVersion::R2004 => "AC1018",
        DxfVersion::R2007 => "AC1021",
        DxfVersion::R2010 => "AC1024",
        DxfVersion::R2013 => "AC1027",
        DxfVersion::R2018 => "AC1032",
    };
    tags.string(0, "SECTION");
    tags.string(2, "HEADER");
    tags.string(9, "$ACADVER");
    tags.string(1, version);
    tags.string(9, "$DWGCODEPAGE");
    tags.string(3, "ANSI_1252");
    if plan.names.current > 0 {
        tags.string(9, "$CLAYER");
        tags.string(8, &plan.names.layers[plan.names.current].name);
    }
    for (name, point) in
        [("$INSBASE", Vec3::ZERO), ("$EXTMIN", bounds.min), ("$EXTMAX", bounds.max)]
    {
        tags.string(9, name);
        tags.point(10, point);
    }
    display_variables(tags, plan);
    annotation::dimension_variables(tags, plan);
    if tags.is_modern() {
        tags.string(9, "$HANDSEED");
        tags.handle(5, handle_seed);
        tags.string(9, "$MEASUREMENT");
        tags.integer(70, (!units::is_imperial(plan.units)).into());
        tags.string(9, "$INSUNITS");
        tags.integer(70, plan.units);
    }
}

/// The variables that change the look of the drawing, where they differ from their defaults.
fn display_variables(tags: &mut Emitter, plan: &Plan<'_>) {
    let display = plan.document.display;
    if !plan.pens.line_types.is_empty() {
        tags.string(9, "$LTSCALE");
        tags.real(40, plan.document.line_scale * plan.scale);
    }
    if display.point_mark != 0 {
        tags.string(9, "$PDMODE");
        tags.integer(70, display.point_mark.into());
        tags.string(9, "$PDSIZE");
        tags.real(40, display.point_size * if display.point_size > 0.0 { plan.scale } else { 1.0 });
    }
    if plan.needs.clips > 0 {
        // Since R2010 it is a choice, of which 2 shows the frames and does not print them.
        let (code, shown) = if tags.version >= DxfVersion::R2010 { (280, 2) } else { (290, 1) };
        tags.string(9, "$XCLIPFRAME");
        tags.integer(code, shown * i64::from(display.clip_frames));
    }
    if tags.is_modern() && plan.pens.has_weights && !display.thin_lines {
        tags.string(9, "$LWDISPLAY");
        tags.integer(290, 1);
    }
}

fn class(tags: &mut Emitter, kind: &str, name: &str, instances: usize) {
    // The application, what a program without it may do to such a thing, and whether it is drawn.
    let (application, rights, is_entity) = match kind {
        "WIPEOUT" => ("WipeOut", 127, true),
        "WIPEOUTVARIABLES" => ("WipeOut", 0, false),
        "MULTILEADER" => ("ACDB_MLEADER_CLASS", 1025, true),
        "MLEADERSTYLE" => ("ACDB_MLEADERSTYLE_CLASS", 4095, false),
        "ARC_DIMENSION" | "LARGE_RADIAL_DIMENSION" | "ACAD_TABLE" => {
            ("ObjectDBX Classes", 1025, true)
        }
        "TABLESTYLE" => ("ObjectDBX Classes", 4095, false),
        _ => ("ObjectDBX Classes", 0, kind == "MESH"),
    };
    for (code, value) in [(0, "CLASS"), (1, kind), (2, name), (3, application)] {
        tags.string(code, value);
    }
    tags.integer(90, rights);
    if tags.version >= DxfVersion::R2004 {
        tags.count(91, instances);
    }
    tags.integer(280, 0);
    tags.integer(281, is_entity.into());
}

/// The groups that BLOCK and ENDBLK share.
fn block_mark(tags: &mut Emitter, kind: &str, handle: u64, owner: u64) {
    tags.object(kind, handle, owner);
    tags.subclass("AcDbEntity");
    if owner == PAPER_SPACE {
        tags.integer(67, 1);
    }
    tags.string(8, "0");
}

/// `owner` is the handle of the block's table entry.
pub(super) fn begin_block(tags: &mut Emitter, name: &str, owner: u64) {
    block_mark(tags, "BLOCK", owner + 1, owner);
    tags.subclass("AcDbBlockBegin");
    tags.string(2, name);
    // The flag of a block that only a dimension or a table places.
    tags.integer(70, (name.starts_with('*') && owner > PAPER_SPACE).into());
    tags.point(10, Vec3::ZERO);
    tags.string(3, name);
    tags.string(1, "");
}

pub(super) fn end_block(tags: &mut Emitter, owner: u64) {
    block_mark(tags, "ENDBLK", owner + 2, owner);
    tags.subclass("AcDbBlockEnd");
}

/// Everything after the entities. `owned` are the tags of the objects that belong to them.
pub(super) fn closing(tags: &mut Emitter, plan: &Plan<'_>, owned: &[u8]) {
    if tags.is_modern() {
        next_section(tags, "OBJECTS");
        objects::all(tags, plan);
        tags.bytes.extend_from_slice(owned);
    }
    tags.string(0, "ENDSEC");
    tags.string(0, "EOF");
}
