//! The knots at which a surface has a sharp fold.

use crate::geometry::trimming::{Chart, pair};
use crate::geometry::{Curve, Surface};

/// The normals on the two sides of a crease differ by more than this.
const MIN_NORMAL_JUMP: f64 = 0.01;
/// They are taken this share of the range away from the knot.
const KNOT_OFFSET: f64 = 1e-8;
/// They are compared at these shares of the other parameter.
const PROBES: [f64; 3] = [0.13, 0.52, 0.91];

/// The rising values of the parameter `axis`, strictly within its range, at which the normal jumps.
pub(super) fn creases(chart: &Chart<'_>, ranges: [[f64; 2]; 2], axis: usize) -> Vec<f64> {
    let Some((knots, degree)) = knots(chart.surface(), axis) else { return Vec::new() };
    let [low, high] = ranges[axis];
    let [start, end] = ranges[1 - axis];
    let offset = KNOT_OFFSET * (high - low);
    let jumps = |&knot: &f64| {
        PROBES.into_iter().map(|share| start + (end - start) * share).any(|across| {
            let normal = |at: f64| chart.point_and_normal(pair(axis, at, across))[1];
            normal(knot - offset).distance(normal(knot + offset)) > MIN_NORMAL_JUMP
        })
    };
    // Only a knot that stands as often as the degree lets the tangent jump.
    let joints = knots.chunk_by(|a, b| a == b).filter(|run| run.len() >= degree).map(|run| run[0]);
    joints.filter(|&knot| knot > low + offset && knot < high - offset).filter(jumps).collect()
}

/// The knots and the degree of a parameter that is a spline's.
fn knots(surface: &Surface, axis: usize) -> Option<(&[f64], usize)> {
    match (surface, axis) {
        (Surface::Nurbs(net), _) => Some((net.knots(axis), net.degrees()[axis])),
        (Surface::Revolution { profile, .. }, 1) | (Surface::Extrusion { profile, .. }, 0) => {
            let Curve::Nurbs(nurbs) = &**profile else { return None };
            Some((nurbs.knots(), nurbs.degree()))
        }
        _ => None,
    }
}
