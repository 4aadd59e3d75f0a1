//! The text of a style sheet to rules. `cssparser` finds the rules and recovers from errors as a
//! browser does.

use std::collections::BTreeSet;

use cssparser::{
    AtRuleParser, CowRcStr, DeclarationParser, ParseError, Parser, ParserState,
    QualifiedRuleParser, RuleBodyItemParser, RuleBodyParser, StyleSheetParser,
};

use super::super::NAMESPACE;
use super::declaration::{self, Declaration, Parsed};
use super::media::{self, Holds};
use super::property::Name;
use super::selector::{self, Selector};
use crate::model::Cause;

/// Rules nest in conditions, and parentheses in values and selectors, up to this depth.
const MAX_BLOCK_DEPTH: u8 = 16;
/// A value is parsed again for each element that its rule matches, so it must be short.
const MAX_RULE_VALUE_BYTES: usize = 1000;

/// Why a part of a sheet that may matter is not applied.
pub(super) type Omission = (Cause, &'static str);

const IMPORT: Omission = (Cause::ExternalNotOpened, super::EXTERNAL_SHEET);
const CONDITION: Omission = (
    Cause::Unsupported,
    "CSS rules in a layer, or under a condition such as the size of a window, are not applied",
);
const NESTED: Omission = (Cause::Unsupported, "nested CSS rules are not applied");
const LONG: Omission = (Cause::Unsupported, "very long values in CSS rules are not applied");
const SELECTOR: Omission =
    (Cause::Unsupported, "CSS rules whose selector cannot be read are not applied");

pub(super) struct Rule<'a> {
    /// Each with its text.
    pub(super) selectors: Vec<(&'a str, Selector)>,
    pub(super) declarations: Vec<Declaration>,
}

pub(super) fn parser(text: &str) -> Parser<'_> {
    let mut input = Parser::new(text);
    input.set_nested_block_limit(MAX_BLOCK_DEPTH);
    input
}

/// The rules of a sheet that is meant for `media`, and what was left out of it.
pub(super) fn of_sheet<'a>(text: &'a str, media: &str) -> (Vec<Rule<'a>>, BTreeSet<Omission>) {
    let holds = media::any_holds(&mut parser(media));
    let mut sheet = SheetReader { rules: Vec::new(), omissions: BTreeSet::new(), holds };
    sheet.read(&mut parser(text));
    (sheet.rules, sheet.omissions)
}

/// Whether a sheet for `media` may apply.
pub(crate) fn may_apply(media: &str) -> bool {
    media::any_holds(&mut parser(media)) != Holds::No
}

/// The declarations of a `style` attribute.
pub(super) fn of_attribute(text: &str) -> Vec<Declaration> {
    BlockReader::read(&mut parser(text)).declarations
}

struct SheetReader<'a> {
    rules: Vec<Rule<'a>>,
    omissions: BTreeSet<Omission>,
    /// Whether the conditions around the rule at hand hold.
    holds: Holds,
}

impl<'a> SheetReader<'a> {
    fn read(&mut self, input: &mut Parser<'a>) {
        if self.holds != Holds::No {
            let failed = StyleSheetParser::new(input, self).filter_map(Result::err);
            // Stray text without a block sets nothing.
            if failed.filter(|(_, text, _)| text.contains('{')).count() > 0 {
                self.omissions.insert(SELECTOR);
            }
        }
    }
}

