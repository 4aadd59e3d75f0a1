//! Integrals over the regions of a face: its area, and its share of a volume and of a centroid.
//!
//! By the divergence theorem, the volume of a solid is a third of the flux of the position vector
//! through its faces, and its first moment a quarter of that flux weighted by the position. Green's
//! theorem turns the integral over a region of the parameters into one round its outline, whose
//! integrand is itself an integral along `u`. Both are taken by adaptive quadrature between the
//! knots, so the region needs no triangulation. The outline is that of the edges in space: each
//! node is found by point inversion.

use std::borrow::Cow;

use super::{Chart, Moments, Region, Side, knots};
use crate::geometry::quadrature::{integrate, integrate_between};
use crate::geometry::tolerance::INPUT_TOLERANCE;
use crate::geometry::{Bounds, Curve, Mat3, Surface, Vec2, Vec3, roots};

/// A term this far below the accuracy is left out, and needs no accuracy of its own.
const NEGLIGIBLE_SHARE: f64 = 1e-3;

/// How closely to integrate.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Precision {
    /// A panel is halved until its halves agree with it to this share of the whole. They are then
    /// far better than that, unless the integrand has a kink.
    accuracy: f64,
    /// The most panels to start one side or one row with, if not one for each span.
    max_panels: Option<usize>,
}

impl Precision {
    /// Enough for the sign of a volume, at a cost that does not grow with the knots.
    pub(crate) const ROUGH: Precision = Precision { accuracy: 1e-3, max_panels: Some(3) };
    /// Enough to check a number that is believed to three digits.
    pub(crate) const CHECK: Precision = Precision { accuracy: 1e-5, max_panels: Some(16) };
    /// Leaves six digits even in the volume of a thin wall, whose faces nearly cancel.
    pub(crate) const FINE: Precision = Precision { accuracy: 1e-8, max_panels: None };

    /// The range from `from` to `to`, cut at the `breaks` within it or at as many as are allowed.
    fn cut(&self, [from, to]: [f64; 2], breaks: &[f64]) -> Vec<f64> {
        let inner = breaks.iter().copied().filter(|&t| t > from && t < to);
        let step = self.max_panels.map_or(1, |most| inner.clone().count() / most + 1);
        [from].into_iter().chain(inner.skip(step - 1).step_by(step)).chain([to]).collect()
    }
}

/// What is integrated, and how closely.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Integrand {
    /// The point from which positions are taken.
    pub(crate) apex: Vec3,
    /// The area is that of the image under this map. The other moments are not affected.
    pub(crate) distortion: Option<Mat3>,
    pub(crate) precision: Precision,
}

impl Integrand {
    pub(crate) fn about(apex: Vec3, precision: Precision) -> Integrand {
        Integrand { apex, distortion: None, precision }
    }

    /// The moments of the parallelogram that two derivatives span at a point.
    pub(crate) fn density(&self, [point, du, dv]: [Vec3; 3]) -> Moments {
        let normal = du.cross(dv);
        let arm = point - self.apex;
        let flux = arm.dot(normal);
        Moments {
            area: self.distortion.map_or(normal, |map| (map * du).cross(map * dv)).length(),
            vector_area: normal,
            volume: flux / 3.0,
            moment: arm * (flux / 4.0),
        }
    }
}

/// What integration over a face finds.
pub(crate) struct Flux {
    pub(crate) moments: Moments,
    /// The error, as an area, that was left where the quadrature did not converge.
    pub(crate) unresolved: f64,
    /// The box around the points that were visited.
    pub(crate) bounds: Bounds,
}

impl Side {
    /// The straight side between two places.
    pub(super) fn straight(from: Vec2, to: Vec2) -> Side {
        Side { curve: None, trace: vec![(0.0, from), (1.0, to)] }
    }

    /// The parameters at its start and its end.
    pub(super) fn ends(&self) -> [Vec2; 2] {
        [0, self.trace.len() - 1].map(|index| self.trace[index].1)
    }

    /// Whether the parameter `axis` stays within `noise` of its last value. Such a side needs no point
    /// inversion, which could leap between the layers of a surface that is folded along it.
    pub(super) fn keeps(&self, axis: usize, noise: f64) -> bool {
        let last = self.ends()[1][axis];
        self.trace.iter().all(|(_, uv)| (uv[axis] - last).abs() <= noise)
    }
}

