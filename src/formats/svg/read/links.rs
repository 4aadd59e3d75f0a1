//! Links from one element to another.

use percent_encoding::percent_decode_str;
use rustc_hash::{FxHashMap, FxHashSet};

use super::super::syntax::{Element, Tree};
use super::fault;
use super::notes::{Notes, shown};
use super::traversal::Traversal;
use crate::model::{Cause, Result};

/// A chain of gradients or patterns is followed for so many links, which also ends a cycle.
const MAX_TEMPLATES: usize = 16;

/// The elements by their ids. Of equal ids the first counts, as in a browser.
pub(super) struct Ids<'t> {
    first: FxHashMap<&'t str, usize>,
    /// The ids that several elements have. One is removed once its warning has been given.
    shared: FxHashSet<&'t str>,
}

impl<'t> Ids<'t> {
    pub(super) fn of(tree: &'t Tree<'_>) -> Ids<'t> {
        let mut ids = Ids { first: FxHashMap::default(), shared: FxHashSet::default() };
        for (index, element) in tree.elements.iter().enumerate() {
            if let Some(id) = element.get("id")
                && *ids.first.entry(id).or_insert(index) != index
            {
                ids.shared.insert(id);
            }
        }
        ids
    }

    /// The id and the index of the element that `link`, which stands in `element`, leads to.
    pub(super) fn find(
        &mut self,
        link: &str,
        element: &Element<'_>,
        notes: &mut Notes,
    ) -> Result<(&'t str, usize)> {
        let fragment = link.strip_prefix('#').ok_or_else(|| {
            fault("it names another file, which is never fetched").because(Cause::ExternalNotOpened)
        })?;
        // A link is a URL, but some programs copy an id that has a percent sign into it as it is.
        let decoded = percent_decode_str(fragment).decode_utf8_lossy();
        let found = [&*decoded, fragment].into_iter().find_map(|id| self.first.get_key_value(id));
        let (&id, &index) =
            found.ok_or_else(|| fault(format!("there is no element '{}'", shown(&decoded))))?;
        if self.shared.remove(id) {
            let message = format!("several elements have the id '{id}'; the first is used");
            notes.report.warn(Cause::DuplicateName, element.place, message);
        }
        Ok((id, index))
    }
}

/// An attribute of the first element of a [chain](Traversal::templates) that has it.
pub(super) fn attribute_of<'t>(chain: &[&'t Element<'t>], name: &str) -> Option<&'t str> {
    chain.iter().find_map(|element| element.get(name))
}

impl<'t> Traversal<'t, '_> {
    /// The element that a property links to, if it has this name. As in a browser, a link that leads
    /// nowhere counts as absent.
    pub(super) fn linked(&mut self, link: &str, name: &str, from: &Element<'_>) -> Option<usize> {
        match self.ids.find(link, from, &mut self.notes) {
            Ok((_, index)) if self.tree.elements[index].name.eq_ignore_ascii_case(name) => {
                return Some(index);
            }
            Err(error) if error.cause() == Cause::ExternalNotOpened => {
                let reason = format!("its {name} is in another file, which is never fetched");
                self.notes.loss(Cause::ExternalNotOpened, from, reason)
            }
            _ => {
                let message = format!("a link to a {name} that does not exist is ignored");
                self.notes.warn_once(Cause::Malformed, from.place, message)
            }
        };
        None
    }

    /// A gradient or a pattern, and those from which it takes what it lacks.
    pub(super) fn templates(&mut self, index: usize) -> Vec<&'t Element<'t>> {
        let tree = self.tree;
        let template = |last: &&Element<'_>| {
            let (_, next) = self.ids.find(last.href()?, last, &mut self.notes).ok()?;
            Some(&tree.elements[next])
        };
        std::iter::successors(Some(&tree.elements[index]), template).take(MAX_TEMPLATES).collect()
    }
}
