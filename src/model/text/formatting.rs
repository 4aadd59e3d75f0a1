//! The paragraphs and runs of a text.
//!
//! Every size here is a multiple of the text's own, so none changes when the text is moved or
//! scaled. A size "in heights" is a multiple of the height of the text's capitals.

use super::Typeface;
use crate::model::Color;

/// How the content of a text is set.
///
/// ```
/// use nurbex::geometry::Vec3;
/// use nurbex::model::{Formatting, Paragraph, Run, Stack, StackKind, Text};
///
/// let half = Stack::new("1", "2", StackKind::Fraction);
/// let paragraph = Paragraph::new(vec![Run::new("1"), Run::stacked(half)]);
/// let mut text = Text::new("", Vec3::ZERO, 5.0);
/// text.format(Formatting::new(vec![paragraph]));
/// assert_eq!(text.content, "1 1/2");
///
/// text.content = "2".into();
/// assert!(text.formatted().is_none());
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Formatting {
    /// One for each line of the content.
    pub paragraphs: Vec<Paragraph>,
    /// A factor on the usual distance between baselines, which is 5/3 heights.
    pub line_spacing: f64,
    /// Whether that distance holds even where taller letters need more.
    pub exact_spacing: bool,
    /// What is drawn behind the text.
    pub background: Option<Background>,
    /// The columns, if the source sets it in one or more.
    pub columns: Option<Columns>,
}

/// Runs up to a line break.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Paragraph {
    /// In the order of reading.
    pub runs: Vec<Run>,
    /// Alignment, indents and tabs.
    pub ruler: Ruler,
    /// Whether it begins the next column.
    pub starts_column: bool,
}

/// The alignment, indents and tabs of a paragraph. All are in heights.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Ruler {
    /// `None` follows the side that the text's position names.
    pub justification: Option<Justification>,
    /// The indent of the first line, from that of the others.
    pub first: f64,
    /// The indent from the left.
    pub left: f64,
    /// The indent from the right.
    pub right: f64,
    /// The room above the paragraph.
    pub before: f64,
    /// The room below it.
    pub after: f64,
    /// The tab stops, and which side of the words each names.
    pub tabs: Vec<(f64, super::HorizontalAlign)>,
}

/// How the lines of a paragraph lie between its margins.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Justification {
    /// At the left.
    Left,
    /// In the middle.
    Center,
    /// At the right.
    Right,
    /// At both, by wider spaces.
    Justified,
    /// At both, by room between the letters.
    Distributed,
}

/// Characters that look alike.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Run {
    /// The characters, without a line break; may be empty.
    pub words: String,
    /// A stack that follows them.
    pub stack: Option<Stack>,
    /// How both look.
    pub lettering: Lettering,
}

/// Two small texts, one above the other. Either may be empty, as for an exponent.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stack {
    /// The upper text.
    pub upper: String,
    /// The lower text.
    pub lower: String,
    /// What parts them.
    pub kind: StackKind,
}

/// What parts the texts of a stack.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum StackKind {
    /// A level bar.
    Fraction,
    /// A slash.
    Diagonal,
    /// Nothing.
    Tolerance,
}

/// How a run differs from the text as a whole. The default is not at all.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Lettering {
    /// In place of that of the text's font.
    pub typeface: Option<Typeface>,
    /// A factor on the size of the letters, in both directions.
    pub height: f64,
    /// A further factor on their width.
    pub width: f64,
    /// How much further their tops lean forward, as a share of their height.
    pub slant: f64,
    /// A factor on the distance from one letter to the next.
    pub tracking: f64,
    /// In place of that of the item.
    pub color: Option<Color>,
    /// Where letters that are smaller than others of their line stand.
    pub level: Level,
    /// Whether a line runs under the letters.
    pub underline: bool,
    /// Whether one runs over them.
    pub overline: bool,
    /// Whether one runs through them.
    pub strike: bool,
}

/// Where small letters stand in a taller line.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Level {
    /// On the baseline.
    #[default]
    Bottom,
    /// Halfway up.
    Middle,
    /// At the top.
    Top,
}

/// A box behind a text.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Background {
    /// Whether it covers what lies under it.
    pub filled: bool,
    /// The colour of that fill; `None` for the colour of the page.
    pub color: Option<Color>,
    /// Whether its outline is drawn.
    pub framed: bool,
    /// How far it reaches past the text, in heights.
    pub margin: f64,
}

/// Columns side by side. All sizes are in heights.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Columns {
    /// The height of each; zero for one that takes all that is left.
    pub heights: Vec<f64>,
    /// The width of one.
    pub width: f64,
    /// The room between two.
    pub gutter: f64,
}

