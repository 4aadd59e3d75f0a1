//! Applying the clips of instances.
//!
//! The items of a clipped instance are cut in the coordinates of their definition, and then moved.
//! An instance among them that is all on one side stays whole or goes; any other is opened in turn.
//! What lies across the boundary and cannot be cut takes the clip along, and ends up in a small
//! clipped instance of its own, at its place in the drawing order.

use std::rc::Rc;

use super::Context;
use super::expand::{Expander, Reach, expand};
use crate::geometry::Affine;
use crate::model::{
    Cause, Clip, ClipId, Cut, Definition, DefinitionId, Document, ErrorKind, Instance, Item, Place,
    Result, Shape, Window,
};

/// Applies the clips that cannot stay, and all those of a layout.
pub(super) fn apply(document: &mut Document, context: &mut Context) -> Result<()> {
    if document.clips.is_empty() {
        return Ok(());
    }
    let is_layout = context.options.layout.is_some();
    let refused = |item: &Item| {
        is_layout && matches!(item.shape, Shape::Instance(instance) if instance.clip.is_some())
    };
    expand(document, &refused, Reach::Annotation, context)
}

/// An item, and the clips that could not be applied to it, each with the map that it has undergone.
struct Piece {
    item: Item,
    clips: Vec<(ClipId, Affine)>,
}

/// The definitions and clips of the small instances, numbered on from those of the document.
#[derive(Default)]
pub(super) struct Wrappers {
    definitions: Vec<Definition>,
    clips: Vec<Clip>,
    /// How many more curves cutting has made than it was given.
    added: usize,
}

impl Wrappers {
    /// Any definition may place the new ones, which place only each other. So they come first.
    pub(super) fn add_to(self, document: &mut Document) {
        let old = document.definitions.len() as u32;
        let new = self.definitions.len() as u32;
        if new == 0 {
            return;
        }
        document.clips.extend(self.clips);
        document.definitions.splice(0..0, self.definitions);
        for instance in document.item_lists_mut().flatten().filter_map(|i| i.shape.instance_mut()) {
            instance.definition.0 = (instance.definition.0 + new) % (old + new);
        }
    }
}

