//! Cutting what is drawn by the clips around it. What lies wholly inside stays as it is.

use std::cell::OnceCell;
use std::rc::Rc;

use super::fault;
use super::pens::scale_of;
use super::styled::Styled;
use super::traversal::{State, Traversal};
use crate::geometry::{Affine, Curve, Vec3};
use crate::model::{
    Cause, Clip, ClipId, Cut, Definition, ErrorKind, Instance, Item, Limits, Region, Result, Shape,
    Window,
};

/// A stroke shows plainly where this share of its width, from its centre line, is within a clip.
const REACH: f64 = 0.4;
/// The shares of a curve at which it is tried for running along a clip.
const SKIRT_SAMPLES: [f64; 3] = [0.35, 0.5, 0.65];

/// A clip in the coordinates of the items that it cuts.
pub(super) struct Pane {
    clip: Clip,
    window: Window,
    /// Its number in the document, once something needs it there.
    id: OnceCell<ClipId>,
}

impl Pane {
    pub(super) fn new(clip: Clip, limits: &Limits) -> Result<Pane> {
        Ok(Pane { window: Window::new(&clip, limits)?, clip, id: OnceCell::new() })
    }
}

impl Traversal<'_, '_> {
    /// What shows of a shape. One whose crossings cannot be found counts as lying across the clip.
    fn cut(&mut self, shape: &Shape, pane: &Pane) -> Result<Cut> {
        if pane.clip.boundaries.is_empty() {
            return Ok(Cut::Nothing);
        }
        match pane.window.cut(shape, &self.document) {
            Err(error) if error.kind() != ErrorKind::Limit => Ok(Cut::Straddles),
            Ok(Cut::Pieces(pieces)) => self.charge(pieces.len() - 1).map(|()| Cut::Pieces(pieces)),
            cut => cut,
        }
    }

    /// Appends what shows of an item that is no instance. What cannot be cut, such as text, keeps
    /// the clip on an instance of its own.
    pub(super) fn keep(
        &mut self,
        item: Item,
        panes: &[Rc<Pane>],
        out: &mut Vec<Item>,
    ) -> Result<()> {
        let Some((pane, outer)) = panes.split_last() else {
            out.push(item);
            return Ok(());
        };
        match self.cut(&item.shape, pane)? {
            Cut::Whole => self.keep(item, outer, out),
            Cut::Nothing => Ok(()),
            Cut::Pieces(pieces) => pieces
                .into_iter()
                .try_for_each(|piece| self.keep(item.with_shape(piece), outer, out)),
            Cut::Straddles => {
                let mut items = Vec::new();
                self.keep(item.clone(), outer, &mut items)?;
                let definition = self.define(Definition::new("Clipped", items));
                let mut instance = Instance::new(definition, Affine::IDENTITY);
                instance.clip =
                    Some(*pane.id.get_or_init(|| self.document.add_clip(pane.clip.clone())));
                out.push(Item { name: None, ..item.with_shape(instance) });
                Ok(())
            }
        }
    }

    /// [`Traversal::keep`] for a stroke, which is cut along its centre line. Reports where that is
    /// not what a browser shows.
    pub(super) fn keep_stroke(
        &mut self,
        item: Item,
        own: &Styled<'_>,
        state: &State,
        out: &mut Vec<Item>,
    ) -> Result<()> {
        if state.panes.is_empty() {
            out.push(item);
            return Ok(());
        }
        let first = out.len();
        self.keep(item.clone(), &state.panes, out)?;
        if out[first..] == *std::slice::from_ref(&item) || item.style.hidden {
            return Ok(());
        }
        let context = &state.context;
        if out.len() > first && context.nib.dashes.is_some() {
            let message = "dashes start anew where a clip cuts their stroke";
            self.notes.warn_once(Cause::Appearance, item.place, message);
        }
        let reach = REACH * context.metrics.used(context.nib.width) * scale_of(state.map.matrix2).0;
        for curve in item.shape.curves() {
            if self.skirts(curve, reach, state)? {
                let reason =
                    "a stroke that runs just outside a clip shows within it, but is cut away";
                self.notes.loss(Cause::Appearance, own.element, reason);
                break;
            }
        }
        Ok(())
    }

    /// Whether a curve runs outside the clips, but within `reach` of where they show.
    fn skirts(&mut self, curve: &Curve, reach: f64, state: &State) -> Result<bool> {
        let mut shows = |point: Vec3| -> Result<bool> {
            let mut cuts = state.panes.iter().map(|pane| self.cut(&Shape::Point(point), pane));
            cuts.try_fold(true, |all, cut| Ok(all && cut? == Cut::Whole))
        };
        let [start, end] = curve.domain();
        for share in SKIRT_SAMPLES {
            let [point, velocity] = curve.point_and_velocity(start + share * (end - start));
            let across = Vec3::Z.cross(velocity).normalize_or_zero() * reach;
            if shows(point)? || !(shows(point + across)? || shows(point - across)?) {
                return Ok(false);
            }
        }
        // A curve that is shorter than its stroke is wide may merely lie beside a crossing.
        Ok(curve.bounds().diagonal() > 2.0 * reach)
    }

    /// What shows of a region of one colour, and whether that is less than all of it.
    pub(super) fn cut_region(
        &mut self,
        mut region: Option<Region>,
        state: &State,
    ) -> Result<(Option<Region>, bool)> {
        let mut is_cut = false;
        for pane in &state.panes {
            let Some(whole) = region.take() else { break };
            let shape = Shape::from(whole);
            let shown = match self.cut(&shape, pane)? {
                Cut::Whole => Some(shape),
                Cut::Straddles => return Err(fault("its fill cannot be cut by the clip")),
                cut => {
                    is_cut = true;
                    if let Cut::Pieces(mut pieces) = cut { pieces.pop() } else { None }
                }
            };
            if let Some(Shape::Region(shown)) = shown {
                region = Some(*shown);
            }
        }
        Ok((region, is_cut))
    }

    /// Whether all that an instance places shows.
    pub(super) fn shows_whole(&mut self, instance: Instance, state: &State) -> Result<bool> {
        for pane in &state.panes {
            self.charge(self.weights[instance.definition.0 as usize])?;
            if self.cut(&instance.into(), pane)? != Cut::Whole {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
