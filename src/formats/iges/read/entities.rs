//! The state of reading entities: following pointers, and the matrices that place them.

use super::attributes::Attributes;
use super::kinds::{check_form, title};
use super::pens::{Look, Looks};
use super::warnings::FileWarnings;
use crate::formats::Reading;
use crate::formats::guard::Guard;
use crate::formats::iges::syntax::{Entry, File};
use crate::geometry::chain::Chain;
use crate::geometry::{
    Affine, Curve, Frame, GeometryError, Mat3, SIXTH_DIGIT, Vec3, similarity_scale,
};
use crate::model::stored::{Stored, StoredData};
use crate::model::{Accuracy, Cause, Error, Place, Result};

/// A matrix that is mended by more than this share may have been meant to stretch, so it gets a
/// warning.
const MAX_SILENT_MEND: f64 = 1e-4;
/// A matrix that misses being orthonormal by less than this share was rounded, perhaps to three
/// places. One that misses it by more is taken as it is.
const MAX_MATRIX_ROUNDING: f64 = 1e-3;
/// Fitting one piece of a spline is about as much work as reading so many points.
const WORK_PER_PIECE: usize = 8;

/// Reads entities, one after the other.
pub(super) struct Entities<'a, 'r> {
    pub(super) file: &'a File<'a>,
    pub(super) attributes: &'a Attributes,
    pub(super) reading: Reading<'r>,
    pub(super) guard: Guard<'a>,
    pub(super) accuracy: Accuracy,
    /// The factor on lengths that the model space scale will apply.
    pub(super) scale: f64,
    /// The item, edge or face that is being read.
    pub(super) owner: Place,
    pub(super) warnings: FileWarnings,
    pub(super) looks: Looks,
    /// The look of the item that is being read, if that is a curve.
    pub(super) look: Option<Look>,
}

