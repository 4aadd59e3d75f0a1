//! Checking that what a file declares a solid is one: closed, consistently oriented and not inside
//! out.
//!
//! Every conversion to IGES or STEP runs this check, and measuring a volume takes several times as
//! long as converting the solid. So a cheap test comes first. At the extreme point of a solid in
//! any direction, the outward normal points in that direction. A shell is measured only if its
//! outermost edges do not clearly confirm this.

use super::volume::{EnclosedVolume, cones};
use crate::geometry::{Inverter, Vec3};
use crate::model::{Accuracy, Body, Cause, Document, Face, Item, Shape, Shell};
use crate::parallel;
use crate::passes::Context;

/// The number of items that one thread checks at a time.
const ITEMS_PER_CHUNK: usize = 128;
/// An edge votes only if the sum of its faces' normals has a larger component than this along the
/// direction. Below that the faces are nearly parallel to it.
const MIN_NORMAL_COMPONENT: f64 = 1e-2;
/// The directions in which the outermost edges are sought. They are skew, since parts have rows of
/// edges that are level along the axes.
const DIRECTIONS: [Vec3; 4] = [
    Vec3::new(7.0, 3.0, 2.0),
    Vec3::new(-2.0, 7.0, 3.0),
    Vec3::new(3.0, -2.0, 7.0),
    Vec3::new(5.0, -6.0, -4.0),
];
/// The votes for an orientation must lead by this many, since a few are wrong where faces bulge
/// beyond their edges.
const MIN_LEAD: i32 = 4;

/// What keeps a body from being the solid that it is called.
pub(super) enum Defect {
    /// So many edges lack a second face.
    FreeEdges(usize),
    /// Neighbours point opposite ways.
    InconsistentOrientation,
    /// A shell encloses nothing.
    NoVolume,
    /// The shells with these indices point into the material.
    InsideOut(Vec<usize>),
}

/// Reverses each shell that is inside out, and turns solids that are open or enclose nothing into
/// shells. Both are reported.
pub(in crate::passes) fn check_solids(document: &mut Document, context: &mut Context) {
    let accuracy = context.accuracy(document);
    let solid = |item: &Item| matches!(&item.shape, Shape::Body(body) if body.solid);
    for items in document.item_lists_mut().filter(|items| items.iter().any(solid)) {
        let defects = parallel::map(items, ITEMS_PER_CHUNK, |item| match &item.shape {
            Shape::Body(body) => defect(body, &accuracy),
            _ => None,
        });
        for (item, defect) in items.iter_mut().zip(defects) {
            let (Shape::Body(body), Some(defect)) = (&mut item.shape, defect) else { continue };
            let why = match defect {
                Defect::InsideOut(shells) => {
                    for index in shells {
                        body.shells[index].faces.iter_mut().for_each(Face::flip);
                    }
                    let message = "a solid had a shell inside out, which was turned";
                    context.report.warn(Cause::NotSolid, item.place, message);
                    continue;
                }
                Defect::FreeEdges(count) => format!("it is open at {count} of its edges"),
                // The reader has warned of this, and other programs repair it themselves.
                Defect::InconsistentOrientation => continue,
                Defect::NoVolume => "it encloses no volume".to_owned(),
            };
            body.solid = false;
            body.shells.iter_mut().for_each(|shell| shell.closed = false);
            let reason = format!("{why}, so its faces are written as a shell");
            context.report.not_carried(Cause::NotSolid, "solid", item.place, reason).flag("--sew");
        }
    }
}

/// The first defect of a solid. `None` if it is sound, or if the body is not declared a solid.
pub(super) fn defect(body: &Body, accuracy: &Accuracy) -> Option<Defect> {
    if !body.solid {
        return None;
    }
    let balances = body.edge_balances(body.faces());
    let unbalanced: Vec<i32> = (balances.into_iter().zip(&body.edges))
        .filter(|(balance, edge)| *balance != 0 && !edge.is_point(accuracy))
        .map(|(balance, _)| balance)
        .collect();
    match unbalanced.iter().filter(|&balance| balance % 2 != 0).count() {
        0 if unbalanced.is_empty() => {}
        0 => return Some(Defect::InconsistentOrientation),
        free => return Some(Defect::FreeEdges(free)),
    }
    let mut inside_out = Vec::new();
    for (index, shell) in body.shells.iter().enumerate() {
        // A void points inwards.
        let sign = if index == 0 { 1.0 } else { -1.0 };
        if is_clearly_oriented(body, shell, sign, accuracy) {
            continue;
        }
        // A face that cannot be measured proves nothing against the file's word.
        let Some(cones) = cones(body, shell, accuracy) else { continue };
        let Some(enclosed) = EnclosedVolume::of(body, shell, &cones, accuracy.resolution) else {
            return Some(Defect::NoVolume);
        };
        // Where the loops and the senses of the faces disagree, one of them is right.
        let by_senses: f64 = cones.iter().map(|cone| cone.volume).sum();
        if sign * enclosed.volume < 0.0 && sign * by_senses < 0.0 {
            inside_out.push(index);
        }
    }
    (!inside_out.is_empty()).then_some(Defect::InsideOut(inside_out))
}

/// Whether the faces at the outermost edges clearly point outwards, for a `sign` of 1, or inwards,
/// for -1. In each direction the furthest edge votes by the normals of its faces.
fn is_clearly_oriented(body: &Body, shell: &Shell, sign: f64, accuracy: &Accuracy) -> bool {
    let uses = || shell.faces.iter().flat_map(|face| face.coedges().map(move |c| (c.edge, face)));
    let middles: Vec<(usize, Vec3)> = (shell.faces.iter().flat_map(Face::coedges))
        .filter(|coedge| !coedge.reversed)
        .map(|coedge| (coedge.edge, body.edges[coedge.edge].curve.point_at_share(0.5)))
        .collect();
    let vote = |direction: Vec3| {
        let height = |entry: &&(usize, Vec3)| entry.1.dot(direction);
        let &(edge, point) = middles.iter().max_by(|a, b| height(a).total_cmp(&height(b)))?;
        let faces = uses().filter(|&(used, _)| used == edge);
        // A vote needs only a rough normal, so the search stops at the first point that is near.
        let outward = |(_, face): (usize, &Face)| {
            let uv = Inverter::new(&face.surface, accuracy.tolerance).find(point);
            face.surface.normal(uv) * if face.reversed { -1.0 } else { 1.0 }
        };
        let normals: Vec3 = faces.map(outward).sum();
        let component = sign * normals.dot(direction.normalize());
        (component.abs() > MIN_NORMAL_COMPONENT).then_some(if component > 0.0 { 1 } else { -1 })
    };
    let mut lead = 0;
    DIRECTIONS.into_iter().any(|direction| {
        lead += [direction, -direction].into_iter().filter_map(vote).sum::<i32>();
        lead >= MIN_LEAD
    })
}
