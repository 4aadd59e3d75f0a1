//! Leaving out fills, annotation and meshes, or turning them into plain curves.
//!
//! A cutter cuts every curve that it gets, so these stay out of its files unless they are asked for.

use rustc_hash::FxHashSet;

use super::Context;
use crate::formats::{Abilities, Extra, Include, Treatment};
use crate::geometry::{Affine, Line, NOISE, similarity_scale};
use crate::model::{Annotation, Boundary, Cause, Document, Item, Place, Report, Role, Shape};

/// What the result of a conversion holds beside curves, points, text and faces.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Kept {
    /// Fills, annotation and the widths of paths.
    pub(crate) drawing: bool,
    pub(crate) meshes: bool,
}

/// Gives each fill, annotation and mesh the [`Treatment`] that the options and `kept` decide.
pub(crate) fn settle(document: &mut Document, kept: Kept, context: &mut Context) {
    if kept.drawing && kept.meshes && context.options.include == Include::default() {
        return;
    }
    let is_extra = |item: &Item| {
        matches!(item.shape, Shape::Region(_) | Shape::Annotation(_) | Shape::Mesh(_))
    };
    // From the top down, so that what only annotation places is known before its turn.
    let mut uses = vec![Use::None; document.definitions.len()];
    uses.push(Use::Drawing);
    let mut settler = Settler { kept, context, lost_paint: false, changed: false };
    for list in (0..uses.len()).rev() {
        let usage = uses[list];
        let items = document.item_list_mut(list);
        if usage == Use::None {
            // No note is due for what nothing places, but the target must not get it.
            settler.changed |= !(kept.drawing && kept.meshes) && items.iter().any(is_extra);
            continue;
        }
        if usage != Use::Annotation && items.iter().any(is_extra) {
            for item in std::mem::take(items) {
                settler.push(item, usage, items);
            }
        }
        for item in items {
            let (instance, inner) = match &item.shape {
                Shape::Instance(instance) => (*instance, usage),
                Shape::Annotation(annotation) if settler.is_whole(Extra::Annotation) => {
                    (annotation.drawing, Use::Annotation)
                }
                Shape::Annotation(annotation) => (annotation.drawing, Use::Included),
                _ => continue,
            };
            if inner == Use::Included {
                item.shape = instance.into();
            }
            let known = &mut uses[instance.definition.0 as usize];
            *known = inner.max(*known);
        }
    }
    let Settler { lost_paint, changed, .. } = settler;
    if lost_paint {
        context.report.warn(
            Cause::Appearance,
            Place::Nowhere,
            "fills are left out; their outlines stay",
        );
    }
    if changed {
        document.prune();
    }
}

/// What places a definition. Of several uses, the last counts.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Use {
    None,
    /// Annotation that stays whole, and with it all that it draws.
    Annotation,
    /// Annotation that becomes curves, and with it its arrowheads.
    Included,
    Drawing,
}

struct Settler<'a> {
    kept: Kept,
    context: &'a mut Context,
    lost_paint: bool,
    changed: bool,
}

