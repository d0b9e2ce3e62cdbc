//! Which token each string of a parser rule is.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::numbering::{hash_of_symbol, hash_of_text, slot_order};
use crate::model::{GrammarBuilder, Named, SymbolId};
use crate::source::Span;

#[derive(Default)]
pub(super) struct Literals {
    /// Each string of a parser rule at its first use, with the symbol that stands in for it.
    quoted: Vec<(SymbolId, Named)>,
    /// Each text that a lexer rule is exactly, with the first such rule.
    spelt: Vec<(String, SymbolId)>,
    rules_by_text: FxHashMap<String, SymbolId>,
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
        let hashes: Vec<_> =
            self.quoted.iter().map(|&(symbol, _)| hash_of_symbol(symbol)).collect();
        for (stand_in, literal) in slot_order(&hashes).into_iter().map(|at| &self.quoted[at]) {
            let rule = self.rules_by_text.get(&*literal.text).copied();
            let token = rule.unwrap_or_else(|| builder.literal(&literal.text));
            builder.alias(*stand_in, token);
        }
        let hashes: Vec<_> = self.spelt.iter().map(|(text, _)| hash_of_text(text)).collect();
        for (text, rule) in slot_order(&hashes).into_iter().map(|at| &self.spelt[at]) {
            builder.spell(text, *rule);
            // A literal of one character is that character in lexer rules too, where no alias may apply.
            if text.chars().nth(1).is_some() {
                let literal = builder.literal(text);
                builder.alias(literal, *rule);
            }
        }
        let literals = self.quoted.into_iter().map(|(_, literal)| literal);
        builder.declarations().literal_tokens =
            literals.filter(|literal| !self.rules_by_text.contains_key(&*literal.text)).collect();
    }
}
