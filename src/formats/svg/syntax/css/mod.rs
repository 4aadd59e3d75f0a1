//! The CSS cascade.
//!
//! Declarations come from presentation attributes, style sheets and `style`. `!important` decides
//! first, then the origin, then specificity, then the order in the file. `cssparser` and `selectors`
//! parse and match, and an [`Index`] keeps the rules that are tried on an element few. All work is
//! counted against a [`Budget`], since some selectors and variables take exponential time.

mod declaration;
mod index;
mod media;
mod node;
mod properties;
mod property;
mod rules;
mod selector;
mod variables;

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use rustc_hash::FxHashMap;
use selectors::context::{
    MatchingContext, MatchingForInvalidation, MatchingMode, NeedsSelectorFlags, QuirksMode,
    SelectorCaches,
};
use selectors::matching::matches_selector;

use self::declaration::Declaration;
use self::index::Index;
use self::node::{BYTES_PER_STEP, Budget, Node};
pub(crate) use self::properties::{Properties, Value};
pub(crate) use self::property::{Effect, Name, Property, is_neutral};
pub(super) use self::rules::may_apply;
use self::selector::Selector;
pub(crate) use self::variables::Variables;
use super::{Element, Tree, lower_case};
use crate::model::{Cause, Error, ErrorKind, Limits, Report, Result};

pub(super) const EXTERNAL_SHEET: &str =
    "a style sheet in another file is never fetched, and is not applied";

/// The steps that styling may take for each item that the instance limit allows.
const STEPS_PER_ITEM: usize = 32;
/// The steps that each element of the file adds to that, so that size alone passes no limit.
const STEPS_PER_ELEMENT: usize = 256;
/// So many `style` attributes are kept parsed, since programs repeat a few of them throughout.
const MAX_REMEMBERED: usize = 1024;
/// A selector that stands in many rules keeps this many declarations of each property. The earlier
/// ones would count only if none of these could be read.
const MAX_FALLBACKS: usize = 4;

/// A selector, with the declarations of all rules that have it and their order in the file.
struct Entry {
    selector: Selector,
    declarations: Vec<(usize, Rc<[Declaration]>)>,
}

impl Entry {
    /// Drops the rules that later ones override.
    fn prune(&mut self) {
        let mut later = FxHashMap::<(Name, bool), usize>::default();
        self.declarations.reverse();
        self.declarations.retain(|(_, block)| {
            let counts = block.iter().map(|declaration| {
                let key = (declaration.name.clone(), declaration.is_important);
                *later.entry(key).and_modify(|count| *count += 1).or_default()
            });
            counts.min().is_some_and(|count| count < MAX_FALLBACKS)
        });
    }
}

/// The style sheets of a file.
pub(crate) struct StyleSheet<'t> {
    tree: &'t Tree<'t>,
    entries: Vec<Entry>,
    index: Index,
    siblings: Vec<[usize; 2]>,
    budget: Budget,
    caches: RefCell<SelectorCaches>,
    inline: RefCell<FxHashMap<&'t str, Rc<[Declaration]>>>,
    /// What each attribute's name sets, if anything.
    attributes: RefCell<FxHashMap<&'t str, Option<Name>>>,
}

