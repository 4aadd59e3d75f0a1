//! Filled and hatched areas of a plane.

use super::{Color, Path};
use crate::geometry::{Affine, Bounds, Curve, GeometryError, Vec3, unit};

/// Curves meet if their ends are within this share of the boundary's size. It admits numbers that
/// were written with ten digits.
const JOINT_TOLERANCE: f64 = 1e-9;

/// An area of a plane with a fill. Its boundaries are not drawn, and are not cut.
///
/// ```
/// use nurbex::geometry::{CircularArc, Frame, Vec3};
/// use nurbex::model::{Boundary, Region, Role, Shape};
///
/// let circle = |radius| Boundary::new(vec![CircularArc::circle(Frame::XY, radius).into()]);
/// let washer = Region::new(Role::Hatch, Vec3::Z, vec![circle(8.0), circle(4.0)]);
/// assert_eq!(washer.filled_boundaries().count(), 2);
/// assert!(Shape::from(washer).curves().is_empty());
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Region {
    /// What it is there for.
    pub role: Role,
    /// The unit normal of its plane.
    pub normal: Vec3,
    /// One or more.
    pub boundaries: Vec<Boundary>,
    /// Which places between the boundaries are inside.
    pub rule: FillRule,
    /// What is drawn inside.
    pub fill: Fill,
}

/// What a region is there for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// It marks an area, such as the cut through a part.
    Hatch,
    /// It is a filled triangle or quadrilateral, such as an arrowhead.
    Solid,
    /// It is a stretch of a wide line.
    Trace,
    /// It covers what was drawn before it with the background, whatever its fill and colour.
    Mask,
    /// It is the inside of an outline that the drawing holds as curves too.
    Paint,
}

/// A loop around a region or a hole. A straight line closes any gap between its curves.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Boundary {
    /// One or more, in order.
    pub curves: Vec<Curve>,
    /// How deep the source says that it lies among the others.
    pub nesting: Nesting,
    /// Whether it is the box around a text, which a CAD program made to keep the text clear.
    pub is_text_box: bool,
}

/// How deep a boundary lies. Only [`FillRule::Outermost`] and [`FillRule::Exterior`] ask.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Nesting {
    /// It lies in no other.
    #[default]
    Exterior,
    /// It lies directly in an exterior one.
    Island,
    /// It lies deeper, or the source does not say.
    Inner,
}

/// Which places between boundaries are inside.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum FillRule {
    /// Those around which the boundaries wind an odd number of times.
    #[default]
    EvenOdd,
    /// Those around which they wind at all, counted with their direction.
    NonZero,
    /// Even-odd among the exterior boundaries and their islands.
    Outermost,
    /// Even-odd among the exterior boundaries.
    Exterior,
}

/// What is drawn inside a region.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Fill {
    /// The item's colour.
    #[default]
    Solid,
    /// Lines in the item's colour.
    Pattern(Pattern),
    /// A blend of two colours.
    Gradient(Gradient),
}

/// Families of parallel lines.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Pattern {
    /// Its name in a library of patterns, such as `ANSI31`; may be empty.
    pub name: String,
    /// Where the X axis of the library's pattern went: its angle and, as the length, its scale. The
    /// lines already have both.
    pub axis: Vec3,
    /// The families.
    pub lines: Vec<PatternLine>,
    /// The colour behind the lines, if there is one.
    pub background: Option<Color>,
}

/// One family of the parallel lines of a pattern.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct PatternLine {
    /// Where the dashes of one line start.
    pub origin: Vec3,
    /// The unit direction of the lines.
    pub direction: Vec3,
    /// From the origin of one line to that of the next.
    pub step: Vec3,
    /// One period: a positive length is a dash, a negative one a gap, and zero a dot. Empty for
    /// solid lines.
    pub dashes: Vec<f64>,
}

/// A blend of two colours across the box of a region.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Gradient {
    /// How the blend runs.
    pub shape: GradientShape,
    /// Whether the colours change places.
    pub inverted: bool,
    /// The first and the second colour.
    pub colors: [Color; 2],
    /// The unit direction of the blend.
    pub direction: Vec3,
    /// How far the blend is moved off the centre, from 0 to 1.
    pub shift: f64,
}

/// How a gradient runs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum GradientShape {
    /// From one side to the other.
    #[default]
    Linear,
    /// From both sides to the middle.
    Cylindrical,
    /// From all around to the centre.
    Spherical,
    /// From all around to the middle of one side.
    Hemispherical,
    /// From one side to the other, quickly at first.
    Curved,
}

impl Boundary {
    /// An exterior boundary.
    pub fn new(curves: Vec<Curve>) -> Boundary {
        Boundary { curves, nesting: Nesting::Exterior, is_text_box: false }
    }

