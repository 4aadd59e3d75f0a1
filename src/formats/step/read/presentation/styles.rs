//! From a style assignment (ISO 10303-46) to a paint and a pen.

use super::appearance::{Appearance, Paint, Pen};
use super::pens::Looks;
use crate::formats::step::syntax::{Entity, Parameters};
use crate::model::{Color, Error, Result};

/// What one `PRESENTATION_STYLE_ASSIGNMENT` says. What cannot be read of it goes to `faults`.
pub(super) fn read(
    assignment: Entity<'_>,
    looks: &mut Looks,
    faults: &mut Vec<Error>,
) -> Result<Appearance> {
    assignment.expect(&["PRESENTATION_STYLE_ASSIGNMENT", "PRESENTATION_STYLE_BY_CONTEXT"])?;
    let mut found = Styles::default();
    assignment.attributes_of("PRESENTATION_STYLE_ASSIGNMENT", 0)?.list(|list| {
        // The only member that is no reference is the null style.
        if list.peek() != b'#' {
            return list.skip();
        }
        faults.extend(found.add(list.entity()?, looks).err());
        Ok(())
    })?;
    if found.front.zip(found.back).is_some_and(|(front, back)| front != back) {
        faults.push(assignment.unsupported("the back of a face has a colour of its own"));
    }
    let pen = found.curve.or(found.boundary).or(found.point);
    Ok(Appearance { paint: found.front.or(found.back), pen, ..Appearance::default() })
}

/// The first style of each kind in an assignment.
#[derive(Default)]
struct Styles {
    front: Option<Paint>,
    back: Option<Paint>,
    curve: Option<Pen>,
    boundary: Option<Pen>,
    point: Option<Pen>,
}

impl Styles {
    fn add(&mut self, style: Entity<'_>, looks: &mut Looks) -> Result<()> {
        match style.kind {
            "CURVE_STYLE" => self.curve = self.curve.or(Some(pen(style, looks)?)),
            "POINT_STYLE" => {
                let color = optional_color(&mut style.attributes_of(style.kind, 3)?)?;
                self.point = self.point.or(Some(Pen { color, ..Pen::default() }));
            }
            "FILL_AREA_STYLE" => {
                self.front = self.front.or(Some(Paint { color: fill(style)?, transparency: 0 }));
            }
            "SURFACE_STYLE_USAGE" => {
                let mut fields = style.parameters();
                let is_back = fields.word()?.eq_ignore_ascii_case(b"NEGATIVE");
                let paint = self.side(fields.entity()?, looks)?;
                let side = if is_back { &mut self.back } else { &mut self.front };
                *side = side.or(paint);
            }
            // These are for annotation, or for how finely a viewer draws.
            "SYMBOL_STYLE"
            | "TEXT_STYLE"
            | "TEXT_STYLE_WITH_BOX_CHARACTERISTICS"
            | "APPROXIMATION_TOLERANCE" => {}
            other => return Err(style.unsupported(format_args!("{other} is not read as a style"))),
        }
        Ok(())
    }

    /// The paint of one side of a face, if it has one.
    fn side(&mut self, side: Entity<'_>, looks: &mut Looks) -> Result<Option<Paint>> {
        side.expect(&["SURFACE_SIDE_STYLE"])?;
        let mut filled = None;
        let mut rendered = None;
        for element in side.attributes()?.collect(Parameters::entity)? {
            match element.kind {
                "SURFACE_STYLE_FILL_AREA" => filled = Some(fill(element.parameters().entity()?)?),
                "SURFACE_STYLE_RENDERING" | "SURFACE_STYLE_RENDERING_WITH_PROPERTIES" => {
                    rendered = Some(rendering(element)?);
                }
                "SURFACE_STYLE_BOUNDARY" => {
                    self.boundary =
                        self.boundary.or(Some(pen(element.parameters().entity()?, looks)?));
                }
                // These style helper lines that a viewer may draw on the face.
                "SURFACE_STYLE_PARAMETER_LINE"
                | "SURFACE_STYLE_CONTROL_GRID"
                | "SURFACE_STYLE_SEGMENTATION_CURVE"
                | "SURFACE_STYLE_SILHOUETTE" => {}
                other => {
                    return Err(element.unsupported(format_args!("{other} is not read as a style")));
                }
            }
        }
        let filled = filled.filter(|color| *color != Color::ByLayer);
        Ok(filled.map(|color| Paint { color, ..rendered.unwrap_or_default() }).or(rendered))
    }
}

