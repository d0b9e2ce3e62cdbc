//! The lints on tokens: each fault beside a grammar that lacks it, in every engine where it can occur.

mod random;

use serde_json::{Value, json};

use crate::support::Folder;
use crate::{findings, snapshot, transcript};

const CLEAN: [&str; 0] = [];

/// What the lints on tokens find, each as `code subject`.
fn faults(folder: &Folder, arguments: &str) -> Vec<String> {
    let fault = |found: String| {
        let (_, rest) = found.split_once('[')?;
        let (lint, place) = rest.split_once("] ")?;
        let is_own = ["shadowed-token", "hidden-token", "greedy"].contains(&lint);
        assert!(is_own || !found.starts_with("error"), "{found}");
        is_own.then(|| format!("{lint} {}", place.rsplit_once(':').unwrap().0))
    };
    findings(folder, arguments).into_iter().filter_map(fault).collect()
}

fn antlr(rules: &str) -> Vec<String> {
    faults(&Folder::with(&[("G.g4", &format!("grammar G; {rules}"))]), "G.g4")
}

fn lexer(rules: &str) -> Vec<String> {
    faults(&Folder::with(&[("L.g4", &format!("lexer grammar L; {rules}"))]), "L.g4")
}

/// Under `lark-earley`, `lark-lalr` and `llguidance`.
fn lark(text: &str) -> [String; 3] {
    let folder = Folder::with(&[("g.lark", text)]);
    ["lark-earley", "lark-lalr", "llguidance"]
        .map(|engine| faults(&folder, &format!("g.lark --engine {engine}")).join(", "))
}

fn tree_sitter(rules: Value, settings: Value) -> Vec<String> {
    let mut grammar = json!({ "name": "t", "rules": rules });
    grammar.as_object_mut().unwrap().extend(settings.as_object().unwrap().clone());
    faults(&Folder::with(&[("grammar.json", &grammar.to_string())]), "grammar.json")
}

/// A name, a `/pattern/` or a `'string'` of tree-sitter.
fn leaf(word: &str) -> Value {
    let inner = || &word[1..word.len() - 1];
    match word.as_bytes()[0] {
        b'/' => json!({ "type": "PATTERN", "value": inner() }),
        b'\'' => json!({ "type": "STRING", "value": inner() }),
        _ => json!({ "type": "SYMBOL", "name": word }),
    }
}

/// Leaves with spaces between them, in alternatives with ` | ` between them.
fn body(text: &str) -> Value {
    let row =
        |row: &str| json!({ "type": "SEQ", "members": Vec::from_iter(row.split(' ').map(leaf)) });
    json!({ "type": "CHOICE", "members": Vec::from_iter(text.split(" | ").map(row)) })
}

#[test]
fn a_token_is_shadowed_by_what_it_matches_and_not_by_its_spelling() {
    assert_eq!(
        lexer("ID : [a-z]+ ; IF : I F ; fragment I : 'i' ; fragment F : 'f' ;"),
        ["shadowed-token IF"]
    );
    assert_eq!(lexer("IF : 'if' ; ID : [a-z]+ ;"), CLEAN);
    assert_eq!(lexer("A : [a-m] ; B : [n-z] ; C : [a-z] ;"), ["shadowed-token C"]);
    assert_eq!(lexer("A : [a-m] ; B : [o-z] ; C : [a-z] ;"), CLEAN);
    assert_eq!(lexer("A : [a-m]+ ; B : [n-z]+ ; C : [a-z]+ ;"), CLEAN);
    assert_eq!(lexer("A : 'if' ; B : 'IF' ;"), CLEAN);
    assert_eq!(
        lexer("options { caseInsensitive = true; } A : 'if' ; B : 'IF' ;"),
        ["shadowed-token B"]
    );
    assert_eq!(antlr("s : (SIGN | '+' | '-') EOF ; SIGN : [+-] ;"), ["shadowed-token SIGN"]);
    assert_eq!(antlr("s : (SIGN | '+') EOF ; SIGN : [+-] ;"), CLEAN);
}

#[test]
fn a_lazy_loop_stops_a_rival_and_the_token_itself() {
    assert_eq!(lexer("A : '<' .*? '>' ; B : '<>>' ;"), CLEAN);
    assert_eq!(lexer("A : '<' .* '>' ; B : '<>>' ;"), ["shadowed-token B"]);
    assert_eq!(lexer("A : '<' ~'>'* '>' ; B : '<' .*? '>' ;"), ["shadowed-token B"]);
}

