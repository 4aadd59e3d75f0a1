//! Windows through which an instance shows.

use super::region::moved_normal;
use super::{Boundary, Document};
use crate::geometry::{Affine, Vec3};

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

    /// Moves the clip by `map`.
    pub fn transform(&mut self, map: &Affine) {
        let curves = self.boundaries.iter_mut().flat_map(|boundary| &mut boundary.curves);
        curves.for_each(|curve| *curve = curve.transformed(map));
        self.normal = moved_normal(self.normal, map);
    }

    /// Whether it has boundaries, all of sound curves.
    pub(super) fn is_sound(&self) -> bool {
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

    /// The clip that `id` names.
    ///
    /// # Panics
    ///
    /// If the document has no such clip.
    pub fn clip(&self, id: ClipId) -> &Clip {
        &self.clips[id.0 as usize]
    }
}
