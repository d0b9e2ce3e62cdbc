use std::path::Path;

use crate::model::{Authorship, Expr, Grammar, Model, Start, SymbolKind};
use crate::read::{Format, Reading, testing};

fn outline(text: &str) -> String {
    testing::outline(Format::Antlr, text)
}

fn findings(text: &str) -> Vec<String> {
    testing::findings(Format::Antlr, text)
}

fn grammar_of(model: Model) -> Grammar {
    let Model::Grammar(grammar) = model else { panic!("not a grammar") };
    *grammar
}

/// Writes the files into a new folder, and reads the first.
fn read_files(files: &[(&str, &str)]) -> (Grammar, Reading) {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join("project").join(name);
    for (name, text) in files {
        std::fs::create_dir_all(path(name).parent().unwrap()).unwrap();
        std::fs::write(path(name), text).unwrap();
    }
    let mut reading = Reading::default();
    let main = reading.sources.load(&path(files[0].0)).unwrap();
    (grammar_of(reading.read(Format::Antlr, &main)), reading)
}

fn entries(text: &str) -> Vec<String> {
    let grammar = grammar_of(testing::read(Format::Antlr, text).0);
    let Start::Inferred(entries, _) = &grammar.start else { return Vec::new() };
    entries.iter().map(|&entry| grammar.name(entry).into()).collect()
}

#[test]
fn a_quoted_token_is_the_lexer_rule_that_spells_it() {
    assert_eq!(
        outline(
            "grammar G; s : 'if' '+' '-' 'x' NAME ; IF : 'if' ; PLUS : '\\u002b' {n++;} ; fragment X : 'x' ;"
        ),
        "s = IF PLUS '-' 'x' NAME\nIF := 'i' 'f'\nPLUS := '+' <Action>\nX := 'x'"
    );
}

#[test]
fn decoration_matches_nothing() {
    let text = r#"
        parser grammar G;
        options { superClass = a.B; note = 'x'; }
        tokens { A, B }
        @parser::members { char c = '}'; String s = "{"; /* } */ fn f<'a>() {} }
        s [int[] n] returns [String t = "]"] throws E, F locals [int i]
            options { k = 1; } @init { i = 0; }
            : <assoc=right> A left=s[n[0]] items+=(A | B)*? # First
            | (options { greedy = false; } : A<x=y>)+ (: B)?? # Second
            ;
            catch [E e] { } finally { }
    "#;
    assert_eq!(outline(text), "s = A s (A | B){0,} | A{1,} B{0,1}");
}

#[test]
fn keywords_may_start_a_name() {
    let text = "grammar G; tokens : fragments importer ; fragments : (options_) ; importer : ; options_ : A ;";
    assert_eq!(
        outline(text),
        "tokens = fragments importer\nfragments = options_\nimporter = ε\noptions_ = A"
    );
}

#[test]
fn a_wildcard_or_a_negation_is_one_token() {
    let text = "s : {p()}? . | ~(A | 'b') ;";
    assert_eq!(outline(text), "s = <Predicate> . | @A @'b' ~(A | 'b')");
}

#[test]
fn lexer_rules_are_characters() {
    let text = r"lexer grammar L; channels { C }
        A : [a-c\]\-] [+-] 'x'..'z' ~('\n' | [0-9] | 'a'..'f') -> channel(C), pushMode(M) ;
        mode M;
        Größe : '\u{1F600}\'' [\p{Zl}] ('\n' | EOF) | ;";
    assert_eq!(
        outline(text),
        "A := [\\-\\]a-c] [+\\-] [x-z] [^\\n0-9a-f]\nGröße := ('😀' ''') '\\u{2028}' ('\\n' | <Anchor(End)>) | ε"
    );
}

#[test]
fn surrogates_and_unknown_properties_still_match() {
    assert_eq!(
        outline(r"A : '\uD800'..'\uDBFF' '\uDC00' ;"),
        r"A := [\u{d800}-\u{dbff}] [\u{dc00}]"
    );
    assert_eq!(outline(r"A : ~[\p{InTamil}] ;"), outline("A : . ;"));
}

