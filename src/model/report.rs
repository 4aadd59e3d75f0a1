//! The account of a conversion: what was exact, what was approximated, what was not carried.

use std::borrow::Cow;
use std::collections::BTreeMap;

use serde::Serialize;

use super::{Cause, Error, ErrorKind, Place, Unit};

/// Words that are mostly fixed, and so mostly cost no allocation.
type Words = Cow<'static, str>;

/// The account of a reading or a conversion. It serialises to the JSON of `--report`.
///
/// ```
/// use nurbex::Format;
/// use nurbex::model::Cause;
///
/// let drawing = std::fs::read("samples/bracket.dxf")?;
/// let (_, report) = nurbex::convert_bytes(&drawing, Format::Iges, &Default::default(), &Default::default())?;
/// let loss = report.losses().next().unwrap();
/// assert_eq!((&*loss.entity, loss.cause), ("text", Cause::TargetLacks));
/// assert_eq!(loss.place.to_string(), "handle 111");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// The [name](crate::Format::name) of the format that was read, if one was.
    pub from: Option<&'static str>,
    /// The name of the format that was written, if one was.
    pub to: Option<&'static str>,
    /// The version or schema that the source names.
    pub source_version: Option<String>,
    /// The program that the source names as its writer.
    pub producer: Option<String>,
    /// The part files of an assembly that were opened, as paths from the folder of the source.
    pub part_files: Vec<String>,
    /// The names of the paper-space layouts that the source holds.
    pub layouts: Vec<String>,
    /// The unit that the source states, if it does.
    pub stated_unit: Option<Unit>,
    /// The unit of the result; `None` if the run failed before there was one.
    pub unit: Option<Unit>,
    /// The extent of the result along X, Y and Z, in its unit; `None` if it has no
    /// [bounds](super::Document::bounds).
    pub size: Option<[f64; 3]>,
    /// What the source holds, by the format's own names for its entities.
    pub entities: BTreeMap<Words, u64>,
    /// What the result holds, by [kind](super::Shape::kind), and its faces. A definition counts once.
    pub carried: BTreeMap<&'static str, u64>,
    /// How many of the result's items were not approximated.
    pub exact: u64,
    /// Everything that was not simply exact.
    pub notes: Vec<Note>,
    /// What each pass did.
    pub passes: Vec<PassRecord>,
}

/// Something to say about one entity, or about the file.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Note {
    /// What became of it.
    #[serde(flatten)]
    pub outcome: Outcome,
    /// Why, for programs. In JSON it is the `code`.
    #[serde(rename = "code")]
    pub cause: Cause,
    /// The kind of entity; empty for the whole file.
    pub entity: Words,
    /// Where it stands in the source.
    pub place: Place,
    /// The [part file](Report::part_files) that the place is in, unless it is in the source itself.
    pub part_file: Option<Box<str>>,
    /// Why, for people, as a clause in lower case.
    pub reason: Words,
    /// The option that would help.
    pub flag: Option<&'static str>,
}

/// What became of an entity.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(tag = "outcome", rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Outcome {
    /// It was replaced by something near it.
    #[non_exhaustive]
    Approximated {
        /// The greatest distance measured, in millimetres.
        deviation_mm: f64,
        /// Whether an option asked for that; if not, strict conversion refuses.
        requested: bool,
    },
    /// It is missing from the result, so strict conversion refuses.
    NotCarried,
    /// No geometry was lost, but the user should know.
    Warning,
}

/// What one pass did.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct PassRecord {
    /// The name of its option, without the dashes.
    pub pass: &'static str,
    /// What it counted, by kebab-case name.
    pub counts: BTreeMap<&'static str, u64>,
    /// The greatest distance measured between its input and its output, in millimetres.
    pub deviation_mm: f64,
}

impl Note {
    /// Names the option that would help.
    pub(crate) fn flag(&mut self, flag: &'static str) {
        self.flag = Some(flag);
    }

    /// Whether strict conversion refuses because of this.
    pub fn is_loss(&self) -> bool {
        matches!(self.outcome, Outcome::NotCarried | Outcome::Approximated { requested: false, .. })
    }
}

