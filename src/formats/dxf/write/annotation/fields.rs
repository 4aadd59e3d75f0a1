//! Properties to groups, by a table of fields.

use std::fmt::Write;

use super::super::super::annotation::{
    AngleUnit, Field, Kind, PACKED_BY_BLOCK, PACKED_BY_LAYER, PACKED_INDEX, PACKED_RGB, Presence,
    Values, dashing_of, dimension,
};
use super::super::super::syntax::Emitter;
use super::super::super::syntax::strings::escape;
use super::super::super::text::leading_number;
use super::super::digits::{degrees, denoise, denoise_vector};
use super::super::handles::BUILT_IN_LINE_TYPES;
use super::super::line_types::short_string;
use super::super::placement::Plane;
use super::super::{Plan, color_index};
use super::blocks::{content_block, placed_block};
use super::plan::unit_length;
use crate::geometry::{Affine, Frame, Vec3};
use crate::model::{Annotation, Color, Dashing, Value};

/// Writes the fields of one entity or style.
pub(super) struct Fields<'f> {
    pub(super) tags: &'f mut Emitter,
    pub(super) plan: &'f Plan<'f>,
    /// The index of the style that is written, or that the entity has.
    pub(super) style: usize,
    entity: Option<&'f Annotation>,
    plane: Plane,
    /// The style's unit length.
    unit: f64,
}

impl<'f> Fields<'f> {
    pub(super) fn of_style(tags: &'f mut Emitter, plan: &'f Plan<'f>, style: usize) -> Fields<'f> {
        let unit = unit_length(&plan.annotations.styles[style]);
        Fields { tags, plan, style, entity: None, plane: Plane::XY, unit }
    }

    pub(super) fn of_entity(
        tags: &'f mut Emitter,
        plan: &'f Plan<'f>,
        entity: &'f Annotation,
    ) -> Fields<'f> {
        let plane =
            Plane::exactly(Values::of(&entity.properties).vector("normal").unwrap_or(Vec3::Z));
        Fields {
            entity: Some(entity),
            plane,
            ..Fields::of_style(tags, plan, plan.annotations.style_of(entity))
        }
    }

    /// Writes `values` in the order of `fields`.
    pub(super) fn write(&mut self, fields: &[Field], values: Values<'_>) {
        for field in fields {
            match field.presence {
                _ if field.since > self.tags.version => {}
                Presence::Obsolete => {}
                Presence::Repeated => {
                    values.all(field.name).for_each(|own| self.field(field, Some(own), values))
                }
                _ => self.field(field, values.get(field.name), values),
            }
        }
    }

    /// Writes `values` in their own order, between the markers of `fields`.
    pub(super) fn write_in_order(&mut self, fields: &[Field], values: Values<'_>) {
        if let Some(field @ Field { kind: Kind::Marker, .. }) = fields.first() {
            self.field(field, None, values);
        }
        for property in values.own {
            let Some(field) = fields.iter().find(|field| *field.name == *property.name) else {
                continue;
            };
            match (field.kind, &property.value) {
                (Kind::Group(own) | Kind::Bracket(own), Value::Group(members)) => {
                    self.write_in_order(own, Values::of(members));
                }
                (_, value) => self.field(field, Some(value), values),
            }
        }
        if let Some(field @ Field { kind: Kind::Marker, .. }) = fields.last() {
            self.field(field, None, values);
        }
    }

    /// The number that is written for `field`, if any is.
    pub(super) fn number(&self, field: &Field, value: Option<&Value>) -> Option<f64> {
        let default = match (value, field.presence) {
            (Some(&Value::Integer(integer)), _) => return Some(integer as f64),
            (Some(&Value::Color(color)), _) => return Some(color_index(color) as f64),
            (Some(&(Value::Number(own) | Value::Length(own) | Value::PerLength(own))), _) => {
                return Some(own);
            }
            (_, Presence::Required(default)) => default,
            (_, Presence::Implied(default)) if self.unit != 1.0 => default,
            _ => return None,
        };
        Some(match field.kind {
            Kind::Length => denoise(default * self.unit),
            Kind::PerLength => denoise(default / self.unit),
            _ => default,
        })
    }

