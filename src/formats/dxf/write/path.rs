//! Connected lines and arcs as polylines.
//!
//! A polyline stores each joint once, and each arc as a bulge: the tangent of a quarter of its
//! sweep. The bulge grows without bound towards a whole turn, so a long arc is written as two
//! halves.

use std::f64::consts::TAU;

use super::super::pens::RUNS_ON;
use super::digits::{denoise, recover_decimal};
use super::entity::Writer;
use super::placement::Plane;
use crate::geometry::tolerance::NEGLIGIBLE;
use crate::geometry::{CircularArc, Curve, Vec3};
use crate::model::{Cause, Item, Path, Result};

/// The largest sweep that is written as one bulge.
const MAX_BULGE_SWEEP: f64 = 0.99 * TAU;
/// The flags of a 3D POLYLINE and of its vertices.
const SPATIAL: i64 = 8;
const SPATIAL_VERTEX: i64 = 32;
/// The same for an arc whose end moves to the start of the next arc. The short chord of a long arc
/// magnifies any shift of its ends.
const MAX_SHIFTED_BULGE_SWEEP: f64 = 0.75 * TAU;
/// A gap below this share of the user's tolerance is too small to matter, and counts as a joint.
const JOINT_SHARE: f64 = 1e-4;
/// Arcs share a plane if the sine between their normals is below this. It leaves room for the
/// rounding of normals that were computed one by one.
const COPLANAR_TOLERANCE: f64 = 100.0 * NEGLIGIBLE;

/// A vertex in object coordinates, with the bulge and the widths of the segment that leaves it.
#[derive(Clone, Copy)]
pub(super) struct Vertex {
    pub(super) point: Vec3,
    pub(super) bulge: f64,
    widths: [f64; 2],
}

pub(super) fn is_segment(curve: &Curve) -> bool {
    matches!(curve, Curve::Line(_) | Curve::Arc(_))
}

impl Writer<'_> {
    /// Each run of lines and arcs becomes a polyline, and every other curve an entity of its own.
    pub(super) fn path(&mut self, path: &Path, item: &Item) -> Result<()> {
        let reach = path.curves.iter().map(|curve| curve.start().abs().max_element());
        let noise = NEGLIGIBLE * reach.fold(0.0, f64::max);
        // A polyline has one point for both sides of a joint, so a real gap ends it.
        let tolerance = self.plan.options.tolerance / self.plan.document.unit.millimetres();
        let accuracy = self.plan.document.accuracy.unwrap_or(0.0).max(JOINT_SHARE * tolerance);
        let gap = (accuracy.min(tolerance) * self.plan.scale).max(noise);
        let meet = |a: &Curve, b: &Curve| a.end().distance(b.start()) <= gap;
        let mut later_widths = &path.widths[..];
        for run in path.curves.chunk_by(|a, b| is_segment(a) && is_segment(b) && meet(a, b)) {
            let is_all = run.len() == path.curves.len();
            let closed =
                is_all && path.closed && run.len() > 1 && meet(&run[run.len() - 1], &run[0]);
            let widths;
            (widths, later_widths) = later_widths.split_at_checked(run.len()).unwrap_or_default();
            if widths.iter().any(|&pair| pair != [0.0; 2]) {
                let plane = Plane::facing(path.normal());
                if is_segment(&run[0]) && lies_in(run, &plane, noise) {
                    self.planar_polyline(run, widths, plane, closed, item);
                    continue;
                }
                let message = "only lines and arcs in one plane have a width in DXF; others are \
                               carried as their centre line";
                self.report.warn(Cause::Appearance, item.place, message);
            }
            let is_lone = match run {
                [Curve::Arc(arc)] => arc.sweep() > MAX_BULGE_SWEEP || !is_all,
                [Curve::Line(_)] => !is_all,
                _ => run.len() == 1,
            };
            match plane_of(run, noise).filter(|_| !is_lone) {
                Some(plane) => self.planar_polyline(run, &[], plane, closed, item),
                None if !is_lone && run.iter().all(|curve| matches!(curve, Curve::Line(_))) => {
                    self.polyline(&vertices(run, &[], &Plane::XY, closed), None, closed, item)
                }
                None => run.iter().try_for_each(|curve| self.curve(curve, item))?,
            }
        }
        Ok(())
    }

    /// Writes lines and arcs that meet and lie in `plane`, with their `widths` if they have any.
    pub(super) fn planar_polyline(
        &mut self,
        run: &[Curve],
        widths: &[[f64; 2]],
        plane: Plane,
        closed: bool,
        item: &Item,
    ) {
        let vertices = vertices(run, widths, &plane, closed);
        if !self.tags.is_modern() {
            return self.polyline(&vertices, Some(plane), closed, item);
        }
        self.begin("LWPOLYLINE", "AcDbPolyline", item);
        self.tags.count(90, vertices.len());
        self.tags.integer(70, self.flags(closed, item));
        let is_even = widths.as_flattened().windows(2).all(|pair| pair[0] == pair[1]);
        if let (true, Some([width, _])) = (is_even, widths.first()) {
            self.tags.real(43, denoise(*width));
        }
        if vertices[0].point.z != 0.0 {
            self.tags.real(38, vertices[0].point.z);
        }
        for &Vertex { point, bulge, widths } in &vertices {
            self.tags.real(10, point.x);
            self.tags.real(20, point.y);
            if !is_even {
                self.tags.real(40, denoise(widths[0]));
                self.tags.real(41, denoise(widths[1]));
            }
            if bulge != 0.0 {
                self.tags.real(42, bulge);
            }
        }
        self.tags.normal(plane.normal);
        self.end(item);
    }

    /// The flags that all kinds of polyline have.
    fn flags(&self, closed: bool, item: &Item) -> i64 {
        let runs_on = self.plan.document.pens[item.style.pen.0 as usize].dashes_run_on;
        i64::from(closed) + RUNS_ON * i64::from(runs_on)
    }

    /// Writes a POLYLINE with its vertices: a 2D one in `plane`, or a 3D one if there is no plane.
    fn polyline(&mut self, vertices: &[Vertex], plane: Option<Plane>, closed: bool, item: &Item) {
        let (class, vertex_class, flags, vertex_flags) = match plane {
            Some(_) => ("AcDb2dPolyline", "AcDb2dVertex", 0, 0),
            None => ("AcDb3dPolyline", "AcDb3dPolylineVertex", SPATIAL, SPATIAL_VERTEX),
        };
        let elevation = plane.map(|_| vertices[0].point.z);
        let owner = self.begin("POLYLINE", class, item);
        self.tags.integer(66, 1);
        self.tags.point(10, Vec3::new(0.0, 0.0, elevation.unwrap_or(0.0)));
        self.tags.integer(70, flags + self.flags(closed, item));
        self.tags.normal(plane.unwrap_or(Plane::XY).normal);
        self.end(item);
        for &Vertex { point, bulge, .. } in vertices {
            self.begin_member("VERTEX", owner, item);
            self.tags.subclass("AcDbVertex");
            self.tags.subclass(vertex_class);
            self.tags.point(10, point.with_z(elevation.unwrap_or(point.z)));
            if bulge != 0.0 {
                self.tags.real(42, bulge);
            }
            self.tags.integer(70, vertex_flags);
        }
        self.begin_member("SEQEND", owner, item);
    }
}

