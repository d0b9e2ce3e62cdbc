//! Each row was tried on Bison 3.8.2.

use crate::read::{Format, testing};

/// Each text has one fault, at this part and with these words, and its model is sound.
fn assert_refused(rows: &[(&str, &str, &str)]) {
    for (text, part, words) in rows {
        let found = testing::findings(Format::Bison, text);
        let start = format!("refused at {part:?}: ");
        let is_it = |only: &String| only.starts_with(&start) && only.contains(words);
        assert!(matches!(&found[..], [only] if is_it(only)), "{text}: {found:?}");
    }
}

#[test]
fn a_symbol_has_each_property_once() {
    assert_refused(&[
        ("%token A %nterm A %% s: A;", "A", "cannot be a nonterminal"),
        ("%nterm x %left x %% s: ;", "x", "cannot be a nonterminal"),
        ("%nterm error %% s: ;", "error", "cannot be a nonterminal"),
        ("%left A %right A %% s: A;", "A", "has a precedence already"),
        (r#"%token A "a" %left A %left "a" %% s: A;"#, "\"a\"", "has a precedence already"),
        (r"%left 'A' %left '\101' %% s: ;", r"'\101'", "has a precedence already"),
        ("%token <a> A %type <a> A %% s: A;", "A", "has a type already"),
        ("%printer {} <*> <> %printer {} <*> %% s: ;", "<*>", "has a printer already"),
        ("%token A 300 B 300 %% s: A B;", "300", "`A` has this number already"),
        ("%token A 97 %% s: A 'a';", "97", "`a` has this number already"),
        ("%token A 300 %token A 301 %% s: A;", "301", "has the number 300 already"),
        ("%token A 99999999999 %% s: A;", "99999999999", "no number above"),
    ]);
}

#[test]
fn a_declaration_has_its_own_operands_and_place() {
    assert_refused(&[
        ("%token <a> %% s: ;", "%token", "takes tokens"),
        (r#"%token A "a" 300 %% s: A;"#, "%token", "takes tokens"),
        ("%token A = 300 %% s: A;", "%token", "takes tokens"),
        (r#"%left "a" 3 %% s: ;"#, "%left", "takes tokens"),
        ("%nterm 'a' %% s: ;", "%nterm", "takes names"),
        ("%expect %% s: ;", "%expect", "takes one number"),
        ("%union %% s: ;", "%union", "takes one block"),
        ("%destructor {} %% s: ;", "%destructor", "and then symbols"),
        ("%debug x %% s: ;", "%debug", "takes no operands"),
        ("%% s: A; %token A t: A;", "%token", "needs a `;`"),
        ("%% s: ; %debug;", "%debug", "belongs before the first `%%`"),
        ("%% s: ; %{ %}", "%{", "belongs before the first `%%`"),
        ("%define lr.type lr1 %% s: ;", "lr1", "must be `lalr`"),
        ("%define api.pure full %define api.pure false %% s: ;", "false", "has two values"),
        (r#"%require "3.10" %% s: ;"#, "\"3.10\"", "later than Bison 3.8.2"),
        (r#"%language "rust" %% s: ;"#, "\"rust\"", "writes only"),
    ]);
}

#[test]
fn what_only_other_yaccs_take_is_refused() {
    assert_refused(&[
        ("%TOKEN A %% s: A;", "%TOKEN", "another Yacc"),
        (r#"%ident "x" %% s: ;"#, "%ident", "another Yacc"),
        ("%% s: 'a' = {x};", "=", "no `=` before an action"),
        ("%% a$b: ;", "a$b", "only ASCII"),
        ("%token größe %% s: größe;", "größe", "only ASCII"),
        ("%% s: 'é';", "'é'", "one byte"),
        (r"%% s: '\0';", r"'\0'", "from 1 to 255"),
    ]);
}

#[test]
fn an_alternative_has_each_modifier_once() {
    assert_refused(&[
        ("%% s: %empty {a} {b};", "%empty", "not empty"),
        ("%% s: %empty %?{a} {b};", "%empty", "not empty"),
        ("%% s: %empty %empty;", "%empty", "only one"),
        ("%% s: 'a' %prec A %prec B;", "%prec", "only one"),
        ("%% s: 'a' %prec s;", "s", "needs a token"),
        ("%% s: 'a' %dprec 0;", "0", "above 0"),
        ("%% s: 'a' %merge 1;", "1", "needs a `<tag>`"),
        ("%% s: 'a'[x][y];", "y", "follows no symbol"),
        ("%% s: 'a' | [x];", "x", "follows no symbol"),
    ]);
}

#[test]
fn code_names_only_what_it_can_see() {
    assert_refused(&[
        ("%% s: 'a' {$2;};", "$2", "is past"),
        ("%% s: 'a' {@2;} 'b';", "@2", "is past"),
        ("%% s[r]: 'a' {$s;};", "$s", "names nothing"),
        ("%% s: {$t;} t; t: ;", "$t", "names nothing"),
        ("%% s: {$s;} 'a';", "$s", "names nothing"),
        ("%% s: s 'a' {$s;} | ;", "$s", "more than one"),
        ("%union {} %% s: 'a' {$$;} | {$$;};", "$$", "has no type"),
        ("%type <a> s %% s: 'a' {$$ = $1;};", "$1", "has no type"),
        ("%type <a> s %% s: {$<a>$;} 'a' {$$ = $1;};", "$1", "has no type"),
        ("%type <a> s %% s: {$$ = $0;};", "$0", "has no type"),
        ("%% s: 'a' {$<t>1; $1;};", "$1", "has no type"),
    ]);
}

#[test]
fn a_syntax_error_has_no_echo() {
    let found = testing::findings(Format::Bison, "%union * {}\n%%\ns: ;");
    assert!(matches!(&found[..], [only] if only.starts_with("syntax")), "{found:?}");
}

#[test]
fn their_sound_neighbours_pass() {
    for text in [
        "%token A 300 %token A 300 'a' 97 %nterm s %nterm s %% s: A;",
        r#"%name-prefix="a" %header %parse-param {a} {b} %require "3.8.2" %% s: ;"#,
        "%define api.pure %define api.pure %% s: A %token A;",
        "%% s: %empty {a} | %empty %?{a} | 'a' %expect 0 %expect-rr 0;",
        "%% s: 'a' {} 'b' {$3; $2; $0; $-1; @$; $ ;};",
        "%% s: 'a' {\"\\\"$2\" '$' /* $3 */ // $4 \\\n $5 \n};",
        "%% s[r]: t[x] t {$r; $[x]; @x; $x.y; $x-1; $t;} | {$r;} t[u]: {$u;}",
        "%% s: {$m;}[m] t.u {$m; $[t.u];} | s {$s;} 'a'; t.u: ;",
        r#"%token <a> A "a" %% s: <a>{$$;} "a" {$$ = $1 + $2 + $<a->b>0;}; %type <a> s;"#,
    ] {
        assert_eq!(testing::findings(Format::Bison, text), [""; 0], "{text}");
    }
}
