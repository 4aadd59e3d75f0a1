//! How a curve is drawn: its line type, line weight and transparency.
//!
//! Most items of a drawing share a few pens, so a [`Style`] holds only a number into
//! [`Document::pens`]. Dashes and weights have their true size, whatever the scale of an instance
//! that places them.

use rustc_hash::FxHashMap;

use super::{Document, LayerId, LineType, LineTypeId, Style};

/// An index into [`Document::pens`]. The default is the pen that takes all from the layer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct PenId(pub u32);

/// Which line type a pen has.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Dashing {
    /// That of the item's layer. On a layer, solid.
    #[default]
    ByLayer,
    /// That of the instance which places the item.
    ByBlock,
    /// An unbroken line.
    Solid,
    /// This line type.
    Pattern(LineTypeId),
}

/// How thick a pen draws.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum LineWeight {
    /// That of the item's layer. On a layer, the default.
    #[default]
    ByLayer,
    /// That of the instance which places the item.
    ByBlock,
    /// Whatever thin line the viewer takes.
    Default,
    /// The curve only bounds a fill. A format that must draw it takes its thinnest line.
    Unpainted,
    /// This width, in millimetres whatever the document's unit.
    Millimetres(f64),
}

/// How much shows through a curve, a fill or a text.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Transparency {
    /// That of the item's layer. On a layer, none.
    #[default]
    ByLayer,
    /// That of the instance which places the item.
    ByBlock,
    /// From 0, which is opaque, to 1.
    Share(f64),
}

/// The shape of the ends of a stroke and of its dashes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum LineCap {
    /// A half disc, as a plotter draws.
    #[default]
    Round,
    /// Cut off at the end.
    Butt,
    /// Cut off half a width past the end.
    Square,
}

/// The shape of the corners of a stroke.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum LineJoin {
    /// Rounded, as a plotter draws.
    #[default]
    Round,
    /// Pointed, unless the point would be longer than so many widths.
    Miter(f64),
    /// Cut off.
    Bevel,
}

/// Line type, line weight and transparency. The default takes all three from the layer.
///
/// ```
/// use nurbex::geometry::{Line, Vec3};
/// use nurbex::model::{Dashing, Document, Item, LineType, Pen};
///
/// let mut document = Document::default();
/// let mut pen = Pen::default();
/// pen.dashing = Dashing::Pattern(document.add_line_type(LineType::new("bend", vec![5.0, -3.0])));
/// pen.line_scale = 2.0;
/// let mut fold = Item::new(Line::new(Vec3::ZERO, Vec3::X * 80.0));
/// fold.style.pen = document.add_pen(pen);
/// assert_eq!(document.stroke(fold.style).dashes(), [10.0, -6.0]);
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Pen {
    /// The line type.
    pub dashing: Dashing,
    /// A factor above zero on the lengths of the line type. It is not inherited.
    pub line_scale: f64,
    /// The line weight.
    pub weight: LineWeight,
    /// The transparency, of fills and text too.
    pub transparency: Transparency,
    /// The ends. They are not inherited.
    pub cap: LineCap,
    /// The corners. They are not inherited.
    pub join: LineJoin,
    /// Whether the dashes of a path run on around its corners. Else a CAD program starts them
    /// afresh on each curve. It is not inherited.
    pub dashes_run_on: bool,
}

impl Default for Pen {
    fn default() -> Pen {
        Pen {
            dashing: Dashing::ByLayer,
            line_scale: 1.0,
            weight: LineWeight::ByLayer,
            transparency: Transparency::ByLayer,
            cap: LineCap::Round,
            join: LineJoin::Round,
            dashes_run_on: false,
        }
    }
}

/// A pen as a key of a hash map.
type PenKey = (Dashing, LineCap, bool, [u64; 4]);

impl Pen {
    /// The pen that takes all that it can from the instance.
    pub(crate) fn by_block() -> Pen {
        Pen {
            dashing: Dashing::ByBlock,
            weight: LineWeight::ByBlock,
            transparency: Transparency::ByBlock,
            ..Pen::default()
        }
    }

