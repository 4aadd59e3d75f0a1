//! Gradients. The model holds a blend of two colours across the box of a region, so a gradient is
//! sampled at the two ends of that box, and is exact if the blend between them gives all its stops.

use svgtypes::{Length, LengthUnit};

use super::super::syntax::Element;
use super::super::syntax::css::Property;
use super::color::{Paint, Rgb, Rgba};
use super::length::{Axis, Metrics, parse_length};
use super::links::attribute_of;
use super::pens::scale_of;
use super::styled::share;
use super::transform::{self, Affine2, Rect, to_affine3};
use super::traversal::{LINKED_BYTES_PER_ITEM, Traversal};
use crate::geometry::{Vec2, Vec3};
use crate::model::{Color, Gradient, GradientShape, Region, Result};

/// Going through so many stops of a gradient counts as one item for the instance limit.
const STOPS_PER_ITEM: usize = 64;
/// Colours that differ by less than this share of their range look the same.
const COLOR_TOLERANCE: f64 = 2.0 / 255.0;

/// Red, green, blue and opacity, from 0 to 1.
type Tint = glam::DVec4;

fn rgb(tint: Tint) -> Rgb {
    tint.truncate().to_array().map(|share| (share * 255.0).round() as u8)
}

/// A `linearGradient` or `radialGradient`.
pub(super) struct Blend<'t> {
    /// The element, and those that it takes attributes from.
    chain: Vec<&'t Element<'t>>,
    /// Offsets that do not decrease, with their colours.
    stops: Vec<(f64, Tint)>,
}

/// What the model holds of a [`Blend`] on one region.
pub(super) struct Fitted {
    pub(super) gradient: Gradient,
    pub(super) opacity: f64,
    pub(super) is_exact: bool,
}

impl<'t> Traversal<'t, '_> {
    /// Reads the gradient at `index`.
    pub(super) fn blend(&mut self, index: usize) -> Result<Blend<'t>> {
        let tree = self.tree;
        let chain = self.templates(index);
        let mut stops: Vec<(f64, Tint)> = Vec::new();
        let owner = chain.iter().find(|gradient| tree.child(gradient, "stop").is_some());
        for index in owner.iter().flat_map(|owner| owner.elements()) {
            if tree.elements[index].name != "stop" {
                continue;
            }
            self.charge(1)?;
            let (stop, context) = self.where_it_stands(index)?;
            let paint = stop.value(Property::StopColor, &mut self.notes, Paint::parse);
            let color = match paint.map(|paint| context.resolved(&paint)) {
                Some(Paint::Plain(color)) => color,
                _ => Rgba::BLACK,
            };
            let opacity = stop.share(Property::StopOpacity, &mut self.notes).unwrap_or(1.0);
            let tint =
                (Vec3::from(color.0.map(f64::from)) / 255.0).extend(color.opacity() * opacity);
            let offset = stop.element.get("offset").and_then(share).unwrap_or(0.0);
            stops.push((stops.last().map_or(offset, |last| offset.max(last.0)), tint));
        }
        Ok(Blend { chain, stops })
    }
}

