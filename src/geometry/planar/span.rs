//! Monotone spans: pieces of curves along which neither coordinate of the plane turns back.
//!
//! Each Bézier span of a curve is projected into the plane and cut where `x'` or `y'` is zero. The
//! box of any part of such a piece is the box of that part's ends, and a level or upright line
//! crosses it once at most. It is also the graph of a function over a diagonal, with a slope of at
//! most 1, so one root finding tells how far a point is from it, within a factor of √2.

use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};

use crate::geometry::tolerance::NEGLIGIBLE;
use crate::geometry::{
    Bezier, Curve, Frame, GeometryError, NOISE, Vec2, Vec3, Vec4, project, roots,
};

/// Points nearer than this share of the size of an area are one point. It is far above the error of
/// an intersection, and far below anything that is drawn on purpose.
const COINCIDENCE: f64 = 1e-10;
/// A turn this near to an end of a Bézier span is rounding: it goes back by the square of this.
const MIN_TURN_DISTANCE: f64 = 1e-7;

/// The unbounded curve that a span lies on, where closed forms exist for it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Carrier {
    Line,
    /// The curvature is positive for a left turn.
    Circle {
        curvature: f64,
    },
    Free,
}

/// A monotone piece of a curve in the coordinates of the plane. Its parameter runs from 0 to 1.
#[derive(Clone, Debug)]
pub(super) struct Span {
    pub(super) ends: [Vec2; 2],
    /// Its weights are positive, and its third coordinates zero.
    pub(super) bezier: Bezier,
    pub(super) carrier: Carrier,
    /// The caller's number for the curve; `None` for a line that closes a gap.
    pub(super) source: Option<usize>,
    /// The knots around the Bézier span that this is cut from, and which part of that it is.
    knots: [f64; 2],
    part: [f64; 2],
}

/// The coordinates in `plane` of the foot of `point`.
pub(super) fn flat(plane: &Frame, point: Vec3) -> Vec2 {
    plane.local(point).truncate()
}

/// The Cartesian point of a homogeneous one in the plane.
pub(super) fn cartesian(h: Vec4) -> Vec2 {
    project(h).truncate()
}

/// The number that lies the share `t` of the way through a range, exact at both ends.
pub(super) fn within([start, end]: [f64; 2], t: f64) -> f64 {
    start * (1.0 - t) + end * t
}

impl Span {
    fn line(ends: [Vec2; 2], source: Option<usize>) -> Span {
        let bezier = Bezier::from_polygon(ends.map(|end| Vec4::new(end.x, end.y, 0.0, 1.0)));
        Span { ends, bezier, carrier: Carrier::Line, source, knots: [0.0, 1.0], part: [0.0, 1.0] }
    }

    pub(super) fn point(&self, t: f64) -> Vec2 {
        let [start, end] = self.ends;
        match self.carrier {
            _ if t == 0.0 => start,
            _ if t == 1.0 => end,
            Carrier::Line => start + (end - start) * t,
            _ => self.bezier.point(t).truncate(),
        }
    }

    /// The parameter within `range` at which `axis · point` is `value`, or the nearer end of the
    /// range. The span must be monotone along `axis` there.
    pub(super) fn parameter_at(&self, axis: Vec2, value: f64, range: [f64; 2]) -> f64 {
        let excess = |t: f64| axis.dot(self.point(t)) - value;
        let [first, last] = range.map(excess);
        if first == 0.0 || last == 0.0 || (first < 0.0) == (last < 0.0) {
            range[usize::from(last.abs() < first.abs())]
        } else if self.carrier == Carrier::Line {
            within(range, first / (first - last))
        } else {
            roots::crossing(excess, (range[0], first), (range[1], last))
        }
    }

    /// The `x` at which the part `range` reaches the height `y`, or that of its nearer end.
    pub(super) fn x_at(&self, y: f64, range: [f64; 2]) -> f64 {
        self.point(self.parameter_at(Vec2::Y, y, range)).x
    }

    /// The parameter of `point`, if that is on the span within `tolerance`.
    pub(super) fn foot(&self, point: Vec2, tolerance: f64) -> Option<f64> {
        let [start, end] = self.ends;
        if point.distance(point.clamp(start.min(end), start.max(end))) > tolerance {
            return None;
        }
        let axis = if self.carrier == Carrier::Line { end - start } else { (end - start).signum() };
        let t = self.parameter_at(axis, axis.dot(point), [0.0, 1.0]);
        (self.point(t).distance(point) <= tolerance).then_some(t)
    }

    /// The parameter on `curve`, which is the source, of the point at `t`.
    pub(super) fn source_parameter(&self, curve: &Curve, t: f64) -> f64 {
        let share = within(self.part, t);
        let [start, end] = self.knots;
        // On a symmetric rational quadratic, the tangent of half the angle is linear.
        let quarter = (end - start) / 4.0;
        let from_middle = match curve {
            _ if share == 0.0 || share == 1.0 => return within(self.knots, share),
            Curve::Arc(_) | Curve::Ellipse(_) => ((2.0 * share - 1.0) * quarter.tan()).atan(),
            Curve::Hyperbola(_) => ((2.0 * share - 1.0) * quarter.tanh()).atanh(),
            _ => return within(self.knots, share),
        };
        (start + end) / 2.0 + 2.0 * from_middle
    }
}

