//! The linear questions, `info`, `sample`, and the lints that rest on them.

use std::collections::BTreeSet;

use cfpn::{Document, Format};
use fastrand::Rng;
use serde_json::json;

use crate::grammar::{Grammar, Item, Shape, name};
use crate::support::Folder;
use crate::{Mix, ask, oracle};

const PLAIN: Shape = Shape { variables: 5, terminals: 3, depth: 0 };
const EXTENDED: Shape = Shape { variables: 4, terminals: 3, depth: 2 };

#[test]
fn emptiness_nullability_and_finiteness_agree_with_the_lengths_of_derivations() {
    let mut mixes: [Mix; 4] = Default::default();
    for seed in 0..600 {
        let (shape, format) =
            if seed % 2 == 0 { (PLAIN, Format::Cfg) } else { (EXTENDED, Format::Gbnf) };
        let grammar = shape.grammar(&mut Rng::with_seed(seed));
        let (document, lengths, text) =
            (grammar.document(format), oracle::lengths(&grammar, "abc"), grammar.gbnf());
        let mut agree = |index: usize, words: &str, expected: bool| {
            let (holds, saved) = ask(&document, words);
            assert_eq!(holds, expected, "{words} on\n{text}");
            mixes[index].add(holds);
            saved
        };
        let (shortest, longest) =
            (lengths[0].map(|(least, _)| least), lengths[0].and_then(|(_, most)| most));
        let length = |length: Option<u128>| json!(length.map(|length| length.to_string()));
        assert_eq!(
            agree(0, "empty", shortest.is_none())["evidence"]["length"],
            length(shortest),
            "{text}"
        );
        assert_eq!(
            agree(1, "finite", shortest.is_none() || longest.is_some())["evidence"]["length"],
            length(longest),
            "{text}"
        );
        let nullable =
            (0..lengths.len()).filter(|&variable| matches!(lengths[variable], Some((0, _))));
        assert_eq!(
            agree(2, "nullable", shortest == Some(0))["nullable"],
            json!(nullable.map(name).collect::<Vec<_>>()),
            "{text}"
        );
        if text.contains("\"a\"") {
            agree(
                3,
                "finite --only a",
                !matches!(oracle::lengths(&grammar, "a")[0], Some((_, None))),
            );
        }
    }
    mixes.iter().for_each(Mix::assert_mixed);
}

/// A sentence as the evidence shows it, with `n` in place of ⁿ.
fn written_out(shown: &str, n: usize) -> String {
    let (mut pieces, mut letters) = (Vec::<String>::new(), shown.chars().peekable());
    while let Some(letter) = letters.next() {
        match letter {
            ' ' | 'ε' => {}
            ')' => {
                let inner =
                    pieces.split_off(pieces.iter().rposition(|piece| piece == "(").unwrap());
                pieces.push(inner[1..].concat());
            }
            'ⁿ' | '^' => {
                let digits: String =
                    std::iter::from_fn(|| letters.next_if(char::is_ascii_digit)).collect();
                let last = pieces.pop().unwrap();
                pieces.push(last.repeat(digits.parse().unwrap_or(n)));
            }
            _ => pieces.push(letter.into()),
        }
    }
    pieces.concat()
}

#[test]
fn the_sentences_in_the_evidence_are_sentences() {
    let mut checked = 0;
    for seed in 0..400 {
        let grammar = PLAIN.grammar(&mut Rng::with_seed(seed));
        for (words, rounds) in [("empty", 1), ("finite", 3)] {
            let (_, saved) = ask(&grammar.document(Format::Cfg), words);
            let Some(shown) = saved["evidence"]["sentence"].as_str() else { continue };
            let family: BTreeSet<String> = (0..rounds).map(|n| written_out(shown, n)).collect();
            assert_eq!(family.len(), rounds, "{shown}");
            for sentence in family.iter().filter(|sentence| sentence.len() < 16) {
                assert!(oracle::derives(&grammar, sentence), "{shown} on\n{}", grammar.cfg());
                checked += 1;
            }
        }
    }
    assert!(checked > 500, "{checked}");
}

/// The variables that `from` leads to by steps of `next`, after at least one.
fn closure(from: usize, next: impl Fn(usize) -> Vec<usize>) -> BTreeSet<usize> {
    let (mut seen, mut pending) = (BTreeSet::new(), next(from));
    while let Some(variable) = pending.pop() {
        pending.extend(if seen.insert(variable) { next(variable) } else { Vec::new() });
    }
    seen
}

/// The variables in a rule of a plain grammar whose surroundings `fit`.
fn uses(grammar: &Grammar, rule: usize, fit: impl Fn(&[Item], &[Item]) -> bool) -> Vec<usize> {
    let positions =
        grammar.0[rule].iter().flat_map(|items| (0..items.len()).map(move |at| (items, at)));
    positions
        .filter_map(|(items, at)| {
            if let Item::Variable(used) = items[at] {
                fit(&items[..at], &items[at + 1..]).then_some(used)
            } else {
                None
            }
        })
        .collect()
}

