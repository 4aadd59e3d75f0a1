//! Selectors, as the `selectors` crate parses them. This names the types that it works with.

use std::fmt;

use cssparser::{ParseError, Parser, ToCss};
use precomputed_hash::PrecomputedHash;
use selectors::parser::{NonTSPseudoClass, PseudoElement, SelectorParseErrorKind};

use super::declaration::Parsed;

/// Matching recurses once for each part of a selector, so their number is bounded.
const MAX_PARTS: usize = 200;

pub(super) type Selector = selectors::parser::Selector<Svg>;

/// One selector, with its text.
pub(super) fn parse<'a>(input: &mut Parser<'a>) -> Parsed<(&'a str, Selector)> {
    let start = input.position();
    let selector = Selector::parse(&Svg, input).map_err(|_| ParseError::custom(()))?;
    let text = input.slice_from(start).trim();
    // Siblings are the only parts that the depth of the elements does not bound.
    if text.matches(['+', '~']).count() > MAX_PARTS {
        return Err(ParseError::custom(()));
    }
    Ok((text, selector))
}

/// The dialect of selectors.
#[derive(Clone, Debug)]
pub(super) struct Svg;

impl selectors::SelectorImpl for Svg {
    type ExtraMatchingData<'a> = ();
    type AttrValue = Word;
    type Identifier = Word;
    type LocalName = Word;
    type NamespaceUrl = Word;
    type NamespacePrefix = Word;
    type BorrowedNamespaceUrl = Word;
    type BorrowedLocalName = Word;
    type NonTSPseudoClass = Absent;
    type PseudoElement = Absent;
}

impl<'a> selectors::Parser<'a> for Svg {
    type Impl = Svg;
    type Error = SelectorParseErrorKind;

    fn parse_nth_child_of(&self) -> bool {
        true
    }

    fn parse_is_and_where(&self) -> bool {
        true
    }

    fn parse_has(&self) -> bool {
        true
    }

    /// A part of `:is()` that is not understood must be reported, not dropped.
    fn allow_forgiving_selectors(&self) -> bool {
        false
    }

    fn parse_non_ts_pseudo_class(&self, name: &str) -> Result<Absent, ParseError<Self::Error>> {
        Absent::among(name, "hover active focus focus-within focus-visible visited target")
    }

    fn parse_pseudo_element(&self, name: &str) -> Result<Absent, ParseError<Self::Error>> {
        Absent::among(name, "before after selection")
    }
}

/// A name or a value in a selector.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Word(pub(super) Box<str>);

impl From<&str> for Word {
    fn from(text: &str) -> Word {
        Word(text.into())
    }
}

impl AsRef<str> for Word {
    fn as_ref(&self) -> &str {
        &self.0
    }
}

impl ToCss for Word {
    fn to_css<W: fmt::Write>(&self, out: &mut W) -> fmt::Result {
        cssparser::serialize_identifier(&self.0, out)
    }
}

impl PrecomputedHash for Word {
    fn precomputed_hash(&self) -> u32 {
        std::hash::BuildHasher::hash_one(&rustc_hash::FxBuildHasher, &self.0) as u32
    }
}

/// A state or a pseudo-element that a still picture does not have, such as `:hover`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Absent;

impl Absent {
    fn among(name: &str, names: &str) -> Result<Absent, ParseError<SelectorParseErrorKind>> {
        let known = names.split(' ').find(|known| known.eq_ignore_ascii_case(name));
        let unknown = SelectorParseErrorKind::UnsupportedPseudoClassOrElement;
        known.map(|_| Absent).ok_or(ParseError::custom(unknown))
    }
}

impl ToCss for Absent {
    fn to_css<W: fmt::Write>(&self, out: &mut W) -> fmt::Result {
        out.write_str(":not(*)")
    }
}

impl NonTSPseudoClass for Absent {
    fn is_active_or_hover(&self) -> bool {
        false
    }

    fn is_user_action_state(&self) -> bool {
        false
    }
}

impl PseudoElement for Absent {}
