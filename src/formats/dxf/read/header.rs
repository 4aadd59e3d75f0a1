//! The header variables that matter: version, producer, code page, unit and the look of the whole.

use std::borrow::Cow;

use super::super::syntax::strings::{CodePage, unescape};
use super::super::syntax::{Record, Tag};
use super::super::units;
use super::text::Fonts;
use crate::formats::Reading;
use crate::model::{Cause, Document, Item, LineWeight, Place, Report, Shape, Unit};

const COMMENT: u16 = 999;

const RELEASES: [(&str, &str); 13] = [
    ("AC1002", "R2.5"),
    ("AC1003", "R2.6"),
    ("AC1004", "R9"),
    ("AC1006", "R10"),
    ("AC1009", "R12"),
    ("AC1012", "R13"),
    ("AC1014", "R14"),
    ("AC1015", "R2000"),
    ("AC1018", "R2004"),
    ("AC1021", "R2007"),
    ("AC1024", "R2010"),
    ("AC1027", "R2013"),
    ("AC1032", "R2018"),
];

#[derive(Debug, Default)]
pub(super) struct Header {
    /// The STYLE table, which is read before the entities as the variables are.
    pub(super) fonts: Fonts,
    code_page: Option<CodePage>,
    /// Since R2007 text is UTF-8, whatever the code page.
    is_unicode: bool,
    insertion_units: Option<i64>,
    /// 0 for imperial, 1 for metric.
    measurement: Option<i64>,
    /// The factor on all line types.
    line_scale: Option<f64>,
    /// Whether a viewport scales the line types that it shows.
    pub(super) scales_dashes_by_view: bool,
    shows_weights: bool,
    hides_clip_frames: bool,
    hides_fills: bool,
    point_mark: u8,
    point_size: f64,
}

impl Header {
    /// Many programs name themselves in a comment before the first section.
    pub(super) fn read_comment(record: &Record<'_>, reading: &mut Reading<'_>) {
        if let Some(comment) = record.word(COMMENT).filter(|comment| !comment.is_empty()) {
            reading.report.producer = Some(String::from_utf8_lossy(comment).into_owned());
        }
    }

    pub(super) fn read(&mut self, section: &Record<'_>, reading: &mut Reading<'_>) {
        let tags: Vec<&Tag<'_>> = section.tags().iter().filter(|tag| tag.code != COMMENT).collect();
        for pair in tags.windows(2).filter(|pair| pair[0].code == 9 && pair[1].code != 9) {
            let value = pair[1];
            match pair[0].word().to_ascii_uppercase().as_slice() {
                b"$ACADVER" => {
                    let code = String::from_utf8_lossy(value.word()).to_uppercase();
                    self.is_unicode = code.starts_with("AC1") && code.as_str() >= "AC1021";
                    let release = RELEASES.iter().find(|(known, _)| *known == code);
                    reading.report.source_version =
                        Some(release.map_or(code.clone(), |(_, name)| format!("{name} ({code})")));
                }
                b"$DWGCODEPAGE" => self.code_page = CodePage::named(value.word()),
                b"$INSUNITS" => self.insertion_units = value.integer().ok(),
                b"$MEASUREMENT" => self.measurement = value.integer().ok(),
                b"$LTSCALE" => self.line_scale = value.real().ok().filter(|&scale| scale > 0.0),
                b"$LWDISPLAY" => self.shows_weights = value.integer().is_ok_and(|on| on != 0),
                b"$XCLIPFRAME" => self.hides_clip_frames = value.integer().is_ok_and(|on| on == 0),
                b"$PSLTSCALE" => {
                    self.scales_dashes_by_view = value.integer().is_ok_and(|on| on == 0)
                }
                b"$FILLMODE" => self.hides_fills = value.integer().is_ok_and(|on| on == 0),
                b"$PDMODE" => self.point_mark = value.integer().unwrap_or(0) as u8,
                b"$PDSIZE" => self.point_size = value.real().unwrap_or(0.0),
                _ => {}
            }
        }
    }

