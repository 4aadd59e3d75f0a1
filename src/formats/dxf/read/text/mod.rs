//! TEXT, MTEXT and attributes.

mod codes;
mod fonts;

pub(super) use self::codes::line as line_formatting;
pub(super) use self::fonts::Fonts;
use super::super::syntax::{Record, Tag};
use super::super::text::{
    ALIGNED, BACKWARD, CONSTANT, FILLED, FITTED, FRAMED, INVISIBLE, MIDDLE, PAGE_COLOR, PRESET,
    UPSIDE_DOWN, VERIFIED,
};
use super::curves::{frame_at, object_frame, rotated};
use super::header::Header;
use super::list::Scope;
use super::{indexed_color, number, points, true_color};
use crate::formats::{Extra, Reading, Treatment};
use crate::geometry::{Frame, Vec3};
use crate::model::{
    Attribute, Background, Cause, Columns, Fit, FontId, Formatting, HorizontalAlign, Place, Result,
    Text, VerticalAlign,
};

/// AutoCAD's height for text that gives none.
const DEFAULT_HEIGHT: f64 = 2.5;
/// The tangent of a little more than 85 degrees, the most that AutoCAD slants letters.
const MAX_SLANT: f64 = 12.0;
/// AutoCAD allows no more columns.
const MAX_COLUMNS: usize = 100;
/// In group 72 of an MTEXT: the letters stand one below the other.
const TOP_TO_BOTTOM: f64 = 3.0;

/// `None` for blank text. An attribute stays one only where the whole drawing is wanted; elsewhere it
/// is plain text if it shows.
pub(super) fn entity(
    record: &Record<'_>,
    scope: &Scope<'_>,
    reading: &mut Reading<'_>,
) -> Result<Option<Text>> {
    let header = scope.header;
    let (own, embedded) = record.tags().split_at(record.index(101).unwrap_or(record.tags().len()));
    let font = header.font_named(record.word(7), reading);
    if record.kind() == b"MTEXT" {
        let mut text = paragraph(record, own, font, header, reading)?;
        if let Some(columns) = columns(embedded, height(own)?)? {
            formatting_of(&mut text).columns = Some(columns);
        }
        return Ok(Some(text).filter(|text| !text.content.trim().is_empty()));
    }
    let attribute = attribute(record, header, reading)?;
    let is_template = attribute.as_ref().is_some_and(|own| own.template && !own.constant);
    if is_template && !scope.is_model && !reading.whole {
        return Ok(None);
    }
    let shows_tag = is_template && scope.is_model;
    let mut text = if !shows_tag && embedded.iter().any(|tag| tag.code == 1) {
        paragraph(record, embedded, font, header, reading)?
    } else {
        let mut text = line(record)?;
        text.font = font;
        text.format(string(record, if shows_tag { 2 } else { 1 }, header, reading));
        text
    };
    text.attribute = attribute.filter(|_| reading.whole).map(Box::new);
    if let Some(attribute) = text.attribute.as_mut().filter(|_| shows_tag) {
        attribute.default = string(record, 1, header, reading).plain();
    }
    Ok(Some(text).filter(|text| text.attribute.is_some() || !text.content.trim().is_empty()))
}

/// The one line in the group of `code`.
fn string(
    record: &Record<'_>,
    code: u16,
    header: &Header,
    reading: &mut Reading<'_>,
) -> Formatting {
    let bytes = record.get(code).map(|tag| record.verbatim(tag)).unwrap_or_default();
    codes::line(&header.decode(bytes.trim_ascii_end(), record.place(), reading))
}

fn attribute(
    record: &Record<'_>,
    header: &Header,
    reading: &mut Reading<'_>,
) -> Result<Option<Attribute>> {
    if record.kind() == b"TEXT" {
        return Ok(None);
    }
    let flags = record.integer_or(70, 0)?;
    let template = record.kind() == b"ATTDEF";
    // Neither shows, so their code page is not worth a note.
    let word = |code| {
        header.name(record.word(code).unwrap_or_default(), Place::Nowhere, &mut reading.fork())
    };
    Ok(Some(Attribute {
        tag: word(2),
        prompt: if template && record.index(3) < record.index(2) { word(3) } else { String::new() },
        default: String::new(),
        template,
        constant: flags & CONSTANT != 0,
        invisible: flags & INVISIBLE != 0,
        verified: flags & VERIFIED != 0,
        preset: flags & PRESET != 0,
        // A group 280 before the tag is a version number.
        locked: number(record.after(2), 280).is_ok_and(|locked| locked == Some(1.0)),
    }))
}

