//! Text, its formatting and its fonts.

use super::super::names::{HORIZONTAL, VERTICAL};
use super::Element;
use super::spelling::Word;
use crate::geometry::Vec3;
use crate::model::{
    Attribute, Background, Columns, Fit, Font, Formatting, HorizontalAlign, Justification,
    Lettering, Level, Paragraph, Result, Ruler, Run, Stack, StackKind, Text, Typeface,
};

const FITS: &[(&str, Fit)] = &[
    ("stretched", Fit::Stretched(0.0)),
    ("scaled", Fit::Scaled(0.0)),
    ("centered", Fit::Centered),
];
const JUSTIFICATIONS: &[(&str, Justification)] = &[
    ("left", Justification::Left),
    ("center", Justification::Center),
    ("right", Justification::Right),
    ("justified", Justification::Justified),
    ("distributed", Justification::Distributed),
];
const LEVELS: &[(&str, Level)] =
    &[("bottom", Level::Bottom), ("middle", Level::Middle), ("top", Level::Top)];
const STACKS: &[(&str, StackKind)] = &[
    ("fraction", StackKind::Fraction),
    ("diagonal", StackKind::Diagonal),
    ("tolerance", StackKind::Tolerance),
];

impl Word for Justification {
    const WANTED: &str = "left, center, right, justified or distributed";

    fn parse(word: &str) -> Option<Justification> {
        let found = JUSTIFICATIONS.iter().find(|(each, _)| each.eq_ignore_ascii_case(word));
        found.map(|&(_, justification)| justification)
    }

    fn spell(&self) -> String {
        JUSTIFICATIONS.iter().filter(|(_, each)| each == self).map(|&(word, _)| word).collect()
    }
}

pub(in crate::formats::xml) fn font(element: &mut impl Element, value: &mut Font) -> Result<()> {
    let Font { name, typeface: letters, big_file, height, width, slant, vertical } = value;
    element.required("name", name)?;
    typeface(element, letters)?;
    element.plain("big-file", big_file)?;
    element.plain("height", height)?;
    element.optional("width", width, 1.0)?;
    element.plain("slant", slant)?;
    element.plain("vertical", vertical)
}

fn typeface(element: &mut impl Element, value: &mut Typeface) -> Result<()> {
    let Typeface { file, family, bold, italic } = value;
    element.plain("file", file)?;
    element.plain("family", family)?;
    element.plain("bold", bold)?;
    element.plain("italic", italic)
}

pub(in crate::formats::xml) fn text(element: &mut impl Element, value: &mut Text) -> Result<()> {
    let Text {
        content,
        position,
        along,
        up,
        horizontal,
        vertical,
        wrap,
        font,
        formatting: set,
        paragraph,
        fit: fitted,
        attribute: field,
    } = value;
    element.required("content", content)?;
    element.required("at", position)?;
    element.required("up", up)?;
    element.optional("along", along, up.cross(Vec3::Z))?;
    element.variant("horizontal", horizontal, HORIZONTAL)?;
    element.variant("vertical", vertical, VERTICAL)?;
    element.plain("wrap", wrap)?;
    element.plain("font", font)?;
    element.plain("paragraph", paragraph)?;
    element.child("fit", fitted, Fit::Centered, fit)?;
    element
        .child("attribute", field, Box::default(), |element, field| attribute(element, field))?;
    let blank = Box::new(Formatting::new(Vec::new()));
    element.child("formatting", set, blank, |element, set| formatting(element, set))
}

fn fit(element: &mut impl Element, value: &mut Fit) -> Result<()> {
    element.variant("kind", value, FITS)?;
    match value {
        Fit::Stretched(length) | Fit::Scaled(length) => element.required("length", length),
        Fit::Centered => Ok(()),
    }
}

fn attribute(element: &mut impl Element, value: &mut Attribute) -> Result<()> {
    let Attribute { tag, prompt, default, template, constant, invisible, verified, preset, locked } =
        value;
    element.required("tag", tag)?;
    element.plain("prompt", prompt)?;
    element.plain("default", default)?;
    element.plain("template", template)?;
    element.plain("constant", constant)?;
    element.plain("invisible", invisible)?;
    element.plain("verified", verified)?;
    element.plain("preset", preset)?;
    element.plain("locked", locked)
}

fn formatting(element: &mut impl Element, value: &mut Formatting) -> Result<()> {
    let Formatting { paragraphs, line_spacing, exact_spacing, background: behind, columns: beside } =
        value;
    element.optional("line-spacing", line_spacing, 1.0)?;
    element.plain("exact-spacing", exact_spacing)?;
    element.child("background", behind, Background::default(), background)?;
    element.child("columns", beside, Columns::default(), columns)?;
    element.children("paragraph", paragraphs, Paragraph::default(), paragraph)
}

fn background(element: &mut impl Element, value: &mut Background) -> Result<()> {
    let Background { filled, color, framed, margin } = value;
    element.plain("filled", filled)?;
    element.plain("color", color)?;
    element.plain("framed", framed)?;
    element.plain("margin", margin)
}

fn columns(element: &mut impl Element, value: &mut Columns) -> Result<()> {
    let Columns { heights, width, gutter } = value;
    element.required("heights", heights)?;
    element.required("width", width)?;
    element.plain("gutter", gutter)
}

fn paragraph(element: &mut impl Element, value: &mut Paragraph) -> Result<()> {
    let Paragraph { runs, ruler, starts_column } = value;
    let Ruler { justification, first, left, right, before, after, tabs } = ruler;
    element.plain("justification", justification)?;
    element.plain("first", first)?;
    element.plain("left", left)?;
    element.plain("right", right)?;
    element.plain("before", before)?;
    element.plain("after", after)?;
    element.plain("starts-column", starts_column)?;
    element.children("tab", tabs, (0.0, HorizontalAlign::Left), tab)?;
    element.children("run", runs, Run::default(), run)
}

fn tab(element: &mut impl Element, (stop, side): &mut (f64, HorizontalAlign)) -> Result<()> {
    element.required("at", stop)?;
    element.variant("horizontal", side, HORIZONTAL)
}

fn run(element: &mut impl Element, value: &mut Run) -> Result<()> {
    let Run { words, stack: stacked, lettering } = value;
    let Lettering {
        typeface: letters,
        height,
        width,
        slant,
        tracking,
        color,
        level,
        underline,
        overline,
        strike,
    } = lettering;
    element.plain("content", words)?;
    element.optional("height", height, 1.0)?;
    element.optional("width", width, 1.0)?;
    element.plain("slant", slant)?;
    element.optional("tracking", tracking, 1.0)?;
    element.plain("color", color)?;
    element.variant("level", level, LEVELS)?;
    element.plain("underline", underline)?;
    element.plain("overline", overline)?;
    element.plain("strike", strike)?;
    element.child("typeface", letters, Typeface::default(), typeface)?;
    element.child("stack", stacked, Stack::new("", "", StackKind::Fraction), stack)
}

fn stack(element: &mut impl Element, value: &mut Stack) -> Result<()> {
    let Stack { upper, lower, kind } = value;
    element.plain("upper", upper)?;
    element.plain("lower", lower)?;
    element.variant("kind", kind, STACKS)
}
