//! Makes one set of the alternatives and the rules that are always one character.
//!
//! Grammars list Unicode's classes range by range, and each range would else be a thread of its own.

use super::PatternCompiler;
use crate::grammar::lexer::{Address, Instruction, SetId};
use crate::model::{CharSet, Expr, ExprId, SymbolId};

/// What nests more deeply than this is compiled as it is written.
const DEEPEST: usize = 16;

impl PatternCompiler<'_> {
    pub(super) fn intern(&mut self, set: CharSet) -> SetId {
        *self.sets.entry(set).or_insert_with_key(|set| self.program.sets.push(set.clone()))
    }

    /// The entries of some alternatives, with one for each run of single characters.
    pub(super) fn ways(&mut self, alternatives: &[ExprId], then: Address) -> Vec<Address> {
        let all = Vec::from_iter(alternatives.iter().map(|&own| (own, self.class_at(own, 0))));
        let way = |run: &[(ExprId, Option<SetId>)]| match *run {
            [(only, _)] => self.compile(only, then),
            _ => {
                let set = self.union(run.iter().filter_map(|&(_, set)| set));
                self.program.add(Instruction::Take(set, then))
            }
        };
        all.chunk_by(|one, other| one.1.and(other.1).is_some()).map(way).collect()
    }

    /// The set of a node that is always one character, and of which no mark says more.
    pub(super) fn class_at(&mut self, expr: ExprId, depth: usize) -> Option<SetId> {
        let grammar = self.grammar;
        let is_plain = || depth < DEEPEST && grammar.marks(expr).is_empty();
        match grammar.expr(expr) {
            Expr::Symbol(symbol) if is_plain() => self.class_of(symbol, depth + 1),
            Expr::Choice(parts) if is_plain() => {
                let sets = parts.iter().map(|&part| self.class_at(part, depth + 1));
                let sets = sets.collect::<Option<Vec<_>>>().filter(|sets| !sets.is_empty())?;
                Some(self.union(sets.into_iter()))
            }
            _ => None,
        }
    }

    fn class_of(&mut self, symbol: SymbolId, depth: usize) -> Option<SetId> {
        let grammar = self.grammar;
        if self.classes[symbol].is_none() {
            // A rule that comes to itself is none.
            self.classes[symbol] = Some(None);
            self.classes[symbol] = Some(match grammar.rules_of(symbol) {
                &[only] => self.class_at(grammar.rules[only].body, depth),
                _ => grammar.characters(symbol).map(|set| self.intern(set.into_owned())),
            });
        }
        self.classes[symbol].flatten()
    }

    fn union(&mut self, sets: impl Iterator<Item = SetId>) -> SetId {
        let union = CharSet::new(sets.flat_map(|set| self.program.sets[set].ranges()).copied());
        self.intern(union)
    }
}
