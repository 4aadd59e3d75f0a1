//! 3DFACE, MESH, and the two kinds of POLYLINE that are meshes.

use super::super::meshes::{
    CLOSED_COLUMNS, CLOSED_ROWS, CONTROL_POINT, HAS_POSITION, OF_POLYFACE, POLYGON_MESH, SMOOTHINGS,
};
use super::super::syntax::{Record, Tag};
use super::outline::corners;
use super::polyline::{Polyline, Vertex, line_path};
use super::{color_of, fault, points};
use crate::formats::Reading;
use crate::geometry::{Line, Vec3};
use crate::model::{Cause, ControlNet, Crease, Mesh, MeshForm, Result, Shape};

/// Adds to `out` a mesh if it `is_whole`, and else its visible edges.
pub(super) fn entity(
    record: &Record<'_>,
    polyline: Option<&Polyline>,
    is_whole: bool,
    reading: &mut Reading<'_>,
    out: &mut Vec<Shape>,
) -> Result<()> {
    let mesh = match polyline {
        Some(polyline) if record.integer_or(70, 0)? & POLYGON_MESH != 0 => {
            grid(record, &polyline.vertices)?
        }
        Some(polyline) => polyface(record, &polyline.vertices),
        None if record.kind() == b"MESH" => subdivision(record, is_whole, reading)?,
        None => face(record)?,
    };
    if mesh.corners.iter().any(|&corner| corner as usize >= mesh.vertices.len()) {
        return Err(fault("a face names a vertex that does not exist"));
    }
    if !is_whole {
        return outline(&mesh, record, reading, out);
    }
    mesh.validate().map_err(fault)?;
    let own_layer = record.word(8).unwrap_or(b"0");
    let is_other = |layer: &Vec<u8>| layer != b"0" && !layer.eq_ignore_ascii_case(own_layer);
    if polyline.is_some_and(|polyline| polyline.face_layers.iter().any(is_other)) {
        let message = "faces lie on other layers than their mesh, and take its layer";
        reading.report.warn(Cause::Appearance, record.place(), message);
    }
    out.push(mesh.into());
    Ok(())
}

/// The visible edges of a mesh as curves.
fn outline(
    mesh: &Mesh,
    record: &Record<'_>,
    reading: &mut Reading<'_>,
    out: &mut Vec<Shape>,
) -> Result<()> {
    match mesh.form {
        MeshForm::Face if mesh.hidden_edges.is_empty() => {
            out.push(line_path(&mesh.vertices, true)?);
        }
        MeshForm::Grid { rows, closed: [closed_columns, closed_rows], .. } => {
            let columns = mesh.vertices.len() / rows as usize;
            for row in mesh.vertices.chunks(columns) {
                out.push(line_path(row, closed_rows)?);
            }
            for column in 0..columns {
                let points = mesh.vertices[column..].iter().step_by(columns);
                out.push(line_path(&points.copied().collect::<Vec<_>>(), closed_columns)?);
            }
            out.retain(|shape| !matches!(shape, Shape::Point(_)));
        }
        _ => out.extend(mesh.visible_edges().into_iter().map(|[a, b]| Line::new(a, b).into())),
    }
    if let MeshForm::Subdivision { level, .. } = mesh.form {
        if out.is_empty() {
            return Err(fault("it has no face"));
        }
        if level > 0 {
            let message = "a smoothed MESH is carried as its control mesh";
            reading.report.warn(Cause::Unsupported, record.place(), message);
        }
    }
    Ok(())
}

/// A face of one or two corners draws a point or a line. It repeats its last to have three.
fn padded<T: Copy>(corners: &[T]) -> impl Iterator<Item = T> {
    let repeats = 3usize.saturating_sub(corners.len());
    corners.iter().chain(corners.last().into_iter().cycle().take(repeats)).copied()
}

fn face(record: &Record<'_>) -> Result<Mesh> {
    let mut vertices = corners(record)?.to_vec();
    let invisible = record.integer_or(70, 0)?;
    let mut hidden_edges: Vec<bool> = (0..4).map(|side| invisible >> side & 1 == 1).collect();
    // Programs disagree on which of the two last marks is for the third side of a triangle. Where
    // the marks differ both stay, and with them the fourth corner.
    if vertices[2] == vertices[3] && hidden_edges[2] == hidden_edges[3] {
        vertices.pop();
        hidden_edges.pop();
    }
    if !hidden_edges.contains(&true) {
        hidden_edges = Vec::new();
    }
    let mut mesh = Mesh { vertices, hidden_edges, form: MeshForm::Face, ..Mesh::default() };
    mesh.push_polygon(0..mesh.vertices.len() as u32);
    Ok(mesh)
}

