//! Path data to curves.
//!
//! Each subpath becomes one shape. Consecutive Bézier segments of one degree are joined into one
//! B-spline whose interior knots have that degree as their multiplicity. The control points then
//! stay exactly those of the file.

use svgtypes::{PathParser, PathSegment};

use super::arc::EndpointArc;
use super::vertices::{Vertex, Vertices};
use crate::geometry::{ControlPoint, Curve, Line, NOISE, Nurbs, Vec2};
use crate::model::{Path, Shape};

/// Relative coordinates add up their rounding, so a subpath may miss its start by this share of the
/// coordinates. Such a gap gets no closing line.
pub(super) const CLOSING_TOLERANCE: f64 = 100.0 * NOISE;

/// The geometry of a shape, in its user space.
pub(super) struct Outline {
    pub(super) subpaths: Vec<Shape>,
    /// The places for markers; empty if none were wanted.
    pub(super) vertices: Vec<Vertex>,
}

/// Collects drawing commands into shapes, one for each subpath.
#[derive(Default)]
pub(super) struct PathBuilder {
    shapes: Vec<Shape>,
    curves: Vec<Curve>,
    /// The control points of the Bézier segments of one degree that were drawn last.
    chain: Vec<Vec2>,
    /// The degree of `chain`; 0 if it is empty.
    degree: usize,
    start: Vec2,
    /// The current point.
    at: Vec2,
    /// Whether the subpath has a command that draws, if only a point.
    has_drawn: bool,
    /// The places for markers, if they are wanted.
    vertices: Option<Vertices>,
}

impl PathBuilder {
    pub(super) fn new(wants_vertices: bool) -> PathBuilder {
        PathBuilder { vertices: wants_vertices.then(Vertices::default), ..PathBuilder::default() }
    }

    pub(super) fn move_to(&mut self, point: Vec2) {
        self.end_subpath(false);
        self.start = point;
        self.at = point;
        self.vertices.iter_mut().for_each(|vertices| vertices.begin(point));
    }

    pub(super) fn line_to(&mut self, end: Vec2) {
        self.push(end, |start| Line::new(start.extend(0.0), end.extend(0.0)).into());
    }

    /// Adds the curve from the current point to `end`, unless the two are equal.
    fn push(&mut self, end: Vec2, curve: impl FnOnce(Vec2) -> Curve) {
        self.has_drawn = true;
        let curve = (end != self.at).then(|| curve(self.at));
        if let Some(vertices) = &mut self.vertices {
            let velocity = |curve: &Curve, t| curve.point_and_velocity(t)[1].truncate();
            let ends = curve.as_ref().map(|curve| curve.domain().map(|t| velocity(curve, t)));
            vertices.add(end, ends);
        }
        if let Some(curve) = curve {
            self.end_chain();
            self.curves.push(curve);
            self.at = end;
        }
    }

    /// Adds a Bézier segment, given its control points after the current point.
    fn bezier_to(&mut self, points: &[Vec2]) {
        self.has_drawn = true;
        if let Some(vertices) = &mut self.vertices {
            // A control point that lies on an end does not tell the direction there.
            let end = points[points.len() - 1];
            let first = points.iter().find(|&&point| point != self.at);
            let last = points.iter().rev().chain([&self.at]).find(|&&point| point != end);
            vertices.add(end, first.zip(last).map(|(&first, &last)| [first - self.at, end - last]));
        }
        if points.iter().all(|&point| point == self.at) {
            return;
        }
        if self.degree != points.len() {
            self.end_chain();
            self.degree = points.len();
            self.chain.push(self.at);
        }
        self.chain.extend_from_slice(points);
        self.at = points[points.len() - 1];
    }

    /// Turns the pending Bézier segments into one clamped B-spline with a unit knot span for each.
    fn end_chain(&mut self) {
        let degree = std::mem::take(&mut self.degree);
        if let Some(spans) = self.chain.len().saturating_sub(1).checked_div(degree) {
            let multiplicity = |knot| degree + usize::from(knot == 0 || knot == spans);
            let knots =
                (0..=spans).flat_map(|knot| std::iter::repeat_n(knot as f64, multiplicity(knot)));
            let points = self.chain.drain(..).map(|point| ControlPoint::plain(point.extend(0.0)));
            self.curves.push(Nurbs::from_parts(degree, points.collect(), knots.collect()).into());
        }
    }

