//! `info` on one rule, and with FIRST and FOLLOW.

use serde_json::json;

use crate::support::Folder;

/// The name, FIRST and FOLLOW of each row.
fn sets(file: &str, grammar: &str, words: &str) -> Vec<String> {
    let info = Folder::with(&[(file, grammar)]).json(&format!("info {file} {words}"));
    let list = |set: &serde_json::Value| {
        Vec::from_iter(set.as_array().unwrap().iter().map(|own| own.as_str().unwrap())).join(" ")
    };
    let rows = info["variables"].as_array().unwrap().iter();
    rows.map(|row| {
        format!(
            "{}: {} / {}",
            row["name"].as_str().unwrap(),
            list(&row["first"]),
            list(&row["follow"])
        )
    })
    .collect()
}

#[test]
fn the_sets_are_those_of_the_textbook() {
    let grammar = "E -> T More\nMore -> plus T More | ε\nT -> open E close | id\nLost -> T id";
    assert_eq!(
        sets("g.cfg", grammar, "--first-follow"),
        [
            "E: id open / close $",
            "More: plus ε / close $",
            "T: id open / close id plus $",
            "Lost: id open / "
        ]
    );
}

#[test]
fn an_operator_follows_the_rule_that_antlr_ranks() {
    let grammar =
        "grammar G; s : e EOF ; e : e '*' e | '-' e | N ; N : [1-9] D* ; fragment D : [0-9] ;";
    assert_eq!(sets("G.g4", grammar, "e"), ["e: '-' N / '*' $"]);
    assert_eq!(sets("G.g4", grammar, "N"), ["N: [1-9] / '*' $"]);
}

#[test]
fn a_lookahead_is_no_terminal_and_prose_is_one() {
    assert_eq!(sets("g.pest", r#"s = { !"a" ~ t ~ "c" }  t = { "b"? }"#, "t"), ["t: 'b' ε / 'c'"]);
    assert_eq!(sets("g.abnf", "s = t <a name>\nt = %x30\n", "T"), ["t: '0' / <a name>"]);
}

#[test]
fn one_rule_has_its_users_and_a_text_that_its_lexer_reads() {
    let grammar = "grammar G;\ns : pair pair EOF ;\npair : 'a' NAME\n | '(' pair ')' ;\n\
        NAME : 'a'+ ;\nGAP : ' ' -> skip ;";
    let info = Folder::with(&[("G.g4", grammar)]).json("info G.g4 pair");
    let row = &info["variables"][0];
    assert_eq!(row["used_by"], json!([{ "name": "s", "line": 2 }, { "name": "pair", "line": 4 }]));
    assert_eq!(row["text"], "a aa");
}

#[test]
fn a_rule_of_a_library_has_its_sets() {
    assert_eq!(sets("g.abnf", "s = DIGIT %x2E HEXDIG\n", "DIGIT"), ["DIGIT: [0-9] / '.' $"]);
    let grammar = r#"s = { ASCII_DIGIT ~ "." }"#;
    assert_eq!(sets("g.pest", grammar, "ASCII_DIGIT"), ["ASCII_DIGIT: [0-9] / '.'"]);
}

#[test]
fn a_token_with_no_rule_has_its_sets() {
    let grammar = "%token JOB\n%%\ns : JOB | s ';' JOB ;";
    assert_eq!(sets("g.y", grammar, "JOB"), ["JOB: JOB / ';' $"]);
    let row = &Folder::with(&[("g.y", grammar)]).json("info g.y JOB")["variables"][0];
    assert_eq!([&row["productive"], &row["nullable"], &row["useful"]], [true, false, true]);
    assert_eq!(sets("g.cfg", "S -> a S b | ε", "a"), ["a: a / a b"]);
}

#[test]
fn a_pattern_of_tree_sitter_goes_by_the_name_of_its_rule() {
    let grammar = r#"{"name": "g", "rules": {
        "s": {"type": "REPEAT1", "content": {"type": "SYMBOL", "name": "word"}},
        "word": {"type": "PATTERN", "value": "[a-z]+"}}}"#;
    assert_eq!(sets("grammar.json", grammar, "s"), ["s: word / $"]);
    assert_eq!(sets("grammar.json", grammar, "word"), ["word: [a-z] / word $"]);
}

#[test]
fn a_text_of_white_space_is_quoted() {
    let outcome = Folder::with(&[("g.abnf", "s = %x20\n")]).run("info g.abnf s");
    assert!(outcome.out.contains("shortest text  ' '\n"), "{}", outcome.out);
}

#[test]
fn what_has_no_such_rule_is_an_error() {
    let folder = Folder::with(&[("g.cfg", "Sum -> x Term"), ("p.bpp", "P = a.P; init P;")]);
    for (words, message) in [
        ("g.cfg Sun", "did you mean `Sum`?"),
        ("g.cfg Term", "not defined"),
        ("p.bpp P", "for grammars"),
        ("p.bpp --first-follow", "for grammars"),
    ] {
        let outcome = folder.run(&format!("info {words}"));
        assert!(outcome.code == 2 && outcome.err.contains(message), "{words}: {}", outcome.err);
    }
}
