//! A depth-first traversal of groups, layers, viewports and `use`.
//!
//! Transforms and inherited properties are accumulated on the way down, so each shape arrives in
//! model coordinates. The target of a `use` inherits from the `use` and may look different each
//! time. It therefore becomes one definition for each style and size under which it is used. All
//! work on an element after its first visit counts against the instance limit.

use rustc_hash::FxHashMap;

use super::super::syntax::css::{Properties, Property, StyleSheet};
use super::super::syntax::{Element, Tree};
use super::context::{Axis, Context, ContextKey};
use super::links::Ids;
use super::page::Page;
use super::text::LabelReader;
use super::transform::{self, Affine2, ViewBox, to_affine3};
use super::{fault, shapes};
use crate::formats::{Reading, markup};
use crate::geometry::Vec2;
use crate::model::{
    Cause, Color, Definition, DefinitionId, Document, Instance, Item, Layer, LayerId, Result,
    Shape, Style,
};

/// The transform, layer and properties that are in force at an element.
#[derive(Clone, Copy)]
struct State {
    /// From user space to the model, or to the definition at hand.
    map: Affine2,
    layer: LayerId,
    context: Context,
}

/// The width and height that a `use` gives to the viewport that it places.
type Sides = [Option<f64>; 2];

pub(super) struct Traversal<'t, 'a, 'o> {
    tree: &'t Tree<'a>,
    sheet: &'t StyleSheet<'t>,
    page: &'t Page,
    reading: &'t mut Reading<'o>,
    document: Document,
    ids: Ids<'t>,
    layers: FxHashMap<(&'t str, bool), LayerId>,
    /// Whether the default layer is still unused, so that a layer named `0` can take its place.
    is_default_free: bool,
    /// The definition made from each element, by its index, inherited style and size.
    definitions: FxHashMap<(usize, ContextKey, [Option<u64>; 2]), DefinitionId>,
    /// The elements that are being visited, outermost first.
    open: Vec<usize>,
    seen: Vec<bool>,
    /// The work spent on elements that were seen before.
    repeated: usize,
}

impl<'t, 'a, 'o> Traversal<'t, 'a, 'o> {
    pub(super) fn new(
        tree: &'t Tree<'a>,
        sheet: &'t StyleSheet<'t>,
        page: &'t Page,
        reading: &'t mut Reading<'o>,
    ) -> Self {
        Traversal {
            tree,
            sheet,
            page,
            reading,
            document: Document::new(page.unit),
            ids: Ids::of(tree),
            layers: FxHashMap::default(),
            is_default_free: tree
                .inside(tree.root())
                .all(|child| is_layer(child) || is_description(child)),
            definitions: FxHashMap::default(),
            open: vec![0],
            seen: vec![false; tree.elements.len()],
            repeated: 0,
        }
    }

    pub(super) fn document(mut self) -> Result<Document> {
        let root = self.tree.root();
        let page = self.page;
        let properties = self.sheet.properties(root);
        let own =
            transform::own(&properties, &page.context).map_err(|error| error.at(root.place))?;
        let mut state = State {
            map: page.from_user,
            layer: LayerId::default(),
            context: page.context.with(&properties),
        };
        if own != Affine2::IDENTITY {
            state.map = page.from_pixels * own * page.from_pixels.inverse() * state.map;
        }
        self.note_effects(root, &properties);
        let mut items = Vec::new();
        self.children(root, &state, &mut items)?;
        self.document.items = items;
        self.document.name = self.name_of(root).unwrap_or_default();
        Ok(self.document)
    }

    fn name_of(&self, element: &Element<'_>) -> Option<String> {
        let title = || Some(self.tree.text_of(self.tree.child(element, "title")?));
        element
            .raw("inkscape:label")
            .map(str::to_owned)
            .or_else(title)
            .filter(|name| !name.trim().is_empty())
    }

    fn children(
        &mut self,
        parent: &'t Element<'a>,
        state: &State,
        out: &mut Vec<Item>,
    ) -> Result<()> {
        parent.elements().try_for_each(|index| self.element(index, state, None, out))
    }

    /// Appends what an element draws, or notes why it cannot. `used` is `Some` directly under a `use`.
    fn element(
        &mut self,
        index: usize,
        state: &State,
        used: Option<Sides>,
        out: &mut Vec<Item>,
    ) -> Result<()> {
        let element = &self.tree.elements[index];
        let limits = self.reading.options.limits;
        let is_repeated = std::mem::replace(&mut self.seen[index], true);
        if is_repeated {
            self.repeated += self.tree.reread_cost(element);
        }
        self.open.push(index);
        let within =
            limits.check_nesting(self.open.len()).and(limits.check_instances(self.repeated));
        let drawn = within.and_then(|()| self.draw(element, *state, used, out));
        self.open.pop();
        match drawn {
            Ok(true) if !is_repeated => self.reading.report.count(&element.name, 1),
            Ok(_) => {}
            Err(error) => {
                self.reading.report.lost(element.name.to_string(), element.place, error)?;
                self.reading.report.count(&element.name, u64::from(!is_repeated));
            }
        }
        Ok(())
    }

