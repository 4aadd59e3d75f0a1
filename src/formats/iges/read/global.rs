//! The global section: product, producer, unit, scale and resolution.

use crate::formats::Reading;
use crate::formats::iges::UNITS;
use crate::formats::iges::syntax::{File, unescape};
use crate::formats::number::parse_real;
use crate::model::{Cause, Document, Error, Place, Result, Unit};

const VERSIONS: [&str; 11] =
    ["1.0", "ANSI 1981", "2.0", "3.0", "ANSI 1987", "4.0", "ASME 1989", "5.0", "5.1", "5.2", "5.3"];

/// What the global section says of sizes.
#[derive(Clone, Copy)]
pub(super) struct Sizes {
    /// The model space scale, by which lengths are still to be divided.
    pub(super) scale: f64,
    /// The millimetres of one gradation of line weight.
    pub(super) gradation: Option<f64>,
}

/// An empty document, and the sizes.
pub(super) fn read(file: &File<'_>, reading: &mut Reading<'_>) -> Result<(Document, Sizes)> {
    let mut fields = file.global();
    let all: Vec<Vec<u8>> = (3..=23).map(|_| fields.string().trim_ascii().to_vec()).collect();
    let field = |number: usize| all[number - 3].as_slice();
    // A decimal comma splits the scale in two, which moves the unit's flag and name one field on.
    if parse_real(field(15)).is_some() && field(16).first().is_some_and(u8::is_ascii_alphabetic) {
        let message = "its numbers have a decimal comma, which also separates fields; export it again with a decimal point";
        return Err(Error::malformed(Place::Nowhere, message));
    }
    // These names bear on nothing, so their code page deserves no warning.
    let mut quiet = reading.fork();
    let mut text = |number: usize| unescape(&quiet.text(field(number), Place::Nowhere));
    reading.report.producer = Some(text(5)).filter(|name| !name.is_empty());
    reading.report.source_version = parse_real(field(23))
        .and_then(|flag| VERSIONS.get((flag as usize).wrapping_sub(1)))
        .map(|&name| name.to_owned());
    let stated = stated_unit(field(14), &text(15), reading);
    let scale = match parse_real(field(13)) {
        Some(scale) if scale.is_normal() && scale > 0.0 => scale,
        Some(0.0) => 1.0,
        None if field(13).is_empty() => 1.0,
        _ => {
            return Err(Error::malformed(
                Place::Nowhere,
                "field 13 of the global section, the model space scale, is no number above zero",
            ));
        }
    };
    if scale != 1.0 {
        let message = format!(
            "lengths were divided by the model space scale {scale}, which some programs ignore"
        );
        reading.report.warn(Cause::Ambiguous, Place::Nowhere, message);
    }
    let mut document = Document::new(reading.unit(stated));
    document.name = text(3);
    document.accuracy =
        parse_real(field(19)).filter(|resolution| resolution.is_normal() && *resolution > 0.0);
    let gradations = parse_real(field(16)).unwrap_or(1.0).max(1.0);
    let gradation =
        parse_real(field(17)).map(|widest| widest * document.unit.millimetres() / gradations);
    Ok((document, Sizes { scale, gradation }))
}

/// The unit that the flag gives, or else the name.
fn stated_unit(flag: &[u8], name: &str, reading: &mut Reading<'_>) -> Option<Unit> {
    let unit = |known: &(i64, &str, f64)| Unit::from_millimetres(known.2);
    let flagged =
        UNITS.iter().find(|known| Some(known.0 as f64) == parse_real(flag)).and_then(unit);
    let named = UNITS.iter().find(|known| name.eq_ignore_ascii_case(known.1)).and_then(unit);
    let (stated, warning) = match (flagged, named.or_else(|| name.parse().ok())) {
        (Some(flagged), Some(named)) if flagged != named => (
            flagged,
            format!("the unit flag says {flagged} but the unit name {named}; the flag counts"),
        ),
        _ if flag.is_empty() && name.is_empty() && reading.options.assume_unit.is_none() => {
            (Unit::INCH, "the unit is left empty, which in IGES means inches".to_owned())
        }
        (flagged, named) => return flagged.or(named),
    };
    reading.report.warn(Cause::DoubtfulUnit, Place::Nowhere, warning).flag("--assume-units");
    Some(stated)
}
