//! Surfaces. Analytic ones keep their identity and have the parameters of ISO 10303-42.

mod convert;
mod equivalent;
mod evaluate;
mod flat;
mod invert;
mod nurbs;
mod poles;
mod ruled;
mod transform;

use std::f64::consts::{FRAC_PI_2, TAU};

pub(crate) use invert::Inverter;
pub(crate) use invert::tangent_step;
pub use nurbs::NurbsSurface;
pub(crate) use ruled::{Rail, ruled};

use super::tolerance::INPUT_TOLERANCE;
use super::{Curve, Frame, GeometryError, Vec2, Vec3};

/// A surface with parameters `(u, v)`. Its normal is `∂u × ∂v`. Below, `e(u)` is the direction
/// `cos u·x + sin u·y` in the frame and `z` the frame's normal.
///
/// ```
/// use nurbex::geometry::{Frame, Surface, Vec2, Vec3};
///
/// let cylinder = Surface::Cylinder { frame: Frame::XY, radius: 5.0 };
/// let uv = Vec2::new(0.0, 2.0);
/// assert_eq!(cylinder.point(uv), Vec3::new(5.0, 0.0, 2.0));
/// assert!(cylinder.normal(uv).distance(Vec3::X) < 1e-12);
/// assert_eq!(cylinder.closed(1e-6), [true, false]);
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Surface {
    /// `origin + u·x + v·y`.
    Plane(Frame),
    /// `origin + radius·e(u) + v·z`.
    Cylinder {
        /// The axis is its normal.
        frame: Frame,
        /// Above zero.
        radius: f64,
    },
    /// `origin + (radius + v·tan half_angle)·e(u) + v·z`.
    Cone {
        /// The axis is its normal, along which the cone widens.
        frame: Frame,
        /// The radius in the frame's plane; zero puts the apex there.
        radius: f64,
        /// In radians, between 0 and π/2.
        half_angle: f64,
    },
    /// `origin + radius·(cos v·e(u) + sin v·z)`.
    Sphere {
        /// The poles lie along its normal.
        frame: Frame,
        /// Above zero.
        radius: f64,
    },
    /// `origin + (major + minor·cos v)·e(u) + minor·sin v·z`.
    Torus {
        /// The axis is its normal.
        frame: Frame,
        /// From the axis to the middle of the tube.
        major: f64,
        /// The radius of the tube, above zero. If it is not below `major`, the torus meets its
        /// axis.
        minor: f64,
    },
    /// The profile's point at `v`, turned by the angle `u` about the axis.
    Revolution {
        /// The curve at `u = 0`.
        profile: Box<Curve>,
        /// A point of the axis.
        origin: Vec3,
        /// The unit direction of the axis.
        axis: Vec3,
    },
    /// The profile's point at `u`, moved by `v·direction`.
    Extrusion {
        /// The curve at `v = 0`.
        profile: Box<Curve>,
        /// Any vector but zero.
        direction: Vec3,
    },
    /// A rational B-spline surface.
    Nurbs(Box<NurbsSurface>),
    /// The basis moved along its unit normal.
    Offset {
        /// Gives the parameters too.
        basis: Box<Surface>,
        /// May be negative.
        distance: f64,
    },
}

impl From<NurbsSurface> for Surface {
    fn from(surface: NurbsSurface) -> Surface {
        Surface::Nurbs(Box::new(surface))
    }
}

