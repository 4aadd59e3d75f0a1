//! Trimmed surfaces: curves and faces, between model space and a surface's parameter space.
//!
//! A pcurve is a curve in parameter space, kept as a curve of points `(u, v, 0)`. Two things make
//! the way between the two spaces hard. At a seam a closed parameter jumps by its period, and at a
//! pole a whole side of the domain maps to one point. A [`Chart`] knows both for one surface.
//!
//! - `trace` goes from a curve in space to its pcurve, by point inversion.
//! - `lift` goes from a pcurve to its curve in space.
//! - `region` turns the boundary of a face into plain regions of the parameter plane.
//! - `borders` compares a boundary with the seams and poles.
//! - `scanline` tells which parts of a line of parameters lie in a face.
//! - `flux` integrates over a region, and `bulge` finds the extreme points of a face.

mod borders;
pub(crate) mod bulge;
mod flux;
mod lift;
mod moments;
mod region;
mod scanline;
mod trace;

pub(crate) use flux::{Integrand, Precision};
pub(crate) use lift::{knots, lift};
pub(crate) use moments::Moments;
pub(crate) use region::{Bound, Region, Side};
pub(crate) use scanline::Outline;
pub(crate) use trace::{Trace, Winding};

use super::tolerance::INPUT_TOLERANCE;
use super::{Inverter, Surface, Vec2, Vec3};

/// A side is a pole if its points at these shares coincide with its start. They are uneven, so
/// that a side which is a closed or symmetric curve does not pass.
const POLE_PROBES: [f64; 3] = [0.37, 0.71, 1.0];
/// A point within so many tolerances of a pole is at the pole, since both may be off by one.
const POLE_RADIUS: f64 = 2.0;

/// A side of the parameter rectangle that the surface shrinks to one point.
#[derive(Clone, Copy, Debug)]
struct Pole {
    /// The parameter that is constant along the side.
    axis: usize,
    value: f64,
    point: Vec3,
}

/// A surface with what is needed to follow curves on it: its periods, its poles and its inverse.
pub(crate) struct Chart<'a> {
    surface: &'a Surface,
    inverter: Inverter<'a>,
    periods: [Option<f64>; 2],
    poles: Vec<Pole>,
    tolerance: f64,
}

impl<'a> Chart<'a> {
    /// Points within `tolerance` count as one.
    pub(crate) fn new(surface: &'a Surface, tolerance: f64) -> Chart<'a> {
        let inverter = Inverter::new(surface, tolerance);
        let domain = surface.domain();
        let mut poles = Vec::new();
        for (axis, value) in (0..2).flat_map(|axis| domain[axis].map(|value| (axis, value))) {
            let [low, high] = domain[1 - axis];
            let at = |share: f64| surface.point(pair(axis, value, low + (high - low) * share));
            if (value + low + high).is_finite() {
                let point = at(0.0);
                if POLE_PROBES.iter().all(|&share| at(share).distance(point) <= tolerance) {
                    poles.push(Pole { axis, value, point });
                }
            }
        }
        Chart { surface, periods: inverter.periods(), inverter, poles, tolerance }
    }

    pub(crate) fn surface(&self) -> &'a Surface {
        self.surface
    }

    /// Whether the surface closes on itself in some direction.
    pub(crate) fn is_closed(&self) -> bool {
        self.periods.iter().any(Option::is_some)
    }

    pub(crate) fn has_poles(&self) -> bool {
        !self.poles.is_empty()
    }

    /// Whether the surface closes both ways, and `extent` goes all the way round in each.
    pub(crate) fn spans_both_periods(&self, extent: Vec2) -> bool {
        (0..2).all(|axis| {
            self.periods[axis]
                .is_some_and(|period| extent[axis] >= period * (1.0 - INPUT_TOLERANCE))
        })
    }

    /// The parameters, within the domain, of the point nearest to `target`.
    pub(crate) fn invert(&self, target: Vec3) -> Vec2 {
        self.inverter.find(target)
    }

    /// The parameters, within the domain, that a descent from `hint` towards `target` ends at.
    pub(crate) fn invert_from(&self, target: Vec3, hint: Vec2) -> Vec2 {
        self.inverter.refine(target, hint)
    }

    /// The surface's point, for parameters that may be whole periods outside its domain.
    pub(crate) fn point(&self, uv: Vec2) -> Vec3 {
        self.surface.point(self.inverter.confine(uv))
    }

    /// [`Chart::point`] with the derivatives.
    pub(crate) fn partials(&self, uv: Vec2) -> [Vec3; 3] {
        self.surface.partials(self.inverter.confine(uv))
    }

    /// The unit normal at parameters within the domain.
    pub(crate) fn normal(&self, uv: Vec2) -> Vec3 {
        self.surface.normal(uv)
    }

    /// [`Chart::point`] and the unit normal there, which is zero if there is none.
    pub(crate) fn point_and_normal(&self, uv: Vec2) -> [Vec3; 2] {
        self.surface.point_and_normal(self.inverter.confine(uv))
    }

    /// The distance within which a point is at a pole.
    pub(crate) fn pole_radius(&self) -> f64 {
        POLE_RADIUS * self.tolerance
    }

    /// The point of the pole on which the parameter `axis` has this value, if there is one.
    pub(crate) fn pole_on(&self, axis: usize, value: f64) -> Option<Vec3> {
        let pole = self.poles.iter().find(|pole| pole.axis == axis && pole.value == value);
        pole.map(|pole| pole.point)
    }

    /// The parameters of two points, as near together as the periods allow.
    pub(crate) fn shortest_way(&self, from: Vec3, to: Vec3) -> [Vec2; 2] {
        let start = self.invert(from);
        [start, self.follow(to, start)]
    }

    /// The pole that `point` lies at, if any.
    fn pole_at(&self, point: Vec3) -> Option<&Pole> {
        self.poles.iter().find(|pole| pole.point.distance(point) <= POLE_RADIUS * self.tolerance)
    }

    /// `uv` moved by whole periods to lie nearest to `near`.
    fn unwrap(&self, mut uv: Vec2, near: Vec2) -> Vec2 {
        for (axis, period) in self.periods.into_iter().enumerate() {
            if let Some(period) = period {
                uv[axis] += ((near[axis] - uv[axis]) / period).round() * period;
            }
        }
        uv
    }

    /// The parameters of `target` that continue from `near` without a jump at a seam.
    fn follow(&self, target: Vec3, near: Vec2) -> Vec2 {
        self.unwrap(self.inverter.find_from(target, near), near)
    }
}

/// The parameters with `value` on `axis` and `other` on the other one.
pub(crate) fn pair(axis: usize, value: f64, other: f64) -> Vec2 {
    if axis == 0 { Vec2::new(value, other) } else { Vec2::new(other, value) }
}

/// The area within a polygon, positive if it runs counter-clockwise. The shoelace formula is taken
/// about the first corner, which keeps the digits of a small polygon far from the origin.
pub(crate) fn signed_area(polygon: impl IntoIterator<Item = Vec2>) -> f64 {
    let mut corners = polygon.into_iter();
    let Some(first) = corners.next() else { return 0.0 };
    let step =
        |(area, last): (f64, Vec2), next: Vec2| (area + last.perp_dot(next - first), next - first);
    corners.fold((0.0, Vec2::ZERO), step).0 / 2.0
}
