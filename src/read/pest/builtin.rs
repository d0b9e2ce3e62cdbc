//! The rules that pest supplies.

use crate::model::{
    Authorship, CharSet, ExprId, GrammarBuilder, Mark, Presence, Rule, SymbolId, SymbolKind,
};
use crate::source::Span;

/// A name that no rule may have. Any other built-in gives way to a rule of the author's.
pub(super) fn is_keyword(name: &str) -> bool {
    matches!(
        name,
        "_" | "ANY" | "SOI" | "EOI" | "PUSH" | "POP" | "POP_ALL" | "PEEK" | "PEEK_ALL" | "DROP"
    )
}

/// Gives its built-in rule to a name that has no other. `span` is a use of it.
pub(super) fn define_if_missing(builder: &mut GrammarBuilder, symbol: SymbolId, span: Span) {
    let grammar = builder.so_far();
    if grammar.kind(symbol) != SymbolKind::Undefined {
        return;
    }
    let body = match grammar.name(symbol) {
        "NEWLINE" => Some(newline(builder, span)),
        name => ascii(name).or_else(|| unicode(name)).map(|set| builder.class(set, span)),
    };
    if let Some(body) = body {
        let (authorship, presence) = (Authorship::Library, Presence::Hidden);
        builder.define(Rule { authorship, presence, ..Rule::new(symbol, span, body) });
    }
}

fn newline(builder: &mut GrammarBuilder, span: Span) -> ExprId {
    let breaks = ["\n", "\r\n", "\r"].map(|text| builder.characters(text, false, span));
    let choice = builder.choice(&breaks, span);
    builder.mark(choice, Mark::Ordered, span);
    choice
}

fn ascii(name: &str) -> Option<CharSet> {
    let holds: fn(&u8) -> bool = match name {
        "ASCII" => u8::is_ascii,
        "ASCII_DIGIT" => u8::is_ascii_digit,
        "ASCII_NONZERO_DIGIT" => |byte| (b'1'..=b'9').contains(byte),
        "ASCII_BIN_DIGIT" => |byte| (b'0'..=b'1').contains(byte),
        "ASCII_OCT_DIGIT" => |byte| (b'0'..=b'7').contains(byte),
        "ASCII_HEX_DIGIT" => u8::is_ascii_hexdigit,
        "ASCII_ALPHA_LOWER" => u8::is_ascii_lowercase,
        "ASCII_ALPHA_UPPER" => u8::is_ascii_uppercase,
        "ASCII_ALPHA" => u8::is_ascii_alphabetic,
        "ASCII_ALPHANUMERIC" => u8::is_ascii_alphanumeric,
        _ => return None,
    };
    Some(CharSet::new((0..=u8::MAX).filter(holds).map(|byte| (byte.into(), byte.into()))))
}

/// pest's tables can only be asked about one character at a time, but they are the ones it runs on.
fn unicode(name: &str) -> Option<CharSet> {
    // `by_name` allocates for each property that it passes, and a file may have many unknown names.
    pest::unicode::unicode_property_names().find(|&property| property == name)?;
    let holds = pest::unicode::by_name(name)?;
    let mut ranges: Vec<(u32, u32)> = Vec::new();
    for point in (char::MIN..=char::MAX).filter(|&character| holds(character)).map(u32::from) {
        match ranges.last_mut() {
            Some((_, high)) if *high + 1 == point => *high = point,
            _ => ranges.push((point, point)),
        }
    }
    Some(CharSet::new(ranges))
}
