//! The verdicts against counting derivations, and under precedence against a parser that splits.

use std::collections::BTreeMap;

use super::*;
use crate::base::budget::Budget;
use crate::base::id::{Id, IdVec, ids};
use crate::grammar::lr::{Construction, Ending, Method, Parser, Ranking, Table, Tie};
use crate::grammar::{ProductionId, Productions, Step, Symbol, TerminalId, VariableId};

/// The two with meanings of their own, and three letters.
const TERMINALS: usize = 5;

/// A thirtieth of what an optimised build does in a second.
const STEPS: u64 = 1_000_000;

/// The first variable is the root, and the second the start.
fn rooted(rules: usize) -> Productions {
    let mut productions = Productions { variable_count: rules + 1, ..Productions::default() };
    let start = Symbol::Variable(VariableId::from_index(1));
    productions.add(VariableId::default(), [start, Symbol::Terminal(TerminalId::END)]);
    productions
}

fn random_productions(dice: &mut fastrand::Rng) -> Productions {
    let (rules, letters, shortest) = (dice.usize(1..=5), dice.usize(2..=3), dice.usize(..2));
    let mut productions = rooted(rules);
    for head in ids(rules + 1).skip(1) {
        for _ in 0..dice.usize(1..=3) {
            let length = dice.usize(shortest..=4);
            let symbol = |_| match dice.usize(..5) {
                0..3 => Symbol::Terminal(TerminalId::from_index(2 + dice.usize(..letters))),
                _ => Symbol::Variable(VariableId::from_index(dice.usize(1..=rules))),
            };
            productions.add(head, Vec::from_iter((0..length).map(symbol)));
        }
    }
    productions
}

/// Rules such as `A:aAa|`, in which a capital is a variable and `A` is the start.
fn written(text: &str) -> Rules<'static> {
    let mut productions = rooted(5);
    let variable = |letter: u8| VariableId::from_index(1 + usize::from(letter - b'A'));
    let symbol = |letter: u8| match letter {
        b'a'.. => Symbol::Terminal(TerminalId::from_index(2 + usize::from(letter - b'a'))),
        _ => Symbol::Variable(variable(letter)),
    };
    for rule in text.split(' ') {
        for body in rule[2..].split('|') {
            productions.add(variable(rule.as_bytes()[0]), body.bytes().map(symbol));
        }
    }
    Rules::new(productions, VariableId::default(), 28)
}

/// For each sentence, the greatest weight of its derivations and how many have that, as far as two.
type Counts = BTreeMap<Vec<TerminalId>, (i64, u8)>;

fn add(all: &mut Counts, sentence: Vec<TerminalId>, (weight, count): (i64, u8)) {
    let known = all.entry(sentence).or_insert((weight, 0));
    let sum = if known.0 == weight { known.1 + count } else { count };
    *known = (weight, sum.min(2)).max(*known);
}

fn counts_of(
    symbols: &[Symbol],
    weight: i64,
    known: &IdVec<VariableId, Counts>,
    longest: usize,
) -> Counts {
    let mut so_far = Counts::from([(Vec::new(), (weight, 1))]);
    for &symbol in symbols {
        let letter = Counts::from_iter(symbol.terminal().map(|own| (vec![own], (0, 1))));
        let tails = symbol.variable().map_or(&letter, |own| &known[own]);
        for (start, own) in std::mem::take(&mut so_far) {
            for (tail, other) in tails.iter().filter(|it| start.len() + it.0.len() <= longest) {
                add(&mut so_far, [&start[..], tail].concat(), (own.0 + other.0, own.1 * other.1));
            }
        }
    }
    so_far
}

/// Those of each variable, up to a length. A production derives none of what it is to `leave`.
fn all_counts(
    rules: &Rules<'_>,
    longest: usize,
    leave: impl Fn(ProductionId, &[TerminalId]) -> bool,
) -> IdVec<VariableId, Counts> {
    let productions = &rules.productions;
    let mut known = IdVec::filled(productions.variable_count, Counts::new());
    loop {
        let mut next = IdVec::filled(productions.variable_count, Counts::new());
        for (production, &head) in productions.heads.iter() {
            let weight = rules.weights.get(&production).copied().unwrap_or(0);
            let found = counts_of(&productions.bodies[production], weight, &known, longest);
            for (sentence, own) in found.into_iter().filter(|own| !leave(production, &own.0)) {
                add(&mut next[head], sentence, own);
            }
        }
        if next == known {
            return next;
        }
        known = next;
    }
}

/// Those of the start.
fn counts(rules: &Rules<'_>, longest: usize) -> Counts {
    let Rules { productions, preferences, .. } = rules;
    let mut all = all_counts(rules, longest, |_, _| false);
    if !preferences.is_empty() {
        let derived =
            |(&own, &rank)| (own, rank, counts_of(&productions.bodies[own], 0, &all, longest));
        let preferred: Vec<(ProductionId, u32, _)> = preferences.iter().map(derived).collect();
        all = all_counts(rules, longest, |production, sentence| {
            preferred.iter().any(|(rival, rank, derived)| {
                productions.heads[*rival] == productions.heads[production]
                    && preferences.get(&production).is_some_and(|own| own < rank)
                    && derived.contains_key(sentence)
            })
        });
    }
    all[VariableId::from_index(1)].clone()
}

