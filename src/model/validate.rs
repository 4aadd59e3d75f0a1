//! The invariants of a document, on which passes and writers rely.

use super::{Clip, Document, Error, Font, Item, LineType, Pen, Place, Result, Shape};
use crate::geometry::GeometryError;

/// The bound on approximations, in millimetres, unless the caller sets another.
pub(crate) const DEFAULT_TOLERANCE: f64 = 0.01;

/// Axes of a text whose cross product is below this share of their lengths' product are parallel.
const MIN_TEXT_SINE: f64 = 1e-9;

impl Document {
    /// Checks all that writers rely on, and names the first item that breaks it.
    ///
    /// Every layer, pen, clip and definition that an item names exists, and every [shape](Shape::validate) is
    /// sound. The curves of a path meet, within the document's accuracy or 0.01 mm. A text has a
    /// size, and every shell has a face.
    ///
    /// [`write()`](crate::write) and [`prepare`](crate::prepare) run the same checks, but go on past a
    /// curve that collapses or is not finite, which writing reports as not carried. Gaps are checked
    /// only by writing, against its own tolerance.
    ///
    /// ```
    /// use nurbex::geometry::{CircularArc, Frame, Vec3};
    /// use nurbex::model::{Document, Item};
    ///
    /// let stretched = Frame { x: Vec3::X * 2.0, ..Frame::XY };
    /// let mut document = Document::default();
    /// document.items.push(Item::new(CircularArc::circle(stretched, 5.0)));
    /// let error = document.validate().unwrap_err();
    /// assert_eq!(error.reason(), "the axes of a frame are not perpendicular unit vectors");
    /// ```
    pub fn validate(&self) -> Result<()> {
        self.check(DEFAULT_TOLERANCE, |_, _| false)
    }

    /// [`Document::validate`] for a caller's document that is about to be converted.
    pub(crate) fn check_given(&self, tolerance_mm: f64) -> Result<()> {
        // What makes no shape at all cannot be mistaken for one, and adapting reports it.
        self.check(tolerance_mm, |item, fault| {
            !matches!(item.shape, Shape::Body(_))
                && !matches!(fault, GeometryError::Inconsistent(_))
        })
    }

    fn check(
        &self,
        tolerance_mm: f64,
        is_excused: fn(&Item, &GeometryError) -> bool,
    ) -> Result<()> {
        self.check_references()?;
        if self.accuracy.is_some_and(|accuracy| !(accuracy >= 0.0 && accuracy.is_finite())) {
            return Err(Error::malformed(Place::Nowhere, "the accuracy is negative or not finite"));
        }
        let max_gap = (tolerance_mm / self.unit.millimetres()).max(self.accuracy.unwrap_or(0.0));
        for item in self.all_items() {
            let checked = item.shape.validate().and_then(|()| check_whole(&item.shape, max_gap));
            if let Some(fault) = checked.err().filter(|fault| !is_excused(item, fault)) {
                return Err(Error::from(fault).at(item.place));
            }
        }
        Ok(())
    }

    /// Fails if a pen, a line type, a clip, a font or a style of annotation is unsound.
    fn check_tables(&self) -> Result<()> {
        let line_types = self.line_types.len();
        let mut pens = self.pens.iter().chain(self.layers.iter().map(|layer| &layer.pen));
        let mut settings = self.annotation_styles.iter().flat_map(|style| &style.properties);
        let fault = if self.pens.first() != Some(&Pen::default()) {
            "the first pen is not the default one"
        } else if !pens.all(|pen| pen.is_sound(line_types)) {
            "a pen has a number out of range, or names no line type"
        } else if !(self.line_scale > 0.0
            && self.line_scale.is_finite()
            && self.line_types.iter().all(LineType::is_sound))
        {
            "a length of a line type is not finite, or their scale is not above zero"
        } else if !self.display.point_size.is_finite() {
            "the size of points is not finite"
        } else if !self.clips.iter().all(Clip::is_sound) {
            "a clip has no sound boundary"
        } else if !self.fonts.iter().all(Font::is_sound) {
            "a font has a size that is not finite, or not above zero"
        } else if !settings.all(|setting| setting.is_sound(self)) {
            "a style of annotation has a number that is not finite, or names no line type or font"
        } else {
            return Ok(());
        };
        Err(Error::malformed(Place::Nowhere, fault))
    }

    /// Fails if an item names something that does not exist, or a definition that does not yet.
    pub(crate) fn check_references(&self) -> Result<()> {
        self.check_tables()?;
        for (earlier, items) in self.item_lists().enumerate() {
            for item in items {
                let refuse = |message| Err(Error::malformed(item.place, message));
                if item.style.layer.0 as usize >= self.layers.len() {
                    return refuse("an item is on a layer that does not exist");
                }
                if item.style.pen.0 as usize >= self.pens.len() {
                    return refuse("an item has a pen that does not exist");
                }
                if let Shape::Text(text) = &item.shape
                    && text.font.is_some()
                    && self.font_of(text).is_none()
                {
                    return refuse("a text has a font that does not exist");
                }
                let Some(instance) = item.shape.instance() else { continue };
                if instance.definition.0 as usize >= earlier {
                    return refuse("an instance names no earlier definition");
                }
                if instance.clip.is_some_and(|clip| clip.0 as usize >= self.clips.len()) {
                    return refuse("an instance has a clip that does not exist");
                }
                let Shape::Annotation(annotation) = &item.shape else { continue };
                if annotation.style.is_some_and(|id| id.0 as usize >= self.annotation_styles.len())
                {
                    return refuse("annotation has a style that does not exist");
                }
                if !annotation.properties.iter().all(|each| each.is_sound(self)) {
                    return refuse(
                        "annotation has a number that is not finite, or names no line type or font",
                    );
                }
            }
        }
        Ok(())
    }
}

/// Checks that the sound parts of a shape fit together.
fn check_whole(shape: &Shape, max_gap: f64) -> Result<(), GeometryError> {
    let fault = match shape {
        Shape::Path(path) if path.widest_gap() > max_gap => "the curves of a path do not meet",
        Shape::Text(text) if text.wrap.is_some_and(|wrap| wrap < 0.0) => {
            "a text wraps at a negative width"
        }
        Shape::Text(text) => {
            let area = text.along.normalize_or_zero().cross(text.up.normalize_or_zero()).length();
            if area > MIN_TEXT_SINE { return Ok(()) } else { "a text has no width or no height" }
        }
        Shape::Body(body) if body.shells.iter().any(|shell| shell.faces.is_empty()) => {
            "a shell has no face"
        }
        Shape::Body(body) if body.shells.is_empty() && (body.solid || body.edges.is_empty()) => {
            "a body has no shell"
        }
        _ => return Ok(()),
    };
    Err(GeometryError::Inconsistent(fault))
}
