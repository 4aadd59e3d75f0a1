//! Drops each mesh that only shows the exact faces of its part again.
//!
//! The file may say so by a link from the mesh to the solid, shell or faces. Without one, a mesh is
//! taken for a twin if it lies within the bounds of those faces and has its vertices on them.

use rustc_hash::FxHashSet;

use super::kinds::is_tessellated_body;
use crate::formats::step::syntax::{Entity, Exchange};
use crate::geometry::{Bounds, Inverter, Vec3};
use crate::model::{Body, Cause, Document, Item, Mesh, Place, Report, Shape};

/// So many vertices of a mesh are tried against the faces.
const SAMPLES: usize = 24;
/// A vertex lies on a face within this share of the mesh's size. Meshes are often stored in single
/// precision, and their vertices on edges are only as near to the faces as the edges are.
const MAX_DISTANCE_SHARE: f64 = 1e-4;

/// The id of the exact geometry that a tessellated solid, shell or face says it shows.
pub(super) fn link_of(entity: Entity<'_>) -> Option<u64> {
    let before = match entity.kind {
        kind if is_tessellated_body(kind) => 2,
        kind if kind.ends_with("TRIANGULATED_FACE") => 4,
        _ => return None,
    };
    entity.attributes_of(entity.kind, before).and_then(|mut fields| fields.id()).ok()
}

pub(super) fn drop<'a>(file: &'a Exchange<'a>, document: &mut Document, report: &mut Report) {
    let mut dropped = FxHashSet::default();
    for items in document.item_lists_mut() {
        if !items.iter().any(|item| matches!(item.shape, Shape::Mesh(_))) {
            continue;
        }
        let mut exact = Exact::of(items);
        let is_twin = |item: &Item| match &item.shape {
            Shape::Mesh(_) if exact.bodies.is_empty() => false,
            Shape::Mesh(_) if exact.is_linked(file, item.place) => {
                dropped.insert(item.place);
                true
            }
            Shape::Mesh(mesh) if exact.carries(mesh) => {
                dropped.insert(item.place);
                let message = "a mesh lies on the exact faces of its part, and only those are kept";
                report.warn(Cause::Ambiguous, item.place, message);
                true
            }
            _ => false,
        };
        let mut twins = items.iter().map(is_twin).collect::<Vec<_>>().into_iter();
        items.retain(|_| twins.next() == Some(false));
    }
    // It does not matter whether a twin was closed.
    report.notes.retain(|note| note.cause != Cause::NotSolid || !dropped.contains(&note.place));
}

/// The bodies of one part.
struct Exact<'d> {
    bodies: Vec<&'d Body>,
    /// The places of the bodies and of their faces.
    places: FxHashSet<Place>,
    /// The bounds of each body, once they are needed.
    bounds: Vec<Bounds>,
}

impl<'d> Exact<'d> {
    fn of(items: &'d [Item]) -> Exact<'d> {
        let mut exact =
            Exact { bodies: Vec::new(), places: FxHashSet::default(), bounds: Vec::new() };
        for item in items {
            if let Shape::Body(body) = &item.shape {
                exact.bodies.push(body);
                exact.places.extend(body.faces().map(|face| face.place).chain([item.place]));
            }
        }
        exact
    }

    /// Whether the mesh at `place`, or else each of its faces, has a link to these bodies.
    fn is_linked<'a>(&self, file: &'a Exchange<'a>, place: Place) -> bool {
        let Place::StepId(id) = place else { return false };
        let Some(mesh) = file.get(id) else { return false };
        let is_linked =
            |entity| link_of(entity).is_some_and(|id| self.places.contains(&Place::StepId(id)));
        let members = mesh.parameters().remaining_ids().into_iter().filter_map(|id| file.get(id));
        let mut faces = members.filter(|member| member.kind.contains("TRIANGULATED")).peekable();
        is_linked(mesh) || faces.peek().is_some() && faces.all(is_linked)
    }

    /// Whether the vertices of a mesh lie on the faces.
    fn carries(&mut self, mesh: &Mesh) -> bool {
        if self.bounds.is_empty() {
            let bounds_of = |body: &&Body| {
                let items = vec![Item::new((*body).clone())];
                Document { items, ..Document::default() }.bounds()
            };
            self.bounds = self.bodies.iter().map(bounds_of).collect();
        }
        let own = Bounds::around(mesh.vertices.iter().copied());
        let reach = MAX_DISTANCE_SHARE * own.diagonal();
        let step = mesh.vertices.len().div_ceil(SAMPLES);
        let mut apart: Vec<Vec3> = mesh.vertices.iter().step_by(step).copied().collect();
        let mut around = Bounds::around([]);
        for (body, bounds) in self.bodies.iter().zip(&self.bounds) {
            let bounds = Bounds::around([bounds.min - reach, bounds.max + reach]);
            around = around.union(&bounds);
            for face in body.faces() {
                if !apart.iter().any(|point| bounds.contains(*point)) {
                    break;
                }
                let inverter = Inverter::new(&face.surface, reach);
                let distance = |point| face.surface.point(inverter.find(point)).distance(point);
                apart.retain(|&point| !(bounds.contains(point) && distance(point) <= reach));
            }
        }
        apart.is_empty() && around.contains(own.min) && around.contains(own.max)
    }
}