#[test]
fn info_agrees_on_every_variable() {
    for seed in 0..120 {
        let grammar = PLAIN.grammar(&mut Rng::with_seed(seed));
        let lengths = oracle::lengths(&grammar, "abc");
        let finish = |items: &[Item]| {
            items
                .iter()
                .all(|item| !matches!(item, Item::Variable(used) if lengths[*used].is_none()))
        };
        let reachable = closure(0, |rule| uses(&grammar, rule, |_, _| true));
        let useful = closure(0, |rule| {
            uses(&grammar, rule, |before, after| finish(before) && finish(after))
        });
        let row = |(variable, length): (usize, &Option<(u128, Option<u128>)>)| {
            json!({
                "name": name(variable),
                "line": variable + 2,
                "productive": length.is_some(),
                "reachable": variable == 0 || reachable.contains(&variable),
                "useful": length.is_some() && (variable == 0 || useful.contains(&variable)),
                "nullable": matches!(length, Some((0, _))),
                "finite": !matches!(length, Some((_, None))),
                "shortest": length.map(|(least, _)| least.to_string()),
                "longest": length.map(|(_, most)| most.map_or("unbounded".into(), |most| most.to_string())),
            })
        };
        let info = Folder::with(&[("g.cfg", &grammar.cfg())]).json("info g.cfg");
        assert_eq!(
            info["variables"],
            lengths.iter().enumerate().map(row).collect::<serde_json::Value>(),
            "{}",
            grammar.cfg()
        );
    }
}

#[test]
fn lints_fire_exactly_when_their_fault_is_there() {
    let mut mixes: [Mix; 5] = Default::default();
    for seed in 0..500 {
        let grammar = PLAIN.grammar(&mut Rng::with_seed(seed));
        let lengths = oracle::lengths(&grammar, "abc");
        let vanish = |items: &[Item]| {
            items.iter().all(|item| matches!(item, Item::Variable(used) if matches!(lengths[*used], Some((0, _)))))
        };
        let on_cycle = |fit: &dyn Fn(&[Item], &[Item]) -> bool, rule| {
            closure(rule, |from| uses(&grammar, from, fit)).contains(&rule)
        };
        let mut rules = 0..lengths.len();
        let expected = [
            ("empty-language", Format::Cfg, lengths[0].is_none()),
            (
                "unreachable",
                Format::Cfg,
                (1..lengths.len()).any(|rule| {
                    !closure(0, |from| uses(&grammar, from, |_, _| true)).contains(&rule)
                }),
            ),
            (
                "derivation-cycle",
                Format::Cfg,
                rules.clone().any(|rule| {
                    lengths[rule].is_some()
                        && on_cycle(&|before, after| vanish(before) && vanish(after), rule)
                }),
            ),
            (
                "left-recursion",
                Format::Gbnf,
                rules.any(|rule| on_cycle(&|before, _| vanish(before), rule)),
            ),
        ];
        for ((code, format, fires), mix) in expected.into_iter().zip(&mut mixes) {
            let diagnostics = grammar.document(format).check().unwrap();
            assert_eq!(
                diagnostics.iter().any(|diagnostic| diagnostic.code() == code),
                fires,
                "{code} on\n{}",
                grammar.cfg()
            );
            mix.add(fires);
        }
        // Once the reported rules get a way out, nothing that they blocked is left stuck.
        let mut mended = grammar.clone();
        for _ in 0..lengths.len() {
            let diagnostics = mended.document(Format::Cfg).check().unwrap();
            for blamed in diagnostics.iter().filter(|diagnostic| {
                ["unproductive", "empty-language"].contains(&diagnostic.code())
            }) {
                let rule = blamed.line() - 2;
                assert!(lengths[rule].is_none(), "{blamed} on\n{}", grammar.cfg());
                mended.0[rule].push(vec![Item::Terminal('d')]);
            }
        }
        assert!(!oracle::lengths(&mended, "abcd").contains(&None), "{}", grammar.cfg());
        mixes[4].add(lengths.contains(&None));
    }
    mixes.iter().for_each(Mix::assert_mixed);
}

#[test]
fn samples_are_the_first_sentences_or_random_ones_within_the_limit() {
    for seed in 0..80 {
        let grammar = Shape { depth: 1, ..EXTENDED }.grammar(&mut Rng::with_seed(seed));
        let folder = Folder::with(&[("g.gbnf", &grammar.gbnf())]);
        let mut all = Vec::from_iter(oracle::sentences(&grammar, 4));
        all.sort_by_key(String::len);
        assert_eq!(
            folder.json("sample g.gbnf -n 12 --max-length 4")["sentences"],
            json!(all[..all.len().min(12)]),
            "{}",
            grammar.gbnf()
        );
        let random = folder.json("sample g.gbnf --seed 1 --max-length 4");
        let random = random["sentences"].as_array().unwrap();
        assert_eq!(random.len(), if all.is_empty() { 0 } else { 10 });
        assert!(
            random.iter().all(|sentence| all.iter().any(|known| sentence == known)),
            "{random:?} on\n{}",
            grammar.gbnf()
        );
    }
}

#[test]
fn counts_are_never_unrolled() {
    let document = Document::parse("S -> A^1000000000 b\nA -> a^1000000000 c", Format::Cg).unwrap();
    assert_eq!(ask(&document, "empty").1["evidence"]["sentence"], "(a^1000000000 c)^1000000000 b");
    assert_eq!(ask(&document, "finite").1["evidence"]["length"], "1000000001000000001");
}

/// Mayr and Weihmann call finiteness the case in which no terminal counts. It is that in which all do.
#[test]
fn plain_finiteness_counts_every_terminal() {
    let document = Document::parse("S -> a S | b", Format::Cfg).unwrap();
    assert_eq!(
        ["finite", "finite --only a", "finite --only b"].map(|words| ask(&document, words).0),
        [false, false, true]
    );
}

#[test]
fn a_character_counts_wherever_a_class_holds_it() {
    let document = Document::parse("root ::= [a-f]+ \"x\" [0-9]?", Format::Gbnf).unwrap();
    let questions = [
        "finite --only c",
        "finite --only 7",
        "member 'c^2 x 7'",
        "member 'x 7'",
        "member 'a x 1 2'",
    ];
    assert_eq!(questions.map(|words| ask(&document, words).0), [false, true, true, false, false]);
}
