//! `sample`: as text, to cover a grammar, and when it cannot give all that is asked.

use crate::support::Folder;

#[test]
fn a_search_that_is_cut_short_prints_the_first_sentences() {
    let folder = Folder::with(&[("twos.cfg", "S -> S S | a")]);
    // With no time at all, it has the few steps that any question gets, on every machine.
    let found = folder.json("sample twos.cfg -n 3000 --max-length 100000 --timeout 0");
    assert_eq!(found["stopped"], true);
    let sentences = found["sentences"].as_array().unwrap();
    assert!(!sentences.is_empty());
    for (at, sentence) in sentences.iter().enumerate() {
        assert_eq!(*sentence, vec!["a"; at + 1].join(" "));
    }
}

#[test]
fn random_sentences_that_are_cut_short_are_those_of_a_full_run() {
    let folder = Folder::with(&[("twos.cfg", "S -> S S | a | b")]);
    let cut = folder.run("sample twos.cfg -n 100000 --seed 1 --max-length 1 --timeout 0");
    assert_eq!(cut.code, 3);
    assert!(
        folder.run("sample twos.cfg -n 1000 --seed 1 --max-length 1").out.starts_with(&cut.out)
    );
}

fn sentences(file: &str, grammar: &str, flags: &str) -> Vec<String> {
    let found = Folder::with(&[(file, grammar)]).json(&format!("sample {file} {flags}"));
    serde_json::from_value(found["sentences"].clone()).unwrap()
}

#[test]
fn a_token_is_spelt_so_that_no_keyword_takes_it() {
    let grammar = "grammar G; s : 'a' NAME NAME? EOF ; NAME : 'a'+ ; GAP : [ \\t]+ -> skip ;";
    assert_eq!(sentences("G.g4", grammar, "--text"), ["a aa", "a aa aa"]);
}

#[test]
fn tokens_are_separated_only_where_their_mode_allows() {
    let grammar = "grammar G; s : WORD WORD OPEN NAME CLOSE ; WORD : [a-z]+ ; GAP : ' ' -> skip ;
        OPEN : '<' -> pushMode(TAG) ; mode TAG; NAME : [0-9] ; CLOSE : '>' -> popMode ;";
    assert_eq!(sentences("G.g4", grammar, "--text"), ["a a <0>"]);
}

#[test]
fn a_sentence_that_the_engine_rejects_is_no_text() {
    assert_eq!(sentences("g.pest", r#"s = { ("m" | "ms" | "h") ~ EOI }"#, "--text"), ["h", "m"]);
    assert_eq!(sentences("g.ebnf", "s ::= [a-c] - 'a'", "--text -n 2"), ["b", "c"]);
}

#[test]
fn a_few_samples_use_every_alternative_that_can_be_used() {
    let grammar = "S -> A A A | s | Stuck\nA -> a | b | c | '(' S ')'\nStuck -> z Stuck\nLost -> y";
    let found = sentences("g.cfg", grammar, "--cover");
    assert!(found.len() <= 2, "{found:?}");
    assert!("abcs()".chars().all(|terminal| found.concat().contains(terminal)), "{found:?}");
    let cut = Folder::with(&[("g.cfg", "S -> a | b | c")]).json("sample g.cfg --cover -n 1");
    assert_eq!(cut["reason"], "the samples leave out 2 alternatives");
}
