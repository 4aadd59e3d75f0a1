//! Groups to properties, by a table of fields.

use super::super::super::annotation::{
    Field, Kind, PACKED_BY_BLOCK, PACKED_BY_LAYER, PACKED_INDEX, PACKED_RGB, Presence, Values,
    line_type,
};
use super::super::super::syntax::strings::unescape;
use super::super::super::syntax::{Record, Tag};
use super::super::{indexed_color, true_color};
use super::Annotator;
use crate::geometry::{Frame, Vec3, sin_cos, unit};
use crate::model::{Color, Property, Result, Value};

/// The groups of one record that are still to be read.
pub(super) struct Groups<'t, 'a> {
    record: &'t Record<'a>,
    tags: &'t [Tag<'a>],
    /// The object coordinates in which angles and some points are given.
    plane: Frame,
    /// Whether a group was passed over that no field names.
    pub(super) has_unknown: bool,
}

impl<'t, 'a> Groups<'t, 'a> {
    pub(super) fn new(record: &'t Record<'a>, tags: &'t [Tag<'a>], plane: Frame) -> Self {
        Groups { record, tags, plane, has_unknown: false }
    }

    /// The vector that begins with `x`. Its other coordinates follow.
    fn vector(&mut self, x: &Tag<'_>, default: f64) -> Result<Vec3> {
        let mut vector = Vec3::new(x.real()?, default, default);
        for axis in [1, 2] {
            if let [tag, rest @ ..] = self.tags
                && tag.code == x.code + 10 * axis
            {
                vector[axis.into()] = tag.real()?;
                self.tags = rest;
            }
        }
        Ok(vector)
    }
}

/// Where a run of fields ends.
#[derive(Clone, Copy, PartialEq)]
enum End {
    Record,
    /// At a code that it lacks, or where it begins anew.
    Foreign,
    /// With its last field.
    Closing,
}

impl Annotator<'_, '_, '_, '_> {
    /// The properties that `groups` hold.
    pub(super) fn properties(
        &mut self,
        groups: &mut Groups<'_, '_>,
        fields: &[Field],
    ) -> Result<Vec<Property>> {
        self.members(groups, fields, End::Record)
    }

    fn members(
        &mut self,
        groups: &mut Groups<'_, '_>,
        fields: &[Field],
        end: End,
    ) -> Result<Vec<Property>> {
        let mut properties = Vec::new();
        let mut is_first = true;
        while let [tag, rest @ ..] = groups.tags {
            let index = fields.iter().position(|field| field.code == tag.code);
            if !std::mem::take(&mut is_first) && end == End::Foreign && index.is_none_or(|i| i == 0)
            {
                break;
            }
            let Some(field) = index.map(|index| &fields[index]) else {
                groups.has_unknown = true;
                groups.tags = rest;
                continue;
            };
            let value = match field.kind {
                Kind::Group(members) => {
                    Some(Value::Group(self.members(groups, members, End::Foreign)?))
                }
                Kind::Bracket(members) => {
                    Some(Value::Group(self.members(groups, members, End::Closing)?))
                }
                kind => {
                    groups.tags = rest;
                    self.value(kind, tag, groups)?
                }
            };
            properties.extend(value.map(|value| Property::new(field.name, value)));
            if end == End::Closing && index == Some(fields.len() - 1) {
                break;
            }
        }
        // A direction that is left to its default must still turn with the annotation.
        for field in fields.iter().filter(|field| field.presence != Presence::Repeated) {
            let default = match field.kind {
                Kind::Direction(default) => default,
                Kind::Angle(_) => groups.plane.x,
                _ => continue,
            };
            if Values::of(&properties).get(field.name).is_none() {
                properties.push(Property::new(field.name, Value::Direction(default)));
            }
        }
        Ok(properties)
    }

    /// The value of `tag`. `None` if it is no property, or names what the drawing lacks.
    pub(super) fn value(
        &mut self,
        kind: Kind,
        tag: &Tag<'_>,
        groups: &mut Groups<'_, '_>,
    ) -> Result<Option<Value>> {
        let header = self.linker.header;
        let line_types = &mut self.linker.pens.line_types;
        Ok(Some(match kind {
            Kind::Integer => Value::Integer(tag.integer()?),
            Kind::Number => Value::Number(tag.real()?),
            Kind::Length => Value::Length(tag.real()?),
            Kind::PerLength => Value::PerLength(tag.real()?),
            Kind::Point => Value::Point(groups.vector(tag, 0.0)?),
            Kind::PlanePoint => {
                Value::Point(groups.plane.to_affine().transform_point3(groups.vector(tag, 0.0)?))
            }
            Kind::Vector => Value::Vector(groups.vector(tag, 0.0)?),
            Kind::Direction(default) => {
                Value::Direction(unit(groups.vector(tag, 0.0)?).unwrap_or(default))
            }
            Kind::Angle(unit) => {
                let (sin, cos) = sin_cos(unit.radians(tag.real()?));
                Value::Direction(groups.plane.vector(cos, sin))
            }
            Kind::Factors => {
                let factors = ["x", "y", "z"].into_iter().zip(groups.vector(tag, 1.0)?.to_array());
                Value::Group(
                    factors
                        .map(|(axis, factor)| Property::new(axis, Value::Number(factor)))
                        .collect(),
                )
            }
            Kind::Text => {
                let text = header.decode(groups.record.verbatim(tag), self.place, self.reading);
                Value::Text(unescape(&text, |text, out| {
                    text.strip_prefix("\\\\").inspect(|_| out.push_str("\\\\"))
                }))
            }
            Kind::Color => Value::Color(indexed_color(tag.integer()?)),
            Kind::PackedColor => packed_color(tag.integer()?),
            Kind::LineType => {
                let dashing = tag.handle().and_then(|own| line_types.dashing_at(own, self.reading));
                return Ok(dashing.map(line_type));
            }
            Kind::LineTypeName => line_type(line_types.dashing(tag.word(), header, self.reading)),
            Kind::Font => {
                return Ok(tag.handle().and_then(|own| header.fonts.at(own)).map(Value::Font));
            }
            Kind::FontName => {
                let font = header.font_named(Some(tag.word()), self.reading);
                font.map_or(Value::Text(String::new()), Value::Font)
            }
            Kind::ArrowName => Value::Definition(self.arrow(tag.word())?),
            Kind::Arrow => {
                Value::Definition(self.arrow(self.linker.catalog.name_at(tag.handle()))?)
            }
            Kind::Block => {
                let name = self.linker.catalog.name_at(tag.handle());
                if name.is_empty() {
                    return Ok(None);
                }
                self.blocks.insert(header.name(name, self.place, self.reading), name);
                Value::Definition(header.name(name, self.place, self.reading))
            }
            // The tag takes the handle's place once the block is read.
            Kind::Template => Value::Integer(tag.handle().unwrap_or(0) as i64),
            Kind::Style
            | Kind::StyleName
            | Kind::DrawingName
            | Kind::Matrix
            | Kind::Count
            | Kind::Marker
            | Kind::Group(_)
            | Kind::Bracket(_) => return Ok(None),
        }))
    }
}

/// Any other method, such as that for the colour of the page, stays a number.
fn packed_color(packed: i64) -> Value {
    Value::Color(match (packed >> 24) as u8 {
        PACKED_BY_LAYER => Color::ByLayer,
        PACKED_BY_BLOCK => Color::ByBlock,
        PACKED_RGB => true_color(packed),
        PACKED_INDEX => indexed_color(packed & 255),
        _ => return Value::Integer(packed),
    })
}
