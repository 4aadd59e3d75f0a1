//! What the name of an entity tells of it.

use crate::formats::step::syntax::{Entity, Exchange};
use crate::formats::step::vocabulary::is_common_complex;

/// Whether an entity of this name only lists items.
pub(super) fn is_set(kind: &str) -> bool {
    matches!(
        kind,
        "GEOMETRIC_SET"
            | "GEOMETRIC_CURVE_SET"
            | "FACE_BASED_SURFACE_MODEL"
            | "SHELL_BASED_SURFACE_MODEL"
            | "EDGE_BASED_WIREFRAME_MODEL"
            | "SHELL_BASED_WIREFRAME_MODEL"
    )
}

pub(super) fn is_placement(kind: &str) -> bool {
    matches!(kind, "AXIS2_PLACEMENT_3D" | "AXIS2_PLACEMENT_2D" | "AXIS1_PLACEMENT")
        || kind.starts_with("CARTESIAN_TRANSFORMATION_OPERATOR")
}

pub(super) fn is_solid(kind: &str) -> bool {
    matches!(kind, "MANIFOLD_SOLID_BREP" | "FACETED_BREP" | "BREP_WITH_VOIDS")
}

pub(super) fn is_face(kind: &str) -> bool {
    matches!(kind, "ADVANCED_FACE" | "FACE_SURFACE" | "FACE" | "ORIENTED_FACE")
}

/// Whether an entity of this name is a solid, a shell or a face.
pub(super) fn has_faces(kind: &str) -> bool {
    is_solid(kind)
        || is_face(kind)
        || kind == "CONNECTED_FACE_SET"
        || kind.ends_with("OPEN_SHELL")
        || kind.ends_with("CLOSED_SHELL")
}

/// Whether an entity of this name is tessellated geometry, and no annotation.
pub(super) fn is_tessellated(kind: &str) -> bool {
    (kind.contains("TESSELLATED") || kind.contains("TRIANGULATED")) && !is_annotation(kind)
}

pub(super) fn is_tessellated_body(kind: &str) -> bool {
    matches!(kind, "TESSELLATED_SOLID" | "TESSELLATED_SHELL")
}

/// Whether an entity of this name is geometry that needs nothing else to bound it.
pub(super) fn stands_alone(kind: &str) -> bool {
    is_set(kind)
        || has_faces(kind)
        || is_tessellated_body(kind)
        || matches!(kind, "TRIMMED_CURVE" | "COMPOSITE_CURVE" | "POLYLINE" | "EDGE_CURVE")
        || kind.starts_with("B_SPLINE_CURVE")
}

/// Whether an entity of this name is a dimension, a tolerance, a datum or the drawing of one.
pub(super) fn is_annotation(kind: &str) -> bool {
    let kind = kind.trim_start_matches('(');
    (kind.contains("ANNOTATION") && kind.ends_with("_OCCURRENCE"))
        || (kind.ends_with("_TOLERANCE") && kind != "PLUS_MINUS_TOLERANCE")
        || matches!(
            kind,
            "DIMENSIONAL_SIZE"
                | "DIMENSIONAL_LOCATION"
                | "ANGULAR_SIZE"
                | "ANGULAR_LOCATION"
                | "DATUM"
        )
}

/// Whether an entity of this name is a curve in space with parameter-space curves beside it.
pub(super) fn is_surface_curve(kind: &str) -> bool {
    matches!(kind, "SURFACE_CURVE" | "SEAM_CURVE" | "INTERSECTION_CURVE" | "BOUNDED_SURFACE_CURVE")
}

pub(super) fn is_surface(kind: &str) -> bool {
    matches!(kind, "PLANE" | "SURFACE_REPLICA")
        || (kind.ends_with("_SURFACE") && !kind.contains("CURVE_ON"))
        || kind.starts_with("B_SPLINE_SURFACE")
        || kind.starts_with("SURFACE_OF")
}

/// Whether an item has no shape to lose: a value, a text, a direction or the points that others use.
pub(super) fn is_inert(item: Entity<'_>) -> bool {
    const VALUES: &[&str] = &[
        "REPRESENTATION_ITEM",
        "BOOLEAN_REPRESENTATION_ITEM",
        "DESCRIPTIVE_REPRESENTATION_ITEM",
        "INTEGER_REPRESENTATION_ITEM",
        "MEASURE_REPRESENTATION_ITEM",
        "REAL_REPRESENTATION_ITEM",
        "VALUE_REPRESENTATION_ITEM",
    ];
    match item.kind {
        "DIRECTION" | "VECTOR" | "COORDINATES_LIST" => true,
        kind if kind.ends_with("_ITEM") && VALUES.contains(&kind) => true,
        kind => kind.ends_with("_WITH_UNIT") && item.is("MEASURE_REPRESENTATION_ITEM"),
    }
}

/// The instances that are of one of `kinds`, or have one as a part, in the file's order.
pub(super) fn select<'a>(
    file: &'a Exchange<'a>,
    kinds: &'static [&'static str],
) -> impl Iterator<Item = Entity<'a>> {
    let wants_relations = kinds.iter().any(|kind| kind.contains("RELATIONSHIP"));
    let is_candidate = move |name: &str| match name {
        "(REPRESENTATION_RELATIONSHIP" => wants_relations,
        _ => kinds.contains(&name) || (name.starts_with('(') && !is_common_complex(name)),
    };
    file.select(is_candidate).filter(move |entity| kinds.iter().any(|kind| entity.is(kind)))
}
