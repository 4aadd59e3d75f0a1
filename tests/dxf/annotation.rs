//! Text, and what `--include` turns into curves.

use nurbex::geometry::{Curve, Vec3};
use nurbex::model::{Document, HorizontalAlign, Shape, VerticalAlign};

use crate::common::{assert_near, options, placed_curves, read, try_read};
use crate::{MM, drawing, file, texts};

#[track_caller]
fn included(text: String) -> Document {
    let all = options(|o| {
        (o.include.hatches, o.include.dimensions, o.include.solids) = (true, true, true)
    });
    let (document, report) = try_read(text, &all).unwrap();
    assert_eq!(report.notes, []);
    document
}

fn starts(curves: &[Curve]) -> Vec<[f64; 2]> {
    curves.iter().map(|curve| curve.start().truncate().to_array()).collect()
}

#[test]
fn aligned_text_stands_at_its_second_point() {
    let (document, _) = read(drawing(
        "0 TEXT 10 0 20 0 11 5 21 6 40 2 41 0.5 50 90 72 2 73 3 1 %%c8~%%p1%%d%%u~\\U+0416",
    ));
    let text = texts(&document)[0];
    assert_eq!(text.content, "Ø8 ±1° Ж");
    assert_eq!(
        [text.position, text.along, text.up],
        [Vec3::new(5.0, 6.0, 0.0), Vec3::Y, Vec3::X * -2.0]
    );
    assert_eq!((text.horizontal, text.vertical), (HorizontalAlign::Right, VerticalAlign::Top));
}

#[test]
fn the_content_of_mtext_is_without_its_codes() {
    let (document, _) = read(drawing(
        r"0 MTEXT 10 1 20 2 40 2 41 20 71 5 11 0 21 3 3 {\fArial|b1;\H2x;One}~ 1 two\P\S1#2;~\\~\{\Lx\l\} 101 Embedded 10 9",
    ));
    let text = texts(&document)[0];
    assert_eq!(
        (text.content.as_str(), text.wrap, text.along),
        ("One two\n1/2 \\ {x}", Some(10.0), Vec3::Y * 2.0)
    );
    assert_eq!((text.horizontal, text.vertical), (HorizontalAlign::Center, VerticalAlign::Middle));
}

#[test]
fn attributes_show_and_their_templates_do_not() {
    let block = "0 BLOCK 2 B 0 ATTDEF 10 0 20 0 40 1 1 default 2 T 0 ATTDEF 10 0 20 0 40 1 1 constant 70 2 0 ENDBLK";
    let insert = "0 INSERT 2 B 10 0 20 0 0 ATTRIB 10 0 20 0 40 1 1 secret 70 1 73 9 0 SEQEND";
    let (document, report) = read(file(MM, "", block, insert));
    let contents: Vec<&str> = texts(&document).iter().map(|text| text.content.as_str()).collect();
    assert_eq!(contents, ["default", "constant", "secret"]);
    assert!(document.definitions[0].items[0].style.hidden);
    assert!(document.items[1].style.hidden && report.notes.is_empty());
}

#[test]
fn each_kind_of_annotation_names_its_flag() {
    let source = drawing(
        "0 HATCH 0 DIMENSION 0 LEADER 0 MLINE 0 3DFACE 0 POLYLINE 70 64 0 SEQEND 0 LINE 10 0 20 0 11 1 21 0",
    );
    let (_, report) = nurbex::convert_bytes(
        source.as_bytes(),
        nurbex::Format::Iges,
        &Default::default(),
        &Default::default(),
    )
    .unwrap();
    let flags: Vec<_> =
        report.losses().filter_map(|note| note.flag?.strip_prefix("--include ")).collect();
    assert_eq!(flags, ["hatches", "dimensions", "dimensions", "dimensions", "solids", "solids"]);
}

