//! Cutting what is drawn by the clips around it. What lies wholly inside stays as it is.

use std::cell::OnceCell;

use super::traversal::{State, Traversal};
use crate::geometry::Affine;
use crate::model::{
    Clip, ClipId, Cut, Definition, ErrorKind, Instance, Item, Limits, Region, Result, Shape, Window,
};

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
        panes: &[std::rc::Rc<Pane>],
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
                Cut::Straddles => return Err(super::fault("its fill cannot be cut by the clip")),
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