    /// Appends what an element draws. False for one that draws nothing where it stands, such as
    /// `defs`.
    fn draw(
        &mut self,
        element: &'t Element<'a>,
        mut state: State,
        used: Option<Sides>,
        out: &mut Vec<Item>,
    ) -> Result<bool> {
        match &*element.name {
            name if is_picture(name) => {
                return Err(fault("it is a picture, and holds no curves"));
            }
            "foreignobject" => return Err(fault("its content is not SVG")),
            "symbol" if used.is_some() => {}
            name if is_drawn(name) => {}
            _ => return Ok(false),
        }
        let properties = self.sheet.properties(element);
        let was_undisplayed = state.context.is_undisplayed;
        state.context = state.context.with(&properties);
        state.map *= transform::own(&properties, &state.context)?;
        self.note_effects(element, &properties);
        match &*element.name {
            "g" if is_layer(element) => {
                self.enter_layer(element, &mut state);
                self.children(element, &state, out)?;
            }
            "g" | "a" => self.children(element, &state, out)?,
            "switch" => {
                let chosen =
                    element.elements().find(|&index| is_chosen(&self.tree.elements[index]));
                chosen.map_or(Ok(()), |index| self.element(index, &state, None, out))?;
            }
            "svg" | "symbol" => {
                if element.name == "symbol" {
                    state.context.is_undisplayed = was_undisplayed;
                }
                enter_viewport(element, used.unwrap_or_default(), &mut state)?;
                self.children(element, &state, out)?;
            }
            "use" => self.place(element, &state, out)?,
            "text" | "flowroot" => {
                let report = &mut self.reading.report;
                let labels =
                    LabelReader::read(self.tree, self.sheet, element, &state.context, report)?;
                let shapes = labels.into_iter().map(|(text, context)| (text.into(), context));
                self.keep(shapes, element, &state, out)?;
            }
            _ => {
                let shapes = shapes::read(element, &state.context, &mut self.reading.report)?;
                let styled = shapes.into_iter().map(|shape| (shape, state.context));
                self.keep(styled, element, &state, out)?;
            }
        }
        Ok(true)
    }

    /// Reports the properties that change the picture and are not applied.
    fn note_effects(&mut self, element: &Element<'_>, properties: &Properties<'_>) {
        let is_set =
            |property| properties.get(property).is_some() && !properties.is(property, "none");
        let report = &mut self.reading.report;
        let place = element.place;
        // Without these the element is not what a browser draws, so they are losses.
        if properties.get(Property::Geometry).is_some() && shapes::is_shape(&element.name) {
            let reason = "a size, position or path in CSS is not applied; give it as an attribute";
            report.not_carried(Cause::Unsupported, "style", place, reason);
        }
        if is_set(Property::Motion) {
            let reason =
                "translate, rotate, scale and offset-path in CSS are not applied; use transform";
            report.not_carried(Cause::Unsupported, "style", place, reason);
        }
        for (property, message) in [
            (Property::ClipPath, "a clip path is not applied, so all of the geometry is carried"),
            (Property::Mask, "a mask is not applied, so all of the geometry is carried"),
            (Property::Marker, "markers such as arrowheads are not drawn"),
        ] {
            if is_set(property) {
                report.warn(Cause::Appearance, place, message);
            }
        }
    }

    /// Makes a group's layer the current one. Groups of one name share a layer, unless only one of
    /// them is hidden.
    fn enter_layer(&mut self, element: &'t Element<'a>, state: &mut State) {
        let name = element.raw("inkscape:label").or(element.get("id")).unwrap_or("Layer");
        let is_in_hidden = self.open.len() > 2 && self.document.layer(state.layer).hidden;
        let hidden = std::mem::take(&mut state.context.is_undisplayed) || is_in_hidden;
        let layer = Layer { color: state.context.stroke_color(), hidden, ..Layer::new(name) };
        let document = &mut self.document;
        state.layer = *self.layers.entry((name, hidden)).or_insert_with(|| {
            if name == "0" && std::mem::take(&mut self.is_default_free) {
                document.layers[0] = layer;
                LayerId::default()
            } else {
                document.add_layer(layer)
            }
        });
        state.context.layer_color = self.document.layer(state.layer).color;
    }

