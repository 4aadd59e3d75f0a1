//! All that a document places, in millimetres, in the forms that the search works on.

use std::borrow::Cow;
use std::collections::BTreeMap;

use super::Basis;
use super::piece::{Origin, Piece, Role, hull};
use crate::geometry::trimming::{Bound, Region};
use crate::geometry::{Affine, Bounds, Curve, Surface, Vec3};
use crate::model::measure::accuracy;
use crate::model::{
    self, Accuracy, Body, Cause, Document, Face, Item, Mesh, Place, Report, Shape, Unit,
};
use crate::parallel;

/// So many items are worth a thread's while.
const ITEMS_PER_CHUNK: usize = 256;
/// Beyond this many millimetres, the volume of a box would overflow.
const MAX_COORDINATE: f64 = 1e60;
/// A mesh may end at an edge between triangles whose normals have a cosine below this. At a flatter
/// one it goes on, and covers whatever lies over it.
const MAX_RIM_COSINE: f64 = 0.98;
/// The NURBS form of a face reaches past the samples of its outline by this share of their range.
const OUTLINE_MARGIN: f64 = 0.05;

/// A face without its body.
pub(super) struct LoneFace {
    pub(super) surface: Surface,
    pub(super) bounds: Vec<Bound>,
    pub(super) place: Place,
}

/// An edge at which a mesh ends or turns sharply.
pub(super) struct Rim {
    pub(super) ends: [Vec3; 2],
    /// The unit direction in which its triangle ends there.
    pub(super) outward: Vec3,
}

#[derive(Default)]
pub(super) struct Geometry {
    pub(super) pieces: Vec<Piece>,
    pub(super) faces: Vec<LoneFace>,
    pub(super) triangles: Vec<([Vec3; 3], Place)>,
    pub(super) rims: Vec<Rim>,
    /// That of the source, in millimetres.
    pub(super) stated_accuracy: Option<f64>,
    /// For each kind of thing that is left out, how many there are and where the first stands.
    left_out: BTreeMap<&'static str, (usize, Place)>,
}

impl Geometry {
    /// Notes what it leaves out.
    pub(super) fn of(document: &Document, basis: Basis, report: &mut Report) -> Geometry {
        let millimetres = document.unit.millimetres();
        let scale = Affine::from_scale(Vec3::splat(millimetres));
        let stated_accuracy = document.accuracy.map(|accuracy| accuracy * millimetres);
        let placed: Vec<(&Item, Affine)> =
            document.placed().map(|placed| (placed.item, scale * placed.transform)).collect();
        let of_chunk = |items: &[(&Item, Affine)]| {
            let mut part = Geometry { stated_accuracy, ..Geometry::default() };
            items.iter().for_each(|(item, map)| part.add(item, map, basis));
            part
        };
        let mut all = Geometry { stated_accuracy, ..Geometry::default() };
        parallel::for_chunks(&placed, ITEMS_PER_CHUNK, of_chunk, |part| all.append(part));
        for (kind, &(count, place)) in &all.left_out {
            report.warn(Cause::Unmeasured, place, format!("not compared: {count} {kind}"));
        }
        all
    }

    pub(super) fn is_empty(&self) -> bool {
        self.pieces.is_empty() && self.faces.is_empty() && self.triangles.is_empty()
    }

    pub(super) fn accuracy(&self) -> Accuracy {
        accuracy(self.stated_accuracy, Unit::MILLIMETRE)
    }

    /// About the largest coordinate.
    pub(super) fn reach(&self) -> f64 {
        let of_pieces = self.pieces.iter().map(|piece| reach(&hull(&piece.span)));
        let of_triangles =
            self.triangles.iter().map(|(corners, _)| reach(&Bounds::around(*corners)));
        of_pieces.chain(of_triangles).fold(0.0, f64::max)
    }

    fn append(&mut self, mut other: Geometry) {
        self.pieces.append(&mut other.pieces);
        self.faces.append(&mut other.faces);
        self.triangles.append(&mut other.triangles);
        self.rims.append(&mut other.rims);
        for (kind, (count, place)) in other.left_out {
            self.left_out.entry(kind).or_insert((0, place)).0 += count;
        }
    }

    fn leave_out(&mut self, kind: &'static str, place: Place) {
        self.left_out.entry(kind).or_insert((0, place)).0 += 1;
    }

    fn add(&mut self, item: &Item, map: &Affine, basis: Basis) {
        let place = item.place;
        let wire = |entity| Origin { role: Role::Wire, entity, place };
        let before = (self.pieces.len(), self.faces.len(), self.triangles.len(), self.rims.len());
        match &item.shape {
            Shape::Point(point) => {
                self.pieces.push(Piece::line([map.transform_point3(*point); 2], wire("point")));
            }
            Shape::Curve(_) | Shape::Path(_) => {
                for curve in item.shape.curves() {
                    self.add_curve(curve, map, wire(curve.kind()));
                }
                if matches!(&item.shape, Shape::Path(path) if !path.widths.is_empty()) {
                    self.leave_out("width of a path", place);
                }
            }
            Shape::Body(body) => self.add_body(body, map, place, basis),
            Shape::Mesh(mesh) if basis == Basis::Faces => self.add_mesh(mesh, map, place),
            Shape::Mesh(mesh) => {
                let moved = |ends: [Vec3; 2]| ends.map(|end| map.transform_point3(end));
                let edges = mesh.visible_edges().into_iter().map(moved);
                self.pieces.extend(edges.map(|ends| Piece::line(ends, wire("mesh"))));
            }
            // Its outline is among the curves.
            Shape::Region(region) if region.role == model::Role::Paint => {}
            Shape::Region(_) => self.leave_out("fill", place),
            shape => self.leave_out(shape.kind(), place),
        }
        let boxes = self.pieces[before.0..].iter().map(|piece| piece.span.points().iter());
        let corners = self.triangles[before.2..].iter().flat_map(|(corners, _)| *corners);
        let mut points = boxes.flatten().map(|h| h.truncate() / h.w).chain(corners);
        if !points.all(|point| point.abs().cmplt(Vec3::splat(MAX_COORDINATE)).all()) {
            self.pieces.truncate(before.0);
            self.faces.truncate(before.1);
            self.triangles.truncate(before.2);
            self.rims.truncate(before.3);
            self.leave_out("too large to be measured", place);
        }
    }

