use crate::model::{Atomicity, Expr, Mark, Model, Presence, StandIn, Start, SymbolId, SymbolKind};
use crate::read::{Format, testing};

fn outline(text: &str) -> String {
    testing::outline(Format::Pest, text)
}

fn findings(text: &str) -> Vec<String> {
    testing::findings(Format::Pest, text)
}

/// The inferred start, and after a semicolon the roots.
fn entries(text: &str) -> String {
    let (Model::Grammar(grammar), _) = testing::read(Format::Pest, text) else { panic!() };
    let names = |symbols: &[SymbolId]| {
        symbols.iter().map(|&symbol| grammar.name(symbol)).collect::<Vec<_>>().join(" ")
    };
    match &grammar.start {
        Start::Inferred(start, _) => format!("{}; {}", names(start), names(&grammar.roots)),
        _ => format!("open; {}", names(&grammar.roots)),
    }
}

#[test]
fn operators_bind_as_in_pest() {
    assert_eq!(
        outline("a = { | !a* ~ #tag = a+? | &!(a | a) ~ a{2} ~ a{ 2, } ~ a{,3} ~ a{2,3} }"),
        "a = !a{0,} a{1,}{0,1} | !(a | a) a{2,2} a{2,} a{0,3} a{2,3}"
    );
}

#[test]
fn strings_and_ranges() {
    assert_eq!(
        outline(r#"a = { "\x41\u{e9}\"//" ~ ^"a1" ~ "" ~ 'a' .. '\u{7a}' ~ '\''..'\'' }"#),
        r#"a = ('A' 'é' '"' '/' '/') ([Aa] '1') ε [a-z] '''"#
    );
}

#[test]
fn comments_nest() {
    assert_eq!(outline("//! top\n/// doc\na /* x /* y */ z */ = @ { a // }\n }"), "a = a");
}

#[test]
fn built_in_rules_give_way_to_the_authors() {
    let text = "a = { NEWLINE ~ ASCII_OCT_DIGIT ~ HAN ~ Han }\nNEWLINE = { \";\" }";
    assert_eq!(outline(text), "a = NEWLINE ASCII_OCT_DIGIT HAN Han?\nNEWLINE = ';'");
    let (Model::Grammar(grammar), _) = testing::read(Format::Pest, text) else { panic!() };
    let class = |name| {
        let rules = grammar.rules_of(grammar.find(SymbolKind::Variable, name).unwrap());
        let Expr::Symbol(class) = grammar.expr(grammar.rules[rules[0]].body) else { panic!() };
        grammar.class(class).unwrap()
    };
    assert_eq!(class("ASCII_OCT_DIGIT").to_string(), "[0-7]");
    assert!(class("HAN").contains('文') && !class("HAN").contains('a'));
}

#[test]
fn every_unicode_property_has_a_table() {
    let names = pest::unicode::unicode_property_names();
    let missing: Vec<_> = names.filter(|name| pest::unicode::by_name(name).is_none()).collect();
    assert_eq!(missing, [""; 0]);
}

#[test]
fn the_stack() {
    assert_eq!(
        outline("a = { PUSH(\"x\"+) ~ PUSH_LITERAL(\"y\") ~ PEEK[1..-1] ~ POP* ~ DROP* }"),
        "a = 'x'{1,} ε PEEK[1..-1] POP{0,} <Drop>{0,}"
    );
}

#[test]
fn lookaheads_keep_their_sign_and_anchors_their_end() {
    assert_eq!(
        outline("a = { SOI ~ &a ~ !a ~ !!a ~ !&a ~ EOI }"),
        "a = <Anchor(Start)> &a !a &a !a <Anchor(End)>"
    );
}

#[test]
fn marks_say_how_pest_matches() {
    let text = r#"a = { (a | #t = a) ~ a? ~ a{2} ~ PUSH(a) ~ PUSH_LITERAL("\n")
        ~ POP ~ PEEK_ALL ~ PEEK[ -2 .. ] ~ PEEK[..1] }"#;
    let expected = [
        ("a", Mark::Field("t".into())),
        ("a | a", Mark::Ordered),
        ("a{0,1}", Mark::Possessive),
        ("a", Mark::Push),
        ("ε", Mark::PushLiteral("\n".into())),
        ("POP", Mark::StandsFor(StandIn::StackTop { pops: true })),
        ("PEEK_ALL", Mark::StandsFor(StandIn::WholeStack { pops: false })),
        ("PEEK[ -2 .. ]", Mark::StandsFor(StandIn::StackSlice { start: -2, end: None })),
        ("PEEK[..1]", Mark::StandsFor(StandIn::StackSlice { start: 0, end: Some(1) })),
    ];
    let mut marks = testing::marks(Format::Pest, text);
    assert_eq!(marks.pop().map(|(_, mark)| mark), Some(Mark::Chained));
    assert_eq!(marks, expected.map(|(node, it)| (node.into(), it)));
}

