//! The root element, which gives the page its size.

use super::super::OWN_ORIGIN;
use super::markup::Markup;
use super::plan::Plan;
use crate::model::{Error, ErrorKind, Place, Result};

/// The square of a larger size would come close to overflow.
const MAX_PAGE_SIZE: f64 = 1e150;
/// The page's corner and size are rounded to about this many digits below the stroke width.
const PAGE_DIGITS: f64 = 4.0;
/// The stroke width in millimetres for a drawing of ordinary size.
const USUAL_STROKE: f64 = 0.1;
/// A large drawing is at most this many stroke widths across, so that its lines show.
const MAX_STROKES_ACROSS: f64 = 1000.0;
/// A small drawing is at least this many stroke widths across, so that its details show.
const MIN_STROKES_ACROSS: f64 = 300.0;
/// Keeps the width, whose logarithm is taken, above zero.
const MIN_STROKE: f64 = 1e-300;

impl Markup {
    /// Opens the root element. The page is the drawing's box, with room for the stroke and the
    /// labels.
    pub(super) fn root(&mut self, plan: &Plan<'_>) -> Result<()> {
        let bounds = plan.bounds;
        if !(bounds.diagonal() < MAX_PAGE_SIZE && bounds.min.is_finite()) {
            return Err(Error::new(ErrorKind::Geometry, "the drawing is too large for a page"));
        }
        let stroke = plan.thin;
        let decimals = (PAGE_DIGITS - stroke.log10()).max(0.0) as usize;
        let short = |value: f64| format!("{value:.decimals$}").parse().unwrap_or(value);
        let corner = (bounds.min - stroke / 2.0).map(short);
        let size = (bounds.size() + stroke).map(short);
        self.raw("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
        self.raw(concat!("<!-- Generator: nurbex ", env!("CARGO_PKG_VERSION"), " -->\n"));
        self.raw("<svg xmlns=\"http://www.w3.org/2000/svg\"");
        self.raw(" xmlns:inkscape=\"http://www.inkscape.org/namespaces/inkscape\" version=\"1.1\"");
        self.wrapped("width", "", &[size.x], "mm");
        self.wrapped("height", "", &[size.y], "mm");
        self.wrapped("viewBox", "", &[corner.x, corner.y, size.x, size.y], "");
        self.number("stroke-width", stroke);
        self.raw(" fill=\"none\" stroke-linecap=\"round\" stroke-linejoin=\"round\"");
        self.raw(&format!(" font-family=\"sans-serif\" {OWN_ORIGIN}=\"drawing\">\n"));
        if !plan.document.name.is_empty() {
            self.raw("<title>");
            self.escaped(&plan.document.name, Place::Nowhere);
            self.raw("</title>\n");
        }
        Ok(())
    }
}

/// The width of a line of the default weight in a drawing of this extent, rounded to one digit.
pub(super) fn thin_width(extent: f64) -> f64 {
    let wanted = if extent > 0.0 {
        USUAL_STROKE.clamp(extent / MAX_STROKES_ACROSS, extent / MIN_STROKES_ACROSS)
    } else {
        USUAL_STROKE
    };
    format!("{:.0e}", wanted.max(MIN_STROKE)).parse().unwrap_or(wanted)
}
