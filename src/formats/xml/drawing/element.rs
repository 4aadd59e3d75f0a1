//! An element that is being read or written.

use std::mem::discriminant;

use super::super::syntax::Parser;
use super::super::tag::Tag;
use super::super::write::Printer;
use super::spelling::Spelling;
use crate::model::Result;

/// Names the attributes of a value to an element, and then its children.
pub(in crate::formats::xml) type Describe<E, T> = fn(&mut E, &mut T) -> Result<()>;

/// Reading sets each value that it is shown, and writing spells it.
pub(in crate::formats::xml) trait Element: Sized {
    /// An attribute that is left out if it has the `default`.
    fn optional<V: Spelling>(&mut self, key: &str, value: &mut V, default: V) -> Result<()>;

    fn required<V: Spelling>(&mut self, key: &str, value: &mut V) -> Result<()>;

    /// An attribute whose word chooses the variant of an enum. The first is the default. Reading
    /// gives the variant with the fields that it has in `words`, for the caller to describe.
    fn variant<T: Clone>(&mut self, key: &str, value: &mut T, words: &[(&str, T)]) -> Result<()>;

    /// A child for each member of `list`. Reading starts each from `blank`.
    fn children<T: Clone>(
        &mut self,
        name: &'static str,
        list: &mut Vec<T>,
        blank: T,
        describe: Describe<Self, T>,
    ) -> Result<()>;

    /// At most one child.
    fn child<T: Clone>(
        &mut self,
        name: &'static str,
        value: &mut Option<T>,
        blank: T,
        describe: Describe<Self, T>,
    ) -> Result<()>;

    /// An attribute that is left out if it is false, zero, empty or `None`.
    fn plain<V: Spelling + Default>(&mut self, key: &str, value: &mut V) -> Result<()> {
        self.optional(key, value, V::default())
    }
}

impl Element for Printer {
    fn optional<V: Spelling>(&mut self, key: &str, value: &mut V, default: V) -> Result<()> {
        if *value == default { Ok(()) } else { self.required(key, value) }
    }

    fn required<V: Spelling>(&mut self, key: &str, value: &mut V) -> Result<()> {
        value.write(self, key);
        Ok(())
    }

    fn variant<T: Clone>(&mut self, key: &str, value: &mut T, words: &[(&str, T)]) -> Result<()> {
        let found =
            words.iter().skip(1).find(|(_, each)| discriminant(each) == discriminant(value));
        Printer::optional(self, key, found.map(|(word, _)| *word));
        Ok(())
    }

    fn children<T: Clone>(
        &mut self,
        name: &'static str,
        list: &mut Vec<T>,
        _: T,
        describe: Describe<Self, T>,
    ) -> Result<()> {
        list.iter_mut().try_for_each(|member| self.element(name, member, describe))
    }

    fn child<T: Clone>(
        &mut self,
        name: &'static str,
        value: &mut Option<T>,
        _: T,
        describe: Describe<Self, T>,
    ) -> Result<()> {
        value.iter_mut().try_for_each(|member| self.element(name, member, describe))
    }
}

impl Printer {
    /// Prints a whole element.
    pub(in crate::formats::xml) fn element<T>(
        &mut self,
        name: &'static str,
        value: &mut T,
        describe: Describe<Printer, T>,
    ) -> Result<()> {
        describe(self.open(name), value)?;
        self.close();
        Ok(())
    }
}

/// A parsed element. Describing it takes attributes and children away, so what is left is unknown.
pub(in crate::formats::xml) struct Node<'a> {
    tag: Tag<'a>,
    children: Vec<Node<'a>>,
}

impl<'a> Node<'a> {
    /// Reads attributes of `tag` into `value`. The rest of the element is left to the caller.
    pub(in crate::formats::xml) fn attributes<T>(
        tag: &mut Tag<'a>,
        value: &mut T,
        describe: Describe<Node<'a>, T>,
    ) -> Result<()> {
        let mut node = Node { tag: tag.clone(), children: Vec::new() };
        describe(&mut node, value)?;
        *tag = node.tag;
        Ok(())
    }

    /// Reads all that is left of the element which `tag` opened into `value`.
    pub(in crate::formats::xml) fn whole<T>(
        parser: &mut Parser<'a>,
        tag: &Tag<'a>,
        mut value: T,
        describe: Describe<Node<'a>, T>,
    ) -> Result<T> {
        let node = Node::parse(parser, tag.clone())?;
        let tag = node.finish(&mut value, describe)?;
        parser.note_commas(&tag);
        Ok(value)
    }

    fn parse(parser: &mut Parser<'a>, tag: Tag<'a>) -> Result<Node<'a>> {
        let mut children = Vec::new();
        while let Some(child) = parser.next()? {
            children.push(Node::parse(parser, child)?);
        }
        Ok(Node { tag, children })
    }

    /// Describes the node, and fails if anything of it is left.
    fn finish<T>(mut self, value: &mut T, describe: Describe<Node<'a>, T>) -> Result<Tag<'a>> {
        describe(&mut self, value)?;
        self.tag.check_taken()?;
        match self.children.first() {
            Some(child) => Err(child.tag.misplaced(&self.tag)),
            None => Ok(self.tag),
        }
    }

    fn read_child<T>(
        &mut self,
        node: Node<'a>,
        mut value: T,
        describe: Describe<Self, T>,
    ) -> Result<T> {
        self.tag.decimal_comma |= node.finish(&mut value, describe)?.decimal_comma;
        Ok(value)
    }
}

impl Element for Node<'_> {
    fn optional<V: Spelling>(&mut self, key: &str, value: &mut V, default: V) -> Result<()> {
        *value = V::read(&mut self.tag, key)?.unwrap_or(default);
        Ok(())
    }

    fn required<V: Spelling>(&mut self, key: &str, value: &mut V) -> Result<()> {
        *value = self.tag.required(key, V::read)?;
        Ok(())
    }

    fn variant<T: Clone>(&mut self, key: &str, value: &mut T, words: &[(&str, T)]) -> Result<()> {
        *value = self.tag.choice(key, words)?.unwrap_or_else(|| words[0].1.clone());
        Ok(())
    }

    fn children<T: Clone>(
        &mut self,
        name: &'static str,
        list: &mut Vec<T>,
        blank: T,
        describe: Describe<Self, T>,
    ) -> Result<()> {
        let named: Vec<_> = self.children.extract_if(.., |child| child.tag.name == name).collect();
        let members = named.into_iter().map(|node| self.read_child(node, blank.clone(), describe));
        *list = members.collect::<Result<_>>()?;
        Ok(())
    }

    fn child<T: Clone>(
        &mut self,
        name: &'static str,
        value: &mut Option<T>,
        blank: T,
        describe: Describe<Self, T>,
    ) -> Result<()> {
        let first = self.children.iter().position(|child| child.tag.name == name);
        let node = first.map(|index| self.children.remove(index));
        *value = node.map(|node| self.read_child(node, blank, describe)).transpose()?;
        Ok(())
    }
}
