mod guidance;
mod refusals;

use std::path::Path;

use crate::model::{Authorship, Grammar, Layer, Mark, Model, Presence, Rule, Start, SymbolKind};
use crate::read::{Format, Reading, testing};

fn outline(text: &str) -> String {
    testing::outline(Format::Lark, text)
}

fn findings(text: &str) -> Vec<String> {
    testing::findings(Format::Lark, text)
}

fn grammar_of(model: Model) -> Grammar {
    let Model::Grammar(grammar) = model else { panic!("not a grammar") };
    *grammar
}

/// Writes the files into a new folder, and reads the first.
fn read_files(files: &[(&str, &str)]) -> (Grammar, Reading) {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text).unwrap();
    }
    let mut reading = Reading::default();
    let main = reading.sources.load(&folder.path().join(files[0].0)).unwrap();
    (grammar_of(reading.read(Format::Lark, &main)), reading)
}

fn names(grammar: &Grammar, is_wanted: impl Fn(&Rule) -> bool) -> Vec<&str> {
    let rules = grammar.rules.values().iter().filter(|rule| is_wanted(rule));
    rules.map(|rule| grammar.name(rule.symbol)).collect()
}

#[test]
fn rules_go_on_after_a_bar_or_a_backslash() {
    let text = "?start.2: a+ [b] -> one // note\n\n  # more\n  | (a\n | ) \\\n b~2..3\n!a.-1:\n  b: size~4000000000";
    assert_eq!(
        outline(text),
        "start = a{1,} b{0,1} | (a | ε) b{2,3}\na = ε\nb = size?{4000000000,4000000000}"
    );
}

#[test]
fn a_literal_is_the_terminal_that_spells_it() {
    let text = "s: \"+\" \"if\" \"\\x2d\" /a+/ /b/i \"k.\"i \"0\"..\"9\"\nPLUS: \"+\"\nIF: \"if\"\nAS: /a+/";
    let expected = [
        "s = PLUS IF '-' AS /b/i \"k.\"i \"0\"..\"9\"",
        "PLUS := '+'",
        "IF := 'i' 'f'",
        "AS := 'a'{1,}",
        "/b/i := [Bb]",
        "\"k.\"i := [Kk\u{212a}] '.'",
        "\"0\"..\"9\" := [0-9]",
    ];
    assert_eq!(outline(text), expected.join("\n"));
}

