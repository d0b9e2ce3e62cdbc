//! The recogniser against the definition: all that each variable derives, up to a length.

use std::collections::BTreeSet;

use super::*;
use crate::base::budget::Budget;
use crate::base::id::{Id, ids};
use crate::grammar::{Productions, Step, Symbol, TerminalId, VariableId};

type Word = Vec<TerminalId>;

const LENGTH: usize = 6;

/// The first two terminals have meanings of their own.
fn nth_letter(index: usize) -> TerminalId {
    TerminalId::from_index(2 + index)
}

/// Adds variables that use only each other and earlier ones, and a root for the first of them.
fn add_layer(productions: &mut Productions, dice: &mut fastrand::Rng) -> VariableId {
    let own: Vec<_> = (0..dice.usize(1..4)).map(|_| productions.add_variable()).collect();
    for &head in &own {
        for _ in 0..dice.usize(1..4) {
            let length = dice.usize(..4);
            let symbol = |_| match dice.bool() {
                true => Symbol::Terminal(nth_letter(dice.usize(..2))),
                false => Symbol::Variable(own[dice.usize(..own.len())]),
            };
            productions.add(head, Vec::from_iter((0..length).map(symbol)));
        }
    }
    let root = productions.add_variable();
    productions.add(root, [Symbol::Variable(own[0])]);
    root
}

/// The variables of one layer may exclude the root of the layer before.
fn random_grammar(dice: &mut fastrand::Rng) -> (Productions, VariableId) {
    let mut productions = Productions::default();
    let mut root = add_layer(&mut productions, dice);
    for _ in 0..dice.usize(..3) {
        let (excluded, first) = (root, productions.variable_count);
        root = add_layer(&mut productions, dice);
        productions
            .exceptions
            .push((VariableId::from_index(dice.usize(first..root.index())), excluded));
    }
    (productions, root)
}

/// The least solution of the productions, one layer after the other.
fn languages(productions: &Productions) -> Vec<BTreeSet<Word>> {
    let mut words = vec![BTreeSet::<Word>::new(); productions.variable_count];
    let layer_ends = productions.exceptions.iter().map(|(_, root)| root.index());
    for last in layer_ends.chain([usize::MAX]) {
        let mut is_growing = true;
        while std::mem::take(&mut is_growing) {
            for (production, &head) in
                productions.heads.iter().filter(|(_, head)| head.index() <= last)
            {
                let mut found = BTreeSet::from([Word::new()]);
                for &symbol in &productions.bodies[production] {
                    let parts = match symbol {
                        Symbol::Terminal(letter) => BTreeSet::from([vec![letter]]),
                        Symbol::Variable(variable) => words[variable.index()].clone(),
                    };
                    let pairs =
                        found.iter().flat_map(|left| parts.iter().map(move |right| (left, right)));
                    let short = pairs.filter(|(left, right)| left.len() + right.len() <= LENGTH);
                    found = short.map(|(left, right)| [&left[..], right].concat()).collect();
                }
                for (_, excluded) in productions.exceptions.iter().filter(|(own, _)| *own == head) {
                    found = &found - &words[excluded.index()];
                }
                found.into_iter().for_each(|word| is_growing |= words[head.index()].insert(word));
            }
        }
    }
    words
}

/// Replays a derivation, in which each variable must get a word of its language.
fn replay(
    steps: &[Step],
    word: &[TerminalId],
    productions: &Productions,
    words: &[BTreeSet<Word>],
) -> (Symbol, Word) {
    let mut stack: Vec<(Symbol, Word)> = Vec::new();
    for &step in steps {
        match step {
            Step::Shift(at) => {
                stack.push((Symbol::Terminal(word[at as usize]), vec![word[at as usize]]))
            }
            Step::Reduce(production) => {
                let (head, body) = (productions.heads[production], &productions.bodies[production]);
                let (symbols, parts): (Vec<_>, Vec<_>) =
                    stack.drain(stack.len() - body.len()..).unzip();
                assert_eq!(symbols, body);
                assert!(words[head.index()].contains(&parts.concat()));
                stack.push((Symbol::Variable(head), parts.concat()));
            }
        }
    }
    assert_eq!(stack.len(), 1);
    stack.remove(0)
}

#[test]
fn it_accepts_what_a_random_grammar_derives_and_shows_how() {
    let mut dice = fastrand::Rng::with_seed(1);
    let mut accepted = 0;
    for _ in 0..300 {
        let (productions, root) = random_grammar(&mut dice);
        let words = languages(&productions);
        let table = Table::new(productions).unwrap();
        let mut predictions = Predictions::default();
        for bits in 1..2usize << LENGTH {
            let word: Word = (0..bits.ilog2()).map(|at| nth_letter(bits >> at & 1)).collect();
            let budget = Budget::steps(u64::MAX);
            let outcome =
                recognise(&table, root, &word[..], true, &mut predictions, &budget).unwrap();
            let is_sentence = words[root.index()].contains(&word);
            assert_eq!(
                matches!(outcome, Outcome::Accepted(_)),
                is_sentence,
                "{word:?} in {:?}",
                table.productions
            );
            if let Outcome::Accepted(Some(steps)) = outcome {
                assert_eq!(
                    replay(&steps, &word, &table.productions, &words),
                    (Symbol::Variable(root), word)
                );
                accepted += 1;
            }
        }
    }
    assert!(accepted > 1000, "{accepted}");
}

#[test]
fn left_and_right_recursion_take_a_few_steps_for_each_letter() {
    let [root, list, rest] = Vec::from_iter(ids::<VariableId>(3))[..] else { panic!() };
    let (letter, variable) = (Symbol::Terminal(nth_letter(0)), Symbol::Variable);
    let left = [(list, vec![variable(list), letter]), (list, vec![])];
    let right = [(list, vec![letter, variable(list)]), (list, vec![letter])];
    let by_way_of_an_option =
        [(list, vec![letter, variable(rest)]), (rest, vec![variable(list)]), (rest, vec![])];
    let before_nothing =
        [(list, vec![letter, variable(list), variable(rest)]), (list, vec![]), (rest, vec![])];
    for rules in [&left[..], &right, &by_way_of_an_option, &before_nothing] {
        let mut productions = Productions { variable_count: 3, ..Productions::default() };
        productions.add(root, [variable(list)]);
        for (head, body) in rules {
            productions.add(*head, body.clone());
        }
        let table = Table::new(productions).unwrap();
        let word = vec![nth_letter(0); 20_000];
        let budget = Budget::steps(40 * word.len() as u64);
        let outcome =
            recognise(&table, root, &word[..], true, &mut Predictions::default(), &budget);
        assert!(
            matches!(outcome, Ok(Outcome::Accepted(Some(steps))) if steps.len() > 2 * word.len())
        );
    }
}
