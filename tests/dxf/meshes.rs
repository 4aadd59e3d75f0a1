//! 3DFACE, polyface and polygon meshes, and MESH.

use dxf::entities::EntityType;
use nurbex::DxfVersion;
use nurbex::geometry::Vec3;
use nurbex::model::{Cause, Color, Crease, Mesh, MeshForm, Smoothing, Unit};

use crate::common::{document_of, options, passes, read, round_trip, try_export};
use crate::mesh_shapes::*;
use crate::*;

fn point(code: u32, at: Vec3) -> String {
    format!("{code} {} {} {} {} {} ", at.x, code + 10, at.y, code + 20, at.z)
}

fn face(groups: &str, corners: [Vec3; 4]) -> String {
    let corners: String = (10..).zip(corners).map(|(code, at)| point(code, at)).collect();
    format!("0 3DFACE {groups} {corners}")
}

fn vertices(flags: u32, points: &[Vec3]) -> String {
    points.iter().map(|at| format!("0 VERTEX {} 70 {flags} ", point(10, *at))).collect()
}

/// The points of a grid, row after row.
fn grid_points(rows: u32, columns: u32) -> Vec<Vec3> {
    let at = |k: u32| Vec3::new((k / columns).into(), (k % columns).into(), (k * k % 3).into());
    (0..rows * columns).map(at).collect()
}

/// The cube of side 2 as a MESH, with `tail` after its faces.
fn subdivision(level: u32, tail: &str) -> String {
    let points: String =
        cuboid([0.0; 3], [2.0; 3]).vertices.iter().map(|v| point(10, *v)).collect();
    let faces = SIDES.map(|[a, b, c, d]| format!("90 4 90 {a} 90 {b} 90 {c} 90 {d} ")).concat();
    format!("0 MESH 71 2 72 0 91 {level} 92 8 {points} 93 30 {faces} {tail}")
}

/// The one mesh of a drawing, which comes back from DXF as it is, and the file that was written.
#[track_caller]
fn kept(entities: &str) -> (Mesh, Written) {
    let (document, report) = read(drawing(entities));
    assert_eq!(report.notes, []);
    let written = Written::new(&document);
    assert_eq!(written.report.notes, []);
    assert_eq!(meshes(&written.read_back()), meshes(&document));
    let [mesh] = meshes(&document)[..] else { panic!("not one mesh") };
    (mesh.clone(), written)
}

fn polylines(written: &Written) -> Vec<&dxf::entities::Polyline> {
    let all = written.entities().into_iter().filter_map(|entity| match entity {
        EntityType::Polyline(polyline) => Some(polyline),
        _ => None,
    });
    all.collect()
}

#[test]
fn a_face_keeps_its_corners_and_invisible_edges() {
    let square = [Vec3::ZERO, Vec3::X, Vec3::ONE, Vec3::Y];
    let (mesh, written) = kept(&face("70 5", square));
    assert_eq!(mesh.hidden_edges, [true, false, true, false]);
    let [EntityType::Face3D(found)] = written.entities()[..] else { panic!("no 3DFACE") };
    assert_eq!((found.edge_flags, found.third_corner.z, found.fourth_corner.y), (5, 1.0, 1.0));

    let triangle = [Vec3::ZERO, Vec3::X, Vec3::Y, Vec3::Y];
    assert_eq!(kept(&face("", triangle)).0.corners, [0, 1, 2]);
    for flags in [4, 8, 12] {
        let (_, written) = kept(&face(&format!("70 {flags}"), triangle));
        assert!(matches!(written.entities()[0], EntityType::Face3D(it) if it.edge_flags == flags));
    }
}

#[test]
fn a_polyface_mesh_keeps_its_colours_and_invisible_edges() {
    let faces = "0 VERTEX 62 3 70 128 71 1 72 -2 73 4 74 3 0 VERTEX 70 128 71 1 72 2 73 -3";
    let points = vertices(192, &grid_points(2, 2));
    let (mesh, written) = kept(&format!("0 POLYLINE 62 1 70 64 {points} {faces} 0 SEQEND"));
    assert_eq!(mesh.colors, [Color::Indexed(3), Color::ByLayer]);
    let polyline = polylines(&written)[0];
    assert_eq!(
        (polyline.polygon_mesh_m_vertex_count, polyline.polygon_mesh_n_vertex_count),
        (4, 2)
    );
    let numbers = polyline
        .vertices()
        .skip(4)
        .map(|face| [face.polyface_mesh_vertex_index2, face.polyface_mesh_vertex_index3]);
    assert_eq!(numbers.collect::<Vec<_>>(), [[-2, 4], [2, -3]]);
}

