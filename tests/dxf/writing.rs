//! What the writer makes, as the `dxf` crate reads it.

use std::collections::BTreeSet;
use std::f64::consts::TAU;

use dxf::entities::EntityType;
use nurbex::DxfVersion;
use nurbex::geometry::{Affine, CircularArc, Curve, Frame, Line, Vec3};
use nurbex::model::{Definition, Document, Instance, Item, Layer, Path, Shape, Text, Unit};
use proptest::prelude::*;

use crate::common::{assert_near, distance_between, options, placed_curves, random, read, sample};
use crate::{MM, Written, drawing, file, texts, version, warns};

const VERSIONS: [DxfVersion; 7] = [
    DxfVersion::R12,
    DxfVersion::R2000,
    DxfVersion::R2004,
    DxfVersion::R2007,
    DxfVersion::R2010,
    DxfVersion::R2013,
    DxfVersion::R2018,
];

fn bracket() -> Document {
    read(std::fs::read(sample("bracket.dxf")).unwrap()).0
}

fn rewritten(entities: &str) -> Written {
    Written::new(&read(drawing(entities)).0)
}

fn document(shapes: impl IntoIterator<Item = Shape>) -> Document {
    crate::common::document_of(shapes)
}

#[test]
fn every_version_holds_the_sample_as_text_and_as_binary() {
    let source = bracket();
    for dxf_version in VERSIONS {
        let [text, binary] = [false, true].map(|binary| {
            Written::with(&source, &options(|o| (o.dxf_version, o.binary) = (dxf_version, binary)))
        });
        assert_eq!(text.entities().len(), binary.entities().len());
        let curves = placed_curves(&text.read_back());
        assert_eq!(curves, placed_curves(&binary.read_back()));
        if dxf_version == DxfVersion::R12 {
            let is_new = |entity: &&EntityType| {
                matches!(
                    entity,
                    EntityType::Spline(_) | EntityType::Ellipse(_) | EntityType::LwPolyline(_)
                )
            };
            assert!(
                !text.entities().iter().any(is_new) && warns(&text.report, "cannot state a unit")
            );
            assert!(distance_between(&curves, &placed_curves(&source)) <= 0.01);
        } else {
            assert_eq!(curves, placed_curves(&source));
            assert_eq!(text.drawing.header.default_drawing_units, dxf::enums::Units::Millimeters);
        }
    }
}

#[test]
fn handles_are_unique_and_below_the_seed_and_every_pointer_has_a_target() {
    let mut source = bracket();
    let spatial =
        [[Vec3::ZERO, Vec3::ONE], [Vec3::ONE, Vec3::X]].map(|[a, b]| Line::new(a, b).into());
    source.items.insert(0, Item::new(Path::new(spatial.into(), false)));
    let text = String::from_utf8(Written::new(&source).bytes).unwrap();
    let lines: Vec<&str> = text.lines().map(str::trim).collect();
    let of = |codes: &[&str]| -> Vec<u64> {
        lines
            .chunks(2)
            .filter(|tag| codes.contains(&tag[0]))
            .map(|tag| u64::from_str_radix(tag[1], 16).unwrap())
            .collect()
    };
    let all = of(&["5", "105"]);
    let handles: BTreeSet<u64> = all[1..].iter().copied().collect();
    assert!(handles.len() == all.len() - 1 && handles.last() < all.first());
    assert!(
        of(&["330", "340", "350", "390"])
            .iter()
            .all(|target| *target == 0 || handles.contains(target))
    );
    for required in "CLASSES VPORT LTYPE ByBlock ByLayer LAYER STYLE VIEW UCS APPID ACAD DIMSTYLE BLOCK_RECORD *Model_Space *Paper_Space ACAD_GROUP".split(' ') {
        assert!(lines.contains(&required), "{required}");
    }
}

#[test]
fn angles_bulges_axes_and_scales_come_back_as_spelled() {
    for tenths in (1..3600).step_by(37) {
        let (start, end, bulge) = (
            f64::from(tenths) / 10.0,
            f64::from(tenths * 7 % 3599 + 1) / 10.0,
            f64::from(tenths) / 1000.0,
        );
        let entities = format!(
            "0 ARC 10 0 20 0 40 1 50 {start} 51 {end} 0 LWPOLYLINE 10 0 20 0 42 {bulge} 10 {end} 20 1
             0 ELLIPSE 10 0 20 0 11 {start} 21 {end} 40 0.37 41 {bulge} 42 0.0005 0 INSERT 2 B 10 1 20 2 41 {bulge} 42 -3.3 50 {}",
            start / 4.0
        );
        let written = Written::new(
            &read(file(MM, "", "0 BLOCK 2 B 0 POINT 10 0 20 0 0 ENDBLK", &entities)).0,
        );
        let [
            EntityType::Arc(arc),
            EntityType::LwPolyline(line),
            EntityType::Ellipse(oval),
            EntityType::Insert(insert),
        ] = written.entities()[..]
        else {
            panic!("{entities}")
        };
        assert_eq!([arc.start_angle, arc.end_angle, line.vertices[0].bulge], [start, end, bulge]);
        assert_eq!(
            [
                oval.major_axis.x,
                oval.major_axis.y,
                oval.minor_axis_ratio,
                oval.start_parameter,
                oval.end_parameter
            ],
            [start, end, 0.37, bulge, 0.0005]
        );
        assert_eq!(
            [insert.x_scale_factor, insert.y_scale_factor, insert.rotation],
            [bulge, -3.3, start / 4.0]
        );
    }
}

