//! Rows of tokens against small grammars, as the parsers that Bison makes of them answer.

use crate::base::budget::Budget;
use crate::question::parse::tests::{outcome, outcome_of};
use crate::question::parse::{Cause, Detail, Expected, Fate, prepare};
use crate::read::ReadOptions;
use crate::translate::{SourceMap, System};

fn parse(grammar: &str, text: &str) -> String {
    outcome("g.y", grammar, text)
}

/// What was expected, and then the two sides of a conflict.
fn explanation(grammar: &str, text: &str) -> Vec<String> {
    let input = ReadOptions::default().parse("g.y", grammar).unwrap();
    let system = System::of(&input, Vec::new()).unwrap();
    let SourceMap::Grammar(map) = &system.map else { panic!("this is no grammar") };
    let budget = Budget::steps(u64::MAX);
    let parser = prepare(map.grammar, input.engine(), &map.start, &budget).unwrap();
    let reading = parser.read(text, Detail::default(), &budget).unwrap();
    let Fate::Rejected(rejection) = reading.fate else { panic!("{text} is not rejected") };
    let mut words = Vec::from_iter(rejection.expected.iter().map(|(own, _)| match own {
        Expected::Symbol(token) => map.grammar.name(*token).to_string(),
        other => format!("{other:?}"),
    }));
    words.extend(rejection.could_end.then(|| "the end".into()));
    if let Cause::Conflict { taken, lost } = rejection.cause {
        words.push(format!("{} over {}", input.sources.text(taken), input.sources.text(lost)));
    }
    words
}

