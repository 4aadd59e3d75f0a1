//! The escaping of names and other free text, and the keywords of enumerated attributes.
//!
//! XML cannot hold most control characters, even as references. They are spelled `_x001B_`, and an
//! underscore that would begin such a code is `_x005F_`.

use std::borrow::Cow;

use crate::formats::markup;
use crate::geometry::projective::{Turn, WeightPoints};
use crate::model::{Color, HorizontalAlign, VerticalAlign};

pub(super) const HORIZONTAL: &[(&str, HorizontalAlign)] = &[
    ("left", HorizontalAlign::Left),
    ("center", HorizontalAlign::Center),
    ("right", HorizontalAlign::Right),
];
pub(super) const VERTICAL: &[(&str, VerticalAlign)] = &[
    ("baseline", VerticalAlign::Baseline),
    ("bottom", VerticalAlign::Bottom),
    ("middle", VerticalAlign::Middle),
    ("top", VerticalAlign::Top),
];
pub(super) const TURNS: &[(&str, Turn)] = &[("left", Turn::Left), ("right", Turn::Right)];
pub(super) const WEIGHT_POINTS: &[(&str, WeightPoints)] =
    &[("interior", WeightPoints::Interior), ("exterior", WeightPoints::Exterior)];
pub(super) const FLAGS: &[(&str, bool)] =
    &[("true", true), ("false", false), ("1", true), ("0", false)];
/// What [`parse_color`] takes, for an error message.
pub(super) const COLORS: &str = "#rrggbb, an index up to 255, by-layer or by-block";

pub(super) fn parse_color(word: &str) -> Option<Color> {
    match word.strip_prefix('#') {
        Some(hex) if hex.len() == 6 && !hex.starts_with('+') => {
            let [_, rgb @ ..] = u32::from_str_radix(hex, 16).ok()?.to_be_bytes();
            Some(Color::Rgb(rgb))
        }
        _ if word.eq_ignore_ascii_case("by-layer") => Some(Color::ByLayer),
        _ if word.eq_ignore_ascii_case("by-block") => Some(Color::ByBlock),
        _ => word.parse().ok().map(Color::Indexed),
    }
}

pub(super) fn spell_color(color: Color) -> String {
    match color {
        Color::ByLayer => "by-layer".into(),
        Color::ByBlock => "by-block".into(),
        Color::Indexed(index) => index.to_string(),
        Color::Rgb([r, g, b]) => format!("#{r:02x}{g:02x}{b:02x}"),
    }
}

/// The character that a leading `_xHHHH` stands for, if it is one that [`encode`] escapes.
fn coded(text: &str) -> Option<char> {
    let digits = text.strip_prefix("_x")?.get(..4)?;
    let code = u32::from_str_radix(digits, 16).ok().filter(|_| !digits.starts_with('+'))?;
    char::from_u32(code).filter(|&c| c == '_' || !markup::is_legal(c))
}

/// `text` with only characters that XML can hold.
pub(super) fn encode(text: &str) -> Cow<'_, str> {
    let needs_code =
        |&(at, c): &(usize, char)| !markup::is_legal(c) || coded(&text[at..]).is_some();
    if !text.char_indices().any(|found| needs_code(&found)) {
        return Cow::Borrowed(text);
    }
    let spell = |found: (usize, char)| match needs_code(&found) {
        true => format!("_x{:04X}_", u32::from(found.1)),
        false => found.1.to_string(),
    };
    Cow::Owned(text.char_indices().map(spell).collect())
}

/// The reverse of [`encode`].
pub(super) fn decode(mut text: &str) -> String {
    let mut plain = String::with_capacity(text.len());
    while let Some(at) = text.find("_x") {
        let code = coded(&text[at..]).filter(|_| text.as_bytes().get(at + 6) == Some(&b'_'));
        plain += &text[..at];
        plain.push(code.unwrap_or('_'));
        text = &text[at + if code.is_some() { 7 } else { 1 }..];
    }
    plain + text
}
