//! Comparing curves and points.

use std::f64::consts::TAU;

use nurbex::compare::{Basis, Comparison};
use nurbex::geometry::{Affine, CircularArc, Curve, Frame, Line, Nurbs, Vec3};
use nurbex::model::{Document, Shape, Unit};
use nurbex::{ErrorKind, Options};
use proptest::prelude::*;

use crate::common::{self, assert_near, document_of, random};
use crate::solids::placed;

pub fn compare(a: &Document, b: &Document, tolerance: f64) -> Comparison {
    nurbex::compare(a, b, &common::options(|options| options.tolerance = tolerance)).unwrap()
}

/// Asserts the distance each way, to a tenth of the tolerance.
#[track_caller]
pub fn assert_distances(
    a: &Document,
    b: &Document,
    tolerance: f64,
    expected: [f64; 2],
) -> Comparison {
    let comparison = compare(a, b, tolerance);
    for (side, expected) in comparison.sides.iter().zip(expected) {
        assert!((side.distance_mm - expected).abs() <= tolerance / 10.0, "{expected}: {side:?}");
        assert!(side.uncertainty_mm <= tolerance / 10.0, "{side:?}");
    }
    comparison
}

fn along_x(from: f64, to: f64) -> Line {
    Line::new(Vec3::X * from, Vec3::X * to)
}

#[test]
fn units_splits_and_parameters_do_not_matter() {
    let mut inches = document_of([CircularArc::circle(Frame::XY, 1.0)]);
    inches.unit = Unit::INCH;
    let arcs = [(0.3, 1.0), (1.3, TAU - 1.0)].map(|(start, sweep)| {
        CircularArc::new(Frame::XY, 25.4, start, sweep).to_nurbs().reversed()
    });
    let same = assert_distances(&inches, &document_of(arcs), 1e-7, [0.0, 0.0]);
    assert!(same.is_within_tolerance() && same.basis == Basis::Curves);
}

#[test]
fn a_short_missing_piece_is_found() {
    let broken = document_of([along_x(0.0, 377.7), along_x(377.73, 1000.0)]);
    let gap = assert_distances(&document_of([along_x(0.0, 1000.0)]), &broken, 0.01, [0.015, 0.0]);
    assert_near(gap.sides[0].worst.unwrap().at, [377.715, 0.0, 0.0], 1e-3);
    assert!(!gap.is_within_tolerance());

    let nearly_closed = document_of([CircularArc::new(Frame::XY, 100.0, 0.7, TAU - 0.001)]);
    assert_distances(
        &nearly_closed,
        &document_of([CircularArc::circle(Frame::XY, 100.0)]),
        0.01,
        [0.0, 0.05],
    );
}

#[test]
fn a_narrow_bump_of_a_spline_is_found() {
    let points =
        [0.0, 40.0, 41.0, 41.5, 42.0, 43.0, 100.0].map(|x| Vec3::new(x, f64::from(x == 41.5), 0.0));
    let knots = vec![0.0, 0.0, 0.0, 0.5, 0.501, 0.502, 0.503, 1.0, 1.0, 1.0];
    let bump = document_of([Nurbs::from_weights(2, &points, &[], knots).unwrap()]);
    // A uniform quadratic B-spline peaks at three quarters.
    let found = compare(&bump, &document_of([along_x(0.0, 100.0)]), 1e-4);
    assert!((found.distance_mm() - 0.75).abs() < 1e-5, "{found:?}");
}

#[test]
fn a_polygon_misses_its_circle_by_the_sagitta() {
    let corner = |i: u32| {
        Frame::XY.point((f64::from(i) * TAU / 7.0).cos(), (f64::from(i) * TAU / 7.0).sin())
    };
    let polygon = document_of((0..7).map(|i| Line::new(corner(i), corner(i + 1))));
    let circle = document_of([CircularArc::circle(Frame::XY, 1.0)]);
    assert_distances(&polygon, &circle, 1e-8, [1.0 - (TAU / 14.0).cos(); 2]);
}

