//! How each type of value stands in an attribute.

use super::super::names;
use super::super::tag::Tag;
use super::super::write::Printer;
use crate::geometry::Vec3;
use crate::model::{AnnotationStyleId, ClipId, Color, FontId, LineTypeId, PenId, Result};

pub(in crate::formats::xml) trait Spelling: PartialEq + Sized {
    fn read(tag: &mut Tag<'_>, key: &str) -> Result<Option<Self>>;
    fn write(&self, out: &mut Printer, key: &str);
}

/// A value that is one word, so that many can stand in a list.
pub(in crate::formats::xml) trait Word: PartialEq + Sized {
    /// What a valid word is, for the error message.
    const WANTED: &str;
    fn parse(word: &str) -> Option<Self>;
    fn spell(&self) -> String;
}

impl<W: Word> Spelling for W {
    fn read(tag: &mut Tag<'_>, key: &str) -> Result<Option<W>> {
        tag.parsed(key, W::WANTED, W::parse)
    }

    fn write(&self, out: &mut Printer, key: &str) {
        out.text(key, &self.spell());
    }
}

impl<W: Word> Spelling for Vec<W> {
    fn read(tag: &mut Tag<'_>, key: &str) -> Result<Option<Vec<W>>> {
        let wanted = format_args!("a list with spaces, each {}", W::WANTED);
        tag.parsed(key, wanted, |value| value.split_whitespace().map(W::parse).collect())
    }

    fn write(&self, out: &mut Printer, key: &str) {
        out.text(key, &self.iter().map(W::spell).collect::<Vec<_>>().join(" "));
    }
}

impl<V: Spelling> Spelling for Option<V> {
    fn read(tag: &mut Tag<'_>, key: &str) -> Result<Option<Option<V>>> {
        Ok(V::read(tag, key)?.map(Some))
    }

    fn write(&self, out: &mut Printer, key: &str) {
        self.iter().for_each(|value| value.write(out, key));
    }
}

macro_rules! whole_numbers {
    ($($kind:ty),+) => {$(
        impl Word for $kind {
            const WANTED: &str = "a whole number in range";

            fn parse(word: &str) -> Option<Self> {
                word.parse().ok()
            }

            fn spell(&self) -> String {
                self.to_string()
            }
        }
    )+};
}

whole_numbers!(u8, u16, u32, usize, i64);

/// A reference counts the elements of its kind from 1. `$first` is the index of the first of them.
macro_rules! references {
    ($($id:ident $first:literal),+) => {$(
        impl Word for $id {
            const WANTED: &str = "the number of an earlier element, counted from 1";

            fn parse(word: &str) -> Option<Self> {
                Some($id(word.parse::<u32>().ok()?.checked_sub(1)? + $first))
            }

            fn spell(&self) -> String {
                (self.0 + 1 - $first).to_string()
            }
        }
    )+};
}

// The default pen has no element.
references!(PenId 1, LineTypeId 0, FontId 0, ClipId 0, AnnotationStyleId 0);

impl Word for bool {
    const WANTED: &str = "true or false";

    fn parse(word: &str) -> Option<bool> {
        let found = names::FLAGS.iter().find(|(each, _)| each.eq_ignore_ascii_case(word));
        found.map(|&(_, flag)| flag)
    }

    fn spell(&self) -> String {
        self.to_string()
    }
}

impl Word for Color {
    const WANTED: &str = names::COLORS;

    fn parse(word: &str) -> Option<Color> {
        names::parse_color(word)
    }

    fn spell(&self) -> String {
        names::spell_color(*self)
    }
}

/// The types that tags and the printer have methods for.
macro_rules! by_methods {
    ($($kind:ty: $read:ident, |$value:ident, $out:ident, $key:ident| $write:expr;)+) => {$(
        impl Spelling for $kind {
            fn read(tag: &mut Tag<'_>, key: &str) -> Result<Option<Self>> {
                tag.$read(key)
            }

            fn write(&self, $out: &mut Printer, $key: &str) {
                let $value = self;
                $write;
            }
        }
    )+};
}

by_methods! {
    f64: real, |number, out, key| out.real(key, *number);
    [f64; 2]: array, |pair, out, key| out.list(key, pair);
    Vec<f64>: list, |numbers, out, key| out.list(key, numbers);
    Vec3: vector, |vector, out, key| out.vector(key, *vector);
    String: text, |text, out, key| out.text(key, text);
}

impl Spelling for Vec<Vec3> {
    fn read(tag: &mut Tag<'_>, key: &str) -> Result<Option<Vec<Vec3>>> {
        let Some(numbers) = tag.list(key)? else { return Ok(None) };
        match numbers.as_chunks() {
            (triples, []) => Ok(Some(triples.iter().copied().map(Vec3::from_array).collect())),
            _ => Err(tag.fault(format_args!("needs three numbers for each of its {key}"))),
        }
    }

    fn write(&self, out: &mut Printer, key: &str) {
        out.list(key, &self.iter().flat_map(Vec3::to_array).collect::<Vec<_>>());
    }
}

impl Spelling for Vec<[f64; 2]> {
    fn read(tag: &mut Tag<'_>, key: &str) -> Result<Option<Vec<[f64; 2]>>> {
        let Some(numbers) = tag.list(key)? else { return Ok(None) };
        match numbers.as_chunks() {
            (pairs, []) => Ok(Some(pairs.to_vec())),
            _ => Err(tag.fault(format_args!("needs its {key} in pairs"))),
        }
    }

    fn write(&self, out: &mut Printer, key: &str) {
        out.list(key, self.as_flattened());
    }
}
