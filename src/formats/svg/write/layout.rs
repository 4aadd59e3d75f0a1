//! Where the lines of a text lie.
//!
//! A viewer sets the letters of a line one after the other, in whatever font it finds. What it
//! cannot do is done here, with estimated widths: wrapping, indents, tabs and columns. Sizes are in
//! heights of a capital, with Y down from the text's position.

use std::borrow::Cow;

use crate::geometry::Vec3;
use crate::model::{
    Document, Fit, Formatting, HorizontalAlign, Justification, Lettering, Paragraph, Stack,
    StackKind, Text, VerticalAlign,
};

/// The size of the texts of a stack, as a share of that of their run. Dimensions have this ratio.
pub(super) const STACK_SCALE: f64 = 0.7;
/// Past the last tab stop there is one at each multiple of this.
const TAB_WIDTH: f64 = 4.0;

/// What a span shows.
#[derive(Clone, Copy)]
pub(super) enum Content<'a> {
    Words(&'a str),
    Stack(&'a Stack),
}

/// Characters that look alike.
pub(super) struct Span<'a> {
    pub(super) content: Content<'a>,
    pub(super) lettering: &'a Lettering,
}

/// A line, or a part of one between tabs, that the viewer sets from one point.
pub(super) struct Chunk<'a> {
    pub(super) x: f64,
    pub(super) baseline: f64,
    pub(super) anchor: HorizontalAlign,
    /// The height of the tallest letters of its line.
    pub(super) height: f64,
    pub(super) spans: Vec<Span<'a>>,
    width: f64,
}

/// A text, ready to be written.
pub(super) struct Layout<'a> {
    /// With its fit, and what all runs share of width and slant, put into its directions.
    pub(super) text: Cow<'a, Text>,
    /// The length that its one line must have.
    pub(super) length: Option<f64>,
    /// `None` for plain text, which has [`Text::lines`].
    pub(super) formatted: Option<Formatted<'a>>,
}

/// The lines of a formatted text.
pub(super) struct Formatted<'a> {
    pub(super) formatting: &'a Formatting,
    pub(super) chunks: Vec<Chunk<'a>>,
    /// The lettering whose width and slant the text as a whole has taken.
    pub(super) main: Lettering,
    /// Left, top, right and bottom of the box that a background goes around.
    pub(super) frame: [f64; 4],
}

impl<'a> Layout<'a> {
    pub(super) fn of(source: &'a Text, document: &Document) -> Layout<'a> {
        let mut text = Cow::Borrowed(source);
        let formatted = source.formatted().map(|formatting| Formatted::of(source, formatting));
        if let Some(Formatted { main, .. }) = &formatted {
            let text = text.to_mut();
            text.up += text.along.normalize_or_zero() * text.up.length() * main.slant;
            text.along *= main.width;
        } else if !source.paragraph && document.font_of(source).is_some_and(|font| font.vertical) {
            let letters: Vec<String> = source.content.chars().map(String::from).collect();
            text.to_mut().content = letters.join("\n");
            text.to_mut().horizontal = HorizontalAlign::Center;
            return Layout { text, length: None, formatted };
        }
        let mut length = None;
        match source.fit {
            Some(fit @ (Fit::Stretched(wanted) | Fit::Scaled(wanted))) => {
                let estimate = Text::width_of(&source.content);
                if wanted > 0.0 && estimate > 0.0 && !source.content.contains('\n') {
                    text.to_mut().along *= wanted / estimate;
                    if matches!(fit, Fit::Scaled(_)) {
                        text.to_mut().up *= wanted / estimate;
                    }
                    length = Some(estimate);
                }
            }
            Some(Fit::Centered) if source.content.contains(['g', 'j', 'p', 'q', 'y']) => {
                text.to_mut().position += source.up * Text::OVERHANG / 2.0;
            }
            _ => {}
        }
        Layout { text, length, formatted }
    }

    /// The corners of a box that holds the letters and the background, in the document's coordinates.
    pub(super) fn corners(&self) -> [Vec3; 4] {
        let Some(formatted) = &self.formatted else { return self.text.corners() };
        let margin = formatted.formatting.background.map(|background| background.margin.abs());
        let [mut left, mut top, mut right, mut bottom] = formatted.frame;
        if let Some(margin) = margin {
            let across = margin / formatted.main.width;
            [left, top, right, bottom] =
                [left - across, top - margin, right + across, bottom + margin];
        } else if let Some(first) = formatted.chunks.first() {
            [left, right] = [first.x; 2];
        }
        for chunk in &formatted.chunks {
            let width = Text::BOX_MARGIN * chunk.width;
            let start = chunk.x - width * share(chunk.anchor);
            // A stack reaches further up and down than other letters.
            let overhang =
                Text::OVERHANG * chunk.height * if chunk.has_stack() { 2.0 } else { 1.0 };
            left = left.min(start);
            right = right.max(start + width);
            top = top.min(chunk.baseline - chunk.height - overhang);
            bottom = bottom.max(chunk.baseline + overhang);
        }
        [[left, top], [right, top], [left, bottom], [right, bottom]]
            .map(|[x, y]| self.text.position + self.text.along * x - self.text.up * y)
    }
}

/// How much of a line lies to the left of its anchor.
fn share(anchor: HorizontalAlign) -> f64 {
    f64::from(anchor as u8) / 2.0
}

impl Chunk<'_> {
    fn has_stack(&self) -> bool {
        self.spans.iter().any(|span| matches!(span.content, Content::Stack(_)))
    }
}

