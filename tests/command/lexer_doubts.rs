//! Texts on which an engine's lexer has ways of its own. Each verdict is the engine's, or `unknown`.

use serde_json::{Value, json};

use crate::support::Folder;

fn verdict(name: &str, grammar: &str, flags: &str, text: &str) -> String {
    let folder = Folder::with(&[(name, grammar), ("text", text)]);
    folder.json(&format!("parse {name} text {flags}"))["answer"].as_str().unwrap().into()
}

#[test]
fn python_takes_the_turkish_letters_for_cases_of_i() {
    for engine in ["--engine lark-earley", "--engine lark-lalr"] {
        let with = |pattern, text| verdict("g.lark", &format!("start: {pattern}\n"), engine, text);
        assert_eq!([with("\"if\"i", "ıf"), with("/[a-z]+/i", "İı"), with("/ı/i", "I")], ["yes"; 3]);
        assert_eq!([with("\"if\"", "ıf"), with("/[^i]/i", "İ"), with("/[j-z]/i", "ı")], ["no"; 3]);
    }
}

fn string(text: &str) -> Value {
    json!({ "type": "STRING", "value": text })
}

fn pattern(text: &str) -> Value {
    json!({ "type": "PATTERN", "value": text })
}

fn list<const N: usize>(kind: &str, members: [Value; N]) -> Value {
    json!({ "type": kind, "members": Vec::from(members) })
}

fn tree_sitter(body: Value, extra: &str, text: &str) -> String {
    let grammar = json!({ "name": "g", "rules": { "s": body }, "extras": [pattern(extra)] });
    verdict("grammar.json", &grammar.to_string(), "", text)
}

#[test]
fn a_token_may_run_on_past_an_empty_one() {
    let body = |middle| list("SEQ", [string("do"), pattern(middle), pattern("[a-z]+")]);
    let with = |middle, text| tree_sitter(body(middle), " ", text);
    assert_eq!([with("[0-9]*", "doa"), with("[0-9]*", "do1a")], ["unknown", "yes"]);
    // What could run on into the empty token's own text is not looked for.
    assert_eq!(with("x*", "doa"), "yes");
}

#[test]
fn a_string_that_begins_an_extra_does_not_keep_a_token_from_hiding_the_end() {
    let body = || list("CHOICE", [string("#"), list("SEQ", [pattern(r"\s*;"), string("-")])]);
    let with = |text| tree_sitter(body(), r" |-\n", text);
    assert_eq!([with("# "), with("#")], ["unknown", "yes"]);
}
