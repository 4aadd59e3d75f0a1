//! LWPOLYLINE, and POLYLINE with its vertices.
//!
//! Each vertex has a bulge, which shapes the segment that leaves it. The bulge is the tangent of a
//! quarter of the arc's sweep: 0 is a line, 1 a counter-clockwise half circle, and -1 a clockwise
//! one.

use std::collections::BTreeSet;

use super::super::meshes::{POLYFACE_MESH, POLYGON_MESH};
use super::super::syntax::{Cursor, Record, Tag};
use super::curves::object_frame;
use super::{color_of, fault, points};
use crate::formats::Reading;
use crate::geometry::{CircularArc, Curve, Frame, Line, NOISE, Vec3};
use crate::model::{Cause, Color, Path, Result, Shape};

pub(super) const CLOSED: i64 = 1;
/// A 3D polyline, which has world coordinates and no bulges.
const SPATIAL: i64 = 8;
/// A flag of a vertex: it is a control point of a spline-fit polyline, and is not drawn.
const CONTROL_VERTEX: i64 = 16;

/// Two planes are one if the sine between their normals is below this. Rounding leaves less.
const MAX_TILT: f64 = 1e-6;

/// A VERTEX record.
#[derive(Clone, Copy, Debug)]
pub(super) struct Vertex {
    pub(super) point: Vec3,
    bulge: f64,
    pub(super) flags: i64,
    /// For a face of a polyface mesh, the numbers of its vertices.
    pub(super) corners: [i32; 4],
    /// The widths at the start and at the end of the segment that leaves it, where it has its own.
    widths: [Option<f64>; 2],
    /// The colour of such a face.
    pub(super) color: Color,
}

/// The vertices that follow a POLYLINE.
pub(super) struct Polyline {
    pub(super) vertices: Vec<Vertex>,
    /// The layers that the faces of a polyface mesh name.
    pub(super) face_layers: BTreeSet<Vec<u8>>,
}

impl Polyline {
    /// Reads the VERTEX records at the cursor. `None` if the input ends among them.
    pub(super) fn read<'a>(
        cursor: &mut Cursor<'a>,
        record: &mut Record<'a>,
    ) -> Option<Result<Polyline>> {
        let mut vertices = Ok(Vec::new());
        let mut face_layers = BTreeSet::new();
        loop {
            let before = *cursor;
            let found = cursor.read(record);
            if record.kind() != b"VERTEX" {
                // A record that is cut off within its kind may have been another vertex.
                if !found || (record.is_cut && b"VERTEX".starts_with(record.kind())) {
                    return None;
                }
                *cursor = before;
                return Some(vertices.map(|vertices| Polyline { vertices, face_layers }));
            }
            if record.get(71).is_some() {
                face_layers.extend(record.word(8).map(<[u8]>::to_vec));
            }
            match (&mut vertices, vertex(record)) {
                (Ok(list), Ok(vertex)) => list.push(vertex),
                (Ok(_), Err(error)) => vertices = Err(error),
                (Err(_), _) => {}
            }
        }
    }

    pub(super) fn is_mesh(head: &Record<'_>) -> Result<bool> {
        Ok(head.integer_or(70, 0)? & (POLYGON_MESH | POLYFACE_MESH) != 0)
    }

    pub(super) fn shape(&self, head: &Record<'_>, reading: &mut Reading<'_>) -> Result<Shape> {
        let flags = head.integer_or(70, 0)?;
        let drawn = self.vertices.iter().filter(|vertex| vertex.flags & CONTROL_VERTEX == 0);
        if flags & SPATIAL != 0 {
            let corners: Vec<Vec3> = drawn.map(|vertex| vertex.point).collect();
            return line_path(&corners, flags & CLOSED != 0);
        }
        // The elevation belongs to the head, but some programs give it to the vertices only.
        let elevation = head.real_or(30, head.real_or(38, 0.0)?)?;
        let first = self.vertices.first().map_or(0.0, |vertex| vertex.point.z);
        let plane = plane_at(head, if elevation == 0.0 { first } else { elevation })?;
        let corners: Vec<(Vec3, f64)> =
            drawn.clone().map(|vertex| (vertex.point, vertex.bulge)).collect();
        let mut shape = bulge_path(&plane, &corners, flags & CLOSED != 0)?;
        let usual = [40, 41].map(|code| head.get(code).map_or(0.0, width));
        let widths = drawn.map(|vertex| [0, 1].map(|end| vertex.widths[end].unwrap_or(usual[end])));
        if widths.clone().any(|pair| pair != [0.0; 2]) {
            widen(&mut shape, &plane, &corners, widths, head, reading);
        }
        Ok(shape)
    }
}

fn vertex(record: &Record<'_>) -> Result<Vertex> {
    record.check_whole()?;
    let mut corners = [0; 4];
    for (corner, code) in corners.iter_mut().zip(71..) {
        *corner = record.integer_or(code, 0)?.clamp(-i64::from(i32::MAX), i32::MAX.into()) as i32;
    }
    Ok(Vertex {
        point: if corners[0] == 0 {
            record.point(10)?
        } else {
            record.vector_or(10, Vec3::ZERO)?
        },
        bulge: record.real_or(42, 0.0)?,
        flags: record.integer_or(70, 0)?,
        corners,
        widths: [40, 41].map(|code| record.get(code).map(width)),
        color: if corners[0] == 0 { Color::ByLayer } else { color_of(record) },
    })
}