#[test]
fn case_is_ignored_where_an_option_says_so() {
    let text = "lexer grammar L; options { caseInsensitive = true; }
        A : 'ké' ~[a-c] ; B options { caseInsensitive = false; } : 'k' ;";
    assert_eq!(outline(text), "A := ([Kk] [Éé]) [^A-Ca-c]\nB := 'k'");
}

#[test]
fn only_parser_rules_have_implicit_tokens() {
    assert_eq!(outline("s : A t ; B : C ;"), "s = A t?\nB := C?");
}

#[test]
fn spans_are_tight() {
    let (model, reading) =
        testing::read(Format::Antlr, "s : (A B) + // c\n | /* d */ | x=C # L\n ;");
    let grammar = grammar_of(model);
    let Expr::Choice(alternatives) = grammar.expr(grammar.rules.values()[0].body) else { panic!() };
    let texts: Vec<_> =
        alternatives.iter().map(|&one| reading.sources.text(grammar.span(one))).collect();
    assert_eq!(texts, ["(A B) +", "|", "C"]);
}

#[test]
fn entry_points_end_in_eof() {
    assert_eq!(
        entries("item : A ; file : item* EOF {done();} ; one : (item EOF | EOF) ;"),
        ["file", "one"]
    );
    assert_eq!(entries("top : file ; file : A EOF ;"), ["top"]);
    assert_eq!(entries("file : part EOF ; part : A | '<' file '>' ;"), ["file"]);
    assert_eq!(entries("file : (A end)+ B ; end : ';' | EOF ;"), [""; 0]);
}

#[test]
fn the_importer_and_then_the_first_import_wins() {
    let (grammar, reading) = read_files(&[
        ("Main.g4", "grammar Main; import One, other = Two; a : b c d ;"),
        ("One.g4", "parser grammar One; import Base; a : X ; b : ONE ;"),
        ("Two.g4", "parser grammar Two; import Base; b : X ; c : X ; d : TWO ;"),
        ("../base/v1/Base.g4", "parser grammar Base; b : X ; c : BASE ;"),
    ]);
    assert_eq!(reading.findings, []);
    assert_eq!(testing::outline_grammar(&grammar), "a = b c d\nb = ONE\nc = BASE\nd = TWO");
}

#[test]
fn a_vocabulary_gives_lexer_rules_only() {
    let (grammar, _) = read_files(&[
        ("P.g4", "parser grammar P; options { tokenVocab = L; } s : ';' 'do' ;"),
        ("L.g4", "grammar L; import Words; other : SEMI ; SEMI : ';' ;"),
        ("Words.g4", "lexer grammar Words; DO : 'do' ;"),
    ]);
    assert_eq!(testing::outline_grammar(&grammar), "s = SEMI DO");
    assert!(grammar.rules.values()[1..].iter().all(|rule| rule.authorship == Authorship::Library));
    assert_eq!(grammar.find(SymbolKind::Literal, "do"), grammar.find(SymbolKind::Lexical, "DO"));
}

#[test]
fn the_imports_of_a_vocabulary_are_looked_for_like_any_others() {
    let parser = ("P.g4", "parser grammar P; options { tokenVocab = L; } s : 'do' DO ;");
    let lexer = ("L.g4", "lexer grammar L; import Words; LOOP : DO '!' ;");
    let (grammar, _) =
        read_files(&[parser, lexer, ("../base/Words.g4", "lexer grammar Words; DO : 'do' ;")]);
    assert_eq!(testing::outline_grammar(&grammar), "s = DO DO");
    let (grammar, _) = read_files(&[parser, lexer]);
    assert_eq!(testing::outline_grammar(&grammar), "s = 'do' DO");
}

