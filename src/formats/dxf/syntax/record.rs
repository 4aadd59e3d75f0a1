//! The tags of one entity or table entry, and their values.

use super::binary::{Storage, storage};
use crate::formats::number::parse_real;
use crate::geometry::Vec3;
use crate::model::{Cause, Error, Place, Result};

/// A message shows at most this many characters of a bad value.
const MAX_SHOWN_CHARACTERS: usize = 24;

/// A group code and its value, as the file spells it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tag<'a> {
    pub(crate) code: u16,
    pub(super) is_binary: bool,
    pub(super) value: &'a [u8],
}

impl<'a> Tag<'a> {
    /// A string without the blanks around it.
    #[inline]
    pub(crate) fn word(&self) -> &'a [u8] {
        self.value.trim_ascii()
    }

    /// The value as it is stored, in text without the blanks around it.
    pub(crate) fn bytes(&self) -> &'a [u8] {
        if self.is_binary { self.value } else { self.word() }
    }

    /// The number, which may be infinite or not a number.
    #[inline(always)]
    pub(crate) fn any_real(&self) -> Option<f64> {
        match self.value {
            _ if self.is_binary => self.binary_real(),
            // In a flat drawing every third number is this one.
            b"0.0" | b"0.0\r" => Some(0.0),
            _ => parse_real(self.word()),
        }
    }

    fn binary_real(&self) -> Option<f64> {
        match storage(self.code) {
            Storage::Real => self.value.first_chunk().map(|bytes| f64::from_le_bytes(*bytes)),
            Storage::Integer(_) => self.integer().ok().map(|value| value as f64),
            _ => None,
        }
    }

    #[inline]
    pub(crate) fn real(&self) -> Result<f64> {
        self.any_real().filter(|value| value.is_finite()).ok_or_else(|| self.no_number())
    }

    pub(crate) fn integer(&self) -> Result<i64> {
        match (self.is_binary, storage(self.code), self.value) {
            (true, Storage::Integer(length), [.., high]) => {
                let mut bytes = [if *high > 127 { 255 } else { 0 }; 8];
                bytes[..length].copy_from_slice(self.value);
                Ok(i64::from_le_bytes(bytes))
            }
            (false, _, &[digit @ b'0'..=b'9']) => Ok((digit - b'0').into()),
            _ => self.real().map(|value| value as i64),
        }
    }

    /// The value as a handle or a pointer; `None` if it is null or no hexadecimal number.
    #[inline]
    pub(crate) fn handle(&self) -> Option<u64> {
        let digit = |handle: u64, &byte: &u8| {
            Some(handle.checked_mul(16)? + u64::from(char::from(byte).to_digit(16)?))
        };
        self.word().iter().try_fold(0, digit).filter(|&handle| handle != 0)
    }

    #[cold]
    fn no_number(&self) -> Error {
        let shown = match self.any_real() {
            Some(value) if self.is_binary => value.to_string(),
            _ => String::from_utf8_lossy(self.word()).chars().take(MAX_SHOWN_CHARACTERS).collect(),
        };
        let message = format!("group {} holds '{shown}', which is no finite number", self.code);
        Error::malformed(Place::Nowhere, message).because(Cause::NonFinite)
    }
}

/// Codes below this are looked up in a table. The highest that every entity is asked for is 440,
/// the transparency.
const INDEXED_CODES: usize = 441;
/// A kind is cut to this many bytes, since each note repeats it.
const MAX_KIND_BYTES: usize = 64;

/// The tags from one code 0 to the next. A reader reuses one record to avoid allocations.
#[derive(Debug)]
pub(crate) struct Record<'a> {
    /// The value of code 0, in upper case.
    kind: Vec<u8>,
    /// The blanks that follow the kind. A program that pads this line probably pads every value.
    padding: &'a [u8],
    tags: Vec<Tag<'a>>,
    /// For each code, one more than the index of its first tag; zero if there is none.
    first: [u32; INDEXED_CODES],
    start: Place,
    /// The place of something that is not a tag, within the record or directly after it.
    pub(crate) damage: Option<Place>,
    /// Whether the input ends here, so that tags may be missing.
    pub(crate) is_cut: bool,
}

