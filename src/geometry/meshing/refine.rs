//! Adding points to a triangulation until every triangle is near its surface.
//!
//! This is greedy insertion (Garland and Heckbert, "Fast polygonal approximation of terrains and
//! height fields", 1995): the worst triangle gets a point where it is furthest off. The boundary is
//! shared with other faces, so it is never split here. The segments that need it are handed back.

use std::collections::BinaryHeap;

use spade::handles::{FixedDirectedEdgeHandle, FixedFaceHandle, FixedVertexHandle, InnerTag};
use spade::{PositionInTriangulation, Triangulation as _};

use super::gauge::{Gauge, Reading, SideReading};
use super::triangulation::position;
use super::{Corner, Grid, Segment, Triangulation};
use crate::geometry::Vec2;
use crate::geometry::trimming::Chart;

/// A triangle may be off by this share of the tolerance. The rest is for what lies between the
/// places that are measured.
const TRIANGLE_SHARE: f64 = 0.98;
/// Where a corner lies off the surface, its triangles may be further off by this share of the
/// tolerance, since no number of points would mend the corner.
const SHARE_BEYOND_GAP: f64 = 0.5;
/// A seed keeps so many cells away from the boundary.
const SEED_CLEARANCE: f64 = 0.4;
/// A triangle that reaches further than so many cells is split whatever was measured, since it may
/// pass through a feature that is smaller than the tolerance.
const MAX_SIDE_CELLS: f64 = 4.0;
/// A point is not put nearer to a corner than this, in cells.
const MIN_POINT_DISTANCE: f64 = 1e-7;

type Triangle = FixedFaceHandle<InnerTag>;

/// What refinement came to.
pub(crate) struct Refined {
    /// The greatest distance measured from the triangles to the surface.
    pub(crate) deviation: f64,
    /// The segments of the boundary that are too long.
    pub(crate) coarse: Vec<Segment>,
}

/// What was found of a triangle.
#[derive(Clone, Copy, Default)]
struct Verdict {
    deviation: f64,
    /// Where it needs a point, in cells.
    wanted: Option<Vec2>,
}

struct Refiner<'a> {
    mesh: &'a mut Triangulation,
    gauge: Gauge<'a>,
    tolerance: f64,
    /// For each triangle, by its index.
    verdicts: Vec<Verdict>,
    /// The triangles that want a point, by the bits of their deviation, which order as it does. An
    /// entry is stale if its triangle has another verdict by now.
    queue: BinaryHeap<(u64, Triangle)>,
    coarse: Vec<Segment>,
}

/// Adds up to `max_points` points to `mesh`, until it is within `tolerance` of the chart's surface.
pub(crate) fn refine(
    mesh: &mut Triangulation,
    chart: &Chart<'_>,
    grid: &Grid,
    tolerance: f64,
    max_points: usize,
) -> Refined {
    let mut refiner = Refiner {
        mesh,
        gauge: Gauge { chart, grid },
        tolerance,
        verdicts: Vec::new(),
        queue: BinaryHeap::new(),
        coarse: Vec::new(),
    };
    let max_points = max_points + refiner.mesh.delaunay.num_vertices();
    refiner.measure_gaps();
    // The seeds cover the whole grid, of which a thin face may take very little.
    if grid.area() < max_points as f64 {
        refiner.sow();
    }
    let all: Vec<Triangle> = refiner.mesh.inside().collect();
    all.into_iter().for_each(|triangle| refiner.judge(triangle));
    refiner.work_off(max_points);
    while refiner.check_probes() && refiner.work_off(max_points) {}
    let Refiner { mesh, verdicts, mut coarse, .. } = refiner;
    coarse.sort_unstable();
    coarse.dedup();
    let deviations = mesh.inside().map(|triangle| verdicts[triangle.index()].deviation);
    Refined { deviation: deviations.fold(0.0, f64::max), coarse }
}

