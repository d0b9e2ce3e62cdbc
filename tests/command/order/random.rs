//! The lints on order, against pest's own interpreter and `parse` on every short text of small random
//! grammars.

use cfpn::{Options, Verdict};
use fastrand::Rng;
use pest_vm::Vm;
use serde_json::Value;

use super::{LINTS, marked, text};
use crate::support::Folder;

/// All the texts of these characters, up to a length.
fn texts(characters: &str, most: usize) -> Vec<String> {
    let mut all = vec![String::new()];
    for index in 0.. {
        let shorter = all[index].clone();
        if shorter.len() == most {
            break;
        }
        all.extend(characters.chars().map(|last| format!("{shorter}{last}")));
    }
    all
}

fn pick<'a>(dice: &mut Rng, items: &[&'a str]) -> &'a str {
    items[dice.usize(..items.len())]
}

/// The findings of the lints on order in each source.
fn check(extension: &str, sources: &[String]) -> Vec<Vec<Value>> {
    let folder = Folder::with(&[]);
    sources
        .iter()
        .enumerate()
        .for_each(|(index, source)| folder.write(format!("{index}/G.{extension}"), source));
    let mut found = vec![Vec::new(); sources.len()];
    for finding in folder.json("check .")["diagnostics"].as_array().unwrap() {
        let index =
            text(&finding["file"]).split(['/', '\\']).find_map(|part| part.parse::<usize>().ok());
        found[index.unwrap()].push(finding.clone());
    }
    found
}

fn of_lint<'a>(found: &'a [Value], lint: &'a str) -> impl Iterator<Item = &'a Value> {
    found.iter().filter(move |finding| finding["code"] == lint)
}

/// The source with something else in the place of a finding.
fn replaced(source: &str, finding: &Value, with: &str) -> String {
    let part = marked(source, finding);
    let start = part.as_ptr() as usize - source.as_ptr() as usize;
    [&source[..start], with, &source[start + part.len()..]].concat()
}

fn verdicts(file: &str, source: &str, start: &str, texts: &[String]) -> Vec<Verdict> {
    let document = Options::new().start(start).parse(file, source).unwrap();
    let parser = document.parser().unwrap();
    texts.iter().map(|text| parser.parse(text).verdict()).collect()
}

/// Holds the note of a finding to `parse`, and gives its start, its text and the verdict.
fn confirm(file: &str, source: &str, start: &str, finding: &Value) -> (String, String, Verdict) {
    let note = text(&finding["notes"][0])
        .replace("the empty text", "``")
        .replace("matches nothing", "matches ``");
    let quoted = Vec::from_iter(note.split('`').skip(1).step_by(2));
    let (start, shown) =
        quoted[0].strip_prefix("--start ").map_or((start, quoted[0]), |start| (start, quoted[1]));
    let start = if finding["code"] == "missing-end" { text(&finding["subject"]) } else { start };
    let verdict = if note.contains("is accepted") { Verdict::Yes } else { Verdict::No };
    assert_eq!(verdicts(file, source, start, &[shown.into()]), [verdict], "{note}\n{source}");
    if finding["code"] == "missing-end" {
        assert_eq!(
            verdicts(file, source, start, &[quoted[1].into()]),
            [Verdict::Yes],
            "{note}\n{source}"
        );
    }
    (start.into(), shown.into(), verdict)
}

