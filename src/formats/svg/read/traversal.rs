//! A depth-first traversal of the elements.
//!
//! Transforms, clips and inherited properties are accumulated on the way down, so each shape arrives
//! in model coordinates. All work on an element after its first visit counts against the instance
//! limit.

use std::rc::Rc;

use glam::DMat2;
use rustc_hash::FxHashMap;

use super::super::OWN_ORIGIN;
use super::super::syntax::css::StyleSheet;
use super::super::syntax::{Element, Tree};
use super::clip_paths::Panes;
use super::clipping::Pane;
use super::context::{BLACK, Context, Paint, Rgb};
use super::copies::Definitions;
use super::effects::{self, Kind};
use super::fault;
use super::gradients::Blend;
use super::layers::Layers;
use super::links::Ids;
use super::notes::Notes;
use super::page::Page;
use super::pens::Pens;
use super::styled::Styled;
use super::transform::{self, Affine2, Rect};
use crate::formats::{Reading, markup};
use crate::model::{
    Cause, Color, Document, FontId, Item, Layer, LayerId, LineWeight, Result, Shape, Typeface,
};

/// What is in force at an element.
#[derive(Clone)]
pub(super) struct State {
    /// From user space to the model, or to the definition at hand.
    pub(super) map: Affine2,
    /// From the definition at hand to the model, without the shift.
    pub(super) outer: DMat2,
    pub(super) layer: LayerId,
    pub(super) context: Context,
    /// The clips that it shows through, outermost first.
    pub(super) panes: Vec<Rc<Pane>>,
    /// Whether a `use` or a marker draws the element.
    pub(super) is_copy: bool,
    /// Whether only the bare geometry is wanted, to find the box around it.
    pub(super) is_measuring: bool,
}

impl State {
    /// From user space to the model, through all instances.
    pub(super) fn to_true_size(&self) -> DMat2 {
        self.outer * self.map.matrix2
    }
}

/// The width and height that a `use` gives to the viewport that it places.
pub(super) type Sides = [Option<f64>; 2];

/// A gradient, with its colour and opacity if it has only one.
type KnownBlend<'t> = (Rc<Blend<'t>>, Option<(Rgb, f64)>);

pub(super) struct Traversal<'t, 'o> {
    pub(super) tree: &'t Tree<'t>,
    sheet: &'t StyleSheet<'t>,
    pub(super) page: &'t Page,
    pub(super) reading: &'t mut Reading<'o>,
    pub(super) document: Document,
    pub(super) notes: Notes,
    pub(super) ids: Ids<'t>,
    pub(super) pens: Pens,
    pub(super) definitions: Definitions,
    /// The number of items that each definition expands to.
    pub(super) weights: Vec<usize>,
    pub(super) panes: Panes,
    pub(super) fonts: FxHashMap<Typeface, FontId>,
    pub(super) blends: FxHashMap<usize, KnownBlend<'t>>,
    /// The context inside the elements that hold markers, clip paths and gradients.
    contexts: FxHashMap<usize, Context>,
    layers: Layers<'t>,
    /// The elements that are being visited, outermost first.
    pub(super) open: Vec<usize>,
    seen: Vec<bool>,
    /// The work spent on elements that were seen before.
    repeated: usize,
    /// Grows whenever something is drawn that depends on the scale of the instances around it.
    pub(super) sized: usize,
}

impl<'t, 'o> Traversal<'t, 'o> {
    pub(super) fn new(
        tree: &'t Tree<'t>,
        sheet: &'t StyleSheet<'t>,
        page: &'t Page,
        reading: &'t mut Reading<'o>,
    ) -> Self {
        Traversal {
            tree,
            sheet,
            page,
            layers: Layers::of(tree, reading.report.producer.as_deref()),
            reading,
            document: Document::new(page.unit),
            notes: Notes::default(),
            ids: Ids::of(tree),
            pens: Pens::default(),
            definitions: Definitions::default(),
            weights: Vec::new(),
            panes: Panes::default(),
            fonts: FxHashMap::default(),
            blends: FxHashMap::default(),
            contexts: FxHashMap::default(),
            open: vec![0],
            seen: vec![false; tree.elements.len()],
            repeated: 0,
            sized: 0,
        }
    }

    pub(super) fn document(mut self) -> Result<Document> {
        let root = self.tree.root();
        effects::note_dynamics(self.tree, &mut self.notes);
        self.document.items = self.root().map_err(|error| error.at(root.place))?;
        self.document.name = self.name_of(root).unwrap_or_default();
        std::mem::take(&mut self.pens).put_into(&mut self.document);
        if !self.reading.whole {
            let is_fill = |item: &Item| matches!(item.shape, Shape::Region(_));
            self.document.item_lists_mut().for_each(|items| items.retain(|item| !is_fill(item)));
        }
        self.note_overhang()?;
        self.reading.report.absorb(self.notes.finish());
        Ok(self.document)
    }

