//! Trees, their pictures, and coverage.

use serde_json::json;

use super::{NESTED, field_of_each};
use crate::support::Folder;

#[test]
fn the_leaves_of_a_tree_over_characters_spell_the_text() {
    let folder = Folder::with(&[("g.abnf", "list = \"(\" n *(\",\" n) \")\"\nn = 1*DIGIT\n")]);
    let tree = &folder.json("parse g.abnf --text '(12,3)' --tree")["evidence"]["inputs"][0]["tree"];
    assert_eq!(field_of_each(tree, "name"), json!(["list", "'('", "n", "','", "n", "')'"]));
    assert_eq!(field_of_each(tree, "text"), json!([null, "(", "12", ",", "3", ")"]));
    assert_eq!(tree[0]["children"], json!([1, 2, 3, 4, 5]));
}

#[test]
fn a_deep_tree_is_written_in_linear_space() {
    const DEPTH: usize = 20_000;
    let folder = Folder::with(&[NESTED, ("deep", &("a".repeat(DEPTH) + "c" + &"b".repeat(DEPTH)))]);
    let out = folder.run("parse g.cfg deep --picture tree.svg").out;
    assert!(out.len() < 300 * DEPTH && out.contains(&format!(" [{}] c\n", DEPTH + 1)));
    let picture = std::fs::read_to_string(folder.path("tree.svg")).unwrap();
    assert!(picture.contains(&format!("the top 400 of {} nodes", 3 * DEPTH + 2)));
    let answer = folder.json("parse g.cfg deep --tree");
    assert_eq!(answer["evidence"]["inputs"][0]["tree"][2 * DEPTH + 1]["depth"], DEPTH + 1);
}

#[test]
fn a_picture_is_of_one_accepted_text_and_replaces_no_input() {
    let folder = Folder::with(&[("g.abnf", "s = *VCHAR\n"), ("in.svg", "<svg/>\"&")]);
    let picture = |name| std::fs::read_to_string(folder.path(name));
    assert_eq!(folder.run("parse g.abnf in.svg --picture ./in.svg").code, 2);
    assert_eq!(picture("in.svg").unwrap(), "<svg/>\"&");
    assert_eq!(folder.run("parse g.abnf --text a --text b --picture t.svg").code, 2);
    assert_eq!(folder.run("parse g.abnf --text ' ' --picture t.svg").code, 1);
    assert!(picture("t.svg").is_err());
    assert_eq!(folder.run("parse g.abnf in.svg --picture t.svg").code, 0);
    assert!(picture("t.svg").unwrap().contains("&lt;svg/&gt;&quot;&amp;"));
    assert_eq!(folder.run("parse g.abnf in.svg --picture t.dot").code, 0);
    assert!(picture("t.dot").unwrap().contains(r#"n0 [label="s '<svg/>\"&amp;'"]"#));
}

#[test]
fn coverage_is_the_same_under_every_engine() {
    for (name, grammar) in [
        ("G.g4", "grammar G; s : 'a' t? 'c'*\n| 'b' ; t : 'x'\n| 'y' ;"),
        ("g.pest", "s = { \"a\" ~ t? ~ \"c\"*\n| \"b\" } t = _{ \"x\"\n| \"y\" }"),
        ("g.lark", "s: \"a\" _t? \"c\"* | \"b\"\n_t: \"x\" | \"y\"\n"),
        ("g.gbnf", "root ::= s\ns ::= \"a\" t? \"c\"* | \"b\"\nt ::= \"x\" | \"y\"\n"),
    ] {
        let words = format!("parse {name} --start s --coverage --text ax");
        let coverage = &Folder::with(&[(name, grammar)]).json(&words)["evidence"]["coverage"];
        let counts = ["used_rules", "rules", "used_alternatives", "alternatives"];
        assert_eq!(counts.map(|key| &coverage[key]), [2, 2, 3, 6], "{name}");
    }
}

#[test]
fn coverage_reports_each_cause_once() {
    let grammar = "s ::= 'a' tail?\n\
        | 'b' ('x' | 'y')\n\
        | rare\n\
        | name - word\n\
        tail ::= '1'\n\
        | '2' '!'*\n\
        | '3'\n\
        rare ::= 'p' | 'q'\n\
        name ::= 'n'\n\
        word ::= 'w'\n\
        orphan ::= 'o'";
    let folder = Folder::with(&[("g.ebnf", grammar)]);
    let texts = "--text a1 --text a2 --text n --text a3rejected";
    let answer = folder.json(&format!("parse g.ebnf --start s --coverage {texts}"));
    let coverage = &answer["evidence"]["coverage"];
    assert_eq!(field_of_each(&coverage["unused"], "line"), json!([2, 6, 7, 8]));
    assert_eq!(field_of_each(&coverage["unused"], "subject"), json!(["s", "tail", "tail", "rare"]));
    let counts =
        ["used_rules", "rules", "used_alternatives", "alternatives"].map(|key| &coverage[key]);
    assert_eq!(counts, [3, 4, 6, 14]);
    let sarif = folder.run("parse g.ebnf --start s --coverage --text n --format sarif");
    assert!(sarif.code == 0 && sarif.out.contains("no input uses `tail`"));
}

#[test]
fn a_token_as_the_start_is_not_accepted_by_the_shape_of_a_back_reference() {
    let grammar = "start: A B\nA: /a(b)\\1/\nB: /a*+a/\n";
    let folder = Folder::with(&[("g.lark", grammar)]);
    assert_eq!(folder.run("parse g.lark --start A --text aba").code, 3);
    assert_eq!(folder.run("parse g.lark --start B --text aa").code, 3);
}