#[test]
fn anything_in_an_xy_plane_faces_up() {
    let written = rewritten(
        "0 ARC 10 5 20 0 30 2 40 1 50 0 51 30 230 -1 0 LWPOLYLINE 10 1 20 0 42 0.5 10 2 20 0 230 -1",
    );
    let [EntityType::Arc(arc), EntityType::LwPolyline(line)] = written.entities()[..] else {
        panic!()
    };
    assert_eq!(
        [arc.normal.z, arc.center.x, arc.center.z, arc.start_angle, arc.end_angle],
        [1.0, -5.0, -2.0, 150.0, 180.0]
    );
    assert_eq!(
        [line.extrusion_direction.z, line.vertices[0].x, line.vertices[0].bulge],
        [1.0, -1.0, -0.5]
    );
}

#[test]
fn a_nearly_straight_or_nearly_whole_arc_stays_what_it_is() {
    let flat = CircularArc::from_bulge(Vec3::ZERO, Vec3::X * 100.0, 1e-11, Vec3::Z).unwrap();
    let round = CircularArc::new(Frame::XY, 1.0, 1.0, TAU - 1e-13);
    let written = Written::new(&document([flat.into(), round.into()]));
    let [EntityType::LwPolyline(line), EntityType::Circle(_)] = written.entities()[..] else {
        panic!()
    };
    assert_eq!([line.vertices[0].bulge, line.vertices[1].x], [1e-11, 100.0]);
}

#[test]
fn splines_are_clamped_and_have_weights_only_if_rational() {
    let written = rewritten(
        "0 SPLINE 70 4 71 2 40 0 40 1 40 2 40 3 40 4 40 5 41 1 41 1 41 1 10 0 20 0 10 2 20 2 10 4 20 0",
    );
    let [EntityType::Spline(spline)] = written.entities()[..] else { panic!() };
    assert_eq!(spline.knot_values, [2.0, 2.0, 2.0, 3.0, 3.0, 3.0]);
    assert!(spline.weight_values.is_empty() && !spline.is_rational());
}

#[test]
fn a_gap_in_a_path_is_not_closed() {
    let lines = [[0.0, 1.0], [1.0, 2.0], [2.005, 3.0]]
        .map(|[a, b]| Line::new(Vec3::X * a, Vec3::X * b).into());
    let written = Written::new(&document([Path::new(lines.clone().into(), false).into()]));
    assert!(matches!(written.entities()[..], [EntityType::LwPolyline(_), EntityType::Line(_)]));
    assert_eq!(placed_curves(&written.read_back()), lines);
}

#[test]
fn names_become_legal_and_distinct() {
    let mut source = Document::default();
    for name in ["a/b", "A\nB", "0", "", "Слой 表", &"x".repeat(300), &"x".repeat(301)] {
        let block =
            source.add_definition(Definition::new(name, vec![Item::new(Shape::Point(Vec3::ZERO))]));
        let mut item = Item::new(Instance::new(block, Affine::IDENTITY));
        item.style.layer = source.add_layer(Layer::new(name));
        source.items.push(item);
    }
    for (dxf_version, script, longest) in [
        (DxfVersion::R12, "Слой_表", 31),
        (DxfVersion::R2000, "Слой 表", 255),
        (DxfVersion::R2018, "Слой 表", 255),
    ] {
        let written = Written::with(&source, &version(dxf_version));
        let back = written.read_back();
        let names: Vec<&str> = back.layers.iter().map(|layer| layer.name.as_str()).collect();
        assert_eq!(
            names,
            [
                "0",
                "a_b",
                "A_B_2",
                "0_2",
                "LAYER",
                script,
                &"x".repeat(longest),
                &("x".repeat(longest - 2) + "_2")
            ]
        );
        assert!(back.definitions.len() == 7 && warns(&written.report, "renamed"));
    }
}

