//! The boundary of a face as polygons through the points of its edges.

mod curved;

use super::edges::Chord;
use super::layout::Piece;
use crate::geometry::meshing::{Chords, Corner};
use crate::geometry::{Frame, Vec3};
use crate::model::Face;

/// What a segment of a polygon runs along.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Course {
    /// A chord, and whether it is run against its edge.
    Edge(Chord, bool),
    /// A seam, whose two banks cancel.
    Seam,
    /// A pole, or a gap between two edges.
    Link,
}

/// Closed polygons that have the face on their left, as seen along its surface's normal.
#[derive(Default)]
pub(super) struct Outline {
    pub(super) polygons: Vec<Vec<Corner>>,
    /// For each corner, the segment that leaves it.
    pub(super) courses: Vec<Vec<Course>>,
}

impl Outline {
    /// The outline of a face as it is seen in `frame`.
    pub(super) fn flat(face: &Face, frame: &Frame, edges: &[Chords]) -> Outline {
        let normal = frame.normal();
        let corner = |point: Vec3| {
            let local = frame.local(point);
            Corner { cell: local.truncate(), point, normal, gap: local.z.abs(), free_axis: None }
        };
        let mut outline = Outline::default();
        for boundary in face.loops.iter().filter(|boundary| !boundary.coedges().is_empty()) {
            let mut coedges: Vec<_> = boundary.coedges().iter().collect();
            if face.reversed {
                coedges.reverse();
            }
            let mut polygon = Polygon::default();
            for coedge in coedges {
                let shares = if coedge.reversed == face.reversed { [0.0, 1.0] } else { [1.0, 0.0] };
                let piece = Piece { edge: coedge.edge, shares };
                polygon
                    .follow(walk(piece, edges).map(|(_, point, course)| (corner(point), course)));
            }
            outline.push(polygon);
        }
        outline
    }

    fn push(&mut self, mut polygon: Polygon) {
        if let [first, .., last] = polygon.corners[..]
            && polygon.is_at_edge_end
            && polygon.begins_with_edge
            && first.point == last.point
        {
            polygon.corners.pop();
            polygon.courses.pop();
        }
        self.polygons.push(polygon.corners);
        self.courses.push(polygon.courses);
    }
}

#[derive(Default)]
struct Polygon {
    corners: Vec<Corner>,
    courses: Vec<Course>,
    /// Whether the last corner ends an edge, so that the next edge may begin with the same one.
    is_at_edge_end: bool,
    begins_with_edge: bool,
}

impl Polygon {
    /// Adds the corners along an edge, both ends among them.
    fn follow(&mut self, along: impl Iterator<Item = (Corner, Course)>) {
        self.begins_with_edge |= self.corners.is_empty();
        for (corner, course) in along {
            if self.is_at_edge_end && self.corners.last().is_some_and(|c| c.point == corner.point) {
                self.corners.pop();
                self.courses.pop();
            }
            self.add(corner, course);
        }
        self.is_at_edge_end = true;
    }

    fn add(&mut self, corner: Corner, course: Course) {
        self.corners.push(corner);
        self.courses.push(course);
        self.is_at_edge_end = false;
    }
}

/// The share, the point and the segment that leaves it, for each point of a piece of an edge.
fn walk(piece: Piece, edges: &[Chords]) -> impl Iterator<Item = (f64, Vec3, Course)> {
    let chords = &edges[piece.edge];
    let [first, last] = piece.shares.map(|share| chords.nearest(share));
    let is_against = last < first;
    (0..=first.abs_diff(last)).map(move |step| {
        let index = if is_against { first - step } else { first + step };
        let course = if index == last {
            Course::Link
        } else {
            let index = index - usize::from(is_against);
            Course::Edge(Chord { edge: piece.edge, index }, is_against)
        };
        (chords.points[index].0, chords.points[index].1, course)
    })
}
