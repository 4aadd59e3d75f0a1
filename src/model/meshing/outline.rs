//! The boundary of a face as polygons through the points of its edges, with seams and poles.

use super::edges::Chord;
use super::layout::{Curved, Piece};
use crate::geometry::meshing::{Chords, Corner};
use crate::geometry::trimming::{Chart, Side, pair};
use crate::geometry::{Frame, Vec2, Vec3};
use crate::model::Face;

/// Two sides along a seam are its two banks if their ends differ by less than this share of their
/// length.
const SAME_SEAM_SHARE: f64 = 0.02;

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

    /// The outline of a face in its grid. Seams get `seam_density` steps to a cell.
    pub(super) fn curved(
        layout: &Curved<'_>,
        chart: &Chart<'_>,
        edges: &[Chords],
        seam_density: f64,
        tolerance: f64,
    ) -> Outline {
        let mut builder = Builder {
            layout,
            chart,
            edges,
            seam_density,
            tolerance,
            window: window(layout, chart),
            seams: Vec::new(),
            junctions: Vec::new(),
        };
        let mut outline = Outline::default();
        layout.loops.iter().for_each(|sides| outline.push(builder.polygon(sides)));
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

/// A stretch of a seam, and the points that both its banks get.
struct Seam {
    /// The parameter that is constant along it.
    axis: usize,
    range: [f64; 2],
    stations: Vec<(f64, Vec3)>,
}

struct Builder<'a> {
    layout: &'a Curved<'a>,
    chart: &'a Chart<'a>,
    edges: &'a [Chords],
    seam_density: f64,
    tolerance: f64,
    /// The least and the greatest parameters, between the seams.
    window: [Vec2; 2],
    seams: Vec<Seam>,
    /// The points at which seams and poles meet each other.
    junctions: Vec<Vec3>,
}