    /// The handle that is written for `field`, if it is a pointer and has anything to point to.
    fn pointer(&self, field: &Field, value: Option<&Value>) -> Option<u64> {
        let plan = self.plan;
        let blocks = &plan.annotations.blocks;
        let is_required = matches!(field.presence, Presence::Required(_));
        let found = match (field.kind, value) {
            (Kind::Style, _) => Some(plan.style_handle(self.style)),
            (Kind::Font, Some(&Value::Font(id))) => {
                Some(plan.text_style_handle(plan.fonts.index(Some(id))))
            }
            (Kind::Font, _) => {
                Some(plan.text_style_handle(0)).filter(|_| is_required || self.entity.is_none())
            }
            (Kind::LineType, _) if value.is_some() || is_required => {
                Some(match value.and_then(dashing_of) {
                    None | Some(Dashing::ByBlock) => BUILT_IN_LINE_TYPES,
                    Some(Dashing::ByLayer) => BUILT_IN_LINE_TYPES + 1,
                    Some(Dashing::Solid) => BUILT_IN_LINE_TYPES + 2,
                    Some(Dashing::Pattern(id)) => plan.line_type_handle(id.0 as usize),
                })
            }
            // A null pointer is the usual arrowhead, with which an entity may override its style.
            (Kind::Arrow, Some(Value::Definition(name))) => blocks
                .arrow(name, self.unit)
                .map(|own| plan.block_handle(own))
                .or(self.entity.map(|_| 0)),
            (Kind::Block, Some(Value::Definition(name))) => {
                let block =
                    self.entity.and_then(|entity| placed_block(entity, name, plan.document));
                block.filter(|&own| blocks.has(own)).map(|own| plan.block_handle(own))
            }
            (Kind::Template, Some(Value::Text(tag))) => self.entity.and_then(|entity| {
                let index =
                    plan.annotations.template(content_block(entity, plan.document)?, tag)?;
                Some(plan.annotation_handle(index))
            }),
            _ => None,
        };
        found.or(is_required.then_some(0))
    }

    /// Writes one field. `siblings` are the properties among which `value` is.
    fn field(&mut self, field: &Field, value: Option<&Value>, siblings: Values<'_>) {
        let Field { code, name, .. } = *field;
        let plan = self.plan;
        let is_required = matches!(field.presence, Presence::Required(_));
        match field.kind {
            Kind::Integer | Kind::Color => {
                self.number(field, value)
                    .into_iter()
                    .for_each(|own| self.tags.integer(code, own as i64));
            }
            Kind::Number | Kind::Length | Kind::PerLength => {
                self.number(field, value).into_iter().for_each(|own| self.tags.real(code, own));
            }
            Kind::Point | Kind::Vector | Kind::PlanePoint | Kind::Direction(_) | Kind::Angle(_) => {
                self.vector(field, value, is_required);
            }
            Kind::Factors => self.tags.point(code, siblings.factors(name)),
            Kind::Text => match value {
                Some(Value::Text(text)) => self.tags.string(code, &self.spelled(text)),
                _ if is_required => self.tags.string(code, ""),
                _ => {}
            },
            Kind::PackedColor => match value {
                Some(&Value::Color(color)) => self.tags.integer(code, packed(color)),
                Some(&Value::Integer(packed)) => self.tags.integer(code, (packed as i32).into()),
                _ if is_required => self.tags.integer(code, packed(Color::ByBlock)),
                _ => {}
            },
            Kind::LineType
            | Kind::Font
            | Kind::Arrow
            | Kind::Block
            | Kind::Template
            | Kind::Style => {
                self.pointer(field, value).into_iter().for_each(|own| self.tags.handle(code, own));
            }
            Kind::LineTypeName => {
                self.tags
                    .string(code, plan.pens.name(value.and_then(dashing_of).unwrap_or_default()));
            }
            Kind::FontName => {
                let font = if let Some(&Value::Font(id)) = value { Some(id) } else { None };
                self.tags.string(code, &plan.fonts.entries[plan.fonts.index(font)].name);
            }
            Kind::StyleName => self.tags.string(code, &plan.annotations.styles[self.style].name),
            Kind::DrawingName => {
                let block = self.entity.map(|entity| entity.drawing.definition.0 as usize);
                block.into_iter().for_each(|own| self.tags.string(code, &plan.names.blocks[own]));
            }
            Kind::Matrix => matrix(siblings).into_iter().for_each(|own| self.tags.real(code, own)),
            Kind::Count => self.tags.count(code, siblings.all(name).count()),
            Kind::Marker => self.tags.string(code, name),
            Kind::Group(fields) | Kind::Bracket(fields) => {
                let Some(Value::Group(members)) = value else { return };
                let members = Values::of(members);
                // The value of an attribute is nothing without its template.
                let is_orphan = matches!(fields[0].kind, Kind::Template)
                    && self.pointer(&fields[0], members.get(fields[0].name)).is_none();
                if !is_orphan {
                    self.write(fields, members);
                }
            }
            Kind::ArrowName => {}
        }
    }

