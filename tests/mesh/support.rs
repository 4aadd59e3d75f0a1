//! Solids whose true shape is known, and checks on triangles that use nothing of the mesher.

use std::collections::HashMap;

use nurbex::geometry::{CircularArc, Curve, Frame, Line, Surface, Vec3};
use nurbex::model::{Body, Coedge, Edge, Face, Loop, Mesh, Shell};

pub type Triangle = [Vec3; 3];

pub fn triangles(mesh: &Mesh) -> Vec<Triangle> {
    mesh.triangles().map(|triangle| triangle.map(|at| mesh.vertices[at as usize])).collect()
}

/// The triangles of a binary STL file, whose count and normals must fit them.
pub fn facets(stl: &[u8]) -> Vec<Triangle> {
    assert!(!stl.starts_with(b"solid"));
    let count = u32::from_le_bytes(stl[80..84].try_into().unwrap()) as usize;
    assert_eq!(stl.len(), 84 + 50 * count);
    let facet = |record: &[u8]| {
        let number =
            |at: usize| f64::from(f32::from_le_bytes(record[4 * at..][..4].try_into().unwrap()));
        let [normal, a, b, c] = [0, 3, 6, 9].map(|at| Vec3::from([at, at + 1, at + 2].map(number)));
        assert!(normal.distance((b - a).cross(c - a).normalize()) < 1e-6, "{a} {b} {c}");
        [a, b, c]
    };
    stl[84..].chunks(50).map(facet).collect()
}

/// Whether each side is run exactly once in each direction.
pub fn is_closed(triangles: &[Triangle]) -> bool {
    let key = |point: Vec3| point.to_array().map(f64::to_bits);
    let mut sides = HashMap::new();
    for &[a, b, c] in triangles {
        for (from, to) in [(a, b), (b, c), (c, a)] {
            *sides.entry((key(from), key(to))).or_insert(0) += 1;
        }
    }
    sides.iter().all(|(&(from, to), &count)| count == 1 && sides.get(&(to, from)) == Some(&1))
}

pub fn volume(triangles: &[Triangle]) -> f64 {
    let origin = triangles[0][0];
    triangles.iter().map(|&[a, b, c]| (a - origin).dot((b - a).cross(c - a)) / 6.0).sum()
}

pub fn area(triangles: &[Triangle]) -> f64 {
    triangles.iter().map(|&[a, b, c]| (b - a).cross(c - a).length() / 2.0).sum()
}

/// Points all over each triangle, at other places than the mesher measures.
pub fn points_on(triangles: &[Triangle]) -> impl Iterator<Item = Vec3> {
    let fifths = || (0..5).flat_map(|i| (0..=5 - i).map(move |j| [i, j]));
    let weights = move || fifths().skip(1).map(|pair| pair.map(|k| f64::from(k) / 5.0));
    triangles
        .iter()
        .flat_map(move |&[a, b, c]| weights().map(move |[s, t]| a + (b - a) * s + (c - a) * t))
}

/// The distance to the nearest triangle, if that is below 1; else something larger.
pub fn distance_to(triangles: &[Triangle], point: Vec3) -> f64 {
    let to_triangle = |&[a, b, c]: &Triangle| {
        let normal = (b - a).cross(c - a).normalize();
        let sides = [(a, b), (b, c), (c, a)];
        if sides.iter().all(|&(from, to)| (to - from).cross(point - from).dot(normal) >= 0.0) {
            return (point - a).dot(normal).abs();
        }
        let to_side = |(from, to): (Vec3, Vec3)| {
            let share = (point - from).dot(to - from) / from.distance_squared(to);
            point.distance(from.lerp(to, share.clamp(0.0, 1.0)))
        };
        sides.map(to_side).into_iter().fold(f64::INFINITY, f64::min)
    };
    let is_near =
        |&&[a, b, c]: &&Triangle| point.distance(a) <= 1.0 + a.distance(b).max(a.distance(c));
    triangles.iter().filter(is_near).map(to_triangle).fold(f64::INFINITY, f64::min)
}

/// The point at a distance from the Z axis and at a height, in the plane of X and Z.
pub fn at(radius: f64, height: f64) -> Vec3 {
    Vec3::new(radius, 0.0, height)
}

pub fn lines(corners: &[[f64; 2]]) -> Vec<Curve> {
    let line =
        |pair: &[[f64; 2]]| Line::new(at(pair[0][0], pair[0][1]), at(pair[1][0], pair[1][1]));
    corners.windows(2).map(|pair| line(pair).into()).collect()
}

