//! Line fonts and line weights.
//!
//! Each chunk of work numbers the looks that it meets by itself. They become the document's pens as
//! the chunks arrive, so that the numbers do not depend on the threads.

use rustc_hash::FxHashMap;

use super::attributes::Attributes;
use super::warnings::FileWarnings;
use crate::formats::Reading;
use crate::formats::dashes::{StandardFont, tidy, with_dots};
use crate::formats::iges::FONTS;
use crate::formats::iges::syntax::{Entry, File};
use crate::model::{
    Cause, Dashing, Document, LineType, LineTypeId, LineWeight, Pen, PenId, PenTable, Place, Result,
};

const SOLID: i64 = 1;

/// What a directory entry says of a pen. Zero leaves a field open.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Look {
    /// The number of a font, or the negated pointer to a definition.
    pub(super) font: i64,
    /// The number of a gradation.
    pub(super) weight: i64,
}

impl Look {
    pub(super) fn of(entry: &Entry<'_>) -> Look {
        Look { font: entry.line_font(), weight: entry.line_weight() }
    }

    pub(super) fn is_dashed(self) -> bool {
        !matches!(self.font, 0 | SOLID)
    }

    /// Whether it draws anything but the default line.
    pub(super) fn shows(self) -> bool {
        self.is_dashed() || self.weight != 0
    }

    /// This look, with what it leaves open taken from `outer`.
    pub(super) fn within(self, outer: Look) -> Look {
        let or = |own: i64, outer: i64| if own == 0 { outer } else { own };
        Look { font: or(self.font, outer.font), weight: or(self.weight, outer.weight) }
    }

    /// What two looks have in common.
    pub(super) fn shared_with(self, other: Look) -> Look {
        let both = |own: i64, other: i64| if own == other { own } else { 0 };
        Look { font: both(self.font, other.font), weight: both(self.weight, other.weight) }
    }
}

/// The looks of one chunk. Each is there with whether it inherits from an instance, and its first place.
#[derive(Default)]
pub(super) struct Looks {
    all: Vec<(Look, bool, Place)>,
    numbers: FxHashMap<(Look, bool), PenId>,
}

impl Looks {
    /// A number that stands for the look until [`Pens::settle`] gives the true one.
    pub(super) fn number(&mut self, look: Look, inherits: bool, place: Place) -> PenId {
        if !look.shows() && !inherits {
            return PenId::default();
        }
        *self.numbers.entry((look, inherits)).or_insert_with(|| {
            self.all.push((look, inherits, place));
            PenId(self.all.len() as u32)
        })
    }
}

/// The pens and line types of a file.
pub(super) struct Pens<'a> {
    file: &'a File<'a>,
    attributes: &'a Attributes,
    /// The millimetres of a length as it stands in the file.
    millimetres: f64,
    /// The millimetres of one gradation of line weight, if the global section tells them.
    gradation: Option<f64>,
    table: PenTable,
    line_types: Vec<LineType>,
    by_font: FxHashMap<i64, LineTypeId>,
}