#[test]
fn text_and_item_names_stay_text() {
    for content in
        ["\n  0\nEOF", r"50%%d ^J \P {x} \U+0041", "Ж表😀\tü", "é\\ ".repeat(200).trim_end()]
    {
        let mut source = document([Text::new(content, Vec3::ONE, 2.0).into()]);
        source.items[0].name = Some(content.into());
        for dxf_version in [DxfVersion::R2000, DxfVersion::R2018] {
            let written = Written::with(&source, &version(dxf_version));
            let back = written.read_back();
            assert_eq!(
                (texts(&back)[0].content.as_str(), back.items[0].name.as_deref()),
                (content, Some(content))
            );
            assert!(written.bytes.split(|&byte| byte == b'\n').all(|line| line.len() <= 250));
        }
    }
}

#[test]
fn mirrored_and_slanted_text_keeps_its_shape() {
    let mut text = Text::new("R", Vec3::new(1.0, 2.0, 3.0), 2.0);
    (text.along, text.up) = (Vec3::new(-3.0, 1.0, 0.0), Vec3::new(0.1, 2.0, 0.0));
    let back = Written::new(&document([text.clone().into()])).read_back();
    assert_near(texts(&back)[0].along, text.along, 1e-14);
    assert_near(texts(&back)[0].up, text.up, 1e-14);
}

#[test]
fn r12_keeps_lines_of_text_and_hides_by_layer() {
    let mut source =
        document([Text::new("a\nb", Vec3::ZERO, 3.0).into(), Shape::Point(Vec3::ZERO)]);
    source.items[1].style.hidden = true;
    let back = Written::with(&source, &version(DxfVersion::R12)).read_back();
    assert_eq!(texts(&back)[1].position.y, -5.0);
    assert_eq!(
        back.items.iter().map(|item| back.is_hidden(item.style)).collect::<Vec<_>>(),
        [false, false, true]
    );
}

#[test]
fn true_colours_need_r2004() {
    let (source, _) = read(drawing("0 POINT 10 0 20 0 420 16646401"));
    let rgb = |written: &Written| written.read_back().items[0].style.color.rgb();
    assert_eq!(rgb(&Written::new(&source)), Some([254, 1, 1]));
    let old = Written::with(&source, &version(DxfVersion::R2000));
    assert!(rgb(&old) == Some([255, 0, 0]) && warns(&old.report, "nearest"));
}

#[test]
fn a_unit_without_a_code_keeps_the_true_size() {
    let mut source = bracket();
    source.unit = Unit::from_millimetres(2.5).unwrap();
    let written = Written::new(&source);
    let back = written.read_back();
    assert_eq!((back.unit, back.bounds().size()), (Unit::MILLIMETRE, Vec3::new(300.0, 200.0, 0.0)));
    assert!(warns(&written.report, "in mm"));
}

#[test]
fn a_number_that_overflows_in_object_coordinates_is_refused() {
    let frame = Frame::from_normal(Vec3::splat(1.7e308), Vec3::ONE).unwrap();
    let source = document([CircularArc::circle(frame, 1.0).into()]);
    let error = nurbex::write_to(
        &source,
        nurbex::Output::Stream(&mut Vec::new()),
        &options(|o| o.to = Some(nurbex::Format::Dxf)),
    );
    assert_eq!(error.unwrap_err().kind(), nurbex::ErrorKind::Geometry);
}

proptest! {
    #![proptest_config(random::seeded(48))]

    #[test]
    fn any_curve_survives_any_placement(curve in random::curve(), frame in random::frame(), scale in random::point(), shear in random::affine()) {
        let mut source = Document::default();
        let block = source.add_definition(Definition::new("B", vec![Item::new(curve)]));
        let maps = [frame.to_affine() * Affine::from_scale(scale / 50.0), shear];
        source.items.extend(maps.map(|map| Item::new(Instance::new(block, map))));
        let written = Written::new(&source);
        prop_assert!(matches!(written.entities()[0], EntityType::Insert(_)));
        prop_assert!(distance_between(&placed_curves(&written.read_back()), &placed_curves(&source)) < 1e-8);
    }

    #[test]
    fn lines_and_arcs_in_any_plane_make_one_polyline(frame in random::frame(), corners in prop::collection::vec(random::point(), 3..6), old: bool) {
        let segment = |i: usize| {
            let [a, b] = [i, (i + 1) % corners.len()].map(|i| frame.point(corners[i].x, corners[i].y));
            let bulge = if i == 1 { 0.0 } else { corners[i].z / 40.0 };
            CircularArc::from_bulge(a, b, bulge, frame.normal()).map_or(Line::new(a, b).into(), Curve::from)
        };
        let curves: Vec<Curve> = (0..corners.len()).map(segment).collect();
        let dxf_version = if old { DxfVersion::R12 } else { DxfVersion::R2018 };
        let back = Written::with(&document([Path::new(curves.clone(), true).into()]), &version(dxf_version)).read_back();
        let is_one = matches!(&back.items[..], [Item { shape: Shape::Path(path), .. }] if path.closed);
        prop_assert!(is_one && distance_between(&placed_curves(&back), &curves) < 1e-9);
    }
}
