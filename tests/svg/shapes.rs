//! Shapes, path data and transforms.

use std::f64::consts::{PI, TAU};

use nurbex::geometry::{Curve, Vec3};
use nurbex::model::Shape;

use crate::common::{assert_near, read};
use crate::{curves_of, page};

fn kinds(content: &str) -> String {
    curves_of(content).iter().map(Curve::kind).collect::<Vec<_>>().join(" ")
}

#[test]
fn each_shape_keeps_its_kind() {
    assert_eq!(
        kinds(r#"<circle r="1"/><ellipse rx="1" ry="2"/><ellipse rx="3"/><line x2="1"/>"#),
        "circle ellipse circle line"
    );
    assert_eq!(kinds(r#"<polyline fill="none" points="0,0 1,0 1,1"/>"#), "line line");
    assert_eq!(kinds(r#"<polygon points="0,0 1,0 1,1"/>"#), "line line line");
    assert_eq!(
        kinds(r#"<rect width="4" height="2"/><circle r="0"/><rect width="4"/>"#),
        "line line line line"
    );
    assert_eq!(
        kinds(r#"<rect y="0.1" width="4" height="0.6" rx="0.3"/>"#),
        "line arc arc line arc arc"
    );
    assert_eq!(kinds(r#"<rect width="4" height="2" rx="9"/>"#), "ellipse ellipse ellipse ellipse");
}

#[test]
fn the_four_arcs_between_two_points_follow_their_flags() {
    for (flags, center, quarters) in [
        ("00", [10.0, 0.0], 1.0),
        ("01", [0.0, -10.0], 1.0),
        ("10", [0.0, -10.0], 3.0),
        ("11", [10.0, 0.0], 3.0),
    ] {
        let [Curve::Arc(arc)] =
            curves_of(&format!(r#"<path fill="none" d="M0 0a10 10 0 {flags}10 10"/>"#))[..]
        else {
            panic!()
        };
        assert_near(arc.center(), [center[0], center[1], 0.0], 1e-14);
        assert!((arc.sweep() - quarters * TAU / 4.0).abs() < 1e-14 && arc.radius() == 10.0);
        assert_eq!(arc.end(), Vec3::new(10.0, -10.0, 0.0));
    }
}

#[test]
fn radii_that_are_too_small_grow_and_a_zero_makes_a_line() {
    let [Curve::Ellipse(arc)] = curves_of(r#"<path fill="none" d="M0 0A2 1 90 0 1 10 0"/>"#)[..]
    else {
        panic!()
    };
    assert_eq!([arc.major, arc.minor, arc.sweep], [10.0, 5.0, PI]);
    assert_near(Curve::from(arc).point_at_share(0.5), [5.0, 10.0, 0.0], 1e-14);
    assert_eq!(kinds(r#"<path d="M0 0A0 1 0 0 1 10 0"/>"#), "line");
}

#[test]
fn a_nearly_straight_arc_keeps_its_ends_and_its_rise() {
    for radii in ["1e9 1e9", "2e9 4e9"] {
        let curves = curves_of(&format!(r#"<path d="M0 0A{radii} 0 0 1 100 0"/>"#));
        assert_near(curves[0].end(), [100.0, 0.0, 0.0], 1e-13);
        assert!((curves[0].point_at_share(0.5).y - 1.25e-6).abs() < 1e-13);
    }
}

#[test]
fn smooth_commands_mirror_only_their_own_kind() {
    let curves = curves_of(r#"<path d="m1 0c0 1 1 1 2 0s1-1 2 0t2 0q1 1 2 0t2 0h1v1"/>"#);
    let polygon = |curve: &Curve| {
        curve.to_nurbs().points().iter().map(|p| [p.point.x, -p.point.y]).collect::<Vec<_>>()
    };
    assert_eq!(
        polygon(&curves[0]),
        [[1., 0.], [1., 1.], [2., 1.], [3., 0.], [4., -1.], [4., -1.], [5., 0.]]
    );
    assert_eq!(
        polygon(&curves[1]),
        [[5., 0.], [5., 0.], [7., 0.], [8., 1.], [9., 0.], [10., -1.], [11., 0.]]
    );
    assert_eq!(curves[3].end(), Vec3::new(12.0, -1.0, 0.0));
}

#[test]
fn each_subpath_is_an_item_and_one_of_no_length_is_a_point() {
    let (document, _) = read(page(r#"<path fill="none" d="M1 1h1v1zl0 5M3 4h0M9 9"/>"#));
    assert!(
        matches!(&document.items[0].shape, Shape::Path(path) if path.closed && path.curves.len() == 3)
    );
    assert_eq!(document.items[1].shape.curves()[0].end(), Vec3::new(1.0, -6.0, 0.0));
    assert_eq!(
        (document.items.len(), &document.items[2].shape),
        (3, &Shape::Point(Vec3::new(3.0, -4.0, 0.0)))
    );
}

#[test]
fn transforms_compose_from_the_inside() {
    let end = |attributes: &str| {
        curves_of(&format!(r#"<g transform="translate(10)"><line x2="1" {attributes}/></g>"#))[0]
            .end()
    };
    assert_eq!(end(r#"transform="rotate(90) scale(2)""#), Vec3::new(10.0, -2.0, 0.0));
    assert_eq!(end(r#"transform="rotate(90 2 0)""#), Vec3::new(12.0, 1.0, 0.0));
    assert_eq!(
        end(r#"style="transform: rotate(90deg); transform-origin: 2px 0""#),
        Vec3::new(12.0, 1.0, 0.0)
    );
    assert_near(end(r#"transform="skewY(45)""#), [11.0, -1.0, 0.0], 1e-15);
}

#[test]
fn a_sheared_circle_is_an_ellipse_with_new_axes() {
    let [Curve::Ellipse(arc)] = curves_of(r#"<circle r="1" transform="matrix(1 0 1 1 0 0)"/>"#)[..]
    else {
        panic!()
    };
    let golden = (1.0 + 5f64.sqrt()) / 2.0;
    assert!((arc.major - golden).abs() < 1e-15 && (arc.minor - 1.0 / golden).abs() < 1e-15);
}
