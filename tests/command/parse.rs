//! `parse` as its users meet it: inputs, verdicts, exit codes and rejections.

mod antlr_corners;
mod details;
mod expectations;
mod lexer_corners;

use std::io::Write;
use std::process::Stdio;

use serde_json::{Value, json};

use crate::support::Folder;
use crate::{snapshot, transcript, with_examples};

const NESTED: (&str, &str) = ("g.cfg", "S -> a S b | c");
const GUARDED: (&str, &str) = ("G.g4", "grammar G;\ns : {p()}? 'new' EOF | 'old' EOF ;");

fn field_of_each(list: &Value, field: &str) -> Value {
    list.as_array().unwrap().iter().map(|own| own[field].clone()).collect()
}

#[test]
fn each_input_must_have_the_expected_verdict() {
    let folder = Folder::with(&[GUARDED]);
    for (texts, plain, negated) in [
        ("old", 0, 1),
        ("x", 1, 0),
        ("new", 3, 3),
        ("old old", 0, 1),
        ("x y", 1, 0),
        ("old x", 1, 1),
        ("old new", 3, 1),
        ("x new", 1, 3),
    ] {
        let words = format!("parse G.g4 --text {}", texts.replace(' ', " --text "));
        let codes = [folder.run(&words).code, folder.run(&format!("{words} --expect no")).code];
        assert_eq!(codes, [plain, negated], "{texts}");
    }
}

#[test]
fn a_rejection_is_told_on_the_text_and_on_the_grammar() {
    let folder = Folder::with(&[
        GUARDED,
        (
            "L.g4",
            "grammar L;\ns : (KEY | '1' GAP | '2' '+' | '3' IN)+ EOF ;\nWORD : [a-z]+ ;\n\
             KEY : 'key' ;\nGAP : ' ' -> skip ;\nOUT : '>' -> popMode ;\nmode M;\nIN : 'i' ;",
        ),
        ("e.ebnf", "name ::= [a-z]+ - 'if'"),
        ("d.abnf", "date = DIGIT\n  \"-\" 2HEXDIG CRLF"),
    ]);
    let commands = [
        "parse L.g4 --start s --text key",
        "parse L.g4 --start s --text keys",
        "parse L.g4 --start s --text 3i",
        "parse L.g4 --start s --text '1 '",
        "parse L.g4 --start s --text '2?'",
        "parse L.g4 --start s --text '2>'",
        "parse G.g4 --start s --text new",
        "parse e.ebnf --text if",
        "parse d.abnf --start date --text 1-x",
        "parse d.abnf --start date --text 1-aa",
        "parse G.g4 --start s --text old --text oldold --text new",
        "parse G.g4 --start s --text old --text oldold --expect no",
        "parse G.g4 --start s --text oldold --format short",
        "parse G.g4 --start s --text old --text oldold --format github",
    ];
    snapshot("rejections", transcript(&folder, &commands));
}

#[test]
fn what_is_expected_is_said_in_few_of_the_grammars_words() {
    let expected = |grammar: &str, text: &str| {
        let answer =
            Folder::with(&[("g.ebnf", grammar)]).json(&format!("parse g.ebnf --text {text}"));
        answer["evidence"]["inputs"][0]["rejection"]["expected"].clone()
    };
    assert_eq!(
        expected("s ::= 'true' | 'false' | [0-9]", "x"),
        json!(["'true'", "'false'", "[0-9]"])
    );
    assert_eq!(expected("s ::= 'false'", "fax"), json!(["'lse'"]));
    assert_eq!(expected("s ::= 'a' 'aab'", "ax"), json!(["'a'"]));
    assert_eq!(expected("s ::= hex\nhex ::= [a-c] | [d-f]", "x"), json!(["hex"]));
    assert_eq!(
        expected("s ::= ('a' | 'b' | 'c' | 'd' | 'e' | 'z')+", "ax"),
        json!(["[a-ez]", "the end of the text"])
    );
}

#[test]
fn many_tokens_go_by_the_rule_that_lists_them() {
    let grammar = "grammar G; s : name | unit | '(' ; name : ID | 'a' | 'b' | 'c' | 'd' ;
        unit : 'm' | 's' | 'g' | 'l' | 'k' ; STOP : '.' ; IF : 'if' ; ID : [a-z]+ ;";
    let folder = Folder::with(&[("G.g4", grammar)]);
    let words = |text| {
        let answer = folder.json(&format!("parse G.g4 --start s --text {text}"));
        let expected = &answer["evidence"]["inputs"][0]["rejection"]["expected"];
        let words: Vec<String> = serde_json::from_value(expected.clone()).unwrap();
        (answer["summary"].as_str().unwrap().to_owned(), words)
    };
    let (summary, mut expected) = words(".");
    expected.sort();
    assert!(summary.starts_with("found `.`,"), "{summary}");
    assert_eq!(expected, ["'('", "name", "unit"]);
    assert!(words("if").0.starts_with("`if` is read as IF, where ID,"));
}

#[test]
fn a_text_is_taken_byte_for_byte() {
    let folder = Folder::with(&[
        ("g.abnf", "s = %xFEFF %x00 CRLF\n"),
        ("whole", "\u{feff}\0\r\n"),
        ("no-mark", "\0\r\n"),
        ("no-return", "\u{feff}\0\n"),
    ]);
    let answer = folder.json("parse g.abnf whole no-mark no-return");
    assert_eq!(field_of_each(&answer["evidence"]["inputs"], "answer"), json!(["yes", "no", "no"]));
    folder.write("g.abnf", "s = DIGIT\n");
    folder.write("line", "1\n");
    assert!(folder.run("parse g.abnf line").out.contains("without its last line break"));
    assert!(folder.run("parse g.abnf whole").out.contains("byte-order mark"));
}

