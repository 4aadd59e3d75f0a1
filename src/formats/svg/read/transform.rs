//! Transforms and viewports.

use std::str::FromStr;

use glam::{DAffine2, DMat2};
use svgtypes::{
    Align, AspectRatio, NumberListParser, TransformListParser, TransformListToken, TransformOrigin,
};

use super::super::syntax::Element;
use super::super::syntax::css::{Properties, Property, Value};
use super::length::{Axis, Metrics};
use super::{css_transform as css, fault, unreadable};
use crate::geometry::tolerance::NEGLIGIBLE;
use crate::geometry::{Affine, Bounds, Curve, Vec2, Vec3, sin_cos};
use crate::model::Result;

/// An affine map of the page.
pub(super) type Affine2 = DAffine2;

/// The same map in space. If it scales X and Y alike then Z is scaled too, so that a similarity
/// stays one.
pub(super) fn to_affine3(map: &Affine2) -> Affine {
    let [x, y] = [map.matrix2.x_axis, map.matrix2.y_axis];
    let depth =
        if (x.length() - y.length()).abs() <= NEGLIGIBLE * x.length() { x.length() } else { 1.0 };
    Affine::from_cols(x.extend(0.0), y.extend(0.0), Vec3::Z * depth, map.translation.extend(0.0))
}

/// A rectangle in user space.
#[derive(Clone, Copy, Debug)]
pub(super) struct Rect {
    pub(super) corner: Vec2,
    pub(super) size: Vec2,
}

impl Rect {
    /// The tight box around curves.
    pub(super) fn around<'a>(curves: impl IntoIterator<Item = &'a Curve>) -> Rect {
        let mut bounds = Bounds::EMPTY;
        curves.into_iter().for_each(|curve| bounds.add_curve(curve));
        let corner = if bounds.is_empty() { Vec2::ZERO } else { bounds.min.truncate() };
        Rect { corner, size: bounds.size().truncate() }
    }

    /// The rectangle of this size at the origin.
    pub(super) fn of_size(size: Vec2) -> Rect {
        Rect { corner: Vec2::ZERO, size }
    }

    /// The map from the unit square onto it.
    pub(super) fn to_map(self) -> Affine2 {
        Affine2::from_translation(self.corner) * Affine2::from_scale(self.size)
    }

    /// Its corners in turn.
    pub(super) fn corners(self) -> [Vec2; 4] {
        [Vec2::ZERO, Vec2::X, Vec2::ONE, Vec2::Y].map(|share| self.corner + share * self.size)
    }
}

/// The properties that move an element, in the order in which they are multiplied.
const MOTIONS: [Property; 4] =
    [Property::Translate, Property::Rotate, Property::Scale, Property::Transform];

/// Whether the element's transform refers to the box around its own geometry.
pub(super) fn needs_own_box(properties: &Properties<'_>) -> bool {
    properties.get(Property::TransformBox).is_some_and(|name| name != "view-box")
        && MOTIONS.iter().any(|&motion| properties.unless_none(motion).is_some())
}

/// The element's own transform. Percentages and its origin refer to `reference`.
pub(super) fn own(
    properties: &Properties<'_>,
    metrics: &Metrics,
    reference: Rect,
) -> Result<Affine2> {
    if !MOTIONS.iter().any(|&motion| properties.has(motion)) {
        return Ok(Affine2::IDENTITY);
    }
    let mut metrics = *metrics;
    metrics.set_viewport(reference.size);
    let mut steps = MOTIONS.iter().filter_map(|&motion| {
        let value = properties.values(motion).next()?;
        let step = match value {
            _ if value.eq_ignore_ascii_case("none") => return None,
            // Browsers read the units of CSS in the attribute too.
            Value::Attribute(text) => list(text).or_else(|| css::functions(text, &metrics, true)),
            Value::Css(text) if motion == Property::Transform => {
                css::functions(text, &metrics, false)
            }
            Value::Css(text) => css::function(motion.name(), text, &metrics, false),
        };
        Some(step.ok_or_else(|| unreadable(motion.name(), value)))
    });
    let Some(first) = steps.next() else { return Ok(Affine2::IDENTITY) };
    let map = steps.try_fold(first?, |map, step| step.map(|step| map * step))?;
    if !map.is_finite() || map.matrix2.determinant() == 0.0 {
        return Err(fault("its transform flattens it or overflows"));
    }
    let mut origin = reference.corner;
    if let Some(text) = properties.get(Property::TransformOrigin) {
        let offset =
            TransformOrigin::from_str(text).map_err(|_| unreadable("transform-origin", text))?;
        origin.x += metrics.resolve(offset.x_offset, Axis::X);
        origin.y += metrics.resolve(offset.y_offset, Axis::Y);
    }
    if origin == Vec2::ZERO {
        return Ok(map);
    }
    Ok(Affine2::from_translation(origin) * map * Affine2::from_translation(-origin))
}

