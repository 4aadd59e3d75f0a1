//! A shape to its items: a region for its fill, a curve or path for each subpath, and its markers.

use super::context::Coat;
use super::ink::{Ink, Inks, Texture, color_of};
use super::path::Outline;
use super::pens;
use super::strokes::leaves_mark;
use super::styled::Styled;
use super::transform::{Rect, to_affine3};
use super::traversal::{State, Traversal};
use super::{fault, shapes, subpaths};
use crate::geometry::Vec3;
use crate::model::{
    Boundary, Cause, Fill, FillRule, Item, LineCap, LineWeight, PenId, Place, Region, Result, Role,
    Shape, Style,
};

/// `shape`, moved from user space to the model.
pub(super) fn placed(mut shape: Shape, state: &State) -> Result<Shape> {
    shape.transform(&to_affine3(&state.map)).and_then(|()| shape.validate()).map_err(fault)?;
    Ok(shape)
}

/// The region in the model that subpaths enclose; `None` if none of them has an inside.
pub(super) fn region_of(
    subpaths: &[Shape],
    is_even_odd: bool,
    state: &State,
) -> Result<Option<Region>> {
    let boundaries: Vec<_> =
        subpaths.iter().filter_map(subpaths::boundary).map(Boundary::new).collect();
    if boundaries.is_empty() {
        return Ok(None);
    }
    let mut region = Region::new(Role::Paint, Vec3::Z, boundaries);
    region.transform(&to_affine3(&state.map));
    region.normal = Vec3::Z;
    region.rule = if is_even_odd { FillRule::EvenOdd } else { FillRule::NonZero };
    region.validate().map_err(fault)?;
    Ok(Some(region))
}

/// A shape that is being painted.
struct Subject<'s, 't> {
    own: &'s Styled<'t>,
    state: &'s State,
    /// What its items have in common.
    blank: Item,
}

