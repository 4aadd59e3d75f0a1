//! The entities of model space or of one block, before their layers and blocks are looked up.

use rustc_hash::FxHashMap;

use super::super::syntax::Cursor;
use super::annotation::Pending;
use super::curves::Grid;
use super::header::Header;
use super::layouts::Space;
use super::pens::PenGroups;
use super::viewport::Viewport;
use crate::formats::{Extra, Reading, Treatment};
use crate::model::{Item, LayerId, PenId, Place};

/// What a list of entities belongs to.
#[derive(Clone, Copy)]
pub(super) struct Scope<'h> {
    pub(super) header: &'h Header,
    pub(super) space: Space<'h>,
    /// Whether this is model space or a layout, and no block.
    pub(super) is_model: bool,
    /// Whether this is the block of a dimension. Its solids are arrowheads and so are always read,
    /// and its points only define the dimension and are not drawn.
    pub(super) is_dimension: bool,
}

impl<'h> Scope<'h> {
    pub(super) fn model(header: &'h Header) -> Scope<'h> {
        Scope { header, space: Space::Model, is_model: true, is_dimension: false }
    }

    pub(super) fn block(header: &'h Header, usage: BlockUse) -> Scope<'h> {
        let is_dimension = usage == BlockUse::Dimension;
        Scope { header, space: Space::Block, is_model: false, is_dimension }
    }

    /// What is to become of such things here. What a dimension draws fares as the dimension does.
    pub(super) fn treatment(&self, extra: Extra, reading: &Reading<'_>) -> Treatment {
        match reading.treatment(Extra::Annotation) {
            _ if !self.is_dimension => reading.treatment(extra),
            Treatment::Whole => Treatment::Whole,
            _ => Treatment::AsCurves,
        }
    }
}

/// What places a block.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum BlockUse {
    Insert,
    Dimension,
}

impl BlockUse {
    pub(super) fn kind(self) -> &'static str {
        match self {
            BlockUse::Insert => "INSERT",
            BlockUse::Dimension => "DIMENSION",
        }
    }
}

/// An instance whose block is known by name only.
#[derive(Clone, Copy, Debug)]
pub(super) struct Reference<'a> {
    /// Its index among the items.
    pub(super) item: usize,
    /// The number of texts that follow it as its attributes.
    pub(super) attributes: usize,
    pub(super) block: &'a [u8],
    pub(super) usage: BlockUse,
    pub(super) grid: Grid,
    /// The handle of its extension dictionary, which may lead to a clip.
    pub(super) dictionary: Option<u64>,
}

/// Where a list of entities stopped.
pub(super) enum ListEnd<'a> {
    /// At the record that closes it.
    Closed(Cursor<'a>),
    /// At the end of the input.
    Cut(Place),
}

/// Items whose layers and blocks are not yet looked up.
#[derive(Debug, Default)]
pub(super) struct EntityList<'a> {
    /// Their layers are indices into `layers`.
    pub(super) items: Vec<Item>,
    pub(super) layers: Vec<&'a [u8]>,
    layer_numbers: FxHashMap<&'a [u8], LayerId>,
    /// Neighbouring entities mostly share a layer, so remembering the last one saves a look-up.
    last_layer: LayerId,
    /// The pens of the items count from 1 into these; 0 is the default pen.
    pub(super) pens: Vec<PenGroups<'a>>,
    pen_numbers: FxHashMap<PenGroups<'a>, PenId>,
    /// The index in `pens` of the last that was asked for.
    last_pen: usize,
    pub(super) references: Vec<Reference<'a>>,
    pub(super) annotations: Vec<Pending<'a>>,
    /// The number of entities that belong to paper space.
    pub(super) on_paper: u64,
    /// Whether a viewport of paper space was passed over.
    pub(super) has_viewports: bool,
    /// The viewports, if this is a layout.
    pub(super) viewports: Vec<Viewport<'a>>,
}

impl<'a> EntityList<'a> {
    /// The index of `name` in `layers`, to which it is added if it is new.
    pub(super) fn layer(&mut self, name: &'a [u8]) -> LayerId {
        if self.layers.get(self.last_layer.0 as usize) != Some(&name) {
            self.last_layer = *self.layer_numbers.entry(name).or_insert_with(|| {
                self.layers.push(name);
                LayerId(self.layers.len() as u32 - 1)
            });
        }
        self.last_layer
    }

    /// The number of the pen with these groups, which are added to `pens` if they are new.
    #[inline]
    pub(super) fn pen(&mut self, groups: PenGroups<'a>) -> PenId {
        if groups == PenGroups::BY_LAYER {
            return PenId::default();
        }
        if self.pens.get(self.last_pen) != Some(&groups) {
            let id = self.pen_numbers.entry(groups).or_insert_with(|| {
                self.pens.push(groups);
                PenId(self.pens.len() as u32)
            });
            self.last_pen = id.0 as usize - 1;
        }
        PenId(self.last_pen as u32 + 1)
    }

    /// Gives the items the pens that stand for those in `pens`.
    pub(super) fn renumber_pens(&mut self, ids: &[PenId]) {
        if (1..).zip(ids).any(|(local, id)| local != id.0) {
            for pen in self.items.iter_mut().map(|item| &mut item.style.pen) {
                *pen = pen.0.checked_sub(1).map_or(*pen, |index| ids[index as usize]);
            }
        }
    }

    /// Appends the entities of a later chunk, and renumbers their layers, pens and references.
    pub(super) fn append(&mut self, mut list: EntityList<'a>) {
        let layers: Vec<LayerId> = list.layers.iter().map(|name| self.layer(name)).collect();
        list.items
            .iter_mut()
            .for_each(|item| item.style.layer = layers[item.style.layer.0 as usize]);
        let pens: Vec<PenId> = list.pens.iter().map(|groups| self.pen(*groups)).collect();
        list.renumber_pens(&pens);
        list.references.iter_mut().for_each(|reference| reference.item += self.items.len());
        self.references.append(&mut list.references);
        list.annotations.iter_mut().for_each(|pending| pending.item += self.items.len());
        self.annotations.append(&mut list.annotations);
        self.on_paper += list.on_paper;
        self.has_viewports |= list.has_viewports;
        self.viewports.append(&mut list.viewports);
        self.items.append(&mut list.items);
    }
}
