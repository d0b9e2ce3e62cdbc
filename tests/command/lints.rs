//! Each kind of fault gets one diagnostic, at its cause, in every format where it can occur.

use crate::support::Folder;
use crate::{findings, findings_in, read, snapshot, transcript};

/// Each lint with the extension for the example on its page.
const PAGES: [(&str, &str); 31] = [
    ("syntax", "cfg"),
    ("unsupported", "tina"),
    ("limit", "cg"),
    ("undefined", "abnf"),
    ("ambiguous-symbol", "cfg"),
    ("duplicate", "cfg"),
    ("unproductive", "cfg"),
    ("empty-language", "cfg"),
    ("unreachable", "cfg"),
    ("left-recursion", "pest"),
    ("derivation-cycle", "cfg"),
    ("nullable-repetition", "gbnf"),
    ("nullable-rule", "lark"),
    ("ambiguity", "cfg"),
    ("unbounded-whitespace", "gbnf"),
    ("conflict", "y"),
    ("shadowed-token", "g4"),
    ("hidden-token", "g4"),
    ("greedy", "lark"),
    ("dead-alternative", "pest"),
    ("missing-end", "g4"),
    ("early-end", "g4"),
    ("unguarded-recursion", "bpp"),
    ("dead-action", "ccs"),
    ("unsound", "tina"),
    ("deadlock", "bpp"),
    ("starvation", "bpp"),
    ("unbounded", "bpp"),
    ("saved-property", "cwb"),
    ("expectation", "cfg"),
    ("refused", "lark"),
];

#[test]
fn the_example_on_each_page_shows_its_lint_and_no_other_fault() {
    let folder = Folder::with(&[]);
    let list = folder.run("explain").out;
    let names = list.lines().filter_map(|line| line.split_once("  ")).map(|(name, _)| name);
    assert_eq!(Vec::from_iter(names), PAGES.map(|(lint, _)| lint));
    let mut commands = Vec::new();
    for (lint, extension) in PAGES {
        let (page, file) = (read(format!("docs/lints/{lint}.md")), format!("{lint}.{extension}"));
        assert_eq!(folder.run(&format!("explain {lint}")).out, page);
        folder.write(
            &file,
            page.lines()
                .filter_map(|line| Some(format!("{}\n", line.strip_prefix("    ")?)))
                .collect::<String>(),
        );
        let is_off = page.contains("Default: off.\n");
        let file = if is_off { format!("{file} --warn {lint}") } else { file };
        let (own, others): (Vec<_>, Vec<_>) = findings(&folder, &file)
            .into_iter()
            .partition(|found| found.contains(&format!("[{lint}]")));
        assert!(
            !own.is_empty() && others.iter().all(|found| found.starts_with("note")),
            "{lint}: {own:?} {others:?}"
        );
        commands.push(format!("check {file}"));
    }
    snapshot("lint_pages", transcript(&folder, &commands));
}

