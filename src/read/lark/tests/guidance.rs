//! llguidance's dialect. Each verdict here is that of llguidance 1.9.1.

use super::{findings, outline};
use crate::model::{Mark, StandIn};
use crate::read::{EngineName, Format, testing};

#[test]
fn syntax_that_lark_lacks_chooses_llguidance() {
    let engine = |text| testing::read(Format::Lark, text).1.engine;
    for text in [
        "%llguidance {}",
        "start: a-b",
        "start: A{2}",
        "start: <x>",
        "start: @x",
        "start: %json {}",
        "start[capture]: A",
        "A: B & C",
        "A: ~B",
    ] {
        assert_eq!(engine(text), Some(EngineName::Llguidance), "{text}");
    }
    assert_eq!(engine("start: t{a} b~2 \"<x>\" /a{2}/->c # @x"), None);
}

#[test]
fn counts_strings_and_patterns_are_its_own() {
    let text = r#"start: A{2} A{,3} A {1,} "" "\/\b\ud83d\ude00\x41"
A: /\x2a[[:digit:]]/"#;
    assert_eq!(outline(text), "start = A{2,2} A{0,3} A{1,} ε '/\\u{8}😀A'\nA := '*' [0-9]");
}

#[test]
fn and_and_not_are_exceptions() {
    let lines = outline("start: A\nA: ~B & C & D | B\nB: ~\"b\"+\nC: \"c\"\nD: \"d\"");
    let any = "[\\u{0}-\\u{10ffff}]{0,}";
    let expected = [format!("A := C - (B | {any} - D) | B"), format!("B := ({any} - 'b'){{1,}}")];
    assert_eq!(Vec::from_iter(lines.lines().skip(1).take(2)), expected);
}

#[test]
fn special_tokens_and_subgrammars_are_terminals() {
    let text = "start: <|end|> %json {\n\"const\": \"}\"} @other";
    assert_eq!(outline(text), "start = <|end|> %json {\n\"const\": \"}\"} @other");
    let token = ("<|end|>".to_owned(), Mark::StandsFor(StandIn::ModelToken));
    assert_eq!(testing::marks(Format::Lark, text), [token]);
    assert_eq!(testing::read(Format::Lark, text).1.guesses.len(), 1);
}

#[test]
fn a_terminal_that_can_be_empty_is_owned_up_to() {
    let count = |text| testing::read(Format::Lark, text).1.guesses.len();
    assert_eq!(["start: A{2}\nA: B\nB: /a*/", "start: A{,2}\nA: /a+/"].map(count), [1, 0]);
}

#[test]
fn a_nested_grammar_has_names_of_its_own() {
    let text = "start: a %lark {\n start: a INT\n a: \"in\"\n %import common.INT\n}\na: \"out\"";
    let expected = [
        "start = a %lark1__start",
        "a = 'out'",
        "%lark1__start = %lark1__a %lark1__INT",
        "%lark1__a = 'in'",
    ];
    assert_eq!(outline(text), expected.join("\n"));
}

#[test]
fn attributes_make_one_token_of_a_body() {
    let text = "start[suffix=\";\"]: \"a\"+\nb[capture, stop=\";\"]: \"b\"\nc[max_tokens=0]: \"c\"";
    let expected = [
        "start = start[suffix=\";\"]",
        "b = b[capture, stop=\";\"]",
        "c = ε",
        "start[suffix=\";\"] := 'a'{1,} ';'",
        "b[capture, stop=\";\"] := 'b' &';'",
    ];
    assert_eq!(outline(text), expected.join("\n"));
    let marks = testing::marks(Format::Lark, text);
    assert_eq!(
        Vec::from_iter(marks.into_iter().map(|(_, mark)| mark)),
        [const { Mark::Shortest }; 2]
    );
}

