//! The leaves of a body: names, strings, classes and prose.

use super::Body;
use crate::base::text::code;
use crate::model::{Anchor, CharSet, ZeroWidth};
use crate::read::notation::rules::single_spaced;
use crate::read::syntax::{Outcome, unexpected};

impl Body<'_> {
    /// A use of `name`, which `token` spells.
    pub(in crate::read) fn reference(&mut self, name: &str, token: &str) {
        let span = self.file.span_of(token);
        let expr = self.rules.builder.reference(name, span);
        self.push(expr, span);
    }

    /// The characters of `text`, which `token` spells.
    pub(in crate::read) fn characters(&mut self, text: &str, ignore_case: bool, token: &str) {
        let span = self.file.span_of(token);
        let expr = self.rules.builder.characters(text, ignore_case, span);
        self.push(expr, span);
    }

    pub(in crate::read) fn empty(&mut self, token: &str) {
        self.characters("", false, token);
    }

    pub(in crate::read) fn end_of_input(&mut self, token: &str) {
        let span = self.file.span_of(token);
        let expr = self.rules.builder.zero_width(ZeroWidth::Anchor(Anchor::End), span);
        self.push(expr, span);
    }

    /// A string in quotes of one byte each.
    pub(in crate::read) fn string(&mut self, token: &str) {
        self.note_escapes(token);
        self.characters(&token[1..token.len() - 1], false, token);
    }

    /// `"\""` or `'\''`.
    pub(in crate::read) fn escaped_quote(&mut self, token: &str) {
        self.assume(token, "a backslash and a quote, alone in a string, are read as that quote");
        self.characters(&token[..1], false, token);
    }

    pub(in crate::read) fn one_of(&mut self, set: CharSet, token: &str) {
        let span = self.file.span_of(token);
        let expr = self.rules.builder.class(set, span);
        self.push(expr, span);
    }

    /// `"a".."z"` or `a | ... | z`.
    pub(in crate::read) fn range(&mut self, token: &str) -> Outcome {
        fn end(mut characters: impl Iterator<Item = char>) -> u32 {
            let outer = characters.next().filter(|outer| !matches!(outer, '"' | '\''));
            outer.or_else(|| characters.next()).map_or(0, u32::from)
        }
        let range = self.in_order(end(token.chars()), end(token.chars().rev()), token)?;
        self.assume(token, "dots between two characters are read as all those in between");
        self.one_of(CharSet::new([range]), token);
        Ok(())
    }

    /// A class as the W3C writes it, such as `[^a-z#x20]`, or one code point such as `#x20`.
    pub(in crate::read) fn class(&mut self, token: &str) -> Outcome {
        let inside = token.strip_prefix('[').map_or(token, |rest| &rest[..rest.len() - 1]);
        let negated = inside.strip_prefix('^').filter(|rest| !rest.is_empty());
        let mut rest = negated.unwrap_or(inside);
        if rest.is_empty() {
            return Err(self.fault(token, "this class has no characters").into());
        }
        let mut ranges = Vec::new();
        while !rest.is_empty() {
            let member = rest;
            let low = self.take_character(&mut rest)?;
            let mut high = low;
            if let Some(after) = rest.strip_prefix('-').filter(|after| !after.is_empty()) {
                rest = after;
                high = self.take_character(&mut rest)?;
            } else if is_pasted_range(member, rest) {
                return Err(unexpected(self.file, rest).into());
            }
            ranges.push(self.in_order(low, high, &member[..member.len() - rest.len()])?);
        }
        self.note_escapes(token);
        let set = CharSet::new(ranges);
        self.one_of(if negated.is_some() { set.complement() } else { set }, token);
        Ok(())
    }

    fn take_character(&self, rest: &mut &str) -> Outcome<u32> {
        let hex = rest.strip_prefix("#x").unwrap_or_default();
        let digits = hex.bytes().take_while(u8::is_ascii_hexdigit).count();
        if digits == 0 {
            let mut characters = rest.chars();
            let character = characters.next().map_or(0, u32::from);
            *rest = characters.as_str();
            return Ok(character);
        }
        let (written, after) = rest.split_at("#x".len() + digits);
        *rest = after;
        let point = u32::from_str_radix(&hex[..digits], 16).ok();
        point.filter(|&point| point <= u32::from(char::MAX)).ok_or_else(|| {
            let message = format!("{} is past the last Unicode character", code(written));
            self.fault(written, message).into()
        })
    }

    pub(in crate::read) fn in_order(
        &self,
        low: u32,
        high: u32,
        token: &str,
    ) -> Outcome<(u32, u32)> {
        if low > high {
            let message = format!("the range {} runs backwards", code(token));
            return Err(self.fault(token, message).into());
        }
        Ok((low, high))
    }

    /// These notations have no escapes, but some authors write as if they had.
    fn note_escapes(&mut self, token: &str) {
        let mut after_backslashes = token.match_indices('\\').map(|(at, _)| &token[at + 1..]);
        let is_escape = |after: &str| match after.as_bytes() {
            [b'x' | b'u' | b'U', digit, ..] => digit.is_ascii_hexdigit(),
            _ => after.starts_with(['n', 'r', 't', '\\']),
        };
        if after_backslashes.any(is_escape) {
            self.assume(token, "a backslash is read as an ordinary character, and escapes nothing");
        }
    }

    /// Words in place of a terminal. Equal words are one terminal.
    pub(in crate::read) fn prose(&mut self, token: &str) {
        self.opaque(&single_spaced(token), token);
    }

    /// Words in place of the body of the rule `name`. Many rules just say "see the text", so the
    /// terminal goes by the rule.
    pub(in crate::read) fn described(&mut self, name: &str, token: &str) {
        self.opaque(&format!("<{name}>"), token.trim_end());
    }

    fn opaque(&mut self, wording: &str, token: &str) {
        if !self.counts_none() {
            self.assume(token, "what is described in words is read as one terminal");
        }
        let span = self.file.span_of(token);
        let symbol = self.rules.builder.opaque(wording);
        let expr = self.rules.builder.symbol(symbol, span);
        self.push(expr, span);
    }
}

/// Whether a member of a class is followed by a typographic dash and a letter, as in `[a–z]`.
fn is_pasted_range(member: &str, rest: &str) -> bool {
    let is_end = |text: &str| text.starts_with(|c: char| c.is_ascii_alphanumeric() || c == '#');
    is_end(member) && rest.strip_prefix(['‐', '‑', '‒', '–', '—', '−']).is_some_and(is_end)
}
