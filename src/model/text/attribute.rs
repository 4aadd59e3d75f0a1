//! The fields of a definition, and their values.

use crate::model::{Document, Item, Shape};

/// A named field of a definition, which each instance fills in.
///
/// The values of an instance are the texts with an attribute that follow it in its list.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Attribute {
    /// The name of the field.
    pub tag: String,
    /// What a CAD program asks for its value; may be empty.
    pub prompt: String,
    /// Whether the text declares the field, with its default as content. In a definition its item
    /// is hidden unless it is `constant`, and goes wherever the definition does not stay one.
    pub template: bool,
    /// The default of a template in model space, which shows its tag as content. Else empty.
    pub default: String,
    /// Whether the value is the same for all instances.
    pub constant: bool,
    /// Whether values are hidden. The item of a value says so too.
    pub invisible: bool,
    /// Whether a CAD program asks for the value twice.
    pub verified: bool,
    /// Whether it takes the default without asking.
    pub preset: bool,
    /// Whether it keeps the value from being moved.
    pub locked: bool,
}

impl Item {
    /// The attribute of a text.
    #[inline]
    pub(crate) fn attribute(&self) -> Option<&Attribute> {
        if let Shape::Text(text) = &self.shape { text.attribute.as_deref() } else { None }
    }

    /// Whether it is there only for the sake of an attribute: a hidden template or a blank value.
    #[inline]
    pub(crate) fn is_placeholder(&self) -> bool {
        let Shape::Text(text) = &self.shape else { return false };
        text.attribute.as_ref().is_some_and(|attribute| {
            attribute.template && !attribute.constant && self.style.hidden
                || text.content.trim().is_empty()
        })
    }

    /// Makes plain text of the values of each instance that `goes`, lest they pass for those of another.
    pub(crate) fn release_values(items: &mut Vec<Item>, goes: impl Fn(&Item) -> bool) {
        let mut last_instance: Option<bool> = None;
        items.retain_mut(|item| {
            if item.attribute().is_none_or(|attribute| attribute.template) {
                last_instance = matches!(item.shape, Shape::Instance(_)).then(|| goes(item));
                return true;
            }
            last_instance == Some(false) || item.release()
        });
    }

    /// Makes plain text of an attribute. Returns whether that is worth keeping.
    pub(crate) fn release(&mut self) -> bool {
        let is_kept = !self.is_placeholder();
        if let Shape::Text(text) = &mut self.shape {
            text.attribute = None;
        }
        is_kept
    }
}

impl Document {
    /// Makes plain text of all attributes that show something, and drops the others.
    pub(crate) fn release_attributes(&mut self) {
        if self.all_items().any(|item| item.attribute().is_some()) {
            self.item_lists_mut().for_each(|items| items.retain_mut(Item::release));
            self.prune();
        }
    }
}
