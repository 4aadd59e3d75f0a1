//! Labels.

use super::super::CAP_HEIGHT;
use super::Plan;
use super::markup::Markup;
use crate::geometry::Vec3;
use crate::model::{Cause, HorizontalAlign, Item, Text};

/// A label counts as parallel or perpendicular to the page within this angle. It admits directions
/// that were stored with ten digits.
const ANGLE_TOLERANCE: f64 = 1e-9;

impl Markup {
    pub(super) fn text(&mut self, text: &Text, item: &Item, plan: &Plan<'_>) {
        let lines = text.lines();
        let first = plan.to_page.transform_point3(text.position + text.up * text.rise(lines.len()));
        let [along, up] =
            [text.along, text.up].map(|vector| plan.to_page.transform_vector3(vector));
        let height = up.length();
        let right = along / height;
        let down = -up / height;
        if !(right.cross(down).z.abs() > ANGLE_TOLERANCE && right.is_finite()) {
            let note = self.report.not_carried(
                Cause::Projected,
                "text",
                item.place,
                "it is seen on edge from above",
            );
            return note.flag("--flatten");
        }
        if text.along.z.abs().max(text.up.z.abs()) > ANGLE_TOLERANCE * text.up.length() {
            self.report.warn(
                Cause::Projected,
                item.place,
                "a label is not parallel to XY, and was projected",
            );
        }
        self.raw("<text xml:space=\"preserve\"");
        let origin = if [right, down] == [Vec3::X, Vec3::Y] {
            first
        } else {
            self.wrapped(
                "transform",
                "matrix(",
                &[right.x, right.y, down.x, down.y, first.x, first.y],
                ")",
            );
            Vec3::ZERO
        };
        self.number("x", origin.x);
        self.number("y", origin.y);
        self.number("font-size", height / CAP_HEIGHT);
        self.raw(match text.horizontal {
            HorizontalAlign::Left => "",
            HorizontalAlign::Center => " text-anchor=\"middle\"",
            HorizontalAlign::Right => " text-anchor=\"end\"",
        });
        self.style(item, plan);
        self.raw(">");
        self.escaped(lines[0], item.place);
        for (index, line) in lines.iter().enumerate().skip(1).filter(|(_, line)| !line.is_empty()) {
            self.raw("<tspan");
            self.number("x", origin.x);
            self.number("y", origin.y + index as f64 * Text::LINE_SPACING * height);
            self.raw(">");
            self.escaped(line, item.place);
            self.raw("</tspan>");
        }
        self.raw("</text>\n");
    }
}
