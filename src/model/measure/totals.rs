//! Measures that add up.

use std::iter::Sum;
use std::ops::AddAssign;

use crate::geometry::trimming::Moments;
use crate::geometry::{Affine, Vec3};
use crate::model::Place;

/// The measures of some items. A number that lacks a part which could not be measured is NaN, so
/// every sum that it goes into is too.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Totals {
    /// Of all faces.
    pub(crate) area: f64,
    /// Of the faces that bound the volume.
    pub(crate) solid_area: f64,
    /// Of those of them that are not in voids.
    pub(crate) wetted_area: f64,
    pub(crate) volume: f64,
    /// The volume times its centroid.
    pub(crate) moment: Vec3,
    pub(crate) length: f64,
    /// The number of solids.
    pub(crate) solids: u64,
    /// The number of open shells and meshes.
    pub(crate) open: u64,
    pub(crate) first_open: Option<Place>,
}

impl Totals {
    /// Those of a shell or mesh that is open.
    pub(super) fn open(area: f64, place: Place) -> Totals {
        Totals { area, open: 1, first_open: Some(place), ..Totals::default() }
    }

    /// Those of faces that should have a volume, but have none that can be trusted.
    pub(super) fn without_volume(area: f64) -> Totals {
        Totals { area, solid_area: area, wetted_area: area, volume: f64::NAN, ..Totals::default() }
    }

    /// Those of a closed shell, whichever way it looks, from its moments about `apex`.
    pub(super) fn enclosing(moments: Moments, apex: Vec3, is_void: bool) -> Totals {
        let Moments { area, volume, moment, .. } =
            if (moments.volume < 0.0) == is_void { moments } else { moments.flipped() };
        Totals {
            area,
            solid_area: area,
            wetted_area: if is_void { 0.0 } else { area },
            volume,
            moment: moment + apex * volume,
            ..Totals::default()
        }
    }

    pub(crate) fn area(&self) -> Option<f64> {
        Some(self.area).filter(|area| area.is_finite())
    }

    pub(crate) fn volume(&self) -> Option<f64> {
        Some(self.volume).filter(|volume| volume.is_finite() && *volume > 0.0)
    }

    pub(crate) fn centroid(&self) -> Option<Vec3> {
        Some(self.moment / self.volume()? + Vec3::ZERO).filter(|centroid| centroid.is_finite())
    }

    /// With the areas and the length of a copy that is `scale` times as large.
    pub(super) fn with_sizes_scaled(self, scale: f64) -> Totals {
        Totals {
            area: self.area * scale * scale,
            solid_area: self.solid_area * scale * scale,
            wetted_area: self.wetted_area * scale * scale,
            length: self.length * scale,
            ..self
        }
    }

    /// With the volume and the centroid of the image under `map`.
    pub(super) fn with_volume_moved(self, map: &Affine) -> Totals {
        let growth = map.matrix3.determinant().abs();
        let moment = map.matrix3 * self.moment + map.translation * self.volume;
        Totals { volume: self.volume * growth, moment: moment * growth, ..self }
    }
}

impl AddAssign for Totals {
    fn add_assign(&mut self, other: Totals) {
        self.area += other.area;
        self.solid_area += other.solid_area;
        self.wetted_area += other.wetted_area;
        self.volume += other.volume;
        self.moment += other.moment;
        self.length += other.length;
        self.solids = self.solids.saturating_add(other.solids);
        self.open = self.open.saturating_add(other.open);
        self.first_open = self.first_open.or(other.first_open);
    }
}

impl Sum for Totals {
    fn sum<I: Iterator<Item = Totals>>(all: I) -> Totals {
        let mut sum = Totals::default();
        all.for_each(|totals| sum += totals);
        sum
    }
}
