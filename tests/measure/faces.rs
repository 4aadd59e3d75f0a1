//! Comparing faces and meshes.

use nurbex::compare::Basis;
use nurbex::geometry::{Affine, CircularArc, Curve, Frame, NurbsSurface, Surface, Vec3};
use nurbex::model::{Body, Document};

use crate::common::{self, assert_near, document_of};
use crate::curves::{assert_distances, compare};
use crate::solids::{ball, block, block_mesh, cone, drilled, on_splines, placed, studded, whole};

const SHEET: [f64; 3] = [100.0, 80.0, 0.04];
const SPOT: [f64; 2] = [33.3, 21.7];

fn of(body: Body) -> Document {
    document_of([body])
}

#[test]
fn the_kind_of_surface_does_not_matter_at_any_tolerance() {
    let torus = whole(Surface::Torus { frame: Frame::XY, major: 5.0, minor: 2.0 });
    for body in [ball(3.0), cone(3.0, 4.0), torus, drilled([9.0, 8.0, 2.0], [4.0, 4.0], 1.0)] {
        let same =
            assert_distances(&of(body.clone()), &of(on_splines(body, 20.0)), 1e-7, [0.0, 0.0]);
        assert!(same.is_within_tolerance() && same.differences().is_empty(), "{same:?}");
    }
}

#[test]
fn a_long_narrow_fillet_lies_on_itself() {
    let upright = Affine::from_rotation_x(std::f64::consts::FRAC_PI_2);
    let aside = Affine::from_translation(Vec3::X * 58.0) * upright;
    for (start, sweep) in [(1.6, 1.3), (0.0, 3.0), (1.0, 5.0)] {
        let profile = Curve::from(CircularArc::new(Frame::XY, 1.0, start, sweep));
        let profile = Box::new(profile.transformed(&aside));
        let fillet = whole(Surface::Revolution { profile, origin: Vec3::ZERO, axis: Vec3::Z });
        let turned = placed(fillet.clone(), &[Affine::from_rotation_z(0.4)]);
        assert_distances(&of(fillet), &turned, 0.01, [0.0, 0.0]);
    }
}

#[test]
fn a_small_hole_in_a_large_thin_plate_is_found_from_both_sides() {
    let found =
        assert_distances(&of(block(SHEET)), &of(drilled(SHEET, SPOT, 0.1)), 0.01, [0.1, 0.02]);
    assert_near(found.sides[0].worst.unwrap().at.with_z(0.0), [SPOT[0], SPOT[1], 0.0], 1e-3);
    assert_distances(
        &document_of([block_mesh(SHEET)]),
        &of(drilled(SHEET, SPOT, 0.1)),
        0.01,
        [0.1, 0.02],
    );
}

#[test]
fn a_small_stud_is_found_from_both_sides() {
    let size = [100.0, 80.0, 10.0];
    assert_distances(&of(block(size)), &of(studded(size, SPOT, 0.05)), 0.01, [0.05, 0.05]);
}

#[test]
fn a_small_missing_face_is_found() {
    let closed = studded([100.0, 80.0, 10.0], SPOT, 0.05);
    let mut open = closed.clone();
    open.shells[0].faces.pop();
    let found = assert_distances(&of(closed), &of(open), 0.01, [0.05 * 2f64.sqrt(), 0.0]);
    assert_eq!(found.differences(), ["volume"]);
}

#[test]
fn a_narrow_bump_of_a_spline_surface_is_found() {
    let along = [0.0, 40.0, 41.0, 42.0, 43.0, 44.0, 100.0];
    let height = |x: f64, y: f64| if x == 42.0 && y == 42.0 { 0.16 } else { 0.0 };
    let net = along.map(|x| along.map(|y| Vec3::new(x, y, 10.0 + height(x, y))));
    let knots = vec![0.0, 0.0, 0.0, 0.5, 0.51, 0.52, 0.53, 1.0, 1.0, 1.0];
    let top =
        NurbsSurface::from_weights([2; 2], [7; 2], net.as_flattened(), &[], [knots.clone(), knots]);
    let plain = block([100.0, 100.0, 10.0]);
    let mut bumped = plain.clone();
    bumped.shells[0].faces[1].surface = top.unwrap().into();
    // The bump peaks at nine sixteenths of its control point, and is flatter than it is high.
    assert_distances(&of(plain), &of(bumped), 0.01, [0.09, 0.09]);
}

#[test]
fn a_moved_part_lies_as_far_as_it_was_moved() {
    let part = drilled([60.0, 40.0, 5.0], [20.0, 20.0], 12.0);
    for shift in [Vec3::Z * 0.02, Vec3::new(0.01, 0.02, 0.02), Vec3::new(300.0, 400.0, 0.0)] {
        let moved = placed(part.clone(), &[Affine::from_translation(shift)]);
        let found = assert_distances(&of(part.clone()), &moved, 1e-3, [shift.length(); 2]);
        assert_eq!(found.differences(), [""; 0]);
    }
}

#[test]
fn mirrored_and_distorted_placements_are_followed() {
    let part = drilled([10.0, 8.0, 2.0], [3.0, 4.0], 1.0);
    let mirror =
        Affine::from_translation(Vec3::X * 10.0) * Affine::from_scale(Vec3::new(-1.0, 1.0, 1.0));
    let mirrored = of(drilled([10.0, 8.0, 2.0], [7.0, 4.0], 1.0));
    assert_distances(&placed(part, &[mirror]), &mirrored, 1e-4, [0.0, 0.0]);
    let egg = placed(ball(4.0), &[Affine::from_scale(Vec3::new(1.0, 1.1, 1.0))]);
    assert_distances(&egg, &of(ball(4.0)), 1e-3, [0.4, 0.4]);
}

#[test]
fn a_cube_in_a_ball_is_furthest_at_the_middle_of_a_side() {
    let cube = placed(block_mesh([2.0; 3]), &[Affine::from_translation(Vec3::NEG_ONE)]);
    let radius = 3f64.sqrt();
    let found = assert_distances(&cube, &of(ball(radius)), 1e-3, [radius - 1.0; 2]);
    assert_eq!(found.differences(), ["area", "volume"]);
}

#[test]
fn edges_stand_in_where_one_side_has_no_faces() {
    let part = of(drilled(SHEET, SPOT, 3.0));
    let wires = document_of(common::placed_curves(&part));
    let same = compare(&part, &wires, 0.01);
    assert_eq!((same.basis, same.distance_mm()), (Basis::Edges, 0.0));
    assert_eq!(same.differences(), ["solids", "area", "volume"]);
    assert_distances(&of(drilled(SHEET, SPOT, 3.25)), &wires, 0.01, [0.25, 0.25]);
}