fn shortest_ambiguous(rules: &Rules<'_>, longest: usize) -> Option<usize> {
    counts(rules, longest).iter().filter(|own| own.1.1 > 1).map(|own| own.0.len()).min()
}

fn letters(witness: &Witness) -> &[TerminalId] {
    &witness.sentence[..witness.sentence.len() - 1]
}

fn cases(count: u64) -> std::ops::Range<u64> {
    0..count * std::env::var("CFPN_SCALE").map_or(1, |scale| scale.parse().unwrap())
}

#[test]
fn verdicts_agree_with_counting_and_few_are_unknown() {
    const LONGEST: usize = 6;
    let mut tally = BTreeMap::<_, u64>::new();
    for seed in cases(300) {
        let productions = random_productions(&mut fastrand::Rng::with_seed(seed));
        let rules = Rules::new(productions, VariableId::default(), TERMINALS);
        let shortest = shortest_ambiguous(&rules, LONGEST);
        let (verdict, found) = match decide(&rules, &Budget::steps(STEPS)) {
            Conclusion::Ambiguous(witness) => ("yes".into(), Some(letters(&witness).len())),
            Conclusion::Unambiguous(proof) => (format!("{proof:?}"), None),
            Conclusion::Open(_) => ("unknown".into(), None),
        };
        assert_eq!(found.filter(|&length| length <= LONGEST), shortest, "seed {seed}: {verdict}");
        *tally.entry(verdict).or_default() += 1;
    }
    assert!(tally.get("unknown").unwrap_or(&0) * 100 <= 3 * cases(300).end, "{tally:?}");
    assert!(["yes", "Deterministic", "Lookahead"].iter().all(|&own| tally[own] > 5), "{tally:?}");
}

#[test]
fn only_the_heaviest_and_the_preferred_derivations_count() {
    const LONGEST: usize = 5;
    let mut changed = 0;
    for seed in cases(200) {
        let mut dice = fastrand::Rng::with_seed(seed);
        let mut rules = Rules::new(random_productions(&mut dice), VariableId::default(), TERMINALS);
        let unranked = shortest_ambiguous(&rules, LONGEST);
        let productions = rules.productions.heads.ids();
        if seed % 2 == 0 {
            // A cycle that gained weight would have no heaviest derivation.
            rules.weights = productions.map(|own| (own, dice.i64(-1..=0))).collect();
        } else {
            let ranks = productions.map(|own| (own, dice.u32(..4)));
            rules.preferences = ranks.filter(|own| own.1 > 0).collect();
        }
        let shortest = shortest_ambiguous(&rules, LONGEST);
        changed += usize::from(shortest != unranked);
        match decide(&rules, &Budget::steps(STEPS / 4)) {
            Conclusion::Ambiguous(witness) if letters(&witness).len() <= LONGEST => {
                assert_eq!(counts(&rules, LONGEST)[letters(&witness)].1, 2, "seed {seed}");
            }
            Conclusion::Unambiguous(_) => assert_eq!(shortest, None, "seed {seed}"),
            Conclusion::Ambiguous(_) | Conclusion::Open(_) => {}
        }
    }
    assert!(changed > 5, "{changed}");
}

fn random_ranking(productions: &Productions, dice: &mut fastrand::Rng) -> Ranking {
    let mut ranking = Ranking::default();
    for terminal in ids(TERMINALS).skip(2) {
        let tie = [Tie::Shift, Tie::Reduce, Tie::Error, Tie::Unsettled][dice.usize(..4)];
        ranking.terminal_levels.insert(terminal, (dice.usize(..3), tie));
    }
    for production in productions.heads.ids() {
        ranking
            .production_levels
            .extend(dice.choice([0, 1, 2, 3]).filter(|&own| own < 3).map(|own| (production, own)));
    }
    ranking
}

