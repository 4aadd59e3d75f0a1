//! The constrained Delaunay triangulation of a face's boundary polygons, by `spade`.
//!
//! The face is what lies within an odd number of polygons, so their directions do not matter, and a
//! side that is run twice bounds nothing.

use rustc_hash::FxHashMap;
use spade::handles::{FixedFaceHandle, FixedVertexHandle, InnerTag};
use spade::{ConstrainedDelaunayTriangulation, HasPosition, Point2, Triangulation as _};

use super::gauge::SideReading;
use crate::geometry::{GeometryError, Vec2, Vec3};

/// A vertex of the mesh of one face.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Corner {
    /// Its place in the face's [`Grid`](super::Grid).
    pub(crate) cell: Vec2,
    pub(crate) point: Vec3,
    /// The unit normal of the surface.
    pub(crate) normal: Vec3,
    /// How far `point` lies off the surface, as an edge may.
    pub(crate) gap: f64,
    /// At a pole, the parameter that does not move the point.
    pub(crate) free_axis: Option<u8>,
}

impl HasPosition for Corner {
    type Scalar = f64;

    fn position(&self) -> Point2<f64> {
        position(self.cell)
    }
}

/// A place as `spade` takes it, which refuses numbers that are nearly zero.
pub(super) fn position(cell: Vec2) -> Point2<f64> {
    let flushed = |number: f64| if number.abs() < spade::MIN_ALLOWED_VALUE { 0.0 } else { number };
    Point2::new(flushed(cell.x), flushed(cell.y))
}

/// The side of a boundary polygon that leaves one of its corners.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Segment {
    pub(crate) polygon: usize,
    pub(crate) corner: usize,
}

/// What is known of a side of a triangle.
#[derive(Clone, Copy, Default)]
pub(super) struct Side {
    /// The segment that it lies on, if it is a constraint.
    pub(super) segment: Segment,
    /// Whether the face lies on just one side of it.
    is_border: bool,
    /// A reading, and the vertices between which it was taken: a flip gives a side other ends.
    pub(super) reading: Option<([FixedVertexHandle; 2], SideReading)>,
}

/// The data of a triangle is whether it lies in the face.
pub(super) type Delaunay = ConstrainedDelaunayTriangulation<Corner, (), Side, bool>;

/// Triangles over boundary polygons.
pub(crate) struct Triangulation {
    pub(super) delaunay: Delaunay,
    /// Segments that cross others. If there are any, no triangle lies in the face.
    pub(crate) crossings: Vec<[Segment; 2]>,
    /// For each polygon, whether the face lies mostly to its right.
    pub(crate) is_backwards: Vec<bool>,
    /// Whether each segment is one side of one triangle.
    pub(crate) is_plain: bool,
    /// How many corners the polygons had.
    pub(crate) boundary_corners: usize,
}

impl Triangulation {
    /// Triangulates the closed `polygons`, with no point inside.
    pub(crate) fn of(polygons: &[Vec<Corner>]) -> Result<Triangulation, GeometryError> {
        let count = polygons.iter().map(Vec::len).sum();
        let mut corners = Vec::with_capacity(count);
        let mut known = FxHashMap::with_capacity_and_hasher(count, Default::default());
        let mut number = |corner: &Corner| {
            let Point2 { x, y } = corner.position();
            *known.entry([x.to_bits(), y.to_bits()]).or_insert_with(|| {
                corners.push(*corner);
                FixedVertexHandle::from_index(corners.len() - 1)
            })
        };
        let handles: Vec<Vec<FixedVertexHandle>> =
            polygons.iter().map(|polygon| polygon.iter().map(&mut number).collect()).collect();
        let is_plain = corners.len() == count;
        let delaunay =
            Delaunay::bulk_load_cdt(corners, Vec::new()).or(Err(GeometryError::NotFinite))?;
        let mut made = Triangulation {
            delaunay,
            crossings: Vec::new(),
            is_backwards: Vec::new(),
            is_plain,
            boundary_corners: count,
        };
        let mut runs = vec![Vec::new(); polygons.len()];
        for (polygon, handles) in handles.iter().enumerate() {
            for (corner, &from) in handles.iter().enumerate() {
                let to = handles[(corner + 1) % handles.len()];
                if from != to {
                    made.constrain([from, to], Segment { polygon, corner }, &mut runs[polygon]);
                }
            }
        }
        if made.crossings.is_empty() {
            made.mark_inside();
        }
        let is_backwards = |run: &Vec<[FixedVertexHandle; 2]>| {
            let sides =
                run.iter().filter_map(|&[a, b]| made.delaunay.get_edge_from_neighbors(a, b));
            let vote = |side: spade::handles::DirectedEdgeHandle<
                '_,
                Corner,
                (),
                spade::CdtEdge<Side>,
                bool,
            >| {
                let lead = i8::from(*side.face().data()) - i8::from(*side.rev().face().data());
                f64::from(lead) * side.length_2().sqrt()
            };
            sides.map(vote).sum::<f64>() < 0.0
        };
        made.is_backwards = runs.iter().map(is_backwards).collect();
        Ok(made)
    }