/// It calls only the rules from `first` on, unless it has read something. With no rules, it is regular.
fn expression(dice: &mut Rng, depth: usize, first: usize, rules: usize) -> String {
    let kind = dice.usize(if depth == 0 { 0..3 } else { 0..12 + 3 * rules.min(1) });
    let mut part = |first| expression(&mut dice.fork(), depth.saturating_sub(1), first, rules);
    match kind {
        0 if first < rules => format!("r{}", dice.usize(first..rules)),
        0..3 => {
            pick(dice, &["\"a\"", "\"a\"", "\"b\"", "\"ab\"", "^\"A\"", "'a'..'b'", "ANY", "\" \""])
                .into()
        }
        3..6 => format!("({} ~ {})", part(first), part(first)),
        6..8 => format!("({} | {})", part(first), part(first)),
        8 | 9 => format!(
            "({}{} ~ {})",
            part(first),
            ["*", "+", "?", "{1,2}"][depth % 2 + 2 * (kind - 8)],
            part(first)
        ),
        10 => format!("({}{} ~ {})", ["!", "&"][depth % 2], part(first), part(first)),
        11 if rules > 0 && depth == 1 => format!("({} ~ EOI)", part(first)),
        11 => format!("({} ~ ({} | EOI))", part(first), part(first)),
        12 => format!("(\"b\" ~ {})", part(0)),
        13 => format!("({0} | {0} ~ {1})", part(first), part(first)),
        _ => format!("(PUSH({}) ~ {} ~ (POP | PEEK[..] ~ DROP))", part(first), part(first)),
    }
}

const BLANKS: [&str; 3] =
    ["", "WHITESPACE = _{ \" \" }\n", "WHITESPACE = _{ \" \" }\nCOMMENT = _{ \"bb\" }\n"];

fn peer(source: &str) -> Option<Vm> {
    pest_meta::parse_and_optimize(source).ok().map(|(_, rules)| Vm::new(rules))
}

/// How much of a text a rule matches.
fn matched(peer: &Vm, rule: &str, text: &str) -> Option<usize> {
    peer.parse(rule, text).ok().map(|pairs| pairs.as_str().len())
}

#[test]
fn what_is_reported_in_pest_goes_wrong_in_pest() {
    let dice = &mut Rng::with_seed(1);
    let mut grammar = || {
        let rule = |index: usize| {
            format!(
                "r{index} = {}{{ {} }}\n",
                pick(dice, &["", "", "@", "$", "!"]),
                expression(dice, 2, index + 1, 3)
            )
        };
        String::from_iter((0..3).map(rule)) + pick(dice, &BLANKS)
    };
    let sources =
        Vec::from_iter((0..250).map(|_| grammar()).filter(|source| peer(source).is_some()));
    let (texts, mut counts) = (texts("ab ", 4), [0; 4]);
    for (source, found) in sources.iter().zip(check("pest", &sources)) {
        // A repetition of something that can match at the end would hang pest.
        if found.iter().any(|finding| finding["severity"] == "error") || source.contains("EOI))*") {
            continue;
        }
        let whole = peer(source).unwrap();
        for (lint, count) in LINTS.into_iter().zip(&mut counts) {
            for finding in of_lint(&found, lint) {
                *count += 1;
                let (start, shown, verdict) = confirm("g.pest", source, "r0", finding);
                assert_eq!(
                    matched(&whole, &start, &shown) == Some(shown.len()),
                    verdict == Verdict::Yes,
                    "{finding}\n{source}"
                );
                if lint == "dead-alternative" {
                    let without = peer(&replaced(source, finding, "\"z\"")).unwrap();
                    let is_same = |text: &String| {
                        matched(&whole, &start, text) == matched(&without, &start, text)
                    };
                    assert!(start != "r0" || texts.iter().all(is_same), "{finding}\n{source}");
                }
            }
        }
    }
    assert!(counts.iter().all(|&count| count > 5), "{counts:?}");
}