impl<'t> StyleSheet<'t> {
    /// Reads all `style` elements, and reports what of them is not applied.
    pub(crate) fn of(tree: &'t Tree<'t>, limits: &Limits, report: &mut Report) -> StyleSheet<'t> {
        let steps = limits.instances.saturating_mul(STEPS_PER_ITEM);
        let steps = steps.saturating_add(tree.elements.len() * STEPS_PER_ELEMENT);
        let mut sheet = StyleSheet {
            tree,
            entries: Vec::new(),
            index: Index::default(),
            siblings: Vec::new(),
            budget: Budget(Cell::new(steps)),
            caches: RefCell::default(),
            inline: RefCell::default(),
            attributes: RefCell::default(),
        };
        let mut numbers = FxHashMap::<String, usize>::default();
        let mut order = 0;
        for element in &tree.elements {
            let media = element.get("media").unwrap_or("");
            if element.get("rel") == Some("stylesheet") && may_apply(media) {
                report.not_carried(
                    Cause::ExternalNotOpened,
                    "style",
                    element.place,
                    EXTERNAL_SHEET,
                );
            }
            let is_css = |kind: &str| kind.to_ascii_lowercase().starts_with("text/css");
            if element.name != "style" || !element.get("type").is_none_or(is_css) {
                continue;
            }
            let text = element.own_text();
            let (rules, omissions) = rules::of_sheet(&text, media);
            for (cause, reason) in omissions {
                report.not_carried(cause, "style", element.place, reason);
            }
            for rule in rules {
                let block: Rc<[Declaration]> = rule.declarations.into();
                order += 1;
                for (text, selector) in rule.selectors {
                    let number = *numbers.entry(text.to_owned()).or_insert_with(|| {
                        sheet.index.add(&selector, sheet.entries.len());
                        sheet.entries.push(Entry { selector, declarations: Vec::new() });
                        sheet.entries.len() - 1
                    });
                    sheet.entries[number].declarations.push((order, block.clone()));
                }
            }
        }
        if !sheet.entries.is_empty() {
            let repeated = |entry: &&mut Entry| entry.declarations.len() > MAX_FALLBACKS;
            let affordable = |entry: &&mut Entry| {
                entry
                    .declarations
                    .iter()
                    .all(|(_, block)| sheet.budget.step(block.len() * BYTES_PER_STEP))
            };
            sheet.entries.iter_mut().filter(repeated).take_while(affordable).for_each(Entry::prune);
            sheet.siblings = node::siblings(tree);
        }
        sheet
    }

    /// The properties that the element at `index` sets itself. `inherited` are its parent's variables.
    pub(crate) fn properties(&self, index: usize, inherited: &Variables) -> Result<Properties<'t>> {
        let element = &self.tree.elements[index];
        let mut blocks = self.matching(index);
        let inline = element.get("style").map(|text| self.inline(text));
        blocks.extend(&inline);
        let mut cascade: Vec<&Declaration> = Vec::new();
        for block in blocks.into_iter().take_while(|_| !self.budget.is_spent()) {
            block.iter().for_each(|declaration| _ = self.budget.step(declaration.value.len()));
            cascade.extend(block.iter());
        }
        cascade.sort_by_key(|declaration| declaration.is_important);
        let variables = cascade.iter().filter_map(|declaration| match &declaration.name {
            Name::Variable(name) => Some((name.clone(), declaration.value.clone())),
            _ => None,
        });
        let mut properties =
            Properties { variables: inherited.with(variables.collect()), ..Properties::default() };
        for (key, value) in &element.attributes {
            if !property::is_common_attribute(key)
                && let Some(name) = self.attribute(key).filter(|_| !value.trim().is_empty())
            {
                self.declare(name, Value::Attribute(value.trim()), element, &mut properties)?;
            }
        }
        for Declaration { name, value, .. } in cascade {
            self.declare(name.clone(), Value::Css(value.clone()), element, &mut properties)?;
        }
        if self.budget.is_spent() {
            let error = Error::new(ErrorKind::Limit, "the style sheets take too long to apply");
            return Err(error.advising("raise the limit with --limit instances=N"));
        }
        Ok(properties)
    }

    /// The blocks of the rules that match an element, the winning one last.
    fn matching(&self, index: usize) -> Vec<&Rc<[Declaration]>> {
        if self.entries.is_empty() {
            return Vec::new();
        }
        let node = Node { tree: self.tree, siblings: &self.siblings, budget: &self.budget, index };
        let mut caches = self.caches.borrow_mut();
        let mut context = MatchingContext::new(
            MatchingMode::Normal,
            None,
            &mut caches,
            QuirksMode::NoQuirks,
            NeedsSelectorFlags::No,
            MatchingForInvalidation::No,
        );
        let mut found = Vec::new();
        for Entry { selector, declarations } in
            self.index.candidates(node).into_iter().map(|number| &self.entries[number])
        {
            if self.budget.step(0) && matches_selector(selector, 0, None, node, &mut context) {
                let specificity = selector.specificity();
                found.extend(declarations.iter().map(|(order, block)| (specificity, order, block)));
            }
        }
        found.sort_unstable_by_key(|&(specificity, order, _)| (specificity, order));
        found.into_iter().map(|(.., block)| block).collect()
    }

    fn inline(&self, text: &'t str) -> Rc<[Declaration]> {
        let mut known = self.inline.borrow_mut();
        if known.len() > MAX_REMEMBERED {
            known.clear();
        }
        known.entry(text).or_insert_with(|| rules::of_attribute(text).into()).clone()
    }

    /// What an attribute sets as a property.
    fn attribute(&self, key: &'t str) -> Option<Name> {
        let name = || match Name::of(&lower_case(key)) {
            _ if property::is_plain_attribute(key) => None,
            Some(Name::Applied(property)) if !property.is_presentation_attribute() => None,
            name => name,
        };
        self.attributes.borrow_mut().entry(key).or_insert_with(name).clone()
    }

    /// Adds a declaration that wins over those so far.
    fn declare(
        &self,
        name: Name,
        mut value: Value<'t>,
        element: &Element<'_>,
        properties: &mut Properties<'t>,
    ) -> Result<()> {
        if matches!(name, Name::Variable(_)) {
            return Ok(());
        }
        if variables::are_used_in(&value) {
            let text = properties.variables.substitute(&value, &self.budget);
            value = text.map_or(Value::Attribute("unset"), |text| Value::Css(text.into()));
        }
        let is = |keyword: &str| value.eq_ignore_ascii_case(keyword);
        match name {
            Name::Applied(property) if is("initial") => {
                properties.push(name, Value::Attribute(property.initial()));
            }
            Name::Applied(property) if is("inherit") || is("unset") || is("revert") => {
                self.budget.step(properties.declared.len() * BYTES_PER_STEP);
                properties.forget(property);
                if !property.is_inherited() {
                    let mut copied = None;
                    // A parent that is not displayed hides its children in any case.
                    if is("inherit") && property != Property::Display {
                        properties.copies_parent = true;
                        copied = self.of_parent(element, property, &properties.variables)?;
                    }
                    properties.push(name, copied.unwrap_or(Value::Attribute(property.initial())));
                }
            }
            _ => properties.push(name, value),
        }
        Ok(())
    }

    fn of_parent(
        &self,
        element: &Element<'_>,
        property: Property,
        variables: &Variables,
    ) -> Result<Option<Value<'t>>> {
        let Some(parent) =
            element.parent().filter(|_| self.budget.step(STEPS_PER_ELEMENT * BYTES_PER_STEP))
        else {
            return Ok(None);
        };
        Ok(self.properties(parent, variables)?.values(property).next().cloned())
    }
}
