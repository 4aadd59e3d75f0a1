//! Area, volume, centroid and length.

use std::f64::consts::PI;

use nurbex::geometry::{Affine, CircularArc, EllipticalArc, Frame, Line, Nurbs, Surface, Vec3};
use nurbex::model::{Body, Cause, Document, Face, Measures, Mesh, Shape, Unit};

use crate::common::{assert_near, document_of};
use crate::solids::{ball, block, block_mesh, cone, drilled, on_splines, placed, studded, whole};

#[track_caller]
fn assert_close(found: Option<f64>, expected: f64) {
    assert!((found.unwrap() / expected - 1.0).abs() < 1e-8, "{found:?} is not {expected}");
}

#[track_caller]
fn assert_measures(found: &Measures, area: f64, volume: f64, centroid: impl Into<Vec3>) {
    assert_eq!(found.notes, []);
    assert_close(found.area, area);
    assert_close(found.volume, volume);
    assert_near(found.centroid.unwrap(), centroid, 1e-7);
}

/// Checks a body as it is, and on spline surfaces.
#[track_caller]
fn assert_body(body: Body, area: f64, volume: f64, centroid: [f64; 3]) {
    assert_measures(&body.measure(Unit::MILLIMETRE), area, volume, centroid);
    assert_measures(&on_splines(body, 50.0).measure(Unit::MILLIMETRE), area, volume, centroid);
}

fn causes(measures: &Measures) -> Vec<Cause> {
    measures.notes.iter().map(|note| note.cause).collect()
}

#[test]
fn seams_poles_and_tips_are_integrated_over() {
    assert_body(ball(3.0), 36.0 * PI, 36.0 * PI, [0.0; 3]);
    let torus = Surface::Torus { frame: Frame::at(Vec3::X), major: 5.0, minor: 2.0 };
    assert_body(whole(torus), 40.0 * PI * PI, 40.0 * PI * PI, [1.0, 0.0, 0.0]);
    assert_body(cone(3.0, 4.0), 24.0 * PI, 12.0 * PI, [0.0, 0.0, 3.0]);
}

#[test]
fn holes_subtract_and_studs_add() {
    let volume = 400.0 - 8.0 * PI;
    let x = (4000.0 - 8.0 * PI * 4.0) / volume;
    assert_body(drilled([20.0, 10.0, 2.0], [4.0, 5.0], 2.0), 520.0, volume, [x, 5.0, 1.0]);
    let volume = 400.0 + 18.0 * PI;
    let z = (400.0 + 18.0 * PI * (2.0 + 9.0 / 8.0)) / volume;
    let stud = studded([20.0, 10.0, 2.0], [10.0, 5.0], 3.0);
    assert_body(stud, 520.0 + 9.0 * PI, volume, [10.0, 5.0, z]);
}

#[test]
fn a_void_subtracts_whichever_way_it_looks() {
    for reversed in [true, false] {
        let mut hollow = block([10.0; 3]);
        let frame = Frame::at(Vec3::splat(5.0));
        hollow.shells.append(&mut whole(Surface::Sphere { frame, radius: 3.0 }).shells);
        hollow.shells[1].faces[0].reversed = reversed;
        assert_body(hollow, 600.0 + 36.0 * PI, 1000.0 - 36.0 * PI, [5.0; 3]);
    }
}

#[test]
fn a_thin_wall_far_from_the_origin_keeps_its_digits() {
    let mut foil = drilled([1000.0, 1000.0, 0.01], [500.0, 500.0], 100.0);
    foil.transform(&Affine::from_translation(Vec3::new(1e6, 1e6, 0.0))).unwrap();
    assert_close(foil.measure(Unit::MILLIMETRE).volume, 1e4 - 100.0 * PI);
}

#[test]
fn placements_mirror_scale_and_distort() {
    let mirrored = Affine::from_scale(Vec3::new(-2.0, 2.0, 2.0));
    let both = placed(block([1.0, 2.0, 3.0]), &[Affine::IDENTITY, mirrored]).measure();
    assert_measures(&both, 110.0, 54.0, Vec3::new(-45.0, 102.0, 153.0) / 54.0);

    // A ball that is stretched to twice its height is a prolate spheroid.
    let stretch = Affine::from_translation(Vec3::Y) * Affine::from_scale(Vec3::new(1.0, 1.0, 2.0));
    let eccentricity = 0.75f64.sqrt();
    let area = 2.0 * PI * (1.0 + 2.0 * eccentricity.asin() / eccentricity);
    assert_measures(&placed(ball(1.0), &[stretch]).measure(), area, 8.0 * PI / 3.0, Vec3::Y);
    assert_measures(
        &placed(block_mesh([1.0; 3]), &[stretch]).measure(),
        10.0,
        2.0,
        [0.5, 1.5, 1.0],
    );
}

