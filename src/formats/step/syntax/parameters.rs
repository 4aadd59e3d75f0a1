//! Reading the parameters of one instance, in order.

use std::sync::atomic::Ordering;

use memchr::{memchr_iter, memmem};
use smallvec::SmallVec;

use super::short_names::full_name;
use super::{Entity, Exchange};
use crate::formats::number::{leading_digits, leading_real};
use crate::model::{Error, Place, Result};

/// Any number of so many digits fits a `u64`.
const MAX_DIGITS: usize = 19;
/// An error quotes at most so much of the text that did not parse.
const MAX_QUOTED_BYTES: usize = 16;

/// A cursor in a parenthesised list. Each method takes one value and the comma after it.
#[derive(Clone, Copy)]
pub(in crate::formats::step) struct Parameters<'a> {
    file: &'a Exchange<'a>,
    bytes: &'a [u8],
    at: usize,
    owner: Option<u64>,
}

#[inline]
pub(super) fn is_keyword_byte(byte: u8) -> bool {
    const TABLE: [bool; 256] = {
        let mut table = [false; 256];
        let mut byte = 0u8;
        while byte < 128 {
            table[byte as usize] =
                byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'-' | b'!');
            byte += 1;
        }
        table
    };
    TABLE[usize::from(byte)]
}

/// The first offset from `at` on that is neither white space nor in a comment.
#[inline]
pub(super) fn past_blanks(bytes: &[u8], mut at: usize) -> usize {
    loop {
        match bytes.get(at) {
            Some(..=b' ') => at += 1,
            Some(b'/') if bytes.get(at + 1) == Some(&b'*') => at = past_comment(bytes, at),
            _ => return at,
        }
    }
}

#[cold]
fn past_comment(bytes: &[u8], at: usize) -> usize {
    memmem::find(&bytes[at + 2..], b"*/").map_or(bytes.len(), |end| at + end + 4)
}

/// The whole number at `at`, and the offset after it.
#[inline]
pub(super) fn digits(bytes: &[u8], at: usize) -> Option<(u64, usize)> {
    if let Some(&word) = bytes.get(at..).and_then(<[u8]>::first_chunk)
        && let (value, count @ 1..8) = leading_digits(u64::from_le_bytes(word))
    {
        return Some((value, at + count));
    }
    let mut value = 0u64;
    let mut end = at;
    while let Some(digit @ b'0'..=b'9') = bytes.get(end) {
        value = value.wrapping_mul(10).wrapping_add(u64::from(digit - b'0'));
        end += 1;
    }
    (1..=MAX_DIGITS).contains(&(end - at)).then_some((value, end))
}

