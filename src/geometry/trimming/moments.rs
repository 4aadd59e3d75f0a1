//! The integrals from which area, volume and centroid follow.

use std::ops::{Add, Mul, Sub};

use crate::geometry::Vec3;
use crate::geometry::quadrature::Quantity;

/// The integrals over a face. All but the area change sign with its normal.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Moments {
    pub(crate) area: f64,
    /// The integral of the unit normal, which vanishes over a closed shell.
    pub(crate) vector_area: Vec3,
    /// The volume of the cone from the apex over the face.
    pub(crate) volume: f64,
    /// The first moment of that cone about the apex.
    pub(crate) moment: Vec3,
}

impl Moments {
    /// The moments of the face when it looks the other way.
    pub(crate) fn flipped(self) -> Moments {
        Moments { area: self.area, ..self * -1.0 }
    }

    /// The moments with the arms from the apex multiplied by `factor`.
    pub(super) fn with_arms_scaled(self, factor: f64) -> Moments {
        Moments { volume: self.volume * factor, moment: self.moment * factor * factor, ..self }
    }
}

impl Add for Moments {
    type Output = Moments;

    fn add(self, other: Moments) -> Moments {
        Moments {
            area: self.area + other.area,
            vector_area: self.vector_area + other.vector_area,
            volume: self.volume + other.volume,
            moment: self.moment + other.moment,
        }
    }
}

impl Mul<f64> for Moments {
    type Output = Moments;

    fn mul(self, factor: f64) -> Moments {
        Moments {
            area: self.area * factor,
            vector_area: self.vector_area * factor,
            volume: self.volume * factor,
            moment: self.moment * factor,
        }
    }
}

impl Sub for Moments {
    type Output = Moments;

    fn sub(self, other: Moments) -> Moments {
        self + other * -1.0
    }
}

impl Quantity for Moments {
    /// It means something only while the arms are scaled to about 1, which makes all of them areas.
    fn magnitude(self) -> f64 {
        let vectors = self.vector_area.abs().max(self.moment.abs()).max_element();
        self.area.abs().max(self.volume.abs()).max(vectors)
    }
}
