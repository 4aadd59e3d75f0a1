//! A start tag, and the values of its attributes.

use std::borrow::Cow;
use std::fmt::Display;

use smallvec::SmallVec;

use super::names;
use crate::formats::number::parse_real;
use crate::geometry::{Frame, Vec3, unit};
use crate::model::{Color, Error, Fault, Place, Result};

/// Axes that are orthonormal within this are taken as written, so that they come back bit for bit.
/// Others are orthonormalised.
pub(super) const AXIS_TOLERANCE: f64 = 1e-11;
/// A message shows at most this many characters of a name or value.
const MAX_SHOWN_CHARACTERS: usize = 60;

/// A start tag. Reading an attribute takes it away, so what is left at the end is unknown.
#[derive(Clone)]
pub(super) struct Tag<'a> {
    pub(super) name: Cow<'a, str>,
    pub(super) place: Place,
    attributes: SmallVec<[(Cow<'a, str>, Cow<'a, str>); 4]>,
    /// Whether a comma stood for a decimal point in a number that was read.
    pub(super) decimal_comma: bool,
}

impl<'a> Tag<'a> {
    pub(super) fn new(name: Cow<'a, str>, place: Place) -> Tag<'a> {
        Tag { name, place, attributes: SmallVec::new(), decimal_comma: false }
    }

    pub(super) fn add(&mut self, key: Cow<'a, str>, value: Cow<'a, str>) -> Result<()> {
        if self.attributes.iter().any(|(known, _)| *known == key) {
            return Err(self.fault(format_args!("has {} twice", abbreviated(&key))));
        }
        self.attributes.push((key, value));
        Ok(())
    }

    /// A syntax error, which fails the file.
    pub(super) fn fault(&self, what: impl Display) -> Error {
        Error::malformed(self.place, format_args!("<{}> {what}", abbreviated(&self.name)))
    }

    /// An error for valid numbers that make no geometry. Only their item is lost.
    pub(super) fn geometry_error(&self, why: impl Fault) -> Error {
        Error::geometry(self.place, why)
    }

    pub(super) fn misplaced(&self, parent: &Tag<'_>) -> Error {
        self.fault(format_args!("is unknown at this place in <{}>", parent.name))
    }

    /// Fails if an attribute has not been read, and so is unknown.
    pub(super) fn check_taken(&self) -> Result<()> {
        let unknown =
            |key: &str| self.fault(format_args!("has the unknown attribute {}", abbreviated(key)));
        self.attributes.first().map_or(Ok(()), |(key, _)| Err(unknown(key)))
    }

    /// Reads an attribute with `read`, and fails if it is missing.
    pub(super) fn required<T>(
        &mut self,
        key: &str,
        read: impl FnOnce(&mut Self, &str) -> Result<Option<T>>,
    ) -> Result<T> {
        read(self, key)?.ok_or_else(|| self.fault(format_args!("needs the attribute {key}")))
    }

    fn take(&mut self, key: &str) -> Option<Cow<'a, str>> {
        let index = self.attributes.iter().position(|(known, _)| known == key)?;
        Some(self.attributes.remove(index).1)
    }

    /// Takes an attribute and parses it. `wanted` describes a valid value for the error message.
    pub(super) fn parsed<T>(
        &mut self,
        key: &str,
        wanted: impl Display,
        parse: impl FnOnce(&str) -> Option<T>,
    ) -> Result<Option<T>> {
        let Some(value) = self.take(key) else { return Ok(None) };
        let wrong =
            || self.fault(format_args!("has {key}=\"{}\"; give {wanted}", abbreviated(&value)));
        parse(value.trim()).ok_or_else(wrong).map(Some)
    }

    pub(super) fn text(&mut self, key: &str) -> Result<Option<String>> {
        Ok(self.take(key).map(|value| names::decode(&value)))
    }

    pub(super) fn whole(&mut self, key: &str) -> Result<Option<usize>> {
        self.parsed(key, "a whole number", |value| value.parse().ok())
    }

    pub(super) fn choice<T: Clone>(&mut self, key: &str, words: &[(&str, T)]) -> Result<Option<T>> {
        let found = |value: &str| words.iter().find(|(word, _)| word.eq_ignore_ascii_case(value));
        self.parsed(key, Choices(words), |value| found(value).map(|(_, meaning)| meaning.clone()))
    }

