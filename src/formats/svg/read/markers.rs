//! Markers. Each is annotation, so that no cutter takes an arrowhead for a part.

use glam::DMat2;

use super::copies::Copied;
use super::length::{Axis, parse_length};
use super::pens;
use super::styled::{Styled, degrees, meaning};
use super::transform::{Affine2, ViewBox, rotation};
use super::traversal::{State, Traversal};
use super::unreadable;
use super::vertices::Vertex;
use crate::formats::{Extra, Treatment};
use crate::geometry::{Affine, Vec2};
use crate::model::{
    Annotation, AnnotationKind, Cause, Definition, Instance, Item, LayerId, Result,
};

/// The width and the height of a marker that does not state them.
const DEFAULT_SIDE: f64 = 3.0;

impl<'t> Traversal<'t, '_> {
    /// Appends the markers of a shape, or notes why it cannot.
    pub(super) fn mark(
        &mut self,
        vertices: &[Vertex],
        host: &Styled<'t>,
        state: &State,
        out: &mut Vec<Item>,
    ) -> Result<()> {
        let Some(last) = vertices.len().checked_sub(1) else { return Ok(()) };
        let places = [&vertices[..1], vertices.get(1..last).unwrap_or(&[]), &vertices[last..]];
        for (slot, (link, vertices)) in state.context.markers.iter().zip(places).enumerate() {
            let Some(link) = link.as_ref().filter(|_| !vertices.is_empty()) else { continue };
            let Some(marker) = self.linked(link, "marker", host.element) else { continue };
            match self.reading.treatment(Extra::Annotation) {
                Treatment::Unwanted => {}
                Treatment::LeftOut if state.context.is_hidden() => {}
                Treatment::LeftOut => self.notes.marker_left_out(host.element),
                // A rule for all paths gives a marker to the marker's own path.
                _ if self.open.contains(&marker) => {
                    let message = "a marker is not drawn within itself";
                    self.notes.warn_once(Cause::Malformed, host.element.place, message);
                }
                _ => {
                    let drawn = self.stamp(marker, vertices, slot == 0, host, state, out);
                    drawn.or_else(|error| self.notes.lost(&self.tree.elements[marker], error))?;
                }
            }
        }
        Ok(())
    }

    /// Appends one marker at each of `vertices`.
    fn stamp(
        &mut self,
        index: usize,
        vertices: &[Vertex],
        is_start: bool,
        host: &Styled<'t>,
        state: &State,
        out: &mut Vec<Item>,
    ) -> Result<()> {
        let marker = &self.tree.elements[index];
        self.consult(marker)?;
        let mut inner = State { is_copy: true, layer: LayerId::default(), ..state.clone() };
        inner.context = self.context_around(index)?;
        inner.context.host_paints = state.context.as_host();
        inner.context.opacity = state.context.opacity;
        inner.context.layer_color = state.context.layer_color;
        inner.context.metrics.set_viewport(state.context.metrics.viewport());
        let mut scale = 1.0;
        if marker.get("markerUnits") != Some("userSpaceOnUse") {
            // The two scales differ for a stroke that keeps its width whatever the transform.
            let share = self.stroke_scale(host, state).0 / pens::scale_of(state.to_true_size()).0;
            self.sized += 1;
            scale = state.context.metrics.used(state.context.nib.width) * share;
        }
        if scale == 0.0 {
            return Ok(());
        }
        let orient = marker.get("orient").unwrap_or("0");
        let sense = if is_start { -1.0 } else { 1.0 };
        let sense = meaning(orient, &[("auto", 1.0), ("auto-start-reverse", sense)]);
        let angle = sense.map_or(degrees(orient), |_| Some(0.0));
        let fixed = rotation(angle.ok_or_else(|| unreadable("orient", orient))?);
        for vertex in vertices {
            let along = sense.map(|sense| vertex.direction() * sense);
            let turn = along.map_or(fixed, |along| DMat2::from_cols(along, along.perp()));
            inner.map = state.map * Affine2::from_mat2_translation(turn * scale, vertex.point);
            let copied =
                Copied { index, name: marker.get("id").unwrap_or("marker"), sides: [None; 2] };
            let mut instance = self.instance(copied, &inner)?;
            if !self.shows_whole(instance, state)? {
                let mut items = Vec::new();
                self.element(index, &inner, Some(copied.sides), &mut items)?;
                let definition = self.define(Definition::new(copied.name, items));
                instance = Instance::new(definition, Affine::IDENTITY);
            }
            if self.document.definition(instance.definition).items.is_empty() {
                continue;
            }
            let kind = AnnotationKind::Marker;
            let annotation =
                Annotation { drawing: instance, ..Annotation::new(kind, instance.definition) };
            let mut item = Item::new(annotation);
            item.style.layer = state.layer;
            item.style.hidden = state.context.is_hidden();
            item.place = host.element.place;
            out.push(item);
        }
        Ok(())
    }

    /// Applies the size, view box and reference point of a marker. False if it has no size.
    pub(super) fn enter_marker(&mut self, marker: &Styled<'t>, state: &mut State) -> Result<bool> {
        let element = marker.element;
        let mut metrics = state.context.metrics;
        let width = metrics.length(element, "markerWidth", Axis::X)?.unwrap_or(DEFAULT_SIDE);
        let height = metrics.length(element, "markerHeight", Axis::Y)?.unwrap_or(DEFAULT_SIDE);
        let size = Vec2::new(width, height);
        if size.min_element() <= 0.0 {
            return Ok(false);
        }
        let view = ViewBox::of(element)?;
        metrics.set_viewport(view.map_or(size, |view| view.size));
        let reference = |name, axis| -> Result<f64> {
            let text = element.get(name).unwrap_or("0");
            let words = [
                ("left", "0%"),
                ("top", "0%"),
                ("center", "50%"),
                ("right", "100%"),
                ("bottom", "100%"),
            ];
            let length = parse_length(meaning(text, &words).unwrap_or(text));
            Ok(metrics.resolve(length.ok_or_else(|| unreadable(name, text))?, axis))
        };
        let reference = Vec2::new(reference("refX", Axis::X)?, reference("refY", Axis::Y)?);
        let shift = view.map_or(reference, |view| view.fitted(size).transform_point2(reference));
        state.map *= Affine2::from_translation(-shift);
        self.open_viewport(marker, size, view, state)?;
        Ok(true)
    }
}