    /// Whether it takes anything from the instance.
    pub(crate) fn is_by_block(&self) -> bool {
        self.dashing == Dashing::ByBlock
            || self.weight == LineWeight::ByBlock
            || self.transparency == Transparency::ByBlock
    }

    /// This pen with that of its `layer` put in, so that nothing is by layer.
    fn on_layer(mut self, layer: &Pen) -> Pen {
        if self.dashing == Dashing::ByLayer {
            self.dashing = match layer.dashing {
                Dashing::Pattern(id) => Dashing::Pattern(id),
                _ => Dashing::Solid,
            };
        }
        if self.weight == LineWeight::ByLayer {
            self.weight = match layer.weight {
                LineWeight::ByLayer | LineWeight::ByBlock => LineWeight::Default,
                weight => weight,
            };
        }
        if self.transparency == Transparency::ByLayer {
            self.transparency = Transparency::Share(layer.transparency.share());
        }
        self
    }

    /// Whether its numbers are in range, and it names one of so many line types or none.
    pub(crate) fn is_sound(&self, line_types: usize) -> bool {
        let is_length = |length: f64| length.is_finite() && length >= 0.0;
        is_length(self.line_scale)
            && self.line_scale > 0.0
            && (0.0..=1.0).contains(&self.transparency.share())
            && !matches!(self.weight, LineWeight::Millimetres(width) if !is_length(width))
            && !matches!(self.join, LineJoin::Miter(limit) if !is_length(limit))
            && !matches!(self.dashing, Dashing::Pattern(id) if id.0 as usize >= line_types)
    }

    /// The numbers of a sound pen are not negative, so negative ones can stand for the other cases.
    fn key(&self) -> PenKey {
        let weight = match self.weight {
            LineWeight::ByLayer => -1.0,
            LineWeight::ByBlock => -2.0,
            LineWeight::Default => -3.0,
            LineWeight::Unpainted => -4.0,
            LineWeight::Millimetres(width) => width,
        };
        let transparency = match self.transparency {
            Transparency::ByLayer => -1.0,
            Transparency::ByBlock => -2.0,
            Transparency::Share(share) => share,
        };
        let join = match self.join {
            LineJoin::Round => -1.0,
            LineJoin::Bevel => -2.0,
            LineJoin::Miter(limit) => limit,
        };
        let numbers = [self.line_scale, weight, transparency, join].map(f64::to_bits);
        (self.dashing, self.cap, self.dashes_run_on, numbers)
    }
}

impl Transparency {
    /// The share, which is 0 for one that is inherited.
    fn share(self) -> f64 {
        if let Transparency::Share(share) = self { share } else { 0.0 }
    }
}

/// A list of pens that is being built, in which each stands once.
#[derive(Clone, Debug)]
pub(crate) struct PenTable {
    /// What becomes [`Document::pens`].
    pub(crate) pens: Vec<Pen>,
    ids: FxHashMap<PenKey, PenId>,
}

impl Default for PenTable {
    fn default() -> PenTable {
        PenTable::of(vec![Pen::default()])
    }
}

impl PenTable {
    /// The table that begins with `pens`.
    pub(crate) fn of(pens: Vec<Pen>) -> PenTable {
        // Backwards, so that the first of equal pens wins.
        let numbered = pens.iter().enumerate().rev();
        let ids = numbered.map(|(index, pen)| (pen.key(), PenId(index as u32))).collect();
        PenTable { pens, ids }
    }

    /// The number of `pen`, which is added if it is new.
    pub(crate) fn id(&mut self, pen: Pen) -> PenId {
        *self.ids.entry(pen.key()).or_insert_with(|| {
            self.pens.push(pen);
            PenId(self.pens.len() as u32 - 1)
        })
    }

    pub(crate) fn pen(&self, id: PenId) -> Pen {
        self.pens[id.0 as usize]
    }
}

