//! Filled areas.

use super::markup::{BLACK, Markup};
use super::outline::{Ends, Outline};
use super::painted::Painted;
use super::pen::PagePen;
use super::plan::Plan;
use crate::model::{
    Boundary, Document, Fill, FillRule, Item, LineWeight, Pattern, Region, Result, Role, Shape,
};

/// The transparency of the tint that stands in for a pattern with too many lines.
const TINT_TRANSPARENCY: f64 = 0.7;

/// Whether an item fills an area with its colour. Arrowheads and wide lines count as lines.
pub(super) fn is_area(item: &Item) -> bool {
    matches!(&item.shape, Shape::Region(region)
        if !matches!(region.role, Role::Solid | Role::Trace) && !matches!(region.fill, Fill::Pattern(_)))
}

fn is_unpainted(item: &Item, document: &Document) -> bool {
    document.stroke(item.style).weight == LineWeight::Unpainted
}

pub(super) fn loops<'a>(boundaries: impl Iterator<Item = &'a Boundary>) -> Vec<Outline<'a>> {
    boundaries.map(|boundary| Outline { curves: &boundary.curves, ends: Ends::Bridged }).collect()
}

impl Markup {
    /// Writes a region and the curves that belong to it.
    pub(super) fn region(&mut self, painted: &Painted<'_>, plan: &Plan<'_>) -> Result<()> {
        if painted.is_fill_last {
            self.beside_fill(&painted.others, plan)?;
        }
        match &painted.region.fill {
            Fill::Pattern(pattern) if painted.region.role != Role::Mask => {
                self.pattern(pattern, painted.region, painted.fill, plan)?;
                self.beside_fill(&painted.outlines, plan)?;
            }
            _ => self.filled(painted, plan)?,
        }
        if painted.is_fill_last { Ok(()) } else { self.beside_fill(&painted.others, plan) }
    }

    /// Writes curves as elements of their own. Those that only bound the fill get no stroke.
    fn beside_fill(&mut self, items: &[&Item], plan: &Plan<'_>) -> Result<()> {
        for &item in items {
            if is_unpainted(item, plan.document) && !item.shape.curves().is_empty() {
                self.geometry(&[Outline::of(&item.shape)], false, item, plan)?;
                self.raw(" stroke=\"none\"");
                self.end(item);
            } else {
                self.element(std::slice::from_ref(item), plan)?;
            }
        }
        Ok(())
    }

    fn pattern(
        &mut self,
        pattern: &Pattern,
        region: &Region,
        item: &Item,
        plan: &Plan<'_>,
    ) -> Result<()> {
        let pen = PagePen::of(item, plan).undashed();
        if let Some(color) = pattern.background {
            let rgb = plan.document.rgb_within(color, item.style).unwrap_or(BLACK);
            self.area(region, rgb, pen.transparency, item, plan)?;
        }
        let Some(lines) = plan.rulings.lines(region) else {
            let transparency = pen.transparency.max(TINT_TRANSPARENCY);
            return self.area(region, plan.color(item), transparency, item, plan);
        };
        if pattern.background.is_none() {
            self.note_projection(item, plan, || region.bounds());
        }
        self.lines(lines, &pen, item, plan);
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

    /// Writes a solid or blended fill, with the stroke of its outlines.
    fn filled(&mut self, painted: &Painted<'_>, plan: &Plan<'_>) -> Result<()> {
        let Painted { region, fill: item, .. } = *painted;
        let outlines = &painted.outlines[..];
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
        if painted.is_fill_last && stroked.is_some() {
            self.raw(" paint-order=\"stroke\"");
        }
        self.end(outlines.first().copied().filter(|_| item.name.is_none()).unwrap_or(item));
        Ok(())
    }
}
