//! The items of a document as its instances place them.

use std::iter::Enumerate;
use std::slice;

use super::{Document, Item, Layer, Pen, Shape, Stroke, Style};
use crate::geometry::{Affine, Curve};

/// An item at one of its places in model space. [`Document::placed`] gives these.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Placed<'a> {
    /// The item, in the coordinates of its definition. It is no instance.
    pub item: &'a Item,
    /// From the coordinates of the item to model space.
    pub transform: Affine,
    /// The style that the item shows here, with what it inherits from its instances. Its pen is the
    /// item's own: `stroke` has what that inherits.
    pub style: Style,
    /// The line type, line weight and transparency that the item shows here.
    pub stroke: Stroke<'a>,
    /// The layer of that style.
    pub layer: &'a Layer,
    /// The index of its list among the [item lists](Document::item_lists), and its own in that list.
    pub(crate) position: [usize; 2],
}

impl<'a> Placed<'a> {
    /// The curves of the item in model space: itself, those of a path, or the edges of a body.
    pub fn curves(&self) -> impl Iterator<Item = Curve> + use<'a> {
        let transform = self.transform;
        let edges = if let Shape::Body(body) = &self.item.shape { &body.edges[..] } else { &[] };
        let own = self.item.shape.curves().iter().chain(edges.iter().map(|edge| &edge.curve));
        // A curve that stays where it is keeps every digit.
        own.map(move |curve| {
            if transform == Affine::IDENTITY {
                curve.clone()
            } else {
                curve.transformed(&transform)
            }
        })
    }
}

/// One list of items on the way down from model space.
struct Level<'a> {
    list: usize,
    items: Enumerate<slice::Iter<'a, Item>>,
    transform: Affine,
    /// The style and the pen of the instance that places the list; `None` for model space.
    parent: Option<(Style, Pen)>,
}

impl Document {
    /// Every item that is no instance, once for each time that it is placed, in drawing order.
    /// Annotation comes as one item, without what it draws, and clips are not applied: for that,
    /// [explode](crate::Passes::explode) first.
    /// Reading keeps their number within [`Limits::instances`](super::Limits::instances).
    ///
    /// # Panics
    ///
    /// If an instance names no earlier definition, or an item a layer that does not exist.
    /// [`Document::validate`] finds both.
    ///
    /// ```
    /// let (drawing, _) = nurbex::read("samples/bracket.dxf", &Default::default())?;
    /// let outline = drawing.placed().filter(|placed| placed.layer.name.eq_ignore_ascii_case("outline"));
    /// let curves: Vec<_> = outline.flat_map(|placed| placed.curves()).collect();
    /// assert!(curves.iter().any(|curve| curve.kind() == "arc"));
    /// # Ok::<(), nurbex::Error>(())
    /// ```
    pub fn placed(&self) -> impl Iterator<Item = Placed<'_>> {
        let top = Level {
            list: self.definitions.len(),
            items: self.items.iter().enumerate(),
            transform: Affine::IDENTITY,
            parent: None,
        };
        let mut levels = vec![top];
        std::iter::from_fn(move || {
            loop {
                let level = levels.last_mut()?;
                let Some((index, item)) = level.items.next() else {
                    levels.pop();
                    continue;
                };
                let transform = level.transform;
                let mut style = item.style;
                let mut pen = self.pen(style.pen);
                if let Some((parent, parent_pen)) = level.parent {
                    style = self.inherit(style, parent);
                    pen = self.inherit_pen((style.layer, pen), (parent.layer, parent_pen));
                }
                let Shape::Instance(instance) = &item.shape else {
                    let layer = self.layer(style.layer);
                    return Some(Placed {
                        item,
                        transform,
                        style,
                        layer,
                        stroke: self.stroke_on(style.layer, pen),
                        position: [level.list, index],
                    });
                };
                assert!(levels.len() <= self.definitions.len(), "a definition holds itself");
                levels.push(Level {
                    list: instance.definition.0 as usize,
                    items: self.definition(instance.definition).items.iter().enumerate(),
                    transform: transform * instance.transform,
                    parent: Some((style, pen)),
                });
            }
        })
    }

    /// Calls `visit` with the item, the transform and the style of each that is [placed](Self::placed).
    ///
    /// # Panics
    ///
    /// If an instance names no earlier definition, or a layer that does not exist.
    pub fn visit_placed(&self, visit: &mut impl FnMut(&Item, &Affine, Style)) {
        self.placed().for_each(|placed| visit(placed.item, &placed.transform, placed.style));
    }
}
