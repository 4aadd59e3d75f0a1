//! Puts the edges of a hatch's boundary in order.
//!
//! AutoCAD lists them head to tail. Other programs list some backwards or out of turn, or put
//! several loops into one boundary. Where an edge does not begin at the end of the one before, the
//! next few are searched for one that begins or ends there.

use std::collections::VecDeque;

use crate::geometry::{Bounds, Curve, Vec3};

/// Edges meet if their ends are within this share of the boundary's size. Programs that find a
/// boundary around a picked point leave gaps almost as wide.
const JOINT_TOLERANCE: f64 = 1e-4;
/// The number of edges that are searched, so that a long boundary takes linear time.
const MAX_SEARCHED: usize = 256;

/// The loops that `edges` make, and whether a gap stays in one of them.
pub(super) fn chain(edges: Vec<Curve>) -> (Vec<Vec<Curve>>, bool) {
    let mut bounds = Bounds::EMPTY;
    edges.iter().for_each(|edge| bounds.add_curve(edge));
    let tolerance = JOINT_TOLERANCE * bounds.diagonal();
    let meet = |a: Vec3, b: Vec3| a.distance(b) <= tolerance;
    let mut rest = VecDeque::from(edges);
    let mut loops = Vec::new();
    let mut has_gap = false;
    while let Some(first) = rest.pop_front() {
        let touches =
            |point: Vec3, edge: &Curve| meet(point, edge.start()) || meet(point, edge.end());
        let is_backwards = rest
            .front()
            .is_some_and(|next| !touches(first.end(), next) && touches(first.start(), next));
        let mut curves = vec![if is_backwards { first.reversed() } else { first }];
        let start = curves[0].start();
        loop {
            let end = curves[curves.len() - 1].end();
            let goes_on = rest.front().is_some_and(|next| meet(end, next.start()));
            if !goes_on && meet(end, start) {
                break;
            }
            let found = rest.iter().take(MAX_SEARCHED).position(|edge| touches(end, edge));
            has_gap |= found.is_none();
            let Some(next) = rest.remove(found.unwrap_or(0)) else { break };
            let is_backwards = found.is_some() && !meet(end, next.start());
            curves.push(if is_backwards { next.reversed() } else { next });
        }
        loops.push(curves);
    }
    (loops, has_gap)
}
