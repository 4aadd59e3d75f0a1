//! The geometry of each entity.

use std::f64::consts::{FRAC_1_SQRT_2, PI, TAU};

use nurbex::geometry::{Curve, Vec3};
use nurbex::model::{Color, Shape, Unit};

use crate::common::{assert_near, options, read, try_read};
use crate::{MM, curves_of, drawing, file, losses, warns};

#[test]
fn an_arc_is_in_object_coordinates_and_a_line_is_not() {
    let normal = "210 0 220 3 230 4";
    let curves = curves_of(&format!(
        "0 ARC 10 1 20 2 30 5 40 10 50 0 51 90 {normal} 0 LINE 10 1 20 2 11 3 21 4 {normal}"
    ));
    // The axes are (-1, 0, 0), (0, -0.8, 0.6) and (0, 0.6, 0.8).
    assert_near(curves[0].start(), [-11.0, 1.4, 5.2], 1e-14);
    assert_near(curves[0].end(), [-1.0, -6.6, 11.2], 1e-14);
    assert_eq!(curves[1].end(), Vec3::new(3.0, 4.0, 0.0));
}

#[test]
fn angles_may_be_negative_or_past_a_turn() {
    for (start, end, sweep) in
        [(-90.0, 0.0, 90.0), (380.0, 470.0, 90.0), (350.0, 10.0, 20.0), (30.0, 390.0, 360.0f64)]
    {
        let [Curve::Arc(arc)] = curves_of(&format!("0 ARC 10 0 20 0 40 1 50 {start} 51 {end}"))[..]
        else {
            panic!()
        };
        assert_eq!(arc.sweep(), sweep.to_radians());
        assert_near(arc.start(), Vec3::X.rotate_z(f64::to_radians(start)), 1e-15);
    }
}

#[test]
fn an_ellipse_is_whole_with_pi_rounded_either_way() {
    for end in ["6.283185", "6.2832", "0"] {
        let [Curve::Ellipse(arc)] =
            curves_of(&format!("0 ELLIPSE 10 0 20 0 11 0 21 4 40 0.5 41 0 42 {end}"))[..]
        else {
            panic!()
        };
        assert_eq!((arc.sweep, arc.major, arc.minor), (TAU, 4.0, 2.0));
    }
    let curves = curves_of(&format!("0 ELLIPSE 10 1 20 0 11 4 21 0 230 -1 40 0.5 41 0 42 {PI}"));
    assert_near(curves[0].point_at_share(0.5), [1.0, -2.0, 0.0], 1e-15);
}

#[test]
fn the_last_bulge_belongs_to_the_closing_segment() {
    let light = curves_of("0 LWPOLYLINE 90 2 70 1 38 7 10 0 20 0 10 10 20 0 42 1");
    let heavy =
        curves_of("0 POLYLINE 30 7 70 1 0 VERTEX 10 0 20 0 0 VERTEX 10 10 20 0 42 1 0 SEQEND");
    assert_eq!(light, heavy);
    assert_eq!(light[0].kind(), "line");
    assert_near(light[1].point_at_share(0.5), [5.0, 5.0, 7.0], 1e-14);
}

#[test]
fn frame_vertices_and_repeated_points_are_not_drawn() {
    let curves = curves_of(
        "0 POLYLINE 70 12 230 -1 0 VERTEX 10 9 20 9 70 48 0 VERTEX 10 1 20 2 30 3 70 40
         0 VERTEX 10 1 20 2 30 3 70 40 0 VERTEX 10 4 20 5 30 6 70 40 0 SEQEND",
    );
    assert_eq!(curves.len(), 1);
    assert_eq!(
        [curves[0].start(), curves[0].end()],
        [Vec3::new(1.0, 2.0, 3.0), Vec3::new(4.0, 5.0, 6.0)]
    );
}

#[test]
fn stored_knots_and_weights_win_over_flags_and_fit_points() {
    let curves = curves_of(&format!(
        "0 SPLINE 70 3 71 2 40 0 40 0 40 0 40 1 40 1 40 1 41 1 41 {FRAC_1_SQRT_2} 41 1
         10 1 20 0 10 1 20 1 10 0 20 1 11 7 21 7 11 8 21 8"
    ));
    assert_near(curves[0].point_at_share(0.5), [FRAC_1_SQRT_2, FRAC_1_SQRT_2, 0.0], 1e-15);
}

#[test]
fn a_closed_spline_with_short_knots_wraps() {
    let curves = curves_of(
        "0 SPLINE 70 3 71 2 40 0 40 1 40 2 40 3 40 4 10 0 20 0 10 2 20 0 10 2 20 2 10 0 20 2",
    );
    // A uniform quadratic touches the middle of each leg.
    for (t, point) in
        [[1.0, 0.0], [2.0, 1.0], [1.0, 2.0], [0.0, 1.0], [1.0, 0.0]].into_iter().enumerate()
    {
        assert_near(curves[0].point(t as f64), [point[0], point[1], 0.0], 1e-15);
    }
}