impl Settler<'_> {
    fn treatment(&self, extra: Extra) -> Treatment {
        let is_kept = if extra == Extra::Mesh { self.kept.meshes } else { self.kept.drawing };
        extra.treatment(&self.context.options, is_kept)
    }

    fn is_whole(&self, extra: Extra) -> bool {
        self.treatment(extra) == Treatment::Whole
    }

    /// Appends what becomes of `item`. Annotation that becomes curves is left to the caller.
    fn push(&mut self, item: Item, usage: Use, out: &mut Vec<Item>) {
        let extra = match &item.shape {
            Shape::Region(region) => match region.role {
                Role::Hatch => Extra::Hatch,
                Role::Solid | Role::Trace => Extra::Solid,
                Role::Mask => Extra::Mask,
                // Its outline is among the curves already.
                Role::Paint => return self.push_paint(item, usage, out),
            },
            Shape::Annotation(_) => Extra::Annotation,
            Shape::Mesh(_) => Extra::Mesh,
            _ => return out.push(item),
        };
        let treatment = match (usage, extra) {
            (Use::Included, Extra::Mask) => Treatment::Unwanted,
            (Use::Included, _) => Treatment::AsCurves,
            _ => self.treatment(extra),
        };
        self.changed |= treatment != Treatment::Whole;
        match (treatment, &item.shape) {
            (Treatment::Unwanted, _) => {}
            (Treatment::LeftOut, shape) => {
                extra.note_left_out(shape.kind(), item.place, &mut self.context.report);
            }
            (Treatment::AsCurves, Shape::Region(region)) => {
                let paths = region.boundaries.iter().flat_map(Boundary::paths);
                out.extend(paths.map(|path| item.with_shape(path)));
            }
            (Treatment::AsCurves, Shape::Mesh(mesh)) => {
                let lines = mesh.visible_edges().into_iter().map(|[from, to]| Line::new(from, to));
                out.extend(lines.map(|line| item.with_shape(line)));
            }
            _ => out.push(item),
        }
    }

    fn push_paint(&mut self, item: Item, usage: Use, out: &mut Vec<Item>) {
        let is_unwanted = self.context.options.curves_only || usage == Use::Included;
        if self.kept.drawing && !is_unwanted {
            return out.push(item);
        }
        self.changed = true;
        self.lost_paint |= !is_unwanted;
    }
}

/// Leaves only annotation that the target takes. One that was merely moved or turned gets a drawing
/// of its own where it stands. Any other becomes an instance of its drawing. Returns whether
/// anything changed.
pub(super) fn adapt(document: &mut Document, target: &Abilities, report: &mut Report) -> bool {
    // Annotation is drawn by a definition.
    if document.definitions.is_empty() {
        return false;
    }
    let mut changed = false;
    let mut said = FxHashSet::default();
    let model_space = document.definitions.len();
    for list in (0..=model_space).rev() {
        let mut items = std::mem::take(document.item_list_mut(list));
        for item in &mut items {
            let Shape::Annotation(annotation) = &mut item.shape else { continue };
            if (target.annotation)(annotation) {
                continue;
            }
            changed = true;
            let drawing = annotation.drawing;
            annotation.drawing.transform = Affine::IDENTITY;
            if (target.annotation)(annotation) {
                // A new definition comes last, where only model space may place it.
                if list == model_space && move_into_place(annotation, &drawing.transform, document)
                {
                    continue;
                }
                let message =
                    "annotation that is scaled, mirrored or stretched becomes a plain drawing";
                report.warn(Cause::Annotation, item.place, message);
            } else if target.meanings && annotation.style.is_some() && said.insert(annotation.kind)
            {
                let message = format!(
                    "a {} that the target cannot hold as one becomes a plain drawing",
                    annotation.kind.name()
                );
                report.warn(Cause::Annotation, item.place, message);
            }
            item.shape = drawing.into();
        }
        let list = if list == model_space { document.definitions.len() } else { list };
        *document.item_list_mut(list) = items;
    }
    changed
}

/// Moves the meaning and a copy of the drawing by `map`, if that is a rigid motion. Under any other
/// the sizes of its style would be wrong.
fn move_into_place(annotation: &mut Annotation, map: &Affine, document: &mut Document) -> bool {
    let keeps_size = similarity_scale(map).is_some_and(|scale| (scale - 1.0).abs() <= NOISE);
    if !keeps_size || map.matrix3.determinant() < 0.0 {
        return false;
    }
    let mut copy = document.definition(annotation.drawing.definition).clone();
    if copy.items.iter_mut().try_for_each(|item| item.shape.transform(map)).is_err() {
        return false;
    }
    annotation.drawing.definition = document.add_definition(copy);
    annotation.properties.iter_mut().for_each(|property| property.transform(map, 1.0));
    true
}

/// Makes each wide path its centre line, and says so.
pub(super) fn drop_widths(document: &mut Document, context: &mut Context) {
    for item in document.item_lists_mut().flatten() {
        if let Shape::Path(path) = &mut item.shape
            && !std::mem::take(&mut path.widths).is_empty()
        {
            let message = "a polyline with a width is carried as its centre line";
            context.report.warn(Cause::Appearance, item.place, message);
        }
    }
}
