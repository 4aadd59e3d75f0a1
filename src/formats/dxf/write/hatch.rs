//! HATCH: its boundaries, and its pattern or gradient.

use super::super::fills::{BACKGROUND_APPLICATION, GRADIENTS, INVERTED, STYLES, background_code};
use super::digits::{degrees, denoise, denoise_vector};
use super::entity::Writer;
use super::line_types::short_string;
use super::loops::{self, Loop};
use super::placement::Plane;
use crate::formats::DxfVersion;
use crate::geometry::Vec3;
use crate::model::{
    Color, FOREGROUND, Fill, FillRule, Gradient, GradientShape, Item, Pattern, Region, Result,
};

/// The name of the pattern whose lines the user spaces and turns, as it has no entry in a library.
const USER_PATTERN: &str = "_USER";

impl Writer<'_> {
    /// Fails before it writes anything.
    pub(super) fn hatch(&mut self, region: &Region, plane: &Plane, item: &Item) -> Result<()> {
        let boundaries = match region.rule {
            FillRule::NonZero => region.even_odd_loops(&self.plan.options.limits)?,
            _ => region.boundaries[..].into(),
        };
        let loops = boundaries.iter().map(Loop::of).collect::<Result<Vec<_>>>()?;
        let Some(first) = boundaries.first() else { return Ok(()) };
        let pattern = if let Fill::Pattern(pattern) = &region.fill { Some(pattern) } else { None };
        self.begin("HATCH", "AcDbHatch", item);
        self.tags.point(10, Vec3::Z * plane.local(first.curves[0].start()).z);
        self.tags.point(210, plane.normal);
        let name = match pattern.map(|pattern| pattern.name.trim()) {
            None => "SOLID",
            Some(name) if name.is_empty() || name.eq_ignore_ascii_case("SOLID") => USER_PATTERN,
            Some(name) => name,
        };
        short_string(&mut self.tags, 2, name);
        self.tags.integer(70, pattern.is_none().into());
        self.tags.integer(71, 0);
        self.tags.count(91, loops.len());
        loops.iter().for_each(|each| loops::write(&mut self.tags, each, plane));
        self.tags.count(75, STYLES.iter().position(|&rule| rule == region.rule).unwrap_or(0));
        let is_users = [USER_PATTERN, "_U", "U"].iter().any(|user| user.eq_ignore_ascii_case(name));
        self.tags.integer(76, (!is_users).into());
        if let Some(pattern) = pattern {
            self.pattern(pattern, is_users, plane);
        }
        self.tags.integer(98, 0);
        if let (Fill::Gradient(gradient), true) =
            (&region.fill, self.tags.version >= DxfVersion::R2004)
        {
            self.gradient(gradient, plane, item);
        }
        if let Some(color) = pattern.and_then(|pattern| pattern.background) {
            self.tags.string(1001, BACKGROUND_APPLICATION);
            self.tags.integer(1071, background_code(color));
        }
        self.end(item);
        Ok(())
    }

    fn pattern(&mut self, pattern: &Pattern, is_users: bool, plane: &Plane) {
        let scale = denoise(pattern.axis.length());
        self.tags.real(52, degrees(plane.angle_of(pattern.axis)));
        self.tags.real(41, if scale > 0.0 { scale } else { 1.0 });
        self.tags.integer(77, (is_users && pattern.lines.len() == 2).into());
        self.tags.count(78, pattern.lines.len());
        for line in &pattern.lines {
            self.tags.real(53, degrees(plane.angle_of(line.direction)));
            for (code, vector) in [(43, line.origin), (45, line.step)] {
                let local = denoise_vector(plane.local(vector));
                self.tags.real(code, local.x);
                self.tags.real(code + 1, local.y);
            }
            self.tags.count(79, line.dashes.len());
            line.dashes.iter().for_each(|&length| self.tags.real(49, length));
        }
    }

    fn gradient(&mut self, gradient: &Gradient, plane: &Plane, item: &Item) {
        let is_linear = gradient.shape == GradientShape::Linear;
        let mut colors = gradient.colors;
        // A linear gradient has no inverted form.
        if gradient.inverted && is_linear {
            colors.reverse();
        }
        self.tags.integer(450, 1);
        self.tags.integer(451, 0);
        self.tags.real(460, degrees(plane.angle_of(gradient.direction)).to_radians());
        self.tags.real(461, gradient.shift);
        self.tags.integer(452, 0);
        self.tags.real(462, 1.0);
        self.tags.integer(453, 2);
        for (place, color) in [0.0, 1.0].into_iter().zip(colors) {
            let rgb = color.rgb().or(self.plan.document.rgb(item.style));
            let index = match color {
                Color::Indexed(index @ 1..) => index,
                _ => rgb.map_or(FOREGROUND, |rgb| Color::nearest_index(rgb).0),
            };
            let [red, green, blue] = rgb.unwrap_or_default();
            self.tags.real(463, place);
            self.tags.integer(63, index.into());
            self.tags.integer(421, u32::from_be_bytes([0, red, green, blue]).into());
        }
        let known = GRADIENTS.iter().find(|known| known.1 == gradient.shape);
        let prefix = if gradient.inverted && !is_linear { INVERTED } else { "" };
        self.tags.string(470, &format!("{prefix}{}", known.unwrap_or(&GRADIENTS[0]).0));
    }
}
