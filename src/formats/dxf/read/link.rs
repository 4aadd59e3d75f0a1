//! Resolves the names of layers and blocks, and makes definitions of the blocks.
//!
//! Linking starts at model space and goes depth first. A block is read when it is first placed, so
//! a block that nothing places is never read and reports no loss. A block that is met again while
//! it is still being read places itself, which is an error.

use rustc_hash::FxHashMap;

use super::super::syntax::{Cursor, Record, Tag};
use super::annotation::Catalog;
use super::fault;
use super::header::Header;
use super::layers::Layers;
use super::layouts::MODEL;
use super::list::{BlockUse, EntityList, Reference, Scope};
use super::objects::Objects;
use super::order;
use super::pens::Pens;
use crate::formats::Reading;
use crate::geometry::{Affine, Vec3};
use crate::model::{
    Cause, Clip, ClipId, Definition, DefinitionId, Document, Item, LayerId, PenId, Place, Result,
    Shape,
};

/// A block that has not been read.
pub(super) struct Block<'a> {
    pub(super) name: String,
    /// The base point; `None` if it cannot be read.
    pub(super) base: Option<Vec3>,
    /// Whether it only names another drawing.
    pub(super) is_external: bool,
    pub(super) start: Cursor<'a>,
    pub(super) end: usize,
    /// The place of a later block that has the same name and different content.
    pub(super) conflict: Option<Place>,
}

impl Block<'_> {
    /// Whether both have the same base point and the same groups, apart from handles.
    pub(super) fn draws_as(&self, other: &Block<'_>) -> bool {
        let is_content = |tag: &&Tag<'_>| !matches!(tag.code, 5 | 330 | 360);
        let mut cursors = [self.start, other.start];
        let mut records = [Record::new(), Record::new()];
        while cursors[0].offset() < self.end && cursors[1].offset() < other.end {
            let is_read = cursors[0].read(&mut records[0]) && cursors[1].read(&mut records[1]);
            let [own, others] = records.each_ref().map(|record| {
                record.tags().iter().filter(is_content).map(|tag| (tag.code, tag.bytes()))
            });
            if !is_read || records[0].kind() != records[1].kind() || !own.eq(others) {
                return false;
            }
        }
        cursors[0].offset() >= self.end
            && cursors[1].offset() >= other.end
            && self.base == other.base
    }
}

/// The state of the depth-first traversal.
pub(super) struct Linker<'a, 'f> {
    pub(super) header: &'f Header,
    layers: Layers,
    pub(super) pens: Pens<'a>,
    objects: &'f Objects,
    blocks: &'f FxHashMap<String, Block<'a>>,
    pub(super) definitions: Vec<Definition>,
    clips: Vec<Clip>,
    pub(super) catalog: Catalog<'a>,
    /// The definition of each block, by its offset in the file and its use; `None` while it is
    /// being read.
    made: FxHashMap<(usize, BlockUse), Option<DefinitionId>>,
    depth: usize,
    /// The cost of the copies that arrays have added so far, which the instance limit bounds.
    pub(super) copies: usize,
}

impl<'a, 'f> Linker<'a, 'f> {
    pub(super) fn new(
        header: &'f Header,
        layers: Layers,
        pens: Pens<'a>,
        catalog: Catalog<'a>,
        objects: &'f Objects,
        blocks: &'f FxHashMap<String, Block<'a>>,
    ) -> Linker<'a, 'f> {
        Linker {
            header,
            layers,
            pens,
            catalog,
            objects,
            blocks,
            definitions: Vec::new(),
            clips: Vec::new(),
            made: FxHashMap::default(),
            depth: 0,
            copies: 0,
        }
    }

