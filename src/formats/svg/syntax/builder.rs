//! Builds the tree one tag at a time, and keeps its memory within the input limit.

use std::borrow::Cow;

use quick_xml::escape::unescape_with;
use quick_xml::events::attributes::Attributes;
use rustc_hash::FxHashSet;

use super::{Child, Element, NAMESPACE, NO_PARENT, Tree, lower_case};
use crate::formats::Reading;
use crate::model::{Cause, Error, Limits, Place, Result};

/// The tree of an ordinary drawing takes at most this many bytes for each byte of text.
const USUAL_GROWTH: usize = 8;

/// Resolves character references. Text with an unknown reference stays as it is.
pub(super) fn unescaped(text: &str) -> Cow<'_, str> {
    let entity = |name: &str| match name {
        "nbsp" => Some("\u{a0}"),
        _ => quick_xml::escape::resolve_xml_entity(name),
    };
    unescape_with(text, entity).unwrap_or(text.into())
}

pub(super) struct Builder<'a> {
    pub(super) tree: Tree<'a>,
    /// The index and the full name of each element that is not yet closed.
    pub(super) open: Vec<(usize, &'a str)>,
    /// The prefixes that stand for SVG.
    prefixes: FxHashSet<&'a str>,
    limits: Limits,
    /// The bytes of text that have been read.
    pub(super) offset: usize,
    /// The bytes of memory that the tree may have taken.
    held: usize,
}

impl<'a> Builder<'a> {
    pub(super) fn new(limits: Limits) -> Builder<'a> {
        Builder {
            tree: Tree::default(),
            open: Vec::new(),
            prefixes: FxHashSet::default(),
            limits,
            offset: 0,
            held: 0,
        }
    }

    /// Accounts for the memory of one more `T` in the tree. Memory beyond [`USUAL_GROWTH`] counts
    /// against the input limit, since a tag of four bytes takes over a hundred here.
    #[inline]
    fn account_for<T>(&mut self) -> Result<()> {
        // A growing list has room for up to twice its members.
        self.held += 2 * size_of::<T>();
        let excess = self.held.saturating_sub(self.offset.saturating_mul(USUAL_GROWTH));
        self.limits.check_input(excess as u64).map_err(|error| {
            let [reason, message] = [error.reason(), error.message()]
                .map(|limit| format!("the elements take the memory of {limit}"));
            Error::new(error.kind(), reason).on_command_line(message)
        })
    }

    /// Whether the root element has been closed.
    pub(super) fn is_done(&self) -> bool {
        self.open.is_empty() && !self.tree.elements.is_empty()
    }

    /// Opens an element. `tag` is the text between the angle brackets.
    pub(super) fn open(&mut self, tag: &'a str, place: Place) -> Result<()> {
        let full_name = tag.split(|c: char| c.is_ascii_whitespace()).next().unwrap_or(tag);
        let mut attributes = Vec::new();
        for attribute in Attributes::new(tag, full_name.len()).with_checks(false) {
            let attribute = attribute.map_err(|_| {
                Error::malformed(
                    place,
                    format!("an attribute of <{full_name}> is not name=\"value\""),
                )
            })?;
            let key: &'a str = attribute.key.0;
            let Cow::Borrowed(value) = attribute.value else { continue };
            if value == NAMESPACE {
                self.prefixes.extend(key.strip_prefix("xmlns:"));
            }
            self.account_for::<(&str, Cow<'_, str>)>().map_err(|error| error.at(place))?;
            attributes.push((key, unescaped(value)));
        }
        self.account_for::<(Element<'_>, Child<'_>)>().map_err(|error| error.at(place))?;
        let index = self.tree.elements.len();
        let is_foreign = |(key, value): &(&str, Cow<'_, str>)| {
            *key == "xmlns" && !value.is_empty() && value != NAMESPACE
        };
        let name = match full_name.split_once(':') {
            Some((prefix, name)) if index == 0 || self.prefixes.contains(prefix) => name,
            // A fragment cut from a larger file may have lost its declaration.
            Some(("svg", name)) => name,
            None if index == 0 || !attributes.iter().any(is_foreign) => full_name,
            _ => "",
        };
        let name = lower_case(name);
        let parent = self.open.last().map_or(NO_PARENT, |&(parent, _)| parent);
        self.tree.elements.push(Element { name, place, parent, attributes, children: Vec::new() });
        if let Some(&(parent, _)) = self.open.last() {
            self.tree.elements[parent].children.push(Child::Element(index));
        }
        self.open.push((index, full_name));
        Ok(())
    }

    pub(super) fn close(&mut self, name: &str) -> Result<()> {
        match self.open.pop() {
            Some((_, open)) if !open.eq_ignore_ascii_case(name.trim()) => {
                Err(Error::malformed(Place::Nowhere, format!("</{open}> is expected here")))
            }
            _ => Ok(()),
        }
    }

    pub(super) fn text(&mut self, text: Cow<'a, str>) -> Result<()> {
        if let Some(&(parent, _)) = self.open.last()
            && !matches!(&*self.tree.elements[parent].name, "g" | "svg" | "defs" | "")
        {
            self.account_for::<Child<'_>>()
                .map_err(|error| error.at(self.tree.elements[parent].place))?;
            self.tree.elements[parent].children.push(Child::Text(text));
        }
        Ok(())
    }

    /// Fails because the text is truncated, or only reports the loss when salvaging.
    pub(super) fn cut_off(&mut self, end: Place, reading: &mut Reading<'_>) -> Result<()> {
        let Some(&(_, name)) = self.open.last() else {
            return Err(Error::truncated(end, "before its first element"));
        };
        if !reading.options.salvage {
            return Err(Error::truncated(end, format!("inside <{name}>")));
        }
        reading.report.not_carried(
            Cause::Truncated,
            "rest of the file",
            end,
            format!("it is cut off inside <{name}>"),
        );
        // A label that is still open may lack characters.
        for &(index, _) in &self.open {
            if self.tree.elements[index].name == "text" {
                self.tree.elements[index].children.clear();
            }
        }
        Ok(())
    }
}