impl Blend<'_> {
    /// Its colour and opacity, if it has only one. Without a stop it paints nothing.
    pub(super) fn plain(&self) -> Option<(Rgb, f64)> {
        let first = self.stops.first().map_or(Tint::ZERO, |stop| stop.1);
        let is_same = |tint: Tint| tint == first || (tint.w == 0.0 && first.w == 0.0);
        self.stops.iter().all(|stop| is_same(stop.1)).then(|| (rgb(first), first.w))
    }

    /// The cost of fitting it once more, in items.
    pub(super) fn cost(&self) -> usize {
        let bytes: usize = self.chain.iter().map(|element| element.attribute_bytes()).sum();
        bytes / LINKED_BYTES_PER_ITEM + self.stops.len() / STOPS_PER_ITEM
    }

    fn get(&self, name: &str) -> Option<&str> {
        attribute_of(&self.chain, name)
    }

    /// The colour at an offset. There is at least one stop.
    fn at(&self, offset: f64) -> Tint {
        let next = self.stops.partition_point(|stop| stop.0 <= offset);
        match (self.stops[next.saturating_sub(1)], self.stops.get(next)) {
            ((from, first), Some(&(to, second))) if next > 0 => {
                first.lerp(second, (offset - from) / (to - from))
            }
            ((_, only), _) => only,
        }
    }

    /// Whether the colours from one offset to another are a plain blend of those two.
    fn is_straight(&self, from: f64, to: f64) -> bool {
        let [first, second] = [from, to].map(|offset| self.at(offset));
        let is_on_blend = |&(offset, tint): &(f64, Tint)| {
            let blended = first.lerp(second, (offset - from) / (to - from));
            !(from..=to).contains(&offset) || blended.abs_diff_eq(tint, COLOR_TOLERANCE)
        };
        let repeats = self.get("spreadMethod").is_some_and(|method| method != "pad")
            && (from < -COLOR_TOLERANCE || to > 1.0 + COLOR_TOLERANCE);
        let fades = (first.w - second.w).abs() > COLOR_TOLERANCE;
        !repeats && !fades && self.stops.iter().all(is_on_blend)
    }

    /// The nearest that the model has for `region`. `own_box` is around the shape in user space, and
    /// `map` leads from there to the model.
    pub(super) fn fitted(
        &self,
        own_box: Rect,
        mut metrics: Metrics,
        mut map: Affine2,
        region: &Region,
    ) -> Fitted {
        if self.get("gradientUnits") != Some("userSpaceOnUse") {
            metrics.set_viewport(Vec2::ONE);
            map *= own_box.to_map();
        }
        map *= transform::list(self.get("gradientTransform").unwrap_or("")).unwrap_or_default();
        let length = |name: &str, default: f64, axis| {
            let stated = self.get(name).and_then(parse_length);
            metrics.resolve(stated.unwrap_or(Length::new(default, LengthUnit::Percent)), axis)
        };
        let point = |[x, y]: [&str; 2], [across, down]: [f64; 2]| {
            Vec2::new(length(x, across, Axis::X), length(y, down, Axis::Y))
        };
        if self.chain[0].name == "lineargradient" {
            let start = point(["x1", "y1"], [0.0, 0.0]);
            let run = point(["x2", "y2"], [100.0, 0.0]) - start;
            let slope = map.matrix2.inverse().transpose() * run / run.length_squared();
            return self.linear(map.transform_point2(start), slope, region);
        }
        let center = map.transform_point2(point(["cx", "cy"], [50.0, 50.0]));
        let (scale, is_round) = scale_of(map.matrix2);
        let is_focused = [["fx", "cx"], ["fy", "cy"]]
            .iter()
            .all(|[focus, center]| self.get(focus).is_none_or(|at| Some(at) == self.get(center)));
        let mut fitted = self.radial(center, scale * length("r", 50.0, Axis::Diagonal), region);
        fitted.is_exact &= is_round && is_focused && self.get("fr").is_none();
        fitted
    }

    /// `start` is where the offset is 0, and `slope` how it grows.
    fn linear(&self, start: Vec2, slope: Vec2, region: &Region) -> Fitted {
        let Some(direction) = slope.try_normalize() else {
            return between([self.at(1.0); 2], Vec2::X, GradientShape::Linear, true);
        };
        let to_axes = to_affine3(&Affine2::from_cols(direction, direction.perp(), start).inverse());
        let turned: Vec<_> = region.curves().map(|curve| curve.transformed(&to_axes)).collect();
        let Rect { corner, size } = Rect::around(&turned);
        let [from, middle, to] =
            [0.0, 0.5, 1.0].map(|at| (corner.x + at * size.x) * slope.length());
        let [first, center, last] = [from, middle, to].map(|offset| self.at(offset));
        if first.abs_diff_eq(last, COLOR_TOLERANCE) {
            let is_exact = self.is_straight(from, middle) && self.is_straight(middle, to);
            return between([first, center], direction, GradientShape::Cylindrical, is_exact);
        }
        between([first, last], direction, GradientShape::Linear, self.is_straight(from, to))
    }

    /// The model's blend runs from the farthest side of the box to its centre.
    fn radial(&self, center: Vec2, radius: f64, region: &Region) -> Fitted {
        let Rect { corner, size } = Rect::around(region.curves());
        let rim = size.max_element() / 2.0 / radius;
        let is_centered = center.distance(corner + size / 2.0) <= COLOR_TOLERANCE * radius;
        let ends_at_rim = self.get("spreadMethod").is_none_or(|method| method == "pad")
            && self.at(rim).abs_diff_eq(self.at(1.0), COLOR_TOLERANCE);
        let is_exact = is_centered && ends_at_rim && self.is_straight(0.0, rim);
        between([self.at(rim), self.at(0.0)], Vec2::X, GradientShape::Spherical, is_exact)
    }
}

fn between(tints: [Tint; 2], direction: Vec2, shape: GradientShape, is_exact: bool) -> Fitted {
    let colors = tints.map(|tint| Color::Rgb(rgb(tint)));
    let gradient = Gradient { shape, ..Gradient::new(colors, direction.extend(0.0)) };
    Fitted { gradient, opacity: tints[0].w.midpoint(tints[1].w), is_exact }
}
