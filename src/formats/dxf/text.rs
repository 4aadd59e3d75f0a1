//! The numbers in which DXF holds text, its styles and its attributes.

/// In group 71 of a TEXT: it is mirrored from left to right.
pub(super) const BACKWARD: i64 = 2;
/// In the same group: it is mirrored from top to bottom.
pub(super) const UPSIDE_DOWN: i64 = 4;

/// In group 72 of a TEXT: it grows to reach from one point to the other.
pub(super) const ALIGNED: i64 = 3;
/// In the same group: its point is the middle of its ink.
pub(super) const MIDDLE: i64 = 4;
/// In the same group: it is stretched to reach from one point to the other.
pub(super) const FITTED: i64 = 5;

/// Flags of group 70 of an attribute.
pub(super) const INVISIBLE: i64 = 1;
pub(super) const CONSTANT: i64 = 2;
pub(super) const VERIFIED: i64 = 4;
pub(super) const PRESET: i64 = 8;

/// Flags of group 90 of an MTEXT.
pub(super) const FILLED: i64 = 1;
pub(super) const PAGE_COLOR: i64 = 2;
pub(super) const FRAMED: i64 = 16;

/// A flag of group 70 of a STYLE.
pub(super) const VERTICAL: i64 = 4;
/// Flags of group 1071 in the extended data of a STYLE.
pub(super) const ITALIC: i64 = 1 << 24;
pub(super) const BOLD: i64 = 1 << 25;

/// The style of text that names none.
pub(super) const STANDARD: &str = "STANDARD";
/// Its font from R2000, unless the document has such a style. The stroke font of R12 has Latin
/// letters only.
pub(super) const DEFAULT_FONT: &str = "arial.ttf";

/// From one baseline to the next, in heights of a capital.
pub(super) const LINE_SPACING: f64 = 5.0 / 3.0;

/// The number that `text` begins with, and the rest.
pub(super) fn leading_number(text: &str) -> Option<(f64, &str)> {
    let sign = usize::from(text.starts_with(['-', '+']));
    let digits = text[sign..].bytes().take_while(|byte| byte.is_ascii_digit() || *byte == b'.');
    let mut length = sign + digits.count();
    if let [b'e' | b'E', b'-' | b'+', b'0'..=b'9', rest @ ..] = &text.as_bytes()[length..] {
        length += 3 + rest.iter().take_while(|byte| byte.is_ascii_digit()).count();
    }
    let number = text[..length].parse().ok().filter(|number: &f64| number.is_finite())?;
    Some((number, &text[length..]))
}
