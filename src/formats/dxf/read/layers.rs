//! The layer table.

use rustc_hash::FxHashMap;

use super::super::syntax::Record;
use super::color_of;
use super::header::Header;
use crate::formats::Reading;
use crate::model::{Cause, Color, Document, FOREGROUND, Layer, LayerId, Place};

const FROZEN: i64 = 1;
const LOCKED: i64 = 4;

/// The layers, found by name in any letter case.
pub(super) struct Layers {
    pub(super) list: Vec<Layer>,
    numbers: FxHashMap<String, LayerId>,
    handles: FxHashMap<u64, LayerId>,
    /// The layers that the table defines. The value is the place of an entry that contradicts an
    /// earlier one, if there is such an entry.
    defined: FxHashMap<LayerId, Option<Place>>,
}

impl Layers {
    pub(super) fn new() -> Layers {
        let numbers = ["0", ""].map(|name| (name.to_owned(), LayerId::default()));
        Layers {
            list: vec![Layer::new("0")],
            numbers: numbers.into_iter().collect(),
            handles: FxHashMap::default(),
            defined: FxHashMap::default(),
        }
    }

    pub(super) fn find(&self, name: &str) -> Option<LayerId> {
        self.numbers.get(&name.to_lowercase()).copied()
    }

    /// The layer whose entry has this handle.
    pub(super) fn with_handle(&self, handle: u64) -> Option<LayerId> {
        self.handles.get(&handle).copied()
    }

    /// The layer of this name. It is created if need be, since entities may name a layer that the
    /// table lacks.
    pub(super) fn find_or_add(&mut self, name: String) -> LayerId {
        *self.numbers.entry(name.to_lowercase()).or_insert_with(|| {
            self.list.push(Layer::new(name));
            LayerId(self.list.len() as u32 - 1)
        })
    }

    /// Reads an entry of the layer table, but for its pen. `None` if it has no name.
    pub(super) fn define(
        &mut self,
        record: &Record<'_>,
        header: &Header,
        reading: &mut Reading<'_>,
    ) -> Option<LayerId> {
        let name = record.word(2).filter(|name| !name.is_empty())?;
        let id = self.find_or_add(header.name(name, record.place(), reading));
        self.handles.extend(record.handle(5).map(|handle| (handle, id)));
        let layer = &mut self.list[id.0 as usize];
        let look = |layer: &Layer| (layer.color, layer.hidden, layer.only_off);
        let earlier = look(layer);
        let number = |code| record.integer_or(code, 0).unwrap_or(0);
        // A negative colour turns the layer off.
        let is_off = number(62) < 0;
        let is_frozen = number(70) & FROZEN != 0;
        layer.hidden = is_off || is_frozen;
        layer.only_off = is_off && !is_frozen;
        // Some programs for cutters know only one of the two states, so they get both.
        layer.only_frozen = is_frozen && !is_off && reading.whole;
        layer.locked = number(70) & LOCKED != 0;
        layer.unprinted = record.integer_or(290, 1).is_ok_and(|prints| prints == 0);
        layer.color = match color_of(record) {
            Color::ByBlock | Color::Indexed(FOREGROUND) => Color::ByLayer,
            color => color,
        };
        let contradiction = (look(layer) != earlier).then(|| record.place());
        self.defined.entry(id).and_modify(|known| *known = known.or(contradiction)).or_default();
        Some(id)
    }

    /// Moves the layers into `document`, and reports each layer in use that has contradictory
    /// entries.
    pub(super) fn finish(mut self, document: &mut Document, reading: &mut Reading<'_>) {
        document.layers = self.list;
        self.defined.retain(|_, contradiction| contradiction.is_some());
        if self.defined.is_empty() {
            return;
        }
        for id in document.all_items().map(|item| item.style.layer) {
            if let Some(Some(place)) = self.defined.remove(&id) {
                let name = &document.layer(id).name;
                let reason = format!(
                    "layer '{name}' is defined twice, with another colour or state; the last counts"
                );
                reading.report.not_carried(Cause::DuplicateName, "LAYER", place, reason);
            }
        }
    }
}
