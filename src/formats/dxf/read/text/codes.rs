//! The codes within the string of a TEXT or an MTEXT.
//!
//! Both have codes such as `%%d` for single characters. In an MTEXT a backslash begins a code that
//! changes the look of what follows, up to the brace that closes its group.

use super::super::super::syntax::strings::{escaped_character, unescape};
use super::super::super::text::leading_number;
use super::slant_of;
use crate::model::{
    Color, Formatting, HorizontalAlign, Justification, Lettering, Level, Paragraph, Ruler, Run,
    Stack, StackKind, Typeface,
};

/// Deeper groups restore nothing. AutoCAD nests eight deep.
const MAX_DEPTH: usize = 64;
/// Further tab stops are passed over, since every paragraph holds a copy of them.
const MAX_TABS: usize = 32;
/// A longer name is that of no font, and every run would hold a copy of it.
const MAX_FONT_NAME_BYTES: usize = 255;
/// A factor beyond this or its inverse is passed over, so that no product of them overflows.
const MAX_FACTOR: f64 = 1e9;

/// The sizes of the text as a whole, which codes may replace.
#[derive(Clone, Copy)]
pub(super) struct Base {
    pub(super) height: f64,
    pub(super) width: f64,
    pub(super) slant: f64,
}

/// The string of a TEXT.
pub(in super::super) fn line(mut text: &str) -> Formatting {
    let mut builder = Builder::default();
    while !text.is_empty() {
        let lettering = &mut builder.lettering;
        let stroke = match *text.as_bytes() {
            [b'%', b'%', b'u' | b'U', ..] => &mut lettering.underline,
            [b'%', b'%', b'o' | b'O', ..] => &mut lettering.overline,
            [b'%', b'%', b'k' | b'K', ..] => &mut lettering.strike,
            _ => {
                text = builder.character(text);
                continue;
            }
        };
        *stroke = !*stroke;
        builder.is_changed = true;
        text = &text[3..];
    }
    builder.finish()
}

/// The string of an MTEXT, and whether it sets a line spacing for single paragraphs, which is lost.
pub(super) fn paragraphs(mut text: &str, base: Base) -> (Formatting, bool) {
    // A code's argument ends at a semicolon. Knowing where the last one is avoids a futile search
    // at each later code, which would take quadratic time.
    let tail = text.rfind(';').map_or(text.len(), |last| text.len() - last - 1);
    let mut builder = Builder::default();
    let mut groups = Vec::new();
    let mut excess = 0usize;
    while !text.is_empty() {
        let after_code = match *text.as_bytes() {
            [b'{', ..] => {
                if groups.len() < MAX_DEPTH {
                    groups.push((builder.lettering.clone(), builder.ruler.clone()));
                } else {
                    excess += 1;
                }
                Some(&text[1..])
            }
            [b'}', ..] => {
                if excess > 0 {
                    excess -= 1;
                } else if let Some(outer) = groups.pop() {
                    (builder.lettering, builder.ruler) = outer;
                    builder.is_changed = true;
                }
                Some(&text[1..])
            }
            [b'\\', code, ..] if code.is_ascii() && escaped_character(text).is_none() => {
                let rest = &text[2..];
                builder.code(code, rest, rest.len() > tail, base)
            }
            _ => None,
        };
        text = after_code.unwrap_or_else(|| builder.character(text));
    }
    let Builder { has_own_spacing, has_settings, .. } = builder;
    let mut formatting = builder.finish();
    // ezdxf sets a text with any code a little differently, so an empty run stands for idle ones.
    let is_plain = |own: &Paragraph| {
        own.ruler == Ruler::default()
            && own.runs.iter().all(|run| run.lettering == Lettering::default())
    };
    if has_settings && formatting.paragraphs.iter().all(is_plain) {
        formatting.paragraphs[0].runs.insert(0, Run::default());
    }
    (formatting, has_own_spacing)
}

/// The paragraphs so far, and the look that the next character gets.
#[derive(Default)]
struct Builder {
    done: Vec<Paragraph>,
    paragraph: Paragraph,
    lettering: Lettering,
    ruler: Ruler,
    /// Whether the look may differ from that of the last run.
    is_changed: bool,
    has_own_spacing: bool,
    /// Whether any code has set the look.
    has_settings: bool,
}

impl Builder {
    /// The run that takes the next character.
    fn run(&mut self) -> &mut Run {
        let runs = &mut self.paragraph.runs;
        let is_changed = std::mem::take(&mut self.is_changed);
        if is_changed || runs.is_empty() {
            self.paragraph.ruler.clone_from(&self.ruler);
        }
        let goes_on =
            |run: &Run| run.stack.is_none() && (!is_changed || run.lettering == self.lettering);
        if !runs.last().is_some_and(goes_on) {
            runs.push(Run { lettering: self.lettering.clone(), ..Run::default() });
        }
        let last = runs.len() - 1;
        &mut runs[last]
    }

