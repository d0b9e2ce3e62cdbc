use std::path::Path;

use crate::model::{Grammar, Mark, Model, StandIn, Start, SymbolKind};
use crate::read::EngineName::{self, LlamaCpp, Xgrammar};
use crate::read::{Format, Reading, testing};

fn read(engine: Option<EngineName>, text: &str) -> (Grammar, Reading) {
    let mut reading = Reading { engine, ..Reading::default() };
    let file = reading.sources.add(Path::new("input"), text.into()).unwrap();
    let Model::Grammar(grammar) = reading.read(Format::Gbnf, &file) else { panic!() };
    (*grammar, reading)
}

fn outline_for(engine: EngineName, text: &str) -> String {
    let (grammar, reading) = read(Some(engine), text);
    assert_eq!(reading.findings, []);
    testing::outline_grammar(&grammar)
}

fn outline(text: &str) -> String {
    outline_for(LlamaCpp, text)
}

fn findings(text: &str) -> Vec<String> {
    testing::findings(Format::Gbnf, text)
}

/// The engines that refuse `root ::= body`. With none named, each is named in a warning.
fn refusers(body: &str) -> Vec<EngineName> {
    let text = format!("root ::= {body}");
    let refuses =
        |&engine: &EngineName| read(Some(engine), &text).1.findings.iter().any(|it| it.fatal);
    let refusers: Vec<_> = [LlamaCpp, Xgrammar].into_iter().filter(refuses).collect();
    let unnamed = read(None, &text).1.findings;
    assert!(refusers.len() == 2 || unnamed.iter().all(|it| !it.fatal && !it.spoils_model()));
    for engine in [LlamaCpp, Xgrammar] {
        let is_named = unnamed.iter().any(|it| it.message.contains(engine.name()));
        assert_eq!(is_named, refusers.contains(&engine), "{body}: {unnamed:?}");
    }
    refusers
}