#[test]
fn a_token_goes_by_its_name_its_string_or_its_character() {
    let grammar = r#"%token JOB IF "if" IDLE %% s: %empty | s t ; t: JOB | IF | ';' | '\n' | ' ' | "<=" | '<' | "a b" | error"#;
    for text in ["JOB ';' JOB ;", "JOB;JOB", r#"IF if "if" '\n' ' ' <= < "<=" "a b" error"#] {
        assert!(parse(grammar, text).starts_with("s("), "{text}");
    }
    assert_eq!(parse(grammar, "JOB JOBJOB ;"), "no at 4 \"JOBJOB\": NoToken");
    assert_eq!(parse(grammar, "t"), "no at 0 \"t\": NoToken");
    assert_eq!(parse(grammar, "IDLE"), "no at 0 \"IDLE\": Syntax");
    assert_eq!(parse(r#"%% s: '+' "+""#, r#"+ "+""#), r#"s(+ "+")"#);
}

const OPERATORS: &str = "%nonassoc '<' %left '-' %right '^' %precedence NEG
    %% e: e '<' e | e '-' e | e '^' e | '-' e %prec NEG | '(' e ')' | '1'";

#[test]
fn precedence_groups_operators_and_rules_some_out() {
    let tree = |text| parse(OPERATORS, text).replace("e(1)", "1").replace("e(", "(");
    assert_eq!(tree("1-1-1^1^1"), "((1 - 1) - (1 ^ (1 ^ 1)))");
    assert_eq!(tree("-1^1<1"), "(((- 1) ^ 1) < 1)");
    assert_eq!(tree("1-1-1<1<1"), "no at 7 \"<\": Conflict");
    assert_eq!(tree("1<1<"), "no at 3 \"<\": Syntax");
    let unranked = format!("%no-default-prec {OPERATORS}");
    assert_eq!(parse(&unranked, "1<1<1"), "e(e(1) < e(e(1) < e(1)))");
}

#[test]
fn only_what_can_come_next_is_expected() {
    assert_eq!(explanation(OPERATORS, "1<1 )"), ["-", "^", "the end"]);
    assert_eq!(explanation(OPERATORS, "(1"), ["<", "-", "^", ")"]);
    assert!(explanation(OPERATORS, "1<1<1")[3].starts_with("%nonassoc over "));
}

#[test]
fn by_default_a_shift_wins_and_then_the_first_rule() {
    let action = "%% s: {act} 'a' 'b' | 'a' 'c'";
    assert_eq!(parse(action, "a c"), "s(a c)");
    assert_eq!(explanation(action, "a b"), ["c", "'a' over {act}"]);
    let twins = "%% s: y 'b' 'c' | x 'b' 'd' ; x: 'a' ; y: 'a'";
    assert_eq!(parse(twins, "a b d"), "s(x(a) b d)");
    assert_eq!(parse(twins, "a b c"), "no at 4 \"c\": Conflict");
}

#[test]
fn a_rule_that_derives_nothing_is_in_no_conflict() {
    assert_eq!(parse("%% s: x 'a' | 'a' never ; x: %empty ; never: 'b' never", "a"), "s(x() a)");
}

#[test]
fn endless_reductions_accept_nothing() {
    let growing = "%left 'a' %% s: x s 'b' | 'a' ; x: %empty %prec 'a'";
    assert_eq!(parse(growing, "a"), "no at 0 \"a\": Conflict");
    let circling = "%start s %% x: x | 'a' ; s: x y ; y: %empty";
    assert_eq!(parse(circling, "a"), "no at 1 \"\": Conflict");
    assert_eq!(parse("%token END 0 %% s: x 'a' | x ; x: END x | 'b'", ""), "no at 0 \"\": Syntax");
}

#[test]
fn the_end_token_comes_as_often_as_it_is_asked_for() {
    let grammar = "%token END 0 %% s: 'a' END END | 'b'";
    assert_eq!(parse(grammar, "a"), "s(a)");
    assert_eq!(parse(grammar, "a END"), "s(a END)");
    assert_eq!(parse(grammar, "b END b"), "no at 6 \"b\": Syntax");
    assert_eq!(parse("%% s: 'a' YYEOF", "a"), "s(a)");
}

#[test]
fn finer_tables_are_free_of_the_conflicts_that_merging_makes() {
    let rules = "%% s: 'a' x 'a' | 'b' x 'b' | 'a' y 'b' | 'b' y 'a' ; x: 'c' ; y: 'c'";
    assert_eq!(parse(rules, "a c b"), "no at 4 \"b\": Conflict");
    for kind in ["ielr", "canonical-lr"] {
        assert_eq!(parse(&format!("%define lr.type {kind} {rules}"), "a c b"), "s(a y(c) b)");
    }
}

#[test]
fn a_generalised_parser_follows_both_sides() {
    let grammar = "%glr-parser %nonassoc '<'
        %% s: 'a' s 'a' | 'a' | s '<' s | 'b' | 'b' | %?{p} 'c'";
    assert_eq!(parse(grammar, "a a a"), "s(a s(a) a)");
    assert_eq!(parse(grammar, "a a"), "no at 3 \"\": Syntax");
    assert_eq!(parse(grammar, "a<a<a"), "no at 3 \"<\": Conflict");
    assert_eq!(parse(grammar, "b"), "open: %glr-parser");
    assert_eq!(parse(grammar, "c"), "open: %?{p}");
}

#[test]
fn any_of_several_starts_will_do() {
    let grammar = "%start x y %% x: 'a' 'b' ; y: 'a' 'c' 'd'";
    assert_eq!(parse(grammar, "a c d"), "y(a c d)");
    assert_eq!(parse(grammar, "a c b"), "no at 4 \"b\": Syntax");
}

#[test]
fn long_and_deep_texts_take_a_few_steps_for_each_token() {
    let count = 5000;
    let deep = "(".repeat(count) + "1" + &")".repeat(count);
    for kind in ["", "%glr-parser", "%define lr.type ielr"] {
        let input = ReadOptions::default().parse("g.y", format!("{kind} {OPERATORS}")).unwrap();
        for text in [&("1-".repeat(count) + "1"), &("1^".repeat(count) + "1"), &deep] {
            assert_eq!(outcome_of(&input, text, &Budget::steps(20 * text.len() as u64)), "yes");
        }
    }
}
