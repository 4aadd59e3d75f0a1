//! `clip-path` and viewports to the windows through which an element shows.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::super::syntax::css::Property;
use super::clipping::Pane;
use super::context::link_or_none;
use super::length::Exact;
use super::painting::region_of;
use super::styled::Styled;
use super::transform::{Affine2, Rect};
use super::traversal::{Sides, State, Traversal};
use super::{fault, shapes};
use crate::geometry::{Line, Vec2, Vec3};
use crate::model::{Boundary, Cause, Clip, Error, ErrorKind, Region, Result};

/// The pane of each clip path, by its index and by the map and viewport in which it was read.
pub(super) type Panes = FxHashMap<(usize, [Exact; 6], [Exact; 2]), Rc<Pane>>;

impl<'t> Traversal<'t, '_> {
    /// Adds the clip path of an element to `state`, or notes why it cannot.
    pub(super) fn clip(
        &mut self,
        own: &Styled<'t>,
        used: Option<Sides>,
        state: &mut State,
    ) -> Result<()> {
        match self.clip_by(own, own, used, state) {
            Err(error) if error.kind() != ErrorKind::Limit => {
                let reason = format!("its clip path is not applied: {}", error.reason());
                self.notes.loss(Cause::Appearance, own.element, reason);
                Ok(())
            }
            result => result,
        }
    }

    /// Adds the clip path that `holder` names, which is the clipped element or a clip path of it.
    fn clip_by(
        &mut self,
        holder: &Styled<'t>,
        clipped: &Styled<'t>,
        used: Option<Sides>,
        state: &mut State,
    ) -> Result<()> {
        let link = holder.value(Property::ClipPath, &mut self.notes, link_or_none).flatten();
        let Some(index) = link.and_then(|link| self.linked(&link, "clipPath", holder.element))
        else {
            return Ok(());
        };
        if self.open.contains(&index) {
            return Err(fault("it leads back to itself"));
        }
        let mut inner = State { panes: Vec::new(), is_measuring: true, ..state.clone() };
        inner.context = self.context_around(index)?;
        inner.context.metrics.set_viewport(state.context.metrics.viewport());
        self.consult(&self.tree.elements[index])?;
        self.reading.options.limits.check_nesting(state.panes.len())?;
        self.within(index, |this| {
            let path = this.enter(index, None, &mut inner)?;
            if path.element.get("clipPathUnits") == Some("objectBoundingBox") {
                inner.map *= this.box_around(clipped, used, state)?.to_map();
            }
            state.panes.push(this.pane_of(&path, &inner)?);
            this.clip_by(&path, clipped, used, state)
        })
    }

    /// The union of the shapes in a clip path.
    fn pane_of(&mut self, path: &Styled<'t>, state: &State) -> Result<Rc<Pane>> {
        let viewport = state.context.metrics.viewport().to_array().map(Exact);
        let key = (path.index, state.map.to_cols_array().map(Exact), viewport);
        if let Some(known) = self.panes.get(&key) {
            return Ok(known.clone());
        }
        let mut regions = Vec::new();
        // The box around a level line has no area, and nothing shows through it.
        if state.map.matrix2.determinant() != 0.0 {
            for child in path.element.elements() {
                regions.extend(self.silhouette(child, state.clone(), true)?);
            }
        }
        let limits = &self.reading.options.limits;
        let pane = Rc::new(Pane::new(Clip::union(&regions, limits)?, limits)?);
        Ok(self.panes.entry(key).or_insert(pane).clone())
    }

    /// The area that an element adds to a clip path. Only shapes and text count, directly or through
    /// one `use`.
    fn silhouette(
        &mut self,
        index: usize,
        mut state: State,
        may_use: bool,
    ) -> Result<Option<Region>> {
        let name = &*self.tree.elements[index].name;
        self.visit(index, |this| {
            if !(shapes::is_shape(name) || name == "text" || (name == "use" && may_use)) {
                return Ok(None);
            }
            let own = this.enter(index, None, &mut state)?;
            this.clip_by(&own, &own, None, &mut state)?;
            let context = &state.context;
            match name {
                "use" => {
                    let (target, inner) = this.follow(&own, &state)?;
                    this.silhouette(target.index, inner, false)
                }
                _ if context.is_hidden() => Ok(None),
                "text" => {
                    Err(Error::new(ErrorKind::Geometry, "it holds text; turn that into paths"))
                }
                _ => {
                    let subpaths = shapes::read(&own, context, &mut this.notes)?.subpaths;
                    let region = region_of(&subpaths, context.clips_even_odd, &state)?;
                    Ok(this.cut_region(region, &state)?.0)
                }
            }
        })
    }

    /// Adds a viewport that stands at the origin of user space to `state`.
    pub(super) fn clip_to(&mut self, size: Vec2, state: &mut State) -> Result<()> {
        if state.is_measuring {
            return Ok(());
        }
        let corners = Rect::of_size(size).corners().map(|at| place(&state.map, at));
        let sides = (0..4).map(|index| Line::new(corners[index], corners[(index + 1) % 4]).into());
        let clip = Clip::new(Vec3::Z, vec![Boundary::new(sides.collect())]);
        state.panes.push(Rc::new(Pane::new(clip, &self.reading.options.limits)?));
        Ok(())
    }
}

fn place(map: &Affine2, point: Vec2) -> Vec3 {
    map.transform_point2(point).extend(0.0)
}
