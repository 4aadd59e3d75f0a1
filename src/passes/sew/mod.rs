//! Sewing: joining loose faces into shells and solids.
//!
//! 1. `stitch` merges the vertices and edges that coincide, with `bundles` and `coincidence`.
//! 2. `junctions` splits each edge that has more than two faces, by their `radial` order.
//! 3. `shells` finds the connected components and orients their faces consistently.
//! 4. `enclosure` makes solids and voids of the closed shells, by their signed `volume`.
//!
//! Only the topology changes. No curve or surface is moved, and the widest gap that an edge bridges
//! becomes the accuracy of the document. `declared` checks the solids that a file already has.

mod bundles;
mod coincidence;
mod declared;
mod edge_state;
mod enclosure;
mod junctions;
mod radial;
mod shells;
mod stitch;
mod volume;

use super::Context;
use crate::model::scales::placed_units;
use crate::model::{Accuracy, Body, Cause, Color, Document, Item, Place, Report, Shape, rounded};
pub(super) use declared::check_solids;
use shells::Component;

/// Joins the faces that belong to no solid, across gaps up to the tolerance, into shells whose
/// faces all point the same way. A closed shell becomes a solid of positive volume, or a void of
/// the solid around it. Each edge that stays free is reported. Faces are joined within one
/// definition, and hidden ones among themselves. A declared solid that is not sound is sewn by
/// itself.
pub(super) fn sew(document: &mut Document, context: &mut Context) {
    let units = placed_units(document);
    let stated = document.accuracy;
    let hidden_layers: Vec<bool> = document.layers.iter().map(|layer| layer.hidden).collect();
    let mut statistics = Statistics::default();
    for (items, unit) in document.item_lists_mut().zip(units) {
        let accuracy =
            Accuracy::new(stated, unit, context.options.tolerance, &context.options.limits);
        let is_unsound = |item: &mut Item| match &item.shape {
            Shape::Body(body) => declared::defect(body, &accuracy).is_some(),
            _ => false,
        };
        let mut mended = Vec::new();
        for solid in items.extract_if(.., is_unsound) {
            mended.extend(sew_solid(solid, &accuracy, &mut statistics, &mut context.report));
        }
        for is_hidden in [false, true] {
            let is_loose = |item: &mut Item| {
                matches!(&item.shape, Shape::Body(body) if !body.solid)
                    && is_hidden
                        == (item.style.hidden || hidden_layers[item.style.layer.0 as usize])
            };
            let loose: Vec<Item> = items.extract_if(.., is_loose).collect();
            if !loose.is_empty() {
                items.extend(sew_items(loose, &accuracy, &mut statistics, &mut context.report));
            }
        }
        items.append(&mut mended);
    }
    if statistics.gap > document.stated_accuracy() {
        document.accuracy = Some(statistics.gap);
    }
    let counts = [
        ("faces", statistics.faces),
        ("solids", statistics.solids),
        ("open-shells", statistics.open_shells),
        ("free-edges", statistics.free_edges),
    ];
    context.report.record("sew", counts, statistics.gap_mm);
}

/// What the report says of the pass.
#[derive(Default)]
struct Statistics {
    faces: u64,
    solids: u64,
    open_shells: u64,
    free_edges: u64,
    /// The widest gap, in the coordinates of its own definition.
    gap: f64,
    /// The widest gap in millimetres, at the scale at which it is placed.
    gap_mm: f64,
}

/// Sews what its file calls a solid. It is a loss if that leaves an open shell.
fn sew_solid(
    solid: Item,
    accuracy: &Accuracy,
    statistics: &mut Statistics,
    report: &mut Report,
) -> Vec<Item> {
    let place = solid.place;
    let open_before = statistics.open_shells;
    let sewn = sew_items(vec![solid], accuracy, statistics, report);
    if statistics.open_shells > open_before {
        let reason = "its faces do not close even when sewn, so they are written as shells";
        report.not_carried(Cause::NotSolid, "solid", place, reason).flag("--tolerance");
    }
    sewn
}

