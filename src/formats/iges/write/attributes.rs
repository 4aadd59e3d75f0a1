//! Levels and colours, and the tables that open the file.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::entities::{Attributes, Entities, Pointer, Status};
use super::fonts::Fonts;
use crate::formats::iges::COLORS;
use crate::model::{Color, Document, Shape, Style};

/// The level field of a directory entry has eight columns.
const MAX_LEVEL: u32 = 99_999_999;

/// The numbers of the levels, colours and line fonts, whose entities open the file.
pub(super) struct Tables {
    /// By layer.
    levels: Vec<u32>,
    /// The colours that have no number, and the sequence number of each one's definition.
    colors: BTreeMap<[u8; 3], usize>,
    fonts: Fonts,
    /// How many entities that takes.
    entities: usize,
}

impl Tables {
    /// Writes the definitions of colours and fonts and the names of the levels into `opening`.
    pub(super) fn write(document: &Document, opening: &mut Entities) -> Tables {
        let mut colors = BTreeMap::new();
        let mut is_used = vec![false; document.layers.len()];
        let mut fonts = Fonts::default();
        let mut last = None;
        let mut add = |rgb: Option<[u8; 3]>| {
            colors.extend(rgb.filter(|rgb| !COLORS.contains(rgb)).map(|rgb| (rgb, 0)))
        };
        for item in document.all_items() {
            if last.replace(item.style) != Some(item.style) {
                is_used[item.style.layer.0 as usize] = true;
                add(document.rgb(item.style));
                fonts.add(item.style, document, opening);
            }
            if let Shape::Body(body) = &item.shape {
                body.faces().for_each(|face| add(face.color.rgb()));
            }
        }
        for (rgb, number) in &mut colors {
            let shares = rgb.map(|part| f64::from(part) * 100.0 / 255.0);
            *number = opening
                .begin(314, 0)
                .all(shares)
                .end(&Attributes::of(Status::Definition))
                .resolve(1);
        }
        let levels = level_numbers(document);
        for ((layer, &level), _) in
            document.layers.iter().zip(&levels).zip(is_used).filter(|(_, is_used)| *is_used)
        {
            if layer.name != level.to_string() {
                let attributes = Attributes { level, ..Attributes::of(Status::Independent) };
                opening
                    .begin(406, 3)
                    .push(2)
                    .push(level as usize)
                    .push(layer.name.as_str())
                    .end(&attributes);
            }
        }
        Tables { levels, colors, fonts, entities: opening.len() }
    }

    /// The sequence number of a definition's subfigure.
    pub(super) fn subfigure(&self, index: usize) -> usize {
        1 + 2 * (self.entities + index)
    }

    fn color_number(&self, rgb: Option<[u8; 3]>) -> Option<i32> {
        let numbered =
            COLORS.iter().position(|known| Some(*known) == rgb).map(|index| index as i32 + 1);
        numbered.or_else(|| self.colors.get(&rgb?).map(|&number| -(number as i32)))
    }

    /// A level has no colour, font or visibility, so each entity carries its layer's.
    pub(super) fn attributes(
        &self,
        document: &Document,
        style: Style,
        status: Status,
        name: Option<Pointer>,
    ) -> Attributes {
        let level = self.levels[style.layer.0 as usize];
        let color = self.color_number(document.rgb(style)).unwrap_or(0);
        Attributes {
            status,
            is_blanked: document.is_hidden(style),
            level,
            color,
            font: self.fonts.of(style),
            matrix: None,
            name,
        }
    }

    /// The attributes of a body, with a face's own colour if it has one.
    pub(super) fn colored(&self, attributes: Attributes, color: Color) -> Attributes {
        Attributes {
            color: self.color_number(color.rgb()).unwrap_or(attributes.color),
            ..attributes
        }
    }
}

/// A layer that is named by a number keeps it; the others get the lowest that are free.
fn level_numbers(document: &Document) -> Vec<u32> {
    let mut taken = FxHashSet::from_iter([0]);
    let own = |name: &str| {
        name.parse().ok().filter(|level: &u32| *level <= MAX_LEVEL && level.to_string() == name)
    };
    let mut levels: Vec<u32> = document
        .layers
        .iter()
        .map(|layer| own(&layer.name).filter(|&level| taken.insert(level)).unwrap_or(0))
        .collect();
    let mut free = (1..).filter(|level| !taken.contains(level));
    levels
        .iter_mut()
        .skip(1)
        .filter(|level| **level == 0)
        .for_each(|level| *level = free.next().unwrap_or(0));
    levels
}
