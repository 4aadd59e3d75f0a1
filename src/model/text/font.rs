//! The named styles of text.

use crate::model::Document;

/// An index into [`Document::fonts`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FontId(pub u32);

/// The shapes of letters. A source may give the file, the family or both.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Typeface {
    /// Such as `arial.ttf` or `romans.shx`; may be empty.
    pub file: String,
    /// One name, such as `Arial`; may be empty.
    pub family: String,
    /// Whether the letters are bold.
    pub bold: bool,
    /// Whether they are italic.
    pub italic: bool,
}

/// A named style of text.
///
/// Its sizes are what a CAD program gives to new text. Those of a [`Text`](super::Text) are complete
/// without them.
///
/// ```
/// use nurbex::geometry::Vec3;
/// use nurbex::model::{Document, Font, Text};
///
/// let mut document = Document::default();
/// let mut font = Font::new("title");
/// font.typeface.family = "Arial".into();
/// let mut title = Text::new("Bracket", Vec3::ZERO, 5.0);
/// title.font = Some(document.add_font(font));
/// assert_eq!(document.font_of(&title).unwrap().name, "title");
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Font {
    /// Any text; writers make it legal for their format.
    pub name: String,
    /// The shapes of the letters.
    pub typeface: Typeface,
    /// A second file, for East Asian characters; may be empty.
    pub big_file: String,
    /// The height of capitals in the document's unit, if the style fixes it.
    pub height: Option<f64>,
    /// A factor above zero on the width of letters.
    pub width: f64,
    /// How far the top of a letter leans forward, as a share of its height.
    pub slant: f64,
    /// Whether the letters stand one below the other.
    pub vertical: bool,
}

impl Font {
    /// The style `name`, which leaves the typeface to the viewer.
    pub fn new(name: impl Into<String>) -> Font {
        Font {
            name: name.into(),
            typeface: Typeface::default(),
            big_file: String::new(),
            height: None,
            width: 1.0,
            slant: 0.0,
            vertical: false,
        }
    }

    pub(crate) fn is_sound(&self) -> bool {
        let is_size = |size: f64| size.is_finite() && size > 0.0;
        self.height.is_none_or(is_size) && is_size(self.width) && self.slant.is_finite()
    }
}

impl Document {
    /// Appends a font.
    pub fn add_font(&mut self, font: Font) -> FontId {
        self.fonts.push(font);
        FontId(self.fonts.len() as u32 - 1)
    }

    /// The font of `text`, if it names one that the document has.
    pub fn font_of(&self, text: &super::Text) -> Option<&Font> {
        self.fonts.get(text.font?.0 as usize)
    }
}
