//! One fault gets one diagnostic that names its cure, and what is done on purpose gets no warning.

use crate::support::Folder;
use crate::{findings, findings_in};

/// The file has just this finding, whose message or notes have these words.
fn assert_only(name: &str, text: &str, finding: &str, words: &str) {
    let folder = Folder::with(&[(name, text)]);
    assert_eq!(findings(&folder, name), [finding], "{text}");
    let drawn = folder.run(&format!("check {name}")).out;
    assert!(drawn.contains(words), "{drawn}");
}

#[test]
fn a_token_that_no_lexer_rule_makes_is_a_warning() {
    let grammar = |body: &str| format!("grammar G;\ntop : {body} EOF ;\nWORD : [a-z]+ ;\n");
    assert_only("G.g4", &grammar("WROD WROD"), "warning[undefined] WROD:2", "did you mean `WORD`");
    assert_only("G.g4", &grammar("~INDENT"), "warning[undefined] INDENT:2", "give it a lexer rule");
    let for_a_rule = grammar("Item") + "item : WORD ;\n";
    assert_only("G.g4", &for_a_rule, "warning[undefined] Item:2", "did you mean `item`");
    let declared = grammar("INDENT").replace("top", "tokens { INDENT }\ntop");
    assert_eq!(findings_in("G.g4", &declared), [""; 0]);
    assert_eq!(findings_in("G.g4", "grammar G;\ntop : FED EOF ;\n"), [""; 0]);

    let parser = "parser grammar P;\noptions { tokenVocab = L; }\ntop : WROD EOF ;\n";
    let folder = Folder::with(&[("P.g4", parser)]);
    assert_eq!(findings(&folder, "P.g4"), [""; 0]);
    folder.write("L.g4", "lexer grammar L;\nWORD : [a-z]+ ;\n");
    assert_eq!(findings(&folder, "P.g4"), ["warning[undefined] WROD:3"]);
    folder.write("L.g4", "lexer grammar L;\nWORD : LETTER+ ;\n");
    assert_eq!(findings(&folder, "P.g4 --deny warnings"), ["error[undefined] WROD:3"]);
}

#[test]
fn a_missing_lexer_rule_is_not_also_a_missing_type() {
    let text = "lexer grammar L;\nA : 'a' ;\nB : Name -> type(Name) ;\n";
    assert_eq!(findings_in("L.g4", text), ["error[undefined] Name:3"]);
}

#[test]
fn an_extension_needs_a_base() {
    let text = "tone = \"a\"\ntones =/ \"b\"\ntones =/ \"c\"\nWSP =/ \"_\"\n";
    assert_only("g.abnf", text, "warning[undefined] tones:2", "did you mean `tone`");
    let recursive = "top = key\nkey =/ \"not \" key\n";
    assert_only("g.abnf", recursive, "warning[undefined] key:2", "with `--with`");
    let folder = Folder::with(&[("g.abnf", "tone =/ \"b\"\n"), ("base.abnf", "TONE = \"a\"\n")]);
    assert_eq!(findings(&folder, "g.abnf --with base.abnf"), [""; 0]);
}

#[test]
fn names_that_differ_only_in_case_are_one_fault() {
    for body in ["cell / \"x\"", "*cell", "inner\ninner = cell"] {
        let text = format!("row = Cell\ncell = [DIGIT]\nCell = {body}\n");
        assert_only("g.abnf", &text, "warning[duplicate] cell:3", "names ignore case");
    }
    let core = "row = 1*alpha\nalpha = ALPHA / \"_\"\n";
    assert_only("g.abnf", core, "warning[derivation-cycle] alpha:2", "give `alpha` another name");
    let folder = Folder::with(&[("g.abnf", "Cell = cell / \"x\"\ncell = DIGIT\n")]);
    assert_eq!(findings(&folder, "g.abnf --allow duplicate"), ["warning[derivation-cycle] Cell:1"]);
}

#[test]
fn a_lark_rule_in_capitals_is_one_fault() {
    let cases = [
        (
            "SUM: part (\"+\" part)*\npart: \"1\"",
            "error[syntax] SUM:2",
            "write `sum` in lower case",
        ),
        ("SUM: SUM \"+\" \"1\" | \"1\"", "error[left-recursion] SUM:2", "a name in lower case"),
        ("SUM: (\"(\" SUM \")\")*", "error[refused] SUM:2", "a name in lower case"),
        ("SUM: digit+\nDIGIT: \"1\"", "error[syntax] -:2", "did you mean `DIGIT`"),
        ("Sum: part part\npart: \"1\"", "error[syntax] -:2", "write `sum` for a rule"),
    ];
    for (rules, finding, words) in cases {
        assert_only("g.lark", &format!("start: SUM\n{rules}\n"), finding, words);
    }
    let start = "START: ONE \"+\" ONE\nONE: \"1\"\n";
    assert_only("g.lark", start, "warning[undefined] start:1", "write `start` in lower case");
    assert_eq!(findings_in("g.lark", "top: START\nSTART: \"a\" \"b\"\n"), [""; 0]);
}

