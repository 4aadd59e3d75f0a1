//! Entities as free-format text, before they have their numbers and their lines.

use crate::formats::iges::syntax::escape;
use crate::formats::number::{push_integer, push_pointed};
use crate::geometry::{Affine, Vec3};

/// Stands for a comma inside a string until the lines are broken, so that every real comma in the
/// text is a delimiter, after which a line may end.
pub(super) const STRING_COMMA: u8 = 1;

/// Where an entity stands.
#[derive(Clone, Copy, Debug)]
pub(super) enum Pointer {
    /// An index among the entities that are being written together.
    Local(usize),
    /// A sequence number.
    Absolute(usize),
}

impl Pointer {
    /// The sequence number, if the first local entity has the number `first`.
    pub(super) fn resolve(self, first: usize) -> usize {
        match self {
            Pointer::Local(index) => first + 2 * index,
            Pointer::Absolute(number) => number,
        }
    }
}

/// An entity's place in the file's structure.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Status {
    Independent,
    /// Part of another entity.
    Dependent,
    /// Part of another, in a surface's parameters.
    Parametric,
    /// A colour, a line font or a subfigure.
    Definition,
}

/// What the directory says of an entity.
#[derive(Clone, Copy, Debug)]
pub(super) struct Attributes {
    pub(super) status: Status,
    pub(super) is_blanked: bool,
    pub(super) level: u32,
    /// A colour number, or a negated sequence number.
    pub(super) color: i32,
    /// A line font number, or a negated sequence number.
    pub(super) font: i32,
    pub(super) matrix: Option<Pointer>,
    pub(super) name: Option<Pointer>,
}

impl Attributes {
    /// The attributes of a plain part of another entity.
    pub(super) const PART: Attributes = Attributes::of(Status::Dependent);

    pub(super) const fn of(status: Status) -> Attributes {
        Attributes {
            status,
            is_blanked: false,
            level: 0,
            color: 0,
            font: 0,
            matrix: None,
            name: None,
        }
    }

    /// The attributes for a part of this entity. It repeats the level, colour, font and blanking, since
    /// some programs show a part by its own.
    pub(super) fn part(&self) -> Attributes {
        let status =
            if self.status == Status::Parametric { Status::Parametric } else { Status::Dependent };
        Attributes { status, matrix: None, name: None, ..*self }
    }
}

/// A directory entry, and where its parameters end in the text.
#[derive(Clone, Copy)]
pub(super) struct Record {
    pub(super) end: usize,
    pub(super) kind: u16,
    pub(super) form: u8,
    pub(super) status: Status,
    pub(super) is_blanked: bool,
    pub(super) has_string: bool,
    pub(super) level: u32,
    pub(super) color: i32,
    pub(super) font: i32,
    /// One more than a local index, or 0.
    pub(super) matrix: u32,
    /// The number of its parameter lines; 0 until they are counted.
    pub(super) lines: u32,
}

/// Entities that are written together.
#[derive(Default)]
pub(super) struct Entities {
    pub(super) text: Vec<u8>,
    pub(super) records: Vec<Record>,
    pub(super) placeholders: Vec<Placeholder>,
}

/// Where a local pointer is still to be put.
#[derive(Clone, Copy)]
pub(super) struct Placeholder {
    /// The offset in the text.
    pub(super) at: usize,
    /// The local index of the entity that it points to.
    pub(super) index: usize,
}

/// Something that can be one or more parameters.
pub(super) trait Parameter {
    fn push_to(self, entity: &mut Entity<'_>);
}

/// An entity whose parameters are being written.
pub(super) struct Entity<'a> {
    entities: &'a mut Entities,
    kind: u16,
    form: u8,
    has_string: bool,
}

impl Parameter for f64 {
    #[inline]
    fn push_to(self, entity: &mut Entity<'_>) {
        push_pointed(entity.next_field(), self);
    }
}

impl Parameter for usize {
    #[inline]
    fn push_to(self, entity: &mut Entity<'_>) {
        push_integer(entity.next_field(), self);
    }
}