impl<'a> Pens<'a> {
    pub(super) fn new(
        file: &'a File<'a>,
        attributes: &'a Attributes,
        millimetres: f64,
        gradation: Option<f64>,
    ) -> Pens<'a> {
        Pens {
            file,
            attributes,
            millimetres,
            gradation,
            table: PenTable::default(),
            line_types: Vec::new(),
            by_font: FxHashMap::default(),
        }
    }

    /// The true number for each that `looks` has given out.
    pub(super) fn settle(
        &mut self,
        looks: Looks,
        reading: &mut Reading<'_>,
        warnings: &mut FileWarnings,
    ) -> Vec<PenId> {
        let mut ids = vec![PenId::default()];
        for (look, inherits, place) in looks.all {
            let dashing = match look.font {
                0 if inherits => Dashing::ByBlock,
                0 | SOLID => Dashing::ByLayer,
                font => Dashing::Pattern(self.line_type(font, place, reading, warnings)),
            };
            let width = self.gradation.map(|gradation| tidy(gradation * look.weight as f64));
            let weight = match width {
                _ if look.weight == 0 && inherits => LineWeight::ByBlock,
                _ if look.weight == 0 => LineWeight::ByLayer,
                Some(width) if width > 0.0 && width.is_finite() => LineWeight::Millimetres(width),
                _ => {
                    let message =
                        "a line weight has no width in the global section, and was ignored";
                    warnings.warn(Cause::Appearance, place, message);
                    LineWeight::ByLayer
                }
            };
            ids.push(self.table.id(Pen {
                dashing,
                weight,
                dashes_run_on: look.is_dashed(),
                ..Pen::default()
            }));
        }
        ids
    }

    pub(super) fn give_to(self, document: &mut Document) {
        document.pens = self.table.pens;
        document.line_types = self.line_types;
    }

    /// A font that cannot be read still is no solid line, so the nearest that is known stands in.
    fn line_type(
        &mut self,
        font: i64,
        place: Place,
        reading: &mut Reading<'_>,
        warnings: &mut FileWarnings,
    ) -> LineTypeId {
        if let Some(&known) = self.by_font.get(&font) {
            return known;
        }
        let standard = |font: i64| FONTS.iter().find(|known| known.0 == font).map(|known| known.1);
        let definition = self.file.entry(font.saturating_neg()).filter(|entry| entry.kind == 304);
        let defined = match (standard(font), &definition) {
            (Some(font), _) => Ok(font.line_type(self.millimetres)),
            (None, Some(entry)) if entry.form() == 2 => {
                self.pattern(entry, reading, warnings).map_err(|error| error.reason().to_owned())
            }
            (None, Some(_)) => Err("only a pattern of dashes is read".to_owned()),
            (None, None) => Err("it is none that IGES or the file defines".to_owned()),
        };
        let line_type = defined.unwrap_or_else(|why| {
            let place = definition.map_or(place, |entry| entry.place());
            let reason = format!("{why}, so a predefined font stands in");
            reading.report.not_carried(Cause::Appearance, "line font", place, reason);
            let named = definition.and_then(|entry| standard(entry.line_font()));
            named.unwrap_or(StandardFont::Dashed).line_type(self.millimetres)
        });
        let id = LineTypeId(self.line_types.len() as u32);
        self.line_types.push(line_type);
        self.by_font.insert(font, id);
        id
    }

    /// A line font definition of form 2: the lengths of segments, and hexadecimal digits whose bits say
    /// which of them show. The last bit is that of the last segment.
    fn pattern(
        &self,
        entry: &Entry<'_>,
        reading: &mut Reading<'_>,
        warnings: &mut FileWarnings,
    ) -> Result<LineType> {
        let mut fields = self.file.fields(entry)?;
        let count = fields.count(1)?;
        let mut period = fields.many(count, |fields| fields.real())?;
        if !(period.iter().all(|&length| length >= 0.0) && period.iter().sum::<f64>().is_normal()) {
            return Err(entry.fault("its segments have no lengths above zero"));
        }
        let digits = fields.string().trim_ascii().iter().rev();
        let digits: Option<Vec<u32>> =
            digits.map(|&digit| char::from(digit).to_digit(16)).collect();
        let digits = digits.filter(|digits| digits.iter().any(|&digit| digit != 0));
        let digits = digits.ok_or_else(|| entry.fault("it does not say which segments show"))?;
        for (bit, length) in period.iter_mut().rev().enumerate() {
            if digits.get(bit / 4).is_none_or(|digit| digit >> (bit % 4) & 1 == 0) {
                *length = -*length;
            }
        }
        // A gap of no length would be taken for a dot.
        period.retain(|length| *length != 0.0 || length.is_sign_positive());
        let name = self.attributes.name(self.file, entry, reading, warnings);
        let name = name.map_or_else(|| format!("FONT{}", entry.number), String::from);
        Ok(LineType::new(name, with_dots(period)))
    }
}
