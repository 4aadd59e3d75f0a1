//! How files are read and written.

use super::Format;
use crate::model::{DEFAULT_TOLERANCE, Error, ErrorKind, Limits, Result, Unit};

/// How files are read and written. Start from the default and set fields.
///
/// ```
/// use nurbex::Options;
/// use nurbex::model::Unit;
///
/// let mut options = Options::default();
/// options.assume_unit = Some(Unit::INCH);
/// let (drawing, report) = nurbex::read("samples/bracket.dxf", &options)?;
/// assert_eq!((drawing.unit, report.stated_unit), (Unit::INCH, Some(Unit::MILLIMETRE)));
/// # Ok::<(), nurbex::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The format of the input; by default its content decides.
    pub from: Option<Format>,
    /// The format of the output; by default its extension decides.
    pub to: Option<Format>,
    /// The unit of the source's numbers, whatever it says itself.
    pub assume_unit: Option<Unit>,
    /// The bound on any approximation, in millimetres. The default is 0.01.
    pub tolerance: f64,
    /// Fail, and write nothing, on any loss or approximation that was not asked for.
    pub strict: bool,
    /// Read what is whole of a file that is cut off.
    pub salvage: bool,
    /// Open the part files that a STEP assembly names, if they lie in its folder or below. On by
    /// default. A part whose file is not opened is not carried.
    pub external: bool,
    /// Annotation to read as curves.
    pub include: Include,
    /// Leave out hatches, fills, meshes, dimensions and other annotation that `include` does not
    /// name, and count that as no loss. Free text and the outlines of fills stay.
    pub curves_only: bool,
    /// The paper-space layout to read instead of model space, with what its viewports show.
    pub layout: Option<String>,
    /// SVG pixels to the inch; 96 by default.
    pub dpi: Option<f64>,
    /// The code page of text, by its WHATWG label, such as `shift_jis`. A file that states beyond
    /// doubt that it is Unicode is read as such.
    pub encoding: Option<String>,
    /// The DXF version to write.
    pub dxf_version: DxfVersion,
    /// Write binary DXF.
    pub binary: bool,
    /// Write IGES faces as trimmed surfaces (144) instead of solids (186) and shells (514).
    pub iges_faces: bool,
    /// State the volume, area and centroid of each solid and part in STEP output, so that its reader
    /// can check them.
    pub validation_properties: bool,
    /// How XML spells splines. By default each in the plainest form that loses no digit.
    pub form: Option<XmlForm>,
    /// The time that IGES and STEP headers state, in seconds since 1970. It is 0 by default, so
    /// that the same input gives the same bytes.
    pub timestamp: u64,
    /// Bounds on the work that one input may cause.
    pub limits: Limits,
}

impl Default for Options {
    fn default() -> Options {
        Options {
            from: None,
            to: None,
            assume_unit: None,
            tolerance: DEFAULT_TOLERANCE,
            strict: false,
            salvage: false,
            external: true,
            include: Include::default(),
            curves_only: false,
            layout: None,
            dpi: None,
            encoding: None,
            dxf_version: DxfVersion::default(),
            binary: false,
            iges_faces: false,
            validation_properties: false,
            form: None,
            timestamp: 0,
            limits: Limits::default(),
        }
    }
}

impl Options {
    pub(crate) fn check(&self) -> Result<()> {
        let positive = |number: f64| number.is_finite() && number > 0.0;
        let unknown =
            |label: &&String| encoding_rs::Encoding::for_label(label.as_bytes()).is_none();
        let fault = if !positive(self.tolerance) {
            "the tolerance must be above zero".to_owned()
        } else if !self.dpi.is_none_or(positive) {
            "the dpi must be above zero".to_owned()
        } else if let Some(label) = self.encoding.as_ref().filter(unknown) {
            format!("'{label}' is no encoding; use a name such as windows-1251, shift_jis or gbk")
        } else {
            return Ok(());
        };
        Err(Error::new(ErrorKind::Usage, fault))
    }
}

/// Annotation to read as curves.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Include {
    /// The boundaries of hatches.
    pub hatches: bool,
    /// The graphics of dimensions and leaders.
    pub dimensions: bool,
    /// The outlines of SOLID, TRACE, 3DFACE and meshes.
    pub solids: bool,
}

/// A DXF version that can be written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum DxfVersion {
    /// AC1009: no splines, ellipses or unit.
    R12,
    /// AC1015: no true colours.
    R2000,
    /// AC1018.
    R2004,
    /// AC1021, the first in UTF-8.
    R2007,
    /// AC1024.
    #[default]
    R2010,
    /// AC1027.
    R2013,
    /// AC1032.
    R2018,
}

/// How the XML form spells a curve.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum XmlForm {
    /// Homogeneous points, control vectors included.
    Homogeneous,
    /// Control points and weights.
    Weights,
    /// Control points and a weight point on each leg.
    WeightPoints,
    /// Control points and an auxiliary line or plane.
    AuxLine,
    /// The conic's matrix and end points.
    Conic,
    /// Three control points and the shoulder point's rho.
    Shoulder,
}
