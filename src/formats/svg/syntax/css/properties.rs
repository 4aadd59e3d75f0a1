//! The declarations that apply to one element.

use std::ops::Deref;
use std::rc::Rc;

use super::property::{Name, Property};
use super::variables::Variables;

/// The value of a property.
#[derive(Clone, Debug)]
pub(crate) enum Value<'t> {
    Attribute(&'t str),
    Css(Rc<str>),
}

impl Deref for Value<'_> {
    type Target = str;

    fn deref(&self) -> &str {
        match self {
            Value::Attribute(text) => text,
            Value::Css(text) => text,
        }
    }
}

/// What an element sets itself. Variables and keywords such as `initial` are resolved, and an
/// inherited property that keeps its parent's value is absent.
#[derive(Debug, Default)]
pub(crate) struct Properties<'t> {
    /// Of two declarations, the later wins.
    pub(super) declared: Vec<(Name, Value<'t>)>,
    /// A bit for each [`Property`] among them.
    pub(super) present: u64,
    pub(crate) variables: Variables,
    /// Whether `inherit` took a value that is not inherited by itself from the parent in the file.
    pub(crate) copies_parent: bool,
}

impl<'t> Properties<'t> {
    /// Whether the element sets a property. Most are not set, and this tells so at once.
    pub(crate) fn has(&self, property: Property) -> bool {
        self.present >> property as u8 & 1 == 1
    }

    /// The values of a property, the winning one first. The next counts if one cannot be read.
    pub(crate) fn values(&self, property: Property) -> impl Iterator<Item = &Value<'t>> {
        let declared = if self.has(property) { &self.declared[..] } else { &[] };
        let wanted =
            declared.iter().rev().filter(move |(name, _)| *name == Name::Applied(property));
        wanted.map(|(_, value)| value)
    }

    pub(crate) fn get(&self, property: Property) -> Option<&str> {
        if !self.has(property) {
            return None;
        }
        self.values(property).next().map(|value| &**value)
    }

    pub(crate) fn is(&self, property: Property, keyword: &str) -> bool {
        self.get(property).is_some_and(|value| value.eq_ignore_ascii_case(keyword))
    }

    /// The value of a property, unless it is `none`.
    pub(crate) fn unless_none(&self, property: Property) -> Option<&str> {
        self.get(property).filter(|value| !value.eq_ignore_ascii_case("none"))
    }

    /// The declarations of properties that are not applied or not known, the winning ones first.
    pub(crate) fn others(&self) -> impl Iterator<Item = (&Name, &str)> {
        let others =
            self.declared.iter().rev().filter(|(name, _)| !matches!(name, Name::Applied(_)));
        others.map(|(name, value)| (name, &**value))
    }

    pub(super) fn push(&mut self, name: Name, value: Value<'t>) {
        if let Name::Applied(property) = name {
            self.present |= 1 << property as u8;
        }
        self.declared.push((name, value));
    }

    /// Forgets the declarations of a property so far.
    pub(super) fn forget(&mut self, property: Property) {
        if self.has(property) {
            self.declared.retain(|(name, _)| *name != Name::Applied(property));
            self.present &= !(1 << property as u8);
        }
    }
}
