use crate::read::Format::Lola;
use crate::read::testing::{findings, outline, read};

const HEAD: &str = "PLACE p, q;\nMARKING p;\n";

fn assumptions(text: &str) -> usize {
    read(Lola, text).1.guesses.len()
}

#[track_caller]
fn assert_fault(text: &str, expected: &str) {
    assert_eq!(findings(Lola, text), [expected]);
}

#[test]
fn counts_default_to_one_and_repeats_add_up() {
    assert_eq!(
        outline(Lola, "PLACE p, q; MARKING p, p: 2; TRANSITION t CONSUME p : 2, p; PRODUCE q:0,;"),
        "p=3 q=0\nt: p^2 p -> q^0"
    );
}

#[test]
fn lists_may_be_empty() {
    assert_eq!(outline(Lola, "PLACE 1;MARKING;TRANSITION 1 CONSUME;PRODUCE;"), "1=0\n1: ->");
    assert_eq!(outline(Lola, "PLACE; MARKING;"), "");
}

#[test]
fn names_hold_almost_anything() {
    assert_eq!(
        outline(Lola, "PLACE rl.[y=2], 7, ☂, PLACES, */*; SORT; MARKING 7:7, ☂;"),
        "rl.[y=2]=0 7=7 ☂=1 PLACES=0 */*=0 SORT=0"
    );
    assert!(findings(Lola, "PLACE p,\u{a0}q; MARKING;")[0].contains("non-breaking space"));
}

#[test]
fn safe_is_no_capacity() {
    assert_eq!(outline(Lola, "PLACE SAFE: p; SAFE 2 : q; r; MARKING q: 5;"), "p=0 q=5 r=0");
}

#[test]
fn comments_come_in_braces_and_in_c_style() {
    let text = "{ a {nested} one }\nPLACE /* x; */ p, { two\nlines } q; {a} {b}\nMARKING q: {c} 2;";
    assert_eq!(outline(Lola, text), "p=0 q=2");
    assert_eq!(assumptions(text), 0);
}

#[test]
fn what_stands_between_two_comments_on_a_line_is_hidden_as_an_assumption() {
    let text = "PLACE p, {one} q, {two}\n r; MARKING;";
    assert_eq!(outline(Lola, text), "p=0 r=0");
    assert_eq!(assumptions(text), 1);
}

#[test]
fn an_open_comment_is_reported_at_its_opening() {
    assert_fault(&format!("{HEAD}/* so"), "syntax at \"/*\": this comment is never closed");
    assert_fault(
        "PLACE p, { so\nq;\nMARKING q; {c}",
        "syntax at \"{\": this comment is never closed",
    );
}

#[test]
fn fairness_is_ignored_as_an_assumption() {
    let text = format!("{HEAD}TRANSITION t STRONG FAIR CONSUME p; PRODUCE q;");
    assert_eq!(outline(Lola, &text), "p=1 q=0\nt: p -> q");
    assert_eq!(assumptions(&text), 1);
}

#[test]
fn high_level_nets_are_refused_once() {
    for (text, spanned) in [
        ("SORT id = [1, 3];\nPLACE p: id;\nMARKING p: all();", "SORT"),
        ("PLACE p: id;\nMARKING p: all();", ":"),
        ("PLACE p; MARKING;\nTRANSITION t VAR x: id; CONSUME p: x;\nTRANSITION u VAR", "VAR"),
    ] {
        assert_fault(
            text,
            &format!("unsupported at {spanned:?}: high-level nets are not supported"),
        );
    }
}

#[test]
fn an_undeclared_place_blocks_questions_and_reported_once() {
    let text = format!("{HEAD}TRANSITION t CONSUME r; PRODUCE r;");
    assert_fault(&text, "undefined at \"r\": the place `r` is not declared");
    assert!(read(Lola, &text).1.findings[0].doubtful);
}

#[test]
fn a_name_is_declared_once() {
    assert_fault("PLACE p, p; MARKING;", "duplicate at \"p\": the place `p` is declared twice");
    let text = format!("{HEAD}{}", "TRANSITION t CONSUME; PRODUCE;".repeat(2));
    assert_fault(&text, "duplicate at \"t\": the transition `t` is declared twice");
    assert!(read(Lola, &text).1.findings[0].doubtful);
}

#[test]
fn counts_that_overflow_are_past_a_limit() {
    let text = format!("PLACE p; MARKING p: {}, p;", u64::MAX);
    assert_fault(&text, "limit at \"p\": `p` has too many tokens");
    assert!(findings(Lola, "PLACE p; MARKING p: 99999999999999999999;")[0].starts_with("limit"));
}

#[test]
fn sections_come_in_order() {
    assert_fault("MARKING;", "syntax at \"MARKING\": the `PLACE` section is missing");
    assert_fault("PLACE p;", "syntax at \"\": the `MARKING` section is missing");
    assert_fault(
        "PLACE p; TRANSITION t CONSUME; PRODUCE;",
        "syntax at \"TRANSITION\": the `MARKING` section is missing",
    );
    assert_fault(
        &format!("{HEAD}MARKING q;"),
        "syntax at \"MARKING\": unexpected `MARKING` (expected `TRANSITION`)",
    );
}

#[test]
fn each_fault_has_one_error() {
    let text = "{ c }\nPLACE p q;\nMARKING p: -1;\nTRANSITION a CONSUME p PRODUCE q;\n\
                TRANSITION b PRODUCE q;\nTRANSITION c CONSUME p; PRODUCE q";
    assert_eq!(
        findings(Lola, text),
        [
            "syntax at \"q\": unexpected `q` (expected `,` or `;`)",
            "syntax at \"-\": unexpected `-` (expected a number)",
            "syntax at \"\": a `;` is missing",
            "syntax at \"PRODUCE\": unexpected `PRODUCE` (expected `CONSUME`)",
            "syntax at \"\": a `;` is missing",
        ]
    );
}

#[test]
fn only_a_net_is_recognised() {
    let recognises = Lola.dialect().recognises;
    assert!(recognises("{ a {b} }\n/* c */ PLACE p; MARKING;"));
    for other in ["{\"PLACE\": \"MARKING\"}", "PLACES -> MARKING", "pl p (1)", "/* PLACE ", ""] {
        assert!(!recognises(other), "{other}");
    }
}
