//! Labels.

mod attribute;
mod font;
mod formatting;

pub use attribute::Attribute;
pub use font::{Font, FontId, Typeface};
pub use formatting::{
    Background, Columns, Formatting, Justification, Lettering, Level, Paragraph, Ruler, Run, Stack,
    StackKind,
};

use crate::geometry::{Affine, Vec3};

/// Which side of a text its position names.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum HorizontalAlign {
    /// The start of the lines.
    #[default]
    Left,
    /// Their middle.
    Center,
    /// Their end.
    Right,
}

/// Which height of a text its position names.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum VerticalAlign {
    /// The baseline of the first line.
    #[default]
    Baseline,
    /// The bottom of the last line.
    Bottom,
    /// The middle of all lines.
    Middle,
    /// The top of the first line's capitals.
    Top,
}

/// A placement of one line that depends on the shapes of its letters.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Fit {
    /// The letters are widened or narrowed until the line is so many times `along` long.
    Stretched(f64),
    /// They grow or shrink as a whole until it is.
    Scaled(f64),
    /// The middle that the position names is that of the ink, descenders included.
    Centered,
}

/// Words at a place. The content, position and sizes say all that a plain target needs.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Text {
    /// The characters; `\n` parts the lines.
    pub content: String,
    /// The point that the alignments name.
    pub position: Vec3,
    /// The direction of writing. As long as `up` for letters of normal width.
    pub along: Vec3,
    /// From the baseline to the top of a capital; slanted for oblique letters.
    pub up: Vec3,
    /// Which side `position` names.
    pub horizontal: HorizontalAlign,
    /// Which height `position` names.
    pub vertical: VerticalAlign,
    /// The width at which lines wrap, in multiples of `along`; `None` if they do not.
    pub wrap: Option<f64>,
    /// Its named style; `None` leaves the typeface to the viewer.
    pub font: Option<FontId>,
    /// How the content is set. Read it through [`Text::formatted`].
    pub formatting: Option<Box<Formatting>>,
    /// Whether it is a box of paragraphs even if it has one line and does not wrap.
    pub paragraph: bool,
    /// How one line is fitted, if it is.
    pub fit: Option<Fit>,
    /// The field that it declares or fills in.
    pub attribute: Option<Box<Attribute>>,
}

impl Text {
    /// Upright text along the X axis that starts at `position`, with capitals `height` high.
    pub fn new(content: impl Into<String>, position: Vec3, height: f64) -> Text {
        Text {
            content: content.into(),
            position,
            along: Vec3::X * height,
            up: Vec3::Y * height,
            horizontal: HorizontalAlign::Left,
            vertical: VerticalAlign::Baseline,
            wrap: None,
            font: None,
            formatting: None,
            paragraph: false,
            fit: None,
            attribute: None,
        }
    }

    /// Sets the formatting and the content that it spells. Formatting that changes nothing is not kept.
    pub fn format(&mut self, formatting: Formatting) {
        self.content = formatting.plain();
        let is_plain = formatting == Formatting::unformatted(&self.content);
        self.formatting = (!is_plain).then(|| Box::new(formatting));
    }

    /// The formatting, unless the content has been changed so that it no longer fits.
    pub fn formatted(&self) -> Option<&Formatting> {
        self.formatting.as_deref().filter(|formatting| formatting.plain() == self.content)
    }

    /// Whether its numbers are finite, and the factors of its formatting above zero.
    pub(super) fn is_finite(&self) -> bool {
        (self.position + self.along + self.up).is_finite()
            && self.wrap.is_none_or(f64::is_finite)
            && !matches!(self.fit, Some(Fit::Stretched(n) | Fit::Scaled(n)) if !n.is_finite())
            && self.formatting.as_deref().is_none_or(Formatting::is_sound)
    }

    /// Moves the text by `map`.
    pub fn transform(&mut self, map: &Affine) {
        self.position = map.transform_point3(self.position);
        self.along = map.transform_vector3(self.along);
        self.up = map.transform_vector3(self.up);
    }
}
