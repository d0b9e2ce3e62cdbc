//! Which operands a declaration takes.

use super::Rule::{self, any_tag, character, code, equals, name, number, string, tag};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Shape {
    Nothing,
    Number,
    Text,
    OptionalText,
    /// A string, which may follow an `=`.
    AssignedText,
    Blocks,
    NamedBlock,
    BlockForSymbols,
    Variable,
    Symbols,
    TypedSymbols,
    Names,
    Tokens,
    Level,
}

impl Shape {
    pub(super) fn fits(self, operands: &[Rule]) -> bool {
        let is_symbol = |one| matches!(one, name | character | string);
        let is_token = |one| matches!(one, Some(name | character));
        match self {
            Self::Nothing => operands.is_empty(),
            Self::Number => operands == [number],
            Self::Text => operands == [string],
            Self::OptionalText => matches!(operands, [] | [string]),
            Self::AssignedText => matches!(operands, [string] | [equals, string]),
            Self::Blocks => is_list(operands, |_, next| next == code),
            Self::NamedBlock => matches!(operands, [code] | [name, code]),
            Self::BlockForSymbols => matches!(operands, [code, rest @ ..] if {
                is_list(rest, |_, next| is_symbol(next) || matches!(next, tag | any_tag))
            }),
            Self::Variable => matches!(operands, [name] | [name, name | string | code]),
            Self::Symbols => is_list(operands, |_, next| is_symbol(next)),
            Self::TypedSymbols => is_typed_list(operands, |_, next| is_symbol(next)),
            Self::Names => is_typed_list(operands, |_, next| next == name),
            Self::Tokens => is_typed_list(operands, |last, next| match next {
                number => is_token(last),
                string => is_token(last) || last == Some(number),
                _ => is_symbol(next),
            }),
            Self::Level => is_typed_list(operands, |last, next| {
                is_symbol(next) || next == number && is_token(last)
            }),
        }
    }

    pub(super) fn words(self) -> &'static str {
        match self {
            Self::Nothing => "no operands",
            Self::Number => "one number",
            Self::Text | Self::AssignedText => "one string",
            Self::OptionalText => "at most one string",
            Self::Blocks => "code in braces",
            Self::NamedBlock => "one block of code, which may follow a name",
            Self::BlockForSymbols => "one block of code, and then symbols or `<tags>`",
            Self::Variable => "a name, and at most one value",
            Self::Symbols => "symbols",
            Self::TypedSymbols => "symbols, which may follow a `<tag>`",
            Self::Names => "names, which may follow a `<tag>`",
            Self::Tokens => {
                "tokens of the form `<tag> NAME 300 \"alias\"`, which need only the name"
            }
            Self::Level => "tokens of the form `<tag> NAME 300`, which need only the name",
        }
    }
}

/// Whether there are operands, and each may follow the one before it.
fn is_list(operands: &[Rule], follows: impl Fn(Option<Rule>, Rule) -> bool) -> bool {
    operands.first().is_some_and(|&first| follows(None, first))
        && operands.windows(2).all(|two| follows(Some(two[0]), two[1]))
}

/// As [`is_list`], where a tag may open each run of operands.
fn is_typed_list(operands: &[Rule], follows: impl Fn(Option<Rule>, Rule) -> bool) -> bool {
    operands.last() != Some(&tag)
        && is_list(operands, |last, next| next == tag && last != Some(tag) || follows(last, next))
}
