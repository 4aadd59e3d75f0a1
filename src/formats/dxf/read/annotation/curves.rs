//! Leaders as plain lines and text, for a cutter. Their arrowheads are not drawn.

use super::super::super::syntax::{Record, Tag};
use super::super::header::Header;
use super::super::polyline::line_path;
use super::super::{fault, number, points, spline, text};
use crate::formats::Reading;
use crate::geometry::{Frame, Line, Vec3};
use crate::model::{Cause, Result, Shape};

pub(in super::super) fn leader(record: &Record<'_>) -> Result<Shape> {
    line(points(record.tags(), 10)?, record.integer_or(72, 0)? == 1)
}

/// A leader line through `corners`, straight or as an interpolating spline.
fn line(corners: Vec<Vec3>, is_spline: bool) -> Result<Shape> {
    if is_spline && corners.len() > 2 {
        spline::interpolate_fit_points(corners, [None; 2], false).map(Shape::from)
    } else {
        line_path(&corners, false)
    }
}

/// The runs of tags between each `open` and the next `close`.
fn nested<'t, 'a>(
    tags: &'t [Tag<'a>],
    open: u16,
    close: u16,
) -> impl Iterator<Item = &'t [Tag<'a>]> {
    let runs = tags.split(move |tag| tag.code == open).skip(1);
    runs.filter_map(move |run| run.split(|tag| tag.code == close).next())
}

/// The tags before the first one of `code`.
fn before<'t, 'a>(tags: &'t [Tag<'a>], code: u16) -> &'t [Tag<'a>] {
    tags.split(|tag| tag.code == code).next().unwrap_or_default()
}

/// Appends the leader lines, doglegs and text of a MULTILEADER.
///
/// Its groups nest: 300 to 301 enclose the context data, within that 302 to 303 enclose each
/// leader, and within that 304 to 305 enclose each line. Each level reuses the same group codes.
pub(in super::super) fn multileader(
    record: &Record<'_>,
    header: &Header,
    reading: &mut Reading<'_>,
    out: &mut Vec<Shape>,
) -> Result<()> {
    let context = before(record.after(300), 301);
    let settings = record.after(301);
    let first = |tags, code| points(tags, code).map(|found| found.first().copied());
    // The line type is 0 for none, 1 for straight and 2 for a spline.
    let line_type = number(settings, 170)?.unwrap_or(1.0);
    let has_dogleg = number(settings, 291)? != Some(0.0);
    for leader in nested(context, 302, 303).filter(|_| line_type != 0.0) {
        let own = before(leader, 304);
        let landing = first(own, 10)?;
        for tags in nested(leader, 304, 305) {
            let mut corners = points(tags, 10)?;
            corners.extend(landing);
            out.push(line(corners, line_type == 2.0)?);
        }
        if let (Some(start), Some(direction), Some(length)) =
            (landing, first(own, 11)?, number(own, 40)?)
            && has_dogleg
            && length > 0.0
        {
            out.push(Line::new(start, start + direction * length).into());
        }
    }
    let own = before(context, 302);
    if let Some(content) = own.iter().find(|tag| tag.code == 304) {
        let content = header.decode(content.word(), record.place(), reading);
        let origin = first(own, 12)?.ok_or_else(|| fault("its text has no position"))?;
        let normal = first(own, 11)?.unwrap_or(Vec3::Z);
        let along = first(own, 13)?.unwrap_or(Vec3::X);
        let frame = Frame::from_axes(origin, normal, along).unwrap_or(Frame::at(origin));
        let height = number(own, 41)?.unwrap_or(1.0);
        let side = number(own, 171)?.unwrap_or(1.0);
        let settings = text::TextBox::new(frame, height, (side as i64).min(3));
        out.push(settings.text(&content, record.place(), header, reading).into());
    } else if number(own, 296)? == Some(1.0) {
        reading.report.not_carried(
            Cause::Unsupported,
            "MULTILEADER",
            record.place(),
            "the block at its end is not read",
        );
    } else if out.is_empty() {
        return Err(fault("it has no line and no text"));
    }
    Ok(())
}
