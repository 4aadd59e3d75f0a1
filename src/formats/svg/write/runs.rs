//! The runs and stacks of formatted text, as `tspan`.

use super::super::CAP_HEIGHT;
use super::layout::{Chunk, Content, Formatted, STACK_SCALE, Span};
use super::markup::Markup;
use super::text::Setting;
use crate::model::{HorizontalAlign, Level, Stack, StackKind, Text};

/// The baselines of the upper and the lower text of a stack, in heights of its run above the line's.
const STACK_RISES: [f64; 2] = [0.62, -0.32];
/// The same for a fraction, which is written with a slash.
const FRACTION_RISES: [f64; 2] = [0.4, -0.1];

impl Markup {
    /// Writes the lines of a formatted text. The element itself has the position of the first.
    pub(super) fn chunks(
        &mut self,
        formatted: &Formatted<'_>,
        anchor: HorizontalAlign,
        setting: &Setting<'_>,
    ) {
        for (index, chunk) in formatted.chunks.iter().enumerate() {
            if index > 0 {
                self.raw("<tspan");
                self.position([chunk.x, chunk.baseline], setting);
                self.anchor(chunk.anchor, anchor);
                self.raw(">");
            }
            let mut cursor = Cursor::default();
            let mut runs = chunk.spans.chunk_by(Span::runs_into).peekable();
            while let Some(run) = runs.next() {
                let mut parts = parts(run, chunk, &cursor);
                if let (None, Some(last)) = (runs.peek(), parts.last_mut()) {
                    last.words.truncate(last.words.trim_end_matches([' ', '\t']).len());
                }
                for part in parts.iter().filter(|part| !part.words.is_empty()) {
                    self.part(part, &run[0], &mut cursor, formatted, setting);
                }
            }
            if index > 0 {
                self.raw("</tspan>");
            }
        }
    }

    fn part(
        &mut self,
        part: &Part,
        span: &Span<'_>,
        cursor: &mut Cursor,
        formatted: &Formatted<'_>,
        setting: &Setting<'_>,
    ) {
        let Setting { item, plan, height, .. } = *setting;
        let lettering = span.lettering;
        let mut attributes = Markup::default();
        for (name, shift) in [("dx", cursor.owed - part.back), ("dy", cursor.rise - part.rise)] {
            if shift != 0.0 {
                attributes.number(name, shift * height);
            }
        }
        if part.size != 1.0 {
            attributes.number("font-size", part.size * height / CAP_HEIGHT);
        }
        // A span has no transform, so the nearest that its font has stands in for a slant.
        let mut typeface = lettering.typeface.as_ref().or(setting.typeface).cloned();
        if lettering.slant > formatted.main.slant {
            typeface.get_or_insert_default().italic = true;
        }
        attributes.typeface(typeface.as_ref(), setting.typeface, item.place);
        if lettering.tracking != 1.0 {
            let spacing = (lettering.tracking - 1.0) * Text::width_of("n") * part.size;
            attributes.number("letter-spacing", spacing * height);
        }
        if let Some(color) = lettering.color {
            attributes.paint("fill", plan.ink(plan.document.rgb_within(color, item.style)));
        }
        let decorations = [
            (lettering.underline, "underline"),
            (lettering.overline, "overline"),
            (lettering.strike, "line-through"),
        ];
        let names: Vec<&str> =
            decorations.iter().filter(|each| each.0).map(|each| each.1).collect();
        if !names.is_empty() {
            attributes.raw(&format!(" text-decoration=\"{}\"", names.join(" ")));
        }
        if attributes.is_empty() {
            self.escaped(&part.words, item.place);
        } else {
            self.raw("<tspan");
            self.append(attributes);
            self.end_span(&part.words, item.place);
        }
        *cursor = Cursor {
            rise: part.rise,
            owed: part.owed,
            follows_stack: matches!(span.content, Content::Stack(_)),
            follows_digit: part.words.ends_with(is_digit),
        };
    }
}

/// Where the viewer stands after a part of a line.
#[derive(Default)]
struct Cursor {
    /// How far above the baseline.
    rise: f64,
    /// How far to the left of where the next part begins.
    owed: f64,
    follows_stack: bool,
    follows_digit: bool,
}

/// Characters of one size on one level. Sizes are in heights of the text's capitals.
struct Part {
    words: String,
    size: f64,
    rise: f64,
    /// How far to the left of the end of the last part it begins.
    back: f64,
    /// How far to the right of its end the next part begins.
    owed: f64,
}

fn is_digit(character: char) -> bool {
    character.is_ascii_digit() || character == '.'
}

fn gap_before(words: &str, follows_digit: bool) -> &'static str {
    if follows_digit && words.starts_with(is_digit) { " " } else { "" }
}

/// The parts of spans that look alike. A space keeps a stack apart from the digits beside it, so
/// that a program which reads only characters does not make one number of them.
fn parts(spans: &[Span<'_>], chunk: &Chunk<'_>, cursor: &Cursor) -> Vec<Part> {
    let lettering = spans[0].lettering;
    let size = lettering.height;
    let lift = match lettering.level {
        Level::Bottom => 0.0,
        Level::Middle => (chunk.height - size) / 2.0,
        Level::Top => chunk.height - size,
    };
    let Content::Stack(Stack { upper, lower, kind }) = spans[0].content else {
        let words = |span: &Span<'_>| match span.content {
            Content::Words(words) => words.replace('\t', " "),
            Content::Stack(_) => String::new(),
        };
        let mut words: String = spans.iter().map(words).collect();
        if cursor.follows_stack && words.starts_with(is_digit) {
            words.insert(0, ' ');
        }
        return vec![Part { words, size, rise: lift, back: 0.0, owed: 0.0 }];
    };
    // A source that makes a stack smaller does so by its run.
    let small = if size < chunk.height { size } else { size * STACK_SCALE };
    let full = small / STACK_SCALE;
    let lift = if size < chunk.height { (chunk.height - full) / 2.0 } else { 0.0 };
    let part = |words: String, rise: f64| Part {
        words,
        size: small,
        rise: lift + rise * full,
        back: 0.0,
        owed: 0.0,
    };
    let first = if upper.is_empty() { lower } else { upper };
    let gap = gap_before(first, cursor.follows_digit);
    if upper.is_empty() {
        return vec![part(format!("{gap}{lower}"), STACK_RISES[1])];
    }
    if lower.is_empty() || *kind == StackKind::Tolerance {
        let [above, below] = [upper, lower].map(|words| Text::width_of(words) * small);
        let mut parts = vec![part(format!("{gap}{upper}"), STACK_RISES[0])];
        if !lower.is_empty() {
            let gap = gap_before(lower, upper.ends_with(is_digit));
            let back = above + Text::width_of(gap) * small;
            let owed = (above - below).max(0.0);
            parts.push(Part { back, owed, ..part(format!("{gap}{lower}"), STACK_RISES[1]) });
        }
        return parts;
    }
    vec![
        part(format!("{gap}{upper}"), FRACTION_RISES[0]),
        Part { size: full, ..part("/".to_owned(), 0.0) },
        part(lower.clone(), FRACTION_RISES[1]),
    ]
}