#[test]
fn rules_keep_their_modifiers() {
    let text = "a = @{ b } b = ${ c } c = !{ ANY } COMMENT = _{ a }";
    let grammar = testing::grammar(Format::Pest, text);
    let rules = grammar.rules.values().iter().map(|rule| (rule.atomicity, rule.presence));
    let expected = [
        (Atomicity::Atomic, Presence::Shown),
        (Atomicity::Compound, Presence::Shown),
        (Atomicity::NonAtomic, Presence::Shown),
        (Atomicity::Inherited, Presence::Hidden),
    ];
    assert_eq!(rules.take(4).collect::<Vec<_>>(), expected);
    let [implicit] = &grammar.declarations.implicit_whitespace[..] else { panic!() };
    assert_eq!(&*implicit.text, "COMMENT");
}

#[test]
fn anchors_show_the_entry_points() {
    assert_eq!(entries("a = { b } b = { \"x\" | EOI }"), "open; ");
    assert_eq!(entries("a = { end } end = { \";\" ~ EOI }"), "open; ");
    assert_eq!(entries("a = { b } b = _{ SOI ~ EOI } c = { c? ~ EOI } d = _{ b }"), "b c; a");
    assert_eq!(entries("COMMENT = { \"#\" } a = { ANY } b = { a } c = { a }"), "b; c COMMENT*");
}

#[test]
fn each_faulty_rule_gets_one_error() {
    let rules = [
        ("a = { (\"x }", "\"\\\"\": this string is never closed"),
        ("a = { b", "\"{\": this `{` is never closed"),
        ("a = { (b }", "\"(\": this `(` is never closed"),
        ("a = { b c }", "\"c\": unexpected `c` (expected `|`, `}` or `~`)"),
        ("a = { b ~ }", "\"}\": unexpected `}` (expected an expression)"),
        ("a = b", "\"b\": unexpected `b` (expected `{`)"),
        ("a = { 'b' }", "\"'\": single quotes are only for ranges such as `'a'..'z'`"),
        ("a = { \"\\d\" }", "\"\\\\d\": `\\d` does not start a valid escape"),
        ("a = { b{3,2} }", "\"{3,2}\": the upper bound is below the lower one"),
        ("ANY = { b }", "\"ANY\": `ANY` is a keyword of pest"),
        ("a = { b /* c /* d */ }", "\"/*\": this comment is never closed"),
    ];
    let text = rules.map(|(rule, _)| rule).join("\n");
    assert_eq!(findings(&text), rules.map(|(_, error)| format!("syntax at {error}")));
    assert_eq!(findings("a = { b ~ /* c }"), ["syntax at \"/*\": this comment is never closed"]);
}

#[test]
fn nesting_is_limited_but_chains_are_not() {
    for opening in ["(", "PUSH(", "/*"] {
        assert_eq!(findings(&format!("a = {{ {}", opening.repeat(100_000))).len(), 1);
    }
    let chain = format!("a = {{ {}a{} }}", "!".repeat(100_000), "?".repeat(100_000));
    assert_eq!(findings(&chain), [""; 0]);
}

#[test]
fn other_braces_are_not_recognised() {
    assert!(super::recognises("// note\na = { b ~ c }"));
    assert!(!super::recognises("digits = { digit }, digit ;"));
    assert!(!super::recognises("table = {\n  key = 1,\n}"));
}
