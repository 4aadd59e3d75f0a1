//! TEXT and MTEXT.

mod attributes;
mod codes;
mod fonts;

use std::borrow::Cow;

pub(super) use self::attributes::Attached;
use self::codes::{Shape, Speller};
pub(super) use self::fonts::{Fonts, font_groups, symbol_font_name, warn_of_text};
use super::super::syntax::strings::MAX_STRING_BYTES;
use super::super::text::{
    ALIGNED, BACKWARD, FILLED, FITTED, FRAMED, LINE_SPACING, MIDDLE, PAGE_COLOR, UPSIDE_DOWN,
};
use super::color_index;
use super::digits::{degrees, denoise, denoise_vector};
use super::entity::Writer;
use super::placement::Plane;
use crate::formats::DxfVersion;
use crate::geometry::{Frame, Vec3, unit};
use crate::model::{
    Background, Color, Columns, Fit, Formatting, HorizontalAlign, Item, Lettering, Level,
    Paragraph, Ruler, Run, Text, VerticalAlign,
};

/// In radians, just under the 85 degrees that AutoCAD allows.
const MAX_SLANT: f64 = 1.48;
/// The narrowest letters that AutoCAD allows.
const MIN_WIDTH_FACTOR: f64 = 0.01;
/// The widest letters that AutoCAD allows.
const MAX_WIDTH_FACTOR: f64 = 100.0;
/// Keeps the width of a paragraph finite if its product overflows.
const MAX_WRAP_WIDTH: f64 = 1e99;
/// The line spacings that AutoCAD allows.
const LINE_SPACINGS: [f64; 2] = [0.25, 4.0];
/// Widths and slants that differ by less are the same but for rounding.
const SHAPE_TOLERANCE: f64 = 1e-9;

/// The size and shape of the letters.
struct Letters {
    /// The direction of writing, then upwards.
    frame: Frame,
    height: f64,
    width: f64,
    /// In radians.
    slant: f64,
}

impl Letters {
    fn of(text: &Text) -> Letters {
        let Some(frame) = unit(text.along)
            .zip(unit(text.up))
            .and_then(|(along, up)| Frame::from_axes(text.position, along.cross(up), along))
        else {
            // Text that a projection flattened stays readable.
            let height = text.up.abs().max(text.along.abs()).max_element();
            let height = if height > 0.0 { height } else { 1.0 };
            return Letters { frame: Frame::at(text.position), height, width: 1.0, slant: 0.0 };
        };
        let height = text.up.dot(frame.y).max(f64::MIN_POSITIVE);
        let slant = (text.up.dot(frame.x) / height).atan().clamp(-MAX_SLANT, MAX_SLANT);
        let width =
            denoise((text.along.dot(frame.x) / height).clamp(MIN_WIDTH_FACTOR, MAX_WIDTH_FACTOR));
        Letters { frame, height: denoise(height), width, slant }
    }
}

/// The horizontal alignment as DXF numbers it.
fn column(align: HorizontalAlign) -> i64 {
    match align {
        HorizontalAlign::Left => 0,
        HorizontalAlign::Center => 1,
        HorizontalAlign::Right => 2,
    }
}

/// The fit of a text, unless its alignments have been changed to what DXF cannot combine with it.
fn fit_of(text: &Text) -> Option<Fit> {
    text.fit.filter(|fit| match fit {
        Fit::Centered => {
            text.horizontal == HorizontalAlign::Center && text.vertical == VerticalAlign::Middle
        }
        Fit::Stretched(_) | Fit::Scaled(_) => {
            text.horizontal == HorizontalAlign::Left && text.vertical == VerticalAlign::Baseline
        }
    })
}

/// The vertical alignment as a TEXT numbers it.
fn row(text: &Text) -> i64 {
    match text.vertical {
        _ if fit_of(text).is_some() => 0,
        VerticalAlign::Baseline => 0,
        VerticalAlign::Bottom => 1,
        VerticalAlign::Middle => 2,
        VerticalAlign::Top => 3,
    }
}

/// Whether a TEXT for each line shows all of `formatting`.
fn fits_line(formatting: &Formatting) -> bool {
    let is_plain = |Run { stack, lettering, .. }: &Run| {
        // Among letters of one height the level changes nothing.
        let (underline, overline, strike) = Default::default();
        let rest =
            Lettering { underline, overline, strike, level: Level::Bottom, ..lettering.clone() };
        stack.is_none() && rest == Lettering::default()
    };
    formatting.runs().all(is_plain)
        && formatting.paragraphs.iter().all(|Paragraph { ruler, .. }| *ruler == Ruler::default())
        && formatting.background.is_none()
        && formatting.columns.as_ref().is_none_or(|columns| columns.heights.len() <= 1)
}

