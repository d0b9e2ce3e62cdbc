use crate::read::Format::Bnf;
use crate::read::testing::{assumed_at, detected, findings, outline, outline_with, spans};

#[test]
fn names_hold_spaces_and_punctuation() {
    let text = "<a: b/c> ::= < x  y > \"<\" <x\n y> '>'\n  | \"\"\n⟨x y⟩ → \"é\"";
    assert_eq!(outline(Bnf, text), "a: b/c = x y '<' x y '>' | ε\nx y = 'é'");
}

#[test]
fn a_semicolon_is_a_comment_or_a_terminator() {
    let text = "; title\n<a> ::= \"x\" ; not <b>\n | \";\";\n<b> ::= ; <c> ::= <a>;";
    assert_eq!(outline(Bnf, text), "a = 'x' | ';'\nb = ε\nc = a");
    assert_eq!(outline(Bnf, "<a> ::= x <b>;\n<b> ::= y;"), "a = 'x' b\nb = 'y'");
    assert_eq!(outline(Bnf, "<a> ::= x <b>;\n<b> ::= y"), "a = 'x' b ';'\nb = 'y'");
}

#[test]
fn beside_quoted_terminals_all_brackets_are_operators() {
    let text = "<a> ::= ( \"x\" <a> )+ [ <a> ] { <a> } { <a> }? [0-9] END";
    assert_eq!(outline(Bnf, text), "a = ('x' a){1,} a{0,1} a{0,} a{0,1} [0-9] ('E' 'N' 'D')");
}

#[test]
fn without_quotes_punctuation_stands_for_itself() {
    let text = "<e> ::= <e>+<e> | ( <e> ) | <e> * x | <e> < <e> | \" <e> \" | <e> || <e> | x[]";
    assert_eq!(
        outline(Bnf, text),
        "e = e '+' e | '(' e ')' | e '*' 'x' | e '<' e | '\"' e '\"' | e ('|' '|') e | 'x' '[' ']'"
    );
    assert_eq!(outline(Bnf, "<b> ::= ( | ) | [ | ] | x ]"), "b = '(' | ')' | '[' | ']' | 'x' ']'");
}

#[test]
fn a_subscript_is_no_optional_part() {
    assert_eq!(outline(Bnf, "<e> ::= x[<e>] | x [<e>]"), "e = 'x' '[' e ']' | 'x' e{0,1}");
}

