//! Readies the meshes of a source for a target that knows only surfaces of triangles.
//!
//! A drawing holds a surface as loose faces in any winding, and draws lines as faces without area.

use rustc_hash::FxHashMap;

use crate::model::{Cause, Color, Document, Item, Mesh, MeshForm, Report, Shape, Style};

/// Joins loose faces, drops what has no area, and makes closed meshes face outwards.
pub(super) fn make_surfaces(document: &mut Document, report: &mut Report) {
    let mut emptied = false;
    for items in document.item_lists_mut() {
        if items.iter().any(|item| matches!(item.shape, Shape::Mesh(_))) {
            gather_faces(items);
            items.retain_mut(|item| make_surface(item, report));
            emptied |= items.is_empty();
        }
    }
    if emptied {
        document.prune();
    }
}

/// Makes one mesh of the loose faces that share a name and a style, apart from its colour.
fn gather_faces(items: &mut Vec<Item>) {
    let mut gathered: FxHashMap<(Style, Option<Box<str>>), usize> = FxHashMap::default();
    for item in std::mem::take(items) {
        let face = match &item.shape {
            Shape::Mesh(face) if face.form == MeshForm::Face && is_plain(face) => face,
            _ => {
                items.push(item);
                continue;
            }
        };
        // The colour of an instance reaches an item, but not one polygon.
        let [shared, own] = match item.style.color {
            Color::ByBlock => [Color::ByBlock, Color::ByLayer],
            color => [Color::ByLayer, color],
        };
        let style = Style { color: shared, ..item.style };
        let index = *gathered.entry((style, item.name.clone())).or_insert_with(|| {
            let empty = Mesh { form: MeshForm::Polygons, ..Mesh::default() };
            items.push(Item { style, ..item.with_shape(empty) });
            items.len() - 1
        });
        if let Shape::Mesh(mesh) = &mut items[index].shape {
            let first = mesh.vertices.len() as u32;
            mesh.vertices.extend(&face.vertices);
            mesh.push_polygon(face.corners.iter().map(|corner| first + corner));
            mesh.colors.push(own);
        }
    }
    for index in gathered.into_values() {
        let Item { shape: Shape::Mesh(mesh), style, .. } = &mut items[index] else { continue };
        **mesh = Mesh { form: MeshForm::Polygons, ..mesh.welded() };
        if mesh.colors.iter().all(|color| *color == mesh.colors[0]) {
            let color = std::mem::take(&mut mesh.colors)[0];
            style.color = if color == Color::ByLayer { style.color } else { color };
        }
    }
}

/// Whether a face is sound, and has no look but that of its item.
fn is_plain(face: &Mesh) -> bool {
    let has_look = !(face.colors.is_empty() && face.transparencies.is_empty());
    !has_look && face.normals.is_empty() && face.validate().is_ok()
}

/// Returns whether anything is left of the item. A broken mesh is left for the last pass to report.
fn make_surface(item: &mut Item, report: &mut Report) -> bool {
    let Shape::Mesh(mesh) = &mut item.shape else { return true };
    if mesh.validate().is_err() {
        return true;
    }
    mesh.note_lost_smoothing(item.place, report);
    let may_hold_lines = mesh.form == MeshForm::Polygons;
    let dropped = mesh.drop_collapsed();
    if mesh.ends.is_empty() {
        report.not_carried(Cause::Degenerate, "mesh", item.place, "none of its faces has an area");
        return false;
    }
    if dropped > 0 && may_hold_lines {
        let message = "faces of a mesh that are only a line or a point are left out";
        report.warn(Cause::Degenerate, item.place, message);
    }
    mesh.orient();
    true
}
