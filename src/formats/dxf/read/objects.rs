//! What the OBJECTS section says about the look of the entities, which come before it.

use super::super::syntax::{Record, Tag};
use super::clip::Filters;
use super::order::SortHandles;
use crate::model::{Document, Role, Shape};

/// The objects that linking needs.
#[derive(Default)]
pub(super) struct Objects {
    pub(super) filters: Filters,
    pub(super) order: SortHandles,
    mask_frames: bool,
    /// Whether a layer has another colour or pen in some viewport.
    pub(super) overrides_layers: bool,
}

impl Objects {
    /// Reads `record` if it is one of these objects.
    pub(super) fn note(&mut self, record: &Record<'_>) {
        match record.kind() {
            b"DICTIONARY" => {
                let is_override = |tag: &Tag<'_>| {
                    tag.word().starts_with(b"ADSK_XREC_LAYER_") && tag.word().ends_with(b"_OVR")
                };
                self.overrides_layers |= record.tags().iter().any(is_override);
                self.filters.note(record);
            }
            b"SPATIAL_FILTER" | b"XRECORD" => self.filters.note(record),
            b"SORTENTSTABLE" => self.order.note(record),
            b"WIPEOUTVARIABLES" => {
                self.mask_frames = record.integer_or(70, 0).is_ok_and(|frames| frames != 0);
            }
            _ => {}
        }
    }

    /// Gives a linked document the settings that bear on what it holds.
    pub(super) fn settle(&self, document: &mut Document) {
        let is_mask = |shape: &Shape| matches!(shape, Shape::Region(it) if it.role == Role::Mask);
        document.display.mask_frames =
            self.mask_frames && document.all_items().any(|item| is_mask(&item.shape));
    }
}