fn tree_sitter(rules: &str) -> String {
    format!(r#"{{"name": "t", "rules": {{{rules}}}}}"#)
}

const X: &str = r#"{"type": "STRING", "value": "x"}"#;

#[test]
fn a_repeated_empty_match_is_as_grave_as_its_engine_makes_it() {
    let repeated_blank = format!(
        r#""top": {{"type": "REPEAT", "content": {{"type": "CHOICE", "members": [{X}, {{"type": "BLANK"}}]}}}}"#
    );
    let cases = [
        ("G.g4", "grammar G;\ntop : (step |)* EOF ;\nstep : 'x' ;", "error", "top:2"),
        (
            "L.g4",
            "lexer grammar L;\nWORD : 'a' PART+ ;\nfragment PART : [b-z]* ;",
            "error",
            "WORD:2",
        ),
        ("g.gbnf", "root ::= part+\npart ::= \"x\"?", "warning", "root:1"),
        ("g.pest", "top = { (!\"x\")* }", "error", "top:1"),
        ("grammar.json", &tree_sitter(&repeated_blank), "error", "top:1"),
        ("g.abnf", "top = *part\npart = [\"x\"]\n", "warning", "top:1"),
        ("g.ebnf", "top ::= part*\npart ::= 'x'?\n", "warning", "top:1"),
        ("g.iso-ebnf", "top = {part};\npart = ['x'];\n", "warning", "top:1"),
        ("g.lark", "start: part*\npart: \"x\"?\n", "warning", "start:1"),
        ("p.lark", "start: WORD\nWORD: /a(b*)+/\n", "warning", "WORD:2"),
    ];
    for (name, text, severity, place) in cases {
        assert_eq!(
            findings_in(name, text),
            [format!("{severity}[nullable-repetition] {place}")],
            "{name}"
        );
    }
    assert_eq!(findings_in("bounded.gbnf", "root ::= (\"x\"?){0,4}"), [""; 0]);
}

#[test]
fn left_recursion_is_an_error_only_where_the_engine_cannot_take_it() {
    let antlr = |rules: &str| findings_in("G.g4", &format!("grammar G;\ntop : sum EOF ;\n{rules}"));
    assert_eq!(antlr("sum : sum '+' 'n' | 'n' ;"), [""; 0]);
    assert_eq!(antlr("sum : '-'? sum '+' 'n' | 'n' ;"), ["error[left-recursion] sum:3"]);
    assert_eq!(antlr("sum : more | 'n' ;\nmore : sum '+' 'n' ;"), ["error[left-recursion] sum:3"]);
    assert_eq!(
        findings_in("g.pest", "list = { !tail ~ \"x\" }\ntail = { &list ~ \"y\" }"),
        ["error[left-recursion] list:1"]
    );
    assert_eq!(findings_in("g.gbnf", "root ::= root | \"x\""), ["error[left-recursion] root:1"]);
    let folder = Folder::with(&[("g.y", "%%\nsum : sum '+' 'n' | 'n' ;\n")]);
    assert_eq!(
        (findings(&folder, "g.y").len(), findings(&folder, "g.y --warn left-recursion")),
        (0, vec!["warning[left-recursion] sum:2".into()])
    );
}

#[test]
fn only_the_causes_of_an_unproductive_grammar_are_reported() {
    assert_eq!(
        findings_in("g.cfg", "S -> A | 'x'\nA -> B 'a'\nB -> C 'b'\nC -> B 'c'\n"),
        ["error[unproductive] B:3"]
    );
    assert_eq!(
        findings_in("g.cfg", "S -> A | 'x'\nA -> A B\nB -> B 'b'\n"),
        ["error[unproductive] A:2", "error[unproductive] B:3"]
    );
    assert_eq!(
        findings_in("g.cfg", "S -> A 'x'\nA -> A 'a'\n"),
        ["error[empty-language] S:1", "error[unproductive] A:2"]
    );
    assert_eq!(
        findings_in("g.abnf", "top = \"x\" / list\nlist = 1*(\"(\" list)\n"),
        ["error[unproductive] list:2"]
    );
}

#[test]
fn a_misspelt_name_is_one_fault() {
    let cases = [
        ("g.cfg", "Top -> Itme Itme\nItem -> 'x'\n", "Itme:1"),
        ("g.y", "%%\ntop : itme ;\nitem : 'x' ;\n", "itme:2"),
        ("G.g4", "grammar G;\ntop : itme EOF ;\nitem : 'x' ;\n", "itme:2"),
        ("g.bnf", "<top> ::= <itme>\n<item> ::= \"x\"\n", "itme:1"),
        ("g.lark", "start: itme\nitem: \"x\"\n", "itme:1"),
        ("p.bpp", "Top = go.Itme;\nItem = on.Item;\ninit Top;\n", "Itme:1"),
    ];
    for (name, text, place) in cases {
        assert_eq!(findings_in(name, text), [format!("error[undefined] {place}")], "{name}");
        assert!(
            Folder::with(&[(name, text)])
                .run(&format!("check {name}"))
                .out
                .to_lowercase()
                .contains("did you mean `item`"),
            "{name}"
        );
    }
}

#[test]
fn an_island_is_one_report_and_an_entry_rule_is_none() {
    assert_eq!(
        findings_in("g.cfg", "S -> 'x'\nB -> 'b'\nA -> B C\nC -> 'c'\nD -> 'd' D | 'd'\n"),
        ["warning[unreachable] A:3", "warning[unreachable] D:5"]
    );
    assert_eq!(
        findings_in(
            "g.abnf",
            "uri = \"u\"\nreference = \"r\" / uri\nlost = \"x\" [found]\nfound = \"y\" lost\n"
        ),
        ["warning[unreachable] lost:3"]
    );
    assert_eq!(
        findings_in("p.bpp", "Up = on.Up;\nOld = off.Old;\ninit Up;\n"),
        ["warning[unreachable] Old:2"]
    );
    assert_eq!(findings_in("p.ccs", "System = on.System;\nSpec = on.on.Spec;\n"), [""; 0]);
}

#[test]
fn a_grammar_with_no_rules_is_a_fault_unless_another_imports_it() {
    let folder = Folder::with(&[("Hook.g4", "lexer grammar Hook;\n")]);
    assert_eq!(findings(&folder, "."), ["error[syntax] -:1"]);
    folder.write("Main.g4", "lexer grammar Main;\nimport Hook;\nA : 'a' ;\n");
    assert_eq!(findings(&folder, "."), [""; 0]);
}

#[test]
fn blanks_without_end_are_found_in_recursion_too() {
    assert_eq!(
        findings_in("g.gbnf", "root ::= \"{\" gap \"}\"\ngap ::= ([ \\t] gap)?"),
        ["warning[unbounded-whitespace] gap:2"]
    );
    assert_eq!(
        findings_in("g.gbnf", "root ::= \" \" root | \"x\""),
        ["warning[unbounded-whitespace] root:1"]
    );
    assert_eq!(
        findings_in("g.gbnf", "root ::= [ \\n]{0,8} \"\\\"\" [^\"]* \"\\\"\" (\" \" \"x\")*"),
        [""; 0]
    );
}

#[test]
fn duplicates_follow_what_order_means_in_the_format() {
    assert_eq!(
        findings_in("g.cfg", "S -> 'a' 'b' | 'b' 'a'\nS -> 'a' 'b'\n"),
        ["warning[duplicate] S:2"]
    );
    assert_eq!(
        findings_in("g.cg", "S -> 'a' 'b' 'a'\n  | 'b' 'a'^2\n"),
        ["warning[duplicate] S:2"]
    );
    assert_eq!(
        findings_in("G.g4", "grammar G;\ntop : 'a' EOF ;\ntop : 'b' EOF ;\n"),
        ["error[duplicate] top:3"]
    );
    assert_eq!(
        findings_in("g.abnf", "top = (a / a b) / *(b a / a / b a)\na = \"a\"\nb = \"b\"\n"),
        ["warning[duplicate] top:1"]
    );
    assert_eq!(findings_in("p.bpp", "P = a.P + b.P + a . P;\n"), ["warning[duplicate] P:1"]);
}

#[test]
fn every_alternative_that_repeats_an_earlier_one_is_a_duplicate() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut text = String::new();
    let mut expected = Vec::new();
    for rule in 0..100 {
        let mut earlier = Vec::new();
        for _ in 0..6 {
            let length = random.usize(..3);
            let symbols = (0..length).map(|_| ["V0", "V1", "'a'"][random.usize(..3)]);
            let body = symbols.collect::<Vec<_>>().join(" ");
            text += &format!("V{rule} -> {body}\n");
            if earlier.contains(&body) {
                expected.push(format!("warning[duplicate] V{rule}:{}", text.lines().count()));
            }
            earlier.push(body);
        }
    }
    let mut found = findings_in("g.cfg", &text);
    found.retain(|finding| finding.contains("[duplicate]"));
    assert_eq!(found, expected);
}

