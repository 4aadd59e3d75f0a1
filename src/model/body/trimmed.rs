//! A face as regions of its surface's parameters.

use super::{Body, Face};
use crate::geometry::trimming::{Bound, Chart, Region};
use crate::geometry::{Bounds, Curve, Surface, Vec3};
use crate::model::Accuracy;

/// A surface, and the regions of it that a boundary encloses.
pub(crate) struct Trimmed<'a> {
    pub(crate) chart: Chart<'a>,
    /// What the sides of the regions follow.
    pub(crate) curves: Vec<Curve>,
    pub(crate) regions: Vec<Region>,
    /// Whether the face lies to the right of its loops, because its file gave it the wrong sense.
    pub(crate) is_against_loops: bool,
}

impl<'a> Trimmed<'a> {
    /// `None` if `bounds` enclose nothing.
    pub(crate) fn new(
        surface: &'a Surface,
        bounds: &[Bound],
        accuracy: &Accuracy,
    ) -> Option<Trimmed<'a>> {
        // In a file of few digits, a boundary may miss a pole by more than the file's resolution.
        [accuracy.resolution, accuracy.tolerance].into_iter().find_map(|near| {
            let chart = Chart::new(surface, near);
            let (curves, regions) = chart.regions(bounds).ok()?;
            let is_against_loops = were_reversed(bounds, &curves);
            Some(Trimmed { chart, curves, regions, is_against_loops })
        })
    }
}

impl Body {
    /// Calls `visit` with the regions of a face. `None` if its boundary encloses nothing.
    pub(crate) fn on_regions<T>(
        &self,
        face: &Face,
        accuracy: &Accuracy,
        visit: impl FnOnce(&Trimmed<'_>) -> T,
    ) -> Option<T> {
        let sheet = self.torus_sheet(face);
        let surface = sheet.as_ref().unwrap_or(&face.surface);
        Some(visit(&Trimmed::new(surface, &self.bounds_of(face), accuracy)?))
    }

    /// The middle of the box around the vertices of some faces. Faces without an edge give a point of
    /// their surface.
    pub(crate) fn middle<'a>(&self, faces: impl IntoIterator<Item = &'a Face>) -> Vec3 {
        let mut bounds = Bounds::EMPTY;
        for face in faces {
            let ends = face.coedges().flat_map(|coedge| self.ends(coedge));
            ends.for_each(|vertex| bounds.add(self.vertices[vertex]));
            if bounds.is_empty() {
                let uv = face.surface.domain().map(|[low, high]| low.max(high.min(0.0)));
                bounds.add(face.surface.point(uv.into()));
            }
        }
        if bounds.is_empty() { Vec3::ZERO } else { (bounds.min + bounds.max) / 2.0 }
    }
}

/// Whether `curves`, which were made of `bounds`, set out from the end of the first bound.
fn were_reversed(bounds: &[Bound], curves: &[Curve]) -> bool {
    let (Some(Bound { curve: given, .. }), Some(taken)) = (bounds.first(), curves.first()) else {
        return false;
    };
    if bounds.len() == curves.len() {
        return taken != given;
    }
    // A curve was cut at a pole, which changes its numbers but not where it starts.
    taken.start().distance(given.start()) > taken.start().distance(given.end())
}