#[test]
fn under_precedence_verdicts_agree_with_a_canonical_parser_that_splits() {
    let (mut settled, mut unknown) = (0, 0);
    for seed in cases(200) {
        let mut dice = fastrand::Rng::with_seed(seed);
        let productions = random_productions(&mut dice);
        let ranking = random_ranking(&productions, &mut dice);
        let (root, construction) = (VariableId::default(), Construction::Canonical);
        let method =
            Method { construction, ranking: ranking.clone(), splits: true, ..Method::default() };
        let table = Table::new(productions.clone(), root, TERMINALS, method, &Budget::steps(STEPS))
            .unwrap();
        // The parser gives up where a branch reduces without end.
        let is_ambiguous = |sentence: &[TerminalId]| {
            let budget = Budget::steps(STEPS / 10);
            let mut parser = Parser::new(&table, table.entries()[0], false, &budget);
            let is_read = sentence
                .iter()
                .try_fold(true, |so_far, &own| Some(so_far && parser.feed(own).ok()?))?;
            Some(is_read && parser.finish().ok()? == Ending::Ambiguous)
        };
        let mut rules = Rules::new(productions, root, TERMINALS);
        rules.rank_by(ranking);
        let suspects = Vec::from_iter(counts(&rules, 5).into_iter().filter(|own| own.1.1 > 1));
        match decide(&rules, &Budget::steps(STEPS / 2)) {
            Conclusion::Ambiguous(own) => {
                assert_ne!(is_ambiguous(letters(&own)), Some(false), "seed {seed}")
            }
            Conclusion::Unambiguous(_) => {
                assert!(
                    suspects.iter().all(|own| is_ambiguous(&own.0) != Some(true)),
                    "seed {seed}"
                );
                settled += usize::from(!suspects.is_empty());
            }
            Conclusion::Open(_) => unknown += 1,
        }
    }
    assert!(settled > 5 && unknown * 20 < cases(200).end, "{settled} settled, {unknown} unknown");
}

#[test]
fn each_proof_settles_what_the_one_before_cannot() {
    for (text, proof) in [
        ("A:aBx|aCy|bBy|bCx B:c C:c", Proof::Deterministic),
        ("A:Bxy|Cxz B:c C:c", Proof::Lookahead),
        ("A:BDy|CDz B:c C:c D:aDb|x", Proof::Lookahead),
        ("A:aAa|bAb|a|b|", Proof::Overlaps),
        ("A:xB|yC B:aBa|bBb| C:CpD|D D:lCr|n", Proof::Overlaps),
    ] {
        let conclusion = decide(&written(text), &Budget::steps(STEPS));
        assert!(matches!(conclusion, Conclusion::Unambiguous(own) if own == proof), "{text}");
    }
}

#[test]
fn cycles_of_empty_rules_do_not_hide_the_shortest_sentence() {
    // Looking for a shorter sentence may take as many steps as the other tests have in all.
    let conclusion = decide(&written("A:|CA|bCA B:|b|Ccca C:AABC|A"), &Budget::steps(4 * STEPS));
    assert!(matches!(conclusion, Conclusion::Ambiguous(own) if letters(&own).is_empty()));
}

#[test]
fn what_stays_open_names_its_productions_and_its_reach() {
    // The two differ in how many `b`s they have for each `a`, which no regular superset can tell.
    let Conclusion::Open(doubts) =
        decide(&written("A:B|C B:aBb|ab C:aCbbb|abbb"), &Budget::steps(STEPS))
    else {
        panic!("it is settled");
    };
    assert_eq!(doubts.productions, [4, 6].map(ProductionId::from_index));
    assert!(doubts.reach > Some(20));
}

#[test]
fn one_conflict_is_shown_real_or_harmless() {
    for (text, length) in [("A:iA|iAeA|x", Some(5)), ("A:Bxy|Cxz B:c C:c", None)] {
        let (Rules { productions, root, terminal_count, .. }, budget) =
            (written(text), Budget::steps(STEPS));
        let table =
            Table::new(productions, root, terminal_count, Method::default(), &budget).unwrap();
        let machine = Machine::new(&table, &budget).unwrap();
        let (state, conflict) = table.unsettled().next().unwrap();
        let (terminals, actions) = ([conflict.terminal], [conflict.rivals[0], conflict.rivals[1]]);
        let witness = machine.witness(state, terminals, actions, &budget).unwrap();
        assert_eq!(witness.map(|own| letters(&own).len()), length);
        assert_eq!(machine.is_harmless(state, terminals, actions, &budget), Ok(length.is_none()));
    }
}

#[test]
fn the_checker_refuses_what_is_forged() {
    let (mut rules, budget) = (written("A:ApA|n"), Budget::steps(STEPS));
    let Conclusion::Ambiguous(real) = decide(&rules, &budget) else { panic!("it is ambiguous") };
    let is_flawed = |rules: &Rules<'_>, witness: &Witness| {
        let found = Checker::new(rules, &budget).unwrap().check(witness, &budget);
        matches!(found, Err(Objection::Flawed(_)))
    };
    assert!(!is_flawed(&rules, &real));
    let forgeries: [fn(&mut Witness); 6] = [
        |own| own.derivations[0] = own.derivations[1].clone(),
        |own| own.sentence.swap(0, 1),
        |own| own.sentence.push(TerminalId::END),
        |own| _ = own.derivations[0].pop(),
        |own| own.derivations[1].clear(),
        |own| own.derivations[0][1] = Step::Reduce(ProductionId::from_index(99)),
    ];
    for (index, forge) in forgeries.iter().enumerate() {
        let mut forged = real.clone();
        forge(&mut forged);
        assert!(is_flawed(&rules, &forged), "forgery {index}");
    }
    let mut ranking = Ranking::default();
    ranking.terminal_levels.insert(real.sentence[1], (0, Tie::Reduce));
    ranking.production_levels.insert(ProductionId::from_index(1), 0);
    rules.rank_by(ranking);
    assert!(is_flawed(&rules, &real));
}