fn polyface(head: &Record<'_>, records: &[Vertex]) -> Mesh {
    let mut mesh = Mesh { form: MeshForm::Polygons, ..Mesh::default() };
    for record in records {
        if record.flags & (OF_POLYFACE | HAS_POSITION) != OF_POLYFACE {
            mesh.vertices.push(record.point);
            continue;
        }
        let count = record.corners.iter().take_while(|&&corner| corner != 0).count();
        if count > 0 {
            let numbers = || padded(&record.corners[..count]);
            mesh.push_polygon(numbers().map(|number| number.unsigned_abs() - 1));
            // A negative number hides the edge that leaves the vertex.
            mesh.hidden_edges.extend(numbers().map(|number| number < 0));
            mesh.colors.push(record.color);
        }
    }
    if !mesh.hidden_edges.contains(&true) {
        mesh.hidden_edges = Vec::new();
    }
    let own = color_of(head);
    if mesh.colors.iter().all(|color| *color == own) {
        mesh.colors = Vec::new();
    }
    mesh
}

/// The number of rows, which group `code` gives. The next group counts the columns.
fn rows_of(head: &Record<'_>, code: u16, points: &[Vec3]) -> Result<u32> {
    let rows = head.integer_or(code, 0)?;
    let columns = head.integer_or(code + 1, 0)?;
    let count = points.len();
    if rows.min(columns) < 2 || rows.checked_mul(columns) != Some(count as i64) {
        return Err(fault(format!("{count} vertices make no mesh of {rows} by {columns}")));
    }
    Ok(rows as u32)
}

fn grid(head: &Record<'_>, records: &[Vertex]) -> Result<Mesh> {
    let [vertices, control] = [0, CONTROL_POINT].map(|flag| -> Vec<Vec3> {
        let chosen = records.iter().filter(|record| record.flags & CONTROL_POINT == flag);
        chosen.map(|record| record.point).collect()
    });
    // A smoothed mesh holds its control points too, and counts the drawn vertices in other groups.
    let rows = rows_of(head, if control.is_empty() { 71 } else { 73 }, &vertices)?;
    let columns = vertices.len() as u32 / rows;
    let kind = head.integer_or(75, 0)?;
    let smoothing = SMOOTHINGS.iter().find(|(_, code)| *code == kind);
    // Control points that make no surface have no bearing on what shows.
    let net = smoothing
        .zip(rows_of(head, 71, &control).ok())
        .map(|(&(smoothing, _), rows)| ControlNet { smoothing, rows, points: control });
    let flags = head.integer_or(70, 0)?;
    let closed = [CLOSED_COLUMNS, CLOSED_ROWS].map(|flag| flags & flag != 0);
    let mut mesh = Mesh { vertices, form: MeshForm::Grid { rows, closed, net }, ..Mesh::default() };
    let vertex = |[row, column]: [u32; 2]| row % rows * columns + column % columns;
    for m in 0..rows - u32::from(!closed[0]) {
        for n in 0..columns - u32::from(!closed[1]) {
            mesh.push_polygon([[m, n], [m + 1, n], [m + 1, n + 1], [m, n + 1]].map(vertex));
        }
    }
    Ok(mesh)
}

/// A MESH before any subdivision. Its creases are read only if it `is_whole`.
fn subdivision(record: &Record<'_>, is_whole: bool, reading: &mut Reading<'_>) -> Result<Mesh> {
    // An entity's graphics data uses group 92 as well, so the lists are found from the subclass.
    let tags = &record.tags()[record.index(71).unwrap_or(0)..];
    // The tags of a list, and all that follow it.
    let list = |head: u16, codes: &[u16]| -> (&[Tag<'_>], &[Tag<'_>]) {
        let rest =
            tags.iter().position(|tag| tag.code == head).map_or(&[][..], |at| &tags[at + 1..]);
        rest.split_at(rest.iter().take_while(|tag| codes.contains(&tag.code)).count())
    };
    let indices = |head: u16| -> Result<Vec<u32>> {
        let index = |tag: &Tag<'_>| Ok(u32::try_from(tag.integer()?).unwrap_or(u32::MAX));
        list(head, &[90]).0.iter().map(index).collect()
    };
    let mut mesh = Mesh::new(points(list(92, &[10, 20, 30]).0, 10)?);
    let numbers = indices(93)?;
    let mut rest = numbers.as_slice();
    while let Some((&count, after)) = rest.split_first() {
        let face;
        (face, rest) =
            after.split_at_checked(count as usize).ok_or_else(|| fault("a face is cut short"))?;
        if !face.is_empty() {
            mesh.push_polygon(padded(face));
        }
    }
    let mut creases = Vec::new();
    if is_whole {
        let (values, after) = list(95, &[140]);
        for (ends, value) in indices(94)?.as_chunks().0.iter().zip(values) {
            creases.push(Crease { ends: *ends, sharpness: value.real()? });
        }
        creases.retain(|crease| crease.sharpness != 0.0);
        if after.first().is_some_and(|tag| tag.code == 90 && tag.integer().is_ok_and(|n| n > 0)) {
            let reason = "the colours and materials of single faces of a MESH are not read";
            reading.report.not_carried(Cause::Appearance, "face colour", record.place(), reason);
        }
    }
    let level = record.integer_or(91, 0)?.clamp(0, i32::MAX.into()) as u32;
    mesh.form = MeshForm::Subdivision { level, creases };
    Ok(mesh)
}