#[test]
fn a_backslash_escapes_only_a_lone_quote() {
    let text = r#"<a> ::= "\"" | "\" | "\n" | (? any other ?)"#;
    assert_eq!(outline(Bnf, text), r#"a = '"' | '\' | '\' 'n' | ? any other ?"#);
    assert_eq!(assumed_at(Bnf, text), [r#""\"""#, r#""\n""#, "? any other ?"]);
}

#[test]
fn without_quotes_operators_are_owned_up_to() {
    let text = "<e> ::= <e>+ ( x | y ) [ <e> ] { <e> }";
    assert_eq!(outline(Bnf, text), "e = e{1,} ('x' | 'y') e{0,1} e{0,}");
    assert_eq!(assumed_at(Bnf, text), ["+", ")", "]", "}"]);
}

#[test]
fn an_indented_assignment_starts_no_rule() {
    assert_eq!(outline(Bnf, "<s> ::= x |\n  <s> := <s>"), "s = 'x' | s ':' '=' s");
}

#[test]
fn the_empty_string_has_several_spellings() {
    assert_eq!(outline(Bnf, "<a> ::= ε | λ | λ <a> |\n<b> ::="), "a = ε | ε | 'λ' a | ε\nb = ε");
}

#[test]
fn dots_between_characters_are_a_range() {
    assert_eq!(outline(Bnf, "<a> ::= 0 | 1 | ... | 9 | a..f"), "a = '0' | [1-9] | [a-f]");
    assert_eq!(assumed_at(Bnf, "<a> ::= <a> | ... | <a>"), ["..."]);
}

#[test]
fn in_sql_braces_group_and_dots_repeat() {
    let text = "<l> ::= <l>... [ { <l> X }... ] { A | B } ( <l> )";
    assert_eq!(outline(Bnf, text), "l = l{1,} (l 'X'){1,}{0,1} ('A' | 'B') '(' l ')'");
}

#[test]
fn in_sql_a_lone_operator_is_a_terminal() {
    let text = "<a> ::= |\n\n<b> ::=\n  ||\n<c> ::= [\n<d> ::= \"\n<e> ::= {-\n<f> ::= <a>...";
    assert_eq!(
        outline(Bnf, text),
        "a = '|'\nb = '|' '|'\nc = '['\nd = '\"'\ne = '{' '-'\nf = a{1,}"
    );
}

#[test]
fn sql_has_prose_between_and_inside_rules() {
    let text = "Title\n\n<a> ::=\n\t<b> !! See rule 2.\n\n--p\nAbout <a>, it's [odd.\n--/p\n\
                --@@ <c> ::= X\n\n<b> ::= !! See the text.\n\n5.2 <c>\n";
    assert_eq!(outline(Bnf, text), "a = b\nb = <b>");
    assert_eq!(assumed_at(Bnf, text), ["Title", "!! See rule 2.", "!! See the text."]);
}

#[test]
fn a_body_that_is_only_a_comment_is_not_empty() {
    assert_eq!(outline(Bnf, "<a> ::= ; any letter\n<b> ::= \"x\""), "a = <a>\nb = 'x'");
    assert_eq!(outline(Bnf, "<a> ::= /* any letter */"), "a = <a>");
}

#[test]
fn each_file_has_its_own_style() {
    assert_eq!(outline_with(Bnf, "<a> ::= ( <b> )", "<b> ::= ( \"x\" )"), "a = '(' b ')'\nb = 'x'");
}

#[test]
fn spans_are_tight() {
    assert_eq!(spans(Bnf, "<a> ::= | \"x\" <a>  ; note"), ["| \"x\" <a>", "|", "\"x\" <a>"]);
}

#[test]
fn each_faulty_rule_is_reported_once_at_its_cause() {
    let quoted = "<fine> ::= \"x\" | \"y\" | \"z\"";
    let cases = [
        (quoted, "<a> ::= ( \"x )", r#"syntax at "\"": this string is never closed"#),
        (quoted, "<a> ::= ( <b>", r#"syntax at "(": this `(` is never closed"#),
        (quoted, "<a> ::= <b> , <c>", r#"syntax at ",": unexpected `,`"#),
        (quoted, "<a> = <b>", r#"syntax at "=": unexpected `=` (expected `::=` after `<a>`)"#),
        (quoted, "\nA note.", r#"syntax at "A": unexpected `A` (expected the name of a rule)"#),
        ("<fine> ::= x", "<a> ::= <b | c", r#"syntax at "<": this `<` is never closed"#),
        ("<fine> ::= x", "<a> ::= “x”", r#"syntax at "“": unexpected curly quote `“` (U+201C)"#),
        ("<fine> ::= x", "<a> ::= x <b> ::= y", r#"syntax at ":": unexpected `:`"#),
        ("<fine> ::= <a>...", "<a> ::= [ X", r#"syntax at "[": this `[` is never closed"#),
    ];
    for (fine, rule, expected) in cases {
        assert_eq!(findings(Bnf, &format!("{rule}\n{fine}\n{rule}")), [expected; 2], "{rule}");
    }
}

#[test]
fn markup_is_not_bnf() {
    assert_eq!(detected("rules", "<a> ::= x"), Some(Bnf));
    assert_ne!(detected("page", "<p>write <b>a</b> ::= b</p>"), Some(Bnf));
}

#[test]
fn a_string_may_hold_a_line_break() {
    assert_eq!(outline(Bnf, "<e> ::= \"\n\"\n<f> ::= <e>"), "e = '\\n'\nf = e");
    assert_eq!(outline(Bnf, "<e> ::= \"x\" | '\n\n' \"y\" ; it's"), "e = 'x' | ('\\n' '\\n') 'y'");
    assert_eq!(outline(Bnf, "<e> ::= a , b , \"\n\""), "e = 'a' ',' 'b' ',' '\\n'");
    assert_eq!(assumed_at(Bnf, "<e> ::= \"a\nb\" | \"\n \""), ["\"a\nb\""]);
    assert_eq!(outline(Bnf, "<q> ::= \"\n  | \""), "q = '\"' | '\"'");
}

#[test]
fn a_string_that_is_never_closed_does_not_run_on_to_the_next() {
    for rest in ["\n | \"y\"", "\n | \"+\" <a>", "\n | \" \"", "\n<b> ::= \"", "\n"] {
        let text = format!("<fine> ::= \"p\" | \"q\" | \"r\"\n<a> ::= \"x{rest}");
        let first = &crate::read::testing::read(Bnf, &text).1.findings[0];
        assert_eq!(first.message, "this string is never closed", "{rest}");
        assert_eq!(first.primary.span.start as usize, text.find("\"x").unwrap(), "{rest}");
    }
}
