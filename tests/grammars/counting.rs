//! Membership, Parikh images, and the comparison of two grammars.

use std::collections::BTreeSet;

use cfpn::Format;
use fastrand::Rng;
use serde_json::Value;

use crate::grammar::{Grammar, Item, Shape};
use crate::support::Folder;
use crate::{Mix, ask, oracle};

const SMALL: Shape = Shape { variables: 4, terminals: 3, depth: 0 };
const TEXTBOOK: Shape = Shape { variables: 6, terminals: 4, depth: 0 };

/// Counts by name, as letters in order.
fn letters(counts: &Value) -> String {
    counts
        .as_object()
        .unwrap()
        .iter()
        .map(|(name, count)| name.repeat(count.as_str().unwrap().parse().unwrap()))
        .collect()
}

/// The members of up to a length, of the sets that `semilinear` printed.
fn members(printed: &Value, length: usize) -> BTreeSet<String> {
    let mut all = BTreeSet::new();
    for set in printed["sets"].as_array().unwrap() {
        let (mut seen, mut pending) = (BTreeSet::new(), vec![letters(&set["base"])]);
        while let Some(member) = pending.pop() {
            let mut sorted: Vec<char> = member.chars().collect();
            sorted.sort_unstable();
            if member.len() <= length && seen.insert(String::from_iter(sorted)) {
                pending.extend(
                    set["periods"]
                        .as_array()
                        .unwrap()
                        .iter()
                        .map(|period| member.clone() + &letters(period)),
                );
            }
        }
        all.append(&mut seen);
    }
    all
}

#[test]
fn membership_agrees_with_enumeration() {
    let mut mix = Mix::default();
    for seed in 0..150 {
        let mut random = Rng::with_seed(seed);
        let grammar = SMALL.grammar(&mut random);
        let (document, image) = (grammar.document(Format::Cfg), oracle::counts(&grammar, 6));
        for _ in 0..8 {
            let [a, b, c] = [(); 3].map(|()| random.usize(..=2));
            let (holds, saved) = ask(&document, &format!("member 'a^{a} b^{b} c^{c}'"));
            let word = ["a".repeat(a), "b".repeat(b), "c".repeat(c)].concat();
            assert_eq!(holds, image.contains(&word), "{word} on\n{}", grammar.cfg());
            if holds {
                let sentence =
                    saved["evidence"]["sentence"].as_str().unwrap().replace([' ', 'ε'], "");
                assert!(
                    sentence.len() == word.len() && oracle::derives(&grammar, &sentence),
                    "{sentence} on\n{}",
                    grammar.cfg()
                );
            }
            mix.add(holds);
        }
    }
    mix.assert_mixed();
}

#[test]
fn parikh_images_agree_with_enumeration() {
    for seed in 0..120 {
        let grammar = SMALL.grammar(&mut Rng::with_seed(seed));
        let printed = Folder::with(&[("g.cfg", &grammar.cfg())]).json("semilinear g.cfg");
        assert_eq!(members(&printed, 7), oracle::counts(&grammar, 7), "{}", grammar.cfg());
    }
}

/// From section 3 of Mayr and Weihmann's report: the two loops hang off different runs.
#[test]
fn periods_of_different_runs_are_not_combined() {
    let net = "pl a (1)\ntr t1 a -> b\ntr t2 b -> d\ntr t3 a -> c\ntr t4 c -> d\ntr t5 b -> b*2\ntr t6 c -> c*2\n";
    let folder = Folder::with(&[("n.tina", net)]);
    let reachable = members(&folder.json("semilinear n.tina"), 3);
    assert!(
        reachable.contains("bbd") && reachable.contains("ccd") && !reachable.contains("bcd"),
        "{reachable:?}"
    );
    assert_eq!(folder.run("reach n.tina 'b c d'").code, 1);
}

/// With no variable but the start in common, nothing can be matched by name.
fn renamed(grammar: &Grammar) -> String {
    grammar.cfg().replace('v', "w").replace("root", "top")
}

#[test]
fn a_textbook_grammar_is_equivalent_to_its_unfoldings() {
    for seed in 0..40 {
        let mut random = Rng::with_seed(seed);
        let grammar = TEXTBOOK.grammar(&mut random);
        let mut unfolded = grammar.clone();
        (0..2).for_each(|_| unfolded.unfold(&mut random));
        let folder = Folder::with(&[
            ("a.cfg", &grammar.cfg()),
            ("b.cfg", &unfolded.cfg()),
            ("c.cfg", &renamed(&unfolded)),
        ]);
        for other in ["b.cfg", "c.cfg"] {
            assert_eq!(
                folder.json(&format!("equivalent a.cfg {other} --timeout 600"))["answer"],
                "yes",
                "{}\n{}",
                grammar.cfg(),
                unfolded.cfg()
            );
        }
    }
}

