//! The attributes of a stroke: width, dashes, ends, corners and opacity.

use super::markup::Markup;
use super::plan::Plan;
use crate::model::{Error, ErrorKind, Item, LineCap, LineJoin, LineWeight, Result, Shape};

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

/// A line type as SVG has it.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Dashes {
    /// A dash and a gap in turn. A dot is a dash of no length.
    lengths: Vec<f64>,
    offset: f64,
}

impl Dashes {
    /// `period` has gaps, which are negative. It is turned so that it begins with a dash that
    /// follows a gap, and neighbours of one kind are added up.
    fn new(period: &[f64], offset: f64) -> Dashes {
        let is_gap = |length: &f64| *length < 0.0;
        let total = |lengths: &[f64]| lengths.iter().map(|length| length.abs()).sum::<f64>();
        let before = |index: usize| &period[(index + period.len() - 1) % period.len()];
        let start =
            (0..period.len()).find(|&index| !is_gap(&period[index]) && is_gap(before(index)));
        let Some(start) = start else {
            return Dashes { lengths: vec![0.0, total(period)], offset };
        };
        let turned = [&period[start..], &period[..start]].concat();
        let lengths = turned.chunk_by(|a, b| is_gap(a) == is_gap(b)).map(total).collect();
        // Not every program takes an offset below zero.
        let offset = (offset - total(&period[..start])).rem_euclid(total(period));
        Dashes { lengths, offset }
    }

    fn has_dots(&self) -> bool {
        self.lengths.iter().step_by(2).any(|&dash| dash == 0.0)
    }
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
            let scale = scale * stroke.line_scale;
            pen.dashes = stroke.line_type.and_then(|line_type| {
                let period: Vec<f64> = line_type.dashes.iter().map(|dash| dash * scale).collect();
                let has_gaps = period.iter().any(|&length| length < 0.0);
                has_gaps.then(|| Dashes::new(&period, line_type.offset * scale))
            });
            // The thin line grows with the page, and its round ends would close the gaps.
            if pen.width.is_none() && pen.dashes.as_ref().is_some_and(|dashes| !dashes.has_dots()) {
                pen.cap = LineCap::Butt;
            }
        }
        if let Some(width) = constant_width(&item.shape) {
            pen.width = Some(width * scale);
            pen.join = LineJoin::Miter(BAND_MITER_LIMIT);
            pen.cap = LineCap::Butt;
            // Between flat ends a dot would vanish, so it becomes a sliver.
            if let Some(dashes) = &mut pen.dashes {
                for pair in dashes.lengths.chunks_mut(2).filter(|pair| pair[0] == 0.0) {
                    pair[0] = plan.thin.min(pair[1] / 2.0);
                    pair[1] -= pair[0];
                }
            }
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
    pub(super) fn pen(&mut self, pen: &PagePen) -> Result<()> {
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
        if let Some(Dashes { lengths, offset }) = &pen.dashes {
            if !(lengths.iter().sum::<f64>() + offset).is_finite() {
                return Err(Error::new(ErrorKind::Geometry, "its dashes are too long for a page"));
            }
            self.wrapped("stroke-dasharray", "", lengths, "");
            if *offset != 0.0 {
                self.number("stroke-dashoffset", *offset);
            }
        }
        self.opacity("stroke-opacity", pen.transparency);
        Ok(())
    }
}
