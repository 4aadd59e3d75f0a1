//! Listing the items of representations and sets.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Planner;
use crate::formats::step::read::kinds::{
    is_inert, is_placement, is_set, is_solid, is_tessellated_body,
};
use crate::formats::step::read::plan::{ItemContext, ItemContextId, Task};
use crate::formats::step::read::presentation::{STYLED_ITEMS, Variant, styles_and_item};
use crate::formats::step::read::scale::Scale;
use crate::formats::step::syntax::{Entity, Parameters};
use crate::model::{Place, Result};

/// The items of one definition, or of model space.
#[derive(Default)]
pub(super) struct List<'a> {
    pub(super) tasks: Vec<Task<'a>>,
    /// An item may stand in several of a product's representations.
    pub(super) seen: FxHashSet<u64>,
    /// For each node, the mapped items that place it and that no usage has claimed yet. Each has
    /// its id and the index of its task.
    pub(super) mapped: FxHashMap<u64, Vec<(u64, usize)>>,
}

impl<'a> Planner<'a, '_, '_> {
    pub(super) fn representation(
        &mut self,
        entity: Entity<'a>,
        variant: &Variant,
        list: &mut List<'a>,
        depth: usize,
    ) -> Result<()> {
        self.reached.insert(entity.id);
        let scale = match self.placements.scale(entity) {
            // The context may be in the part of the file that is missing.
            Err(_) if self.file.is_cut_off => Scale::NONE,
            scale => scale?,
        };
        let mut fields = entity.attributes_of("REPRESENTATION", 0)?;
        fields.skip()?;
        let cascade = self.plan.presentation.member(variant.cascade, entity.id, &variant.imposed);
        let item_context =
            self.plan.add_item_context(ItemContext::new(scale, cascade, variant.clone()));
        self.items(fields, item_context, list, depth)
    }

    /// Adds the items that `fields` lists next.
    fn items(
        &mut self,
        mut fields: Parameters<'a>,
        item_context: ItemContextId,
        list: &mut List<'a>,
        depth: usize,
    ) -> Result<()> {
        fields.list(|items| {
            let place = Place::StepId(items.peek_id()?);
            let read = items.entity().and_then(|item| self.item(item, item_context, list, depth));
            self.tolerate("item", place, read)
        })
    }

    /// Adds an item. `depth` counts the definitions and sets around it.
    pub(super) fn item(
        &mut self,
        entity: Entity<'a>,
        item_context: ItemContextId,
        list: &mut List<'a>,
        depth: usize,
    ) -> Result<()> {
        if is_placement(entity.kind) || !list.seen.insert(entity.id) {
            return Ok(());
        }
        // A value or a direction may stand beside the geometry, but a set holds nothing else.
        if !self.plan.item_context(item_context).is_in_set && is_inert(entity) {
            return Ok(());
        }
        self.listed += 1;
        self.check_limits(depth)?;
        if entity.kind == "MAPPED_ITEM" {
            self.mapped_item(entity, item_context, list, depth + 1)
        } else if is_set(entity.kind) {
            self.reached.insert(entity.id);
            let model = entity.kind.ends_with("_SURFACE_MODEL").then_some(entity);
            let outer = self.plan.item_context(item_context).clone();
            let cascade = outer.cascade_of(entity, &self.plan.presentation);
            let inner = self.plan.add_item_context(ItemContext {
                cascade,
                is_in_set: true,
                model,
                ..outer
            });
            self.items(entity.attributes()?, inner, list, depth + 1)
        } else if STYLED_ITEMS.contains(&entity.kind) {
            let (_, item) = styles_and_item(entity)?;
            item.map_or(Ok(()), |item| self.item(item, item_context, list, depth + 1))
        } else {
            let is_body = is_solid(entity.kind) || is_tessellated_body(entity.kind);
            self.reached.extend(is_body.then_some(entity.id));
            list.tasks.push(Task::Entity(entity, item_context));
            Ok(())
        }
    }
}
