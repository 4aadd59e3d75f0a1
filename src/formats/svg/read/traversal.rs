//! A depth-first traversal of the elements.
//!
//! Transforms, clips and inherited properties are accumulated on the way down, so each shape arrives
//! in model coordinates. All work on an element after its first visit counts against the instance
//! limit.

use std::rc::Rc;

use glam::DMat2;
use rustc_hash::FxHashMap;

use super::super::syntax::css::StyleSheet;
use super::super::syntax::{Element, Tree};
use super::clip_paths::Panes;
use super::clipping::Pane;
use super::color::Rgb;
use super::context::Context;
use super::copies::Definitions;
use super::effects;
use super::gradients::Blend;
use super::layers::Layers;
use super::links::Ids;
use super::notes::Notes;
use super::page::Page;
use super::pens::Pens;
use super::transform::{self, Affine2, Rect};
use crate::formats::{Reading, markup};
use crate::model::{Document, FontId, Item, LayerId, Result, Shape, Typeface};

/// A linked element costs an item for every so many bytes, which an ordinary one does not reach.
pub(super) const LINKED_BYTES_PER_ITEM: usize = 512;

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
    pub(super) sheet: &'t StyleSheet<'t>,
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
    pub(super) contexts: FxHashMap<usize, Context>,
    pub(super) layers: Layers<'t>,
    /// The elements that are being visited, outermost first.
    pub(super) open: Vec<usize>,
    pub(super) seen: Vec<bool>,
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

    /// Counts the reading of the attributes of an element that many others may link to.
    pub(super) fn consult(&mut self, element: &Element<'_>) -> Result<()> {
        self.charge(element.attribute_bytes() / LINKED_BYTES_PER_ITEM)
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
}