    /// A path for each run of curves that meet. A gap is not bridged, since nobody drew that line.
    pub(crate) fn paths(&self) -> Vec<Path> {
        let boxes = self.curves.iter().map(Curve::bounds);
        let size = boxes.fold(Bounds::EMPTY, |all, each| all.union(&each)).diagonal();
        let meet = |a: &Curve, b: &Curve| a.end().distance(b.start()) <= JOINT_TOLERANCE * size;
        let runs = self.curves.chunk_by(meet);
        runs.map(|run| Path::new(run.to_vec(), meet(&run[run.len() - 1], &run[0]))).collect()
    }
}

impl Pattern {
    /// A pattern of these lines, at the scale and angle of its library.
    pub fn new(name: impl Into<String>, lines: Vec<PatternLine>) -> Pattern {
        Pattern { name: name.into(), axis: Vec3::X, lines, background: None }
    }
}

impl PatternLine {
    /// Solid lines along the unit vector `direction`.
    pub fn new(origin: Vec3, direction: Vec3, step: Vec3) -> PatternLine {
        PatternLine { origin, direction, step, dashes: Vec::new() }
    }

    fn transform(&mut self, map: &Affine) {
        let direction = map.transform_vector3(self.direction);
        let stretch = direction.length();
        self.origin = map.transform_point3(self.origin);
        self.direction = unit(direction).unwrap_or(self.direction);
        self.step = map.transform_vector3(self.step);
        self.dashes.iter_mut().for_each(|length| *length *= stretch);
    }
}

impl Gradient {
    /// A centred linear blend along the unit vector `direction`.
    pub fn new(colors: [Color; 2], direction: Vec3) -> Gradient {
        Gradient { shape: GradientShape::Linear, inverted: false, colors, direction, shift: 0.0 }
    }
}

impl Region {
    /// A region that is filled with one colour by the even-odd rule.
    pub fn new(role: Role, normal: Vec3, boundaries: Vec<Boundary>) -> Region {
        Region { role, normal, boundaries, rule: FillRule::EvenOdd, fill: Fill::Solid }
    }

    /// The boundaries that its rule counts.
    pub fn filled_boundaries(&self) -> impl Iterator<Item = &Boundary> {
        let deepest = match self.rule {
            FillRule::EvenOdd | FillRule::NonZero => Nesting::Inner,
            FillRule::Outermost => Nesting::Island,
            FillRule::Exterior => Nesting::Exterior,
        };
        self.boundaries.iter().filter(move |boundary| boundary.nesting <= deepest)
    }

    /// The curves of all boundaries.
    pub fn curves(&self) -> impl Iterator<Item = &Curve> {
        self.boundaries.iter().flat_map(|boundary| &boundary.curves)
    }

    pub(crate) fn curves_mut(&mut self) -> impl Iterator<Item = &mut Curve> {
        self.boundaries.iter_mut().flat_map(|boundary| &mut boundary.curves)
    }

    /// The tight box around its boundaries.
    pub fn bounds(&self) -> Bounds {
        let mut bounds = Bounds::EMPTY;
        self.curves().for_each(|curve| bounds.add_curve(curve));
        bounds
    }

    /// Moves the region and its pattern by `map`.
    pub fn transform(&mut self, map: &Affine) {
        self.curves_mut().for_each(|curve| *curve = curve.transformed(map));
        self.normal = moved_normal(self.normal, map);
        match &mut self.fill {
            Fill::Solid => {}
            Fill::Pattern(pattern) => {
                pattern.axis = map.transform_vector3(pattern.axis);
                pattern.lines.iter_mut().for_each(|line| line.transform(map));
            }
            Fill::Gradient(Gradient { direction, .. }) => {
                *direction = unit(map.transform_vector3(*direction)).unwrap_or(*direction);
            }
        }
    }

    /// Checks that it has boundaries of sound curves, and that its numbers are finite.
    pub fn validate(&self) -> Result<(), GeometryError> {
        if self.boundaries.is_empty() || self.boundaries.iter().any(|each| each.curves.is_empty()) {
            return Err(GeometryError::Degenerate("the region has no boundary"));
        }
        self.curves().try_for_each(Curve::validate)?;
        let is_finite = |line: &PatternLine| {
            (line.origin + line.step).is_finite()
                && line.direction.is_normalized()
                && line.dashes.iter().all(|length| length.is_finite())
        };
        let has_finite_fill = match &self.fill {
            Fill::Solid => true,
            Fill::Pattern(pattern) => {
                pattern.axis.is_finite() && pattern.lines.iter().all(is_finite)
            }
            Fill::Gradient(gradient) => {
                gradient.direction.is_finite() && gradient.shift.is_finite()
            }
        };
        if has_finite_fill && self.normal.is_normalized() {
            Ok(())
        } else {
            Err(GeometryError::NotFinite)
        }
    }
}

/// The unit normal of a plane that was moved by `map`. It stays if the plane collapses.
pub(super) fn moved_normal(normal: Vec3, map: &Affine) -> Vec3 {
    let [x, y, z] = [0, 1, 2].map(|axis| map.matrix3.col(axis));
    unit(y.cross(z) * normal.x + z.cross(x) * normal.y + x.cross(y) * normal.z).unwrap_or(normal)
}
