//! The tables against canonical LR(1) states merged by core, and the parser against Earley's.

use std::collections::{BTreeMap, BTreeSet};

use super::*;
use crate::base::budget::{Budget, Stop};
use crate::base::id::{Id, ids};
use crate::grammar::earley::{self, Outcome, Predictions};
use crate::grammar::{Item, ProductionId, Productions, Step, Symbol, TerminalId, VariableId};

/// The two with meanings of their own, and three letters.
pub(super) const TERMINALS: usize = 5;

pub(super) type State = BTreeSet<(Item, TerminalId)>;
/// For each kernel, its reductions with their lookaheads.
type Merged = BTreeMap<Vec<Item>, BTreeSet<(ProductionId, TerminalId)>>;

/// The first variable is the root, and the second the start.
fn rooted(variable_count: usize) -> Productions {
    let mut productions = Productions { variable_count, ..Productions::default() };
    let start = Symbol::Variable(VariableId::from_index(1));
    productions.add(VariableId::default(), [start, Symbol::Terminal(TerminalId::END)]);
    productions
}

pub(super) fn random_productions(dice: &mut fastrand::Rng) -> Productions {
    let count = dice.usize(2..6);
    let mut productions = rooted(count);
    for head in ids(count).skip(1) {
        for _ in 0..dice.usize(1..4) {
            let length = dice.usize(..4);
            let symbol = |_| match dice.usize(..5) {
                0..3 => Symbol::Terminal(TerminalId::from_index(dice.usize(2..TERMINALS))),
                _ => Symbol::Variable(VariableId::from_index(dice.usize(1..count))),
            };
            productions.add(head, Vec::from_iter((0..length).map(symbol)));
        }
    }
    productions
}

pub(super) fn build(
    productions: Productions,
    method: Method,
    budget: &Budget,
) -> Result<Table, Stop> {
    Table::new(productions, VariableId::default(), TERMINALS, method, budget)
}

/// LR(1) by its definition.
pub(super) struct Canonical<'a> {
    productions: &'a Productions,
    /// How the texts of each symbol start. `None` is the empty text.
    firsts: BTreeMap<Symbol, BTreeSet<Option<TerminalId>>>,
}

impl<'a> Canonical<'a> {
    pub(super) fn new(productions: &'a Productions) -> Self {
        let firsts = ids(TERMINALS).map(|own| (Symbol::Terminal(own), [Some(own)].into()));
        let mut this = Self { productions, firsts: firsts.collect() };
        loop {
            let before = this.firsts.clone();
            for (production, &head) in productions.heads.iter() {
                let found = this.first(&productions.bodies[production]);
                this.firsts.entry(Symbol::Variable(head)).or_default().extend(found);
            }
            if this.firsts == before {
                return this;
            }
        }
    }

    /// Empty if the symbols derive no text.
    fn first(&self, symbols: &[Symbol]) -> BTreeSet<Option<TerminalId>> {
        symbols.iter().fold([None].into(), |so_far, symbol| {
            let next = || self.firsts.get(symbol).into_iter().flatten();
            so_far.iter().flat_map(|left| next().map(|&right| left.or(right))).collect()
        })
    }

    pub(super) fn rest(&self, item: Item) -> &[Symbol] {
        &self.productions.bodies[item.production][item.matched as usize..]
    }

    pub(super) fn closure(&self, kernel: &State) -> State {
        let (mut state, mut pending) = (kernel.clone(), Vec::from_iter(kernel.clone()));
        while let Some((item, after)) = pending.pop() {
            let [Symbol::Variable(variable), rest @ ..] = self.rest(item) else { continue };
            let own = self.productions.heads.iter().filter(|(_, head)| *head == variable);
            for item in own.map(|(production, _)| Item { production, matched: 0 }) {
                if !self.first(self.rest(item)).is_empty() {
                    let added =
                        self.first(rest).into_iter().map(|own| (item, own.unwrap_or(after)));
                    pending.extend(added.filter(|&own| state.insert(own)));
                }
            }
        }
        state
    }

    fn merged(&self) -> Merged {
        let first = Item { production: ProductionId::default(), matched: 0 };
        let mut pending = vec![State::from([(first, TerminalId::UNKNOWN)])];
        let (mut seen, mut merged) = (BTreeSet::new(), Merged::new());
        while let Some(kernel) = pending.pop() {
            let core = BTreeSet::from_iter(kernel.iter().map(|own| own.0));
            let reductions = merged.entry(Vec::from_iter(core)).or_default();
            let mut moves = BTreeMap::<Symbol, State>::new();
            for (item, after) in self.closure(&kernel) {
                let advanced = (Item { matched: item.matched + 1, ..item }, after);
                match self.rest(item).first() {
                    Some(&symbol) => _ = moves.entry(symbol).or_default().insert(advanced),
                    None if item.production == first.production => {}
                    None => _ = reductions.insert((item.production, after)),
                }
            }
            pending.extend(moves.into_values().filter(|next| seen.insert(next.clone())));
        }
        merged
    }
}

