//! Tells from its content which kind of EBNF a file is written in.

use pest::Parser as _;
use rustc_hash::FxHashSet;

use super::{Parser, Rule};
use crate::read::notation::rules::{name_and_sign, sample};

/// The conventions of one file.
#[derive(Clone, Copy)]
pub(in crate::read) struct Style {
    /// How many rules the sample has.
    pub(in crate::read) rules: usize,
    /// The text is EBNF even if no extension says so.
    pub(in crate::read) is_evident: bool,
    /// `[ ]` is an optional part and `{ }` a repetition.
    pub(super) is_iso: bool,
    /// Rules are written with `::=`, so that a reader may expect `[ ]` to be a class.
    pub(super) has_w3c_sign: bool,
    /// Commas part the terms, so that a name may hold spaces.
    pub(super) has_commas: bool,
    pub(super) has_bars: bool,
    pub(super) has_terminals: bool,
}

impl Style {
    pub(in crate::read) fn of(text: &str) -> Self {
        let iso = Survey::of(Rule::iso_item, text);
        let has_w3c_sign =
            if iso.rules == 0 { text.contains("::=") } else { iso.w3c_signs * 2 > iso.rules };
        let w3c = has_w3c_sign
            .then(|| Survey::of(Rule::w3c_item, text))
            .filter(|w3c| !w3c.points_to_iso());
        let is_iso = w3c.is_none();
        let survey = w3c.unwrap_or(iso);
        let has_commas = is_iso && (survey.has_spaced_names || survey.favours_commas());
        // Programs and settings have `name = value;` too, but seldom alternatives.
        let is_terminated_grammar = survey.equals_signs * 2 > survey.rules
            && survey.terminators * 2 > survey.rules
            && (survey.has_bars || has_commas && survey.has_terminals);
        Self {
            rules: survey.rules,
            is_evident: survey.faulty_items * 4 < survey.rules
                && (has_w3c_sign && survey.has_terminals || is_terminated_grammar),
            is_iso,
            has_w3c_sign,
            has_commas,
            has_bars: survey.has_bars,
            has_terminals: survey.has_terminals,
        }
    }
}

/// What the start of a file holds, when it is split into the tokens of one kind of EBNF.
#[derive(Default)]
struct Survey<'a> {
    rules: usize,
    names: FxHashSet<&'a str>,
    has_spaced_names: bool,
    w3c_signs: usize,
    equals_signs: usize,
    terminators: usize,
    /// Rules that end in a full stop, which to the W3C's tools is any character.
    final_stops: usize,
    faulty_items: usize,
    commas: usize,
    /// Terms side by side, other than words, which might be parts of one name.
    juxtapositions: usize,
    classes: Vec<&'a str>,
    /// Braces, and brackets that nest or span lines.
    iso_marks: usize,
    w3c_marks: usize,
    has_bars: bool,
    has_terminals: bool,
}

impl<'a> Survey<'a> {
    fn of(item: Rule, text: &'a str) -> Self {
        let mut survey = Self::default();
        for tokens in sample::<Parser, _>(item, text) {
            let mut previous = item;
            let mut is_rule = false;
            let mut is_faulty = false;
            for token in tokens.filter(|token| token.as_rule() != Rule::comment) {
                let kind = token.as_rule();
                if matches!(kind, Rule::w3c_head | Rule::iso_head) {
                    is_rule = true;
                    survey.head(name_and_sign(token));
                } else {
                    survey.token(previous, kind, token.as_str());
                    is_faulty |= matches!(kind, Rule::stray | Rule::unclosed)
                        || !is_rule && kind == Rule::word;
                }
                previous = kind;
            }
            survey.final_stops += usize::from(previous == Rule::wildcard);
            survey.faulty_items += usize::from(is_faulty);
        }
        survey
    }

    fn head(&mut self, (name, sign): (&'a str, &str)) {
        self.rules += 1;
        self.names.insert(name);
        self.has_spaced_names |= name.contains(char::is_whitespace);
        self.w3c_signs += usize::from(sign == "::=");
        self.equals_signs += usize::from(sign == "=");
    }

    fn token(&mut self, previous: Rule, kind: Rule, text: &'a str) {
        let are_words = previous == kind && matches!(kind, Rule::word | Rule::w3c_name);
        self.juxtapositions += usize::from(ends_term(previous) && starts_term(kind) && !are_words);
        self.has_terminals |= is_terminal(kind);
        match (kind, text) {
            (Rule::comma | Rule::stray, ",") => self.commas += 1,
            (Rule::stray, "{" | "]") => self.iso_marks += 1,
            (Rule::unclosed, _) if text.starts_with("[ ") => self.iso_marks += 1,
            (Rule::class, _) => self.classes.push(text),
            (Rule::instruction | Rule::pass | Rule::constraint, _) => self.w3c_marks += 1,
            (Rule::terminator, _) => self.terminators += 1,
            (Rule::bar, _) => self.has_bars = true,
            _ => {}
        }
    }

    /// One slip, either way, must not change how the rest of a file is read.
    fn favours_commas(&self) -> bool {
        self.commas > 0 && self.commas >= self.juxtapositions
    }

    /// Whether a file with the W3C's `::=` has ISO's operators all the same, as many manuals do.
    fn points_to_iso(&self) -> bool {
        let (mut iso, mut w3c) = (self.iso_marks, self.w3c_marks);
        for class in &self.classes {
            let inside = &class[1..class.len() - 1];
            let names_rule = |word: &str| self.names.contains(word);
            if Parser::parse(Rule::evident_class, class).is_ok() {
                // Both kinds read this as a class.
            } else if looks_optional(class) || inside.split_whitespace().any(names_rule) {
                iso += 1;
            } else if !inside.chars().all(|c| c.is_alphanumeric() || c == '_') {
                w3c += 1;
            }
        }
        iso > w3c || self.favours_commas() || self.rules > 1 && self.final_stops == self.rules
    }
}

/// Whether brackets are padded or hold a string. A class has no use for one character twice.
pub(super) fn looks_optional(class: &str) -> bool {
    let inside = &class[1..class.len() - 1];
    let is_padded = inside.starts_with(' ') && inside.ends_with(' ') && !inside.trim().is_empty();
    let holds_string = ['"', '\''].iter().any(|&quote| inside.matches(quote).nth(1).is_some());
    !inside.starts_with('^') && (is_padded || holds_string)
}

fn is_terminal(kind: Rule) -> bool {
    use Rule::*;
    matches!(kind, string | escaped_quote | range | code_point | class | evident_class | special)
}

pub(super) fn starts_term(kind: Rule) -> bool {
    use Rule::*;
    is_terminal(kind) || matches!(kind, word | w3c_name | iso_open | w3c_open | count)
}

fn ends_term(kind: Rule) -> bool {
    use Rule::*;
    is_terminal(kind) || matches!(kind, word | w3c_name | iso_close | w3c_close | suffix | context)
}