    fn root(&mut self) -> Result<Vec<Item>> {
        let page = self.page;
        let (own, context) = self.where_it_stands(0)?;
        let viewport = Rect::of_size(page.metrics.viewport());
        let transform = transform::own(&own.properties, &page.metrics, viewport)?;
        let mut state = State {
            map: page.from_user,
            outer: DMat2::IDENTITY,
            layer: LayerId::default(),
            context,
            panes: Vec::new(),
            is_copy: false,
            is_measuring: false,
        };
        if transform != Affine2::IDENTITY {
            state.map = page.from_pixels * transform * page.from_pixels.inverse() * state.map;
        }
        effects::note_filter(&own, self.tree, &mut self.ids, &mut self.notes);
        self.clip(&own, None, &mut state)?;
        let mut items = Vec::new();
        self.children(own.element, &state, &mut items)?;
        Ok(items)
    }

    /// The element at `index` with its properties, which `context` takes on.
    pub(super) fn style(&mut self, index: usize, context: &mut Context) -> Result<Styled<'t>> {
        let element = &self.tree.elements[index];
        let properties = self.sheet.properties(index, &context.variables);
        let own =
            Styled { index, element, properties: properties.map_err(|e| e.at(element.place))? };
        context.enter(&own, &mut self.notes);
        // The width on the root of nurbex's own files only makes the default line show.
        context.nib.is_hairline |= index == 0 && element.get(OWN_ORIGIN).is_some();
        Ok(own)
    }

    /// An element and the context in it, as it inherits from its ancestors in the file.
    pub(super) fn where_it_stands(&mut self, index: usize) -> Result<(Styled<'t>, Context)> {
        let mut context = self.context_around(index)?;
        Ok((self.style(index, &mut context)?, context))
    }

    /// What an element inherits from its ancestors in the file. It is drawn even if they are not.
    pub(super) fn context_around(&mut self, index: usize) -> Result<Context> {
        let Some(parent) = self.tree.elements[index].parent() else {
            return Ok(Context::new(self.page.metrics));
        };
        if !self.contexts.contains_key(&parent) {
            let (_, context) = self.where_it_stands(parent)?;
            self.contexts.insert(parent, Context { is_undisplayed: false, ..context });
        }
        Ok(self.contexts[&parent].clone())
    }

    pub(super) fn name_of(&self, element: &Element<'_>) -> Option<String> {
        let title = || Some(self.tree.text_of(self.tree.child(element, "title")?));
        let name = element.raw("inkscape:label").map(str::to_owned).or_else(title);
        name.filter(|name| !name.trim().is_empty())
    }

    /// The name of an element, short enough for each of its items to have it.
    pub(super) fn label_of(&self, element: &Element<'_>) -> Option<Box<str>> {
        self.name_of(element).map(|name| markup::repeatable(&name).into())
    }

    /// Counts work that the size of the file does not bound, in items.
    pub(super) fn charge(&mut self, items: usize) -> Result<()> {
        self.repeated = self.repeated.saturating_add(items);
        self.reading.options.limits.check_instances(self.repeated)
    }

    /// Does `work` on the element at `index`, within the limits.
    pub(super) fn visit<T>(
        &mut self,
        index: usize,
        work: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        if std::mem::replace(&mut self.seen[index], true) {
            self.charge(self.tree.reread_cost(&self.tree.elements[index]))?;
        }
        self.within(index, work)
    }

    /// Does `work` while the element at `index` counts as open.
    pub(super) fn within<T>(
        &mut self,
        index: usize,
        work: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        self.reading.options.limits.check_nesting(self.open.len() + 1)?;
        self.open.push(index);
        let result = work(self);
        self.open.pop();
        result
    }

    pub(super) fn children(
        &mut self,
        parent: &Element<'_>,
        state: &State,
        out: &mut Vec<Item>,
    ) -> Result<()> {
        parent.elements().try_for_each(|index| self.element(index, state, None, out))
    }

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

    /// Makes a group's layer the current one, if the group is a layer.
    fn enter_layer(&mut self, group: &Element<'_>, state: &mut State) {
        let Some(name) = self.layers.name_of(group, state.is_copy) else { return };
        let context = &mut state.context;
        let is_in_hidden = self.open.len() > 2 && self.document.layer(state.layer).hidden;
        let hidden = std::mem::take(&mut context.is_undisplayed) || is_in_hidden;
        let color = match context.resolved(&context.stroke) {
            Paint::Plain(color) if color.0 != BLACK => Color::Rgb(color.0),
            _ => Color::ByLayer,
        };
        state.layer =
            self.layers.id(Layer { color, hidden, ..Layer::new(name) }, &mut self.document);
        context.layer_color = self.document.layer(state.layer).color;
    }
}