#[test]
fn states_and_lookaheads_are_those_of_canonical_lr_merged_by_core() {
    let mut dice = fastrand::Rng::with_seed(1);
    let mut conflict_count = 0;
    for _ in 0..400 {
        let table =
            build(random_productions(&mut dice), Method::default(), &Budget::steps(u64::MAX))
                .unwrap();
        let mut found = Merged::new();
        for state in table.automaton.kernels.ids() {
            let reductions = found.entry(table.automaton.kernels[state].to_vec()).or_default();
            for terminal in ids(TERMINALS) {
                let own = Vec::from_iter(table.reductions(state, terminal));
                let count = own.len() + usize::from(table.shift(state, terminal).is_some());
                let rivals = table.conflict(state, terminal).map(|own| own.rivals.len());
                assert_eq!(rivals, (count > 1).then_some(count));
                reductions.extend(own.into_iter().map(|production| (production, terminal)));
            }
        }
        assert_eq!(found, Canonical::new(&table.productions).merged(), "{:?}", table.productions);
        conflict_count += table.conflicts.item_count();
    }
    assert!(conflict_count > 400, "{conflict_count}");
}

/// How it ends, and the number of terminals that were shifted.
fn parse(table: &Table, word: &[TerminalId], budget: &Budget) -> Result<(Ending, usize), Stop> {
    let mut parser = Parser::new(table, table.entries()[0], true, budget);
    for (position, &terminal) in word.iter().enumerate() {
        if !parser.feed(terminal)? {
            return Ok((Ending::Refused, position));
        }
    }
    Ok((parser.finish()?, word.len()))
}

/// Shows `visit` each short word, with a derivation of it if there is one.
fn for_each_word(table: &Table, mut visit: impl FnMut(&[TerminalId], Option<Vec<Step>>)) {
    let general = earley::Table::new(table.productions.clone()).unwrap();
    let (mut predictions, budget) = (Predictions::default(), Budget::steps(u64::MAX));
    let mut words = vec![Vec::new()];
    while let Some(word) = words.pop() {
        let longer = ids(TERMINALS).skip(2).map(|last| [&word[..], &[last]].concat());
        words.extend(longer.filter(|longer| longer.len() < 5));
        match earley::recognise(&general, table.root, &word[..], true, &mut predictions, &budget) {
            Ok(Outcome::Accepted(steps)) => visit(&word, steps),
            _ => visit(&word, None),
        }
    }
}

#[test]
fn the_parser_ends_and_loses_a_sentence_only_to_a_conflict() {
    let mut dice = fastrand::Rng::with_seed(2);
    let (mut accepted, mut lost) = (0, 0);
    for _ in 0..300 {
        let budget = Budget::steps(10_000_000);
        let table = build(random_productions(&mut dice), Method::default(), &budget).unwrap();
        for_each_word(&table, |word, steps| match (parse(&table, word, &budget).unwrap(), steps) {
            ((Ending::Accepted(own), _), Some(steps)) => {
                assert!(own == steps || table.conflicts.item_count() > 0);
                accepted += 1;
            }
            ((Ending::Refused, read), Some(steps)) => {
                let found = table.last_departure(table.entries()[0], &steps, word, read);
                assert!(found.is_some_and(|own| own.conflict.rivals.contains(&own.wanted)));
                lost += 1;
            }
            ((own, _), _) => assert_eq!(own, Ending::Refused, "{word:?} {:?}", table.productions),
        });
    }
    assert!(accepted > 500 && lost > 50, "{accepted} {lost}");
}

#[test]
fn a_parser_that_splits_loses_no_sentence() {
    let mut dice = fastrand::Rng::with_seed(3);
    let mut ambiguous = 0;
    for _ in 0..150 {
        let construction = if dice.bool() { Construction::Ielr } else { Construction::Lalr };
        let method = Method { splits: true, construction, ..Method::default() };
        let table = build(random_productions(&mut dice), method, &Budget::steps(u64::MAX)).unwrap();
        for_each_word(&table, |word, steps| match parse(&table, word, &Budget::steps(1000)) {
            Ok((Ending::Accepted(own), _)) => assert_eq!(Some(own), steps),
            Ok((Ending::Refused, _)) => assert_eq!(None, steps),
            Ok((Ending::Ambiguous, _)) => {
                assert!(steps.is_some());
                ambiguous += 1;
            }
            Err(_) => assert!(table.conflicts.item_count() > 0),
        });
    }
    assert!(ambiguous > 20, "{ambiguous}");
}

#[test]
fn a_long_chain_of_variables_needs_no_stack_and_a_budget_ends_the_work() {
    let count = 20_000;
    let mut productions = rooted(count + 1);
    let letter = TerminalId::from_index(2);
    for (head, next) in ids(count).zip(ids(count + 1).skip(1)).skip(1) {
        productions.add(head, [Symbol::Variable(next)]);
    }
    productions.add(VariableId::from_index(count), [Symbol::Terminal(letter)]);
    assert!(matches!(
        build(productions.clone(), Method::default(), &Budget::steps(1000)),
        Err(Stop::Work)
    ));
    let budget = Budget::steps(100 * count as u64);
    let ending =
        parse(&build(productions, Method::default(), &budget).unwrap(), &[letter], &budget);
    assert!(matches!(ending, Ok((Ending::Accepted(steps), _)) if steps.len() == count + 3));
}