#[test]
fn inclusion_agrees_with_enumeration_and_a_no_comes_with_a_difference() {
    let mut mix = Mix::default();
    for seed in 0..150 {
        let mut random = Rng::with_seed(seed);
        let first = Shape { terminals: 2, ..SMALL }.grammar(&mut random);
        let mut second = first.clone();
        let alternative = random.choice(second.0.iter_mut().flatten().collect::<Vec<_>>()).unwrap();
        alternative.push(if random.bool() { Item::Terminal('a') } else { Item::Variable(0) });
        let answer = Folder::with(&[("a.cfg", &first.cfg()), ("b.cfg", &renamed(&second))])
            .json("included a.cfg b.cfg --timeout 600");
        let context = format!("{}\n{}", first.cfg(), second.cfg());
        if answer["answer"] == "yes" {
            assert!(oracle::counts(&first, 9).is_subset(&oracle::counts(&second, 9)), "{context}");
        } else {
            let witness = letters(&answer["evidence"]["state"]);
            let has = |grammar| oracle::counts(grammar, witness.len()).contains(&witness);
            assert!(has(&first) && !has(&second), "{witness} on\n{context}");
        }
        mix.add(answer["answer"] == "yes");
    }
    mix.assert_mixed();
}

#[test]
fn agreement_on_small_members_is_no_proof() {
    // Of the numbers from 1000 on, sums of 100 and 101 miss only some, the last of them 9899.
    let files = [
        ("sums.cg", "S -> a^100 S | a^101 S | ε"),
        ("late.cg", "T -> a^9900 U\nU -> a U | ε"),
        ("early.cg", "T -> a^9899 U\nU -> a U | ε"),
    ];
    let folder = Folder::with(&files);
    assert_eq!(folder.json("included late.cg sums.cg")["answer"], "yes");
    assert_eq!(folder.json("included early.cg sums.cg")["evidence"]["state"]["a"], "9899");
    folder.write("all.cg", "S -> a S | ε");
    folder.write("most.cg", "T -> L | a^101 U\nL -> O^99\nO -> a | ε\nU -> a U | ε");
    assert_eq!(
        folder.json("equivalent all.cg most.cg --timeout 600")["evidence"]["state"]["a"],
        "100"
    );
}

#[test]
fn renamed_variables_are_matched_by_what_they_derive() {
    let folder = Folder::with(&[
        ("a.cfg", "S -> A B | a\nA -> a S b | c\nB -> b A A | S d\n"),
        ("b.cfg", "T -> a T b Q | c Q | a\nQ -> b P P | T d\nP -> c | a T b\n"),
    ]);
    let answer = folder.json("equivalent a.cfg b.cfg");
    assert!(answer["answer"] == "yes" && answer["method"] == "rule-by-rule", "{answer}");
}

#[test]
fn classes_are_compared_by_their_characters() {
    let files = [
        ("a.gbnf", "root ::= [a-f]+"),
        ("b.abnf", "word = 1*(%x61-63 / %x64-66)\n"),
        ("c.gbnf", "root ::= [a-e]+"),
    ];
    let folder = Folder::with(&files);
    assert_eq!(folder.run("equivalent a.gbnf b.abnf").code, 0);
    assert_eq!(
        folder.json("equivalent c.gbnf a.gbnf")["evidence"]["state"],
        serde_json::json!({ "f": "1" })
    );
}

#[test]
fn nets_are_compared_by_their_states() {
    let lock = "pl idle (2)\npl lock (1)\ntr enter idle lock -> busy\ntr leave busy -> idle lock\n";
    let pair = "pl idle (2)\npl lock (1)\ntr go idle*2 lock -> busy idle\n";
    let folder = Folder::with(&[
        ("lock.tina", lock),
        ("pair.tina", pair),
        ("wide.tina", &lock.replace("lock (1)", "lock (2)")),
    ]);
    assert_eq!(folder.json("equivalent lock.tina pair.tina")["method"], "state-search");
    assert_eq!(
        ["equivalent lock.tina pair.tina", "included lock.tina wide.tina"]
            .map(|words| folder.run(words).code),
        [0, 1]
    );
}
