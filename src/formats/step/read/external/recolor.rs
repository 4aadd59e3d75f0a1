//! The appearance that an assembly gives to a part in another file.

use crate::formats::step::read::presentation::{Appearance, Cascade};
use crate::model::{Body, Color, Item, Mesh, PenId, Shape};

/// Shows an item of a part file as a member of `cascade`.
pub(super) fn recolor(item: &mut Item, cascade: Cascade) {
    let pick = |own: Color, color_of: fn(Appearance) -> Option<Color>| {
        let inherited = color_of(cascade.shown).filter(|_| own == Color::ByLayer);
        color_of(cascade.imposed).or(inherited).unwrap_or(own)
    };
    let face_color = |appearance: Appearance| appearance.paint.map(|paint| paint.color);
    item.style.hidden |= cascade.shown.hidden;
    if !matches!(item.shape, Shape::Instance(_) | Shape::Point(_)) {
        // A curve that has a colour has a style of its own, with the pen that it wants.
        let is_styled = item.style.pen != PenId::default()
            || (item.style.color != Color::ByLayer && !item.shape.curves().is_empty());
        let inherited = cascade.shown.pen_id().filter(|_| !is_styled);
        item.style.pen = cascade.imposed.pen_id().or(inherited).unwrap_or(item.style.pen);
    }
    match &mut item.shape {
        Shape::Instance(_) => {}
        Shape::Body(body) => {
            repaint_faces(body, item.style.color, cascade);
            item.style.color = pick(item.style.color, face_color);
            for edge in &mut body.edges {
                edge.color = pick(edge.color, |appearance| appearance.pen.map(|pen| pen.color));
            }
        }
        Shape::Mesh(mesh) => {
            repaint_polygons(mesh, item.style.color, cascade);
            item.style.color = pick(item.style.color, face_color);
        }
        _ => item.style.color = pick(item.style.color, Appearance::curve_color),
    }
}

fn repaint_faces(body: &mut Body, own: Color, cascade: Cascade) {
    repaint(body.faces_mut().map(|face| (&mut face.color, &mut face.transparency)), own, cascade);
}

fn repaint_polygons(mesh: &mut Mesh, own: Color, cascade: Cascade) {
    if cascade.shown.paint.is_some() {
        mesh.colors.resize(mesh.ends.len(), Color::ByLayer);
        mesh.transparencies.resize(mesh.ends.len(), 0.0);
        repaint(mesh.colors.iter_mut().zip(&mut mesh.transparencies), own, cascade);
        mesh.drop_blank_lists();
    }
}

/// Paints the faces, each a colour and a transparency, of an item whose colour is `own`.
fn repaint<'f>(
    faces: impl Iterator<Item = (&'f mut Color, &'f mut f64)>,
    own: Color,
    cascade: Cascade,
) {
    let Some(paint) = cascade.shown.paint else { return };
    for (color, transparency) in faces {
        if cascade.imposed.paint.is_some() || (own == Color::ByLayer && *color == own) {
            *color = Color::ByLayer;
            *transparency = paint.transparency();
        }
    }
}
