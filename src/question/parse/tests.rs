//! Texts against small grammars, by their trees and by why they are rejected.

use super::*;
use crate::read::{Input, ReadOptions};
use crate::translate::{SourceMap, System};

/// The tree in brackets, or else what stands in the way.
pub(super) fn outcome(file: &str, grammar: &str, text: &str) -> String {
    let input = ReadOptions::default().parse(file, grammar).unwrap();
    outcome_of(&input, text, &Budget::steps(u64::MAX))
}

pub(super) fn outcome_of(input: &Input, text: &str, budget: &Budget) -> String {
    let system = System::of(input, Vec::new()).unwrap();
    let SourceMap::Grammar(map) = &system.map else { panic!("this is no grammar") };
    let parser = prepare(map.grammar, input.engine(), &map.start, budget);
    let reading = parser
        .and_then(|own| own.read(text, Detail { tokens: true, tree: text.len() < 1000 }, budget));
    let part = |range: &std::ops::Range<u32>| &text[range.start as usize..range.end as usize];
    match reading.map(|reading| reading.fate) {
        Err(stop) => format!("stopped: {stop}"),
        Ok(Fate::Accepted(None)) => "yes".into(),
        Ok(Fate::Accepted(Some(tree))) => {
            let mut drawn: Vec<String> = Vec::new();
            for (node, (kind, range)) in tree.nodes.iter() {
                let children = Vec::from_iter(
                    tree.children[node]
                        .iter()
                        .map(|&child| &*drawn[crate::base::id::Id::index(child)]),
                );
                drawn.push(match kind {
                    NodeKind::Token(_) => part(range).into(),
                    NodeKind::Part(..) => children.join(" "),
                    NodeKind::Rule(rule) if children.is_empty() => {
                        format!("{}({})", map.grammar.name(*rule), part(range))
                    }
                    NodeKind::Rule(rule) => {
                        format!("{}({})", map.grammar.name(*rule), children.join(" "))
                    }
                });
            }
            drawn.pop().unwrap_or_default()
        }
        Ok(Fate::Open(obstacle)) => format!("open: {}", input.sources.text(obstacle.span)),
        Ok(Fate::Rejected(Rejection { at, cause, .. })) => {
            let cause = format!("{cause:?}");
            format!(
                "no at {} {:?}: {}",
                at.start,
                part(&at),
                cause.split(['(', ' ']).next().unwrap()
            )
        }
    }
}

#[test]
fn a_textbook_grammar_takes_words_with_or_without_spaces() {
    let parse = |text| outcome("g.cfg", "S -> 'a' S b | 'ab' c | %empty", text);
    assert_eq!(parse("a a b b"), "S(a S(a S() b) b)");
    assert_eq!(parse("aabc b"), "S(a S(ab c) b)");
    assert_eq!(parse(""), "S()");
    assert_eq!(parse("a b b"), "no at 4 \"b\": Syntax");
    assert_eq!(parse("a x"), "no at 2 \"x\": NoToken");
}

#[test]
fn a_count_is_met_exactly_and_never_unrolled() {
    for (min, max) in [(0, 0), (0, 1), (2, 2), (3, 9), (0, 7), (5, 13)] {
        for count in 0..15 {
            let fits = (min..=max).contains(&count);
            let text = "x".repeat(count);
            let by_rules = outcome("g.abnf", &format!("s = {min}*{max}\"x\"\n"), &text);
            assert_eq!(by_rules == format!("s({text})"), fits, "{count} in {min}..={max}");
        }
    }
    assert_eq!(outcome("g.abnf", "s = 2*1000000000000DIGIT\n", "123"), "s(123)");
    assert_eq!(outcome("g.abnf", "s = 1000000000000DIGIT\n", "123"), "no at 3 \"\": Syntax");
}

#[test]
fn an_exception_rules_out_exactly_what_it_matches() {
    let parse =
        |text| outcome("g.ebnf", "s ::= name (' ' name)*\nname ::= [a-z]+ - ('if' | 'do')", text);
    assert_eq!(parse("iff i"), "s(name(iff) name(i))");
    assert_eq!(parse("a if"), "no at 4 \"\": Exception");
    assert_eq!(parse("do x"), "no at 2 \" \": Exception");
}

#[test]
fn prose_leaves_open_only_the_texts_that_reach_it() {
    let parse = |text| outcome("g.abnf", "s = \"a\" / \"b\" <anything>\n", text);
    assert_eq!(parse("a"), "s(a)");
    assert_eq!(parse("bc"), "open: <anything>");
    assert_eq!(parse("c"), "no at 0 \"c\": Syntax");
}

const OPERATORS: &str = "grammar E;
    e : <assoc=right> e '^' e | e '!' | '-' e | e '*' e | e '+' e | 'not' e | '(' e ')' | N ;
    N : [0-9] ;";