/// A width that cannot be read counts as none, so that the geometry is kept.
fn width(tag: &Tag<'_>) -> f64 {
    tag.real().map_or(0.0, f64::abs)
}

/// Gives the path through `corners` the `widths` of the segments that leave them, or says why not.
fn widen(
    shape: &mut Shape,
    plane: &Frame,
    corners: &[(Vec3, f64)],
    widths: impl Iterator<Item = [f64; 2]>,
    record: &Record<'_>,
    reading: &mut Reading<'_>,
) {
    let mut warn = |message| _ = reading.report.warn(Cause::Appearance, record.place(), message);
    let (Shape::Path(path), true) = (shape, reading.whole) else {
        return warn("a polyline with a width is carried as its centre line");
    };
    let points = corners.iter().map(|(local, _)| plane.point(local.x, local.y));
    let segments = points.clone().zip(points.cycle().skip(1)).zip(widths);
    let drawn = segments.filter(|((start, end), _)| start != end).map(|(_, pair)| pair);
    path.widths = drawn.take(path.curves.len()).collect();
    if path.widths.iter().all(|&pair| pair == [0.0; 2]) {
        path.widths.clear();
    } else if path.normal().cross(plane.normal()).length() > MAX_TILT {
        warn("a straight polyline with a width is turned about its line to face upwards");
    }
}

/// The widths of the segment that leaves each vertex of an LWPOLYLINE. Group 43 gives one width to
/// all, if no vertex has its own.
fn lightweight_widths(record: &Record<'_>) -> Vec<[f64; 2]> {
    let mut widths: Vec<[f64; 2]> = Vec::new();
    for tag in record.tags() {
        match (tag.code, widths.last_mut()) {
            (10, _) => widths.push([0.0; 2]),
            (40 | 41, Some(pair)) => pair[usize::from(tag.code - 40)] = width(tag),
            _ => {}
        }
    }
    if widths.iter().all(|&pair| pair == [0.0; 2]) {
        widths.fill([record.get(43).map_or(0.0, width); 2]);
    }
    widths
}

/// The object coordinate system, moved by `elevation` along its normal.
pub(super) fn plane_at(record: &Record<'_>, elevation: f64) -> Result<Frame> {
    let frame = object_frame(record)?;
    Ok(Frame { origin: frame.normal() * elevation, ..frame })
}

/// The shape of an LWPOLYLINE.
pub(super) fn lightweight(record: &Record<'_>, reading: &mut Reading<'_>) -> Result<Shape> {
    let plane = plane_at(record, record.real_or(38, 0.0)?)?;
    let corners = corners(record.tags())?;
    let mut shape = bulge_path(&plane, &corners, record.integer_or(70, 0)? & CLOSED != 0)?;
    if record.tags().iter().any(|tag| matches!(tag.code, 40 | 41 | 43) && width(tag) != 0.0) {
        widen(
            &mut shape,
            &plane,
            &corners,
            lightweight_widths(record).into_iter(),
            record,
            reading,
        );
    }
    Ok(shape)
}

/// The points of group 10, each with the bulge that follows it.
pub(super) fn corners(tags: &[Tag<'_>]) -> Result<Vec<(Vec3, f64)>> {
    let mut corners: Vec<(Vec3, f64)> = points(tags, 10)?.into_iter().map(|p| (p, 0.0)).collect();
    let mut seen = 0;
    for tag in tags {
        match tag.code {
            10 => seen += 1,
            42 if seen > 0 => corners[seen - 1].1 = tag.real()?,
            _ => {}
        }
    }
    Ok(corners)
}

/// The path through points of `plane`. Each bulge shapes the segment that leaves its point.
pub(super) fn bulge_path(plane: &Frame, corners: &[(Vec3, f64)], closed: bool) -> Result<Shape> {
    let normal = plane.normal();
    let corner = |index: usize| {
        let (local, bulge) = corners[index];
        (plane.point(local.x, local.y), bulge)
    };
    path(corners.len(), corner, normal, closed)
}

/// The path of lines through `corners`.
pub(super) fn line_path(corners: &[Vec3], closed: bool) -> Result<Shape> {
    path(corners.len(), |index| (corners[index], 0.0), Vec3::Z, closed)
}

/// The path through `count` vertices, each a point and a bulge. A repeated point makes no segment,
/// and if no segment is left the result is a point.
fn path(
    count: usize,
    corner: impl Fn(usize) -> (Vec3, f64),
    normal: Vec3,
    closed: bool,
) -> Result<Shape> {
    let last = count.checked_sub(1).ok_or_else(|| fault("it has no vertex"))?;
    let segments = last + usize::from(closed);
    let mut curves: Vec<Curve> = Vec::with_capacity(segments);
    for index in 0..segments {
        let (start, bulge) = corner(index);
        let (end, _) = corner((index + 1) % count);
        if start != end {
            // A bulge as small as rounding noise bends the segment by less than the precision of
            // its ends, so it gives a line.
            let arc =
                (bulge.abs() > NOISE).then(|| CircularArc::from_bulge(start, end, bulge, normal));
            curves.push(arc.flatten().map_or(Line::new(start, end).into(), Curve::from));
        }
    }
    if curves.is_empty() {
        return Ok(Shape::Point(corner(0).0));
    }
    Ok(Path::new(curves, closed || corner(0).0 == corner(last).0).into())
}
