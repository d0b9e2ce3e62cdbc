//! The words and signs of a modal formula, which CAAL and the Workbench spell alike.

use std::ops::Range;

use crate::base::text::code;
use crate::process::Quantifier;
use crate::question::arguments::Fault;
use crate::translate::Name;

/// It always stands before something that is no blank or comment, or at the end.
#[derive(Clone)]
pub(super) struct Cursor<'a> {
    text: &'a str,
    at: usize,
}

/// The opening of a modality.
#[derive(Clone, Copy)]
pub(super) struct Brackets {
    pub(super) quantifier: Quantifier,
    pub(super) weak: bool,
}

/// Whether a character can be part of an action that has no quotes.
pub(super) fn is_in_action(character: char) -> bool {
    !character.is_whitespace() && !character.is_control() && !",;<>[](){}\"*".contains(character)
}

impl<'a> Cursor<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        let mut this = Self { text, at: 0 };
        this.advance(0);
        this
    }

    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn advance(&mut self, bytes: usize) {
        let mut rest = self.rest()[bytes..].trim_start();
        while rest.starts_with('*') {
            rest = rest.split_once('\n').map_or("", |(_, later)| later.trim_start());
        }
        self.at = self.text.len() - rest.len();
    }

    pub(super) fn is_at_end(&self) -> bool {
        self.rest().is_empty()
    }

    /// The next word, or else the next character.
    pub(super) fn next_range(&self) -> Range<usize> {
        let first = self.rest().chars().next().map_or(0, char::len_utf8);
        self.at..self.at + self.peek_word().len().max(first)
    }

    /// The next keyword or variable, which is empty if there is none.
    pub(super) fn peek_word(&self) -> &'a str {
        let rest = self.rest();
        let is_in_word = |own: char| own.is_alphanumeric() || "?!_'-#".contains(own);
        let length = rest.find(|own| !is_in_word(own)).unwrap_or(rest.len());
        if rest.starts_with(char::is_alphabetic) { &rest[..length] } else { "" }
    }

    pub(super) fn word(&mut self) -> &'a str {
        let word = self.peek_word();
        self.advance(word.len());
        word
    }

    pub(super) fn eat_word(&mut self, word: &str) -> bool {
        self.peek_word() == word && self.eat(word)
    }

    pub(super) fn eat(&mut self, sign: &str) -> bool {
        let is_next = self.rest().starts_with(sign);
        if is_next {
            self.advance(sign.len());
        }
        is_next
    }

    pub(super) fn expect(&mut self, sign: &str) -> Result<(), Fault> {
        if self.eat(sign) { Ok(()) } else { Err(self.expected(&code(sign))) }
    }

    pub(super) fn expected(&self, what: &str) -> Fault {
        let range = self.next_range();
        let found = match &self.text[range.clone()] {
            "" => "but the formula ends".into(),
            found => format!("not {}", code(found)),
        };
        Fault::new(range, format!("expected {what}, {found}"))
    }

    pub(super) fn open_modality(&mut self) -> Option<Brackets> {
        let signs = [("<", Quantifier::Some), ("[", Quantifier::All)];
        let (sign, quantifier) = signs.into_iter().find(|(sign, _)| self.eat(sign))?;
        Some(Brackets { quantifier, weak: self.eat(sign) })
    }

    pub(super) fn close_modality(&mut self, brackets: Brackets) -> Result<(), Fault> {
        let sign = if brackets.quantifier == Quantifier::Some { ">" } else { "]" };
        if !self.eat(sign) {
            let whole = sign.repeat(1 + usize::from(brackets.weak));
            return Err(self.expected(&format!("`,` or `{whole}`")));
        }
        if brackets.weak && !self.eat(sign) {
            return Err(self.expected(&format!("a second `{sign}`")));
        }
        Ok(())
    }

    /// An action, bare or in double quotes, and where it stands.
    pub(super) fn action(&mut self) -> Result<(Name, Range<usize>), Fault> {
        let rest = self.rest();
        let (name, length) = if rest.starts_with('"') {
            let mut is_escaped = true;
            let closes = |own: char| {
                let was_escaped = is_escaped;
                is_escaped = own == '\\' && !was_escaped;
                own == '"' && !was_escaped
            };
            let unclosed = || Fault::new(self.at..self.at + 1, "this quote is never closed");
            let length = rest.find(closes).ok_or_else(unclosed)? + 1;
            (Name::parse(&rest[..length]), length)
        } else {
            let length = rest.find(|own| !is_in_action(own)).unwrap_or(rest.len());
            let text = if &rest[..length] == "τ" { "tau" } else { &rest[..length] };
            (Name { text: text.into(), quoted: false }, length)
        };
        if length == 0 {
            return Err(self.expected("an action or `-`"));
        }
        let range = self.at..self.at + length;
        self.advance(length);
        Ok((name, range))
    }
}
