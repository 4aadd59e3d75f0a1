//! The things that a document or a definition holds.

use super::{
    Accuracy, Annotation, Body, Cause, ClipId, Color, DefinitionId, Error, LayerId, Mesh, PenId,
    Place, Region, Report, Text,
};
use crate::geometry::{Affine, Curve, GeometryError, Vec3, unit};

/// The sine of the least turn that tells the plane of a path. Rounding makes smaller ones.
const MIN_TURN: f64 = 1e-9;

/// One thing in a drawing or a part.
///
/// ```
/// use nurbex::geometry::{Line, Vec3};
/// use nurbex::model::{Color, Document, Item, Layer};
///
/// let mut document = Document::default();
/// let mut engraving = Layer::new("engrave");
/// engraving.color = Color::Rgb([255, 0, 0]);
/// let mut item = Item::new(Line::new(Vec3::ZERO, Vec3::X));
/// item.style.layer = document.add_layer(engraving);
/// assert_eq!(document.rgb(item.style), Some([255, 0, 0]));
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Item {
    /// The geometry.
    pub shape: Shape,
    /// Layer, colour, pen and visibility.
    pub style: Style,
    /// The name that the source gave it.
    pub name: Option<Box<str>>,
    /// Where it stands in the source.
    pub place: Place,
}

impl Item {
    /// An unnamed item on the default layer.
    pub fn new(shape: impl Into<Shape>) -> Item {
        Item { shape: shape.into(), style: Style::default(), name: None, place: Place::Nowhere }
    }

    /// An item with this one's style, name and place, and another shape.
    pub(crate) fn with_shape(&self, shape: impl Into<Shape>) -> Item {
        Item { shape: shape.into(), style: self.style, name: self.name.clone(), place: self.place }
    }
}

/// Layer, colour, pen and visibility.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Style {
    /// Inside a definition, the default layer stands for the instance's layer.
    pub layer: LayerId,
    /// The colour.
    pub color: Color,
    /// Whether the item itself is hidden; its layer may hide it too.
    pub hidden: bool,
    /// Line type, line weight and transparency.
    pub pen: PenId,
}

/// The geometry of an item.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Shape {
    /// A lone point.
    Point(Vec3),
    /// One curve.
    Curve(Curve),
    /// Connected curves.
    Path(Path),
    /// A label.
    Text(Box<Text>),
    /// Faces: a solid, or shells.
    Body(Box<Body>),
    /// A placed copy of a definition.
    Instance(Instance),
    /// A filled or hatched area.
    Region(Box<Region>),
    /// Triangles or polygons.
    Mesh(Box<Mesh>),
    /// A dimension, a leader or the like.
    Annotation(Box<Annotation>),
}

/// Curves that each begin where the one before ends, up to the source's accuracy.
///
/// ```
/// use nurbex::geometry::{CircularArc, Line, Vec3};
/// use nurbex::model::{Path, Shape};
///
/// let [left, right] = [Vec3::NEG_X, Vec3::X];
/// let half_circle = CircularArc::from_bulge(right, left, 1.0, Vec3::Z).unwrap();
/// let outline = Path::new(vec![Line::new(left, right).into(), half_circle.into()], true);
/// assert_eq!(Shape::from(outline).curves().len(), 2);
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Path {
    /// One or more, in order.
    pub curves: Vec<Curve>,
    /// Whether the last ends where the first begins. The closing curve is among `curves`.
    pub closed: bool,
    /// For a flat path of lines and arcs that is drawn as a band, the width at the start and at the
    /// end of each curve. Else empty.
    pub widths: Vec<[f64; 2]>,
}

impl Path {
    /// The path along `curves`.
    pub fn new(curves: Vec<Curve>, closed: bool) -> Path {
        Path { curves, closed, widths: Vec::new() }
    }

