//! The notes of a reading. An element may be visited many times, but each thing is said once.

use std::collections::BTreeSet;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::super::syntax::Element;
use crate::formats::Extra;
use crate::model::{Cause, Error, ErrorKind, Note, Place, Report, Result};

/// The warning about unknown names lists at most this many.
const MAX_LISTED: usize = 8;
/// A message shows at most this many characters of a bad name or value.
const MAX_SHOWN_CHARACTERS: usize = 40;

/// The beginning of a name or a value, for a message.
pub(super) fn shown(text: &str) -> String {
    text.chars().take(MAX_SHOWN_CHARACTERS).collect()
}

#[derive(Default)]
pub(super) struct Notes {
    pub(super) report: Report,
    said: FxHashSet<(Place, String)>,
    /// Attributes and properties that SVG does not have, and where the first stands.
    unknown: BTreeSet<Rc<str>>,
    first_unknown: Option<Place>,
}

impl Notes {
    /// Records that something of an element is missing from the result.
    pub(super) fn loss(
        &mut self,
        cause: Cause,
        element: &Element<'_>,
        reason: impl Into<String>,
    ) -> Option<&mut Note> {
        self.loss_of(cause, &element.name, element.place, reason)
    }

    /// [`Notes::loss`] for an entity of another name than its element.
    pub(super) fn loss_of(
        &mut self,
        cause: Cause,
        entity: &str,
        place: Place,
        reason: impl Into<String>,
    ) -> Option<&mut Note> {
        let reason = reason.into();
        let is_new = self.said.insert((place, reason.clone()));
        is_new.then(|| self.report.not_carried(cause, entity.to_owned(), place, reason))
    }

    /// Records that `error` kept an element out, or hands it back if a limit was passed.
    pub(super) fn lost(&mut self, element: &Element<'_>, error: Error) -> Result<()> {
        let is_new = self.said.insert((element.place, error.reason().to_owned()));
        if is_new || error.kind() == ErrorKind::Limit {
            self.report.lost(element.name.to_string(), element.place, error)?;
        }
        Ok(())
    }

    /// Records that the markers of a shape are left out with all other annotation.
    pub(super) fn marker_left_out(&mut self, shape: &Element<'_>) {
        if self.said.insert((shape.place, "marker".to_owned())) {
            Extra::Annotation.note_left_out("marker", shape.place, &mut self.report);
        }
    }

    /// Gives a warning, unless the file already has it.
    pub(super) fn warn_once(
        &mut self,
        cause: Cause,
        place: Place,
        message: impl Into<String>,
    ) -> Option<&mut Note> {
        let message = message.into();
        let is_new = self.said.insert((Place::Nowhere, message.clone()));
        is_new.then(|| self.report.warn(cause, place, message))
    }

    pub(super) fn unknown(&mut self, name: &Rc<str>, place: Place) {
        self.first_unknown.get_or_insert(place);
        if self.unknown.len() <= MAX_LISTED {
            self.unknown.insert(name.clone());
        }
    }

    pub(super) fn finish(mut self) -> Report {
        if let Some(place) = self.first_unknown {
            let names: Vec<_> =
                self.unknown.iter().take(MAX_LISTED).map(|name| shown(name)).collect();
            let more = if self.unknown.len() > MAX_LISTED { " and more" } else { "" };
            let names = names.join(", ");
            let message = format!("unknown attributes or properties are ignored: {names}{more}");
            self.report.warn(Cause::Unsupported, place, message);
        }
        self.report
    }
}
