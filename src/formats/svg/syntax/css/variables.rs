//! Custom properties, and `var()`, which stands for their values.

use std::hash::{Hash, Hasher};
use std::rc::Rc;

use cssparser::{ParseError, Parser, Token};
use rustc_hash::FxHashMap;

use super::declaration::Parsed;
use super::node::Budget;
use super::rules::parser;

/// A variable may lead through this many others. A longer chain counts as a cycle.
const MAX_CHAIN: usize = 32;
/// A byte that is kept costs as much as so many that are only looked at, which bounds the memory.
const COST_OF_KEEPING: usize = 256;

/// The custom properties in force at an element. Two are equal if they come from one place.
#[derive(Clone, Debug, Default)]
pub(crate) struct Variables(Option<Rc<Scope>>);

#[derive(Debug)]
struct Scope {
    own: FxHashMap<Rc<str>, Rc<str>>,
    outer: Variables,
}

impl PartialEq for Variables {
    fn eq(&self, other: &Variables) -> bool {
        self.0.as_ref().map(Rc::as_ptr) == other.0.as_ref().map(Rc::as_ptr)
    }
}

impl Eq for Variables {}

impl Hash for Variables {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.as_ref().map(Rc::as_ptr).hash(state);
    }
}

pub(super) fn are_used_in(value: &str) -> bool {
    value.as_bytes().windows(4).any(|word| word.eq_ignore_ascii_case(b"var("))
}

impl Variables {
    /// These with more, which go first.
    pub(super) fn with(&self, own: FxHashMap<Rc<str>, Rc<str>>) -> Variables {
        if own.is_empty() {
            return self.clone();
        }
        Variables(Some(Rc::new(Scope { own, outer: self.clone() })))
    }

    /// The value of a variable, and the variables in force where it was set.
    fn find(&self, name: &str) -> Option<(&str, &Variables)> {
        let scope = self.0.as_ref()?;
        match scope.own.get(name).map(|value| &**value) {
            Some("initial") => None,
            None | Some("inherit" | "unset") => scope.outer.find(name),
            Some(value) => Some((value, self)),
        }
    }

    /// `value` with each `var()` replaced; `None` if one has neither a value nor a fallback.
    pub(super) fn substitute(&self, value: &str, budget: &Budget) -> Option<String> {
        let mut substitution = Substitution { text: String::new(), chain: Vec::new(), budget };
        substitution.append(&mut parser(value), self).ok()?;
        Some(substitution.text.trim().to_owned())
    }
}

struct Substitution<'v> {
    text: String,
    /// The values that are being substituted, outermost first.
    chain: Vec<&'v str>,
    budget: &'v Budget,
}

impl<'v> Substitution<'v> {
    fn append(&mut self, input: &mut Parser<'_>, variables: &'v Variables) -> Parsed<()> {
        loop {
            let start = input.position();
            let Ok(token) = input.next_including_whitespace().cloned() else { return Ok(()) };
            let source = input.slice_from(start);
            if !self.budget.step(COST_OF_KEEPING * source.len()) {
                return Err(ParseError::custom(()));
            }
            match token {
                Token::Function(name) if name.eq_ignore_ascii_case("var") => {
                    input.parse_nested_block(|input| self.replace(input, variables))?;
                }
                Token::Function(_) | Token::ParenthesisBlock => {
                    self.text.push_str(source);
                    input.parse_nested_block(|input| self.append(input, variables))?;
                    self.text.push(')');
                }
                _ => self.text.push_str(source),
            }
        }
    }

    /// Appends what the arguments of a `var()` stand for.
    fn replace(&mut self, input: &mut Parser<'_>, variables: &'v Variables) -> Parsed<()> {
        let is_open = |value: &str| self.chain.iter().any(|&open| std::ptr::eq(open, value));
        let found = variables.find(input.expect_ident()?).filter(|(value, _)| !is_open(value));
        if let Some((value, scope)) = found.filter(|_| self.chain.len() < MAX_CHAIN) {
            let length = self.text.len();
            self.chain.push(value);
            let appended = self.append(&mut parser(value), scope);
            self.chain.pop();
            if appended.is_ok() {
                while input.next().is_ok() {}
                return Ok(());
            }
            self.text.truncate(length);
        }
        input.expect_comma()?;
        self.append(input, variables)
    }
}
