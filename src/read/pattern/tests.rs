use std::path::Path;

use super::{Flavour, Pattern, Patterns, Traced};
use crate::model::{Expr, Grammar, GrammarBuilder, Mark, Rule, StandIn};
use crate::read::{Reading, testing};

fn read(flavour: Flavour, source: &str, flags: &str) -> (Grammar, Reading) {
    let (mut builder, mut reading) = (GrammarBuilder::default(), Reading::default());
    let file = reading.sources.add(Path::new("pattern"), source.into()).unwrap();
    let (mut text, span) = (Traced::default(), file.span_of(&file.text));
    for (at, character) in source.char_indices() {
        text.push(character, file.span(at..at + character.len_utf8()));
    }
    let pattern = Pattern { text: &text, flags, flavour, span };
    let body = Patterns::default().read(&pattern, &mut builder, &mut reading);
    let name = builder.name("p");
    builder.define(Rule::new(name, span, body));
    (builder.finish(), reading)
}

/// The outline of a pattern with a meaning, with `_` for any character and a `~` for each guess.
fn outline(flavour: Flavour, source: &str, flags: &str) -> String {
    let (grammar, reading) = read(flavour, source, flags);
    assert!(!reading.is_spoilt(), "{source}");
    let body =
        testing::outline_grammar(&grammar)["p = ".len()..].replace(r"[\u{0}-\u{10ffff}]", "_");
    body + &" ~".repeat(reading.guesses.len())
}

#[test]
fn python_patterns_mean_what_python_says() {
    let cases = [
        (r"ab*|c{2,3}(?:d+)?", "'a' 'b'{0,} | 'c'{2,3} 'd'{1,}{0,1}"),
        (r"a{,4000000000}{b}{", "'a'{0,4000000000} '{' 'b' '}' '{'"),
        (r"[][&&~a-c-][^]]", r"[&\-[\]a-c~] [^\]]"),
        (r"\<\/\101\0\x41[\b\7]", r"'<' '/' 'A' '\u{0}' 'A' [\u{7}\u{8}]"),
        (r"(?i:a)b(?#note)(?s).", "[Aa] 'b' _"),
        ("(?x) a # (no [group\n [ #]\\ ", "'a' [ #] ' '"),
    ];
    for (source, expected) in cases {
        assert_eq!(outline(Flavour::Python, source, "").replace("ε ", ""), expected);
    }
    assert_eq!(outline(Flavour::Python, "a .", "ix"), r"[Aa] [^\n]");
}

/// Each mark, with the text of its node.
fn marks(flavour: Flavour, source: &str) -> Vec<(String, Mark)> {
    let (grammar, reading) = read(flavour, source, "");
    let text = |expr| reading.sources.text(grammar.span(expr)).to_owned();
    let all = grammar.exprs().flat_map(|expr| grammar.marks(expr));
    all.map(|marked| (text(marked.expr), marked.mark.clone())).collect()
}

#[test]
fn lookarounds_and_anchors_keep_their_kind() {
    let python = |source, flags| outline(Flavour::Python, source, flags);
    assert_eq!(python("(?=a)(?!b)(?<=c)(?<!d)", ""), "&'a' !'b' <&'c' <!'d'");
    let anchors = |source, flags| python(source, flags).replace("<Anchor(", "").replace(")>", "");
    assert_eq!(anchors(r"^\b\B$\Z", ""), "Start WordBoundary NoWordBoundary LastLineEnd End");
    assert_eq!(anchors(r"\A^$(?-m:^)", "m"), "Start LineStart LineEnd Start");
}

#[test]
fn repetitions_and_groups_keep_how_they_match() {
    let expected = [
        ("a*?", Mark::Lazy),
        ("b{2,}+", Mark::Possessive),
        ("c|d", Mark::Committed),
        ("f", Mark::Capture(2)),
        ("(?P=q)", Mark::StandsFor(StandIn::BackReference(2))),
    ];
    assert_eq!(
        marks(Flavour::Python, "a*?b{2,}+(?>c|d)(e+)(?P<q>f)(?P=q)"),
        expected.map(|(text, mark)| (text.to_owned(), mark))
    );
}

#[test]
fn rust_patterns_mean_what_the_regex_crate_says() {
    let rust = |source, flags| outline(Flavour::Rust, source, flags);
    assert_eq!(rust(r"[a-f&&[^c]](?-u:\d)$", ""), "[abd-f] [0-9] <Anchor(End)>");
    assert_eq!(rust("a [b c] ++", "x"), "'a' [bc]{1,}{1,}");
    assert_eq!(marks(Flavour::Rust, "(?U)a*b*?"), [("a*".to_owned(), Mark::Lazy)]);
    for source in ["(?=a)", r"(a)\1", "{"] {
        assert_eq!(read(Flavour::Rust, source, "").1.findings.len(), 1, "{source}");
    }
}

#[test]
fn what_no_grammar_can_say_is_approximate() {
    let cases = [
        (r"(a|bb)\1", "('a' | 'b' 'b') _{1,2}"),
        (r"(x)(?P<q>=*)(?P=q)", "'x' '='{0,} _{0,}"),
        (r"(a)?(?(1)b)", "'a'{0,1} 'b'{0,1} ~"),
        (r"\N{DASH}[^\p{InTamil}]", "_ _ ~"),
        (r"[\ud800-\udbff]", "'\u{d7ff}' ~"),
    ];
    for (source, expected) in cases {
        assert_eq!(outline(Flavour::Python, source, ""), expected);
    }
}

