use crate::model::{Authorship, SymbolKind};
use crate::read::Format::Abnf;
use crate::read::testing::{
    assumed_at, detected, findings, outline, outline_with, read_grammar, spans,
};

fn library(text: &str) -> Vec<String> {
    let (grammar, _) = read_grammar(Abnf, text);
    let rules = grammar.rules.values().iter().filter(|rule| rule.authorship == Authorship::Library);
    rules.map(|rule| grammar.name(rule.symbol).into()).collect()
}

#[test]
fn counts_bind_tighter_than_sequences_and_alternatives() {
    assert_eq!(
        outline(Abnf, "a = *a 2a / 1*(a / a) *3[a] 2*4a 1a"),
        "a = a{0,} a{2,2} | (a | a){1,} a{0,1}{0,3} a{2,4} a"
    );
}

#[test]
fn a_huge_count_stays_a_count() {
    assert_eq!(outline(Abnf, r#"a = 1*4000000000"xy""#), "a = ([Xx] [Yy]){1,4000000000}");
}

#[test]
fn strings_ignore_case_unless_marked_and_have_no_escapes() {
    assert_eq!(outline(Abnf, r#"a = "b" %s"c" %I"d" "\" ";" """#), r"a = [Bb] 'c' [Dd] '\' ';' ε");
}

#[test]
fn values_are_single_ranges_or_series() {
    assert_eq!(outline(Abnf, "a = %x4e.61 / %d48-57 / %B1000001"), "a = 'N' 'a' | [0-9] | 'A'");
}

#[test]
fn names_ignore_case_and_are_shown_as_defined() {
    let text = "top = ITEM item lost LOST\nItem = %x61\niTEM =/ %x62";
    assert_eq!(outline(Abnf, text), "top = Item Item lost? lost?\nItem = 'a'\nItem = 'b'");
    let (grammar, _) = read_grammar(Abnf, text);
    assert!(grammar.rules.values().iter().map(|rule| rule.extends).eq([false, false, true]));
}

#[test]
fn names_may_be_outside_ascii() {
    assert_eq!(outline(Abnf, "größe\u{a0}= größe"), "größe = größe");
}

#[test]
fn core_rules_are_defined_only_when_used_and_not_written() {
    assert_eq!(library("a = hexdig"), ["HEXDIG", "DIGIT"]);
    assert_eq!(library("a = CRLF\nlf = %x0A"), ["CRLF", "CR"]);
    assert_eq!(outline(Abnf, "a = digit OWS"), "a = DIGIT OWS?");
}

#[test]
fn extending_a_core_rule_keeps_it() {
    assert_eq!(library("ALPHA =/ %x5F"), ["ALPHA"]);
    assert!(assumed_at(Abnf, "ALPHA =/ %x5F").is_empty());
    let (_, baseless) = crate::read::testing::read(Abnf, "method =/ %x41");
    assert_eq!((baseless.guesses.len(), baseless.findings.len()), (1, 1));
}

#[test]
fn rules_run_on_over_indented_lines_in_an_indented_file() {
    let text = "; title\n   a = b ; why\n\n     ; more\n     b\n/ b\n   b\n     = a\n c = a /\nb";
    assert_eq!(outline(Abnf, text), "a = b b | b\nb = a\nc = a | b");
}

#[test]
fn prose_is_one_terminal_unless_it_has_no_copies() {
    assert_eq!(outline(Abnf, "a = <any\n  text; at all>"), "a = <any text; at all>");
    assert_eq!(assumed_at(Abnf, "a = 0<none> <some>"), ["<some>"]);
}

#[test]
fn a_body_that_is_only_a_comment_is_not_empty() {
    let (grammar, reading) = read_grammar(Abnf, "host = ; see the registry\n");
    assert!(grammar.find(SymbolKind::Opaque, "<host>").is_some());
    assert_eq!(reading.guesses.len(), 1);
}

#[test]
fn lists_have_commas_between_their_elements() {
    assert_eq!(outline(Abnf, "a = 1#a"), "a = a (OWS ',' OWS a){0,}");
    assert_eq!(outline(Abnf, "a = #a"), "a = (a (OWS ',' OWS a){0,}){0,1}");
    assert_eq!(outline(Abnf, "a = 2#5a #1a"), "a = (a (OWS ',' OWS a){1,4}) a{0,1}");
    assert_eq!(library("a = #a"), ["OWS", "SP", "HTAB"]);
    assert_eq!(library("a = #a\nOWS = *%x20"), [""; 0]);
}

#[test]
fn a_compound_element_of_a_list_is_built_once() {
    assert_eq!(outline(Abnf, "a = 1#[a]"), "a = [a] (OWS ',' OWS [a]){0,}\n[a] = a{0,1}");
    let nested = format!("a = {}a{}", "#(".repeat(400), ")".repeat(400));
    assert!(read_grammar(Abnf, &nested).0.expr_count() < 5000);
}

#[test]
fn extra_files_share_names_and_override_the_core() {
    assert_eq!(outline_with(Abnf, "a = B SP", "b = a\nsp = a"), "a = b sp\nb = a\nsp = a");
}

#[test]
fn spans_take_in_counts_and_brackets_but_no_comments() {
    assert_eq!(spans(Abnf, "a = 2( a ) [ a ] ; note\n"), ["2( a ) [ a ]", "2( a )", "[ a ]"]);
}

#[test]
fn each_faulty_rule_is_reported_once_at_its_cause() {
    let cases = [
        ("a = ( \"b )", r#"syntax at "\"": this string is never closed"#),
        ("a = <b", r#"syntax at "<": this `<` is never closed"#),
        ("a = ( b\n  c", r#"syntax at "(": this `(` is never closed"#),
        ("a = [ b )", r#"syntax at "[": this `[` is never closed"#),
        ("a = b )", r#"syntax at ")": this `)` closes nothing"#),
        ("a = b / / c", r#"syntax at "/": an alternative is missing here"#),
        ("a =", r#"syntax at "=": an alternative is missing here"#),
        ("a = b | c | d", r#"syntax at "|": unexpected `|`"#),
        ("a = 3*2b", r#"syntax at "3*2": no count is at least 3 and at most 2"#),
        ("a = b* c", r#"syntax at "*": `*` must touch what it repeats"#),
        ("a = (b*)", r#"syntax at "*": `*` has nothing after it to apply to"#),
        ("a = %x39-30", r#"syntax at "%x39-30": the range `%x39-30` runs backwards"#),
        ("a = %d4F", r#"syntax at "%d4F": `%d4F` is not a decimal value, range or series"#),
        ("a = %41", r#"syntax at "%41": a value starts with `%x`, `%d` or `%b`"#),
        ("a = %x100000000", r#"limit at "%x100000000": `%x100000000` needs more than 32 bits"#),
        ("a = “b”", r#"syntax at "“": unexpected curly quote `“` (U+201C)"#),
        ("a = b\nlost c", r#"syntax at "lost": unexpected `lost`"#),
    ];
    for (rule, expected) in cases {
        assert_eq!(findings(Abnf, &format!("{rule}\nfine = a\n{rule}")), [expected; 2], "{rule}");
    }
    assert_eq!(
        findings(Abnf, "a ::= b"),
        [r#"syntax at ":": unexpected `:` (expected `=` after `a`)"#]
    );
}

#[test]
fn limits_end_hopeless_input() {
    let deep = findings(Abnf, &format!("a = {}", "(".repeat(100_000)));
    assert_eq!(deep, [r#"limit at "(": this is nested more than 500 levels deep"#]);
    assert_eq!(findings(Abnf, &"a = )\n".repeat(99)).len(), 51);
    assert_eq!(findings(Abnf, "a = 2*99999999999999999999a").len(), 1);
}

#[test]
fn content_tells_abnf_from_settings() {
    assert_eq!(detected("rules.bnf", "pair = \"(\" [pair] \")\""), Some(Abnf));
    assert_eq!(detected("rules", "byte = %x00-FF"), Some(Abnf));
    assert_ne!(detected("settings", "name = \"x\"\npath = usr/lib\n"), Some(Abnf));
}
