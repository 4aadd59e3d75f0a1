//! Why a note was made, in a form that a program can decide by.

use std::fmt;

use crate::geometry::GeometryError;
use crate::geometry::projective::FormError;

/// Declares the causes, each with its code.
macro_rules! causes {
    ($($(#[doc = $doc:literal])+ $variant:ident $code:literal,)+) => {
        /// Why a [`Note`](super::Note) was made. The words of a note may change from release to
        /// release; its cause and the cause's [code](Cause::code) do not.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        #[non_exhaustive]
        pub enum Cause {
            $($(#[doc = $doc])+ $variant,)+
        }

        impl Cause {
            /// Every cause, in the order of the manual.
            pub const ALL: &'static [Cause] = &[$(Cause::$variant),+];

            /// The name in kebab case, which is the `code` of a note in JSON.
            pub fn code(self) -> &'static str {
                match self {
                    $(Cause::$variant => $code,)+
                }
            }
        }
    };
}

causes! {
    /// The source breaks the rules of its format here.
    Malformed "malformed",
    /// A number is infinite or no number.
    NonFinite "non-finite",
    /// The numbers make no curve, surface or face: it collapses, or has no bounds.
    Degenerate "degenerate",
    /// The curve or surface runs through infinity.
    Pole "pole",
    /// The file is cut off.
    Truncated "truncated",
    /// The source contradicts itself or is ambiguous, and one reading was chosen.
    Ambiguous "ambiguous",
    /// Two things share a name or number that must be unique.
    DuplicateName "duplicate-name",
    /// The entity, or this use of it, is one that nurbex does not read.
    Unsupported "unsupported",
    /// Annotation, or paper space, which is left out.
    Annotation "annotation",
    /// The source holds it, but does not put it into the model, or does not say where.
    Unplaced "unplaced",
    /// The file states no unit, so one was assumed.
    MissingUnit "missing-unit",
    /// What the file says of its unit or scale is contradictory or commonly misread.
    DoubtfulUnit "doubtful-unit",
    /// The code page of a text was guessed, or the text does not fit it.
    Encoding "encoding",
    /// It lies in another file, which was not opened.
    ExternalNotOpened "external-not-opened",
    /// It lies in another file, which does not exist.
    ExternalMissing "external-missing",
    /// It lies in another file, which cannot be read or does not hold it.
    ExternalUnreadable "external-unreadable",
    /// It lies in a file outside the folder of the source.
    ExternalOutside "external-outside",
    /// It lies in a file that leads back to the one which names it.
    ExternalCycle "external-cycle",
    /// A gap was closed or passed over.
    Gap "gap",
    /// Curves or faces do not meet, and stay apart.
    Open "open",
    /// Faces do not enclose a volume as a solid must.
    NotSolid "not-solid",
    /// It has no exact form here, so one was fitted to it.
    Fitted "fitted",
    /// It was projected onto a plane.
    Projected "projected",
    /// A part is more than its profile, or the profile was moved.
    Profile "profile",
    /// A colour, line type, width, transparency, clip or visibility is not kept as it was.
    Appearance "appearance",
    /// A name, number or label is not kept as it was.
    Name "name",
    /// It is left out of a measure or a comparison.
    Unmeasured "unmeasured",
    /// A volume, area or centroid that the source states differs from that of its geometry.
    Validation "validation",
    /// The target cannot state the unit.
    TargetUnit "target-unit",
    /// The target, or the form that was asked for, has no place for it.
    TargetLacks "target-lacks",
}

impl fmt::Display for Cause {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.code())
    }
}

impl serde::Serialize for Cause {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.code())
    }
}

/// What is wrong with an entity: words for people, and a cause for programs.
pub(crate) trait Fault: fmt::Display {
    fn cause(&self) -> Cause {
        Cause::Malformed
    }
}

impl Fault for str {}
impl Fault for String {}
impl Fault for fmt::Arguments<'_> {}

impl<F: Fault + ?Sized> Fault for &F {
    fn cause(&self) -> Cause {
        (**self).cause()
    }
}

impl Fault for GeometryError {
    fn cause(&self) -> Cause {
        match self {
            GeometryError::NotFinite => Cause::NonFinite,
            GeometryError::Pole { .. } => Cause::Pole,
            GeometryError::Degenerate(_) | GeometryError::EmptyRange => Cause::Degenerate,
            GeometryError::TooManyPieces { .. } => Cause::Fitted,
            GeometryError::Inconsistent(_)
            | GeometryError::Degree { .. }
            | GeometryError::KnotCount { .. }
            | GeometryError::PointCount { .. }
            | GeometryError::DecreasingKnots { .. } => Cause::Malformed,
        }
    }
}

impl Fault for FormError {
    fn cause(&self) -> Cause {
        match self {
            FormError::Geometry(why) => why.cause(),
            _ => Cause::Degenerate,
        }
    }
}
