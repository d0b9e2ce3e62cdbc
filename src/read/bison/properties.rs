//! What declarations give to a symbol, which it can have once only.

use rustc_hash::{FxHashMap, FxHashSet};

use super::symbols::{self, Symbols};
use crate::base::text::code;
use crate::model::{SymbolId, SymbolKind};
use crate::read::Reading;
use crate::source::finding::Finding;
use crate::source::{Sources, Span};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Property {
    Type,
    Precedence,
    Destructor,
    Printer,
    /// `%nterm` says that it is no token.
    Rules,
}

#[derive(Default)]
pub(super) struct Properties {
    /// Each with the spelling of its owner, which must not become a symbol by this alone.
    pub(super) claims: Vec<(Property, Span)>,
    /// The number that the lexer returns for a token.
    pub(super) numbers: Vec<(SymbolId, u64, Span)>,
    /// There is a `%union` or a tag in a rule, so that every value in use needs a type.
    pub(super) has_types: bool,
    /// The first use of each symbol's value that names no type.
    pub(super) values: FxHashMap<SymbolId, Span>,
    /// The like uses of a value that can have no declared type.
    pub(super) nameless_values: Vec<Span>,
}

/// A symbol, or else a spelling that no rule has.
type Owner<'a> = Result<SymbolId, &'a str>;

impl Symbols {
    pub(super) fn check_properties(&self, reading: &mut Reading) {
        let Reading { sources, findings, .. } = reading;
        let mut claimed = FxHashMap::default();
        for &(property, span) in &self.properties.claims {
            let spelling = sources.text(span);
            let owner: Owner = self.find(spelling).map(|one| self.unaliased(one)).ok_or(spelling);
            let first = *claimed.entry((property, owner)).or_insert(span);
            let what = match property {
                Property::Rules => {
                    findings.extend(self.token_as_nonterminal(owner, spelling, span));
                    continue;
                }
                _ if first == span => continue,
                Property::Type => "a type",
                Property::Precedence => "a precedence",
                Property::Destructor => "a destructor",
                Property::Printer => "a printer",
            };
            let finding = Finding::refused(span, format!("{} has {what} already", code(spelling)));
            findings.push(finding.related(first, "it gets one here"));
        }
        let typed = claimed.keys().filter(|(property, _)| *property == Property::Type);
        self.check_values(&typed.map(|&(_, owner)| owner).collect(), sources, findings);
        self.check_numbers(findings);
    }

    fn token_as_nonterminal(&self, owner: Owner, name: &str, span: Span) -> Option<Finding> {
        let grammar = self.grammar.so_far();
        let token = owner.ok().filter(|&symbol| grammar.kind(symbol) == SymbolKind::Token);
        if token.is_none() && !symbols::is_error_token(name) {
            return None;
        }
        let message = format!("{} is a token, so it cannot be a nonterminal", code(name));
        let finding = Finding::refused(span, message).subject(name);
        Some(match token.and_then(|token| grammar.declaration(token)) {
            Some(declared) => finding.related(declared, "declared a token here"),
            None => finding,
        })
    }

    fn check_values(
        &self,
        typed: &FxHashSet<Owner>,
        sources: &Sources,
        findings: &mut Vec<Finding>,
    ) {
        let Properties { has_types, values, nameless_values, .. } = &self.properties;
        if !has_types && typed.is_empty() {
            return;
        }
        let untyped =
            |span| Finding::refused(span, format!("{} has no type", code(sources.text(span))));
        for (&symbol, &span) in values {
            let grammar = self.grammar.so_far();
            let is_known = grammar.kind(symbol) != SymbolKind::Undefined;
            if is_known && !typed.contains(&Ok(self.unaliased(symbol))) {
                let name = grammar.name(symbol);
                let help = format!("give {} one with `%type <tag>`", code(name));
                findings.push(untyped(span).subject(name).help(help));
            }
        }
        let help = "name one, as in `$<tag>1`";
        findings.extend(nameless_values.iter().map(|&span| untyped(span).help(help)));
    }

    fn check_numbers(&self, findings: &mut Vec<Finding>) {
        let grammar = self.grammar.so_far();
        let (mut numbers, mut tokens) = (FxHashMap::default(), FxHashMap::default());
        for &(token, number, span) in &self.properties.numbers {
            // The number of a character is its code.
            let character = u8::try_from(number).ok().map(|byte| char::from(byte).to_string());
            let character = character.and_then(|text| grammar.find(SymbolKind::Literal, &text));
            let own_code = grammar.characters(token).and_then(|set| set.only()).map(u64::from);
            let first_number = *numbers.entry(token).or_insert(own_code.unwrap_or(number));
            let first_token = *tokens.entry(number).or_insert(character.unwrap_or(token));
            let message = if first_number != number {
                format!("{} has the number {first_number} already", code(grammar.name(token)))
            } else if first_token != token {
                format!("{} has this number already", code(grammar.name(first_token)))
            } else {
                continue;
            };
            findings.push(Finding::refused(span, message));
        }
    }
}
