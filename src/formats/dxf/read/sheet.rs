//! Puts what the viewports of a layout show under the layout's own entities.
//!
//! Model space is a definition, and each viewport an instance of it with a clip. A viewport that
//! freezes layers, or scales line types, gets a copy of model space and of the blocks in it.

use rustc_hash::{FxHashMap, FxHashSet};

use super::fault;
use super::regions::polygon;
use super::viewport::View;
use crate::formats::Reading;
use crate::geometry::Vec3;
use crate::model::{
    Boundary, Cause, Clip, Color, Definition, DefinitionId, Document, Instance, Item, LayerId,
    Limits, Pen, PenTable, Place, Result, Shape,
};

/// A viewport whose view could be read.
pub(super) struct Window {
    pub(super) place: Place,
    pub(super) view: View,
    pub(super) frozen: FxHashSet<LayerId>,
}

/// Shows the definition `model` through each of `windows`. With `has_paper_dashes`, line types keep
/// their lengths; else they are scaled as the model is.
pub(super) fn show(
    document: &mut Document,
    model: DefinitionId,
    windows: Vec<Window>,
    has_paper_dashes: bool,
    reading: &mut Reading<'_>,
) -> Result<()> {
    thaw_default_layer(document, model);
    let outlines = outlines(document, &windows);
    let pens = PenTable::of(std::mem::take(&mut document.pens));
    let limits = &reading.options.limits;
    let mut copier = Copier { document, pens, limits, made: FxHashMap::default(), cost: 0 };
    let mut items = Vec::new();
    for Window { place, view, frozen } in windows {
        let clip = match clip(&view, &outlines) {
            Ok(clip) => clip,
            Err(why) => {
                reading.report.lost("VIEWPORT", place, why)?;
                continue;
            }
        };
        if view.has_planes {
            let reason = "its front and back planes are not applied";
            reading.report.not_carried(Cause::Unsupported, "VIEWPORT", place, reason);
        }
        if view.hides_lines {
            let reason = "the lines that faces hide in its view are not removed";
            reading.report.not_carried(Cause::Unsupported, "VIEWPORT", place, reason);
        }
        let is_unscaled = has_paper_dashes || copier.document.line_types.is_empty();
        let line_scale = if is_unscaled { 1.0 } else { view.scale };
        copier.made.clear();
        copier.cost += clip.boundaries[0].curves.len();
        let definition = match frozen.is_empty() && line_scale == 1.0 {
            true => limits.check_instances(copier.cost).map(|()| model),
            false => copier.copy(model, &frozen, line_scale, true),
        };
        let mut instance = Instance::new(definition.map_err(|why| why.at(place))?, view.transform);
        instance.clip = Some(copier.document.add_clip(clip));
        let mut item = Item { place, ..Item::new(instance) };
        // Nothing places model space, so what it takes from a block stays undecided.
        item.style.color = Color::ByBlock;
        item.style.pen = copier.pens.id(Pen::by_block());
        items.push(item);
    }
    document.pens = copier.pens.pens;
    document.items.splice(0..0, items);
    Ok(())
}

/// The viewports stand on the default layer, so that model space keeps its own layers. If that is
/// frozen it would hide them whole. So it is only switched off, and its instances are hidden.
fn thaw_default_layer(document: &mut Document, model: DefinitionId) {
    if !document.layers[0].is_frozen() {
        return;
    }
    document.layers[0].only_off = true;
    let in_model = &mut document.definitions[model.0 as usize].items;
    for item in in_model.iter_mut().chain(&mut document.items) {
        item.style.hidden |=
            item.style.layer == LayerId::default() && item.shape.instance().is_some();
    }
}

/// The curves on the paper that bound some of `windows`, by handle.
fn outlines(document: &Document, windows: &[Window]) -> FxHashMap<u64, Boundary> {
    let wanted: FxHashSet<u64> = windows.iter().filter_map(|window| window.view.outline).collect();
    let outline = |item: &Item| match (item.place, item.shape.curves()) {
        (Place::Handle(handle), curves @ [_, ..]) if wanted.contains(&handle) => {
            Some((handle, Boundary::new(curves.to_vec())))
        }
        _ => None,
    };
    document.items.iter().filter_map(outline).collect()
}

/// The window of a viewport, in the coordinates of model space.
fn clip(view: &View, outlines: &FxHashMap<u64, Boundary>) -> Result<Clip> {
    let boundary = match view.outline {
        Some(handle) => outlines
            .get(&handle)
            .cloned()
            .ok_or_else(|| fault("the entity that bounds it is missing, or is no curve"))?,
        None => polygon(&view.corners, |corner| corner)?,
    };
    let mut clip = Clip::new(Vec3::Z, vec![boundary]);
    clip.transform(&view.transform.inverse());
    if clip.is_sound() { Ok(clip) } else { Err(fault("its boundary collapses")) }
}

/// Copies definitions for one viewport after another.
struct Copier<'d> {
    document: &'d mut Document,
    pens: PenTable,
    limits: &'d Limits,
    /// The copy of each definition for the viewport at hand.
    made: FxHashMap<DefinitionId, DefinitionId>,
    /// The weight of all copies, which the instance limit bounds.
    cost: usize,
}

impl Copier<'_> {
    /// A definition without what is on the `frozen` layers, and with its line types scaled. Unless
    /// it `is_model`, the default layer stands for that of an instance, which is not frozen.
    fn copy(
        &mut self,
        id: DefinitionId,
        frozen: &FxHashSet<LayerId>,
        line_scale: f64,
        is_model: bool,
    ) -> Result<DefinitionId> {
        if let Some(&made) = self.made.get(&id) {
            return Ok(made);
        }
        let Definition { name, items, .. } = self.document.definition(id).clone();
        self.cost += items.iter().map(Item::weight).sum::<usize>();
        self.limits.check_instances(self.cost)?;
        let mut copy = Definition::new(name, Vec::with_capacity(items.len()));
        let mut is_gone = false;
        for mut item in items {
            let layer = item.style.layer;
            let is_frozen = frozen.contains(&layer) && (is_model || layer != LayerId::default());
            // The values of attributes go with the instance before them.
            let is_value = item.attribute().is_some_and(|attribute| !attribute.template);
            if !is_value {
                is_gone = is_frozen && matches!(item.shape, Shape::Instance(_));
            }
            if is_frozen || is_gone {
                continue;
            }
            if let Some(instance) = item.shape.instance_mut() {
                instance.definition = self.copy(instance.definition, frozen, line_scale, false)?;
            }
            let mut pen = self.pens.pen(item.style.pen);
            if line_scale != 1.0 && (pen.line_scale * line_scale).is_normal() {
                pen.line_scale *= line_scale;
                item.style.pen = self.pens.id(pen);
            }
            copy.items.push(item);
        }
        let is_same = copy.items == self.document.definition(id).items;
        let made = if is_same { id } else { self.document.add_definition(copy) };
        self.made.insert(id, made);
        Ok(made)
    }
}
