//! Characters and formatting as the string of a TEXT or an MTEXT.

use std::fmt::Write;

use super::super::super::syntax::strings::{escape, push_unicode_escape, split_escaped};
use super::super::digits::{degrees, denoise};
use crate::formats::DxfVersion;
use crate::model::{
    Color, Formatting, HorizontalAlign, Justification, Lettering, Level, Ruler, Run, Stack,
    StackKind, Text,
};

/// The width factor and the slant of letters, as a share of their height.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Shape {
    pub(super) width: f64,
    pub(super) slant: f64,
}

/// A string that is being spelled.
pub(super) struct Speller {
    version: DxfVersion,
    /// Whether the content holds what would read as a code such as `%%d`.
    has_codes: bool,
    /// Whether it holds what would read as an escape such as `\U+00B0`.
    has_escapes: bool,
    /// Whether the text is known to come from a CAD program, whose own spellings then serve best.
    is_native: bool,
    /// The characters so far, each with whether it belongs to a code and so stays as it is.
    characters: Vec<(char, bool)>,
}

impl Speller {
    pub(super) fn new(text: &Text, version: DxfVersion) -> Speller {
        Speller {
            version,
            has_codes: text.content.contains("%%"),
            has_escapes: ["\\U+", "\\u+", "\\M+"].iter().any(|start| text.content.contains(start)),
            is_native: text.font.is_some() || text.paragraph,
            characters: Vec::new(),
        }
    }

    fn code(&mut self, code: &str) {
        self.characters.extend(code.chars().map(|c| (c, true)));
    }

    pub(super) fn words(&mut self, words: &str) {
        self.characters.extend(words.chars().map(|c| (c, false)));
    }

    /// The string so far, in pieces that each fit a group.
    pub(super) fn take(&mut self) -> Vec<String> {
        let characters = std::mem::take(&mut self.characters);
        let mut are_codes = characters.iter().map(|&(_, is_code)| is_code);
        // Stroke fonts have these signs under their codes, and not always under their escapes.
        let has_signs = self.is_native && self.version < DxfVersion::R2007;
        split_escaped(characters.iter().map(|&(c, _)| c), |c, out| match (c, are_codes.next()) {
            (_, Some(true)) => escape(c, self.version, out),
            ('^', _) => out.push_str("^ "),
            ('%', _) if self.has_codes => out.push_str("%%%"),
            ('\\', _) if self.has_escapes => push_unicode_escape(c, out),
            ('°', _) if has_signs && !out.ends_with('%') => out.push_str("%%d"),
            ('±', _) if has_signs && !out.ends_with('%') => out.push_str("%%p"),
            ('Ø', _) if has_signs && !out.ends_with('%') => out.push_str("%%c"),
            _ => escape(c, self.version, out),
        })
    }

    /// Runs of a TEXT, which holds nothing of their look but the lines beside the letters.
    pub(super) fn line(&mut self, runs: &[Run]) {
        let mut drawn = [false; 3];
        for Run { words, lettering, .. } in runs {
            let wanted = [lettering.underline, lettering.overline, lettering.strike];
            for (index, code) in ["%%u", "%%o", "%%k"].into_iter().enumerate() {
                if wanted[index] != drawn[index] {
                    // A percent sign before the code would read as a part of it.
                    self.has_codes |= self.characters.last() == Some(&('%', false));
                    self.code(code);
                }
            }
            drawn = wanted;
            self.words(words);
        }
    }

    /// The paragraphs of an MTEXT whose letters have the shape `whole`, and its style's `usual`.
    pub(super) fn paragraphs(&mut self, formatting: &Formatting, whole: Shape, usual: Shape) {
        if whole != usual {
            self.code(&format!("\\W{:.4};\\Q{:.2};", whole.width, slant_degrees(whole.slant)));
        }
        // ezdxf sets a text with columns or with any code a little differently from one without.
        let loses_columns = formatting.columns.is_some() && self.version < DxfVersion::R2018;
        if loses_columns || formatting.runs().next() == Some(&Run::default()) {
            self.code("\\A0;");
        }
        let plain = Ruler::default();
        let mut ruler = &plain;
        for (index, paragraph) in formatting.paragraphs.iter().enumerate() {
            if paragraph.ruler != *ruler {
                self.code(&ruler_code(&paragraph.ruler, ruler));
                ruler = &paragraph.ruler;
            }
            let mut is_open = false;
            for run in &paragraph.runs {
                if std::mem::replace(&mut is_open, run.lettering != Lettering::default()) {
                    self.code("}");
                }
                if is_open {
                    self.code(&lettering_codes(&run.lettering, whole));
                }
                self.escaped(&run.words, &['{', '}']);
                run.stack.iter().for_each(|stack| self.stack(stack));
            }
            // The break stands within the last group, which gives an empty line its height.
            if let Some(next) = formatting.paragraphs.get(index + 1) {
                self.code(if next.starts_column { "\\N" } else { "\\P" });
            }
            if is_open {
                self.code("}");
            }
        }
    }

