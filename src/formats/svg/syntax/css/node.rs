//! The tree of elements as selectors see it.

use std::cell::Cell;

use selectors::OpaqueElement;
use selectors::attr::{AttrSelectorOperation, CaseSensitivity, NamespaceConstraint};
use selectors::bloom::BloomFilter;
use selectors::matching::{ElementSelectorFlags, MatchingContext};

use super::super::{Element, Tree};
use super::selector::{Absent, Svg, Word};

/// Looking through this many bytes of text counts as one step.
pub(super) const BYTES_PER_STEP: usize = 16;

/// The work that styling may still do, in steps of about one comparison.
#[derive(Debug)]
pub(super) struct Budget(pub(super) Cell<usize>);

impl Budget {
    /// Takes a step that looks through `bytes` of text. False if the budget is spent.
    pub(super) fn step(&self, bytes: usize) -> bool {
        self.0.set(self.0.get().saturating_sub(1 + bytes / BYTES_PER_STEP));
        !self.is_spent()
    }

    pub(super) fn is_spent(&self) -> bool {
        self.0.get() == 0
    }
}

/// An element. Once the budget is spent it has no neighbours, which ends any search.
#[derive(Clone, Copy, Debug)]
pub(super) struct Node<'t> {
    pub(super) tree: &'t Tree<'t>,
    /// The siblings before and after each element; 0 where there is none.
    pub(super) siblings: &'t [[usize; 2]],
    pub(super) budget: &'t Budget,
    pub(super) index: usize,
}

pub(super) fn siblings(tree: &Tree<'_>) -> Vec<[usize; 2]> {
    let mut siblings = vec![[0; 2]; tree.elements.len()];
    for parent in &tree.elements {
        for (before, after) in parent.elements().zip(parent.elements().skip(1)) {
            siblings[before][1] = after;
            siblings[after][0] = before;
        }
    }
    siblings
}

impl<'t> Node<'t> {
    pub(super) fn element(&self) -> &'t Element<'t> {
        &self.tree.elements[self.index]
    }

    fn go_to(&self, index: Option<usize>) -> Option<Self> {
        index.filter(|_| self.budget.step(0)).map(|index| Node { index, ..*self })
    }

    fn sibling(&self, side: usize) -> Option<Self> {
        self.go_to(Some(self.siblings[self.index][side]).filter(|&index| index != 0))
    }

    fn has_attribute(&self, is_named: impl Fn(&str) -> bool, test: impl Fn(&str) -> bool) -> bool {
        let mut attributes = self.element().attributes.iter().take_while(|_| self.budget.step(0));
        attributes.any(|(key, value)| is_named(key) && self.budget.step(value.len()) && test(value))
    }
}

impl selectors::Element for Node<'_> {
    type Impl = Svg;

    fn opaque(&self) -> OpaqueElement {
        OpaqueElement::new(self.element())
    }

    fn parent_element(&self) -> Option<Self> {
        self.go_to(self.element().parent())
    }

    fn prev_sibling_element(&self) -> Option<Self> {
        self.sibling(0)
    }

    fn next_sibling_element(&self) -> Option<Self> {
        self.sibling(1)
    }

    fn first_element_child(&self) -> Option<Self> {
        self.go_to(self.element().elements().next())
    }

    fn has_local_name(&self, name: &Word) -> bool {
        self.budget.step(0) && self.element().name.eq_ignore_ascii_case(&name.0)
    }

    fn has_namespace(&self, _: &Word) -> bool {
        false
    }

    fn is_same_type(&self, other: &Self) -> bool {
        self.element().name == other.element().name
    }

    fn attr_matches(
        &self,
        namespace: &NamespaceConstraint<&Word>,
        name: &Word,
        operation: &AttrSelectorOperation<&Word>,
    ) -> bool {
        let is_named = |key: &str| match key.split_once(':') {
            Some((_, local)) => *namespace == NamespaceConstraint::Any && local == &*name.0,
            None => key.eq_ignore_ascii_case(&name.0),
        };
        self.has_attribute(is_named, |value| operation.eval_str(value))
    }

    fn has_id(&self, id: &Word, _: CaseSensitivity) -> bool {
        self.has_attribute(|key| key.eq_ignore_ascii_case("id"), |value| value.trim() == &*id.0)
    }

    fn has_class(&self, name: &Word, _: CaseSensitivity) -> bool {
        let lists = |value: &str| value.split_ascii_whitespace().any(|class| class == &*name.0);
        self.has_attribute(|key| key.eq_ignore_ascii_case("class"), lists)
    }

    fn is_empty(&self) -> bool {
        self.element().children.is_empty()
    }

    fn is_root(&self) -> bool {
        self.index == 0
    }

    // The rest asks about things that only a browser's documents have.

    fn match_non_ts_pseudo_class(&self, _: &Absent, _: &mut MatchingContext<Svg>) -> bool {
        false
    }

    fn match_pseudo_element(&self, _: &Absent, _: &mut MatchingContext<Svg>) -> bool {
        false
    }

    fn parent_node_is_shadow_root(&self) -> bool {
        false
    }

    fn containing_shadow_host(&self) -> Option<Self> {
        None
    }

    fn is_pseudo_element(&self) -> bool {
        false
    }

    fn is_html_element_in_html_document(&self) -> bool {
        false
    }

    fn apply_selector_flags(&self, _: ElementSelectorFlags) {}

    fn is_link(&self) -> bool {
        false
    }

    fn is_html_slot_element(&self) -> bool {
        false
    }

    fn has_custom_state(&self, _: &Word) -> bool {
        false
    }

    fn imported_part(&self, _: &Word) -> Option<Word> {
        None
    }

    fn is_part(&self, _: &Word) -> bool {
        false
    }

    fn add_element_unique_hashes(&self, _: &mut BloomFilter) -> bool {
        false
    }
}
