//! ATTRIB and ATTDEF: a TEXT with a tag. From R2018 either may embed an MTEXT.

use super::super::super::text::{CONSTANT, INVISIBLE, PRESET, VERIFIED};
use super::super::entity::Writer;
use super::super::handles::MODEL_SPACE;
use super::super::line_types::short_string;
use super::codes::Speller;
use super::{Letters, needs_paragraph, row};
use crate::formats::DxfVersion;
use crate::model::{Attribute, Item, Result, Shape, Text};

/// In group 71 after the tag: an ATTRIB that embeds an MTEXT.
const EMBEDDING_VALUE: i64 = 2;
/// The same for an ATTDEF.
const EMBEDDING_TEMPLATE: i64 = 4;

/// Whether an INSERT is being written with attributes.
#[derive(Clone, Copy, PartialEq)]
pub(in super::super) enum Attached {
    No,
    /// They belong to the INSERT with this handle.
    To(u64),
}

impl Writer<'_> {
    /// Writes the first of `items` with the values of its attributes. Returns how many that were.
    #[inline]
    pub(in super::super) fn with_attributes(&mut self, items: &[Item]) -> Result<usize> {
        let is_value = |item: &&Item| item.attribute().is_some_and(|own| !own.template);
        let count = match items[0].shape {
            Shape::Instance(_) => items[1..].iter().take_while(is_value).count(),
            _ => 0,
        };
        if count == 0 {
            return self.item(&items[0]).map(|()| 1);
        }
        let holds = |item: &&Item| matches!(&item.shape, Shape::Text(text) if self.holds(text));
        let (values, others): (Vec<&Item>, Vec<&Item>) = items[1..=count].iter().partition(holds);
        let insert = self.next_handle;
        if !values.is_empty() {
            self.attached = Attached::To(insert);
        }
        self.item(&items[0])?;
        values.into_iter().try_for_each(|value| self.item(value))?;
        if std::mem::replace(&mut self.attached, Attached::No) != Attached::No {
            self.begin_member("SEQEND", insert, &items[0]);
        }
        others.into_iter().try_for_each(|other| self.item(other))?;
        Ok(1 + count)
    }

    /// Whether an attribute of this version can look like `text`.
    fn holds(&self, text: &Text) -> bool {
        self.tags.version >= DxfVersion::R2018 || !needs_paragraph(text)
    }

    /// Writes `text` as an attribute, if it is one here. Returns whether it did.
    pub(super) fn attribute(&mut self, text: &Text, letters: &Letters, item: &Item) -> bool {
        let Some(attribute) = text.attribute.as_deref() else { return false };
        // A template shows its tag in model space, and in a block only a constant value.
        let shows_tag = attribute.template && !attribute.constant && self.owner == MODEL_SPACE;
        let is_template = shows_tag
            || item.is_placeholder() && attribute.template
            || attribute.template && attribute.constant && self.holds(text);
        let (kind, owner) = match self.attached {
            Attached::To(insert) => ("ATTRIB", insert),
            Attached::No if is_template => ("ATTDEF", self.owner),
            Attached::No => return item.is_placeholder(),
        };
        // The flags hide it in a way that a CAD program can undo.
        let mut common = item.with_shape(Shape::Point(text.position));
        common.style.hidden &= !(attribute.invisible || is_template && item.is_placeholder());
        let resumed = self
            .template_handle(attribute)
            .map(|own| std::mem::replace(&mut self.next_handle, own));
        self.begin_member(kind, owner, &common);
        self.next_handle = resumed.unwrap_or(self.next_handle);
        self.tags.subclass("AcDbText");
        let mut speller = Speller::new(text, self.tags.version);
        match text.formatted().filter(|_| !needs_paragraph(text)) {
            _ if shows_tag => speller.words(&attribute.default),
            Some(formatting) => speller.line(&formatting.paragraphs[0].runs),
            None => speller.words(&text.content.replace('\n', " ")),
        }
        self.line_groups(text, letters, text.position, &speller.take()[0]);
        self.tag_groups(attribute, is_template, row(text));
        if self.tags.version >= DxfVersion::R2018 && (text.paragraph || needs_paragraph(text)) {
            self.tags.integer(71, if is_template { EMBEDDING_TEMPLATE } else { EMBEDDING_VALUE });
            self.tags.integer(72, 0);
            self.tags.point(11, text.position);
            self.tags.string(101, "Embedded Object");
            self.paragraph_groups(text, letters);
        }
        self.end(item);
        true
    }

    /// The handle that is set aside for a template to which multileaders point.
    fn template_handle(&self, attribute: &Attribute) -> Option<u64> {
        let plan = self.plan;
        let after_first =
            self.owner.checked_sub(plan.block_handle(0)).filter(|_| attribute.template)?;
        let block = after_first / (plan.block_handle(1) - plan.block_handle(0));
        plan.annotations
            .template(block as usize, &attribute.tag)
            .map(|own| plan.annotation_handle(own))
    }

    fn tag_groups(&mut self, attribute: &Attribute, is_template: bool, row: i64) {
        let tags = &mut self.tags;
        tags.subclass(if is_template { "AcDbAttributeDefinition" } else { "AcDbAttribute" });
        if tags.version >= DxfVersion::R2010 {
            tags.integer(280, 0);
        }
        if is_template {
            short_string(tags, 3, &attribute.prompt);
        }
        short_string(tags, 2, if attribute.tag.is_empty() { "_" } else { &attribute.tag });
        let flags = [
            (attribute.invisible, INVISIBLE),
            (attribute.constant, CONSTANT),
            (attribute.verified, VERIFIED),
            (attribute.preset, PRESET),
        ];
        tags.integer(70, flags.into_iter().map(|(is_set, flag)| i64::from(is_set) * flag).sum());
        if row != 0 {
            tags.integer(74, row);
        }
        if tags.version >= DxfVersion::R2007 {
            tags.integer(280, attribute.locked.into());
        }
    }
}
