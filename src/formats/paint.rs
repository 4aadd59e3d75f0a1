//! The triangles of a mesh, sorted by how they look.

use rustc_hash::FxHashMap;

use crate::model::{Color, Document, Mesh, Style};

/// The light grey of faces without a colour, where a format demands one.
const NEUTRAL: [u8; 3] = [200; 3];

/// How a polygon looks, with all that it inherits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Paint {
    /// `None` if nothing gives it a colour.
    pub(super) rgb: Option<[u8; 3]>,
    /// The bits of a number from 0 to 1, so that a paint can be hashed.
    transparency: u64,
}

impl Paint {
    /// Opaque and without a colour.
    pub(super) const NONE: Paint = Paint { rgb: None, transparency: 0 };

    pub(super) fn transparency(self) -> f64 {
        f64::from_bits(self.transparency)
    }

    pub(super) fn rgb_or_neutral(self) -> [u8; 3] {
        self.rgb.unwrap_or(NEUTRAL)
    }
}

/// The triangles of a mesh that look alike.
pub(super) struct Coat {
    pub(super) paint: Paint,
    pub(super) triangles: Vec<[u32; 3]>,
}

/// The paint of each polygon of a mesh whose item has `style`.
pub(super) fn paints(
    document: &Document,
    mesh: &Mesh,
    style: Style,
) -> impl Iterator<Item = Paint> {
    let of_item = document.stroke(style).transparency;
    (0..mesh.ends.len()).map(move |polygon| {
        let rgb = match mesh.colors.get(polygon) {
            None | Some(Color::ByLayer | Color::ByBlock) => document.rgb(style),
            Some(color) => color.rgb(),
        };
        let own = mesh.transparencies.get(polygon).filter(|share| **share > 0.0);
        Paint { rgb, transparency: own.unwrap_or(&of_item).abs().to_bits() }
    })
}

/// One coat for each paint of a mesh, in the order in which they first appear.
pub(super) fn coats(document: &Document, mesh: &Mesh, style: Style) -> Vec<Coat> {
    let mut coats = Vec::new();
    let mut by_paint = FxHashMap::default();
    for (polygon, paint) in mesh.polygons().zip(paints(document, mesh, style)) {
        let index = *by_paint.entry(paint).or_insert_with(|| {
            coats.push(Coat { paint, triangles: Vec::new() });
            coats.len() - 1
        });
        coats[index].triangles.extend(mesh.triangles_of(polygon));
    }
    coats
}
