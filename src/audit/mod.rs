//! What the curves of a file really are, and what will go wrong with them downstream.
//!
//! The audit judges the numbers as the file stores them, before any repair that conversion makes.
//! So the reader runs in a mode that keeps those numbers beside the document. Each curve is checked
//! alone, then the surfaces and the reader's own notes, and last how the curves meet.
//!
//! ```
//! use nurbex::audit::{Code, Severity, audit};
//!
//! let audit = audit("samples/flawed.dxf", &nurbex::Options::default())?;
//! let finding = audit.findings().iter().find(|found| found.code == Code::RoundedWeights).unwrap();
//! assert_eq!(finding.severity, Severity::Warning);
//! assert!(finding.number("error_mm").unwrap() < 0.001);
//! # Ok::<(), nurbex::Error>(())
//! ```

mod code;
mod drawing;
mod facts;
mod finding;
mod inventory;
mod joints;
mod numbers;
mod page;
mod shapes;
mod surfaces;
mod text;

use std::path::Path;

pub use code::{Code, Severity};
pub use facts::CurveFacts;
pub use finding::Finding;

use self::inventory::Inventory;
use self::joints::EndJoint;
use crate::formats::{self, Input, Options, Reading};
use crate::model::{Cause, Note, Outcome, Place, Report, Result};
use crate::parallel;
use crate::passes::{self, Context, Kept};

/// A thread takes so many curves at once, which outweighs the cost of handing them over.
const CURVES_PER_TASK: usize = 256;

/// The result of an audit. It displays as a short summary, and serialises to the JSON of
/// `audit --json` without the [curves](Audit::curves).
///
/// ```
/// use nurbex::audit::{Code, Severity, audit};
///
/// let mut audit = audit("samples/flawed.dxf", &nurbex::Options::default())?;
/// assert!(audit.count(Severity::Error) > 0);
/// audit.allow(Code::NegativeWeight);
/// assert_eq!(audit.count(Severity::Error), 0);
/// # Ok::<(), nurbex::Error>(())
/// ```
#[derive(Debug)]
pub struct Audit {
    inventory: Inventory,
    report: Report,
    findings: Vec<Finding>,
    /// The joints between curves, in the order of the curves.
    end_joints: Vec<EndJoint>,
}

/// Audits a file in any of the formats. `options.tolerance` says which gaps and distances matter.
pub fn audit(path: impl AsRef<Path>, options: &Options) -> Result<Audit> {
    audit_from(Input::File(path.as_ref()), options)
}

/// [`audit`] of a file or a stream.
pub fn audit_from(input: Input<'_>, options: &Options) -> Result<Audit> {
    options.check()?;
    // Fills and annotation are not cut, so their curves are not judged.
    let options = &Options { curves_only: true, ..options.clone() };
    let mut reading = Reading::new(options);
    reading.stored = Some(Vec::new());
    let mut document = formats::read(input, &mut reading)?;
    let Reading { report, stored, .. } = reading;
    let mut context = Context::new(options, report);
    passes::settle(&mut document, Kept { drawing: false, meshes: false }, &mut context);
    let mut report = context.report;
    report.describe(&document);
    let has_vectors = report.from == Some(formats::Format::Xml.name());
    let inventory = Inventory::new(document, stored.unwrap_or_default(), has_vectors, options);

    let mut findings = check_curves(&inventory);
    numbers::check_conics(&inventory, &mut findings);
    surfaces::check(&inventory, &mut findings);
    check_reading(&report, options, &mut findings);
    let end_joints = drawing::check(&inventory, &mut findings);
    findings.sort_by_key(|finding| (std::cmp::Reverse(finding.severity), finding.code));
    Ok(Audit { inventory, report, findings, end_joints })
}