    fn add_curve(&mut self, curve: &Curve, map: &Affine, origin: Origin) {
        let moved = (*map != Affine::IDENTITY).then(|| curve.transformed(map));
        if Piece::push_curve(moved.as_ref().unwrap_or(curve), origin, &mut self.pieces).is_err() {
            self.leave_out("curve through infinity", origin.place);
        }
    }

    fn add_body(&mut self, body: &Body, map: &Affine, place: Place, basis: Basis) {
        let own_or = |own: Place| if own.is_nowhere() { place } else { own };
        let mut body = Cow::Borrowed(body);
        // A converter gives a ball its seam, so that something of it is left.
        if basis != Basis::Faces && body.faces().any(|face| face.coedges().next().is_none()) {
            body.to_mut().outline_whole_faces(&self.accuracy(), &mut Report::default());
        }
        // For each edge, the last face that used it and its role.
        let mut uses = vec![(usize::MAX, Role::Wire); body.edges.len()];
        for (index, face) in body.faces().enumerate() {
            for coedge in face.coedges() {
                let role = match basis {
                    Basis::Faces => Role::Edge,
                    _ if uses[coedge.edge].0 == index => Role::Seam,
                    _ => Role::Wire,
                };
                uses[coedge.edge] = (index, role);
            }
        }
        for (edge, (_, role)) in body.edges.iter().zip(uses) {
            let origin = Origin { role, entity: "edge", place: own_or(edge.place) };
            self.add_curve(&edge.curve, map, origin);
        }
        for face in body.faces().filter(|_| basis == Basis::Faces) {
            match self.moved_face(&body, face, map) {
                Some((surface, bounds)) => {
                    self.faces.push(LoneFace { surface, bounds, place: own_or(face.place) });
                }
                None => self.leave_out("face that its placement distorts", own_or(face.place)),
            }
        }
    }

    /// The surface and the boundary of a face under `map`. One that the map distorts becomes a NURBS.
    fn moved_face(&self, body: &Body, face: &Face, map: &Affine) -> Option<(Surface, Vec<Bound>)> {
        let surface = body.torus_sheet(face).unwrap_or_else(|| face.surface.clone());
        let mut bounds = body.bounds_of(face);
        if *map == Affine::IDENTITY {
            return Some((surface, bounds));
        }
        let (surface, factors) = surface.transformed(map).or_else(|| {
            let range = body.on_regions(face, &self.accuracy(), |trimmed| {
                let outlines =
                    trimmed.regions.iter().flat_map(|each| Region::polygon(&each.loops[0]));
                padded_range(&surface, &Bounds::around(outlines.map(|uv| uv.extend(0.0))))
            })?;
            Surface::from(surface.to_nurbs(range).ok()?).transformed(map)
        })?;
        bounds.iter_mut().for_each(|bound| bound.curve = bound.curve.transformed(map));
        // The face must stay on the left in parameter space.
        if factors.x * factors.y < 0.0 {
            bounds.reverse();
            for bound in &mut bounds {
                bound.curve = bound.curve.reversed();
                bound.vertices.reverse();
            }
        }
        Some((surface, bounds))
    }

    fn add_mesh(&mut self, mesh: &Mesh, map: &Affine, place: Place) {
        let mesh = mesh.welded();
        let mut edges = Vec::new();
        for vertices in mesh.triangles() {
            let corners =
                vertices.map(|vertex| map.transform_point3(mesh.vertices[vertex as usize]));
            self.triangles.push((corners, place));
            let normal = (corners[1] - corners[0]).cross(corners[2] - corners[0]);
            for [from, to] in [[0, 1], [1, 2], [2, 0]] {
                let outward = (corners[to] - corners[from]).cross(normal).normalize_or_zero();
                let key = [vertices[from].min(vertices[to]), vertices[from].max(vertices[to])];
                edges.push((key, Rim { ends: [corners[from], corners[to]], outward }));
            }
        }
        edges.sort_by_key(|(key, _)| *key);
        for uses in edges.chunk_by(|a, b| a.0 == b.0) {
            if !matches!(uses, [(_, a), (_, b)] if a.outward.dot(b.outward) < -MAX_RIM_COSINE) {
                self.rims.extend(uses.iter().map(|(_, rim)| Rim { ..*rim }));
            }
        }
    }
}

fn reach(bounds: &Bounds) -> f64 {
    bounds.min.abs().max(bounds.max.abs()).max_element()
}

/// Ranges of parameters that hold a face whose outline was sampled within `extent`.
fn padded_range(surface: &Surface, extent: &Bounds) -> [[f64; 2]; 2] {
    let is_angle = [surface.axis().is_some(), matches!(surface, Surface::Torus { .. })];
    [0, 1].map(|axis| {
        let [low, high] = surface.domain()[axis];
        let size = extent.size()[axis];
        if is_angle[axis] {
            let margin = (OUTLINE_MARGIN * size).min((high - low - size) / 2.0);
            [extent.min[axis] - margin, extent.max[axis] + margin]
        } else {
            let margin = OUTLINE_MARGIN * size;
            [low.max(extent.min[axis] - margin), high.min(extent.max[axis] + margin)]
        }
    })
}
