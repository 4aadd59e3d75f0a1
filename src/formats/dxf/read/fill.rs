//! What a HATCH is filled with: one colour, a pattern of lines or a gradient.

use super::super::fills::{BACKGROUND_APPLICATION, GRADIENTS, INVERTED, background_of};
use super::super::syntax::{Record, Tag};
use super::curves::rotated;
use super::header::Header;
use super::{fault, groups, number};
use crate::formats::Reading;
use crate::geometry::{Frame, sin_cos};
use crate::model::{Cause, Color, Fill, Gradient, GradientShape, Pattern, PatternLine, Result};

/// The fill of a hatch in `plane`. `tags` are those after its boundaries.
pub(super) fn read(
    record: &Record<'_>,
    tags: &[Tag<'_>],
    plane: &Frame,
    header: &Header,
    reading: &mut Reading<'_>,
) -> Result<Fill> {
    if number(tags, 450)? == Some(1.0) {
        return gradient(record, plane, reading).map(Fill::Gradient);
    }
    let name = header.name(record.word(2).unwrap_or_default(), record.place(), reading);
    let lines = groups(tags, 53).map(|tags| line(tags, plane)).collect::<Result<Vec<_>>>()?;
    if record.integer_or(70, 0)? == 1 || (lines.is_empty() && name.eq_ignore_ascii_case("SOLID")) {
        return Ok(Fill::Solid);
    }
    if lines.is_empty() {
        let message = "the file does not hold the lines of a hatch's pattern, so none show";
        reading.report.warn(Cause::Appearance, record.place(), message);
    }
    let scale = number(tags, 41)?.filter(|&scale| scale > 0.0).unwrap_or(1.0);
    let background = record.extended(BACKGROUND_APPLICATION).iter().find(|tag| tag.code == 1071);
    Ok(Fill::Pattern(Pattern {
        axis: rotated(*plane, number(tags, 52)?.unwrap_or(0.0)).x * scale,
        background: background.and_then(|tag| background_of(tag.integer().ok()?)),
        ..Pattern::new(name, lines)
    }))
}

/// One family of lines. The file has applied the pattern's angle and scale to it.
fn line(tags: &[Tag<'_>], plane: &Frame) -> Result<PatternLine> {
    let real = |code| {
        number(tags, code)?
            .ok_or_else(|| fault(format!("a line of its pattern lacks group {code}")))
    };
    let dashes = tags.iter().filter(|tag| tag.code == 49).map(Tag::real);
    Ok(PatternLine {
        origin: plane.point(real(43)?, real(44)?),
        direction: rotated(*plane, real(53)?).x,
        step: plane.vector(real(45)?, real(46)?),
        dashes: dashes.collect::<Result<_>>()?,
    })
}

fn gradient(record: &Record<'_>, plane: &Frame, reading: &mut Reading<'_>) -> Result<Gradient> {
    let tags = record.after(450);
    let color = |tags: &[Tag<'_>]| -> Result<Color> {
        Ok(match (number(tags, 421)?, number(tags, 63)?) {
            (Some(rgb), _) => Color::Rgb([16, 8, 0].map(|shift| (rgb as i64 >> shift) as u8)),
            (None, Some(index @ 1.0..=255.0)) => Color::Indexed(index as u8),
            _ => Color::ByLayer,
        })
    };
    let colors = groups(tags, 463).map(color).collect::<Result<Vec<_>>>()?;
    let colors = match colors[..] {
        [] => return Err(fault("its gradient has no colour")),
        [only] => [only, tinted(only, number(tags, 462)?.unwrap_or(1.0))],
        [first, second, ..] => [first, second],
    };
    let name = record.word(470).unwrap_or(b"LINEAR").to_ascii_uppercase();
    let plain = name.strip_prefix(INVERTED.as_bytes());
    let known = GRADIENTS.iter().find(|known| known.0.as_bytes() == plain.unwrap_or(&name));
    if known.is_none() {
        let message = "a gradient of an unknown shape is carried as a linear one";
        reading.report.warn(Cause::Appearance, record.place(), message);
    }
    let (sin, cos) = sin_cos(number(tags, 460)?.unwrap_or(0.0));
    Ok(Gradient {
        shape: known.map_or(GradientShape::Linear, |known| known.1),
        inverted: plain.is_some(),
        shift: number(tags, 461)?.unwrap_or(0.0).clamp(0.0, 1.0),
        ..Gradient::new(colors, plane.vector(cos, sin))
    })
}

/// `color` made darker or lighter: a tint of 0 is black, one half the colour itself, and 1 white.
fn tinted(color: Color, tint: f64) -> Color {
    let share = 2.0 * tint.clamp(0.0, 1.0) - 1.0;
    let towards = if share < 0.0 { 0.0 } else { 255.0 };
    let mix =
        |byte: u8| (f64::from(byte) + share.abs() * (towards - f64::from(byte))).round() as u8;
    Color::Rgb(color.rgb().unwrap_or_default().map(mix))
}
