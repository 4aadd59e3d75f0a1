//! Meshes, each in the form that it had.
//!
//! One without a form is a MESH. Polyface meshes stand in before R2010, which brought that entity,
//! and for faces that differ in colour or hide their edges.

use smallvec::SmallVec;

use super::super::meshes::{
    CLOSED_COLUMNS, CLOSED_ROWS, CONTROL_POINT, FITTED_POINT, HAS_POSITION, OF_POLYFACE,
    POLYFACE_MESH, POLYGON_MESH, SMOOTHED, SMOOTHINGS,
};
use super::entity::Writer;
use crate::formats::DxfVersion;
use crate::formats::numbering::Numbering;
use crate::geometry::Vec3;
use crate::model::{
    Cause, Color, ControlNet, Crease, Document, Item, Mesh, MeshForm, Report, Shape, Style,
};

/// A POLYLINE counts its vertices, faces, rows and columns in 16 bits.
const MAX_COUNT: usize = i16::MAX as usize;

/// The entity that a mesh is written as.
enum Entity<'m> {
    Face,
    Polyface,
    Grid { rows: usize, closed: [bool; 2], net: Option<&'m ControlNet> },
    Mesh { level: u32, creases: &'m [Crease] },
}

impl Entity<'_> {
    fn of(mesh: &Mesh, version: DxfVersion) -> Entity<'_> {
        let is_even = mesh.colors.windows(2).all(|pair| pair[0] == pair[1]);
        let is_plain = is_even && !mesh.hidden_edges.contains(&true);
        let suits_mesh = is_plain && version >= DxfVersion::R2010;
        let fits = |points: &[Vec3], rows: u32| {
            (rows as usize).max(points.len() / rows as usize) <= MAX_COUNT
        };
        match &mesh.form {
            MeshForm::Face => Entity::Face,
            MeshForm::Grid { rows, closed, net } if is_plain && fits(&mesh.vertices, *rows) => {
                let net = net.as_ref().filter(|net| fits(&net.points, net.rows));
                Entity::Grid { rows: *rows as usize, closed: *closed, net }
            }
            MeshForm::Subdivision { level, creases } if suits_mesh => {
                Entity::Mesh { level: *level, creases }
            }
            MeshForm::Free if suits_mesh => Entity::Mesh { level: 0, creases: &[] },
            _ => Entity::Polyface,
        }
    }
}

/// A face of a polyface mesh: each vertex, with whether the edge that leaves it is hidden.
type Corners = SmallVec<[(u32, bool); 4]>;

pub(super) fn meshes(document: &Document) -> impl Iterator<Item = (&Item, &Mesh)> {
    document.all_items().filter_map(|item| match &item.shape {
        Shape::Mesh(mesh) => Some((item, &**mesh)),
        _ => None,
    })
}

/// The number of MESH entities that a document makes, for their class.
pub(super) fn count_instances(document: &Document, version: DxfVersion) -> usize {
    let is_mesh = |mesh| matches!(Entity::of(mesh, version), Entity::Mesh { .. });
    meshes(document).filter(|(_, mesh)| is_mesh(mesh)).count()
}

/// Reports what the meshes of a document lose in this version.
pub(super) fn note_losses(document: &Document, version: DxfVersion, report: &mut Report) {
    for (item, mesh) in meshes(document) {
        if matches!(Entity::of(mesh, version), Entity::Polyface) {
            mesh.note_lost_smoothing(item.place, report);
        }
        if mesh.transparencies.iter().any(|share| *share > 0.0) {
            let message = "the faces of a mesh in DXF have no transparency of their own";
            report.warn(Cause::Appearance, item.place, message);
        }
    }
}

/// A bound on the handles of a mesh. A corner makes at most one face, which brings at most four
/// vertices and may begin a POLYLINE.
pub(super) fn max_handles(mesh: &Mesh) -> u64 {
    let count = match &mesh.form {
        MeshForm::Face => return 1,
        MeshForm::Grid { net: Some(net), .. } => net.points.len() + mesh.vertices.len(),
        _ => mesh.vertices.len(),
    };
    (count + 7 * mesh.corners.len()) as u64
}