#[test]
fn points_count_and_so_does_having_nothing() {
    let line = document_of([along_x(0.0, 10.0)]);
    let marked = document_of([along_x(0.0, 10.0).into(), Shape::Point(Vec3::new(5.0, 3.0, 4.0))]);
    let found = assert_distances(&line, &marked, 0.01, [0.0, 5.0]);
    assert_eq!((found.worse_side(), found.sides[1].worst.unwrap().entity), (1, "point"));

    let empty = Document::default();
    let lacking = compare(&line, &empty, 0.01);
    assert!(lacking.distance_mm().is_infinite() && !lacking.is_within_tolerance());
    assert_eq!(
        nurbex::compare(&empty, &empty, &Options::default()).unwrap_err().kind(),
        ErrorKind::Empty
    );
}

#[test]
fn a_tolerance_below_rounding_is_owned_up_to() {
    let circle = CircularArc::circle(Frame::XY, 100.0);
    let turned = placed(circle, &[Affine::from_rotation_z(0.1)]);
    let found = compare(&document_of([circle]), &turned, 1e-300);
    assert!(
        found.distance_mm() < 1e-9 && found.uncertainty_mm() > 0.0 && !found.is_within_tolerance()
    );
}

/// A rational cubic, the `index`th of a crowd, whose second control point has `weight`.
fn wave(index: u32, weight: f64) -> Nurbs {
    let start = Vec3::new(f64::from(index % 7), f64::from(index) * 0.1, 0.0);
    let points = [[0.0, 0.0], [3.0, 1.0], [6.0, -1.0], [9.0, 0.0]];
    let points = points.map(|[x, y]| start + Vec3::new(x, y, 0.0));
    let knots = vec![0.0, 0.0, 0.0, 0.0, 1.0, 1.0, 1.0, 1.0];
    Nurbs::from_weights(3, &points, &[1.0, weight, 1.0, 1.0], knots).unwrap()
}

#[test]
fn twins_need_no_search_in_any_order_and_direction() {
    let crowd = document_of((0..100).map(|index| wave(index, 1.5)));
    let lift = Affine::from_translation(Vec3::Z * 1e-6);
    let twin = |index: u32| wave(index * 37 % 100, 1.5 + 1e-9).reversed().transformed(&lift);
    let found = compare(&crowd, &document_of((0..100).map(twin)), 0.01);
    // A search would leave a twentieth of the tolerance open.
    assert!((1e-6..2e-6).contains(&(found.distance_mm() + found.uncertainty_mm())), "{found:?}");
}

#[test]
fn the_same_control_points_with_other_weights_are_no_twin() {
    let [one, other] = [1.5, 1.6].map(|weight| Curve::from(wave(0, weight)));
    let of_sample = |i: u32| other.distance_to(one.point_at_share(f64::from(i) / 1000.0));
    let sampled = (0..=1000).map(of_sample).fold(0.0, f64::max);
    let found = compare(&document_of([one]), &document_of([other]), 1e-4);
    assert!(sampled > 0.01 && (found.sides[0].distance_mm - sampled).abs() < 1e-5, "{found:?}");
}

#[test]
fn one_missing_of_many_short_pieces_is_found() {
    for missing in [1, 250, 498] {
        let kept = (0..500).filter(|&index| index != missing).map(f64::from);
        let dashes = document_of(kept.map(|from| along_x(from, from + 1.0)));
        assert_distances(&document_of([along_x(0.0, 500.0)]), &dashes, 0.01, [0.5, 0.0]);
    }
}

proptest! {
    #![proptest_config(random::seeded(40))]

    #[test]
    fn no_sample_lies_further_than_the_result(one in random::curve(), other in random::curve()) {
        let found = compare(&document_of([one.clone()]), &document_of([other.clone()]), 0.01);
        let side = &found.sides[0];
        let of_sample = |i: u32| other.distance_to(one.point_at_share(f64::from(i) / 300.0));
        prop_assert!((0..=300).map(of_sample).all(|distance| distance <= side.distance_mm + 1e-3));
        let at = side.worst.map_or(Curve::start(&one), |spot| spot.at);
        prop_assert!(one.distance_to(at) < 1e-5);
        prop_assert!((other.distance_to(at) - side.distance_mm).abs() < 1e-5);
    }
}