fn check_curves(inventory: &Inventory) -> Vec<Finding> {
    let numbers: Vec<usize> = (0..inventory.records.len()).collect();
    let mut findings = Vec::new();
    let check = |numbers: &[usize]| {
        let mut found = Vec::new();
        numbers.iter().for_each(|&number| shapes::check(inventory, number, &mut found));
        found
    };
    parallel::for_chunks(&numbers, CURVES_PER_TASK, check, |mut found| findings.append(&mut found));
    findings
}

/// Turns what the reader had to say into findings.
fn check_reading(report: &Report, options: &Options, findings: &mut Vec<Finding>) {
    let is_on_unit = |note: &&Note| matches!(note.cause, Cause::MissingUnit | Cause::DoubtfulUnit);
    let mut doubts = report.notes.iter().filter(is_on_unit);
    if let Some(doubt) = doubts.next_back().filter(|_| options.assume_unit.is_none()) {
        findings.push(match report.stated_unit {
            Some(_) => Finding::new(Code::ContradictoryUnit, doubt.place, doubt.reason.to_string()),
            None if doubts.next().is_none() => {
                Finding::new(Code::MissingUnit, doubt.place, doubt.reason.to_string())
            }
            None => Finding::new(
                Code::MissingUnit,
                doubt.place,
                format!("the file counts as mm, but {}", doubt.reason),
            ),
        });
    }
    let errors = findings.iter().filter(|finding| finding.severity == Severity::Error);
    let explained: rustc_hash::FxHashSet<Place> = errors.map(|finding| finding.place).collect();
    for note in report.notes.iter().filter(|note| note.outcome == Outcome::NotCarried) {
        if !explained.contains(&note.place) {
            let code =
                if note.cause == Cause::NonFinite { Code::NonFinite } else { Code::NotAudited };
            let mut finding =
                Finding::new(code, note.place, format!("{}: {}", note.entity, note.reason));
            finding.flag = note.flag;
            findings.push(finding);
        }
    }
}

impl Audit {
    /// The findings: errors first, and those of one code together.
    pub fn findings(&self) -> &[Finding] {
        &self.findings
    }

    /// How many findings have this severity.
    pub fn count(&self, severity: Severity) -> usize {
        self.findings.iter().filter(|finding| finding.severity == severity).count()
    }

    /// Forgets the findings of this code.
    pub fn allow(&mut self, code: Code) {
        self.findings.retain(|finding| finding.code != code);
    }

    /// What each curve is, worked out as the iterator goes. A curve of a block counts once.
    pub fn curves(&self) -> impl Iterator<Item = CurveFacts> + '_ {
        (0..self.inventory.records.len()).map(|number| facts::gather(self, number))
    }

    /// The curve with this id, or all curves of the entity at this place, such as `2F`,
    /// `handle 2F`, `DE 13` or `#45`.
    pub fn curves_called<'a>(&'a self, name: &str) -> impl Iterator<Item = CurveFacts> + use<'a> {
        self.inventory.called(name).into_iter().map(|number| facts::gather(self, number))
    }
}

impl serde::Serialize for Audit {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        use serde::ser::SerializeMap;

        let groups = self.findings.chunk_by(|a, b| a.code == b.code);
        let codes: std::collections::BTreeMap<_, _> =
            groups.map(|group| (group[0].code.name(), group.len())).collect();
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("format", &self.report.from)?;
        map.serialize_entry("part_files", &self.report.part_files)?;
        map.serialize_entry("unit", &self.report.unit)?;
        map.serialize_entry("size", &self.report.size)?;
        map.serialize_entry("tolerance_mm", &self.inventory.tolerance_mm)?;
        map.serialize_entry("curve_count", &self.inventory.records.len())?;
        map.serialize_entry("errors", &self.count(Severity::Error))?;
        map.serialize_entry("warnings", &self.count(Severity::Warning))?;
        map.serialize_entry("notes", &self.count(Severity::Note))?;
        map.serialize_entry("codes", &codes)?;
        map.serialize_entry("findings", &self.findings)?;
        map.end()
    }
}
