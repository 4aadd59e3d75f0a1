//! Finding properties by name.

use crate::geometry::Vec3;
use crate::model::{Color, FontId, Property, Value};

/// Properties, and others that count where these are silent.
#[derive(Clone, Copy, Default)]
pub(in super::super) struct Values<'p> {
    pub(in super::super) own: &'p [Property],
    fallback: &'p [Property],
}

impl<'p> Values<'p> {
    pub(in super::super) fn of(own: &'p [Property]) -> Values<'p> {
        Values { own, fallback: &[] }
    }

    pub(in super::super) fn over(self, fallback: &'p [Property]) -> Values<'p> {
        Values { fallback, ..self }
    }

    pub(in super::super) fn all(self, name: &'p str) -> impl Iterator<Item = &'p Value> {
        let named = self.own.iter().chain(self.fallback).filter(move |each| *each.name == *name);
        named.map(|property| &property.value)
    }

    pub(in super::super) fn get(self, name: &'p str) -> Option<&'p Value> {
        self.all(name).next()
    }

    pub(in super::super) fn numbers(self, name: &'p str) -> impl Iterator<Item = f64> {
        self.all(name).filter_map(|value| match *value {
            Value::Integer(integer) => Some(integer as f64),
            Value::Number(number) | Value::Length(number) | Value::PerLength(number) => {
                Some(number)
            }
            _ => None,
        })
    }

    pub(in super::super) fn number(self, name: &'p str, default: f64) -> f64 {
        self.numbers(name).next().unwrap_or(default)
    }

    pub(in super::super) fn integer(self, name: &'p str, default: i64) -> i64 {
        self.numbers(name).next().map_or(default, |number| number as i64)
    }

    pub(in super::super) fn vectors(self, name: &'p str) -> impl Iterator<Item = Vec3> {
        self.all(name).filter_map(|value| match *value {
            Value::Point(vector) | Value::Vector(vector) | Value::Direction(vector) => Some(vector),
            _ => None,
        })
    }

    pub(in super::super) fn vector(self, name: &'p str) -> Option<Vec3> {
        self.vectors(name).next()
    }

    /// Three factors, each 1 unless it is given.
    pub(in super::super) fn factors(self, name: &'p str) -> Vec3 {
        Vec3::from_array(["x", "y", "z"].map(|axis| self.group(name).number(axis, 1.0)))
    }

    /// Words, or the name of a definition; empty without either.
    pub(in super::super) fn text(self, name: &'p str) -> &'p str {
        match self.get(name) {
            Some(Value::Text(text) | Value::Definition(text)) => text,
            _ => "",
        }
    }

    pub(in super::super) fn color(self, name: &'p str) -> Option<Color> {
        if let Some(Value::Color(color)) = self.get(name) { Some(*color) } else { None }
    }

    pub(in super::super) fn font(self, name: &'p str) -> Option<FontId> {
        if let Some(Value::Font(font)) = self.get(name) { Some(*font) } else { None }
    }

    pub(in super::super) fn groups(self, name: &'p str) -> impl Iterator<Item = Values<'p>> {
        self.all(name).filter_map(|value| match value {
            Value::Group(members) => Some(Values::of(members)),
            _ => None,
        })
    }

    /// The first group of this name, or an empty one.
    pub(in super::super) fn group(self, name: &'p str) -> Values<'p> {
        self.groups(name).next().unwrap_or_default()
    }
}
