//! The `$1`, `$$`, `$name` and `@1` in an alternative's code, which Bison must resolve.

use std::cell::LazyCell;

use rustc_hash::FxHashMap;

use super::Reader;
use crate::base::text::code;
use crate::model::SymbolId;
use crate::read::Reading;
use crate::source::Span;
use crate::source::finding::Finding;

/// What has a value in an alternative. The first is the head of its rule.
#[derive(Clone, Copy)]
pub(super) struct Slot {
    pub(super) content: Content,
    /// The name in brackets after it.
    pub(super) label: Option<Span>,
}

#[derive(Clone, Copy)]
pub(super) enum Content {
    Symbol(SymbolId),
    Code { span: Span, is_typed: bool },
}

struct Reference<'a> {
    text: &'a str,
    /// It is a value, and names no type.
    needs_type: bool,
    has_tag: bool,
    target: Target<'a>,
}

enum Target<'a> {
    Own,
    /// 0 and below are values that were there before the rule began.
    Position(i64),
    Name(&'a str),
}

impl Reader<'_> {
    pub(super) fn check_references(&mut self, reading: &mut Reading) {
        let Self { file, slots, symbols, .. } = self;
        let text_of = |span| file.text_of(span);
        let grammar = symbols.grammar.so_far();
        let positions = LazyCell::new(|| {
            let mut positions = FxHashMap::<_, Vec<usize>>::default();
            for (at, slot) in slots.iter().enumerate() {
                let name = match (slot.label, slot.content) {
                    (Some(label), _) => text_of(label),
                    (None, Content::Symbol(symbol)) => grammar.name(symbol),
                    (None, Content::Code { .. }) => continue,
                };
                positions.entry(name).or_default().push(at);
            }
            positions
        });
        for (at, slot) in slots.iter().enumerate() {
            let Content::Code { span, is_typed } = slot.content else { continue };
            // Code in the middle has a value of its own, and sees neither the head nor what follows.
            let (own, visible) = if at + 1 == slots.len() { (0, 0..at) } else { (at, 1..at + 1) };
            symbols.properties.has_types |= is_typed && own > 0;
            for Reference { text, needs_type, has_tag, target } in references(text_of(span)) {
                let found = match target {
                    Target::Own => Ok(Some(own)),
                    Target::Position(..=0) => Ok(None),
                    Target::Position(position) => (usize::try_from(position).ok())
                        .filter(|&position| position < at)
                        .map(Some)
                        .ok_or("is past what comes before this code"),
                    Target::Name(name) => {
                        let all = positions.get(name).map_or(&[][..], Vec::as_slice);
                        let index = |bound| all.partition_point(|&position| position < bound);
                        match all[index(visible.start)..index(visible.end)] {
                            [only] => Ok(Some(only)),
                            [] => Err("names nothing that this code can see"),
                            _ => Err("names more than one symbol"),
                        }
                    }
                };
                let span = file.span_of(text);
                let properties = &mut symbols.properties;
                properties.has_types |= has_tag;
                match found.map(|position| position.map(|position| slots[position].content)) {
                    Err(fault) => {
                        reading.report(Finding::refused(span, format!("{} {fault}", code(text))));
                    }
                    Ok(_) if !needs_type => {}
                    Ok(Some(Content::Code { is_typed: true, .. })) => {}
                    Ok(Some(Content::Symbol(symbol))) => {
                        _ = properties.values.entry(symbol).or_insert(span)
                    }
                    Ok(_) => properties.nameless_values.push(span),
                }
            }
        }
    }
}

/// Those outside strings and comments.
fn references(mut code: &str) -> impl Iterator<Item = Reference<'_>> {
    std::iter::from_fn(move || {
        loop {
            let is_mark = |byte| matches!(byte, b'$' | b'@' | b'"' | b'\'' | b'/');
            let rest = &code[code.bytes().position(is_mark)?..];
            code = match rest.as_bytes() {
                [b'/', b'*', ..] => rest[2..].split_once("*/").map_or("", |(_, after)| after),
                [b'/', b'/', ..] => past(rest, b'\n'),
                [quote @ (b'"' | b'\''), ..] => past(rest, *quote),
                [b'$' | b'@', ..] => match reference(rest) {
                    Some(found) => {
                        code = &rest[found.text.len()..];
                        return Some(found);
                    }
                    None => &rest[1..],
                },
                _ => &rest[1..],
            };
        }
    })
}

/// What follows the first `end` that is neither at the start nor after a backslash.
fn past(text: &str, end: u8) -> &str {
    let mut is_escaped = true;
    let at = text.bytes().position(|byte| {
        let is_end = byte == end && !is_escaped;
        is_escaped = byte == b'\\' && !is_escaped;
        is_end
    });
    at.map_or("", |at| &text[at + 1..])
}

/// The reference that `text` starts with, unless its `$` or `@` is a stray one.
fn reference(text: &str) -> Option<Reference<'_>> {
    let is_word = |c: char| c.is_ascii_alphanumeric() || c == '_';
    let has_tag = text.starts_with("$<");
    let mut rest = &text[1..];
    if has_tag {
        let ends = |&(at, sign): &(usize, &str)| sign != ">" || !rest[..at].ends_with('-');
        let (at, sign) = rest.match_indices(['>', '\n', '$']).find(ends)?;
        rest = (sign == ">").then(|| &rest[at + 1..])?;
    }
    let (target, after) = match rest.as_bytes() {
        [b'$', ..] => (Target::Own, &rest[1..]),
        [b'0'..=b'9', ..] | [b'-', b'0'..=b'9', ..] => {
            let after = rest[1..].trim_start_matches(|c: char| c.is_ascii_digit());
            (Target::Position(rest[..rest.len() - after.len()].parse().unwrap_or(i64::MAX)), after)
        }
        [b'[', ..] => {
            let after = rest[1..].trim_start_matches(|c| is_word(c) || c == '.' || c == '-');
            (Target::Name(&rest[1..rest.len() - after.len()]), after.strip_prefix(']')?)
        }
        [b'a'..=b'z' | b'A'..=b'Z' | b'_', ..] => {
            let after = rest.trim_start_matches(is_word);
            (Target::Name(&rest[..rest.len() - after.len()]), after)
        }
        _ => return None,
    };
    let needs_type = text.starts_with('$') && !has_tag;
    Some(Reference { text: &text[..text.len() - after.len()], needs_type, has_tag, target })
}
