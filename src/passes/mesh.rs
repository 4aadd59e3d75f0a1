//! Replacing bodies by triangles, for a target that holds nothing else.

use super::{Context, edges, select};
use crate::formats::Tessellation;
use crate::model::{Cause, Document, Fault, Item, Place, Placed, Report, Result, Shape};

/// Rounding to single precision moves a number by at most this share of it.
const SINGLE_ROUNDING: f64 = f32::EPSILON as f64 / 2.0;
/// At most this share of the tolerance is set aside for that rounding.
const MAX_ROUNDING_SHARE: f64 = 0.5;

/// Leaves only meshes of triangles and their instances. What is hidden is left out, and what has no
/// faces is reported as lost.
pub(super) fn mesh(
    document: &mut Document,
    target: Tessellation,
    context: &mut Context,
) -> Result<()> {
    leave_out_hidden(document, &mut context.report);
    edges::release_wires(document);
    for items in document.item_lists_mut() {
        items.retain(|item| is_meshable(item, &mut context.report));
    }
    document.prune();
    let bounds = document.bounds();
    let reach =
        if bounds.is_empty() { 0.0 } else { bounds.min.abs().max(bounds.max.abs()).length() };
    let rounding = SINGLE_ROUNDING * reach * document.unit.millimetres();
    let tolerance =
        context.options.tolerance - rounding.min(MAX_ROUNDING_SHARE * context.options.tolerance);
    let made = document.mesh_bodies(
        tolerance,
        target == Tessellation::Expanded,
        &context.options.limits,
    )?;

    let mut lists: Vec<&mut Vec<Item>> = document.item_lists_mut().collect();
    let mut bodies = Vec::with_capacity(made.len());
    let mut faces = 0;
    let mut triangles = 0;
    let mut worst = 0.0f64;
    for made in made {
        let item = &mut lists[made.position[0]][made.position[1]];
        context.report.absorb(Report { notes: made.meshed.notes, ..Report::default() });
        if made.deviation_mm > 0.0 {
            let reason = "its faces became triangles";
            let kind = item.shape.kind();
            context.report.approximated(
                Cause::Fitted,
                kind,
                item.place,
                reason,
                made.deviation_mm,
                true,
            );
        }
        worst = worst.max(made.deviation_mm);
        triangles += made.meshed.mesh.ends.len() as u64;
        if let Shape::Body(body) = std::mem::replace(&mut item.shape, made.meshed.mesh.into()) {
            faces += body.faces().count() as u64;
            bodies.push(body);
        }
    }
    for items in lists {
        items.retain_mut(|item| {
            let Shape::Mesh(mesh) = &mut item.shape else { return true };
            if mesh.corners.len() != 3 * mesh.ends.len() {
                **mesh = mesh.triangulated();
            }
            !mesh.ends.is_empty()
        });
    }
    document.prune();
    if faces > 0 {
        context.report.record("mesh", [("faces", faces), ("triangles", triangles)], worst);
    }
    if faces > 1000 {
        crate::parallel::drop_aside(bodies);
    }
    Ok(())
}

/// Leaves out what is hidden, unless that would leave no face: some programs hide all that they
/// export.
fn leave_out_hidden(document: &mut Document, report: &mut Report) {
    if !document.all_items().any(|item| document.is_hidden(item.style)) {
        return;
    }
    let has_faces =
        |placed: &Placed<'_>| matches!(placed.item.shape, Shape::Body(_) | Shape::Mesh(_));
    let is_hidden = |placed: Placed<'_>| document.is_hidden(placed.style);
    let faces = || document.placed().filter(has_faces);
    if faces().next().is_some() && faces().all(is_hidden) {
        document.layers.iter_mut().for_each(|layer| layer.hidden = false);
        document.item_lists_mut().flatten().for_each(|item| item.style.hidden = false);
        report.warn(
            Cause::Appearance,
            Place::Nowhere,
            "all faces are hidden, and were meshed anyway",
        );
    } else if document.placed().any(is_hidden) {
        select::visible_only(document);
        report.warn(Cause::Appearance, Place::Nowhere, "what is hidden is left out of a mesh");
    }
}

/// Whether an item is an instance, or a valid body or mesh. Any other is reported.
fn is_meshable(item: &Item, report: &mut Report) -> bool {
    let kind = item.shape.kind();
    if !matches!(item.shape, Shape::Body(_) | Shape::Mesh(_) | Shape::Instance(_)) {
        report.not_carried(Cause::TargetLacks, kind, item.place, "a mesh holds only faces");
        return false;
    }
    let checked = item.shape.validate();
    checked
        .inspect_err(|why| _ = report.not_carried(why.cause(), kind, item.place, why.to_string()))
        .is_ok()
}
