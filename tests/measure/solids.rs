//! Bodies and meshes whose measures are known.

use nurbex::geometry::{Affine, CircularArc, Curve, Frame, Line, Surface, Vec3};
use nurbex::model::{
    Body, Coedge, Definition, Document, Edge, Face, Instance, Item, Loop, Mesh, Shape, Shell,
};

/// The corners of each side of a box, counter-clockwise from outside. Bit 0 of a corner is its X.
const SIDES: [[usize; 4]; 6] =
    [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]];

fn corners(size: Vec3) -> Vec<Vec3> {
    (0..8).map(|i| size * Vec3::from([1, 2, 4].map(|bit| f64::from(i & bit != 0)))).collect()
}

fn solid(vertices: Vec<Vec3>, edges: Vec<Edge>, faces: Vec<Face>) -> Body {
    let mut body = Body::default();
    body.vertices = vertices;
    body.edges = edges;
    body.shells.push(Shell::new(faces, true));
    body.solid = true;
    body
}

/// A box from the origin. Its first face is the bottom, and its second the top.
pub fn block(size: impl Into<Vec3>) -> Body {
    let at = corners(size.into());
    let mut edges: Vec<Edge> = Vec::new();
    let faces = SIDES.map(|side| {
        let coedges = (0..4).map(|i| {
            let [from, to] = [side[i], side[(i + 1) % 4]];
            let known = edges.iter().position(|edge| edge.vertices == [to, from]);
            if known.is_none() {
                edges.push(Edge::new(Line::new(at[from], at[to]).into(), [from, to]));
            }
            Coedge::new(known.unwrap_or(edges.len() - 1), known.is_some())
        });
        let along = at[side[1]] - at[side[0]];
        let frame = Frame::from_axes(at[side[0]], along.cross(at[side[3]] - at[side[0]]), along);
        Face::new(Surface::Plane(frame.unwrap()), vec![Loop::Edges(coedges.collect())])
    });
    solid(at, edges, faces.into())
}

pub fn block_mesh(size: impl Into<Vec3>) -> Mesh {
    let mut mesh = Mesh::new(corners(size.into()));
    SIDES.into_iter().for_each(|side| mesh.push_polygon(side.map(|corner| corner as u32)));
    mesh
}

/// Adds a circle about `center` that is level, and gives the index of its edge.
fn add_ring(body: &mut Body, center: Vec3, radius: f64) -> usize {
    let circle = Curve::from(CircularArc::circle(Frame::at(center), radius));
    body.vertices.push(circle.start());
    body.edges.push(Edge::new(circle, [body.vertices.len() - 1; 2]));
    body.edges.len() - 1
}

fn ring(edge: usize, reversed: bool) -> Loop {
    Loop::Edges(vec![Coedge::new(edge, reversed)])
}

/// A [`block`] with a hole along Z through `[x, y]`.
pub fn drilled(size: [f64; 3], [x, y]: [f64; 2], radius: f64) -> Body {
    let mut body = block(size);
    let [low, high] = [0.0, size[2]].map(|z| add_ring(&mut body, Vec3::new(x, y, z), radius));
    let faces = &mut body.shells[0].faces;
    faces[0].loops.push(ring(low, false));
    faces[1].loops.push(ring(high, true));
    let cylinder = Surface::Cylinder { frame: Frame::at(Vec3::new(x, y, 0.0)), radius };
    let mut wall = Face::new(cylinder, vec![ring(low, true), ring(high, false)]);
    wall.reversed = true;
    faces.push(wall);
    body
}

/// A [`block`] whose top has half a ball on it at `[x, y]`.
pub fn studded(size: [f64; 3], [x, y]: [f64; 2], radius: f64) -> Body {
    let mut body = block(size);
    let center = Vec3::new(x, y, size[2]);
    let rim = add_ring(&mut body, center, radius);
    let faces = &mut body.shells[0].faces;
    faces[1].loops.push(ring(rim, true));
    faces.push(Face::new(
        Surface::Sphere { frame: Frame::at(center), radius },
        vec![ring(rim, false)],
    ));
    body
}

/// The solid within a closed surface.
pub fn whole(surface: Surface) -> Body {
    solid(Vec::new(), Vec::new(), vec![Face::new(surface, Vec::new())])
}

pub fn ball(radius: f64) -> Body {
    whole(Surface::Sphere { frame: Frame::XY, radius })
}

/// A cone with its tip at the origin, and its base at `height`.
pub fn cone(radius: f64, height: f64) -> Body {
    let mut body = solid(Vec::new(), Vec::new(), Vec::new());
    let rim = add_ring(&mut body, Vec3::Z * height, radius);
    let side = Surface::Cone { frame: Frame::XY, radius: 0.0, half_angle: radius.atan2(height) };
    body.shells[0].faces = vec![
        Face::new(side, vec![ring(rim, true)]),
        Face::new(Surface::Plane(Frame::at(Vec3::Z * height)), vec![ring(rim, false)]),
    ];
    body
}

/// The same body on spline surfaces, which reach to `extent` where the others have no end.
pub fn on_splines(mut body: Body, extent: f64) -> Body {
    for face in body.faces_mut() {
        let range = face.surface.domain().map(|[low, high]| [low.max(-extent), high.min(extent)]);
        face.surface = face.surface.to_nurbs(range).unwrap().into();
    }
    body
}

/// A document that places `shape` by each of `maps`.
pub fn placed(shape: impl Into<Shape>, maps: &[Affine]) -> Document {
    let mut document = Document::default();
    let part = document.add_definition(Definition::new("part", vec![Item::new(shape)]));
    document.items.extend(maps.iter().map(|&map| Item::new(Instance::new(part, map))));
    document
}
