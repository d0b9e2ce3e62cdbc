//! Respells a pattern of Python or JavaScript so that regex-syntax reads it as its engine would.
//!
//! What regex-syntax has no word for becomes a plain group, with a note of what it stands for.
//! Faults are passed on as they are, for regex-syntax to report.

mod class;
mod group;

use rustc_hash::{FxHashMap, FxHashSet};

pub(super) use self::class::python_class;
use self::class::{ascii_class, spelt};
use super::objections::Objections;
use super::{Flavour, Pattern, Traced};
use crate::model::Look;
use crate::source::Span;

const ANY_CHARACTER: &str = r"[\s\S]";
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
    pub(super) objections: Objections,
}

/// What a piece of a pattern is to the next.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Piece {
    /// Nothing yet but flags and comments.
    Start,
    Anchor,
    Repetition,
    Other,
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
            // They are read as the author meant them in JavaScript.
            Some(angle @ ('<' | '>')) => {
                rewriter.refuse("this is a word boundary to tree-sitter, so leave the `\\` out");
                rewriter.emit(&spelt(angle));
            }
            _ => rewriter.copy(),
        }
    }
    rewriter.output
}

pub(super) fn for_regex_syntax(pattern: &Pattern) -> Rewritten {
    let mut rewriter = Rewriter::new(pattern.text, pattern.flavour);
    rewriter.is_verbose = pattern.flags.contains('x');
    if !pattern.flags.is_empty() {
        // Lark puts a pattern with flags into a group.
        rewriter.current = Piece::Other;
    }
    while let Some(character) = rewriter.start_piece() {
        rewriter.piece(character);
    }
    for (group, span) in rewriter.conditions {
        if !(1..=rewriter.group_count).contains(&group) {
            rewriter.output.objections.refuse(span, "this condition names no group");
        }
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
    previous: Piece,
    current: Piece,
    /// The group that each conditional asks about, which may come later.
    conditions: Vec<(u32, Span)>,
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
            previous: Piece::Start,
            current: Piece::Start,
            conditions: Vec::new(),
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
        if self.next().is_none() {
            self.refuse(format!("a `{closing}` is missing"));
        }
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

    fn refuse(&mut self, reason: impl Into<String>) {
        self.output.objections.refuse(self.origin(), reason);
    }

    fn note_extension(&mut self) {
        self.output.objections.note_extension(self.origin());
    }

    /// Takes the rest of the blank or the comment that `first` opens, if it does.
    fn skips(&mut self, first: char) -> bool {
        match first {
            '#' if self.is_verbose => self.comment('\n'),
            '(' if self.eat("?#") => self.comment(')'),
            _ => return self.is_verbose && matches!(first, ' ' | '\t'..='\r'),
        }
        true
    }

    fn comment(&mut self, closing: char) {
        loop {
            match self.next() {
                Some('\\') => _ = self.next(),
                Some(character) if character != closing => {}
                None if closing == ')' => return self.refuse("this comment is never closed"),
                _ => return,
            }
        }
    }

    fn piece(&mut self, first: char) {
        if self.skips(first) {
            return;
        }
        self.previous = std::mem::replace(&mut self.current, Piece::Other);
        match first {
            '^' | '$' => self.anchor(&first.to_string()),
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

    fn anchor(&mut self, spelling: &str) {
        self.current = Piece::Anchor;
        self.emit(spelling);
    }

    fn repetition(&mut self, operator: &str) {
        match self.previous {
            Piece::Anchor => self.refuse("an anchor cannot be repeated"),
            Piece::Repetition => self.refuse("a repetition needs parentheses to be repeated"),
            Piece::Start | Piece::Other => {}
        }
        self.current = Piece::Repetition;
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
            self.note_extension();
            let name = self.take_until('>');
            self.back_reference(name);
        } else if let Some((letter, anchor)) = ANCHORS.iter().find(|(it, _)| self.eat(it)) {
            if "GKmM".contains(letter) {
                self.note_extension();
            }
            self.anchor(anchor);
        } else {
            self.character_escape();
        }
    }
}