    pub(super) fn flag(&mut self, key: &str) -> Result<bool> {
        Ok(self.choice(key, names::FLAGS)?.unwrap_or(false))
    }

    pub(super) fn color(&mut self) -> Result<Color> {
        Ok(self.parsed("color", names::COLORS, names::parse_color)?.unwrap_or_default())
    }

    /// Parses an attribute as finite numbers. `gather` gets them, and whether the suffix `rad`
    /// follows.
    fn numbers<T>(
        &mut self,
        key: &str,
        wanted: impl Display,
        gather: impl FnOnce(&[f64], bool) -> Option<T>,
    ) -> Result<Option<T>> {
        let mut comma = false;
        let result = self.parsed(key, wanted, |value| {
            let digits = value.strip_suffix("rad").or(value.strip_suffix("RAD"));
            let mut numbers = SmallVec::<[f64; 8]>::new();
            for word in digits.unwrap_or(value).split_whitespace() {
                let word = word.strip_suffix(',').unwrap_or(word);
                comma |= word.contains(',');
                numbers.push(parse_real(word.as_bytes()).filter(|number| number.is_finite())?);
            }
            gather(&numbers, digits.is_some())
        });
        self.decimal_comma |= comma;
        result
    }

    pub(super) fn list(&mut self, key: &str) -> Result<Option<Vec<f64>>> {
        let wanted = "finite numbers with spaces between them";
        self.numbers(key, wanted, |numbers, radians| (!radians).then(|| numbers.to_vec()))
    }

    pub(super) fn array<const N: usize>(&mut self, key: &str) -> Result<Option<[f64; N]>> {
        let gather = |numbers: &[f64], radians: bool| numbers.try_into().ok().filter(|_| !radians);
        self.numbers(key, format_args!("{N} finite numbers with spaces between them"), gather)
    }

    pub(super) fn real(&mut self, key: &str) -> Result<Option<f64>> {
        self.numbers(key, "a finite number", |numbers, radians| match (numbers, radians) {
            (&[number], false) => Some(number),
            _ => None,
        })
    }

    /// An angle in radians. The file gives degrees, unless the suffix `rad` follows.
    pub(super) fn angle(&mut self, key: &str) -> Result<Option<f64>> {
        self.numbers(key, "degrees, or radians as 1.5rad", |numbers, radians| match *numbers {
            [angle] => Some(if radians { angle } else { angle.to_radians() }),
            _ => None,
        })
    }

    pub(super) fn vector(&mut self, key: &str) -> Result<Option<Vec3>> {
        let wanted = "2 or 3 finite numbers with spaces between them";
        self.numbers(key, wanted, |numbers, radians| match (numbers, radians) {
            (&[x, y], false) => Some(Vec3::new(x, y, 0.0)),
            (&[x, y, z], false) => Some(Vec3::new(x, y, z)),
            _ => None,
        })
    }

    /// The frame at the attribute `origin`. Axes that are not orthonormal are made so.
    pub(super) fn frame(&mut self, origin: &str) -> Result<Frame> {
        let origin = self.vector(origin)?.unwrap_or_default();
        let x = self.vector("x-axis")?.unwrap_or(Vec3::X);
        let y = self.vector("y-axis")?.unwrap_or(Vec3::Z.cross(x));
        let misses = [x.length() - 1.0, y.length() - 1.0, x.dot(y)];
        if misses.iter().all(|miss| miss.abs() <= AXIS_TOLERANCE) {
            return Ok(Frame { origin, x, y });
        }
        let frame = unit(x).zip(unit(y)).and_then(|(x, y)| Frame::from_axes(origin, x.cross(y), x));
        frame.ok_or_else(|| self.geometry_error("x-axis and y-axis span no plane"))
    }
}

/// Lists the keywords of an attribute in an error message.
struct Choices<'a, T>(&'a [(&'a str, T)]);

impl<T> Display for Choices<'_, T> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.0.iter().map(|(word, _)| *word).collect::<Vec<_>>().join(" or "))
    }
}

/// The start of a text that may be very long.
pub(super) fn abbreviated(text: &str) -> Cow<'_, str> {
    match text.char_indices().nth(MAX_SHOWN_CHARACTERS) {
        Some((end, _)) => Cow::Owned(format!("{}...", &text[..end])),
        None => Cow::Borrowed(text),
    }
}