impl Report {
    fn note(
        &mut self,
        outcome: Outcome,
        cause: Cause,
        entity: Words,
        place: Place,
        reason: Words,
    ) -> &mut Note {
        let part_file = self.part_file_of(place);
        self.notes.push(Note { outcome, cause, entity, place, part_file, reason, flag: None });
        let last = self.notes.len() - 1;
        &mut self.notes[last]
    }

    fn part_file_of(&self, place: Place) -> Option<Box<str>> {
        let Place::InPartFile(number, _) = place else { return None };
        Some(self.part_files.get((number as usize).checked_sub(1)?)?.as_str().into())
    }

    /// Records that an entity is missing from the result.
    pub(crate) fn not_carried(
        &mut self,
        cause: Cause,
        entity: impl Into<Words>,
        place: Place,
        reason: impl Into<Words>,
    ) -> &mut Note {
        self.note(Outcome::NotCarried, cause, entity.into(), place, reason.into())
    }

    /// Records that `error` kept an entity out. Passing a limit ends the reading, so such an error
    /// is handed back.
    pub(crate) fn lost(
        &mut self,
        entity: impl Into<Words>,
        place: Place,
        error: Error,
    ) -> Result<(), Error> {
        if error.kind() == ErrorKind::Limit {
            return Err(error.at(place));
        }
        let is_own = error.place() == place || error.place().is_nowhere();
        let reason = if is_own {
            error.reason().to_owned()
        } else {
            format!("{}: {}", error.place(), error.reason())
        };
        self.not_carried(error.cause(), entity, place, reason);
        Ok(())
    }

    /// Records that an entity was replaced by something within `deviation_mm` of it.
    pub(crate) fn approximated(
        &mut self,
        cause: Cause,
        entity: impl Into<Words>,
        place: Place,
        reason: impl Into<Words>,
        deviation_mm: f64,
        requested: bool,
    ) -> &mut Note {
        let outcome = Outcome::Approximated { deviation_mm, requested };
        self.note(outcome, cause, entity.into(), place, reason.into())
    }

    /// Records something that the user should know.
    pub(crate) fn warn(
        &mut self,
        cause: Cause,
        place: Place,
        message: impl Into<Words>,
    ) -> &mut Note {
        self.note(Outcome::Warning, cause, Words::default(), place, message.into())
    }

    /// Counts `number` more source entities of a kind.
    pub(crate) fn count(&mut self, entity: &str, number: u64) {
        match self.entities.get_mut(entity) {
            Some(count) => *count += number,
            None => drop(self.entities.insert(entity.to_owned().into(), number)),
        }
    }

    /// Records what a pass did.
    pub(crate) fn record(
        &mut self,
        pass: &'static str,
        counts: impl IntoIterator<Item = (&'static str, u64)>,
        deviation_mm: f64,
    ) {
        self.passes.push(PassRecord { pass, counts: counts.into_iter().collect(), deviation_mm });
    }

    /// Appends the notes, passes and entity counts of a part of the work.
    pub(crate) fn absorb(&mut self, mut part: Report) {
        for note in part.notes.iter_mut().filter(|note| note.part_file.is_none()) {
            note.part_file = self.part_file_of(note.place);
        }
        self.notes.append(&mut part.notes);
        self.passes.append(&mut part.passes);
        part.entities.iter().for_each(|(entity, &number)| self.count(entity, number));
    }

    /// The notes because of which strict conversion refuses.
    pub fn losses(&self) -> impl Iterator<Item = &Note> {
        self.notes.iter().filter(|note| note.is_loss())
    }
}

/// `text` as one line that is safe on a terminal: control and direction characters are escaped.
pub fn printable(text: &str) -> Cow<'_, str> {
    let steers =
        |c: char| c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    if !text.contains(steers) {
        return Cow::Borrowed(text);
    }
    let mut safe = String::with_capacity(text.len() + 8);
    for c in text.chars() {
        if steers(c) { safe.extend(c.escape_default()) } else { safe.push(c) }
    }
    Cow::Owned(safe)
}