#[test]
fn lengths_are_those_of_the_true_curves() {
    // Four times the complete elliptic integral, for semi-axes of 2 and 1.
    const PERIMETER: f64 = 9.688_448_220_547_676;
    let length = |document: Document| document.measure().length;
    let circle = CircularArc::circle(Frame::XY, 1.0);
    assert_close(
        length(document_of([EllipticalArc::new(Frame::XY, 2.0, 1.0, 0.0, 2.0 * PI)])),
        PERIMETER,
    );
    assert_close(
        length(placed(circle, &[Affine::from_scale(Vec3::new(2.0, 1.0, 1.0))])),
        PERIMETER,
    );
    assert_close(length(document_of([circle.to_nurbs()])), 2.0 * PI);
    assert_eq!(length(document_of([block([1.0; 3])])), Some(0.0));

    // So heavy a weight draws the curve into the corner of its polygon.
    let corner = [Vec3::X, Vec3::ZERO, Vec3::Y];
    let arc =
        |weight| Nurbs::from_weights(2, &corner, &[1.0, weight, 1.0], vec![0., 0., 0., 1., 1., 1.]);
    assert!((length(document_of([arc(1e7).unwrap()])).unwrap() - 2.0).abs() < 1e-6);
    let endless = document_of([arc(-2.0).unwrap()]).measure();
    assert_eq!((endless.length, causes(&endless)), (None, vec![Cause::Pole]));
}

#[test]
fn what_is_open_has_no_volume_and_says_so() {
    let mut tray = block([1.0, 2.0, 3.0]);
    tray.shells[0].faces.remove(1);
    let beside_a_ball = |tray: &Body| document_of([tray.clone(), ball(3.0)]).measure();
    let broken = beside_a_ball(&tray);
    assert_close(broken.area, 20.0 + 36.0 * PI);
    assert_eq!(
        (broken.volume, broken.centroid, causes(&broken)),
        (None, None, vec![Cause::NotSolid])
    );
    assert!(broken.notes[0].reason.contains("open at 4 of its edges"));

    tray.solid = false;
    let sheet = beside_a_ball(&tray);
    assert_close(sheet.volume, 36.0 * PI);
    assert_eq!(causes(&sheet), [Cause::Open]);
}

#[test]
fn a_face_that_cannot_be_integrated_is_not_left_out_of_a_total() {
    let mut body = block([1.0; 3]);
    body.shells[0].faces.push(Face::new(Surface::Plane(Frame::XY), Vec::new()));
    let measures = body.measure(Unit::MILLIMETRE);
    assert_eq!((measures.area, measures.volume), (None, None));
    assert_eq!(causes(&measures), [Cause::Unmeasured]);
}

#[test]
fn a_face_of_the_wrong_sense_is_read_by_its_loops() {
    let mut body = block([1.0, 2.0, 3.0]);
    body.shells[0].faces[1].reversed = true;
    assert_measures(&body.measure(Unit::MILLIMETRE), 22.0, 6.0, [0.5, 1.0, 1.5]);
}

#[test]
fn a_mesh_has_a_volume_if_it_is_closed() {
    let closed = block_mesh([1.0, 2.0, 3.0]);
    let line = Shape::from(Line::new(Vec3::ZERO, Vec3::X));
    let measures = document_of([closed.into(), line]).measure();
    assert_measures(&measures, 22.0, 6.0, [0.5, 1.0, 1.5]);
    assert_eq!(measures.length, Some(1.0));

    // The fan of this arrowhead folds back over its notch.
    let corners = [[0.0, 0.0], [2.0, 1.0], [4.0, 0.0], [2.0, 3.0]];
    let mut arrow = Mesh::new(corners.map(|[x, y]| Vec3::new(x, y, 0.0)).into());
    arrow.push_polygon(0..4);
    let open = document_of([arrow]).measure();
    assert_close(open.area, 4.0);
    assert_eq!((open.volume, causes(&open)), (None, vec![Cause::Open]));
}
