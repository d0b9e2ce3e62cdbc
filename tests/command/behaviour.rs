//! Exit codes, streams, folders and bad input.

use std::io::Write;
use std::process::Stdio;

use crate::support::Folder;
use crate::{findings, with_examples};

#[test]
fn exit_codes_tell_the_answer() {
    let folder = with_examples();
    let codes = [
        ("deadlock examples/server.bpp", 0),
        ("terminates examples/server.bpp", 1),
        ("terminates examples/server.bpp --expect no", 0),
        ("deadlock examples/server.bpp --expect no", 1),
        ("live examples/server.bpp --level 6", 2),
        ("check examples/server.bpp", 0),
        ("check examples/server.bpp --deny deadlock", 1),
        ("check examples/imports.y", 1),
        ("check examples/imports.y --deny unproductiv", 2),
        ("check missing.cfg", 2),
        ("info examples/imports.y", 0),
    ];
    codes.iter().for_each(|(words, code)| assert_eq!(folder.run(words).code, *code, "{words}"));
}

#[test]
fn the_timeout_ends_a_search_but_no_linear_algorithm() {
    let switches: String = (0..40).map(|at| format!("pl on{at} (1)\ntr down{at} on{at} key -> off{at} key\ntr up{at} off{at} -> on{at}\n")).collect();
    let chain: String =
        (0..5000).map(|at| format!("P{at} = a{at}.P{};\n", (at + 1) % 5000)).collect();
    let folder = Folder::with(&[
        ("wide.tina", &(switches + "pl key (1)\ntr a key*2 -> key\n")),
        ("ring.bpp", &chain),
    ]);
    let outcome = folder.run("bounded wide.tina --timeout 0");
    assert!(
        outcome.code == 3
            && outcome.out.starts_with("unknown: the time ran out")
            && outcome.out.contains("--timeout"),
        "{}",
        outcome.out
    );
    assert_eq!(
        ["live", "live --level 5", "safe", "bounded"]
            .map(|words| folder.run(&format!("{words} ring.bpp --timeout 0")).code),
        [0; 4]
    );
}

#[test]
fn bad_input_gets_a_message_that_names_the_file() {
    let folder = Folder::with(&[
        ("empty.cfg", ""),
        ("blank.y", "\n"),
        ("notes.txt", "Buy milk."),
        ("huge.cg", "S -> a^99999999999999999999999"),
    ]);
    folder.write("binary.g4", [b'g', 0, 0, 1, 2, 3, 0xff, 0]);
    for (file, cause) in [
        ("gone.cfg", "os error"),
        ("empty.cfg", "empty"),
        ("blank.y", "blank.y:"),
        ("notes.txt", "--from"),
        ("huge.cg", "too large"),
        ("binary.g4", "not text"),
    ] {
        let outcome = folder.run(&format!("empty {file}"));
        assert!(
            outcome.code == 2
                && outcome.out.is_empty()
                && outcome.err.contains(file)
                && outcome.err.contains(cause),
            "{}",
            outcome.err
        );
    }
}

#[test]
fn a_file_that_is_named_is_read_as_its_extension_says() {
    assert_eq!(crate::findings_in("notes.cfg", "this is no grammar\n"), ["error[syntax] -:1"]);
}

#[test]
fn standard_input_needs_a_format() {
    let folder = Folder::with(&[]);
    assert!(folder.run("finite -").err.contains("--from"));
    let mut child = folder
        .command("finite - --from cfg")
        .stdin(Stdio::piped())
        .stdout(Stdio::null())
        .spawn()
        .unwrap();
    child.stdin.take().unwrap().write_all(b"S -> a S | b").unwrap();
    assert_eq!(child.wait().unwrap().code(), Some(1));
}

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    let chain: String = (0..20_000).map(|at| format!("v{at} -> 'a' v{}\n", at + 1)).collect();
    let folder = Folder::with(&[("long.cfg", &(chain + "v20000 -> 'b'"))]);
    for words in [
        "info long.cfg",
        "info long.cfg --format json",
        "export long.cfg --to pnml",
        "completions zsh",
    ] {
        let mut child =
            folder.command(words).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        drop(child.stdout.take());
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &b""[..]), "{words}");
    }
}

