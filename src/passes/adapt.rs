//! The last pass: what the target cannot hold is changed into what it can, or reported.

use super::{Context, annotation, edges, instances, sew};
use crate::formats::{Abilities, Tessellation};
use crate::geometry::{Curve, GeometryError, NurbsSurface, Surface};
use crate::model::{Body, Cause, Document, Fault, Item, Path, Place, Report, Result, Shape};
use crate::parallel;

/// The number of bodies that one thread checks at a time.
const BODIES_PER_CHUNK: usize = 128;
/// The same for other items, which take far less time each.
const CURVES_PER_CHUNK: usize = 4096;

/// Leaves only what a writer with the given abilities takes.
pub(crate) fn adapt(
    document: &mut Document,
    target: &Abilities,
    context: &mut Context,
) -> Result<()> {
    if !(target.inheritance && target.drawing) {
        document.release_attributes();
    }
    if target.tessellation != Tessellation::None {
        super::mesh::mesh(document, target.tessellation, context)?;
    }
    let lost_text = !target.text && drop_text(document, &mut context.report);
    if !target.any_spline {
        edges::release_wires(document);
        edges::outline_whole_faces(document, context);
    }
    if target.sound_solids {
        sew::check_solids(document, context);
    }
    if !target.inheritance {
        instances::expand_partly_hidden(document, context)?;
    }
    instances::expand_unless(document, &target.placement, context)?;
    // Expanding moves annotation, and what stands in for annotation may have to be expanded.
    while annotation::adapt(document, target, &mut context.report) {
        instances::expand_unless(document, &target.placement, context)?;
        document.prune();
    }
    let repaired = repair_items(document, target, &mut context.report);
    if target.faces && !target.any_spline {
        even_out_seams(document, context);
    }
    if lost_text || repaired {
        document.prune();
    }
    if !target.inheritance {
        instances::resolve_styles(document);
    }
    Ok(())
}

/// Gives each closed spline surface the same weights on both sides of its seam, without which Open
/// CASCADE reads another shape.
fn even_out_seams(document: &mut Document, context: &mut Context) {
    let tolerance = context.accuracy(document).resolution;
    for item in document.item_lists_mut().flatten() {
        let Shape::Body(body) = &mut item.shape else { continue };
        for face in body.faces_mut() {
            for axis in 0..2 {
                let Some(net) = nurbs_surface_of(&mut face.surface) else { break };
                if !net.has_uneven_seam(axis, tolerance) {
                    continue;
                }
                if let Some(even) = net.with_even_seam(axis) {
                    *net = even;
                    // The pcurves are in the old parameters. The edges in space hold the same
                    // shape.
                    face.coedges_mut().for_each(|coedge| coedge.pcurve = None);
                } else {
                    let message = "the weights of a closed surface differ so much across its \
                                   seam that some programs will misread it";
                    context.report.warn(Cause::TargetLacks, face.place, message);
                }
            }
        }
    }
}

/// The spline that a surface is, or is an offset of.
fn nurbs_surface_of(surface: &mut Surface) -> Option<&mut NurbsSurface> {
    match surface {
        Surface::Nurbs(net) => Some(net),
        Surface::Offset { basis, .. } => nurbs_surface_of(basis),
        _ => None,
    }
}

/// Drops and reports all text. Returns whether there was any.
fn drop_text(document: &mut Document, report: &mut Report) -> bool {
    let mut dropped = false;
    for items in document.item_lists_mut() {
        for text in items.extract_if(.., |item| matches!(item.shape, Shape::Text(_))) {
            report.not_carried(
                Cause::TargetLacks,
                "text",
                text.place,
                "only DXF, SVG and XML output hold text",
            );
            dropped = true;
        }
    }
    dropped
}

/// Repairs or drops each item that is invalid, or has a spline that the target cannot take. Returns
/// whether there was any.
fn repair_items(document: &mut Document, target: &Abilities, report: &mut Report) -> bool {
    let fits = |item: &Item| {
        item.shape.validate().is_ok() && (target.any_spline || is_exchangeable(&item.shape))
    };
    let mut changed = false;
    for items in document.item_lists_mut() {
        let verdicts = parallel::map(items, chunk_size(items), fits);
        let Some(first) = verdicts.iter().position(|fits| !fits) else { continue };
        changed = true;
        for (item, fits) in items.split_off(first).into_iter().zip(&verdicts[first..]) {
            if *fits {
                items.push(item);
            } else if item.shape.curves().is_empty() {
                items.extend(repaired_shape(item, report));
            } else {
                push_repaired_curves(&item, items, report);
            }
        }
    }
    changed
}

/// The number of items that one thread checks at a time, judged by the first.
fn chunk_size(items: &[Item]) -> usize {
    if matches!(items.first().map(|item| &item.shape), Some(Shape::Body(_))) {
        BODIES_PER_CHUNK
    } else {
        CURVES_PER_CHUNK
    }
}

