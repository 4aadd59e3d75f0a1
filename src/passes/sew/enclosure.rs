//! Orienting closed shells outwards, and nesting them as solids and voids.
//!
//! The sign of a shell's volume gives its orientation. Shells are then taken from the largest down.
//! An R-tree of their boxes gives the larger shells that may contain each, and a point-in-solid
//! test on a few vertices decides. A shell directly inside a solid is a void of it, and a shell
//! inside a void is a solid again.

use rstar::RTree;
use rstar::primitives::{GeomWithData, Rectangle};

use super::shells::Component;
use super::volume::{EnclosedVolume, cones};
use crate::geometry::Vec3;
use crate::model::{Accuracy, Body, Cause, Face, Report, Trimmed};
use crate::parallel;

/// The distance to the nearest edge is stretched by this factor, so that a face which is just as
/// near still counts in spite of rounding.
const EDGE_DISTANCE_MARGIN: f64 = 1.001;
/// The number of shells that one thread measures at a time.
const SHELLS_PER_CHUNK: usize = 64;
/// At most so many vertices of a shell tell whether it lies within another.
const MAX_PROBES: usize = 8;

/// Turns the closed shells into solids, or into voids of the solids around them.
pub(super) fn make_solids(
    mut components: Vec<Component>,
    accuracy: &Accuracy,
    report: &mut Report,
) -> Vec<Component> {
    let measure = |Component { body, gap, .. }: &Component| {
        let shell = Some(&body.shells[0]).filter(|shell| shell.closed)?;
        let cones = cones(body, shell, accuracy)?;
        Some((EnclosedVolume::of(body, shell, &cones, gap + accuracy.resolution)?, cones))
    };
    let volumes = parallel::map(&components, SHELLS_PER_CHUNK, measure);
    let mut closed: Vec<(usize, EnclosedVolume)> = Vec::new();
    for (index, (component, enclosed)) in components.iter_mut().zip(volumes).enumerate() {
        if let Some((enclosed, cones)) = enclosed {
            // The loops were made to agree with each other, so a face must agree with its loops.
            for (face, cone) in component.body.faces_mut().zip(cones) {
                face.reversed ^= cone.is_against_loops;
            }
            if enclosed.volume < 0.0 {
                component.body.faces_mut().for_each(Face::flip);
            }
            component.body.solid = true;
            closed.push((index, enclosed));
        } else if component.body.shells[0].closed
            && let Some(face) = component.body.faces().next()
        {
            let message = "a closed shell has no volume that can be measured, so it stays a shell";
            report.warn(Cause::NotSolid, face.place, message);
        }
    }
    for (index, enclosing) in
        enclosing_solids(&components, closed, accuracy).into_iter().enumerate()
    {
        if let Some(enclosing) = enclosing {
            let mut void = std::mem::take(&mut components[index]);
            void.body.faces_mut().for_each(Face::flip);
            let solid = &mut components[enclosing];
            solid.body.append(void.body);
            solid.faces.extend(void.faces);
            solid.gap = solid.gap.max(void.gap);
        }
    }
    components.retain(|component| !component.faces.is_empty());
    components
}

/// For each component that is a void, the component around it. `closed` names those that enclose
/// something.
fn enclosing_solids(
    components: &[Component],
    mut closed: Vec<(usize, EnclosedVolume)>,
    accuracy: &Accuracy,
) -> Vec<Option<usize>> {
    closed.sort_by(|a, b| b.1.volume.abs().total_cmp(&a.1.volume.abs()));
    let boxed = |(rank, (_, enclosed)): (usize, &(usize, EnclosedVolume))| {
        GeomWithData::new(
            Rectangle::from_corners(enclosed.bounds.min.to_array(), enclosed.bounds.max.to_array()),
            rank,
        )
    };
    let tree = RTree::bulk_load(closed.iter().enumerate().map(boxed).collect());
    let mut enclosing_solids: Vec<Option<usize>> = vec![None; components.len()];
    // For each shell, the volume that its voids leave.
    let mut material: Vec<f64> = closed.iter().map(|(_, enclosed)| enclosed.volume.abs()).collect();
    let came_outwards =
        |rank: usize| components[closed[rank].0].came_oriented && closed[rank].1.volume > 0.0;
    for (rank, &(index, enclosed)) in closed.iter().enumerate() {
        let center = (enclosed.bounds.min + enclosed.bounds.max) / 2.0;
        let mut larger: Vec<usize> = tree
            .locate_all_at_point(center.to_array())
            .map(|found| found.data)
            .filter(|&other| other < rank)
            .collect();
        // Where all the shells came pointing outwards, each is a body of its own.
        if came_outwards(rank) && larger.iter().all(|&other| came_outwards(other)) {
            continue;
        }
        larger.sort_unstable();
        let is_void = |other: usize| enclosing_solids[closed[other].0].is_some();
        let holds = |&other: &usize| match classify(
            &components[closed[other].0].body,
            &components[index].body,
            accuracy,
        ) {
            Containment::Inside => true,
            Containment::Touching => is_void(other),
            Containment::Outside => false,
        };
        // What lies in a void is a solid again.
        if let Some(outer) = larger.into_iter().rev().find(holds)
            && !is_void(outer)
            && !(came_outwards(rank) && came_outwards(outer))
            && material[outer] > enclosed.volume.abs()
        {
            material[outer] -= enclosed.volume.abs();
            enclosing_solids[index] = Some(closed[outer].0);
        }
    }
    enclosing_solids
}

/// Where the vertices of one shell lie in another.
enum Containment {
    Inside,
    /// All of them lie on its faces.
    Touching,
    Outside,
}

/// The point-in-solid test for a few vertices of `inner` against `outer`, which must point
/// outwards. A point is inside if it lies behind the nearest face. One that is nearest to an edge,
/// or lies on a face, decides nothing.
fn classify(outer: &Body, inner: &Body, accuracy: &Accuracy) -> Containment {
    let probes: Vec<Vec3> =
        inner.vertices.iter().copied().step_by(inner.vertices.len() / MAX_PROBES + 1).collect();
    let to_edges = |&probe: &Vec3| {
        outer.edges.iter().map(|edge| edge.curve.distance_to(probe)).fold(f64::INFINITY, f64::min)
    };
    // For each probe: the least distance so far, and whether the face there has it inside.
    let mut nearest: Vec<(f64, Option<bool>)> =
        probes.iter().map(|probe| (to_edges(probe) * EDGE_DISTANCE_MARGIN, None)).collect();
    for face in outer.faces() {
        outer.on_regions(face, accuracy, |Trimmed { chart, regions, .. }| {
            for (&probe, nearest) in probes.iter().zip(&mut nearest) {
                let uv = chart.invert(probe);
                let offset = probe - chart.point(uv);
                let normal = chart.normal(uv);
                if offset.length() < nearest.0 && chart.covers(regions, uv) {
                    *nearest = (offset.length(), Some((offset.dot(normal) < 0.0) != face.reversed));
                }
            }
        });
    }
    let verdicts = nearest
        .iter()
        .filter(|(distance, _)| *distance > accuracy.tolerance)
        .filter_map(|(_, is_inside)| *is_inside);
    match verdicts.reduce(|all, one| all && one) {
        Some(true) => Containment::Inside,
        None if nearest.iter().all(|(distance, _)| *distance <= accuracy.tolerance) => {
            Containment::Touching
        }
        _ => Containment::Outside,
    }
}