#[test]
fn conditions_are_predicates_and_a_substring_may_have_gaps() {
    let text = "start: p::0x0\np::_: \"a\" p::incr([0:3]) %if not(lt(_, 5)) | S %if true
S: %regex {\"substring_chunks\": [\"ab\", \"c\"]}";
    let expected = [
        "start = p <Annotation>",
        "p = <Predicate> ('a' (p <Annotation>)) | S",
        "S := ('a' 'b'){0,1} 'c'{0,1}",
    ];
    assert_eq!(outline(text), expected.join("\n"));
}

#[test]
fn each_thing_that_it_refuses_has_one_finding() {
    let cases = [
        ("a: \"x\"", "no rule `start`"),
        ("start: %lark {\na: \"x\"\n}", "no rule `start`"),
        ("start.2: \"x\"", "a priority"),
        ("start: t{\"x\"}\nt{p}: p", "a template"),
        ("start: A\n%declare A", "`%declare`"),
        ("start: \"x\"\n%extend start: \"y\"", "`%extend`"),
        ("start: WS\n%import unicode.WS", "anywhere but `common`"),
        ("start: WS\n%import common (WS, WS)", "a second import"),
        ("start: \"x\"\n // why\n | \"y\"", "only a comment or spaces"),
        ("start: \"x\" \\\n \"y\"", "continues a line"),
        ("start: \"\\d\"", "`\\d` in a string"),
        ("start: \"x\"{0}", "ends at 0"),
        ("start: /(?=a)a/", "this pattern is faulty"),
        ("start: /a\\b/", "this anchor"),
        ("start: /a^b/", "this anchor"),
        ("start: \"x\" & \"y\"", "`&` in a rule"),
        ("start: A\nA: <x>", "a special token in a terminal"),
        ("start[lazy]: %json {}", "a subgrammar in a terminal"),
        ("start: <[2-1]>", "the tokens `<[2-1]>`"),
        ("start: @1", "a grammar's number"),
        ("start: %json {\n\"a\": 1,\n}", "at \"}\": this JSON is faulty: trailing comma"),
        (
            "start: %json {\"items\": {\"$ref\": \"#/$defs/a\"}, \"$defs\": {\"a\": {\"not\": {}}}}",
            "the keyword `not`",
        ),
        ("start: %regex {\"substring\": \"a\"}", "this JSON is faulty"),
        ("start: \"x\"\n%llguidance {\"no_forcing\": 1}", "this value of `no_forcing`"),
        ("start: A\nA[lazy]: \"x\"", "attributes on a terminal"),
        ("start[lazzy]: \"x\"", "the attribute `lazzy`"),
        ("start[lazy, suffix=\"y\"]: \"x\"", "a second way to end"),
        ("start[stop_capture=\"y\"]: \"x\"", "`stop_capture` by itself"),
        ("start: p\np::_: \"x\" %if bit_set(0)", "`p` without its number"),
        ("start: p::0\np: \"x\"", "which takes none"),
        ("start: p::0\np::_: \"x\"", "never reads it"),
        ("start: \"x\" %if bit_set(0)", "takes none"),
        ("start: p::0\np::_: \"x\" %if bit_set(64)", "`64` here"),
        ("start: p::0\np::_: \"x\" %if incr(_)", "`incr(_)` here"),
    ];
    for (text, words) in cases {
        let found = findings(&format!("%llguidance {{}}\n{text}"));
        assert!(matches!(&found[..], [only] if only.contains(words)), "{text}: {found:?}");
    }
}

#[test]
fn what_is_near_to_those_passes() {
    for text in [
        "start: \"x\" // why\n\n | \"y\" -> b",
        "start: /^a$|^b*?/ <[^1,3-4]> <[*]>",
        "start[temperature=0.5, max_tokens=9]: %json {\"properties\": {\"not\": {}}}",
        "start: %json {\"$ref\": \"#\", \"type\": \"string\", \"items\": {\"not\": {}}}",
        "start: %json {\"not\": {}, \"x-guidance\": {\"lenient\": true}}",
    ] {
        assert_eq!(findings(&format!("%llguidance {{}} {text}")), [""; 0], "{text}");
    }
}

#[test]
fn what_it_never_compiles_is_no_error() {
    let is_fatal = |text| testing::read(Format::Lark, text).1.findings[0].fatal;
    assert!(is_fatal("start: A\nA: <x>") && is_fatal("start: \"x\"\n%ignore A\nA: <x>"));
    assert!(!is_fatal("start: \"x\"\nA: <x>"));
}

#[test]
fn deep_nesting_is_refused() {
    for opener in ["%lark {\nstart: ", "~(", "%json {\"a\":", "a{"] {
        let found = findings(&format!("start: {}", opener.repeat(2000)));
        assert!(found[0].starts_with("limit") || found[0].starts_with("syntax"), "{opener}");
    }
}
