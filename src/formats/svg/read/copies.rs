//! `use`, and the definitions that it and markers place.
//!
//! The target of a `use` inherits from the `use`, and pens have their true size whatever the scale
//! of an instance. So a target becomes one definition for each style and size under which it is
//! used, and for each scale too if it has strokes.

use glam::DMat2;
use rustc_hash::FxHashMap;

use super::context::Context;
use super::fault;
use super::length::{Axis, Exact};
use super::pens::tidied;
use super::styled::Styled;
use super::transform::{Affine2, to_affine3};
use super::traversal::{Sides, State, Traversal};
use crate::geometry::Vec2;
use crate::model::{Definition, DefinitionId, Instance, Item, LayerId, Result, Shape};

/// An element that is drawn somewhere else.
#[derive(Clone, Copy)]
pub(super) struct Copied<'t> {
    pub(super) index: usize,
    pub(super) name: &'t str,
    pub(super) sides: Sides,
}

/// How a map stretches, whatever it turns: the dot products of its axes.
type Stretch = [Exact; 3];

fn stretch_of(map: DMat2) -> Stretch {
    let [x, y] = [map.x_axis, map.y_axis];
    [x.dot(x), x.dot(y), y.dot(y)].map(|product| Exact(tidied(product, x.dot(x) + y.dot(y))))
}

/// The definitions made from each element, by its index, inherited style and size, and then by
/// their stretch if that matters.
pub(super) type Definitions =
    FxHashMap<(usize, Context, [Option<Exact>; 2]), FxHashMap<Option<Stretch>, DefinitionId>>;

impl<'t> Traversal<'t, '_> {
    /// The target of a `use`, and the state in which it is drawn.
    pub(super) fn follow(
        &mut self,
        own: &Styled<'t>,
        state: &State,
    ) -> Result<(Copied<'t>, State)> {
        let element = own.element;
        let link = element.href().ok_or_else(|| fault("it names nothing to use"))?;
        let (name, index) = self.ids.find(link, element, &mut self.notes)?;
        if self.open.contains(&index) {
            return Err(fault(format!("'{name}' uses itself")));
        }
        let metrics = &state.context.metrics;
        let sides = [
            metrics.length(element, "width", Axis::X)?,
            metrics.length(element, "height", Axis::Y)?,
        ];
        let mut inner = state.clone();
        inner.context.host_paints = state.context.as_host();
        inner.is_copy = true;
        Ok((Copied { index, name, sides }, inner))
    }

    /// A `use` becomes an instance, unless a clip cuts it.
    pub(super) fn place(
        &mut self,
        own: &Styled<'t>,
        state: &State,
        out: &mut Vec<Item>,
    ) -> Result<()> {
        let (copied, mut inner) = self.follow(own, state)?;
        // A marker is drawn only on a shape.
        if self.tree.elements[copied.index].name == "marker" {
            return Ok(());
        }
        if state.is_measuring {
            return self.element(copied.index, &inner, Some(copied.sides), out);
        }
        inner.context.is_undisplayed = false;
        let instance = self.instance(copied, &inner)?;
        if !self.shows_whole(instance, state)? {
            inner.context.is_undisplayed = state.context.is_undisplayed;
            return self.element(copied.index, &inner, Some(copied.sides), out);
        }
        let mut item = Item::new(instance);
        item.style.layer = state.layer;
        item.style.hidden = state.context.is_undisplayed;
        item.name = self.name_of(own.element).map(Into::into);
        item.place = own.element.place;
        out.push(item);
        Ok(())
    }

    pub(super) fn define(&mut self, definition: Definition) -> DefinitionId {
        let placed = |item: &Item| Some(self.weights[item.shape.instance()?.definition.0 as usize]);
        let weights = definition
            .items
            .iter()
            .map(|item| placed(item).unwrap_or(0).saturating_add(item.weight()));
        self.weights.push(weights.fold(0, usize::saturating_add));
        self.document.add_definition(definition)
    }

    /// The instance that draws an element in `state`. Its definition is in the model's unit with Y
    /// up, so that a plain copy is a rigid motion.
    pub(super) fn instance(&mut self, copied: Copied<'t>, state: &State) -> Result<Instance> {
        let scale = self.page.user_unit();
        let mut map = state.map;
        map.matrix2.x_axis /= scale;
        map.matrix2.y_axis /= -scale;
        let outer = state.outer * map.matrix2;
        let key = (copied.index, state.context.clone(), copied.sides.map(|side| side.map(Exact)));
        let stretch = Some(stretch_of(outer));
        let made = self.definitions.get(&key);
        let sized = made.and_then(|made| made.get(&stretch));
        self.sized += usize::from(sized.is_some());
        let definition = match sized.or_else(|| made?.get(&None)) {
            Some(&known) => known,
            None => {
                let map = Affine2::from_scale(Vec2::new(scale, -scale));
                let layer = LayerId::default();
                let inner = State { map, outer, layer, panes: Vec::new(), ..state.clone() };
                let sized = self.sized;
                let mut items = Vec::new();
                self.element(copied.index, &inner, Some(copied.sides), &mut items)?;
                let definition = self.define(Definition::new(copied.name, items));
                let stretch = stretch.filter(|_| self.sized > sized);
                self.definitions.entry(key).or_default().insert(stretch, definition);
                definition
            }
        };
        let instance = Instance::new(definition, to_affine3(&map));
        Shape::from(instance).validate().map_err(fault)?;
        Ok(instance)
    }
}