#[test]
fn a_hatch_boundary_has_every_type_of_edge() {
    let document = included(drawing(
        "0 HATCH 10 0 20 0 30 2 91 2 92 1 93 4
         72 1 10 0 20 0 11 0 21 10
         72 2 10 5 20 10 40 5 50 180 51 360 73 0
         72 3 10 10 20 8 11 0 21 2 40 0.5 50 0 51 180 73 0
         72 4 94 2 73 1 74 0 95 6 96 3 40 0 40 0 40 0 40 1 40 1 40 1 10 10 20 6 42 1 10 10 20 0 42 2 10 0 20 0 42 1 97 0
         97 0 92 2 72 1 73 1 93 2 10 2 20 5 42 1 10 4 20 5 42 1 97 0 75 0 98 1 10 3 20 3",
    ));
    assert!(
        document.items.iter().all(|item| matches!(&item.shape, Shape::Path(path) if path.closed))
    );
    let middles = [[0.0, 5.0], [5.0, 15.0], [11.0, 8.0], [25.0 / 3.0, 1.0], [3.0, 4.0], [3.0, 6.0]];
    let curves = placed_curves(&document);
    assert_eq!(curves.len(), middles.len());
    for (curve, [x, y]) in curves.iter().zip(middles) {
        assert_near(curve.point_at_share(0.5), [x, y, 2.0], 1e-14);
    }
}

#[test]
fn the_elliptical_edge_of_a_hatch_has_true_angles() {
    let curves = placed_curves(&included(drawing(
        "0 HATCH 91 1 92 1 72 3 10 0 20 0 11 2 21 0 40 0.5 50 45 51 90 73 1",
    )));
    assert_near(curves[0].start(), [0.8f64.sqrt(), 0.8f64.sqrt(), 0.0], 1e-15);
}

#[test]
fn a_dimension_is_its_block_with_arrowheads_and_without_points() {
    let block = "0 BLOCK 2 *D1 0 LINE 10 0 20 0 11 9 21 0 0 POINT 10 0 20 0 0 SOLID 10 0 20 0 11 1 21 1 12 1 22 0 0 ENDBLK";
    let text = file(MM, "", block, "0 DIMENSION 2 *D1 10 7 20 7");
    let (document, _) = try_read(text, &options(|o| o.include.dimensions = true)).unwrap();
    assert_eq!(document.definitions[0].items.len(), 2);
    assert_eq!(starts(&placed_curves(&document)), [[0.0, 0.0], [0.0, 0.0], [1.0, 1.0], [1.0, 0.0]]);
}

#[test]
fn leaders_give_their_lines_and_text() {
    let document = included(drawing(
        "0 LEADER 10 0 20 0 10 1 20 1 0 MULTILEADER 300 CONTEXT_DATA{ 10 9 20 9 41 2 304 Note 12 8 22 6
         302 LEADER{ 10 5 20 5 11 1 21 0 40 2 304 LEADER_LINE{ 10 3 20 0 305 } 303 } 301 } 170 1",
    ));
    let curves = placed_curves(&document);
    assert_eq!(starts(&curves), [[0.0, 0.0], [3.0, 0.0], [5.0, 5.0]]);
    assert_eq!(curves[2].end(), Vec3::new(7.0, 5.0, 0.0));
    assert_eq!(
        (texts(&document)[0].content.as_str(), texts(&document)[0].position.x),
        ("Note", 8.0)
    );
}

#[test]
fn a_solid_zigzags_and_a_face_may_hide_edges() {
    let corners = "10 0 20 0 11 1 21 0 12 0 22 1 13 1 23 1";
    let outline =
        |entity: &str| starts(&placed_curves(&included(drawing(&format!("0 {entity} {corners}")))));
    assert_eq!(outline("TRACE"), [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]]);
    assert_eq!(outline("3DFACE 70 5"), [[1.0, 0.0], [1.0, 1.0]]);
}

#[test]
fn meshes_give_each_edge_once() {
    let square = ["10 0 20 0", "10 1 20 0", "10 0 20 1", "10 1 20 1"];
    let vertices = |flags: u8| square.map(|point| format!("0 VERTEX {point} 70 {flags}")).join(" ");
    let edges = |entity: String| placed_curves(&included(drawing(&entity))).len();
    assert_eq!(edges(format!("0 POLYLINE 70 16 71 2 72 2 {} 0 SEQEND", vertices(64))), 4);
    let faces = "0 VERTEX 70 128 71 1 72 2 73 3 0 VERTEX 70 128 71 2 72 -4 73 3";
    assert_eq!(edges(format!("0 POLYLINE 70 64 {} {faces} 0 SEQEND", vertices(192))), 4);
    let faces = "93 8 90 3 90 0 90 1 90 2 90 3 90 1 90 3 90 2 94 0";
    assert_eq!(edges(format!("0 MESH 71 2 91 0 92 4 {} {faces}", square.join(" "))), 5);
}
