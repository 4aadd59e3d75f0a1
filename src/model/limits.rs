//! Bounds on the work that one input may cause.

use super::{Error, ErrorKind, Place, Result};
use crate::geometry::GeometryError;

/// Bounds on the work that one input may cause, far above what real files need. Passing one is an
/// error of the kind [`ErrorKind::Limit`].
///
/// ```
/// let mut options = nurbex::Options::default();
/// options.limits.input = 1000;
/// let error = nurbex::read("samples/plate.step", &options).unwrap_err();
/// assert_eq!(error.kind(), nurbex::ErrorKind::Limit);
/// assert_eq!(error.reason(), "more than 1000 bytes of input");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// Bytes of input, after decompression and the expansion of XML entities.
    pub input: u64,
    /// Depth of blocks, assemblies, groups, lists and references. Each level takes stack: up to 500
    /// are safe on a thread with 8 MiB.
    pub nesting: usize,
    /// Curves, faces, points and instances that blocks, arrays and `use` expand to.
    pub instances: usize,
    /// Degree of a curve or surface.
    pub degree: usize,
    /// Pieces that approximating one curve may make.
    pub pieces: usize,
    /// Triangles that faces may become. Where instances are expanded, as for STL, each copy counts.
    pub triangles: usize,
}

impl Default for Limits {
    fn default() -> Limits {
        Limits {
            input: 512 << 20,
            nesting: 64,
            instances: 2_000_000,
            degree: 64,
            pieces: 100_000,
            triangles: 2_500_000,
        }
    }
}

impl Limits {
    /// Fails if `bytes` of input are too many.
    pub(crate) fn check_input(&self, bytes: u64) -> Result<()> {
        check(bytes, self.input, "input", "bytes of input")
    }

    /// Fails if `depth` levels of nesting are too many.
    pub(crate) fn check_nesting(&self, depth: usize) -> Result<()> {
        check(depth as u64, self.nesting as u64, "nesting", "levels of nesting")
    }

    /// Fails if `count` expanded things are too many.
    pub(crate) fn check_instances(&self, count: usize) -> Result<()> {
        check(count as u64, self.instances as u64, "instances", "expanded items")
    }

    /// Fails if `degree` is too high.
    pub(crate) fn check_degree(&self, degree: usize) -> Result<()> {
        check(degree as u64, self.degree as u64, "degree", "as a degree")
    }

    /// Fails if `count` triangles, which may be an estimate, are too many.
    pub(crate) fn check_triangles(&self, count: f64) -> Result<()> {
        let limit = self.triangles;
        // The corners of a mesh are counted in 32 bits.
        if count <= limit.min(u32::MAX as usize / 3) as f64 {
            return Ok(());
        }
        let count = super::rounded(count, 2);
        let reason = format!("the mesh needs about {count} triangles, which is more than {limit}");
        let advice = "loosen --tolerance, or raise the limit with --limit triangles=N";
        Err(Error::new(ErrorKind::Limit, reason).advising(advice))
    }

    /// The error for geometry at `place` that cannot be made.
    pub(crate) fn explain(&self, why: GeometryError, place: Place) -> Error {
        match why {
            GeometryError::TooManyPieces { .. } => self.too_many_pieces().at(place),
            _ => Error::malformed(place, why),
        }
    }

    /// The failure of an approximation that ran out of pieces.
    pub(crate) fn too_many_pieces(&self) -> Error {
        let limit = self.pieces;
        let advice = "loosen --tolerance, or raise the limit with --limit pieces=N";
        let reason = format!("the tolerance cannot be met in {limit} pieces of a curve");
        Error::new(ErrorKind::Limit, reason).advising(advice)
    }
}

fn check(found: u64, limit: u64, name: &str, what: &str) -> Result<()> {
    if found <= limit {
        return Ok(());
    }
    let error = Error::new(ErrorKind::Limit, format_args!("more than {limit} {what}"));
    Err(error.advising(format_args!("raise the limit with --limit {name}=N")))
}
