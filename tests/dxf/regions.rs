//! HATCH, SOLID, TRACE, WIPEOUT, the widths of polylines, and the drawing order.

use nurbex::geometry::{Affine, CircularArc, Curve, Frame, Vec3};
use nurbex::model::{
    Boundary, Cause, Color, Document, Fill, FillRule, GradientShape, Nesting, Region, Role, Shape,
};
use nurbex::{DxfVersion, Format, Options, Passes};

use crate::common::{assert_near, distance_between, document_of, options, passes, read};
use crate::{MM, Written, drawing, file, losses, version, warns, with_objects};

const SQUARE: &str = "92 3 72 0 73 1 93 4 10 0 20 0 10 9 20 0 10 9 20 9 10 0 20 9 97 0";
/// A line, a clockwise arc, a clockwise ellipse and a rational spline; and an island with bulges.
const EVERY_EDGE: &str = "91 2 92 1 93 4
    72 1 10 0 20 0 11 0 21 10
    72 2 10 5 20 10 40 5 50 180 51 360 73 0
    72 3 10 10 20 8 11 0 21 2 40 0.5 50 0 51 180 73 0
    72 4 94 2 73 1 74 0 95 6 96 3 40 0 40 0 40 0 40 1 40 1 40 1 10 10 20 6 42 1 10 10 20 0 42 2 10 0 20 0 42 1 97 0
    97 0 92 18 72 1 73 1 93 2 10 2 20 5 42 1 10 4 20 5 42 1 97 0";
const PATTERN: &str = "75 1 76 1 52 90 41 2 77 0 78 1 53 90 43 1 44 2 45 -3 46 0.5 79 2 49 4 49 -1
    98 1 10 3 20 3 1001 HATCHBACKGROUNDCOLOR 1071 -1040121341";

#[track_caller]
fn region(document: &Document) -> &Region {
    let Shape::Region(region) = &document.items[0].shape else { panic!("it is no region") };
    region
}

fn curves(document: &Document) -> Vec<Curve> {
    region(document).curves().cloned().collect()
}

fn corners(document: &Document) -> Vec<[f64; 2]> {
    region(document).curves().map(|curve| curve.start().truncate().to_array()).collect()
}

fn patterned() -> Document {
    let (document, report) =
        read(drawing(&format!("0 HATCH 30 2 2 RULED 70 0 {EVERY_EDGE} {PATTERN}")));
    assert_eq!(report.notes, []);
    document
}

#[test]
fn a_hatch_keeps_its_boundaries_style_and_pattern() {
    let document = patterned();
    let hatch = region(&document);
    let nesting: Vec<Nesting> = hatch.boundaries.iter().map(|each| each.nesting).collect();
    assert_eq!(
        (hatch.rule, nesting),
        (FillRule::Outermost, vec![Nesting::Exterior, Nesting::Island])
    );
    let Fill::Pattern(pattern) = &hatch.fill else { panic!() };
    assert_eq!((pattern.axis, pattern.background), (Vec3::Y * 2.0, Some(Color::Rgb([1, 2, 3]))));
    let line = &pattern.lines[0];
    assert_eq!([line.origin, line.direction], [Vec3::new(1.0, 2.0, 2.0), Vec3::Y]);
    let written = Written::new(&document);
    assert_eq!(written.values("HATCH", 92), ["1", "18"]);
    assert_eq!(written.numbers("HATCH", 50), [180.0, 0.0]);
    assert_eq!(written.numbers("HATCH", 51), [360.0, 180.0]);
    assert!(written.values("APPID", 2).contains(&"HATCHBACKGROUNDCOLOR"));
    assert_eq!(region(&written.read_back()).fill, hatch.fill);
}

#[test]
fn a_hatch_survives_any_placement_in_every_version() {
    let tilt = Affine::from_axis_angle(Vec3::new(1.0, 2.0, 3.0).normalize(), 0.7);
    let mirror = Affine::from_scale(Vec3::new(-1.0, 1.0, 1.0));
    let stretch = Affine::from_scale(Vec3::new(2.0, -0.5, 1.0)) * Affine::from_rotation_z(1.0);
    let versions = [DxfVersion::R2000, DxfVersion::R2007, DxfVersion::R2018];
    for (map, dxf_version) in [tilt, mirror, stretch].into_iter().zip(versions) {
        let mut document = patterned();
        document.items[0].shape.transform(&map).unwrap();
        for binary in [false, true] {
            let options = options(|o| (o.dxf_version, o.binary) = (dxf_version, binary));
            let back = Written::with(&document, &options).read_back();
            assert!(distance_between(&curves(&document), &curves(&back)) < 1e-9);
            let [Fill::Pattern(before), Fill::Pattern(after)] =
                [&document, &back].map(|each| &region(each).fill)
            else {
                panic!()
            };
            assert_near(after.lines[0].origin, before.lines[0].origin, 1e-12);
            assert_near(after.lines[0].direction, before.lines[0].direction, 1e-12);
            assert_near(after.lines[0].step, before.lines[0].step, 1e-12);
            assert_eq!(after.background, before.background);
        }
    }
}