/// A shear by an angle in degrees along each axis.
pub(super) fn skew(x: f64, y: f64) -> Affine2 {
    let slope = |degrees: f64| degrees.to_radians().tan();
    Affine2::from_cols_array(&[1.0, slope(y), slope(x), 1.0, 0.0, 0.0])
}

/// A rotation that is exact at quarter turns.
pub(super) fn rotation(degrees: f64) -> DMat2 {
    let (sin, cos) = sin_cos((degrees % 360.0).to_radians());
    DMat2::from_cols_array(&[cos, sin, -sin, cos])
}

/// The product of a transform list; `None` if it cannot be parsed.
pub(super) fn list(text: &str) -> Option<Affine2> {
    TransformListParser::from(text).try_fold(Affine2::IDENTITY, |map, token| {
        let step = match token.ok()? {
            TransformListToken::Matrix { a, b, c, d, e, f } => {
                Affine2::from_cols_array(&[a, b, c, d, e, f])
            }
            TransformListToken::Translate { tx, ty } => {
                Affine2::from_translation(Vec2::new(tx, ty))
            }
            TransformListToken::Scale { sx, sy } => Affine2::from_scale(Vec2::new(sx, sy)),
            TransformListToken::Rotate { angle } => Affine2::from_mat2(rotation(angle)),
            TransformListToken::SkewX { angle } => skew(angle, 0.0),
            TransformListToken::SkewY { angle } => skew(0.0, angle),
        };
        Some(map * step)
    })
}

/// The part of user space that fills a viewport.
#[derive(Clone, Copy)]
pub(super) struct ViewBox {
    corner: Vec2,
    pub(super) size: Vec2,
    aspect: AspectRatio,
}

impl ViewBox {
    pub(super) fn of(element: &Element<'_>) -> Result<Option<ViewBox>> {
        let Some(text) = element.get("viewBox") else { return Ok(None) };
        let numbers = |text: &str| -> Option<[f64; 4]> {
            let list = NumberListParser::from(text).take(5).collect::<Result<Vec<f64>, _>>();
            list.ok()?.try_into().ok()
        };
        // More than four numbers mean that the commas are decimal ones.
        let found = numbers(text).or_else(|| numbers(&text.replace(',', ".")));
        let [x, y, width, height] = found
            .filter(|[.., w, h]| w.min(*h) > 0.0)
            .ok_or_else(|| unreadable("viewBox", text))?;
        let aspect = element.get("preserveAspectRatio").and_then(|text| text.parse().ok());
        let corner = Vec2::new(x, y);
        let size = Vec2::new(width, height);
        Ok(Some(ViewBox { corner, size, aspect: aspect.unwrap_or_default() }))
    }

    /// The map into a viewport of the given size at the origin.
    pub(super) fn fitted(&self, viewport: Vec2) -> Affine2 {
        let scale = viewport / self.size;
        let share = match self.aspect.align {
            Align::None => {
                return Affine2::from_scale(scale) * Affine2::from_translation(-self.corner);
            }
            Align::XMinYMin => [0.0, 0.0],
            Align::XMidYMin => [0.5, 0.0],
            Align::XMaxYMin => [1.0, 0.0],
            Align::XMinYMid => [0.0, 0.5],
            Align::XMidYMid => [0.5, 0.5],
            Align::XMaxYMid => [1.0, 0.5],
            Align::XMinYMax => [0.0, 1.0],
            Align::XMidYMax => [0.5, 1.0],
            Align::XMaxYMax => [1.0, 1.0],
        };
        let scale = if self.aspect.slice { scale.max_element() } else { scale.min_element() };
        let shift = (viewport - self.size * scale) * Vec2::from(share) - self.corner * scale;
        Affine2::from_translation(shift) * Affine2::from_scale(Vec2::splat(scale))
    }
}
