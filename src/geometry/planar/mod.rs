//! Areas in a plane, bounded by any of our curves.
//!
//! | Module | Job |
//! |---|---|
//! | `span` | Cut curves into pieces that are monotone in both coordinates of the plane. |
//! | `intersect`, `subdivision` | Find where two such pieces cross, touch, or start and stop to overlap. |
//! | `area` | Winding numbers, and the parts of a curve inside or outside an area. |
//! | `arrangement` | The cells into which curves cut the plane, and the boundary of any set of them. |
//! | `boolean` | Intersection, union and difference, and the change from one fill rule to the other. |
//! | `pattern` | The dashes and dots of parallel lines within an area. |
//! | `band` | The area that a path with widths covers. |
//!
//! The plane is a [`Frame`](super::Frame), and curves count as seen along its normal. Results are
//! parts of the curves that were given, so an arc stays an arc.

mod area;
mod arrangement;
mod band;
mod boolean;
mod intersect;
mod pattern;
mod span;
mod subdivision;
#[cfg(test)]
mod tests;

pub(crate) use area::{Area, Kept, Side};
pub(crate) use band::band;
pub(crate) use boolean::{Combined, combine, even_odd_loops};
pub(crate) use pattern::{Family, Ruling};

use super::{Curve, GeometryError};

/// Which winding numbers count as inside.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Rule {
    EvenOdd,
    NonZero,
}

impl Rule {
    fn fills(self, winding: i32) -> bool {
        match self {
            Rule::EvenOdd => winding % 2 != 0,
            Rule::NonZero => winding != 0,
        }
    }
}

/// The loops that bound an area. Straight lines close any gaps in them.
#[derive(Clone, Debug)]
pub(crate) struct Outline {
    pub(crate) loops: Vec<Vec<Curve>>,
    pub(crate) rule: Rule,
}

/// Why a question about areas has no answer.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(crate) enum PlanarError {
    #[error("its boundary crosses or passes other curves too often")]
    TooMuchWork,
    #[error("its boundaries run too close together to tell what lies between them")]
    Ambiguous,
    #[error(transparent)]
    Curve(#[from] GeometryError),
}

/// The steps that a task may still take. A step is about one test of two pieces against each other.
#[derive(Debug)]
pub(crate) struct Work {
    left: usize,
}

impl Work {
    /// A crossing takes memory as well as time, so it counts as this many steps.
    const STEPS_PER_CROSSING: usize = 16;

    /// Enough for about so many crossings.
    pub(crate) fn for_crossings(count: usize) -> Work {
        Work { left: count.saturating_mul(Work::STEPS_PER_CROSSING) }
    }

    fn spend(&mut self, steps: usize) -> Result<(), PlanarError> {
        self.left = self.left.checked_sub(steps).ok_or(PlanarError::TooMuchWork)?;
        Ok(())
    }
}