#[test]
fn tokens_compete_only_within_a_mode() {
    let open = "ID : [a-z]+ ; OPEN : '<' -> pushMode(M) ; mode M;";
    assert_eq!(lexer(&format!("{open} IF : 'if' ;")), CLEAN);
    assert_eq!(lexer(&format!("{open} N : [a-z]+ ; IF : 'if' ;")), ["shadowed-token IF"]);
    let string = "OPEN : '\"' -> more, pushMode(M) ; mode M;";
    assert_eq!(
        lexer(&format!("{string} ANY : . -> more ; END : '\"' -> popMode ;")),
        ["shadowed-token END"]
    );
    assert_eq!(lexer(&format!("{string} END : '\"' -> popMode ; ANY : . -> more ;")), CLEAN);
}

#[test]
fn a_loss_that_changes_nothing_or_rests_on_code_is_no_fault() {
    assert_eq!(lexer("WS : [ \\n]+ -> skip ; NL : '\\n' -> skip ;"), CLEAN);
    assert_eq!(lexer("A : [ab] ; B : 'b' -> type(A) ;"), CLEAN);
    assert_eq!(lexer("INT : DIGIT+ ; DIGIT : [0-9] ;"), CLEAN);
    assert_eq!(
        antlr("s : INT DIGIT EOF ; INT : DIGIT+ ; DIGIT : [0-9] ;"),
        ["shadowed-token DIGIT"]
    );
    assert_eq!(lexer("ID : [a-z]+ {p()}? ; IF : 'if' ;"), CLEAN);
    assert_eq!(lexer("ID : [a-z]+ {a();} ; IF : 'if' ;"), CLEAN);
    assert_eq!(lexer("ID : [a-z]+ ; IF : 'if' {p()}? ;"), ["shadowed-token IF"]);
    assert_eq!(lexer("options { superClass = B; } ID : [a-z]+ ; IF : 'if' ;"), CLEAN);
    assert_eq!(lexer("A : 'a' ; LAST : 'a' EOF ;"), CLEAN);
}

#[test]
fn a_lexer_its_parser_and_its_importer_report_a_token_once() {
    let folder = Folder::with(&[
        (
            "L.g4",
            "lexer grammar L; import Words; ID : [a-z]+ ; IF : 'if' ; DO : 'do' ; WS : ' ' -> skip ;",
        ),
        ("Words.g4", "lexer grammar Words; OF : 'of' ;"),
        ("P.g4", "parser grammar P; options { tokenVocab = L; } s : IF ID EOF | ID WS ID EOF ;"),
    ]);
    let shadowed = ["shadowed-token IF", "shadowed-token DO", "shadowed-token OF"];
    assert_eq!(faults(&folder, "L.g4"), shadowed);
    assert_eq!(faults(&folder, "P.g4"), ["hidden-token WS", "shadowed-token IF"]);
    assert_eq!(faults(&folder, "."), [&shadowed[..], &["hidden-token WS"]].concat());
}

#[test]
fn a_contextual_lexer_shadows_only_where_both_tokens_can_come() {
    let alike = "\nCELL: /[a-z]+/\nMACRO: /[a-z]+/\n";
    let only_lalr = ["", "shadowed-token MACRO", ""];
    assert_eq!(lark(&format!("start: CELL | MACRO \"[\"{alike}")), only_lalr);
    assert_eq!(lark(&format!("start: CELL \"=\" MACRO{alike}")), [""; 3]);
    assert_eq!(
        lark(&format!("start: call | \"!\" (CELL | call)\ncall: MACRO \"[\"{alike}")),
        only_lalr
    );
    // The two places share a state, and so their lookaheads.
    assert_eq!(lark(&format!("start: \"1\" x CELL | \"2\" x MACRO\nx: \"3\"{alike}")), only_lalr);
    assert_eq!(lark("start: NAME | \"if\" \"(\"\nNAME: /[a-z]+/\n"), [""; 3]);
    assert_eq!(
        lark("start: NAME | IF \"(\"\nNAME: /[a-z]+/\nIF: /if/\n"),
        ["", "shadowed-token IF", ""]
    );
    assert_eq!(
        lark("start: \"a\" NL \"b\"\nNL: \"\\n\"\nWS: /[ \\n]/\n%ignore WS\n"),
        ["", "shadowed-token NL", "shadowed-token NL"]
    );
}

