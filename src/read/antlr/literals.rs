//! Which token each string of a parser rule is.

use std::collections::hash_map::Entry;

use pest::iterators::Pair;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Reader;
use super::labels::for_each_parser_use;
use super::outline::Kind;
use super::syntax::Rule;
use crate::base::text::code;
use crate::model::{GrammarBuilder, Mark, Named, SymbolId};
use crate::read::numbering::{hash_of_symbol, hash_of_text, slot_order};
use crate::source::Span;
use crate::source::finding::Finding;
use crate::source::lint_code::LintCode;

#[derive(Default)]
pub(super) struct Literals {
    /// Each string of a parser rule at its first use, with the symbol that stands in for it.
    quoted: Vec<(SymbolId, Named)>,
    /// Each text that a lexer rule is exactly, with the first such rule.
    spelt: Vec<(String, SymbolId)>,
    rules_by_text: FxHashMap<String, SymbolId>,
    /// The names of the rules that ANTLR takes for each string, by its spelling with the quotes.
    pub(super) aliases: FxHashMap<Box<str>, Vec<Span>>,
}

impl Literals {
    /// Whether a string is still to be added. Stand-ins are made in the order of their first uses.
    pub(super) fn is_new(&self, stand_in: SymbolId) -> bool {
        self.quoted.last().is_none_or(|&(latest, _)| latest < stand_in)
    }

    pub(super) fn add_quoted(&mut self, stand_in: SymbolId, literal: Named) {
        self.quoted.push((stand_in, literal));
    }

    /// The literal that a stand-in is for, at one of its uses.
    pub(super) fn at(&self, stand_in: SymbolId, span: Span) -> Named {
        let index = self.quoted.partition_point(|&(earlier, _)| earlier < stand_in);
        Named { span, ..self.quoted[index].1.clone() }
    }

    pub(super) fn add_spelling(&mut self, text: String, rule: SymbolId) {
        if let Entry::Vacant(entry) = self.rules_by_text.entry(text) {
            self.spelt.push((entry.key().clone(), rule));
            entry.insert(rule);
        }
    }

    /// Makes each stand-in the lexer rule that spells it, or else a token of its own.
    pub(super) fn resolve(self, builder: &mut GrammarBuilder) {
        let implicit = self.implicit(builder);
        let order = slot_order(&self.quoted, |&(symbol, _)| hash_of_symbol(symbol));
        for (stand_in, literal) in order.into_iter().map(|at| &self.quoted[at]) {
            let rule = self.rules_by_text.get(&*literal.text).copied();
            let token = rule.unwrap_or_else(|| builder.literal(&literal.text));
            builder.alias(*stand_in, token);
        }
        let order = slot_order(&self.spelt, |(text, _)| hash_of_text(text));
        for (text, rule) in order.into_iter().map(|at| &self.spelt[at]) {
            builder.spell(text, *rule);
            // A literal of one character is that character in lexer rules too, where no alias may apply.
            if text.chars().nth(1).is_some() {
                let literal = builder.literal(text);
                builder.alias(literal, *rule);
            }
        }
        builder.declarations().literal_tokens = implicit;
    }

    /// The strings of which ANTLR makes tokens of their own. It does so even where a rule has the same
    /// text, unless that has one of a few forms. Both are one symbol here, which the string wins.
    fn implicit(&self, builder: &mut GrammarBuilder) -> Vec<Named> {
        let grammar = builder.so_far();
        let is_alias = |stand_in| self.aliases.contains_key(grammar.name(stand_in));
        let implicit = self.quoted.iter().filter(|(stand_in, _)| !is_alias(*stand_in));
        let implicit = Vec::from_iter(implicit.map(|(_, literal)| literal.clone()));
        let beaten = implicit.iter().filter_map(|own| self.rules_by_text.get(&*own.text).copied());
        let (beaten, mut uses) = (FxHashSet::from_iter(beaten), Vec::new());
        if !beaten.is_empty() {
            for_each_parser_use(grammar, |symbol, expr| {
                uses.extend(beaten.contains(&symbol).then(|| (expr, grammar.span(expr))));
            });
        }
        uses.into_iter().for_each(|(expr, span)| builder.mark(expr, Mark::Inexact, span));
        implicit
    }
}

/// The string that ANTLR takes a lexer rule to be a name for. It knows only a few forms.
pub(super) fn aliased_string(definition: Pair<'_, Rule>) -> Option<&str> {
    let mut parts = definition.into_inner();
    let mut next_is = |rule| parts.next().filter(|part| part.as_rule() == rule);
    let string = next_is(Rule::name).and(next_is(Rule::colon)).and(next_is(Rule::string))?;
    let is_alias = match parts.next() {
        None => true,
        Some(next) if next.as_rule() == Rule::commands => {
            let calls = next.into_inner();
            calls.len() <= 2 && calls.filter(|call| call.as_str().contains('(')).count() <= 1
        }
        Some(next) => {
            next.as_rule() == Rule::action && parts.all(|part| part.as_rule() == Rule::predicate)
        }
    };
    is_alias.then(|| string.as_str())
}

impl Reader {
    /// Strings in parser rules for which ANTLR finds no token, or more than one.
    pub(super) fn check_literals(&self, findings: &mut Vec<Finding>) {
        let Literals { quoted, rules_by_text, aliases, .. } = &self.literals;
        let is_parser = self.kind() == Some(Kind::Parser);
        if is_parser && !self.has_vocabulary && rules_by_text.is_empty() {
            let message = "a parser grammar can use a string only with a `tokenVocab`";
            return findings
                .extend(quoted.first().map(|(_, one)| Finding::refused(one.span, message)));
        }
        let grammar = self.builder.so_far();
        for (stand_in, Named { text, span, .. }) in quoted {
            let spelling = grammar.name(*stand_in);
            let shown = || code(spelling);
            findings.push(
                match (aliases.get(spelling).map(Vec::as_slice), rules_by_text.get(&**text)) {
                    (Some(&[first, second, ..]), _) => {
                        Finding::refused(*span, format!("{} is more than one token", shown()))
                            .related(first, "it could be this")
                            .related(second, "or this")
                            .help("use the name of the token")
                    }
                    (Some(_), _) => continue,
                    _ if !is_parser || !self.knows_every_token => continue,
                    (None, Some(&rule)) => {
                        let name = code(grammar.name(rule));
                        Finding::refused(
                            *span,
                            format!("ANTLR does not take {} for {name}", shown()),
                        )
                        .help("use the name of the token")
                    }
                    (None, None) => {
                        let message = format!("no rule of the lexer is exactly {}", shown());
                        Finding::new(LintCode::UNDEFINED, *span, message).subject(spelling)
                    }
                },
            );
        }
    }
}
