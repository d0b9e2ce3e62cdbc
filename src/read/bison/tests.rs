use std::path::Path;

use crate::model::{Grammar, Model, Start, SymbolKind};
use crate::read::{Format, Reading, testing};

fn outline(text: &str) -> String {
    testing::outline(Format::Bison, text)
}

fn findings(text: &str) -> Vec<String> {
    testing::findings(Format::Bison, text)
}

fn read(text: &str) -> (Grammar, Reading) {
    match testing::read(Format::Bison, text) {
        (Model::Grammar(grammar), reading) => (*grammar, reading),
        _ => panic!("not a grammar"),
    }
}

fn starts(text: &str) -> Vec<String> {
    let (grammar, _) = read(text);
    let Start::Declared(starts) = &grammar.start else { panic!("no declared start") };
    starts.iter().map(|&symbol| grammar.name(symbol).into()).collect()
}

#[test]
fn semicolons_are_optional_and_bars_may_follow_them() {
    assert_eq!(
        outline("%%\na: b c b[x] /* d */ : 'x' ;; | 'y' ; | c\n: | b"),
        "a = b c\nb = 'x' | 'y' | ε\nc = ε | b"
    );
}

#[test]
fn plain_rules_are_read_as_any_others() {
    let rules = [
        "a : b | ;",
        "b:|a\n\tb;",
        "c : a { } ;",
        "d : c ; | 1a ;",
        "e : %empty|é%empty;",
        "f : e ;;",
        "g: f",
    ];
    for count in 1..=rules.len() {
        let plain = format!("%%\n{}", rules[..count].join("\n"));
        // A comma is a blank, but takes a rule off the short way.
        let [one, other] = [plain.clone(), plain.replace(";\n", ";,")].map(|text| read(&text));
        assert_eq!(one.1.findings, other.1.findings);
        assert_eq!(testing::outline_grammar(&one.0), testing::outline_grammar(&other.0));
        assert!(one.0.exprs().all(|expr| one.0.span(expr) == other.0.span(expr)));
    }
}

#[test]
fn scattered_rules_extend_each_other() {
    let (grammar, _) = read("%%\na: b; b: 'x'; a: 'y';");
    assert_eq!(grammar.rules.len(), 3);
    assert!(grammar.rules.values()[2].extends);
}

#[test]
fn declarations_may_stand_between_rules() {
    assert_eq!(outline("%%\na: A b %token A; %left B; b: B;"), "a = A b\nb = B");
}

#[test]
fn the_start_is_declared_or_else_the_first_rule() {
    assert_eq!(starts("%type <n> b\n%%\na: b; b: ;"), ["a"]);
    assert_eq!(starts("%start b c\n%start b\n%%\na: ; b: ; c: ;"), ["b", "c"]);
}

#[test]
fn names_hold_dots_dashes_and_any_letters() {
    assert_eq!(outline("%%\nlist.1: opt-größe .x;"), "list.1 = opt-größe? .x?");
}

#[test]
fn every_kind_of_declaration_makes_tokens() {
    let text = "%term A, B 0x12\n%binary C\n%right <t> D 300 <u> E\n%precedence F\n%type <t> G\n\
                %%\ns: A B C D E F G error YYerror YYEOF;";
    assert_eq!(outline(text), "s = A B C D E F G? error error YYEOF");
}

#[test]
fn a_token_and_its_alias_are_one() {
    let text = "%token IF 7 \"if\" NUM _(\"number\")\n%left OR \"or\"\n%%\n\
                s: \"if\" \"number\" \"or\" \"late\"; %token LATE \"late\";";
    assert_eq!(outline(text), "s = IF NUM 'or' LATE");
    let (grammar, _) = read(text);
    assert_eq!(grammar.find(SymbolKind::Literal, "if"), grammar.find(SymbolKind::Token, "IF"));
}

