//! Finds the selectors that may match an element, without trying them all.
//!
//! A selector can only match where the element, or one of its ancestors, has certain marks: an id,
//! a class, a name or an attribute's value. It is filed under the one of its marks that has the
//! fewest selectors so far, so that `#a path`, `#b path` and so on do not pile up under `path`. An
//! element then looks under its own marks and those of its ancestors.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};
use selectors::Element as _;
use selectors::attr::{AttrSelectorOperator, ParsedCaseSensitivity};
use selectors::parser::{Combinator, Component};

use super::node::Node;
use super::selector::{Selector, Svg};

/// A hash of a mark. A collision only adds a selector to try.
type Mark = u64;

fn mark(kind: &str, value: &str) -> Mark {
    FxBuildHasher.hash_one((kind, value))
}

/// The mark that a part of a selector asks for, if it asks for one.
fn mark_of(part: &Component<Svg>) -> Option<Mark> {
    match part {
        Component::ID(id) => Some(mark("id", &id.0)),
        Component::Class(class) => Some(mark(".", &class.0)),
        Component::LocalName(name) => Some(mark("", &name.lower_name.0)),
        Component::AttributeInNoNamespace {
            local_name,
            operator: AttrSelectorOperator::Equal,
            value,
            case_sensitivity,
        } if *case_sensitivity != ParsedCaseSensitivity::AsciiCaseInsensitive => {
            Some(mark(&local_name.0, value.0.trim()))
        }
        _ => None,
    }
}

/// Selectors, by their numbers.
#[derive(Debug, Default)]
pub(super) struct Index {
    /// By a mark of the element itself, and by one of an ancestor.
    marked: [FxHashMap<Mark, Vec<usize>>; 2],
    unmarked: Vec<usize>,
}

impl Index {
    pub(super) fn add(&mut self, selector: &Selector, number: usize) {
        let mut marks = Vec::new();
        // Where the parts at hand belong in `marked`; `None` for those of a sibling.
        let mut level = Some(0);
        for part in selector.iter_raw_match_order() {
            match part {
                Component::Combinator(Combinator::Child | Combinator::Descendant) => {
                    level = Some(1)
                }
                Component::Combinator(_) => level = None,
                _ => marks.extend(level.zip(mark_of(part))),
            }
        }
        let crowd = |&(level, mark): &(usize, Mark)| self.marked[level].get(&mark).map(Vec::len);
        match marks.into_iter().min_by_key(crowd) {
            Some((level, mark)) => self.marked[level].entry(mark).or_default().push(number),
            None => self.unmarked.push(number),
        }
    }

    /// The selectors that may match, each once.
    pub(super) fn candidates(&self, node: Node<'_>) -> Vec<usize> {
        let mut found = self.unmarked.clone();
        self.gather(0, node, &mut found);
        if !self.marked[1].is_empty() {
            let ancestors = std::iter::successors(node.parent_element(), Node::parent_element);
            ancestors.for_each(|ancestor| self.gather(1, ancestor, &mut found));
        }
        found.sort_unstable();
        found.dedup();
        found
    }

    fn gather(&self, level: usize, node: Node<'_>, found: &mut Vec<usize>) {
        let mut look_under = |mark| {
            let filed = self.marked[level].get(&mark).into_iter().flatten();
            found.extend(filed.take_while(|_| node.budget.step(0)));
        };
        look_under(mark("", &node.element().name));
        for (key, value) in &node.element().attributes {
            node.budget.step(value.len());
            let key = super::super::lower_case(key);
            look_under(mark(&key, value.trim()));
            if key == "class" {
                value.split_ascii_whitespace().for_each(|class| look_under(mark(".", class)));
            }
        }
    }
}