impl<'a> Record<'a> {
    pub(crate) fn new() -> Record<'a> {
        Record {
            kind: Vec::new(),
            padding: &[],
            tags: Vec::new(),
            first: [0; INDEXED_CODES],
            start: Place::Nowhere,
            damage: None,
            is_cut: false,
        }
    }

    pub(super) fn reset(&mut self, start: Place) {
        for tag in self.tags.drain(..) {
            if let Some(first) = self.first.get_mut(usize::from(tag.code)) {
                *first = 0;
            }
        }
        self.kind.clear();
        self.start = start;
        self.damage = None;
        self.is_cut = false;
    }

    pub(super) fn set_kind(&mut self, value: &'a [u8]) {
        self.padding = &value[value.trim_ascii_end().len()..];
        // Ctrl-Z may follow the last line of a DOS file.
        let kind = value.trim_ascii().iter().take_while(|&&byte| byte != 0x1a);
        kind.take(MAX_KIND_BYTES).for_each(|byte| self.kind.push(byte.to_ascii_uppercase()));
    }

    #[inline]
    pub(super) fn push(&mut self, tag: Tag<'a>) {
        self.tags.push(tag);
        if let Some(first @ 0) = self.first.get_mut(usize::from(tag.code)) {
            *first = self.tags.len() as u32;
        }
    }

    pub(crate) fn kind(&self) -> &[u8] {
        &self.kind
    }

    /// Fails if the record is damaged.
    #[inline]
    pub(crate) fn check_whole(&self) -> Result<()> {
        let Some(damage) = self.damage else { return Ok(()) };
        Err(Error::malformed(Place::Nowhere, format!("a group code is expected at {damage}")))
    }

    pub(crate) fn tags(&self) -> &[Tag<'a>] {
        &self.tags
    }

    /// The tags after the first one of `code`; none without it.
    pub(crate) fn after(&self, code: u16) -> &[Tag<'a>] {
        self.index(code).map_or(&[], |index| &self.tags[index + 1..])
    }

    /// The extended data of `application`; none if it has none here.
    #[inline]
    pub(crate) fn extended(&self, application: &str) -> &[Tag<'a>] {
        if self.tags.last().is_none_or(|tag| tag.code < 1000) {
            return &[];
        }
        let is_head = |tag: &Tag<'_>| {
            tag.code == 1001 && tag.word().eq_ignore_ascii_case(application.as_bytes())
        };
        let rest = self.tags.iter().position(is_head).map_or(&[][..], |at| &self.tags[at + 1..]);
        &rest[..rest.iter().position(|tag| tag.code == 1001).unwrap_or(rest.len())]
    }

    /// The handle, or else the position.
    pub(crate) fn place(&self) -> Place {
        self.handle(5).map_or(self.start, Place::Handle)
    }

    /// The handle or pointer in the first tag of `code`.
    #[inline]
    pub(crate) fn handle(&self, code: u16) -> Option<u64> {
        self.get(code)?.handle()
    }

    #[inline]
    pub(crate) fn index(&self, code: u16) -> Option<usize> {
        match self.first.get(usize::from(code)) {
            Some(&first) => (first as usize).checked_sub(1),
            None => self.tags.iter().position(|tag| tag.code == code),
        }
    }

    /// The first tag of `code`.
    #[inline]
    pub(crate) fn get(&self, code: u16) -> Option<&Tag<'a>> {
        self.index(code).map(|index| &self.tags[index])
    }

    pub(crate) fn word(&self, code: u16) -> Option<&'a [u8]> {
        self.get(code).map(Tag::word)
    }

    /// A string with its own blanks but without the file's padding. Blanks matter where a value
    /// continues in the next tag.
    pub(crate) fn verbatim(&self, tag: &Tag<'a>) -> &'a [u8] {
        // Some programs pad all lines to one width, counted in bytes or in characters.
        let width = self.kind.len() + self.padding.len();
        let characters = || tag.value.iter().filter(|&&byte| byte & 0xC0 != 0x80).count();
        if self.padding.starts_with(b"  ") && [tag.value.len(), characters()].contains(&width) {
            return tag.value.trim_ascii_end();
        }
        let value = tag.value.strip_suffix(self.padding).unwrap_or(tag.value);
        value.strip_suffix(b"\r").unwrap_or(value)
    }

    /// A number that must be there.
    #[inline]
    pub(crate) fn real(&self, code: u16) -> Result<f64> {
        let missing = || Error::malformed(Place::Nowhere, format!("group {code} is missing"));
        self.get(code).ok_or_else(missing)?.real()
    }

    #[inline]
    pub(crate) fn real_or(&self, code: u16, default: f64) -> Result<f64> {
        self.get(code).map_or(Ok(default), Tag::real)
    }

    #[inline]
    pub(crate) fn integer_or(&self, code: u16, default: i64) -> Result<i64> {
        self.get(code).map_or(Ok(default), Tag::integer)
    }

    /// The point whose X has `code`. Before R11 its Z may be the elevation, group 38.
    #[inline]
    pub(crate) fn point(&self, code: u16) -> Result<Vec3> {
        let z = self.get(code + 20).or(self.get(38)).map_or(Ok(0.0), Tag::real)?;
        Ok(Vec3::new(self.real(code)?, self.real(code + 10)?, z))
    }

    /// The vector whose X has `code`, with what is missing taken from `default`.
    #[inline]
    pub(crate) fn vector_or(&self, code: u16, default: Vec3) -> Result<Vec3> {
        let [x, y] = [self.real_or(code, default.x)?, self.real_or(code + 10, default.y)?];
        Ok(Vec3::new(x, y, self.real_or(code + 20, default.z)?))
    }
}
