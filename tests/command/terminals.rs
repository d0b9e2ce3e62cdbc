//! A terminal is the same however a file or a question quotes or names it.

use crate::support::Folder;

const PLUS_IN_EACH_FORMAT: [(&str, &str); 4] = [
    ("Plus.g4", "grammar Plus; s: '+'*; PLUS: '+';"),
    ("Letter.g4", "grammar Letter; options { caseInsensitive = true; } s: PLUS*; PLUS: '+';"),
    ("plus.lark", "start: \"+\"*\nPLUS: \"+\"\n"),
    ("plus.y", "%token PLUS \"+\"\n%%\ns: %empty | s \"+\";"),
];

#[test]
fn a_quoted_character_is_the_token_that_is_that_character() {
    let folder = Folder::with(&PLUS_IN_EACH_FORMAT);
    for (file, _) in PLUS_IN_EACH_FORMAT {
        for name in ["\"'+'\"", "+", "PLUS"] {
            assert_eq!(folder.run(&format!("member {file} {name}")).code, 0, "{file} {name}");
            assert_eq!(
                folder.run(&format!("finite {file} --only {name}")).code,
                1,
                "{file} {name}"
            );
        }
    }
    // From a start in the lexer, sentences are of characters.
    assert_eq!(folder.run("member Plus.g4 \"'+'\" --start PLUS").code, 0);
}

#[test]
fn a_named_token_is_its_string_where_the_other_grammar_has_no_such_name() {
    let folder = Folder::with(&PLUS_IN_EACH_FORMAT);
    folder.write("Bare.g4", "grammar Bare; s: '+'*;");
    folder.write("Add.g4", "grammar Add; s: ADD*; ADD: '+';");
    folder.write("Minus.g4", "grammar Minus; s: ADD*; ADD: '-';");
    folder.write("bare.cfg", "S -> '+' S | %empty");
    for (file, _) in PLUS_IN_EACH_FORMAT {
        for (other, code) in
            [("Bare.g4", 0), ("Add.g4", 0), ("bare.cfg", 0), ("plus.y", 0), ("Minus.g4", 1)]
        {
            assert_eq!(
                folder.run(&format!("equivalent {file} {other}")).code,
                code,
                "{file} {other}"
            );
            assert_eq!(
                folder.run(&format!("equivalent {other} {file}")).code,
                code,
                "{other} {file}"
            );
        }
    }
}

#[test]
fn unused_tokens_change_no_comparison_and_used_namesakes_stay_apart() {
    let folder = Folder::with(&[
        ("literal.y", "%%\ns: 'a';"),
        ("unused.y", "%token a\n%%\ns: 'a';"),
        ("unreachable.y", "%token a\n%%\ns: 'a';\nt: a;"),
        ("token.y", "%token a\n%%\ns: a;"),
        ("both.y", "%token a\n%%\ns: a | 'a';"),
        ("bare.cfg", "S -> a"),
        ("quoted.cfg", "S -> \"a\""),
    ]);
    for (words, code) in [
        ("equivalent unused.y literal.y", 0),
        ("equivalent literal.y unreachable.y", 0),
        ("equivalent token.y literal.y", 1),
        ("included literal.y both.y", 0),
        ("included token.y both.y", 0),
        ("included both.y literal.y", 1),
        ("equivalent bare.cfg quoted.cfg", 0),
        ("equivalent bare.cfg unused.y", 0),
        ("equivalent bare.cfg token.y", 0),
        ("equivalent bare.cfg both.y", 1),
    ] {
        assert_eq!(folder.run(words).code, code, "{words}");
    }
}

#[test]
fn thousands_of_overlapping_classes_get_a_proof_or_a_reason() {
    let classes = |shift: u32| {
        let class = |at: u32| format!("[\\u{:04x}-\\u{:04x}]", 0x1000 + at, 0x3000 + at + shift);
        format!("root ::= {}\n", Vec::from_iter((0..3000).map(class)).join(" | "))
    };
    let folder = Folder::with(&[("a.gbnf", &classes(0)), ("b.gbnf", &classes(1))]);
    assert_eq!(folder.run("equivalent a.gbnf a.gbnf").code, 0);
    let answer = folder.json("equivalent a.gbnf b.gbnf");
    assert_eq!(answer["answer"], "unknown");
    assert!(answer["reason"].as_str().unwrap().contains("overlap"), "{answer}");
}