    /// The paths along `curves`: one, unless they leave gaps wider than both the tolerance and the
    /// file's accuracy. One whose ends meet within the resolution is closed.
    pub(crate) fn runs(
        curves: Vec<Curve>,
        accuracy: &Accuracy,
        place: Place,
        report: &mut Report,
    ) -> Result<Vec<Path>, Error> {
        let mut paths: Vec<Path> = Vec::new();
        let widest = accuracy.tolerance.max(accuracy.excused_gap);
        for curve in curves {
            let meets = |path: &&mut Path| {
                path.curves.last().is_some_and(|last| last.end().distance(curve.start()) <= widest)
            };
            match paths.last_mut().filter(meets) {
                Some(path) => path.curves.push(curve),
                None => paths.push(Path::new(vec![curve], false)),
            }
        }
        for path in &mut paths {
            path.closed = path.curves[0].start().distance(path.curves[path.curves.len() - 1].end())
                <= accuracy.resolution;
        }
        if paths.len() > 1 {
            report
                .warn(Cause::Open, place, "the pieces of a curve do not meet, so they stay apart")
                .flag("--tolerance");
        }
        if paths.is_empty() { Err(Error::malformed(place, "it holds no curve")) } else { Ok(paths) }
    }

    /// Whether it has no widths, or two for each curve that are finite and not negative.
    fn has_sound_widths(&self) -> bool {
        self.widths.is_empty()
            || self.widths.len() == self.curves.len()
                && self.widths.iter().flatten().all(|width| width.is_finite() && *width >= 0.0)
    }

    /// The unit normal of the plane of a flat path. For a straight one it is as near to Z as can be.
    pub(crate) fn normal(&self) -> Vec3 {
        let of_arc = |curve: &Curve| match curve {
            Curve::Arc(arc) => Some(arc.frame().normal()),
            _ => None,
        };
        let chords = || self.curves.iter().map(|curve| curve.end() - curve.start());
        let along = chords().find_map(unit).unwrap_or(Vec3::X);
        let turns = chords().filter_map(unit).map(|chord| along.cross(chord));
        let sharpest = turns.max_by(|a, b| a.length_squared().total_cmp(&b.length_squared()));
        let of_corner = sharpest.filter(|turn| turn.length() > MIN_TURN).and_then(unit);
        let upright = || unit(Vec3::Z - along * along.z).unwrap_or(Vec3::X);
        self.curves.iter().find_map(of_arc).or(of_corner).unwrap_or_else(upright)
    }

    /// Moves the path by `map`. Its widths grow as the root of the areas in its plane.
    fn transform(&mut self, map: &Affine) {
        if !self.widths.is_empty() {
            let (across, up) = self.normal().any_orthonormal_pair();
            let area = map.transform_vector3(across).cross(map.transform_vector3(up)).length();
            self.widths.iter_mut().flatten().for_each(|width| *width *= area.sqrt());
        }
        self.curves.iter_mut().for_each(|curve| *curve = curve.transformed(map));
    }

    /// The corners, if the path is nothing but lines that meet exactly.
    pub(crate) fn corners(&self) -> Option<Vec<Vec3>> {
        let mut corners = vec![self.curves.first()?.start()];
        for curve in &self.curves {
            match curve {
                Curve::Line(line) if corners.last() == Some(&line.start) => corners.push(line.end),
                _ => return None,
            }
        }
        Some(corners)
    }
}

/// A placed copy of a definition: a block reference, a subfigure, a part in an assembly.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Instance {
    /// What is placed.
    pub definition: DefinitionId,
    /// From the definition's coordinates to its parent's. It may mirror, stretch and shear.
    pub transform: Affine,
    /// The window through which it shows, if there is one.
    pub clip: Option<ClipId>,
}

impl Instance {
    /// `definition`, placed by `transform`.
    pub fn new(definition: DefinitionId, transform: Affine) -> Instance {
        Instance { definition, transform, clip: None }
    }
}

