//! `text` and Inkscape's `flowRoot`, as labels.

use svgtypes::LengthListParser;

use super::super::syntax::css::{Effect, Property};
use super::super::syntax::{Child, Element};
use super::super::{CAP_HEIGHT, LINE_HEIGHT};
use super::context::Context;
use super::effects::{self, Kind};
use super::fault;
use super::length::Axis;
use super::traversal::Traversal;
use crate::geometry::{Vec2, Vec3};
use crate::model::{Cause, Result, Text, VerticalAlign};

/// A line this many lines below the last one begins a new label.
const MAX_LINE_BREAKS: usize = 200;
/// A longer label takes no further lines, since its line breaks are counted anew for each.
const MAX_LABEL_BYTES: usize = 100 * MAX_LINE_BREAKS;
/// A line continues a label if it is within this share of a line height of the usual spacing.
const LINE_SPACING_TOLERANCE: f64 = 0.1;

/// A label, with the context that styles it.
pub(super) struct Label {
    pub(super) text: Text,
    pub(super) context: Context,
    /// The bytes of the content at which its look changes, each with the context from there on.
    pub(super) changes: Vec<(usize, Context)>,
}

/// Gathers the labels of one element.
struct LabelReader<'r, 't, 'o> {
    traversal: &'r mut Traversal<'t, 'o>,
    /// The `text` or `flowRoot`.
    element: &'t Element<'t>,
    found: Vec<Label>,
    /// Where the current line starts. Without fonts, how far it has advanced is not known.
    at: Vec2,
    /// Whether a position has been set since the last character, so that the next begins a line.
    has_moved: bool,
    /// Whether runs of blanks stay as they are.
    keeps_blanks: bool,
}

/// An empty label in user space, where Y points down.
fn label(at: Vec2, context: &Context, vertical: VerticalAlign) -> Text {
    let mut text = Text::new("", at.extend(0.0), context.metrics.font_size.0 * CAP_HEIGHT);
    text.up = -text.up;
    text.horizontal = context.font.anchor;
    text.vertical = vertical;
    text
}

/// The labels of a `text` or `flowRoot` in its user space.
pub(super) fn read<'t>(
    traversal: &mut Traversal<'t, '_>,
    element: &'t Element<'t>,
    context: &Context,
) -> Result<Vec<Label>> {
    let mut labels = LabelReader {
        keeps_blanks: element.keeps_blanks().unwrap_or(traversal.tree.keeps_blanks),
        traversal,
        element,
        found: Vec::new(),
        at: Vec2::ZERO,
        has_moved: true,
    };
    if element.name == "flowroot" {
        labels.flow(element, context)?;
    } else {
        labels.span(element, context)?;
    }
    for Label { text, .. } in &mut labels.found {
        text.content.truncate(text.content.trim_end().len());
    }
    labels.found.retain(|label| !label.text.content.is_empty());
    Ok(labels.found)
}

impl<'t> LabelReader<'_, 't, '_> {
    /// Reports something that a label cannot hold.
    fn note(&mut self, what: &str, effect: Effect) {
        let notes = &mut self.traversal.notes;
        let message = format!("{what} is not applied to text");
        match effect {
            Effect::Letters => notes.loss(Cause::Unsupported, self.element, message),
            _ => notes.warn_once(Cause::Appearance, self.element.place, message),
        };
    }

    /// Reads a `text` or `tspan` and all that it holds.
    fn span(&mut self, element: &'t Element<'t>, context: &Context) -> Result<()> {
        let numbers = |name| {
            let lengths = LengthListParser::from(element.get(name).unwrap_or(""));
            lengths.map_while(|length| Some(length.ok()?.number))
        };
        if numbers("rotate").any(|angle| angle != 0.0) {
            self.note("the rotation of single letters", Effect::Letters);
        }
        if element.get("textLength").is_some() {
            self.note("textLength", Effect::Typography);
        }
        let is_list = ["x", "y", "dx", "dy"].into_iter().any(|name| numbers(name).nth(1).is_some());
        // A list places each character; the first entry places the label.
        let first = |name, axis| {
            let length = LengthListParser::from(element.get(name)?).next()?.ok()?;
            Some(context.metrics.resolve(length, axis))
        };
        let x = first("x", Axis::X);
        let y = first("y", Axis::Y);
        if x.is_some() || self.has_moved || y.is_some_and(|y| y != self.at.y) {
            let shift = [first("dx", Axis::X), first("dy", Axis::Y)].map(|d| d.unwrap_or(0.0));
            self.at = Vec2::new(x.unwrap_or(self.at.x), y.unwrap_or(self.at.y)) + Vec2::from(shift);
            self.has_moved = true;
        }
        let is_shifted = numbers("dx").chain(numbers("dy")).any(|shift| shift != 0.0);
        if is_list || (is_shifted && !self.has_moved) {
            self.note("the placing of single letters", Effect::Typography);
        }
        for child in &element.children {
            match child {
                Child::Text(characters) => self.write(characters, context),
                Child::Element(index) => self.inner(*index, context)?,
            }
        }
        Ok(())
    }

