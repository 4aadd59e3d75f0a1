//! The tree of elements, and the parsers that build it from text.

mod builder;
pub(super) mod css;
pub(super) mod entities;
mod parse;

use std::borrow::Cow;

pub(super) use self::parse::parse;
use crate::model::Place;

const NAMESPACE: &str = "http://www.w3.org/2000/svg";
/// What the root has for the index of its parent.
const NO_PARENT: usize = usize::MAX;
/// For the instance limit, this many bytes of repeated text count as one item. A short curve takes
/// about as many in path data.
const BYTES_PER_ITEM: usize = 8;

fn lower_case(name: &str) -> Cow<'_, str> {
    let has_capital = name.bytes().any(|byte| byte.is_ascii_uppercase());
    if has_capital { name.to_ascii_lowercase().into() } else { name.into() }
}

/// What an element holds.
#[derive(Debug)]
pub(super) enum Child<'a> {
    /// An index into [`Tree::elements`].
    Element(usize),
    Text(Cow<'a, str>),
}

#[derive(Debug)]
pub(super) struct Element<'a> {
    /// In lower case and without its prefix; empty for an element of another vocabulary.
    pub(super) name: Cow<'a, str>,
    pub(super) place: Place,
    parent: usize,
    attributes: Vec<(&'a str, Cow<'a, str>)>,
    pub(super) children: Vec<Child<'a>>,
}

impl Element<'_> {
    /// The index of the element around this one.
    pub(super) fn parent(&self) -> Option<usize> {
        Some(self.parent).filter(|&parent| parent != NO_PARENT)
    }

    /// An attribute as it stands. Names match in any letter case, as in SVG saved from a web page.
    pub(super) fn raw(&self, name: &str) -> Option<&str> {
        let found = self.attributes.iter().find(|(key, _)| key.eq_ignore_ascii_case(name));
        found.map(|(_, value)| value.as_ref())
    }

    /// An attribute without the blanks around it; `None` if nothing else is left.
    pub(super) fn get(&self, name: &str) -> Option<&str> {
        self.raw(name).map(str::trim).filter(|value| !value.is_empty())
    }

    /// Whether `xml:space` preserves blanks; `None` if it is not set.
    pub(super) fn keeps_blanks(&self) -> Option<bool> {
        self.get("xml:space").map(|mode| mode == "preserve")
    }

    /// The characters directly inside.
    pub(super) fn own_text(&self) -> String {
        let pieces = self.children.iter().filter_map(|child| match child {
            Child::Text(text) => Some(&**text),
            Child::Element(_) => None,
        });
        pieces.collect()
    }

    /// About how many bytes its attributes take in the file.
    pub(super) fn attribute_bytes(&self) -> usize {
        self.attributes.iter().map(|(_, value)| 4 + value.len()).sum()
    }

    /// The link, under whatever prefix.
    pub(super) fn href(&self) -> Option<&str> {
        let prefixed = || self.attributes.iter().find(|(key, _)| key.ends_with(":href"));
        self.get("href").or_else(|| Some(prefixed()?.1.trim()))
    }

    /// The indices of the elements directly inside.
    pub(super) fn elements(&self) -> impl Iterator<Item = usize> {
        self.children.iter().filter_map(|child| match child {
            Child::Element(index) => Some(*index),
            Child::Text(_) => None,
        })
    }
}

/// All elements in the order of the file, the root first.
#[derive(Debug, Default)]
pub(super) struct Tree<'a> {
    pub(super) elements: Vec<Element<'a>>,
    /// The first comment, where programs name themselves.
    pub(super) comment: Option<&'a str>,
    /// What the root says of blanks in text.
    pub(super) keeps_blanks: bool,
}

impl<'a> Tree<'a> {
    pub(super) fn root(&self) -> &Element<'a> {
        &self.elements[0]
    }

    /// The elements directly inside `parent`.
    pub(super) fn inside(&self, parent: &Element<'_>) -> impl Iterator<Item = &Element<'a>> {
        parent.elements().map(|index| &self.elements[index])
    }

    /// All the characters inside an element.
    pub(super) fn text_of(&self, element: &Element<'_>) -> String {
        let piece = |child: &Child<'_>| match child {
            Child::Text(text) => text.to_string(),
            Child::Element(index) => self.text_of(&self.elements[*index]),
        };
        element.children.iter().map(piece).collect()
    }

    /// The cost of reading an element again, in items. A group's members count as one each, since
    /// they add their own cost when they are visited.
    pub(super) fn reread_cost(&self, element: &Element<'_>) -> usize {
        let is_group = matches!(&*element.name, "g" | "a" | "svg" | "symbol" | "defs");
        let child = |child: &Child<'_>| match child {
            Child::Text(text) => 1 + text.len() / BYTES_PER_ITEM,
            Child::Element(index) if !is_group || self.elements[*index].name == "title" => {
                self.reread_cost(&self.elements[*index])
            }
            Child::Element(_) => 1,
        };
        1 + element.attribute_bytes() / BYTES_PER_ITEM
            + element.children.iter().map(child).sum::<usize>()
    }

    /// The first element of a name directly inside `parent`.
    pub(super) fn child(&self, parent: &Element<'_>, name: &str) -> Option<&Element<'a>> {
        self.inside(parent).find(|child| child.name == name)
    }
}