/// An arc in the plane of X and Z, with its angles from X towards Z.
pub fn arc(center: Vec3, radius: f64, start: f64, sweep: f64) -> Curve {
    CircularArc::new(Frame { origin: center, x: Vec3::X, y: Vec3::Z }, radius, start, sweep).into()
}

/// The solid that a counter-clockwise profile sweeps about Z, of analytic faces without seams. The
/// circles begin at different angles, and a tip is a loop of one vertex.
pub fn turned(profile: &[Curve]) -> Body {
    let mut body = Body::default();
    body.solid = true;
    let is_ring = profile[0].start().x > 1e-9;
    let joints = profile
        .iter()
        .map(Curve::start)
        .chain((!is_ring).then(|| profile[profile.len() - 1].end()));
    let mut rims = Vec::new();
    for (index, joint) in joints.enumerate() {
        let frame = Frame::at(at(0.0, joint.z));
        if joint.x > 1e-9 {
            let circle = CircularArc::new(frame, joint.x, index as f64, std::f64::consts::TAU);
            body.vertices.push(circle.start());
            body.edges.push(Edge::new(circle.into(), [index; 2]));
            rims.push(Some(body.edges.len() - 1));
        } else {
            body.vertices.push(frame.origin);
            rims.push(None);
        }
    }
    let face = |(index, curve): (usize, &Curve)| {
        let surface = swept(curve);
        let bound = |(joint, reversed): (usize, bool)| match rims[joint] {
            Some(edge) => Some(Loop::Edges(vec![Coedge::new(edge, reversed)])),
            None => (surface.kind() == "cone").then_some(Loop::Vertex(joint)),
        };
        let ends = [(index, false), ((index + 1) % rims.len(), true)];
        let loops = ends.into_iter().filter_map(bound).collect();
        let [middle, tangent] =
            curve.point_and_velocity(curve.domain()[0].midpoint(curve.domain()[1]));
        let normal = surface.normal(surface.closest_parameters(middle));
        let mut face = Face::new(surface, loops);
        face.reversed = normal.dot(Vec3::Y.cross(tangent)) < 0.0;
        face
    };
    body.shells = vec![Shell::new(profile.iter().enumerate().map(face).collect(), true)];
    body
}

fn swept(curve: &Curve) -> Surface {
    let level = |point: Vec3| Frame::at(at(0.0, point.z));
    match curve {
        Curve::Line(Line { start, end, .. }) if start.z == end.z => Surface::Plane(level(*start)),
        Curve::Line(Line { start, end, .. }) if start.x == end.x => {
            Surface::Cylinder { frame: level(*start), radius: start.x }
        }
        Curve::Line(Line { start, end, .. }) => {
            let slope = (end.x - start.x) / (end.z - start.z);
            let frame = if slope > 0.0 { level(*start) } else { level(*start).flipped() };
            Surface::Cone { frame, radius: start.x, half_angle: slope.abs().atan() }
        }
        Curve::Arc(arc) => {
            let center = arc.frame().origin;
            if center.x == 0.0 {
                Surface::Sphere { frame: level(center), radius: arc.radius() }
            } else {
                Surface::Torus { frame: level(center), major: center.x, minor: arc.radius() }
            }
        }
        _ => Surface::Revolution {
            profile: Box::new(curve.clone()),
            origin: Vec3::ZERO,
            axis: Vec3::Z,
        },
    }
}

/// A flat face in XY within these loops of curves, each of which begins where the last ends.
pub fn sheet(loops: &[Vec<Curve>]) -> Body {
    let mut body = Body::default();
    let mut bounds = Vec::new();
    for curves in loops {
        let first = body.edges.len();
        for (index, curve) in curves.iter().enumerate() {
            body.vertices.push(curve.start());
            body.edges.push(Edge::new(
                curve.clone(),
                [first + index, first + (index + 1) % curves.len()],
            ));
        }
        bounds.push(Loop::Edges(
            (first..body.edges.len()).map(|edge| Coedge::new(edge, false)).collect(),
        ));
    }
    body.shells = vec![Shell::new(vec![Face::new(Surface::Plane(Frame::XY), bounds)], false)];
    body
}

/// A cylinder of radius 5 and height 20.
pub fn pin() -> Body {
    turned(&lines(&[[0.0, 0.0], [5.0, 0.0], [5.0, 20.0], [0.0, 20.0]]))
}