#[test]
fn colour_comes_only_when_asked_for_or_on_a_terminal() {
    let folder = with_examples();
    assert!(!folder.run("check examples/imports.y").out.contains('\x1b'));
    assert!(folder.run("check examples/imports.y --color always").out.contains('\x1b'));
}

#[test]
fn control_characters_and_long_lines_never_reach_the_terminal() {
    let line = format!(
        "S -> '\x1b[2J' {} Missing {}\n",
        "'padding' ".repeat(500),
        "'\u{202e}' ".repeat(500)
    );
    let folder =
        Folder::with(&[("odd\x1b.cfg", &line), ("odd.cfg", &line.replace("Missing", "S | ε"))]);
    for words in [
        "check 'odd\x1b.cfg'",
        "check 'odd\x1b.cfg' --format short",
        "finite odd.cfg",
        "info odd.cfg",
        "sample odd.cfg -n 2 --max-length 2000",
    ] {
        let outcome = folder.run(words);
        assert!(!outcome.out.is_empty() && !outcome.out.contains(['\x1b', '\u{202e}']), "{words}");
        assert!(
            words.starts_with("sample") || outcome.out.lines().all(|line| line.len() < 1500),
            "{}",
            outcome.out
        );
    }
}

#[test]
fn a_folder_is_walked_in_order_past_broken_files_and_strangers() {
    let stuck = "S -> a S\n";
    let folder = Folder::with(&[
        (".gitignore", "build/\n"),
        ("build/generated.cfg", stuck),
        ("b/broken.y", "%%\ns : : ;\n"),
        ("b/last.CFG", stuck),
        ("a.bpp", "P = P;\n"),
        ("setup.cfg", "[metadata]\nname = tool\n"),
        ("pom.xml", "<project/>"),
        ("package.json", "{}"),
        ("README.md", stuck),
    ]);
    let report = folder.json("check .");
    let files: Vec<_> = report["diagnostics"]
        .as_array()
        .unwrap()
        .iter()
        .map(|found| found["file"].as_str().unwrap().replace('\\', "/"))
        .collect();
    assert_eq!(files, ["a.bpp", "b/broken.y", "b/last.CFG"]);
}

#[test]
fn very_many_faults_are_counted_and_not_all_drawn() {
    let rules: String =
        (0..300).map(|at| format!("v{at} -> 'a' missing{at} v{}\n", at + 1)).collect();
    let folder = Folder::with(&[("g.cfg", &rules)]);
    assert!(folder.run("check g.cfg").out.contains("251 more in this file are left out"));
    assert_eq!(findings(&folder, "g.cfg").len(), 301);
}

#[test]
fn nothing_recurses_on_the_length_of_a_chain() {
    const LENGTH: usize = 30_000;
    let chain: String =
        (0..LENGTH).map(|at| format!("v{at} ::= v{} v{}?\n", at + 1, at + 1)).collect();
    let folder = Folder::with(&[(
        "chain.gbnf",
        &format!("root ::= v0\n{chain}v{LENGTH} ::= \"a\" | \"b\" root\n"),
    )]);
    assert_eq!(
        ["check", "empty", "finite", "nullable", "info"]
            .map(|words| folder.run(&format!("{words} chain.gbnf")).code),
        [0, 1, 1, 1, 0]
    );
}

#[test]
fn the_examples_and_our_own_grammars_have_no_fault_but_those_on_show() {
    let folder = with_examples();
    let faults: Vec<_> = findings(&folder, "examples")
        .into_iter()
        .filter(|finding| !finding.starts_with("note"))
        .collect();
    assert_eq!(faults, ["error[unproductive] paths:6", "warning[conflict] names:9"]);
    let own = crate::root().join("grammars");
    assert_eq!(findings(&folder, &shlex::try_quote(own.to_str().unwrap()).unwrap()), [""; 0]);
}

#[test]
fn the_library_example_runs() {
    assert!(crate::library_example::main().is_ok());
}