fn height(tags: &[Tag<'_>]) -> Result<f64> {
    Ok(number(tags, 40)?.filter(|&height| height > 0.0).unwrap_or(DEFAULT_HEIGHT))
}

fn width_factor(width: f64) -> f64 {
    if width.is_normal() && width > 0.0 { width } else { 1.0 }
}

fn slant_of(degrees: f64) -> f64 {
    degrees.to_radians().tan().clamp(-MAX_SLANT, MAX_SLANT)
}

/// A TEXT or an attribute, without its content.
fn line(record: &Record<'_>) -> Result<Text> {
    let vertical = record.integer_or(if record.kind() == b"TEXT" { 73 } else { 74 }, 0)?;
    let vertical = match vertical {
        1 => VerticalAlign::Bottom,
        2 => VerticalAlign::Middle,
        3 => VerticalAlign::Top,
        _ => VerticalAlign::Baseline,
    };
    // Text that lacks its second point starts at its first.
    let column = record.get(11).map(|_| record.integer_or(72, 0)).transpose()?;
    let align = match column {
        Some(0) => (HorizontalAlign::Left, vertical),
        Some(1) => (HorizontalAlign::Center, vertical),
        Some(2) => (HorizontalAlign::Right, vertical),
        Some(MIDDLE) => (HorizontalAlign::Center, VerticalAlign::Middle),
        _ => Default::default(),
    };
    let anchor = if align == Default::default() { 10 } else { 11 };
    let frame = rotated(frame_at(record, anchor)?, record.real_or(50, 0.0)?);
    let height = height(record.tags())?;
    let mirror = record.integer_or(71, 0)?;
    let sign = |flag: i64| if mirror & flag == 0 { 1.0 } else { -1.0 };
    let mut x = frame.x * sign(BACKWARD);
    let mut y = frame.y * sign(UPSIDE_DOWN);
    let width = width_factor(record.real_or(41, 1.0)?);
    let mut text = Text::new("", frame.origin, height);
    if let Some(column @ (ALIGNED | FITTED)) = column {
        // The baseline runs from the first point to the second, whatever the angle says.
        let span = frame_at(record, 11)?.origin - frame.origin;
        if let Some(between) = Frame::from_axes(frame.origin, x.cross(y), span) {
            x = between.x;
            y = between.y;
            let length = span.dot(x) / (height * width);
            text.fit =
                Some(if column == FITTED { Fit::Stretched(length) } else { Fit::Scaled(length) });
        }
    } else if column == Some(MIDDLE) {
        text.fit = Some(Fit::Centered);
    }
    text.along = x * (height * width);
    text.up = (y + x * slant_of(record.real_or(51, 0.0)?)) * height;
    (text.horizontal, text.vertical) = align;
    Ok(text)
}

/// An MTEXT, or the one that an attribute embeds. `tags` are its own.
fn paragraph(
    record: &Record<'_>,
    tags: &[Tag<'_>],
    font: Option<FontId>,
    header: &Header,
    reading: &mut Reading<'_>,
) -> Result<Text> {
    let real = |code, default| number(tags, code).map(|found| found.unwrap_or(default));
    let first = |code| points(tags, code).map(|found| found.first().copied());
    let origin = if record.kind() == b"MTEXT" { None } else { first(10)? };
    let plane =
        Frame { origin: origin.map_or_else(|| record.point(10), Ok)?, ..object_frame(record)? };
    let frame =
        match Frame::from_axes(plane.origin, plane.normal(), first(11)?.unwrap_or(Vec3::ZERO)) {
            Some(frame) => frame,
            None => rotated(plane, real(50, 0.0)?),
        };
    let flags = real(90, 0.0)? as i64;
    let index = real(63, 0.0)? as i64;
    let color = number(tags, 421)?.map_or(indexed_color(index), |rgb| true_color(rgb as i64));
    let background = Background {
        filled: flags & (FILLED | PAGE_COLOR) != 0,
        color: (flags & (FILLED | PAGE_COLOR) == FILLED).then_some(color),
        framed: flags & FRAMED != 0,
        margin: real(45, 1.5)? - 1.0,
    };
    let settings = TextBox {
        frame,
        height: height(tags)?,
        width: real(41, 0.0)?,
        attachment: real(71, 1.0)? as i64,
        font,
        line_spacing: real(44, 1.0)?,
        exact_spacing: real(73, 1.0)? == 2.0,
        background: Some(background).filter(|own| own.filled || own.framed),
    };
    let is_upright = header.fonts.get(font).is_some_and(|font| font.vertical);
    if real(72, 1.0)? == TOP_TO_BOTTOM && !is_upright {
        let message = "text that runs from top to bottom is set from left to right";
        reading.report.warn(Cause::Appearance, record.place(), message);
    }
    // A long string is stored as several groups 3 and a final group 1.
    let of = |code| tags.iter().filter(move |tag| tag.code == code);
    let bytes: Vec<u8> = of(3).chain(of(1)).flat_map(|tag| record.verbatim(tag)).copied().collect();
    let content = header.decode(bytes.trim_ascii_end(), record.place(), reading);
    Ok(settings.text(&content, record.place(), header, reading))
}

/// The columns in the object that an MTEXT of R2018 embeds. Before that each was an MTEXT of its own.
fn columns(tags: &[Tag<'_>], height: f64) -> Result<Option<Columns>> {
    let real = |code| number(tags, code).map(|found| found.unwrap_or(0.0));
    let width = real(44)?;
    if real(71)? == 0.0 || width <= 0.0 {
        return Ok(None);
    }
    let gutter = real(45)?;
    let own = tags.iter().filter(|tag| tag.code == 46).take(MAX_COLUMNS);
    let mut heights = own.map(|tag| Ok(tag.real()? / height)).collect::<Result<Vec<f64>>>()?;
    if let Some(last) = heights.last_mut() {
        *last = 0.0;
    } else {
        // Columns that are made as the text needs them are told by their total width.
        let count = real(72)?.max(((real(42)? + gutter) / (width + gutter)).round());
        heights = vec![real(41)? / height; (count as usize).clamp(1, MAX_COLUMNS)];
    }
    Ok(Some(Columns { heights, width: width / height, gutter: gutter / height }))
}

fn formatting_of(text: &mut Text) -> &mut Formatting {
    text.formatting.get_or_insert_with(|| Box::new(Formatting::unformatted(&text.content)))
}

/// What an MTEXT says beside its string. Annotation holds such text too.
pub(super) struct TextBox {
    pub(super) frame: Frame,
    pub(super) height: f64,
    /// The width at which lines wrap, or zero.
    pub(super) width: f64,
    /// One of nine points, which count from 1 at the top left in rows.
    pub(super) attachment: i64,
    pub(super) font: Option<FontId>,
    pub(super) line_spacing: f64,
    pub(super) exact_spacing: bool,
    pub(super) background: Option<Background>,
}

impl TextBox {
    /// A box without a width or a font.
    pub(super) fn new(frame: Frame, height: f64, attachment: i64) -> TextBox {
        TextBox {
            frame,
            height: if height > 0.0 { height } else { DEFAULT_HEIGHT },
            width: 0.0,
            attachment,
            font: None,
            line_spacing: 1.0,
            exact_spacing: false,
            background: None,
        }
    }

    /// The text that `content` spells with its codes.
    pub(super) fn text(
        &self,
        content: &str,
        place: Place,
        header: &Header,
        reading: &mut Reading<'_>,
    ) -> Text {
        let TextBox { frame, height, .. } = *self;
        let (width, slant) =
            header.fonts.get(self.font).map_or((1.0, 0.0), |font| (font.width, font.slant));
        let (mut formatting, has_own_spacing) =
            codes::paragraphs(content, codes::Base { height, width, slant });
        if has_own_spacing {
            let message = "the line spacing of single paragraphs is not carried";
            reading.report.warn(Cause::Appearance, place, message);
        }
        formatting.line_spacing = width_factor(self.line_spacing);
        formatting.exact_spacing = self.exact_spacing;
        formatting.background = self.background;
        let index = (self.attachment.clamp(1, 9) - 1) as usize;
        let mut text = Text::new("", frame.origin, height);
        text.format(formatting);
        text.along = frame.x * (height * width);
        text.up = frame.vector(slant, 1.0) * height;
        text.horizontal =
            [HorizontalAlign::Left, HorizontalAlign::Center, HorizontalAlign::Right][index % 3];
        text.vertical =
            [VerticalAlign::Top, VerticalAlign::Middle, VerticalAlign::Bottom][index / 3];
        text.wrap = Some(self.width / (height * width)).filter(|&wrap| wrap > 0.0);
        text.font = self.font;
        // More programs for cutters read a TEXT, so they get one wherever that will do.
        text.paragraph =
            matches!(reading.treatment(Extra::Annotation), Treatment::Whole | Treatment::Unwanted);
        text
    }
}
