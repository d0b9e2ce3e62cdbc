//! Proofs and walks, against the sentences that random grammars have up to a length.

use std::collections::BTreeSet;

use super::*;
use crate::base::budget::Budget;
use crate::base::id::{Id, IdVec};
use crate::grammar::{Symbol, TerminalId, VariableId};

const LENGTH: usize = 6;

/// A head and a body. Capitals from `A` on are variables, and `A` is the start.
type Written = Vec<(u8, Vec<u8>)>;

type Language = BTreeSet<Vec<TerminalId>>;

fn written(text: &str) -> Written {
    let rules = text.split(';').map(|rule| rule.trim().split_once('=').unwrap());
    let alternatives = |(head, bodies): (&str, &str)| {
        Vec::from_iter(bodies.split('|').map(|body| (head.as_bytes()[0], body.into())))
    };
    rules.flat_map(alternatives).collect()
}

fn joint(sides: [&Written; 2]) -> Joint {
    let mut joint = Joint { terminal_count: 128, ..Joint::default() };
    joint.productions.variable_count = 54;
    let variable =
        |side: usize, name: u8| VariableId::from_index(2 * usize::from(name - b'@') + side);
    for (side, rules) in sides.into_iter().enumerate() {
        let symbol = |&name: &u8| match name.is_ascii_uppercase() {
            true => Symbol::Variable(variable(side, name)),
            false => Symbol::Terminal(TerminalId::from_index(name.into())),
        };
        joint.roots[side] = variable(side, b'@');
        joint.productions.add(joint.roots[side], [symbol(&b'A')]);
        for (head, body) in rules {
            joint.productions.add(variable(side, *head), body.iter().map(symbol));
            joint.namesakes.insert(variable(side, *head), variable(1 - side, *head));
        }
    }
    joint
}

/// The sentences of each root up to the length, by iterating the productions.
fn enumerated(joint: &Joint) -> [Language; 2] {
    let productions = &joint.productions;
    let mut all = IdVec::filled(productions.variable_count, Language::new());
    let mut has_grown = true;
    while std::mem::take(&mut has_grown) {
        for (production, &head) in productions.heads.iter() {
            let mut words = Language::from([Vec::new()]);
            for &symbol in &productions.bodies[production] {
                let ends = match symbol {
                    Symbol::Terminal(own) => &Language::from([vec![own]]),
                    Symbol::Variable(own) => &all[own],
                };
                let longer = words.iter().flat_map(|word| {
                    let fitting = ends.iter().filter(|end| word.len() + end.len() <= LENGTH);
                    fitting.map(|end| [&word[..], end].concat())
                });
                words = longer.collect();
            }
            words.into_iter().for_each(|word| has_grown |= all[head].insert(word));
        }
    }
    joint.roots.map(|root| all[root].clone())
}

fn is_proved(joint: &Joint, [own, other]: [usize; 2], rounds: u32) -> bool {
    let (rules, budget) = (Rules::new(joint), Budget::steps(u64::MAX));
    let pairing = Pairing::new(&rules, &budget).unwrap();
    (0..rounds).any(|round| {
        let mut prover = Prover::new(&rules, &pairing, round);
        prover.prove(joint.roots[own], joint.roots[other], &budget).unwrap()
    })
}

fn random_body(dice: &mut fastrand::Rng) -> Vec<u8> {
    (0..dice.usize(..4)).map(|_| b"ABCabab"[dice.usize(..7)]).collect()
}

fn edited(rules: &Written, dice: &mut fastrand::Rng) -> Written {
    let (mut rules, at) = (rules.clone(), dice.usize(..rules.len()));
    match dice.u8(..4) {
        0 => drop(rules.remove(at)),
        1 => rules.push((dice.u8(b'A'..=b'C'), random_body(dice))),
        2 => dice.shuffle(&mut rules[at].1),
        _ => {
            let (head, body) = rules[at].clone();
            if let Some(place) = body.iter().position(u8::is_ascii_uppercase) {
                let inner = rules.iter().filter(|rule| rule.0 == body[place]);
                let inlined =
                    inner.map(|rule| [&body[..place], &rule.1, &body[place + 1..]].concat());
                let inlined = Vec::from_iter(inlined.map(|body| (head, body)));
                rules.splice(at..=at, inlined);
            }
        }
    }
    rules
}

