//! Strings, classes and their escapes.

use super::refusals::{BOTH, Refusal};
use super::rules::Reader;
use crate::base::text::code;
use crate::model::{CharSet, ExprId};
use crate::read::EngineName::{LlamaCpp, Xgrammar};
use crate::read::pattern::escape::{hex_digits, take_hex};
use crate::read::syntax::{Outcome, fail};
use crate::source::Span;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Within {
    String,
    Class,
}

impl Reader<'_> {
    pub(super) fn string(&mut self, mut rest: &str, span: Span) -> Outcome<ExprId> {
        self.check_one_line(rest, span);
        let mut parts = Vec::new();
        while !rest.is_empty() {
            let point = self.next_point(&mut rest, Within::String)?;
            parts.push(match char::from_u32(point) {
                Some(character) => {
                    let symbol = self.builder.literal(character.encode_utf8(&mut [0; 4]));
                    self.builder.symbol(symbol, span)
                }
                None => self.builder.class(points([(point, point)]), span),
            });
        }
        Ok(self.builder.sequence(&parts, span))
    }

    pub(super) fn class(&mut self, inside: &str, span: Span) -> Outcome<ExprId> {
        self.check_one_line(inside, span);
        let mut rest = inside.strip_prefix('^').unwrap_or(inside);
        if rest.is_empty() && self.reading.engine != Some(Xgrammar) {
            self.reading.assume(span, "`[]` and `[^]` match the empty string, as in llama.cpp");
            return Ok(self.builder.empty(span));
        }
        let mut ranges = Vec::new();
        while !rest.is_empty() {
            let low = self.next_point(&mut rest, Within::Class)?;
            let high = match rest.strip_prefix('-') {
                Some(after) if !after.is_empty() => {
                    rest = after;
                    self.next_point(&mut rest, Within::Class)?
                }
                _ => low,
            };
            ranges.push((low, high));
        }
        if ranges.iter().any(|(low, high)| low > high) {
            let what = "a range that ends before it starts";
            let cure = "swap its ends, or put a `-` that stands for itself last";
            Refusal { engines: &[Xgrammar], what, cure }.report(span, self.reading);
        }
        let set = points(ranges);
        Ok(self.builder.class(if inside.starts_with('^') { set.complement() } else { set }, span))
    }

    fn check_one_line(&mut self, inside: &str, span: Span) {
        if inside.contains('\n') {
            let what = "a line break in a string or a class";
            Refusal { engines: &[Xgrammar], what, cure: "write `\\n`" }.report(span, self.reading);
        }
    }

    /// Takes one character or escape off the front of `rest`.
    fn next_point(&mut self, rest: &mut &str, within: Within) -> Outcome<u32> {
        let text = *rest;
        let mut characters = text.chars();
        let first = characters.next().unwrap_or_default();
        if first != '\\' {
            *rest = characters.as_str();
            return Ok(first.into());
        }
        let letter = characters.next().unwrap_or_default();
        *rest = characters.as_str();
        let escape = &text[..text.len() - rest.len()];
        let span = self.file.span_of(escape);
        if let Some(digits) = hex_digits(letter) {
            let given = if letter == 'x' { self.digits_after_x(rest, span) } else { digits };
            let fault =
                || fail(span, &format!("{} needs {digits} hexadecimal digits", code(escape)));
            return take_hex(rest, given).map_or_else(fault, Ok);
        }
        let (character, engines): (_, &[_]) = match (letter, within) {
            ('n', _) => return Ok('\n'.into()),
            ('r', _) => return Ok('\r'.into()),
            ('t', _) => return Ok('\t'.into()),
            ('\\' | '"', _) | ('[' | ']', Within::Class) => return Ok(letter.into()),
            ('[' | ']', Within::String) => (letter, &[Xgrammar]),
            ('-', Within::String) => (letter, BOTH),
            ('0', _) => ('\0', &[LlamaCpp]),
            ('a', _) => ('\x07', &[LlamaCpp]),
            ('b', _) => ('\x08', &[LlamaCpp]),
            ('v', _) => ('\x0B', &[LlamaCpp]),
            ('f', _) => ('\x0C', &[LlamaCpp]),
            ('e', _) => ('\x1B', &[LlamaCpp]),
            ('\'' | '?' | '/', _) => (letter, &[LlamaCpp]),
            (_, Within::Class) if "^$.*+(){}|-".contains(letter) => (letter, &[LlamaCpp]),
            _ => return fail(span, &format!("{} is not an escape", code(escape))),
        };
        let what = &format!("the escape {}", code(escape));
        let cure = &if character.is_control() || within == Within::Class && "^-".contains(letter) {
            format!("write `\\u{:04X}`", u32::from(character))
        } else {
            "leave out the backslash".into()
        };
        Refusal { engines, what, cure }.report(span, self.reading);
        Ok(character.into())
    }

    /// llama.cpp takes exactly two, and xgrammar all that there are.
    fn digits_after_x(&mut self, rest: &str, span: Span) -> usize {
        match (rest.bytes().take(8).take_while(u8::is_ascii_hexdigit).count(), self.reading.engine)
        {
            (all @ 1.., Some(Xgrammar)) => return all,
            (1, _) => {
                let refusal = Refusal {
                    engines: &[LlamaCpp],
                    what: "`\\x` with one digit",
                    cure: "write two",
                };
                refusal.report(span, self.reading);
                return 1;
            }
            (3.., None) => {
                let text =
                    "`\\x` takes two digits, as in llama.cpp; xgrammar takes all that follow";
                self.reading.assume(span, text);
            }
            _ => {}
        }
        2
    }
}

/// `\U` can spell numbers past the last code point, and those match nothing.
fn points(ranges: impl IntoIterator<Item = (u32, u32)>) -> CharSet {
    CharSet::new(ranges.into_iter().map(|(low, high)| (low, high.min(char::MAX.into()))))
}
