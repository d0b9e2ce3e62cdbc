//! What settles conflicts reaches the model.

use crate::model::{Associativity, Grammar, Mark, Named, Precedence, SymbolKind, Tables};
use crate::read::{Format, testing};

fn grammar(text: &str) -> Grammar {
    testing::grammar(Format::Bison, text)
}

fn name<'a>(grammar: &'a Grammar, named: &Named) -> &'a str {
    grammar.name(grammar.resolve(named).unwrap())
}

#[test]
fn levels_name_their_tokens_in_any_spelling() {
    let grammar = grammar(
        r#"%token POW "**" %nonassoc '<' %left '+' "+" <n> MINUS 300 %right "**" %precedence NEG
           %% e: e "**" e"#,
    );
    let levels: Vec<(_, Vec<_>)> = (grammar.declarations.levels.iter())
        .map(|level| {
            (level.associativity, level.tokens.iter().map(|one| name(&grammar, one)).collect())
        })
        .collect();
    assert_eq!(
        levels,
        [
            (Some(Associativity::Neither), vec!["<"]),
            (Some(Associativity::Left), vec!["+", "\"+\"", "MINUS"]),
            (Some(Associativity::Right), vec!["POW"]),
            (None, vec!["NEG"]),
        ]
    );
}

#[test]
fn the_kind_of_parser_is_kept() {
    let grammar = grammar(
        "%glr-parser %expect 0x10 %expect-rr 2 %define lr.type ielr %no-default-prec
         %token END 0 \"end\" %% s: END",
    );
    let declared = &grammar.declarations;
    assert!(declared.generalised.is_some() && declared.only_marked_precedence);
    assert!(matches!(declared.expected_shift_reduce, Some((16, _))));
    assert!(matches!(declared.expected_reduce_reduce, Some((2, _))));
    assert!(matches!(declared.tables, Some((Tables::Ielr, _))));
    assert_eq!(name(&grammar, declared.end_token.as_ref().unwrap()), "END");
}

#[test]
fn a_token_is_declared_where_a_declaration_first_names_it() {
    let text = "%token A %left A B %% s: A B %prec C";
    let grammar = grammar(text);
    let start = |name| {
        let span = grammar.declaration(grammar.find(SymbolKind::Token, name).unwrap())?;
        Some(span.start - grammar.declarations.levels[0].span.start.min(span.start))
    };
    assert_eq!(["A", "B", "C"].map(start), [Some(0), Some("%left A ".len() as u32), None]);
}

#[test]
fn code_is_a_part_only_in_the_middle_or_after_other_code() {
    let text = "%% s: <t>{m}[mid] 'a' {f} | %?{p} 'a' | 'a' {m} {f} | 'a' {m} %?{p} | 'a'[x] {f}";
    assert_eq!(
        testing::outline(Format::Bison, text),
        "s = <MidRuleAction> 'a' | <Predicate> 'a' | 'a' <MidRuleAction> <Action> \
         | 'a' <MidRuleAction> <Predicate> | 'a'"
    );
}

#[test]
fn modifiers_are_marks() {
    let text =
        "%glr-parser %% s: 'a' {f} %prec /**/ HIGH | %dprec 2 %merge <f> %expect 1 %expect-rr 3";
    let marks: Vec<_> = testing::marks(Format::Bison, text).into_iter().map(|one| one.1).collect();
    assert!(matches!(&marks[0], Mark::Precedence(Precedence::Of(token)) if &*token.text == "HIGH"));
    assert_eq!(
        marks[1..],
        [
            Mark::DynamicPrecedence(2),
            Mark::Merged,
            Mark::ExpectedShiftReduce(1),
            Mark::ExpectedReduceReduce(3)
        ]
    );
    assert!(testing::outline(Format::Bison, text).starts_with("s = 'a' <Annotation> | "));
}