    /// Appends the shapes of one element, each in the style of its own context.
    fn keep(
        &self,
        shapes: impl Iterator<Item = (Shape, Context)>,
        element: &Element<'_>,
        state: &State,
        out: &mut Vec<Item>,
    ) -> Result<()> {
        let name: Option<Box<str>> =
            self.name_of(element).map(|name| markup::repeatable(&name).into());
        let map = to_affine3(&state.map);
        for (mut shape, context) in shapes {
            shape.transform(&map).and_then(|()| shape.validate()).map_err(fault)?;
            let color = context.color_of(&shape);
            let style = Style {
                layer: state.layer,
                color,
                hidden: context.is_hidden(),
                ..Style::default()
            };
            out.push(Item { shape, style, name: name.clone(), place: element.place });
        }
        Ok(())
    }

    /// A `use` becomes an instance. Its definition is in the model's unit with Y up, so that a plain
    /// copy is a rigid motion.
    fn place(
        &mut self,
        element: &'t Element<'a>,
        state: &State,
        out: &mut Vec<Item>,
    ) -> Result<()> {
        let (id, target) = self.ids.follow(element, &mut self.reading.report)?;
        if self.open.contains(&target) {
            return Err(fault(format!("'{id}' uses itself")));
        }
        let mut context = state.context;
        context.is_undisplayed = false;
        let sides = [
            context.length(element, "width", Axis::X)?,
            context.length(element, "height", Axis::Y)?,
        ];
        let scale = self.page.user_unit();
        let definition = self.define(target, id, context, sides)?;
        let mut map = state.map * Affine2::from_translation(context.point(element, ["x", "y"])?);
        map.matrix2.x_axis /= scale;
        map.matrix2.y_axis /= -scale;
        let shape = Shape::from(Instance::new(definition, to_affine3(&map)));
        shape.validate().map_err(fault)?;
        let style = Style {
            pen: Default::default(),
            layer: state.layer,
            color: Color::ByLayer,
            hidden: state.context.is_undisplayed,
        };
        out.push(Item {
            shape,
            style,
            name: self.name_of(element).map(Into::into),
            place: element.place,
        });
        Ok(())
    }

    /// The definition that the element `target` gives under this style and size.
    fn define(
        &mut self,
        target: usize,
        name: &str,
        context: Context,
        sides: Sides,
    ) -> Result<DefinitionId> {
        let key = (target, context.key(), sides.map(|side| side.map(f64::to_bits)));
        if let Some(&definition) = self.definitions.get(&key) {
            return Ok(definition);
        }
        let scale = self.page.user_unit();
        let map = Affine2::from_scale(Vec2::new(scale, -scale));
        let state = State { map, layer: LayerId::default(), context };
        let mut items = Vec::new();
        self.element(target, &state, Some(sides), &mut items)?;
        let definition = self.document.add_definition(Definition::new(name, items));
        self.definitions.insert(key, definition);
        Ok(definition)
    }
}

/// Whether an element of this name gives items where it stands.
fn is_drawn(name: &str) -> bool {
    shapes::is_shape(name)
        || matches!(name, "g" | "a" | "switch" | "svg" | "use" | "text" | "flowroot")
}

fn is_picture(name: &str) -> bool {
    matches!(name, "image" | "video" | "canvas" | "iframe")
}

fn is_layer(element: &Element<'_>) -> bool {
    element.get("inkscape:groupmode") == Some("layer")
}

/// Whether an element is one of those that programs put beside their layers.
fn is_description(element: &Element<'_>) -> bool {
    matches!(&*element.name, "" | "title" | "desc" | "defs" | "metadata")
}

/// Whether a `switch` takes this child, for a reader of English without extensions.
fn is_chosen(element: &Element<'_>) -> bool {
    let is_english = |list: &str| list.split(',').any(|language| language.trim().starts_with("en"));
    (is_drawn(&element.name) || is_picture(&element.name))
        && element.raw("requiredExtensions").is_none()
        && element.raw("systemLanguage").is_none_or(is_english)
}

/// Applies the position, size and view box of a nested `svg` or a `symbol`.
fn enter_viewport(element: &Element<'_>, [width, height]: Sides, state: &mut State) -> Result<()> {
    let context = &mut state.context;
    let width = width.or(context.length(element, "width", Axis::X)?).unwrap_or(context.viewport.x);
    let height =
        height.or(context.length(element, "height", Axis::Y)?).unwrap_or(context.viewport.y);
    state.map *= Affine2::from_translation(context.point(element, ["x", "y"])?);
    context.viewport = Vec2::new(width, height);
    if let Some(view) = ViewBox::of(element)? {
        if width.min(height) <= 0.0 {
            return Err(fault("its viewport has no size"));
        }
        state.map *= view.fitted(context.viewport);
        context.viewport = view.size;
    }
    Ok(())
}
