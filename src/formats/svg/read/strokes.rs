//! The stroke of a shape: whether it shows, and its size under the transforms around it.

use super::super::syntax::css::Property;
use super::context::Context;
use super::ink::{Ink, Texture};
use super::pens::{self, Scales};
use super::styled::Styled;
use super::traversal::{State, Traversal};
use super::{fault, subpaths};
use crate::model::{Cause, LineWeight, Pen, PenId, Result, Shape};

/// Whether a stroke leaves any mark on a curve.
pub(super) fn leaves_mark(ink: &Ink<'_>, context: &Context) -> bool {
    ink.opacity > 0.0
        && context.metrics.used(context.nib.width) > 0.0
        && !matches!(pens::period(context)[..], [gap] if gap < 0.0)
}

impl<'t> Traversal<'t, '_> {
    /// The pen of an outline that only bounds a fill.
    pub(super) fn pen_around(&mut self, fill: &Ink<'t>) -> PenId {
        self.pens.id(Pen { weight: LineWeight::Unpainted, ..pens::of_opacity(fill.opacity) })
    }

    /// The factor from a stroke's width to its true size, and whether it holds in all directions.
    pub(super) fn stroke_scale(&mut self, own: &Styled<'t>, state: &State) -> (f64, bool) {
        let effects = [("none", false), ("non-scaling-stroke", true)];
        if own.keyword(Property::VectorEffect, &mut self.notes, &effects) == Some(true) {
            return (self.page.pixel(), true);
        }
        self.sized += 1;
        pens::scale_of(state.to_true_size())
    }

    /// The pen of the stroke of a shape.
    pub(super) fn pen(
        &mut self,
        subpaths: &[Shape],
        ink: &Ink<'t>,
        own: &Styled<'t>,
        state: &State,
    ) -> Result<PenId> {
        let element = own.element;
        let nib = &state.context.nib;
        if !matches!(ink.texture, Texture::Plain) {
            self.note_paint(element, "a stroke with a gradient or a pattern gets a plain colour");
        }
        let is_sized = !nib.is_hairline || nib.dashes.is_some();
        let (scale, is_even) = if is_sized { self.stroke_scale(own, state) } else { (1.0, true) };
        if !is_even {
            let message = "a stroke that is stretched unevenly gets its mean width and dashes";
            self.notes.warn_once(Cause::Appearance, element.place, message);
        }
        let mut scales = Scales { width: scale * self.page.unit.millimetres(), dashes: scale };
        // Dashes are given in the author's measure of the length.
        let stated = nib.dashes.as_ref().and(element.get("pathLength"));
        if let Some(stated) = stated.and_then(|text| text.parse().ok()).filter(|&n: &f64| n > 0.0) {
            scales.dashes *= subpaths::length(subpaths) / stated;
        }
        let pen = self.pens.of_stroke(&state.context, ink.opacity, &scales);
        let overflow = || fault("the size of its stroke overflows").because(Cause::NonFinite);
        Ok(self.pens.id(pen.ok_or_else(overflow)?))
    }
}
