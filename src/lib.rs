//! Exact conversion of CAD geometry between IGES, STEP, DXF and SVG.
//!
//! [`convert`] does the whole job on files, and [`convert_bytes`] in memory.
//! [`read`] gives a [`Document`](model::Document) to inspect or
//! change, [`prepare`] runs [`Passes`] on one, and [`write()`] saves one. Each returns a [`Report`]
//! of whatever was not exact.
//!
//! ```
//! use nurbex::geometry::{CircularArc, Curve, Frame};
//! use nurbex::model::{Document, Item, Unit};
//! use nurbex::{Options, Passes};
//!
//! let folder = tempfile::tempdir()?;
//! let (step, dxf) = (folder.path().join("disc.step"), folder.path().join("disc.dxf"));
//! let options = Options::default();
//!
//! let mut disc = Document::new(Unit::MILLIMETRE);
//! disc.items.push(Item::new(CircularArc::circle(Frame::XY, 12.5)));
//! nurbex::write(&disc, &step, &options)?;
//!
//! let report = nurbex::convert(&step, &dxf, &options, &Passes::default())?;
//! assert_eq!(report.losses().count(), 0);
//!
//! let (drawing, _) = nurbex::read(&dxf, &options)?;
//! assert!(matches!(drawing.items[0].shape.curves(), [Curve::Arc(arc)] if arc.radius() == 12.5));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub mod audit;
pub mod compare;
mod formats;
pub mod geometry;
pub mod model;
mod parallel;
pub mod passes;
mod pipeline;

pub use compare::compare;
pub use formats::{DxfVersion, Format, Include, Input, Options, Output, XmlForm, is_cad_file};
pub use model::{Error, ErrorKind, Report, Result};
pub use passes::Passes;
pub use pipeline::{
    Stage, convert, convert_bytes, convert_io, export, prepare, read, read_from, write, write_to,
};