#[test]
fn a_priority_wins_over_a_keyword_and_over_a_longer_match() {
    let check = |text| faults(&Folder::with(&[("g.lark", text)]), "g.lark --engine lark-lalr");
    assert_eq!(
        check("start: NAME | IF \"(\"\nNAME.2: /[a-z]+/\nIF: \"if\"\n"),
        ["shadowed-token IF"]
    );
    assert_eq!(
        check("start: INT | REAL\nINT.2: /[0-9]+/\nREAL: /[0-9]+[.]/\n"),
        ["shadowed-token REAL"]
    );
    assert_eq!(check("start: IF | NAME\nIF.2: /if\\b/\nNAME: /if[a-z]+/\n"), CLEAN);
}

#[test]
fn tree_sitter_goes_by_precedence_strings_and_the_word() {
    let rules = |start, name: Value| json!({ "s": body(start), "name": name, "kind": leaf("/[a-z][a-z]/") });
    let name = || leaf("/[a-z]+/");
    assert_eq!(tree_sitter(rules("name | kind '('", name()), json!({})), ["shadowed-token kind"]);
    assert_eq!(tree_sitter(rules("name '=' kind", name()), json!({})), CLEAN);
    assert_eq!(
        tree_sitter(rules("name | 'if' '(' kind", name()), json!({ "word": "name" })),
        CLEAN
    );
    let ranked = |rank| json!({ "type": "TOKEN", "content": { "type": "PREC", "value": rank, "content": name() } });
    assert_eq!(
        tree_sitter(rules("name | 'if' '(' kind", ranked(1)), json!({})),
        ["shadowed-token if"]
    );
    assert_eq!(tree_sitter(rules("name | kind '('", ranked(-1)), json!({})), CLEAN);
}

#[test]
fn a_token_is_hidden_by_each_command_that_keeps_it_from_the_parser() {
    let with =
        |command| antlr(&format!("s : A GAP B EOF ; A : 'a' ; B : 'b' ; GAP : ' ' {command} ;"));
    for command in ["-> skip", "-> channel(HIDDEN)", "-> more", "-> type(A)"] {
        assert_eq!(with(command), ["hidden-token GAP"], "{command}");
    }
    assert_eq!(with(""), CLEAN);
    assert_eq!(with("-> skip ; TAB : '\\t' -> type(GAP)"), CLEAN);
    assert_eq!(antlr("s : 'a' ' ' 'b' EOF ; GAP : ' ' -> skip ;"), ["hidden-token GAP"]);
    assert_eq!(antlr("s : D D EOF ; fragment D : [0-9] ; X : D 'x' ;"), ["hidden-token D"]);
}

#[test]
fn a_hidden_token_is_found_beside_one_that_is_never_made() {
    let with = |body| antlr(&format!("s : {body} EOF ; A : 'a' ; GAP : ' ' -> skip ;"));
    for body in ["LOST GAP A", "A GAP LOST", "LOST (A GAP A)?"] {
        assert_eq!(with(body), ["hidden-token GAP"], "{body}");
    }
    assert_eq!(with("LOST GAP? A"), CLEAN);
}

#[test]
fn a_shadowed_token_that_no_sentence_misses_gets_a_note() {
    let is_warning = |rules: &str| {
        let text = format!("grammar G; {rules} ID : [a-z]+ | QUOTED ; QUOTED : '`' [a-z]* '`' ;");
        let all = findings(&Folder::with(&[("G.g4", &text)]), "G.g4");
        all.iter().find(|own| own.contains("[shadowed-token]")).unwrap().starts_with("warning")
    };
    assert!(!is_warning("s : (ID | QUOTED) EOF ;"));
    assert!(!is_warning("s : user EOF ; user : name | QUOTED ; name : ID ;"));
    assert!(is_warning("s : user EOF ; user : ID # Plain | QUOTED # Quoted ;"));
    assert!(is_warning("s : (ID | QUOTED) '=' QUOTED EOF ;"));
    assert!(is_warning("s : ('0' | QUOTED) ID EOF ;"));
    assert!(!is_warning("s : ID EOF ; unused : '=' QUOTED ;"));
}

#[test]
fn a_hidden_token_that_no_rule_needs_is_no_fault() {
    let with = |body| antlr(&format!("s : {body} EOF ; A : 'a' ; NL : '\\n' -> skip ;"));
    for body in ["A NL? A", "A NL* A", "(A | NL)*", "~NL"] {
        assert_eq!(with(body), CLEAN, "{body}");
    }
    for body in ["A NL+", "A (NL A)*", "A (';' | NL) A"] {
        assert_eq!(with(body).len(), 1, "{body}");
    }
    assert_eq!(
        lark("start: \"a\" WS \"b\"\nWS: \" \"\n%ignore WS\n"),
        ["", "hidden-token WS", "hidden-token WS"]
    );
}

