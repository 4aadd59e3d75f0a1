//! Line types, pens, and how a drawing is displayed.

use super::Element;
use crate::model::{
    Dashing, DisplaySettings, Glyph, Layer, LineCap, LineJoin, LineSymbol, LineType, LineTypeId,
    LineWeight, Pen, Result, Transparency,
};

const DASHINGS: &[(&str, Dashing)] = &[
    ("by-layer", Dashing::ByLayer),
    ("by-block", Dashing::ByBlock),
    ("solid", Dashing::Solid),
    ("pattern", Dashing::Pattern(LineTypeId(0))),
];
const WEIGHTS: &[(&str, LineWeight)] = &[
    ("by-layer", LineWeight::ByLayer),
    ("by-block", LineWeight::ByBlock),
    ("default", LineWeight::Default),
    ("unpainted", LineWeight::Unpainted),
    ("own", LineWeight::Millimetres(0.0)),
];
const OPACITIES: &[(&str, Transparency)] = &[
    ("by-layer", Transparency::ByLayer),
    ("by-block", Transparency::ByBlock),
    ("own", Transparency::Share(0.0)),
];
const CAPS: &[(&str, LineCap)] =
    &[("round", LineCap::Round), ("butt", LineCap::Butt), ("square", LineCap::Square)];
const JOINS: &[(&str, LineJoin)] =
    &[("round", LineJoin::Round), ("bevel", LineJoin::Bevel), ("miter", LineJoin::Miter(0.0))];
const GLYPHS: &[(&str, Glyph)] =
    &[("text", Glyph::Text(String::new())), ("shape", Glyph::Shape(0))];

pub(in crate::formats::xml) fn line_type(
    element: &mut impl Element,
    value: &mut LineType,
) -> Result<()> {
    let LineType { name, description, dashes, offset, symbols } = value;
    element.required("name", name)?;
    element.plain("description", description)?;
    element.required("dashes", dashes)?;
    element.plain("offset", offset)?;
    element.children("symbol", symbols, LineSymbol::new(0, Glyph::Shape(0)), symbol)
}

fn symbol(element: &mut impl Element, value: &mut LineSymbol) -> Result<()> {
    let LineSymbol { after, glyph, font, size, degrees, is_angle_fixed, offset } = value;
    element.required("after", after)?;
    element.variant("kind", glyph, GLYPHS)?;
    match glyph {
        Glyph::Text(letters) => element.required("content", letters)?,
        Glyph::Shape(number) => element.required("number", number)?,
    }
    element.plain("file", font)?;
    element.optional("size", size, 1.0)?;
    element.plain("degrees", degrees)?;
    element.plain("angle-fixed", is_angle_fixed)?;
    element.plain("offset", offset)
}

pub(in crate::formats::xml) fn pen(element: &mut impl Element, value: &mut Pen) -> Result<()> {
    let Pen { dashing, line_scale, weight, transparency, cap, join, dashes_run_on } = value;
    element.variant("dashing", dashing, DASHINGS)?;
    if let Dashing::Pattern(line_type) = dashing {
        element.required("line-type", line_type)?;
    }
    element.optional("line-scale", line_scale, 1.0)?;
    element.plain("run-on", dashes_run_on)?;
    element.variant("weight", weight, WEIGHTS)?;
    if let LineWeight::Millimetres(width) = weight {
        element.required("millimetres", width)?;
    }
    element.variant("opacity", transparency, OPACITIES)?;
    if let Transparency::Share(share) = transparency {
        element.required("transparency", share)?;
    }
    element.variant("cap", cap, CAPS)?;
    element.variant("join", join, JOINS)?;
    if let LineJoin::Miter(limit) = join {
        element.required("miter-limit", limit)?;
    }
    Ok(())
}

/// All of a layer but its name.
pub(in crate::formats::xml) fn layer(element: &mut impl Element, value: &mut Layer) -> Result<()> {
    let Layer { name: _, color, hidden, only_off, only_frozen, pen: own, locked, unprinted } =
        value;
    element.plain("color", color)?;
    element.plain("hidden", hidden)?;
    element.plain("only-off", only_off)?;
    element.plain("only-frozen", only_frozen)?;
    element.plain("locked", locked)?;
    element.plain("unprinted", unprinted)?;
    pen(element, own)
}

pub(in crate::formats::xml) fn display(
    element: &mut impl Element,
    value: &mut DisplaySettings,
) -> Result<()> {
    let DisplaySettings { thin_lines, mask_frames, clip_frames, point_mark, point_size } = value;
    element.plain("thin-lines", thin_lines)?;
    element.plain("mask-frames", mask_frames)?;
    element.plain("clip-frames", clip_frames)?;
    element.plain("point-mark", point_mark)?;
    element.plain("point-size", point_size)
}
