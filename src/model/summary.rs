//! The report in a few lines of text.

use std::collections::BTreeMap;
use std::fmt;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Body, Document, Item, Note, Outcome, Place, Report, Shape, printable};
use crate::geometry::Bounds;

/// Groups of notes beyond this many are only counted.
const MAX_GROUPS: usize = 8;
/// An extent below this share of the largest is the rounding of a flat drawing, and shows as 0.
const FLAT_SHARE: f64 = 1e-12;
/// Numbers of these sizes are easier to read without an exponent.
const PLAIN_NUMBERS: std::ops::Range<f64> = 1e-4..1e12;

/// Whom a text is for.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Wording {
    /// A program's user, who has no flags to give.
    Library,
    CommandLine,
}

impl Report {
    /// Fills in the unit, size and contents of the result.
    pub(crate) fn describe(&mut self, document: &Document) {
        self.describe_within(document, &document.bounds());
    }

    /// [`Report::describe`] for a document whose bounds are known.
    pub(crate) fn describe_within(&mut self, document: &Document, bounds: &Bounds) {
        self.unit = Some(document.unit);
        self.size = (!bounds.is_empty()).then(|| bounds.size().to_array());
        self.carried = BTreeMap::new();
        let mut total = 0;
        for item in document.all_items() {
            total += 1;
            *self.carried.entry(item.shape.kind()).or_default() += 1;
            if let Shape::Body(body) = &item.shape {
                *self.carried.entry("face").or_default() += body.faces().count() as u64;
            }
        }
        let approximated = |note: &&Note| matches!(note.outcome, Outcome::Approximated { .. });
        let inexact: FxHashSet<_> =
            self.notes.iter().filter(approximated).map(|note| note.place).collect();
        let has_inexact_part = |body: &Body| {
            let faces = body.faces().map(|face| face.place);
            let edges = body.edges.iter().map(|edge| edge.place);
            !inexact.is_empty() && faces.chain(edges).any(|place| inexact.contains(&place))
        };
        let is_exact = |item: &&Item| {
            !inexact.contains(&item.place)
                && !matches!(&item.shape, Shape::Body(body) if has_inexact_part(body))
        };
        self.exact = if inexact.is_empty() {
            total
        } else {
            document.all_items().filter(is_exact).count() as u64
        };
    }

    /// The size with its unit, such as `120 x 80 x 0 mm`; `None` without a size.
    pub fn size_text(&self) -> Option<String> {
        let [x, y, z] = self.size?;
        let unit = self.unit?;
        let noise = FLAT_SHARE * x.max(y).max(z);
        let [x, y, z] =
            [x, y, z].map(|length| rounded(if length > noise { length } else { 0.0 }, 6));
        Some(format!("{x} x {y} x {z} {unit}"))
    }

    /// The notes as the command line prints them: a line for each kind, losses first, with the flag
    /// that would help. Kinds past the eighth are only counted.
    pub fn note_lines(&self) -> Vec<String> {
        self.lines(Wording::CommandLine)
    }

    pub(crate) fn lines(&self, wording: Wording) -> Vec<String> {
        let mut groups: Vec<Group> = Vec::new();
        let mut numbers = FxHashMap::default();
        for note in &self.notes {
            // Reasons that differ only in their numbers are one kind.
            let words: String = note.reason.chars().filter(|c| c.is_alphabetic()).collect();
            let number = *numbers.entry((rank(note), &note.entity, words)).or_insert(groups.len());
            if number == groups.len() {
                groups.push(Group { first: note, count: 0, deviation_mm: 0.0, wording });
            }
            groups[number].count += 1;
            if let Outcome::Approximated { deviation_mm, .. } = note.outcome {
                groups[number].deviation_mm = groups[number].deviation_mm.max(deviation_mm);
            }
        }
        groups.sort_by_key(|group| rank(group.first));
        let mut lines: Vec<String> = groups.iter().take(MAX_GROUPS).map(Group::to_string).collect();
        if let Some(rest) = groups.get(MAX_GROUPS..).filter(|rest| !rest.is_empty()) {
            let count: usize = rest.iter().map(|group| group.count).sum();
            let advice =
                if wording == Wording::CommandLine { "; --report FILE lists them all" } else { "" };
            lines.push(format!("and {count} more notes{advice}"));
        }
        lines
    }
}

