//! Meshing one body: first a plan, which tells how many triangles there will be, then the work.

use super::edges::{Chord, EdgePlan, Welds};
use super::face::{Attempt, FaceMesh, FaceMesher};
use super::layout::Layout;
use crate::geometry::GeometryError;
use crate::geometry::meshing::Chords;
use crate::model::{Accuracy, Body, Face};
use crate::parallel;

/// The most times that faces may ask for chords to be halved.
const MAX_ROUNDS: usize = 10;
/// They may ask only until the edges have so many times their first chords, plus
/// [`MIN_CHORD_BUDGET`]. That bounds the work for a body whose faces are never content.
const CHORD_BUDGET_FACTOR: usize = 8;
const MIN_CHORD_BUDGET: usize = 10_000;

/// How a body is to be meshed.
pub(super) struct Plan<'a> {
    body: &'a Body,
    faces: Vec<&'a Face>,
    layouts: Vec<Layout<'a>>,
    /// `None` for an edge that no face uses.
    edges: Vec<Option<EdgePlan>>,
    welds: Welds,
    tolerance: f64,
    /// The faces that one thread takes at a time.
    chunk: usize,
}

/// The triangles of each face, or why it has none, and the chords of each edge.
pub(super) type Parts = (Vec<Result<FaceMesh, GeometryError>>, Vec<Chords>);

impl<'a> Plan<'a> {
    pub(super) fn of(body: &'a Body, accuracy: &Accuracy, chunk: usize) -> Plan<'a> {
        let tolerance = accuracy.tolerance;
        let welds = Welds::of(body, accuracy);
        let faces: Vec<&Face> = body.faces().collect();
        let layouts = parallel::map(&faces, chunk, |face| Layout::of(body, face, &welds, accuracy));
        let edges = EdgePlan::all(body, &layouts, tolerance);
        Plan { body, faces, layouts, edges, welds, tolerance, chunk }
    }

    /// About how many triangles there will be: one for each chord of a face, and two for each
    /// point inside.
    pub(super) fn triangles(&self) -> f64 {
        let uses = self.faces.iter().flat_map(|face| face.coedges());
        let chords: f64 =
            uses.flat_map(|coedge| &self.edges[coedge.edge]).map(EdgePlan::steps).sum();
        let inner: f64 = self.layouts.iter().map(Layout::inner_points).sum();
        (chords - 2.0 * self.faces.len() as f64).max(0.0) + 2.0 * inner
    }

    /// Samples the edges and meshes the faces, again and again until none asks for finer edges.
    pub(super) fn carry_out(&self) -> Parts {
        let numbers: Vec<usize> = (0..self.edges.len()).collect();
        let per_thread = self.chunk.saturating_mul(64);
        let mut edges = parallel::map(&numbers, per_thread, |&edge| self.sample(edge));
        let mut meshes: Vec<_> = self.faces.iter().map(|_| Ok(FaceMesh::default())).collect();
        let mut waiting: Vec<usize> = (0..self.faces.len()).collect();
        let count = |edges: &[Chords]| edges.iter().map(|edge| edge.points.len()).sum::<usize>();
        let budget = CHORD_BUDGET_FACTOR * count(&edges) + MIN_CHORD_BUDGET;
        for round in 0..=MAX_ROUNDS {
            let mesher = FaceMesher {
                edges: &edges,
                tolerance: self.tolerance,
                may_ask: round < MAX_ROUNDS && count(&edges) < budget,
            };
            let attempt = |&face: &usize| mesher.mesh(self.faces[face], &self.layouts[face]);
            let mut asked: Vec<Chord> = Vec::new();
            for (attempt, &face) in
                parallel::map(&waiting, self.chunk, attempt).into_iter().zip(&waiting)
            {
                match attempt {
                    Attempt::Meshed(mesh) => meshes[face] = Ok(mesh),
                    Attempt::Failed(why) => meshes[face] = Err(why),
                    Attempt::Needs(chords) => asked.extend(chords),
                }
            }
            if asked.is_empty() {
                break;
            }
            asked.sort_unstable();
            asked.dedup();
            let mut is_changed = vec![false; edges.len()];
            for chords in asked.chunk_by(|a, b| a.edge == b.edge) {
                let edge = chords[0].edge;
                edges[edge].halve(&self.body.edges[edge].curve, chords.iter().map(|c| c.index));
                is_changed[edge] = true;
            }
            let is_touched = |&face: &usize| self.faces[face].coedges().any(|c| is_changed[c.edge]);
            waiting = (0..self.faces.len()).filter(is_touched).collect();
        }
        (meshes, edges)
    }

    fn sample(&self, index: usize) -> Chords {
        let edge = &self.body.edges[index];
        let ends = edge.vertices.map(|vertex| self.body.vertices[self.welds.vertices[vertex]]);
        match self.edges[index].as_ref().filter(|_| !self.welds.is_point[index]) {
            Some(plan) => plan.sample(&edge.curve, ends, self.tolerance),
            None => Chords::at_point(ends[0]),
        }
    }
}
