//! The conflicts of each kind of table, against item sets that are built as the textbooks do.

use std::collections::{BTreeMap, BTreeSet};

use super::tests::{Canonical, State, TERMINALS, build, random_productions};
use super::*;
use crate::base::budget::Budget;
use crate::base::id::ids;
use crate::grammar::{Item, ProductionId, Productions, Symbol, TerminalId};

/// A state of a parser, before any conflict is settled.
#[derive(Default)]
struct Row {
    moves: BTreeMap<Symbol, State>,
    reductions: BTreeSet<(TerminalId, ProductionId)>,
}

/// A conflict by its core, its terminal, whether it has a shift, and its reductions.
type Left = (Vec<Item>, TerminalId, bool, Vec<ProductionId>);

fn start() -> State {
    [(Item { production: ProductionId::default(), matched: 0 }, TerminalId::UNKNOWN)].into()
}

fn core(kernel: &State) -> State {
    kernel.iter().map(|&(item, _)| (item, TerminalId::UNKNOWN)).collect()
}

fn canonical_rows(productions: &Productions) -> BTreeMap<State, Row> {
    let definition = Canonical::new(productions);
    let (mut rows, mut pending) = (BTreeMap::new(), vec![start()]);
    while let Some(kernel) = pending.pop() {
        if rows.contains_key(&kernel) {
            continue;
        }
        let mut row = Row::default();
        for (item, after) in definition.closure(&kernel) {
            let advanced = (Item { matched: item.matched + 1, ..item }, after);
            match definition.rest(item).first() {
                Some(&symbol) => _ = row.moves.entry(symbol).or_default().insert(advanced),
                None if after == TerminalId::UNKNOWN => {}
                None => _ = row.reductions.insert((after, item.production)),
            }
        }
        pending.extend(row.moves.values().cloned());
        rows.insert(kernel, row);
    }
    rows
}

/// The rows of LALR, SLR or LR(0).
fn merged_rows(productions: &Productions, construction: Construction) -> BTreeMap<State, Row> {
    let canonical = canonical_rows(productions);
    let all = || canonical.values().flat_map(|row| &row.reductions);
    let is_shifted =
        |own| canonical.values().any(|row| row.moves.contains_key(&Symbol::Terminal(own)));
    let mut rows = BTreeMap::<State, Row>::new();
    for (kernel, row) in &canonical {
        let merged = rows.entry(core(kernel)).or_default();
        merged.moves.extend(row.moves.iter().map(|(&symbol, next)| (symbol, core(next))));
        for &(after, production) in &row.reductions {
            let head = |own| productions.heads[own];
            let is_due = |&terminal: &TerminalId| match construction {
                Construction::Lr0 => is_shifted(terminal),
                Construction::Slr => {
                    all().any(|&(own, other)| own == terminal && head(other) == head(production))
                }
                _ => terminal == after,
            };
            merged.reductions.extend(ids(TERMINALS).filter(is_due).map(|own| (own, production)));
        }
    }
    rows
}

/// The conflicts that are left, in order, and the productions that the parser reduces.
fn resolve(rows: &BTreeMap<State, Row>, ranking: &Ranking) -> (Vec<Left>, BTreeSet<ProductionId>) {
    let (mut left, mut reduced) = (Vec::new(), BTreeSet::new());
    let (mut pending, mut seen) = (vec![start()], BTreeSet::new());
    while let Some(kernel) = pending.pop() {
        let mut moves = rows[&kernel].moves.clone();
        for terminal in ids(TERMINALS) {
            let (symbol, mut kept, mut is_error) = (Symbol::Terminal(terminal), Vec::new(), false);
            for &(_, own) in rows[&kernel].reductions.iter().filter(|own| own.0 == terminal) {
                let levels = ranking.production_levels.get(&own);
                let outcome = match levels.zip(ranking.terminal_levels.get(&terminal)) {
                    _ if !moves.contains_key(&symbol) => Tie::Unsettled,
                    Some((rule, (token, _))) if rule > token => Tie::Reduce,
                    Some((rule, (token, _))) if rule < token => Tie::Shift,
                    Some((_, &(_, tie))) => tie,
                    None => Tie::Unsettled,
                };
                if matches!(outcome, Tie::Reduce | Tie::Error) {
                    moves.remove(&symbol);
                }
                is_error |= outcome == Tie::Error;
                kept.extend(matches!(outcome, Tie::Reduce | Tie::Unsettled).then_some(own));
            }
            let shifts = moves.contains_key(&symbol);
            reduced.extend(kept.first().filter(|_| !shifts && !is_error));
            if usize::from(shifts) + kept.len() > 1 {
                let items = core(&kernel).into_iter().map(|(item, _)| item).collect();
                left.push((items, terminal, shifts, kept));
            }
        }
        pending.extend(moves.into_values().filter(|next| seen.insert(next.clone())));
    }
    left.sort();
    (left, reduced)
}

fn left_in(table: &Table) -> Vec<Left> {
    let mut left = Vec::from_iter(table.unsettled().map(|(state, conflict)| {
        let reductions = conflict.survivors.iter().filter_map(|own| own.reduction()).collect();
        (table.kernel(state).to_vec(), conflict.terminal, conflict.keeps_shift(), reductions)
    }));
    left.sort();
    left
}

