//! What every reader is handed beside its bytes.

use std::borrow::Cow;
use std::path::PathBuf;

use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};

use super::{Extra, Options, Treatment};
use crate::model::stored::Stored;
use crate::model::{Cause, Place, Report, Unit};

/// The options of one reading, and what it finds beside the document.
#[derive(Debug)]
pub(crate) struct Reading<'a> {
    pub(crate) options: &'a Options,
    pub(crate) report: Report,
    /// Where this is `Some`, the reader adds every spline, IGES conic and spline surface of the
    /// model as the file holds it, the broken ones too.
    pub(crate) stored: Option<Vec<Stored>>,
    /// The file that is read, unless the input is a stream.
    pub(super) source: Option<PathBuf>,
    /// What the files so far have used of [`Limits::instances`](crate::model::Limits::instances).
    pub(super) expanded: usize,
    /// Whether the file says beyond doubt that its text is Unicode, as a byte-order mark does.
    pub(crate) states_unicode: bool,
    /// Whether the result is to hold fills, annotation and the widths of paths. If not, a reader
    /// may spare the work and report them as the pass that leaves them out would.
    pub(crate) whole: bool,
    /// The same for meshes.
    pub(crate) meshes: bool,
}

impl<'a> Reading<'a> {
    pub(crate) fn new(options: &'a Options) -> Reading<'a> {
        Reading {
            options,
            report: Report::default(),
            stored: None,
            source: None,
            expanded: 0,
            states_unicode: false,
            whole: !options.curves_only,
            meshes: !options.curves_only,
        }
    }

    /// An empty reading for one chunk of parallel work; see [`Reading::absorb`].
    pub(crate) fn fork(&self) -> Reading<'a> {
        Reading {
            stored: self.stored.as_ref().map(|_| Vec::new()),
            expanded: self.expanded,
            states_unicode: self.states_unicode,
            whole: self.whole,
            meshes: self.meshes,
            ..Reading::new(self.options)
        }
    }

    /// What is to become of such things.
    pub(crate) fn treatment(&self, extra: Extra) -> Treatment {
        extra.treatment(self.options, if extra == Extra::Mesh { self.meshes } else { self.whole })
    }

    /// Appends what a fork found.
    pub(crate) fn absorb(&mut self, fork: Reading<'_>) {
        self.report.absorb(fork.report);
        self.expanded = self.expanded.max(fork.expanded);
        if let (Some(all), Some(mut part)) = (&mut self.stored, fork.stored) {
            all.append(&mut part);
        }
    }

    /// The document's unit, given what the file states.
    pub(crate) fn unit(&mut self, stated: Option<Unit>) -> Unit {
        self.report.stated_unit = stated;
        self.options.assume_unit.or(stated).unwrap_or_else(|| {
            self.report
                .warn(
                    Cause::MissingUnit,
                    Place::Nowhere,
                    "the file states no unit, so it counts as mm",
                )
                .flag("--assume-units");
            Unit::MILLIMETRE
        })
    }

    /// The code page that the user named.
    pub(crate) fn encoding(&self) -> Option<&'static Encoding> {
        Encoding::for_label(self.options.encoding.as_ref()?.as_bytes())
    }

    /// Text of a format that names no code page. It is in the user's code page, unless the file
    /// states that it is Unicode or the bytes fit UTF-8 alone. Without such a page it is UTF-8 if it
    /// can be, and else Windows-1252 with a warning.
    pub(crate) fn text<'b>(&mut self, bytes: &'b [u8], place: Place) -> Cow<'b, str> {
        let utf8 = std::str::from_utf8(bytes).ok().map(Cow::Borrowed);
        let Some(encoding) = self.encoding() else {
            return utf8.unwrap_or_else(|| {
                let message = "text that is not UTF-8 was read as Windows-1252";
                self.report.warn(Cause::Encoding, place, message).flag("--encoding");
                WINDOWS_1252.decode_without_bom_handling(bytes).0
            });
        };
        let (text, has_errors) = encoding.decode_without_bom_handling(bytes);
        // A file in UTF-16 has become UTF-8 by now.
        let is_unicode = self.states_unicode || encoding.output_encoding() == UTF_8;
        if let Some(utf8) = utf8.filter(|_| is_unicode || has_errors) {
            return utf8;
        }
        if has_errors {
            let message = format!("text is no valid {}, so characters are lost", encoding.name());
            self.report.warn(Cause::Encoding, place, message).flag("--encoding");
        }
        text
    }
}