    /// Makes `segment` a run of sides, and appends their ends to `run`, unless it crosses another.
    fn constrain(
        &mut self,
        [from, to]: [FixedVertexHandle; 2],
        segment: Segment,
        run: &mut Vec<[FixedVertexHandle; 2]>,
    ) {
        let before = self.delaunay.num_constraints();
        let sides = self.delaunay.try_add_constraint(from, to);
        self.is_plain &= sides.len() == 1 && self.delaunay.num_constraints() > before;
        if sides.is_empty() {
            let crossed = self.delaunay.get_conflicting_edges_between_vertices(from, to);
            let other = crossed.map(|side| side.as_undirected().data().data().segment).next();
            self.crossings.push([segment, other.unwrap_or(segment)]);
        }
        for side in sides {
            run.push(self.delaunay.directed_edge(side).vertices().map(|vertex| vertex.fix()));
            let data = self.delaunay.undirected_edge_data_mut(side.as_undirected()).data_mut();
            data.segment = segment;
            data.is_border ^= true;
        }
    }

    /// Floods the triangles from outside, and enters or leaves the face at each border.
    fn mark_inside(&mut self) {
        let mut is_seen = vec![false; self.delaunay.num_all_faces()];
        let mut waiting: Vec<_> =
            self.delaunay.convex_hull().map(|side| (side.rev().fix(), false)).collect();
        while let Some((entry, was_inside)) = waiting.pop() {
            let entry = self.delaunay.directed_edge(entry);
            let Some(triangle) = entry.face().fix().as_inner() else { continue };
            if std::mem::replace(&mut is_seen[triangle.index()], true) {
                continue;
            }
            let is_inside = was_inside != entry.as_undirected().data().data().is_border;
            waiting.extend([entry.next(), entry.prev()].map(|side| (side.rev().fix(), is_inside)));
            *self.delaunay.face_data_mut(triangle) = is_inside;
        }
    }

    /// The triangles that lie in the face.
    pub(super) fn inside(&self) -> impl Iterator<Item = FixedFaceHandle<InnerTag>> {
        self.delaunay
            .inner_faces()
            .filter(|triangle| *triangle.data())
            .map(|triangle| triangle.fix())
    }

    /// All vertices.
    pub(crate) fn corners(&self) -> impl Iterator<Item = Corner> {
        self.delaunay.vertices().map(|vertex| *vertex.data())
    }

    /// The counter-clockwise triangles of the face, as indices into the corners. Those with two
    /// corners in one point, as along a pole, are left out.
    pub(crate) fn triangles(&self) -> impl Iterator<Item = [u32; 3]> {
        let all = self.inside().map(|triangle| self.delaunay.face(triangle).vertices());
        let is_open = |[a, b, c]: [Vec3; 3]| a != b && b != c && c != a;
        all.filter(move |vertices| is_open(vertices.map(|vertex| vertex.data().point)))
            .map(|vertices| vertices.map(|vertex| vertex.index() as u32))
    }
}
