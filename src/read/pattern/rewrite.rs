//! Respells a pattern of Python or JavaScript so that regex-syntax reads it as its engine would.
//!
//! What regex-syntax has no word for becomes a plain group, with a note of what it stands for.
//! Faults are passed on as they are, for regex-syntax to report.

mod class;

use rustc_hash::{FxHashMap, FxHashSet};

use self::class::{ascii_class, spelt};
use super::{Flavour, Pattern, Traced};
use crate::model::Look;
use crate::source::Span;

const ANY_CHARACTER: &str = r"[\s\S]";
const LOOKS: [(&str, Look); 4] =
    [("=", Look::Ahead), ("!", Look::NotAhead), ("<=", Look::Behind), ("<!", Look::NotBehind)];
/// The letters after a backslash that match no text, as regex-syntax spells them.
const ANCHORS: [(&str, &str); 9] = [
    ("b", r"\b"),
    ("B", r"\B"),
    ("A", r"\A"),
    ("Z", r"\z"),
    ("z", r"\z"),
    ("G", r"\A"),
    ("K", "(?:)"),
    ("m", r"\<"),
    ("M", r"\>"),
];

/// What a group or an operator of the rewritten pattern stands for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Meaning {
    Lookaround(Look),
    /// An atomic group, or a repetition with a `+` after it.
    Possessive,
    /// `(?(1)yes|no)`, whose second branch may be left out.
    Conditional,
    /// To the group of this number, or to 0 if that is not known.
    BackReference(u32),
}

#[derive(Default)]
pub(super) struct Rewritten {
    pub(super) pattern: Traced,
    /// By the offset of the group's parenthesis, or of the operator.
    pub(super) meanings: FxHashMap<usize, Meaning>,
    /// The groups that back-references name.
    pub(super) recalled: FxHashSet<u32>,
    pub(super) assumptions: Vec<(Span, &'static str)>,
}

/// The pattern as tree-sitter hands it to regex-syntax.
pub(super) fn with_ascii_classes(source: &Traced) -> Rewritten {
    let mut rewriter = Rewriter::new(source, Flavour::TreeSitter);
    while let Some(character) = rewriter.start_piece() {
        let escaped = if character == '\\' { rewriter.next() } else { None };
        match escaped {
            Some(letter @ ('d' | 'D' | 's' | 'S' | 'w' | 'W')) => {
                rewriter.emit(ascii_class(letter))
            }
            // In JavaScript these are no word boundaries.
            Some(angle @ ('<' | '>')) => rewriter.emit(&spelt(angle)),
            _ => rewriter.copy(),
        }
    }
    rewriter.output
}

pub(super) fn for_regex_syntax(pattern: &Pattern) -> Rewritten {
    let mut rewriter = Rewriter::new(pattern.text, pattern.flavour);
    rewriter.is_verbose = pattern.flags.contains('x');
    while let Some(character) = rewriter.start_piece() {
        rewriter.piece(character);
    }
    rewriter.output
}

struct Rewriter<'a> {
    source: &'a Traced,
    flavour: Flavour,
    /// The piece in hand is `start..end` of the source.
    start: usize,
    end: usize,
    /// Whether blanks and comments are skipped, here and in each group around.
    is_verbose: bool,
    outer_verbose: Vec<bool>,
    group_count: u32,
    group_numbers: FxHashMap<&'a str, u32>,
    output: Rewritten,
}

impl<'a> Rewriter<'a> {
    fn new(source: &'a Traced, flavour: Flavour) -> Self {
        Self {
            source,
            flavour,
            start: 0,
            end: 0,
            is_verbose: false,
            outer_verbose: Vec::new(),
            group_count: 0,
            group_numbers: FxHashMap::default(),
            output: Rewritten::default(),
        }
    }

