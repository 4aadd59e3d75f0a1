//! Measuring how far a triangle lies from its surface.
//!
//! Each side is measured at its quarters. On a small triangle the distance is nearly a quadratic
//! function that vanishes at the corners, so the three middles tell where it peaks inside, and it is
//! measured there too. The corners lie on the surface and the boundary follows that of the face, so
//! the nearest points cover the face, and the distance holds the other way as well.

use super::{Corner, Grid, altitude, peak};
use crate::geometry::surface::tangent_step;
use crate::geometry::trimming::Chart;
use crate::geometry::{Surface, Vec2, Vec3};

/// The most steps towards the nearest point of a free-form surface.
const MAX_STEPS: usize = 6;
/// A point this near to the nearest one, in cells, has the same tangent plane to within half a
/// percent of the tolerance.
const NEAR_FOOT: f64 = 0.03;

/// The distance to the surface at a place of the mesh.
#[derive(Clone, Copy, Default)]
pub(super) struct Reading {
    pub(super) distance: f64,
    /// In cells.
    pub(super) at: Vec2,
}

/// What was measured along a side.
#[derive(Clone, Copy, Default)]
pub(super) struct SideReading {
    pub(super) worst: Reading,
    /// The signed distance of the middle.
    pub(super) middle: f64,
}

/// Measures on one surface.
pub(super) struct Gauge<'a> {
    pub(super) chart: &'a Chart<'a>,
    pub(super) grid: &'a Grid,
}

impl Gauge<'_> {
    /// The distance of `point` from the surface, negative behind it. `near` is the place, in cells,
    /// at which the search begins.
    pub(super) fn distance(&self, point: Vec3, near: Vec2) -> f64 {
        let polar = |frame: &crate::geometry::Frame| {
            let local = frame.local(point);
            Vec2::new(local.truncate().length(), local.z)
        };
        match self.chart.surface() {
            Surface::Plane(frame) => frame.local(point).z,
            Surface::Cylinder { frame, radius } => polar(frame).x - radius,
            Surface::Cone { frame, radius, half_angle } => {
                let (sin, cos) = half_angle.sin_cos();
                (polar(frame) - Vec2::X * radius).dot(Vec2::new(cos, -sin))
            }
            Surface::Sphere { frame, radius } => point.distance(frame.origin) - radius,
            Surface::Torus { frame, major, minor } => {
                polar(frame).distance(Vec2::X * major) - minor
            }
            _ => self.searched_distance(point, near),
        }
    }

    /// Gauss-Newton steps. If they do not settle, the nearest point that they met bounds the distance.
    fn searched_distance(&self, point: Vec3, mut cell: Vec2) -> f64 {
        let mut uv = self.grid.uv(cell);
        let mut least = f64::INFINITY;
        for _ in 0..MAX_STEPS {
            let [foot, du, dv] = self.chart.partials(uv);
            let offset = point - foot;
            let normal = du.cross(dv).normalize_or_zero();
            if offset.length() < least.abs() {
                least = offset.length().copysign(offset.dot(normal));
            }
            let step = tangent_step(offset, du, dv);
            let next = self.grid.cell(uv + step);
            if !next.is_finite() {
                break;
            }
            if next.distance(cell) <= NEAR_FOOT {
                let rest = offset - du * step.x - dv * step.y;
                return rest.length().copysign(rest.dot(normal));
            }
            // A step of more than a cell has left the part of the surface that it was taken on.
            cell += (next - cell).clamp_length_max(1.0);
            uv = self.grid.uv(cell);
        }
        least
    }

    /// The signed distance at the place with these weights of the corners, and that place.
    pub(super) fn at<const N: usize>(&self, corners: [&Corner; N], weights: [f64; N]) -> Reading {
        let mut point = Vec3::ZERO;
        let mut at = Vec2::ZERO;
        // At a pole one parameter says nothing, so the search takes it from the other corners.
        let mut near = Vec2::ZERO;
        let mut known = Vec2::ZERO;
        for (corner, weight) in corners.into_iter().zip(weights) {
            point += corner.point * weight;
            at += corner.cell * weight;
            let mut counts = Vec2::splat(weight);
            if let Some(axis) = corner.free_axis {
                counts[axis as usize] *= f64::EPSILON;
            }
            near += corner.cell * counts;
            known += counts;
        }
        Reading { distance: self.distance(point, near / known), at }
    }

    /// Measures the side between two corners.
    pub(super) fn side(&self, ends: [&Corner; 2]) -> SideReading {
        let [a, b, c] = [0.25, 0.5, 0.75].map(|share| self.at(ends, [1.0 - share, share]));
        let sizes = [ends[0].gap, a.distance, b.distance, c.distance, ends[1].gap].map(f64::abs);
        let (index, distance) = peak(sizes);
        SideReading { worst: Reading { distance, at: [a, b, c][index - 1].at }, middle: b.distance }
    }

    /// Measures the inside of a triangle. `middles` are the readings of the sides opposite to the
    /// corners.
    pub(super) fn inside(&self, corners: [&Corner; 3], middles: [f64; 3]) -> Reading {
        let sum: f64 = middles.iter().sum();
        let weights = middles.map(|middle| middle * (sum - 2.0 * middle));
        let total: f64 = weights.iter().sum();
        let weights = weights.map(|weight| weight / total);
        let is_within = weights.iter().all(|&weight| weight > 0.0);
        let reading = self.at(corners, if is_within { weights } else { [1.0 / 3.0; 3] });
        Reading { distance: reading.distance.abs(), ..reading }
    }

    /// How far a triangle that faces against its surface folds back over its neighbours; else zero.
    pub(super) fn fold(&self, corners: [&Corner; 3]) -> f64 {
        let points = corners.map(|corner| corner.point);
        let normal: Vec3 = corners.iter().map(|corner| corner.normal).sum();
        let is_folded = (points[1] - points[0]).cross(points[2] - points[0]).dot(normal) < 0.0;
        if is_folded { altitude(points) } else { 0.0 }
    }
}
