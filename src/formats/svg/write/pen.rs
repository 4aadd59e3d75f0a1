//! The attributes of a stroke: width, dashes, ends, corners and opacity.

use super::markup::Markup;
use super::plan::Plan;
use crate::formats::Dashes;
use crate::model::{Item, LineCap, LineJoin, LineWeight, Shape};

/// The corners of a wide path are pointed up to so many widths, which is an angle of 11°.
const BAND_MITER_LIMIT: f64 = 10.0;
/// What `stroke-miterlimit` is unless it is stated.
const DEFAULT_MITER_LIMIT: f64 = 4.0;

/// A stroke in the units of the page.
#[derive(Clone, Debug, Default)]
pub(super) struct PagePen {
    /// `None` for the thin line of the root element.
    pub(super) width: Option<f64>,
    pub(super) cap: LineCap,
    pub(super) join: LineJoin,
    pub(super) dashes: Option<Dashes>,
    pub(super) transparency: f64,
}

/// The width of a path that is a band of one width all along.
pub(super) fn constant_width(shape: &Shape) -> Option<f64> {
    let Shape::Path(path) = shape else { return None };
    let width = path.widths.first()?[0];
    (width > 0.0 && path.widths.iter().all(|widths| *widths == [width; 2])).then_some(width)
}

impl PagePen {
    /// The pen of an item.
    pub(super) fn of(item: &Item, plan: &Plan<'_>) -> PagePen {
        let mut pen = PagePen::default();
        let scale = plan.document.unit.millimetres();
        if !plan.is_plain(item.style) {
            let stroke = plan.document.stroke(item.style);
            pen.cap = stroke.cap;
            pen.join = stroke.join;
            pen.transparency = stroke.transparency;
            // A weight of zero is the thinnest line in a drawing, and no line in SVG.
            if let LineWeight::Millimetres(weight) = stroke.weight {
                pen.width = Some(weight * plan.weight_scale).filter(|&width| width > 0.0);
            }
            pen.dashes = Dashes::of(&stroke, scale);
            // The thin line grows with the page, and its round ends would close the gaps. Without
            // them a very short dash would not show.
            let lacks_dots =
                |dashes: &Dashes| dashes.pairs.iter().all(|[dash, _]| *dash >= plan.thin);
            if pen.width.is_none() && pen.dashes.as_ref().is_some_and(lacks_dots) {
                pen.cap = LineCap::Butt;
            }
        }
        if let Some(width) = constant_width(&item.shape) {
            pen.width = Some(width * scale);
            pen.join = LineJoin::Miter(BAND_MITER_LIMIT);
            pen.cap = LineCap::Butt;
        }
        pen
    }

    /// This pen for a point or the lines of a pattern, which take no dashes and may be dots.
    pub(super) fn undashed(self) -> PagePen {
        PagePen { width: self.width, transparency: self.transparency, ..PagePen::default() }
    }
}

impl Markup {
    /// Writes those attributes of `pen` that differ from the root's.
    pub(super) fn pen(&mut self, pen: &PagePen) {
        if let Some(width) = pen.width {
            self.number("stroke-width", width);
        }
        self.raw(match pen.cap {
            LineCap::Round => "",
            LineCap::Butt => " stroke-linecap=\"butt\"",
            LineCap::Square => " stroke-linecap=\"square\"",
        });
        match pen.join {
            LineJoin::Round => {}
            LineJoin::Bevel => self.raw(" stroke-linejoin=\"bevel\""),
            LineJoin::Miter(limit) => {
                self.raw(" stroke-linejoin=\"miter\"");
                if limit != DEFAULT_MITER_LIMIT {
                    self.number("stroke-miterlimit", limit.max(1.0));
                }
            }
        }
        if let Some(dashes) = &pen.dashes {
            // rsvg-convert loses dots of no length, and between flat ends any viewer does.
            let lengths: Vec<f64> = dashes.without_dots().flatten().collect();
            self.wrapped("stroke-dasharray", "", &lengths, "");
            if dashes.offset != 0.0 {
                self.number("stroke-dashoffset", dashes.offset);
            }
        }
        self.opacity("stroke-opacity", pen.transparency);
    }
}
