//! Clips, as `clip-path`.
//!
//! Many cutters' programs pass over a `clip-path`, so curves and fills are cut before they come
//! here. What is left are instances in place around what cannot be cut, such as text.

use super::markup::Markup;
use super::outline::{CurveWriter, Ends, Outline};
use super::painted::elements;
use super::plan::Plan;
use super::region::loops;
use crate::formats::not_adapted;
use crate::geometry::{Affine, Curve, Line, Vec3};
use crate::model::{Cause, ClipId, Instance, Item, Place, Result};

impl Markup {
    /// Defines each clip that an instance has.
    pub(super) fn clip_paths(&mut self, plan: &Plan<'_>) -> Result<()> {
        if plan.document.clips.is_empty() {
            return Ok(());
        }
        let named = |item: &Item| Some((item.shape.instance()?.clip?, item.place));
        let mut used: Vec<(ClipId, Place)> = plan.document.all_items().filter_map(named).collect();
        used.sort_by_key(|(id, _)| *id);
        used.dedup_by_key(|(id, _)| *id);
        let page = page_outline(plan);
        for (id, place) in used {
            let clip = plan.document.clip(id);
            let mut outlines = loops(clip.boundaries.iter());
            if clip.inverted {
                outlines.push(Outline { curves: &page, ends: Ends::Bridged });
            }
            self.raw(&format!("<defs><clipPath id=\"clip{}\">", id.0));
            let written = CurveWriter::write(self, &outlines, false, plan, 0.0);
            if let Some(deviation) = written.map_err(|error| error.at(place))? {
                let reason = "cubics stand in for the curves of its boundary";
                self.report.approximated(Cause::Fitted, "clip", place, reason, deviation, false);
            }
            self.raw(" clip-rule=\"evenodd\"/></clipPath></defs>\n");
        }
        Ok(())
    }

    /// Writes what an instance places within its clip. Those items have their own styles in full.
    pub(super) fn clipped(
        &mut self,
        instance: &Instance,
        item: &Item,
        plan: &Plan<'_>,
    ) -> Result<()> {
        let Some(clip) = instance.clip.filter(|_| instance.transform == Affine::IDENTITY) else {
            return Err(not_adapted(&item.shape));
        };
        self.raw(&format!("<g clip-path=\"url(#clip{})\"", clip.0));
        self.identity(item);
        self.raw(">\n");
        let items = &plan.document.definition(instance.definition).items;
        elements(items).try_for_each(|items| self.element(items, plan))?;
        self.raw("</g>\n");
        Ok(())
    }
}

/// Three sides of a box around the page, in the document's coordinates.
fn page_outline(plan: &Plan<'_>) -> Vec<Curve> {
    let scale = plan.document.unit.millimetres();
    let min = plan.bounds.min - plan.thin;
    let max = plan.bounds.max + plan.thin;
    let corners = [[min.x, min.y], [max.x, min.y], [max.x, max.y], [min.x, max.y]];
    let corners = corners.map(|[x, y]| Vec3::new(x, -y, 0.0) / scale);
    corners.windows(2).map(|ends| Line::new(ends[0], ends[1]).into()).collect()
}