impl Shape {
    /// A word for the kind: that of a [curve](Curve::kind), or `point`, `path`, `text`, `solid`,
    /// `shell`, `instance`, `region` or `mesh`, or that of the [annotation](super::AnnotationKind).
    pub fn kind(&self) -> &'static str {
        match self {
            Shape::Point(_) => "point",
            Shape::Curve(curve) => curve.kind(),
            Shape::Path(_) => "path",
            Shape::Text(_) => "text",
            Shape::Body(body) if body.solid => "solid",
            Shape::Body(_) => "shell",
            Shape::Instance(_) => "instance",
            Shape::Region(_) => "region",
            Shape::Mesh(_) => "mesh",
            Shape::Annotation(annotation) => annotation.kind.name(),
        }
    }

    /// The instance that it is, or that draws it.
    pub(crate) fn instance(&self) -> Option<&Instance> {
        match self {
            Shape::Instance(instance) => Some(instance),
            Shape::Annotation(annotation) => Some(&annotation.drawing),
            _ => None,
        }
    }

    /// [`Shape::instance`], to change it.
    pub(crate) fn instance_mut(&mut self) -> Option<&mut Instance> {
        match self {
            Shape::Instance(instance) => Some(instance),
            Shape::Annotation(annotation) => Some(&mut annotation.drawing),
            _ => None,
        }
    }

    /// Multiplies its lengths by `factor`, as a part of a document that is scaled as a whole.
    pub(crate) fn scale(&mut self, factor: f64) -> Result<(), GeometryError> {
        let map = Affine::from_scale(Vec3::splat(factor));
        if let Shape::Annotation(annotation) = self {
            annotation.properties.iter_mut().for_each(|each| each.transform(&map, factor));
        }
        match self.instance_mut() {
            // The definition is scaled itself, so only the offset changes.
            Some(instance) => instance.transform.translation *= factor,
            None => self.transform(&map)?,
        }
        Ok(())
    }

    /// The one curve, or those of a path; none for any other shape.
    pub fn curves(&self) -> &[Curve] {
        match self {
            Shape::Curve(curve) => std::slice::from_ref(curve),
            Shape::Path(path) => &path.curves,
            _ => &[],
        }
    }

    /// [`Shape::curves`], to change them.
    pub fn curves_mut(&mut self) -> &mut [Curve] {
        match self {
            Shape::Curve(curve) => std::slice::from_mut(curve),
            Shape::Path(path) => &mut path.curves,
            _ => &mut [],
        }
    }

    /// Moves the shape by `map`. Only a body can fail, and is then unchanged; see [`Body::transform`].
    pub fn transform(&mut self, map: &Affine) -> Result<(), GeometryError> {
        match self {
            Shape::Point(point) => *point = map.transform_point3(*point),
            Shape::Curve(curve) => *curve = curve.transformed(map),
            Shape::Path(path) => path.transform(map),
            Shape::Region(region) => region.transform(map),
            Shape::Mesh(mesh) => mesh.transform(map),
            Shape::Annotation(annotation) => {
                annotation.drawing.transform = *map * annotation.drawing.transform;
            }
            Shape::Text(text) => text.transform(map),
            Shape::Body(body) => body.transform(map)?,
            Shape::Instance(instance) => instance.transform = *map * instance.transform,
        }
        Ok(())
    }

    /// Checks that the numbers are finite, that nothing collapses, and that a body's indices hold.
    pub fn validate(&self) -> Result<(), GeometryError> {
        let finite = match self {
            Shape::Point(point) => point.is_finite(),
            Shape::Path(path) if path.curves.is_empty() => {
                return Err(GeometryError::Degenerate("the path has no curve"));
            }
            Shape::Path(path) if !path.has_sound_widths() => {
                return Err(GeometryError::Inconsistent("the widths do not fit the path"));
            }
            Shape::Region(region) => return region.validate(),
            Shape::Mesh(mesh) => return mesh.validate(),
            Shape::Annotation(annotation) => annotation.drawing.transform.is_finite(),
            Shape::Curve(_) | Shape::Path(_) => {
                return self.curves().iter().try_for_each(Curve::validate);
            }
            Shape::Text(text) => text.is_finite(),
            Shape::Body(body) => return body.validate(),
            Shape::Instance(instance) => instance.transform.is_finite(),
        };
        if finite { Ok(()) } else { Err(GeometryError::NotFinite) }
    }
}

impl<C: Into<Curve>> From<C> for Shape {
    fn from(curve: C) -> Shape {
        Shape::Curve(curve.into())
    }
}

impl From<Path> for Shape {
    fn from(path: Path) -> Shape {
        Shape::Path(path)
    }
}

impl From<Text> for Shape {
    fn from(text: Text) -> Shape {
        Shape::Text(Box::new(text))
    }
}

impl From<Body> for Shape {
    fn from(body: Body) -> Shape {
        Shape::Body(Box::new(body))
    }
}

impl From<Instance> for Shape {
    fn from(instance: Instance) -> Shape {
        Shape::Instance(instance)
    }
}

impl From<Region> for Shape {
    fn from(region: Region) -> Shape {
        Shape::Region(Box::new(region))
    }
}

impl From<Mesh> for Shape {
    fn from(mesh: Mesh) -> Shape {
        Shape::Mesh(Box::new(mesh))
    }
}

impl From<Annotation> for Shape {
    fn from(annotation: Annotation) -> Shape {
        Shape::Annotation(Box::new(annotation))
    }
}
