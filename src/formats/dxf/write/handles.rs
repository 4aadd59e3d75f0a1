//! The handles that are the same in every file.

pub(super) const ROOT: u64 = 0x1;
pub(super) const GROUPS: u64 = 0x2;
pub(super) const LAYOUTS: u64 = 0x3;
pub(super) const PLOT_STYLES: u64 = 0x4;
pub(super) const PLOT_STYLE: u64 = 0x5;
/// A layout takes four handles: its table entry, BLOCK, ENDBLK and LAYOUT.
pub(super) const MODEL_SPACE: u64 = 0x8;
pub(super) const PAPER_SPACE: u64 = 0xC;
/// The tables and their fixed entries count up from here.
pub(super) const FIRST_TABLE: u64 = 0x10;
/// The setting for the frames of masks.
pub(super) const WIPEOUT_VARIABLES: u64 = 0x2B;
/// The fixed entries that annotation points to: the STYLE, and the line types that every file has.
pub(super) const STANDARD_FONT: u64 = 0x2C;
pub(super) const BUILT_IN_LINE_TYPES: u64 = 0x2D;
pub(super) const FIRST_FREE_HANDLE: u64 = 0x30;

/// The block's name, the layout's name and the first handle.
pub(super) const SPACES: [(&str, &str, u64); 2] =
    [("*Model_Space", "Model", MODEL_SPACE), ("*Paper_Space", "Layout1", PAPER_SPACE)];
