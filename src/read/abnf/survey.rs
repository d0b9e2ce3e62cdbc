//! Tells ABNF from settings and from EBNF, which are also written `name = value`.

use rustc_hash::FxHashSet;

use super::{Parser, Rule, library};
use crate::read::notation::rules::{name_and_sign, sample};

/// What the start of a text holds, when it is read as ABNF.
#[derive(Default)]
pub(in crate::read) struct Survey {
    /// The names that have rules, in upper case.
    defined: FxHashSet<String>,
    uses_rule: bool,
    has_operator: bool,
    has_number: bool,
    /// A `/`, a count, or a core rule in capitals.
    has_idiom: bool,
    faulty_items: usize,
    /// Comments beside a rule that end in `;`, which is how EBNF ends a rule.
    terminators: usize,
}

impl Survey {
    pub(in crate::read) fn of(text: &str) -> Self {
        let mut survey = Self::default();
        let mut used = Vec::new();
        for tokens in sample::<Parser, _>(Rule::item, text) {
            let mut is_faulty = false;
            for token in tokens {
                let (text, span) = (token.as_str(), token.as_span());
                match token.as_rule() {
                    Rule::head => {
                        survey.defined.insert(name_and_sign(token).0.to_ascii_uppercase());
                    }
                    Rule::name => {
                        let name = text.to_ascii_uppercase();
                        survey.has_idiom |= name == text && library::has(text);
                        used.push(name);
                    }
                    Rule::number => survey.has_number |= is_evident_number(text),
                    Rule::bar | Rule::count => {
                        (survey.has_operator, survey.has_idiom) = (true, true)
                    }
                    Rule::open => survey.has_operator = true,
                    Rule::unclosed | Rule::unindented | Rule::stray => is_faulty = true,
                    Rule::comment => {
                        let before = span.get_input()[..span.start()].trim_end_matches([' ', '\t']);
                        let is_beside = !before.is_empty() && !before.ends_with('\n');
                        survey.terminators += usize::from(is_beside && is_terminator(text));
                    }
                    _ => {}
                }
            }
            survey.faulty_items += usize::from(is_faulty);
        }
        survey.uses_rule =
            used.iter().any(|name| survey.defined.contains(name) || library::has(name));
        survey
    }

    /// Whether it can hardly be anything else: the rules use an operator and one another.
    pub(super) fn is_evident(&self) -> bool {
        self.faulty_items * 4 < self.defined.len()
            && (self.has_number || self.has_operator && self.uses_rule)
    }

    /// Whether it is ABNF, given that it is a grammar and fails as another kind.
    pub(in crate::read) fn is_possible(&self) -> bool {
        let rules = self.defined.len();
        self.faulty_items * 2 < rules && (self.has_number || self.terminators * 4 < rules)
    }

    /// Whether it has something that is common in ABNF and rare in EBNF.
    pub(in crate::read) fn has_own_signs(&self) -> bool {
        self.has_number || self.has_idiom
    }

    /// Whether it is ABNF, given that no other format claims it.
    pub(in crate::read) fn is_likely(&self) -> bool {
        self.faulty_items == 0 && self.uses_rule && self.is_possible()
    }
}

/// Whether a token starts like `%x41` or `%d65`, and not like a setting's `%d` or `%name`.
fn is_evident_number(token: &str) -> bool {
    matches!(token.as_bytes(), [_, b'x' | b'd', digit, ..] if digit.is_ascii_hexdigit())
}

/// Whether a comment is rather the end of a rule of EBNF, with more rules or its own comment after it.
fn is_terminator(comment: &str) -> bool {
    let after = comment[1..].trim();
    after.is_empty()
        || after.ends_with(';')
        || after.contains(" = ")
        || ["(*", "/*", "//", "#"].iter().any(|opener| after.starts_with(opener))
}