impl Parameter for bool {
    fn push_to(self, entity: &mut Entity<'_>) {
        entity.next_field().push(b'0' + u8::from(self));
    }
}

impl Parameter for Vec3 {
    #[inline]
    fn push_to(self, entity: &mut Entity<'_>) {
        entity.push(self.x).push(self.y).push(self.z);
    }
}

impl Parameter for Pointer {
    fn push_to(self, entity: &mut Entity<'_>) {
        match self {
            Pointer::Absolute(number) => number.push_to(entity),
            Pointer::Local(index) => {
                let at = entity.next_field().len();
                entity.entities.placeholders.push(Placeholder { at, index });
            }
        }
    }
}

impl Parameter for &str {
    fn push_to(self, entity: &mut Entity<'_>) {
        entity.has_string = true;
        push_string(entity.next_field(), self);
    }
}

/// Appends a Hollerith string; nothing for an empty one, since a count of zero is not allowed.
pub(super) fn push_string(text: &mut Vec<u8>, string: &str) {
    let plain = escape(string);
    if !plain.is_empty() {
        push_integer(text, plain.len());
        text.push(b'H');
        text.extend(plain.bytes().map(|byte| if byte == b',' { STRING_COMMA } else { byte }));
    }
}

impl Entity<'_> {
    #[inline]
    fn next_field(&mut self) -> &mut Vec<u8> {
        self.entities.text.push(b',');
        &mut self.entities.text
    }

    #[inline]
    pub(super) fn push(&mut self, parameter: impl Parameter) -> &mut Self {
        parameter.push_to(self);
        self
    }

    pub(super) fn all<P: Parameter>(
        &mut self,
        parameters: impl IntoIterator<Item = P>,
    ) -> &mut Self {
        parameters.into_iter().for_each(|parameter| parameter.push_to(self));
        self
    }

    /// A count, and then that many parameters.
    pub(super) fn list<P: Parameter + Copy>(&mut self, parameters: &[P]) -> &mut Self {
        self.push(parameters.len()).all(parameters.iter().copied())
    }

    /// Ends the record and makes its directory entry.
    pub(super) fn end(&mut self, attributes: &Attributes) -> Pointer {
        if let Some(name) = attributes.name {
            // No associativities, and one property.
            self.push(0).push(1).push(name);
        }
        let Entity { kind, form, has_string, .. } = *self;
        let Attributes { status, is_blanked, level, color, font, .. } = *attributes;
        let matrix = attributes.matrix.map_or(0, |matrix| matrix.resolve(0) as u32 / 2 + 1);
        let Entities { text, records, .. } = self.entities;
        text.push(b';');
        records.push(Record {
            end: text.len(),
            kind,
            form,
            status,
            is_blanked,
            has_string,
            level,
            color,
            font,
            matrix,
            lines: 0,
        });
        Pointer::Local(records.len() - 1)
    }
}

impl Entities {
    /// Begins an entity. It must be ended before the next begins, so its parts are written first.
    #[inline]
    pub(super) fn begin(&mut self, kind: u16, form: u8) -> Entity<'_> {
        push_integer(&mut self.text, kind);
        Entity { entities: self, kind, form, has_string: false }
    }

    pub(super) fn len(&self) -> usize {
        self.records.len()
    }

    /// A matrix, which must turn and move only.
    pub(super) fn matrix(&mut self, map: &Affine) -> Pointer {
        let mut entity = self.begin(124, 0);
        (0..3).for_each(|row| _ = entity.push(map.matrix3.row(row)).push(map.translation[row]));
        entity.end(&Attributes::of(Status::Independent))
    }

    /// A name property, if there is a name.
    pub(super) fn name(&mut self, name: Option<&str>) -> Option<Pointer> {
        name.filter(|name| !name.is_empty())
            .map(|name| self.begin(406, 15).push(1).push(name).end(&Attributes::PART))
    }
}