fn pen(style: Entity<'_>, looks: &mut Looks) -> Result<Pen> {
    if style.kind == "CURVE_STYLE_RENDERING" {
        let mut properties = style.attributes()?.entity()?.parameters();
        return Ok(Pen { color: color(properties.entity()?)?, ..Pen::default() });
    }
    style.expect(&["CURVE_STYLE"])?;
    let mut fields = style.attributes_of("CURVE_STYLE", 0)?;
    let look = looks.read(&mut fields)?;
    Ok(Pen { color: optional_color(&mut fields)?, look })
}

fn fill(area: Entity<'_>) -> Result<Color> {
    area.expect(&["FILL_AREA_STYLE"])?;
    let mut found = Color::ByLayer;
    for style in area.attributes()?.collect(Parameters::entity)? {
        style.expect(&["FILL_AREA_STYLE_COLOUR"])?;
        found = color(style.attributes()?.entity()?)?;
    }
    Ok(found)
}

fn rendering(style: Entity<'_>) -> Result<Paint> {
    let mut fields = style.attributes()?;
    let mut paint = Paint { color: optional_color(&mut fields)?, transparency: 0 };
    if style.kind == "SURFACE_STYLE_RENDERING" {
        return Ok(paint);
    }
    for property in fields.collect(Parameters::entity)? {
        // Gloss depends on the viewer's lights, and says nothing of the part.
        if !property.kind.starts_with("SURFACE_STYLE_REFLECTANCE_AMBIENT") {
            property.expect(&["SURFACE_STYLE_TRANSPARENT"])?;
            paint.transparency = share(property, &mut property.parameters())?.to_bits();
        }
    }
    Ok(paint)
}

/// A number from 0 to 1.
fn share(owner: Entity<'_>, fields: &mut Parameters<'_>) -> Result<f64> {
    /// Programs that compute in single precision miss the ends of the range by this much.
    const ROUNDING: f64 = 1e-6;
    let share = fields.real()?;
    if (-ROUNDING..=1.0 + ROUNDING).contains(&share) {
        Ok(share.clamp(0.0, 1.0).abs())
    } else {
        Err(owner.fault(format_args!("{share} is not between 0 and 1")))
    }
}

fn optional_color(fields: &mut Parameters<'_>) -> Result<Color> {
    fields.optional(Parameters::entity)?.map_or(Ok(Color::ByLayer), color)
}

fn color(entity: Entity<'_>) -> Result<Color> {
    match entity.kind {
        // The bare supertype leaves the choice to the viewer.
        "COLOUR" => Ok(Color::ByLayer),
        "COLOUR_RGB" => {
            let mut fields = entity.attributes()?;
            let mut next = || share(entity, &mut fields);
            Ok(Color::from_shares([next()?, next()?, next()?]))
        }
        "DRAUGHTING_PRE_DEFINED_COLOUR" | "PRE_DEFINED_COLOUR" => {
            // In this order the bits of a name's index are its red, green and blue.
            const NAMES: [&[u8]; 8] =
                [b"black", b"red", b"green", b"yellow", b"blue", b"magenta", b"cyan", b"white"];
            let name = entity.parameters().string()?;
            let index = NAMES.iter().position(|known| known.eq_ignore_ascii_case(name));
            let index = index.ok_or_else(|| entity.fault("the standard has no such colour"))?;
            Ok(Color::Rgb([0, 1, 2].map(|bit| if index >> bit & 1 == 1 { 255 } else { 0 })))
        }
        other => Err(entity.fault(format_args!("expected a colour, found {other}"))),
    }
}
