//! One type for every kind of bounded curve.

use std::borrow::Cow;

use super::{
    Affine, Bounds, CircularArc, EllipticalArc, GeometryError, HyperbolicArc, Line, Nurbs,
    ParabolicArc, Vec3,
};

/// Other programs take knots that are closer than this for one knot.
const MIN_WRITTEN_DOMAIN: f64 = 1e-6;
/// Beyond this many radians, the rounding of an angle moves the curve by over 1e-10 of its radius.
const MAX_START_ANGLE: f64 = 1e6;

/// A bounded, directed curve in space. Each kind documents its parameter.
///
/// ```
/// use nurbex::geometry::{Affine, CircularArc, Curve, Frame, Vec3};
///
/// let circle = Curve::from(CircularArc::circle(Frame::XY, 1.0));
/// let stretched = circle.transformed(&Affine::from_scale(Vec3::new(3.0, 2.0, 1.0)));
/// assert_eq!(stretched.kind(), "ellipse");
/// assert_eq!(stretched.bounds().size(), Vec3::new(6.0, 4.0, 0.0));
/// assert_eq!(stretched.to_nurbs().degree(), 2);
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Curve {
    /// A straight segment.
    Line(Line),
    /// A circle or an arc of one.
    Arc(CircularArc),
    /// An ellipse or an arc of one.
    Ellipse(EllipticalArc),
    /// An arc of a parabola.
    Parabola(ParabolicArc),
    /// An arc of one branch of a hyperbola.
    Hyperbola(HyperbolicArc),
    /// A rational B-spline.
    Nurbs(Nurbs),
}

macro_rules! curve_from {
    ($($variant:ident($kind:ty)),*) => {$(
        impl From<$kind> for Curve {
            fn from(curve: $kind) -> Curve {
                Curve::$variant(curve)
            }
        }
    )*};
}

curve_from!(
    Line(Line),
    Arc(CircularArc),
    Ellipse(EllipticalArc),
    Parabola(ParabolicArc),
    Hyperbola(HyperbolicArc),
    Nurbs(Nurbs)
);

