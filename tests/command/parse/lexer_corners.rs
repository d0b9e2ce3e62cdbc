//! Where the lexers of Lark and tree-sitter differ from what a grammar seems to say. Each verdict is
//! the engine's, or `unknown`.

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

#[test]
fn words_and_spaces_are_those_of_python() {
    let lark = |pattern, text: &str| verdict("g.lark", &format!("start: /{pattern}/"), "", text);
    assert_eq!(lark(r"\w+", "é²_क"), "yes");
    for other in ["\u{301}", "\u{93f}", "‿"] {
        assert_eq!(lark(r"\w|[^\W\d]", other), "no", "{other}");
        assert_eq!(lark(r"a\b\W", &format!("a{other}")), "yes", "{other}");
    }
    assert_eq!(lark(r"a\b.", "aé"), "no");
    assert_eq!(lark(r"\s[\s]", "\u{1c}\u{1f}"), "yes");
    assert_eq!(lark(r"\S", "\u{1c}"), "no");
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

/// A row of `parts` and then a name, which is the `word`.
fn before_a_word(parts: &[Value], text: &str) -> String {
    let members = [parts, &[json!({"type": "SYMBOL", "name": "word"})]].concat();
    let rules = json!({"s": {"type": "SEQ", "members": members}, "word": pattern("[a-z]+")});
    let grammar = json!({"name": "g", "word": "word", "extras": [pattern(r"\s")], "rules": rules});
    verdict("grammar.json", &grammar.to_string(), "", text)
}

#[test]
fn a_token_that_begins_in_the_last_separators_may_hide_the_end() {
    let parts = [string("("), pattern(r"\s*;")];
    assert_eq!(before_a_word(&parts, "(;a"), "yes");
    assert_eq!(before_a_word(&parts, "(;a "), "unknown");
    assert_eq!(before_a_word(&[string("\n"), pattern(r"\s*;")], "\n;a "), "unknown");
    assert_eq!(before_a_word(&[string("("), pattern("[^;]*;")], "(;a "), "yes");
}

#[test]
fn an_immediate_keyword_after_a_space_is_not_trusted() {
    let parts = [string("1"), json!({"type": "IMMEDIATE_TOKEN", "content": string("px")})];
    assert_eq!(before_a_word(&parts, "1px a"), "yes");
    assert_eq!(before_a_word(&parts, "1 px a"), "unknown");
}

#[test]
fn a_keyword_may_keep_its_precedence_over_a_longer_token() {
    let ranked = json!({"type": "PREC", "value": 1, "content": string("if")});
    let keyword = json!({"type": "TOKEN", "content": ranked});
    let parts = [json!({"type": "CHOICE", "members": [keyword, string("if-")]})];
    assert_eq!(before_a_word(&parts, "if a"), "yes");
    assert_eq!(before_a_word(&parts, "if- a"), "unknown");
}
