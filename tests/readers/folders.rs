//! Files that lie side by side: imports, and strangers with a familiar extension.

use std::process::Command;

use cfpn::Document;

use crate::errors;
use crate::support::{Folder, Outcome};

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

/// The exit code of `check`, and the files that it has something to say about.
fn faulted(folder: &Folder, arguments: &str) -> (i32, Vec<String>) {
    let Outcome { code, out, err } = folder.run(&format!("check --format short {arguments}"));
    let lines = out.lines().chain(err.lines()).filter(|line| !line.starts_with("note: "));
    let file = |line: &str| Some(line.trim_start_matches("error: ").split_once(':')?.0.into());
    (code, lines.filter_map(file).collect())
}

/// The exit code of `check`, and its diagnostics.
fn check(folder: &Folder, path: &str) -> (i32, String) {
    let Outcome { code, out, .. } = folder.run(&format!("check --format short '{path}'"));
    (code, out)
}

#[test]
fn a_walk_passes_over_strangers() {
    assert_eq!(check(&Folder::with(&STRANGERS), "."), (0, String::new()));
}

#[test]
fn a_stranger_that_is_named_is_refused() {
    let folder = Folder::with(&STRANGERS);
    for (name, _) in STRANGERS {
        assert_ne!(check(&folder, name).0, 0, "{name}");
    }
    for (name, tool) in
        [("lemon.y", "Lemon"), ("plugin.bnf", "Grammar-Kit"), ("call.bnf", "Grammar-Kit")]
    {
        assert!(check(&folder, name).1.contains(tool), "{name}");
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
    let (code, report) = check(&Folder::with(&faulty), ".");
    assert_eq!(code, 1);
    faulty.iter().for_each(|(name, _)| assert!(report.contains(name), "{name}: {report}"));
}

#[test]
fn a_cycle_of_imports_is_an_error() {
    for files in [
        [("A.g4", "grammar A; import B; a : b ;"), ("B.g4", "grammar B; import A; b : X ;")],
        [("a.lark", "start: b\n%import .b.b\n"), ("b.lark", "b: start\n%import .a.start\n")],
    ] {
        let folder = Folder::with(&files);
        let errors = errors(&Document::open(folder.path(files[0].0)).unwrap());
        assert!(matches!(&errors[..], [only] if only.contains("itself")), "{errors:?}");
    }
}

#[test]
fn imports_stop_at_the_limit() {
    let text = format!("grammar A; import {}B; a : X ;", "B, ".repeat(300));
    let folder = Folder::with(&[("A.g4", text.as_str()), ("B.g4", "grammar B; b : X ;")]);
    let errors = errors(&Document::open(folder.path("A.g4")).unwrap());
    assert_eq!(errors, ["limit: this is past the limit of 256 imports"]);
}

#[test]
fn the_grammars_of_the_readers_are_clean() {
    assert_eq!(
        check(&Folder::with(&[]), concat!(env!("CARGO_MANIFEST_DIR"), "/grammars")),
        (0, String::new())
    );
}

#[test]
fn a_walk_tells_the_parts_of_a_grammar_from_those_that_nothing_imports() {
    let folder = Folder::with(&[
        ("Lone.g4", "parser grammar Lone;\nitem : word ;\n"),
        ("Part.g4", "parser grammar Part;\nitem : word ;\n"),
        ("Whole.g4", "grammar Whole;\nimport Part;\ntop : item EOF ;\nword : 'w' ;\n"),
    ]);
    let (_, found) = check(&folder, ".");
    assert!(found.ends_with("Lone.g4:2:8: error[undefined]: `word` is not defined\n"), "{found}");
    assert_eq!(found.lines().count(), 1);
}

#[test]
fn a_walk_reports_a_grammar_with_a_zero_and_no_binary_namesake() {
    let noise = Vec::from_iter((0..4096u32).map(|at| (at.wrapping_mul(2_654_435_761) >> 13) as u8));
    let damaged: [(&str, &[u8]); 5] = [
        ("a.abnf", b"a = b\n\0\n"),
        ("b.y", b"/* caf\xe9 */\n%%\nlist : 'a' \0;\n"),
        ("c.g4", &[0; 4096]),
        ("d.cfg", b"S -> a S | b\n\0"),
        ("e.xml", b"<pnml><net id=\"n\">\0</net></pnml>"),
    ];
    let strangers: [(&str, &[u8]); 6] = [
        ("fax.g4", &noise),
        ("image.pest", b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\0\x01"),
        ("luma.y", b"\0\0ABBA@@\0"),
        ("counts.ccs", b"\x01\0\0\0\x02\0\0\0\x03\0\0\0"),
        ("settings.cfg", b"name=shop\0"),
        ("weights.net", &noise),
    ];
    let folder = Folder::with(&[]);
    damaged.iter().chain(&strangers).for_each(|(name, bytes)| folder.write(name, bytes));
    let (code, files) = faulted(&folder, ".");
    assert_eq!(files, damaged.map(|(name, _)| name));
    assert_eq!(code, 2);
}

/// It has one fault.
const FAULTY: &str = "a = b\n";

#[cfg(unix)]
#[test]
fn an_ignore_file_that_is_a_pipe_is_not_opened() {
    let folder = Folder::with(&[
        (".git/info/keep", ""),
        ("top/.git", "gitdir: ../.git\n"),
        ("top/inner/a.abnf", FAULTY),
    ]);
    let folders = ["", "top/", "top/inner/"];
    let names =
        folders.iter().flat_map(|own| [format!("{own}.gitignore"), format!("{own}.ignore")]);
    let others = [".git/info/exclude", ".git/commondir", "top/inner/.git", "top/pipe.abnf"];
    let mut command = Command::new("mkfifo");
    assert!(
        command.current_dir(folder.path("")).args(names).args(others).status().unwrap().success()
    );
    assert_eq!(faulted(&folder, "top"), (1, vec!["top/inner/a.abnf".into()]));
}

#[test]
fn a_walk_and_the_commit_hook_pass_over_the_same_files() {
    let taken = [".shown/a.abnf", "a.abnf", "sub/gen-kept.abnf", "sub/top.abnf", "wanted.abnf"];
    let passed_over = [
        ".hidden/a.abnf",
        "build/deep/a.abnf",
        "gen.abnf",
        "private.abnf",
        "sub/gen.abnf",
        "sub/vendored.abnf",
        "top.abnf",
    ];
    let mut files = vec![
        (".gitignore", "build/\ngen*\n/top.abnf\nwanted.abnf\n!.shown\n[\n"),
        (".ignore", "!wanted.abnf\nvendored.abnf\n"),
        ("sub/.gitignore", "!gen-kept.abnf\n!vendored.abnf\n"),
        (".git", "gitdir: .store/worktrees/one\n"),
        (".store/worktrees/one/commondir", "../..\n"),
        (".store/info/exclude", "private.abnf\n"),
        ("notes.txt", "Nothing to check.\n"),
    ];
    files.extend(STRANGERS);
    files.extend(taken.iter().chain(&passed_over).map(|&name| (name, FAULTY)));
    let folder = Folder::with(&files);
    let expected = (1, taken.map(String::from).into());
    assert_eq!(faulted(&folder, "."), expected);
    assert_eq!(faulted(&folder, "sub").1, ["sub/gen-kept.abnf", "sub/top.abnf"]);

    let hooks = include_str!("../../.pre-commit-hooks.yaml");
    let entry = hooks.lines().find_map(|line| line.trim().strip_prefix("entry: cfpn check "));
    let names = files.iter().map(|&(name, _)| name);
    let hook = Vec::from_iter(entry.into_iter().chain(names)).join(" ");
    assert_eq!(faulted(&folder, &hook), expected);
    assert_eq!(faulted(&folder, "--as-found lemon.y"), (0, Vec::new()));
    assert_eq!(faulted(&folder, "--as-found missing.y").0, 2);
    assert_eq!(faulted(&folder, "--as-found build/../a.abnf").0, 1);
}
