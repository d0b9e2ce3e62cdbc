//! Files that are large enough to be read on two cores.

use cfpn::{Document, Format, Question};

const RULES: usize = 8000;

/// A format, the lines before its rules, and a rule in which `@` is its own number and `#` the next.
const CHAINS: [(Format, &str, &str); 7] = [
    (Format::Bison, "%token T\n%%\n", "rule@ : T rule# ;"),
    (Format::Bison, "%token T\n%%\n", "rule@ : T rule# { act(); }"),
    (Format::Antlr, "grammar G;\n", "rule@ : 't' rule# ;"),
    (Format::Abnf, "", "rule@ = \"t\" rule#"),
    (Format::Bnf, "", "<rule@> ::= \"t\" <rule#>"),
    (Format::Ebnf, "", "rule@ ::= 't' rule#"),
    (Format::Pest, "", "rule@ = { \"t\" ~ rule# }"),
];

/// Its last rule uses a name that has none.
fn chain(rule: &str) -> Vec<String> {
    let line = |at: usize| rule.replace('@', &at.to_string()).replace('#', &(at + 1).to_string());
    (0..RULES).map(line).collect()
}

fn read(format: Format, prelude: &str, lines: &[String]) -> Document {
    let text = format!("{prelude}{}\n", lines.join("\n"));
    assert!(text.len() > 150_000);
    Document::parse(&text, format).unwrap()
}

#[test]
fn every_rule_is_read_once() {
    for (format, prelude, rule) in CHAINS {
        let answer = read(format, prelude, &chain(rule)).ask(&Question::empty()).unwrap();
        let answer: serde_json::Value = serde_json::from_str(&answer.to_json()).unwrap();
        assert_eq!(answer["evidence"]["length"], (RULES + 1).to_string(), "{rule}");
    }
}

#[test]
fn faults_far_apart_are_reported_on_their_lines() {
    const FAULTY: [usize; 3] = [10, RULES / 2, RULES - 10];
    for (format, prelude, rule) in CHAINS {
        let mut lines = chain(rule);
        for at in FAULTY {
            lines[at] = lines[at].replacen(" rule", " ) rule", 1).replacen(" <rule", " ) <rule", 1);
        }
        let found = read(format, prelude, &lines).check().unwrap();
        let syntax = found.iter().filter(|diagnostic| diagnostic.code() == "syntax");
        let expected = FAULTY.map(|at| prelude.lines().count() + at + 1);
        assert_eq!(Vec::from_iter(syntax.map(|diagnostic| diagnostic.line())), expected, "{rule}");
    }
}
