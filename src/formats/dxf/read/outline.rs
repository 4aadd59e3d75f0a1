//! The outlines of filled areas, faces and meshes.

use rustc_hash::FxHashSet;

use super::super::syntax::{Record, Tag};
use super::curves::object_frame;
use super::polyline::{CLOSED, CONTROL_VERTEX, POLYGON_MESH, Vertex, line_path};
use super::{fault, points};
use crate::formats::Reading;
use crate::geometry::{Line, Vec3};
use crate::model::{Cause, Result, Shape};

/// A flag of a polygon mesh: its rows are closed. [`CLOSED`] says the same of its columns.
const CLOSED_ROWS: i64 = 32;
/// A flag of every VERTEX of a polyface mesh.
const OF_POLYFACE: i64 = 128;
/// A flag of such a VERTEX if it is a point. Without it the record is a face.
const HAS_POSITION: i64 = 64;

/// The four corners. A triangle may leave out the fourth, which then repeats the third.
pub(super) fn corners(record: &Record<'_>) -> Result<[Vec3; 4]> {
    let last = if record.get(13).is_some() { 13 } else { 12 };
    Ok([record.point(10)?, record.point(11)?, record.point(12)?, record.point(last)?])
}

/// The outline of a SOLID or TRACE. They list their corners in a zigzag, so the last two swap.
pub(super) fn solid(record: &Record<'_>) -> Result<Shape> {
    let map = object_frame(record)?.to_affine();
    let [a, b, c, d] = corners(record)?.map(|corner| map.transform_point3(corner));
    line_path(&[a, b, d, c], true)
}

/// The visible edges of a 3DFACE.
pub(super) fn face(record: &Record<'_>, out: &mut Vec<Shape>) -> Result<()> {
    let corners = corners(record)?;
    let invisible = record.integer_or(70, 0)? & 15;
    if invisible == 0 {
        out.push(line_path(&corners, true)?);
        return Ok(());
    }
    let edges = (0..4).filter(|side| invisible >> side & 1 == 0).map(|side| [side, (side + 1) % 4]);
    push_edges(&corners, edges, out)
}

/// Adds each edge once, as a line.
fn push_edges(
    vertices: &[Vec3],
    edges: impl IntoIterator<Item = [usize; 2]>,
    out: &mut Vec<Shape>,
) -> Result<()> {
    let mut seen = FxHashSet::default();
    for [a, b] in edges {
        let ends = vertices.get(a).zip(vertices.get(b));
        let (&start, &end) =
            ends.ok_or_else(|| fault("a face names a vertex that does not exist"))?;
        if start != end && seen.insert([a.min(b), a.max(b)]) {
            out.push(Line::new(start, end).into());
        }
    }
    Ok(())
}

/// A POLYLINE that is a polygon mesh or a polyface mesh.
pub(super) fn polyline_mesh(
    head: &Record<'_>,
    vertices: &[Vertex],
    out: &mut Vec<Shape>,
) -> Result<()> {
    let flags = head.integer_or(70, 0)?;
    if flags & POLYGON_MESH != 0 {
        return grid(head, flags, vertices, out);
    }
    let (faces, corners): (Vec<&Vertex>, Vec<&Vertex>) = vertices
        .iter()
        .partition(|vertex| vertex.flags & (OF_POLYFACE | HAS_POSITION) == OF_POLYFACE);
    let corners: Vec<Vec3> = corners.iter().map(|vertex| vertex.point).collect();
    let edges = faces.iter().flat_map(|face| {
        let count = face.corners.iter().take_while(|&&corner| corner != 0).count();
        let index = move |side: usize| face.corners[side % count].unsigned_abs() as usize - 1;
        // A negative number hides the edge that leaves the vertex.
        (0..count)
            .filter(|&side| face.corners[side] > 0)
            .map(move |side| [index(side), index(side + 1)])
    });
    push_edges(&corners, edges, out)
}

/// The rows and columns of a polygon mesh, as polylines.
fn grid(head: &Record<'_>, flags: i64, vertices: &[Vertex], out: &mut Vec<Shape>) -> Result<()> {
    let drawn = vertices.iter().filter(|vertex| vertex.flags & CONTROL_VERTEX == 0);
    let corners: Vec<Vec3> = drawn.map(|vertex| vertex.point).collect();
    // A smoothed mesh holds its control points too, and counts the drawn vertices in other groups.
    let [rows_code, columns_code] =
        if corners.len() < vertices.len() { [73, 74] } else { [71, 72] };
    let rows = head.integer_or(rows_code, 0)?;
    let columns = head.integer_or(columns_code, 0)?;
    if rows.min(columns) < 2 || rows.checked_mul(columns) != Some(corners.len() as i64) {
        return Err(fault(format!(
            "{} vertices make no mesh of {rows} by {columns}",
            corners.len()
        )));
    }
    let columns = columns as usize;
    for row in corners.chunks(columns) {
        out.push(line_path(row, flags & CLOSED_ROWS != 0)?);
    }
    for column in 0..columns {
        let column: Vec<Vec3> = corners[column..].iter().step_by(columns).copied().collect();
        out.push(line_path(&column, flags & CLOSED != 0)?);
    }
    out.retain(|shape| !matches!(shape, Shape::Point(_)));
    Ok(())
}

/// The edges of a MESH before any subdivision.
pub(super) fn mesh(
    record: &Record<'_>,
    reading: &mut Reading<'_>,
    out: &mut Vec<Shape>,
) -> Result<()> {
    // An entity's graphics data uses group 92 as well, so the lists are found from the subclass.
    let tags = &record.tags()[record.index(71).unwrap_or(0)..];
    let list = |head: u16, codes: &[u16]| -> &[Tag<'_>] {
        let rest =
            tags.iter().position(|tag| tag.code == head).map_or(&[][..], |at| &tags[at + 1..]);
        &rest[..rest.iter().take_while(|tag| codes.contains(&tag.code)).count()]
    };
    let vertices = points(list(92, &[10, 20, 30]), 10)?;
    let index = |tag: &Tag<'_>| Ok(usize::try_from(tag.integer()?).unwrap_or(usize::MAX));
    let numbers = list(93, &[90]).iter().map(index).collect::<Result<Vec<usize>>>()?;
    let mut rest = numbers.as_slice();
    let mut edges = Vec::new();
    while let Some((&count, after)) = rest.split_first() {
        let (face, after) =
            after.split_at_checked(count).ok_or_else(|| fault("a face is cut short"))?;
        edges.extend((0..count).map(|side| [face[side], face[(side + 1) % count]]));
        rest = after;
    }
    push_edges(&vertices, edges, out)?;
    if out.is_empty() {
        return Err(fault("it has no face"));
    }
    if record.integer_or(91, 0)? > 0 {
        reading.report.warn(
            Cause::Unsupported,
            record.place(),
            "a smoothed MESH is carried as its control mesh",
        );
    }
    Ok(())
}
