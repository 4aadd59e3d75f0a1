//! What becomes of the parts of a drawing that are not plain curves.

use super::Options;
use crate::model::{AnnotationKind, Cause, Place, Report};

/// Things of a drawing that a cutter must not take for curves unless it is asked to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Extra {
    Hatch,
    /// Dimensions, leaders and all other annotation.
    Annotation,
    /// Small filled areas.
    Solid,
    Mesh,
    /// Areas that cover what lies under them.
    Mask,
}

/// What becomes of an [`Extra`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Treatment {
    /// It stays what it is.
    Whole,
    /// It becomes plain curves, as asked.
    AsCurves,
    /// It is left out as asked, which is no loss.
    Unwanted,
    /// It is left out, and that is a loss.
    LeftOut,
}

impl Extra {
    /// `is_kept` says whether the result of the conversion is to hold such things whole.
    pub(crate) fn treatment(self, options: &Options, is_kept: bool) -> Treatment {
        let is_included = match self {
            Extra::Hatch => options.include.hatches,
            Extra::Annotation => options.include.dimensions,
            Extra::Solid | Extra::Mesh => options.include.solids,
            Extra::Mask => false,
        };
        if is_included {
            Treatment::AsCurves
        } else if options.curves_only {
            Treatment::Unwanted
        } else if is_kept {
            Treatment::Whole
        } else {
            Treatment::LeftOut
        }
    }

    /// Reports an entity of this sort that is [left out](Treatment::LeftOut).
    pub(crate) fn note_left_out(self, entity: &str, place: Place, report: &mut Report) {
        // The path that a marker adorns is all there, so a cutter lacks nothing.
        if entity == AnnotationKind::Marker.name() {
            return report
                .warn(Cause::Annotation, place, "markers are left out")
                .flag("--include dimensions");
        }
        let (reason, flag) = match self {
            Extra::Hatch => ("hatches are left out", "--include hatches"),
            Extra::Annotation => ("dimensions and leaders are left out", "--include dimensions"),
            Extra::Solid | Extra::Mesh => {
                ("filled areas and meshes are left out", "--include solids")
            }
            Extra::Mask => ("masks are left out, so what they cover shows", "--curves-only"),
        };
        report.not_carried(Cause::Annotation, entity.to_owned(), place, reason).flag(flag);
    }
}