/// `item` as the source of a style for a record that has the colour `color`.
fn recolored(item: &Item, color: Color) -> Item {
    Item { style: Style { color, ..item.style }, ..Item::new(Shape::Point(Vec3::ZERO)) }
}

impl Writer<'_> {
    pub(super) fn mesh(&mut self, mesh: &Mesh, item: &Item) {
        // DXF has no normals, for whose sake a vertex may stand twice.
        let welded = (mesh.form == MeshForm::Free).then(|| mesh.welded());
        let mesh = welded.as_ref().unwrap_or(mesh);
        let own = mesh.colors.first().filter(|color| **color != Color::ByLayer);
        let head = recolored(item, *own.unwrap_or(&item.style.color));
        match Entity::of(mesh, self.tags.version) {
            Entity::Face => self.face(mesh, &head),
            Entity::Mesh { level, creases } => self.subdivision(mesh, level, creases, &head),
            Entity::Grid { rows, closed, net } => {
                return self.grid(
                    mesh,
                    rows,
                    closed,
                    net,
                    &Item { name: item.name.clone(), ..head },
                );
            }
            Entity::Polyface => return self.polyfaces(mesh, item),
        }
        self.end(item);
    }

    fn face(&mut self, mesh: &Mesh, item: &Item) {
        self.begin("3DFACE", "AcDbFace", item);
        let mut invisible = 0;
        for side in 0..4 {
            // A triangle repeats its third corner.
            let corner = side.min(mesh.corners.len() - 1);
            self.tags.point(10 + side as u16, mesh.vertices[mesh.corners[corner] as usize]);
            invisible |= i64::from(mesh.hidden_edges.get(corner) == Some(&true)) << side;
        }
        if invisible != 0 {
            self.tags.integer(70, invisible);
        }
    }

    fn subdivision(&mut self, mesh: &Mesh, level: u32, creases: &[Crease], item: &Item) {
        const VERSION: i64 = 2;
        self.begin("MESH", "AcDbSubDMesh", item);
        let tags = &mut self.tags;
        tags.integer(71, VERSION);
        tags.integer(72, 0);
        tags.count(91, level as usize);
        tags.count(92, mesh.vertices.len());
        mesh.vertices.iter().for_each(|&vertex| tags.point(10, vertex));
        tags.count(93, mesh.ends.len() + mesh.corners.len());
        for polygon in mesh.polygons() {
            tags.count(90, polygon.len());
            polygon.iter().for_each(|&vertex| tags.integer(90, vertex.into()));
        }
        tags.count(94, creases.len());
        creases.iter().flat_map(|crease| crease.ends).for_each(|end| tags.integer(90, end.into()));
        tags.count(95, creases.len());
        creases.iter().for_each(|crease| tags.real(140, crease.sharpness));
        // No face has properties of its own.
        tags.integer(90, 0);
    }

    /// Begins a POLYLINE whose `counts` are the groups from 71 on. Returns its handle.
    fn mesh_head(&mut self, class: &str, flags: i64, counts: &[usize], item: &Item) -> u64 {
        let owner = self.begin("POLYLINE", class, item);
        self.tags.integer(66, 1);
        self.tags.point(10, Vec3::ZERO);
        self.tags.integer(70, flags);
        (71..).zip(counts).for_each(|(code, &count)| self.tags.count(code, count));
        self.end(item);
        owner
    }

    fn mesh_vertex(&mut self, class: &str, flags: i64, point: Vec3, owner: u64, item: &Item) {
        self.begin_member("VERTEX", owner, item);
        self.tags.subclass("AcDbVertex");
        self.tags.subclass(class);
        self.tags.point(10, point);
        self.tags.integer(70, HAS_POSITION | flags);
    }

    fn grid(
        &mut self,
        mesh: &Mesh,
        rows: usize,
        closed: [bool; 2],
        net: Option<&ControlNet>,
        item: &Item,
    ) {
        let mut flags = POLYGON_MESH
            | (i64::from(closed[0]) * CLOSED_COLUMNS)
            | (i64::from(closed[1]) * CLOSED_ROWS);
        let mut counts = vec![rows, mesh.vertices.len() / rows];
        let mut runs = vec![(0, &mesh.vertices)];
        if let Some(net) = net {
            flags |= SMOOTHED;
            counts.splice(..0, [net.rows as usize, net.points.len() / net.rows as usize]);
            let kinds = SMOOTHINGS.iter().filter(|(smoothing, _)| *smoothing == net.smoothing);
            counts.extend(kinds.map(|&(_, code)| code as usize));
            runs = vec![(CONTROL_POINT, &net.points), (FITTED_POINT, &mesh.vertices)];
        }
        let owner = self.mesh_head("AcDbPolygonMesh", flags, &counts, item);
        for (flags, points) in runs {
            for &point in points {
                self.mesh_vertex("AcDbPolygonMeshVertex", flags, point, owner, item);
            }
        }
        self.begin_member("SEQEND", owner, item);
    }

    /// Writes as many polyface meshes as the limit on their size demands.
    fn polyfaces(&mut self, mesh: &Mesh, item: &Item) {
        let mut vertices = Numbering::default();
        // A mesh that fits keeps the numbers of its vertices.
        let fits = mesh.vertices.len() <= MAX_COUNT;
        if fits {
            (0..mesh.vertices.len() as u32).for_each(|vertex| _ = vertices.number(vertex));
        }
        let mut faces = Vec::new();
        for (polygon, range) in mesh.ranges().enumerate() {
            let color = match mesh.colors.get(polygon) {
                Some(&color) if color != Color::ByLayer || mesh.form == MeshForm::Polygons => color,
                _ => item.style.color,
            };
            for mut corners in small_faces(mesh, range) {
                let is_full = !fits && vertices.all.len() + corners.len() > MAX_COUNT;
                if is_full || faces.len() == MAX_COUNT {
                    self.polyface(mesh, &std::mem::take(&mut vertices).all, &faces, item);
                    faces.clear();
                }
                corners.iter_mut().for_each(|(vertex, _)| *vertex = vertices.number(*vertex));
                faces.push((corners, color));
            }
        }
        self.polyface(mesh, &vertices.all, &faces, item);
    }

    fn polyface(&mut self, mesh: &Mesh, vertices: &[u32], faces: &[(Corners, Color)], item: &Item) {
        let counts = [vertices.len(), faces.len()];
        let owner = self.mesh_head("AcDbPolyFaceMesh", POLYFACE_MESH, &counts, item);
        for &vertex in vertices {
            let point = mesh.vertices[vertex as usize];
            self.mesh_vertex("AcDbPolyFaceMeshVertex", OF_POLYFACE, point, owner, item);
        }
        for (corners, color) in faces {
            self.begin_member("VERTEX", owner, &recolored(item, *color));
            self.tags.subclass("AcDbFaceRecord");
            self.tags.point(10, Vec3::ZERO);
            self.tags.integer(70, OF_POLYFACE);
            for (code, &(vertex, is_hidden)) in (71..).zip(corners) {
                self.tags.integer(code, (i64::from(vertex) + 1) * if is_hidden { -1 } else { 1 });
            }
        }
        self.begin_member("SEQEND", owner, item);
    }
}

/// The polygon with the corners `range`. One of more than four is cut into triangles, whose new
/// edges are hidden.
fn small_faces(mesh: &Mesh, range: std::ops::Range<usize>) -> Vec<Corners> {
    let is_hidden = |corner: usize| mesh.hidden_edges.get(corner) == Some(&true);
    let polygon = &mesh.corners[range.clone()];
    if polygon.len() <= 4 {
        return vec![range.map(|corner| (mesh.corners[corner], is_hidden(corner))).collect()];
    }
    let sides = range.zip(polygon.iter().cycle().skip(1)).filter(|(corner, _)| !is_hidden(*corner));
    let visible: rustc_hash::FxHashSet<[u32; 2]> =
        sides.map(|(corner, &next)| [mesh.corners[corner], next]).collect();
    let marked = |[a, b, c]: [u32; 3]| {
        [[a, b], [b, c], [c, a]].iter().map(|edge| (edge[0], !visible.contains(edge))).collect()
    };
    mesh.triangles_of(polygon).map(marked).collect()
}