    fn break_line(&mut self) {
        // An empty line is as high as its letters would be.
        if self.paragraph.runs.is_empty() && self.lettering.height != 1.0 {
            self.run();
        }
        self.paragraph.ruler.clone_from(&self.ruler);
        self.done.push(std::mem::take(&mut self.paragraph));
    }

    /// Takes the character that `text` begins with or spells, and returns the rest.
    fn character<'t>(&mut self, text: &'t str) -> &'t str {
        let (character, rest) = symbol(text).unwrap_or_else(|| {
            let mut characters = text.chars();
            let plain = (characters.next(), characters.as_str());
            escaped_character(text).map_or(plain, |(character, rest)| (Some(character), rest))
        });
        match character {
            Some('\n') => self.break_line(),
            Some(character) => self.run().words.push(character),
            None => {}
        }
        rest
    }

    /// Applies the code that follows a backslash, and returns what is left of `rest`. `None` if it is
    /// no code. `has_end` says whether `rest` holds a semicolon.
    fn code<'t>(&mut self, code: u8, rest: &'t str, has_end: bool, base: Base) -> Option<&'t str> {
        let argument = || if has_end { rest.split_once(';') } else { None };
        let mut rest = rest;
        match code {
            b'P' | b'X' | b'N' => {
                self.break_line();
                self.paragraph.starts_column = code == b'N';
            }
            b'~' => self.run().words.push('\u{a0}'),
            b'\\' | b'{' | b'}' => self.run().words.push(code.into()),
            b'L' | b'l' => self.lettering.underline = code == b'L',
            b'O' | b'o' => self.lettering.overline = code == b'O',
            b'K' | b'k' => self.lettering.strike = code == b'K',
            b'S' if has_end => rest = self.stack(rest),
            b'f' | b'F' => {
                let (font, after) = argument()?;
                self.lettering.typeface = typeface(font, code == b'F');
                rest = after;
            }
            b'p' => {
                let (settings, after) = argument()?;
                self.has_own_spacing |= set_ruler(&mut self.ruler, settings);
                rest = after;
            }
            b'H' | b'W' | b'T' | b'Q' | b'A' | b'C' | b'c' => match leading_number(rest) {
                Some((value, after)) => {
                    let factor = after.strip_prefix(['x', 'X']);
                    set_number(&mut self.lettering, code, value, factor.is_some(), base);
                    let after = factor.unwrap_or(after);
                    rest = after.strip_prefix(';').unwrap_or(after);
                }
                None => rest = argument()?.1,
            },
            _ => return None,
        }
        self.is_changed = true;
        self.has_settings |= !b"PXNS~\\{}".contains(&code);
        Some(rest)
    }

    /// Takes the stack that `text` begins with, and returns what follows its semicolon.
    fn stack<'t>(&mut self, text: &'t str) -> &'t str {
        let mut parts = [String::new(), String::new()];
        let mut kind = None;
        let mut characters = text.chars();
        while let Some(character) = characters.next().filter(|&character| character != ';') {
            let part = &mut parts[usize::from(kind.is_some())];
            let rest = characters.as_str();
            if character == '^' {
                characters = rest.strip_prefix(' ').unwrap_or(rest).chars();
            }
            match character {
                '\\' if rest.starts_with(['\\', '/', '#', '^', ';']) => {
                    part.extend(characters.next());
                }
                '/' if kind.is_none() => kind = Some(StackKind::Fraction),
                '#' if kind.is_none() => kind = Some(StackKind::Diagonal),
                '^' if kind.is_none() => kind = Some(StackKind::Tolerance),
                _ => part.push(character),
            }
        }
        let [upper, lower] = parts.map(|part| resolved(&part).replace('\n', " "));
        match kind {
            Some(kind) => self.run().stack = Some(Stack { upper, lower, kind }),
            None => self.run().words.push_str(&upper),
        }
        characters.as_str()
    }

    fn finish(mut self) -> Formatting {
        self.done.push(self.paragraph);
        Formatting::new(self.done)
    }
}

/// `text` with the codes of single characters resolved.
fn resolved(text: &str) -> String {
    unescape(text, |text, out| {
        let (character, rest) = symbol(text)?;
        out.extend(character);
        Some(rest)
    })
}

