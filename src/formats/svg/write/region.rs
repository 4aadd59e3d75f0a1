//! Filled areas.
//!
//! The model holds a painted shape of SVG as a fill followed by its outlines. They become one
//! element again, since a laser program cuts the edge of every element that it gets.

use super::markup::{BLACK, Markup};
use super::outline::{Ends, Outline};
use super::pen::PagePen;
use super::plan::Plan;
use crate::geometry::Curve;
use crate::model::{
    Boundary, Document, Fill, FillRule, Item, LineWeight, Region, Result, Role, Shape,
};

/// The transparency of the tint that stands in for a pattern with too many lines.
const TINT_TRANSPARENCY: f64 = 0.7;

/// Whether an item fills an area with its colour. Arrowheads and wide lines count as lines.
pub(super) fn is_area(item: &Item) -> bool {
    matches!(&item.shape, Shape::Region(region)
        if !matches!(region.role, Role::Solid | Role::Trace) && !matches!(region.fill, Fill::Pattern(_)))
}

/// Parts `items` into those that are written together: each alone, or a fill with its outlines.
pub(super) fn elements<'a>(
    mut items: &'a [Item],
    document: &'a Document,
) -> impl Iterator<Item = &'a [Item]> {
    std::iter::from_fn(move || {
        let (first, rest) = items.split_first()?;
        let outlines = match &first.shape {
            Shape::Region(region) if region.role == Role::Paint => {
                let is_idle = |item: &&Item| {
                    item.place == first.place
                        && is_outline_of(first, item)
                        && is_unpainted(item, document)
                };
                let own = own_outlines(region, first, rest);
                own + rest[own..].iter().take_while(is_idle).count()
            }
            _ => 0,
        };
        items.split_off(..1 + outlines)
    })
}

fn is_unpainted(item: &Item, document: &Document) -> bool {
    document.stroke(item.style).weight == LineWeight::Unpainted
}

/// Whether `item` is a plain curve that shows wherever `fill` does.
fn is_outline_of(fill: &Item, item: &Item) -> bool {
    let is_plain = match &item.shape {
        Shape::Path(path) => path.widths.is_empty(),
        shape => matches!(shape, Shape::Curve(_)),
    };
    is_plain && item.style.layer == fill.style.layer && item.style.hidden == fill.style.hidden
}

/// How many of the `following` items run along all boundaries of a region with one pen; else 0.
fn own_outlines(region: &Region, fill: &Item, following: &[Item]) -> usize {
    let Some(first) = following.first() else { return 0 };
    let mut boundaries = region.filled_boundaries().peekable();
    let mut count = 0;
    while let Some(boundary) = boundaries.peek() {
        let is_alike = |item: &&Item| item.style == first.style && is_outline_of(fill, item);
        let Some(item) = following.get(count).filter(is_alike) else { return 0 };
        if runs_along(item.shape.curves(), boundary) {
            boundaries.next();
        } else if !matches!(item.shape.curves(), [Curve::Line(_)]) || item.place != fill.place {
            // A lone line encloses nothing, so it may stand among the outlines. No other curve may.
            return 0;
        }
        count += 1;
    }
    count
}

/// Whether `curves` are those of the boundary, but for the line that closes it.
fn runs_along(curves: &[Curve], boundary: &Boundary) -> bool {
    let closes = |longer: &[Curve], shorter: &[Curve]| match longer.strip_prefix(shorter) {
        Some([Curve::Line(line)]) => line.end == shorter[0].start(),
        rest => rest.is_some_and(<[Curve]>::is_empty),
    };
    closes(&boundary.curves, curves) || closes(curves, &boundary.curves)
}

pub(super) fn loops<'a>(boundaries: impl Iterator<Item = &'a Boundary>) -> Vec<Outline<'a>> {
    boundaries.map(|boundary| Outline { curves: &boundary.curves, ends: Ends::Bridged }).collect()
}

impl Markup {
    /// Writes the region that is the first of `items`, and its outlines, which are the others.
    pub(super) fn region(
        &mut self,
        region: &Region,
        items: &[Item],
        plan: &Plan<'_>,
    ) -> Result<()> {
        let item = &items[0];
        let (own, idle) = items[1..].split_at(own_outlines(region, item, &items[1..]));
        match &region.fill {
            Fill::Pattern(pattern) if region.role != Role::Mask => {
                let pen = PagePen::of(item, plan).undashed();
                if let Some(color) = pattern.background {
                    let rgb = plan.document.rgb_within(color, item.style).unwrap_or(BLACK);
                    self.area(region, rgb, pen.transparency, item, plan)?;
                }
                if let Some(lines) = plan.rulings.lines(region) {
                    if pattern.background.is_none() {
                        self.note_projection(item, plan, || region.bounds());
                    }
                    self.lines(lines, &pen, item, plan);
                } else {
                    let transparency = pen.transparency.max(TINT_TRANSPARENCY);
                    self.area(region, plan.color(item), transparency, item, plan)?;
                }
                for outline in own.chunks(1) {
                    self.element(outline, plan)?;
                }
            }
            _ => self.painted(region, item, own, plan)?,
        }
        for outline in idle {
            self.geometry(&[Outline::of(&outline.shape)], false, outline, plan)?;
            self.raw(" stroke=\"none\"");
            self.end(outline);
        }
        Ok(())
    }

    /// Writes a region in one colour.
    fn area(
        &mut self,
        region: &Region,
        rgb: [u8; 3],
        transparency: f64,
        item: &Item,
        plan: &Plan<'_>,
    ) -> Result<()> {
        self.geometry(&loops(region.filled_boundaries()), false, item, plan)?;
        self.paint("fill", rgb);
        self.fill_details(region, transparency);
        self.raw(" stroke=\"none\"");
        self.end(item);
        Ok(())
    }

    fn fill_details(&mut self, region: &Region, transparency: f64) {
        if region.rule != FillRule::NonZero {
            self.raw(" fill-rule=\"evenodd\"");
        }
        self.opacity("fill-opacity", transparency);
    }

    /// Writes a solid or blended fill, with the stroke of `outlines` if there are any.
    fn painted(
        &mut self,
        region: &Region,
        item: &Item,
        outlines: &[Item],
        plan: &Plan<'_>,
    ) -> Result<()> {
        let is_mask = region.role == Role::Mask;
        let gradient = match &region.fill {
            Fill::Gradient(gradient) if !is_mask => {
                Some(self.gradient(gradient, region, item, plan))
            }
            _ => None,
        };
        let stroked = outlines.first().filter(|outline| !is_unpainted(outline, plan.document));
        let pen = stroked.map(|outline| PagePen::of(outline, plan));
        let geometry = match outlines {
            [] => loops(region.filled_boundaries()),
            _ => outlines.iter().map(|outline| Outline::of(&outline.shape)).collect(),
        };
        // The transform that puts the dashes of a circle in place would move the gradient too.
        let is_dashed = gradient.is_none() && pen.as_ref().is_some_and(|pen| pen.dashes.is_some());
        self.geometry(&geometry, is_dashed, item, plan)?;
        match gradient {
            Some(id) => self.raw(&format!(" fill=\"url(#{id})\"")),
            None => self.paint("fill", plan.color(item)),
        }
        let transparency =
            if is_mask { 0.0 } else { plan.document.stroke(item.style).transparency };
        self.fill_details(region, transparency);
        match stroked.zip(pen) {
            Some((outline, pen)) => self.stroke(&pen, outline, plan),
            None => self.raw(" stroke=\"none\""),
        }
        self.end(outlines.first().filter(|_| item.name.is_none()).unwrap_or(item));
        Ok(())
    }
}
