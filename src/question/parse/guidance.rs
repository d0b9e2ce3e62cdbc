//! llguidance: an Earley parser over the tokens of a lexer that tries only those that are expected.

mod blueprint;
mod lexer;

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use self::lexer::{Context, Lexer, Loss};
use super::hindsight::Hindsight;
use super::lattice::{LatticeParser, Memory};
use super::{Advantage, Cause, Detail, Expected, Fate, Reading, Recogniser, Rejection};
use crate::base::budget::{Budget, Stop};
use crate::base::pool::Pool;
use crate::grammar::lexer::{Discipline, Scan, Scanner};
use crate::model::{Expr, Grammar, Layer, Mark, Rule, SymbolId, SymbolKind};
use crate::read::Engine;
use crate::source::Span;
use crate::translate::text::{Alphabet, Flattening, Lexemes, Predicates};

pub(super) struct GuidedParser<'a> {
    parser: LatticeParser<'a>,
    lexemes: Lexemes,
    ignored: Vec<SymbolId>,
    lazy: FxHashSet<SymbolId>,
    /// The tokens that leave a verdict open as soon as they are expected.
    unfollowed: FxHashSet<SymbolId>,
    memories: Pool<(Scanner, Memory<Context>)>,
}

impl<'a> GuidedParser<'a> {
    pub(super) fn new(
        grammar: &'a Grammar,
        engine: &'a Engine,
        starts: &[SymbolId],
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let declarations = &grammar.declarations;
        if declarations.switches.contains("allow_invalid_utf8") {
            return Err(Stop::Beyond("`allow_invalid_utf8` makes patterns match bytes".into()));
        }
        let lexemes = Lexemes::new(grammar, Discipline::Furthest);
        let rules = || grammar.rules.values().iter().filter(|rule| rule.layer == Layer::Token);
        let lazy = rules().filter(|rule| is_lazy(grammar, rule)).map(|rule| rule.symbol).collect();
        let mut unfollowed = twins(grammar, &lexemes, &lazy, budget)?;
        let mut empty = lexemes.empty(grammar, budget)?;
        unfollowed.extend(empty.perhaps);
        for rule in rules().filter(|rule| has_stop(grammar, rule)) {
            empty.surely.remove(&rule.symbol);
            unfollowed.insert(rule.symbol);
        }
        let flattening = Flattening::new(grammar, engine, Alphabet::Tokens, Predicates::Unknown)
            .with_optional_tokens(empty.surely);
        let ignored = declarations.skipped.iter().filter_map(|named| grammar.resolve(named));
        Ok(Self {
            parser: LatticeParser::new(grammar, flattening, starts)?,
            ignored: ignored.collect(),
            lexemes,
            lazy,
            unfollowed,
            memories: Pool::default(),
        })
    }

    fn blame(&self, Loss { winner, loser, range }: Loss, rejection: &mut Rejection) {
        let used = rejection.expected.iter().find(|(own, _)| *own == Expected::Symbol(winner));
        let span = self.span(winner).or(used.map(|&(_, span)| span)).unwrap_or_default();
        if range.start < rejection.at.start {
            rejection.cause = Cause::Hidden { token: loser, range, rule: span };
        } else {
            let advantage = Advantage::Longer;
            rejection.cause = Cause::Outmatched { winner: span, needed: loser, advantage };
            (rejection.at, rejection.found) = (range, None);
        }
    }

    /// The name in a token's rule. A literal has none.
    fn span(&self, token: SymbolId) -> Option<Span> {
        let grammar = self.parser.grammar;
        grammar.rules_of(token).first().map(|&rule| grammar.rules[rule].name_span)
    }
}

fn is_lazy(grammar: &Grammar, rule: &Rule) -> bool {
    grammar.marks(rule.body).iter().any(|marked| marked.mark == Mark::Shortest)
}

/// llguidance takes the text of a `stop` back from the model, so that no one text is at stake.
fn has_stop(grammar: &Grammar, rule: &Rule) -> bool {
    let last = grammar.children(rule.body).last();
    last.is_some_and(|&last| matches!(grammar.expr(last), Expr::Lookaround(..)))
}

/// The tokens that are made of the same characters as one that differs in being lazy. llguidance
/// makes one token of equal patterns, which is as lazy as the first that it meets.
fn twins(
    grammar: &Grammar,
    lexemes: &Lexemes,
    lazy: &FxHashSet<SymbolId>,
    budget: &Budget,
) -> Result<FxHashSet<SymbolId>, Stop> {
    let mut alike: FxHashMap<BTreeSet<String>, Vec<SymbolId>> = FxHashMap::default();
    let in_rules = grammar.rules.values().iter().filter(|rule| rule.layer == Layer::Syntax);
    let mut tokens = BTreeSet::new();
    for rule in in_rules.filter(|_| !lazy.is_empty()) {
        grammar.for_each_use(rule.symbol, &mut Vec::new(), |used, _| _ = tokens.insert(used));
    }
    for token in tokens.into_iter().filter(|token| lexemes.entries.contains_key(token)) {
        budget.spend(grammar.symbol_count() / 64)?;
        let mut leaves = BTreeSet::new();
        for symbol in grammar.reachable_from([token]).iter() {
            let name = grammar.name(symbol);
            match grammar.kind(symbol) {
                SymbolKind::Literal => leaves.extend(name.chars().map(String::from)),
                SymbolKind::Class => _ = leaves.insert(name.into()),
                _ => {}
            }
        }
        alike.entry(leaves).or_default().push(token);
    }
    let is_mixed =
        |all: &Vec<_>| all.iter().any(|own| lazy.contains(own) != lazy.contains(&all[0]));
    Ok(alike.into_values().filter(is_mixed).flatten().collect())
}

impl Recogniser for GuidedParser<'_> {
    fn read(&self, text: &str, detail: Detail, budget: &Budget) -> Result<Reading, Stop> {
        let Self { parser, lexemes, .. } = self;
        self.memories.lend(|(scanner, memory)| {
            let scan = Scan { program: &lexemes.program, text, budget };
            let mut lexer = Lexer::new(self, scanner, scan);
            let outcome = parser.read(&mut lexer, memory, text, detail, budget)?;
            let loss = lexer.loss.take();
            let hindsight = Hindsight { parser, lexemes, text, budget };
            let mut reading = hindsight.explain(outcome, lexer, memory);
            if let (Fate::Rejected(rejection), Some(loss)) = (&mut reading.fate, loss) {
                self.blame(loss, rejection);
            }
            Ok(reading)
        })
    }
}
