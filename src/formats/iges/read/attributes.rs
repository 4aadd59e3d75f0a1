//! Levels, colours, names and blanking.

use std::collections::BTreeMap;

use super::warnings::FileWarnings;
use crate::formats::Reading;
use crate::formats::iges::COLORS;
use crate::formats::iges::syntax::{Entry, File, unescape};
use crate::model::{Cause, Color, Document, Layer, LayerId, Place, Result, Style};

/// The layers and the name properties of a file.
pub(super) struct Attributes {
    /// By the number in an entry's level field.
    layers: BTreeMap<i64, LayerId>,
    /// The numbers of the name properties (406/15).
    pub(super) names: Vec<u32>,
}

impl Attributes {
    /// Finds the levels in use and adds them to `document`, named by their level function (406/3).
    pub(super) fn read(
        file: &File<'_>,
        document: &mut Document,
        reading: &mut Reading<'_>,
    ) -> Attributes {
        let mut layers = BTreeMap::new();
        let mut level_names = BTreeMap::new();
        let mut names = Vec::new();
        let mut last = 0;
        for entry in file.entries() {
            if std::mem::replace(&mut last, entry.level()) != last {
                layers.insert(last, LayerId::default());
            }
            match (entry.kind == 406).then(|| entry.form()) {
                Some(15) => names.push(entry.number),
                Some(3) => match level_name(file, &entry, reading) {
                    Ok((level, name)) => _ = level_names.insert(level, name),
                    Err(error) => {
                        let message =
                            format!("the name of a level was ignored: {}", error.reason());
                        reading.report.warn(Cause::Name, entry.place(), message);
                    }
                },
                _ => {}
            }
        }
        let mut by_level = BTreeMap::from([(0, LayerId::default())]);
        for (&field, layer) in &mut layers {
            let level = if field < 0 { first_level(file, -field, reading) } else { field };
            *layer = *by_level.entry(level).or_insert_with(|| {
                let name = level_names.remove(&level).filter(|name| !name.is_empty());
                document.add_layer(Layer::new(name.unwrap_or(level.to_string())))
            });
        }
        Attributes { layers, names }
    }

    pub(super) fn style(
        &self,
        file: &File<'_>,
        entry: &Entry<'_>,
        reading: &mut Reading<'_>,
    ) -> Style {
        if !entry.has_sound_attributes() {
            reading.report.warn(
                Cause::Appearance,
                entry.place(),
                "a level, status or colour is no number that IGES defines, and was ignored",
            );
        }
        let layer = self.layers.get(&entry.level()).copied().unwrap_or_default();
        Style {
            layer,
            color: color(file, entry, reading),
            hidden: entry.is_blanked(),
            ..Style::default()
        }
    }

    /// The name property (406/15) of an entity, or else its label.
    pub(super) fn name(
        &self,
        file: &File<'_>,
        entry: &Entry<'_>,
        reading: &mut Reading<'_>,
        warnings: &mut FileWarnings,
    ) -> Option<Box<str>> {
        if !self.names.is_empty()
            && let Some(property) = name_property(file, entry)
            && let Ok(mut fields) = file.fields(&property)
        {
            warnings.use_name(&property);
            fields.string();
            return Some(unescape(&reading.text(fields.string(), property.place())).into());
        }
        match entry.label() {
            (b"" | b"0", _) => None,
            (label, 0) => Some(reading.text(label, entry.place()).into()),
            (label, subscript) => {
                Some(format!("{}({subscript})", reading.text(label, entry.place())).into())
            }
        }
    }
}

/// The level that a level function (406/3) names, and the name.
fn level_name(
    file: &File<'_>,
    entry: &Entry<'_>,
    reading: &mut Reading<'_>,
) -> Result<(i64, String)> {
    let mut fields = file.fields(entry)?;
    let _count = fields.string();
    let code = fields.integer();
    let level = if entry.level() > 0 { entry.level() } else { code? };
    Ok((level, unescape(&reading.text(fields.string(), entry.place()))))
}

/// The first of a list of levels (406/1), with a warning if there are more or none.
fn first_level(file: &File<'_>, pointer: i64, reading: &mut Reading<'_>) -> i64 {
    let list = file.entry(pointer).filter(|list| list.kind == 406 && list.form() == 1);
    let found = list.and_then(|list| file.fields(&list).ok()?.integers().ok());
    let (level, message) = match found {
        Some([1, level]) => return level,
        Some([_, level]) => (level, "what lies on several levels was put on the first"),
        None => (0, "a level points to no list of levels and was ignored"),
    };
    let place = list.map_or(Place::Nowhere, |list| list.place());
    reading.report.warn(Cause::Appearance, place, message);
    level
}

/// The name property (406/15) of an entity. Its last fields are the count of its properties and the
/// pointers to them, so they are read from the end, without knowing the entity's own fields.
fn name_property<'a>(file: &File<'a>, entry: &Entry<'_>) -> Option<Entry<'a>> {
    let last = file.fields(entry).ok()?.trailing_integers();
    let is_property = |pointer: &i64| {
        file.entry(*pointer).is_some_and(|found| matches!(found.kind, 212 | 312 | 322 | 406 | 422))
    };
    let count = (1..last.len())
        .find(|&count| last[count] == count as i64 && last[..count].iter().all(is_property))?;
    last[..count]
        .iter()
        .filter_map(|&pointer| file.entry(pointer))
        .find(|found| found.kind == 406 && found.form() == 15)
}

pub(super) fn color(file: &File<'_>, entry: &Entry<'_>, reading: &mut Reading<'_>) -> Color {
    let defined = |pointer: i64| {
        let definition = file.entry(pointer).filter(|found| found.kind == 314)?;
        let shares = file.fields(&definition).ok()?.point().ok()? / 100.0;
        Some(Color::from_shares(shares.to_array()))
    };
    let found = match entry.color() {
        0 => return Color::ByLayer,
        number @ 1..=8 => Some(Color::Rgb(COLORS[number as usize - 1])),
        pointer => defined(-pointer),
    };
    found.unwrap_or_else(|| {
        let message = "a colour points to no colour definition and was ignored";
        reading.report.warn(Cause::Appearance, entry.place(), message);
        Color::ByLayer
    })
}
