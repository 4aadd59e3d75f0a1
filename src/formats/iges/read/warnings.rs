//! Warnings that are given once for a whole file, on looks and names that the model has no place
//! for.

use rustc_hash::FxHashSet;

use super::kinds::title;
use super::pens::Look;
use crate::formats::iges::syntax::Entry;
use crate::model::{Cause, Place, Report};

/// Gathers the warnings of one chunk of work, or of all.
#[derive(Default)]
pub(super) struct FileWarnings {
    /// Each message, with the first place that gave cause for it.
    warnings: Vec<(Cause, Place, &'static str)>,
    /// The members of composites that have another line font than the whole.
    dashed: Vec<Place>,
    /// The name properties that were given to something.
    names: Vec<u32>,
}

impl FileWarnings {
    pub(super) fn warn(&mut self, cause: Cause, place: Place, message: &'static str) {
        if self.warnings.iter().all(|known| known.2 != message) {
            self.warnings.push((cause, place, message));
        }
    }

    /// Warns if an entry shows in some views only.
    pub(super) fn check_view(&mut self, entry: &Entry<'_>) {
        if entry.has_view() {
            let message = "what shows in some views only was carried like the rest";
            self.warn(Cause::Appearance, entry.place(), message);
        }
    }

    /// Reports a member of a composite that asks for another look than the `whole` has. A dashed curve
    /// means something else than a solid one, so its font is a loss.
    pub(super) fn check_member(&mut self, member: &Entry<'_>, whole: Look) {
        let own = Look::of(member).within(whole);
        if own.is_dashed() && own.font != whole.font {
            self.dashed.push(member.place());
        }
        if own.weight != whole.weight {
            let message = "a member of a composite lost a line weight of its own";
            self.warn(Cause::Appearance, member.place(), message);
        }
    }

    /// Records that a name property was given to something.
    pub(super) fn use_name(&mut self, property: &Entry<'_>) {
        self.names.push(property.number);
    }

    pub(super) fn absorb(&mut self, mut later: FileWarnings) {
        for (cause, place, message) in later.warnings {
            self.warn(cause, place, message);
        }
        self.dashed.append(&mut later.dashed);
        self.names.append(&mut later.names);
    }

    /// Gives the warnings, and one if any of the name `properties` went to nothing.
    pub(super) fn report(mut self, properties: &[u32], report: &mut Report) {
        let used: FxHashSet<u32> = self.names.drain(..).collect();
        if let Some(&unused) = properties.iter().find(|number| !used.contains(number)) {
            let message = "a name was dropped, since it belongs to no item, part or face";
            self.warn(Cause::Name, Place::Directory(unused), message);
        }
        for place in self.dashed {
            let reason = "the curve is drawn like the rest of its composite";
            report.not_carried(Cause::Appearance, "line font", place, reason);
        }
        for (cause, place, message) in self.warnings {
            report.warn(cause, place, message);
        }
    }
}

/// Warns once of each type and form among `entries`, which are not read.
pub(super) fn warn_of_unread(entries: &[Entry<'_>], report: &mut Report) {
    let mut seen = FxHashSet::default();
    for entry in entries {
        if seen.insert((entry.kind, entry.form())) {
            let message = format!("a {} of form {} is not read", title(entry.kind), entry.form());
            report.warn(Cause::Unsupported, entry.place(), message);
        }
    }
}
