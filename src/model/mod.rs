//! What every reader fills and every writer empties: the [`Document`], and the [`Report`] on it.

mod accuracy;
mod annotation;
mod areas;
mod body;
mod cause;
mod clip;
mod color;
mod display;
mod document;
mod error;
mod expansion;
mod extent;
mod gaps;
mod item;
mod limits;
mod line_type;
pub(crate) mod measure;
mod mesh;
mod mesh_form;
mod mesh_orientation;
mod mesh_topology;
mod meshing;
mod part;
pub(crate) mod patch;
mod pen;
mod place;
mod placed;
mod region;
mod report;
pub(crate) mod scales;
pub(crate) mod stored;
mod summary;
mod text;
mod text_box;
mod unit;
mod validate;
mod window;

pub(crate) use accuracy::Accuracy;
pub use annotation::{
    Annotation, AnnotationKind, AnnotationStyle, AnnotationStyleId, Property, Value,
};
pub(crate) use body::Trimmed;
pub use body::{Body, Coedge, Edge, Face, Loop, Shell};
pub use cause::Cause;
pub(crate) use cause::Fault;
pub use clip::{Clip, ClipId};
pub use color::Color;
pub(crate) use color::FOREGROUND;
pub use display::DisplaySettings;
pub use document::{Definition, DefinitionId, Document, Layer, LayerId};
pub use error::{Error, ErrorKind, Result};
pub use item::{Instance, Item, Path, Shape, Style};
pub use limits::Limits;
pub use line_type::{Glyph, LineSymbol, LineType, LineTypeId};
pub use measure::Measures;
pub use mesh::Mesh;
pub use mesh_form::{ControlNet, Crease, MeshForm, Smoothing};
pub use meshing::Meshed;
pub use part::Part;
pub use pen::{Dashing, LineCap, LineJoin, LineWeight, Pen, PenId, Stroke, Transparency};
pub(crate) use pen::{Likeness, PenTable};
pub use place::Place;
pub use placed::Placed;
pub use region::{
    Boundary, Fill, FillRule, Gradient, GradientShape, Nesting, Pattern, PatternLine, Region, Role,
};
pub use report::{Note, Outcome, PassRecord, Report, printable};
pub(crate) use summary::{Wording, rounded};
pub use text::{
    Attribute, Background, Columns, Fit, Font, FontId, Formatting, HorizontalAlign, Justification,
    Lettering, Level, Paragraph, Ruler, Run, Stack, StackKind, Text, Typeface, VerticalAlign,
};
pub use unit::Unit;
pub(crate) use validate::DEFAULT_TOLERANCE;
pub(crate) use window::{Cut, Window};

/// Keeps the marked elements, and returns each one's new index by its old one.
fn retain_renumbered<T>(elements: &mut Vec<T>, keep: &[bool]) -> Vec<usize> {
    let mut marks = keep.iter();
    elements.retain(|_| marks.next() == Some(&true));
    keep.iter()
        .scan(0, |next, &kept| Some(std::mem::replace(next, *next + usize::from(kept))))
        .collect()
}
