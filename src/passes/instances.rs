//! Which instances to expand, and copying definitions for the styles that they inherit.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Context;
use super::expand::{Reach, expand};
use crate::geometry::Affine;
use crate::model::{
    Definition, DefinitionId, Document, Item, LayerId, PenTable, Result, Shape, Style,
};

/// Replaces every instance by the items that it places. Annotation stays whole, with its arrowheads.
pub(super) fn explode(document: &mut Document, context: &mut Context) -> Result<()> {
    expand(document, &|item| matches!(item.shape, Shape::Instance(_)), Reach::Drawing, context)
}

/// Replaces each instance whose transform `keep` refuses by the items that it places.
pub(crate) fn expand_unless(
    document: &mut Document,
    keep: &dyn Fn(&Affine) -> bool,
    context: &mut Context,
) -> Result<()> {
    let refused = |item: &Item| match &item.shape {
        Shape::Instance(instance) => !keep(&instance.transform),
        _ => false,
    };
    expand(document, &refused, Reach::Annotation, context)
}

/// Expands each instance that shows something although its layer is off. A format without
/// inheritance would hide all of it with the layer.
pub(super) fn expand_partly_hidden(document: &mut Document, context: &mut Context) -> Result<()> {
    let is_off: Vec<bool> =
        document.layers.iter().map(|layer| layer.hidden && layer.only_off).collect();
    if !is_off.contains(&true) {
        return Ok(());
    }
    // For each definition, whether something in it shows whatever layer it inherits.
    let mut shows_through: Vec<bool> = Vec::with_capacity(document.definitions.len());
    for definition in &document.definitions {
        let shows = |item: &Item| {
            let has_own_layer = item.style.layer != LayerId::default();
            let is_shut_out = item.style.hidden || has_own_layer && document.hides_all(item.style);
            let inner_shows = match item.shape {
                Shape::Instance(inner) => shows_through[inner.definition.0 as usize],
                _ => false,
            };
            !is_shut_out && (inner_shows || has_own_layer && !document.is_hidden(item.style))
        };
        let any = definition.items.iter().any(shows);
        shows_through.push(any);
    }
    let refused = |item: &Item| match &item.shape {
        Shape::Instance(instance) => {
            !item.style.hidden
                && is_off[item.style.layer.0 as usize]
                && shows_through[instance.definition.0 as usize]
        }
        _ => false,
    };
    expand(document, &refused, Reach::Annotation, context)
}

/// Keeps the items that `keep` accepts, judged by their inherited style. A definition is copied
/// where its instances differ in what they keep.
pub(super) fn retain_placed(document: &mut Document, keep: &Filter<'_>) {
    specialize(document, Styles::Inherited, keep);
}

/// Gives the items of definitions the styles that they inherit. A definition is copied for each
/// style that its instances give it.
pub(super) fn resolve_styles(document: &mut Document) {
    if inherits_style(document) {
        specialize(document, Styles::Resolved, &|_, _, _| true);
    }
}

/// Judges an item by itself and by the style that it shows.
type Filter<'a> = dyn Fn(&Document, &Item, Style) -> bool + 'a;

/// Whether copied items go on inheriting their styles, or carry them themselves.
#[derive(Clone, Copy, PartialEq)]
enum Styles {
    Inherited,
    Resolved,
}

/// Rebuilds the definitions from model space down, with one copy of a definition for each different
/// result of filtering and styling its items.
fn specialize(document: &mut Document, styles: Styles, keep: &Filter<'_>) {
    for list in 0..=document.definitions.len() {
        let mut items = std::mem::take(document.item_list_mut(list));
        Item::release_values(&mut items, |item| !keep(document, item, item.style));
        *document.item_list_mut(list) = items;
    }
    let items = std::mem::take(&mut document.items);
    let mut copier = Copier {
        source: document,
        styles,
        keep,
        made: Vec::new(),
        pens: PenTable::of(document.pens.clone()),
        whole: FxHashMap::default(),
        by_style: FxHashMap::default(),
        by_content: FxHashMap::default(),
    };
    let items = items.into_iter().filter_map(|mut item| {
        let (style, placed) = copier.keep_item(&item, None)?;
        apply(&mut item, style, placed);
        Some(item)
    });
    let items = items.collect();
    let Copier { made, pens, .. } = copier;
    document.definitions = made;
    document.pens = pens.pens;
    document.items = items;
    document.prune();
}