impl Span<'_> {
    /// Whether it and the `next` are words that look alike.
    pub(super) fn runs_into(&self, next: &Self) -> bool {
        self.lettering == next.lettering
            && matches!((self.content, next.content), (Content::Words(_), Content::Words(_)))
    }

    /// The estimated width, but for the factor of the lettering.
    fn width(&self) -> f64 {
        let own = match self.content {
            Content::Words(words) => Text::width_of(words),
            Content::Stack(Stack { upper, lower, kind: StackKind::Tolerance }) => {
                STACK_SCALE * Text::width_of(upper).max(Text::width_of(lower))
            }
            Content::Stack(Stack { upper, lower, .. }) => {
                STACK_SCALE * [" ", upper, "/", lower].map(Text::width_of).iter().sum::<f64>()
            }
        };
        own * self.lettering.height * self.lettering.tracking
    }

    fn ends_with(&self, character: char) -> bool {
        matches!(self.content, Content::Words(words) if words.ends_with(character))
    }
}

/// The spans of a paragraph, cut after each space and tab.
fn spans(paragraph: &Paragraph) -> Vec<Span<'_>> {
    let mut spans = Vec::new();
    for run in &paragraph.runs {
        let words = run.words.split_inclusive([' ', '\t']).map(Content::Words);
        let contents = words.chain(run.stack.as_ref().map(Content::Stack));
        spans.extend(contents.map(|content| Span { content, lettering: &run.lettering }));
    }
    spans
}

/// The lines of a paragraph within a box of `width`, each as its chunks. They start from x = 0.
fn lines<'a>(paragraph: &'a Paragraph, width: Option<f64>, stretch: f64) -> Vec<Vec<Chunk<'a>>> {
    let ruler = &paragraph.ruler;
    let chunk = |x: f64, anchor| Chunk {
        x,
        baseline: 0.0,
        anchor,
        height: 0.0,
        spans: Vec::new(),
        width: 0.0,
    };
    let room =
        width.map_or(f64::INFINITY, |width| Text::WRAP_MARGIN * width - ruler.right / stretch);
    let mut lines = Vec::new();
    let mut line = Vec::new();
    let mut current = chunk((ruler.left + ruler.first) / stretch, HorizontalAlign::Left);
    let mut spans = spans(paragraph);
    let lengths: Vec<usize> = spans
        .split_inclusive(|span| span.ends_with(' ') || span.ends_with('\t'))
        .map(<[_]>::len)
        .collect();
    let mut spans = spans.drain(..);
    for length in lengths {
        let word: Vec<Span<'_>> = spans.by_ref().take(length).collect();
        let advance: f64 = word.iter().map(Span::width).sum();
        let end = |chunk: &Chunk<'_>| chunk.x + chunk.width * (1.0 - share(chunk.anchor));
        if !current.spans.is_empty() && end(&current) + advance - Text::width_of(" ") > room {
            line.push(std::mem::replace(
                &mut current,
                chunk(ruler.left / stretch, HorizontalAlign::Left),
            ));
            lines.push(std::mem::take(&mut line));
        }
        let is_tab = word[length - 1].ends_with('\t');
        current.spans.extend(word);
        current.width += advance;
        if is_tab {
            let reached = (end(&current) - Text::width_of("\t")) * stretch;
            let hanging = (ruler.left, HorizontalAlign::Left);
            let stops = ruler.tabs.iter().copied().chain([hanging]).filter(|stop| stop.0 > reached);
            let usual = (((reached / TAB_WIDTH).floor() + 1.0) * TAB_WIDTH, HorizontalAlign::Left);
            let (stop, anchor) = stops.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or(usual);
            line.push(std::mem::replace(&mut current, chunk(stop / stretch, anchor)));
        }
    }
    line.push(current);
    lines.push(line);
    lines
}

