//! Directory entries: the type of an entity and its attributes, in twenty fields of eight columns.

use super::columns::fixed_number;
use crate::model::{Error, Fault, Place, Result};

/// A field of a directory entry, by the standard's number: 1 to 10 on its first line, then 11 to
/// 20.
#[derive(Clone, Copy)]
pub(super) enum Field {
    Kind = 1,
    Parameters = 2,
    LineFont = 4,
    Level = 5,
    View = 6,
    Matrix = 7,
    Status = 9,
    KindAgain = 11,
    LineWeight = 12,
    Color = 13,
    LineCount = 14,
    Form = 15,
    Label = 18,
    Subscript = 19,
}

/// A directory entry.
#[derive(Clone, Copy, Debug)]
pub(in crate::formats::iges) struct Entry<'a> {
    /// The sequence number of its first line, by which others point to it.
    pub(in crate::formats::iges) number: u32,
    /// The entity type, such as 110 for a line.
    pub(in crate::formats::iges) kind: i64,
    lines: [&'a [u8]; 2],
}

impl<'a> Entry<'a> {
    #[inline]
    pub(super) fn new(number: u32, lines: [&'a [u8]; 2]) -> Entry<'a> {
        let mut entry = Entry { number, kind: 0, lines };
        entry.kind = entry.field(Field::Kind);
        entry
    }

    #[inline]
    fn text(&self, field: Field) -> &[u8] {
        let index = field as usize - 1;
        let rest = self.lines[index / 10].get(8 * (index % 10)..).unwrap_or_default();
        &rest[..rest.len().min(8)]
    }

    #[inline]
    pub(super) fn field(&self, field: Field) -> i64 {
        fixed_number(self.text(field)).unwrap_or(0)
    }

    /// One of the four two-digit parts of the status number: blanking, subordinate switch, use and
    /// hierarchy. Blanks are zeros.
    fn status(&self, part: usize) -> i64 {
        self.text(Field::Status).get(2 * part..2 * part + 2).and_then(fixed_number).unwrap_or(0)
    }

    pub(in crate::formats::iges) fn place(&self) -> Place {
        Place::Directory(self.number)
    }

    #[cold]
    pub(in crate::formats::iges) fn fault(&self, message: impl Fault) -> Error {
        Error::malformed(self.place(), message)
    }

    /// Whether the two lines agree on the type, as they do unless the file is damaged.
    pub(in crate::formats::iges) fn is_sound(&self) -> bool {
        fixed_number(self.text(Field::Kind)).is_some()
            && [0, self.kind].contains(&self.field(Field::KindAgain))
    }

    /// Whether the level and the colour are numbers, and the status is one that IGES defines.
    pub(in crate::formats::iges) fn has_sound_attributes(&self) -> bool {
        const MAX_STATUS: [i64; 4] = [1, 3, 6, 2];
        let is_number = |&field: &Field| fixed_number(self.text(field)).is_some();
        [Field::Level, Field::Status, Field::Color].iter().all(is_number)
            && (0..4).all(|part| (0..=MAX_STATUS[part]).contains(&self.status(part)))
    }

    /// The form number. One that is no number gives a form that no entity has.
    pub(in crate::formats::iges) fn form(&self) -> i64 {
        fixed_number(self.text(Field::Form)).unwrap_or(i64::MIN)
    }

    /// A font number, or the negated pointer to a font. One that is no number gives a font that does
    /// not exist.
    pub(in crate::formats::iges) fn line_font(&self) -> i64 {
        fixed_number(self.text(Field::LineFont)).unwrap_or(i64::MAX)
    }

    /// A number of gradations. It is below zero if it is no number.
    pub(in crate::formats::iges) fn line_weight(&self) -> i64 {
        fixed_number(self.text(Field::LineWeight)).unwrap_or(-1)
    }

    /// Whether it shows in some views only.
    pub(in crate::formats::iges) fn has_view(&self) -> bool {
        fixed_number(self.text(Field::View)) != Some(0)
    }

    /// A level, or the negated pointer to a list of levels.
    pub(in crate::formats::iges) fn level(&self) -> i64 {
        self.field(Field::Level)
    }

    /// The pointer to its matrix, or 0.
    pub(in crate::formats::iges) fn matrix(&self) -> Result<i64> {
        fixed_number(self.text(Field::Matrix))
            .ok_or_else(|| self.fault("its pointer to a matrix is no number"))
    }

    /// A colour number, or the negated pointer to a colour.
    pub(in crate::formats::iges) fn color(&self) -> i64 {
        self.field(Field::Color)
    }

    pub(in crate::formats::iges) fn is_blanked(&self) -> bool {
        self.status(0) == 1
    }

    /// Whether it is marked as a part of another entity.
    pub(in crate::formats::iges) fn is_dependent(&self) -> bool {
        self.status(1) % 2 == 1
    }

    /// Whether it is marked as a member of a group, and as no part of another entity.
    pub(in crate::formats::iges) fn is_member(&self) -> bool {
        self.status(1) == 2
    }

    /// Whether it is marked as annotation, as a reference point or as construction geometry.
    pub(in crate::formats::iges) fn is_auxiliary(&self) -> bool {
        matches!(self.status(2), 1 | 4 | 6)
    }

    /// Whether it is marked as a curve in a surface's parameters.
    pub(in crate::formats::iges) fn is_parametric(&self) -> bool {
        self.status(2) == 5
    }

    /// The label and its subscript.
    pub(in crate::formats::iges) fn label(&self) -> (&[u8], i64) {
        (self.text(Field::Label).trim_ascii(), self.field(Field::Subscript))
    }
}