    /// Reads an element that stands among the characters.
    fn inner(&mut self, index: usize, outer: &Context) -> Result<()> {
        let traversal = &mut *self.traversal;
        let element = &traversal.tree.elements[index];
        let reason = match &*element.name {
            "tspan" | "a" | "altglyph" => {
                let mut context = outer.clone();
                let own = traversal.style(index, &mut context)?;
                effects::note_filter(
                    &own,
                    traversal.tree,
                    &mut traversal.ids,
                    &mut traversal.notes,
                );
                if own.properties.unless_none(Property::ClipPath).is_some() {
                    self.note("the clip path of a span", Effect::Letters);
                }
                // Hidden words in a line that shows cannot be a label of their own.
                let is_placed = self.has_moved || element.get("x").is_some();
                let is_left_out = context.is_hidden() && !outer.is_hidden() && !is_placed;
                return if is_left_out { Ok(()) } else { self.span(element, &context) };
            }
            "textpath" | "tref" => "text on a path or by reference is not read; turn it into paths",
            _ if Kind::of(element) == Kind::Unknown => {
                "it holds an element that nurbex does not read"
            }
            _ => return Ok(()),
        };
        traversal.notes.loss_of(Cause::Unsupported, "text", element.place, reason);
        Ok(())
    }

    fn write(&mut self, characters: &str, context: &Context) {
        if self.has_moved && characters.trim_ascii().is_empty() {
            return;
        }
        let shows_anew =
            self.found.last().is_some_and(|last| last.context.is_hidden()) && !context.is_hidden();
        if std::mem::take(&mut self.has_moved) || shows_anew {
            self.begin_line(context);
        }
        let has_letters = !characters.trim_ascii().is_empty();
        if has_letters {
            context.unapplied.iter().for_each(|&(name, effect)| self.note(name, effect));
        }
        let keeps_blanks = context.font.keeps_blanks.unwrap_or(self.keeps_blanks);
        let Some(label) = self.found.last_mut() else { return };
        let content = &mut label.text.content;
        let last = label.changes.last().map_or(&label.context, |(_, last)| last);
        if has_letters && !looks_alike(last, context) {
            label.changes.push((content.len(), context.clone()));
        }
        for character in characters.replace("\r\n", " ").chars() {
            if !character.is_ascii_whitespace() {
                content.push(character);
            } else if keeps_blanks || !(content.is_empty() || content.ends_with([' ', '\n'])) {
                content.push(' ');
            }
        }
    }

    /// Continues the last label if the position is on one of its next lines, and otherwise begins a
    /// new label.
    fn begin_line(&mut self, context: &Context) {
        let next = label(self.at, context, context.font.baseline);
        if let Some(Label { text: last, context: style, .. }) = self.found.last_mut()
            && let Some(lines) = lines_down(last, style, &next, context)
        {
            last.content.truncate(last.content.trim_end_matches(' ').len());
            last.content.extend(std::iter::repeat_n('\n', lines));
        } else {
            self.found.push(Label { text: next, context: context.clone(), changes: Vec::new() });
        }
    }

    /// Reads a `flowRoot`, whose text wraps within a rectangle.
    fn flow(&mut self, element: &'t Element<'t>, context: &Context) -> Result<()> {
        let tree = self.traversal.tree;
        let paragraphs =
            || element.elements().filter(|&child| tree.elements[child].name == "flowpara");
        let content = paragraphs().map(|child| tree.text_of(&tree.elements[child]));
        let content = content.collect::<Vec<_>>().join("\n");
        let Some(first) = paragraphs().next().filter(|_| !content.trim().is_empty()) else {
            return Ok(());
        };
        let region =
            tree.child(element, "flowregion").and_then(|region| tree.child(region, "rect"));
        let region = region.ok_or_else(|| {
            fault("text that flows into a shape is not read; turn it into paths")
                .because(Cause::Unsupported)
        })?;
        let mut context = context.clone();
        self.traversal.style(first, &mut context)?;
        context.unapplied.iter().for_each(|&(name, effect)| self.note(name, effect));
        let width = context.metrics.length(region, "width", Axis::X)?.unwrap_or(0.0);
        let mut text =
            label(context.metrics.point(region, ["x", "y"])?, &context, VerticalAlign::Top);
        text.position += Vec3::X * (width * f64::from(text.horizontal as u8) / 2.0);
        text.content = content;
        text.wrap = (width > 0.0).then(|| width / text.along.x);
        self.found.push(Label { text, context, changes: Vec::new() });
        Ok(())
    }
}

fn looks_alike(a: &Context, b: &Context) -> bool {
    a.font == b.font && a.fill == b.fill && a.metrics == b.metrics
}

/// The number of line breaks that lead from the end of `last` to `next`. `None` if their style or
/// position shows that they are separate labels.
fn lines_down(last: &Text, style: &Context, next: &Text, next_style: &Context) -> Option<usize> {
    let is_alike = style == next_style && last.vertical == VerticalAlign::Baseline;
    if !is_alike || last.position.x != next.position.x || last.content.len() > MAX_LABEL_BYTES {
        return None;
    }
    let lines = (next.position.y - last.position.y) / (style.metrics.font_size.0 * LINE_HEIGHT);
    let breaks = (lines.round() as usize).checked_sub(last.content.matches('\n').count())?;
    ((lines - lines.round()).abs() < LINE_SPACING_TOLERANCE
        && (1..MAX_LINE_BREAKS).contains(&breaks))
    .then_some(breaks)
}
