//! Each row was tried on ANTLR 4.13.2.

use crate::read::{Format, Reading, testing};

fn assert_one(found: &[String], (text, start, words): (&str, &str, &str)) {
    let is_it = |only: &String| only.starts_with(start) && only.contains(words);
    assert!(matches!(found, [only] if is_it(only)), "{text}: {found:?}");
}

/// After the `header`, each text has one fault, of this code and with these words.
fn assert_faults(header: &str, code: &str, rows: &[(&str, &str, &str)]) {
    for (text, part, words) in rows {
        let found = testing::findings(Format::Antlr, &format!("{header} {text}"));
        assert_one(&found, (text, &format!("{code} at {part:?}: "), words));
    }
}

/// The findings of the first of these files, in a folder with the others.
fn findings_among(files: &[(&str, &str)]) -> Vec<String> {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    let mut reading = Reading::default();
    let main = reading.sources.load(&folder.path().join(files[0].0)).unwrap();
    reading.read(Format::Antlr, &main);
    reading.findings.iter().map(|one| format!("{}: {}", one.code, one.message)).collect()
}

#[test]
fn each_thing_has_its_place_in_a_file() {
    assert_faults(
        "grammar G;",
        "refused",
        &[
            ("s : A ; options {}", "options", "belongs before the first rule"),
            ("tokens {A} tokens {B} s : A ;", "tokens", "only one `tokens`"),
            ("@header {} @parser::header {} s : A ;", "@parser", "only one `@parser::header`"),
            ("tokens {A,} s : A ;", ",", "no comma"),
            ("tokens {a} s : A ;", "a", "starts with a capital"),
            ("channels {C} s : A ;", "channels", "only a lexer grammar"),
            ("s : A ; mode M ; A : 'a' ;", "mode", "only a lexer grammar"),
            ("A : 'a' ;", "G", "no parser rules"),
            ("grammar G ; s : A ;", "grammar", "named once"),
            ("public s : A ;", "public", "no such word"),
            ("fragment s : A ;", "fragment", "only a lexer rule"),
            ("s : mode ; mode : A ;", "mode", "a keyword"),
            ("s : A ; SKIP : 'a' ;", "SKIP", "a constant"),
            ("s : A ; A returns [int n] : 'a' ;", "returns [int n]", "only options"),
            ("s : A* <a=b> ;", "<a=b>", "no options in angle brackets"),
        ],
    );
    assert_faults(
        "lexer grammar G;",
        "refused",
        &[("a : 'a' ;", "a", "cannot have a parser rule")],
    );
    assert_faults(
        "parser grammar G;",
        "refused",
        &[
            ("s : A ; A : 'a' ;", "A", "cannot have a lexer rule"),
            ("s : 'a' 'b' ;", "'a'", "only with a `tokenVocab`"),
        ],
    );
}

