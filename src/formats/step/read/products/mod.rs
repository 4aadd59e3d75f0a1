//! The product structure: which representations make each part, and where parts are placed.

mod identity;
mod leftovers;
mod lists;
mod occurrences;
mod placements;

use rustc_hash::{FxHashMap, FxHashSet};

use identity::Identity;
use lists::List;
use placements::Placements;

use super::external::{References, Stub};
use super::kinds::{is_set, is_solid, stands_alone};
use super::links::{Links, is_product_definition, items_of, outermost};
use super::plan::{ItemContext, Plan, Task};
use super::presentation::{Appearance, Cascade, Presentation, Variant};
use super::scale::Scale;
use crate::formats::Reading;
use crate::formats::step::syntax::{Entity, Exchange};
use crate::geometry::Affine;
use crate::model::{Cause, Definition, DefinitionId, Document, Error, Place, Result};

/// Walks the product structure from the top. A node of it is a product, known by the id of its
/// `PRODUCT_DEFINITION`, or a mapped representation that belongs to none.
struct Planner<'a, 'p, 'r> {
    file: &'a Exchange<'a>,
    links: &'p Links<'a>,
    reading: &'p mut Reading<'r>,
    plan: Plan<'a>,
    placements: Placements<'a>,
    references: References,
    /// The definition that was made for each node and variant.
    made: FxHashMap<(u64, Variant), DefinitionId>,
    /// The nodes that are being read, the outermost first.
    within: Vec<u64>,
    /// The representations, solids and sets that have been read.
    reached: FxHashSet<u64>,
    /// How many items all lists have taken.
    listed: usize,
    /// The work spent on occurrences, which count against the limits as items do.
    placed: usize,
}

/// Walks the product structure, and lists the items of each part without reading their geometry.
pub(super) fn plan<'a>(file: &'a Exchange<'a>, reading: &mut Reading<'_>) -> Result<Plan<'a>> {
    let mut document = Document::default();
    let links = Links::read(file, reading)?;
    let presentation = Presentation::read(file, &links, &mut document, reading);
    let mut planner = Planner {
        file,
        links: &links,
        references: References::read(file, &links, reading)?,
        reading,
        plan: Plan::new(document, presentation),
        placements: Placements::new(file),
        made: FxHashMap::default(),
        within: Vec::new(),
        reached: FxHashSet::default(),
        listed: 0,
        placed: 0,
    };
    let top = planner.model_space()?;
    let Planner { mut plan, placements, references, reached, .. } = planner;
    references.report_the_rest(&mut reading.report);
    leftovers::report(file, &links, reached, &mut reading.report);
    plan.tasks.push(top);
    plan.document.unit = reading.unit(placements.unit());
    plan.document.accuracy = placements.accuracy();
    plan.presentation.give_pens(&mut plan.document, &mut reading.report);
    placements.report_warnings(reading);
    Ok(plan)
}