#[test]
fn only_the_first_alias_counts() {
    assert_eq!(outline(r#"%token A "a" B "a" A "b" %% s: "a" "b" B"#), "s = A 'b' B");
}

#[test]
fn a_string_is_not_the_character_that_it_holds() {
    assert_eq!(outline(r#"%token P "+" %% s: "+" '+' "-" '-' "*""#), r#"s = P '+' '"-"' '-' '*'"#);
}

#[test]
fn escapes_spell_the_same_character() {
    assert_eq!(
        outline(r"%% s: 'A' '\x41' '\101' '\u0041' '\'' '\n'"),
        r"s = 'A' 'A' 'A' 'A' ''' '\n'"
    );
}

#[test]
fn type_tags_nest_and_hold_arrows() {
    let text = "%token <map<int, fn()->list<int>>> A\n%printer { p(); } <*> <> A\n%%\ns: A;";
    assert_eq!(outline(text), "s = A");
}

#[test]
fn settings_are_skipped() {
    let text = "%define api.value.type {struct { int x; }}\n%name_prefix=\"p\"\n%expect 0;\n\
                %code requires { a: b; }\n%union u { int n; }\n#line 3 \"f.y\"\n%%\ns: ;";
    assert_eq!(outline(text), "s = ε");
}

#[test]
fn strings_and_comments_in_code_close_nothing() {
    let text = "%{\nchar *s = \"%}\"; /* %} */ // %}\n#error don't\n%}\n%%\n\
                s: 'a' { if (x / 2) { f('}', \"\\\"}\", '\\''); } /* } */ // } \\\n } \n } | 'b'\n\
                %%\n unbalanced { \" /*";
    assert_eq!(outline(text), "s = 'a' | 'b'");
}

#[test]
fn code_may_nest_to_any_depth() {
    let text = format!("%%\ns: 'a' {}{}", "{".repeat(20_000), "}".repeat(20_000));
    assert_eq!(outline(&text), "s = 'a'");
}

#[test]
fn spans_leave_out_actions_and_comments() {
    let (grammar, reading) = read("%%\ns: | a  b /* c */ { d } | %empty { e } | ;");
    let alternatives = grammar.children(grammar.rules.values()[0].body).iter();
    let spanned = alternatives.map(|&expr| reading.sources.text(grammar.span(expr)));
    assert_eq!(spanned.collect::<Vec<_>>(), ["|", "a  b", "%empty", "|"]);
}

#[test]
fn extra_files_add_rules_with_or_without_a_mark() {
    let mut reading = Reading::default();
    let [main, bare, whole] = ["%%\na: b c;", "b: 'x';", "%token T\n%%\nc: T;"]
        .map(|text| reading.sources.add(Path::new("input"), text.into()).unwrap());
    reading.extra_files = vec![bare, whole];
    let Model::Grammar(grammar) = reading.read(Format::Bison, &main) else { panic!() };
    assert_eq!(reading.findings, []);
    assert_eq!(testing::outline_grammar(&grammar), "a = b c\nb = 'x'\nc = T");
}

#[test]
fn what_is_unclosed_is_reported_once_at_its_opening() {
    for (text, opening, what) in [
        ("%%\na: b { if (x) { y; } \n;\nb: 'c' { z; };", "{", "`{`"),
        ("%union { int n;\n%%\na: ;", "{", "`{`"),
        ("%{\nint n;\n%%\na: ;", "%{", "`%{`"),
        ("%%\na: b /* c\nb: ;", "/*", "comment"),
        ("%%\na /* c\nb: ;", "/*", "comment"),
        ("%%\na: b { /* c }\nb: ;", "/*", "comment"),
        ("%%\na: 'b c\n | d;\nb: ;", "'", "quote"),
        ("%%\na: b { { puts(\"c); } }\n | d {};\nb: {};", "\"", "quote"),
        ("%token A \"a\n%%\na: A;", "\"", "quote"),
        ("%token <n A\n%%\na: A;", "<", "type tag"),
    ] {
        let expected = format!("syntax at {opening:?}: this {what} is never closed");
        assert_eq!(findings(text), [expected], "{text}");
    }
}

#[test]
fn reading_goes_on_after_an_error() {
    assert_eq!(
        findings("%%\na: b* c\n | d;\nf: ;\nb c;\nc: ‘x’;\nd: e[f;"),
        [
            "syntax at \"*\": unexpected `*` (expected a symbol, an action or `;`)",
            "syntax at \"c\": unexpected `c` (expected `:`)",
            "syntax at \"‘\": unexpected curly quote `‘` (U+2018) \
             (expected a symbol, an action or `;`)",
            "syntax at \";\": unexpected `;` (expected `]`)",
        ]
    );
}

#[test]
fn each_misuse_has_its_own_message() {
    for (text, spanned, message) in [
        ("%token A\ns: A; t: A;", "s", "this rule stands among the declarations"),
        ("%tokne A\n%%\ns: ;", "%tokne", "Bison has no directive `%tokne`"),
        ("%%\ns: a %perc b | c;", "%perc", "Bison has no directive `%perc`"),
        ("%%\ns: a %prec\nt: ;", "%prec", "`%prec` needs a token after it"),
        ("%%\ns: a; %prec b", "%prec", "`%prec` belongs in an alternative"),
        ("%%\ns: a %debug;", "%debug", "`%debug` belongs before the first `%%`"),
        ("%%\ns: %empty a;", "%empty", "`%empty` is in an alternative that is not empty"),
        ("%%\ns: a 2b;", "2b", "a name cannot start with `2`"),
        ("%%\ns: a | 'b' : c;", ":", "this `:` has no name before it"),
        ("%%\ns: 'ab';", "'ab'", "single quotes must hold exactly one character"),
        ("%%\ns: '\\q';", "'\\q'", "`\\q` starts no valid escape here"),
        ("%token A\n%%\nA: ;", "A", "`A` is a token, so it cannot have rules"),
        ("%%\nerror: ;", "error", "`error` is a token, so it cannot have rules"),
        ("%%\ns: ; %token s;", "s", "`s` has rules, so it cannot be a token"),
        ("%token A\n%start A\n%%\ns: ;", "A", "`A` is a token, so it cannot be the start"),
    ] {
        assert_eq!(findings(text), [format!("syntax at {spanned:?}: {message}")]);
    }
}

#[test]
fn other_generators_are_refused_by_name() {
    for (text, generator) in [
        ("%token_prefix TK_\nsum(A) ::= sum(B) PLUS term. { A = B; }\n", "Lemon"),
        ("%name parse\n%tokentype { Token }\n%%\nSum :: { Int }\n", "Happy"),
        ("class Sums\nrule\n  sum: sum '+' NUM\nend\n", "Racc"),
    ] {
        let [finding] = &findings(text)[..] else { panic!("not one finding for {generator}") };
        assert!(finding.starts_with("unsupported") && finding.contains(generator), "{finding}");
    }
}

#[test]
fn content_tells_yacc_from_lex() {
    assert!(super::recognises("%token A\n%%\n/* rules */\nstart\n  : A ;"));
    assert!(!super::recognises("%option noyywrap\n%%\n[a-z]+ { return A; }"));
    assert!(!super::recognises("%token a\nS -> a"));
}

#[test]
fn the_example_is_sound() {
    assert!(!outline(include_str!("../../../examples/settings.y")).contains('?'));
}