/// Appends the spans of `curve`, in order.
pub(super) fn push_curve(
    plane: &Frame,
    curve: &Curve,
    source: usize,
    spans: &mut Vec<Span>,
) -> Result<(), GeometryError> {
    let source = Some(source);
    let first = spans.len();
    if let Curve::Line(line) = curve {
        spans.push(Span::line([line.start, line.end].map(|end| flat(plane, end)), source));
    } else {
        let carrier = match curve {
            Curve::Arc(arc)
                if arc.frame().normal().cross(plane.normal()).length() <= NEGLIGIBLE =>
            {
                let turn = arc.frame().normal().dot(plane.normal()).signum();
                Carrier::Circle { curvature: turn / arc.radius() }
            }
            _ => Carrier::Free,
        };
        let nurbs = curve.to_nurbs().with_positive_weights()?;
        for (knots, bezier) in nurbs.spans() {
            let flatten = |h: &Vec4| (flat(plane, project(*h)) * h.w).extend(0.0).extend(h.w);
            let bezier = Bezier::from_polygon(bezier.points().iter().map(flatten));
            for pair in turns(&bezier).windows(2) {
                let part = [pair[0], pair[1]];
                let bezier = bezier.reframed(part[0], part[1]);
                let ends = [0, bezier.degree()].map(|i| cartesian(bezier.points()[i]));
                spans.push(Span { ends, bezier, carrier, source, knots, part });
            }
        }
    }
    // Squares of lengths must be finite too.
    let is_finite = |span: &Span| span.ends.iter().all(|end| end.length_squared().is_finite());
    if spans[first..].iter().all(is_finite) { Ok(()) } else { Err(GeometryError::NotFinite) }
}

/// Appends the spans of a loop, whose curves are numbered from `first_source`. Each span ends
/// exactly where the next begins, and the last where the first does.
pub(super) fn push_loop(
    plane: &Frame,
    curves: &[Curve],
    first_source: usize,
    spans: &mut Vec<Span>,
) -> Result<(), GeometryError> {
    let mut open = Vec::with_capacity(curves.len());
    for (index, curve) in curves.iter().enumerate() {
        push_curve(plane, curve, first_source + index, &mut open)?;
    }
    let Some(start) = open.first().map(|span| span.ends[0]) else { return Ok(()) };
    let mut open = open.into_iter().peekable();
    while let Some(mut span) = open.next() {
        let end = span.ends[1];
        let next = open.peek().map_or(start, |next| next.ends[0]);
        if end.distance(next) <= NOISE * end.abs().max_element() {
            span.ends[1] = next;
            spans.push(span);
        } else {
            spans.extend([span, Span::line([end, next], None)]);
        }
    }
    Ok(())
}

/// Rising parameters from 0 to 1 between which both coordinates are monotone.
fn turns(bezier: &Bezier) -> Vec<f64> {
    let points = bezier.points();
    let start = cartesian(points[0]);
    let mut found = vec![0.0, 1.0];
    for axis in 0..2 {
        let coordinates = || points.iter().map(|h| h[axis] / h.w);
        if coordinates().is_sorted() || coordinates().rev().is_sorted() {
            continue;
        }
        let weights: Vec<f64> = points.iter().map(|h| h.w).collect();
        let values: Vec<f64> = points.iter().map(|h| h[axis] - start[axis] * h.w).collect();
        let zeros = roots::in_unit_interval(&roots::quotient_slope(&values, &weights));
        found.extend(zeros.into_iter().filter(|&t| t.min(1.0 - t) > MIN_TURN_DISTANCE));
    }
    found.sort_by(f64::total_cmp);
    found.dedup_by(|later, earlier| *later - *earlier <= MIN_TURN_DISTANCE);
    found
}

/// The least and the greatest corner of the box around `spans`.
pub(super) fn extent(spans: &[Span]) -> [Vec2; 2] {
    let ends = spans.iter().flat_map(|span| span.ends);
    ends.fold([Vec2::INFINITY, Vec2::NEG_INFINITY], |[min, max], end| [min.min(end), max.max(end)])
}

/// The distance within which points on `spans` are one point.
pub(super) fn tolerance(plane: &Frame, spans: &[Span]) -> f64 {
    let [min, max] = if spans.is_empty() { [Vec2::ZERO; 2] } else { extent(spans) };
    let magnitude = min.abs().max(max.abs()).max_element() + plane.origin.abs().max_element();
    (COINCIDENCE * (max - min).max_element() + 4.0 * NOISE * magnitude).max(f64::MIN_POSITIVE)
}

/// An R-tree of numbered boxes, each given by two opposite corners.
#[derive(Debug)]
pub(super) struct Boxes(RTree<GeomWithData<Rectangle<[f64; 2]>, usize>>);

impl Boxes {
    pub(super) fn new(corners: impl Iterator<Item = [Vec2; 2]>) -> Boxes {
        let entry = |(index, [a, b]): (usize, [Vec2; 2])| {
            GeomWithData::new(Rectangle::from_corners(a.to_array(), b.to_array()), index)
        };
        Boxes(RTree::bulk_load(corners.enumerate().map(entry).collect()))
    }

    /// The numbers of the boxes within `reach` of the given one.
    pub(super) fn near(&self, [a, b]: [Vec2; 2], reach: f64) -> impl Iterator<Item = usize> + '_ {
        let window = AABB::from_corners((a.min(b) - reach).into(), (a.max(b) + reach).into());
        self.0.locate_in_envelope_intersecting(window).map(|entry| entry.data)
    }
}