#[test]
fn a_dead_transition_takes_those_that_wait_for_it_along() {
    let net = "pl on (1)\ntr idle on -> on\ntr second got -> done\ntr first never -> got\ntr greedy on*2 -> on\n";
    assert_eq!(
        findings_in("n.tina", net),
        ["warning[dead-action] first:4", "warning[dead-action] greedy:5"]
    );
}

#[test]
fn a_dead_ring_is_the_cause_of_what_waits_for_it_wherever_that_is_written() {
    let net = "tr after r ->\ntr beside p -> s\ntr there p -> q\ntr back q -> p r\n\
               pl on (1)\ntr idle on -> on\n";
    assert_eq!(findings_in("n.tina", net), ["warning[dead-action] there:3"]);
}

#[test]
fn surrogates_are_not_blanks() {
    let folder = Folder::with(&[("g.abnf", "top = *%xD800-DFFF\n")]);
    assert_eq!(findings(&folder, "g.abnf --warn unbounded-whitespace"), [""; 0]);
}

#[test]
fn a_rule_with_empty_classes_is_reported_once_and_not_as_recursive() {
    let none = "[^\\x00-\\U0010FFFF]";
    let folder = Folder::with(&[("g.gbnf", &format!("root ::= \"a\" {none} | \"b\" {none}\n"))]);
    assert_eq!(findings(&folder, "g.gbnf"), ["error[empty-language] root:1"]);
    assert_eq!(
        folder.json("check g.gbnf")["diagnostics"][0]["notes"],
        serde_json::json!(["help: add an alternative that can match something"])
    );
}
