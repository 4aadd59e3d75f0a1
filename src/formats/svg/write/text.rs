//! Labels.

use super::super::CAP_HEIGHT;
use super::layout::{Formatted, Layout};
use super::markup::{BLACK, Markup, WHITE};
use super::pen::PagePen;
use super::plan::Plan;
use crate::geometry::Vec3;
use crate::model::{
    Background, Cause, Error, ErrorKind, HorizontalAlign, Item, Place, Result, Text, Typeface,
};

/// A label counts as parallel or perpendicular to the page within this angle. It admits directions
/// that were stored with ten digits.
const ANGLE_TOLERANCE: f64 = 1e-9;
/// Viewers cap the font size, some at 10,000, or draw nothing. So higher capitals than this are
/// written smaller, and enlarged by the transform.
const MAX_HEIGHT: f64 = 5000.0;
const ZOOMED_HEIGHT: f64 = 72.0;

/// What the parts of one `text` element need.
pub(super) struct Setting<'a> {
    pub(super) item: &'a Item,
    pub(super) plan: &'a Plan<'a>,
    pub(super) typeface: Option<&'a Typeface>,
    /// The text's position, in the coordinates of the element.
    origin: Vec3,
    /// The height of a capital.
    pub(super) height: f64,
}

impl Markup {
    pub(super) fn text(&mut self, text: &Text, item: &Item, plan: &Plan<'_>) -> Result<()> {
        let layout = Layout::of(text, plan.document);
        let text = &*layout.text;
        let lines = if layout.formatted.is_some() { Vec::new() } else { text.lines() };
        let rise = if lines.is_empty() { 0.0 } else { text.rise(lines.len()) };
        let first = plan.to_page.transform_point3(text.position + text.up * rise);
        let [along, up] =
            [text.along, text.up].map(|vector| plan.to_page.transform_vector3(vector));
        let height = up.length();
        let right = along / height;
        let down = -up / height;
        if !(right.cross(down).z.abs() > ANGLE_TOLERANCE && right.is_finite()) {
            let reason = "it is seen on edge from above";
            self.report.not_carried(Cause::Projected, "text", item.place, reason).flag("--flatten");
            return Ok(());
        }
        if layout.formatted.is_some() && !layout.corners().iter().all(|corner| corner.is_finite()) {
            return Err(Error::new(ErrorKind::Geometry, "the text is too large for a page"));
        }
        if text.along.z.abs().max(text.up.z.abs()) > ANGLE_TOLERANCE * text.up.length() {
            let message = "a label is not parallel to XY, and was projected";
            self.report.warn(Cause::Projected, item.place, message);
        }
        let zoom = if height > MAX_HEIGHT { height / ZOOMED_HEIGHT } else { 1.0 };
        let height = height / zoom;
        let [right, down] = [right, down].map(|axis| axis * zoom);
        let matrix = ([right, down] != [Vec3::X, Vec3::Y])
            .then_some([right.x, right.y, down.x, down.y, first.x, first.y]);
        let setting = Setting {
            item,
            plan,
            typeface: plan.document.font_of(text).map(|font| &font.typeface),
            origin: if matrix.is_some() { Vec3::ZERO } else { first },
            height,
        };
        if let Some(formatted) = &layout.formatted
            && let Some(background) = formatted.formatting.background
        {
            self.background(background, formatted, matrix, &setting);
        }
        self.raw("<text xml:space=\"preserve\"");
        self.matrix(matrix);
        let start = layout.formatted.as_ref().and_then(|formatted| formatted.chunks.first());
        self.position(start.map_or([0.0; 2], |chunk| [chunk.x, chunk.baseline]), &setting);
        self.number("font-size", height / CAP_HEIGHT);
        self.typeface(setting.typeface, None, item.place);
        let anchor = start.map_or(text.horizontal, |chunk| chunk.anchor);
        self.anchor(anchor, HorizontalAlign::Left);
        if let Some(length) = layout.length {
            // A viewer that knows this corrects the estimate.
            self.number("textLength", length * height);
            self.raw(" lengthAdjust=\"spacingAndGlyphs\"");
        }
        self.raw(" stroke=\"none\"");
        self.paint("fill", plan.color(item));
        self.opacity("fill-opacity", plan.document.stroke(item.style).transparency);
        self.identity(item);
        self.raw(">");
        match &layout.formatted {
            Some(formatted) => self.chunks(formatted, anchor, &setting),
            None => self.plain_lines(&lines, &setting),
        }
        self.raw("</text>\n");
        Ok(())
    }

    pub(super) fn position(&mut self, [x, y]: [f64; 2], setting: &Setting<'_>) {
        self.number("x", setting.origin.x + x * setting.height);
        self.number("y", setting.origin.y + y * setting.height);
    }

    pub(super) fn anchor(&mut self, own: HorizontalAlign, inherited: HorizontalAlign) {
        self.raw(match own {
            _ if own == inherited => "",
            HorizontalAlign::Left => " text-anchor=\"start\"",
            HorizontalAlign::Center => " text-anchor=\"middle\"",
            HorizontalAlign::Right => " text-anchor=\"end\"",
        });
    }

    /// Ends the opening tag of a `tspan`, and writes the rest of it.
    pub(super) fn end_span(&mut self, words: &str, place: Place) {
        self.raw(">");
        self.escaped(words, place);
        self.raw("</tspan>");
    }

    fn plain_lines(&mut self, lines: &[&str], setting: &Setting<'_>) {
        self.escaped(lines[0], setting.item.place);
        for (index, line) in lines.iter().enumerate().skip(1).filter(|(_, line)| !line.is_empty()) {
            self.raw("<tspan");
            self.position([0.0, index as f64 * Text::LINE_SPACING], setting);
            self.end_span(line, setting.item.place);
        }
    }

    fn background(
        &mut self,
        background: Background,
        formatted: &Formatted<'_>,
        matrix: Option<[f64; 6]>,
        setting: &Setting<'_>,
    ) {
        let Setting { item, plan, height, .. } = *setting;
        let [left, top, right, bottom] = formatted.frame;
        let across = background.margin / formatted.main.width;
        let size = [right - left + 2.0 * across, bottom - top + 2.0 * background.margin];
        if !(background.filled || background.framed) || size.iter().any(|&side| side <= 0.0) {
            return;
        }
        self.raw("<rect");
        self.matrix(matrix);
        self.position([left - across, top - background.margin], setting);
        self.number("width", size[0] * height);
        self.number("height", size[1] * height);
        if background.filled {
            let own = |color| plan.document.rgb_within(color, item.style).unwrap_or(BLACK);
            self.paint("fill", background.color.map_or(WHITE, own));
        }
        if background.framed {
            self.stroke(&PagePen::of(item, plan).undashed(), item, plan);
        } else {
            self.raw(" stroke=\"none\"");
        }
        self.end(item);
    }
}
