//! Points, derivatives and normals of surfaces.

use crate::geometry::{Frame, Surface, Vec2, Vec3, sin_cos, unit};

/// The step of the central differences that give an offset surface's derivatives, in a range of 1.
/// Near the cube root of the machine epsilon, it balances truncation against rounding.
const DIFFERENCE_STEP: f64 = 1e-6;
/// How far inside a pole its normal is taken, in a range of 1.
const STEP_FROM_POLE: f64 = 1e-7;
/// A cross product of the derivatives below this share of the longer one squared is rounding, and
/// gives no direction.
const MIN_NORMAL_SHARE: f64 = 1e-13;

impl Surface {
    /// The point at `uv`.
    pub fn point(&self, uv: Vec2) -> Vec3 {
        match self {
            Surface::Nurbs(surface) => surface.point(uv),
            Surface::Offset { basis, distance } => basis.point(uv) + basis.normal(uv) * *distance,
            _ => self.partials(uv)[0],
        }
    }

    /// The point at `uv` and the derivatives by `u` and by `v`. Those of an offset surface come
    /// from differences and are good to about nine digits.
    pub fn partials(&self, uv: Vec2) -> [Vec3; 3] {
        // A profile at distance `r` from the axis and at height `h`, and their derivatives.
        let revolved = |frame: &Frame, [r, h]: [f64; 2], [dr, dh]: [f64; 2]| {
            let (sin, cos) = sin_cos(uv.x);
            let out = frame.vector(cos, sin);
            let z = frame.normal();
            [frame.origin + out * r + z * h, frame.vector(-sin, cos) * r, out * dr + z * dh]
        };
        let tube = |frame: &Frame, major: f64, minor: f64| {
            let (sin, cos) = sin_cos(uv.y);
            revolved(frame, [major + minor * cos, minor * sin], [-minor * sin, minor * cos])
        };
        match self {
            Surface::Plane(frame) => [frame.point(uv.x, uv.y), frame.x, frame.y],
            Surface::Cylinder { frame, radius } => revolved(frame, [*radius, uv.y], [0.0, 1.0]),
            Surface::Cone { frame, radius, half_angle } => {
                let slope = half_angle.tan();
                revolved(frame, [radius + uv.y * slope, uv.y], [slope, 1.0])
            }
            Surface::Sphere { frame, radius } => tube(frame, 0.0, *radius),
            Surface::Torus { frame, major, minor } => tube(frame, *major, *minor),
            Surface::Revolution { profile, origin, axis } => {
                let (sin, cos) = sin_cos(uv.x);
                let turn =
                    |v: Vec3| v * cos + *axis * (v.dot(*axis) * (1.0 - cos)) + axis.cross(v) * sin;
                let [point, velocity] = profile.point_and_velocity(uv.y);
                let arm = turn(point - *origin);
                [*origin + arm, axis.cross(arm), turn(velocity)]
            }
            Surface::Extrusion { profile, direction } => {
                let [point, velocity] = profile.point_and_velocity(uv.x);
                [point + *direction * uv.y, velocity, *direction]
            }
            Surface::Nurbs(surface) => surface.partials(uv),
            Surface::Offset { basis, distance } => {
                let [point, du, dv] = basis.partials(uv);
                let steps =
                    self.domain().map(|[low, high]| DIFFERENCE_STEP * (high - low).min(1.0));
                let normal_derivative = |step: Vec2| {
                    (basis.normal(uv + step) - basis.normal(uv - step))
                        * (distance / (2.0 * step.length()))
                };
                let moved = point + basis.normal(uv) * *distance;
                [
                    moved,
                    du + normal_derivative(Vec2::X * steps[0]),
                    dv + normal_derivative(Vec2::Y * steps[1]),
                ]
            }
        }
    }

    /// The unit normal at `uv`. At a pole it is the limit from inside; zero if there is none.
    pub fn normal(&self, uv: Vec2) -> Vec3 {
        if let Surface::Offset { basis, .. } = self {
            return basis.normal(uv);
        }
        let at = |uv: Vec2| regular_normal(self.partials(uv));
        let inwards = || {
            let [u, v] = self.domain();
            let step = |[low, high]: [f64; 2], t: f64| {
                let length = STEP_FROM_POLE * (high - low).min(1.0 + t.abs());
                if t - low > high - t { -length } else { length }
            };
            at(uv + Vec2::new(step(u, uv.x), step(v, uv.y)))
        };
        at(uv).or_else(inwards).unwrap_or(Vec3::ZERO)
    }

    /// [`Surface::point`] and [`Surface::normal`], mostly for the cost of one.
    pub(crate) fn point_and_normal(&self, uv: Vec2) -> [Vec3; 2] {
        if let Surface::Offset { basis, distance } = self {
            let [point, normal] = basis.point_and_normal(uv);
            return [point + normal * *distance, normal];
        }
        let partials = self.partials(uv);
        [partials[0], regular_normal(partials).unwrap_or_else(|| self.normal(uv))]
    }
}

/// The unit normal from a point's derivatives, unless they give no direction.
fn regular_normal([_, du, dv]: [Vec3; 3]) -> Option<Vec3> {
    let normal = du.cross(dv);
    let longer = du.length_squared().max(dv.length_squared());
    unit(normal).filter(|_| normal.length() > MIN_NORMAL_SHARE * longer)
}
