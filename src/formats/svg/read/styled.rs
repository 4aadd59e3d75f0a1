//! An element with the properties that it sets, and the reading of their values.

use std::str::FromStr;

use svgtypes::LengthUnit;

use super::super::syntax::Element;
use super::super::syntax::css::{Properties, Property};
use super::length::parse_length;
use super::notes::{Notes, shown};
use crate::model::Cause;

/// A link is followed anew for each element that inherits it, so it must be short.
const MAX_LINK_BYTES: usize = 1000;

pub(super) struct Styled<'t> {
    pub(super) index: usize,
    pub(super) element: &'t Element<'t>,
    pub(super) properties: Properties<'t>,
}

impl Styled<'_> {
    /// The winning value of a property among those that `parse` can read.
    ///
    /// Browsers ignore nonsense too, so that is a warning. They may well know a function or a unit
    /// that is not known here, so that is a loss.
    pub(super) fn value<T>(
        &self,
        property: Property,
        notes: &mut Notes,
        parse: impl Fn(&str) -> Option<T>,
    ) -> Option<T> {
        if !self.properties.has(property) {
            return None;
        }
        self.properties.values(property).find_map(|value| {
            let parsed = parse(value);
            if parsed.is_none() {
                let name = property.name();
                let has_unit = value.starts_with(|c: char| c.is_ascii_digit() || c == '.')
                    && value.ends_with(char::is_alphabetic);
                if value.contains('(') || has_unit {
                    let reason = format!("{name}: {} is not applied", shown(value));
                    notes.loss(Cause::Unsupported, self.element, reason);
                } else {
                    let message = format!("a value of {name} that cannot be read is ignored");
                    notes.warn_once(Cause::Malformed, self.element.place, message);
                }
            }
            parsed
        })
    }

    /// The meaning of the keyword that a property has.
    pub(super) fn keyword<T: Copy>(
        &self,
        property: Property,
        notes: &mut Notes,
        meanings: &[(&str, T)],
    ) -> Option<T> {
        self.value(property, notes, |value| meaning(value, meanings))
    }

    /// A number or a percentage, brought between 0 and 1.
    pub(super) fn share(&self, property: Property, notes: &mut Notes) -> Option<f64> {
        self.value(property, notes, share)
    }

    /// A size, a position or path data. CSS overrides the attribute of the same name.
    pub(super) fn geometry(&self, name: &str) -> Option<&str> {
        let in_css = Property::named(name).and_then(|property| self.properties.get(property));
        in_css.or_else(|| self.element.get(name))
    }
}

pub(super) fn meaning<T: Copy>(word: &str, meanings: &[(&str, T)]) -> Option<T> {
    meanings.iter().find(|(known, _)| known.eq_ignore_ascii_case(word)).map(|found| found.1)
}

pub(super) fn share(text: &str) -> Option<f64> {
    let length = parse_length(text)?;
    match length.unit {
        LengthUnit::None => Some(length.number.clamp(0.0, 1.0)),
        LengthUnit::Percent => Some((length.number / 100.0).clamp(0.0, 1.0)),
        _ => None,
    }
}

/// The address in a value that begins with `url(…)`, and what follows it.
pub(super) fn url(value: &str) -> Option<(String, &str)> {
    let mut input = cssparser::Parser::new(value);
    let address = input.expect_url().ok().filter(|url| url.len() <= MAX_LINK_BYTES)?;
    let address = address.trim().to_owned();
    Some((address, value[input.position().byte_index()..].trim()))
}

/// An angle in degrees, which a bare number is too.
pub(super) fn degrees(text: &str) -> Option<f64> {
    let angle = svgtypes::Angle::from_str(&text.to_ascii_lowercase()).ok()?;
    Some(angle.to_degrees())
}