#[test]
fn a_polygon_mesh_keeps_its_closure_and_its_smoothing() {
    let points = vertices(64, &grid_points(3, 4));
    for (flags, quadrilaterals) in [(16, 6), (17, 9), (48, 8), (49, 12)] {
        let (mesh, written) = kept(&format!("0 POLYLINE 70 {flags} 71 3 72 4 {points} 0 SEQEND"));
        assert_eq!(mesh.ends.len(), quadrilaterals);
        assert_eq!(polylines(&written)[0].flags, flags);
    }
    let both = vertices(80, &grid_points(3, 3)) + &vertices(72, &grid_points(4, 5));
    let (mesh, written) =
        kept(&format!("0 POLYLINE 70 20 71 3 72 3 73 4 74 5 75 5 {both} 0 SEQEND"));
    let MeshForm::Grid { rows: 4, net: Some(net), .. } = mesh.form else { panic!("no net") };
    assert_eq!((net.smoothing, net.points), (Smoothing::Quadratic, grid_points(3, 3)));
    assert_eq!(polylines(&written)[0].smooth_surface_n_density, 5);
}

#[test]
fn a_mesh_keeps_its_level_and_creases() {
    let (mesh, written) = kept(&subdivision(2, "94 2 90 0 90 1 90 4 90 5 95 2 140 0 140 -1 90 0"));
    let creases = vec![Crease { ends: [4, 5], sharpness: -1.0 }];
    assert_eq!(mesh.form, MeshForm::Subdivision { level: 2, creases });
    assert_eq!(enclosed(corners(&mesh)), 8.0);
    assert!(written.drawing.classes.iter().any(|class| class.class_name == "AcDbSubDMesh"));
}

#[test]
fn smoothing_that_the_target_lacks_is_a_loss() {
    let old = options(|options| options.dxf_version = DxfVersion::R2004);
    for (level, lost) in [(0, vec![]), (1, vec![Cause::TargetLacks])] {
        let (document, _) = read(drawing(&subdivision(level, "")));
        for format in [Format::Dxf, Format::Step] {
            let (bytes, report) = try_export(&document, format, &old, &Passes::default()).unwrap();
            assert_eq!(report.losses().map(|note| note.cause).collect::<Vec<_>>(), lost);
            assert_eq!(enclosed(corners(meshes(&read(bytes).0)[0])), 8.0);
        }
    }
}

#[test]
fn a_mesh_from_elsewhere_is_a_mesh_unless_its_faces_differ() {
    let mut cube = cuboid([0.0; 3], [1.0; 3]);
    let form =
        |mesh: &Mesh| meshes(&round_trip(&document_of([mesh.clone()]), Format::Dxf))[0].clone();
    assert!(matches!(form(&cube).form, MeshForm::Subdivision { level: 0, .. }));
    cube.colors = (1..=6).map(|k| Color::Rgb([k, 0, 9])).collect();
    assert_eq!((form(&cube).form, form(&cube).colors), (MeshForm::Polygons, cube.colors));
}

#[test]
fn a_large_polygon_becomes_triangles_with_invisible_inner_edges() {
    let corner = |k: u32| Vec3::new(k.into(), (k * k).into(), 0.0);
    let mut hexagon = Mesh::new((0..6).map(corner).collect());
    hexagon.push_polygon(0..6);
    let old = options(|options| options.dxf_version = DxfVersion::R2000);
    let found = Written::with(&document_of([hexagon.clone()]), &old).read_back();
    let found = meshes(&found)[0];
    assert_eq!((found.ends.len(), area(found)), (4, area(&hexagon)));
    assert_eq!(found.hidden_edges.iter().filter(|hidden| !**hidden).count(), 6);
}

#[test]
fn polyface_meshes_stay_within_their_limit() {
    let mut strip = Mesh::new(grid_points(17_000, 2));
    (0..16_999).for_each(|k| strip.push_polygon([0, 1, 3, 2].map(|corner| 2 * k + corner)));
    let old = options(|options| options.dxf_version = DxfVersion::R2000);
    let exported = try_export(&document_of([strip.clone()]), Format::Dxf, &old, &Passes::default());
    let (found, _) = read(exported.unwrap().0);
    let pieces = meshes(&found);
    assert_eq!(pieces.len(), 2);
    assert!(pieces.iter().all(|piece| piece.vertices.len() <= 32_767));
    assert!(pieces.iter().flat_map(|piece| corners(piece)).eq(corners(&strip)));
}

