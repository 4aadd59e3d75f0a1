//! Colours, and the values of `fill` and `stroke`.

use std::rc::Rc;
use std::str::FromStr;

use super::styled::{meaning, share, url};

pub(super) type Rgb = [u8; 3];
pub(super) const BLACK: Rgb = [0; 3];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Rgba(pub(super) Rgb, pub(super) u8);

impl Rgba {
    pub(super) const BLACK: Rgba = Rgba(BLACK, u8::MAX);

    fn parse(text: &str) -> Option<Rgba> {
        // The opacity may follow a slash, as in `rgb(0 100 200 / 50%)`.
        if let Some((color, opacity)) = text.strip_suffix(')').and_then(|text| text.split_once('/'))
        {
            let Rgba(rgb, _) = Rgba::parse(&format!("{})", color.trim_end()))?;
            return Some(Rgba(rgb, (share(opacity.trim())? * 255.0).round() as u8));
        }
        let color = svgtypes::Color::from_str(text).ok()?;
        Some(Rgba([color.red, color.green, color.blue], color.alpha))
    }

    pub(super) fn opacity(self) -> f64 {
        f64::from(self.1) / 255.0
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Paint {
    None,
    /// The value of `color` where it is used.
    Current,
    Plain(Rgba),
    /// The link to a gradient or a pattern, and what stands in if there is none.
    Server(Rc<(String, Paint)>),
    /// The fill of the shape that a marker stands on, or of the `use`.
    ContextFill,
    ContextStroke,
}

impl Paint {
    pub(super) fn parse(text: &str) -> Option<Paint> {
        let keywords = [
            ("none", &Paint::None),
            ("currentColor", &Paint::Current),
            ("context-fill", &Paint::ContextFill),
            ("context-stroke", &Paint::ContextStroke),
        ];
        if let Some(paint) = meaning(text, &keywords) {
            return Some(paint.clone());
        }
        if let Some((link, rest)) = url(text) {
            let fallback = if url(rest).is_none() { Paint::parse(rest) } else { None };
            return Some(Paint::Server(Rc::new((link, fallback.unwrap_or(Paint::None)))));
        }
        // A colour for print may follow the one for the screen.
        let screen = ["icc-", "device-"].iter().find_map(|mark| text.split_once(mark));
        Rgba::parse(screen.map_or(text, |(screen, _)| screen)).map(Paint::Plain)
    }
}
