//! Drawing annotation that has no block.

use rustc_hash::FxHashMap;

use super::super::super::annotation::{Values, arrows, dashing_of};
use super::super::super::pens::weight_of;
use super::super::header::Header;
use super::super::polyline::line_path;
use super::super::spline::interpolate_fit_points;
use super::super::text::TextBox;
use crate::formats::Reading;
use crate::geometry::{Affine, Frame, Vec3, unit};
use crate::model::{
    Color, DefinitionId, Instance, Item, Pen, PenTable, Place, Property, Result, Shape, Style, Text,
};

/// The width of an average letter, in heights. Nothing here knows the font's own.
const LETTER_WIDTH: f64 = 0.85;

/// The items of a drawing so far, and the look of the next.
pub(super) struct Sketch<'s, 'o> {
    pub(super) items: Vec<Item>,
    pub(super) style: Style,
    pub(super) plane: Frame,
    pub(super) place: Place,
    pub(super) pens: &'s mut PenTable,
    pub(super) arrow_blocks: &'s FxHashMap<String, DefinitionId>,
    pub(super) header: &'s Header,
    pub(super) reading: &'s mut Reading<'o>,
}

/// The settings of a DIMSTYLE under an entity's overrides.
#[derive(Clone, Copy)]
pub(super) struct DimensionStyle<'p>(pub(super) Values<'p>);

impl<'p> DimensionStyle<'p> {
    pub(super) fn of(entity: Values<'p>, style: &'p [Property]) -> DimensionStyle<'p> {
        DimensionStyle(entity.group("overrides").over(style))
    }

    /// A length as it is drawn. A scale of zero is that of a viewport, and so 1 in model space.
    pub(super) fn size(self, name: &'p str, default: f64) -> f64 {
        let scale = self.0.number("dimscale", 1.0);
        self.0.number(name, default).abs() * if scale > 0.0 { scale } else { 1.0 }
    }

    /// The box of a text that is centred on the origin of `frame`.
    pub(super) fn text_box(self, frame: Frame, header: &Header) -> TextBox {
        const MIDDLE_CENTER: i64 = 5;
        let font = self.0.font("dimtxsty");
        let fixed = header.fonts.get(font).and_then(|font| font.height);
        let height = fixed.unwrap_or_else(|| self.size("dimtxt", 0.18));
        TextBox { font, ..TextBox::new(frame, height, MIDDLE_CENTER) }
    }
}

impl Sketch<'_, '_> {
    /// Draws in a plane with this normal from now on.
    pub(super) fn face(&mut self, normal: Vec3) {
        self.plane = Frame::from_normal(Vec3::ZERO, normal).unwrap_or(Frame::XY);
    }

    /// The frame in the plane whose X axis is `direction`.
    pub(super) fn frame(&self, origin: Vec3, direction: Vec3) -> Frame {
        Frame::from_axes(origin, self.plane.normal(), direction)
            .unwrap_or(Frame { origin, ..self.plane })
    }

    /// Takes the colour, line type and line weight with these names. What `values` lack comes from
    /// the entity.
    pub(super) fn take_pen<'p>(
        &mut self,
        values: Values<'p>,
        [color, line_type, weight]: [&'p str; 3],
    ) {
        let mut pen = Pen::by_block();
        pen.dashing = values.get(line_type).and_then(dashing_of).unwrap_or(pen.dashing);
        pen.weight =
            values.numbers(weight).next().map_or(pen.weight, |code| weight_of(code as i64));
        self.style.pen = self.pens.id(pen);
        self.style.color = values.color(color).unwrap_or(Color::ByBlock);
    }

    pub(super) fn add(&mut self, shape: impl Into<Shape>) {
        self.items.push(Item {
            shape: shape.into(),
            style: self.style,
            name: None,
            place: self.place,
        });
    }

    /// Straight lines through `corners`; nothing if those all coincide.
    pub(super) fn lines(&mut self, corners: &[Vec3], is_closed: bool) {
        if let Ok(shape) = line_path(corners, is_closed)
            && !shape.curves().is_empty()
        {
            self.add(shape);
        }
    }

    /// Straight lines, or a spline that leaves and arrives as they would.
    pub(super) fn leader_line(&mut self, corners: Vec<Vec3>, is_spline: bool) -> Result<()> {
        match corners[..] {
            [first, second, .., last] if is_spline => {
                let tangents = [unit(second - first), unit(last - corners[corners.len() - 2])];
                self.add(interpolate_fit_points(corners, tangents, false)?);
            }
            _ => self.lines(&corners, false),
        }
        Ok(())
    }

    /// An arrowhead at `tip` that comes from the side of `tail`. Returns where its line begins.
    pub(super) fn arrow(&mut self, name: &str, tip: Vec3, tail: Vec3, size: f64) -> Vec3 {
        let Some(direction) = unit(tip - tail).filter(|_| size > 0.0) else { return tip };
        let map = self.frame(tip, direction).to_affine() * Affine::from_scale(Vec3::splat(size));
        if let Some(&block) = self.arrow_blocks.get(name) {
            self.add(Instance::new(block, map));
        } else {
            for mut shape in arrows::shapes(name).or_else(|| arrows::shapes("")).unwrap_or_default()
            {
                // An arrowhead below the rounding of its position collapses.
                if shape.transform(&map).and_then(|()| shape.validate()).is_ok() {
                    self.add(shape);
                }
            }
        }
        if arrows::is_crossed(name) || tip.distance(tail) <= size {
            tip
        } else {
            tip - direction * size
        }
    }

    /// The text that `content` spells, which is not yet added.
    pub(super) fn spell(&mut self, text_box: &TextBox, content: &str) -> Text {
        text_box.text(content, self.place, self.header, self.reading)
    }

    pub(super) fn add_text(&mut self, text: Text, color: Option<Color>) {
        if !text.content.trim().is_empty() {
            let line_color =
                std::mem::replace(&mut self.style.color, color.unwrap_or(Color::ByBlock));
            self.add(text);
            self.style.color = line_color;
        }
    }
}

/// About how wide `text` is.
pub(super) fn width_of(text: &Text) -> f64 {
    let longest = text.content.lines().map(|line| line.chars().count()).max().unwrap_or(0);
    (longest as f64 * LETTER_WIDTH).min(text.wrap.unwrap_or(f64::INFINITY)) * text.along.length()
}