/// Whether one TEXT cannot look like `text`.
fn needs_paragraph(text: &Text) -> bool {
    text.wrap.is_some()
        || text.content.contains('\n')
        || text.content.len() > MAX_STRING_BYTES
        || text.formatted().is_some_and(|formatting| !fits_line(formatting))
}

impl Writer<'_> {
    pub(super) fn text(&mut self, text: &Text, item: &Item) {
        let letters = Letters::of(text);
        if self.attribute(text, &letters, item) {
            return;
        }
        let formatting = text.formatted();
        let mut speller = Speller::new(text, self.tags.version);
        let mut lines = Vec::new();
        let is_formatted = formatting.is_some_and(|formatting| !fits_line(formatting));
        for (index, line) in text.content.split('\n').enumerate() {
            match formatting.filter(|_| !is_formatted).and_then(|own| own.paragraphs.get(index)) {
                Some(paragraph) => speller.line(&paragraph.runs),
                None => speller.words(line),
            }
            lines.append(&mut speller.take());
        }
        let is_paragraph = text.paragraph || is_formatted || lines.len() > 1 || text.wrap.is_some();
        if self.tags.is_modern() && is_paragraph {
            self.begin("MTEXT", "AcDbMText", item);
            self.paragraph_groups(text, &letters);
            if let Some(columns) = formatting.and_then(|own| own.columns.as_ref()) {
                self.columns(columns, text, &letters);
            }
            return self.end(item);
        }
        let lines_above = (lines.len() - 1) as f64
            * match text.vertical {
                VerticalAlign::Bottom => 1.0,
                VerticalAlign::Middle => 0.5,
                VerticalAlign::Baseline | VerticalAlign::Top => 0.0,
            };
        let spacing = LINE_SPACING * formatting.map_or(1.0, |own| own.line_spacing);
        for (index, line) in lines.iter().enumerate() {
            let rise = (lines_above - index as f64) * spacing * letters.height;
            if !line.is_empty() || lines.len() == 1 {
                self.begin("TEXT", "AcDbText", item);
                self.line_groups(text, &letters, text.position + letters.frame.y * rise, line);
                self.tags.subclass("AcDbText");
                if row(text) != 0 {
                    self.tags.integer(73, row(text));
                }
                self.end(item);
            }
        }
    }

    /// The groups that a TEXT and an attribute share.
    fn line_groups(&mut self, text: &Text, letters: &Letters, position: Vec3, line: &str) {
        let plane = Plane::facing(letters.frame.normal());
        let (column, length) = match fit_of(text) {
            Some(Fit::Scaled(length)) => (ALIGNED, length),
            Some(Fit::Stretched(length)) => (FITTED, length),
            Some(Fit::Centered) => (MIDDLE, 0.0),
            None => (column(text.horizontal), 0.0),
        };
        let mirror = match column {
            _ if letters.frame.normal().dot(plane.normal) >= 0.0 => 0,
            // Readers disagree on which way backward text runs between two points.
            ALIGNED | FITTED => UPSIDE_DOWN,
            _ => BACKWARD,
        };
        let direction = letters.frame.x * if mirror == BACKWARD { -1.0 } else { 1.0 };
        self.tags.point(10, plane.local(position));
        self.tags.real(40, letters.height);
        self.tags.string(1, line);
        let angle = degrees(plane.angle_of(direction));
        for (code, value, default) in
            [(50, angle, 0.0), (41, letters.width, 1.0), (51, degrees(letters.slant), 0.0)]
        {
            if value != default {
                self.tags.real(code, value);
            }
        }
        self.font_name(text);
        if mirror != 0 {
            self.tags.integer(71, mirror);
        }
        if (column, row(text)) != (0, 0) {
            self.tags.integer(72, column);
            let end = if length == 0.0 {
                position
            } else {
                denoise_vector(position + text.along * length)
            };
            self.tags.point(11, plane.local(end));
        }
        self.tags.normal(plane.normal);
    }

    fn font_name(&mut self, text: &Text) {
        if text.font.is_some() {
            self.tags.string(7, &self.plan.fonts.entries[self.plan.fonts.index(text.font)].name);
        }
    }

    /// The groups of an MTEXT.
    fn paragraph_groups(&mut self, text: &Text, letters: &Letters) {
        let formatting = text.formatted().map(Cow::Borrowed);
        let formatting =
            formatting.unwrap_or_else(|| Cow::Owned(Formatting::unformatted(&text.content)));
        let font = &self.plan.fonts.entries[self.plan.fonts.index(text.font)];
        let usual = Shape { width: font.width, slant: font.slant };
        let whole = Shape { width: letters.width, slant: letters.slant.tan() };
        let difference = (whole.width - usual.width).abs() + (whole.slant - usual.slant).abs();
        let mut speller = Speller::new(text, self.tags.version);
        speller.paragraphs(
            &formatting,
            if difference <= SHAPE_TOLERANCE { usual } else { whole },
            usual,
        );
        let pieces = speller.take();
        self.tags.point(10, corner(text, letters));
        self.tags.real(40, letters.height);
        self.tags.real(41, box_width(text, letters));
        self.tags.integer(71, attachment(text));
        self.tags.integer(72, if font.vertical { 5 } else { 1 });
        for (index, piece) in pieces.iter().enumerate() {
            self.tags.string(if index + 1 == pieces.len() { 1 } else { 3 }, piece);
        }
        self.font_name(text);
        // MTEXT has no mirror flag, so mirrored text keeps its own normal.
        self.tags.normal(Plane::exactly(letters.frame.normal()).normal);
        self.tags.point(11, denoise_vector(letters.frame.x));
        if formatting.exact_spacing || formatting.line_spacing != 1.0 {
            self.tags.integer(73, 1 + i64::from(formatting.exact_spacing));
            self.tags.real(44, formatting.line_spacing.clamp(LINE_SPACINGS[0], LINE_SPACINGS[1]));
        }
        if let Some(background) = formatting.background {
            self.background(background);
        }
    }

    fn background(&mut self, background: Background) {
        if self.tags.version < DxfVersion::R2004 {
            return;
        }
        let fill = match background.color {
            _ if !background.filled => 0,
            Some(_) => FILLED,
            None => FILLED | PAGE_COLOR,
        };
        let color = background.color.unwrap_or(Color::ByLayer);
        self.tags.integer(90, fill + FRAMED * i64::from(background.framed));
        self.tags.integer(63, color_index(color));
        if let Color::Rgb([red, green, blue]) = color {
            self.tags.integer(421, u32::from_be_bytes([0, red, green, blue]).into());
        }
        self.tags.real(45, denoise(1.0 + background.margin));
        self.tags.integer(441, 0);
    }

    /// The object that holds the columns of an MTEXT from R2018.
    fn columns(&mut self, columns: &Columns, text: &Text, letters: &Letters) {
        const STATIC: i64 = 1;
        const DYNAMIC: i64 = 2;
        let Some(&first) =
            columns.heights.first().filter(|_| self.tags.version >= DxfVersion::R2018)
        else {
            return;
        };
        let length = |heights: f64| denoise(heights * letters.height);
        let is_static = first > 0.0 && columns.heights.iter().all(|&height| height == first);
        let count = columns.heights.len() as f64;
        let tags = &mut self.tags;
        tags.string(101, "Embedded Object");
        tags.integer(70, attachment(text));
        tags.point(10, denoise_vector(letters.frame.x));
        tags.point(11, corner(text, letters));
        tags.real(40, box_width(text, letters));
        tags.real(41, if is_static { length(first) } else { 0.0 });
        tags.real(42, length(count * (columns.width + columns.gutter) - columns.gutter));
        tags.real(43, length(columns.heights.iter().copied().fold(0.0, f64::max)));
        tags.integer(71, if is_static { STATIC } else { DYNAMIC });
        tags.count(72, columns.heights.len());
        tags.real(44, length(columns.width));
        tags.real(45, length(columns.gutter));
        tags.integer(73, 0);
        tags.integer(74, 0);
        columns.heights.iter().filter(|_| !is_static).for_each(|&each| tags.real(46, length(each)));
    }
}

/// The point of an MTEXT, which cannot name a baseline.
fn corner(text: &Text, letters: &Letters) -> Vec3 {
    let rise = if text.vertical == VerticalAlign::Baseline { letters.height } else { 0.0 };
    text.position + letters.frame.y * rise
}

/// Which of the nine points of its box that is.
fn attachment(text: &Text) -> i64 {
    let row = match text.vertical {
        VerticalAlign::Baseline | VerticalAlign::Top => 0,
        VerticalAlign::Middle => 1,
        VerticalAlign::Bottom => 2,
    };
    1 + 3 * row + column(text.horizontal)
}

fn box_width(text: &Text, letters: &Letters) -> f64 {
    let width = text.wrap.unwrap_or(0.0) * letters.height * letters.width;
    denoise(width.clamp(0.0, MAX_WRAP_WIDTH))
}
