//! The line type table. Only the line types that something names reach the document.

use rustc_hash::FxHashMap;

use super::super::pens::{FIXED_ANGLE, SHAPE_SYMBOL, TEXT_SYMBOL};
use super::super::syntax::{Record, Tag};
use super::header::Header;
use super::{fault, groups, number};
use crate::formats::Reading;
use crate::model::{Cause, Dashing, Glyph, LineSymbol, LineType, LineTypeId, Place, Result};

/// An LTYPE that nothing has named yet.
struct Entry {
    place: Place,
    content: Result<LineType>,
    /// The handle of the STYLE of each symbol.
    styles: Vec<Option<u64>>,
}

/// The line types, found by name in any letter case.
#[derive(Default)]
pub(super) struct LineTypes {
    entries: FxHashMap<String, Entry>,
    /// The names in lower case, by handle.
    names: FxHashMap<u64, String>,
    /// The font file and the fixed height of each STYLE, by handle.
    fonts: FxHashMap<u64, (String, f64)>,
    /// What each name that was asked for stands for.
    known: FxHashMap<String, Dashing>,
    list: Vec<LineType>,
}

impl LineTypes {
    /// Reads an LTYPE, or a STYLE that the symbols of one may name. Passes over other records.
    pub(super) fn note(&mut self, record: &Record<'_>, header: &Header, reading: &mut Reading<'_>) {
        // Most entries are never used, so their code page is not worth a note.
        let mut text = |bytes: &[u8]| header.name(bytes, Place::Nowhere, &mut reading.fork());
        match (record.kind(), record.handle(5)) {
            (b"STYLE", Some(handle)) => {
                let font = text(record.word(3).unwrap_or_default());
                self.fonts.insert(handle, (font, record.real_or(40, 0.0).unwrap_or(0.0)));
            }
            (b"LTYPE", handle) => {
                let key = text(record.word(2).unwrap_or_default()).to_lowercase();
                self.names.extend(handle.map(|handle| (handle, key.clone())));
                let mut styles = Vec::new();
                let content = line_type(record, &mut text, &mut styles);
                self.entries.insert(key, Entry { place: record.place(), content, styles });
            }
            _ => {}
        }
    }

    /// Whether [`LineTypes::dashing`] would have nothing to say about `name`.
    pub(super) fn is_sound(&self, name: &[u8], header: &Header, reading: &Reading<'_>) -> bool {
        let key = header.name(name, Place::Nowhere, &mut reading.fork()).to_lowercase();
        built_in(&key).is_some()
            || self.known.contains_key(&key)
            || self.entries.get(&key).is_some_and(|entry| entry.content.is_ok())
    }

    /// What `name` stands for. A line type that is missing or broken is solid, with one warning.
    pub(super) fn dashing(
        &mut self,
        name: &[u8],
        header: &Header,
        reading: &mut Reading<'_>,
    ) -> Dashing {
        let name = header.name(name, Place::Nowhere, reading);
        self.dashing_named(&name, reading)
    }

    /// [`LineTypes::dashing`] for the entry with this handle, if there is one.
    pub(super) fn dashing_at(&mut self, handle: u64, reading: &mut Reading<'_>) -> Option<Dashing> {
        let name = self.names.get(&handle)?.clone();
        Some(self.dashing_named(&name, reading))
    }

    fn dashing_named(&mut self, name: &str, reading: &mut Reading<'_>) -> Dashing {
        let key = name.to_lowercase();
        if let Some(dashing) = built_in(&key).or_else(|| self.known.get(&key).copied()) {
            return dashing;
        }
        let entry = self.entries.remove(&key).unwrap_or_else(|| Entry {
            place: Place::Nowhere,
            content: Err(fault("it is not defined")),
            styles: Vec::new(),
        });
        let dashing = match entry.content {
            Ok(mut line_type) => {
                for (symbol, style) in line_type.symbols.iter_mut().zip(entry.styles) {
                    if let Some((font, height)) = style.and_then(|style| self.fonts.get(&style)) {
                        symbol.font.clone_from(font);
                        let is_text = matches!(symbol.glyph, Glyph::Text(_));
                        symbol.size *= if is_text && *height > 0.0 { *height } else { 1.0 };
                    }
                }
                line_type.symbols.retain(|symbol| symbol.size.is_finite());
                self.list.push(line_type);
                Dashing::Pattern(LineTypeId(self.list.len() as u32 - 1))
            }
            Err(why) => {
                let message = format!("line type '{name}' is drawn solid: {}", why.reason());
                reading.report.warn(Cause::Appearance, entry.place, message);
                Dashing::Solid
            }
        };
        self.known.insert(key, dashing);
        dashing
    }

    /// The line types that were asked for.
    pub(super) fn finish(self) -> Vec<LineType> {
        self.list
    }
}

/// What a name in lower case stands for in every file.
fn built_in(key: &str) -> Option<Dashing> {
    match key {
        "" | "bylayer" => Some(Dashing::ByLayer),
        "byblock" => Some(Dashing::ByBlock),
        "continuous" => Some(Dashing::Solid),
        _ => None,
    }
}

/// Each dash begins with group 49, and the groups of its symbol follow.
fn line_type(
    record: &Record<'_>,
    text: &mut impl FnMut(&[u8]) -> String,
    styles: &mut Vec<Option<u64>>,
) -> Result<LineType> {
    let mut line_type = LineType::new(text(record.word(2).unwrap_or_default()), Vec::new());
    line_type.description = text(record.word(3).unwrap_or_default());
    for tags in groups(record.tags(), 49) {
        line_type.dashes.push(tags[0].real()?);
        let real = |code, default| number(tags, code).map(|found| found.unwrap_or(default));
        let find = |code| tags.iter().find(|tag| tag.code == code);
        let flags = real(74, 0.0)? as i64;
        let glyph = if flags & TEXT_SYMBOL != 0 {
            Glyph::Text(text(find(9).map_or(&[], |tag| record.verbatim(tag))))
        } else if flags & SHAPE_SYMBOL != 0 {
            Glyph::Shape(real(75, 0.0)? as u16)
        } else {
            continue;
        };
        styles.push(find(340).and_then(Tag::handle));
        line_type.symbols.push(LineSymbol {
            size: real(46, 1.0)?,
            degrees: real(50, 0.0)?,
            is_angle_fixed: flags & FIXED_ANGLE != 0,
            offset: [real(44, 0.0)?, real(45, 0.0)?],
            ..LineSymbol::new(line_type.dashes.len() - 1, glyph)
        });
    }
    if !line_type.dashes.is_empty() && line_type.dashes.iter().all(|&length| length == 0.0) {
        return Err(fault("its pattern has no length"));
    }
    Ok(line_type)
}