#[test]
fn only_a_vocabulary_may_be_missing() {
    let (_, reading) =
        read_files(&[("P.g4", "parser grammar P; options { tokenVocab = L; } import Q; s : A ;")]);
    let messages: Vec<_> = reading.findings.iter().map(|finding| &finding.message).collect();
    assert_eq!(messages, ["cannot find the imported grammar `Q`"]);
    assert_eq!(reading.guesses.len(), 1);
}

#[test]
fn a_cycle_of_imports_is_refused() {
    let (_, reading) = read_files(&[
        ("A.g4", "grammar A; import B; a : b ;"),
        ("B.g4", "grammar B; import A; b : X ;"),
    ]);
    let messages: Vec<_> = reading.findings.iter().map(|finding| &finding.message).collect();
    assert_eq!(messages, ["the grammar `A` imports itself"]);
}

#[test]
fn parts_may_import_each_other() {
    let mut files = [
        ("Whole.g4", "grammar Whole; import A; s : a ;"),
        ("A.g4", "grammar A; import B; a : b ;"),
        ("B.g4", "grammar B; import A; b : X ;"),
    ];
    assert_eq!(read_files(&files).1.findings, []);
    files.swap(0, 1);
    assert_eq!(read_files(&files).1.findings, []);
}

#[test]
fn a_part_may_leave_rules_to_its_importer() {
    let (grammar, _) = read_files(&[
        ("Part.g4", "parser grammar Part; list : item+ ;"),
        ("Whole.g4", "grammar Whole; import Part; item : A ;"),
    ]);
    assert_eq!(testing::outline_grammar(&grammar), "list = item{1,}");
}

#[test]
fn extra_files_add_rules() {
    let mut reading = Reading::default();
    let main = reading.sources.add(Path::new("main"), b"s : t '+' ;".into()).unwrap();
    let extra = reading.sources.add(Path::new("extra"), b"t : A ; PLUS : '+' ;".into()).unwrap();
    reading.extra_files.push(extra);
    let grammar = grammar_of(reading.read(Format::Antlr, &main));
    assert_eq!(testing::outline_grammar(&grammar), "s = t PLUS\nt = A\nPLUS := '+'");
}

#[test]
fn what_is_never_closed_is_reported_where_it_opens() {
    assert_eq!(
        findings("a : 'x ;\nb : (A | B ;\nC : [a-z ;\nd : { x ;\ne : A ; /* end"),
        [
            "syntax at \"'\": this string is never closed",
            "syntax at \"(\": this `(` is never closed",
            "syntax at \"[\": this `[` is never closed",
            "syntax at \"{\": this `{` is never closed",
            "syntax at \"/\": this comment is never closed",
        ]
    );
}

#[test]
fn each_fault_has_one_error() {
    let cases = [
        ("a : A\nb : B ;", "unexpected `:`"),
        ("a : ‘x’ ;", "unexpected curly quote"),
        ("a : '' ;", "a string cannot be empty"),
        ("a : x= ;", "the label `x` labels nothing"),
        ("a : A [0-9] ;", "only a lexer rule can have a set"),
        ("a : A -> skip ;", "only a lexer rule can have commands"),
        ("a : ~b ;", "`~` takes tokens"),
        ("A : b ;", "cannot use the parser rule `b`"),
        ("A : ~B ;", "takes characters"),
        ("A : ~'ab' ;", "`'ab'` is not one character"),
        ("A : [z-a] ;", "this range ends before it starts"),
        ("A : [] ;", "a set cannot be empty"),
        ("A : '\\u12' ;", "four hexadecimal digits"),
        (&format!("a : {}", "(".repeat(100_000)), "levels deep"),
        (&format!("a : {}A{} ;", "(".repeat(501), ")".repeat(501)), "levels deep"),
    ];
    for (text, words) in cases {
        let found = findings(text);
        assert!(matches!(&found[..], [only] if only.contains(words)), "{words}: {found:?}");
    }
}

#[test]
fn a_header_tells_the_format() {
    let recognises = super::DIALECT.recognises;
    assert!(recognises("/* c */\n// d\nlexer grammar L ;"));
    assert!(!recognises("grammar = rule+ ;") && !recognises("grammar;"));
}
