//! Solids of revolution, measured against their profiles.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use nurbex::geometry::{Affine, Curve, Nurbs, Surface, Vec3};
use nurbex::model::{Body, Cause, Loop, Meshed};

use crate::common::{document_of, prepared, read};
use crate::shapes::{as_trimmed_surfaces, only_body};
use crate::support::*;

/// Checks that the mesh is closed, faces outwards, and is as near to the profile's solid, both ways,
/// as it says.
#[track_caller]
fn assert_meshes(body: &Body, profile: &[Curve], tolerance: f64) -> Meshed {
    let meshed = body.mesh(tolerance).unwrap();
    assert_eq!(meshed.notes, []);
    let found = triangles(&meshed.mesh);
    assert!(is_closed(&found) && volume(&found) > 0.0);
    let off = |point: Vec3| {
        let turned_back = at(point.x.hypot(point.y), point.z);
        profile.iter().map(|curve| curve.distance_to(turned_back)).fold(f64::INFINITY, f64::min)
    };
    let worst = points_on(&found).map(off).fold(0.0, f64::max);
    assert!(worst <= tolerance && meshed.deviation <= tolerance, "{worst} {}", meshed.deviation);
    assert!(worst <= 1.02 * meshed.deviation, "{worst} was reported as {}", meshed.deviation);
    for (curve, step) in profile.iter().flat_map(|curve| (0..=12).map(move |step| (curve, step))) {
        let turn = Affine::from_rotation_z(f64::from(step) * 2.4);
        let point = turn.transform_point3(curve.point_at_share(f64::from(step) / 12.0));
        assert!(distance_to(&found, point) <= tolerance, "{point} is not covered");
    }
    meshed
}

fn profiles() -> Vec<Vec<Curve>> {
    let fillet = arc(at(8.0, 8.0), 2.0, 0.0, FRAC_PI_2);
    let corners = [at(6.0, 0.0), at(12.0, 3.0), at(1.0, 8.0), at(7.0, 12.0), at(0.0, 14.0)];
    let knots = vec![0.0, 0.0, 0.0, 0.0, 0.5, 1.0, 1.0, 1.0, 1.0];
    let vase = Nurbs::from_weights(3, &corners, &[], knots).unwrap().into();
    vec![
        // A cone with its tip, a steep frustum and a tube.
        lines(&[[0.0, 0.0], [5.0, 0.0], [0.0, 9.0]]),
        lines(&[[0.0, 0.0], [9.0, 0.0], [0.5, 3.0], [0.0, 3.0]]),
        lines(&[[4.0, 0.0], [5.0, 0.0], [5.0, 30.0], [4.0, 30.0], [4.0, 0.0]]),
        // A ball, a dome, a ring of two halves, a rounded disc and a vase.
        vec![arc(Vec3::ZERO, 5.0, -FRAC_PI_2, PI)],
        [lines(&[[0.0, 0.0], [5.0, 0.0]]), vec![arc(Vec3::ZERO, 5.0, 0.0, FRAC_PI_2)]].concat(),
        vec![arc(at(7.0, 0.0), 2.0, 0.0, PI), arc(at(7.0, 0.0), 2.0, PI, PI)],
        [
            lines(&[[0.0, 0.0], [10.0, 0.0], [10.0, 8.0]]),
            vec![fillet],
            lines(&[[8.0, 10.0], [0.0, 10.0]]),
        ]
        .concat(),
        [lines(&[[0.0, 0.0], [6.0, 0.0]]), vec![vase]].concat(),
    ]
}

#[test]
fn faces_without_seams_close_at_tips_and_poles() {
    for profile in profiles() {
        assert_meshes(&turned(&profile), &profile, 0.1);
    }
}

#[test]
fn so_do_splines() {
    for profile in profiles() {
        let mut body = turned(&profile);
        for face in body.faces_mut() {
            let ranges = face.surface.domain().map(|range| range.map(|end| end.clamp(-40.0, 40.0)));
            face.surface = face.surface.to_nurbs(ranges).unwrap().into();
        }
        assert_meshes(&body, &profile, 0.05);
    }
}

#[test]
fn so_do_loose_faces_that_were_sewn() {
    for profile in profiles() {
        let (loose, _) = read(as_trimmed_surfaces(&document_of([turned(&profile)])));
        let (sewn, _) = prepared(loose, |passes| passes.sew = true);
        assert_meshes(only_body(&sewn), &profile, 0.1);
    }
}

