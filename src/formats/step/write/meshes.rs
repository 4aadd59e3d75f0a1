//! Meshes, as the tessellated geometry of AP242.

use super::instances::{Id, Instances, List, Quoted, Token, instance};
use super::presentation::{Styled, style_mesh};
use crate::formats::numbering::Numbering;
use crate::formats::paint::coats;
use crate::model::{Document, Item, Mesh, Shape};

pub(super) fn has_meshes(document: &Document) -> bool {
    document.all_items().any(|item| matches!(item.shape, Shape::Mesh(_)))
}

/// A bound on the number of instances that a mesh takes: two for each of its paints.
pub(super) fn max_instances(mesh: &Mesh) -> u64 {
    let is_even = mesh.colors.is_empty() && mesh.transparencies.is_empty();
    1 + 2 * if is_even { 1 } else { mesh.ends.len() as u64 }
}

/// Three corners, which the file counts from 1.
struct Triangle([u32; 3]);

impl Token for Triangle {
    fn push(&self, text: &mut Vec<u8>) {
        List(self.0.map(|corner| corner as usize + 1)).push(text);
    }
}

impl Instances {
    /// A tessellated solid, or a shell if the mesh is open, with one face for each paint.
    pub(super) fn mesh(
        &mut self,
        document: &Document,
        item: &Item,
        mesh: &Mesh,
        styled: &mut Vec<Styled>,
    ) -> Id {
        let mut faces = Vec::new();
        for mut coat in coats(document, mesh, item.style) {
            // Open CASCADE gives each face all the points of its list, so no list is shared.
            let mut used = Numbering::default();
            coat.triangles.iter_mut().flatten().for_each(|corner| *corner = used.number(*corner));
            let count = used.all.len();
            let points = used.all.iter().map(|&vertex| mesh.vertices[vertex as usize]);
            let normals = used.all.iter().filter_map(|&v| mesh.normals.get(v as usize).copied());
            let list = instance!(self, "COORDINATES_LIST('',", count, ",\n", List(points), ")");
            let face = instance!(
                self,
                "TRIANGULATED_FACE('',",
                list,
                ",",
                count,
                ",\n",
                List(normals),
                ",$,\n",
                List(1..=count),
                ",\n",
                List(coat.triangles.iter().copied().map(Triangle)),
                ")"
            );
            faces.push((face, coat.paint));
        }
        let kind = if mesh.is_closed() { "TESSELLATED_SOLID(" } else { "TESSELLATED_SHELL(" };
        let name = Quoted(item.name.as_deref().unwrap_or_default());
        let id = instance!(self, kind, name, ",", List(faces.iter().map(|face| face.0)), ",$)");
        style_mesh(item.style, id, &faces, styled);
        id
    }
}
