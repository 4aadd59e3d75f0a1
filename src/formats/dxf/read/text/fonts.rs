//! The STYLE table.

use std::sync::atomic::{AtomicBool, Ordering};

use rustc_hash::FxHashMap;

use super::super::super::syntax::Record;
use super::super::super::text::{BOLD, DEFAULT_FONT, ITALIC, STANDARD, VERTICAL};
use super::super::header::Header;
use super::super::number;
use super::slant_of;
use crate::formats::Reading;
use crate::model::{Document, Font, FontId, Place, Property, Shape, Value};

/// In the flags of a STYLE: it names a file of shapes, and is no style of text.
const SHAPES: i64 = 1;

/// The styles of text, found by handle or by name in any letter case.
#[derive(Debug, Default)]
pub(in super::super) struct Fonts {
    list: Vec<Font>,
    by_name: FxHashMap<String, FontId>,
    by_handle: FxHashMap<u64, FontId>,
    /// Whether any was asked for. If not, no item needs a look.
    is_in_use: AtomicBool,
}

impl Header {
    /// Reads an entry of the STYLE table.
    pub(in super::super) fn define_font(&mut self, record: &Record<'_>, reading: &Reading<'_>) {
        // Most entries are never used, so their code page is not worth a note.
        let text = |bytes: Option<&[u8]>| {
            self.name(bytes.unwrap_or_default(), Place::Nowhere, &mut reading.fork())
        };
        let real = |code| record.real_or(code, 0.0).unwrap_or(0.0);
        let extended = record.extended("ACAD");
        let look = number(extended, 1071).ok().flatten().unwrap_or(0.0) as i64;
        let mut font = Font::new(text(record.word(2)));
        font.typeface.file = text(record.word(3));
        font.typeface.family =
            text(extended.iter().find(|tag| tag.code == 1000).map(|tag| tag.word()));
        font.typeface.bold = look & BOLD != 0;
        font.typeface.italic = look & ITALIC != 0;
        font.big_file = text(record.word(4));
        font.height = Some(real(40)).filter(|height| height.is_normal() && *height > 0.0);
        font.width = super::width_factor(real(41));
        font.slant = slant_of(real(50));
        font.vertical = real(70) as i64 & VERTICAL != 0;
        // This is how nurbex writes that there is no font.
        let mut none = Font::new(STANDARD);
        none.typeface.file = DEFAULT_FONT.to_owned();
        let key = font.name.to_uppercase();
        let fonts = &mut self.fonts;
        if real(70) as i64 & SHAPES != 0 || key.is_empty() || font == none {
            return;
        }
        let id = *fonts.by_name.entry(key).or_insert_with(|| {
            fonts.list.push(font);
            FontId(fonts.list.len() as u32 - 1)
        });
        fonts.by_handle.extend(record.handle(5).map(|handle| (handle, id)));
    }

    /// The font of this name. AutoCAD takes the standard one for a name that is missing or unknown.
    pub(in super::super) fn font_named(
        &self,
        name: Option<&[u8]>,
        reading: &Reading<'_>,
    ) -> Option<FontId> {
        let name = name.map(|name| self.name(name, Place::Nowhere, &mut reading.fork()));
        let named = name.and_then(|name| self.fonts.by_name.get(&name.to_uppercase()));
        self.fonts.is_in_use.store(true, Ordering::Relaxed);
        named.or_else(|| self.fonts.by_name.get(STANDARD)).copied()
    }
}

impl Fonts {
    /// Gives `document` the fonts that it names, and numbers them anew.
    pub(in super::super) fn give_used_to(&self, document: &mut Document) {
        if self.list.is_empty() || !self.is_in_use.load(Ordering::Relaxed) {
            return;
        }
        let mut used = Vec::new();
        let mut numbers = vec![None; self.list.len()];
        let mut renumber = |id: &mut FontId| {
            *id = *numbers[id.0 as usize].get_or_insert_with(|| {
                used.push(self.list[id.0 as usize].clone());
                FontId(used.len() as u32 - 1)
            });
        };
        for item in document.item_lists_mut().flatten() {
            match &mut item.shape {
                Shape::Text(text) => text.font.iter_mut().for_each(&mut renumber),
                Shape::Annotation(annotation) => {
                    each_font(&mut annotation.properties, &mut renumber)
                }
                _ => {}
            }
        }
        for style in &mut document.annotation_styles {
            each_font(&mut style.properties, &mut renumber);
        }
        document.fonts = used;
    }

    pub(in super::super) fn at(&self, handle: u64) -> Option<FontId> {
        self.is_in_use.store(true, Ordering::Relaxed);
        self.by_handle.get(&handle).copied()
    }

    pub(in super::super) fn get(&self, id: Option<FontId>) -> Option<&Font> {
        id.map(|id| &self.list[id.0 as usize])
    }
}

fn each_font(properties: &mut [Property], visit: &mut impl FnMut(&mut FontId)) {
    for property in properties {
        match &mut property.value {
            Value::Font(id) => visit(id),
            Value::Group(members) => each_font(members, visit),
            _ => {}
        }
    }
}
