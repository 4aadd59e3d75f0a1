//! Which white lines and letters show on a white page.

use rustc_hash::FxHashSet;

use super::markup::WHITE;
use super::region::is_area;
use crate::geometry::Bounds;
use crate::model::{Clip, Cut, Document, Item, Limits, Region, Role, Shape, Window};

/// An item is looked for on so many of the last fills before it, which keeps the search linear.
const MAX_FILLS_SEARCHED: usize = 256;

pub(super) fn key(item: &Item) -> usize {
    std::ptr::from_ref(item).addr()
}

/// Whether an item is white and is drawn as lines or letters.
pub(super) fn is_white_ink(item: &Item, document: &Document) -> bool {
    document.rgb(item.style) == Some(WHITE) && !is_area(item)
}

/// A fill of another colour than white.
struct Ground<'a> {
    region: &'a Region,
    bounds: Bounds,
    /// Made when it is first needed; it holds `None` if that fails.
    window: Option<Option<Window>>,
}

impl Ground<'_> {
    fn holds(&mut self, shape: &Shape, document: &Document, limits: &Limits) -> bool {
        let start = match shape {
            Shape::Point(point) => Some(*point),
            _ => shape.curves().first().map(|curve| curve.start()),
        };
        if !start.is_some_and(|start| self.bounds.contains(start.with_z(self.bounds.min.z))) {
            return false;
        }
        let window = self.window.get_or_insert_with(|| {
            let loops = self.region.even_odd_loops(limits).ok()?.into_owned();
            Window::new(&Clip::new(self.region.normal, loops), limits).ok()
        });
        window.as_ref().is_some_and(|window| matches!(window.cut(shape, document), Ok(Cut::Whole)))
    }
}

/// The [keys](key) of the white curves, points and texts that lie on an earlier fill of another colour.
pub(super) fn on_fills(document: &Document, limits: &Limits) -> FxHashSet<usize> {
    let mut grounds = Vec::new();
    let mut found = FxHashSet::default();
    for item in document.items.iter().filter(|item| !document.is_hidden(item.style)) {
        if is_white_ink(item, document) {
            // The box of a text is a generous estimate, so its middle speaks for it.
            let middle = match &item.shape {
                Shape::Text(text) => {
                    Some(Shape::Point(text.corners()[1].midpoint(text.corners()[2])))
                }
                _ => None,
            };
            let shape = middle.as_ref().unwrap_or(&item.shape);
            let mut searched = grounds.iter_mut().rev().take(MAX_FILLS_SEARCHED);
            if searched.any(|ground: &mut Ground<'_>| ground.holds(shape, document, limits)) {
                found.insert(key(item));
            }
        } else if let Shape::Region(region) = &item.shape
            && is_area(item)
            && region.role != Role::Mask
            && document.rgb(item.style) != Some(WHITE)
        {
            grounds.push(Ground { region, bounds: region.bounds(), window: None });
        }
    }
    found
}