impl Surface {
    /// A word for the kind: `plane`, `cylinder`, `cone`, `sphere`, `torus`, `revolution`,
    /// `extrusion`, `spline` or `offset`.
    pub fn kind(&self) -> &'static str {
        match self {
            Surface::Plane(_) => "plane",
            Surface::Cylinder { .. } => "cylinder",
            Surface::Cone { .. } => "cone",
            Surface::Sphere { .. } => "sphere",
            Surface::Torus { .. } => "torus",
            Surface::Revolution { .. } => "revolution",
            Surface::Extrusion { .. } => "extrusion",
            Surface::Nurbs(_) => "spline",
            Surface::Offset { .. } => "offset",
        }
    }

    /// Whether it is a plane, cylinder, cone, sphere or torus.
    pub(crate) fn is_analytic(&self) -> bool {
        !matches!(
            self,
            Surface::Revolution { .. }
                | Surface::Extrusion { .. }
                | Surface::Nurbs(_)
                | Surface::Offset { .. }
        )
    }

    /// The natural ranges of `u` and of `v`, infinite where the surface has no end.
    pub fn domain(&self) -> [[f64; 2]; 2] {
        const ALL: [f64; 2] = [f64::NEG_INFINITY, f64::INFINITY];
        const TURN: [f64; 2] = [0.0, TAU];
        match self {
            Surface::Plane(_) => [ALL, ALL],
            Surface::Cylinder { .. } => [TURN, ALL],
            Surface::Cone { radius, half_angle, .. } => {
                [TURN, [-radius / half_angle.tan(), ALL[1]]]
            }
            Surface::Sphere { .. } => [TURN, [-FRAC_PI_2, FRAC_PI_2]],
            Surface::Torus { .. } => [TURN, TURN],
            Surface::Revolution { profile, .. } => [TURN, profile.domain()],
            Surface::Extrusion { profile, .. } => [profile.domain(), ALL],
            Surface::Nurbs(surface) => surface.domain(),
            Surface::Offset { basis, .. } => basis.domain(),
        }
    }

    /// Whether the surface meets itself, within `tolerance`, at the two ends of `u` and of `v`.
    pub fn closed(&self, tolerance: f64) -> [bool; 2] {
        let is_loop = |curve: &Curve| {
            curve.start().distance(curve.end()) <= tolerance
                && curve.start().distance(curve.point_at_share(0.5)) > tolerance
        };
        match self {
            Surface::Plane(_) => [false, false],
            Surface::Cylinder { .. } | Surface::Cone { .. } | Surface::Sphere { .. } => {
                [true, false]
            }
            Surface::Torus { .. } => [true, true],
            Surface::Revolution { profile, .. } => [true, is_loop(profile)],
            Surface::Extrusion { profile, .. } => [is_loop(profile), false],
            Surface::Nurbs(surface) => [0, 1].map(|axis| surface.is_closed(axis, tolerance)),
            Surface::Offset { basis, .. } => basis.closed(tolerance),
        }
    }

    /// The parameters, within the domain, of the point nearest to `target`. On a spline, swept or
    /// offset surface they come from a search, which may end at a point that is only locally
    /// nearest.
    ///
    /// ```
    /// use nurbex::geometry::{Frame, Surface, Vec3};
    ///
    /// let ball = Surface::Sphere { frame: Frame::XY, radius: 2.0 };
    /// let uv = ball.closest_parameters(Vec3::new(0.0, 7.0, 0.0));
    /// assert!(ball.point(uv).distance(Vec3::new(0.0, 2.0, 0.0)) < 1e-12);
    /// ```
    pub fn closest_parameters(&self, target: Vec3) -> Vec2 {
        Inverter::new(self, 0.0).find(target)
    }

    /// Checks that every number is finite, that the surface does not collapse, and that its frame
    /// or axis is of unit length.
    ///
    /// ```
    /// use nurbex::geometry::{Frame, Surface};
    ///
    /// assert!(Surface::Sphere { frame: Frame::XY, radius: 2.0 }.validate().is_ok());
    /// assert!(Surface::Sphere { frame: Frame::XY, radius: 0.0 }.validate().is_err());
    /// ```
    pub fn validate(&self) -> Result<(), GeometryError> {
        let (finite, in_range) = match self {
            Surface::Plane(frame) => (frame.is_finite(), true),
            Surface::Cylinder { frame, radius } | Surface::Sphere { frame, radius } => {
                (frame.is_finite() && radius.is_finite(), *radius > 0.0)
            }
            Surface::Cone { frame, radius, half_angle } => {
                let opens = *half_angle > 0.0 && *half_angle < FRAC_PI_2;
                (frame.is_finite() && radius.is_finite(), *radius >= 0.0 && opens)
            }
            Surface::Torus { frame, major, minor } => {
                (frame.is_finite() && (major + minor).is_finite(), *major != 0.0 && *minor > 0.0)
            }
            Surface::Revolution { profile, origin, axis } => {
                profile.validate()?;
                (
                    origin.is_finite() && axis.is_finite(),
                    (axis.length_squared() - 1.0).abs() <= INPUT_TOLERANCE,
                )
            }
            Surface::Extrusion { profile, direction } => {
                profile.validate()?;
                (direction.length().is_finite(), direction.length() > 0.0)
            }
            Surface::Nurbs(surface) => (surface.points().iter().all(|p| p.point.is_finite()), true),
            Surface::Offset { basis, distance } => {
                basis.validate()?;
                (distance.is_finite(), true)
            }
        };
        match (finite, in_range) {
            (false, _) => Err(GeometryError::NotFinite),
            (_, false) => Err(GeometryError::Degenerate(
                "a radius, angle or direction of the surface is out of range",
            )),
            _ => self.frame().map_or(Ok(()), Frame::validate),
        }
    }

    /// The frame of a plane, cylinder, cone, sphere or torus.
    fn frame(&self) -> Option<&Frame> {
        match self {
            Surface::Plane(frame)
            | Surface::Cylinder { frame, .. }
            | Surface::Cone { frame, .. }
            | Surface::Sphere { frame, .. }
            | Surface::Torus { frame, .. } => Some(frame),
            _ => None,
        }
    }
}