impl Default for Lettering {
    fn default() -> Lettering {
        Lettering {
            typeface: None,
            height: 1.0,
            width: 1.0,
            slant: 0.0,
            tracking: 1.0,
            color: None,
            level: Level::Bottom,
            underline: false,
            overline: false,
            strike: false,
        }
    }
}

impl Formatting {
    /// These paragraphs, in one column at the usual spacing.
    pub fn new(paragraphs: Vec<Paragraph>) -> Formatting {
        Formatting {
            paragraphs,
            line_spacing: 1.0,
            exact_spacing: false,
            background: None,
            columns: None,
        }
    }

    /// The formatting of `content` that changes nothing.
    pub fn unformatted(content: &str) -> Formatting {
        let paragraph = |line: &str| {
            Paragraph::new(if line.is_empty() { Vec::new() } else { vec![Run::new(line)] })
        };
        Formatting::new(content.split('\n').map(paragraph).collect())
    }

    /// The characters alone. A stack is written on the line, apart from any number beside it.
    pub fn plain(&self) -> String {
        let mut plain = String::new();
        for (index, paragraph) in self.paragraphs.iter().enumerate() {
            if index > 0 {
                plain.push('\n');
            }
            let mut follows_stack = false;
            for run in &paragraph.runs {
                if !run.words.is_empty() {
                    if std::mem::take(&mut follows_stack) && would_run_on(&plain, &run.words) {
                        plain.push(' ');
                    }
                    plain.push_str(&run.words);
                }
                if let Some(stack) = &run.stack {
                    stack.push_plain(&mut plain);
                    follows_stack = true;
                }
            }
        }
        plain
    }

    /// All runs, in the order of reading.
    pub fn runs(&self) -> impl Iterator<Item = &Run> {
        self.paragraphs.iter().flat_map(|paragraph| &paragraph.runs)
    }

    /// Whether its numbers are finite, and its factors above zero.
    pub(super) fn is_sound(&self) -> bool {
        let is_factor = |factor: f64| factor.is_finite() && factor > 0.0;
        let has_sound_ruler = |Paragraph { ruler, .. }: &Paragraph| {
            (ruler.first + ruler.left + ruler.right + ruler.before + ruler.after).is_finite()
                && ruler.tabs.iter().all(|(stop, _)| stop.is_finite())
        };
        let has_sound_lettering = |Run { lettering, .. }: &Run| {
            [lettering.height, lettering.width, lettering.tracking].into_iter().all(is_factor)
                && lettering.slant.is_finite()
        };
        is_factor(self.line_spacing)
            && self.paragraphs.iter().all(has_sound_ruler)
            && self.runs().all(has_sound_lettering)
            && self.background.is_none_or(|background| background.margin.is_finite())
            && self.columns.as_ref().is_none_or(|columns| {
                (columns.width + columns.gutter + columns.heights.iter().sum::<f64>()).is_finite()
            })
    }
}

/// Whether the end of `before` and the start of `after` would read as one number.
fn would_run_on(before: &str, after: &str) -> bool {
    let is_digit = |c: char| c.is_ascii_digit();
    before.strip_suffix(['.', ',']).unwrap_or(before).ends_with(is_digit)
        && after.strip_prefix(['.', ',']).unwrap_or(after).starts_with(is_digit)
}

impl Paragraph {
    /// These runs, without indents.
    pub fn new(runs: Vec<Run>) -> Paragraph {
        Paragraph { runs, ..Paragraph::default() }
    }
}

impl Run {
    /// `words` as the text as a whole has them.
    pub fn new(words: impl Into<String>) -> Run {
        Run { words: words.into(), ..Run::default() }
    }

    /// A run of nothing but `stack`.
    pub fn stacked(stack: Stack) -> Run {
        Run { stack: Some(stack), ..Run::default() }
    }
}

impl Stack {
    /// `upper` above `lower`.
    pub fn new(upper: impl Into<String>, lower: impl Into<String>, kind: StackKind) -> Stack {
        Stack { upper: upper.into(), lower: lower.into(), kind }
    }

    fn push_plain(&self, plain: &mut String) {
        let (gap, parts) = match (self.upper.trim(), self.lower.trim()) {
            (upper, "") => ('^', [upper, "", ""]),
            ("", lower) => ('_', [lower, "", ""]),
            (upper, lower) => (' ', [upper, "/", lower]),
        };
        if would_run_on(plain, parts[0]) {
            plain.push(gap);
        }
        plain.extend(parts);
    }
}