impl Refiner<'_> {
    fn measure_gaps(&mut self) {
        for vertex in self.mesh.delaunay.fixed_vertices() {
            let corner = self.mesh.delaunay.vertex_data_mut(vertex);
            corner.gap = self.gauge.distance(corner.point, corner.cell).abs();
        }
    }

    /// Inserts those of the grid's seeds that lie well inside the face.
    fn sow(&mut self) {
        let mut hint = FixedVertexHandle::from_index(0);
        for seed in self.gauge.grid.seeds() {
            let Some(triangle) = self.locate(seed, &mut hint) else { continue };
            let sides = self.mesh.delaunay.face(triangle).adjacent_edges();
            let nearby =
                sides.into_iter().flat_map(|side| [side, side.rev().next(), side.rev().prev()]);
            let is_clear = nearby.filter(|side| side.is_constraint_edge()).all(|side| {
                side.as_undirected().distance_2(position(seed)) > SEED_CLEARANCE * SEED_CLEARANCE
            });
            if is_clear {
                self.insert(seed, hint);
            }
        }
    }

    /// The triangle of the face that holds `cell`; `None` outside, on the boundary or at a vertex.
    /// The search begins at `hint`, which is left near the place.
    fn locate(&self, cell: Vec2, hint: &mut FixedVertexHandle) -> Option<Triangle> {
        let delaunay = &self.mesh.delaunay;
        let triangle = match delaunay.locate_with_hint(position(cell), *hint) {
            PositionInTriangulation::OnFace(triangle) => delaunay.face(triangle),
            PositionInTriangulation::OnEdge(side) => {
                let side = delaunay.directed_edge(side);
                side.face().as_inner().filter(|_| !side.is_constraint_edge())?
            }
            _ => return None,
        };
        let vertices = triangle.vertices();
        *hint = vertices[0].fix();
        let is_apart =
            vertices.iter().all(|vertex| vertex.data().cell.distance(cell) > MIN_POINT_DISTANCE);
        (*triangle.data() && is_apart).then(|| triangle.fix())
    }

    /// Inserts the point of the surface at a place inside the face, and gives its triangles.
    fn insert(&mut self, cell: Vec2, hint: FixedVertexHandle) -> Vec<Triangle> {
        let [point, normal] = self.gauge.chart.point_and_normal(self.gauge.grid.uv(cell));
        let corner = Corner { cell, point, normal, gap: 0.0, free_axis: None };
        let delaunay = &mut self.mesh.delaunay;
        let inserted = point.is_finite().then(|| delaunay.insert_with_hint(corner, hint));
        let Some(Ok(vertex)) = inserted else { return Vec::new() };
        let sides = delaunay.vertex(vertex).out_edges();
        let around: Vec<Triangle> = sides.filter_map(|side| side.face().fix().as_inner()).collect();
        around.iter().for_each(|&triangle| *delaunay.face_data_mut(triangle) = true);
        around
    }

    /// Gives the waiting triangles their points, the worst first. Returns whether any got one.
    fn work_off(&mut self, max_points: usize) -> bool {
        let before = self.mesh.delaunay.num_vertices();
        while self.mesh.delaunay.num_vertices() < max_points
            && let Some((bits, triangle)) = self.queue.pop()
        {
            let verdict = self.verdicts[triangle.index()];
            let Some(cell) = verdict.wanted.filter(|_| verdict.deviation.to_bits() == bits) else {
                continue;
            };
            self.verdicts[triangle.index()].wanted = None;
            let mut hint = self.mesh.delaunay.face(triangle).vertices()[0].fix();
            if self.locate(cell, &mut hint).is_some() {
                self.insert(cell, hint).into_iter().for_each(|triangle| self.judge(triangle));
            }
        }
        self.mesh.delaunay.num_vertices() > before
    }

    /// The most that the mesh between `corners` may be off.
    fn allowance(&self, corners: &[Corner]) -> f64 {
        let gap = corners.iter().map(|corner| corner.gap).fold(0.0, f64::max);
        (TRIANGLE_SHARE * self.tolerance).max(gap + SHARE_BEYOND_GAP * self.tolerance)
    }

    fn read_side(&mut self, side: FixedDirectedEdgeHandle) -> SideReading {
        let side = side.as_undirected();
        let handle = self.mesh.delaunay.undirected_edge(side);
        let vertices = handle.vertices();
        let ends = vertices.map(|vertex| vertex.fix());
        if let Some((_, reading)) = handle.data().data().reading.filter(|known| known.0 == ends) {
            return reading;
        }
        let reading = self.gauge.side([vertices[0].data(), vertices[1].data()]);
        self.mesh.delaunay.undirected_edge_data_mut(side).data_mut().reading =
            Some((ends, reading));
        reading
    }

    fn corners(&self, triangle: Triangle) -> [Corner; 3] {
        self.mesh.delaunay.face(triangle).vertices().map(|vertex| *vertex.data())
    }

    /// Measures a triangle, and queues it if it needs a point.
    fn judge(&mut self, triangle: Triangle) {
        let sides = self.mesh.delaunay.face(triangle).adjacent_edges();
        let corners = sides.map(|side| *side.prev().from().data());
        let segments = sides.map(|side| {
            side.is_constraint_edge().then(|| side.as_undirected().data().data().segment)
        });
        let sides = sides.map(|side| side.fix());
        let readings = sides.map(|side| self.read_side(side));
        let allowance = self.allowance(&corners);
        let worst = self.gauge.triangle(corners.each_ref(), readings, allowance);
        let gaps = corners.iter().map(|corner| corner.gap);
        let fold = self.gauge.fold(corners.each_ref());
        let mut verdict =
            Verdict { deviation: gaps.fold(worst.distance.max(fold), f64::max), wanted: None };
        let ends = |side: usize| [corners[(side + 1) % 3].cell, corners[(side + 2) % 3].cell];
        let length = |side: usize| ends(side)[0].distance(ends(side)[1]);
        let longest = (0..3).max_by(|&a, &b| length(a).total_cmp(&length(b))).unwrap_or(0);
        let stray = (0..3)
            .find(|&side| segments[side].is_some() && readings[side].worst.distance > allowance);
        if let Some(side) = stray {
            self.coarse.extend(segments[side]);
        } else if worst.distance > allowance {
            verdict.wanted = Some(worst.at);
        } else if fold > allowance || length(longest) > MAX_SIDE_CELLS {
            match segments[longest] {
                Some(segment) => self.coarse.extend((fold > allowance).then_some(segment)),
                None => verdict.wanted = Some(ends(longest)[0].midpoint(ends(longest)[1])),
            }
        }
        self.record(triangle, verdict);
    }

    fn record(&mut self, triangle: Triangle, verdict: Verdict) {
        self.verdicts.resize(self.mesh.delaunay.num_all_faces(), Verdict::default());
        self.verdicts[triangle.index()] = verdict;
        if verdict.wanted.is_some() {
            self.queue.push((verdict.deviation.to_bits(), triangle));
        }
    }

    /// Measures the mesh at each of the grid's probes, since a large triangle may pass over a bump.
    /// Returns whether some triangle now wants a point.
    fn check_probes(&mut self) -> bool {
        let mut hint = FixedVertexHandle::from_index(0);
        for probe in self.gauge.grid.probes() {
            let Some(triangle) = self.locate(probe, &mut hint) else { continue };
            let corners = self.corners(triangle);
            let weights =
                self.mesh.delaunay.face(triangle).barycentric_interpolation(position(probe));
            if !weights.iter().all(|weight| (0.0..=1.0).contains(weight)) {
                continue;
            }
            let Reading { distance, .. } = self.gauge.at(corners.each_ref(), weights);
            let deviation = distance.abs();
            if deviation > self.verdicts[triangle.index()].deviation {
                let wanted = (deviation > self.allowance(&corners)).then_some(probe);
                self.record(triangle, Verdict { deviation, wanted });
            }
        }
        !self.queue.is_empty()
    }
}
