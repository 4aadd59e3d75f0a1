//! Replacing instances by the items that they place.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::Context;
use super::clips::Wrappers;
use crate::geometry::{Affine, Frame, Vec3};
use crate::model::{
    Cause, ClipId, Document, Fault, Instance, Item, Path, PenTable, Result, Shape, Window,
};

/// Whether expanding stops at annotation, or goes on into what that draws.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Reach {
    Drawing,
    Annotation,
}

/// Replaces each instance that is `refused`, or whose clip cannot stay, by the items that it places.
pub(super) fn expand(
    document: &mut Document,
    refused: &impl Fn(&Item) -> bool,
    reach: Reach,
    context: &mut Context,
) -> Result<()> {
    let unkept: Vec<bool> = document.clips.iter().map(|clip| !(context.keeps_clip)(clip)).collect();
    let refused = |item: &Item| {
        let clip = item.shape.instance().and_then(|instance| instance.clip);
        refused(item) || clip.is_some_and(|clip| unkept[clip.0 as usize])
    };
    if document.definitions.is_empty() || !document.all_items().any(refused) {
        return Ok(());
    }
    document.check_expansion(&context.options.limits)?;
    document.item_lists_mut().for_each(|items| Item::release_values(items, refused));
    let mut pens = PenTable::of(document.pens.clone());
    let mut wrappers = Wrappers::default();
    // From the top down, so that a definition which nothing places any more is never expanded.
    let mut placed = vec![false; document.definitions.len()];
    for list in (0..=document.definitions.len()).rev() {
        if placed.get(list) == Some(&false) {
            continue;
        }
        let items = std::mem::take(document.item_list_mut(list));
        let mut expander = Expander {
            document,
            refused: &refused,
            context,
            pens: &mut pens,
            wrappers: &mut wrappers,
            windows: FxHashMap::default(),
            out: Vec::new(),
        };
        items.into_iter().try_for_each(|item| expander.push(item))?;
        let expanded = expander.out;
        for item in &expanded {
            let is_reached = reach == Reach::Annotation || matches!(item.shape, Shape::Instance(_));
            let instance = item.shape.instance().filter(|_| is_reached);
            if let Some(mark) = instance.and_then(|own| placed.get_mut(own.definition.0 as usize)) {
                *mark = true;
            }
        }
        *document.item_list_mut(list) = expanded;
    }
    document.pens = pens.pens;
    wrappers.add_to(document);
    document.prune();
    document.prune_clips();
    Ok(())
}

/// Expands the instances of one list of items.
pub(super) struct Expander<'a> {
    pub(super) document: &'a Document,
    refused: &'a dyn Fn(&Item) -> bool,
    pub(super) context: &'a mut Context,
    pens: &'a mut PenTable,
    pub(super) wrappers: &'a mut Wrappers,
    pub(super) windows: FxHashMap<ClipId, Rc<Window>>,
    pub(super) out: Vec<Item>,
}

impl Expander<'_> {
    /// Appends `item`, or if it is a refused instance, the items that it places.
    pub(super) fn push(&mut self, item: Item) -> Result<()> {
        let Some(instance) = item.shape.instance().filter(|_| (self.refused)(&item)) else {
            self.out.push(item);
            return Ok(());
        };
        if instance.clip.is_some() {
            return self.push_clipped(&item, instance);
        }
        for inner in &self.document.definition(instance.definition).items {
            let copy = self.inherited(inner, &item, instance);
            for moved in self.moved(copy, &instance.transform)? {
                self.push(moved)?;
            }
        }
        Ok(())
    }

    /// A copy of `inner` with what it inherits from `parent`, which is or has `instance`.
    pub(super) fn inherited(&mut self, inner: &Item, parent: &Item, instance: &Instance) -> Item {
        let mut copy = inner.clone();
        copy.style = self.document.inherit_all(inner.style, parent.style, self.pens);
        if copy.name.is_none() && matches!(copy.shape, Shape::Body(_)) {
            copy.name = Some(self.document.definition(instance.definition).name.as_str().into());
        }
        copy
    }

    /// What `item` becomes under `map`.
    pub(super) fn moved(&mut self, mut item: Item, map: &Affine) -> Result<SmallVec<[Item; 1]>> {
        // The template of an attribute means nothing outside its definition.
        if item.attribute().is_some_and(|attribute| attribute.template) && !item.release() {
            return Ok(SmallVec::new());
        }
        if *map == Affine::IDENTITY {
            return Ok(smallvec![item]);
        }
        if let Shape::Path(path) = &item.shape
            && is_stretched(path, map)
        {
            return self.moved_band(&item, path, map);
        }
        if let Err(why) = item.shape.transform(map) {
            let report = &mut self.context.report;
            report.not_carried(why.cause(), item.shape.kind(), item.place, why.to_string());
            return Ok(SmallVec::new());
        }
        Ok(smallvec![item])
    }

    /// No widths describe a band that is stretched more one way than another, so it becomes an area.
    fn moved_band(
        &mut self,
        item: &Item,
        path: &Path,
        map: &Affine,
    ) -> Result<SmallVec<[Item; 1]>> {
        // The Frobenius norm is at least the greatest stretch.
        let stretch = map.matrix3.to_cols_array().iter().map(|x| x * x).sum::<f64>().sqrt();
        let tolerance = self.context.accuracy(self.document).tolerance / stretch;
        let band = path.band(tolerance, &self.context.options.limits);
        let report = &mut self.context.report;
        let band = match band {
            Ok(band) => band,
            Err(error) => return report.lost("path", item.place, error).map(|()| SmallVec::new()),
        };
        let reason = "a polyline with a width that is scaled unevenly becomes a filled area";
        if let Some(deviation) = band.deviation {
            let deviation_mm = deviation * stretch * self.document.unit.millimetres();
            report.approximated(Cause::Fitted, "path", item.place, reason, deviation_mm, false);
        } else {
            report.warn(Cause::Appearance, item.place, reason);
        }
        let shapes =
            band.region.map(Shape::from).into_iter().chain(band.thin.into_iter().map(Shape::from));
        let mut items = SmallVec::new();
        for shape in shapes {
            items.extend(self.moved(item.with_shape(shape), map)?);
        }
        Ok(items)
    }
}

/// Whether `path` has a width, and `map` changes angles in its plane.
fn is_stretched(path: &Path, map: &Affine) -> bool {
    path.widths.iter().any(|widths| *widths != [0.0; 2])
        && Frame::from_normal(Vec3::ZERO, path.normal())
            .is_some_and(|plane| plane.transformed(map).is_none())
}
