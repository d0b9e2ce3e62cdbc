//! The pieces of a pattern that match one character: classes, and escapes in and out of them.

use super::{ANY_CHARACTER, Rewriter};
use crate::read::pattern::Flavour;
use crate::read::pattern::escape::hex_digits;

/// One character, or a class of them as regex-syntax spells it.
enum Member {
    Character(char),
    Class(String),
}

impl Rewriter<'_> {
    /// What follows a backslash that stands for one character.
    pub(super) fn character_escape(&mut self) {
        let member = self.escaped_member();
        self.emit_member(member);
    }

    /// Unlike regex-syntax, these engines nest no classes and have no operators in them.
    pub(super) fn class(&mut self) {
        let is_negated = self.eat("^");
        if self.flavour == Flavour::TreeSitter && self.eat("]") {
            return self.emit(if is_negated { ANY_CHARACTER } else { r"[^\s\S]" });
        }
        self.copy();
        let first = self.end;
        while let Some(character) = self.start_piece() {
            if character == ']' && self.start != first {
                return self.copy();
            }
            let member = self.member(character);
            let after_dash = self.rest().strip_prefix('-').unwrap_or_default();
            let starts_range = matches!(member, Member::Character(_))
                && after_dash.starts_with(|high| high != ']');
            self.emit_member(member);
            if starts_range
                && self.eat("-")
                && let Some(character) = self.start_piece()
            {
                let high = self.member(character);
                self.emit(if matches!(high, Member::Character(_)) { "-" } else { r"\-" });
                self.emit_member(high);
            }
        }
    }

    fn emit_member(&mut self, member: Member) {
        match member {
            Member::Character(character) => self.emit(&spelt(character)),
            Member::Class(class) => self.emit(&class),
        }
    }

    fn member(&mut self, first: char) -> Member {
        if first == '\\' { self.escaped_member() } else { Member::Character(first) }
    }

    fn escaped_member(&mut self) -> Member {
        let octal = self.take(3, |c| c.is_digit(8));
        if !octal.is_empty() {
            return self.code_point(octal, 8);
        }
        let Some(letter) = self.next() else { return Member::Class(r"\".into()) };
        if let Some(length) = hex_digits(letter) {
            let digits = if self.eat("{") {
                self.take_until('}')
            } else {
                self.take(length, |c| c.is_ascii_hexdigit())
            };
            return self.code_point(digits, 16);
        }
        let is_python = self.flavour == Flavour::Python;
        match letter {
            'd' | 'D' | 's' | 'S' | 'w' | 'W' if is_python => Member::Class(format!(r"\{letter}")),
            'd' | 'D' | 's' | 'S' | 'w' | 'W' => Member::Class(ascii_class(letter).into()),
            'p' | 'P' => {
                let name =
                    if self.eat("{") { self.take_until('}') } else { self.take(1, |_| true) };
                Member::Class(format!(r"\{letter}{{{name}}}"))
            }
            'a' if is_python => Member::Character('\u{7}'),
            'b' => Member::Character('\u{8}'),
            'f' => Member::Character('\u{c}'),
            'n' => Member::Character('\n'),
            'r' => Member::Character('\r'),
            't' => Member::Character('\t'),
            'v' => Member::Character('\u{b}'),
            'c' if !is_python => {
                Member::Character(self.next().map_or('c', |key| char::from(key as u8 % 32)))
            }
            _ if is_python && letter.is_ascii_alphabetic() => {
                if letter == 'N' && self.eat("{") {
                    self.take_until('}');
                }
                // No property has this name, so the class that holds it is read as any character.
                Member::Class(r"\p{unknown escape}".into())
            }
            plain => Member::Character(plain),
        }
    }

    fn code_point(&mut self, digits: &str, radix: u32) -> Member {
        let point = u32::from_str_radix(digits, radix).ok();
        if let Some(0xD800..=0xDFFF) = point {
            let text = "a surrogate in a pattern is read as U+D7FF, the last character before them";
            self.assume(text);
            return Member::Character('\u{d7ff}');
        }
        match point.and_then(char::from_u32) {
            Some(character) => Member::Character(character),
            // A fault, which is left for regex-syntax to word.
            None => Member::Class(r"\x{}".into()),
        }
    }
}

/// A character, spelt so that it means itself both in and out of a class.
pub(super) fn spelt(character: char) -> String {
    let escape = if regex_syntax::is_meta_character(character) { r"\" } else { "" };
    format!("{escape}{character}")
}

pub(super) fn ascii_class(letter: char) -> &'static str {
    match letter {
        'd' => "[0-9]",
        'D' => "[^0-9]",
        's' => "[[:space:]]",
        'S' => "[[:^space:]]",
        'w' => "[[:word:]]",
        _ => "[[:^word:]]",
    }
}