#[test]
fn fit_points_take_chord_lengths_and_a_lone_tangent() {
    let curves =
        curves_of("0 SPLINE 71 3 12 0 22 2 13 0 23 0 11 0 21 0 11 3 21 4 11 3 21 4 11 3 21 10");
    assert_eq!(curves[0].breaks(), [0.0, 5.0, 11.0]);
    assert_near(curves[0].point(5.0), [3.0, 4.0, 0.0], 1e-14);
    assert_near(curves[0].derivatives(0.0)[1], Vec3::Y, 1e-14);
    assert_near(curves[0].derivatives(11.0)[2], Vec3::ZERO, 1e-14);
}

#[test]
fn closed_fit_points_are_smooth_at_the_seam() {
    let curves = curves_of("0 SPLINE 70 1 71 3 11 0 21 0 11 9 21 1 11 7 21 5 11 1 21 3");
    let [start, end] = curves[0].domain().map(|t| curves[0].derivatives(t));
    (0..3).for_each(|order| assert_near(start[order], end[order], 1e-13));
}

#[test]
fn a_helix_is_its_spline() {
    let curves = curves_of(
        "0 HELIX 100 AcDbSpline 71 1 40 0 40 0 40 1 40 1 10 0 20 0 10 1 20 2 30 3 100 AcDbHelix 10 9 20 9 40 5 41 3",
    );
    assert_eq!(curves[0].end(), Vec3::new(1.0, 2.0, 3.0));
}

#[test]
fn old_files_have_elevations_and_three_dimensional_lines() {
    let (document, _) = read(drawing("0 POINT 38 5 10 1 20 2 0 3DLINE 10 0 11 1 20 0 21 2 31 3"));
    assert_eq!(document.items[0].shape, Shape::Point(Vec3::new(1.0, 2.0, 5.0)));
    assert_eq!(document.items[1].shape.curves()[0].end(), Vec3::new(1.0, 2.0, 3.0));
}

#[test]
fn widths_and_thickness_are_mentioned() {
    let source = drawing("0 LWPOLYLINE 43 2 10 0 20 0 10 1 20 0 0 CIRCLE 39 3 10 0 20 0 40 1");
    let curves_only = crate::common::options(|o| o.curves_only = true);
    let (_, report) = crate::common::try_read(source, &curves_only).unwrap();
    assert!(warns(&report, "centre line") && warns(&report, "thickness"));
}

#[test]
fn layers_colours_and_hidden_state_are_read() {
    let layers = "0 LAYER 2 Cut 62 1 0 LAYER 2 Off 62 -3 0 LAYER 2 Frozen 70 1 62 5 420 66051";
    let points = ["8 CUT", "8 off", "8 Frozen", "8 New 62 4 60 1"]
        .map(|tags| format!("0 POINT 10 0 20 0 {tags}"));
    let (document, _) = read(file(MM, layers, "", &points.join(" ")));
    let seen = document.items.iter().map(|item| {
        (
            document.layer(item.style.layer).name.as_str(),
            document.rgb(item.style),
            document.is_hidden(item.style),
        )
    });
    let expected = [
        ("Cut", Some([255, 0, 0]), false),
        ("Off", Some([0, 255, 0]), true),
        ("Frozen", Some([1, 2, 3]), true),
        ("New", Color::Indexed(4).rgb(), true),
    ];
    assert_eq!(seen.collect::<Vec<_>>(), expected);
}

#[test]
fn the_unit_is_resolved_once_and_doubts_are_said() {
    let with = |header| file(header, "", "", "0 POINT 10 0 20 0");
    let (document, report) = read(with("9 $ACADVER 1 AC1015 9 $INSUNITS 70 1 9 $MEASUREMENT 70 1"));
    assert_eq!(
        (document.unit, report.source_version.as_deref()),
        (Unit::INCH, Some("R2000 (AC1015)"))
    );
    assert!(warns(&report, "in was taken"));
    let (document, report) = read(with("9 $MEASUREMENT 70 0"));
    assert!(
        document.unit == Unit::MILLIMETRE && warns(&report, "no unit") && warns(&report, "inches")
    );
    let (document, report) =
        try_read(with("9 $INSUNITS 70 99"), &options(|o| o.assume_unit = Some(Unit::METRE)))
            .unwrap();
    assert_eq!((document.unit, report.notes), (Unit::METRE, vec![]));
}

#[test]
fn only_model_space_and_placed_blocks_make_losses() {
    let blocks = "0 BLOCK 2 Unused 0 3DSOLID 0 ENDBLK 0 BLOCK 2 Used 0 XLINE 5 B2 0 ENDBLK
                  0 BLOCK 2 *Paper_Space0 0 VIEWPORT 0 HATCH 0 ENDBLK";
    let (_, report) =
        read(file(MM, "", blocks, "0 REGION 5 A1 0 INSERT 2 Used 10 0 20 0 0 HATCH 67 1"));
    let losses = losses(&report);
    assert!(
        matches!(&losses[..], [a, b] if a.starts_with("REGION, handle A1") && b.starts_with("XLINE, handle B2"))
    );
    assert!(warns(&report, "it holds 2 entities"));
    assert_eq!((report.entities["REGION"], report.entities["BLOCK"]), (1, 2));
}