    pub(super) fn arc_to(&mut self, end: Vec2, arc: EndpointArc) {
        if arc.radii.x == 0.0 || arc.radii.y == 0.0 {
            return self.line_to(end);
        }
        self.push(end, |start| arc.between(start, end));
    }

    pub(super) fn close(&mut self) {
        if self.at.distance(self.start)
            > CLOSING_TOLERANCE * self.start.abs().max_element().max(1.0)
        {
            self.line_to(self.start);
        } else if let Some(vertices) = &mut self.vertices {
            vertices.add(self.start, None);
        }
        self.vertices.iter_mut().for_each(Vertices::close);
        self.has_drawn = true;
        self.end_subpath(true);
        self.at = self.start;
    }

    fn end_subpath(&mut self, closed: bool) {
        self.end_chain();
        let mut curves = std::mem::take(&mut self.curves);
        if curves.len() > 1 {
            curves.shrink_to_fit();
            self.shapes.push(Path::new(curves, closed || self.at == self.start).into());
        } else if let Some(curve) = curves.pop() {
            self.shapes.push(curve.into());
        } else if self.has_drawn {
            self.shapes.push(Shape::Point(self.start.extend(0.0)));
        }
        self.has_drawn = false;
    }

    pub(super) fn finish(mut self) -> Outline {
        self.end_subpath(false);
        Outline { subpaths: self.shapes, vertices: self.vertices.unwrap_or_default().all }
    }

    /// Draws path data up to its first error, as SVG asks. False if there is one.
    pub(super) fn draw(&mut self, data: &str) -> bool {
        // The last inner control point, if the segment before was a Bézier of that degree.
        let mut previous: Option<(usize, Vec2)> = None;
        for segment in PathParser::from(data) {
            let Ok(segment) = segment else { return false };
            let at = self.at;
            let last = previous.take();
            let point =
                |is_absolute, x, y| Vec2::new(x, y) + if is_absolute { Vec2::ZERO } else { at };
            let mirrored =
                |degree| last.filter(|last| last.0 == degree).map_or(at, |last| at + (at - last.1));
            let mut bezier = |points: &[Vec2]| {
                previous = Some((points.len(), points[points.len() - 2]));
                self.bezier_to(points);
            };
            match segment {
                PathSegment::CurveTo { abs, x1, y1, x2, y2, x, y } => {
                    bezier(&[point(abs, x1, y1), point(abs, x2, y2), point(abs, x, y)])
                }
                PathSegment::SmoothCurveTo { abs, x2, y2, x, y } => {
                    bezier(&[mirrored(3), point(abs, x2, y2), point(abs, x, y)])
                }
                PathSegment::Quadratic { abs, x1, y1, x, y } => {
                    bezier(&[point(abs, x1, y1), point(abs, x, y)])
                }
                PathSegment::SmoothQuadratic { abs, x, y } => {
                    bezier(&[mirrored(2), point(abs, x, y)])
                }
                PathSegment::MoveTo { abs, x, y } => self.move_to(point(abs, x, y)),
                PathSegment::LineTo { abs, x, y } => self.line_to(point(abs, x, y)),
                PathSegment::HorizontalLineTo { abs, x } => {
                    self.line_to(point(abs, x, 0.0).with_y(at.y))
                }
                PathSegment::VerticalLineTo { abs, y } => {
                    self.line_to(point(abs, 0.0, y).with_x(at.x))
                }
                PathSegment::EllipticalArc {
                    abs,
                    rx,
                    ry,
                    x_axis_rotation,
                    large_arc,
                    sweep,
                    x,
                    y,
                } => {
                    let arc = EndpointArc {
                        radii: Vec2::new(rx, ry),
                        degrees: x_axis_rotation,
                        is_large: large_arc,
                        is_positive: sweep,
                    };
                    self.arc_to(point(abs, x, y), arc);
                }
                PathSegment::ClosePath { .. } => self.close(),
            }
        }
        true
    }
}