/// Runs the four steps on the faces of `items`, and returns one item for each shell or solid.
fn sew_items(
    mut items: Vec<Item>,
    accuracy: &Accuracy,
    statistics: &mut Statistics,
    report: &mut Report,
) -> Vec<Item> {
    let is_declared = matches!(&items[0].shape, Shape::Body(body) if body.solid);
    let (mut all_faces, sources) = merge_bodies(&mut items);
    statistics.faces += sources.len() as u64;
    let mut gaps = stitch::stitch(&mut all_faces, accuracy);
    junctions::part_junctions(&mut all_faces, &mut gaps, accuracy);
    let mut components = shells::separate(all_faces, &gaps);
    // Within one solid an inner shell is a void, whichever way it points.
    components.iter_mut().for_each(|component| component.came_oriented &= !is_declared);
    let components = enclosure::make_solids(components, accuracy, report);
    let finish = |Component { body, faces, gap, .. }: Component| {
        let sources: Vec<&Item> = faces.iter().map(|&face| &items[sources[face]]).collect();
        report_body(&body, gap, sources[0].place, accuracy, statistics, report);
        item_of(body, &sources)
    };
    components.into_iter().map(finish).collect()
}

/// The item for a body whose faces came from `sources`, one for each face. It takes the attributes
/// of the first source, but a name or a colour that they do not all share moves to the faces.
fn item_of(mut body: Body, sources: &[&Item]) -> Item {
    let first = sources[0];
    let has_one_name = sources.iter().all(|item| item.name == first.name);
    let has_one_color = sources.iter().all(|item| item.style.color == first.style.color);
    for (face, source) in body.faces_mut().zip(sources) {
        if !has_one_name && face.name.is_none() {
            face.name.clone_from(&source.name);
        }
        if !has_one_color && face.color == Color::ByLayer {
            face.color = source.style.color;
        }
    }
    let mut item = first.with_shape(body);
    if !has_one_name {
        item.name = None;
    }
    if !has_one_color {
        item.style.color = Color::ByLayer;
    }
    item
}

/// Moves all bodies into one, and tells for each of its faces which item it came from.
fn merge_bodies(items: &mut [Item]) -> (Body, Vec<usize>) {
    let mut all_faces = Body::default();
    let mut sources = Vec::new();
    for (index, item) in items.iter_mut().enumerate() {
        if let Shape::Body(body) = &mut item.shape {
            sources.extend(body.faces().map(|_| index));
            all_faces.append(std::mem::take(body));
        }
    }
    (all_faces, sources)
}

/// Counts one sewn body, and reports its widest gap and its free edges.
fn report_body(
    body: &Body,
    gap: f64,
    place: Place,
    accuracy: &Accuracy,
    statistics: &mut Statistics,
    report: &mut Report,
) {
    if body.solid {
        statistics.solids += 1;
    } else {
        statistics.open_shells += 1;
    }
    let gap_mm = gap * accuracy.unit.millimetres();
    statistics.gap = statistics.gap.max(gap);
    statistics.gap_mm = statistics.gap_mm.max(gap_mm);
    if gap > accuracy.resolution {
        report.approximated(
            Cause::Gap,
            "shell",
            place,
            "its faces were joined across gaps",
            gap_mm,
            true,
        );
    }
    for (edge, _) in body.edges.iter().zip(body.edge_uses()).filter(|(_, uses)| *uses == 1) {
        statistics.free_edges += 1;
        let [from, to] = edge.vertices.map(|vertex| {
            body.vertices[vertex].to_array().map(|number| rounded(number, 6)).join(", ")
        });
        report
            .warn(Cause::Open, edge.place, format!("an edge stays free, from ({from}) to ({to})"))
            .flag("--tolerance");
    }
}