impl<'a> Formatted<'a> {
    fn of(text: &Text, formatting: &'a Formatting) -> Formatted<'a> {
        let longest = formatting.runs().max_by_key(|run| run.words.len());
        let main = longest.map(|run| run.lettering.clone()).unwrap_or_default();
        let columns = formatting.columns.as_ref().filter(|columns| columns.width > 0.0);
        let wrap = columns.map(|columns| columns.width).or(text.wrap).map(|wrap| wrap / main.width);
        let paragraphs: Vec<_> =
            formatting.paragraphs.iter().map(|each| lines(each, wrap, main.width)).collect();
        let widest = paragraphs.iter().flatten().flatten().map(|chunk| chunk.x + chunk.width);
        let width = wrap.unwrap_or_else(|| widest.fold(0.0, f64::max));
        let pitch = width + columns.map_or(0.0, |columns| columns.gutter / main.width);
        let heights = columns.map_or(&[][..], |columns| &columns.heights);

        let mut chunks: Vec<Chunk<'a>> = Vec::new();
        let mut column = 0;
        // The last baseline of this column, if it has one yet.
        let mut last: Option<f64> = None;
        let mut height = 1.0;
        for (paragraph, lines) in formatting.paragraphs.iter().zip(paragraphs) {
            let ruler = &paragraph.ruler;
            if paragraph.starts_column && columns.is_some() && last.take().is_some() {
                column += 1;
            }
            last = last.map(|last| last + ruler.before);
            for mut line in lines {
                let letters = line.iter().flat_map(|chunk| &chunk.spans);
                height =
                    letters.map(|span| span.lettering.height).reduce(f64::max).unwrap_or(height);
                let leading = if formatting.exact_spacing { 1.0 } else { height };
                let next =
                    last.map(|last| last + Text::LINE_SPACING * formatting.line_spacing * leading);
                let depth =
                    heights.get(column).filter(|&&depth| depth > 0.0 && column + 1 < heights.len());
                let overflows = next.zip(depth).is_some_and(|(next, &depth)| next > depth);
                column += usize::from(overflows);
                let baseline = next.filter(|_| !overflows).unwrap_or(height);
                last = Some(baseline);
                if let [whole] = &mut line[..] {
                    whole.anchor = match ruler.justification {
                        None => text.horizontal,
                        Some(Justification::Center) => HorizontalAlign::Center,
                        Some(Justification::Right) => HorizontalAlign::Right,
                        Some(_) => HorizontalAlign::Left,
                    };
                    whole.x += (width - ruler.right / main.width - whole.x) * share(whole.anchor);
                }
                let left = column as f64 * pitch;
                chunks.extend(line.into_iter().map(|chunk| Chunk {
                    x: left + chunk.x,
                    baseline,
                    height,
                    ..chunk
                }));
            }
            last = last.map(|last| last + ruler.after);
        }

        let whole_width = column.max(heights.len().saturating_sub(1)) as f64 * pitch + width;
        let depth = chunks.iter().map(|chunk| chunk.baseline).fold(0.0, f64::max);
        let left = -whole_width * share(text.horizontal);
        let top = -match text.vertical {
            VerticalAlign::Top => 0.0,
            VerticalAlign::Baseline => chunks.first().map_or(0.0, |first| first.baseline),
            VerticalAlign::Middle => depth / 2.0,
            VerticalAlign::Bottom => depth + text.rise(1),
        };
        for chunk in &mut chunks {
            // rsvg-convert aligns each `tspan` by itself, and would tear the line apart.
            if chunk.spans.chunk_by(Span::runs_into).nth(1).is_some() || chunk.has_stack() {
                chunk.x -= chunk.width * share(std::mem::take(&mut chunk.anchor));
            }
            chunk.x += left;
            chunk.baseline += top;
        }
        chunks.retain(|chunk| !chunk.spans.is_empty());
        Formatted { formatting, chunks, main, frame: [left, top, left + whole_width, top + depth] }
    }
}
