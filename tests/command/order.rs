//! The lints on order and on the end of the input, each with faulty grammars and their clean twins.

mod random;

use serde_json::Value;

use crate::support::Folder;
use crate::{snapshot, transcript};

const LINTS: [&str; 4] = ["dead-alternative", "greedy", "missing-end", "early-end"];

fn text(value: &Value) -> &str {
    value.as_str().unwrap()
}

/// The piece of one line that a diagnostic or a label is on.
fn marked<'a>(source: &'a str, place: &Value) -> &'a str {
    let [line, start, end] =
        ["line", "column", "end_column"].map(|key| place[key].as_u64().unwrap() as usize - 1);
    &source.lines().nth(line).unwrap()[start..end]
}

/// Each finding of these lints: what it is on, then what its labels are on, and then its note.
fn reports(arguments: &str, source: &str) -> Vec<String> {
    let file = arguments.split(' ').next().unwrap();
    let json = Folder::with(&[(file, source)]).json(&format!("check {arguments}"));
    let all = json["diagnostics"].as_array().unwrap();
    assert!(all.iter().all(|found| found["severity"] != "error"), "{source}\n{json}");
    let report = |found: &Value| {
        let related =
            found["related"].as_array().unwrap().iter().map(|label| marked(source, label));
        let (related, note) =
            (Vec::from_iter(related).join(", "), found["notes"][0].as_str().unwrap_or("none"));
        format!("{} {} [{related}] {note}", text(&found["code"]), marked(source, found))
    };
    all.iter().filter(|found| LINTS.contains(&text(&found["code"]))).map(report).collect()
}

fn hold(arguments: &str, faulty: &[(&str, &str)], clean: &[&str], whole: impl Fn(&str) -> String) {
    let cases = faulty
        .iter()
        .map(|&(part, report)| (part, vec![report]))
        .chain(clean.iter().map(|&part| (part, vec![])));
    let wrong = cases.filter_map(|(part, expected)| {
        let found = reports(arguments, &whole(part));
        (found != expected).then(|| format!("{part}\n    {found:?}\n"))
    });
    let wrong = String::from_iter(wrong);
    assert!(wrong.is_empty(), "{wrong}");
}

/// With single quotes for double ones, and a start around `a`.
fn pest(rules: &str) -> String {
    format!("s = {{ SOI ~ a ~ EOI }}\n{rules}").replace('\'', "\"").replace('`', "'")
}