    /// Gives a linked document the settings that bear on what it holds.
    pub(super) fn settle(&self, document: &mut Document, report: &mut Report) {
        let is_filled = |item: &Item| match &item.shape {
            Shape::Path(path) => !path.widths.is_empty(),
            shape => matches!(shape, Shape::Region(_)),
        };
        if self.hides_fills && document.all_items().any(is_filled) {
            let message =
                "$FILLMODE switches the display of fills off, but they are carried and show";
            report.warn(Cause::Appearance, Place::Nowhere, message);
        }
        self.fonts.give_used_to(document);
        if !document.line_types.is_empty() {
            document.line_scale = self.line_scale.unwrap_or(1.0);
        }
        let mut pens = document.pens.iter().chain(document.layers.iter().map(|layer| &layer.pen));
        document.display.thin_lines =
            !self.shows_weights && pens.any(|pen| matches!(pen.weight, LineWeight::Millimetres(_)));
        document.display.clip_frames = !self.hides_clip_frames && !document.clips.is_empty();
        if self.point_mark != 0 {
            document.display.point_mark = self.point_mark;
            document.display.point_size = self.point_size;
        }
    }

    /// The unit of a layout whose plot settings give it `paper`. Many layouts were never set up,
    /// so it is doubtful if one of it and the model's unit is metric and the other imperial.
    pub(super) fn paper_unit(&self, paper: Unit, reading: &mut Reading<'_>) -> Unit {
        let model =
            self.insertion_units.and_then(|code| units::unit_of(code).map(|unit| (code, unit)));
        if let (Some((code, model)), None) = (model, reading.options.assume_unit)
            && units::is_imperial(code) != units::code_of(paper).is_some_and(units::is_imperial)
        {
            let doubt = format!(
                "the layout is set up in {paper} and the model in {model}; {paper} was taken"
            );
            reading.report.warn(Cause::DoubtfulUnit, Place::Nowhere, doubt).flag("--assume-units");
        }
        reading.unit(Some(paper))
    }

    /// Resolves the unit, and says so where the variables disagree.
    pub(super) fn unit(&self, reading: &mut Reading<'_>) -> Unit {
        let code = self.insertion_units.unwrap_or(0);
        let stated = units::unit_of(code);
        let doubt = match (stated, self.measurement) {
            (None, _) if code != 0 => Some(format!("$INSUNITS is {code}, which names no unit")),
            (None, Some(0)) => Some("$MEASUREMENT is imperial, so inches may be meant".to_owned()),
            (Some(unit), Some(system @ (0 | 1))) if units::is_imperial(code) != (system == 0) => {
                let system = if system == 0 { "imperial" } else { "metric" };
                Some(format!("$INSUNITS says {unit} and $MEASUREMENT {system}; {unit} was taken"))
            }
            _ => None,
        };
        let unit = reading.unit(stated);
        if let Some(doubt) = doubt.filter(|_| reading.options.assume_unit.is_none()) {
            reading.report.warn(Cause::DoubtfulUnit, Place::Nowhere, doubt).flag("--assume-units");
        }
        unit
    }

    /// Decodes the bytes of a string. Escapes such as `\U+XXXX` are left for the caller.
    pub(super) fn decode<'b>(
        &self,
        bytes: &'b [u8],
        place: Place,
        reading: &mut Reading<'_>,
    ) -> Cow<'b, str> {
        if (self.is_unicode || reading.states_unicode)
            && let Ok(text) = std::str::from_utf8(bytes)
        {
            return text.into();
        }
        match self.code_page.filter(|_| reading.encoding().is_none()) {
            Some(page) => page.decode(bytes),
            None => reading.text(bytes, place),
        }
    }

    /// The name of a layer, a block or an item.
    pub(super) fn name(&self, bytes: &[u8], place: Place, reading: &mut Reading<'_>) -> String {
        unescape(&self.decode(bytes, place, reading), |_, _| None)
    }
}