#[test]
fn edges_that_run_backwards_or_out_of_turn_are_chained() {
    let (document, report) = read(drawing(
        "0 HATCH 70 1 91 1 92 1 93 5 72 1 10 9 20 0 11 0 21 0 72 1 10 9 20 0 11 9 21 9
         72 1 10 0 20 9 11 0 21 0 72 1 10 0 20 9 11 9 21 9 72 2 10 4 20 4 40 1 50 0 51 360 73 1 75 0",
    ));
    assert_eq!(corners(&document), [[0.0, 0.0], [9.0, 0.0], [9.0, 9.0], [0.0, 9.0], [5.0, 4.0]]);
    assert_eq!((region(&document).boundaries.len(), report.notes), (2, vec![]));
}

#[test]
fn a_broken_boundary_is_said_and_the_rest_converts() {
    let hatch = |boundary: &str| {
        read(drawing(&format!("0 HATCH 5 A 70 1 91 1 {boundary} 75 0 0 POINT 10 0 20 0")))
    };
    let (document, report) =
        hatch("92 1 93 2 72 1 10 0 20 0 11 9 21 0 72 2 10 9 20 4 40 4 50 270 51 90 73 1");
    assert_eq!(report.notes[0].cause, Cause::Gap);
    assert_eq!(curves(&Written::new(&document).read_back()).len(), 3);
    assert_eq!(
        hatch("92 3 72 0 73 1 93 2 10 0 20 0 10 9 20 0").1.notes[0].cause,
        Cause::Degenerate
    );
    for broken in ["92 1 93 1 72 7", "92 1 93 1 72 1 10 0 20 0", "92 3 72 0 73 1 93 0"] {
        let (document, report) = hatch(broken);
        assert_eq!((document.items.len(), losses(&report).len()), (1, 1));
    }
}

#[test]
fn a_dense_pattern_passes_as_it_is() {
    let dense = format!("0 HATCH 2 FINE 91 1 {SQUARE} 75 0 78 1 53 0 43 0 44 0 45 0 46 1e-9 79 0");
    let written = Written::new(&read(drawing(&dense)).0);
    assert_eq!((written.numbers("HATCH", 46), written.report.notes), (vec![1e-9], vec![]));
}

#[test]
fn a_gradient_needs_r2004() {
    let (document, _) = read(drawing(&format!(
        "0 HATCH 2 SOLID 70 1 91 1 {SQUARE} 75 0 450 1 460 0 461 1 453 2
         463 0 63 1 421 16711680 463 1 63 5 421 255 470 INVSPHERICAL"
    )));
    let Fill::Gradient(gradient) = &region(&document).fill else { panic!() };
    assert_eq!(gradient.colors, [Color::Rgb([255, 0, 0]), Color::Rgb([0, 0, 255])]);
    assert_eq!(
        (gradient.shape, gradient.inverted, gradient.shift),
        (GradientShape::Spherical, true, 1.0)
    );
    assert_eq!(region(&Written::new(&document).read_back()).fill, region(&document).fill);
    let old = Written::with(&document, &version(DxfVersion::R2000));
    assert!(old.values("HATCH", 450).is_empty() && warns(&old.report, "no gradients"));
}

#[test]
fn a_nonzero_fill_loses_the_loops_that_bound_nothing() {
    let circle = |radius| Boundary::new(vec![CircularArc::circle(Frame::XY, radius).into()]);
    let mut paint = Region::new(Role::Paint, Vec3::Z, vec![circle(8.0), circle(4.0)]);
    paint.rule = FillRule::NonZero;
    assert_eq!(Written::new(&document_of([paint])).numbers("HATCH", 40), [8.0]);
}

#[test]
fn solids_and_traces_keep_the_zigzag_of_their_corners() {
    let (document, _) = read(drawing(
        "0 TRACE 10 0 20 0 11 4 21 0 12 0 22 1 13 4 23 2 0 SOLID 10 1 20 0 11 2 21 0 12 3 22 5 230 -1",
    ));
    assert_eq!(corners(&document), [[0.0, 0.0], [4.0, 0.0], [4.0, 2.0], [0.0, 1.0]]);
    let written = Written::new(&document);
    assert_eq!([22, 23].map(|code| written.numbers("TRACE", code)[0]), [1.0, 2.0]);
    assert_eq!(
        [10, 11, 12, 13].map(|code| written.numbers("SOLID", code)[0]),
        [-1.0, -2.0, -3.0, -3.0]
    );
}

