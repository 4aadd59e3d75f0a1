//! Nested viewports, and the page.

use super::super::syntax::css::Property;
use super::fault;
use super::length::{Axis, length_in};
use super::styled::Styled;
use super::transform::{Affine2, ViewBox};
use super::traversal::{Sides, State, Traversal};
use crate::geometry::Vec2;
use crate::model::{Cause, Place, Result};

/// Geometry may pass the page by this share of its size unremarked, since programs round the size.
const PAGE_TOLERANCE: f64 = 1e-3;

impl<'t> Traversal<'t, '_> {
    /// Applies the position, size and view box of a nested `svg` or a `symbol`. False if it has no
    /// size, and so shows nothing.
    pub(super) fn enter_viewport(
        &mut self,
        own: &Styled<'t>,
        sides: Sides,
        state: &mut State,
    ) -> Result<bool> {
        let element = own.element;
        let metrics = state.context.metrics;
        let width = sides[0].or(metrics.length(element, "width", Axis::X)?);
        let height = sides[1].or(metrics.length(element, "height", Axis::Y)?);
        let around = metrics.viewport();
        let size = Vec2::new(width.unwrap_or(around.x), height.unwrap_or(around.y));
        state.map *= Affine2::from_translation(metrics.point(element, ["x", "y"])?);
        if element.get("refX").or(element.get("refY")).is_some() {
            self.notes.loss(Cause::Unsupported, element, "its reference point is not applied");
        }
        let view = ViewBox::of(element)?;
        if size.min_element() > 0.0 {
            self.open_viewport(own, size, view, state)?;
        } else if view.is_some() || size.min_element() < 0.0 {
            return Err(fault("its viewport has no size"));
        }
        // In a file that gives no size, a viewport is as large as the window that shows it.
        Ok(size.min_element() > 0.0 || around.min_element() == 0.0)
    }

    /// Enters a viewport that stands at the origin of user space.
    pub(super) fn open_viewport(
        &mut self,
        own: &Styled<'t>,
        size: Vec2,
        view: Option<ViewBox>,
        state: &mut State,
    ) -> Result<()> {
        let modes = [
            ("visible", false),
            ("auto", false),
            ("hidden", true),
            ("scroll", true),
            ("clip", true),
        ];
        if own.keyword(Property::Overflow, &mut self.notes, &modes).unwrap_or(true) {
            self.clip_to(size, state)?;
        }
        state.context.metrics.set_viewport(view.map_or(size, |view| view.size));
        if let Some(view) = view {
            state.map *= view.fitted(size);
        }
        Ok(())
    }

    /// Reports a position or size that CSS gives to a viewport or a `use`. Browsers differ in
    /// whether they heed it.
    pub(super) fn note_css_geometry(&mut self, own: &Styled<'t>) {
        let differs = |property: Property| {
            let name = property.name();
            let in_css = length_in(name, own.properties.get(property)).ok();
            in_css != Some(None) && in_css != length_in(name, own.element.get(name)).ok()
        };
        if [Property::X, Property::Y, Property::Width, Property::Height].into_iter().any(differs) {
            let reason = "its size or position in CSS is not applied; give it as an attribute";
            self.notes.loss(Cause::Unsupported, own.element, reason);
        }
    }

    /// Warns if the drawing reaches past the page. It is not cut, since people park parts there.
    pub(super) fn note_overhang(&mut self) -> Result<()> {
        let Some(page) = self.page.window else { return Ok(()) };
        self.document.check_expansion(&self.reading.options.limits)?;
        let both = page.union(&self.document.bounds());
        if (both.size() - page.size()).max_element() > PAGE_TOLERANCE * page.diagonal() {
            let message = "some of the drawing lies outside the page, and is carried too";
            self.notes.warn_once(Cause::Appearance, Place::Nowhere, message);
        }
        Ok(())
    }
}