impl Expander<'_> {
    /// Appends what shows of `item`, which is or has the clipped `instance`.
    pub(super) fn push_clipped(&mut self, item: &Item, instance: &Instance) -> Result<()> {
        let mut pieces = self.open(item, instance)?.into_iter().peekable();
        while let Some(Piece { item, clips }) = pieces.next() {
            if clips.is_empty() {
                self.push(item)?;
                continue;
            }
            let mut items = vec![item];
            while let Some(next) =
                pieces.next_if(|next| next.clips == clips && next.item.style == items[0].style)
            {
                items.push(next.item);
            }
            self.push_wrapped(items, &clips);
        }
        Ok(())
    }

    /// What an instance places and its clip lets show, in the coordinates of its parent.
    fn open(&mut self, item: &Item, instance: &Instance) -> Result<Vec<Piece>> {
        if matches!(item.shape, Shape::Annotation(_)) {
            let message = "annotation that is cut by a clip becomes a plain drawing";
            self.context.report.warn(Cause::Annotation, item.place, message);
        }
        let mut shown = Vec::new();
        for inner in &self.document.definition(instance.definition).items {
            let piece = Piece { item: self.inherited(inner, item, instance), clips: Vec::new() };
            match instance.clip {
                Some(clip) => self.cut(piece, clip, item.place, &mut shown)?,
                None => shown.push(piece),
            }
        }
        let mut pieces = Vec::with_capacity(shown.len());
        for Piece { item, mut clips } in shown {
            clips.iter_mut().for_each(|(_, map)| *map = instance.transform * *map);
            let moved = self.moved(item, &instance.transform)?;
            pieces.extend(moved.into_iter().map(|item| Piece { item, clips: clips.clone() }));
        }
        Ok(pieces)
    }

    /// Appends what shows of `piece` through the clip of the instance at `place`.
    fn cut(
        &mut self,
        mut piece: Piece,
        clip: ClipId,
        place: Place,
        out: &mut Vec<Piece>,
    ) -> Result<()> {
        let window = self.window(clip).map_err(|error| error.at(place))?;
        let cut = match window.cut(&piece.item.shape, self.document) {
            Err(error) if error.kind() == ErrorKind::Limit => return Err(error.at(place)),
            // Such as a curve through infinity. It keeps its clip, or the loss is reported.
            Err(_) => Cut::Straddles,
            Ok(cut) => cut,
        };
        if self.is_band_across(&piece.item.shape, &window) {
            let message = "a wide polyline is cut where its centre line leaves a clip";
            self.context.report.warn(Cause::Appearance, piece.item.place, message);
        }
        match (cut, piece.item.shape.instance()) {
            (Cut::Whole, _) => out.push(piece),
            (Cut::Nothing, _) => {}
            (Cut::Pieces(shapes), _) => {
                self.wrappers.added += shapes.len() - 1;
                let within = self.context.options.limits.check_instances(self.wrappers.added);
                within.map_err(|error| error.at(place))?;
                let items = shapes.into_iter().map(|shape| piece.item.with_shape(shape));
                out.extend(items.map(|item| Piece { item, clips: piece.clips.clone() }));
            }
            (Cut::Straddles, Some(instance)) => {
                for inner in self.open(&piece.item, instance)? {
                    self.cut(inner, clip, place, out)?;
                }
            }
            (Cut::Straddles, None) => {
                piece.clips.push((clip, Affine::IDENTITY));
                out.push(piece);
            }
        }
        Ok(())
    }

    /// Whether the shape is a wide path whose band may lie on both sides of the window's boundary.
    fn is_band_across(&self, shape: &Shape, window: &Window) -> bool {
        let Shape::Path(path) = shape else { return false };
        if path.widths.is_empty() {
            return false;
        }
        let tolerance = self.context.accuracy(self.document).tolerance;
        let cut = path.band(tolerance, &self.context.options.limits).and_then(|band| {
            band.region.map_or(Ok(Cut::Whole), |region| window.cut(&region.into(), self.document))
        });
        !matches!(cut, Ok(Cut::Whole | Cut::Nothing))
    }

    fn window(&mut self, clip: ClipId) -> Result<Rc<Window>> {
        if let Some(window) = self.windows.get(&clip) {
            return Ok(Rc::clone(window));
        }
        let window = Rc::new(Window::new(self.document.clip(clip), &self.context.options.limits)?);
        self.windows.insert(clip, Rc::clone(&window));
        Ok(window)
    }

    /// Appends `items`, which share a style, within an instance for each of `clips` that can stay.
    fn push_wrapped(&mut self, mut items: Vec<Item>, clips: &[(ClipId, Affine)]) {
        let sources: Vec<_> = items.iter().map(|item| (item.shape.kind(), item.place)).collect();
        let mut is_lost = false;
        for (id, map) in clips {
            let mut clip = self.document.clip(*id).clone();
            if *map != Affine::IDENTITY {
                clip.transform(map);
            }
            if !(self.context.keeps_clip)(&clip) {
                is_lost = true;
                continue;
            }
            let Wrappers { definitions, clips, .. } = self.wrappers;
            let definition =
                DefinitionId((self.document.definitions.len() + definitions.len()) as u32);
            let mut instance = Instance::new(definition, Affine::IDENTITY);
            instance.clip = Some(ClipId((self.document.clips.len() + clips.len()) as u32));
            // With their style, it hands on to them whatever they inherit.
            let wrapper = Item { name: None, ..items[0].with_shape(instance) };
            definitions
                .push(Definition::new("Clipped", std::mem::replace(&mut items, vec![wrapper])));
            clips.push(clip);
        }
        for (kind, place) in sources.into_iter().filter(|_| is_lost) {
            let reason =
                format!("the {kind} lies across it and cannot be cut, so all of that shows");
            self.context.report.not_carried(Cause::Appearance, "clip", place, reason);
        }
        self.out.append(&mut items);
    }
}
