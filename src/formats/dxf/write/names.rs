//! Legal and distinct names for layers and blocks.

use rustc_hash::{FxHashMap, FxHashSet};

use super::super::syntax::strings::escape;
use crate::formats::DxfVersion;
use crate::model::{Cause, Document, LayerId, Place, Report, Shape, Style};

/// The number of characters that a name may have in R12.
const MAX_R12_LENGTH: usize = 31;
/// The number of characters that a name may have from R2000.
const MAX_LENGTH: usize = 255;
/// The room for an underscore and the number that makes a name distinct.
const MAX_SUFFIX_LENGTH: usize = 8;

/// An entry of the layer table.
pub(super) struct LayerEntry {
    pub(super) name: String,
    /// The layer of the document whose colour, pen and other settings it has.
    pub(super) source: LayerId,
    pub(super) is_off: bool,
    pub(super) is_frozen: bool,
}

/// Names as they are written, escapes included.
pub(super) struct Names {
    /// The document's layers, then those that stand in for hidden items.
    pub(super) layers: Vec<LayerEntry>,
    /// The index of the current layer, on which a CAD program puts new entities.
    pub(super) current: usize,
    /// R12 cannot hide an entity, so hidden items move to a frozen copy of their layer. This maps a
    /// layer's id to the index of that copy.
    frozen_copies: FxHashMap<u32, usize>,
    pub(super) blocks: Vec<String>,
}

impl Names {
    pub(super) fn new(document: &Document, version: DxfVersion, report: &mut Report) -> Names {
        let mut table = Table::new(version);
        let mut layers = Vec::with_capacity(document.layers.len());
        for (index, layer) in document.layers.iter().enumerate() {
            // The default layer must be `0`, or items in blocks would not inherit.
            let name = table.add(if index == 0 { "0" } else { &layer.name }, "LAYER");
            if name != layer.name && index > 0 {
                let message = format!("a layer is renamed for DXF: '{}' is '{name}'", layer.name);
                report.warn(Cause::Name, Place::Nowhere, message);
            }
            layers.push(LayerEntry {
                name: table.spell(&name),
                source: LayerId(index as u32),
                is_off: layer.hidden && (layer.only_off || !layer.only_frozen),
                is_frozen: layer.is_frozen(),
            });
        }
        let mut frozen_copies = FxHashMap::default();
        if version == DxfVersion::R12 {
            for item in document.all_items().filter(|item| item.style.hidden) {
                let style = item.style;
                let layer = document.layer(style.layer);
                // In a block the default layer gives way to that of the INSERT.
                let is_hidden_anyway = style.layer != LayerId::default()
                    && match item.shape {
                        Shape::Instance(_) => layer.is_frozen(),
                        _ => layer.hidden,
                    };
                if !is_hidden_anyway && !frozen_copies.contains_key(&style.layer.0) {
                    let name = table.add(&format!("HIDDEN-{}", layer.name), "");
                    let message =
                        format!("R12 cannot hide an entity; such are on frozen layer '{name}'");
                    report.warn(Cause::Appearance, Place::Nowhere, message);
                    frozen_copies.insert(style.layer.0, layers.len());
                    layers.push(LayerEntry {
                        name: table.spell(&name),
                        source: style.layer,
                        is_off: true,
                        is_frozen: true,
                    });
                }
            }
        }
        let mut table = Table::new(version);
        // R12 reserves these names for its layouts.
        table.taken.extend(["$model_space", "$paper_space"].map(str::to_owned));
        let blocks = document.definitions.iter().map(|definition| {
            let name = table.add(&definition.name, "BLOCK");
            table.spell(&name)
        });
        // One layer must be current, and a frozen layer cannot be. If all are frozen, the first is
        // thawed and stays off.
        let current = layers.iter().position(|layer| !layer.is_frozen).unwrap_or(0);
        layers[current].is_off |= std::mem::take(&mut layers[current].is_frozen);
        Names { layers, current, frozen_copies, blocks: blocks.collect() }
    }

    /// The name of the layer on which an item of this style is written.
    pub(super) fn layer(&self, style: Style) -> &str {
        let frozen_copy =
            style.hidden.then(|| self.frozen_copies.get(&style.layer.0).copied()).flatten();
        &self.layers[frozen_copy.unwrap_or(style.layer.0 as usize)].name
    }
}

/// The names of one symbol table, which ignores letter case.
pub(super) struct Table {
    version: DxfVersion,
    taken: FxHashSet<String>,
    /// The last number that was appended to each name.
    numbers: FxHashMap<String, usize>,
}

impl Table {
    pub(super) fn new(version: DxfVersion) -> Table {
        Table { version, taken: FxHashSet::default(), numbers: FxHashMap::default() }
    }

    /// A new legal name as close to `wanted` as can be.
    pub(super) fn add(&mut self, wanted: &str, fallback: &str) -> String {
        let is_old = self.version == DxfVersion::R12;
        let is_legal = |c: char| match c {
            _ if c.is_control() => false,
            _ if is_old => !c.is_ascii() || c.is_ascii_alphanumeric() || "$-_".contains(c),
            _ => !"<>/\\\":;?*|,=`^".contains(c),
        };
        let max_length = if is_old { MAX_R12_LENGTH } else { MAX_LENGTH };
        let wanted = Some(wanted.trim()).filter(|name| !name.is_empty()).unwrap_or(fallback);
        let cut = |length: usize| -> String {
            let legal = wanted.chars().take(length).map(|c| if is_legal(c) { c } else { '_' });
            legal.collect::<String>().trim_end().to_owned()
        };
        let mut name = cut(max_length);
        // Long names that differ only in the characters that a suffix replaces share a counter.
        // Otherwise each would try all the numbers that the others have taken.
        let number =
            self.numbers.entry(cut(max_length - MAX_SUFFIX_LENGTH).to_lowercase()).or_insert(1);
        while !self.taken.insert(name.to_lowercase()) {
            *number += 1;
            let suffix = format!("_{number}");
            name = cut(max_length - suffix.len()) + &suffix;
        }
        name
    }

    /// `name` with the escapes that the version needs.
    pub(super) fn spell(&self, name: &str) -> String {
        let mut spelled = String::with_capacity(name.len());
        name.chars().for_each(|c| escape(c, self.version, &mut spelled));
        spelled
    }
}