    /// Fills `document` with the entities of `top` and all that they place. If these are a layout,
    /// `shown` is the model space that its viewports show, and becomes the returned definition.
    pub(super) fn link(
        mut self,
        top: EntityList<'a>,
        shown: Option<EntityList<'a>>,
        document: &mut Document,
        reading: &mut Reading<'_>,
    ) -> Result<Option<DefinitionId>> {
        document.items = self.items_of(top, reading)?;
        let shown = shown.map(|model| self.items_of(model, reading)).transpose()?;
        document.definitions = self.definitions;
        let model = shown.map(|items| document.add_definition(Definition::new(MODEL, items)));
        document.clips = self.clips;
        document.annotation_styles = self.catalog.styles;
        self.objects.settle(document);
        self.layers.finish(document, reading);
        self.pens.finish(document, self.header, reading);
        self.header.settle(document, &mut reading.report);
        Ok(model)
    }

    /// The items of a list, with their layers and blocks resolved. An instance whose block cannot
    /// be resolved is reported and dropped.
    fn items_of(
        &mut self,
        mut list: EntityList<'a>,
        reading: &mut Reading<'_>,
    ) -> Result<Vec<Item>> {
        let names = list.layers.iter().map(|name| self.header.name(name, Place::Nowhere, reading));
        let layers: Vec<LayerId> = names.map(|name| self.layers.find_or_add(name)).collect();
        if layers.iter().enumerate().any(|(local, id)| local != id.0 as usize) {
            for item in &mut list.items {
                item.style.layer = layers[item.style.layer.0 as usize];
            }
        }
        let pens = list.pens.iter().map(|groups| self.pens.id(groups, self.header, reading));
        let pens: Vec<PenId> = pens.collect();
        list.renumber_pens(&pens);
        // A cutter goes by the order of the file, as its user expects.
        let order = &self.objects.order;
        let mut keys = reading.whole.then(|| order.keys(&list.items, &list.references)).flatten();
        let mut lost = Vec::new();
        for reference in &list.references {
            self.freeze_attributes(reference, &mut list.items);
            let item = &mut list.items[reference.item];
            let place = item.place;
            match (self.resolve(reference.block, reference.usage, place, reading), &mut item.shape)
            {
                (Ok((definition, base)), Shape::Instance(instance)) => {
                    instance.definition = definition;
                    instance.transform.translation -= instance.transform.transform_vector3(base);
                    instance.clip = self.clip(reference, place, reading)?;
                    self.repeat(reference, &mut list.items, reading).map_err(|e| e.at(place))?;
                    if let Some(keys) = &mut keys {
                        keys.resize(list.items.len(), keys[reference.item]);
                    }
                }
                (Err(error), _) => {
                    reading.report.lost(reference.usage.kind(), place, error)?;
                    lost.push(reference.item);
                    let values = reference.item + 1..=reference.item + reference.attributes;
                    lost.extend(values.filter(|&index| !list.items[index].release()));
                }
                (Ok(_), _) => {}
            }
        }
        for &pending in &list.annotations {
            if !self.annotate(pending, &mut list.items[pending.item], reading)? {
                lost.push(pending.item);
            }
        }
        if !lost.is_empty() {
            lost.sort_unstable();
            remove(&mut list.items, &lost);
            keys.iter_mut().for_each(|keys| remove(keys, &lost));
        }
        Ok(match keys {
            Some(keys) => order::sorted(list.items, keys),
            None => list.items,
        })
    }

    /// The clip of a reference at `place`, if it has one.
    fn clip(
        &mut self,
        reference: &Reference<'_>,
        place: Place,
        reading: &mut Reading<'_>,
    ) -> Result<Option<ClipId>> {
        let find = |dictionary| self.objects.filters.clip(dictionary, &mut reading.report);
        let Some(clip) = reference.dictionary.and_then(find) else { return Ok(None) };
        // Many references may share one long boundary, and each gets a copy.
        self.copies = self.copies.saturating_add(clip.boundaries[0].curves.len());
        reading.options.limits.check_instances(self.copies).map_err(|error| error.at(place))?;
        self.clips.push(clip);
        Ok(Some(ClipId(self.clips.len() as u32 - 1)))
    }

