//! All that opens with a parenthesis, and references to it.

use super::{ANY_CHARACTER, Meaning, Piece, Rewriter};
use crate::base::text::code;
use crate::model::Look;

const LOOKS: [(&str, Look); 4] =
    [("=", Look::Ahead), ("!", Look::NotAhead), ("<=", Look::Behind), ("<!", Look::NotBehind)];

impl<'a> Rewriter<'a> {
    /// What follows a `(`.
    pub(super) fn group(&mut self) {
        if !self.eat("?") {
            self.group_count += 1;
            self.open("(");
        } else if let Some((_, look)) = LOOKS.into_iter().find(|(sign, _)| self.eat(sign)) {
            self.mean(Meaning::Lookaround(look));
            self.open("(?:");
        } else if self.eat("P<") {
            self.named_group();
        } else if self.eat("<") {
            self.note_extension();
            self.named_group();
        } else if self.eat("P=") {
            let name = self.take_until(')');
            self.check_name(name);
            self.back_reference(name);
        } else if self.eat(":") {
            self.open("(?:");
        } else if self.eat(">") {
            self.mean(Meaning::Possessive);
            self.open("(?:");
        } else if self.eat("|") {
            self.note_extension();
            self.open("(?:");
        } else if self.eat("(") {
            let group = self.take_until(')');
            self.assume("a conditional in a pattern is read as either of its branches");
            self.conditions.push((self.number_of(group), self.origin()));
            self.mean(Meaning::Conditional);
            self.open("(?:");
        } else if self.rest().starts_with(|c| matches!(c, 'R' | 'P' | '&' | '+' | '0'..='9')) {
            self.recursion();
        } else {
            self.flags();
        }
    }

    fn open(&mut self, opening: &str) {
        self.outer_verbose.push(self.is_verbose);
        self.emit(opening);
    }

    fn named_group(&mut self) {
        let name = self.take_until('>');
        self.check_name(name);
        self.group_count += 1;
        if self.group_numbers.insert(name, self.group_count).is_some() {
            self.refuse(format!("two groups are named {}", code(name)));
        }
        self.open("(");
    }

    fn check_name(&mut self, name: &str) {
        let is_out_of_place = |c: char| c.is_ascii() && c != '_' && !c.is_alphanumeric();
        if !name.starts_with(|c: char| !c.is_ascii_digit()) || name.contains(is_out_of_place) {
            self.refuse("the name of a group must be an identifier");
        }
    }

    fn recursion(&mut self) {
        let target = self.take_until(')');
        let is_known = target == "R"
            || target.starts_with('&')
            || target.starts_with("P>")
            || target.parse::<u32>().is_ok();
        if is_known {
            self.note_extension();
        }
        self.refuse("there is no such kind of group");
        self.assume("recursion in a pattern is read as any text");
        self.emit(&format!("(?:{ANY_CHARACTER}*)"));
    }

    /// The rest of `(?i)` or `(?i-s:`.
    fn flags(&mut self) {
        let on = self.take(usize::MAX, |c| c.is_ascii_alphanumeric());
        let off = self.eat("-").then(|| self.take(usize::MAX, |c| c.is_ascii_alphabetic()));
        self.check_flags(on, off);
        let off = off.unwrap_or_default();
        let known =
            |flags: &str| -> String { "ims".chars().filter(|&c| flags.contains(c)).collect() };
        let setting = match (known(on), known(off)) {
            (on, off) if off.is_empty() => on,
            (on, off) => format!("{on}-{off}"),
        };
        if on.contains(['a', 'L']) {
            self.assume("the ASCII and locale flags of a pattern are ignored");
        }
        if self.eat(":") {
            self.open(&format!("(?{setting}:"));
        } else if !self.eat(")") {
            self.copy();
        } else {
            if self.previous != Piece::Start || !off.is_empty() {
                self.refuse("flags without a `:` can only be turned on, and only at its start");
            }
            self.current = Piece::Start;
            if !setting.is_empty() {
                self.emit(&format!("(?{setting})"));
            }
        }
        self.is_verbose = (self.is_verbose || on.contains('x')) && !off.contains('x');
    }

    fn check_flags(&mut self, on: &str, off: Option<&str>) {
        let has_only = |flags: &str, known: &str| flags.chars().all(|flag| known.contains(flag));
        if on.contains("V0") || on.contains("V1") {
            self.note_extension();
        } else if off.unwrap_or(on).is_empty() {
            self.refuse("a flag is missing");
        } else if !has_only(on, "imsxa") && !has_only(on, "imsxu") {
            self.refuse("the flags are `i`, `m`, `s`, `x`, and one of `a` and `u`");
        } else if off
            .is_some_and(|off| !has_only(off, "imsx") || off.contains('x') && on.contains('x'))
        {
            self.refuse("this flag cannot be turned off here");
        }
    }

    /// 0 for a name that no earlier group has.
    fn number_of(&self, group: &str) -> u32 {
        group.parse().ok().or(self.group_numbers.get(group).copied()).unwrap_or(0)
    }

    pub(super) fn back_reference(&mut self, group: &str) {
        let number = self.number_of(group);
        self.output.recalled.insert(number);
        self.mean(Meaning::BackReference(number));
        self.emit("(?:)");
    }
}
