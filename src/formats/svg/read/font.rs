//! The inherited properties of text.

use std::rc::Rc;

use super::super::syntax::css::Property;
use super::context::set;
use super::length::{DEFAULT_FONT_SIZE, Metrics, parse_length};
use super::notes::Notes;
use super::styled::{Styled, meaning};
use crate::formats::markup;
use crate::model::{HorizontalAlign, Typeface, VerticalAlign};

/// The least weight that counts as bold, as browsers choose among two faces.
const MIN_BOLD_WEIGHT: f64 = 550.0;
/// The factor of `larger` and `smaller`.
const SIZE_STEP: f64 = 1.2;
/// The sizes that have names, as shares of `medium`.
const NAMED_SIZES: [(&str, f64); 8] = [
    ("xx-small", 0.6),
    ("x-small", 0.75),
    ("small", 8.0 / 9.0),
    ("medium", 1.0),
    ("large", 1.2),
    ("x-large", 1.5),
    ("xx-large", 2.0),
    ("xxx-large", 3.0),
];

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Font {
    /// The value of `font-family`.
    families: Option<Rc<str>>,
    is_bold: bool,
    is_italic: bool,
    /// Whether a line runs under, over and through the letters.
    pub(super) decorations: [bool; 3],
    pub(super) anchor: HorizontalAlign,
    pub(super) baseline: VerticalAlign,
    /// Whether runs of blanks stay as they are, if CSS says.
    pub(super) keeps_blanks: Option<bool>,
}

impl Font {
    /// Takes on what an element sets. The size goes to `metrics`.
    pub(super) fn enter(&mut self, own: &Styled<'_>, metrics: &mut Metrics, notes: &mut Notes) {
        let size = own.value(Property::FontSize, notes, |text| size(text, metrics));
        set(&mut metrics.font_size.0, size.filter(|&size| size > 0.0));
        set(
            &mut self.families,
            own.properties
                .get(Property::FontFamily)
                .map(|all| Some(markup::repeatable(all).into())),
        );
        set(&mut self.is_bold, own.value(Property::FontWeight, notes, is_bold));
        let is_slanted = |text: &str| {
            let styles = [("normal", false), ("italic", true), ("oblique", true)];
            meaning(text.split(' ').next()?, &styles)
        };
        set(&mut self.is_italic, own.value(Property::FontStyle, notes, is_slanted));
        // A child can add to the lines of its parent, but not take them away.
        let lines = own.properties.get(Property::Decoration).unwrap_or("");
        for (drawn, line) in
            self.decorations.iter_mut().zip(["underline", "overline", "line-through"])
        {
            *drawn |= lines.contains(line);
        }
        let anchors = [
            ("start", HorizontalAlign::Left),
            ("middle", HorizontalAlign::Center),
            ("end", HorizontalAlign::Right),
        ];
        set(&mut self.anchor, own.keyword(Property::TextAnchor, notes, &anchors));
        let baseline = own.properties.get(Property::Baseline).map(|baseline| match baseline {
            "middle" | "central" | "mathematical" => VerticalAlign::Middle,
            "hanging" | "text-before-edge" | "text-top" => VerticalAlign::Top,
            "text-after-edge" | "text-bottom" | "ideographic" => VerticalAlign::Bottom,
            _ => VerticalAlign::Baseline,
        });
        set(&mut self.baseline, baseline);
        // Inkscape writes `normal` beside an `xml:space` that it means.
        let keeps = |mode| matches!(mode, "pre" | "pre-wrap" | "break-spaces").then_some(true);
        set(&mut self.keeps_blanks, own.properties.get(Property::WhiteSpace).map(keeps));
    }

    /// The typeface, by the first family, which is the one that the author chose. `None` for plain
    /// sans-serif letters, which any viewer has.
    pub(super) fn typeface(&self) -> Option<Typeface> {
        let mut input = cssparser::Parser::new(self.families.as_deref().unwrap_or(""));
        let mut words = Vec::new();
        while let Ok(word) = input.expect_ident_or_string() {
            words.push(word.to_string());
        }
        let family = words.join(" ");
        let family = if family == "sans-serif" { "" } else { &family };
        let typeface = Typeface {
            family: family.into(),
            bold: self.is_bold,
            italic: self.is_italic,
            ..Typeface::default()
        };
        Some(typeface).filter(|typeface| *typeface != Typeface::default())
    }
}

fn size(text: &str, metrics: &Metrics) -> Option<f64> {
    let inherited = metrics.font_size.0;
    let length = parse_length(text).map(|length| metrics.resolve_against(length, inherited));
    length.or_else(|| Some(meaning(text, &NAMED_SIZES)? * DEFAULT_FONT_SIZE)).or_else(|| {
        meaning(text, &[("larger", inherited * SIZE_STEP), ("smaller", inherited / SIZE_STEP)])
    })
}

fn is_bold(text: &str) -> Option<bool> {
    let named = [("normal", false), ("lighter", false), ("bold", true), ("bolder", true)];
    meaning(text, &named).or_else(|| Some(text.parse::<f64>().ok()? >= MIN_BOLD_WEIGHT))
}