impl Curve {
    /// A word for the kind: `line`, `circle`, `arc`, `ellipse`, `parabola`, `hyperbola`, `spline`.
    pub fn kind(&self) -> &'static str {
        match self {
            Curve::Line(_) => "line",
            Curve::Arc(arc) if arc.is_circle() => "circle",
            Curve::Arc(_) => "arc",
            Curve::Ellipse(_) => "ellipse",
            Curve::Parabola(_) => "parabola",
            Curve::Hyperbola(_) => "hyperbola",
            Curve::Nurbs(_) => "spline",
        }
    }

    /// Whether this is a whole circle or ellipse, whose parameter goes on past its end.
    pub(crate) fn is_whole_turn(&self) -> bool {
        match self {
            Curve::Arc(arc) => arc.is_circle(),
            Curve::Ellipse(arc) => arc.is_whole(),
            _ => false,
        }
    }

    /// The parameters of the start and the end.
    pub fn domain(&self) -> [f64; 2] {
        match self {
            Curve::Line(_) => [0.0, 1.0],
            Curve::Arc(arc) => [arc.start_angle(), arc.start_angle() + arc.sweep()],
            Curve::Ellipse(arc) => [arc.start, arc.start + arc.sweep],
            Curve::Parabola(arc) => [arc.start, arc.end],
            Curve::Hyperbola(arc) => [arc.start, arc.end],
            Curve::Nurbs(nurbs) => nurbs.domain(),
        }
    }

    /// The point at `t`. Beyond the domain the curve continues naturally.
    pub fn point(&self, t: f64) -> Vec3 {
        match self {
            Curve::Line(line) => line.point(t),
            Curve::Arc(arc) => arc.point(t),
            Curve::Ellipse(arc) => arc.point(t),
            Curve::Parabola(arc) => arc.point(t),
            Curve::Hyperbola(arc) => arc.point(t),
            Curve::Nurbs(nurbs) => nurbs.point(t),
        }
    }

    /// The point a given share, 0 to 1, of the way through the domain.
    pub fn point_at_share(&self, share: f64) -> Vec3 {
        let [start, end] = self.domain();
        self.point(start * (1.0 - share) + end * share)
    }

    /// The point at `t` and the first three derivatives there.
    pub fn derivatives(&self, t: f64) -> [Vec3; 4] {
        match self {
            Curve::Line(line) => [line.point(t), line.end - line.start, Vec3::ZERO, Vec3::ZERO],
            Curve::Arc(arc) => {
                let velocity = arc.tangent(t) * arc.radius();
                [arc.point(t), velocity, arc.frame().normal().cross(velocity), -velocity]
            }
            Curve::Ellipse(arc) => {
                let (sin, cos) = t.sin_cos();
                let inwards = arc.frame.vector(-arc.major * cos, -arc.minor * sin);
                [arc.point(t), arc.velocity(t), inwards, -arc.velocity(t)]
            }
            Curve::Parabola(arc) => {
                [arc.point(t), arc.velocity(t), arc.frame.x * (2.0 * arc.focal), Vec3::ZERO]
            }
            Curve::Hyperbola(arc) => {
                let outwards = arc.frame.vector(arc.real * t.cosh(), arc.imaginary * t.sinh());
                [arc.point(t), arc.velocity(t), outwards, arc.velocity(t)]
            }
            Curve::Nurbs(nurbs) => nurbs.derivatives(t),
        }
    }

    /// The point at `t` and the first derivative there.
    pub fn point_and_velocity(&self, t: f64) -> [Vec3; 2] {
        match self {
            Curve::Nurbs(nurbs) => nurbs.derivatives(t),
            _ => {
                let [point, velocity, ..] = self.derivatives(t);
                [point, velocity]
            }
        }
    }

    /// The first point.
    pub fn start(&self) -> Vec3 {
        match self {
            Curve::Arc(arc) => arc.start(),
            Curve::Nurbs(nurbs) => nurbs.start(),
            _ => self.point(self.domain()[0]),
        }
    }

    /// The last point.
    pub fn end(&self) -> Vec3 {
        match self {
            Curve::Arc(arc) => arc.end(),
            Curve::Ellipse(arc) if arc.is_whole() => self.start(),
            Curve::Nurbs(nurbs) => nurbs.end(),
            _ => self.point(self.domain()[1]),
        }
    }

    /// The same points in the other direction.
    pub fn reversed(&self) -> Curve {
        match *self {
            Curve::Line(line) => Line::new(line.end, line.start).into(),
            Curve::Arc(arc) => arc.reversed().into(),
            Curve::Ellipse(arc) => {
                let start = -(arc.start + if arc.is_whole() { 0.0 } else { arc.sweep });
                EllipticalArc { frame: arc.frame.flipped(), start, ..arc }.into()
            }
            Curve::Parabola(arc) => {
                let frame = arc.frame.flipped();
                ParabolicArc { frame, start: -arc.end, end: -arc.start, ..arc }.into()
            }
            Curve::Hyperbola(arc) => {
                let frame = arc.frame.flipped();
                HyperbolicArc { frame, start: -arc.end, end: -arc.start, ..arc }.into()
            }
            Curve::Nurbs(ref nurbs) => nurbs.reversed().into(),
        }
    }

    /// The part from `start` to `end`. Lines and conics extend beyond their domain; a spline stops
    /// at its ends. All but a line keep their parameter.
    pub fn trimmed(&self, start: f64, end: f64) -> Result<Curve, GeometryError> {
        if !(start.is_finite() && end.is_finite()) {
            return Err(GeometryError::NotFinite);
        }
        if start >= end {
            return Err(GeometryError::EmptyRange);
        }
        Ok(match *self {
            Curve::Line(line) => Line::new(line.point(start), line.point(end)).into(),
            Curve::Arc(arc) => arc.trimmed(start, end).into(),
            Curve::Ellipse(arc) => {
                EllipticalArc::new(arc.frame, arc.major, arc.minor, start, end - start).into()
            }
            Curve::Parabola(arc) => ParabolicArc { start, end, ..arc }.into(),
            Curve::Hyperbola(arc) => HyperbolicArc { start, end, ..arc }.into(),
            Curve::Nurbs(ref nurbs) => nurbs.trimmed(start, end)?.into(),
        })
    }

    /// The exact image under `map`. Conics stay conics unless the map flattens them into a line.
    /// A map that keeps angles keeps the parameter too.
    pub fn transformed(&self, map: &Affine) -> Curve {
        match self {
            Curve::Line(line) => {
                Line::new(map.transform_point3(line.start), map.transform_point3(line.end)).into()
            }
            Curve::Arc(arc) => arc.transformed(map),
            Curve::Ellipse(arc) => arc.transformed(map),
            Curve::Parabola(arc) => arc.transformed(map),
            Curve::Hyperbola(arc) => arc.transformed(map),
            Curve::Nurbs(nurbs) => nurbs.transformed(map).into(),
        }
    }

    /// The exact NURBS form, over the same domain. Between its knots the parameter of a circle, an
    /// ellipse or a hyperbola differs from the conic's own.
    pub fn to_nurbs(&self) -> Cow<'_, Nurbs> {
        Cow::Owned(match self {
            Curve::Line(line) => line.to_nurbs(),
            Curve::Arc(arc) => arc.to_nurbs(),
            Curve::Ellipse(arc) => arc.to_nurbs(),
            Curve::Parabola(arc) => arc.to_nurbs(),
            Curve::Hyperbola(arc) => arc.to_nurbs(),
            Curve::Nurbs(nurbs) => return Cow::Borrowed(nurbs),
        })
    }

    /// [`Curve::to_nurbs`] for a file. A conic whose domain is so short that readers would take its
    /// knots for one runs from 0 to 1 instead.
    pub(crate) fn to_written_nurbs(&self) -> Cow<'_, Nurbs> {
        let [start, end] = self.domain();
        match self.to_nurbs() {
            Cow::Owned(nurbs) if end - start < MIN_WRITTEN_DOMAIN => {
                Cow::Owned(nurbs.with_domain([0.0, 1.0]))
            }
            nurbs => nurbs,
        }
    }

    /// Rising parameters from the start to the end, between which the curve is smooth and simple:
    /// a spline's distinct knots, and quarter turns of a circle or an ellipse.
    pub fn breaks(&self) -> Vec<f64> {
        match self {
            Curve::Line(_) | Curve::Parabola(_) | Curve::Hyperbola(_) => self.domain().to_vec(),
            _ => self.to_nurbs().breaks(),
        }
    }

    /// The tight box.
    pub fn bounds(&self) -> Bounds {
        let mut bounds = Bounds::EMPTY;
        bounds.add_curve(self);
        bounds
    }

    /// Checks that every number is finite, that radii and parameter ranges are above zero, and that
    /// the frame is [sound](super::Frame::validate). An ellipse has its longer axis first, and makes one turn
    /// at most.
    pub fn validate(&self) -> Result<(), GeometryError> {
        let (frame, size, extent) = match self {
            Curve::Line(line) if line.start.distance_squared(line.end).is_finite() => return Ok(()),
            Curve::Nurbs(nurbs) if nurbs.is_finite() => return Ok(()),
            Curve::Line(_) | Curve::Nurbs(_) => return Err(GeometryError::NotFinite),
            Curve::Arc(arc) => (arc.frame(), [arc.radius(); 2], arc.sweep()),
            Curve::Ellipse(arc) => (&arc.frame, [arc.major, arc.minor], arc.sweep),
            Curve::Parabola(arc) => (&arc.frame, [arc.focal; 2], arc.end - arc.start),
            Curve::Hyperbola(arc) => (&arc.frame, [arc.real, arc.imaginary], arc.end - arc.start),
        };
        let finite = match self {
            Curve::Ellipse(arc) => arc.start.is_finite(),
            _ => self.start().is_finite() && self.end().is_finite(),
        };
        let is_wound_up = match self {
            Curve::Arc(arc) => arc.start_angle().abs() > MAX_START_ANGLE,
            Curve::Ellipse(arc) => arc.start.abs() > MAX_START_ANGLE,
            _ => false,
        };
        if !(finite && frame.is_finite() && (size[0] + size[1] + extent).is_finite()) {
            Err(GeometryError::NotFinite)
        } else if is_wound_up {
            Err(GeometryError::Degenerate("its start angle is too large to be exact"))
        } else if size[0].min(size[1]) <= 0.0 {
            Err(GeometryError::Degenerate("a radius is not above zero"))
        } else if extent <= 0.0 {
            Err(GeometryError::EmptyRange)
        } else if matches!(self, Curve::Ellipse(arc) if arc.minor > arc.major) {
            Err(GeometryError::Inconsistent("the minor radius of an ellipse is over its major one"))
        } else if matches!(self, Curve::Ellipse(arc) if arc.sweep > std::f64::consts::TAU) {
            Err(GeometryError::Inconsistent("an ellipse makes more than one turn"))
        } else {
            frame.validate()
        }
    }
}
