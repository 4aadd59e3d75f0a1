//! One element: its properties, its transform, its clip, and then what it draws.

use super::effects::{self, Kind};
use super::fault;
use super::styled::Styled;
use super::transform::{self, Affine2, Rect};
use super::traversal::{Sides, State, Traversal};
use crate::model::{Cause, Item, LineWeight, Result, Shape};

impl<'t> Traversal<'t, '_> {
    /// Appends what an element draws, or notes why it cannot. `used` is `Some` for the target of a
    /// `use` and for a marker.
    pub(super) fn element(
        &mut self,
        index: usize,
        state: &State,
        used: Option<Sides>,
        out: &mut Vec<Item>,
    ) -> Result<()> {
        let element = &self.tree.elements[index];
        let is_first = !self.seen[index];
        let drawn = match (Kind::of(element), &*element.name) {
            (_, "symbol" | "marker") if used.is_some() => Ok(()),
            (Kind::Silent, _) => return Ok(()),
            (Kind::Drawn, _) => Ok(()),
            (Kind::Picture, _) => Err(fault("it is a picture, and holds no curves")),
            (_, "foreignobject") => Err(fault("its content is not SVG")),
            (Kind::Unknown, _) => {
                Err(fault("it is no element that nurbex draws").because(Cause::Unsupported))
            }
        };
        self.notes.report.count(&element.name, u64::from(is_first));
        self.visit(index, |this| drawn.and_then(|()| this.draw(index, state.clone(), used, out)))
            .or_else(|error| self.notes.lost(element, error))
    }

    /// Takes on the properties and the transform of an element.
    pub(super) fn enter(
        &mut self,
        index: usize,
        used: Option<Sides>,
        state: &mut State,
    ) -> Result<Styled<'t>> {
        let was_undisplayed = state.context.is_undisplayed;
        let own = self.style(index, &mut state.context)?;
        state.context.is_undisplayed |= !effects::meets_conditions(own.element);
        if matches!(&*own.element.name, "symbol" | "marker" | "clippath") {
            state.context.is_undisplayed = was_undisplayed;
        }
        if used.is_some() && own.properties.copies_parent {
            let reason = "inherit takes from its parent in the file, not from the use";
            self.notes.loss(Cause::Unsupported, own.element, reason);
        }
        let metrics = state.context.metrics;
        // The position of a `use` is a last step of its transform, so it moves its clip path too.
        let is_use = own.element.name == "use";
        let shift = is_use.then(|| metrics.point(own.element, ["x", "y"])).transpose()?;
        let mut reference = Rect::of_size(metrics.viewport());
        if transform::needs_own_box(&own.properties) {
            reference = self.box_around(&own, used, state)?;
            reference.corner += shift.unwrap_or_default();
        }
        state.map *= transform::own(&own.properties, &metrics, reference)?;
        if let Some(shift) = shift {
            state.map *= Affine2::from_translation(shift);
        }
        Ok(own)
    }

    /// The box around the geometry of an element in its user space.
    pub(super) fn box_around(
        &mut self,
        own: &Styled<'t>,
        used: Option<Sides>,
        state: &State,
    ) -> Result<Rect> {
        let mut bare = State {
            map: Affine2::IDENTITY,
            panes: Vec::new(),
            is_measuring: true,
            ..state.clone()
        };
        self.charge(self.tree.reread_cost(own.element))?;
        bare.context.is_undisplayed = false;
        let mut items = Vec::new();
        self.content(own, bare, used, &mut items)?;
        if items.iter().any(|item| matches!(item.shape, Shape::Text(_))) {
            let reason = "it is placed or clipped by its own box, which is not known for text";
            self.notes.loss(Cause::Unsupported, own.element, reason);
        }
        Ok(Rect::around(items.iter().flat_map(|item| item.shape.curves())))
    }

    fn draw(
        &mut self,
        index: usize,
        mut state: State,
        used: Option<Sides>,
        out: &mut Vec<Item>,
    ) -> Result<()> {
        let opacity = state.context.opacity.0;
        let own = self.enter(index, used, &mut state)?;
        if state.is_measuring {
            return self.content(&own, state, used, out);
        }
        effects::note_filter(&own, self.tree, &mut self.ids, &mut self.notes);
        self.clip(&own, used, &mut state)?;
        let fades = state.context.opacity.0 < opacity && state.context.opacity.0 > 0.0;
        let first = out.len();
        self.content(&own, state, used, out)?;
        let painted = out[first..]
            .iter()
            .filter(|item| self.pens.pen(item.style.pen).weight != LineWeight::Unpainted);
        if fades && self.reading.whole && painted.take(2).count() > 1 {
            let message = "opacity goes to each fill and stroke, so they show through one another";
            self.notes.warn_once(Cause::Appearance, own.element.place, message);
        }
        Ok(())
    }

    /// Appends what an element draws in its own user space.
    fn content(
        &mut self,
        own: &Styled<'t>,
        mut state: State,
        used: Option<Sides>,
        out: &mut Vec<Item>,
    ) -> Result<()> {
        let element = own.element;
        let has_room = match &*element.name {
            "g" if !state.is_measuring => {
                self.enter_layer(element, &mut state);
                true
            }
            "g" | "a" => true,
            "svg" | "symbol" => {
                self.note_css_geometry(own);
                self.enter_viewport(own, used.unwrap_or_default(), &mut state)?
            }
            "marker" => self.enter_marker(own, &mut state)?,
            "switch" => {
                let is_chosen = |&index: &usize| effects::is_chosen(&self.tree.elements[index]);
                let chosen = element.elements().find(is_chosen);
                return chosen.map_or(Ok(()), |index| self.element(index, &state, None, out));
            }
            "use" => {
                self.note_css_geometry(own);
                return self.place(own, &state, out);
            }
            "text" | "flowroot" => return self.write(own, &state, out),
            _ => return self.paint(own, &state, out),
        };
        if has_room { self.children(element, &state, out) } else { Ok(()) }
    }
}
