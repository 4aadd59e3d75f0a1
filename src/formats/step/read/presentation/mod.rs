//! Colours, pens, transparency, layers and visibility.
//!
//! STEP attaches these to entities from outside, by styled items, layer assignments and
//! invisibilities (ISO 10303-46). They are gathered here by the id of their target before any
//! geometry is read. A [`Cascade`] then carries them down from a representation to its faces and
//! edges.

mod appearance;
mod body;
mod occurrences;
mod pens;
mod styles;

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, Ordering};

use rustc_hash::{FxHashMap, FxHashSet};

pub(super) use appearance::{Appearance, Cascade};
pub(super) use body::{BodyAppearance, LostAppearance};
pub(super) use occurrences::{Imposed, Variant};
use occurrences::{Override, Overrides, occurrence_of, path_of};
use pens::Looks;

use super::kinds::{is_annotation, is_inert, is_placement, select};
use super::links::Links;
use super::text;
use crate::formats::Reading;
use crate::formats::step::syntax::{Entity, Exchange, Parameters};
use crate::formats::step::vocabulary::is_record;
use crate::model::{Cause, Document, Error, Layer, LayerId, Place, Report, Result};

const IN_CONTEXT: &str = "CONTEXT_DEPENDENT_OVER_RIDING_STYLED_ITEM";
const OVERRIDING: &str = "OVER_RIDING_STYLED_ITEM";
/// The entities that give an item a style.
pub(super) const STYLED_ITEMS: &[&str] = &["STYLED_ITEM", OVERRIDING, IN_CONTEXT];

/// The appearances of all items that have one.
#[derive(Default)]
pub(super) struct Presentation {
    /// Each appearance, and whether the reader has asked for it.
    appearances: FxHashMap<u64, (Appearance, AtomicBool)>,
    overrides: Overrides,
    looks: Looks,
}

impl Presentation {
    /// Reads the presentation and adds its layers to `document`. Geometry does not depend on it, so
    /// a fault is a warning.
    pub(super) fn read<'a>(
        file: &'a Exchange<'a>,
        links: &Links<'a>,
        document: &mut Document,
        reading: &mut Reading<'_>,
    ) -> Presentation {
        let mut reader = Reader {
            links,
            found: Presentation::default(),
            assignments: FxHashMap::default(),
            hidden: FxHashSet::default(),
            faults: Vec::new(),
        };
        reader.each(
            file,
            &["INVISIBILITY", "CONTEXT_DEPENDENT_INVISIBILITY"],
            Reader::invisibility,
        );
        reader.each(file, STYLED_ITEMS, Reader::styled_item);
        let mut layers = Layers::default();
        reader.each(file, &["PRESENTATION_LAYER_ASSIGNMENT"], |reader, entity| {
            let name = text(entity.parameters().string()?, entity.place(), reading);
            let layer = layers.named(name, document);
            reader.layer(entity, layer, &mut layers)
        });
        layers.hide(document, &mut reader.found);
        for fault in reader.faults {
            let message =
                format!("a colour, layer or visibility is unreadable: {}", fault.reason());
            reading.report.warn(Cause::Appearance, fault.place(), message);
        }
        reader.found
    }

    /// Gives `document` the pens that the appearances name. It must have its unit.
    pub(super) fn give_pens(&mut self, document: &mut Document, report: &mut Report) {
        std::mem::take(&mut self.looks).give_to(document, report);
    }

    /// The appearance that the file gives the entity `id` wherever it stands.
    #[inline]
    pub(super) fn of(&self, id: u64) -> Appearance {
        let Some((appearance, is_asked_for)) = self.appearances.get(&id) else {
            return Appearance::default();
        };
        is_asked_for.store(true, Ordering::Relaxed);
        *appearance
    }

    /// The cascade of the entity `id`, which is a member of `outer`.
    #[inline]
    pub(super) fn member(&self, outer: Cascade, id: u64, imposed: &Imposed) -> Cascade {
        if self.appearances.contains_key(&id) {
            outer.member(self.of(id), imposed.on(id))
        } else {
            outer
        }
    }

    /// The cascade between `outer` and a face or an edge that lies on the geometry `id`. Some
    /// programs put the colour there. The geometry may serve others too, so its layer and
    /// visibility do not count.
    #[inline]
    pub(super) fn cascade_from_geometry(&self, outer: Cascade, id: u64) -> Cascade {
        if self.appearances.contains_key(&id) {
            outer.member(self.of(id).colors(), Appearance::default())
        } else {
            outer
        }
    }

    /// The variant of a part that is placed within `outer`, at a place where `cascade` holds.
    /// `names` are the ids of the part and of what places it.
    pub(super) fn enter(&self, outer: &Variant, cascade: Cascade, names: &[u64]) -> Variant {
        self.overrides.enter(outer, cascade, names)
    }

    /// Warns of the appearances that nothing took, such as that of the surface under a face.
    pub(super) fn warn_of_unused<'a>(&self, file: &'a Exchange<'a>, report: &mut Report) {
        let is_unused = |flag: &AtomicBool| !flag.load(Ordering::Relaxed);
        let mut kinds: BTreeMap<&str, u64> = BTreeMap::new();
        for (&id, (appearance, is_asked_for)) in &self.appearances {
            let shows = Appearance { layer: None, ..*appearance } != Appearance::default();
            if shows
                && is_unused(is_asked_for)
                && let Some(entity) = file.get(id)
            {
                kinds.entry(entity.kind).and_modify(|first| *first = id.min(*first)).or_insert(id);
            }
        }
        // Frames are not drawn, and annotation has notes of its own.
        kinds.retain(|kind, _| !is_placement(kind) && !is_annotation(kind));
        if let Some(&first) = kinds.values().min() {
            let kinds = kinds.into_keys().collect::<Vec<_>>().join(", ");
            let message = format!("a colour or visibility is set on what is no item: {kinds}");
            report.warn(Cause::Appearance, Place::StepId(first), message);
        }
        for unused in self.overrides.all.iter().filter(|each| is_unused(&each.is_reached)) {
            let message = "a colour or visibility is set for an occurrence that does not exist";
            report.warn(Cause::Appearance, unused.place, message);
        }
    }

    fn appearance_mut(&mut self, id: u64) -> &mut Appearance {
        &mut self.appearances.entry(id).or_default().0
    }
}