/// The plane of the first arc, or else XY, if the whole run lies in it.
fn plane_of(run: &[Curve], noise: f64) -> Option<Plane> {
    Some(normals(run).next().map_or(Plane::XY, Plane::facing))
        .filter(|plane| lies_in(run, plane, noise))
}

/// The normals of the arcs.
fn normals(run: &[Curve]) -> impl Iterator<Item = Vec3> {
    run.iter().filter_map(|curve| match curve {
        Curve::Arc(arc) => Some(arc.frame().normal()),
        _ => None,
    })
}

/// Whether lines and arcs that meet lie in one plane that is parallel to `plane`.
fn lies_in(run: &[Curve], plane: &Plane, noise: f64) -> bool {
    let origin = run[0].start();
    normals(run).all(|normal| normal.cross(plane.normal).length() <= COPLANAR_TOLERANCE)
        && run.iter().all(|curve| (curve.end() - origin).dot(plane.normal).abs() <= noise)
}

/// The vertices of the polyline along `run`. `widths` has a pair for each curve, or is empty.
pub(super) fn vertices(
    run: &[Curve],
    widths: &[[f64; 2]],
    plane: &Plane,
    closed: bool,
) -> Vec<Vertex> {
    let mut vertices = Vec::with_capacity(run.len() + 1);
    let vertex = |point, bulge, widths| Vertex { point: plane.local(point), bulge, widths };
    let mut previous = run.last().filter(|_| closed);
    for (index, curve) in run.iter().enumerate() {
        // Where the two sides of a joint differ, the arc's point is taken, since moving the end of
        // an arc would change its centre and radius.
        let start = match (previous, curve) {
            (Some(Curve::Arc(arc)), Curve::Line(_)) => arc.end(),
            _ => curve.start(),
        };
        previous = Some(curve);
        let [from, to] = widths.get(index).copied().unwrap_or_default();
        let Curve::Arc(arc) = curve else {
            vertices.push(vertex(start, 0.0, [from, to]));
            continue;
        };
        let next = run.get(index + 1).or(run.first().filter(|_| closed));
        let is_shifted = matches!(next, Some(Curve::Arc(next)) if next.start() != arc.end());
        if arc.sweep() > if is_shifted { MAX_SHIFTED_BULGE_SWEEP } else { MAX_BULGE_SWEEP } {
            let half = arc.sweep() / 2.0;
            let middle = curve.point_at_share(0.5);
            let halves = [(start, [from, from.midpoint(to)]), (middle, [from.midpoint(to), to])];
            vertices
                .extend(halves.map(|(point, pair)| vertex(point, bulge(arc, half, plane), pair)));
        } else {
            vertices.push(vertex(start, bulge(arc, arc.sweep(), plane), [from, to]));
        }
    }
    vertices.extend(run.last().filter(|_| !closed).map(|last| vertex(last.end(), 0.0, [0.0; 2])));
    vertices
}

/// The bulge of a piece of `arc` with this sweep. It is negative if the arc is clockwise in
/// `plane`.
fn bulge(arc: &CircularArc, sweep: f64, plane: &Plane) -> f64 {
    let estimate = (sweep / 4.0).tan();
    let scale = estimate * (1.0 + estimate);
    let size = recover_decimal(estimate, scale, |bulge| 4.0 * bulge.atan() == sweep);
    size.copysign(arc.frame().normal().dot(plane.normal))
}
