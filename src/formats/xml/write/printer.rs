//! Elements and attributes as indented text.

use crate::formats::markup::push_escaped;
use crate::formats::number::{push_integer, push_real};
use crate::formats::xml::names;
use crate::geometry::{Frame, Vec3};
use crate::model::Color;

/// An angle is first tried with nine decimals, which recovers the number that a person typed.
const DEGREES_SCALE: f64 = 1e9;

/// Prints one element to a line. An element that gets no child closes itself.
#[derive(Default)]
pub(in crate::formats::xml) struct Printer {
    pub(in crate::formats::xml) bytes: Vec<u8>,
    /// The indentation of the outermost elements.
    margin: usize,
    open: Vec<&'static str>,
    /// Whether the last start tag still takes attributes.
    in_tag: bool,
}

impl Printer {
    pub(in crate::formats::xml) fn indented(margin: usize) -> Printer {
        Printer { margin, ..Printer::default() }
    }

    pub(in crate::formats::xml) fn open(&mut self, name: &'static str) -> &mut Printer {
        self.end_tag();
        self.indent();
        self.bytes.push(b'<');
        self.bytes.extend_from_slice(name.as_bytes());
        self.open.push(name);
        self.in_tag = true;
        self
    }

    /// Ends the start tag, so that children can follow from elsewhere.
    pub(in crate::formats::xml) fn end_tag(&mut self) {
        if std::mem::take(&mut self.in_tag) {
            self.bytes.extend_from_slice(b">\n");
        }
    }

    pub(in crate::formats::xml) fn close(&mut self) {
        let name = self.open.pop().unwrap_or_default();
        if std::mem::take(&mut self.in_tag) {
            self.bytes.extend_from_slice(b"/>\n");
        } else {
            self.indent();
            [b"</", name.as_bytes(), b">\n"]
                .iter()
                .for_each(|part| self.bytes.extend_from_slice(part));
        }
    }

    /// How many elements are open around the next one.
    pub(in crate::formats::xml) fn depth(&self) -> usize {
        self.margin + self.open.len()
    }

    fn indent(&mut self) {
        self.bytes.resize(self.bytes.len() + 2 * self.depth(), b' ');
    }

    fn attribute(&mut self, key: &str, value: impl FnOnce(&mut Vec<u8>)) -> &mut Printer {
        self.bytes.push(b' ');
        self.bytes.extend_from_slice(key.as_bytes());
        self.bytes.extend_from_slice(b"=\"");
        value(&mut self.bytes);
        self.bytes.push(b'"');
        self
    }

    pub(in crate::formats::xml) fn text(&mut self, key: &str, text: &str) -> &mut Printer {
        self.attribute(key, |out| _ = push_escaped(out, &names::encode(text)))
    }

    pub(in crate::formats::xml) fn optional(
        &mut self,
        key: &str,
        text: Option<&str>,
    ) -> &mut Printer {
        match text {
            Some(text) => self.text(key, text),
            None => self,
        }
    }

    pub(in crate::formats::xml) fn whole(&mut self, key: &str, number: usize) -> &mut Printer {
        self.attribute(key, |out| push_integer(out, number))
    }

    pub(in crate::formats::xml) fn flag(&mut self, key: &str, set: bool) -> &mut Printer {
        self.optional(key, set.then_some("true"))
    }

    pub(in crate::formats::xml) fn choice<T: PartialEq>(
        &mut self,
        key: &str,
        words: &[(&str, T)],
        value: T,
    ) -> &mut Printer {
        self.optional(
            key,
            words.iter().find(|(_, meaning)| *meaning == value).map(|(word, _)| *word),
        )
    }

    pub(in crate::formats::xml) fn color(&mut self, color: Color) -> &mut Printer {
        match color {
            Color::ByLayer => self,
            color => self.text("color", &names::spell_color(color)),
        }
    }

    pub(in crate::formats::xml) fn list(&mut self, key: &str, numbers: &[f64]) -> &mut Printer {
        self.attribute(key, |out| {
            for (i, &number) in numbers.iter().enumerate() {
                out.extend((i > 0).then_some(b' '));
                push_number(out, number);
            }
        })
    }

    pub(in crate::formats::xml) fn real(&mut self, key: &str, number: f64) -> &mut Printer {
        self.list(key, &[number])
    }

    /// Writes an angle in degrees if that reads back bit for bit, and otherwise in radians.
    pub(in crate::formats::xml) fn angle(&mut self, key: &str, radians: f64) -> &mut Printer {
        let degrees = radians.to_degrees();
        let nearby = [
            (degrees * DEGREES_SCALE).round() / DEGREES_SCALE,
            degrees,
            degrees.next_up(),
            degrees.next_down(),
        ];
        match nearby.into_iter().find(|degrees| degrees.to_radians() == radians) {
            Some(degrees) => self.real(key, degrees),
            None => self.attribute(key, |out| {
                push_number(out, radians);
                out.extend_from_slice(b"rad");
            }),
        }
    }

    pub(in crate::formats::xml) fn vector(&mut self, key: &str, vector: Vec3) -> &mut Printer {
        self.list(key, &vector.to_array()[..if vector.z == 0.0 { 2 } else { 3 }])
    }

    pub(in crate::formats::xml) fn vector_unless(
        &mut self,
        key: &str,
        vector: Vec3,
        default: Vec3,
    ) -> &mut Printer {
        if vector == default { self } else { self.vector(key, vector) }
    }

    pub(in crate::formats::xml) fn axes(&mut self, frame: &Frame) -> &mut Printer {
        self.vector_unless("x-axis", frame.x, Vec3::X).vector_unless(
            "y-axis",
            frame.y,
            Vec3::Z.cross(frame.x),
        )
    }

    pub(in crate::formats::xml) fn frame(&mut self, frame: &Frame) -> &mut Printer {
        self.vector_unless("origin", frame.origin, Vec3::ZERO).axes(frame)
    }
}

/// Appends a number, without a decimal point if it is a small integer.
fn push_number(out: &mut Vec<u8>, number: f64) {
    if number == f64::from(number as i32) {
        push_integer(out, number as i32)
    } else {
        push_real(out, number)
    }
}