impl<'a> QualifiedRuleParser<'a> for SheetReader<'a> {
    type Prelude = Option<Vec<(&'a str, Selector)>>;
    type QualifiedRule = ();
    type Error = ();

    fn parse_prelude(&mut self, input: &mut Parser<'a>) -> Parsed<Self::Prelude> {
        let selectors = input.parse_comma_separated(selector::parse).ok();
        while input.next().is_ok() {}
        Ok(selectors)
    }

    fn parse_block(
        &mut self,
        selectors: Self::Prelude,
        _: &ParserState,
        input: &mut Parser<'a>,
    ) -> Parsed<()> {
        let BlockReader { mut declarations, has_rules } = BlockReader::read(input);
        let is_long = |each: &mut Declaration| {
            matches!(each.name, Name::Applied(_)) && each.value.len() > MAX_RULE_VALUE_BYTES
        };
        self.omissions.extend(declarations.extract_if(.., is_long).map(|_| LONG));
        self.omissions.extend(has_rules.then_some(NESTED));
        match selectors {
            _ if declarations.is_empty() => {}
            None => _ = self.omissions.insert(SELECTOR),
            Some(_) if self.holds == Holds::Unknown => _ = self.omissions.insert(CONDITION),
            Some(selectors) => self.rules.push(Rule { selectors, declarations }),
        }
        Ok(())
    }
}

impl<'a> AtRuleParser<'a> for SheetReader<'a> {
    /// Whether the rules in its block apply.
    type Prelude = Holds;
    type AtRule = ();
    type Error = ();

    fn parse_prelude(&mut self, name: CowRcStr<'a>, input: &mut Parser<'a>) -> Parsed<Holds> {
        let holds = match &*name.to_ascii_lowercase() {
            "media" => media::any_holds(input),
            "import" => {
                input.expect_url_or_string()?;
                _ = input.try_parse(|input| input.expect_ident_matching("layer"));
                let is_for_others = media::any_holds(input) == Holds::No;
                self.omissions.extend((!is_for_others).then_some(IMPORT));
                Holds::No
            }
            "namespace" => {
                // A selector with a prefix is reported where it stands.
                if input.expect_url_or_string().is_ok_and(|url| &*url != NAMESPACE) {
                    self.omissions.insert(SELECTOR);
                }
                Holds::No
            }
            // These hold no rules for elements. An animation is reported where it is used.
            "font-face" | "page" | "color-profile" | "counter-style" | "font-feature-values" => {
                Holds::No
            }
            name if name.ends_with("keyframes") => Holds::No,
            "property" => return Err(ParseError::custom(())),
            _ => Holds::Unknown,
        };
        while input.next().is_ok() {}
        Ok(holds)
    }

    fn rule_without_block(&mut self, _: Holds, _: &ParserState) -> Result<(), ()> {
        Ok(())
    }

    fn parse_block(&mut self, holds: Holds, _: &ParserState, input: &mut Parser<'a>) -> Parsed<()> {
        let outer = self.holds;
        self.holds = outer.min(holds);
        self.read(input);
        self.holds = outer;
        while input.next().is_ok() {}
        Ok(())
    }
}

/// Reads what stands between the braces of a rule.
#[derive(Default)]
struct BlockReader {
    declarations: Vec<Declaration>,
    /// Whether other rules are nested in it.
    has_rules: bool,
}

impl BlockReader {
    fn read(input: &mut Parser<'_>) -> BlockReader {
        let mut block = BlockReader::default();
        let failed = RuleBodyParser::new(input, &mut block).filter_map(Result::err);
        let nested = failed.filter(|(_, text, _)| text.contains('{')).count();
        block.has_rules = nested > 0;
        block
    }
}

impl<'a> DeclarationParser<'a> for BlockReader {
    type Declaration = ();
    type Error = ();

    fn parse_value(
        &mut self,
        name: CowRcStr<'a>,
        input: &mut Parser<'a>,
        _: &ParserState,
    ) -> Parsed<()> {
        declaration::read(&name, input, &mut self.declarations)
    }
}

impl AtRuleParser<'_> for BlockReader {
    type Prelude = ();
    type AtRule = ();
    type Error = ();
}

impl QualifiedRuleParser<'_> for BlockReader {
    type Prelude = ();
    type QualifiedRule = ();
    type Error = ();
}

impl RuleBodyItemParser<'_, (), ()> for BlockReader {
    fn parse_declarations(&self) -> bool {
        true
    }

    fn parse_qualified(&self) -> bool {
        true
    }
}
