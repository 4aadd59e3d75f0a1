//! Turning the items of representations into the document's, on all cores.

use super::geometry::GeometryReader;
use super::kinds::{has_faces, is_annotation, is_surface, is_tessellated};
use super::plan::{ItemContext, Plan, Task};
use super::presentation::{Appearance, Cascade, Imposed, LostAppearance};
use super::scale::Scale;
use super::text;
use super::topology::BodyBuilder;
use crate::formats::Reading;
use crate::formats::guard::Allowance;
use crate::formats::step::syntax::{Entity, Exchange};
use crate::model::{Accuracy, Cause, Item, Path, Place, Result, Shape};
use crate::parallel::{self, in_order};

/// Listing one member of a wireframe counts as at most so much work against the limits.
const MAX_WIRE_CHARGE: usize = 64;
/// So much work, counted in curves, makes one chunk.
const CHUNK: usize = 1024;
/// Reading so many instances of a body is about as much work as a curve.
const INSTANCES_PER_CURVE: usize = 16;
/// Each instance of the file allows so much work. Only work beyond that, as from entities that are
/// used many times, counts against the limits.
const WORK_PER_INSTANCE: usize = 16;

/// Reads the tasks of a plan into the item lists of its document.
pub(super) fn fill<'a>(
    file: &'a Exchange<'a>,
    plan: &mut Plan<'a>,
    reading: &mut Reading<'_>,
) -> Result<()> {
    let Plan { document, presentation, tasks, item_contexts, .. } = plan;
    let all: Vec<(usize, &Task<'a>)> = tasks
        .iter()
        .enumerate()
        .flat_map(|(list, tasks)| tasks.iter().map(move |task| (list, task)))
        .collect();
    let starts = chunk_starts(&all, file.len());
    let options = reading.options;
    let accuracy =
        Accuracy::new(document.accuracy, document.unit, options.tolerance, &options.limits);
    let allowance = Allowance::new(WORK_PER_INSTANCE * file.len(), options.limits);
    let blank = reading.fork();
    let read_chunk = |chunk: usize| -> Result<_> {
        let mut geometry = GeometryReader {
            reading: blank.fork(),
            presentation,
            imposed: Imposed::default(),
            lost_appearance: LostAppearance::default(),
            accuracy,
            scale: Scale::NONE,
            owner: Place::Nowhere,
            guard: allowance.guard(),
            coordinate_lists: Default::default(),
        };
        let mut items = Vec::with_capacity(starts[chunk + 1] - starts[chunk]);
        for &(list, task) in &all[starts[chunk]..starts[chunk + 1]] {
            let emit = &mut |item| items.push((list, item));
            match task {
                Task::Ready(item) => emit((**item).clone()),
                Task::Entity(entity, item_context) => {
                    geometry.task(*entity, &item_contexts[item_context.0], emit)?
                }
            }
        }
        Ok((items, geometry.reading, geometry.lost_appearance))
    };
    let mut lists: Vec<&mut Vec<Item>> = document.item_lists_mut().collect();
    lists.iter_mut().zip(tasks.iter()).for_each(|(list, tasks)| list.reserve_exact(tasks.len()));
    let mut lost_appearance = LostAppearance::default();
    in_order(starts.len() - 1, read_chunk, |chunk| -> Result<()> {
        let (items, found, more) = chunk?;
        lost_appearance.absorb(more);
        items.into_iter().for_each(|(list, item)| lists[list].push(item));
        reading.absorb(found);
        Ok(())
    })?;
    lost_appearance.report_file(&mut reading.report);
    reading.expanded += allowance.excess();
    options.limits.check_instances(reading.expanded)
}

/// The index of each chunk's first task, and the number of tasks.
fn chunk_starts(all: &[(usize, &Task<'_>)], instances: usize) -> Vec<usize> {
    // The instances of the file are shared out among the bodies, whose size is not known yet.
    let is_body =
        |task: &Task<'_>| matches!(task, Task::Entity(entity, _) if has_faces(entity.kind));
    let body_weight = (instances
        / INSTANCES_PER_CURVE
        / all.iter().filter(|(_, task)| is_body(task)).count().max(1))
    .clamp(1, CHUNK);
    let weights = all.iter().map(|(_, task)| if is_body(task) { body_weight } else { 1 });
    parallel::chunk_starts(weights, CHUNK)
}

impl GeometryReader<'_, '_> {
    /// Reads one item of the plan. A fault in it is reported, unless it must end the reading.
    fn task(
        &mut self,
        entity: Entity<'_>,
        item_context: &ItemContext<'_>,
        emit: &mut dyn FnMut(Item),
    ) -> Result<()> {
        self.scale = item_context.scale;
        self.owner = entity.place();
        self.imposed.follow(&item_context.variant.imposed);
        let lent = item_context.model.and_then(|model| self.name(model));
        let mut named =
            |item: Item| emit(Item { name: item.name.or_else(|| lent.clone()), ..item });
        let read = self.item(entity, self.member(item_context.cascade, entity), &mut named);
        self.lost_appearance.report_item(entity.place(), &mut self.reading.report);
        read.or_else(|error| {
            self.reading.report.lost(entity.kind.to_owned(), entity.place(), error)
        })
    }

    /// The name of an item, unless it is one of the words that programs write for none.
    pub(super) fn name(&mut self, entity: Entity<'_>) -> Option<Box<str>> {
        let raw = entity.raw_name();
        let is_id = raw
            .strip_prefix(b"#")
            .is_some_and(|rest| !rest.is_empty() && rest.iter().all(u8::is_ascii_digit));
        (!(raw.trim_ascii().is_empty() || raw == b"NONE" || is_id))
            .then(|| text(raw, entity.place(), &mut self.reading).into())
    }

    fn item(
        &mut self,
        entity: Entity<'_>,
        cascade: Cascade,
        emit: &mut dyn FnMut(Item),
    ) -> Result<()> {
        let mut appearance = cascade.shown;
        let shape: Shape = match entity.kind {
            // The commonest kinds skip the searches below.
            "TRIMMED_CURVE" | "B_SPLINE_CURVE" | "B_SPLINE_CURVE_WITH_KNOTS" => {
                return self.curve_items(entity, appearance, emit);
            }
            kind if has_faces(kind) => {
                let mut topology = BodyBuilder::new(self, cascade);
                topology.add(entity)?;
                let body;
                (body, appearance) = topology.finish();
                if body.shells.is_empty() {
                    return Err(entity.fault("it has no face that can be read"));
                }
                body.into()
            }
            "CONNECTED_EDGE_SET" | "WIRE_SHELL" | "EDGE_LOOP" | "PATH" | "EDGE_CURVE"
            | "ORIENTED_EDGE" => return self.wires(entity, cascade, emit),
            "VERTEX_SHELL" => {
                Shape::Point(self.point(entity.attributes()?.entity()?.attributes()?.entity()?)?)
            }
            kind if is_tessellated(kind) => {
                let mesh;
                (mesh, appearance) = self.mesh(entity, cascade)?;
                mesh.into()
            }
            kind if kind.contains("POINT") => Shape::Point(self.point(entity)?),
            // Annotation is reported wherever in the file it stands.
            kind if is_annotation(kind) => return Ok(()),
            kind if is_surface(kind) => self.free_surface(entity)?.into(),
            kind if kind.contains("TEXT") || kind.contains("CALLOUT") => {
                return Err(entity.fault("it is annotation (PMI)").because(Cause::Annotation));
            }
            kind if kind.contains("SOLID") => {
                return Err(
                    entity.unsupported("only solids that are given by their faces are read")
                );
            }
            _ => return self.curve_items(entity, appearance, emit),
        };
        self.finish(entity, shape, appearance, emit)
    }

    /// Emits a shape as an item, with its style and name.
    fn finish(
        &mut self,
        entity: Entity<'_>,
        shape: Shape,
        appearance: Appearance,
        emit: &mut dyn FnMut(Item),
    ) -> Result<()> {
        let mut style = if let Shape::Body(_) | Shape::Mesh(_) = shape {
            appearance.face_style()
        } else {
            shape.validate().map_err(|why| entity.fault(why))?;
            appearance.curve_style()
        };
        if !matches!(shape, Shape::Point(_)) {
            self.lost_appearance.note_pen(appearance.pen);
            style.pen = appearance.pen_id().unwrap_or_default();
        }
        emit(Item { shape, style, name: self.name(entity), place: entity.place() });
        Ok(())
    }

    fn curve_items(
        &mut self,
        entity: Entity<'_>,
        appearance: Appearance,
        emit: &mut dyn FnMut(Item),
    ) -> Result<()> {
        let mut chain = self.bounded(entity)?;
        if chain.links.len() == 1 && entity.kind != "COMPOSITE_CURVE" {
            return self.finish(entity, chain.links.swap_remove(0).0.into(), appearance, emit);
        }
        let paths = Path::runs(
            chain.into_curves(),
            &self.accuracy,
            entity.place(),
            &mut self.reading.report,
        )?;
        paths.into_iter().try_for_each(|path| self.finish(entity, path.into(), appearance, emit))
    }

    /// The edges of a wireframe, each once.
    fn wires(
        &mut self,
        entity: Entity<'_>,
        cascade: Cascade,
        emit: &mut dyn FnMut(Item),
    ) -> Result<()> {
        let mut edges = vec![entity];
        for container in [&["WIRE_SHELL"][..], &["CONNECTED_EDGE_SET", "EDGE_LOOP", "PATH"]] {
            for outer in std::mem::take(&mut edges) {
                if container.contains(&outer.kind) {
                    outer
                        .attributes()?
                        .list(|list| list.entity().map(|inner| edges.push(inner)))?;
                } else {
                    edges.push(outer);
                }
                self.guard.charge(edges.len().min(MAX_WIRE_CHARGE))?;
            }
        }
        let mut topology = BodyBuilder::new(self, cascade);
        let wires: Vec<_> =
            edges.into_iter().map(|edge| (edge.place(), topology.wire(edge))).collect();
        for (place, wire) in wires {
            match wire {
                Ok(Some((curve, source, appearance))) => {
                    self.finish(source, curve.into(), appearance, emit)?
                }
                Ok(None) => {}
                Err(error) => self.reading.report.lost("edge", place, error)?,
            }
        }
        Ok(())
    }
}