    /// Hides the attributes of an INSERT on a frozen layer. In the model they are texts beside the
    /// instance, so its layer would not hide them.
    fn freeze_attributes(&self, reference: &Reference<'_>, items: &mut [Item]) {
        let layer = items[reference.item].style.layer;
        let is_inherited = self.depth > 0 && layer == LayerId::default();
        if self.layers.list[layer.0 as usize].is_frozen() && !is_inherited {
            for attribute in &mut items[reference.item + 1..][..reference.attributes] {
                attribute.style.hidden |= attribute.style.layer != layer;
            }
        }
    }

    /// Appends the other members of an array, each with the attributes.
    fn repeat(
        &mut self,
        reference: &Reference<'_>,
        items: &mut Vec<Item>,
        reading: &Reading<'_>,
    ) -> Result<()> {
        let cells = reference.grid.cells();
        let members = reference.item..=reference.item + reference.attributes;
        let added = (cells - 1).saturating_mul(items[members.clone()].iter().map(copy_cost).sum());
        self.copies = self.copies.saturating_add(added);
        reading.options.limits.check_instances(self.copies)?;
        for cell in 1..cells {
            let shift = reference.grid.shift(cell);
            for index in members.clone() {
                let mut copy = items[index].clone();
                copy.shape.transform(&Affine::from_translation(shift)).map_err(fault)?;
                items.push(copy);
            }
        }
        Ok(())
    }

    pub(super) fn has_block(&self, name: &[u8], reading: &Reading<'_>) -> bool {
        let name = self.header.name(name, Place::Nowhere, &mut reading.fork());
        self.blocks.contains_key(&name.to_lowercase())
    }

    /// The definition of the block `name`, and its base point.
    pub(super) fn resolve(
        &mut self,
        name: &[u8],
        usage: BlockUse,
        place: Place,
        reading: &mut Reading<'_>,
    ) -> Result<(DefinitionId, Vec3)> {
        let name = self.header.name(name, place, reading);
        let refuse = |why: &str| fault(format!("block '{name}' {why}"));
        let block =
            self.blocks.get(&name.to_lowercase()).ok_or_else(|| refuse("is not defined"))?;
        let base = block.base.ok_or_else(|| refuse("has a base point that is no number"))?;
        if block.is_external {
            return Err(refuse("is in another drawing; bind it in the CAD program"));
        }
        let key = (block.start.offset(), usage);
        if let Some(made) = self.made.get(&key) {
            return Ok((made.ok_or_else(|| refuse("places itself"))?, base));
        }
        if let Some(conflict) = block.conflict {
            let reason = format!("an earlier block is called '{name}' too, and is placed instead");
            reading.report.not_carried(Cause::DuplicateName, "BLOCK", conflict, reason);
        }
        self.made.insert(key, None);
        self.depth += 1;
        reading.options.limits.check_nesting(self.depth)?;
        let mut list = EntityList::default();
        let scope = Scope::block(self.header, usage);
        list.read(block.start, block.end, &scope, reading)?;
        let items = self.items_of(list, reading)?;
        self.depth -= 1;
        let id = DefinitionId(self.definitions.len() as u32);
        self.definitions.push(Definition::new(block.name.clone(), items));
        self.made.insert(key, Some(id));
        Ok((id, base))
    }
}

/// Removes the elements at these rising indices.
fn remove<T>(elements: &mut Vec<T>, lost: &[usize]) {
    let mut indices = 0..;
    elements.retain(|_| indices.next().is_some_and(|index| lost.binary_search(&index).is_err()));
}

/// The number of items that a copy counts as against the instance limit. A long string takes the
/// memory of many items.
fn copy_cost(item: &Item) -> usize {
    const BYTES_PER_ITEM: usize = 64;
    let content = match &item.shape {
        Shape::Text(text) => text.content.len(),
        _ => 0,
    };
    item.weight().max(1 + (content + item.name.as_deref().map_or(0, str::len)) / BYTES_PER_ITEM)
}