#[test]
fn antlr_groups_operators_in_the_order_of_their_alternatives() {
    let parse = |text| outcome("E.g4", OPERATORS, text).replace("e(", "(");
    assert_eq!(parse("1+2*3+4"), "(((1) + ((2) * (3))) + (4))");
    assert_eq!(parse("1^2^3"), "((1) ^ ((2) ^ (3)))");
    assert_eq!(parse("-1!*2"), "((- ((1) !)) * (2))");
    assert_eq!(parse("1*not2+3"), "((1) * (not ((2) + (3))))");
    assert_eq!(parse("1^2!"), "(((1) ^ (2)) !)");
}

#[test]
fn long_and_deep_expressions_take_a_few_steps_for_each_token() {
    let input = ReadOptions::default().parse("E.g4", OPERATORS).unwrap();
    let count = 5000;
    let deep = "(".repeat(count) + "1" + &")".repeat(count);
    for text in
        ["1+2*".repeat(count) + "3", "1^".repeat(count) + "1", "-".repeat(count) + "1", deep]
    {
        assert_eq!(outcome_of(&input, &text, &Budget::steps(40 * text.len() as u64)), "yes");
    }
}

#[test]
fn an_else_goes_with_the_nearest_if() {
    for rule in ["'i' s ('e' s)?", "'i' s | 'i' s 'e' s"] {
        let grammar = format!("grammar G; s : {rule} | 'x' ;");
        assert_eq!(outcome("G.g4", &grammar, "iixex"), "s(i s(i s(x) e s(x)))");
    }
}

#[test]
fn antlrs_lexer_takes_the_longest_match_and_then_the_first_rule() {
    let grammar = "grammar G; s : (KEY | 'go' | BLOCK)+ WORD? EOF ; WORD : [a-z]+ ; KEY : 'key' ;
        BLOCK : '{' (BLOCK | .)*? '}' ; GAP : ' ' -> skip ;";
    let parse = |text| outcome("G.g4", grammar, text);
    assert_eq!(parse("go {a{b}} {c} gone"), "s(go {a{b}} {c} gone)");
    assert_eq!(parse("key"), "no at 0 \"key\": Outmatched");
    assert_eq!(parse("go {"), "no at 3 \"{\": NoToken");
}

#[test]
fn antlrs_lexer_follows_its_commands() {
    let grammar = "grammar G; s : (TEXT | A GAP A | ~(TEXT | A))+ ;
        OPEN : '<' -> more, pushMode(IN) ; A : 'a' ; B : 'b' -> type(A) ; GAP : ' ' -> channel(HIDDEN) ;
        OUT : '>' -> popMode ; C : 'c' ;
        mode IN; TEXT : '>' -> popMode ; ANY : . -> more ;";
    let parse = |text| outcome("G.g4", grammar, text);
    assert_eq!(parse("<a b> c"), "s(<a b> c)");
    assert_eq!(parse("a b"), "no at 2 \"b\": Hidden");
    assert_eq!(parse("c>"), "no at 1 \">\": NoMode");
}

#[test]
fn code_leaves_open_only_what_rests_on_it() {
    let grammar = "grammar G; s : {p}? 'n' | 'o' | 'x' D ; D : 'd' {setType(1);} ;";
    let parse = |text| outcome("G.g4", grammar, text);
    assert_eq!(parse("o"), "s(o)");
    assert_eq!(parse("n"), "open: {p}?");
    assert_eq!(parse("nn"), "no at 1 \"n\": Syntax");
    assert_eq!(parse("xd"), "open: D");
}

#[test]
fn a_lexer_that_makes_tokens_by_code_leaves_a_rejection_open() {
    let grammar =
        "grammar G; @lexer::members { Token nextToken() {} } s : A | 'b' INDENT ; A : 'a' ;";
    assert_eq!(outcome("G.g4", grammar, "a"), "s(a)");
    assert_eq!(outcome("G.g4", grammar, "b"), "open: @lexer::members");
}

#[test]
fn antlrs_lexer_matches_the_end_as_one_more_character() {
    let comment = "grammar G; s : T EOF ; Q : '#' -> more, pushMode(S) ;
        mode S; T : ('\\n' | EOF) -> popMode ; C : . -> more ;";
    assert_eq!(outcome("G.g4", comment, "#bc"), "s(#bc)");
    assert_eq!(outcome("G.g4", "grammar G; s : A ; B : 'a' ; A : 'a' EOF ;", "a"), "s(a)");
}

#[test]
fn abnf_that_may_mean_bytes_is_open_where_that_matters() {
    assert_eq!(outcome("g.abnf", "s = %xC2-DF %x80-BF\n", "é"), "open: %xC2-DF");
    assert_eq!(outcome("g.abnf", "s = *%x80-FF\n", "é"), "s(é)");
    assert_eq!(outcome("g.abnf", "s = %x80-10FFFF\n", "é"), "s(é)");
}
