//! What ANTLR does beyond the shape of the rules reaches the model.

use crate::base::id::Id;
use crate::model::{Command, Mark, Named, StandIn, SymbolKind};
use crate::read::{Format, testing};

fn texts<'a>(names: impl IntoIterator<Item = &'a Named>) -> Vec<&'a str> {
    names.into_iter().map(|named| &*named.text).collect()
}

fn marks(text: &str) -> Vec<String> {
    let show = |(node, mark): (String, Mark)| match &mark {
        Mark::Command(Command::Type(token)) => format!("{node}: type {}", token.text),
        Mark::Command(Command::Channel(channel)) => format!("{node}: channel {}", channel.text),
        Mark::Command(Command::Mode(mode)) => format!("{node}: mode {}", mode.text),
        Mark::Command(Command::PushMode(mode)) => format!("{node}: push {}", mode.text),
        Mark::StandsFor(StandIn::AnyToken(but)) => format!("{node}: any but {:?}", texts(but)),
        _ => format!("{node}: {mark:?}"),
    };
    testing::marks(Format::Antlr, text).into_iter().map(show).collect()
}

const LEXER: &str = "lexer grammar L; tokens { T } channels { NOTES }
    A : 'a' -> channel(NOTES), pushMode(Inner) ;
    mode Inner; B : ('b' | 'c') -> type(T), popMode ; C : .*? 'x' -> more, mode(0) ;
    mode DEFAULT_MODE; D : 'd' -> skip ;";

#[test]
fn modes_channels_and_declared_tokens_are_kept() {
    let grammar = testing::grammar(Format::Antlr, LEXER);
    assert_eq!(texts(grammar.declarations.modes.values()), ["DEFAULT_MODE", "Inner"]);
    assert_eq!(texts(&grammar.declarations.channels), ["NOTES"]);
    let modes: Vec<_> = grammar.rules.values().iter().map(|rule| rule.mode.index()).collect();
    assert_eq!(modes, [0, 1, 1, 0]);
    assert!(grammar.declaration(grammar.find(SymbolKind::Token, "T").unwrap()).is_some());
}

#[test]
fn commands_mark_their_alternative() {
    let any = r"[\u{0}-\u{10ffff}]{0,}";
    assert_eq!(
        marks(LEXER),
        [
            "'a': channel NOTES",
            "'a': push Inner",
            "'b' | 'c': type T",
            "'b' | 'c': Command(PopMode)",
            &format!("{any}: Lazy"),
            &format!("{any} 'x': Command(More)"),
            &format!("{any} 'x': mode 0"),
            "'d': Command(Skip)",
        ]
    );
}

#[test]
fn parser_rules_keep_labels_associativity_and_wildcards() {
    assert_eq!(
        marks(
            "e : <assoc=right> e '^' e # Power | A* /**/\n ? . # Any | ~(A | '\\u0062') # Other ;"
        ),
        [
            "e '^' e: Associativity(Right)",
            "e '^' e: Alias(\"Power\")",
            "A{0,}: FewestCopies",
            ".: any but []",
            "A{0,} .: Alias(\"Any\")",
            "~(A | '\\u0062'): any but [\"A\", \"b\"]",
            "@A @'b' ~(A | '\\u0062'): Alias(\"Other\")",
        ]
    );
}

#[test]
fn literals_that_no_rule_spells_are_tokens_in_the_order_of_their_first_uses() {
    let text = "options { caseInsensitive = true; } s : 'z' 'if' 'do' 'z' 'a' ; IF : 'if' ;";
    let declared = testing::grammar(Format::Antlr, text).declarations;
    assert_eq!(texts(&declared.literal_tokens), ["z", "do", "a"]);
    assert!(declared.literal_tokens_ignore_case);
}

/// Saved certificates rest on these numbers, so they must never be changed.
#[test]
fn literals_keep_their_places() {
    let quoted: String = (0..60).map(|n| format!("'q{n}' ")).collect();
    let rules: String = (2..42)
        .map(|n| format!("R{n} : '{}' ;", "é".repeat(n / 2) + &"x".repeat(n % 2 + 1)))
        .collect();
    let grammar = testing::grammar(Format::Antlr, &format!("s : {quoted}; {rules}"));
    let literals = grammar.symbols().filter(|&one| grammar.kind(one) == SymbolKind::Literal);
    let order = literals.map(|literal| grammar.name(literal)).skip(2);
    let order = order.map(|name| name.strip_prefix('q').map_or(name.len().to_string(), Into::into));
    assert_eq!(
        order.collect::<Vec<String>>().join(" "),
        "43 24 5 49 30 11 55 36 17 42 23 4 48 29 10 54 35 16 41 22 3 47 28 9 53 34 15 59 40 21 \
         2 46 27 8 52 33 14 58 39 20 1 45 26 7 51 32 13 57 38 19 0 44 25 6 50 31 12 56 37 18 \
         31 33 42 22 8 4 11 25 19 37 3 5 28 14 18 15 29 23 41 32 36 24 10 9 17 35 34 7 30 20 \
         40 13 21 27 39 38 6 16 12 26"
    );
}
