//! Numbers for the distinct vertices or materials of a mesh.

use rustc_hash::FxHashMap;

/// Numbers things from 0 in the order in which they are first asked for.
pub(super) struct Numbering<T> {
    numbers: FxHashMap<T, u32>,
    /// Each thing, at its number.
    pub(super) all: Vec<T>,
}

impl<T> Default for Numbering<T> {
    fn default() -> Numbering<T> {
        Numbering { numbers: FxHashMap::default(), all: Vec::new() }
    }
}

impl<T: Copy + Eq + std::hash::Hash> Numbering<T> {
    /// The number of a thing that has one.
    pub(super) fn get(&self, thing: T) -> Option<u32> {
        self.numbers.get(&thing).copied()
    }

    /// The number of a thing, which gets the next one if it is new.
    pub(super) fn number(&mut self, thing: T) -> u32 {
        *self.numbers.entry(thing).or_insert_with(|| {
            self.all.push(thing);
            self.all.len() as u32 - 1
        })
    }
}