/// If `text` begins with a code such as `%%d` or `^J`, what that stands for and the rest.
fn symbol(text: &str) -> Option<(Option<char>, &str)> {
    let (meaning, length) = match *text.as_bytes() {
        [b'^', b' ', ..] => (Some('^'), 2),
        [b'^', b'J', ..] => (Some('\n'), 2),
        [b'^', b'I', ..] => (Some('\t'), 2),
        [b'^', b'M', ..] => (None, 2),
        [b'%', b'%', b'0'..=b'9', b'0'..=b'9', b'0'..=b'9', ..] => {
            (char::from_u32(text[2..5].parse().ok()?), 5)
        }
        [b'%', b'%', letter, ..] => match letter.to_ascii_lowercase() {
            b'c' => (Some('Ø'), 3),
            b'd' => (Some('°'), 3),
            b'p' => (Some('±'), 3),
            b'%' => (Some('%'), 3),
            b'u' | b'o' | b'k' => (None, 3),
            _ => return None,
        },
        _ => return None,
    };
    Some((meaning, &text[length..]))
}

fn set_number(lettering: &mut Lettering, code: u8, value: f64, is_relative: bool, base: Base) {
    let set = |factor: &mut f64, whole: f64| {
        let new = if is_relative { *factor * value.abs() } else { value.abs() / whole };
        if (1.0 / MAX_FACTOR..MAX_FACTOR).contains(&new) {
            *factor = new;
        }
    };
    match (code, value as i64) {
        (b'H', _) => set(&mut lettering.height, base.height),
        (b'W', _) => set(&mut lettering.width, base.width),
        (b'T', _) => set(&mut lettering.tracking, 1.0),
        (b'Q', _) => lettering.slant = slant_of(value) - base.slant,
        (b'A', 1) => lettering.level = Level::Middle,
        (b'A', 2) => lettering.level = Level::Top,
        (b'A', _) => lettering.level = Level::Bottom,
        (b'C', index) => lettering.color = Some(super::super::indexed_color(index)),
        // Here red is the lowest byte.
        (_, rgb) => {
            lettering.color = Some(Color::Rgb([0, 8, 16].map(|shift| (rgb >> shift) as u8)))
        }
    }
}

/// The argument of `\f` is a family, and that of `\F` a file. Settings such as `|b1` may follow.
fn typeface(argument: &str, is_file: bool) -> Option<Typeface> {
    let mut parts = argument.split('|');
    let name = parts.next().filter(|name| (1..=MAX_FONT_NAME_BYTES).contains(&name.len()))?;
    let mut typeface = Typeface::default();
    *(if is_file { &mut typeface.file } else { &mut typeface.family }) =
        unescape(name, |_, _| None);
    for part in parts {
        typeface.bold |= part == "b1";
        typeface.italic |= part == "i1";
    }
    Some(typeface)
}

/// Applies the argument of `\p`, such as `xi-3,l3,qc,t4,r12`. A star resets a setting. Returns
/// whether it sets a line spacing.
fn set_ruler(ruler: &mut Ruler, settings: &str) -> bool {
    let mut has_spacing = false;
    let mut is_among_tabs = false;
    for setting in settings.trim_start_matches('x').split(',') {
        let value = setting.trim_start_matches(char::is_alphabetic);
        let number = leading_number(value).map(|(number, _)| number.clamp(-MAX_FACTOR, MAX_FACTOR));
        let mut letters = &setting[..setting.len() - value.len()];
        if let Some(side) = letters.strip_prefix('t') {
            ruler.tabs.clear();
            is_among_tabs = true;
            letters = side;
        }
        match letters.as_bytes() {
            side @ (b"" | b"c" | b"r" | b"D") if is_among_tabs => {
                let side = match side {
                    b"c" => HorizontalAlign::Center,
                    b"r" => HorizontalAlign::Right,
                    _ => HorizontalAlign::Left,
                };
                let stop = number.filter(|_| ruler.tabs.len() < MAX_TABS);
                ruler.tabs.extend(stop.map(|stop| (stop, side)));
            }
            b"i" => ruler.first = number.unwrap_or(0.0),
            b"l" => ruler.left = number.unwrap_or(0.0),
            b"r" => ruler.right = number.unwrap_or(0.0),
            b"b" => ruler.before = number.unwrap_or(0.0),
            b"a" => ruler.after = number.unwrap_or(0.0),
            b"ql" => ruler.justification = Some(Justification::Left),
            b"qc" => ruler.justification = Some(Justification::Center),
            b"qr" => ruler.justification = Some(Justification::Right),
            b"qj" => ruler.justification = Some(Justification::Justified),
            b"qd" => ruler.justification = Some(Justification::Distributed),
            [b'q', ..] => ruler.justification = None,
            [b's', ..] => has_spacing |= number.is_some_and(|spacing| spacing != 1.0),
            _ => {}
        }
    }
    has_spacing
}
