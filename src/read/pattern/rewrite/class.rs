//! The pieces of a pattern that match one character: classes, and escapes in and out of them.

use super::{ANY_CHARACTER, Rewriter};
use crate::base::text::code;
use crate::read::pattern::Flavour;
use crate::read::pattern::escape::hex_digits;

/// No property has this name, so the class that holds it is read as any character.
const UNKNOWN: &str = r"\p{unknown escape}";
const NO_RANGE: &str = "a range must run between two characters, so write `\\-` for a hyphen";

/// One character, or a class of them as regex-syntax spells it.
enum Member {
    Character(char),
    Class(String),
}

impl Member {
    /// Whether it may be `\N{…}`, which is one character, though it is not known which.
    fn is_named(&self) -> bool {
        matches!(self, Self::Class(class) if class == UNKNOWN)
    }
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
            let has_dash = after_dash.starts_with(|high| high != ']');
            let starts_range = has_dash && matches!(member, Member::Character(_));
            if has_dash && !starts_range && !member.is_named() {
                self.refuse(NO_RANGE);
            }
            self.emit_member(member);
            if starts_range
                && self.eat("-")
                && let Some(character) = self.start_piece()
            {
                let high = self.member(character);
                if matches!(high, Member::Class(_)) && !high.is_named() {
                    self.refuse(NO_RANGE);
                }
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
            if octal.len() == 3 && octal > "377" {
                self.refuse(r"an octal escape goes only up to `\377`");
            }
            return self.code_point(octal, 8);
        }
        let Some(letter) = self.next() else { return Member::Class(r"\".into()) };
        if let Some(length) = hex_digits(letter) {
            let digits = if self.eat("{") {
                self.take_until('}')
            } else {
                self.take(length, |c| c.is_ascii_hexdigit())
            };
            if digits.len() != length || self.source.text[..self.end].ends_with('}') {
                self.refuse(format!(r"`\{letter}` takes {length} digits, and no braces"));
            }
            return self.code_point(digits, 16);
        }
        let is_python = self.flavour == Flavour::Python;
        match letter {
            'd' | 'D' | 's' | 'S' | 'w' | 'W' if is_python => {
                Member::Class(python_class(letter).into())
            }
            'd' | 'D' | 's' | 'S' | 'w' | 'W' => Member::Class(ascii_class(letter).into()),
            'p' | 'P' => {
                let name =
                    if self.eat("{") { self.take_until('}') } else { self.take(1, |_| true) };
                self.note_extension();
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
            'N' if is_python && self.eat("{") => {
                self.take_until('}');
                Member::Class(UNKNOWN.into())
            }
            _ if is_python && letter.is_ascii_alphanumeric() => {
                if "hLRX".contains(letter) {
                    self.note_extension();
                }
                self.refuse(format!("{} is no escape", code(&format!(r"\{letter}"))));
                if letter.is_ascii_digit() {
                    Member::Character(letter)
                } else {
                    Member::Class(UNKNOWN.into())
                }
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

/// Python goes by `str.isspace` and `str.isalnum`, so that `²` is in a word and an accent is not.
pub(in crate::read::pattern) fn python_class(letter: char) -> &'static str {
    match letter {
        'd' => r"\d",
        'D' => r"\D",
        's' => r"[\s\x1c-\x1f]",
        'S' => r"[^\s\x1c-\x1f]",
        'w' => r"[\p{L}\p{N}_]",
        _ => r"[^\p{L}\p{N}_]",
    }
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