#[test]
fn escapes_are_larks() {
    assert_eq!(
        outline(r#"A: "\"\\\d\n" /\/\\\u0041\x2b/"#),
        r#"A := ('"' '\' '\' 'd' '\n') ('/' '\' 'A'{1,})"#
    );
    assert_eq!(outline("A: /a # one\n b/x"), "A := 'a' 'b'");
    assert_eq!(outline(r#"A: "\ud800".."\udbff""#), r"A := [\u{d800}-\u{dbff}]");
}

#[test]
fn only_terminals_that_reach_the_parser_are_tokens() {
    let text =
        "start: A\nA: \"a\" PART\nPART: /b*/\nSPARE: /c*/\nWS: \" \"\n%ignore WS\n%ignore /#.*/";
    let grammar = grammar_of(testing::read(Format::Lark, text).0);
    assert_eq!(names(&grammar, |rule| rule.layer == Layer::Token), ["A", "WS", "%ignore /#.*/"]);
    assert!(grammar.roots.contains(&grammar.find(SymbolKind::Lexical, "WS").unwrap()));
    assert_eq!(
        grammar.start,
        Start::Declared(vec![grammar.find(SymbolKind::Variable, "start").unwrap()])
    );
}

#[test]
fn declared_names_are_tokens_and_ignored_ones_are_uses() {
    assert_eq!(outline("s: _IN OUT\n%declare _IN\n%ignore WS"), "s = _IN OUT?\n%ignore WS := WS?");
}

#[test]
fn priorities_and_prefixes_are_kept_and_an_extension_has_those_of_its_base() {
    let text = "?a.2: _b C\n_b.-1: C\nC.+99999999999: \"c\"\n%extend a.7: C";
    let grammar = testing::grammar(Format::Lark, text);
    let options = grammar.rules.values().iter().map(|rule| (rule.priority, rule.presence));
    let (a, b) = ((2, Presence::Branching), (-1, Presence::Hidden));
    assert_eq!(options.collect::<Vec<_>>(), [a, b, (i32::MAX, Presence::Shown), a]);
}

#[test]
fn an_alias_marks_its_alternative() {
    let alias = |of: &str, name: &str| (of.to_owned(), Mark::Alias(name.into()));
    assert_eq!(
        testing::marks(Format::Lark, "s: s \"a\" -> more | \"b\" | -> none"),
        [alias("s 'a'", "more"), alias("ε", "none")]
    );
}

#[test]
fn what_is_ignored_or_declared_is_kept() {
    let text = "%declare IN\ns: IN\nWS: \" \"\n%ignore WS\n%ignore /#.*/";
    let grammar = testing::grammar(Format::Lark, text);
    let skipped = grammar.declarations.skipped.iter().filter_map(|named| grammar.resolve(named));
    assert_eq!(Vec::from_iter(skipped.map(|it| grammar.name(it))), ["WS", "%ignore /#.*/"]);
    let declared = grammar.declaration(grammar.find(SymbolKind::Token, "IN").unwrap());
    assert_eq!(declared.map(|span| (span.start, span.end)), Some((9, 11)));
}

#[test]
fn an_instance_mentions_its_template() {
    let expected = [
        "s = list{pair{s}, \",\"}",
        "list = x (sep x){0,}",
        "pair = x x",
        "list{pair{s}, \",\"} = @list (pair{s} (',' pair{s}){0,})",
        "pair{s} = @pair (s s)",
    ];
    assert_eq!(
        outline("s: list{pair{s}, \",\"}\nlist{x, sep}: x (sep x)*\npair{x}: x x"),
        expected.join("\n")
    );
}

#[test]
fn a_template_may_be_an_argument_or_use_itself() {
    let text = outline("s: apply{many, \"a\"}\napply{f, x}: f{x}\nmany{y}: y many{y}?");
    assert!(text.contains("apply{many, \"a\"} = @apply many{\"a\"}"), "{text}");
    assert!(text.contains("many{\"a\"} = @many ('a' many{\"a\"}{0,1})"), "{text}");
}

#[test]
fn arguments_are_uses_where_no_instance_shows_them() {
    let text = outline("s: t{typo} gone{s}\nt{x}: \"a\"");
    assert_eq!(text.lines().next(), Some("s = (@typo? t{typo}) (@s gone?)"));
}

#[test]
fn a_bar_that_lark_lets_out_of_its_pattern_is_owned_up_to() {
    let count = |text| testing::read(Format::Lark, text).1.guesses.len();
    assert_eq!(["A: /a|b/ \"c\"", "A: B \"c\"\nB: C\nC: /a|b/"].map(count), [1, 1]);
    assert_eq!(["A: /(a|b)/ /a|b/i /a|b/+", "s: A A\nA: /a|b/"].map(count), [0, 0]);
}

#[test]
fn extending_a_name_that_stands_as_a_token_keeps_the_token() {
    assert_eq!(
        outline("%import python.stmt\n%extend stmt: \"do\" stmt"),
        "stmt = stmt | 'do' stmt"
    );
}

#[test]
fn the_example_is_faultless() {
    let (model, reading) =
        testing::read(Format::Lark, include_str!("../../../examples/recipe.lark"));
    assert_eq!((reading.findings.len(), reading.guesses.len()), (0, 0));
    let grammar = grammar_of(model);
    assert!(grammar.symbols().all(|symbol| grammar.kind(symbol) != SymbolKind::Undefined));
}

#[test]
fn a_template_that_expands_for_ever_is_refused() {
    for body in ["t{w{x, A}}", "t{w{x, x}}", "t{w{x, A}} t{w{A, x}}"] {
        let found = findings(&format!("s: t{{A}}\nt{{x}}: x | {body}\nw{{y, z}}: y z\nA: \"a\""));
        assert!(matches!(&found[..], [only] if only.starts_with("limit")), "{found:?}");
    }
}

#[test]
fn the_standard_grammars_need_no_files() {
    let text = "s: N WS string expr\n%import common.INT -> N\n%import common (WS)\n%import python (string, expr)";
    assert_eq!(outline(text), "s = N WS string expr");
    assert_eq!(testing::read(Format::Lark, text).1.guesses.len(), 1);
    assert_eq!(outline("s: NO\n%import common.NO"), "s = NO?");
    for standard in super::standard::GRAMMARS {
        let (model, reading) = testing::read(Format::Lark, standard.text);
        assert_eq!((reading.findings.len(), reading.guesses.len()), (0, 0), "{}", standard.name);
        let grammar = grammar_of(model);
        assert!(grammar.symbols().all(|symbol| grammar.kind(symbol) != SymbolKind::Undefined));
    }
}

#[test]
fn imports_bring_what_they_need_under_other_names() {
    let (grammar, reading) = read_files(&[
        ("main.lark", "start: row item\nitem: \"mine\"\n%import .parts.table.start -> row"),
        (
            "parts/table.lark",
            "start: item _end\nitem: X\n_end: \";\"\nspare: X\n%import .cell.X\n%ignore \" \"",
        ),
        ("parts/cell.lark", "X: \"x\""),
    ]);
    assert_eq!(reading.findings, []);
    assert_eq!(testing::outline_grammar(&grammar), "start = row item\nitem = 'mine'");
    assert_eq!(
        names(&grammar, |rule| rule.authorship == Authorship::Library),
        ["row", "parts__table__item", "_parts__table__end", "parts__table__X"]
    );
    assert_eq!(grammar.roots, []);
}

#[test]
fn extend_adds_and_override_replaces() {
    let (grammar, _) = read_files(&[
        ("main.lark", "%extend a: \"more\"\n%override b: \"new\"\n%import .base (a, b)"),
        ("base.lark", "a: b\nb: \"old\""),
    ]);
    let count = |name| grammar.rules_of(grammar.find(SymbolKind::Variable, name).unwrap()).len();
    assert_eq!((count("a"), count("b")), (2, 1));
    assert_eq!(testing::outline_grammar(&grammar), "a = 'more'\nb = 'new'");
    assert_eq!(names(&grammar, |rule| rule.extends), ["a"]);
}

#[test]
fn a_cycle_of_imports_is_refused() {
    let (_, reading) =
        read_files(&[("a.lark", "x: y\n%import .b.y"), ("b.lark", "y: x\n%import .a.x")]);
    let messages: Vec<_> = reading.findings.iter().map(|finding| &finding.message).collect();
    assert_eq!(messages, ["the grammar `a` imports itself"]);
}

#[test]
fn extra_files_add_rules() {
    let mut reading = Reading::default();
    let main = reading.sources.add(Path::new("main"), b"s: t".into()).unwrap();
    let extra = reading.sources.add(Path::new("extra"), b"t: \"x\"".into()).unwrap();
    reading.extra_files.push(extra);
    let grammar = grammar_of(reading.read(Format::Lark, &main));
    assert_eq!(testing::outline_grammar(&grammar), "s = t\nt = 'x'");
}

#[test]
fn what_is_never_closed_is_reported_where_it_opens() {
    assert_eq!(
        findings("a: \"x\nb: (a\n  a)\nC: /x\nd: [a // note\nE: /y/"),
        [
            "syntax at \"\\\"\": this string is never closed",
            "syntax at \"(\": this `(` is never closed",
            "syntax at \"/\": this pattern is never closed",
            "syntax at \"[\": this `[` is never closed",
        ]
    );
}

#[test]
fn each_fault_has_one_error() {
    let cases = [
        ("a b", "expected `:`"),
        ("a: “x”", "unexpected curly quote"),
        ("a: \"\"", "a string cannot be empty"),
        ("a: \"\\xZ\"", "names no character"),
        ("a: \"z\"..\"a\"", "a range goes from one character up"),
        ("a: a~3..2", "ends before it starts"),
        ("a: /(/", "this pattern is faulty"),
        ("Name: \"x\"", "mixes cases"),
        ("A: b\nb: \"x\"", "a terminal cannot use the rule `b`"),
        ("a: t{a, a}\nt{x}: x", "`t` takes 1 argument, not 2"),
        ("a: t\nt{x}: x", "`t` takes 1 argument, not 0"),
        ("a: t{a}\nt{a}: a", "takes a name that is in use"),
        ("%extend a: \"x\"", "no earlier `a` to extend"),
        ("t{x}: x\n%extend t{x, y}: y", "extends `t` with other parameters"),
        ("a: t{\"b\"}\nt{f}: f{a}", "`b` takes 0 arguments, not 1"),
        ("%import common", "this imports nothing"),
        ("%import .nowhere.a\n%override a: a", "cannot find the imported grammar `nowhere.lark`"),
        (&format!("a: {}", "(".repeat(100_000)), "levels deep"),
    ];
    for (text, words) in cases {
        let found = findings(text);
        assert!(matches!(&found[..], [only] if only.contains(words)), "{words}: {found:?}");
    }
}

#[test]
fn directives_or_terminals_tell_the_format() {
    let recognises = super::DIALECT.recognises;
    assert!(recognises("a: WORD\n%import common.WORD") && recognises("start: A\nA: /a/"));
    assert!(!recognises("start: now\nend: later") && !recognises("%import \"base.i\""));
}
