//! Numbers, text and attributes as bytes.

use std::io::Write;

use crate::formats::markup::push_escaped;
use crate::formats::number::push_real;
use crate::model::{Cause, Place, Report, Result};

pub(super) const BLACK: [u8; 3] = [0; 3];
pub(super) const WHITE: [u8; 3] = [255; 3];
/// An opacity is rounded to so many steps, which undoes the rounding of taking it from 1.
const OPACITY_STEPS: f64 = 1e12;

/// A piece of the output, with the notes that writing it gave.
#[derive(Default)]
pub(super) struct Markup {
    bytes: Vec<u8>,
    pub(super) report: Report,
    /// Its number among the pieces, and how many ids it has given out.
    serial: [usize; 2],
}

impl Markup {
    /// The piece of this number, which keeps its ids apart from those of others.
    pub(super) fn numbered(number: usize) -> Markup {
        Markup { serial: [number, 0], ..Markup::default() }
    }

    pub(super) fn new_id(&mut self, kind: &str) -> String {
        self.serial[1] += 1;
        format!("{kind}{}-{}", self.serial[0], self.serial[1])
    }

    pub(super) fn is_empty(&self) -> bool {
        self.bytes.is_empty()
    }

    pub(super) fn append(&mut self, mut other: Markup) {
        self.bytes.append(&mut other.bytes);
        self.report.absorb(other.report);
    }

    pub(super) fn flush(self, out: &mut dyn Write, report: &mut Report) -> Result<()> {
        report.absorb(self.report);
        Ok(out.write_all(&self.bytes)?)
    }

    pub(super) fn raw(&mut self, text: &str) {
        self.bytes.extend_from_slice(text.as_bytes());
    }

    pub(super) fn escaped(&mut self, text: &str, place: Place) {
        if !push_escaped(&mut self.bytes, text) {
            self.report.warn(
                Cause::Name,
                place,
                "control characters, which XML cannot hold, were replaced",
            );
        }
    }

    /// Numbers with a space between them.
    pub(super) fn numbers(&mut self, values: &[f64]) {
        for (index, &value) in values.iter().enumerate() {
            if index > 0 {
                self.bytes.push(b' ');
            }
            push_real(&mut self.bytes, value);
            if self.bytes.ends_with(b".0") {
                self.bytes.truncate(self.bytes.len() - 2);
            }
        }
    }

    /// An attribute whose value is numbers between two fixed strings.
    pub(super) fn wrapped(&mut self, name: &str, before: &str, values: &[f64], after: &str) {
        [" ", name, "=\"", before].iter().for_each(|piece| self.raw(piece));
        self.numbers(values);
        [after, "\""].iter().for_each(|piece| self.raw(piece));
    }

    pub(super) fn number(&mut self, name: &str, value: f64) {
        self.wrapped(name, "", &[value], "");
    }

    pub(super) fn matrix(&mut self, matrix: Option<[f64; 6]>) {
        if let Some(matrix) = matrix {
            self.wrapped("transform", "matrix(", &matrix, ")");
        }
    }

    pub(super) fn paint(&mut self, name: &str, [red, green, blue]: [u8; 3]) {
        self.raw(&format!(" {name}=\"#{red:02x}{green:02x}{blue:02x}\""));
    }

    /// Writes the attribute unless nothing shows through.
    pub(super) fn opacity(&mut self, name: &str, transparency: f64) {
        if transparency > 0.0 {
            self.number(name, ((1.0 - transparency) * OPACITY_STEPS).round() / OPACITY_STEPS);
        }
    }

    pub(super) fn label(&mut self, name: &str, place: Place) {
        self.raw(" inkscape:label=\"");
        self.escaped(name, place);
        self.raw("\"");
    }
}