#[test]
fn answers_about_tokens_own_up_to_the_lexer_and_to_what_it_drops() {
    let tree_sitter = r#"{"name": "t", "rules": {"s": {"type": "STRING", "value": "a"}},
        "extras": [{"type": "PATTERN", "value": " "}]}"#;
    let files = [
        ("Skips.g4", "grammar Skips; s: A; A: 'a'; GAP: ' ' -> skip;"),
        ("Hides.g4", "grammar Hides; s: A; A: 'a'; GAP: ' ' -> channel(HIDDEN);"),
        ("ignores.lark", "start: \"a\"\n%ignore \" \"\n"),
        ("grammar.json", tree_sitter),
    ];
    let folder = Folder::with(&files);
    for (file, _) in files {
        for question in ["empty", "sample", "semilinear"] {
            let assumptions = folder.json(&format!("{question} {file}"))["assumptions"].to_string();
            assert!(
                assumptions.contains("the lexer") && assumptions.contains("hidden"),
                "{assumptions}"
            );
        }
    }
    assert!(!folder.run("empty Skips.g4 --start A").out.contains("lexer"));
}

/// The exit code of `equivalent` on two grammars with one extension.
fn equivalent(extension: &str, one: &str, other: &str) -> i32 {
    let head = match extension {
        "g4" => "grammar G; ",
        "y" => "%%\n",
        _ => "",
    };
    let folder = Folder::with(&[]);
    folder.write(format!("one.{extension}"), format!("{head}{one}\n"));
    folder.write(format!("other.{extension}"), format!("{head}{other}\n"));
    folder.run(&format!("equivalent one.{extension} other.{extension}")).code
}

#[test]
fn a_token_is_not_its_string_if_the_lexer_makes_it_otherwise() {
    for lexer in [
        "A: 'x'; C: 'y' -> type(A);",
        "A: 'x' -> skip;",
        "A options { caseInsensitive = true; }: 'x';",
    ] {
        assert_eq!(equivalent("g4", &format!("s: A; {lexer}"), "s: 'x';"), 1, "{lexer}");
    }
    let caseless = |rules: &str| format!("options {{ caseInsensitive = true; }} {rules}");
    assert_eq!(equivalent("g4", &caseless("s: A; A: 'go';"), &caseless("s: 'GO';")), 0);
}

#[test]
fn neither_layout_nor_what_no_sentence_has_makes_a_difference() {
    for (extension, one, other) in [
        ("y", "s: \"a\";", "s: \"a\"; u: 'a';"),
        ("g4", "s: A | s u; u: u B; A: '+'; B: 'x';", "s: B; B: '+';"),
        ("g4", "s: ~(A|B); A: 'a'; B: 'b';", "s: ~( A | B ); A: 'a'; B: 'b';"),
        ("lark", "start: \"a\"..\"c\"", "start: \"a\" .. \"c\""),
        ("lark", "start: A\nA: \"x\"\nB: \"x\"", "start: \"x\""),
    ] {
        assert_eq!(equivalent(extension, one, other), 0, "{one}");
    }
    let folder = Folder::with(&[("g.lark", "start: A\nA: \"x\"\nB: \"x\"\n")]);
    assert_eq!(folder.run("member g.lark \"'x'\"").code, 0);
}

#[test]
fn matching_by_name_is_owned_up_to_where_the_spellings_differ() {
    let folder = Folder::with(&[
        ("A.g4", "grammar A; s: '+'; X: '+';"),
        ("B.g4", "grammar B; s: '-'; X: '-';"),
    ]);
    assert!(folder.run("equivalent A.g4 B.g4").out.contains("`X` is spelt differently"));
}
