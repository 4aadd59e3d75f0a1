//! Measuring how far a triangle lies from its surface.
//!
//! Each side is measured at its quarters. On a small triangle the distance is nearly a quadratic
//! function that vanishes at the corners, so the three middles tell where it peaks inside, and it is
//! measured there too. Where the readings do not fit such a function, a pattern search climbs to the
//! peak. The corners lie on the surface and the boundary follows that of the face, so
//! the nearest points cover the face, and the distance holds the other way as well.

use glam::Vec3Swizzles;

use super::{Corner, Grid, altitude, peak};
use crate::geometry::surface::tangent_step;
use crate::geometry::trimming::Chart;
use crate::geometry::{Frame, Surface, Vec2, Vec3};

/// The most steps towards the nearest point of a free-form surface.
const MAX_STEPS: usize = 6;
/// A point this near to the nearest one, in cells, has the same tangent plane to within half a
/// percent of the tolerance.
const NEAR_FOOT: f64 = 0.03;
/// Readings fit a quadratic function if they miss it by no more than this share of the allowance.
const MAX_MISFIT: f64 = 0.04;
/// Between the readings, the distance is taken to rise by no more than so many times their misfit.
const MISFIT_REACH: f64 = 2.0;
/// The steps of the pattern search, in weights of the corners.
const CLIMBING_STEPS: [f64; 3] = [0.14, 0.08, 0.04];
/// The search keeps this far inside, since a side of the boundary can take no point.
const MIN_WEIGHT: f64 = 0.02;

/// The distance to the surface at a place of the mesh.
#[derive(Clone, Copy, Default)]
pub(super) struct Reading {
    pub(super) distance: f64,
    /// In cells.
    pub(super) at: Vec2,
}

impl Reading {
    fn worse(self, other: Reading) -> Reading {
        if other.distance > self.distance { other } else { self }
    }
}

/// What was measured along a side.
#[derive(Clone, Copy, Default)]
pub(super) struct SideReading {
    pub(super) worst: Reading,
    /// The signed distance of the middle.
    pub(super) middle: f64,
    /// How far the quarters differ from what a parabola through the middle has there.
    pub(super) misfit: f64,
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
        let polar = |frame: &Frame| {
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
        let worst = Reading { distance, at: [a, b, c][index - 1].at };
        let crossings = self.grid.crease_crossings(ends.map(|end| end.cell));
        let worst =
            crossings.map(|(at, along)| self.crease(ends, at, along)).fold(worst, Reading::worse);
        let misfit = |quarter: Reading| (quarter.distance - 0.75 * b.distance).abs();
        SideReading { worst, middle: b.distance, misfit: misfit(a).max(misfit(c)) }
    }

    /// How far a crease lies from the side that crosses it `at` a place. The parameter `along` runs
    /// along the crease. It is further from the side than any point of the side is from the surface.
    fn crease(&self, ends: [&Corner; 2], at: Vec2, along: usize) -> Reading {
        let [from, to] = ends.map(|end| end.point);
        let partials = self.chart.partials(self.grid.uv(at));
        let across_both = (to - from).cross(partials[1 + along]).normalize_or_zero();
        Reading { distance: (partials[0] - from).dot(across_both).abs(), at }
    }

    /// The worst place of a triangle, given the readings of the sides opposite to its corners. It is
    /// sought with care only while it may be just within `allowance`.
    pub(super) fn triangle(
        &self,
        corners: [&Corner; 3],
        sides: [SideReading; 3],
        allowance: f64,
    ) -> Reading {
        let middles = Vec3::from(sides.map(|side| side.middle));
        let stationary = middles * (middles.element_sum() - 2.0 * middles);
        let stationary = stationary / stationary.element_sum();
        let weights = if stationary.cmpgt(Vec3::ZERO).all() { stationary } else { Vec3::ONE / 3.0 };
        let inside = self.at(corners, weights.into());
        let foreseen = 4.0 * middles.dot(weights.yzx() * weights.zxy());
        let misfits = sides.iter().map(|side| side.misfit);
        let misfit = misfits.fold((inside.distance - foreseen).abs(), f64::max);
        let inside = Reading { distance: inside.distance.abs(), ..inside };
        let worst = sides.iter().map(|side| side.worst).fold(inside, Reading::worse);
        let is_in_doubt = misfit > MAX_MISFIT * allowance
            && worst.distance <= allowance
            && worst.distance + MISFIT_REACH * misfit > allowance;
        if is_in_doubt { worst.worse(self.climb(corners)) } else { worst }
    }

    /// The peak that a pattern search finds inside a triangle, from the best of a few places.
    fn climb(&self, corners: [&Corner; 3]) -> Reading {
        let read = |weights: Vec3| {
            let weights = weights.max(Vec3::splat(MIN_WEIGHT));
            let weights = weights / weights.element_sum();
            let reading = self.at(corners, weights.into());
            (weights, Reading { distance: reading.distance.abs(), ..reading })
        };
        let better = |a: (Vec3, Reading), b: (Vec3, Reading)| {
            if b.1.distance > a.1.distance { b } else { a }
        };
        let near_corners = Vec3::AXES.map(|corner| (Vec3::ONE + 3.0 * corner) / 6.0);
        let near_sides = Vec3::AXES.map(|corner| (4.0 * Vec3::ONE - 3.0 * corner) / 9.0);
        let starts = near_corners.into_iter().chain(near_sides).map(read);
        let mut best = starts.reduce(better).unwrap_or_default();
        for step in CLIMBING_STEPS {
            let moves = Vec3::AXES.map(|axis| (axis - axis.zxy()) * step);
            let around = moves.into_iter().flat_map(|by| [best.0 + by, best.0 - by]);
            best = around.map(read).fold(best, better);
        }
        best.1
    }

    /// How far a triangle that faces against its surface folds back over its neighbours; else zero.
    pub(super) fn fold(&self, corners: [&Corner; 3]) -> f64 {
        let points = corners.map(|corner| corner.point);
        let normal: Vec3 = corners.iter().map(|corner| corner.normal).sum();
        let is_folded = (points[1] - points[0]).cross(points[2] - points[0]).dot(normal) < 0.0;
        if is_folded { altitude(points) } else { 0.0 }
    }
}