impl<'a> Parameters<'a> {
    #[inline]
    pub(super) fn new(file: &'a Exchange<'a>, start: usize, owner: Option<u64>) -> Parameters<'a> {
        Parameters { file, bytes: file.bytes, at: past_blanks(file.bytes, start), owner }
    }

    /// The first byte of the next value, or `)` at the end of the list.
    #[inline]
    pub fn peek(&self) -> u8 {
        self.bytes.get(self.at).copied().unwrap_or(b';')
    }

    fn place(&self) -> Place {
        self.owner.map_or(Place::Nowhere, Place::StepId)
    }

    #[cold]
    fn expected(&self, what: &str) -> Error {
        self.file.has_bad_token.store(true, Ordering::Relaxed);
        let rest = &self.bytes[self.at.min(self.bytes.len())..];
        let found: Vec<u8> = rest
            .iter()
            .take(MAX_QUOTED_BYTES)
            .take_while(|byte| !b"\r\n;".contains(byte))
            .copied()
            .collect();
        Error::malformed(
            self.place(),
            format_args!("expected {what} at \"{}\"", String::from_utf8_lossy(&found)),
        )
    }

    /// Goes on to the next value after one that ends at `end`.
    #[inline(always)]
    fn finish<T>(&mut self, end: usize, value: T) -> Result<T> {
        match self.bytes.get(end..end + 2) {
            Some(&[b',', b'#'..=b'.' | b'0'..]) => self.at = end + 1,
            Some(&[b')', _]) => self.at = end,
            _ => self.pass_separator(end)?,
        }
        Ok(value)
    }

    fn pass_separator(&mut self, from: usize) -> Result<()> {
        self.at = past_blanks(self.bytes, from);
        match self.peek() {
            b',' => self.at = past_blanks(self.bytes, self.at + 1),
            b')' => {}
            _ => return Err(self.expected("a comma")),
        }
        Ok(())
    }

    fn keyword(&self) -> &'a [u8] {
        let rest = self.bytes.get(self.at..).unwrap_or_default();
        &rest[..rest.iter().take_while(|&&byte| is_keyword_byte(byte)).count()]
    }

    /// The offset of the apostrophe that pairs with the one at `open`.
    #[inline]
    fn paired_apostrophe(&self, open: usize) -> Option<usize> {
        let mut later = memchr_iter(b'\'', &self.bytes[open + 1..]).map(|offset| open + 1 + offset);
        later.find(|at| self.file.inner_apostrophes.binary_search(at).is_err())
    }

    /// The offset of the first comma or closing parenthesis from `at` on that is not nested.
    fn value_end(&self, mut at: usize, commas_end: bool) -> Option<usize> {
        const MATTERS: [bool; 256] = {
            let mut table = [false; 256];
            let marks = b"()'/;";
            let mut index = 0;
            while index < marks.len() {
                table[marks[index] as usize] = true;
                index += 1;
            }
            table
        };
        let mut depth = 0usize;
        loop {
            if depth > 0 {
                at += self.bytes.get(at..)?.iter().position(|&byte| MATTERS[usize::from(byte)])?;
            }
            match self.bytes.get(at)? {
                b',' if depth == 0 && commas_end => return Some(at),
                b')' if depth == 0 => return Some(at),
                b')' => depth -= 1,
                b'(' => depth += 1,
                b'\'' => at = self.paired_apostrophe(at)?,
                b'/' if self.bytes.get(at + 1) == Some(&b'*') => {
                    at = past_comment(self.bytes, at) - 1
                }
                b';' => return None,
                _ => {}
            }
            at += 1;
        }
    }

    /// Passes over one value of any kind.
    #[inline]
    pub fn skip(&mut self) -> Result<()> {
        if self.bytes.get(self.at..self.at + 3) == Some(b"'',") {
            return self.finish(self.at + 2, ());
        }
        let end = self.value_end(self.at, true).filter(|_| self.peek() != b')');
        self.finish(end.ok_or_else(|| self.expected("another parameter"))?, ())
    }

    /// The name and the parameters of the part of a complex instance that begins here.
    pub(super) fn first_part(&self) -> Option<(&'a [u8], Parameters<'a>)> {
        let name = self.keyword();
        let open = past_blanks(self.bytes, self.at + name.len());
        if name.is_empty() || self.bytes.get(open) != Some(&b'(') {
            self.file.has_bad_token.fetch_or(self.peek() != b')', Ordering::Relaxed);
            return None;
        }
        Some((full_name(name), Parameters::new(self.file, open + 1, self.owner)))
    }

    /// The part that follows the one whose parameters these are.
    pub(super) fn next_part(&self) -> Option<(&'a [u8], Parameters<'a>)> {
        Parameters::new(self.file, self.value_end(self.at, false)? + 1, self.owner).first_part()
    }

    /// What `read` makes of the next value, unless that is `$` or `*`.
    #[inline]
    pub fn optional<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<Option<T>> {
        match self.peek() {
            b'$' | b'*' => self.finish(self.at + 1, None),
            _ => read(self).map(Some),
        }
    }

    /// Calls `each` for every member of a list.
    #[inline]
    pub fn list(&mut self, mut each: impl FnMut(&mut Self) -> Result<()>) -> Result<()> {
        if self.peek() != b'(' {
            return Err(self.expected("a list"));
        }
        self.at = past_blanks(self.bytes, self.at + 1);
        while self.peek() != b')' {
            each(self)?;
        }
        self.finish(self.at + 1, ())
    }

    /// What `read` makes of every member of a list.
    pub fn collect<T>(&mut self, mut read: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        // Most lists are short, and then take one allocation of just their size.
        let mut members = SmallVec::<[T; 16]>::new();
        self.list(|list| read(list).map(|member| members.push(member)))?;
        Ok(members.into_vec())
    }

    /// A number, which may be wrapped in its type, as in `LENGTH_MEASURE(2.5)`. It may be infinite.
    #[inline]
    pub fn real(&mut self) -> Result<f64> {
        let rest = self.bytes.get(self.at..).filter(|_| !self.peek().is_ascii_alphabetic());
        match rest.and_then(leading_real) {
            Some((value, length)) => self.finish(self.at + length, value),
            None => self.typed_real(),
        }
    }

    fn typed_real(&mut self) -> Result<f64> {
        let open = past_blanks(self.bytes, self.at + self.keyword().len());
        let start = past_blanks(self.bytes, open + 1);
        let number = self.bytes.get(start..).and_then(leading_real);
        match number.map(|(value, length)| (value, past_blanks(self.bytes, start + length))) {
            Some((value, close))
                if self.bytes[open] == b'(' && self.bytes.get(close) == Some(&b')') =>
            {
                self.finish(close + 1, value)
            }
            _ => Err(self.expected("a number")),
        }
    }

    /// A list of just three numbers.
    pub fn triple(&mut self) -> Result<[f64; 3]> {
        let before = *self;
        let mut numbers = SmallVec::<[f64; 3]>::new();
        self.list(|list| list.real().map(|number| numbers.push(number)))?;
        numbers.into_inner().map_err(|_| before.expected("three numbers"))
    }

    /// A whole number that is not negative.
    pub fn count(&mut self) -> Result<usize> {
        let before = *self;
        let value = self.real()?;
        if value >= 0.0 && value.fract() == 0.0 {
            Ok(value as usize)
        } else {
            Err(before.expected("a whole number"))
        }
    }

    /// The id in a reference.
    #[inline]
    pub fn id(&mut self) -> Result<u64> {
        match digits(self.bytes, self.at + 1) {
            Some((id, end)) if self.peek() == b'#' => self.finish(end, id),
            _ => Err(self.expected("a reference")),
        }
    }

    /// The id in the next value, which stays the next.
    #[inline]
    pub fn peek_id(&self) -> Result<u64> {
        { *self }.id()
    }

    /// The instance that a reference names.
    #[inline]
    pub fn entity(&mut self) -> Result<Entity<'a>> {
        let id = self.id()?;
        self.file.get(id).ok_or_else(|| {
            Error::malformed(self.place(), format_args!("it refers to #{id}, which does not exist"))
        })
    }

    /// The bytes between the quotes of a string; none for `$`.
    pub fn string(&mut self) -> Result<&'a [u8]> {
        let start = self.at + 1;
        let mut end = self.at;
        while self.bytes.get(end) == Some(&b'\'') {
            end = self.paired_apostrophe(end).ok_or_else(|| self.expected("a closing quote"))? + 1;
        }
        match self.peek() {
            b'\'' => self.finish(end, &self.bytes[start..end - 1]),
            b'$' | b'*' => self.finish(start, &[]),
            _ => Err(self.expected("a string")),
        }
    }

    /// A string that may be wrapped in its type, as in `IDENTIFIER('parts')`.
    pub fn typed_string(&mut self) -> Result<&'a [u8]> {
        if !self.peek().is_ascii_alphabetic() {
            return self.string();
        }
        let (_, mut inner) = self.first_part().ok_or_else(|| self.expected("a string"))?;
        self.skip()?;
        inner.string()
    }

    /// The word between the dots of an enumeration.
    pub fn word(&mut self) -> Result<&'a [u8]> {
        let word = Parameters { at: self.at + 1, ..*self }.keyword();
        let close = self.at + 1 + word.len();
        if self.peek() == b'.' && self.bytes.get(close) == Some(&b'.') {
            self.finish(close + 1, word)
        } else {
            Err(self.expected("an enumeration"))
        }
    }

    /// A boolean.
    pub fn flag(&mut self) -> Result<bool> {
        let before = *self;
        match self.word()? {
            b"T" | b"t" | b"TRUE" | b"true" => Ok(true),
            b"F" | b"f" | b"FALSE" | b"false" => Ok(false),
            _ => Err(before.expected(".T. or .F.")),
        }
    }

    /// The ids of all references in the remaining values, however deeply they are nested.
    pub fn remaining_ids(&self) -> Vec<u64> {
        let mut ids = Vec::new();
        let mut at = self.at;
        let end = self.value_end(self.at, false).unwrap_or(self.at);
        while at < end {
            match self.bytes[at] {
                b'\'' => at = self.paired_apostrophe(at).unwrap_or(end),
                b'/' if self.bytes[at + 1] == b'*' => at = past_comment(self.bytes, at) - 1,
                b'#' => ids.extend(digits(self.bytes, at + 1).map(|(id, _)| id)),
                _ => {}
            }
            at += 1;
        }
        ids
    }
}