#[test]
fn an_optional_use_is_harmless_where_the_engine_multiplies_it_out() {
    assert_eq!(lark("start: \"a\" WS? \"b\"\nWS: \" \"\n%ignore WS\n"), [""; 3]);
}

#[test]
fn a_parser_may_live_on_a_channel_of_its_own() {
    let rules = ["A", "B", "C"].map(|name| format!("{name} : '{name}' -> channel(D) ;")).concat();
    let with = |body| {
        let folder = Folder::with(&[
            ("L.g4", &format!("lexer grammar L; channels {{ D }} X : 'x' ; {rules}")),
            ("P.g4", &format!("parser grammar P; options {{ tokenVocab = L; }} s : {body} EOF ;")),
        ]);
        faults(&folder, "P.g4")
    };
    assert_eq!(with("A B C"), CLEAN);
    assert_eq!(with("X A"), ["hidden-token A"]);
}

#[test]
fn a_token_that_no_parser_asks_for_gets_a_note() {
    let folder = Folder::with(&[
        ("L.g4", "lexer grammar L;\nID : [a-z]+ ;\nIF : 'if' ;\nDO : 'do' ;\nOF : 'of' ;"),
        ("G.g4", "grammar G; s : ID EOF ; ID : [a-z]+ ; IF : 'if' ;"),
    ]);
    let severities =
        |file| Vec::from_iter(findings(&folder, file).iter().map(|own| own.starts_with("warning")));
    assert_eq!((severities("G.g4"), severities("L.g4")), (vec![false], vec![true; 3]));
    folder.write("P.g4", "parser grammar P; options { tokenVocab = L; } s : IF 'of' EOF ;");
    assert_eq!(severities("L.g4"), [true, false, true]);
}

#[test]
fn one_rule_before_many_keywords_is_one_fault() {
    let keywords = String::from_iter(('a'..='z').map(|own| format!("K{own} : 'k{own}' ;")));
    assert_eq!(lexer(&format!("ID : [a-z]+ ; {keywords}")), ["shadowed-token Ka"]);
}

#[test]
fn a_token_is_greedy_if_nothing_can_stop_it_in_time() {
    let note = |rest| lark(&format!("start: \"<\" BODY \">\"\n{rest}\n"));
    assert_eq!(note("BODY: /.+/"), ["greedy BODY"; 3]);
    assert_eq!(note("BODY: /[^>]+/"), [""; 3]);
    assert_eq!(note("BODY: /.+/\n%ignore \"\\n\""), [""; 3]);
    assert_eq!(note("BODY: /.+/\n%ignore \" \""), ["greedy BODY"; 3]);
    assert_eq!(
        lark("start: \"<\" value \">\" | value\nvalue: BODY\nBODY: /[^<]+/\n"),
        ["greedy BODY"; 3]
    );
    assert_eq!(lark("start: \"<\" BODY (\">\" | \"\\n\")\nBODY: /.+/\n"), [""; 3]);
    assert_eq!(lark("start: WORD \" \"? WORD\nWORD: /[a-z]+/\n"), [""; 3]);
    assert_eq!(lark("start: WORD+\nWORD: /[a-z]+/\n"), [""; 3]);
    let rules = |text| json!({ "s": body("'<' text '>'"), "text": leaf(text) });
    assert_eq!(tree_sitter(rules("/[^<]+/"), json!({})), ["greedy text"]);
    assert_eq!(tree_sitter(rules("/[^>]+/"), json!({})), CLEAN);
}

#[test]
fn a_rival_or_a_later_token_can_be_what_runs_on() {
    let pair = "s : KEY '=' TEXT EOF ; KEY : [a-z]+ ; WS : ' ' -> skip ;";
    assert_eq!(antlr(&format!("{pair} TEXT : ~[\\n]+ ;")), ["greedy TEXT"]);
    assert_eq!(antlr(&format!("{pair} TEXT : '\"' ~[\\n]+ ;")), CLEAN);
    let strings = "s : S ',' S EOF ; WS : ' ' -> skip ;";
    assert_eq!(antlr(&format!("{strings} S : '\"' .* '\"' ;")), ["greedy S"]);
    assert_eq!(antlr(&format!("{strings} S : '\"' .*? '\"' ;")), CLEAN);
    let shift = "s : '>' '>' 'a' EOF | '>>' EOF ;";
    assert_eq!(antlr(shift), ["greedy >>"]);
    assert_eq!(antlr(&format!("{shift} WS : ' ' -> skip ;")), CLEAN);
}

