//! How a CAD program shows a drawing as a whole.

/// The settings of a drawing that change how a CAD program shows it, and nothing of its geometry.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct DisplaySettings {
    /// Whether the screen shows all lines thin, so that line weights show only in print.
    pub thin_lines: bool,
    /// Whether the boundaries of masks are drawn.
    pub mask_frames: bool,
    /// Whether the boundaries of clips are drawn.
    pub clip_frames: bool,
    /// The mark of a point: 0 is a dot, 1 nothing, 2 a plus, 3 a cross and 4 a tick. Adding 32 puts
    /// a circle around it, and adding 64 a square.
    pub point_mark: u8,
    /// The size of that mark in the document's unit. A negative one is a percentage of the height
    /// of the view, and zero is 5 %.
    pub point_size: f64,
}