impl<'t> Traversal<'t, '_> {
    /// Appends the items of a basic shape or a `path`.
    pub(super) fn paint(
        &mut self,
        own: &Styled<'t>,
        state: &State,
        out: &mut Vec<Item>,
    ) -> Result<()> {
        let context = &state.context;
        let Outline { subpaths, vertices } = shapes::read(own, context, &mut self.notes)?;
        if state.is_measuring {
            for shape in subpaths.into_iter().filter(|_| !context.is_undisplayed) {
                out.push(Item::new(placed(shape, state)?));
            }
            return Ok(());
        }
        let inks = self.inks(own.element, context)?;
        let color = color_of(inks.stroke.as_ref().or(inks.fill.as_ref()), context);
        let blank = Item {
            shape: Shape::Point(Vec3::ZERO),
            style: Style {
                layer: state.layer,
                color,
                hidden: context.is_hidden(),
                ..Style::default()
            },
            name: self.label_of(own.element),
            place: own.element.place,
        };
        let (mut fill, mut curves) = self.coats(subpaths, inks, &Subject { own, state, blank })?;
        // An outline that only bounds the fill follows it, whatever the order of painting.
        let is_bound =
            |item: &mut Item| self.pens.pen(item.style.pen).weight == LineWeight::Unpainted;
        let mut bounds: Vec<Item> = curves.extract_if(.., is_bound).collect();
        for coat in context.paint_order {
            match coat {
                Coat::Fill => out.extend(fill.take().into_iter().chain(bounds.drain(..))),
                Coat::Stroke => out.append(&mut curves),
                Coat::Markers => self.mark(&vertices, own, state, out)?,
            }
        }
        Ok(())
    }

    /// The item of the fill, and those of the outline.
    fn coats(
        &mut self,
        subpaths: Vec<Shape>,
        inks: Inks<'t>,
        subject: &Subject<'_, 't>,
    ) -> Result<(Option<Item>, Vec<Item>)> {
        let Subject { state, blank, .. } = subject;
        let context = &state.context;
        let fill =
            inks.fill.filter(|ink| ink.opacity > 0.0 && subpaths.iter().any(subpaths::has_inside));
        if inks.stroke.is_some() && context.metrics.used(context.nib.width) == 0.0 && fill.is_none()
        {
            let message = "a stroke of no width paints nothing, so its curve is hidden";
            self.notes.warn_once(Cause::Appearance, blank.place, message);
        }
        let stroke = inks.stroke.filter(|ink| leaves_mark(ink, context));
        // Even where fills are not wanted, a clip needs the region to tell what outline is left.
        let needs_region = self.reading.whole || state.is_copy || !state.panes.is_empty();
        let region = match fill {
            Some(_) if needs_region => region_of(&subpaths, context.fills_even_odd, state)?,
            _ => None,
        };
        let (region, is_cut) = self.cut_region(region, state)?;
        let is_textured = |ink: &&Ink<'_>| !matches!(ink.texture, Texture::Plain);
        let own_box = fill
            .as_ref()
            .filter(is_textured)
            .map(|_| Rect::around(subpaths.iter().flat_map(Shape::curves)));
        let pen = match (&stroke, &fill) {
            (Some(ink), _) => self.pen(&subpaths, ink, subject.own, state)?,
            (None, Some(ink)) => self.pen_around(ink),
            (None, None) => PenId::default(),
        };
        let mut curves = Vec::with_capacity(subpaths.len());
        for shape in subpaths.into_iter().filter(|_| stroke.is_some() || !is_cut) {
            let is_painted = match (&stroke, &shape) {
                (Some(_), Shape::Point(_)) => context.nib.cap != LineCap::Butt,
                (Some(_), _) => true,
                (None, _) => fill.is_some() && subpaths::has_inside(&shape),
            };
            let shape = if is_painted && stroke.is_none() { subpaths::close(shape) } else { shape };
            let mut item = blank.with_shape(placed(shape, state)?);
            item.style.pen = pen;
            item.style.hidden |= !is_painted;
            if stroke.is_some() {
                self.keep_stroke(item, subject.own, state, &mut curves)?;
            } else {
                self.keep(item, &state.panes, &mut curves)?;
            }
        }
        let Some(ink) = fill.filter(|_| region.is_some() || !is_cut) else {
            return Ok((None, curves));
        };
        // What a clip leaves of a fill has an outline of its own, which is closed again.
        if let Some(region) = region.as_ref().filter(|_| is_cut && curves.is_empty()) {
            let style = Style { pen: self.pen_around(&ink), ..blank.style };
            let paths = region.boundaries.iter().flat_map(Boundary::paths);
            curves.extend(paths.map(|path| Item { style, ..blank.with_shape(path) }));
        }
        Ok((self.fill(region, own_box, &ink, subject)?, curves))
    }

    /// The item of a fill. `own_box` is around the shape in user space, unless it has one colour.
    fn fill(
        &mut self,
        region: Option<Region>,
        own_box: Option<Rect>,
        ink: &Ink<'t>,
        Subject { own, state, blank }: &Subject<'_, 't>,
    ) -> Result<Option<Item>> {
        let context = &state.context;
        if !self.reading.whole {
            if !self.reading.options.curves_only && !context.is_hidden() {
                let message = "fills are left out; their outlines stay";
                self.notes.warn_once(Cause::Appearance, Place::Nowhere, message);
            }
            return Ok(region.filter(|_| state.is_copy).map(|region| blank.with_shape(region)));
        }
        let Some(mut region) = region else { return Ok(None) };
        let mut style = Style { color: color_of(Some(ink), context), ..blank.style };
        style.pen = self.pens.id(pens::of_opacity(ink.opacity));
        match (&ink.texture, own_box) {
            (Texture::Plain, _) => {}
            (Texture::Blend(blend), Some(own_box)) => {
                self.charge(blend.cost())?;
                let fitted = blend.fitted(own_box, context.metrics, state.map, &region);
                if !fitted.is_exact {
                    self.note_paint(
                        own.element,
                        "its gradient becomes a plain blend of two colours",
                    );
                }
                style.color = fitted.gradient.colors[0];
                style.pen = self.pens.id(pens::of_opacity(ink.opacity * fitted.opacity));
                region.fill = Fill::Gradient(fitted.gradient);
            }
            (&Texture::Tiles(index), Some(own_box)) => {
                match self.hatching(index, own_box, ink.opacity, state)? {
                    Some((pattern, lines)) => {
                        style = Style { color: lines.color, pen: lines.pen, ..style };
                        region.fill = Fill::Pattern(pattern);
                    }
                    None => {
                        self.note_paint(
                            own.element,
                            "its pattern is not one of straight lines, and is left out",
                        );
                        return Ok(None);
                    }
                }
            }
            _ => {
                self.note_paint(
                    own.element,
                    "its fill is a mesh, a hatch or in another file, and is left out",
                );
                return Ok(None);
            }
        }
        Ok(Some(Item { style, ..blank.with_shape(region) }))
    }
}