#[test]
fn without_recursion_a_fault_is_reported_exactly_if_there_is_one() {
    let dice = &mut Rng::with_seed(2);
    let mut grammar = || {
        let [one, two, last] = [2, 1, 1].map(|depth| expression(dice, depth, 0, 0));
        let rules =
            "choice = ${ (one | two | last) ~ ANY* }\nrow = ${ (one | two)* ~ last ~ ANY* }";
        format!(
            "{rules}\none = !{{ {one} }}\ntwo = {{ {two} }}\nlast = !{{ {last} }}\n{}",
            pick(dice, &BLANKS[..2])
        )
    };
    let sources = Vec::from_iter((0..120).map(|_| grammar()));
    let (texts, mut counts) = (texts("abA ", 4), [0; 2]);
    for (source, found) in sources.iter().zip(check("pest", &sources)) {
        let peer = peer(&format!("{source}rivals = ${{ one | two }}")).unwrap();
        let matches =
            Vec::from_iter(texts.iter().filter(|text| matched(&peer, "last", text).is_some()));
        if matches.is_empty() {
            continue;
        }
        let is_covered = matches.iter().all(|text| matched(&peer, "rivals", text).is_some());
        for (lint, rule) in [("dead-alternative", "choice"), ("greedy", "row")] {
            let is_on_last = |finding: &Value| {
                let mut places = finding["related"].as_array().unwrap().iter().chain([finding]);
                finding["subject"] == rule && places.any(|place| marked(source, place) == "last")
            };
            assert_eq!(of_lint(&found, lint).any(is_on_last), is_covered, "{lint}\n{source}");
        }
        counts[usize::from(is_covered)] += 1;
    }
    assert!(counts.iter().all(|&count| count > 25), "{counts:?}");
}

#[test]
fn a_dead_alternative_of_a_pattern_changes_no_verdict() {
    let dice = &mut Rng::with_seed(3);
    let mut grammar = || {
        let [one, two] = [0; 2].map(|_| {
            pick(dice, &["a", "b", "ab", "aa", "a+", "[ab]", "a?b", "a(?!b)", "ab*", "ba"])
        });
        format!(
            "start: T \"!\"\nT: /({one}|{two}){}/\n",
            pick(dice, &["", "", "+", "b", "a?", "+b", "{2}"])
        )
    };
    let sources = Vec::from_iter((0..120).map(|_| grammar()));
    let (texts, mut count) = (Vec::from_iter(texts("ab", 4).into_iter().map(|text| text + "!")), 0);
    for (source, found) in sources.iter().zip(check("lark", &sources)) {
        for finding in of_lint(&found, "dead-alternative") {
            confirm("g.lark", source, "start", finding);
            let [with, without] = [source, &replaced(source, finding, "z")]
                .map(|own| verdicts("g.lark", own, "start", &texts));
            assert_eq!(with, without, "{source}");
            count += 1;
        }
    }
    assert!(count > 5, "{count}");
}

#[test]
fn the_ends_of_antlr_are_reported_where_they_go_wrong() {
    let dice = &mut Rng::with_seed(4);
    let mut grammar = || {
        let mut row = |names: &[&str]| {
            Vec::from_iter((0..dice.usize(1..3)).map(|_| pick(dice, names))).join(" ")
        };
        let [one, two] = [0; 2].map(|_| row(&["'a'", "t", "t", "EOF", "'b'?"]));
        let [three, four] = [0; 2].map(|_| row(&["'a'", "'b'", "EOF", "'b' t", "'a' s"]));
        format!(
            "// cfpn: start s\ngrammar G;\ns : {one} | {two} ;\nt : {three} | {four} ;\nA : 'a' ; B : 'b' ;\n"
        )
    };
    let sources = Vec::from_iter((0..150).map(|_| grammar()));
    let (texts, mut counts) = (texts("ab", 4), [0; 2]);
    for (source, found) in sources.iter().zip(check("g4", &sources)) {
        if found.iter().any(|finding| finding["severity"] == "error") {
            continue;
        }
        let accepted = verdicts("G.g4", source, "s", &texts);
        for finding in of_lint(&found, "early-end") {
            confirm("G.g4", source, "s", finding);
            assert_eq!(
                accepted,
                verdicts("G.g4", &replaced(source, finding, "'z'"), "s", &texts),
                "{finding}\n{source}"
            );
            counts[0] += 1;
        }
        let is_open =
            verdicts("G.g4", &source.replace("EOF", "'z'"), "s", &texts).contains(&Verdict::Yes);
        for finding in of_lint(&found, "missing-end") {
            confirm("G.g4", source, "s", finding);
            assert!(is_open, "{source}");
            counts[1] += 1;
        }
    }
    assert!(counts.iter().all(|&count| count > 10), "{counts:?}");
}