fn is_curve_exchangeable(curve: &Curve) -> bool {
    !matches!(curve, Curve::Nurbs(nurbs) if !nurbs.is_exchangeable())
}

fn is_surface_exchangeable(surface: &Surface) -> bool {
    match surface {
        Surface::Nurbs(net) => net.is_exchangeable(),
        Surface::Revolution { profile, .. } | Surface::Extrusion { profile, .. } => {
            is_curve_exchangeable(profile)
        }
        Surface::Offset { basis, .. } => is_surface_exchangeable(basis),
        _ => true,
    }
}

fn is_exchangeable(shape: &Shape) -> bool {
    let Shape::Body(body) = shape else { return shape.curves().iter().all(is_curve_exchangeable) };
    body.edges.iter().all(|edge| is_curve_exchangeable(&edge.curve))
        && body.faces().all(|face| {
            !face.loops.is_empty()
                && is_surface_exchangeable(&face.surface)
                && face.coedges().filter_map(|c| c.pcurve.as_deref()).all(is_curve_exchangeable)
        })
}

fn refuse(report: &mut Report, kind: &'static str, place: Place, why: &GeometryError) {
    let note = report.not_carried(why.cause(), kind, place, why.to_string());
    if matches!(why, GeometryError::Pole { .. }) {
        note.flag("--clip");
    }
}

/// What can be carried of an item that is no curve or path.
fn repaired_shape(mut item: Item, report: &mut Report) -> Option<Item> {
    if let Err(why) = item.shape.validate() {
        refuse(report, item.shape.kind(), item.place, &why);
        return None;
    }
    if let Shape::Body(body) = &mut item.shape {
        repair_body(body, report);
        if body.shells.is_empty() {
            return None;
        }
    }
    Some(item)
}

/// Appends what can be carried of a curve or a path, which may fall into several items.
fn push_repaired_curves(item: &Item, out: &mut Vec<Item>, report: &mut Report) {
    // A jump in a spline, or a curve that is refused, ends one run of connected curves.
    let mut runs = vec![Vec::new()];
    for curve in item.shape.curves() {
        let pieces = curve.validate().and_then(|()| match curve {
            Curve::Nurbs(nurbs) if !nurbs.is_exchangeable() => {
                Ok(nurbs.exchangeable()?.into_iter().map(Curve::from).collect())
            }
            _ => Ok(vec![curve.clone()]),
        });
        match pieces {
            Ok(pieces) => {
                let mut pieces = pieces.into_iter();
                runs.last_mut().into_iter().for_each(|run| run.extend(pieces.next()));
                runs.extend(pieces.map(|piece| vec![piece]));
            }
            Err(why) => {
                refuse(report, curve.kind(), item.place, &why);
                runs.push(Vec::new());
            }
        }
    }
    let whole = runs.len() == 1;
    for run in runs.into_iter().filter(|run| !run.is_empty()) {
        match &item.shape {
            Shape::Path(path) => out.push(item.with_shape(Path::new(run, path.closed && whole))),
            _ => out.extend(run.into_iter().map(|curve| item.with_shape(curve))),
        }
    }
}

/// Makes a spline of a body exchangeable. Fails if it would fall into pieces.
fn repair_curve(curve: &mut Curve) -> Result<(), GeometryError> {
    if let Curve::Nurbs(nurbs) = curve
        && !nurbs.is_exchangeable()
    {
        let mut pieces = nurbs.exchangeable()?;
        *nurbs = pieces
            .pop()
            .filter(|_| pieces.is_empty())
            .ok_or(GeometryError::Degenerate("a curve of it jumps at a knot"))?;
    }
    Ok(())
}

fn repair_surface(surface: &mut Surface) -> Result<(), GeometryError> {
    match surface {
        Surface::Nurbs(net) if !net.is_exchangeable() => {
            net.exchangeable().map(|repaired| **net = repaired)
        }
        Surface::Revolution { profile, .. } | Surface::Extrusion { profile, .. } => {
            repair_curve(profile)
        }
        Surface::Offset { basis, .. } => repair_surface(basis),
        _ => Ok(()),
    }
}

/// Makes the splines of a body exchangeable, and drops and reports each face for which that fails.
fn repair_body(body: &mut Body, report: &mut Report) {
    let edges: Vec<_> = body.edges.iter_mut().map(|edge| repair_curve(&mut edge.curve)).collect();
    body.retain_faces(|face| {
        for coedge in face.coedges_mut() {
            coedge.pcurve.take_if(|pcurve| repair_curve(pcurve).is_err());
        }
        let repaired = if face.loops.is_empty() {
            Err(GeometryError::Degenerate("it has no bounds"))
        } else {
            let bounded = face.coedges().try_for_each(|coedge| edges[coedge.edge].clone());
            bounded.and_then(|()| repair_surface(&mut face.surface))
        };
        if let Err(why) = &repaired {
            report.not_carried(why.cause(), "face", face.place, why.to_string());
        }
        repaired.is_ok()
    });
}
