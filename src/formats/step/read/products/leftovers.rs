//! Notes on what a file holds outside the shapes of its products.

use rustc_hash::FxHashSet;

use crate::formats::step::read::kinds::{
    is_annotation, is_inert, is_placement, is_set, is_solid, stands_alone,
};
use crate::formats::step::read::links::{Links, items_of};
use crate::formats::step::read::twins::link_of;
use crate::formats::step::syntax::{Entity, Exchange};
use crate::model::{Cause, Report};

/// The representations that show a shape, but were not read. `reached` has all that was.
pub(super) fn unreached_shapes<'a>(
    file: &'a Exchange<'a>,
    links: &Links<'a>,
    reached: &FxHashSet<u64>,
) -> Vec<Entity<'a>> {
    let shapes = file.select(|kind| kind.ends_with("SHAPE_REPRESENTATION"));
    let is_unreached = |id: u64| !reached.contains(&id) && !links.described.contains(&id);
    shapes.filter(|shape| is_unreached(shape.id)).collect()
}

/// Reports the geometry that is not among `reached`, and all annotation.
pub(super) fn report<'a>(
    file: &'a Exchange<'a>,
    links: &Links<'a>,
    mut reached: FxHashSet<u64>,
    report: &mut Report,
) {
    const UNPLACED: &str = "it is not the shape of any product";
    // The tessellation of a solid that was read is no loss, wherever it stands.
    for mesh in file.select(|kind| kind == "TESSELLATED_SOLID") {
        if link_of(mesh).is_some_and(|solid| reached.contains(&solid)) {
            reached.insert(mesh.id);
        }
    }
    let mut shapes = unreached_shapes(file, links, &reached);
    shapes.extend(file.select(|kind| kind == "CONSTRUCTIVE_GEOMETRY_REPRESENTATION"));
    for shape in shapes {
        let mut items = items_of(file, shape);
        items.retain(|item| {
            !is_placement(item.kind) && !is_inert(*item) && !reached.contains(&item.id)
        });
        // Datum planes, axes and points are no part of any shape.
        let is_construction = shape.kind == "CONSTRUCTIVE_GEOMETRY_REPRESENTATION"
            && !items.iter().any(|item| stands_alone(item.kind));
        if items.is_empty() {
            continue;
        } else if is_construction {
            report.warn(Cause::Annotation, shape.place(), "construction geometry is left out");
        } else {
            report.not_carried(Cause::Unplaced, shape.kind.to_owned(), shape.place(), UNPLACED);
        }
        reached.extend(items.iter().map(|item| item.id));
    }
    // A set of curves may also serve annotation or a property, but these are shapes wherever they
    // are.
    let is_model = |kind: &str| {
        is_solid(kind) || kind == "TESSELLATED_SOLID" || (is_set(kind) && kind.ends_with("_MODEL"))
    };
    for model in file.select(is_model).filter(|model| !reached.contains(&model.id)) {
        report.not_carried(Cause::Unplaced, model.kind.to_owned(), model.place(), UNPLACED);
    }
    for entity in file.select(is_annotation) {
        let kind = entity.kind.to_owned();
        report.not_carried(Cause::Annotation, kind, entity.place(), "it is annotation (PMI)");
    }
}