impl Chart<'_> {
    /// The moments of `regions`, whose sides follow `curves`, for the normal of the surface.
    pub(crate) fn flux(&self, curves: &[Curve], regions: &[Region], of: &Integrand) -> Flux {
        let loops = || regions.iter().flat_map(|region| region.loops.iter().enumerate());
        let corners = loops().flat_map(|(_, sides)| Region::polygon(sides));
        let bounds = Bounds::around(corners.map(|uv| self.point(uv)));
        let mut flux = Flux { moments: Moments::default(), unresolved: 0.0, bounds };
        let knots = [0, 1].map(|axis| knots(self.surface, axis));
        for (index, sides) in loops() {
            let within = self.within_loop(curves, sides, &knots, of, &mut flux);
            // A hole that runs the wrong way is a hole all the same.
            let adds = (within.area > 0.0) == (index == 0);
            flux.moments = flux.moments + within * if adds { 1.0 } else { -1.0 };
        }
        flux
    }

    /// The parameters at `t` along a side.
    pub(crate) fn on_side(&self, curves: &[Curve], side: &Side, t: f64) -> Vec2 {
        let Some(curve) = side.curve else {
            let [(start, from), (end, to)] = [side.trace[0], side.trace[side.trace.len() - 1]];
            return from.lerp(to, (t - start) / (end - start));
        };
        self.locate(&curves[curve], &side.trace, t)
    }

    /// The moments within one loop, negative if it runs clockwise. `flux` takes the error and the box.
    fn within_loop(
        &self,
        curves: &[Curve],
        sides: &[Side],
        knots: &[Vec<f64>; 2],
        of: &Integrand,
        flux: &mut Flux,
    ) -> Moments {
        let extent = Bounds::around(Region::polygon(sides).map(|uv| uv.extend(0.0)));
        let accuracy = of.precision.accuracy;
        let height = extent.size().y;
        let size = flux.bounds.diagonal();
        let reach = (size + flux.bounds.min.distance(of.apex)).max(f64::MIN_POSITIVE);
        let floor = NEGLIGIBLE_SHARE * accuracy * size * size;

        let mut rising = Vec::new();
        for (side, next) in sides.iter().zip(sides.iter().cycle().skip(1)) {
            let [start, end] = side.ends();
            rising.push(if side.keeps(0, accuracy * extent.size().x) {
                Cow::Owned(Side::straight(start, end))
            } else {
                Cow::Borrowed(side)
            });
            rising.push(Cow::Owned(Side::straight(end, next.ends()[0])));
        }
        rising.retain(|side| !side.keeps(1, NEGLIGIBLE_SHARE * accuracy * height));
        let mut panels = Vec::new();
        for side in &rising {
            let breaks = self.side_breaks(curves, side, knots, &of.precision);
            panels.extend(breaks.windows(2).map(|span| (&**side, [span[0], span[1]])));
        }
        let place = |side: &Side, t: f64| {
            let uv = self.on_side(curves, side, t);
            (uv, uv.y)
        };

        let low = extent.min.x;
        let mut worst_row = 0.0f64;
        let row = |uv: Vec2| {
            let mut density = |u: f64| {
                let partials = self.partials(uv.with_x(u));
                flux.bounds.add(partials[0]);
                of.density(partials).with_arms_scaled(1.0 / reach)
            };
            // On a plane the density is linear, so its value in the middle is its mean.
            if matches!(self.surface, Surface::Plane(_)) || uv.x == low {
                return density((low + uv.x) / 2.0) * (uv.x - low);
            }
            let breaks = of.precision.cut([low.min(uv.x), low.max(uv.x)], &knots[0]);
            let across = integrate_between(&breaks, density, accuracy, floor / height);
            worst_row = worst_row.max(across.unresolved);
            across.value * (uv.x - low).signum()
        };
        let around = integrate(&panels, place, row, accuracy, floor);
        flux.unresolved += around.unresolved + worst_row * height;
        around.value.with_arms_scaled(reach)
    }

    /// The parameters along a side between which the outer integrand is smooth: the knots of its
    /// curve, and where it crosses those of the surface.
    fn side_breaks(
        &self,
        curves: &[Curve],
        side: &Side,
        knots: &[Vec<f64>; 2],
        precision: &Precision,
    ) -> Vec<f64> {
        let mut breaks = side.curve.map_or_else(Vec::new, |curve| curves[curve].breaks());
        for (axis, knots) in knots.iter().enumerate().filter(|(_, knots)| knots.len() > 2) {
            let noise = INPUT_TOLERANCE * (knots[knots.len() - 1] - knots[0]);
            for step in side.trace.windows(2) {
                let [from, to] = [step[0], step[1]].map(|(t, uv)| (t, uv[axis]));
                if (to.1 - from.1).abs() <= noise {
                    continue;
                }
                let first = knots.partition_point(|&knot| knot < from.1.min(to.1) - noise);
                let last = knots.partition_point(|&knot| knot <= from.1.max(to.1) + noise);
                breaks.extend(knots[first..last].iter().map(|&knot| {
                    let [from, to] = [from, to].map(|(t, value)| (t, value - knot));
                    match [from, to].into_iter().find(|end| end.1.abs() <= noise) {
                        Some((t, _)) => t,
                        None if precision.max_panels.is_some() => (from.0 + to.0) / 2.0,
                        None => roots::crossing(
                            |t| self.on_side(curves, side, t)[axis] - knot,
                            from,
                            to,
                        ),
                    }
                }));
            }
        }
        breaks.sort_by(f64::total_cmp);
        breaks.dedup();
        precision.cut([side.trace[0].0, side.trace[side.trace.len() - 1].0], &breaks)
    }
}
