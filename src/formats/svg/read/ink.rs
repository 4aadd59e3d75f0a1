//! What a fill or a stroke is painted with.

use std::rc::Rc;

use super::super::syntax::Element;
use super::color::{BLACK, Paint, Rgb};
use super::context::Context;
use super::gradients::Blend;
use super::traversal::Traversal;
use crate::model::{Cause, Color, FOREGROUND, Result};

#[derive(Clone)]
pub(super) enum Texture<'t> {
    Plain,
    Blend(Rc<Blend<'t>>),
    /// The index of a `pattern`.
    Tiles(usize),
    /// A mesh, a hatch or something in another file.
    Other,
}

#[derive(Clone)]
pub(super) struct Ink<'t> {
    /// For what has no one colour, that of its fallback or black.
    pub(super) rgb: Rgb,
    pub(super) opacity: f64,
    pub(super) texture: Texture<'t>,
}

/// The fill and the stroke of an element; `None` where it has none.
pub(super) struct Inks<'t> {
    pub(super) fill: Option<Ink<'t>>,
    pub(super) stroke: Option<Ink<'t>>,
}

/// The colour of an item in `ink`. Black is the foreground.
pub(super) fn color_of(ink: Option<&Ink<'_>>, context: &Context) -> Color {
    match ink.map(|ink| ink.rgb) {
        rgb if rgb.filter(|&rgb| rgb != BLACK) == context.layer_color.rgb() => Color::ByLayer,
        None => Color::ByLayer,
        Some(BLACK) => Color::Indexed(FOREGROUND),
        Some(rgb) => Color::Rgb(rgb),
    }
}

impl<'t> Traversal<'t, '_> {
    pub(super) fn inks(&mut self, element: &Element<'_>, context: &Context) -> Result<Inks<'t>> {
        let mut ink = |paint, opacity: f64| -> Result<_> {
            let ink = self.ink(paint, element, context)?;
            Ok(ink.map(|ink| Ink { opacity: ink.opacity * opacity * context.opacity.0, ..ink }))
        };
        let fill = ink(&context.fill, context.fill_opacity.0)?;
        Ok(Inks { fill, stroke: ink(&context.stroke, context.stroke_opacity.0)? })
    }

    fn ink(
        &mut self,
        paint: &Paint,
        element: &Element<'_>,
        context: &Context,
    ) -> Result<Option<Ink<'t>>> {
        let plain = |rgb, opacity| Some(Ink { rgb, opacity, texture: Texture::Plain });
        let server = match context.resolved(paint) {
            Paint::Plain(color) => return Ok(plain(color.0, color.opacity())),
            Paint::Server(server) => server,
            _ => return Ok(None),
        };
        let (link, fallback) = &*server;
        let fallback = match context.resolved(fallback) {
            Paint::Plain(color) => plain(color.0, color.opacity()),
            _ => None,
        };
        let found = self.ids.find(link, element, &mut self.notes).map(|(_, index)| index);
        let texture = match found.map(|index| (index, &*self.tree.elements[index].name)) {
            Ok((index, "lineargradient" | "radialgradient")) => {
                let (blend, only) = match self.blends.get(&index) {
                    Some(known) => known.clone(),
                    None => {
                        let blend = Rc::new(self.blend(index)?);
                        let only = blend.plain();
                        self.blends.entry(index).or_insert((blend, only)).clone()
                    }
                };
                if let Some((rgb, opacity)) = only {
                    return Ok(plain(rgb, opacity));
                }
                Texture::Blend(blend)
            }
            Ok((index, "pattern")) => Texture::Tiles(index),
            Ok((_, "hatch" | "meshgradient" | "solidcolor")) => Texture::Other,
            Err(error) if error.cause() == Cause::ExternalNotOpened => Texture::Other,
            _ if fallback.is_some() => return Ok(fallback),
            _ => {
                let message = "a fill or stroke names no gradient or pattern, and paints nothing";
                self.notes.warn_once(Cause::Malformed, element.place, message);
                return Ok(None);
            }
        };
        Ok(Some(Ink { rgb: fallback.map_or(BLACK, |ink| ink.rgb), opacity: 1.0, texture }))
    }

    /// Reports paint that is not carried as it is. Only a result that holds fills loses by it.
    pub(super) fn note_paint(&mut self, element: &Element<'_>, reason: &'static str) {
        if self.reading.whole {
            if let Some(note) = self.notes.loss(Cause::Appearance, element, reason) {
                note.flag("--curves-only");
            }
        } else if !self.reading.options.curves_only {
            self.notes.warn_once(Cause::Appearance, element.place, reason);
        }
    }
}
