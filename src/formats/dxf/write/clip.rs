//! The clip of an INSERT, as XCLIP makes it: a SPATIAL_FILTER behind two dictionaries.

use super::entity::Writer;
use super::placement::Plane;
use super::regions::corners;
use crate::geometry::Vec3;
use crate::model::{Clip, Error, ErrorKind, Result};

/// The number of handles that a clip takes.
pub(super) const HANDLES: u64 = 3;

/// The corners of a clip that all readers of DXF take: one polygon, parallel to XY, that shows what
/// is inside it.
pub(crate) fn polygon(clip: &Clip) -> Option<Vec<Vec3>> {
    let [boundary] = &clip.boundaries[..] else { return None };
    let is_plain = !clip.inverted && Plane::facing(clip.normal).normal == Vec3::Z;
    corners(boundary).filter(|corners| is_plain && corners.len() > 2)
}

impl Writer<'_> {
    /// Writes the objects of `clip`, which belong to the next entity and take the handles after its.
    pub(super) fn clip_next(&mut self, clip: &Clip) -> Result<()> {
        let corners = polygon(clip)
            .ok_or_else(|| Error::new(ErrorKind::Internal, "an INSERT cannot have this clip"))?;
        let [insert, extension, filters, filter] = [0, 1, 2, 3].map(|step| self.next_handle + step);
        self.extension = Some(extension);
        let tags = &mut self.objects;
        for (handle, owner, key) in
            [(extension, insert, "ACAD_FILTER"), (filters, extension, "SPATIAL")]
        {
            tags.object("DICTIONARY", handle, owner);
            tags.subclass("AcDbDictionary");
            tags.integer(280, 1);
            tags.integer(281, 1);
            tags.string(3, key);
            tags.handle(360, handle + 1);
        }
        tags.object("SPATIAL_FILTER", filter, filters);
        tags.subclass("AcDbFilter");
        tags.subclass("AcDbSpatialFilter");
        tags.count(70, corners.len());
        for corner in corners {
            tags.real(10, corner.x * self.plan.scale);
            tags.real(20, corner.y * self.plan.scale);
        }
        tags.point(210, Vec3::Z);
        tags.point(11, Vec3::ZERO);
        for (code, flag) in [(71, 1), (72, 0), (73, 0)] {
            tags.integer(code, flag);
        }
        // The corners are in the coordinates of the block, so both matrices are the identity.
        for cell in (0..12).chain(0..12) {
            tags.real(40, f64::from(cell % 5 == 0));
        }
        self.tags.is_finite &= self.objects.is_finite;
        Ok(())
    }
}
