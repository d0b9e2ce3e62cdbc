//! tree-sitter's way: a GLR parser on LR(1) states, whose lexer goes by the state.

mod blueprint;
mod lexing;
mod precedence;
mod rejection;
mod run;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

pub(super) use self::blueprint::TreeSitterBlueprint;
use self::lexing::{Keywords, Lexing, Menu};
use self::precedence::Precedences;
pub(crate) use self::precedence::tree_sitter_referee;
use self::run::Run;
use super::{Detail, Fate, NodeKind, Obstacle, Reading, Recogniser, Token, Tree};
use crate::base::budget::{Budget, Stop};
use crate::base::id::IdSet;
use crate::base::pool::Pool;
use crate::grammar::lexer::RankedScanner;
use crate::grammar::lr::{ContextId, Contexts, Graph};
use crate::grammar::{Step, VariableId};
use crate::model::{Grammar, Presence, SymbolId};
use crate::translate::text::TreeSitterGrammar;

pub(super) struct TreeSitterParser<'a> {
    grammar: &'a Grammar,
    own: TreeSitterGrammar<'a>,
    keywords: Keywords,
    loops: IdSet<VariableId>,
    settled: Pool<Learnt>,
    unsettled: Pool<Learnt>,
}

/// The parts of the parser and the lexer that texts have needed so far.
#[derive(Default)]
struct Learnt {
    contexts: Contexts,
    scanner: RankedScanner,
    menus: FxHashMap<ContextId, Menu>,
}

impl Recogniser for TreeSitterParser<'_> {
    fn read(&self, text: &str, detail: Detail, budget: &Budget) -> Result<Reading, Stop> {
        self.run(text, true, detail.tree || detail.tokens, budget, |run| {
            let trace = &run.trace;
            let top = trace.accepted.or_else(|| Some(trace.last.first()?.1[0]));
            let steps = top.map(|top| run.graph.derivation(top)).unwrap_or_default();
            let tokens = if detail.tokens { self.tokens(run, &steps) } else { Vec::new() };
            let fate = match (trace.accepted, trace.doubt) {
                (Some(_), _) => Fate::Accepted(detail.tree.then(|| self.tree(run, &steps))),
                (None, Some((offset, token, what))) => {
                    let span = self.own.lexicon.kinds[token].span;
                    Fate::Open(Obstacle { at: Some(offset..offset), span, what })
                }
                (None, None) => Fate::Rejected(self.rejection(run, text, budget)?),
            };
            Ok(Reading { fate, tokens })
        })
    }
}

impl<'a> TreeSitterParser<'a> {
    pub(super) fn new(
        grammar: &'a Grammar,
        starts: &[SymbolId],
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let own = TreeSitterGrammar::new(grammar, starts, budget)?;
        let keywords = Keywords::new(&own.lexicon, budget)?;
        let productions = &own.canonical.productions;
        let loops = IdSet::of(productions.variable_count, productions.loops.iter().copied());
        Ok(Self {
            grammar,
            own,
            keywords,
            loops,
            settled: Pool::default(),
            unsettled: Pool::default(),
        })
    }

    /// Parses a text, with or without the grammar's precedences, and has `tell` look at the result.
    fn run<T>(
        &self,
        text: &str,
        are_followed: bool,
        wants_steps: bool,
        budget: &Budget,
        tell: impl FnOnce(&mut Run) -> Result<T, Stop>,
    ) -> Result<T, Stop> {
        let Self { grammar, own, keywords, loops, .. } = self;
        let precedences = Precedences { grammar, own, loops, are_followed };
        let pool = if are_followed { &self.settled } else { &self.unsettled };
        pool.lend(|Learnt { contexts, scanner, menus }| {
            let graph = Graph::new(&own.canonical, &precedences, contexts, wants_steps, budget);
            let lexing = Lexing::new(&own.lexicon, keywords, scanner, text, budget);
            let mut run = Run::new(own, graph, lexing, menus);
            let start = text.len() - text.strip_prefix('\u{feff}').unwrap_or(text).len();
            run.read(start as u32)?;
            tell(&mut run)
        })
    }

    /// The tokens of a derivation, and the extras between them.
    fn tokens(&self, run: &Run, steps: &[Step]) -> Vec<Token> {
        let all = &run.trace.tokens;
        let used = steps.iter().filter_map(|&step| match step {
            Step::Shift(index) => Some((&all[index as usize], false)),
            Step::Reduce(_) => None,
        });
        let mut listed = BTreeMap::<_, Token>::new();
        for ((terminal, range), is_hidden) in used.chain(all.iter().map(|token| (token, true))) {
            let before = listed.range(..(range.end, 0)).next_back();
            let is_covered = before.is_some_and(|(_, other)| other.range.end > range.start);
            if !is_hidden || !is_covered && !range.is_empty() {
                let symbol = Some(self.own.lexicon.kinds[*terminal].symbol);
                let token = Token { symbol, range: range.clone(), is_hidden };
                listed.insert((range.start, listed.len()), token);
            }
        }
        listed.into_values().collect()
    }

    fn tree(&self, run: &Run, steps: &[Step]) -> Tree {
        let (grammar, TreeSitterGrammar { lexicon, canonical, map, passages, .. }) =
            (self.grammar, &self.own);
        let rules = |symbol| grammar.rules_of(symbol).iter().map(|&rule| &grammar.rules[rule]);
        let leaf = |index: u32| {
            let (terminal, range) = run.trace.tokens[index as usize].clone();
            let symbol = lexicon.kinds[terminal].symbol;
            let is_shown = rules(symbol).all(|rule| rule.presence == Presence::Shown);
            (range, is_shown.then_some(NodeKind::Token(Some(symbol))))
        };
        let mut tree = Tree::of_derivation(steps, grammar, (&canonical.productions, map), leaf);
        let extras = run.trace.extras.iter().flat_map(|&end| run.graph.derivation(end));
        let reduced = steps.iter().copied().chain(extras).filter_map(Step::reduction);
        tree.note_passages(passages, reduced);
        let tokens = self.tokens(run, steps);
        for rule in tokens.iter().filter_map(|token| token.symbol).flat_map(rules) {
            tree.alternatives.insert(rule.body);
        }
        tree
    }
}
