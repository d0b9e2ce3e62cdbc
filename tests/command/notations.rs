//! ABNF, BNF and EBNF: which reader a file gets, and what its answers own up to.

use crate::support::Folder;

const OTHER_EXTENSIONS: [&str; 4] = ["bnf", "ebnf", "txt", "grammar"];

#[test]
fn abnf_and_gbnf_are_told_under_any_extension() {
    let grammars = [
        ("abnf", "; a greeting\nhello = \"hi\" name\nname = \"x\"\n"),
        ("abnf", "date = 4DIGIT \"-\" 1*2DIGIT ; year and month\n"),
        ("abnf", "byte = %x00-FF / pair\npair = \"(\" byte\n"),
        ("gbnf", "root ::= \"{\\\"a\\\":\" [^\"\\]]* ws\nws ::= [ \\t]?\n"),
    ];
    for (own, text) in grammars {
        for extension in OTHER_EXTENSIONS {
            let name = format!("g.{extension}");
            let folder = Folder::with(&[(&name, text)]);
            let check = |flags| folder.run(&format!("check {name} --format short {flags}")).out;
            assert_eq!(check(""), check(&format!("--from {own}")), "{name}: {text}");
        }
    }
}

#[test]
fn abnf_that_is_also_ebnf_gets_its_core_rules() {
    let folder = Folder::with(&[("g.ebnf", "number = 1*DIGIT\n")]);
    let answer = folder.run("finite g.ebnf");
    assert_eq!(answer.code, 1);
    assert!(answer.out.contains("the file is read as ABNF"), "{}", answer.out);
    assert_eq!(folder.run("finite g.ebnf --from ebnf").code, 0);
}

#[test]
fn another_reading_does_not_hide_a_fault() {
    let faulty = [
        ("g.ebnf", "a = b;\nb = \"y\"\n", "the rule `b` is never ended"),
        ("g.ebnf", "a = b digit\nB = \"y\"\n", "`b` is not defined"),
        ("g.ebnf", "root ::= \"x\" [ tial ]\ntail ::= \"y\"\n", "`tial` is not defined"),
        ("g.cfg", "name = \"x\"\n", "error[syntax]"),
    ];
    for (name, text, expected) in faulty {
        let out = Folder::with(&[(name, text)]).run(&format!("check {name} --format short")).out;
        assert!(out.contains(expected), "{text}: {out}");
    }
}

#[test]
fn faultless_ebnf_is_gbnf_only_if_its_engine_is_named() {
    let folder = Folder::with(&[("g.ebnf", "root ::= \"\\n\"\n")]);
    let longest =
        |flags| folder.json(&format!("info g.ebnf {flags}"))["variables"][0]["longest"].clone();
    assert_eq!(longest(""), "2");
    assert_eq!(longest("--engine xgrammar"), "1");
}

#[test]
fn answers_own_up_to_what_the_net_leaves_out_of_ebnf() {
    let text = "a ::= 'x' - 'y'\n / 'z'\n $\n & 'w'\ns ::= ' ' /* ws: definition */\n";
    let expected = [
        "an exception `A - B` is read as `A` (line 1)",
        "the ordered choice `/` is read as `|` (line 2)",
        "`$`, the end of the input, is read as empty (line 3)",
        "what follows `&` in an alternative is lookahead, and is read as empty (line 4)",
        "whitespace that may stand between tokens is left out of sentences (line 5)",
    ];
    for format in ["bnf", "ebnf"] {
        let info = Folder::with(&[("g", text)]).json(&format!("info g --start a --from {format}"));
        assert_eq!(info["assumptions"], serde_json::json!(expected));
    }
}

#[test]
fn a_long_chain_of_operators_is_answered() {
    for link in [" - 'y'", "?", " & 'y'"] {
        let folder = Folder::with(&[("g.ebnf", &format!("a ::= 'x'{}", link.repeat(100_000)))]);
        assert_eq!(folder.run("finite g.ebnf").code, 0, "{link}");
    }
}
