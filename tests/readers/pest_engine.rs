//! `check` gives an error where pest refuses a grammar, and none where it takes it.

use cfpn::{Document, Options, Question};

use crate::errors;

fn open(text: &str) -> Document {
    Options::new().parse("grammar.pest", text).unwrap()
}

#[test]
fn what_pest_refuses_is_one_error_and_questions_are_still_answered() {
    let cases = [
        (r#"a = { ("-"? | "+") ~ "1" }"#, "refused: this alternative cannot fail"),
        (r#"a = { "x" | b | "y" } b = { &"z"* ~ PUSH("") }"#, "refused: this alternative cannot"),
        (r#"a = { "x"{0} }"#, "0 times"),
        (r#"a = { "x"{,0} }"#, "0 times"),
        (r#"a = { "x"{4294967296,} }"#, "counts only up to"),
        (r#"PUSH_IT = { "x" }"#, "begins with `PUSH`"),
        (r#"größe = { "x" }"#, "only ASCII"),
        (r#"self = { "x" }"#, "no way to spell"),
        (r#"a = { (| "x" | "y") }"#, "leading `|`"),
        ("a = { '''..'a' }", "before this quote"),
        ("a = { \"x\" /// first\n | \"y\" }", "only between rules"),
        ("/// rule\n//! file\na = { \"x\" }", "only at the top"),
        ("a = { \"x\" }\n//! file", "only at the top"),
        (r#"a = { (PUSH("") ~ POP)* }"#, "nullable-repetition: this repeats for ever"),
        (r#"a = { POP_ALL ~ "x" ~ PEEK_ALL+ }"#, "for ever"),
        (r#"a = { (b ~ DROP)* } b = { PUSH_LITERAL("x") }"#, "for ever"),
        ("a = { (DROP?)* }", "can be empty"),
        ("a = { (&DROP)* }", "can be empty"),
        ("a = { b* } b = { DROP | EOI }", "can be empty"),
    ];
    for (text, words) in cases {
        let document = open(text);
        let found = errors(&document);
        assert!(matches!(&found[..], [only] if only.contains(words)), "{text}: {found:?}");
        assert!(document.ask(&Question::empty()).is_ok(), "{text}");
    }
}

#[test]
fn what_pest_takes_is_not_refused() {
    let texts = [
        r#"a = { PUSH("a")+ ~ dedent* ~ "x" } dedent = { DROP }"#,
        r#"a = { DROP* ~ (DROP)+ ~ (DROP ~ "x"?)* ~ (DROP+ | "y")* }"#,
        r#"a = { DROP ~ a | "x" }"#,
        r#"a = { | !"x" | EOI | "y"+ | "z"? }"#,
        r#"a = { PEEK_ALL* ~ PUSH("x") ~ PEEK* ~ PUSH("") ~ POP* ~ "y"{0,} }"#,
        "//! file\n/// rule\na = { \"///\" ~ '/'..'/' /* //! */ // ///\n }\n/// end",
    ];
    for text in texts {
        let mut found = open(text).check().unwrap();
        found.retain(|it| !["missing-end", "greedy", "dead-alternative"].contains(&it.code()));
        assert_eq!(found.iter().map(|it| it.message()).collect::<Vec<_>>(), [""; 0], "{text}");
    }
}

#[test]
fn each_link_of_a_long_chain_of_empty_repetitions_is_an_error() {
    let text = format!("a = {{ \"x\"?{} }}", "+".repeat(20_000));
    assert_eq!(errors(&open(&text)).len(), 20_000);
}

#[test]
fn a_tag_on_a_silent_rule_is_a_warning() {
    let document = open(r#"a = { #t = b* ~ #u = c ~ EOI } b = _{ "x" } c = { "y" }"#);
    assert_eq!((errors(&document).len(), document.check().unwrap().len()), (0, 1));
}

#[test]
fn a_file_beside_it_supplies_a_name_unless_it_is_another_grammar() {
    let folder = tempfile::tempdir().unwrap();
    let files = [
        ("calc.pest", "main = { SOI ~ int ~ word ~ typo ~ EOI }"),
        ("base.pest", "int = { ASCII_DIGIT+ } // typo = { ANY }"),
        ("other.pest", "main = { word } word = { ASCII_ALPHA+ }"),
    ];
    files.iter().for_each(|(name, text)| std::fs::write(folder.path().join(name), text).unwrap());
    let document = Options::new().open(folder.path().join("calc.pest")).unwrap();
    assert_eq!(
        errors(&document),
        ["undefined: `word` is not defined", "undefined: `typo` is not defined"]
    );
}