#[test]
fn a_dead_alternative_is_told_by_what_it_matches() {
    let faulty = [
        ("a = { 'm' | 'ms' }", r#"dead-alternative "ms" ["m"] `ms` is rejected"#),
        ("a = { '<' | '<=' | '<<' }", r#"dead-alternative "<=" ["<", "<<"] `<=` is rejected"#),
        ("a = { ^'in' | 'INT' }", r#"dead-alternative "INT" [^"in"] `INT` is rejected"#),
        (
            "a = { `a`..`m` | '0' | `n`..`z` | `k`..`p` ~ '!' }",
            r#"dead-alternative 'k'..'p' ~ "!" ['a'..'m', 'n'..'z'] `k!` is rejected"#,
        ),
        (
            "a = { n | f } n = { ASCII_DIGIT+ } f = { n ~ '.' ~ n }",
            "dead-alternative f [n] `0.0` is rejected",
        ),
        (
            "a = { w | 'if' } w = { ASCII_ALPHA+ }",
            r#"dead-alternative "if" [w] `if` is accepted, but read in another way"#,
        ),
        ("a = { !'x' ~ ANY | 'yy' }", r#"dead-alternative "yy" [!"x" ~ ANY] `yy` is rejected"#),
        (
            "a = { 'x' ~ 'y' | 'x yz' } WHITESPACE = _{ ' ' }",
            r#"dead-alternative "x yz" ["x" ~ "y"] `x yz` is rejected"#,
        ),
        (
            "a = { t | t ~ '+' ~ a } t = { 'n' | '(' ~ a ~ ')' }",
            r#"dead-alternative t ~ "+" ~ a [t] `n+n` is rejected"#,
        ),
        (
            "a = { i | e | 'x' } i = { 'if' ~ a } e = { 'if' ~ a ~ 'else' ~ a } WHITESPACE = _{ ' ' } COMMENT = _{ '#' }",
            "dead-alternative e [i] `ifxelsex` is rejected",
        ),
        (
            "a = { PUSH('x'+) ~ '-' ~ (POP | POP ~ '!') }",
            r#"dead-alternative POP ~ "!" [POP] `x-x!` is rejected"#,
        ),
        (
            "a = { !(('in' | 'int') ~ EOI) ~ ASCII_ALPHA+ }",
            r#"dead-alternative "int" ["in"] `int` is accepted, although a `!` is there to keep it out"#,
        ),
        (
            "a = { 'x' } b = { 'm' | 'ms' }",
            r#"dead-alternative "ms" ["m"] with `--start b`, `ms` is rejected"#,
        ),
    ];
    let clean = [
        "a = { 'ms' | 'm' }",
        "a = { 'in' | ^'int' }",
        "a = { `a`..`m` | `o`..`z` | `k`..`p` }",
        "a = { 'm' ~ !'s' | 'ms' }",
        "a = { 'x' ~ EOI | 'xy' }",
        "a = { 'x'{2} | 'x' }",
        "a = { 'x'? ~ 'x' | 'x' }",
        "a = @{ 'x' ~ 'y' | 'x yz' } WHITESPACE = _{ ' ' }",
        "a = { 'xy' | 'x' ~ 'y' } WHITESPACE = _{ ' ' }",
        "a = { b ~ c } b = { 'xy' | 'x' ~ 'y' } c = @{ b } WHITESPACE = _{ ' ' }",
        "a = { t ~ '+' ~ a | t } t = { 'n' | '(' ~ a ~ ')' }",
        "a = { PUSH(ANY) ~ (PEEK | 'x') }",
        "a = { PUSH('x') ~ PUSH('y') ~ (PEEK | DROP ~ PEEK) }",
        "a = { PUSH('x') ~ PUSH('y') ~ (PEEK_ALL | POP_ALL | PEEK_ALL ~ '!') }",
        "a = { (!('x' | 'xy') ~ ANY)* }",
    ];
    hold("g.pest", &faulty, &clean, pest);
}

#[test]
fn an_alternative_that_another_lint_has_is_not_told_again() {
    for (rules, expected) in [
        ("a = { 'x' | 'x' }", "warning[duplicate] a:2"),
        ("a = { 'x'? | 'y' }", "error[refused] a:2"),
    ] {
        assert_eq!(crate::findings_in("g.pest", &pest(rules)), [expected]);
    }
}

#[test]
fn an_alternative_that_only_adds_nothing_is_a_note() {
    for (rules, expected) in [
        ("a = { ASCII_ALPHANUMERIC | ASCII_DIGIT }", "note[dead-alternative] a:2"),
        ("a = { ASCII_ALPHANUMERIC | b } b = { '0' }", "warning[dead-alternative] a:2"),
        ("a = { ('<' | '<=') ~ '='? }", "warning[dead-alternative] a:2"),
    ] {
        assert_eq!(crate::findings_in("g.pest", &pest(rules)), [expected]);
    }
}

#[test]
fn a_repetition_is_greedy_where_nothing_can_follow_it() {
    let faulty = [
        ("a = { 'x'* ~ 'x' }", r#"greedy "x"* ["x"] `x` is rejected"#),
        ("a = { '<' ~ b ~ '>' } b = { ANY+ }", r#"greedy ANY+ [">"] `<a>` is rejected"#),
        ("a = { b ~ ';' ~ b } b = { 'x' ~ ANY* }", r#"greedy ANY* [";"] `x;x` is rejected"#),
        (
            "a = { ('x' | 'y')* ~ ^'0'? ~ 'z' | ('x' | 'y')* ~ 'yx' }",
            r#"greedy ("x" | "y")* ["yx"] `yx` is rejected"#,
        ),
        ("a = { ('0' | b) ~ ';' } b = { ANY+ }", r#"greedy ANY+ [";"] `a;` is rejected"#),
        (
            "a = { w ~ 'end' } w = @{ ASCII_ALPHA+ }",
            r#"greedy ASCII_ALPHA+ ["end"] `aend` is rejected"#,
        ),
        ("a = { 'x'+ ~ 'x' } WHITESPACE = _{ ' ' }", r#"greedy "x"+ ["x"] `xxx` is rejected"#),
        (
            "a = { 'x' ~ NEWLINE } WHITESPACE = _{ ' ' | NEWLINE }",
            r"greedy NEWLINE [WHITESPACE] `x\n` is rejected",
        ),
        ("a = { 'x' ~ '#y' } COMMENT = _{ '#' }", r##"greedy "#y" [COMMENT] `x#y` is rejected"##),
        ("a = { PUSH('/' | '|') ~ ANY* ~ POP }", "greedy ANY* [POP] `//` is rejected"),
        ("a = { t* ~ t ~ '!' } t = { 'n' | '(' ~ t ~ ')' }", "greedy t* [t] `n!` is rejected"),
    ];
    let clean = [
        "a = { (!'>' ~ ANY)* ~ '>' }",
        "a = { ('x' ~ &'x')* ~ 'x' }",
        "a = { 'xy'* ~ 'x' }",
        "a = { ('#' ~ (!NEWLINE ~ ANY)*)? ~ '=' }",
        "a = { 'x' ~ b ~ 'y' } b = _{ WHITESPACE* } WHITESPACE = _{ ' ' }",
        "a = { 'x'{1,2} ~ 'x' }",
        "a = { ANY* ~ (';' | EOI) }",
        "a = { 'x'* ~ 'y'? ~ 'x' }",
        "a = { ('x' ~ ',')* ~ 'x' }",
        "a = { w ~ 'end' } w = @{ ASCII_ALPHA+ } WHITESPACE = _{ ' ' }",
        "a = ${ 'x' ~ NEWLINE } WHITESPACE = _{ ' ' | NEWLINE }",
        "a = { b ~ ';' ~ b } b = { '0' | '#' ~ ANY* }",
        "a = { PUSH('/' | '|') ~ (!PEEK ~ ANY)* ~ POP }",
        "a = { PUSH('#'*) ~ ANY* ~ POP }",
    ];
    hold("g.pest", &faulty, &clean, pest);
}

#[test]
fn two_greedy_repetitions_do_not_hide_each_other() {
    assert_eq!(reports("g.pest", &pest("a = { 'x'* ~ 'x' ~ 'y'* ~ 'y' }")).len(), 2);
}

#[test]
fn lark_takes_the_first_alternative_of_a_pattern() {
    let faulty = [
        ("/a|ab/", "dead-alternative ab [a] `(ab)` is rejected"),
        (r"/\d+|\d+\.\d+/", r"dead-alternative \d+\.\d+ [\d+] `(0.0)` is rejected"),
        ("/(a|ab)+/", "dead-alternative ab [a] `(ab)` is rejected"),
        (r#"/'([^']|\\')*'/"#, r"dead-alternative \\' [[^']] `('\'')` is rejected"),
        (r#"/[a-z]+/ | "a1""#, r#"dead-alternative "a1" [[a-z]+] `(a1)` is rejected"#),
        ("/$[a-z]/", "early-end $ [[a-z]] `(a)` is rejected"),
    ];
    let clean = [
        "/ab|a/",
        "/(a|ab)c/",
        r"/(a|ab)\b/",
        r#""a" | "ab""#,
        "/[a-z]|a/",
        "/(a|ab){2}/",
        r"/a$\n/",
    ];
    for engine in ["lark-earley", "lark-lalr"] {
        hold(&format!("g.lark --engine {engine}"), &faulty, &clean, |token| {
            format!("start: \"(\" T \")\"\nT: {token}\n")
        });
    }
    assert_eq!(reports("g.lark --engine llguidance", "start: /a|ab/\n"), [""; 0]);
}

fn antlr(rules: &str) -> String {
    format!("grammar G;\n{rules}\nID : [a-z]+ ;\nGAP : ' ' -> skip ;\n")
}

#[test]
fn an_entry_rule_of_antlr_needs_an_end() {
    let note = "of `a a`, ANTLR matches `a`, and drops the rest with no error";
    let faulty = [
        ("s : ID (',' ID)* ;", &*format!("missing-end s [(',' ID)*] {note}")),
        ("s : ID | '.' EOF ;", &format!("missing-end ID ['.' EOF] {note}")),
        ("s : ID EOF? ;", &format!("missing-end s [EOF?] {note}")),
        ("t : ID ; s : t ;", &format!("missing-end s [t] {note}")),
    ];
    let clean = [
        "s : ID EOF ;",
        "s : t ; t : ID EOF | EOF ;",
        "s : ID s | EOF ;",
        "s : ID EOF ; t : ID ;",
        "s : .* ;",
    ];
    hold("G.g4", &faulty, &clean, antlr);
    assert_eq!(
        reports("G.g4 --start t", &antlr("s : t EOF ; t : ID ;")),
        [format!("missing-end t [ID] {note}")]
    );
}

#[test]
fn an_imported_grammar_needs_no_end() {
    let folder = Folder::with(&[("G.g4", &antlr("t : ID ;"))]);
    assert_eq!(crate::findings(&folder, "."), ["note[missing-end] t:2"]);
    folder.write("Main.g4", "grammar Main;\nimport G;\ns : t EOF ;\n");
    assert_eq!(crate::findings(&folder, "."), [""; 0]);
}

#[test]
fn an_entry_rule_of_pest_needs_an_end() {
    let note = "of `xa`, pest matches `x`, and drops the rest with no error";
    let faulty = [
        ("s = { SOI ~ 'x'+ }", &*format!(r#"missing-end s ["x"+] {note}"#)),
        ("s = { 'y' ~ EOI | 'x' }", &format!(r#"missing-end "x" ["y" ~ EOI] {note}"#)),
        ("t = { 'x' } s = { t }", &format!("missing-end s [t] {note}")),
    ];
    let clean = [
        "s = { 'x' ~ EOI }",
        "s = { 'x' ~ !ANY }",
        "s = { 'x' ~ ANY* }",
        "s = { 'x' ~ t } t = { EOI }",
        "s = { 'x' } t = { 'y' }",
    ];
    hold("g.pest", &faulty, &clean, |rules| rules.replace('\'', "\""));
}

#[test]
fn engines_that_ask_for_the_whole_text_need_no_end() {
    for (file, source) in [
        ("g.y", "%%\ns : 'x' ;\n"),
        ("g.lark", "start: \"x\"\n"),
        ("g.abnf", "s = \"x\"\n"),
        ("g.ebnf", "s ::= 'x'\n"),
    ] {
        assert_eq!(reports(file, source), [""; 0]);
    }
}

#[test]
fn nothing_can_follow_the_end() {
    let faulty = [
        ("s : ID EOF ID EOF ;", "early-end EOF [ID] `a a` is rejected"),
        ("s : t* EOF ; t : ID | '(' s ')' ;", "early-end s [')', EOF] `()` is rejected"),
        ("s : t ';' EOF ; t : ID EOF ;", "early-end EOF [';'] `a;` is rejected"),
        ("s : X EOF ; X : '#' EOF '!' ;", "early-end EOF ['!'] with `--start X`, `#!` is rejected"),
    ];
    let clean = [
        "s : t EOF ; t : ID EOF ;",
        "s : '(' (ID | EOF) ')' EOF ;",
        "s : t* '.'? EOF ; t : '(' t ')' | ID (';' | EOF) ;",
        "s : X EOF ; X : '#' ('!' | EOF) ;",
    ];
    hold("G.g4", &faulty, &clean, antlr);

    let faulty = [
        ("a = { 'x' ~ EOI ~ 'y' }", r#"early-end EOI ["y"] `xy` is rejected"#),
        (
            "a = { 'x' | '(' ~ b ~ ')' | b } b = { 'y' ~ !ANY }",
            r#"early-end b [")", !ANY] `(y)` is rejected"#,
        ),
    ];
    let clean = [
        "a = { 'x' ~ EOI }",
        "a = { ('x' ~ (';' | EOI))* }",
        "a = { !EOI ~ ANY }",
        "a = { '(' ~ ('x' | EOI) ~ ')' }",
        "a = { PUSH(ANY) ~ EOI ~ PEEK[1..] }",
    ];
    hold("g.pest", &faulty, &clean, pest);

    let faulty = [
        ("s : ID END ';' ;", "early-end END [';'] `ID ';'` is rejected"),
        ("s : t | '(' t ')' ; t : ID END ;", "early-end t [')', END] `'(' ID ')'` is rejected"),
    ];
    hold("g.y", &faulty, &["s : ID END ;"], |rules| format!("%token ID END 0\n%%\n{rules}\n"));
    assert_eq!(
        reports("g.y", "%%\ns : 'x' YYEOF 'y' ;\n"),
        ["early-end YYEOF ['y'] `'x' 'y'` is rejected"]
    );

    let faulty =
        [("s ::= 'x' | '(' t ')' | t\nt ::= 'y' $", "early-end t [')', $] `(y)` is rejected")];
    hold("g.ebnf", &faulty, &["s ::= t $\nt ::= 'y' | '(' t ')'"], |rules| format!("{rules}\n"));
}

#[test]
fn each_report_shows_both_places_a_text_and_the_cure() {
    let files = [
        ("star.pest", &*pest("a = { '/*' ~ ANY* ~ '*/' }")),
        ("last.pest", &pest("a = { ASCII_DIGIT+ ~ ASCII_DIGIT }")),
        (
            "lines.pest",
            &pest("a = { 'x' ~ NEWLINE ~ 'y' ~ NEWLINE }\nWHITESPACE = _{ ' ' | NEWLINE }"),
        ),
        ("words.pest", &pest("a = { ASCII_ALPHA+ | 'a' | 'b' | 'c' | 'd' | 'e' | 'f' | 'g' }")),
        ("widest.lark", "start: T\nT: /[a-z]+/ | \"a1\"\n"),
        ("G.g4", &antlr("s : ID | '.' EOF ;")),
    ];
    snapshot("order", transcript(&Folder::with(&files), &["check ."]));
}

#[test]
fn a_lint_that_runs_out_of_steps_says_so() {
    let source = pest("a = { 'x'{4000000} | 'x'{4000000} ~ 'y' }");
    let out = Folder::with(&[("g.pest", &source)]).run("check g.pest --format short").out;
    assert!(out.contains("2:7: note[dead-alternative]: this lint ran out of steps"), "{out}");
}

#[test]
fn a_pile_of_suffixes_is_too_deep_to_study() {
    let source = pest(&format!("a = {{ 'x'{} }}", "+".repeat(20_000)));
    assert_eq!(Folder::with(&[("g.pest", &source)]).run("check g.pest").code, 0);
}

#[test]
fn a_long_list_of_keywords_is_within_the_budget() {
    let words = String::from_iter((0..5000).map(|number| format!("'k{number:04}' | ")));
    assert_eq!(reports("g.pest", &pest(&format!("a = {{ {words}'k4999!' }}"))).len(), 1);
}

fn report_on(name: &str, text: &str) -> String {
    Folder::with(&[(name, text)]).run(&format!("check {name}")).out
}

#[test]
fn what_is_optional_may_be_skipped_as_white_space_too() {
    let rules = r#"comment = _{ "//" ~ (!"\n" ~ ANY)* }
        WHITESPACE = _{ " " | "\n" | comment }"#;
    let optional =
        report_on("g.pest", &format!("main = {{ SOI ~ comment* ~ \"a\" ~ EOI }}\n{rules}"));
    assert!(!optional.contains("[greedy]"), "{optional}");
    let needed = report_on("g.pest", &format!("main = {{ SOI ~ comment ~ \"a\" ~ EOI }}\n{rules}"));
    assert!(needed.contains("warning[greedy]"), "{needed}");
}

#[test]
fn a_line_break_that_is_skipped_in_two_parts_is_only_a_note() {
    let with = |blanks| format!("main = {{ SOI ~ \"a\"* ~ EOI }}\nWHITESPACE = _{{ {blanks} }}");
    assert!(
        report_on("g.pest", &with(r#""\r" | "\n" | "\r\n""#)).contains("note[dead-alternative]")
    );
    assert!(report_on("g.pest", &with(r#""\r" | "\r\n""#)).contains("warning[dead-alternative]"));
}

#[test]
fn a_cure_makes_the_text_that_was_meant_match() {
    let last = r#"main = @{ SOI ~ "a" ~ (ASCII_DIGIT | "-")* ~ ASCII_DIGIT ~ EOI }"#;
    let words =
        "main = { SOI ~ word ~ word ~ EOI }\nword = { ASCII_ALPHA+ }\nWHITESPACE = _{ \" \" }";
    let nested = "main = { SOI ~ item* ~ EOI }\nitem = { \"x\" | \"(\" ~ main ~ \")\" }";
    let leaving = r#"((ASCII_DIGIT | "-") ~ &(ASCII_DIGIT | "-"))*"#;
    for (faulty, help, cured, text) in [
        (last, leaving, last.replace(r#"(ASCII_DIGIT | "-")*"#, leaving), "a1-23"),
        (words, "make `word` atomic with `@`", words.replace("word = {", "word = @{"), "ab cd"),
        (nested, "but its `SOI` and `EOI`", nested.replace("~ main ~", "~ item* ~"), "(x)"),
    ] {
        let report = report_on("g.pest", faulty);
        assert!(report.contains(help), "{report}");
        let folder = Folder::with(&[("g.pest", &cured)]);
        assert_eq!(folder.run(&format!("parse g.pest --text '{text}'")).code, 0, "{cured}");
    }
}

#[test]
fn the_cure_for_a_missing_end_fits_the_shape_of_the_rule() {
    for (body, help) in [("'a' | 'b'", "put brackets around"), ("'a' 'b' EOF?", "remove the `?`")] {
        let report = report_on("G.g4", &format!("grammar G;\ns : {body} ;\n"));
        assert!(report.contains(help), "{report}");
    }
}