impl Builder<'_> {
    fn polygon(&mut self, sides: &[Side]) -> Polygon {
        let mut polygon = Polygon::default();
        for (index, side) in sides.iter().enumerate() {
            let before = &sides[(index + sides.len() - 1) % sides.len()];
            match (side.curve, self.layout.piece_of(side)) {
                (Some(curve), Some(piece)) => polygon.follow(self.along_edge(side, curve, piece)),
                _ => self.along_rectangle(side, before, &mut polygon),
            }
        }
        // The loop may have begun on the seam that its last edge leads to.
        if let (Some(first), Some(course)) = (sides.first(), polygon.courses.last_mut())
            && first.curve.is_none()
            && polygon.is_at_edge_end
            && self
                .chart
                .pole_on(constant_axis(first), ends(first)[0][constant_axis(first)])
                .is_none()
        {
            *course = Course::Seam;
        }
        polygon
    }

    fn corner(&self, uv: Vec2, point: Vec3) -> Corner {
        let uv = uv.max(self.window[0]).min(self.window[1]);
        let pole = (0..2).find(|&axis| self.chart.pole_on(axis, uv[axis]).is_some());
        Corner {
            cell: self.layout.grid.cell(uv),
            point,
            normal: self.chart.point_and_normal(uv)[1],
            gap: 0.0,
            free_axis: pole.map(|axis| 1 - axis as u8),
        }
    }

    fn along_edge(
        &self,
        side: &Side,
        curve: usize,
        piece: Piece,
    ) -> impl Iterator<Item = (Corner, Course)> {
        let curve = &self.layout.curves[curve].0;
        let (start, first) = side.trace[0];
        let (end, last) = side.trace[side.trace.len() - 1];
        let [from, to] = piece.shares;
        walk(piece, self.edges).enumerate().map(move |(step, (share, point, course))| {
            let uv = match (step, course) {
                (0, _) => first,
                (_, Course::Link) => last,
                _ => {
                    let t = start + (end - start) * (share - from) / (to - from);
                    self.chart.locate(curve, &side.trace, t)
                }
            };
            (self.corner(uv, point), course)
        })
    }

    /// Adds a side along a seam or a pole, but for the ends that edges supply.
    fn along_rectangle(&mut self, side: &Side, before: &Side, polygon: &mut Polygon) {
        let [from, to] = ends(side);
        let axis = constant_axis(side);
        let is_pole = self.chart.pole_on(axis, from[axis]).is_some();
        let course = if is_pole { Course::Link } else { Course::Seam };
        let start = match self.layout.piece_of(before) {
            Some(piece) => {
                polygon.courses.last_mut().into_iter().for_each(|last| *last = course);
                self.edges[piece.edge].point_near(piece.shares[1])
            }
            None => {
                let point = self.junction(from);
                polygon.add(self.corner(from, point), course);
                point
            }
        };
        polygon.is_at_edge_end = false;
        let range = [from[1 - axis], to[1 - axis]];
        let stations = if is_pole {
            self.layout.grid.stations(1 - axis, range, 1.0).iter().map(|&at| (at, start)).collect()
        } else {
            self.seam_stations(axis, from[axis], range)
        };
        for (at, point) in stations {
            polygon.add(self.corner(pair(axis, from[axis], at), point), course);
        }
    }

    /// The points strictly within `range` of a seam, the same for both its banks.
    fn seam_stations(&mut self, axis: usize, value: f64, [from, to]: [f64; 2]) -> Vec<(f64, Vec3)> {
        let range = [from.min(to), from.max(to)];
        let slack = SAME_SEAM_SHARE * (range[1] - range[0]);
        let is_same = |seam: &Seam| {
            seam.axis == axis && (0..2).all(|end| (seam.range[end] - range[end]).abs() <= slack)
        };
        let index = self.seams.iter().rposition(is_same).unwrap_or_else(|| {
            let values = self.layout.grid.stations(1 - axis, range, self.seam_density);
            let station = |at: f64| (at, self.chart.point(pair(axis, value, at)));
            self.seams.push(Seam {
                axis,
                range,
                stations: values.into_iter().map(station).collect(),
            });
            self.seams.len() - 1
        });
        let mut stations = self.seams[index].stations.clone();
        stations.retain(|station| station.0 > range[0] && station.0 < range[1]);
        if to < from {
            stations.reverse();
        }
        stations
    }

    /// The point at a corner of the rectangle: that of an edge or of another corner, if one is there.
    fn junction(&mut self, uv: Vec2) -> Vec3 {
        let own = self.chart.point(uv);
        let pieces =
            self.layout.loops.iter().flatten().filter_map(|side| self.layout.piece_of(side));
        let of_edges = pieces
            .flat_map(|piece| piece.shares.map(|share| self.edges[piece.edge].point_near(share)));
        let known = self.junctions.iter().copied().chain(of_edges);
        let nearest = known.min_by(|a, b| a.distance(own).total_cmp(&b.distance(own)));
        let near = self.chart.pole_radius().max(SAME_SEAM_SHARE * self.tolerance);
        let point = nearest.filter(|point| point.distance(own) <= near).unwrap_or(own);
        self.junctions.push(point);
        point
    }
}

fn ends(side: &Side) -> [Vec2; 2] {
    [side.trace[0].1, side.trace[side.trace.len() - 1].1]
}

/// The parameter that does not change along a side of the rectangle.
fn constant_axis(side: &Side) -> usize {
    let [from, to] = ends(side);
    usize::from(from.x != to.x)
}

/// The box between the seams. An edge may stray over a seam by the accuracy of its file, and would
/// cross it there.
fn window(layout: &Curved<'_>, chart: &Chart<'_>) -> [Vec2; 2] {
    let mut window = [Vec2::NEG_INFINITY, Vec2::INFINITY];
    for side in layout.loops.iter().flatten().filter(|side| side.curve.is_none()) {
        let [from, to] = ends(side);
        let axis = constant_axis(side);
        if chart.pole_on(axis, from[axis]).is_none() {
            // The rectangle is run counter-clockwise.
            let is_high = (to[1 - axis] > from[1 - axis]) == (axis == 0);
            window[usize::from(is_high)][axis] = from[axis];
        }
    }
    window
}
