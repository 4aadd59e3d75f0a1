//! What is to be read: the outcome of the product structure, and the input of reading geometry.

use rustc_hash::FxHashMap;

use super::external::{Contents, Stub};
use super::presentation::{Appearance, Cascade, Presentation, Variant};
use super::scale::Scale;
use crate::formats::step::syntax::Entity;
use crate::geometry::Affine;
use crate::model::{DefinitionId, Document, Instance, Item, Place, Shape};

/// A document with its definitions still empty, and what is to go into them.
pub(super) struct Plan<'a> {
    pub(super) document: Document,
    pub(super) presentation: Presentation,
    /// For each definition, and last for model space.
    pub(super) tasks: Vec<Vec<Task<'a>>>,
    pub(super) item_contexts: Vec<ItemContext<'a>>,
    /// For each definition, the product or representation that it shows.
    pub(super) nodes: Vec<u64>,
    /// In the order of their lists.
    pub(super) stubs: Vec<Stub>,
    pub(super) has_many_roots: bool,
    /// The product that model space shows, if it is one.
    pub(super) root: Option<u64>,
}

/// One item to be read.
pub(super) enum Task<'a> {
    Entity(Entity<'a>, ItemContextId),
    /// An instance, which the product structure has made already.
    Ready(Box<Item>),
}

/// An index into [`Plan::item_contexts`].
#[derive(Clone, Copy)]
pub(super) struct ItemContextId(pub(super) usize);

/// What items take from the occurrence, the representation and the set that hold them.
#[derive(Clone)]
pub(super) struct ItemContext<'a> {
    pub(super) scale: Scale,
    pub(super) cascade: Cascade,
    pub(super) variant: Variant,
    pub(super) is_in_set: bool,
    /// The surface model that the items are shells of, which lends them its name.
    pub(super) model: Option<Entity<'a>>,
}

impl<'a> ItemContext<'a> {
    pub(super) fn new(scale: Scale, cascade: Cascade, variant: Variant) -> ItemContext<'a> {
        ItemContext { scale, cascade, variant, is_in_set: false, model: None }
    }

    fn is_like(&self, other: &ItemContext<'_>) -> bool {
        self.scale == other.scale
            && self.cascade == other.cascade
            && self.variant == other.variant
            && self.is_in_set == other.is_in_set
            && self.model.map(|model| model.id) == other.model.map(|model| model.id)
    }

    /// The cascade of an item that stands in this context.
    pub(super) fn cascade_of(&self, item: Entity<'_>, presentation: &Presentation) -> Cascade {
        presentation.member(self.cascade, item.id, &self.variant.imposed)
    }
}

impl Task<'_> {
    /// The task of placing a definition.
    pub(super) fn instance(
        definition: DefinitionId,
        transform: Affine,
        place: Place,
        name: Option<String>,
        appearance: Appearance,
    ) -> Self {
        let shape = Instance::new(definition, transform).into();
        let name = name.map(Into::into);
        Task::Ready(Box::new(Item { shape, style: appearance.face_style(), name, place }))
    }
}

impl<'a> Plan<'a> {
    pub(super) fn new(document: Document, presentation: Presentation) -> Plan<'a> {
        Plan {
            document,
            presentation,
            tasks: Vec::new(),
            item_contexts: Vec::new(),
            nodes: Vec::new(),
            stubs: Vec::new(),
            has_many_roots: false,
            root: None,
        }
    }

    pub(super) fn add_item_context(&mut self, item_context: ItemContext<'a>) -> ItemContextId {
        // Some programs put each curve into a set of its own, and those contexts are all alike.
        if self.item_contexts.last().is_none_or(|last| !last.is_like(&item_context)) {
            self.item_contexts.push(item_context);
        }
        ItemContextId(self.item_contexts.len() - 1)
    }

    pub(super) fn item_context(&self, id: ItemContextId) -> &ItemContext<'a> {
        &self.item_contexts[id.0]
    }

    /// The file as it was read. A variant that turned out equal to the first definition of its part
    /// is replaced by that.
    pub(super) fn finish(self) -> Contents {
        let Plan { mut document, nodes, stubs, has_many_roots, .. } = self;
        let mut firsts: FxHashMap<u64, usize> = FxHashMap::default();
        let mut kept: Vec<DefinitionId> = Vec::with_capacity(nodes.len());
        let redirect = |items: &mut [Item], kept: &[DefinitionId]| {
            for item in items {
                if let Shape::Instance(instance) = &mut item.shape {
                    instance.definition = kept[instance.definition.0 as usize];
                }
            }
        };
        for (index, node) in nodes.into_iter().enumerate() {
            redirect(&mut document.definitions[index].items, &kept);
            let first = *firsts.entry(node).or_insert(index);
            let definitions = &document.definitions;
            // Stubs are still empty, so they compare equal even if their appearances differ.
            let repeats = first != index
                && !definitions[index].items.is_empty()
                && definitions[first] == definitions[index];
            kept.push(DefinitionId(if repeats { first } else { index } as u32));
        }
        if firsts.len() < kept.len() {
            redirect(&mut document.items, &kept);
        }
        Contents { document, stubs, has_many_roots }
    }
}