impl<'a> Planner<'a, '_, '_> {
    /// The tasks of model space: the root products, or else whatever geometry the file has.
    fn model_space(&mut self) -> Result<Vec<Task<'a>>> {
        let mut list = List::default();
        let top = Variant::default();
        let roots = self.links.roots();
        self.plan.has_many_roots = roots.len() > 1;
        for root in roots {
            let variant = self.plan.presentation.enter(&top, Cascade::default(), &[root]);
            if self.plan.has_many_roots {
                let definition = self.definition(root, variant, 1)?;
                let place = Place::StepId(root);
                list.tasks.push(Task::instance(
                    definition,
                    Affine::IDENTITY,
                    place,
                    None,
                    Appearance::default(),
                ));
            } else {
                let identity;
                (list.tasks, identity) = self.product(root, &variant, 0)?;
                self.plan.root = Some(root);
                self.plan.document.name = identity.name;
                self.plan.document.part = identity.part;
            }
        }
        if !self.plan.stubs.is_empty() {
            return Ok(list.tasks);
        }
        if self.listed == 0 {
            let shapes = leftovers::unreached_shapes(self.file, self.links, &self.reached);
            for representation in outermost(self.file, shapes) {
                self.representation(representation, &top, &mut list, 0)?;
            }
            let product = self.file.select(|kind| kind.starts_with("PRODUCT")).next();
            if let Some(product) = product.filter(|_| self.listed > 0) {
                let message = "the geometry is tied to no product, so it is taken as it stands";
                self.reading.report.warn(Cause::Unplaced, product.place(), message);
            }
        }
        if self.listed == 0 {
            self.orphans(&mut list)?;
        }
        Ok(list.tasks)
    }

    /// Lists all geometry that nothing refers to. This is the last resort for a file without
    /// representations, such as one that is cut off.
    fn orphans(&mut self, list: &mut List<'a>) -> Result<()> {
        let users = self.file.select(|kind| {
            !kind.contains("STYLED_ITEM") && kind != "PRESENTATION_LAYER_ASSIGNMENT"
        });
        let used: FxHashSet<u64> =
            users.flat_map(|entity| entity.parameters().remaining_ids()).collect();
        let is_orphan =
            |entity: &Entity<'_>| stands_alone(entity.kind) && !used.contains(&entity.id);
        let orphans: Vec<Entity<'a>> = self.file.select(|_| true).filter(is_orphan).collect();
        let Some(first) = orphans.first() else { return Ok(()) };
        let message = "no representation holds the geometry, so it is taken as it stands";
        self.reading.report.warn(Cause::Unplaced, first.place(), message);
        let context = self
            .file
            .select(|kind| kind.ends_with("_CONTEXT"))
            .find(|context| context.is("GLOBAL_UNIT_ASSIGNED_CONTEXT"));
        let scale =
            context.map_or(Ok(Scale::NONE), |context| self.placements.context_scale(context))?;
        let item_context = self.plan.add_item_context(ItemContext::new(
            scale,
            Cascade::default(),
            Variant::default(),
        ));
        orphans.into_iter().try_for_each(|entity| self.item(entity, item_context, list, 0))
    }

    /// The definition of a node as `variant` shows it.
    fn definition(&mut self, node: u64, variant: Variant, depth: usize) -> Result<DefinitionId> {
        let place = Place::StepId(node);
        if self.within.contains(&node) {
            return Err(Error::malformed(place, "the assembly holds itself"));
        }
        self.placed += 1 + variant.len();
        self.check_limits(depth).map_err(|error| error.at(place))?;
        let key = (node, variant);
        if let Some(&known) = self.made.get(&key) {
            return Ok(known);
        }
        let (tasks, Identity { name, part, .. }) = self.product(node, &key.1, depth)?;
        let id = self.plan.document.add_definition(Definition { name, part, items: Vec::new() });
        self.plan.tasks.push(tasks);
        self.plan.nodes.push(node);
        self.made.insert(key, id);
        Ok(id)
    }

    fn check_limits(&self, depth: usize) -> Result<()> {
        let limits = self.reading.options.limits;
        limits.check_instances((self.listed + self.placed).saturating_sub(self.file.len()))?;
        limits.check_nesting(depth)
    }

    /// The tasks and the names of a node. The caller must add these tasks to the plan next, since a
    /// stub is recorded by that index.
    fn product(
        &mut self,
        node: u64,
        variant: &Variant,
        depth: usize,
    ) -> Result<(Vec<Task<'a>>, Identity)> {
        let Some(entity) = self.file.get(node) else { return Ok(Default::default()) };
        let identity = Identity::of(entity, self.reading);
        let shapes = self.links.representations(self.file, node);
        // The parts of a product inherit the appearance of its shape.
        let member = |shape: &Entity<'_>| {
            self.plan.presentation.member(variant.cascade, shape.id, &variant.imposed)
        };
        let cascade = shapes.first().map_or(variant.cascade, member);
        let notes = self.reading.report.notes.len();
        self.within.push(node);
        let tasks = self.contents(node, &shapes, variant, cascade, depth);
        self.within.pop();
        let tasks = tasks?;

        let report = &mut self.reading.report;
        let has_shape = !tasks.is_empty() || self.links.usages.contains_key(&node);
        let files = self.references.files_of(&identity.ids, has_shape, report);
        if !files.is_empty() {
            self.plan.stubs.push(Stub { list: self.plan.tasks.len(), files, cascade });
        } else if !has_shape && depth > 0 && report.notes.len() == notes {
            let name = &identity.name;
            if shapes.is_empty() && is_product_definition(entity) {
                let reason = format!("nothing gives the shape of '{name}'");
                report.not_carried(Cause::Malformed, "part", entity.place(), reason);
            } else {
                let message = format!("the part '{name}' holds no geometry, and is left out");
                report.warn(Cause::Degenerate, entity.place(), message);
            }
        }
        Ok((tasks, identity))
    }

    fn contents(
        &mut self,
        node: u64,
        shapes: &[Entity<'a>],
        variant: &Variant,
        cascade: Cascade,
        depth: usize,
    ) -> Result<Vec<Task<'a>>> {
        let mut list = List::default();
        for &representation in shapes {
            let read = self.representation(representation, variant, &mut list, depth);
            self.tolerate("representation", representation.place(), read)?;
        }
        // Files from before 1998 hang a product's wireframe or surfaces on an aspect of its shape.
        for &representation in self.links.aspects.get(&node).into_iter().flatten() {
            if items_of(self.file, representation).iter().any(|item| {
                (is_set(item.kind) || is_solid(item.kind)) && !list.seen.contains(&item.id)
            }) {
                let read = self.representation(representation, variant, &mut list, depth);
                self.tolerate("representation", representation.place(), read)?;
            }
        }
        for usage in self.links.usages.get(&node).into_iter().flatten() {
            let read = self.usage(usage, variant, cascade, &mut list, depth);
            self.tolerate("occurrence", usage.entity.place(), read)?;
        }
        Ok(list.tasks)
    }

    /// Reports a fault of one part of the structure, unless it must end the reading.
    fn tolerate(&mut self, kind: &'static str, place: Place, outcome: Result<()>) -> Result<()> {
        outcome.or_else(|error| self.reading.report.lost(kind, place, error))
    }
}