#[test]
fn a_wipeout_is_a_mask_with_the_setting_for_its_frame() {
    let wipeout =
        "0 WIPEOUT 10 10 20 20 11 8 21 0 12 0 22 4 13 1 23 1 71 1 14 -0.5 24 0.5 14 0.5 24 0";
    let (document, _) = read(with_objects(drawing(wipeout), "0 WIPEOUTVARIABLES 70 1"));
    let expected = [[10.0, 20.0], [18.0, 20.0], [18.0, 22.0], [10.0, 22.0]];
    assert_eq!((region(&document).role, corners(&document)), (Role::Mask, expected.to_vec()));
    let written = Written::new(&document);
    assert_eq!(corners(&written.read_back()), expected);
    assert_eq!(written.values("WIPEOUTVARIABLES", 70), ["1"]);
    assert!(written.values("CLASS", 1).contains(&"WIPEOUT"));
}

#[test]
fn a_round_mask_is_a_loss() {
    let disc = Boundary::new(vec![CircularArc::circle(Frame::XY, 1.0).into()]);
    let written = Written::new(&document_of([Region::new(Role::Mask, Vec3::Z, vec![disc])]));
    assert_eq!(written.report.losses().next().unwrap().cause, Cause::TargetLacks);
}

#[test]
fn a_wide_polyline_stays_one_entity() {
    let (document, report) = read(drawing(
        "0 LWPOLYLINE 10 0 20 0 40 1 41 2 10 5 20 0 40 9 41 9 10 5 20 0 40 3 41 0 42 1 10 5 20 4
         0 POLYLINE 40 4 41 4 0 VERTEX 10 0 20 0 0 VERTEX 10 7 20 0 0 SEQEND",
    ));
    let written = Written::new(&document);
    assert_eq!((report.notes, written.entities().len()), (vec![], 2));
    assert_eq!(written.numbers("LWPOLYLINE", 40), [1.0, 3.0, 0.0]);
    assert_eq!(written.numbers("LWPOLYLINE", 41), [2.0, 0.0, 0.0]);
    assert_eq!(written.numbers("LWPOLYLINE", 43), [4.0]);
}

#[test]
fn a_cutter_gets_no_fills_and_is_told_unless_it_asked() {
    let source = drawing(&format!(
        "0 HATCH 70 1 91 1 {SQUARE} 0 HATCH 0 SOLID 10 0 20 0 11 1 21 0 12 0 22 1 0 WIPEOUT 10 0 20 0
         0 LINE 10 0 20 0 11 1 21 0"
    ));
    let lost = |options: &Options, passes: &Passes| {
        let (_, report) =
            nurbex::convert_bytes(source.as_bytes(), Format::Dxf, options, passes).unwrap();
        assert_eq!(report.carried.into_iter().collect::<Vec<_>>(), [("line", 1)]);
        report.notes.iter().map(|note| note.entity.to_string()).collect::<Vec<_>>()
    };
    let arcs = passes(|p| p.cutting.arcs = true);
    assert_eq!(lost(&Options::default(), &arcs), ["HATCH", "HATCH", "SOLID", "WIPEOUT"]);
    assert!(lost(&options(|o| o.curves_only = true), &Passes::default()).is_empty());
}

/// The X of each placed point, in drawing order.
fn order(source: &str, options: &Options) -> Vec<f64> {
    let (document, _) = crate::common::try_read(source, options).unwrap();
    let place = |placed: nurbex::model::Placed<'_>| match placed.item.shape {
        Shape::Point(point) => placed.transform.transform_point3(point).x,
        _ => panic!("it is no point"),
    };
    document.placed().map(place).collect()
}

#[test]
fn a_table_of_handles_gives_the_drawing_order() {
    let points = (1..=4).map(|x| format!("0 POINT 5 A{x} 10 {x} 20 0 ")).collect::<String>();
    let source =
        with_objects(drawing(&points), "0 SORTENTSTABLE 5 F0 330 1F 331 A1 5 0 331 A4 5 A0");
    assert_eq!(order(&source, &Options::default()), [4.0, 2.0, 3.0, 1.0]);
    assert_eq!(order(&source, &options(|o| o.curves_only = true)), [1.0, 2.0, 3.0, 4.0]);
}

#[test]
fn the_cells_of_an_array_are_drawn_together() {
    let entities = "0 INSERT 2 GONE 10 0 20 0 0 INSERT 2 B 10 1 20 0 70 3 44 1 0 POINT 10 4 20 0";
    let source = file(MM, "", "0 BLOCK 2 B 0 POINT 10 0 20 0 0 ENDBLK", entities);
    assert_eq!(order(&source, &Options::default()), [1.0, 2.0, 3.0, 4.0]);
}
