//! Where the lexers of Lark and tree-sitter differ from what a grammar seems to say.

use serde_json::{Value, json};

use crate::support::Folder;

fn answer(file: &str, grammar: &str, text: &str) -> String {
    let folder = Folder::with(&[(file, grammar), ("text", text)]);
    folder.json(&format!("parse {file} text"))["answer"].as_str().unwrap().into()
}

#[test]
fn words_and_spaces_are_those_of_python() {
    let lark = |pattern, text: &str| answer("g.lark", &format!("start: /{pattern}/"), text);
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
    json!({"type": "STRING", "value": text})
}

fn pattern(text: &str) -> Value {
    json!({"type": "PATTERN", "value": text})
}

/// A row of `parts` and then a name, which is the `word`.
fn tree_sitter(parts: &[Value], text: &str) -> String {
    let members = [parts, &[json!({"type": "SYMBOL", "name": "word"})]].concat();
    let rules = json!({"s": {"type": "SEQ", "members": members}, "word": pattern("[a-z]+")});
    let grammar = json!({"name": "g", "word": "word", "extras": [pattern(r"\s")], "rules": rules});
    answer("grammar.json", &grammar.to_string(), text)
}

#[test]
fn a_token_that_begins_in_the_last_separators_may_hide_the_end() {
    let parts = [string("("), pattern(r"\s*;")];
    assert_eq!(tree_sitter(&parts, "(;a"), "yes");
    assert_eq!(tree_sitter(&parts, "(;a "), "unknown");
    assert_eq!(tree_sitter(&[string("\n"), pattern(r"\s*;")], "\n;a "), "unknown");
    assert_eq!(tree_sitter(&[string("("), pattern("[^;]*;")], "(;a "), "yes");
}

#[test]
fn an_immediate_keyword_after_a_space_is_not_trusted() {
    let parts = [string("1"), json!({"type": "IMMEDIATE_TOKEN", "content": string("px")})];
    assert_eq!(tree_sitter(&parts, "1px a"), "yes");
    assert_eq!(tree_sitter(&parts, "1 px a"), "unknown");
}

#[test]
fn a_keyword_may_keep_its_precedence_over_a_longer_token() {
    let ranked = json!({"type": "PREC", "value": 1, "content": string("if")});
    let keyword = json!({"type": "TOKEN", "content": ranked});
    let parts = [json!({"type": "CHOICE", "members": [keyword, string("if-")]})];
    assert_eq!(tree_sitter(&parts, "if a"), "yes");
    assert_eq!(tree_sitter(&parts, "if- a"), "unknown");
}
