//! Lengths, whose units depend on the font and the viewport.

use std::hash::{Hash, Hasher};
use std::str::FromStr;

use svgtypes::{Length, LengthUnit};

use super::super::MM_PER_INCH;
use super::super::syntax::Element;
use super::unreadable;
use crate::geometry::Vec2;
use crate::model::Result;

/// As in browsers, in pixels.
pub(super) const DEFAULT_FONT_SIZE: f64 = 16.0;

/// A number that is compared by its bits, so that it can be part of a key.
#[derive(Clone, Copy, Debug)]
pub(super) struct Exact(pub(super) f64);

impl PartialEq for Exact {
    fn eq(&self, other: &Exact) -> bool {
        self.0.to_bits() == other.0.to_bits()
    }
}

impl Eq for Exact {}

impl Hash for Exact {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.to_bits().hash(state);
    }
}

/// What a percentage refers to.
#[derive(Clone, Copy)]
pub(super) enum Axis {
    X,
    Y,
    Diagonal,
}

/// A length as children inherit it: a percentage refers to the viewport where it is used.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Computed {
    UserUnits(Exact),
    Percent(Exact),
}

/// What the units of a length refer to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Metrics {
    pub(super) font_size: Exact,
    viewport: [Exact; 2],
    dpi: Exact,
}

impl Metrics {
    pub(super) fn new(viewport: Vec2, dpi: f64) -> Metrics {
        let viewport = viewport.to_array().map(Exact);
        Metrics { font_size: Exact(DEFAULT_FONT_SIZE), viewport, dpi: Exact(dpi) }
    }

    pub(super) fn viewport(&self) -> Vec2 {
        self.viewport.map(|side| side.0).into()
    }

    pub(super) fn set_viewport(&mut self, size: Vec2) {
        self.viewport = size.to_array().map(Exact);
    }

    /// A length in user units, where 100% is `whole`.
    pub(super) fn resolve_against(&self, length: Length, whole: f64) -> f64 {
        match (length.unit, millimetres_in(length.unit)) {
            (_, Some(millimetres)) => length.number * millimetres * self.dpi.0 / MM_PER_INCH,
            (LengthUnit::Em, _) => length.number * self.font_size.0,
            (LengthUnit::Ex, _) => length.number * self.font_size.0 / 2.0,
            (LengthUnit::Percent, _) => length.number * whole / 100.0,
            _ => length.number,
        }
    }

    /// A length in user units.
    pub(super) fn resolve(&self, length: Length, axis: Axis) -> f64 {
        let whole = match axis {
            Axis::X => self.viewport().x,
            Axis::Y => self.viewport().y,
            Axis::Diagonal => self.viewport().length() / std::f64::consts::SQRT_2,
        };
        self.resolve_against(length, whole)
    }

    pub(super) fn compute(&self, length: Length) -> Computed {
        match length.unit {
            LengthUnit::Percent => Computed::Percent(Exact(length.number)),
            _ => Computed::UserUnits(Exact(self.resolve(length, Axis::Diagonal))),
        }
    }

    /// An inherited length in user units.
    pub(super) fn used(&self, length: Computed) -> f64 {
        match length {
            Computed::UserUnits(Exact(number)) => number,
            Computed::Percent(Exact(number)) => {
                self.resolve(Length::new(number, LengthUnit::Percent), Axis::Diagonal)
            }
        }
    }

    /// An attribute's length in user units.
    pub(super) fn length(
        &self,
        element: &Element<'_>,
        name: &str,
        axis: Axis,
    ) -> Result<Option<f64>> {
        Ok(length_in(name, element.get(name))?.map(|length| self.resolve(length, axis)))
    }

    /// The point of two attributes, each zero by default.
    pub(super) fn point(&self, element: &Element<'_>, [x, y]: [&str; 2]) -> Result<Vec2> {
        let x = self.length(element, x, Axis::X)?;
        let y = self.length(element, y, Axis::Y)?;
        Ok(Vec2::new(x.unwrap_or(0.0), y.unwrap_or(0.0)))
    }
}

/// The size of a physical unit in millimetres; `None` for pixels and relative units.
pub(super) fn millimetres_in(unit: LengthUnit) -> Option<f64> {
    match unit {
        LengthUnit::In => Some(MM_PER_INCH),
        LengthUnit::Cm => Some(10.0),
        LengthUnit::Mm => Some(1.0),
        LengthUnit::Pt => Some(MM_PER_INCH / 72.0),
        LengthUnit::Pc => Some(MM_PER_INCH / 6.0),
        _ => None,
    }
}

/// One length. Where only one number can stand, a comma is a decimal comma.
pub(super) fn parse_length(text: &str) -> Option<Length> {
    let unusual = || {
        let number = text.trim_end_matches(char::is_alphabetic);
        let usual =
            number.trim_end().replace(',', ".") + &text[number.len()..].to_ascii_lowercase();
        Length::from_str(&usual).ok()
    };
    Length::from_str(text).ok().or_else(unusual)
}

/// The length that `name` has as its value; `None` if it is absent or `auto`.
pub(super) fn length_in(name: &str, value: Option<&str>) -> Result<Option<Length>> {
    let text = value.filter(|&text| text != "auto");
    text.map(|text| parse_length(text).ok_or_else(|| unreadable(name, text))).transpose()
}