#[test]
fn a_whole_torus_needs_no_edge() {
    let profile = [arc(at(7.0, 0.0), 2.0, 0.0, TAU)];
    let mut body = turned(&profile);
    assert_meshes(&body, &profile, 0.1);
    body.shells[0].faces[0].loops = vec![Loop::Vertex(0)];
    body.edges.clear();
    assert_meshes(&body, &profile, 0.1);
}

#[test]
fn planes_and_cylinders_get_no_points_inside() {
    let mesh = pin().mesh(0.01).unwrap().mesh;
    assert!(
        mesh.vertices.iter().all(|v| (v.x.hypot(v.y) - 5.0).abs() < 1e-12 && v.z % 20.0 == 0.0)
    );
    // Fifty chords are the fewest that stay within 0.01 of this circle.
    assert!((4 * 50 - 4..=4 * 54).contains(&mesh.triangles().count()));
}

#[test]
fn a_hole_far_below_the_tolerance_is_still_a_hole() {
    let profile = lines(&[[0.001, 0.0], [5.0, 0.0], [5.0, 2.0], [0.001, 2.0], [0.001, 0.0]]);
    let found = triangles(&assert_meshes(&turned(&profile), &profile, 0.1).mesh);
    assert!(distance_to(&found, at(0.0, 2.0)) > 0.00096);
}

#[test]
fn a_wall_thinner_than_the_tolerance_stays_closed() {
    let profile = lines(&[[9.99, 0.0], [10.0, 0.0], [10.0, 2.0], [9.99, 2.0], [9.99, 0.0]]);
    assert_meshes(&turned(&profile), &profile, 0.1);
}

#[test]
fn normals_are_those_of_the_surfaces() {
    let ball = turned(&[arc(Vec3::ZERO, 5.0, -FRAC_PI_2, PI)]).mesh(0.1).unwrap().mesh;
    assert!(ball.vertices.iter().zip(&ball.normals).all(|(v, n)| n.distance(*v / 5.0) < 1e-6));
    let pin = pin().mesh(0.1).unwrap().mesh;
    for triangle in pin.triangles() {
        let [a, b, c] = triangle.map(|at| pin.vertices[at as usize]);
        let is_cap = a.z == b.z && b.z == c.z;
        let wanted = if is_cap { Vec3::Z * (a.z - 10.0).signum() } else { a.with_z(0.0) / 5.0 };
        assert!(pin.normals[triangle[0] as usize].distance(wanted) < 1e-9);
    }
}

#[test]
fn wrong_senses_are_mended() {
    let profile = lines(&[[0.0, 0.0], [5.0, 0.0], [5.0, 20.0], [0.0, 20.0]]);
    for face in 0..3 {
        let mut body = pin();
        body.shells[0].faces[face].reversed ^= true;
        assert_meshes(&body, &profile, 0.1);
    }
    let mut body = pin();
    body.faces_mut().for_each(|face| face.reversed ^= true);
    let meshed = body.mesh(0.05).unwrap();
    assert!(volume(&triangles(&meshed.mesh)) > 0.0);
    assert!(
        matches!(&meshed.notes[..], [note] if note.cause == Cause::NotSolid && !note.is_loss())
    );
}

#[test]
fn edges_that_miss_their_vertices_and_faces_leave_no_crack() {
    let mut body = pin();
    body.vertices[1] += Vec3::new(4e-4, 3e-4, -5e-4);
    let Surface::Cylinder { radius, .. } = &mut body.shells[0].faces[1].surface else { panic!() };
    *radius += 5e-4;
    let meshed = body.mesh(0.01).unwrap();
    assert!(is_closed(&triangles(&meshed.mesh)) && meshed.deviation <= 0.01);
    assert_eq!(meshed.notes, []);
}

#[test]
fn a_face_that_cannot_be_meshed_is_a_loss_and_so_is_its_solid() {
    let mut body = pin();
    body.shells[0].faces[1].loops.pop();
    let notes = body.mesh(0.01).unwrap().notes;
    let lost: Vec<_> =
        notes.iter().filter(|note| note.is_loss()).map(|note| &*note.entity).collect();
    assert_eq!(lost, ["face", "solid"]);
}
