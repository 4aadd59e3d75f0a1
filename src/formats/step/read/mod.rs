//! From indexed instances to a document.
//!
//! Reading has four stages:
//!
//! 1. `links` and `presentation` gather the relations between products, and the styles.
//! 2. `products` walks the product structure and makes a `plan`: a list of items for each part.
//! 3. `items` reads the geometry of those items in parallel.
//! 4. `external` adds the parts that lie in other files.

mod basis;
mod bounded;
mod curves;
mod external;
mod geometry;
mod items;
mod kinds;
mod links;
mod pcurves;
mod plan;
mod presentation;
mod products;
mod scale;
mod splines;
mod surfaces;
mod swept;
mod tessellation;
mod topology;
mod twins;
mod units;
mod validation;

use rustc_hash::FxHashSet;

use self::external::Contents;
use super::syntax::{Exchange, decode_string, with_whole_tokens};
use super::vocabulary;
use crate::formats::Reading;
use crate::model::{Cause, Document, Error, Place, Result};

/// Finding a line number takes a scan of the file. So only this many bad statements get one, and
/// the rest a byte offset.
const MAX_LINE_LOOKUPS: usize = 20;

pub(in crate::formats) fn read(bytes: &[u8], reading: &mut Reading<'_>) -> Result<Document> {
    let source = read_alone(bytes, reading)?;
    external::assemble(source, bytes.len(), reading)
}

/// Reads one file, without those that it names. After a syntax error it tries once more with the
/// line breaks moved out of the tokens.
fn read_alone(bytes: &[u8], reading: &mut Reading<'_>) -> Result<Contents> {
    let mut attempt = reading.fork();
    let file = Exchange::new(bytes);
    let (mut outcome, retry) = match file {
        Ok(file) => (read_file(&file, bytes, &mut attempt), file.has_syntax_error()),
        Err(error) => (Err(error), true),
    };
    if let Some(mended) = retry.then(|| with_whole_tokens(bytes)).flatten() {
        attempt = reading.fork();
        outcome = read_file(&Exchange::new(&mended)?, &mended, &mut attempt);
    }
    reading.report.producer = attempt.report.producer.take();
    reading.report.source_version = attempt.report.source_version.take();
    reading.report.stated_unit = attempt.report.stated_unit;
    reading.absorb(attempt);
    outcome
}

fn read_file<'a>(
    file: &'a Exchange<'a>,
    bytes: &[u8],
    reading: &mut Reading<'_>,
) -> Result<Contents> {
    if file.is_cut_off {
        let end = Place::in_text(bytes, bytes.len());
        if !reading.options.salvage {
            return Err(Error::truncated(end, "before the end of its DATA section"));
        }
        reading.report.not_carried(
            Cause::Truncated,
            "rest of the file",
            end,
            "the file is cut off, so parts may lack their placement",
        );
    }
    for (number, &(offset, why)) in file.rejects.iter().enumerate() {
        let place = if number < MAX_LINE_LOOKUPS {
            Place::in_text(bytes, offset)
        } else {
            Place::Byte(offset as u64)
        };
        reading.report.not_carried(Cause::Malformed, "statement", place, why);
    }
    file.entity_counts().for_each(|(name, count)| reading.report.count(&name, count));
    file.describe_strings(reading);
    read_header(file, reading);
    let mut plan = products::plan(file, reading)?;
    items::fill(file, &mut plan, reading)?;
    twins::drop(file, &mut plan.document, &mut reading.report);
    validation::check(file, &plan, &mut reading.report);
    plan.presentation.warn_of_unused(file, &mut reading.report);
    let noted: FxHashSet<Place> = reading.report.losses().map(|note| note.place).collect();
    vocabulary::warn_of_unknown(
        file,
        |entity| noted.contains(&entity.place()),
        &mut reading.report,
    );
    Ok(plan.finish())
}

/// The text of a string parameter.
fn text(raw: &[u8], place: Place, reading: &mut Reading<'_>) -> String {
    decode_string(&reading.text(raw, place))
}

/// Nothing in the header bears on geometry, so what does not parse is passed over.
fn read_header<'a>(file: &'a Exchange<'a>, reading: &mut Reading<'_>) {
    let programs = file.header("FILE_NAME").and_then(|mut fields| {
        (0..4).try_for_each(|_| fields.skip()).ok()?;
        Some([fields.string().ok()?, fields.string().ok()?])
    });
    let program = programs.into_iter().flatten().rev().find(|raw| !raw.trim_ascii().is_empty());
    let schemas =
        file.header("FILE_SCHEMA").and_then(|mut fields| fields.collect(|list| list.string()).ok());
    let mut quiet = reading.fork();
    reading.report.producer = program.map(|raw| text(raw.trim_ascii(), Place::Nowhere, &mut quiet));
    reading.report.source_version = schemas.into_iter().flatten().next().map(|raw| {
        text(raw, Place::Nowhere, &mut quiet)
            .split([' ', '{'])
            .next()
            .unwrap_or_default()
            .to_owned()
    });
}
