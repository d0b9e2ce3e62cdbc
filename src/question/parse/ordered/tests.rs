//! The machine against pest's own interpreter, on random grammars.

use super::*;
use crate::model::{Model, SymbolKind};
use crate::question::parse::tests::outcome;
use crate::read::ReadOptions;

const RULES: usize = 4;

/// It calls only the rules from `first` on, unless it has read something.
fn random_expression(dice: &mut fastrand::Rng, depth: usize, first: usize) -> String {
    let leaves = [
        "\"a\"",
        "\"b\"",
        "\"ab\"",
        "^\"A\"",
        "'a'..'b'",
        "ANY",
        "\" \"",
        "EOI",
        "SOI",
        "DROP",
        "PEEK[..]",
        "PEEK[-1..]",
    ];
    let kind = dice.usize(if depth == 0 { 0..3 } else { 0..15 });
    let mut part = |first| random_expression(&mut dice.fork(), depth.saturating_sub(1), first);
    match kind {
        0 if first < RULES => format!("r{}", dice.usize(first..RULES)),
        0..3 => leaves[dice.usize(..leaves.len()).min(dice.usize(..leaves.len()))].into(),
        3..6 => format!("({} ~ {})", part(first), part(first)),
        6 | 7 => format!("({} | {})", part(first), part(first)),
        8 => format!("(\"a\" ~ {})", part(0)),
        9 | 10 => format!(
            "({}){}",
            part(first),
            ["*", "+", "?", "{2}", "{,2}", "{1,3}", "{2,}"][dice.usize(..7)]
        ),
        11 => format!("({}{})", ["!", "&"][depth % 2], part(first)),
        12 => format!("(PUSH({}) ~ {} ~ POP)", part(first), part(first)),
        13 => format!("(({0} ~ {1})* ~ {0})", part(first), part(first)),
        _ => format!("PUSH({})", part(first)),
    }
}

fn random_grammar(dice: &mut fastrand::Rng) -> String {
    let mut text =
        ["", "WHITESPACE = _{ \" \" }\n", "WHITESPACE = { \" \" }\nCOMMENT = _{ \"bb\" }\n"]
            [dice.usize(..3)]
        .to_owned();
    for rule in 0..RULES {
        let modifier = ["", "", "_", "@", "$", "!"][dice.usize(..6)];
        text += &format!("r{rule} = {modifier}{{ {} }}\n", random_expression(dice, 3, rule + 1));
    }
    // pest does not tell how much a silent rule matched, but it does of the rule around it.
    text + "whole = { r0 }\n"
}

/// With a stack of two texts, and something that can take them off in vain.
fn random_spill(dice: &mut fastrand::Rng) -> String {
    let leaves = ["POP_ALL", "POP_ALL", "all", "PEEK_ALL", "PEEK[-1..]", "DROP", "\"a\"", "\"b\""];
    let shapes = [
        "X | X",
        "X | X | X",
        "(X | X) | X",
        "X?",
        "X{1} | X",
        "X{2} | X",
        "(X | X){,2}",
        "!X",
        "&X | X",
        "X ~ X | X",
        "\"a\" ~ X | \"a\" ~ X",
        "\"a\" ~ X | \"a\"",
        "(X | X)?",
    ];
    let shape = shapes[dice.usize(..shapes.len())].split('X');
    let body = shape
        .map(String::from)
        .reduce(|body, next| body + leaves[dice.usize(..leaves.len())] + &next);
    format!(
        "whole = {{ PUSH(ANY) ~ PUSH(ANY) ~ r0 ~ PEEK_ALL }}\nr0 = {}{{ {} }}\nall = {{ POP_ALL }}\n",
        ["", "@"][dice.usize(..2)],
        body.unwrap()
    )
}

#[test]
fn it_accepts_what_pest_does_with_the_same_tree() {
    hold_against_pest(random_grammar);
}

#[test]
fn a_failed_pop_all_leaves_the_stack_as_it_does_in_pest() {
    hold_against_pest(random_spill);
}

fn hold_against_pest(random_grammar: fn(&mut fastrand::Rng) -> String) {
    let mut dice = fastrand::Rng::with_seed(1);
    let (mut accepted, mut rejected) = (0, 0);
    for _ in 0..600 {
        let source = random_grammar(&mut dice);
        let Ok((_, rules)) = pest_meta::parse_and_optimize(&source) else { continue };
        let peer = pest_vm::Vm::new(rules);
        let input = ReadOptions::default().parse("g.pest", &*source).unwrap();
        let Model::Grammar(grammar) = &input.model else { panic!() };
        let parser =
            OrderedParser::new(grammar, &[grammar.find(SymbolKind::Variable, "whole").unwrap()]);
        for _ in 0..60 {
            let text: String =
                (0..dice.usize(..6)).map(|_| ['a', 'a', 'b', ' '][dice.usize(..4)]).collect();
            // Where the machine stops, pest would panic or never end.
            let detail = Detail { tree: true, ..Detail::default() };
            let Ok(reading) = parser.read(&text, detail, &Budget::steps(100_000)) else { continue };
            let pairs = peer.parse("whole", &text).ok().filter(|pairs| pairs.as_str() == text);
            match (reading.fate, pairs) {
                (Fate::Accepted(Some(tree)), Some(pairs)) => {
                    let mut own = Vec::new();
                    let mut pending = tree.roots.clone();
                    while let Some(node) = pending.pop() {
                        let (NodeKind::Rule(rule), range) = &tree.nodes[node] else { panic!() };
                        own.push((grammar.name(*rule), range.start as usize, range.end as usize));
                        pending.extend(tree.children[node].iter().rev());
                    }
                    let theirs = pairs
                        .flatten()
                        .map(|pair| (pair.as_rule(), pair.as_span().start(), pair.as_span().end()));
                    assert_eq!(
                        own,
                        Vec::from_iter(theirs.filter(|(rule, ..)| *rule != "EOI")),
                        "{text:?} by\n{source}"
                    );
                    accepted += 1;
                }
                (Fate::Rejected(_), None) => rejected += 1,
                (fate, pairs) => panic!("{text:?} by\n{source}\n{fate:?}\n{pairs:?}"),
            }
        }
    }
    assert!(accepted > 500 && rejected > 1000, "{accepted} and {rejected}");
}

#[test]
fn a_rejection_names_the_choice_or_repetition_that_took_too_much() {
    assert_eq!(
        outcome("g.pest", r#"s = { "5" ~ ("m" | "ms") ~ EOI }"#, "5ms"),
        "no at 2 \"s\": Order"
    );
    assert_eq!(outcome("g.pest", r#"s = { "a"* ~ "a" ~ EOI }"#, "aa"), "no at 2 \"\": Order");
    assert_eq!(
        outcome("g.pest", r#"s = { "5" ~ ("ms" | "m") ~ EOI }"#, "5mx"),
        "no at 2 \"x\": Syntax"
    );
}

#[test]
fn backtracking_over_deep_nesting_stays_linear() {
    let source = r#"s = { t ~ "+" ~ s | t ~ "-" ~ s | t }  t = { "(" ~ s ~ ")" | "x" }"#;
    let input = ReadOptions::default().parse("g.pest", source).unwrap();
    let Model::Grammar(grammar) = &input.model else { panic!() };
    let parser = OrderedParser::new(grammar, &[grammar.find(SymbolKind::Variable, "s").unwrap()]);
    let text = "(".repeat(10_000) + "x" + &")".repeat(10_000);
    let reading = parser.read(&text, Detail::default(), &Budget::steps(100 * text.len() as u64));
    assert!(matches!(reading.unwrap().fate, Fate::Accepted(None)));
}