fn random_ranking(productions: &Productions, dice: &mut fastrand::Rng) -> Ranking {
    let mut ranking = Ranking::default();
    let ties = [Tie::Shift, Tie::Reduce, Tie::Error, Tie::Unsettled];
    for terminal in ids(TERMINALS).skip(2) {
        let level = (dice.usize(..2), ties[dice.usize(..ties.len())]);
        ranking.terminal_levels.extend(dice.bool().then_some((terminal, level)));
    }
    for production in productions.heads.ids() {
        ranking.production_levels.extend(dice.bool().then(|| (production, dice.usize(..2))));
    }
    ranking
}

/// Some have two variables with one body, which is what merging needs to make a conflict.
fn random_grammar(dice: &mut fastrand::Rng) -> Productions {
    let mut productions = random_productions(dice);
    if dice.u8(..4) == 0 {
        let [a, b, c] = [2, 3, 4].map(|own| Symbol::Terminal(ids(TERMINALS).nth(own).unwrap()));
        let twins = [(); 2].map(|()| productions.add_variable());
        twins.iter().for_each(|&twin| _ = productions.add(twin, [c]));
        let start = ids(2).next_back().unwrap();
        for (first, twin, last) in [(a, 0, a), (b, 1, a), (a, 1, b), (b, 0, b)] {
            productions.add(start, [first, Symbol::Variable(twins[twin]), last]);
        }
    }
    productions
}

#[test]
fn each_table_has_the_conflicts_of_its_definition() {
    use Construction::{Canonical, Lalr, Lr0, Lr1, Slr};
    let mut dice = fastrand::Rng::with_seed(4);
    let (mut with_conflicts, mut with_unusable) = (0, 0);
    for _ in 0..150 {
        let productions = random_grammar(&mut dice);
        let ranking = random_ranking(&productions, &mut dice);
        for construction in [Lr0, Slr, Lalr, Lr1, Canonical] {
            let rows = match construction {
                Lr1 | Canonical => canonical_rows(&productions),
                _ => merged_rows(&productions, construction),
            };
            let (mut expected, reduced) = resolve(&rows, &ranking);
            let method = Method { construction, ranking: ranking.clone(), ..Method::default() };
            let table = build(productions.clone(), method, &Budget::steps(u64::MAX)).unwrap();
            let mut found = left_in(&table);
            if construction == Lr1 {
                expected.dedup();
                found.dedup();
            } else {
                let all = rows.values().flat_map(|row| &row.reductions).map(|own| own.1);
                let unusable = BTreeSet::from_iter(all.filter(|own| !reduced.contains(own)));
                assert_eq!(BTreeSet::from_iter(table.never_reduced().iter()), unusable);
                with_unusable += usize::from(!unusable.is_empty());
            }
            assert_eq!(found, expected, "{construction:?} {productions:?} {ranking:?}");
            with_conflicts += usize::from(!found.is_empty());
        }
    }
    assert!(with_conflicts > 200 && with_unusable > 100, "{with_conflicts} {with_unusable}");
}

#[test]
fn the_checker_meets_a_conflict_only_where_the_table_has_one() {
    use Construction::{Ielr, Lalr, Lr0, Lr1, Slr};
    let mut dice = fastrand::Rng::with_seed(6);
    let mut met = 0;
    for _ in 0..300 {
        let (productions, budget) = (random_grammar(&mut dice), Budget::steps(u64::MAX));
        let ranking = random_ranking(&productions, &mut dice);
        let construction = [Lr0, Slr, Lalr, Ielr, Lr1][dice.usize(..5)];
        let method = Method { construction, ranking, ..Method::default() };
        let table = build(productions, method, &budget).unwrap();
        let checker =
            Checker::new(&table.productions, table.root, TERMINALS, &table.method, &budget)
                .unwrap();
        let meets = |_| {
            let input = [(); 4].map(|()| ids(TERMINALS).nth(dice.usize(..TERMINALS)).unwrap());
            checker.meets_conflict(&input, &Budget::steps(20_000)) == Ok(true)
        };
        if (0..10).any(meets) {
            assert!(
                table.unsettled().next().is_some(),
                "{:?} {:?}",
                table.productions,
                table.method
            );
            met += 1;
        }
    }
    assert!(met > 40, "{met}");
}

#[test]
fn a_stack_is_found_just_for_the_conflicts_of_canonical_lr() {
    let mut dice = fastrand::Rng::with_seed(5);
    let (mut real, mut made) = (0, 0);
    for _ in 0..150 {
        let budget = Budget::steps(u64::MAX);
        let construction = if dice.bool() { Construction::Slr } else { Construction::Lalr };
        let method = Method { construction, ..Method::default() };
        let table = build(random_grammar(&mut dice), method, &budget).unwrap();
        let rows = canonical_rows(&table.productions);
        let mut approaches = Approaches::new(&table, &budget).unwrap();
        for clash in table.clashes(&budget).unwrap() {
            let (terminal, reductions) = (clash.terminal, clash.reductions());
            let has_it = |kernel: &State| {
                core(kernel).iter().map(|own| &own.0).eq(table.kernel(clash.state))
                    && reductions
                        .iter()
                        .all(|&own| rows[kernel].reductions.contains(&(terminal, own)))
            };
            match approaches.stack(clash.state, terminal, &reductions, &budget).unwrap() {
                Some(stack) => {
                    let follow = |kernel, symbol| rows[&kernel].moves[symbol].clone();
                    assert!(has_it(&stack.iter().fold(start(), follow)));
                    real += 1;
                }
                None => {
                    assert!(!rows.keys().any(has_it));
                    made += 1;
                }
            }
        }
    }
    assert!(real > 200 && made > 30, "{real} {made}");
}
