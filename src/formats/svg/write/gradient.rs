//! Blends of two colours, laid across the box that a region has along their direction.

use super::markup::{BLACK, Markup};
use super::plan::Plan;
use crate::geometry::{Affine, Bounds, Frame, Vec3};
use crate::model::{Gradient, GradientShape, Item, Region};

/// A blend that is shifted all the way has its middle this share of the box off the centre.
const FULL_SHIFT: f64 = 0.25;
/// Where a blend that is quick at first has come to, at equal steps.
const CURVED_STOPS: [f64; 5] = [0.0, 0.4375, 0.75, 0.9375, 1.0];

impl Markup {
    /// Defines the gradient of a region, and returns its id.
    pub(super) fn gradient(
        &mut self,
        gradient: &Gradient,
        region: &Region,
        item: &Item,
        plan: &Plan<'_>,
    ) -> String {
        let frame = Frame::from_axes(Vec3::ZERO, Vec3::Z, gradient.direction).unwrap_or(Frame::XY);
        let to_frame: Affine = frame.to_affine().inverse();
        let mut bounds = Bounds::EMPTY;
        region.curves().for_each(|curve| bounds.add_curve(&curve.transformed(&to_frame)));
        let size = bounds.size();
        let at = |x: f64, y: f64| {
            let point = frame.point(bounds.min.x + x * size.x, bounds.min.y + y * size.y);
            plan.to_page.transform_point3(point)
        };
        let shift = FULL_SHIFT * gradient.shift.clamp(0.0, 1.0);
        let middle = 0.5 - shift;
        // Each stop is a place and the share of the second colour there.
        let (center, stops) = match gradient.shape {
            GradientShape::Linear => (None, vec![[0.0, 0.0], [1.0 - 2.0 * shift, 1.0]]),
            GradientShape::Cylindrical => (None, vec![[0.0, 0.0], [middle, 1.0], [1.0, 0.0]]),
            GradientShape::Curved => {
                let step = (1.0 - 2.0 * shift) / (CURVED_STOPS.len() - 1) as f64;
                (
                    None,
                    (0..)
                        .zip(CURVED_STOPS)
                        .map(|(n, share)| [f64::from(n) * step, share])
                        .collect(),
                )
            }
            GradientShape::Spherical => (Some([middle, 0.5 + shift]), vec![[0.0, 1.0], [1.0, 0.0]]),
            GradientShape::Hemispherical => (Some([middle, 0.0]), vec![[0.0, 1.0], [1.0, 0.0]]),
        };
        let id = self.new_id("gradient");
        let element = if center.is_some() { "radialGradient" } else { "linearGradient" };
        self.raw(&format!("<defs><{element} id=\"{id}\" gradientUnits=\"userSpaceOnUse\""));
        let numbers = match center {
            Some([x, y]) => {
                let center = at(x, y);
                let sides = [at(1.0, y), at(x, 0.0), at(x, 1.0)];
                let radius =
                    sides.map(|side| center.distance(side)).into_iter().fold(0.0, f64::max);
                vec![("cx", center.x), ("cy", center.y), ("r", radius)]
            }
            None => {
                let [from, to] = [0.0, 1.0].map(|x| at(x, 0.5));
                vec![("x1", from.x), ("y1", from.y), ("x2", to.x), ("y2", to.y)]
            }
        };
        numbers.into_iter().for_each(|(name, value)| self.number(name, value));
        self.raw(">");
        let [first, second] = gradient
            .colors
            .map(|color| plan.document.rgb_within(color, item.style).unwrap_or(BLACK));
        for [offset, share] in stops {
            let share = if gradient.inverted { 1.0 - share } else { share };
            let mixed = |index: usize| {
                (f64::from(first[index]) * (1.0 - share) + f64::from(second[index]) * share).round()
                    as u8
            };
            self.raw("<stop");
            self.number("offset", offset);
            self.paint("stop-color", [0, 1, 2].map(mixed));
            self.raw("/>");
        }
        self.raw(&format!("</{element}></defs>\n"));
        id
    }
}
