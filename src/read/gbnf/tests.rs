use crate::model::{Mark, Model, StandIn, Start, SymbolKind};
use crate::read::{Format, testing};

fn outline(text: &str) -> String {
    testing::outline(Format::Gbnf, text)
}

fn findings(text: &str) -> Vec<String> {
    testing::findings(Format::Gbnf, text)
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
        outline("root ::= \"ab\"* root+? root{3} root { 2 , } root{0,4000000000}"),
        "root = ('a' 'b'){0,} root{1,}{0,1} root{3,3} root{2,} root{0,4000000000}"
    );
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
    let marked = ["<think>", "!<[1000]>", "</think>"]
        .map(|token| (token.to_owned(), Mark::StandsFor(StandIn::ModelToken)));
    assert_eq!(testing::marks(Format::Gbnf, text), marked);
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
    assert_eq!(findings(text), ["duplicate at \"root\": `root` is defined again"]);
}

#[test]
fn each_faulty_rule_gets_one_error() {
    let rules = [
        ("a ::= (\"x\n b", "\"\\\"\": this `\"` is never closed"),
        ("a ::= [x", "\"[\": this `[` is never closed"),
        ("a ::= (b\n c", "\"(\": this `(` is never closed"),
        ("a ::= b) c", "\")\": this `)` closes nothing"),
        ("a ::= b\n | c\n | d", "\"|\": a line cannot start with `|`"),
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
    assert_eq!(findings(&format!("root ::= .{}", "?".repeat(100_000))), [""; 0]);
}

#[test]
fn only_a_rule_for_root_is_recognised() {
    assert!(super::recognises("# note\nws ::= \" \"\nroot ::= ws"));
    assert!(!super::recognises("document ::= prolog element"));
}