    /// Words of an MTEXT, in which a backslash and the `special` characters need a backslash.
    fn escaped(&mut self, words: &str, special: &[char]) {
        for c in words.chars() {
            match c {
                '\t' if self.is_native => self.code("^I"),
                '\u{a0}' if self.is_native => self.code("\\~"),
                _ if c == '\\' || special.contains(&c) => {
                    self.characters.extend([('\\', true), (c, c != '^')]);
                }
                _ => self.characters.push((c, false)),
            }
        }
    }

    fn stack(&mut self, stack: &Stack) {
        self.code("\\S");
        self.escaped(&stack.upper.replace('\u{a0}', " "), &['/', '#', '^', ';']);
        self.code(match stack.kind {
            StackKind::Fraction => "/",
            StackKind::Diagonal => "#",
            StackKind::Tolerance => "^ ",
        });
        self.escaped(&stack.lower.replace('\u{a0}', " "), &[';']);
        self.code(";");
    }
}

/// The angle of a slant, from -90 to 90 degrees.
pub(super) fn slant_degrees(slant: f64) -> f64 {
    degrees(slant.abs().atan()).copysign(slant) + 0.0
}

/// Opens a group with the look `lettering`.
fn lettering_codes(lettering: &Lettering, whole: Shape) -> String {
    let mut codes = String::from("{");
    if let Some(typeface) = &lettering.typeface {
        let (code, name) = if typeface.family.is_empty() {
            ('F', &typeface.file)
        } else {
            ('f', &typeface.family)
        };
        let [bold, italic] = [typeface.bold, typeface.italic].map(u8::from);
        _ = write!(codes, "\\{code}{}", name.replace([';', '|'], " "));
        if code == 'f' || bold + italic > 0 {
            _ = write!(codes, "|b{bold}|i{italic}");
        }
        codes.push(';');
    }
    let numbers = [
        ('H', lettering.height != 1.0, lettering.height, "x"),
        ('W', lettering.width != 1.0, lettering.width * whole.width, ""),
        ('Q', lettering.slant != 0.0, slant_degrees(lettering.slant + whole.slant), ""),
        ('T', lettering.tracking != 1.0, lettering.tracking, ""),
        ('A', lettering.level == Level::Middle, 1.0, ""),
        ('A', lettering.level == Level::Top, 2.0, ""),
    ];
    for (code, _, value, suffix) in numbers.into_iter().filter(|number| number.1) {
        _ = write!(codes, "\\{code}{}{suffix};", denoise(value));
    }
    _ = match lettering.color {
        // Here red is the lowest byte.
        Some(Color::Rgb([red, green, blue])) => {
            write!(codes, "\\c{};", u32::from_le_bytes([red, green, blue, 0]))
        }
        Some(color) => write!(codes, "\\C{};", super::super::color_index(color)),
        None => Ok(()),
    };
    let strokes =
        [(lettering.underline, "\\L"), (lettering.overline, "\\O"), (lettering.strike, "\\K")];
    codes.extend(strokes.into_iter().filter_map(|(is_drawn, code)| is_drawn.then_some(code)));
    codes
}

/// The code that changes the ruler `before` into `ruler`.
fn ruler_code(ruler: &Ruler, before: &Ruler) -> String {
    let lengths = |own: &Ruler| [own.first, own.left, own.right, own.before, own.after];
    let changes = "ilrba".chars().zip(lengths(ruler)).zip(lengths(before));
    let changes = changes.filter(|((_, new), old)| new != old);
    let mut settings: Vec<String> =
        changes.map(|((letter, length), _)| format!("{letter}{}", denoise(length))).collect();
    if ruler.justification != before.justification {
        let setting = match ruler.justification {
            None => "q*",
            Some(Justification::Left) => "ql",
            Some(Justification::Center) => "qc",
            Some(Justification::Right) => "qr",
            Some(Justification::Justified) => "qj",
            Some(Justification::Distributed) => "qd",
        };
        settings.push(setting.to_owned());
    }
    if ruler.tabs != before.tabs {
        let stop = |&(stop, side): &(f64, HorizontalAlign)| {
            format!("{}{}", ["", "c", "r"][super::column(side) as usize], denoise(stop))
        };
        let stops: Vec<String> = ruler.tabs.iter().map(stop).collect();
        settings.push(if stops.is_empty() {
            "tz".to_owned()
        } else {
            format!("t{}", stops.join(","))
        });
    }
    format!("\\px{};", settings.join(","))
}
