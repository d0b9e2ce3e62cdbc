//! `check` on grammars so large that a lint which is not linear runs out of steps, and says so.

use serde_json::{Value, json};

use crate::support::Folder;

/// Its square is far beyond the steps of any lint but `conflict`.
const KEYWORDS: usize = 6000;

/// The lints that run out of steps.
fn unfinished(name: &str, text: &str, flags: &str) -> Vec<String> {
    let report = Folder::with(&[(name, text)]).json(&format!("check {name} {flags}"));
    let all = report["diagnostics"].as_array().unwrap();
    assert!(all.iter().all(|own| own["severity"] != "error"), "{report}");
    let stopped = all.iter().filter(|own| own["message"].as_str().unwrap().contains("ran out"));
    stopped.map(|own| own["code"].as_str().unwrap().into()).collect()
}

fn keywords() -> impl Iterator<Item = String> {
    (0..KEYWORDS).map(|number| format!("k{number}"))
}

#[test]
fn keywords_that_begin_alike_share_an_automaton_in_lark() {
    let choice = Vec::from_iter(keywords().map(|own| format!("{own:?}"))).join(" | ");
    let text = format!("start: ({choice} | NAME) \";\"\nNAME: /[a-z0-9]+/\n%ignore \" \"\n");
    assert_eq!(unfinished("g.lark", &text, "--engine lark-lalr"), [""; 0]);
}

#[test]
fn keywords_that_begin_alike_share_an_automaton_in_tree_sitter() {
    let members = Value::from_iter(keywords().map(|own| json!({ "type": "STRING", "value": own })));
    let grammar =
        json!({ "name": "g", "rules": { "s": { "type": "CHOICE", "members": members } } });
    assert_eq!(unfinished("grammar.json", &grammar.to_string(), ""), [""; 0]);
}

/// Each `'kN'` is the start of `'kN0'`, and what follows it shows only at the far end of the chain.
#[test]
fn tokens_that_end_alike_share_the_way_through_the_rules() {
    let count = 2000;
    let rule = |at: usize| format!("r{at} : 'k{at}x' | 'k{at}x0' | '(' r{} ;\n", at + 1);
    let rules = String::from_iter((0..count).map(rule));
    let text = format!("grammar G;\ns : r0 ')' EOF ;\n{rules}r{count} : '.' ;");
    assert_eq!(unfinished("G.g4", &text, ""), [""; 0]);
}

#[test]
fn a_wide_ordered_choice_is_studied_in_one_pass() {
    let choice = Vec::from_iter(keywords().map(|own| format!("\"{own};\""))).join(" | ");
    assert_eq!(unfinished("g.pest", &format!("s = {{ SOI ~ ({choice}) ~ EOI }}"), ""), [""; 0]);
}

/// Each fault needs a text of its own, which is as long as the chain before it.
#[test]
fn faults_beyond_the_budget_are_left_with_one_note() {
    let count = 1000;
    let rule = |at: usize| format!("r{at} = {{ (\"a\" | \"ab\") ~ r{} }}\n", at + 1);
    let rules = String::from_iter((0..count).map(rule));
    let text = format!("s = {{ SOI ~ r0 ~ EOI }}\n{rules}r{count} = {{ \".\" }}");
    assert_eq!(unfinished("g.pest", &text, ""), ["dead-alternative"]);
}
