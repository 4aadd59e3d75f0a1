//! The meaning of annotation, and its styles.

use super::Element;
use crate::geometry::Vec3;
use crate::model::{
    Annotation, AnnotationKind, AnnotationStyle, Color, FontId, LineTypeId, Property, Result, Value,
};

const KINDS: &[(&str, AnnotationKind)] = &[
    ("dimension", AnnotationKind::Dimension),
    ("leader", AnnotationKind::Leader),
    ("multileader", AnnotationKind::Multileader),
    ("multiline", AnnotationKind::Multiline),
    ("tolerance", AnnotationKind::Tolerance),
    ("table", AnnotationKind::Table),
    ("marker", AnnotationKind::Marker),
];
const TYPES: &[(&str, Value)] = &[
    ("integer", Value::Integer(0)),
    ("number", Value::Number(0.0)),
    ("length", Value::Length(0.0)),
    ("per-length", Value::PerLength(0.0)),
    ("point", Value::Point(Vec3::ZERO)),
    ("vector", Value::Vector(Vec3::ZERO)),
    ("direction", Value::Direction(Vec3::X)),
    ("text", Value::Text(String::new())),
    ("color", Value::Color(Color::ByLayer)),
    ("line-type", Value::LineType(LineTypeId(0))),
    ("font", Value::Font(FontId(0))),
    ("definition", Value::Definition(String::new())),
    ("group", Value::Group(Vec::new())),
];

/// All of an annotation but the instance that draws it.
pub(in crate::formats::xml) fn annotation(
    element: &mut impl Element,
    value: &mut Annotation,
) -> Result<()> {
    let Annotation { kind, drawing: _, style, properties: list } = value;
    element.variant("kind", kind, KINDS)?;
    element.plain("style", style)?;
    properties(element, list)
}

pub(in crate::formats::xml) fn annotation_style(
    element: &mut impl Element,
    value: &mut AnnotationStyle,
) -> Result<()> {
    let AnnotationStyle { kind, name, properties: list } = value;
    element.required("name", name)?;
    element.variant("kind", kind, KINDS)?;
    properties(element, list)
}

fn properties(element: &mut impl Element, list: &mut Vec<Property>) -> Result<()> {
    element.children("property", list, Property::new("", Value::Integer(0)), property)
}

fn property(element: &mut impl Element, Property { name, value }: &mut Property) -> Result<()> {
    let mut words = String::from(std::mem::take(name));
    element.required("name", &mut words)?;
    *name = words.into();
    element.variant("type", value, TYPES)?;
    match value {
        Value::Integer(number) => element.required("value", number),
        Value::Number(number) | Value::Length(number) | Value::PerLength(number) => {
            element.required("value", number)
        }
        Value::Point(vector) | Value::Vector(vector) | Value::Direction(vector) => {
            element.required("value", vector)
        }
        Value::Text(words) | Value::Definition(words) => element.required("value", words),
        Value::Color(color) => element.required("value", color),
        Value::LineType(id) => element.required("value", id),
        Value::Font(id) => element.required("value", id),
        Value::Group(members) => properties(element, members),
    }
}
