//! Line fonts.

use rustc_hash::FxHashMap;

use super::entities::{Attributes, Entities, Pointer, Status};
use crate::formats::dashes::{Dashes, StandardFont};
use crate::formats::iges::FONTS;
use crate::model::{Document, LayerId, PenId, Style};

/// What the line font field holds for each style: a number, or the negated pointer to a definition.
#[derive(Default)]
pub(super) struct Fonts {
    /// Only the dashed ones.
    by_style: FxHashMap<(LayerId, PenId), i32>,
    by_dashes: FxHashMap<Vec<u64>, i32>,
}

fn number(font: StandardFont) -> i32 {
    FONTS.iter().find(|known| known.1 == font).map_or(0, |known| known.0 as i32)
}

impl Fonts {
    /// Writes the definition that `style` needs into `opening`, unless it is there.
    pub(super) fn add(&mut self, style: Style, document: &Document, opening: &mut Entities) {
        if document.line_types.is_empty() || self.by_style.contains_key(&(style.layer, style.pen)) {
            return;
        }
        let stroke = document.stroke(style);
        let Some((line_type, dashes)) = stroke.line_type.zip(Dashes::of(&stroke, 1.0)) else {
            return;
        };
        let font = *self.by_dashes.entry(dashes.key()).or_insert_with(|| {
            match StandardFont::of(&dashes, document.unit) {
                Some(font) => number(font),
                None => -(definition(&line_type.name, &dashes, opening).resolve(1) as i32),
            }
        });
        self.by_style.insert((style.layer, style.pen), font);
    }

    pub(super) fn of(&self, style: Style) -> i32 {
        self.by_style.get(&(style.layer, style.pen)).copied().unwrap_or(0)
    }
}

/// A line font definition (304) of form 2. Its own font is for programs that read no definitions.
fn definition(name: &str, dashes: &Dashes, opening: &mut Entities) -> Pointer {
    let name = opening.name(Some(name));
    let pairs = dashes.pairs.len();
    // A pair has the bits 10, and two pairs make a digit.
    let bits = "2".repeat(pairs % 2) + &"A".repeat(pairs / 2);
    let font = number(StandardFont::nearest(dashes));
    let mut entity = opening.begin(304, 2);
    entity.push(2 * pairs).all(dashes.without_dots().flatten()).push(bits.as_str());
    entity.end(&Attributes { font, name, ..Attributes::of(Status::Definition) })
}
