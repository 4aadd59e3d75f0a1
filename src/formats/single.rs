//! Rounding to single precision, which is all that STL and GLB hold.

use super::Options;
use crate::geometry::Vec3;
use crate::model::{Cause, Error, ErrorKind, Place, Report, Result};

/// The nearest point in single precision, and how far away that is.
pub(super) fn round(exact: Vec3) -> (Vec3, f64) {
    let rounded = exact.map(|number| f64::from(number as f32)) + 0.0;
    (rounded, if rounded.is_finite() { rounded.distance(exact) } else { f64::INFINITY })
}

/// The furthest that rounding moved a point, and the place of its mesh.
#[derive(Clone, Copy, Default)]
pub(super) struct Rounding {
    pub(super) distance: f64,
    pub(super) place: Place,
}

impl Rounding {
    pub(super) fn max(self, other: Rounding) -> Rounding {
        if other.distance > self.distance { other } else { self }
    }

    /// Reports it as a loss if it takes more of the tolerance than meshing has left. `millimetres`
    /// is the size of its unit.
    pub(super) fn note(
        self,
        millimetres: f64,
        format: &str,
        options: &Options,
        report: &mut Report,
    ) -> Result<()> {
        let rounding_mm = self.distance * millimetres;
        if !rounding_mm.is_finite() {
            let reason = format!("a point is too far from the origin for {format}");
            return Err(Error::new(ErrorKind::Unsupported, reason).at(self.place));
        }
        let meshing = report.passes.iter().find(|record| record.pass == "mesh");
        let used = meshing.map_or(0.0, |record| record.deviation_mm);
        // Where the mesh itself misses the tolerance, rounding is not to blame unless it does too.
        let left = options.tolerance - if used > options.tolerance { 0.0 } else { used };
        if rounding_mm > left {
            let reason = format!(
                "it lies so far from the origin that the seven digits of {format} miss the tolerance"
            );
            report
                .approximated(
                    Cause::TargetLacks,
                    "mesh",
                    self.place,
                    reason,
                    rounding_mm + used,
                    false,
                )
                .flag("--tolerance");
        }
        Ok(())
    }
}