/// The verdicts are those of llama.cpp b9222 and XGrammar 0.2.9.
#[test]
fn each_engine_refuses_its_own_things() {
    let cases: [(&[EngineName], &[&str]); 4] = [
        (
            &[LlamaCpp],
            &[
                "a_b",
                "a\n | b",
                "a\n b",
                "a{1,\n2}",
                "a{2,-1}",
                "a (= b)",
                r"[\-]",
                r"[\.]",
                r#""\/""#,
                r#""\x4""#,
                r#"""*"#,
                "a{2000}",
                "a{0,2000}",
                "a{2000,}",
                "(a{0,44}){45}",
                "(a b){667}",
                r#"(a | "")*"#,
                "a+\na ::= b | \"\"",
            ],
        ),
        (
            &[Xgrammar],
            &[
                "| a",
                "(a | )",
                "a |",
                ".",
                "a+?",
                "<think>",
                "!<[5]>",
                "1a",
                "true",
                "Token",
                "[z-a]",
                r#""\[""#,
                "\"a\nb\"",
                "a\nroot ::= b",
            ],
        ),
        (&[LlamaCpp, Xgrammar], &["größe", "<[x]>", r#""\-""#, "a?*", "a{40}{50}"]),
        (
            &[],
            &[
                "a-b",
                "()",
                "[]",
                "a{1999}",
                "(a{0,42}){45}",
                "(a b){666}",
                "(a?)*",
                "(a? b?)+",
                "(a\n | b)",
                r"[\]]",
                "Tokens",
            ],
        ),
    ];
    for (engines, bodies) in cases {
        bodies.iter().for_each(|body| assert_eq!(refusers(body), engines, "{body}"));
    }
}

#[test]
fn a_name_is_refused_once() {
    assert_eq!(
        findings("root ::= a_b a_b\na_b ::= [x]"),
        ["refused at \"a_b\": llama.cpp refuses the name `a_b`"]
    );
}

#[test]
fn xgrammar_reads_some_text_in_its_own_way() {
    let text = r#"root ::= a.b "\x41B" [] [^]"#;
    assert_eq!(outline(text), r"root = a? [\u{0}-\u{10ffff}] b? ('A' 'B') ε ε");
    assert_eq!(outline_for(Xgrammar, text), r"root = a.b? 'Л' ∅ [\u{0}-\u{10ffff}]");
    assert_eq!(read(None, r#"root ::= "\x41B""#).1.guesses.len(), 1);
}

#[test]
fn xgrammar_has_macros_attributes_and_lookahead() {
    let call = r#"TagDispatch(("<f>", a), loop_after_dispatch=false)"#;
    let text = format!("root ::= {call}\na[lazy]\n ::= Token(1, 2)\n | \"x\" (= a)");
    assert_eq!(
        outline_for(Xgrammar, &text),
        format!("root = @a {call}\na = (Token(1, 2) | 'x') &a")
    );
    assert_eq!(read(Some(Xgrammar), &text).1.guesses.len(), 2);
}

#[test]
fn a_line_break_ends_a_rule_only_where_it_could() {
    assert_eq!(
        outline("root ::= # why\n  a-1 |\n\n  ( b # or\n | .\n )\n  b ::= | \" \"\na-1 ::= \"\""),
        "root = a-1 | (b | [\\u{0}-\\u{10ffff}])\nb = ε | ' '\na-1 = ε"
    );
}

#[test]
fn repetitions_keep_their_counts() {
    assert_eq!(
        outline("root ::= \"ab\"* root+? root{3} root { 2 , } root{0,40}"),
        "root = ('a' 'b'){0,} root{1,}{0,1} root{3,3} root{2,} root{0,40}"
    );
    assert_eq!(outline_for(Xgrammar, "root ::= root{0,2000000000}"), "root = root{0,2000000000}");
}

#[test]
fn escapes_and_classes() {
    assert_eq!(
        outline(r##"root ::= "\x41\u00e9\U0001F600\"#" [a-c_-] [^\n\]] [-+] [z-a] []"##),
        r##"root = ('A' 'é' '😀' '"' '#') [\-_a-c] [^\n\]] [+\-] ∅ ε"##
    );
    assert_eq!(outline("root ::= \"a\nb\""), "root = 'a' '\\n' 'b'");
}

#[test]
fn a_token_of_the_model_is_one_terminal() {
    let text = "root ::= <think> !<[1000]>* </think>";
    assert_eq!(outline(text), "root = <think> !<[1000]>{0,} </think>");
    let (grammar, _) = read(Some(LlamaCpp), text);
    let marks = grammar.exprs().flat_map(|expr| grammar.marks(expr));
    assert_eq!(marks.filter(|it| it.mark == Mark::StandsFor(StandIn::ModelToken)).count(), 3);
}

#[test]
fn the_start_is_root_even_when_that_is_missing() {
    for (text, kind) in
        [("a ::= .\nroot ::= a", SymbolKind::Variable), ("a ::= .", SymbolKind::Undefined)]
    {
        let (Model::Grammar(grammar), _) = testing::read(Format::Gbnf, text) else { panic!() };
        let root = grammar.find(kind, "root").unwrap();
        assert_eq!((&grammar.start, grammar.kind(root)), (&Start::Declared(vec![root]), kind));
    }
}

#[test]
fn a_second_rule_replaces_the_first() {
    let text = "root ::= \"a\"\nroot ::= \"b\"";
    let (Model::Grammar(grammar), _) = testing::read(Format::Gbnf, text) else { panic!() };
    assert_eq!(testing::outline_grammar(&grammar), "root = 'b'");
    assert_eq!(
        findings(text),
        ["duplicate at \"root\": `root` is defined again, which xgrammar refuses"]
    );
}

#[test]
fn each_faulty_rule_gets_one_error() {
    let rules = [
        ("a ::= (\"x\n b", "\"\\\"\": this `\"` is never closed"),
        ("a ::= [x", "\"[\": this `[` is never closed"),
        ("a ::= (b\n c", "\"(\": this `(` is never closed"),
        ("a ::= b) c", "\")\": this `)` closes nothing"),
        ("a ::= b |", "\"|\": this carries the rule on into the next one"),
        ("c ::= * b", "\"*\": there is nothing here to repeat"),
        ("c ::= b{,3}", "\"{\": a repetition is written `{2}`, `{2,}` or `{2,5}`"),
        ("c ::= b{3,2}", "\"{3,2}\": the upper bound is below the lower one"),
        ("c ::= [\\d]", "\"\\\\d\": `\\d` is not an escape"),
        ("c ::= \"\\u12é\"", "\"\\\\u\": `\\u` needs 4 hexadecimal digits"),
        ("c = b", "\"=\": unexpected `=` (expected `::=`)"),
    ];
    let text = rules.map(|(rule, _)| rule).join("\n");
    assert_eq!(findings(&text), rules.map(|(_, error)| format!("syntax at {error}")));
}

#[test]
fn typeset_quotes_are_named() {
    assert!(findings("root ::= “a”")[0].contains("curly quote"));
}

#[test]
fn nesting_is_limited_but_chains_are_not() {
    for depth in [501, 100_000] {
        let found = findings(&format!("root ::= {}", "(".repeat(depth)));
        assert!(matches!(&found[..], [only] if only.starts_with("limit")), "{found:?}");
    }
    assert_eq!(findings(&format!("root ::= [a]{}", "?".repeat(100_000))).len(), 1);
}

#[test]
fn only_a_rule_for_root_is_recognised() {
    assert!(super::recognises("# note\nws ::= \" \"\nroot ::= ws"));
    assert!(!super::recognises("document ::= prolog element"));
}