#[test]
fn loose_faces_become_one_solid_that_faces_outwards() {
    let mut faces = String::new();
    // The second box is a void in the first, and the third stands apart and is inside out.
    for (low, high, turned) in [(0.0, 4.0, 0b101010), (1.0, 2.0, 0b000001), (5.0, 7.0, 0b111111)] {
        let cube = cuboid([low; 3], [high; 3]);
        for (index, mut side) in SIDES.into_iter().enumerate() {
            if turned >> index & 1 == 1 {
                side.reverse();
            }
            let corners = side.map(|corner| cube.vertices[corner as usize]);
            faces += &face(if index == 0 { "62 1" } else { "62 5" }, corners);
        }
    }
    let (bytes, report) = nurbex::convert_bytes(
        drawing(&faces).as_bytes(),
        Format::Step,
        &Options::default(),
        &Passes::default(),
    )
    .unwrap();
    assert_eq!(report.notes, []);
    assert!(String::from_utf8_lossy(&bytes).contains("TESSELLATED_SOLID"));
    let (found, _) = read(bytes);
    let [mesh] = meshes(&found)[..] else { panic!("not one mesh") };
    assert_eq!(enclosed(corners(mesh)), 64.0 - 1.0 + 8.0);
    assert_eq!(mesh.colors.iter().filter(|color| **color == Color::Rgb([255, 0, 0])).count(), 6);
}

#[test]
fn a_change_of_unit_reaches_the_control_points() {
    let both = vertices(80, &grid_points(3, 3)) + &vertices(72, &grid_points(2, 2));
    let source = drawing(&format!("0 POLYLINE 70 20 71 3 72 3 73 2 74 2 75 8 {both} 0 SEQEND"));
    let (found, _) = common::prepared(read(source).0, |passes| passes.unit = Some(Unit::METRE));
    let MeshForm::Grid { net: Some(net), .. } = &meshes(&found)[0].form else { panic!("no net") };
    assert_eq!(net.points[8], Vec3::new(2.0, 2.0, 1.0) * 1e-3);
}

#[test]
fn a_cutter_gets_no_mesh_and_is_told_unless_it_asked() {
    let source = drawing(&format!("0 CIRCLE 10 0 20 0 40 1 {}", subdivision(0, "")));
    let convert = |options: Options, passes: Passes| {
        let (bytes, report) =
            nurbex::convert_bytes(source.as_bytes(), Format::Dxf, &options, &passes).unwrap();
        assert_eq!(read(bytes).0.items.len(), 1);
        report.losses().map(|note| (note.entity.to_string(), note.flag)).collect::<Vec<_>>()
    };
    let told = [("MESH".to_owned(), Some("--include solids"))];
    assert_eq!(convert(options(|it| it.dxf_version = DxfVersion::R12), Passes::default()), told);
    assert_eq!(convert(Options::default(), passes(|it| it.cutting.join = true)), told);
    assert_eq!(convert(options(|it| it.curves_only = true), Passes::default()), []);
}

#[test]
fn a_broken_mesh_is_lost_alone() {
    let points = vertices(192, &grid_points(2, 2));
    for (broken, reason) in [
        (format!("0 POLYLINE 70 64 {points} 0 VERTEX 70 128 71 1 72 2 73 9 0 SEQEND"), "not exist"),
        (format!("0 POLYLINE 70 64 {points} 0 SEQEND"), "no polygon"),
        (format!("0 POLYLINE 70 16 71 30000 72 30000 {points} 0 SEQEND"), "make no mesh"),
        (subdivision(0, "90 2000000000"), "cut short"),
        (subdivision(0, "94 1 90 0 90 8 95 1 140 1"), "do not fit"),
    ] {
        let (document, report) = read(drawing(&format!("{broken} 0 POINT 10 0 20 0")));
        assert_eq!((document.items.len(), losses(&report).len()), (1, 1));
        assert!(losses(&report)[0].contains(reason), "{:?}", losses(&report));
    }
}

#[test]
fn what_single_faces_lose_is_said() {
    let (_, report) = read(drawing(&subdivision(0, "94 0 95 0 90 1 91 1 92 1 90 0 63 1")));
    assert_eq!(report.losses().map(|note| note.cause).collect::<Vec<_>>(), [Cause::Appearance]);
    let points = vertices(192, &grid_points(2, 2));
    let faces = "0 VERTEX 8 roof 70 128 71 1 72 2 73 3";
    let (_, report) = read(drawing(&format!("0 POLYLINE 8 walls 70 64 {points} {faces} 0 SEQEND")));
    assert!(warns(&report, "other layers"));
}
