//! Declarations of the form `name: value`.
//!
//! A value stays text, since the tokenizer holds numbers in single precision only.

use std::rc::Rc;

use cssparser::{Delimiter, ParseError, Parser, ToCss, Token, parse_important};

use super::property::{Name, Property};

pub(super) type Parsed<T> = Result<T, ParseError<()>>;

#[derive(Clone, Debug)]
pub(super) struct Declaration {
    pub(super) name: Name,
    /// Without comments, needless escapes and the blanks around it.
    pub(super) value: Rc<str>,
    pub(super) is_important: bool,
}

/// Reads the value of the property `name` and appends what it sets, which is several properties
/// for a shorthand and none for one that is passed over.
pub(super) fn read(name: &str, input: &mut Parser<'_>, out: &mut Vec<Declaration>) -> Parsed<()> {
    let is_variable = name.starts_with("--");
    let mut text = String::new();
    input.parse_until_before(Delimiter::Bang, |input| spell(input, is_variable, &mut text))?;
    let is_important = input.try_parse(parse_important).is_ok();
    input.expect_exhausted()?;
    let value = text.trim();
    let mut push =
        |name, value: &str| out.push(Declaration { name, value: value.into(), is_important });
    match &*name.to_ascii_lowercase() {
        _ if is_variable => push(Name::Variable(name.into()), value),
        _ if value.is_empty() => {}
        "marker" => {
            for property in [Property::MarkerStart, Property::MarkerMid, Property::MarkerEnd] {
                push(Name::Applied(property), value);
            }
        }
        "font" => {
            font(value).into_iter().for_each(|(part, value)| push(Name::Applied(part), value));
        }
        name => Name::of(name).into_iter().for_each(|name| push(name, value)),
    }
    Ok(())
}

/// Appends the tokens of `input` in their plain spelling. Braces are an error unless they are
/// allowed: they show that what looked like a declaration is a nested rule.
fn spell(input: &mut Parser<'_>, allows_braces: bool, out: &mut String) -> Parsed<()> {
    loop {
        let start = input.position();
        let Ok(token) = input.next_including_whitespace_and_comments().cloned() else {
            return Ok(());
        };
        let source = input.slice_from(start);
        match token {
            Token::Comment(_) | Token::WhiteSpace(_) => out.push(' '),
            Token::Number { .. } | Token::Percentage { .. } | Token::Dimension { .. } => {
                out.push_str(source);
            }
            Token::CurlyBracketBlock if !allows_braces => return Err(ParseError::custom(())),
            _ if token.is_parse_error() => return Err(ParseError::custom(())),
            _ if source.contains('\\') => out.push_str(&token.to_css_string()),
            _ => out.push_str(source),
        }
        let closing = match token {
            Token::Function(_) | Token::ParenthesisBlock => ')',
            Token::SquareBracketBlock => ']',
            Token::CurlyBracketBlock => '}',
            _ => continue,
        };
        input.parse_nested_block(|input| spell(input, true, out))?;
        out.push(closing);
    }
}

/// The parts of the shorthand `font`, as in `italic bold 12px/14px Arial, serif`. A value of
/// another form, such as `inherit`, goes to each part as it is.
fn font(value: &str) -> [(Property, &str); 4] {
    let mut style = "normal";
    let mut weight = "normal";
    let mut rest = value;
    let parts = loop {
        let Some((word, after)) = rest.split_once([' ', '/']) else { break [value; 4] };
        let has_line_height = rest[word.len()..].trim_start().starts_with('/');
        rest = after.trim_start_matches([' ', '/']);
        match word {
            "italic" | "oblique" => style = word,
            "bold" | "bolder" | "lighter" => weight = word,
            _ if word.len() == 3 && word.parse::<u16>().is_ok() => weight = word,
            "normal" | "small-caps" => {}
            _ if word.ends_with("condensed") || word.ends_with("expanded") => {}
            _ if has_line_height => {
                break [style, weight, word, rest.split_once(' ').map_or("", |(_, rest)| rest)];
            }
            _ => break [style, weight, word, rest],
        }
    };
    let names =
        [Property::FontStyle, Property::FontWeight, Property::FontSize, Property::FontFamily];
    std::array::from_fn(|index| (names[index], parts[index].trim()))
}
