//! An area prepared for many questions: which side a point is on, and which parts of a curve.
//!
//! The spans of the boundary are in an R-tree. A winding number counts the spans that cross a level
//! ray, each of which owns its lower end and not its upper one. A curve is cut wherever it meets the
//! boundary, and points between two cuts tell the side of that stretch.

use super::intersect::meetings;
use super::span::{self, Boxes, Span, flat, within};
use super::{Outline, PlanarError, Rule, Work};
use crate::geometry::{Bounds, Curve, Frame, Vec2, Vec3};

/// The shares of a stretch at which its side is tried, until one is off the boundary.
const SIDE_SAMPLES: [f64; 3] = [0.5, 0.23, 0.81];
/// A stretch up to this many tolerances long lies between two findings of one meeting.
const MIN_STRETCH: f64 = 4.0;

/// Where a point is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Side {
    Inside,
    Boundary,
    Outside,
}

/// What is kept of a curve.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Kept {
    Whole,
    /// Rising ranges of its parameter, perhaps none.
    Parts(Vec<[f64; 2]>),
}

/// An area of a plane, and all that lies above and below it.
#[derive(Debug)]
pub(crate) struct Area {
    plane: Frame,
    rule: Rule,
    spans: Vec<Span>,
    boxes: Boxes,
    extent: [Vec2; 2],
    tolerance: f64,
}

impl Area {
    pub(crate) fn new(plane: Frame, outline: &Outline) -> Result<Area, PlanarError> {
        let mut spans = Vec::new();
        for curves in &outline.loops {
            span::push_loop(&plane, curves, 0, &mut spans)?;
        }
        Ok(Area {
            plane,
            rule: outline.rule,
            boxes: Boxes::new(spans.iter().map(|span| span.ends)),
            extent: span::extent(&spans),
            tolerance: span::tolerance(&plane, &spans),
            spans,
        })
    }

    /// How often the boundary runs counter-clockwise around a point that is not on it.
    pub(crate) fn winding(&self, point: Vec3) -> i32 {
        let point = flat(&self.plane, point);
        let [min, max] = self.extent;
        if !(point.cmpge(min).all() && point.cmple(max).all()) {
            return 0;
        }
        let crossing = |index: usize| {
            let span = &self.spans[index];
            let [start, end] = span.ends;
            let rise = i32::from(end.y > point.y) - i32::from(start.y > point.y);
            let is_ahead =
                || start.x.min(end.x) > point.x || span.x_at(point.y, [0.0, 1.0]) > point.x;
            if rise != 0 && is_ahead() { rise } else { 0 }
        };
        self.boxes.near([point, Vec2::new(max.x, point.y)], 0.0).map(crossing).sum()
    }

    pub(crate) fn side(&self, point: Vec3) -> Side {
        let foot = flat(&self.plane, point);
        let mut near = self.boxes.near([foot; 2], self.tolerance);
        if near.any(|index| self.spans[index].foot(foot, self.tolerance).is_some()) {
            Side::Boundary
        } else {
            self.side_off_boundary(point)
        }
    }

    fn side_off_boundary(&self, point: Vec3) -> Side {
        if self.rule.fills(self.winding(point)) { Side::Inside } else { Side::Outside }
    }

    /// The side of all of a box, if no span of the boundary is near it. This is a quick test, which
    /// may give `None` for a box that is wholly on one side.
    pub(crate) fn side_of_box(&self, bounds: &Bounds) -> Option<Side> {
        if bounds.is_empty() {
            return None;
        }
        let middle = bounds.min.midpoint(bounds.max);
        let half = [self.plane.x, self.plane.y].map(|axis| axis.abs().dot(bounds.size()) / 2.0);
        let corners = [-1.0, 1.0].map(|sign| flat(&self.plane, middle) + Vec2::from(half) * sign);
        let is_clear = self.boxes.near(corners, self.tolerance).next().is_none();
        is_clear.then(|| self.side_off_boundary(middle))
    }

    /// The parts of `curve` on the sides that are `wanted`. A point at which the curve only touches
    /// the boundary is no part.
    pub(crate) fn parts(
        &self,
        curve: &Curve,
        wanted: impl Fn(Side) -> bool,
        work: &mut Work,
    ) -> Result<Kept, PlanarError> {
        if let Some(side) = self.side_of_box(&curve.bounds()) {
            return Ok(if wanted(side) { Kept::Whole } else { Kept::Parts(Vec::new()) });
        }
        let [start, end] = curve.domain();
        let mut cuts = self.cuts(curve, work)?;
        cuts.retain(|&t| start < t && t < end);
        cuts.sort_by(f64::total_cmp);
        cuts.push(end);
        let is_short = |range: [f64; 2]| {
            let last = curve.point(range[1]);
            let distance = |&share: &f64| curve.point(within(range, share)).distance(last);
            SIDE_SAMPLES.iter().chain(&[0.0]).all(|t| distance(t) <= MIN_STRETCH * self.tolerance)
        };
        let mut parts: Vec<[f64; 2]> = Vec::new();
        let mut from = start;
        for cut in cuts {
            if cut < end && (is_short([from, cut]) || is_short([cut, end])) {
                continue;
            }
            if wanted(self.side_of_stretch(curve, [from, cut])) {
                match parts.last_mut() {
                    Some(last) if last[1] == from => last[1] = cut,
                    _ => parts.push([from, cut]),
                }
            }
            from = cut;
        }
        Ok(if parts == [[start, end]] { Kept::Whole } else { Kept::Parts(parts) })
    }

    /// The parameters at which `curve` meets the boundary.
    fn cuts(&self, curve: &Curve, work: &mut Work) -> Result<Vec<f64>, PlanarError> {
        let mut cuts = Vec::new();
        let mut spans = Vec::new();
        span::push_curve(&self.plane, curve, 0, &mut spans)?;
        for (index, span) in spans.iter().enumerate() {
            // A spline may jump over the boundary at a knot.
            if index > 0 && spans[index - 1].ends[1].distance(span.ends[0]) > self.tolerance {
                cuts.push(span.source_parameter(curve, 0.0));
            }
            for near in self.boxes.near(span.ends, self.tolerance) {
                let found = meetings(span, &self.spans[near], self.tolerance, work)?;
                cuts.extend(
                    found.iter().map(|meeting| span.source_parameter(curve, meeting.at[0])),
                );
            }
        }
        Ok(cuts)
    }

    /// The side of a stretch of `curve` that does not cross the boundary.
    fn side_of_stretch(&self, curve: &Curve, range: [f64; 2]) -> Side {
        let mut sides = SIDE_SAMPLES.iter().map(|&t| self.side(curve.point(within(range, t))));
        sides.find(|&side| side != Side::Boundary).unwrap_or(Side::Boundary)
    }
}