/// What becomes of a kept item: its style, and the definition that it places.
type KeptItem = (Style, Option<DefinitionId>);

fn apply(item: &mut Item, style: Style, placed: Option<DefinitionId>) {
    item.style = style;
    if let (Some(instance), Some(definition)) = (item.shape.instance_mut(), placed) {
        instance.definition = definition;
    }
}

/// Copies definitions on demand. `by_style` saves visiting one twice with the same style, and
/// `by_content` lets styles that give the same items share a copy.
struct Copier<'a> {
    source: &'a Document,
    styles: Styles,
    keep: &'a Filter<'a>,
    made: Vec<Definition>,
    pens: PenTable,
    whole: FxHashMap<DefinitionId, DefinitionId>,
    by_style: FxHashMap<(DefinitionId, Style), DefinitionId>,
    by_content: FxHashMap<(DefinitionId, Vec<Option<KeptItem>>), DefinitionId>,
}

impl Copier<'_> {
    /// What becomes of an item under an instance of the style `parent`. `None` if it is dropped.
    fn keep_item(&mut self, item: &Item, parent: Option<Style>) -> Option<KeptItem> {
        let style = parent.map_or(item.style, |parent| {
            self.source.inherit_all(item.style, parent, &mut self.pens)
        });
        if !(self.keep)(self.source, item, style) {
            return None;
        }
        let placed = match &item.shape {
            Shape::Instance(instance) => Some(self.copy(instance.definition, style)),
            // Annotation is kept or dropped as a whole.
            Shape::Annotation(annotation) => Some(self.copy_whole(annotation.drawing.definition)),
            _ => None,
        };
        Some((if self.styles == Styles::Resolved { style } else { item.style }, placed))
    }

    /// A copy of a definition and of all that it places, with nothing dropped or restyled.
    fn copy_whole(&mut self, id: DefinitionId) -> DefinitionId {
        if let Some(&made) = self.whole.get(&id) {
            return made;
        }
        let mut copy = self.source.definition(id).clone();
        for instance in copy.items.iter_mut().filter_map(|item| item.shape.instance_mut()) {
            instance.definition = self.copy_whole(instance.definition);
        }
        self.made.push(copy);
        let made = DefinitionId(self.made.len() as u32 - 1);
        self.whole.insert(id, made);
        made
    }

    fn copy(&mut self, id: DefinitionId, style: Style) -> DefinitionId {
        if let Some(&made) = self.by_style.get(&(id, style)) {
            return made;
        }
        let definition = self.source.definition(id);
        let kept_items: Vec<Option<KeptItem>> =
            definition.items.iter().map(|item| self.keep_item(item, Some(style))).collect();
        let made =
            *self.by_content.entry((id, kept_items)).or_insert_with_key(|(_, kept_items)| {
                let items = definition.items.iter().zip(kept_items).filter_map(|(item, kept)| {
                    let (style, placed) = (*kept)?;
                    let mut item = item.clone();
                    apply(&mut item, style, placed);
                    Some(item)
                });
                let copy = Definition::new(definition.name.clone(), items.collect());
                self.made.push(Definition { part: definition.part.clone(), ..copy });
                DefinitionId(self.made.len() as u32 - 1)
            });
        self.by_style.insert((id, style), made);
        made
    }
}

/// Whether some item of a definition would show a style other than its own.
fn inherits_style(document: &Document) -> bool {
    let mut tried = FxHashSet::default();
    document.all_items().any(|item| match &item.shape {
        Shape::Instance(instance) if tried.insert((instance.definition, item.style)) => {
            let inner = &document.definition(instance.definition).items;
            inner.iter().any(|inner| {
                document.inherit(inner.style, item.style) != inner.style
                    || document.pen(inner.style.pen).is_by_block()
            })
        }
        _ => false,
    })
}
