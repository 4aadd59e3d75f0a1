//! The entries of the STYLE table for the fonts of a document, and what text loses in old versions.

use super::super::super::syntax::Emitter;
use super::super::super::text::{BOLD, DEFAULT_FONT, ITALIC, STANDARD, VERTICAL};
use super::super::line_types::short_string;
use super::super::names::Table;
use super::super::pens::Pens;
use super::codes::slant_degrees;
use crate::formats::DxfVersion;
use crate::model::{Cause, Document, Font, FontId, Report, Shape, Text};

/// In group 1071 of a STYLE: a font of variable pitch, as AutoCAD writes for most.
const VARIABLE_PITCH: i64 = 34;

/// The STYLE entries. Their names are as written.
pub(in super::super) struct Fonts {
    /// The standard one, then the others.
    pub(in super::super) entries: Vec<Font>,
    /// The index in `entries` of each font of the document.
    indices: Vec<usize>,
}

impl Fonts {
    /// `scale` is the factor on every length.
    pub(in super::super) fn new(
        document: &Document,
        pens: &Pens,
        version: DxfVersion,
        scale: f64,
    ) -> Fonts {
        let mut names = Table::new(version);
        let mut standard = Font::new(names.add(STANDARD, ""));
        standard.typeface.file =
            if version > DxfVersion::R12 { DEFAULT_FONT } else { "txt" }.into();
        (0..pens.fonts.len()).for_each(|index| drop(names.add(&symbol_font_name(index), "")));
        let own_standard =
            document.fonts.iter().position(|font| font.name.eq_ignore_ascii_case(STANDARD));
        let mut fonts = Fonts { entries: vec![standard], indices: Vec::new() };
        for (index, font) in document.fonts.iter().enumerate() {
            let mut entry =
                Font { height: font.height.map(|height| height * scale), ..font.clone() };
            if own_standard == Some(index) {
                fonts.indices.push(0);
                fonts.entries[0] = entry;
            } else {
                let name = names.add(&font.name, "STYLE");
                entry.name = names.spell(&name);
                fonts.indices.push(fonts.entries.len());
                fonts.entries.push(entry);
            }
        }
        fonts
    }

    /// The index in `entries` of a text's font.
    pub(in super::super) fn index(&self, font: Option<FontId>) -> usize {
        font.map_or(0, |id| self.indices[id.0 as usize])
    }
}

/// The name of the STYLE for one of [`Pens::fonts`].
pub(in super::super) fn symbol_font_name(index: usize) -> String {
    format!("LINE_TYPE_FONT_{index}")
}

/// The groups of a STYLE that follow its name.
pub(in super::super) fn font_groups(tags: &mut Emitter, font: &Font, flags: i64) {
    let typeface = &font.typeface;
    tags.integer(70, flags + VERTICAL * i64::from(font.vertical));
    tags.real(40, font.height.unwrap_or(0.0));
    tags.real(41, font.width);
    tags.real(50, slant_degrees(font.slant));
    tags.integer(71, 0);
    tags.real(42, font.height.unwrap_or(2.5));
    let has_family = tags.is_modern() && !typeface.family.is_empty();
    short_string(
        tags,
        3,
        if typeface.file.is_empty() && !has_family { "txt" } else { &typeface.file },
    );
    short_string(tags, 4, &font.big_file);
    if has_family {
        let look = BOLD * i64::from(typeface.bold) + ITALIC * i64::from(typeface.italic);
        tags.string(1001, "ACAD");
        short_string(tags, 1000, &typeface.family);
        tags.integer(1071, look + VARIABLE_PITCH);
    }
}

/// Warns of all that the texts of `document` lose in this version.
pub(in super::super) fn warn_of_text(
    document: &Document,
    version: DxfVersion,
    report: &mut Report,
) {
    let mut said = Vec::new();
    for item in document.all_items() {
        if let Shape::Text(text) = &item.shape
            && let Some(message) = loss(text, version).filter(|message| !said.contains(message))
        {
            said.push(message);
            report.warn(Cause::Appearance, item.place, message).flag("--dxf-version");
        }
    }
}

fn loss(text: &Text, version: DxfVersion) -> Option<&'static str> {
    if version < DxfVersion::R2018 && text.attribute.is_some() && super::needs_paragraph(text) {
        return Some("before R2018 an attribute is one plain line; any other becomes free text");
    }
    let formatting = text.formatted()?;
    if version == DxfVersion::R12 && !super::fits_line(formatting) {
        Some("R12 has no formatting within a text")
    } else if version < DxfVersion::R2004 && formatting.background.is_some() {
        Some("DXF before R2004 has no background for text")
    } else if version < DxfVersion::R2018
        && formatting.columns.as_ref().is_some_and(|columns| columns.heights.len() > 1)
    {
        Some("before R2018 a text has one column")
    } else {
        None
    }
}
