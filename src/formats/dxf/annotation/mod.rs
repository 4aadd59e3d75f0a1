//! What the groups of annotation and of its styles mean.
//!
//! Each entity and each style has a table of [`Field`]s in the order that AutoCAD writes them. A
//! field pairs a group code with the name and the type of a property, so one table serves reading
//! and writing.

pub(super) mod arrows;
pub(super) mod dimension;
pub(super) mod leader;
pub(super) mod multiline;
pub(super) mod table;
mod values;

pub(super) use self::values::Values;
use crate::formats::DxfVersion;
use crate::geometry::Vec3;
use crate::model::{AnnotationKind, Dashing, Property, Value};

/// Every style has this property: the length that was 1 in the drawing that it comes from.
///
/// A change of unit must reach more than the lengths that a style states: also those that it leaves
/// to their defaults, the heights within its strings, and its arrowheads, whose blocks are 1 long.
pub(super) const UNIT_LENGTH: &str = "unit-length";
/// The name of the style that every drawing has.
pub(super) const STANDARD: &str = "Standard";

/// What the group of one code means.
#[derive(Clone, Copy)]
pub(super) struct Field {
    pub(super) code: u16,
    pub(super) name: &'static str,
    pub(super) kind: Kind,
    pub(super) presence: Presence,
    /// The first version that has it.
    pub(super) since: DxfVersion,
}

/// The type of a field.
#[derive(Clone, Copy)]
pub(super) enum Kind {
    Integer,
    Number,
    Length,
    PerLength,
    /// In world coordinates.
    Point,
    /// In the object coordinates of the annotation's plane.
    PlanePoint,
    Vector,
    /// A unit vector, and what it is if the group is absent.
    Direction(Vec3),
    /// An angle in the annotation's plane, which the model holds as a direction.
    Angle(AngleUnit),
    /// Three factors.
    Factors,
    /// A string with the codes of an MTEXT.
    Text,
    /// A colour index.
    Color,
    /// A colour whose highest byte says what the others are.
    PackedColor,
    LineType,
    LineTypeName,
    Font,
    FontName,
    Arrow,
    ArrowName,
    /// The handle of a block that the drawing places.
    Block,
    /// The handle of an ATTDEF of that block, which the model knows by its tag.
    Template,
    /// The handle of the annotation's style. Like the following, it is no property.
    Style,
    StyleName,
    /// The name of the block that draws it.
    DrawingName,
    /// The placement of a multileader's block once more, as sixteen numbers.
    Matrix,
    /// How many properties of the field's name there are.
    Count,
    /// A string that is always the field's name, such as a subclass marker.
    Marker,
    /// Fields that belong together. The first opens the group, which ends at a code that it lacks.
    Group(&'static [Field]),
    /// A group that ends with its last field, and passes over codes that it lacks.
    Bracket(&'static [Field]),
}

#[derive(Clone, Copy)]
pub(super) enum AngleUnit {
    Degrees,
    Radians,
    ClockwiseDegrees,
}

/// When a field is written.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Presence {
    /// If there is such a property.
    Optional,
    /// Once for each such property.
    Repeated,
    /// Always, with this default.
    Required(f64),
    /// If there is such a property, or a change of unit has moved this default.
    Implied(f64),
    /// Never: only old versions have it.
    Obsolete,
}

const fn field(code: u16, name: &'static str, kind: Kind) -> Field {
    Field { code, name, kind, presence: Presence::Optional, since: DxfVersion::R2000 }
}

const fn marker(code: u16, words: &'static str) -> Field {
    field(code, words, Kind::Marker)
}

/// Any number of groups of `fields`.
const fn groups(name: &'static str, fields: &'static [Field]) -> Field {
    field(fields[0].code, name, Kind::Group(fields)).repeated()
}

const fn brackets(name: &'static str, fields: &'static [Field]) -> Field {
    field(fields[0].code, name, Kind::Bracket(fields)).repeated()
}

/// The normal of the plane in which the points and angles of most entities lie.
const NORMAL: Field = field(210, "normal", Kind::Direction(Vec3::Z));
/// The line weight that is taken from the entity.
const WEIGHT_BY_BLOCK: f64 = -2.0;

impl Field {
    const fn or(self, default: f64) -> Field {
        Field { presence: Presence::Required(default), ..self }
    }

    const fn implied(self, default: f64) -> Field {
        Field { presence: Presence::Implied(default), ..self }
    }

    const fn repeated(self) -> Field {
        Field { presence: Presence::Repeated, ..self }
    }

    const fn obsolete(self) -> Field {
        Field { presence: Presence::Obsolete, ..self }
    }

    const fn since(self, since: DxfVersion) -> Field {
        Field { since, ..self }
    }
}

impl AngleUnit {
    pub(super) fn radians(self, angle: f64) -> f64 {
        match self {
            AngleUnit::Degrees => (angle % 360.0).to_radians(),
            AngleUnit::Radians => angle,
            AngleUnit::ClockwiseDegrees => -(angle % 360.0).to_radians(),
        }
    }
}

/// The highest byte of a packed colour.
pub(super) const PACKED_BY_LAYER: u8 = 0xC0;
pub(super) const PACKED_BY_BLOCK: u8 = 0xC1;
pub(super) const PACKED_RGB: u8 = 0xC2;
pub(super) const PACKED_INDEX: u8 = 0xC3;

/// The kind of style that annotation of `kind` has.
pub(super) fn style_kind(kind: AnnotationKind) -> AnnotationKind {
    match kind {
        AnnotationKind::Leader | AnnotationKind::Tolerance => AnnotationKind::Dimension,
        kind => kind,
    }
}

/// The fields of a style, after its name.
pub(super) fn style_fields(kind: AnnotationKind) -> &'static [Field] {
    match kind {
        AnnotationKind::Multileader => leader::MULTILEADER_STYLE,
        AnnotationKind::Multiline => multiline::STYLE,
        AnnotationKind::Table => table::STYLE,
        _ => dimension::STYLE,
    }
}

/// The settings of the style that stands in for one that a drawing lacks.
pub(super) fn standard_style(kind: AnnotationKind) -> Vec<Property> {
    let group = |name, members| Property::new(name, Value::Group(members));
    let element = |offset| group("element", vec![Property::new("offset", Value::Number(offset))]);
    match kind {
        AnnotationKind::Multiline => vec![element(0.5), element(-0.5)],
        AnnotationKind::Table => vec![group("row", Vec::new()); 3],
        _ => Vec::new(),
    }
}

/// The words for the line types that have no entry in a document.
const DASHINGS: [(&str, Dashing); 3] =
    [("by-layer", Dashing::ByLayer), ("by-block", Dashing::ByBlock), ("solid", Dashing::Solid)];

pub(super) fn line_type(dashing: Dashing) -> Value {
    match dashing {
        Dashing::Pattern(id) => Value::LineType(id),
        _ => Value::Text(DASHINGS.iter().filter(|own| own.1 == dashing).map(|own| own.0).collect()),
    }
}

/// The inverse of [`line_type`].
pub(super) fn dashing_of(value: &Value) -> Option<Dashing> {
    match value {
        Value::LineType(id) => Some(Dashing::Pattern(*id)),
        Value::Text(word) => DASHINGS.iter().find(|own| own.0 == word).map(|own| own.1),
        _ => None,
    }
}