#[test]
fn an_input_that_cannot_be_read_is_named_and_stops_no_other() {
    let folder = Folder::with(&[NESTED, ("good", "c"), ("empty/.keep", "")]);
    folder.write("latin", b"a\xe9");
    let outcome = folder.run("parse g.cfg latin gone empty good --format short");
    assert_eq!(outcome.code, 2);
    assert!(outcome.out.starts_with("good: yes"), "{}", outcome.out);
    let names = Vec::from_iter(outcome.err.lines().map(|line| line.split(": ").nth(1).unwrap()));
    assert_eq!(names, ["latin", "gone", "empty"]);
    let alone = folder.run("parse g.cfg latin --expect no");
    assert_eq!((alone.code, &*alone.out), (2, ""));
    assert_eq!(alone.err, "error: latin: it is not UTF-8, from byte 1 on\n");
    assert_eq!(folder.run("parse g.cfg").code, 2);
}

#[test]
fn a_folder_is_walked_in_order_without_what_is_hidden_or_no_file() {
    let files = ["in/b", "in/a/z", "in/a/y", "in/.git/x", "in/.x", "in/c"].map(|name| (name, "c"));
    let folder = Folder::with(&[&files[..], &[NESTED]].concat());
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink(".", folder.path("in/loop")).unwrap();
        std::os::unix::net::UnixListener::bind(folder.path("in/socket")).unwrap();
    }
    let answer = folder.json("parse g.cfg in");
    let names = field_of_each(&answer["evidence"]["inputs"], "input").to_string();
    assert_eq!(names.replace(r"\\", "/"), r#"["in/a/y","in/a/z","in/b","in/c"]"#);
    assert_eq!(answer["summary"], "of 4 inputs, all are accepted");
}

#[test]
fn standard_input_is_read_once() {
    let folder = Folder::with(&[NESTED]);
    let code = |words, text: &str| {
        let mut command = folder.command(words);
        command.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null());
        let mut child = command.spawn().unwrap();
        child.stdin.take().unwrap().write_all(text.as_bytes()).unwrap();
        child.wait().unwrap().code().unwrap()
    };
    assert_eq!([code("parse g.cfg -", "acb"), code("parse g.cfg -", "ac")], [0, 1]);
    assert_eq!(code("parse g.cfg - -", "c"), 2);
    assert_eq!(code("parse - --from cfg --text a", "S -> a"), 0);
    assert_eq!(code("parse - - --from cfg", "S -> a | ε"), 2);
}

#[test]
fn no_text_floods_or_steers_the_terminal() {
    let long = format!("{}\u{1b}[2J{}", "x".repeat(50_000), "y".repeat(1_000_000));
    let folder = Folder::with(&[
        ("x.abnf", "s = *\"x\"\n"),
        ("G.g4", "grammar G; s : ALL ; ALL : ~[!]+ ;"),
        ("long", &long),
        ("red\u{1b}[31m", "\u{1b}[31m\u{7}\r"),
    ]);
    for format in ["human", "short", "github"] {
        for words in
            ["x.abnf long", "x.abnf red\u{1b}[31m --text x", "G.g4 red\u{1b}[31m --tokens --tree"]
        {
            let out = folder.run(&format!("parse {words} --format {format}")).out;
            assert!(out.len() < 1000, "{words}: {} bytes", out.len());
            assert!(!out.contains(|own: char| own.is_control() && own != '\n'), "{out:?}");
        }
    }
}

#[test]
fn the_timeout_cuts_short_only_the_input_that_is_not_linear() {
    let folder = Folder::with(&[("g.cfg", "S -> S S | a | b L\nL -> L c | c")]);
    let words = format!("--text {} --text b{}", "a".repeat(2000), "c".repeat(2000));
    let answer = folder.json(&format!("parse g.cfg {words} --timeout 0"));
    assert_eq!(field_of_each(&answer["evidence"]["inputs"], "answer"), json!(["unknown", "yes"]));
}

#[test]
fn only_what_bears_on_a_parse_is_assumed() {
    let folder = with_examples();
    let assumptions = |words| folder.json(words)["assumptions"].as_array().unwrap().len();
    assert!(assumptions("empty examples/Query.g4 --start query") > 0);
    assert_eq!(assumptions("parse examples/Query.g4 --text -1 --start query"), 0);
    assert_eq!(assumptions("parse examples/Query.g4 --text a"), 1);
}

#[test]
fn any_grammar_that_can_be_read_is_parsed_and_nothing_else() {
    let folder = with_examples();
    folder.write("left.gbnf", r#"root ::= root "," "x" | "x""#);
    folder.write("broken.abnf", "s = (");
    folder.write("P.g4", "parser grammar P; options { tokenVocab = Gone; } s : WORD EOF ;");
    assert_eq!(folder.run("check left.gbnf").code, 1);
    assert_eq!(folder.run("parse left.gbnf --text x,x").code, 0);
    assert_eq!(folder.run("parse P.g4 --text a").code, 3);
    for file in ["examples/server.bpp", "examples/kitchen.net", "examples/water.cg", "broken.abnf"]
    {
        let outcome = folder.run(&format!("parse {file} --text a"));
        assert!(outcome.code == 2 && outcome.err.contains(file), "{}", outcome.err);
    }
}

#[test]
fn a_saved_parse_has_no_certificate() {
    let folder = Folder::with(&[NESTED]);
    folder.write("answer.json", folder.run("parse g.cfg --text acb --tree --format json").out);
    let outcome = folder.run("verify g.cfg answer.json");
    assert!(outcome.code == 3 && outcome.out.contains("no certificate"), "{}", outcome.out);
}
