//! Dimensions, leaders and their kin: a drawing, and what it means.
//!
//! Every writer can show the drawing. One whose format knows the kind writes the meaning too, so
//! that a CAD program can edit it. Each value of the meaning has a type that says how it moves with
//! the drawing, so no pass needs to know what it stands for.

use super::{Color, DefinitionId, Document, FontId, Instance, LineTypeId};
use crate::geometry::{Affine, Vec3, unit};

/// An index into [`Document::annotation_styles`](super::Document::annotation_styles).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct AnnotationStyleId(pub u32);

/// Something that explains a drawing, and is no part of what is made from it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Annotation {
    /// What it is.
    pub kind: AnnotationKind,
    /// The lines, arrows and text that show it. They inherit from the item as from any instance.
    pub drawing: Instance,
    /// The named settings that it shares with others.
    pub style: Option<AnnotationStyleId>,
    /// What it means, in the coordinates of the drawing's definition.
    pub properties: Vec<Property>,
}

/// A kind of annotation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum AnnotationKind {
    /// A measured length or angle.
    Dimension,
    /// An arrow that points at something.
    Leader,
    /// Arrows together with their text or symbol.
    Multileader,
    /// Parallel lines along one path, as for a wall.
    Multiline,
    /// A frame of geometric tolerances.
    Tolerance,
    /// Cells in rows and columns.
    Table,
    /// A symbol at a vertex of a path, such as an arrowhead.
    Marker,
}

/// Named settings that annotation of one kind shares.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct AnnotationStyle {
    /// The kind that it is for.
    pub kind: AnnotationKind,
    /// Any text; writers make it legal for their format.
    pub name: String,
    /// The settings.
    pub properties: Vec<Property>,
}

/// A named value of an annotation or its style.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Property {
    /// What the value stands for, in kebab case. It may repeat, as for the corners of a line.
    pub name: Box<str>,
    /// The value.
    pub value: Value,
}

/// The value of a property.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// A count, a choice or flags.
    Integer(i64),
    /// A number that no change of unit or place alters.
    Number(f64),
    /// A length in the document's unit.
    Length(f64),
    /// A factor that makes a number of a length, and so shrinks as lengths grow.
    PerLength(f64),
    /// A place.
    Point(Vec3),
    /// A difference of places.
    Vector(Vec3),
    /// A unit vector.
    Direction(Vec3),
    /// Words.
    Text(String),
    /// A colour.
    Color(Color),
    /// A line type.
    LineType(LineTypeId),
    /// A style of text.
    Font(FontId),
    /// The name of a definition, such as an arrowhead. The document need not hold it.
    Definition(String),
    /// Properties that belong together.
    Group(Vec<Property>),
}

impl AnnotationKind {
    /// A word for it, in lower case.
    pub fn name(self) -> &'static str {
        match self {
            AnnotationKind::Dimension => "dimension",
            AnnotationKind::Leader => "leader",
            AnnotationKind::Multileader => "multileader",
            AnnotationKind::Multiline => "multiline",
            AnnotationKind::Tolerance => "tolerance",
            AnnotationKind::Table => "table",
            AnnotationKind::Marker => "marker",
        }
    }
}

impl Annotation {
    /// The annotation that `drawing` shows where it stands, without a meaning yet.
    pub fn new(kind: AnnotationKind, drawing: DefinitionId) -> Annotation {
        let drawing = Instance::new(drawing, Affine::IDENTITY);
        Annotation { kind, drawing, style: None, properties: Vec::new() }
    }
}

impl AnnotationStyle {
    /// The style with these settings.
    pub fn new(
        kind: AnnotationKind,
        name: impl Into<String>,
        properties: Vec<Property>,
    ) -> AnnotationStyle {
        AnnotationStyle { kind, name: name.into(), properties }
    }
}

impl Property {
    /// The property `name` with this value.
    pub fn new(name: &str, value: Value) -> Property {
        Property { name: name.into(), value }
    }

    /// Moves the value by `map`, a similarity that multiplies lengths by `scale`.
    pub(crate) fn transform(&mut self, map: &Affine, scale: f64) {
        match &mut self.value {
            Value::Length(length) => *length *= scale,
            Value::PerLength(factor) => *factor /= scale,
            Value::Point(point) => *point = map.transform_point3(*point),
            Value::Vector(vector) => *vector = map.transform_vector3(*vector),
            Value::Direction(direction) => {
                *direction = unit(map.transform_vector3(*direction)).unwrap_or(*direction);
            }
            Value::Group(members) => members.iter_mut().for_each(|each| each.transform(map, scale)),
            Value::Integer(_)
            | Value::Number(_)
            | Value::Text(_)
            | Value::Color(_)
            | Value::LineType(_)
            | Value::Font(_)
            | Value::Definition(_) => {}
        }
    }

    /// Whether its numbers are finite, and `document` has the line types and fonts that it names.
    pub(crate) fn is_sound(&self, document: &Document) -> bool {
        match &self.value {
            Value::Number(number) | Value::Length(number) | Value::PerLength(number) => {
                number.is_finite()
            }
            Value::Point(vector) | Value::Vector(vector) | Value::Direction(vector) => {
                vector.is_finite()
            }
            Value::LineType(id) => (id.0 as usize) < document.line_types.len(),
            Value::Font(id) => (id.0 as usize) < document.fonts.len(),
            Value::Group(members) => members.iter().all(|each| each.is_sound(document)),
            Value::Integer(_) | Value::Text(_) | Value::Color(_) | Value::Definition(_) => true,
        }
    }

    /// The number of values that it holds.
    pub(super) fn count(&self) -> usize {
        match &self.value {
            Value::Group(members) => 1 + members.iter().map(Property::count).sum::<usize>(),
            _ => 1,
        }
    }
}
