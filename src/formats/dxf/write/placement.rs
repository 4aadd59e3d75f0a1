//! Object coordinate systems (OCS), and the transforms that an INSERT can express.

use super::digits::{degrees, denoise, denoise_vector};
use crate::geometry::tolerance::NEGLIGIBLE;
use crate::geometry::{Affine, Frame, Vec3, unit};

/// The object coordinates of a plane.
#[derive(Clone, Copy)]
pub(super) struct Plane {
    /// As it is written: +Z for any plane parallel to XY, whichever way that faces.
    pub(super) normal: Vec3,
    axes: Frame,
}

impl Plane {
    pub(super) const XY: Plane = Plane { normal: Vec3::Z, axes: Frame::XY };

    /// The plane with this normal, or [`Plane::XY`] if the normal is along +Z or -Z. Many readers
    /// ignore the normal, and would mirror an entity whose normal is -Z.
    #[inline]
    pub(super) fn facing(normal: Vec3) -> Plane {
        if normal.x.abs().max(normal.y.abs()) <= NEGLIGIBLE * normal.z.abs() {
            Plane::XY
        } else {
            Plane::exactly(normal)
        }
    }

    /// The plane with this normal, even if it is -Z.
    pub(super) fn exactly(normal: Vec3) -> Plane {
        let normal = denoise_vector(unit(normal).unwrap_or(Vec3::Z));
        Frame::from_normal(Vec3::ZERO, normal).map_or(Plane::XY, |axes| Plane { normal, axes })
    }

    pub(super) fn axes(&self) -> &Frame {
        &self.axes
    }

    /// The object coordinates of a point in world coordinates.
    #[inline]
    pub(super) fn local(&self, point: Vec3) -> Vec3 {
        if self.normal == Vec3::Z { point } else { denoise_vector(self.axes.local(point)) }
    }

    /// The angle of a direction from the first axis, in radians.
    #[inline]
    pub(super) fn angle_of(&self, direction: Vec3) -> f64 {
        if direction == self.axes.x {
            return 0.0;
        }
        direction.dot(self.axes.y).atan2(direction.dot(self.axes.x))
    }
}

/// The groups of an INSERT.
pub(crate) struct Placement {
    pub(super) plane: Plane,
    pub(super) position: Vec3,
    pub(super) scale: Vec3,
    pub(super) degrees: f64,
}

impl Placement {
    /// Decomposes `map` into scale factors, a rotation within a plane, and a translation. `None` if
    /// it shears or is singular.
    pub(crate) fn of(map: &Affine) -> Option<Placement> {
        let [x, y, z] = [map.matrix3.x_axis, map.matrix3.y_axis, map.matrix3.z_axis];
        let [u, v, w] = [unit(x)?, unit(y)?, unit(z)?];
        if [u.dot(v), v.dot(w), w.dot(u)].iter().any(|cosine| cosine.abs() > NEGLIGIBLE) {
            return None;
        }
        let plane = Plane::facing(w);
        // A mirror can be put on either axis; the smaller rotation is the one that people draw.
        let is_mirrored = plane.normal.cross(u).dot(v) < 0.0;
        let u = if is_mirrored && u.dot(plane.axes.x) < 0.0 { -u } else { u };
        let scale = Vec3::new(x.dot(u), y.dot(plane.normal.cross(u)), z.dot(plane.normal));
        (scale.abs().min_element() > NEGLIGIBLE && scale.is_finite()).then(|| Placement {
            plane,
            position: plane.local(map.translation),
            scale: scale.map(denoise),
            degrees: degrees(plane.angle_of(u)),
        })
    }
}
