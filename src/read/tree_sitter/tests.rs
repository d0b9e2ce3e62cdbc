use crate::model::{Associativity, Grammar, Mark, Model, Named, Precedence, Presence, Start};
use crate::read::{Format, Reading, testing};

fn leaf(kind: &str, text: &str) -> String {
    let field = if kind == "SYMBOL" { "name" } else { "value" };
    format!(r#"{{"type": "{kind}", "{field}": "{text}"}}"#)
}

fn wrap(kind: &str, content: &str) -> String {
    format!(r#"{{"content": {content}, "value": -1, "name": "f", "type": "{kind}"}}"#)
}

fn list(kind: &str, members: &[&str]) -> String {
    format!(r#"{{"type": "{kind}", "members": [{}]}}"#, members.join(", "))
}

fn file(rules: &[(&str, &str)], settings: &str) -> String {
    let rules: Vec<_> =
        rules.iter().map(|(name, body)| format!("\n  \"{name}\": {body}")).collect();
    format!("{{\"name\": \"test\", \"rules\": {{{}\n}}{settings}}}", rules.join(","))
}

fn outline(body: &str) -> String {
    testing::outline(Format::TreeSitter, &file(&[("s", body)], ""))
}

fn read(text: &str) -> (Grammar, Reading) {
    let (Model::Grammar(grammar), reading) = testing::read(Format::TreeSitter, text) else {
        panic!()
    };
    (*grammar, reading)
}

const BLANK: &str = r#"{"type": "BLANK"}"#;

#[test]
fn wrappers_change_nothing_and_an_alias_is_no_use() {
    let aliased = format!(
        r#"{{"type": "ALIAS", "value": "other", "named": true, "content": {}}}"#,
        leaf("SYMBOL", "s")
    );
    let option = list("CHOICE", &[&wrap("FIELD", &aliased), BLANK]);
    let body = list("SEQ", &[&wrap("REPEAT1", &leaf("STRING", r"\u00e9\ud83d\ude00\n")), &option]);
    assert_eq!(outline(&wrap("PREC_LEFT", &body)), "s = 'é😀\\n'{1,} (s | ε)");
}

#[test]
fn patterns_and_tokens_are_lexical_rules_named_by_their_text() {
    let (digit, dot) = (leaf("PATTERN", r"\\d"), leaf("STRING", "."));
    let token = wrap("TOKEN", &list("SEQ", &[&dot, &wrap("REPEAT", &digit)]));
    let any_case = r#"{"type": "PATTERN", "value": "x", "flags": "iu"}"#;
    let expected = [
        r"/\d/ := [0-9]",
        r#"token(seq(".", repeat(/\d/))) := '.' [0-9]{0,}"#,
        "/x/i := [Xx]",
        r#"s = /\d/ token(seq(".", repeat(/\d/))) /\d/ '.' /x/i"#,
    ];
    let body = list("SEQ", &[&digit, &token, &digit, &wrap("IMMEDIATE_TOKEN", &dot), any_case]);
    assert_eq!(outline(&body), expected.join("\n"));
}

#[test]
fn the_first_rule_starts_and_settings_give_roots() {
    let x = leaf("STRING", "x");
    let settings = format!(
        r#", "word": "id", "extras": [{}], "externals": [{}, {}], "inline": []"#,
        leaf("SYMBOL", "note"),
        leaf("SYMBOL", "indent"),
        leaf("SYMBOL", "both"),
    );
    let rules = [("z", &*leaf("SYMBOL", "indent")), ("id", &x), ("note", &x), ("both", &x)];
    let (grammar, _) = read(&file(&rules, &settings));
    assert_eq!(testing::outline_grammar(&grammar), "z = indent\nid = 'x'\nnote = 'x'\nboth = 'x'");
    assert!(matches!(&grammar.start, Start::Declared(start) if grammar.name(start[0]) == "z"));
    let roots: Vec<_> = grammar.roots.iter().map(|&root| grammar.name(root)).collect();
    assert_eq!(roots, ["id", "note"]);
}

#[test]
fn wrappers_are_marks_from_the_inside_out() {
    let token = wrap("IMMEDIATE_TOKEN", &wrap("PREC", &leaf("STRING", "x")));
    let alias = format!(r#"{{"type": "ALIAS", "value": "y", "named": false, "content": {token}}}"#);
    let parts = [&*wrap("FIELD", &alias), &wrap("PREC_DYNAMIC", &leaf("SYMBOL", "s"))];
    let body = wrap("PREC_RIGHT", &list("SEQ", &parts));
    let expected = [
        ("'x'", Mark::LexicalPrecedence(-1)),
        ("'x'", Mark::Immediate),
        ("'x'", Mark::LiteralAlias("y".into())),
        ("'x'", Mark::Field("f".into())),
        ("s", Mark::DynamicPrecedence(-1)),
        ("'x' s", Mark::Precedence(Precedence::Number(-1))),
        ("'x' s", Mark::Associativity(Associativity::Right)),
    ];
    assert_eq!(
        testing::marks(Format::TreeSitter, &file(&[("s", &body)], "")),
        expected.map(|(node, mark)| (node.into(), mark))
    );
}

#[test]
fn settings_are_declarations() {
    let [id, hidden, out] = ["id", "_h", "out"].map(|name| leaf("SYMBOL", name));
    let keyword = leaf("STRING", "if");
    let settings = format!(
        r#", "word": "id", "extras": [{}], "externals": [{out}], "inline": ["_h"],
        "supertypes": ["_h"], "conflicts": [["s", "_h"]], "precedences": [[{keyword}, {hidden}]],
        "reserved": {{"all": [{keyword}]}}"#,
        list("CHOICE", &[&leaf("PATTERN", " "), &leaf("STRING", ";")]),
    );
    let either = list("CHOICE", &[&id, &keyword]);
    let rules = [("s", &*hidden), ("_h", &either), ("id", &leaf("PATTERN", "a+"))];
    let grammar = testing::grammar(Format::TreeSitter, &file(&rules, &settings));
    let names = |list: &[Named]| list.iter().map(|it| &*it.text).collect::<Vec<_>>().join(",");
    let all = &grammar.declarations;
    let (set, words) = &all.reserved[0];
    let lists = [&all.skipped, &all.externals, &all.inlined, &all.supertypes, &all.conflicts[0]];
    assert_eq!(lists.map(|list| names(list)), ["/ /,;", "out", "_h", "_h", "s,_h"]);
    assert_eq!([&*names(all.word.as_slice()), &set.text, &names(words)], ["id", "all", "if"]);
    assert!(matches!(all.orderings[0][..], [Precedence::Label(_), Precedence::Of(_)]));
    assert!(grammar.declaration(grammar.resolve(&all.externals[0]).unwrap()).is_some());
    assert_eq!(grammar.rules.values()[1].presence, Presence::Hidden);
}

#[test]
fn an_undefined_extra_has_a_use() {
    let text = file(&[("s", BLANK)], &format!(r#", "extras": [{}]"#, leaf("SYMBOL", "gone")));
    assert_eq!(testing::outline(Format::TreeSitter, &text), "s = ε\n$.gone := gone?");
}

#[test]
fn an_empty_string_is_an_error_that_leaves_the_model_whole() {
    let (_, reading) = read(&file(&[("s", &leaf("STRING", ""))], ""));
    let [finding] = &reading.findings[..] else { panic!() };
    assert!(finding.fatal && !finding.spoils_model());
}

#[test]
fn the_example_is_faultless() {
    let text = include_str!("../../../examples/tree-sitter/grammar.json");
    assert!((super::DIALECT.recognises)(text));
    assert!(!testing::outline(Format::TreeSitter, text).contains('?'));
}

#[test]
fn spans_reach_into_patterns() {
    let (grammar, reading) = read(&file(&[("s", &leaf("PATTERN", r"a\\.*"))], ""));
    let [pattern, rule] = grammar.rules.values() else { panic!() };
    let spans =
        [rule.name_span, grammar.span(rule.body), grammar.span(grammar.children(pattern.body)[1])];
    assert_eq!(spans.map(|span| reading.sources.text(span)), ["s", r"a\\.*", r"\\.*"]);
}

#[test]
fn faulty_rules_are_all_reported() {
    let rules = [
        ("s", &*leaf("SYMBOL", "f")),
        ("a", r#"{"type": "SEQ"}"#),
        ("b", r#"{"type": "SEQ", "members": 1}"#),
        ("c", "[]"),
        ("d", r#"{"type": "LOOP"}"#),
        ("e", &leaf("STRING", r"\q")),
        ("f", &leaf("PATTERN", "a(")),
        ("g", &wrap("TOKEN", &leaf("SYMBOL", "a"))),
    ];
    let (_, reading) = read(&file(&rules, ""));
    let spanned: Vec<_> =
        reading.findings.iter().map(|it| reading.sources.text(it.primary.span)).collect();
    assert_eq!(spanned, ["SEQ", "1", "[]", "LOOP", r#""\q""#, "a", "("]);
}

#[test]
fn faulty_json_has_one_error() {
    let cases = [
        (r#"{"rules": {"s": {"type": "BLANK",}}}"#, "unexpected `}` (expected a string)"),
        (r#"{"rules": {"s": {"type": "BLANK"#, "this string is never closed"),
        (r#"{"rules": {"s": {"type": "BLANK"}"#, "ends too early"),
        (r#"{"rules": {}} x"#, "expected the end of the file"),
        (r#"{“rules”: {}}"#, "curly quote"),
        (r#"{"name": "x"}"#, "has no `rules`"),
        (&format!(r#"{{"extras": {}"#, "[".repeat(100_000)), "levels deep"),
    ];
    for (text, words) in cases {
        let found = testing::findings(Format::TreeSitter, text);
        assert!(matches!(&found[..], [only] if only.contains(words)), "{words}: {found:?}");
    }
}

#[test]
fn other_json_is_not_claimed() {
    let recognises = super::DIALECT.recognises;
    assert!(recognises(&file(&[("s", &leaf("SYMBOL", "t"))], "")));
    assert!(recognises(&file(&[("s", &leaf("STRING", "t"))], r#", "extras": []"#)));
    assert!(!recognises(r#"{"name": "lint", "rules": {"semi": {"type": "STRING"}}}"#));
}
