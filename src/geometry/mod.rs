//! Mathematics, without I/O: curves, surfaces and their homogeneous forms.
//!
//! The point `b` with weight `w` is the vector `(w·b, w)`, weight last. Every [`Curve`] has an
//! exact [`Nurbs`] form; lines and conics also keep their defining numbers.
//!
//! Lengths have no unit here, and angles are in radians. Curves and surfaces with public fields
//! can hold any numbers. For one that [`Curve::validate`] or [`Surface::validate`] refuses, the
//! other methods give results without meaning, and may panic.

mod arc;
mod bezier;
mod bounds;
mod closest;
mod curve;
mod ellipse;
mod error;
mod frame;
mod hyperbola;
mod length;
mod line;
mod nurbs;
mod parabola;
mod quadrature;
mod surface;
mod trigonometric;

pub(crate) mod approximate;
pub(crate) mod chain;
pub(crate) mod cutting;
pub(crate) mod interpolate;
pub(crate) mod meshing;
pub(crate) mod planar;
pub(crate) mod point_grid;
pub(crate) mod roots;
pub(crate) mod tolerance;
pub(crate) mod trimming;
pub(crate) mod union_find;

pub mod projective;

pub use arc::CircularArc;
pub use bezier::Bezier;
pub use bounds::Bounds;
pub use curve::Curve;
pub use ellipse::EllipticalArc;
pub use error::GeometryError;
pub use frame::Frame;
pub(crate) use frame::{has_square_axes, similarity_scale, unit};
pub use hyperbola::HyperbolicArc;
pub use line::Line;
pub(crate) use nurbs::basis::wrapped_knots;
pub use nurbs::{ControlPoint, Nurbs};
pub use parabola::ParabolicArc;
use quadrature::gauss;
pub(crate) use surface::{Inverter, tangent_step};
pub use surface::{NurbsSurface, Surface};
pub(crate) use surface::{Rail, ruled};
pub(crate) use tolerance::{NOISE, SIXTH_DIGIT, six_digit_noise};
pub(crate) use trigonometric::sin_cos;

/// A pair of surface parameters, or a point in a plane.
pub type Vec2 = glam::DVec2;
/// A point or direction in space.
pub type Vec3 = glam::DVec3;
/// A homogeneous point `(w·x, w·y, w·z, w)`, or a control vector if `w` is zero.
pub type Vec4 = glam::DVec4;
/// A linear map of space.
pub type Mat3 = glam::DMat3;
/// A projective map of space.
pub type Mat4 = glam::DMat4;
/// An affine map of space.
pub type Affine = glam::DAffine3;

/// The Cartesian point of a homogeneous one.
#[inline]
pub(crate) fn project(h: Vec4) -> Vec3 {
    h.truncate() / h.w
}

/// `(1 - t) a + t b`, exact at both ends.
#[inline]
pub(crate) fn mix(a: Vec4, b: Vec4, t: f64) -> Vec4 {
    a * (1.0 - t) + b * t
}