/// What strict conversion refuses comes first, so that the first line can explain a refusal.
fn rank(note: &Note) -> u8 {
    match note.outcome {
        Outcome::NotCarried => 0,
        Outcome::Approximated { requested: false, .. } => 1,
        Outcome::Approximated { requested: true, .. } => 2,
        Outcome::Warning => 3,
    }
}

struct Group<'a> {
    first: &'a Note,
    count: usize,
    deviation_mm: f64,
    wording: Wording,
}

impl fmt::Display for Group<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Group { first, count, deviation_mm, wording } = *self;
        let entity = printable(&first.entity);
        let reason = printable(&first.reason);
        match first.outcome {
            Outcome::NotCarried => write!(f, "not carried: {count} {entity}: {reason}")?,
            Outcome::Approximated { .. } => {
                write!(
                    f,
                    "approximated within {} mm: {count} {entity}: {reason}",
                    rounded(deviation_mm, 3)
                )?;
            }
            Outcome::Warning => write!(f, "warning: {reason}")?,
        }
        let place = match (first.place, first.part_file.as_deref().map(printable)) {
            (Place::InPartFile(_, id), Some(file)) => format!("#{id} in {file}"),
            (Place::Nowhere, Some(file)) => format!("in {file}"),
            (place, Some(file)) => format!("{place} in {file}"),
            (place, None) => place.to_string(),
        };
        match (place.is_empty(), count) {
            (true, 2..) if first.outcome == Outcome::Warning => write!(f, " ({count} times)")?,
            (true, _) => {}
            (false, 1) => write!(f, " ({place})")?,
            (false, _) => write!(f, " ({place} and {} more)", count - 1)?,
        }
        let flag = first.flag.filter(|_| wording == Wording::CommandLine);
        flag.map_or(Ok(()), |flag| write!(f, "; see {flag}"))
    }
}

/// A summary in a few lines. The alternate form, `{:#}`, is that of the command line, and names flags.
impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let counted = |(kind, count): (&&str, &u64)| {
            let plural = if kind.ends_with("sh") { "es" } else { "s" };
            format!("{count} {kind}{}", if *count == 1 { "" } else { plural })
        };
        write!(f, "{}", self.carried.iter().map(counted).collect::<Vec<_>>().join(", "))?;
        if let Some(size) = self.size_text() {
            write!(f, "; {size}")?;
        }
        if self.notes.iter().all(|note| note.outcome == Outcome::Warning) {
            write!(f, "; exact")?;
        }
        let wording = if f.alternate() { Wording::CommandLine } else { Wording::Library };
        for pass in &self.passes {
            // The format asks for meshing, which has no flag.
            let dashes = if f.alternate() && pass.pass != "mesh" { "--" } else { "" };
            let counts: Vec<String> =
                pass.counts.iter().map(|(name, count)| format!("{name} {count}")).collect();
            write!(f, "\n  {dashes}{}: {}", pass.pass, counts.join(", "))?;
            if pass.deviation_mm > 0.0 {
                write!(f, "; worst deviation {} mm", rounded(pass.deviation_mm, 3))?;
            }
        }
        self.lines(wording).iter().try_for_each(|line| write!(f, "\n  {line}"))
    }
}

/// `value` to so many significant digits, for people to read.
pub(crate) fn rounded(value: f64, digits: usize) -> String {
    let short: f64 = format!("{value:.*e}", digits.saturating_sub(1)).parse().unwrap_or(value);
    if short == 0.0 || PLAIN_NUMBERS.contains(&short.abs()) {
        format!("{}", short + 0.0)
    } else {
        format!("{short:e}")
    }
}
