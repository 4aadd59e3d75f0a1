//! The order in which entities are drawn.
//!
//! It is that of the file, unless a SORTENTSTABLE gives some entities of a list other handles to be
//! sorted by. The whole list is then drawn by rising handles.

use rustc_hash::FxHashMap;

use super::super::syntax::Record;
use super::list::Reference;
use crate::model::{Item, Place};

/// The handles to sort by, for those entities that have one.
#[derive(Default)]
pub(super) struct SortHandles(FxHashMap<u64, u64>);

impl SortHandles {
    /// Reads a SORTENTSTABLE. An entity with the null handle is drawn last.
    pub(super) fn note(&mut self, record: &Record<'_>) {
        for pair in record.tags().windows(2).filter(|pair| [pair[0].code, pair[1].code] == [331, 5])
        {
            let key = pair[1].handle().unwrap_or(u64::MAX);
            self.0.extend(pair[0].handle().map(|entity| (entity, key)));
        }
    }

    /// A key for each item, by which a stable sort brings them into drawing order. `None` if they
    /// are in it, and will be when arrays are repeated.
    pub(super) fn keys(&self, items: &[Item], references: &[Reference<'_>]) -> Option<Vec<u64>> {
        let handle = |item: &Item| if let Place::Handle(h) = item.place { Some(h) } else { None };
        let is_sorted =
            !self.0.is_empty() && items.iter().filter_map(handle).any(|h| self.0.contains_key(&h));
        let mut keys: Vec<u64> = if is_sorted {
            // An entity without a handle stays behind the one before it.
            let key = |last: &mut u64, item| {
                *last = handle(item).map_or(*last, |own| *self.0.get(&own).unwrap_or(&own));
                Some(*last)
            };
            items.iter().scan(0, key).collect()
        } else if references.iter().any(|reference| reference.grid.cells() > 1) {
            (0..items.len() as u64).collect()
        } else {
            return None;
        };
        for reference in references {
            let key = keys[reference.item];
            keys[reference.item..=reference.item + reference.attributes].fill(key);
        }
        Some(keys)
    }
}

/// `items` by their rising `keys`. Those with equal keys keep their order.
pub(super) fn sorted(items: Vec<Item>, keys: Vec<u64>) -> Vec<Item> {
    if keys.is_sorted() {
        return items;
    }
    let mut keyed: Vec<(u64, Item)> = keys.into_iter().zip(items).collect();
    keyed.sort_by_key(|(key, _)| *key);
    keyed.into_iter().map(|(_, item)| item).collect()
}
