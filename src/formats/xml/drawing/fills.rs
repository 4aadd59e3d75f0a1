//! Regions and clips. The curves of their boundaries are left to the reader and the writer.

use super::Element;
use crate::geometry::Vec3;
use crate::model::{
    Boundary, Clip, Color, Fill, FillRule, Gradient, GradientShape, Nesting, Pattern, PatternLine,
    Region, Result, Role,
};

const ROLES: &[(&str, Role)] = &[
    ("hatch", Role::Hatch),
    ("solid", Role::Solid),
    ("trace", Role::Trace),
    ("mask", Role::Mask),
    ("paint", Role::Paint),
];
const RULES: &[(&str, FillRule)] = &[
    ("even-odd", FillRule::EvenOdd),
    ("nonzero", FillRule::NonZero),
    ("outermost", FillRule::Outermost),
    ("exterior", FillRule::Exterior),
];
const NESTINGS: &[(&str, Nesting)] =
    &[("exterior", Nesting::Exterior), ("island", Nesting::Island), ("inner", Nesting::Inner)];
const GRADIENTS: &[(&str, GradientShape)] = &[
    ("linear", GradientShape::Linear),
    ("cylindrical", GradientShape::Cylindrical),
    ("spherical", GradientShape::Spherical),
    ("hemispherical", GradientShape::Hemispherical),
    ("curved", GradientShape::Curved),
];

/// The attributes of a region.
pub(in crate::formats::xml) fn region(
    element: &mut impl Element,
    value: &mut Region,
) -> Result<()> {
    let Region { role, normal, rule, boundaries: _, fill: _ } = value;
    element.variant("role", role, ROLES)?;
    element.variant("rule", rule, RULES)?;
    element.optional("normal", normal, Vec3::Z)
}

/// The attributes of a clip.
pub(in crate::formats::xml) fn clip(element: &mut impl Element, value: &mut Clip) -> Result<()> {
    let Clip { normal, inverted, boundaries: _ } = value;
    element.optional("normal", normal, Vec3::Z)?;
    element.plain("inverted", inverted)
}

/// The attributes of a boundary.
pub(in crate::formats::xml) fn boundary(
    element: &mut impl Element,
    value: &mut Boundary,
) -> Result<()> {
    let Boundary { nesting, is_text_box, curves: _ } = value;
    element.variant("nesting", nesting, NESTINGS)?;
    element.plain("text-box", is_text_box)
}

pub(in crate::formats::xml) fn fill(element: &mut impl Element, value: &mut Fill) -> Result<()> {
    let kinds = [
        ("solid", Fill::Solid),
        ("pattern", Fill::Pattern(Pattern::new("", Vec::new()))),
        ("gradient", Fill::Gradient(Gradient::new([Color::ByLayer; 2], Vec3::X))),
    ];
    element.variant("kind", value, &kinds)?;
    match value {
        Fill::Solid => Ok(()),
        Fill::Pattern(Pattern { name, axis, lines, background }) => {
            element.plain("name", name)?;
            element.optional("axis", axis, Vec3::X)?;
            element.plain("background", background)?;
            element.children(
                "ruling",
                lines,
                PatternLine::new(Vec3::ZERO, Vec3::X, Vec3::Y),
                ruling,
            )
        }
        Fill::Gradient(Gradient { shape, inverted, colors: [from, to], direction, shift }) => {
            element.variant("shape", shape, GRADIENTS)?;
            element.required("from", from)?;
            element.required("to", to)?;
            element.plain("inverted", inverted)?;
            element.optional("direction", direction, Vec3::X)?;
            element.plain("shift", shift)
        }
    }
}

fn ruling(element: &mut impl Element, value: &mut PatternLine) -> Result<()> {
    let PatternLine { origin, direction, step, dashes } = value;
    element.plain("origin", origin)?;
    element.optional("direction", direction, Vec3::X)?;
    element.required("step", step)?;
    element.plain("dashes", dashes)
}
