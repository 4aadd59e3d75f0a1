//! Right-handed orthonormal frames, and the maps that keep them so.

use super::tolerance::INPUT_TOLERANCE;
use super::tolerance::{ARITHMETIC_ROUNDING, NEGLIGIBLE};
use super::{Affine, GeometryError, NOISE, Vec3};

/// The arbitrary axis algorithm of DXF takes a normal for near the Z axis if its X and Y are below
/// this.
const ARBITRARY_AXIS_LIMIT: f64 = 1.0 / 64.0;

/// An origin and two perpendicular unit axes. The third axis is their cross product. [`Frame::from_axes`]
/// makes sound ones, and [`Frame::validate`] checks those that are set by hand.
///
/// ```
/// use nurbex::geometry::{Frame, Vec3};
///
/// // A plane that faces along X, with Y as its first axis.
/// let frame = Frame::from_axes(Vec3::X * 5.0, Vec3::X, Vec3::Y).unwrap();
/// assert_eq!(frame.point(1.0, 2.0), Vec3::new(5.0, 1.0, 2.0));
/// assert_eq!(frame.local(Vec3::new(8.0, 1.0, 2.0)), Vec3::new(1.0, 2.0, 3.0));
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Frame {
    /// Where the axes meet.
    pub origin: Vec3,
    /// The first unit axis.
    pub x: Vec3,
    /// The second unit axis.
    pub y: Vec3,
}

impl Frame {
    /// The world's own axes.
    pub const XY: Frame = Frame::at(Vec3::ZERO);

    /// The world's axes, moved to `origin`.
    pub const fn at(origin: Vec3) -> Frame {
        Frame { origin, x: Vec3::X, y: Vec3::Y }
    }

    /// The frame about `normal` by the arbitrary-axis rule of DXF; `None` for a zero normal.
    pub fn from_normal(origin: Vec3, normal: Vec3) -> Option<Frame> {
        let z = unit(normal)?;
        let near_pole = z.x.abs() < ARBITRARY_AXIS_LIMIT && z.y.abs() < ARBITRARY_AXIS_LIMIT;
        let x = unit(if near_pole { Vec3::Y } else { Vec3::Z }.cross(z))?;
        Some(Frame { origin, x, y: z.cross(x) })
    }

    /// The frame about `normal` whose first axis is the part of `towards` across it.
    /// `None` if either is zero or they are parallel.
    pub fn from_axes(origin: Vec3, normal: Vec3, towards: Vec3) -> Option<Frame> {
        let z = unit(normal)?;
        let mut x = unit(towards)?;
        // Gram–Schmidt, twice: for nearly parallel vectors one round leaves an error.
        for _ in 0..2 {
            let along = x.dot(z);
            if along.abs() > f64::EPSILON {
                let across = x - z * along;
                x = unit(across).filter(|_| across.length() > NOISE)?;
            }
        }
        Some(Frame { origin, x, y: z.cross(x) })
    }

    /// The third axis.
    #[inline]
    pub fn normal(&self) -> Vec3 {
        self.x.cross(self.y)
    }

    /// The point with coordinates `(u, v)` in the frame's plane.
    #[inline]
    pub fn point(&self, u: f64, v: f64) -> Vec3 {
        self.origin + self.vector(u, v)
    }

    /// The direction with components `(u, v)` in the frame's plane.
    #[inline]
    pub fn vector(&self, u: f64, v: f64) -> Vec3 {
        self.x * u + self.y * v
    }

    /// The coordinates of a world point in this frame.
    #[inline]
    pub fn local(&self, point: Vec3) -> Vec3 {
        let offset = point - self.origin;
        Vec3::new(offset.dot(self.x), offset.dot(self.y), offset.dot(self.normal()))
    }

    /// The map from this frame's coordinates to the world's.
    pub fn to_affine(&self) -> Affine {
        Affine::from_cols(self.x, self.y, self.normal(), self.origin)
    }

    /// The same plane seen from the other side: the second axis and the normal turn round.
    pub fn flipped(&self) -> Frame {
        Frame { y: -self.y, ..*self }
    }

    /// Whether every number is finite.
    pub fn is_finite(&self) -> bool {
        self.origin.is_finite() && self.x.is_finite() && self.y.is_finite()
    }

    /// Checks that every number is finite, and that the axes are perpendicular unit vectors to nine
    /// digits. Files store the axes as directions, so any other would change the shape.
    pub fn validate(&self) -> Result<(), GeometryError> {
        let misses =
            [self.x.length_squared() - 1.0, self.y.length_squared() - 1.0, self.x.dot(self.y)];
        if !self.is_finite() {
            Err(GeometryError::NotFinite)
        } else if misses.iter().any(|miss| miss.abs() > INPUT_TOLERANCE) {
            Err(GeometryError::Inconsistent(
                "the axes of a frame are not perpendicular unit vectors",
            ))
        } else {
            Ok(())
        }
    }

    /// The image of the frame and the factor on lengths; `None` unless `map` keeps the angles in its
    /// plane.
    pub fn transformed(&self, map: &Affine) -> Option<(Frame, f64)> {
        let x = map.transform_vector3(self.x);
        let y = map.transform_vector3(self.y);
        let in_plane = common_length(&[x, y])?;
        // The map's own factor is free of the rounding in our axes.
        let scale = similarity_scale(map).unwrap_or(in_plane);
        let origin = map.transform_point3(self.origin);
        Some((Frame { origin, x: x / scale, y: y / scale }, scale))
    }
}

/// The frame along two perpendicular axes, or `None` if one is negligible beside the other.
pub(super) fn principal_frame(origin: Vec3, first: Vec3, second: Vec3) -> Option<Frame> {
    let a = first.length();
    let b = second.length();
    let x = unit(first).filter(|_| a.min(b) > NEGLIGIBLE * a.max(b))?;
    Some(Frame { origin, x, y: unit(second - x * second.dot(x))? })
}

/// The factor by which `map` scales every length, or `None` if it shears, flattens or stretches
/// unevenly. Mirrors count as similar. A factor within rounding of 1 is exactly 1.
pub(crate) fn similarity_scale(map: &Affine) -> Option<f64> {
    common_length(&[map.matrix3.x_axis, map.matrix3.y_axis, map.matrix3.z_axis])
}

/// Whether `map` neither shears nor flattens, so that it only scales along its axes, turns and moves.
pub(crate) fn has_square_axes(map: &Affine) -> bool {
    let axes = [map.matrix3.x_axis, map.matrix3.y_axis, map.matrix3.z_axis];
    common_length(&axes.map(Vec3::normalize_or_zero)).is_some()
}

/// The length of `axes`, if they are equally long and perpendicular to twelve digits.
fn common_length(axes: &[Vec3]) -> Option<f64> {
    let square = axes[0].length_squared();
    let slack = NEGLIGIBLE * square;
    let similar = axes.iter().enumerate().all(|(i, axis)| {
        (axis.length_squared() - square).abs() <= slack
            && axes[..i].iter().all(|other| axis.dot(*other).abs() <= slack)
    });
    let length = if (square - 1.0).abs() <= NOISE { 1.0 } else { square.sqrt() };
    (similar && square > 0.0 && square.is_finite()).then_some(length)
}

/// The unit vector along `v`. One that is already a unit vector keeps its digits.
pub(crate) fn unit(v: Vec3) -> Option<Vec3> {
    if (v.length_squared() - 1.0).abs() <= ARITHMETIC_ROUNDING {
        return Some(v);
    }
    let scaled = v / v.abs().max_element();
    scaled.is_finite().then(|| scaled / scaled.length())
}