#[test]
fn a_lexer_keeps_to_its_commands_and_names() {
    assert_faults(
        "lexer grammar G;",
        "refused",
        &[
            ("A : 'a' | 'b' -> skip ;", "->", "only outermost alternative"),
            ("A : ('a' -> skip) 'b' ;", "->", "only outermost alternative"),
            ("A : 'a' -> less ;", "less", "no command"),
            ("A : 'a' -> skip(1) ;", "skip", "takes no operand"),
            ("A : 'a' -> type ;", "type", "needs an operand"),
            ("A : 'a' ; mode M ; fragment B : 'b' ;", "M", "has no token"),
            ("A : 'a' ; mode A ; B : 'b' ;", "A", "name of a token"),
            ("channels {M} A : 'a' ; mode M ; B : 'b' ;", "M", "name of a mode"),
            ("channels {HIDDEN} A : 'a' ;", "HIDDEN", "a constant"),
            ("A : x='a' ;", "x", "cannot have labels"),
            ("A : 'a' {$text} ;", "$text", "cannot stand in a lexer rule"),
            (r#"A : '\"' ;"#, r#"\""#, "no escape"),
            (r"A : [\'] ;", r"\'", "no escape"),
            (r"A : '\-' ;", r"\-", "no escape"),
            (r"A : [\p{L}-z] ;", r"\p{L}-", "cannot start a range"),
            (r"A : 'abc\u{1F600}' ;", r"\u{1F600}", "only at the start"),
            ("A : ~'😀' ;", "'😀'", "only as"),
        ],
    );
    assert_faults(
        "lexer grammar G;",
        "undefined",
        &[
            ("A : 'a' -> pushMode(Strng) ; mode String ; B : 'b' ;", "Strng", "no mode"),
            ("A : 'a' -> channel(C) ; B : 'b' -> channel(C) ;", "C", "no channel"),
            ("A : 'a' -> type(F) ; fragment F : 'f' ;", "F", "no token type"),
            ("A : 'a' -> type(B) ; B : [b] -> more ;", "B", "no token type"),
            ("tokens {T} A : 'a' T ;", "T", "has no rule"),
        ],
    );
    assert_faults(
        "grammar G;",
        "undefined",
        &[("tokens {T} s : T ; A : 'a' -> type(T) ;", "T", "no token type")],
    );
}

#[test]
fn names_for_the_generated_code_do_not_clash() {
    assert_faults(
        "grammar G;",
        "refused",
        &[
            ("s : A # X | B ;", "s", "all its alternatives or none"),
            ("s : A t # X ; t : B # x ;", "x", "two rules have the label"),
            ("s : A t # T ; t : B ;", "T", "name of a rule"),
            ("s : (A # X) ;", "X", "only an outermost alternative"),
            ("s : x=(A | t) ; t : B ;", "x", "a choice between tokens"),
            ("s : x=(A) ;", "x", "a choice between tokens"),
            ("s : x=A x+=A ;", "x", "two types"),
            ("s : x=t | x=u ; t : A ; u : B ;", "x", "two types"),
            ("s : t=A t ; t : A ;", "t", "name of a rule"),
            ("s : A=B A ;", "A", "name of a token"),
            ("s returns [Map<A, B> n, int s = 0] : A ;", "s", "name of a rule"),
            ("s locals [x: int] : x=A ;", "x", "a variable of this rule"),
            ("s : t ; t[int n] : A ;", "t", "needs arguments"),
            ("s : t[1] ; t : A ;", "t", "takes no arguments"),
            ("s : A {$B.text} ;", "$B", "names nothing"),
            ("s : x=t {f($x);} ; t : A ;", "$x", "needs an attribute"),
            ("s : 'a' ; A : 'a' ; B : 'a' -> skip ;", "'a'", "more than one token"),
        ],
    );
}

#[test]
fn left_recursion_must_be_plain() {
    assert_faults(
        "grammar G;",
        "left-recursion",
        &[
            ("e : (e '+' e) | A ;", "e", "left-recursive"),
            ("e : (e) '+' | A ;", "e", "left-recursive"),
            ("e : (e '+' | A) ;", "e", "left-recursive"),
            ("e[int p] : e[1] '+' | A ;", "e", "left-recursive"),
        ],
    );
}

#[test]
fn their_sound_neighbours_pass() {
    for text in [
        "grammar G; tokens {} tokens {B} @lexer::header {} @header {} s : public ; public : B ;",
        "grammar G; s : x=A # P | x=t # P | x=(A | 'b')* x=. x=~A # A ; t : C=B ; C : 'c' ;",
        "grammar G; e : <assoc=right> x=e '^' (e) | {p}?<fail='m'> A<a=b> ;",
        "grammar G; s : 'a' ; A : 'a' ; B : ('a') ; C : 'a' -> type(A), channel(HIDDEN) ;",
        r"grammar G; s[int n] : x+=t y=A t {$n $x $y $A $t.text $ctx \$no $s::n} ; t : A ;",
        "lexer grammar G; tokens {T} A : 'a' -> type(T), mode(0) ; B : 'b' -> Type(Z) ; C : 'c' -> type(B) ;",
        r"lexer grammar G; A : '\'\\' [\]\-\\] [\p{L}-] '\u{1F600}ab' ;",
    ] {
        assert_eq!(testing::findings(Format::Antlr, text), [""; 0], "{text}");
    }
}

#[test]
fn a_file_is_named_after_its_grammar() {
    let of = |text| findings_among(&[("G.g4", text)]);
    assert_one(&of("grammar H; s : A ;"), ("H", "refused", "only from a file `H.g4`"));
    assert_eq!(findings_among(&[("G (copy).g4", "grammar G; s : A ;")]), [""; 0]);
    assert_one(&of("s : A ;"), ("none", "refused", "has no name"));
}

#[test]
fn a_syntax_error_has_no_echo() {
    let found = findings_among(&[("G.g4", "grammar G\ns : A # X | B ;")]);
    assert_one(&found, ("no `;`", "syntax", "unexpected"));
}

#[test]
fn a_string_of_a_parser_grammar_is_a_rule_of_its_lexer() {
    let parser = ("P.g4", "parser grammar P; options { tokenVocab = L; } s : 'a' 'z' ;");
    let with = |lexer| findings_among(&[parser, ("L.g4", lexer)]);
    assert_one(&with("lexer grammar L; A : 'a' -> less ;"), ("no z", "undefined", "exactly `'z'`"));
    assert_one(&with("lexer grammar L; A : 'a' ; Z : ('z') ;"), ("(z)", "refused", "for `Z`"));
    // These have tokens that their rules do not show.
    assert_eq!(with("grammar L; s : 'z' ; A : 'a' ;"), [""; 0]);
    assert_eq!(with("lexer grammar L; options { tokenVocab = M; } A : 'a' ;"), [""; 0]);
    assert_eq!(findings_among(&[parser]), [""; 0]);
}

#[test]
fn an_import_must_suit_its_importer_which_may_complete_it() {
    let whole = ("W.g4", "lexer grammar W; import P; channels {C} B : 'b' ;");
    let part = ("P.g4", "lexer grammar P; A : 'a' -> channel(C) ;");
    assert_eq!(findings_among(&[whole, part]), [""; 0]);
    assert_eq!(findings_among(&[part, whole]), [""; 0]);
    let found = findings_among(&[whole, ("P.g4", "parser grammar P; s : A ;")]);
    assert_one(&found, ("parser", "refused", "a lexer grammar cannot import a parser grammar"));
    let found = findings_among(&[
        ("G.g4", "grammar G; import GLexer; s : A ;"),
        ("GLexer.g4", "lexer grammar GLexer; A : 'a' ;"),
    ]);
    assert_one(&found, ("GLexer", "refused", "makes a `GLexer` of its own"));
}
