//! Files that lie side by side: imports, and strangers with a familiar extension.

use std::process::Command;

use cfpn::Document;
use tempfile::TempDir;

use crate::errors;

const STRANGERS: [(&str, &str); 18] = [
    ("setup.cfg", "[metadata]\nname = shop\nsummary = orders -> invoices\n"),
    ("boot.cfg", "set timeout=5\nmenuentry 'Linux' {\n  linux /vmlinuz\n}\n"),
    ("pom.xml", "<?xml version=\"1.0\"?>\n<project><net id=\"a\"/></project>\n"),
    ("package.json", "{\"name\": \"shop\", \"rules\": {\"semi\": \"error\"}}\n"),
    ("board.net", "(export (version D)\n  (nets (net (code 1) (name GND))))\n"),
    ("friends.net", "*Vertices 2\n1 \"Ann\"\n2 \"Bo\"\n*Edges\n1 2\n"),
    ("plugin.bnf", "// Generated.\n{\n  parserClass=\"Shop\"\n}\nprivate item ::= a | b {pin=1}\n"),
    ("pinned.bnf", "item ::= a b {pin=1}\n"),
    ("named.bnf", "item ::= a b {\n  name=\"thing\"\n}\n"),
    ("call.bnf", "root ::= <<listOf item>>\nitem ::= a\n"),
    ("modifier.bnf", "root ::= item\nprivate item ::= a\n"),
    ("tokens.bnf", "{\na=(b)\nb=c\nc=d\nd=e\ne=f\nf=g\ng=h\nh=i\ni=a\n}\n"),
    ("voice.bnf", "#BNF+EM V2.1;\n!start <call>;\n<call>: call home;\n"),
    ("numbers.bnf", "0.25 0.5 0.75\n"),
    ("lemon.y", "%token_type {int}\nsum(A) ::= sum(B) PLUS NUMBER. { A = B; }\n"),
    ("heights.y", "1.5\n1.75\n"),
    ("tint.cg", "float4 main(float4 c : COLOR) : COLOR { return c; }\n"),
    ("speed.lola", "input speed: Float64\ntrigger speed > 50.0\n"),
];

fn folder(files: &[(&str, &str)]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, text)| std::fs::write(folder.path().join(name), text).unwrap());
    folder
}

/// The exit code of `check`, and its diagnostics.
fn check(path: impl AsRef<std::ffi::OsStr>) -> (i32, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_cfpn"));
    let output = command.args(["check", "--format", "short"]).arg(path).output().unwrap();
    (output.status.code().unwrap(), String::from_utf8(output.stdout).unwrap())
}

#[test]
fn a_walk_passes_over_strangers() {
    assert_eq!(check(folder(&STRANGERS).path()), (0, String::new()));
}

#[test]
fn a_stranger_that_is_named_is_refused() {
    let folder = folder(&STRANGERS);
    for (name, _) in STRANGERS {
        assert_ne!(check(folder.path().join(name)).0, 0, "{name}");
    }
    for (name, tool) in
        [("lemon.y", "Lemon"), ("plugin.bnf", "Grammar-Kit"), ("call.bnf", "Grammar-Kit")]
    {
        assert!(check(folder.path().join(name)).1.contains(tool), "{name}");
    }
}

#[test]
fn a_walk_reports_faulty_files_of_its_own_formats() {
    let faulty = [
        ("no-mark.y", "%token A\nlist : A ;\n"),
        ("unclosed.y", "%%\nlist : 'a' { ;\n"),
        ("unclosed.bnf", "<list ::= \"a\"\n"),
        ("quoted.bnf", "a ::= '{' name '=' \"<<b>>\" ( /* {pin=1} */\n"),
        ("angled.bnf", "<a> ::= <<b>> { name = <c> }\n"),
        ("spaced.bnf", "meta identifier ::= 'a', ( 'b';\n"),
        ("pinned.ebnf", "item ::= a b {pin=1}\n"),
        ("dash.cfg", "S –> a S | b\n"),
        ("sign.cg", "S = a^2\n"),
        ("spaces.net", "pl\u{a0}p\u{a0}(1)\n"),
    ];
    let (code, report) = check(folder(&faulty).path());
    assert_eq!(code, 1);
    faulty.iter().for_each(|(name, _)| assert!(report.contains(name), "{name}: {report}"));
}

#[test]
fn a_cycle_of_imports_is_an_error() {
    for files in [
        [("A.g4", "grammar A; import B; a : b ;"), ("B.g4", "grammar B; import A; b : X ;")],
        [("a.lark", "start: b\n%import .b.b\n"), ("b.lark", "b: start\n%import .a.start\n")],
    ] {
        let folder = folder(&files);
        let errors = errors(&Document::open(folder.path().join(files[0].0)).unwrap());
        assert!(matches!(&errors[..], [only] if only.contains("itself")), "{errors:?}");
    }
}

#[test]
fn imports_stop_at_the_limit() {
    let text = format!("grammar A; import {}B; a : X ;", "B, ".repeat(300));
    let folder = folder(&[("A.g4", &text), ("B.g4", "grammar B; b : X ;")]);
    let errors = errors(&Document::open(folder.path().join("A.g4")).unwrap());
    assert_eq!(errors, ["limit: this is past the limit of 256 imports"]);
}

#[test]
fn the_grammars_of_the_readers_are_clean() {
    assert_eq!(check(concat!(env!("CARGO_MANIFEST_DIR"), "/grammars")), (0, String::new()));
}

#[test]
fn a_walk_tells_the_parts_of_a_grammar_from_those_that_nothing_imports() {
    let folder = folder(&[
        ("Lone.g4", "parser grammar Lone;\nitem : word ;\n"),
        ("Part.g4", "parser grammar Part;\nitem : word ;\n"),
        ("Whole.g4", "grammar Whole;\nimport Part;\ntop : item EOF ;\nword : 'w' ;\n"),
    ]);
    let (_, found) = check(folder.path());
    assert!(found.ends_with("Lone.g4:2:8: error[undefined]: `word` is not defined\n"), "{found}");
    assert_eq!(found.lines().count(), 1);
}
