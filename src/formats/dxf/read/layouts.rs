//! The layouts of paper space, and which entities belong to each.
//!
//! A LAYOUT names its entry in the table of blocks. Its entities stand in that block, but those of
//! the layout that was open when the file was saved stand among those of model space, with a mark.
//! Before R2000 that is the only layout, and it has no LAYOUT.

use rustc_hash::FxHashMap;

use super::super::syntax::{Record, Tag};
use super::header::Header;
use super::number;
use crate::formats::Reading;
use crate::model::{Error, ErrorKind, Result, Unit};

/// The name of model space as a layout.
pub(super) const MODEL: &str = "Model";
/// The name that AutoCAD gives the paper space of a file without layouts.
const FIRST_LAYOUT: &str = "Layout1";
/// The block of the open layout, as [`paper_key`] gives it.
const OPEN: &str = "paper_space";
/// In the flags of the plot settings: the scale is one of a list, whose first is to fit the paper.
const STANDARD_SCALE: i64 = 16;
/// A unit within this share of a whole number of millimetres or of an inch is that unit.
const UNIT_TOLERANCE: f64 = 1e-9;

/// One sheet of paper space.
#[derive(Clone, Debug)]
pub(super) struct Layout {
    name: String,
    tab: i64,
    /// The handle of its entry in the table of blocks.
    record: Option<u64>,
    /// The handle of the LAYOUT.
    handle: Option<u64>,
    /// The size on paper of one unit of its coordinates, if the plot settings tell.
    pub(super) unit: Option<Unit>,
    /// Whether dashes have their length on the paper, whatever the scale of a viewport.
    pub(super) has_paper_dashes: Option<bool>,
}

/// Which entities a list takes.
#[derive(Clone, Copy)]
pub(super) enum Space<'l> {
    /// All that stand in a block.
    Block,
    /// All that stand in the block of a layout.
    Sheet,
    /// Those without the mark of paper space.
    Model,
    /// Those with that mark that belong to this layout.
    Paper(&'l Layouts, &'l Layout),
    /// None: the list is only passed over.
    Nothing,
}

impl Space<'_> {
    #[inline]
    pub(super) fn holds(self, record: &Record<'_>) -> bool {
        let is_on_paper = || record.integer_or(67, 0).is_ok_and(|space| space == 1);
        match self {
            Space::Block | Space::Sheet => true,
            Space::Model => !is_on_paper(),
            Space::Paper(layouts, layout) => is_on_paper() && layouts.is_on(record, layout),
            Space::Nothing => false,
        }
    }
}

/// The layouts of a file.
#[derive(Default)]
pub(super) struct Layouts {
    list: Vec<Layout>,
    /// The [`paper_key`] of each block of paper space, by the handle of its table entry.
    blocks: FxHashMap<u64, String>,
    /// The same by the handle of the LAYOUT, which some files give instead.
    blocks_by_layout: FxHashMap<u64, String>,
}

/// The name of a block in lower case and without its mark, if it is one of paper space.
pub(super) fn paper_key(name: &str) -> Option<String> {
    name.strip_prefix(['*', '$']).map(str::to_lowercase).filter(|rest| rest.starts_with(OPEN))
}

impl Layouts {
    /// Reads a LAYOUT or a BLOCK_RECORD.
    pub(super) fn note(&mut self, record: &Record<'_>, header: &Header, reading: &mut Reading<'_>) {
        if record.kind() == b"BLOCK_RECORD" {
            let name = String::from_utf8_lossy(record.word(2).unwrap_or_default());
            if let Some(key) = paper_key(&name) {
                self.blocks_by_layout
                    .extend(record.handle(340).map(|layout| (layout, key.clone())));
                self.blocks.extend(record.handle(5).map(|handle| (handle, key)));
            }
            return;
        }
        // The plot settings come first, and use the same codes.
        let is_marker =
            |tag: &Tag<'_>| tag.code == 100 && tag.word().eq_ignore_ascii_case(b"AcDbLayout");
        let (plot, own) =
            record.tags().split_at(record.tags().iter().position(is_marker).unwrap_or(0));
        let find = |code| own.iter().find(|tag| tag.code == code);
        let integer = |code| find(code).and_then(|tag| tag.integer().ok());
        // Most conversions only list the name, so its code page is not worth a note.
        let name = header.name(find(1).map_or(&[], Tag::word), record.place(), &mut reading.fork());
        if !name.is_empty() && !name.eq_ignore_ascii_case(MODEL) {
            self.list.push(Layout {
                name,
                tab: integer(71).unwrap_or(0),
                record: find(330).and_then(Tag::handle),
                handle: record.handle(5),
                unit: paper_unit(plot),
                has_paper_dashes: integer(70).map(|flags| flags & 1 != 0),
            });
        }
    }

    /// Puts the layouts in the order of their tabs, once all are read, and returns their names.
    pub(super) fn finish(&mut self, has_paper_space: bool) -> Vec<String> {
        if self.list.is_empty() && has_paper_space {
            self.list.push(Layout {
                name: FIRST_LAYOUT.to_owned(),
                tab: 0,
                record: None,
                handle: None,
                unit: None,
                has_paper_dashes: None,
            });
        }
        self.list.sort_by_key(|layout| layout.tab);
        self.list.iter().map(|layout| layout.name.clone()).collect()
    }

    /// The layout of this name, in any letter case.
    pub(super) fn find(&self, name: &str) -> Result<&Layout> {
        let key = name.trim().to_lowercase();
        self.list.iter().find(|layout| layout.name.to_lowercase() == key).ok_or_else(|| {
            let names = self.list.iter().map(|layout| format!(", '{}'", layout.name));
            let names: String = names.collect();
            let message = format!("there is no layout '{name}'; the file has '{MODEL}'{names}");
            Error::new(ErrorKind::Empty, message)
        })
    }

    /// The [`paper_key`] of the block of `layout`; `None` if the file does not tell which that is.
    pub(super) fn block(&self, layout: &Layout) -> Option<&str> {
        let by_record = layout.record.and_then(|record| self.blocks.get(&record));
        let by_handle = || self.blocks_by_layout.get(&layout.handle?);
        by_record.or_else(by_handle).map(String::as_str).or((self.list.len() == 1).then_some(OPEN))
    }

    /// Whether an entity that has the mark of paper space is on `layout`.
    fn is_on(&self, record: &Record<'_>, layout: &Layout) -> bool {
        let owner = record.handle(330).and_then(|owner| self.blocks.get(&owner));
        self.block(layout) == Some(owner.map_or(OPEN, String::as_str))
    }
}

/// The size on paper of one unit of a layout with these plot settings.
fn paper_unit(plot: &[Tag<'_>]) -> Option<Unit> {
    let real = |code| number(plot, code).ok().flatten();
    let paper = match real(72)? {
        0.0 => Unit::INCH,
        1.0 => Unit::MILLIMETRE,
        _ => return None,
    };
    if real(70).unwrap_or(0.0) as i64 & STANDARD_SCALE != 0 && real(75) == Some(0.0) {
        return None;
    }
    let size = paper.millimetres() * real(142).unwrap_or(1.0) / real(143).unwrap_or(1.0);
    let usual = [size.round(), Unit::INCH.millimetres()];
    let near = usual.into_iter().find(|usual| (usual - size).abs() <= UNIT_TOLERANCE * size);
    Unit::from_millimetres(near.unwrap_or(size))
}
