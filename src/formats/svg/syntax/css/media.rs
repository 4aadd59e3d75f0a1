//! Media queries, for a light colour screen of unknown size.

use cssparser::{ParseError, Parser, Token};

use super::declaration::Parsed;

/// Whether a condition holds. The order makes "and" the minimum and "or" the maximum.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Holds {
    No,
    /// It depends on something that is not known, such as the width of a window.
    Unknown,
    Yes,
}

impl Holds {
    fn when(holds: bool) -> Holds {
        if holds { Holds::Yes } else { Holds::No }
    }

    fn negated(self) -> Holds {
        if self == Holds::Unknown { self } else { Holds::when(self == Holds::No) }
    }
}

/// Whether any query of a list holds. An empty list does.
pub(super) fn any_holds(input: &mut Parser<'_>) -> Holds {
    if input.is_exhausted() {
        return Holds::Yes;
    }
    let each = input.parse_comma_separated(query);
    while input.next().is_ok() {}
    each.ok().and_then(|each| each.into_iter().max()).unwrap_or(Holds::Unknown)
}

fn takes(input: &mut Parser<'_>, word: &str) -> bool {
    input.try_parse(|input| input.expect_ident_matching(word)).is_ok()
}

fn query(input: &mut Parser<'_>) -> Parsed<Holds> {
    let is_negated = !takes(input, "only") && takes(input, "not");
    let mut holds = term(input)?;
    loop {
        if takes(input, "and") {
            let is_negated = takes(input, "not");
            let next = term(input)?;
            holds = holds.min(if is_negated { next.negated() } else { next });
        } else if takes(input, "or") {
            holds = holds.max(term(input)?);
        } else {
            return Ok(if is_negated { holds.negated() } else { holds });
        }
    }
}

/// A media type, or a feature in parentheses.
fn term(input: &mut Parser<'_>) -> Parsed<Holds> {
    match input.next()? {
        Token::Ident(medium) => {
            Ok(Holds::when(["screen", "all"].iter().any(|ours| medium.eq_ignore_ascii_case(ours))))
        }
        Token::ParenthesisBlock => input.parse_nested_block(|input| {
            let start = input.position();
            while input.next().is_ok() {}
            let mut feature = input.slice_from(start).to_ascii_lowercase();
            feature.retain(|c| !c.is_whitespace());
            Ok(match &*feature {
                "prefers-color-scheme:light" | "color" => Holds::Yes,
                "prefers-color-scheme:dark" | "monochrome" | "forced-colors:active" => Holds::No,
                _ => Holds::Unknown,
            })
        }),
        _ => Err(ParseError::custom(())),
    }
}
