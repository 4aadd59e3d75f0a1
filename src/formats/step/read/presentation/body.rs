//! The appearances of a body's faces and edges, and what the model cannot hold of them.

use super::appearance::{Appearance, Pen};
use crate::model::{Cause, Color, Edge, Face, Place, Report};

/// Appearances that the model has no place for, as found in one item.
#[derive(Clone, Copy, Default)]
pub(crate) struct LostAppearance {
    font: bool,
    edge_fonts: bool,
    hidden_members: bool,
    member_layers: bool,
}

impl LostAppearance {
    /// Records what is lost of the pen of a curve.
    pub fn note_pen(&mut self, pen: Option<Pen>) {
        self.font |= pen.is_some_and(|pen| pen.look.is_guessed);
    }

    /// Reports what changes the meaning of the item at `place`, and keeps the rest for the file.
    pub fn report_item(&mut self, place: Place, report: &mut Report) {
        if std::mem::take(&mut self.font) {
            let reason = "its pattern cannot be read, so plain dashes stand in";
            report.not_carried(Cause::Appearance, "line font", place, reason);
        }
        if std::mem::take(&mut self.edge_fonts) {
            let reason =
                "single edges have a font of their own; all are drawn with that of the body";
            report.not_carried(Cause::Appearance, "line font", place, reason);
        }
        if std::mem::take(&mut self.hidden_members) {
            let reason = "single faces or edges of a body are hidden; all of it is shown";
            report.not_carried(Cause::Appearance, "visibility", place, reason);
        }
    }

    /// Adds what was found in other items.
    pub fn absorb(&mut self, other: LostAppearance) {
        self.member_layers |= other.member_layers;
    }

    /// Gives one warning for each kind of appearance that was found anywhere.
    pub fn report_file(self, report: &mut Report) {
        if self.member_layers {
            let message = "faces lie on other layers than their body, and take its layer";
            report.warn(Cause::Appearance, Place::Nowhere, message);
        }
    }
}

/// Gathers the appearance of a body from its faces and edges. The model has a layer, a pen
/// and a visibility only for the whole.
pub(crate) struct BodyAppearance {
    pub whole: Appearance,
    has_shown_face: bool,
    has_hidden_face: bool,
    has_hidden_edge: bool,
    pub lost_appearance: LostAppearance,
}

impl BodyAppearance {
    pub fn new(whole: Appearance) -> BodyAppearance {
        BodyAppearance {
            whole,
            has_shown_face: false,
            has_hidden_face: false,
            has_hidden_edge: false,
            lost_appearance: LostAppearance::default(),
        }
    }

    /// Gives a face its appearance. It keeps a colour that `is_own`, even if the body has the same.
    pub fn face(&mut self, face: &mut Face, appearance: Appearance, is_own: bool) {
        (face.color, face.transparency) = self.paint(appearance, is_own);
    }

    /// Takes note of a face, and returns its colour and its transparency.
    pub fn paint(&mut self, appearance: Appearance, is_own: bool) -> (Color, f64) {
        let paint = appearance.paint.unwrap_or_default();
        let of_body = self.whole.paint.unwrap_or_default();
        let color =
            if is_own || paint.color != of_body.color { paint.color } else { Color::ByLayer };
        *(if appearance.hidden { &mut self.has_hidden_face } else { &mut self.has_shown_face }) =
            true;
        self.whole.layer = self.whole.layer.or(appearance.layer);
        self.lost_appearance.member_layers |=
            appearance.layer.is_some() && appearance.layer != self.whole.layer;
        (color, paint.transparency())
    }

    /// Gives an edge its appearance. `of_face` is that of the face through which it was reached.
    pub fn edge(&mut self, edge: &mut Edge, appearance: Appearance, of_face: Appearance) {
        // The pen of the body yields to one that the edge has from its other face.
        if let Some(pen) = appearance.pen
            && (appearance.pen != self.whole.pen || edge.color == Color::ByLayer)
        {
            edge.color = pen.color;
            // The width of a single edge is the viewer's choice.
            let of_body = self.whole.pen.unwrap_or_default().look;
            self.lost_appearance.edge_fonts |= pen.look.line_type != of_body.line_type;
        }
        self.has_hidden_edge |= appearance.hidden && !of_face.hidden;
    }

    /// The appearance of the whole, once all faces are seen.
    pub fn finish(self, lost_appearance: &mut LostAppearance) -> Appearance {
        let hidden = self.whole.hidden || (self.has_hidden_face && !self.has_shown_face);
        lost_appearance.hidden_members |= !hidden && (self.has_hidden_face || self.has_hidden_edge);
        lost_appearance.edge_fonts |= self.lost_appearance.edge_fonts;
        lost_appearance.absorb(self.lost_appearance);
        Appearance { hidden, ..self.whole }
    }
}