impl<'a> Entities<'a, '_> {
    /// The entity that `from` points to.
    pub(super) fn follow(&self, from: &Entry<'_>, pointer: i64) -> Result<Entry<'a>> {
        let found = self.file.entry(pointer).ok_or_else(|| {
            from.fault(format_args!("it points to DE {pointer}, which does not exist"))
        })?;
        check_form(&found).map(|()| found)
    }

    /// [`Entities::follow`] to an entity of a certain type.
    pub(super) fn follow_to(&self, from: &Entry<'_>, pointer: i64, kind: i64) -> Result<Entry<'a>> {
        match self.follow(from, pointer)? {
            found if found.kind == kind => Ok(found),
            found => Err(from.fault(format_args!(
                "it points to a {} where a {} is needed",
                title(found.kind),
                title(kind)
            ))),
        }
    }

    /// Runs `read` on an entity that may point to others of its kind. The limit on nesting ends a
    /// cycle.
    pub(super) fn nested<T>(
        &mut self,
        entry: &Entry<'_>,
        read: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        self.guard.enter(entry.place())?;
        let result = read(self);
        self.guard.leave();
        result
    }

    pub(super) fn name(&mut self, entry: &Entry<'_>) -> Option<Box<str>> {
        self.attributes.name(self.file, entry, &mut self.reading, &mut self.warnings)
    }

    /// Warns of something in an entity that can be read in two ways.
    pub(super) fn warn_ambiguous(&mut self, entry: &Entry<'_>, message: &'static str) {
        self.reading.report.warn(Cause::Ambiguous, entry.place(), message);
    }

    /// Warns of a part whose colour or visibility is not that of the whole, which alone is kept.
    pub(super) fn check_part_look(&mut self, part: &Entry<'_>, color: i64, is_blanked: bool) {
        if (part.color() != 0 && part.color() != color) || (part.is_blanked() && !is_blanked) {
            let message = "a part of a curve or solid lost a colour or visibility of its own";
            self.warnings.warn(Cause::Appearance, part.place(), message);
        }
    }

    pub(super) fn explain(&self, entry: &Entry<'_>, why: GeometryError) -> Error {
        self.reading.options.limits.explain(why, entry.place())
    }

    /// Keeps the numbers of an entity as the file has them, if an audit has asked for that.
    pub(super) fn store(&mut self, entry: &Entry<'_>, data: impl FnOnce() -> StoredData) {
        if let Some(stored) = &mut self.reading.stored {
            stored.push(Stored {
                place: entry.place(),
                owner: self.owner,
                scale: self.scale,
                data: data(),
            });
        }
    }

    /// The one curve that a chain fuses to, with a note of the gaps that this closes.
    pub(super) fn fused(&mut self, entry: &Entry<'_>, chain: Chain) -> Result<Curve> {
        self.accuracy.note_fusing(&chain, self.owner, &mut self.reading.report);
        chain.fuse().map_err(|why| entry.fault(why))
    }

    /// Records a gap that was closed in the item, edge or face that is being read.
    pub(super) fn note_gap(&mut self, width: f64, entity: &'static str, reason: &'static str) {
        self.accuracy.note_gap(width, entity, self.owner, reason, &mut self.reading.report);
    }

    /// Counts the work of fitting a curve against the limits.
    pub(super) fn charge_fit(&mut self, fitted: &Curve) -> Result<()> {
        self.guard.charge(WORK_PER_PIECE * fitted.breaks().len())
    }

    /// Records an approximation whose deviation is in the file's own unit.
    pub(super) fn approximated(&mut self, entry: &Entry<'_>, reason: &'static str, deviation: f64) {
        let deviation = deviation * self.accuracy.unit.millimetres();
        self.reading.report.approximated(
            Cause::Fitted,
            title(entry.kind),
            self.owner,
            reason,
            deviation,
            false,
        );
    }

    /// The product of an entity's chain of matrices, if it has one.
    pub(super) fn placement(&mut self, entry: &Entry<'_>) -> Result<Option<Affine>> {
        self.matrix_at(entry, entry.matrix()?)
    }

    /// The product of the chain of matrices that `from` points to, unless the pointer is 0.
    pub(super) fn matrix_at(&mut self, from: &Entry<'_>, pointer: i64) -> Result<Option<Affine>> {
        if pointer == 0 {
            return Ok(None);
        }
        let matrix = self.follow_to(from, pointer, 124)?;
        let mut fields = self.file.fields(&matrix)?;
        let mut row = || Ok::<_, Error>((fields.point()?, fields.real()?));
        let [(x, dx), (y, dy), (z, dz)] = [row()?, row()?, row()?];
        let own = Affine {
            matrix3: Mat3::from_cols(x, y, z).transpose(),
            translation: Vec3::new(dx, dy, dz),
        };
        if !own.is_finite() {
            return Err(matrix.fault("the matrix is not finite").because(Cause::NonFinite));
        }
        if own.matrix3.determinant() == 0.0 {
            return Err(matrix.fault("the matrix is singular").because(Cause::Degenerate));
        }
        let outer = self.nested(&matrix, |reader| reader.placement(&matrix))?;
        let mended = orthonormal(own);
        if !mended.matrix3.abs_diff_eq(own.matrix3, MAX_SILENT_MEND * own.matrix3.x_axis.length()) {
            let message = "a matrix that is not quite orthonormal was made so";
            self.warnings.warn(Cause::Ambiguous, matrix.place(), message);
        }
        Ok(Some(outer.map_or(mended, |outer| outer * mended)))
    }

    /// The point of a point entity (116) or the vector of a direction (123).
    pub(super) fn vector(&mut self, from: &Entry<'_>, pointer: i64, kind: i64) -> Result<Vec3> {
        let entry = self.follow_to(from, pointer, kind)?;
        let mut fields = self.file.fields(&entry)?;
        let own = Vec3::new(fields.real()?, fields.real()?, fields.real_or(0.0)?);
        Ok(match self.placement(&entry)? {
            Some(map) if kind == 116 => map.transform_point3(own),
            Some(map) => map.transform_vector3(own),
            None => own,
        })
    }
}

/// The standard's matrices are orthonormal. One that misses that by its printed digits only is made
/// so, or else every circle under it would turn into an ellipse.
fn orthonormal(map: Affine) -> Affine {
    let Mat3 { x_axis: x, y_axis: y, z_axis: z } = map.matrix3;
    // Rounding does not scale evenly, so an even scale is meant, as for the shrinkage of a casting.
    if similarity_scale(&map).is_some_and(|scale| (scale - 1.0).abs() > SIXTH_DIGIT) {
        return map;
    }
    let scale = if (x.length() - 1.0).abs() < MAX_MATRIX_ROUNDING { 1.0 } else { x.length() };
    let frame = Frame::from_axes(map.translation, x.cross(y), x)
        .filter(|_| similarity_scale(&map) != Some(scale));
    let mended = frame.map(|frame| {
        frame.to_affine()
            * Affine::from_scale(Vec3::new(1.0, 1.0, z.dot(frame.normal()).signum()) * scale)
    });
    mended
        .filter(|mended| mended.matrix3.abs_diff_eq(map.matrix3, MAX_MATRIX_ROUNDING * scale))
        .unwrap_or(map)
}
