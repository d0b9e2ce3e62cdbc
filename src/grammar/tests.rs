//! Shortest sentences, FIRST and FOLLOW, against the rows of symbols that a grammar derives.

use std::collections::BTreeSet;

use super::*;
use crate::base::budget::Budget;
use crate::base::id::{Id, ids};

const TERMINALS: usize = 4;

/// Three variables with short bodies keep every witness within the rows that are enumerated.
fn random_grammar(dice: &mut fastrand::Rng) -> Productions {
    let mut productions = Productions { variable_count: 3, ..Productions::default() };
    for _ in 0..dice.usize(1..6) {
        let symbol = |dice: &mut fastrand::Rng| match dice.bool() {
            true => Symbol::Variable(VariableId::from_index(dice.usize(..3))),
            false => Symbol::Terminal(TerminalId::from_index(dice.usize(2..TERMINALS))),
        };
        let body = Vec::from_iter((0..dice.usize(..3)).map(|_| symbol(dice)));
        productions.add(VariableId::from_index(dice.usize(..3)), body);
    }
    productions
}

/// All that `start` derives by way of rows of up to six symbols.
fn rows(productions: &Productions, start: VariableId) -> BTreeSet<Vec<Symbol>> {
    let mut pending = vec![vec![Symbol::Variable(start)]];
    let mut all = BTreeSet::from_iter(pending.clone());
    while let Some(row) = pending.pop() {
        for (production, &head) in productions.heads.iter() {
            for at in (0..row.len()).filter(|&at| row[at] == Symbol::Variable(head)) {
                let next = [&row[..at], &productions.bodies[production], &row[at + 1..]].concat();
                if next.len() <= 6 && all.insert(next.clone()) {
                    pending.push(next);
                }
            }
        }
    }
    all
}

fn terminal(symbol: &Symbol) -> Option<TerminalId> {
    if let Symbol::Terminal(own) = symbol { Some(*own) } else { None }
}

#[test]
fn first_and_follow_are_what_the_derived_rows_show() {
    let (mut dice, budget) = (fastrand::Rng::with_seed(1), Budget::steps(u64::MAX));
    for _ in 0..150 {
        let productions = random_grammar(&mut dice);
        let root = VariableId::default();
        let firsts = Firsts::new(&productions, TERMINALS, &budget).unwrap();
        let follows = firsts.follows(&productions, root, &budget).unwrap();
        let end = Symbol::Terminal(TerminalId::END);
        let whole =
            Vec::from_iter(rows(&productions, root).iter().map(|row| [row, &[end][..]].concat()));
        for variable in ids(3) {
            let own = rows(&productions, variable);
            assert_eq!(firsts.nullable.contains(variable), own.contains(&Vec::new()));
            let first = BTreeSet::from_iter(own.iter().filter_map(|row| terminal(row.first()?)));
            assert_eq!(BTreeSet::from_iter(firsts.of[variable].iter()), first, "{productions:?}");
            let pairs = whole.iter().flat_map(|row| row.windows(2));
            let after = pairs.filter(|pair| pair[0] == Symbol::Variable(variable));
            let follow = BTreeSet::from_iter(after.filter_map(|pair| terminal(&pair[1])));
            assert_eq!(BTreeSet::from_iter(follows[variable].iter()), follow, "{productions:?}");
        }
    }
}

#[test]
fn no_derived_row_beats_the_shortest_sentence_or_surroundings() {
    let (mut dice, budget) = (fastrand::Rng::with_seed(2), Budget::steps(u64::MAX));
    for _ in 0..150 {
        let productions = random_grammar(&mut dice);
        let (root, shortest) = (VariableId::default(), Shortest::new(&productions));
        let all = rows(&productions, root);
        let surroundings = shortest.surroundings(root);
        for variable in ids(3) {
            let symbol = Symbol::Variable(variable);
            let mut through = all.iter().filter(|row| row.contains(&symbol));
            let Some(outer) = surroundings.length(variable) else {
                assert!(through.all(|row| shortest.length_of(row).is_none()));
                continue;
            };
            let row = surroundings.items(variable).fold(vec![symbol], |inner, item| {
                let (body, at) = (&productions.bodies[item.production], item.matched as usize);
                [&body[..at], &inner, &body[at + 1..]].concat()
            });
            let least = through.filter_map(|row| shortest.length_of(row)).min();
            assert!(all.contains(&row) && shortest.length_of(&row) == least, "{productions:?}");
            assert_eq!(shortest.length(symbol).map(|own| own + outer), least);
        }
        let sentences = all.iter().filter_map(|row| row.iter().map(terminal).collect());
        let sentences: Vec<Vec<_>> = sentences.collect();
        let start = Symbol::Variable(root);
        if let Some(least) = sentences.iter().map(Vec::len).min() {
            let sentence = shortest.sentence(&[start], &budget).unwrap();
            assert!(sentence.len() == least && sentences.contains(&sentence), "{productions:?}");
        } else {
            assert!(shortest.length(start).is_none_or(|length| length > 6));
        }
    }
}