#[test]
fn a_start_by_accident_is_named_as_the_cause() {
    let sign = r#"{"type": "STRING", "value": "+"}"#;
    let script = |first: &str| {
        let top =
            format!(r#"{{"type": "REPEAT", "content": {{"type": "SYMBOL", "name": "{first}"}}}}"#);
        format!("{{\"name\": \"t\", \"rules\": {{\"{first}\": {sign},\n\"top\": {top}}}}}")
    };
    let cases = [
        (
            "g.y",
            "%%\nsign: '+';\nitem: sign 'n';\ntop: item | top item;\n",
            "top:4",
            "`%start top`",
        ),
        (
            "g.cfg",
            "Sign -> '+'\nSpare -> Sign\nTop -> Item Spare\nItem -> 'n'\n",
            "Top:3",
            "`%start Top`",
        ),
        ("g.cfg", "Gap -> ' '\nB -> 'b'\nA -> B C\nC -> 'c' | '(' A ')'\n", "A:3", "`%start A`"),
        ("g.cg", "Part -> 'p'\nKit -> Part^2\n", "Kit:2", "`%start Kit`"),
        ("g.abnf", "sign = \"+\"\nlist = sign [rest]\nrest = \",\" list\n", "list:2", "to the top"),
        ("grammar.json", &script("sign"), "top:2", "move it to the top"),
        (
            "p.bpp",
            "Old = go.Old;\nTop = a.One;\nOne = b.Two;\nTwo = c.One;\n",
            "Top:2",
            "`init Top;`",
        ),
    ];
    for (name, text, place, cure) in cases {
        assert_only(name, text, &format!("warning[unreachable] {place}"), cure);
    }
    assert_only("grammar.json", &script("_sign"), "error[refused] _sign:1", "if `top` is meant");
    let declared = "%start sign\n%%\nsign: '+';\ntop: sign 'n';\n";
    assert_only("g.y", declared, "warning[unreachable] top:4", "use it, remove it");
}

#[test]
fn an_alphabet_of_fragments_is_in_use_as_a_whole() {
    let text = "lexer grammar L;\nON : O N ;\nfragment N : [nN] ;\nfragment O : 'o' | 'O' ;\n\
                fragment P : ('p' | 'P') ;\nfragment LETTER_Q : [qQ] ;\n\
                fragment HEX : [a-f] ;\nfragment X : 'x' ;\n";
    assert_eq!(findings_in("L.g4", text), ["note[unreachable] HEX:7", "note[unreachable] X:8"]);
    let lower: String = ('a'..='z').map(|c| format!("fragment L{c} : '{c}' ;\n")).collect();
    assert_eq!(findings_in("L.g4", &format!("lexer grammar L;\nON : Lo Ln ;\n{lower}")), [""; 0]);
}

#[test]
fn a_name_for_things_that_are_in_use_is_only_a_note() {
    let text = "S -> A | B 'x'\nA -> 'a'\nB -> 'b'\nEither -> A | B\nLost -> A | 'y'\n";
    assert_eq!(
        findings_in("g.cfg", text),
        ["note[unreachable] Either:4", "warning[unreachable] Lost:5"]
    );
}

#[test]
fn a_repeat_is_a_warning_where_it_looks_like_a_slip() {
    let antlr = |body: &str| {
        findings_in("G.g4", &format!("grammar G;\ntop : item EOF ;\nitem : {body} ;\nN : 'n' ;\n"))
    };
    assert_eq!(antlr("entry=N | task=N"), [""; 0]);
    assert_eq!(antlr("entry=N | entry=N"), ["warning[duplicate] item:3"]);
    assert_eq!(antlr("N # One | N # Other"), ["warning[duplicate] item:3"]);
    let between: String = ('a'..='h').map(|c| format!("'{c}' | ")).collect();
    assert_eq!(antlr(&format!("N | {between} N")), ["note[duplicate] item:3"]);
    let twice = "a ::= [a-z] - 'x' - 'x'\n";
    assert_only("g.ebnf", twice, "warning[duplicate] a:1", "`a` excludes this twice");
    let minuend = "a ::= ('y' | 'y') - 'x'\n";
    assert_only("g.ebnf", minuend, "warning[duplicate] a:1", "has this alternative twice");
}
