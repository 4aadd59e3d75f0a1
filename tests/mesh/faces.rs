//! Single faces and polygons.

use std::f64::consts::{PI, TAU};

use nurbex::geometry::{CircularArc, Curve, Frame, Line, NurbsSurface, Surface, Vec2, Vec3};
use nurbex::model::{Body, Face, Mesh, Shell};

use crate::support::*;

fn circle(x: f64, radius: f64, start: f64) -> Vec<Curve> {
    vec![CircularArc::new(Frame::at(Vec3::X * x), radius, start, TAU).into()]
}

fn polygon(corners: &[[f64; 2]]) -> Vec<Curve> {
    let corner = |index: usize| Vec2::from(corners[index % corners.len()]).extend(0.0);
    (0..corners.len()).map(|index| Line::new(corner(index), corner(index + 1)).into()).collect()
}

fn whole(surface: Surface) -> Body {
    let mut body = Body::default();
    body.shells = vec![Shell::new(vec![Face::new(surface, Vec::new())], false)];
    body
}

#[test]
fn chords_that_cross_a_hole_are_refined() {
    let hole = vec![circle(4.0, 5.999, 1.0)[0].reversed()];
    let meshed = sheet(&[circle(0.0, 10.0, 0.3), hole]).mesh(0.2).unwrap();
    let found = triangles(&meshed.mesh);
    assert_eq!(meshed.notes, []);
    assert!(found.iter().all(|&[a, b, c]| (b - a).cross(c - a).z > 0.0));
    assert!((area(&found) - PI * (100.0 - 36.0)).abs() < 0.2 * TAU * 10.0);
}

#[test]
fn edges_that_cross_by_a_hair_are_meshed_all_the_same() {
    let square = polygon(&[[-5.0, -5.0], [5.0, -5.0], [5.0, 5.0], [-5.0, 5.0]]);
    let hole = vec![circle(3.0, 2.0005, 0.0)[0].reversed()];
    let meshed = sheet(&[square, hole]).mesh(0.01).unwrap();
    assert_eq!(meshed.notes, []);
    assert!((area(&triangles(&meshed.mesh)) - (100.0 - 4.0 * PI)).abs() < 0.01 * TAU * 2.0);
}

#[test]
fn edges_that_cross_widely_are_a_loss() {
    let bow = polygon(&[[0.0, 0.0], [10.0, 7.0], [10.0, 0.0], [0.0, 9.0]]);
    assert!(sheet(&[bow]).mesh(0.01).unwrap().notes.iter().any(|note| note.is_loss()));
}

#[test]
fn a_narrow_bump_is_not_passed_over() {
    let point = |index: usize| {
        let [row, column] = [index / 21, index % 21];
        Vec3::new(row as f64, column as f64, if [row, column] == [6, 13] { 1.0 } else { 0.0 })
    };
    let knots: Vec<f64> = (0..25).map(|index| f64::from(index - 3).clamp(0.0, 18.0)).collect();
    let points: Vec<Vec3> = (0..21 * 21).map(point).collect();
    let net = NurbsSurface::from_weights([3, 3], [21, 21], &points, &[], [knots.clone(), knots]);
    assert_covers(&net.unwrap().into(), 0.02);
}

#[test]
fn a_saddle_of_straight_edges_is_refined() {
    let corners = [Vec3::ZERO, Vec3::Y * 10.0, Vec3::X * 10.0, Vec3::splat(10.0)];
    let knots = [0, 1].map(|_| vec![0.0, 0.0, 1.0, 1.0]);
    let saddle = NurbsSurface::from_weights([1, 1], [2, 2], &corners, &[], knots).unwrap();
    assert_covers(&saddle.into(), 0.02);
}

#[test]
fn creases_inside_a_face_are_followed() {
    let heights = [0.0, 3.0, 0.5, 1.0];
    let point = |index: usize| {
        let [row, column] = [index / 3, index % 3];
        Vec3::new(row as f64 * 4.0, column as f64 * 5.0, heights[row] + [0.0, 2.0, 0.0][column])
    };
    let points: Vec<Vec3> = (0..12).map(point).collect();
    let knots = [vec![0.0, 0.0, 0.3, 0.55, 1.0, 1.0], vec![0.0, 0.0, 0.0, 1.0, 1.0, 1.0]];
    assert_covers(
        &NurbsSurface::from_weights([1, 2], [4, 3], &points, &[], knots).unwrap().into(),
        0.02,
    );
}

#[test]
fn a_surface_through_infinity_is_a_loss() {
    let corners = [Vec3::ZERO, Vec3::Y, Vec3::X, Vec3::ONE];
    let knots = [0, 1].map(|_| vec![0.0, 0.0, 1.0, 1.0]);
    let torn = NurbsSurface::from_weights([1, 1], [2, 2], &corners, &[1.0, 1.0, 1.0, -0.7], knots);
    let meshed = whole(torn.unwrap().into()).mesh(0.01).unwrap();
    assert!(meshed.mesh.ends.is_empty() && meshed.notes[0].is_loss());
}

#[track_caller]
fn assert_covers(surface: &Surface, tolerance: f64) {
    let meshed = whole(surface.clone()).mesh(tolerance).unwrap();
    assert_eq!(meshed.notes, []);
    let found = triangles(&meshed.mesh);
    assert!(found.len() < 1000, "{}", found.len());
    let [[_, u], [_, v]] = surface.domain();
    for step in 0..400 {
        let shares = Vec2::new(f64::from(step / 20), f64::from(step % 20)) / 19.0;
        let point = surface.point(shares * Vec2::new(u, v));
        assert!(distance_to(&found, point) <= tolerance, "{point}: {}", distance_to(&found, point));
    }
}

#[test]
fn concave_polygons_stay_within_their_outline() {
    let corners =
        [[4.0, 0.0], [4.0, 1.0], [1.0, 1.0], [1.0, 4.0], [0.0, 4.0], [0.0, 2.0], [0.0, 0.0]];
    let mut mesh = Mesh::new(corners.map(|[y, z]| Vec3::new(7.0, y, z)).to_vec());
    mesh.push_polygon(0..7);
    let found = triangles(&mesh);
    assert_eq!((found.len(), area(&found)), (5, 7.0));
    assert!(found.iter().all(|&[a, b, c]| (b - a).cross(c - a).x > 0.0));
}