    /// Writes a field whose value is a point, a vector or a direction.
    fn vector(&mut self, field: &Field, value: Option<&Value>, is_required: bool) {
        let own = match value {
            Some(&(Value::Point(own) | Value::Vector(own) | Value::Direction(own))) => Some(own),
            _ if is_required => None,
            _ => return,
        };
        match field.kind {
            Kind::Direction(default) => {
                let direction = own.map_or(default, denoise_vector);
                if is_required || direction != default {
                    self.tags.point(field.code, direction);
                }
            }
            Kind::Angle(unit) => {
                let turn = own.map_or(0.0, |own| self.plane.angle_of(own));
                let angle = match unit {
                    AngleUnit::Degrees => degrees(turn),
                    AngleUnit::ClockwiseDegrees => degrees(-turn),
                    AngleUnit::Radians => turn.rem_euclid(std::f64::consts::TAU),
                };
                if is_required || angle != 0.0 {
                    self.tags.real(field.code, angle);
                }
            }
            Kind::PlanePoint => {
                self.tags.point(field.code, self.plane.local(own.unwrap_or_default()))
            }
            _ => self.tags.point(field.code, own.unwrap_or_default()),
        }
    }

    /// The settings in which an entity departs from its DIMSTYLE, as extended data.
    pub(super) fn overrides(&mut self, overrides: Values<'_>) {
        if overrides.own.is_empty() {
            return;
        }
        self.tags.string(1001, "ACAD");
        self.tags.string(1000, "DSTYLE");
        self.tags.string(1002, "{");
        let version = self.tags.version;
        for field in dimension::STYLE
            .iter()
            .filter(|own| own.since <= version && own.presence != Presence::Obsolete)
        {
            let Some(value) = overrides.get(field.name) else { continue };
            let is_number = self.number(field, Some(value)).is_some();
            let code = match (field.kind, value) {
                (Kind::Text, Value::Text(text)) => {
                    self.tags.integer(1070, field.code.into());
                    short_string(self.tags, 1000, text);
                    continue;
                }
                (Kind::Integer | Kind::Color, _) if is_number => 1070,
                (Kind::Number | Kind::Length | Kind::PerLength, _) if is_number => 1040,
                _ if self.pointer(field, Some(value)).is_some() => 1005,
                _ => continue,
            };
            self.tags.integer(1070, field.code.into());
            self.field(&Field { code, ..*field }, Some(value), overrides);
        }
        self.tags.string(1002, "}");
    }

    /// `text` with its escapes, and with the heights that its codes state in the new unit.
    fn spelled(&self, mut text: &str) -> String {
        let mut spelled = String::with_capacity(text.len());
        while let Some(first) = text.chars().next() {
            let height = text.strip_prefix("\\H").and_then(leading_number);
            text = match height
                .filter(|(_, rest)| self.unit != 1.0 && !rest.starts_with(['x', 'X']))
            {
                Some((height, rest)) => {
                    _ = write!(spelled, "\\H{}", denoise(height * self.unit));
                    rest
                }
                None if text.starts_with("\\\\") => {
                    spelled.push_str("\\\\");
                    &text[2..]
                }
                None => {
                    escape(first, self.tags.version, &mut spelled);
                    &text[first.len_utf8()..]
                }
            };
        }
        spelled
    }
}

fn packed(color: Color) -> i64 {
    let bytes = match color {
        Color::ByLayer => [PACKED_BY_LAYER, 0, 0, 0],
        Color::ByBlock => [PACKED_BY_BLOCK, 0, 0, 0],
        Color::Indexed(index) => [PACKED_INDEX, 0, 0, index],
        Color::Rgb([red, green, blue]) => [PACKED_RGB, red, green, blue],
    };
    i32::from_be_bytes(bytes).into()
}

/// The placement of a multileader's block, row by row.
fn matrix(block: Values<'_>) -> [f64; 16] {
    let [position, normal, direction] =
        ["position", "normal", "rotation"].map(|name| block.vector(name).unwrap_or_default());
    let frame = Frame::from_axes(position, normal, direction).unwrap_or(Frame::at(position));
    let columns =
        (frame.to_affine() * Affine::from_scale(block.factors("scale"))).to_cols_array_2d();
    std::array::from_fn(|index| {
        columns[index % 4].get(index / 4).map_or(f64::from(index == 15), |&own| own)
    })
}