#[test]
fn tree_sitter_takes_both_syntaxes() {
    let outline = |source| outline(Flavour::TreeSitter, source, "");
    assert_eq!(outline(r"\d[\w&&[^_A-z]]\<\\d"), r"[0-9] [0-9] '<' '\' 'd'");
    assert_eq!(outline(r"{[\d-.][^]\0\cJ\u{41}"), r"'{' [\-.0-9] _ '\u{0}' '\n' 'A'");
}

/// What the engine objects to, with whether that is an error.
fn objection(flavour: Flavour, source: &str, flags: &str) -> Option<(String, bool)> {
    let (_, reading) = read(flavour, source, flags);
    let finding = reading.findings.first()?;
    assert_eq!(finding.code.name(), "refused", "{source}");
    Some((reading.sources.text(finding.primary.span).into(), finding.fatal))
}

#[test]
fn what_python_refuses_is_an_error() {
    let cases = [
        (r"[\w-.]", r"\w"),
        (r"[a-\d]", r"\d"),
        (r"a\e", r"\e"),
        (r"[\8]", r"\8"),
        (r"\477", r"\477"),
        (r"\x4", r"\x4"),
        (r"\u{41}", r"\u{41}"),
        ("a{2}{3}", "{3}"),
        ("^*a", "*"),
        ("(?<=a|bc)", "(?<=a|bc)"),
        (r"(a\1)", r"\1"),
        ("(?P=q)", "(?P=q)"),
        ("(?P<a>x)(?P<a>y)", "(?P<a>"),
        ("(?P<a-b>x)", "(?P<a-b>"),
        ("(?(2)a)(b)", "(?(2)"),
        ("(a)(?(1)b|c|d)", "(?(1)b|c|d)"),
        ("a(?i)b", "(?i)"),
        ("(?q:a)", "(?q"),
        ("a(?#b", "(?#b"),
    ];
    for (source, spanned) in cases {
        assert_eq!(objection(Flavour::Python, source, ""), Some((spanned.into(), true)));
    }
    assert_eq!(objection(Flavour::Python, "(?s).", "i"), Some(("(?s)".into(), true)));
}

#[test]
fn what_python_takes_passes() {
    let sources = [
        r"[\w-][-\d][\w\-.][\N{SPACE}-z]",
        r"(?#a\)b)(?i)(?s)(?:a*)*(?:^)?(?-i:b)",
        r"(?<=ab|cd)(x)(?<!\1\b)(?(2)y)(z)\377",
    ];
    for source in sources {
        assert_eq!(objection(Flavour::Python, source, ""), None);
    }
}

#[test]
fn syntax_of_the_regex_package_is_only_a_warning() {
    for (source, spanned) in [(r"(?<=a+)\p{L}", r"\p{L}"), ("a(?R)?", "(?R)"), (r"a\Kb", r"\K")] {
        assert_eq!(objection(Flavour::Python, source, ""), Some((spanned.into(), false)));
    }
}

#[test]
fn tree_sitter_refuses_what_only_javascript_takes() {
    let cases = [("^a", "^"), ("a(?=b)", "(?="), ("a{", "{"), (r"\<", r"\<"), (r"\p{X}", r"\p{X}")];
    for (source, spanned) in cases {
        assert_eq!(objection(Flavour::TreeSitter, source, ""), Some((spanned.into(), true)));
    }
    assert_eq!(objection(Flavour::TreeSitter, r"[\w-.]\p{L}\u{41}a**", ""), None);
}

#[test]
fn many_wide_classes_get_their_other_cases() {
    let classes: String =
        (0..1000).map(|at| format!(r"[\u0101-\U{:08x}]", 0x10_0000 + at)).collect();
    let (grammar, _) = read(Flavour::Python, &classes, "i");
    let sets: Vec<_> = grammar.symbols().filter_map(|symbol| grammar.class(symbol)).collect();
    assert_eq!(sets.len(), 1000);
    // The Kelvin sign is in the range, and is a case of `k`.
    assert!(
        sets.iter().all(|set| set.contains('\u{100}') && set.contains('k') && !set.contains('j'))
    );
}

#[test]
fn spans_point_inside_the_pattern() {
    let (grammar, reading) = read(Flavour::Python, r"é\x41(b|){,3}", "");
    let parts = grammar.children(grammar.rules.values()[0].body);
    let Expr::Repeat(repeat) = grammar.expr(parts[2]) else { panic!() };
    let nodes = [parts[1], parts[2], grammar.children(repeat.body)[1]];
    assert_eq!(
        nodes.map(|node| reading.sources.text(grammar.span(node))),
        [r"\x41", "(b|){,3}", "|"]
    );
}

#[test]
fn faults_are_reported_where_they_are() {
    let deep = format!("{}{}", "(".repeat(100_000), ")".repeat(100_000));
    let cases = [
        ("a(b", "syntax", "("),
        ("a[b", "syntax", "["),
        ("[z-a]", "syntax", "z-a"),
        ("a{3,2}", "syntax", "{3,2}"),
    ];
    for (source, code, spanned) in cases {
        let (_, reading) = read(Flavour::Python, source, "");
        let [finding] = &reading.findings[..] else { panic!("{source}") };
        assert_eq!(
            (finding.code.name(), reading.sources.text(finding.primary.span)),
            (code, spanned)
        );
    }
    assert_eq!(read(Flavour::Python, &deep, "").1.findings[0].code.name(), "limit");
}