/// What a pen draws on its layer, with nothing left to inherit.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Stroke<'a> {
    /// The line type; `None` for a solid line.
    pub line_type: Option<&'a LineType>,
    /// From the lengths of the line type to the document's unit.
    pub line_scale: f64,
    /// The default weight, none, or a width.
    pub weight: LineWeight,
    /// From 0, which is opaque, to 1.
    pub transparency: f64,
    /// The ends.
    pub cap: LineCap,
    /// The corners.
    pub join: LineJoin,
}

impl Stroke<'_> {
    /// One [period](LineType::dashes) in the document's unit; empty for a solid line.
    pub fn dashes(&self) -> Vec<f64> {
        let dashes = self.line_type.map_or(&[][..], |line_type| &line_type.dashes);
        dashes.iter().map(|length| length * self.line_scale).collect()
    }
}

/// What curves must share to be joined or merged: layer, colour, visibility and the dashes that
/// show. A dashed bend line is no edge, while a heavier line still is one.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Likeness(Style, Vec<u64>);

impl Document {
    /// Appends a line type.
    pub fn add_line_type(&mut self, line_type: LineType) -> LineTypeId {
        self.line_types.push(line_type);
        LineTypeId(self.line_types.len() as u32 - 1)
    }

    /// Appends a pen.
    pub fn add_pen(&mut self, pen: Pen) -> PenId {
        self.pens.push(pen);
        PenId(self.pens.len() as u32 - 1)
    }

    /// The pen that `id` names.
    ///
    /// # Panics
    ///
    /// If the document has no such pen.
    pub fn pen(&self, id: PenId) -> Pen {
        self.pens[id.0 as usize]
    }

    /// What an item of model space with this style draws. For one that an instance places, see
    /// [`Placed::stroke`](super::Placed::stroke).
    ///
    /// # Panics
    ///
    /// If the document lacks the layer, the pen or its line type.
    pub fn stroke(&self, style: Style) -> Stroke<'_> {
        self.stroke_on(style.layer, self.pen(style.pen))
    }

    pub(super) fn stroke_on(&self, layer: LayerId, pen: Pen) -> Stroke<'_> {
        let pen = pen.on_layer(&self.layer(layer).pen);
        let line_type = match pen.dashing {
            Dashing::Pattern(id) => Some(&self.line_types[id.0 as usize]),
            _ => None,
        };
        Stroke {
            line_type: line_type.filter(|line_type| line_type.has_gaps()),
            line_scale: self.line_scale * pen.line_scale,
            weight: if pen.weight == LineWeight::ByBlock {
                LineWeight::Default
            } else {
                pen.weight
            },
            transparency: pen.transparency.share(),
            cap: pen.cap,
            join: pen.join,
        }
    }

    /// The pen of an item on `layer`, when an instance on `parent_layer` with the pen `parent`
    /// places it.
    pub(crate) fn inherit_pen(
        &self,
        (layer, mut own): (LayerId, Pen),
        (parent_layer, mut parent): (LayerId, Pen),
    ) -> Pen {
        if layer != parent_layer {
            parent = parent.on_layer(&self.layer(parent_layer).pen);
        }
        if own.dashing == Dashing::ByBlock {
            own.dashing = parent.dashing;
        }
        if own.weight == LineWeight::ByBlock {
            own.weight = parent.weight;
        }
        if own.transparency == Transparency::ByBlock {
            own.transparency = parent.transparency;
        }
        own
    }

    /// [`Document::inherit`] with the pen, which is found in `pens` or added to them.
    pub(crate) fn inherit_all(&self, own: Style, parent: Style, pens: &mut PenTable) -> Style {
        let mut style = self.inherit(own, parent);
        let pen = pens.pen(own.pen);
        if pen.is_by_block() {
            let parent = (parent.layer, pens.pen(parent.pen));
            style.pen = pens.id(self.inherit_pen((style.layer, pen), parent));
        }
        style
    }
}

impl Likeness {
    pub(crate) fn of(style: Style, stroke: &Stroke<'_>) -> Likeness {
        let dashes = stroke.dashes().into_iter().map(f64::to_bits).collect();
        Likeness(Style { pen: PenId::default(), ..style }, dashes)
    }
}
