//! What a file says of an item's appearance, and how that passes on to the item's members.

use super::pens::Look;
use crate::model::{Color, LayerId, PenId, Style};

/// How faces are shown.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Paint {
    pub color: Color,
    /// The bits of an `f64` from 0 to 1, so that a paint can be hashed.
    pub(super) transparency: u64,
}

impl Paint {
    pub fn transparency(self) -> f64 {
        f64::from_bits(self.transparency)
    }
}

/// How curves, edges and points are drawn.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Pen {
    pub color: Color,
    pub look: Look,
}

/// What the file says of one item's appearance.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Appearance {
    pub paint: Option<Paint>,
    pub pen: Option<Pen>,
    pub layer: Option<LayerId>,
    pub hidden: bool,
}

impl Appearance {
    /// This appearance, with what it leaves open taken from `outer`.
    pub fn within(self, outer: Appearance) -> Appearance {
        Appearance {
            paint: self.paint.or(outer.paint),
            pen: self.pen.or(outer.pen),
            layer: self.layer.or(outer.layer),
            hidden: self.hidden || outer.hidden,
        }
    }

    /// The paint and the pen alone. An instance hands on its layer and visibility itself.
    pub(super) fn colors(self) -> Appearance {
        Appearance { layer: None, hidden: false, ..self }
    }

    /// The pen of a curve, or of the edges of a body.
    pub fn pen_id(self) -> Option<PenId> {
        self.pen.map(|pen| pen.look.pen)
    }

    /// The style of an instance, or of a body but for its pen.
    pub fn face_style(self) -> Style {
        self.style(self.paint.map(|paint| paint.color))
    }

    /// The colour of a curve or a point. Some programs colour these as they do faces.
    pub fn curve_color(self) -> Option<Color> {
        self.pen.map(|pen| pen.color).or(self.paint.map(|paint| paint.color))
    }

    /// The style of a curve or a point.
    pub fn curve_style(self) -> Style {
        self.style(self.curve_color())
    }

    fn style(self, color: Option<Color>) -> Style {
        Style {
            pen: Default::default(),
            layer: self.layer.unwrap_or_default(),
            color: color.unwrap_or_default(),
            hidden: self.hidden,
        }
    }
}

/// The appearance of an entity as its members inherit it.
///
/// A member's own appearance wins over that of what holds it. The appearance of one occurrence of a
/// part is the exception: it covers the appearances within that part, as it does in the programs
/// that write it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Cascade {
    pub shown: Appearance,
    /// The part of `shown` that comes from an occurrence.
    pub imposed: Appearance,
}

impl Cascade {
    /// This cascade in a document that has the pen `ids[n]` for each pen `n`.
    pub fn with_pens(mut self, ids: &[PenId]) -> Cascade {
        for pen in [&mut self.shown.pen, &mut self.imposed.pen].into_iter().flatten() {
            pen.look.pen = ids[pen.look.pen.0 as usize];
        }
        self
    }

    /// The cascade of a member that has the appearance `own`, and the appearance `imposed` in this
    /// occurrence.
    pub(super) fn member(self, own: Appearance, imposed: Appearance) -> Cascade {
        let imposed = imposed.within(self.imposed);
        Cascade { shown: imposed.within(own).within(self.shown), imposed }
    }
}