    fn rest(&self) -> &'a str {
        &self.source.text[self.end..]
    }

    fn next(&mut self) -> Option<char> {
        self.rest().chars().next().inspect(|character| self.end += character.len_utf8())
    }

    fn start_piece(&mut self) -> Option<char> {
        self.start = self.end;
        self.next()
    }

    fn eat(&mut self, prefix: &str) -> bool {
        let is_there = self.rest().starts_with(prefix);
        self.end += if is_there { prefix.len() } else { 0 };
        is_there
    }

    /// Takes up to `most` characters of one kind.
    fn take(&mut self, most: usize, is_wanted: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        let length =
            rest.chars().take(most).take_while(|&c| is_wanted(c)).map(char::len_utf8).sum();
        self.end += length;
        &rest[..length]
    }

    /// Takes the text before `closing`, and that too.
    fn take_until(&mut self, closing: char) -> &'a str {
        let text = self.take(usize::MAX, |character| character != closing);
        self.next();
        text
    }

    fn origin(&self) -> Span {
        self.source.origin(self.start, self.end).unwrap_or_default()
    }

    fn emit(&mut self, text: &str) {
        let origin = self.origin();
        self.output.pattern.push_str(text, origin);
    }

    fn copy(&mut self) {
        self.emit(&self.source.text[self.start..self.end]);
    }

    /// Notes what the next thing to be emitted stands for.
    fn mean(&mut self, meaning: Meaning) {
        self.output.meanings.insert(self.output.pattern.text.len(), meaning);
    }

    fn assume(&mut self, text: &'static str) {
        if !self.output.assumptions.iter().any(|&(_, known)| known == text) {
            self.output.assumptions.push((self.origin(), text));
        }
    }

    fn piece(&mut self, first: char) {
        match first {
            ' ' | '\t'..='\r' if self.is_verbose => {}
            '#' if self.is_verbose => {
                self.take_until('\n');
            }
            '\\' => self.escape(),
            '[' => self.class(),
            '(' => self.group(),
            ')' => {
                self.is_verbose = self.outer_verbose.pop().unwrap_or(self.is_verbose);
                self.copy();
            }
            '*' | '+' | '?' => self.repetition(&first.to_string()),
            '{' => self.count(),
            _ => self.copy(),
        }
    }

    fn repetition(&mut self, operator: &str) {
        let is_lazy = self.eat("?");
        if !is_lazy && self.eat("+") {
            self.mean(Meaning::Possessive);
        }
        self.emit(&format!("{operator}{}", if is_lazy { "?" } else { "" }));
    }

    /// A brace that opens no count is an ordinary character.
    fn count(&mut self) {
        let after_brace = self.end;
        let min = self.take(usize::MAX, |c| c.is_ascii_digit());
        let comma = if self.eat(",") { "," } else { "" };
        let max = self.take(usize::MAX, |c| c.is_ascii_digit());
        let may_omit_min = self.flavour == Flavour::Python && !comma.is_empty();
        if (!min.is_empty() || may_omit_min) && self.eat("}") {
            self.repetition(&format!("{{0{min}{comma}{max}}}"));
        } else {
            self.end = after_brace;
            self.emit(r"\{");
        }
    }

    fn group(&mut self) {
        if !self.eat("?") {
            self.group_count += 1;
            self.open("(");
        } else if let Some((_, look)) = LOOKS.into_iter().find(|(sign, _)| self.eat(sign)) {
            self.mean(Meaning::Lookaround(look));
            self.open("(?:");
        } else if self.eat("P<") || self.eat("<") {
            let name = self.take_until('>');
            self.group_count += 1;
            self.group_numbers.insert(name, self.group_count);
            self.open("(");
        } else if self.eat("P=") {
            let name = self.take_until(')');
            self.back_reference(name);
        } else if self.eat("#") {
            self.take_until(')');
        } else if self.eat(">") {
            self.mean(Meaning::Possessive);
            self.open("(?:");
        } else if self.eat("|") {
            self.open("(?:");
        } else if self.eat("(") {
            self.take_until(')');
            self.assume("a conditional in a pattern is read as either of its branches");
            self.mean(Meaning::Conditional);
            self.open("(?:");
        } else if self.rest().starts_with(|c| matches!(c, 'R' | 'P' | '&' | '+' | '0'..='9')) {
            self.take_until(')');
            self.assume("recursion in a pattern is read as any text");
            self.emit(&format!("(?:{ANY_CHARACTER}*)"));
        } else {
            self.flags();
        }
    }

    fn open(&mut self, opening: &str) {
        self.outer_verbose.push(self.is_verbose);
        self.emit(opening);
    }

    /// The rest of `(?i)` or `(?i-s:`.
    fn flags(&mut self) {
        let on = self.take(usize::MAX, |c| c.is_ascii_alphanumeric());
        let off =
            if self.eat("-") { self.take(usize::MAX, |c| c.is_ascii_alphabetic()) } else { "" };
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
        } else if !setting.is_empty() {
            self.emit(&format!("(?{setting})"));
        }
        self.is_verbose = (self.is_verbose || on.contains('x')) && !off.contains('x');
    }

    fn back_reference(&mut self, group: &str) {
        let number = group.parse().ok().or(self.group_numbers.get(group).copied()).unwrap_or(0);
        self.output.recalled.insert(number);
        self.mean(Meaning::BackReference(number));
        self.emit("(?:)");
    }

    /// What follows a backslash outside a class.
    fn escape(&mut self) {
        let is_octal = matches!(
            self.rest().as_bytes(),
            [b'0', ..] | [b'1'..=b'7', b'0'..=b'7', b'0'..=b'7', ..]
        );
        if !is_octal && self.rest().starts_with(|c: char| c.is_ascii_digit()) {
            let number = self.take(2, |c| c.is_ascii_digit());
            self.back_reference(number);
        } else if self.eat("k<") || self.eat("g<") {
            let name = self.take_until('>');
            self.back_reference(name);
        } else if let Some((_, anchor)) = ANCHORS.iter().find(|(letter, _)| self.eat(letter)) {
            self.emit(anchor);
        } else {
            self.character_escape();
        }
    }
}