#[test]
fn each_finding_shows_a_text_both_places_and_the_cure() {
    let folder = Folder::with(&[
        (
            "Signs.g4",
            "grammar Signs;\ns : (SIGN | PLUS | MINUS) N EOF ;\nPLUS : '+' ;\nMINUS : '-' ;\nSIGN : [+-] ;\nN : [0-9]+ ;\n",
        ),
        ("cells.lark", "start: CELL | MACRO \"[\" start \"]\"\nCELL: /[a-z]+/\nMACRO: /[a-z]+/\n"),
        ("F.g4", "grammar F;\ns : DIGIT EOF ;\nfragment DIGIT : [0-9] ;\nX : DIGIT 'x' ;\n"),
        ("Pair.g4", "grammar Pair;\ns : KEY '=' TEXT EOF ;\nKEY : [a-z]+ ;\nTEXT : ~[\\n]+ ;\n"),
    ]);
    let commands =
        ["check Signs.g4", "check cells.lark --engine lark-lalr", "check F.g4", "check Pair.g4"];
    snapshot("token_lints", transcript(&folder, &commands));
}

#[test]
fn a_token_that_can_be_followed_by_way_of_another_rule_is_not_greedy() {
    let tokens = "end : NL | REM ; NL : '\\n' ; REM : '#' ~'\\n'* ;";
    assert_eq!(antlr(&format!("s : 'a' end 'b' EOF ; {tokens}")), ["greedy REM"]);
    assert_eq!(antlr(&format!("s : 'a' end* end 'b' EOF ; {tokens}")), CLEAN);
}

#[test]
fn a_search_that_cannot_end_says_so_and_the_other_tokens_are_still_judged() {
    // Its automaton has to keep the last sixteen characters in mind.
    let wide = |name| format!("{name} : [01]* '1' {};\n", "[01] ".repeat(15));
    let rules = format!("lexer grammar L;\n{}{}ID : [a-z]+ ;\nIF : 'if' ;", wide("A"), wide("B"));
    let folder = Folder::with(&[("L.g4", &rules)]);
    assert_eq!(
        findings(&folder, "L.g4"),
        ["note[shadowed-token] -:1", "warning[shadowed-token] IF:5"]
    );
    assert_eq!(findings(&folder, "L.g4 --allow shadowed-token"), CLEAN);
}

#[test]
fn a_token_that_nests_is_judged_by_its_shorter_texts() {
    let pairs = [
        ("'(' A? ')'", "'(' B? ')'"),
        ("~'x'+", "'{' (B | ~[{}x])* '}'"),
        ("~'x'+", "'(' B* ')' | '[' B* ']'"),
        ("'/*' (A | .)*? '*/'", "'/*' (B | .)*? '*/'"),
        ("~'x'+", "'<' F ; fragment F : '(' F? ')'"),
    ];
    for (first, second) in pairs {
        let rules = format!("grammar G; s : (A | 'x' B) EOF ; A : {first} ; B : {second} ;");
        let folder = Folder::with(&[("G.g4", &rules)]);
        assert_eq!(findings(&folder, "G.g4"), ["warning[shadowed-token] B:1"], "{second}");
        assert!(folder.run("check G.g4").out.contains("`B` wins with no text that was tried"));
    }
    assert_eq!(lexer("A : '()' | '(())' | '((()))' | '(((())))' ; B : '(' B? ')' ;"), CLEAN);
    assert_eq!(lexer("A : '/*' .*? '*/' ; B : '/*' (B | .)*? '*/' ;"), CLEAN);
}

#[test]
fn blanks_that_a_mode_keeps_as_content_get_a_note() {
    let with = |mode| {
        let rules = format!("lexer grammar L; {mode} TEXT : ~'\"'+ ; NL : '\\n' -> skip ;");
        findings(&Folder::with(&[("L.g4", &rules)]), "L.g4")
    };
    assert_eq!(with("OPEN : '\"' -> mode(M) ; mode M;"), ["note[shadowed-token] NL:1"]);
    assert_eq!(with(""), ["warning[shadowed-token] NL:1"]);
}

#[test]
fn the_example_of_lark_has_no_fault_under_either_parser() {
    let folder = Folder::with(&[("g.lark", &crate::read("examples/recipe.lark"))]);
    for engine in ["lark-earley", "lark-lalr"] {
        assert_eq!(findings(&folder, &format!("g.lark --engine {engine}")), CLEAN);
    }
}