struct Reader<'a, 'l> {
    links: &'l Links<'a>,
    found: Presentation,
    /// The appearance of each style assignment that was read.
    assignments: FxHashMap<u64, Appearance>,
    /// The styled items and layer assignments that are invisible.
    hidden: FxHashSet<u64>,
    faults: Vec<Error>,
}

fn is_styled_item(entity: Entity<'_>) -> bool {
    STYLED_ITEMS.iter().any(|kind| entity.is(kind)) && !is_annotation(entity.kind)
}

/// The assignments of a styled item, and what it styles.
pub(super) fn styles_and_item(entity: Entity<'_>) -> Result<(Vec<Entity<'_>>, Option<Entity<'_>>)> {
    let mut fields = entity.attributes_of("STYLED_ITEM", 1)?;
    Ok((
        fields.collect(Parameters::entity)?,
        fields.optional(|field| presentable(field.entity()?))?,
    ))
}

fn presentable(entity: Entity<'_>) -> Result<Entity<'_>> {
    if is_record(entity.kind) && !is_inert(entity) {
        return Err(entity.fault(format_args!("{} cannot be shown", entity.kind)));
    }
    Ok(entity)
}

impl<'a> Reader<'a, '_> {
    /// Calls `read` for each instance of `kinds` that is no annotation, and keeps its fault.
    fn each(
        &mut self,
        file: &'a Exchange<'a>,
        kinds: &'static [&'static str],
        mut read: impl FnMut(&mut Self, Entity<'a>) -> Result<()>,
    ) {
        for entity in select(file, kinds).filter(|entity| !is_annotation(entity.kind)) {
            let fault = read(self, entity).err();
            self.faults.extend(fault.map(|fault| fault.at(entity.place())));
        }
    }

    fn invisibility(&mut self, entity: Entity<'a>) -> Result<()> {
        if entity.is("CONTEXT_DEPENDENT_INVISIBILITY") {
            return Err(entity.unsupported("it hides something in one view only"));
        }
        for hidden in self.members(entity.attributes_of("INVISIBILITY", 0)?)? {
            if is_styled_item(hidden) || hidden.kind == "PRESENTATION_LAYER_ASSIGNMENT" {
                self.hidden.insert(hidden.id);
            } else {
                self.assign(
                    entity,
                    hidden,
                    Vec::new(),
                    Appearance { hidden: true, ..Appearance::default() },
                )?;
            }
        }
        Ok(())
    }

    /// The entities of the list that comes next. One that is missing does not take the others
    /// along.
    fn members(&mut self, mut fields: Parameters<'a>) -> Result<Vec<Entity<'a>>> {
        let found =
            fields.collect(|list| list.peek_id().map(|_| list.entity().and_then(presentable)))?;
        let keep =
            |member: Result<Entity<'a>>| member.map_err(|fault| self.faults.push(fault)).ok();
        Ok(found.into_iter().filter_map(keep).collect())
    }

    fn styled_item(&mut self, entity: Entity<'a>) -> Result<()> {
        let (assignments, Some(item)) = styles_and_item(entity)? else { return Ok(()) };
        let contexts = if entity.is(IN_CONTEXT) {
            entity.attributes_of(IN_CONTEXT, 4)?.collect(Parameters::entity)?
        } else {
            Vec::new()
        };
        let bare = Appearance { hidden: self.hidden.contains(&entity.id), ..Appearance::default() };
        let mut general = assignments.is_empty().then_some(bare);
        for assignment in assignments {
            let appearance = self.assignment(assignment)?.within(bare);
            if assignment.is("PRESENTATION_STYLE_BY_CONTEXT") {
                let context =
                    assignment.attributes_of("PRESENTATION_STYLE_BY_CONTEXT", 1)?.entity()?;
                self.assign(entity, item, [&contexts[..], &[context]].concat(), appearance)?;
            } else {
                general = Some(general.unwrap_or_default().within(appearance));
            }
        }
        general.map_or(Ok(()), |appearance| self.assign(entity, item, contexts, appearance))
    }

    fn assignment(&mut self, entity: Entity<'a>) -> Result<Appearance> {
        if let Some(&known) = self.assignments.get(&entity.id) {
            return Ok(known);
        }
        let appearance = styles::read(entity, &mut self.found.looks, &mut self.faults)?;
        self.assignments.insert(entity.id, appearance);
        Ok(appearance)
    }

    /// Gives `item` the appearance that `source` states for it within `contexts`.
    fn assign(
        &mut self,
        source: Entity<'a>,
        item: Entity<'a>,
        mut contexts: Vec<Entity<'a>>,
        appearance: Appearance,
    ) -> Result<()> {
        // A style on an occurrence applies to everything that the occurrence places.
        let places = item.kind != "MAPPED_ITEM" && occurrence_of(item, self.links)?.is_some();
        if places && contexts.is_empty() {
            contexts.push(item);
        }
        let path = path_of(&contexts, self.links)?;
        let known = self.found.appearance_mut(item.id);
        if path.is_empty() {
            let overrides = source.is(OVERRIDING) || source.is(IN_CONTEXT);
            *known = if overrides { appearance.within(*known) } else { known.within(appearance) };
        } else {
            let item = (!places && !is_placement(item.kind)).then_some(item.id);
            let is_reached = AtomicBool::new(false);
            self.found.overrides.add(Override {
                path,
                item,
                appearance,
                place: source.place(),
                is_reached,
            });
        }
        Ok(())
    }

    fn layer(&mut self, entity: Entity<'a>, layer: LayerId, layers: &mut Layers) -> Result<()> {
        let is_hidden = self.hidden.contains(&entity.id);
        if !is_hidden {
            layers.shown.insert(layer);
        }
        for member in self.members(entity.attributes_of(entity.kind, 2)?)? {
            let styled = if is_styled_item(member) { styles_and_item(member)?.1 } else { None };
            let id = styled.unwrap_or(member).id;
            self.found.appearance_mut(id).layer.get_or_insert(layer);
            layers.hidden_members.extend(is_hidden.then_some((layer, id)));
        }
        Ok(())
    }
}

/// The layers of a file. Several assignments may share a name, and differ in visibility.
#[derive(Default)]
struct Layers {
    by_name: FxHashMap<String, LayerId>,
    /// The layers that have a visible assignment.
    shown: FxHashSet<LayerId>,
    hidden_members: Vec<(LayerId, u64)>,
}

impl Layers {
    fn named(&mut self, name: String, document: &mut Document) -> LayerId {
        if name.is_empty() || name == "0" {
            return LayerId::default();
        }
        *self.by_name.entry(name).or_insert_with_key(|name| document.add_layer(Layer::new(name)))
    }

    /// Hides each layer whose assignments are all invisible. Of any other it hides single members.
    fn hide(self, document: &mut Document, presentation: &mut Presentation) {
        for (layer, member) in self.hidden_members {
            if self.shown.contains(&layer) {
                presentation.appearance_mut(member).hidden = true;
            } else {
                document.layers[layer.0 as usize].hidden = true;
            }
        }
    }
}
