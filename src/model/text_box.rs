//! The room that a text takes. Without fonts that is an estimate, for wrapping, pages and clips.

use super::{Text, VerticalAlign};
use crate::geometry::Vec3;

impl Text {
    /// How far letters reach below the baseline, and accents above a capital.
    pub(crate) const OVERHANG: f64 = 0.3;
    /// A line may pass its wrap width by this factor, so that a label that just fits in its own font
    /// stays on one line.
    pub(crate) const WRAP_MARGIN: f64 = 1.15;
    /// The box leaves room for lines that are wider than estimated by this factor.
    pub(crate) const BOX_MARGIN: f64 = 1.1;

    /// The estimated width of a line in heights of a capital. Characters are narrow, East Asian,
    /// capital or ordinary.
    pub(crate) fn width_of(line: &str) -> f64 {
        let advance = |c: char| match c {
            ' ' | '.' | ',' | ':' | 'i' | 'l' | 'I' => 0.42,
            '\u{2e80}'.. => 1.4,
            _ if c.is_uppercase() => 0.98,
            _ => 0.8,
        };
        line.chars().map(advance).sum()
    }

    /// From one baseline to the next, in heights of a capital: 1.2 font sizes, of which a capital
    /// takes 0.72.
    pub(crate) const LINE_SPACING: f64 = 1.2 / 0.72;

    /// The lines, broken between words where the text wraps.
    pub(crate) fn lines(&self) -> Vec<&str> {
        let mut lines = Vec::new();
        for paragraph in self.content.split('\n') {
            let mut start = 0;
            let mut end = 0;
            let mut used = 0.0;
            for word in paragraph.split_inclusive(' ') {
                let overflows =
                    |wrap| used + Text::width_of(word.trim_end()) > Text::WRAP_MARGIN * wrap;
                if end > start && self.wrap.is_some_and(overflows) {
                    lines.push(paragraph[start..end].trim_end());
                    start = end;
                    used = 0.0;
                }
                end += word.len();
                used += Text::width_of(word);
            }
            lines.push(&paragraph[start..]);
        }
        lines
    }

    /// How far the first of so many baselines lies above the position, in heights of a capital.
    pub(crate) fn rise(&self, lines: usize) -> f64 {
        let depth = (lines - 1) as f64 * Text::LINE_SPACING;
        match self.vertical {
            VerticalAlign::Baseline => 0.0,
            VerticalAlign::Top => -1.0,
            VerticalAlign::Middle => (depth - 1.0) / 2.0,
            VerticalAlign::Bottom => depth + Text::OVERHANG,
        }
    }

    /// The corners of the estimated box: the upper ones, then the lower ones, each from the left.
    pub(crate) fn corners(&self) -> [Vec3; 4] {
        let lines = self.lines();
        let width =
            Text::BOX_MARGIN * lines.iter().map(|line| Text::width_of(line)).fold(0.0, f64::max);
        let left = -width * f64::from(self.horizontal as u8) / 2.0;
        let first = self.rise(lines.len());
        let top = first + 1.0 + Text::OVERHANG;
        let bottom = first - (lines.len() - 1) as f64 * Text::LINE_SPACING - Text::OVERHANG;
        [[left, top], [left + width, top], [left, bottom], [left + width, bottom]]
            .map(|[x, y]| self.position + self.along * x + self.up * y)
    }
}
