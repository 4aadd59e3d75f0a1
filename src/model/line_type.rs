//! Patterns of dashes, dots and symbols along a curve.

/// An index into [`Document::line_types`](super::Document::line_types).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct LineTypeId(pub u32);

/// A pattern of dashes, dots and gaps that repeats along a curve.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct LineType {
    /// Any text; writers make it legal for their format.
    pub name: String,
    /// Words for people; may be empty.
    pub description: String,
    /// One period: a positive length is a dash, a negative one a gap, and zero a dot. Times
    /// [`Document::line_scale`](super::Document::line_scale) and
    /// [`Pen::line_scale`](super::Pen::line_scale) they are in the document's unit.
    pub dashes: Vec<f64>,
    /// How far into the period a curve starts, in the measure of `dashes`.
    pub offset: f64,
    /// The letters and shapes between the dashes.
    pub symbols: Vec<LineSymbol>,
}

/// Letters or a shape in a line type, as in `--- GAS ---`. Its lengths are in the measure of the
/// dashes.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct LineSymbol {
    /// The index of the dash, dot or gap at whose end it stands.
    pub after: usize,
    /// What is drawn.
    pub glyph: Glyph,
    /// The name of the file that holds the font or the shape; may be empty.
    pub font: String,
    /// The height of the letters, or the factor on the shape.
    pub size: f64,
    /// How far it is turned from the line, counter-clockwise.
    pub degrees: f64,
    /// Whether that angle counts from the X axis instead.
    pub is_angle_fixed: bool,
    /// How far it is moved along the line, and to the left of it.
    pub offset: [f64; 2],
}

/// What a [`LineSymbol`] draws.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Glyph {
    /// These letters.
    Text(String),
    /// The shape with this number in its file.
    Shape(u16),
}

impl LineSymbol {
    /// `glyph` at the end of the dash, dot or gap `after`, at size 1.
    pub fn new(after: usize, glyph: Glyph) -> LineSymbol {
        let font = String::new();
        let offset = [0.0; 2];
        LineSymbol { after, glyph, font, size: 1.0, degrees: 0.0, is_angle_fixed: false, offset }
    }
}

impl LineType {
    /// The line type with this period.
    pub fn new(name: impl Into<String>, dashes: Vec<f64>) -> LineType {
        let description = String::new();
        LineType { name: name.into(), description, dashes, offset: 0.0, symbols: Vec::new() }
    }

    /// Whether its numbers are finite.
    pub(super) fn is_sound(&self) -> bool {
        let numbers = |each: &LineSymbol| [each.size, each.degrees, each.offset[0], each.offset[1]];
        let symbols = self.symbols.iter().flat_map(numbers);
        symbols.chain(self.dashes.iter().copied()).chain([self.offset]).all(f64::is_finite)
    }

    /// Whether it leaves gaps. One that does not is drawn as a solid line.
    pub fn has_gaps(&self) -> bool {
        self.dashes.iter().any(|&length| length < 0.0)
    }
}