#[test]
fn what_is_proved_holds_and_a_walk_finds_a_shortest_difference() {
    let scale = std::env::var("CFPN_SCALE").map_or(1, |scale| scale.parse().unwrap());
    let mut dice = fastrand::Rng::with_seed(1);
    let (mut within, mut proved) = (0, 0);
    for _ in 0..120 * scale {
        let rule = |_| (dice.u8(b'A'..=b'C'), random_body(&mut dice));
        let one = Written::from_iter((0..6).map(rule));
        let other = edited(&one, &mut dice);
        let joint = joint([&one, &other]);
        let (rules, languages) = (Rules::new(&joint), enumerated(&joint));
        for sides @ [own, other] in [[0, 1], [1, 0]] {
            let least = languages[own].difference(&languages[other]).map(Vec::len).min();
            let is_proved = is_proved(&joint, sides, 1);
            assert!(!is_proved || least.is_none(), "{sides:?} of {joint:?}");
            let mut walk = Walk::new(&rules, joint.roots[own], joint.roots[other]);
            let steps = if least.is_some() { 50_000_000 } else { 20_000 };
            match walk.next(&Budget::steps(steps)) {
                Ok(Some(found)) => {
                    assert!(!is_proved && !languages[other].contains(&found), "{joint:?}");
                    assert!(found.len() > LENGTH || languages[own].contains(&found), "{joint:?}");
                }
                Ok(None) | Err(_) => {
                    assert_eq!(least, None, "{joint:?}");
                    within += 1;
                    proved += usize::from(is_proved || walk.proves_inclusion());
                }
            }
        }
    }
    assert!(proved * 100 >= within * 97, "{proved} of {within} are proved");
}

#[test]
fn everyday_rewritings_are_proved_both_ways() {
    for [one, other] in [
        ["A=aAb|", "A=aB|;B=aBb|b"],
        ["A=A,B|B;B=(A)|x", "A=B,A|B;B=(A)|x"],
        ["A=A+A|A*A|-A|(A)|x", "A=B|C;B=ADA;D=+|*;C=-A|(A)|x"],
        ["A=A+A|A*A|(A)|x", "A=A+B|B;B=B*C|C;C=(A)|x"],
        ["A=A+B|B;B=B*C|C;C=(A)|x", "A=BD;D=+BD|;B=CE;E=*CE|;C=(A)|x"],
        ["A=A+B|B;B=B*C|C;C=(A)|x|f(D);D=A|A,D", "A=EF;F=|F+E|F*E;E=(A)|x|f(AG);G=|G,A"],
        ["A=GB;B=B+GB|(GB)G|xG;G=|SG;S=wT;T=wT|", "A=GB;B=CD;D=|D+GC;C=(GB)G|xG;G=|Gw"],
        ["A=iAtA|iAtAeA|x", "A=iAtAB|x;B=eA|"],
        ["A=AA|(A)|", "A=(A)A|"],
        ["A=kB;B=B+x|(B)", "A=kB+x|k(B);B=B+x|(B)"],
        ["A=[B];B=(B)B|x", "A=[C];C=x|(CD;D=)C"],
        ["A=Ba|c;B=Ab|d", "A=cC|daC;C=baC|"],
    ] {
        let joint = joint([&written(one), &written(other)]);
        for sides in [[0, 1], [1, 0]] {
            assert!(is_proved(&joint, sides, 1), "{sides:?} of {one} and {other}");
        }
    }
}

#[test]
fn an_exception_needs_its_operand_the_other_way_round() {
    let mut joint = joint([&written("A=aA|b;B=ab|b"), &written("A=aA|b;B=b")]);
    for side in 0..2 {
        let [own, excluded] = [2, 4].map(|index| VariableId::from_index(index + side));
        joint.guards.insert(own, Guard::Except(excluded));
    }
    assert_eq!([[0, 1], [1, 0]].map(|sides| is_proved(&joint, sides, 1)), [true, false]);
}

#[test]
fn samples_reach_a_production_that_is_lost_in_one_deep_context() {
    let whole = written("A=(B)|B;B=[C]|C;C={D}|D;D=x|y|<A>");
    let cut = written("A=(E)|B;B=[C]|C;C={D}|D;D=x|y|<A>;E=[F]|C;F={G}|D;G=x|<A>");
    let (joint, budget) = (joint([&whole, &cut]), Budget::steps(10_000));
    let rules = Rules::new(&joint);
    let pairing = Pairing::new(&rules, &budget).unwrap();
    let first = Samples::new(&rules, &pairing, 0, |_| false).next(&budget).unwrap().unwrap();
    assert_eq!(String::from_iter(first.iter().map(|own| char::from(own.index() as u8))), "([{y}])");
}
