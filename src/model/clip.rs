//! Windows through which an instance shows.

use super::areas::{boundaries, plane_of};
use super::region::moved_normal;
use super::window::projection;
use super::{Boundary, Document, Limits, Region, Result};
use crate::geometry::planar::{Outline, combine};
use crate::geometry::tolerance::NEGLIGIBLE;
use crate::geometry::{Affine, Frame, Vec3, unit};

/// An index into [`Document::clips`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ClipId(pub u32);

/// An area of a plane, in the coordinates of a definition. Of all that an instance places, only
/// what lies over the area shows.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Clip {
    /// The unit normal of the plane, along which the area reaches without end.
    pub normal: Vec3,
    /// The loops around the area, by the even-odd rule.
    pub boundaries: Vec<Boundary>,
    /// Whether what lies outside the area shows instead.
    pub inverted: bool,
}

impl Clip {
    /// The window within `boundaries`.
    pub fn new(normal: Vec3, boundaries: Vec<Boundary>) -> Clip {
        Clip { normal, boundaries, inverted: false }
    }

    /// The window within any of some regions of one plane, each by its own rule. If they fill
    /// nothing it has no boundaries: all is then cut away, but no document may hold it.
    pub(crate) fn union(regions: &[Region], limits: &Limits) -> Result<Clip> {
        let Some(first) = regions.first() else { return Ok(Clip::new(Vec3::Z, Vec::new())) };
        let plane = plane_of(first.normal, &first.boundaries)?;
        let outlines: Vec<Outline> = regions.iter().map(Region::outline).collect();
        let outlines: Vec<&Outline> = outlines.iter().collect();
        let union = combine(plane, &outlines, |held| !held.is_empty(), &mut limits.planar_work())?;
        Ok(Clip::new(first.normal, boundaries(union.loops)))
    }

    /// Moves the clip by `map`, so that it shows the images of the same points.
    pub fn transform(&mut self, map: &Affine) {
        let mut map = *map;
        let axis = unit(map.transform_vector3(self.normal));
        self.normal = moved_normal(self.normal, &map);
        // A shear tilts the direction in which the area reaches, so the area is taken across that.
        let tilted = axis.filter(|axis| axis.cross(self.normal).length() > NEGLIGIBLE);
        if let Some(plane) = tilted.and_then(|axis| Frame::from_normal(map.translation, axis)) {
            self.normal = plane.normal();
            map = projection(self.normal, &plane) * map;
        }
        let curves = self.boundaries.iter_mut().flat_map(|boundary| &mut boundary.curves);
        curves.for_each(|curve| *curve = curve.transformed(&map));
    }

    /// Whether it has boundaries, all of sound curves.
    pub(crate) fn is_sound(&self) -> bool {
        let is_sound = |boundary: &Boundary| {
            !boundary.curves.is_empty() && boundary.curves.iter().all(|c| c.validate().is_ok())
        };
        self.normal.is_normalized()
            && !self.boundaries.is_empty()
            && self.boundaries.iter().all(is_sound)
    }
}

impl Document {
    /// Appends a clip.
    pub fn add_clip(&mut self, clip: Clip) -> ClipId {
        self.clips.push(clip);
        ClipId(self.clips.len() as u32 - 1)
    }

    /// Drops the clips that no instance has.
    pub(crate) fn prune_clips(&mut self) {
        if self.clips.is_empty() {
            return;
        }
        let mut used = vec![false; self.clips.len()];
        let ids = self.all_items().filter_map(|item| item.shape.instance()?.clip);
        ids.for_each(|id| used[id.0 as usize] = true);
        let numbers = super::retain_renumbered(&mut self.clips, &used);
        for item in self.item_lists_mut().flatten() {
            if let Some(id) = item.shape.instance_mut().and_then(|instance| instance.clip.as_mut())
            {
                id.0 = numbers[id.0 as usize] as u32;
            }
        }
    }

    /// The clip that `id` names.
    ///
    /// # Panics
    ///
    /// If the document has no such clip.
    pub fn clip(&self, id: ClipId) -> &Clip {
        &self.clips[id.0 as usize]
    }
}
