//! Texts against small grammars, as Lark answers with `parser="lalr"`.

use crate::base::budget::Budget;
use crate::question::parse::tests::{outcome, outcome_of};
use crate::read::ReadOptions;

const ENGINE: &str = "// cfpn: engine lark-lalr\n";

fn parse(grammar: &str, text: &str) -> String {
    outcome("g.lark", &format!("{ENGINE}{grammar}\n"), text)
}

#[test]
fn options_are_multiplied_out_so_that_they_make_no_conflict() {
    let inline = r#"start: "a"? "a" "b""#;
    assert_eq!(parse(inline, "ab"), "start(a b)");
    let named = "start: maybe \"a\" \"b\"\nmaybe: \"a\"?";
    assert_eq!(parse(named, "aab"), "start(maybe(a) a b)");
    assert_eq!(parse(named, "ab"), "no at 1 \"b\": Conflict");
}

#[test]
fn loops_that_are_written_alike_are_one() {
    assert_eq!(parse(r#"start: "a"+ "b" | "a"* "c""#, "aac"), "start(a a c)");
    assert_eq!(
        parse(r#"start: "a"+ "b" | ("a")+ "c""#, "aac"),
        "stopped: Lark refuses the grammar for a reduce/reduce conflict in `start`"
    );
}

#[test]
fn a_priority_settles_two_reductions() {
    let grammar = "start: x \"b\" \"c\" | y \"b\" \"d\"\nx: \"a\"\ny.2: \"a\"";
    assert_eq!(parse(grammar, "abd"), "start(y(a) b d)");
    assert_eq!(parse(grammar, "abc"), "no at 2 \"c\": Conflict");
    assert!(parse(&grammar.replace(".2", ""), "abd").ends_with("conflict in `x` and `y`"));
}

#[test]
fn a_count_is_met_exactly_and_a_large_one_is_never_unrolled() {
    for (min, max) in [(0, 0), (2, 5), (50, 50), (0, 57), (13, 64)] {
        let source = format!("{ENGINE}start: \"a\"~{min}..{max} \"b\"\n");
        let input = ReadOptions::default().parse("g.lark", source).unwrap();
        for count in 0..70 {
            let outcome = outcome_of(&input, &("a".repeat(count) + "b"), &Budget::steps(u64::MAX));
            assert_eq!(outcome.starts_with("start"), (min..=max).contains(&count), "{count}");
        }
    }
    assert_eq!(parse(r#"start: "a"~2..1000000000000"#, "aaa"), "start(a a a)");
}

#[test]
fn options_multiply_out_only_so_far() {
    let grammar = format!("start: {}", r#"("a" | "b")~40"#);
    assert!(parse(&grammar, "a").ends_with("too many rules"));
}

#[test]
fn a_word_is_a_keyword_only_where_the_keyword_can_come() {
    let grammar = "start: \"if\" NAME | NAME \"=\" NAME\nNAME: /[a-z]+/\n%ignore \" \"";
    assert_eq!(parse(grammar, "if if"), "start(if if)");
    assert_eq!(parse(grammar, "iffy = if"), "start(iffy = if)");
    assert_eq!(parse(grammar, "if = x"), "no at 3 \"=\": Syntax");
    assert_eq!(parse(grammar, "x ?"), "no at 2 \"?\": NoToken");
}

#[test]
fn the_first_terminal_in_rank_wins_and_not_the_longest_match() {
    let rules = "start: A \"!\" | B \"?\"\n";
    let parse = |terminals: &str, text| parse(&format!("{rules}{terminals}"), text);
    assert_eq!(parse("A: /a+/\nB: \"ab\"", "ab?"), "no at 1 \"b\": NoToken");
    assert_eq!(parse("A: /a+/\nB.2: \"ab\"", "ab?"), "start(ab ?)");
    assert_eq!(parse("A: /a+/\nB: /[ab]+/", "a?"), "start(a ?)");
    assert_eq!(parse("B: /[ab]/\nA: /[ac]/", "a!"), "start(a !)");
}

#[test]
fn a_made_up_name_leaves_open_only_what_rests_on_it() {
    let grammar = r#"start: /[ab]/ "!" | /[ac]/ "?""#;
    assert_eq!(parse(grammar, "c?"), "start(c ?)");
    assert_eq!(parse(grammar, "a?"), "open: /[ab]/");
}

#[test]
fn an_ignored_literal_reaches_the_parser_only_as_the_match_of_a_pattern() {
    let grammar = "start: \"a\" \" \" \"b\"\n%ignore \" \"";
    assert_eq!(parse(grammar, "a b"), "no at 2 \"b\": Syntax");
    assert_eq!(parse("start: /[bc]/ \"!\" | \"c\"\n%ignore \"c\"", "c"), "start(c)");
}

#[test]
fn a_declared_terminal_leaves_open_only_the_texts_that_need_it() {
    let grammar = "start: \"a\" | \"b\" DEEPER \"a\"\n%declare DEEPER";
    assert_eq!(parse(grammar, "aa"), "no at 1 \"a\": Syntax");
    assert_eq!(parse(grammar, "ba"), "open: DEEPER");
}

#[test]
fn a_terminal_that_is_allowed_only_by_merged_states_is_to_blame() {
    let grammar = "start: \"(\" x A | \"[\" x B\nx: \"x\"\nA.2: /a+/\nB: /[ab]+/";
    assert_eq!(parse(grammar, "[xb"), "start([ x(x) b)");
    assert_eq!(parse(grammar, "[xa"), "no at 2 \"a\": Outmatched");
}

#[test]
fn a_long_text_takes_a_few_steps_for_each_character() {
    let source = format!("{ENGINE}start: item*\nitem: /[a-z]+/ \",\" | \"(\" item \")\"\n");
    let input = ReadOptions::default().parse("g.lark", source).unwrap();
    let text = "ab,".repeat(5000) + &"(".repeat(5000) + "c," + &")".repeat(5000);
    assert_eq!(outcome_of(&input, &text, &Budget::steps(10 * text.len() as u64)), "yes");
}
