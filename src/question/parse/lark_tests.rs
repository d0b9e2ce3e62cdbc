//! Texts against Lark's Earley parser and llguidance. The verdicts are those of the engines.

use super::tests::{outcome, outcome_of};
use super::*;
use crate::read::ReadOptions;
use crate::translate::{SourceMap, System};

fn lark(grammar: &str, text: &str) -> String {
    outcome("g.lark", grammar, text)
}

fn guided(grammar: &str, text: &str) -> String {
    outcome("g.lark", &format!("%llguidance {{}}\n{grammar}"), text)
}

#[test]
fn lark_tries_each_expected_terminal_by_itself() {
    let grammar = "start: NAME \"=\" | \"sum\" \"[\" | \"s\" \"um!\"\nNAME: /[a-z]+/";
    assert_eq!(lark(grammar, "sum="), "start(sum =)");
    assert_eq!(lark(grammar, "sum["), "start(sum [)");
    assert_eq!(lark(grammar, "sum!"), "start(s um!)");
    assert_eq!(lark(grammar, "sum?"), "no at 3 \"?\": NoToken");
    assert_eq!(lark(grammar, "sum=sum"), "no at 4 \"sum\": Syntax");
}

#[test]
fn lark_both_ignores_and_takes_a_terminal() {
    let grammar = "start: \"a\" GAP \"b\" |\nGAP: \" \"\n%ignore GAP";
    assert_eq!(lark(grammar, " a  b "), "start(a   b)");
    assert_eq!(lark(grammar, "  "), "start()");
    assert_eq!(lark(grammar, "ab"), "no at 1 \"b\": Syntax");
}

#[test]
fn a_pattern_is_blamed_only_if_another_end_would_have_helped() {
    assert_eq!(lark("start: /[a-z]+/ \"x\"", "abx"), "no at 3 \"\": Order");
    assert_eq!(lark("start: /a|ab/ \"c\"", "abc"), "no at 1 \"b\": Order");
    assert_eq!(lark("start: /[a-z]+/+ \".\"", "ab"), "no at 2 \"\": Syntax");
}

#[test]
fn a_declared_terminal_leaves_open_only_a_rejection_that_reaches_it() {
    let grammar = "start: \"a\" (\"b\" | INDENT)\n%declare INDENT";
    assert_eq!(lark(grammar, "ab"), "start(a b)");
    assert_eq!(lark(grammar, "\nab"), "open: INDENT");
    assert_eq!(lark(grammar, "a "), "open: INDENT");
    assert_eq!(lark(grammar, "b"), "no at 0 \"b\": Syntax");
}

#[test]
fn the_tokens_are_those_of_the_derivation() {
    let grammar = "start: \"a\" \"b\" \"c\" | \"a b\" \"d\"\n%ignore \" \"";
    let input = ReadOptions::default().parse("g.lark", grammar).unwrap();
    let system = System::of(&input, Vec::new()).unwrap();
    let SourceMap::Grammar(map) = &system.map else { panic!("this is no grammar") };
    let budget = &Budget::steps(u64::MAX);
    let parser = prepare(map.grammar, input.engine(), &map.start, budget).unwrap();
    let tokens = |text| {
        let reading = parser.read(text, Detail { tokens: true, tree: false }, budget).unwrap();
        Vec::from_iter(reading.tokens.iter().map(|token| (token.range.end, token.is_hidden)))
    };
    assert_eq!(tokens("a bc "), [(1, false), (2, true), (3, false), (4, false), (5, true)]);
    assert_eq!(tokens(" a bd"), [(1, true), (4, false), (5, false)]);
    assert_eq!(tokens("a ?"), [(1, false), (2, true)]);
}

#[test]
fn long_and_deep_texts_take_a_few_steps_for_each_character() {
    let rules = "start: value\nvalue: \"[\" value (\",\" value)* \"]\" | \"-\" value | /[0-9]+/";
    let count = 5000;
    let deep = "[ ".repeat(count) + "1" + &"]".repeat(count);
    let texts = [format!("[{}1]", "12, ".repeat(count)), "-".repeat(count) + "1", deep];
    for head in ["", "%llguidance {}\n"] {
        let grammar = format!("{head}{rules}\n%ignore \" \"");
        let input = ReadOptions::default().parse("g.lark", grammar).unwrap();
        for text in &texts {
            assert_eq!(outcome_of(&input, text, &Budget::steps(40 * text.len() as u64)), "yes");
        }
    }
}

#[test]
fn llguidance_takes_the_longest_token_and_never_backs_up() {
    let grammar = "start: \"a\" \"b\" | \"abc\" | /x+?/ \"!\" | \"xx\" \"?\"";
    assert_eq!(guided(grammar, "abc"), "start(abc)");
    assert_eq!(guided(grammar, "ab"), "no at 0 \"ab\": Outmatched");
    assert_eq!(guided(grammar, "xx!"), "start(xx !)");
    assert_eq!(guided(grammar, "xx?"), "start(xx ?)");
    assert_eq!(guided("start: /a*/ \"b\"", "b"), "start(b)");
}

#[test]
fn llguidance_cannot_end_a_token_within_a_character() {
    let grammar = "start: /[aé]+/ (\"è\" | \"€\")";
    assert_eq!(guided(grammar, "a€"), "start(a €)");
    assert_eq!(guided(grammar, "aè"), "no at 0 \"a\": NoToken");
}

#[test]
fn llguidance_ignores_text_only_between_tokens() {
    let grammar = "start: \"a\" (\"b\" | \" \" \"c\")\n%ignore \" \"";
    assert_eq!(guided(grammar, "a  b"), "start(a b)");
    assert_eq!(guided(grammar, " ab"), "no at 0 \" \": Syntax");
    assert_eq!(guided(grammar, "ab "), "no at 2 \" \": Syntax");
    assert_eq!(guided(grammar, "a c"), "no at 2 \"c\": Hidden");
    assert_eq!(guided("start: /a*/ \"b\"\n%ignore \" \"", " b"), "start( b)");
    let switched = r#"%llguidance {"allow_initial_skip": true, "ignore_once": true}"#;
    assert_eq!(lark(&format!("{switched}\n{grammar}"), " a b"), "start(a b)");
    assert_eq!(lark(&format!("{switched}\n{grammar}"), "a  c"), "start(a   c)");
}

#[test]
fn a_lazy_token_ends_at_its_first_match() {
    for head in ["head[lazy]: /.*;/", "head[suffix=\";\"]: /.*/"] {
        assert_eq!(guided(&format!("start: head \"b;\"\n{head}"), "a;b;"), "start(head(a;) b;)");
    }
}

#[test]
fn what_llguidance_alone_can_run_is_open_once_it_is_reached() {
    for (body, rules, place) in [
        ("%json {}", "", "%json {}"),
        ("<think>", "", "<think>"),
        ("%lark {\nstart: \"c\"\n}", "", "%lark {\nstart: \"c\"\n}"),
        ("C", "C: /c+/ & ~\"cc\"", "C"),
        ("c", "c[stop=\"d\"]: /c/", "c[stop=\"d\"]"),
        ("c", "c[max_tokens=1]: /c+/", "c[max_tokens=1]"),
        ("c \"d\" /c+/", "c[lazy]: /c+/", "c[lazy]"),
    ] {
        let grammar = format!("start: \"a\" | \"b\" ({body})\n{rules}");
        assert_eq!(guided(&grammar, "a"), "start(a)");
        assert_eq!(guided(&grammar, "bc"), format!("open: {place}"));
    }
}
