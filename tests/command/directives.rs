//! Directives in comments, and the flags that set severities.

use crate::support::Folder;
use crate::{findings, findings_in};

const ISLANDS: &str = "S -> 'x'\nA -> 'a'\nB -> 'b'\n";

#[test]
fn allow_covers_the_next_rule_or_from_the_top_the_whole_file() {
    assert_eq!(
        findings_in("g.cfg", &format!("# A title.\n# cfpn: allow unreachable\n{ISLANDS}")),
        [""; 0]
    );
    assert_eq!(
        findings_in(
            "g.cfg",
            &ISLANDS.replace("A ->", "# cfpn: allow duplicate, unreachable\nA ->")
        ),
        ["warning[unreachable] B:4"]
    );
    assert_eq!(
        findings_in("g.cfg", &ISLANDS.replace("'a'", "'a' # cfpn: allow unreachable")),
        ["warning[unreachable] B:3"]
    );
}

#[test]
fn directives_are_read_in_each_kind_of_comment() {
    let cases = [
        ("g.y", "%%\ns : 'x' ;\n/* cfpn: allow unreachable */\nold : 'y' ;\n"),
        ("G.g4", "grammar G;\ns : 'x' EOF ;\n/**\n * cfpn: allow unreachable\n */\nold : 'y' ;\n"),
        ("g.lark", "// cfpn: start start old\nstart: \"x\"\nold: \"y\"\n"),
        (
            "g.abnf",
            "; cfpn: expect not finite\n; cfpn: expect finite --start digits\nall = 1*digits\ndigits = 1*4000000000DIGIT\n",
        ),
        ("g.iso-ebnf", "(* cfpn: expect not nullable *)\ns = 'x';\n"),
        ("p.ccs", "* cfpn: expect live \"'out\"\nP = 'out.P;\n"),
    ];
    for (name, text) in cases {
        assert_eq!(findings_in(name, text), [""; 0], "{name}");
        assert_ne!(
            findings_in(
                name,
                &text
                    .replace("expect not", "expect")
                    .replace("live", "not live")
                    .replace("cfpn: allow", "")
                    .replace("cfpn: start", "")
            ),
            [""; 0],
            "{name}"
        );
    }
}

#[test]
fn a_directive_that_makes_no_sense_is_an_error() {
    for (words, code) in [
        ("alow unreachable", "syntax"),
        ("allow unreachible", "syntax"),
        ("start T", "undefined"),
        ("expect finit", "expectation"),
        ("expect live T", "expectation"),
    ] {
        let found = findings_in("g.cfg", &format!("# cfpn: {words}\nS -> 'x'\n"));
        assert!(
            matches!(&found[..], [only] if only.starts_with(&format!("error[{code}]"))),
            "{words}: {found:?}"
        );
    }
}

#[test]
fn start_in_a_comment_is_the_start_of_questions_too() {
    let folder = Folder::with(&[("g.cfg", "# cfpn: start B\nA -> 'a' A\nB -> 'b'\n")]);
    assert_eq!(
        ["empty g.cfg", "empty g.cfg --start A"].map(|words| folder.run(words).code),
        [1, 0]
    );
}

#[test]
fn an_expectation_can_name_a_file_beside_its_own() {
    let folder = Folder::with(&[
        ("deep/new.cfg", "# cfpn: expect equivalent old.cfg\nS -> 'a' 'b'\n"),
        ("deep/old.cfg", "S -> 'b' 'a'\n"),
    ]);
    assert_eq!(findings(&folder, "deep/new.cfg"), [""; 0]);
}

#[test]
fn the_last_flag_for_a_lint_counts() {
    let folder = Folder::with(&[("g.cfg", "S -> 'x'\nA -> 'a'\n")]);
    let severity = |flags: &str| {
        findings(&folder, &format!("g.cfg {flags}"))
            .first()
            .map(|found| found.split('[').next().unwrap().to_owned())
    };
    let flags = [
        "",
        "--deny warnings",
        "--allow warnings",
        "--allow unreachable --deny unreachable",
        "--deny warnings --warn unreachable",
    ];
    assert_eq!(
        flags.map(severity),
        [Some("warning"), Some("error"), None, Some("error"), Some("warning")]
            .map(|word| word.map(String::from))
    );
}

#[test]
fn with_adds_the_rules_of_another_file() {
    let folder = Folder::with(&[
        ("main.abnf", "top = 2word\n"),
        ("words.abnf", "word = \"abc\"\nspare = \"x\"\n"),
    ]);
    assert_eq!(findings(&folder, "main.abnf"), ["error[undefined] word:1"]);
    assert_eq!(findings(&folder, "main.abnf --with words.abnf"), [""; 0]);
    assert_eq!(folder.json("finite main.abnf --with words.abnf")["evidence"]["length"], "6");
}

#[test]
fn the_start_of_an_expected_comparison_is_for_both_files() {
    let folder = Folder::with(&[
        ("new.cfg", "# cfpn: expect equivalent old.cfg --start B\nS -> 'a' B\nB -> 'b'\n"),
        ("old.cfg", "S -> 'c' B\nB -> 'b'\n"),
    ]);
    assert_eq!(findings(&folder, "new.cfg"), [""; 0]);
}

#[test]
fn brackets_in_quotes_do_not_hide_the_depth_of_a_formula() {
    const DEPTH: usize = 30_000;
    let formula = format!("{}x >= 1{}", "(')' >= 1 & ".repeat(DEPTH), ")".repeat(DEPTH));
    let text = format!("# cfpn: expect run \"{formula}\"\nS -> ')' S | x\n");
    let report = Folder::with(&[("g.cfg", &text)]).json("check g.cfg");
    assert_eq!(report["diagnostics"][0]["label"], "this is nested more than 64 levels deep");
}

#[test]
fn a_process_that_an_expectation_starts_at_is_in_use() {
    let text = "P = a.P;\ninit P;\nSpec = a.Next;\nNext = a.Spec;\nTest = b.Test;\nOld = c.Old;\n\
                * cfpn: expect compare --right Spec\n* cfpn: expect not deadlock --start Test\n";
    assert_eq!(findings_in("p.ccs", text), ["warning[unreachable] Old:6"]);
}
