//! The outline of a curved face, with the seams and poles that its edges do not supply.
//!
//! The two banks of a seam get the same points. A pole is one point in space but a whole side in
//! the parameters, so it gets a corner in each cell, and the triangles between those vanish.

use super::{Course, Outline, Polygon, walk};
use crate::geometry::meshing::{Chords, Corner};
use crate::geometry::trimming::{Chart, Side, pair};
use crate::geometry::{Vec2, Vec3};
use crate::model::meshing::layout::{Curved, Piece};

/// Two sides along a seam are its two banks if their ends differ by less than this share of their
/// length.
const SAME_SEAM_SHARE: f64 = 0.02;
/// An edge supplies the point at a corner of the rectangle if it ends within this share of the
/// tolerance of it, or at its pole.
const JUNCTION_SHARE: f64 = 0.02;

impl Outline {
    /// The outline of a face in its grid. Seams get `seam_density` steps to a cell.
    pub(in crate::model::meshing) fn curved(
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
        let near = self.chart.pole_radius().max(JUNCTION_SHARE * self.tolerance);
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
