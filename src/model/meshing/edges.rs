//! The points of a body's edges, each sampled once for all its faces.

use super::layout::Layout;
use crate::geometry::meshing::{Chords, Spacing};
use crate::geometry::union_find::ParityUnionFind;
use crate::geometry::{Curve, Vec3};
use crate::model::{Accuracy, Body};

/// Points nearer than this share of the tolerance are never kept apart for the tolerance's sake.
const NEAR_SHARE: f64 = 0.02;

/// The edges that shrink to a point, and the vertices that become one by that.
pub(super) struct Welds {
    /// For each edge.
    pub(super) is_point: Vec<bool>,
    /// For each vertex, the one that stands for it.
    pub(super) vertices: Vec<usize>,
}

impl Welds {
    pub(super) fn of(body: &Body, accuracy: &Accuracy) -> Welds {
        let near = (2.0 * accuracy.resolution).min(NEAR_SHARE * accuracy.tolerance);
        let mut sets = ParityUnionFind::new(body.vertices.len());
        let mut is_point = Vec::with_capacity(body.edges.len());
        for edge in &body.edges {
            let [start, end] = edge.vertices;
            let is_short = body.vertices[start].distance(body.vertices[end]) <= near
                && edge.curve.point_at_share(0.5).distance(edge.curve.start()) <= near
                && edge.curve.bounds().diagonal() <= near;
            if is_short {
                sets.join(start, end, false);
            }
            is_point.push(is_short);
        }
        let vertices = (0..body.vertices.len()).map(|vertex| sets.find(vertex).0).collect();
        Welds { is_point, vertices }
    }
}

/// How an edge is to be sampled.
pub(super) struct EdgePlan {
    spacing: Spacing,
    /// The shares of its domain at which it crosses a seam or a pole.
    cuts: Vec<f64>,
}

impl EdgePlan {
    /// The plans of all edges that a face uses, each as fine as its faces ask.
    pub(super) fn all(
        body: &Body,
        layouts: &[Layout<'_>],
        tolerance: f64,
    ) -> Vec<Option<EdgePlan>> {
        let mut plans: Vec<Option<EdgePlan>> = body.edges.iter().map(|_| None).collect();
        for (face, layout) in body.faces().zip(layouts) {
            if matches!(layout, Layout::Unbounded(_)) {
                continue;
            }
            for edge in face.coedges().map(|coedge| coedge.edge) {
                plans[edge].get_or_insert_with(|| EdgePlan {
                    spacing: Spacing::of(&body.edges[edge].curve, tolerance),
                    cuts: Vec::new(),
                });
            }
            let mut demands = layout.demands();
            demands.sort_by_key(|demand| demand.piece.edge);
            for parts in demands.chunk_by(|a, b| a.piece.edge == b.piece.edge) {
                let Some(plan) = &mut plans[parts[0].piece.edge] else { continue };
                plan.spacing.raise_to(parts.iter().map(|part| part.steps).sum());
                let ends = parts.iter().flat_map(|part| part.piece.shares);
                plan.cuts.extend(ends.filter(|&share| share > 0.0 && share < 1.0));
            }
        }
        plans
    }

    /// About how many chords it will have.
    pub(super) fn steps(&self) -> f64 {
        self.spacing.steps().max(1.0) + self.cuts.len() as f64
    }

    /// The chords of `curve`, which begin and end at `ends`.
    pub(super) fn sample(&self, curve: &Curve, ends: [Vec3; 2], tolerance: f64) -> Chords {
        self.spacing.sample(curve, ends, &self.cuts, NEAR_SHARE * tolerance)
    }
}

/// One chord of an edge.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Chord {
    pub(super) edge: usize,
    /// The index of the point at which it begins, along the edge.
    pub(super) index: usize,
}
