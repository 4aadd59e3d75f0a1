//! What the kind of a record says about it.

use crate::formats::Extra;
use crate::model::{Cause, Place, Report};

/// Whether a record of this kind closes a section or a block, or shows that the close is missing.
pub(super) fn ends_list(kind: &[u8]) -> bool {
    matches!(kind, b"ENDSEC" | b"ENDBLK" | b"EOF" | b"SECTION" | b"BLOCK")
}

/// Whether a record of this kind is an entity of its own that shows something.
pub(super) fn is_drawn(kind: &[u8]) -> bool {
    !matches!(kind, b"VIEWPORT" | b"VERTEX" | b"SEQEND" | b"")
}

/// Whether nurbex reads entities of this kind. Such a record is certainly no table entry or object,
/// wherever it stands.
pub(super) fn is_readable(kind: &[u8]) -> bool {
    matches!(
        kind,
        b"LINE"
            | b"3DLINE"
            | b"POINT"
            | b"ARC"
            | b"CIRCLE"
            | b"ELLIPSE"
            | b"SPLINE"
            | b"HELIX"
            | b"LWPOLYLINE"
            | b"POLYLINE"
            | b"INSERT"
            | b"TEXT"
            | b"MTEXT"
            | b"ATTRIB"
            | b"ATTDEF"
            | b"HATCH"
            | b"DIMENSION"
            | b"ARC_DIMENSION"
            | b"LARGE_RADIAL_DIMENSION"
            | b"LEADER"
            | b"MULTILEADER"
            | b"MLEADER"
            | b"MLINE"
            | b"TOLERANCE"
            | b"ACAD_TABLE"
            | b"SOLID"
            | b"TRACE"
            | b"WIPEOUT"
            | b"3DFACE"
            | b"MESH"
    )
}

/// The kind as the report shows it.
pub(super) fn label(kind: &[u8]) -> String {
    String::from_utf8_lossy(kind).into_owned()
}

/// Why an entity is not carried.
#[derive(Clone, Copy)]
pub(super) enum Omission {
    /// The result is not to hold such things.
    LeftOut(Extra),
    /// No option makes its kind readable.
    Unsupported,
}

impl Omission {
    pub(super) fn note(self, kind: &[u8], place: Place, report: &mut Report) {
        match self {
            Omission::LeftOut(extra) => extra.note_left_out(&label(kind), place, report),
            Omission::Unsupported => {
                report.not_carried(Cause::Unsupported, label(kind), place, why_unsupported(kind));
            }
        }
    }
}

fn why_unsupported(kind: &[u8]) -> &'static str {
    match kind {
        b"3DSOLID" | b"REGION" | b"BODY" => "it holds ACIS data; export STEP from the CAD program",
        _ if kind.ends_with(b"SURFACE") => "it holds ACIS data; export STEP from the CAD program",
        b"XLINE" | b"RAY" => "it is a construction line without an end",
        b"IMAGE" | b"OLEFRAME" | b"OLE2FRAME" => "it is a picture",
        _ if kind.ends_with(b"UNDERLAY") => "it only names another file",
        b"SHAPE" => "its outline is in a separate shape file",
        b"LIGHT" | b"SUN" | b"VIEWPORT" => "it is no geometry",
        b"VERTEX" => "it belongs to no POLYLINE",
        _ => "this kind is not read; explode it in the CAD program",
    }
}
