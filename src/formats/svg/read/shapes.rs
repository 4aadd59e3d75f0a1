//! The basic shapes and `path`, in their own user space.

use std::borrow::Cow;
use std::f64::consts::TAU;

use svgtypes::NumberListParser;

use super::super::syntax::css::Property;
use super::arc::EndpointArc;
use super::context::Context;
use super::length::{Axis, length_in};
use super::notes::Notes;
use super::path::{Outline, PathBuilder};
use super::styled::Styled;
use super::{fault, unreadable};
use crate::geometry::{CircularArc, EllipticalArc, Frame, Vec2};
use crate::model::{Cause, Result};

pub(super) fn is_shape(name: &str) -> bool {
    matches!(name, "path" | "line" | "rect" | "circle" | "ellipse" | "polyline" | "polygon")
}

/// The geometry of a shape. One of zero size has no subpaths.
pub(super) fn read(own: &Styled<'_>, context: &Context, notes: &mut Notes) -> Result<Outline> {
    let element = own.element;
    let metrics = &context.metrics;
    let length = |name, axis| -> Result<Option<f64>> {
        Ok(length_in(name, own.geometry(name))?.map(|length| metrics.resolve(length, axis)))
    };
    let point = |[x, y]: [&'static str; 2]| -> Result<Vec2> {
        Ok(Vec2::new(length(x, Axis::X)?.unwrap_or(0.0), length(y, Axis::Y)?.unwrap_or(0.0)))
    };
    let size = |name, axis| match length(name, axis)? {
        Some(size) if size < 0.0 => Err(fault(format!("its {name} is negative"))),
        size => Ok(size),
    };
    // If only one radius is given, the other equals it.
    let radii = || -> Result<Vec2> {
        let x = size("rx", Axis::X)?;
        let y = size("ry", Axis::Y)?;
        Ok(Vec2::new(x.or(y).unwrap_or(0.0), y.or(x).unwrap_or(0.0)))
    };
    let mut builder =
        PathBuilder::new(element.name != "rect" && context.markers != [None, None, None]);
    let mut is_whole = true;
    match &*element.name {
        "circle" => {
            let radius = size("r", Axis::Diagonal)?.unwrap_or(0.0);
            return Ok(ellipse(point(["cx", "cy"])?, Vec2::splat(radius), context));
        }
        "ellipse" => return Ok(ellipse(point(["cx", "cy"])?, radii()?, context)),
        "rect" => {
            let sides =
                [size("width", Axis::X)?, size("height", Axis::Y)?].map(|side| side.unwrap_or(0.0));
            rectangle(&mut builder, point(["x", "y"])?, sides.into(), radii()?);
        }
        "line" => {
            builder.move_to(point(["x1", "y1"])?);
            builder.line_to(point(["x2", "y2"])?);
        }
        "path" => is_whole = builder.draw(&path_data(own)?),
        name => {
            is_whole = corners(&mut builder, element.get("points").unwrap_or(""), name == "polygon")
        }
    }
    if !is_whole {
        let reason = "its data has an error, and only what comes before is carried";
        notes.loss(Cause::Malformed, element, reason);
    }
    Ok(builder.finish())
}

/// The attribute `d`, or the string in the property's `path()`.
fn path_data<'a>(own: &'a Styled<'_>) -> Result<Cow<'a, str>> {
    let in_css = own.properties.get(Property::D);
    match in_css.or_else(|| own.element.get("d")) {
        None | Some("none") => Ok("".into()),
        Some(data) if in_css.is_none() => Ok(data.into()),
        Some(value) => {
            let mut input = cssparser::Parser::new(value);
            let is_path = input.expect_function_matching("path").is_ok();
            let string = |input: &mut cssparser::Parser<'_>| Ok(input.expect_string()?.to_string());
            let data = is_path.then(|| input.parse_nested_block::<_, _, ()>(string).ok());
            data.flatten().map(Cow::Owned).ok_or_else(|| unreadable("d", value))
        }
    }
}

fn ellipse(center: Vec2, radii: Vec2, context: &Context) -> Outline {
    // The frame is flipped so that the curve is counter-clockwise once the page's Y axis points up.
    // A dashed one runs clockwise as in SVG, since that places its dashes.
    let frame = Frame::at(center.extend(0.0));
    let frame = if context.nib.dashes.is_some() { frame } else { frame.flipped() };
    let subpaths = match radii {
        _ if radii.min_element() == 0.0 => Vec::new(),
        _ if radii.x == radii.y => vec![CircularArc::circle(frame, radii.x).into()],
        _ => vec![EllipticalArc::new(frame, radii.x, radii.y, 0.0, TAU).into()],
    };
    Outline { subpaths, vertices: Vec::new() }
}

fn rectangle(builder: &mut PathBuilder, corner: Vec2, size: Vec2, radii: Vec2) {
    if size.min_element() == 0.0 {
        return;
    }
    let radii = if radii.min_element() == 0.0 { Vec2::ZERO } else { radii.min(size / 2.0) };
    let low = corner;
    let high = corner + size;
    // Where two rounded corners meet they share one coordinate, so that rounding leaves no tiny
    // side between them.
    let near = low + radii;
    let far = Vec2::select((radii * 2.0).cmpeq(size), near, high - radii);
    let quarter = EndpointArc { radii, degrees: 0.0, is_large: false, is_positive: true };
    builder.move_to(Vec2::new(near.x, low.y));
    for [side, rounding] in [
        [[far.x, low.y], [high.x, near.y]],
        [[high.x, far.y], [far.x, high.y]],
        [[near.x, high.y], [low.x, far.y]],
        [[low.x, near.y], [near.x, low.y]],
    ] {
        builder.line_to(side.into());
        builder.arc_to(rounding.into(), quarter);
    }
    builder.close();
}

/// Draws the `points` of a polyline or polygon. False if the list has an error, or ends with half a
/// point.
fn corners(builder: &mut PathBuilder, list: &str, closed: bool) -> bool {
    let mut is_whole = true;
    let numbers =
        NumberListParser::from(list).map_while(|n| n.inspect_err(|_| is_whole = false).ok());
    let numbers: Vec<f64> = numbers.collect();
    let (points, rest) = numbers.as_chunks::<2>();
    if let [first, others @ ..] = points {
        builder.move_to((*first).into());
        others.iter().for_each(|&point| builder.line_to(point.into()));
        if closed && is_whole {
            builder.close();
        }
    }
    is_whole && rest.is_empty()
}
