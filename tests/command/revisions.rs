//! `compare --since`. Where git is not installed, only the error for that is tested.

use std::process::Command;

use crate::support::Folder;
use crate::{snapshot, transcript};

/// A repository with these files on the branch `main`. `None` if git cannot be run.
fn committed(files: &[(&str, &str)]) -> Option<Folder> {
    let folder = Folder::with(files);
    let identity = ["-c", "user.name=Test", "-c", "user.email=test@example.org"];
    for words in ["init -q", "checkout -q -b main", "add .", "commit -q --no-gpg-sign -m first"] {
        let mut git = Command::new("git");
        git.current_dir(folder.path("")).env_remove("GIT_DIR").env_remove("GIT_INDEX_FILE");
        assert!(git.args(identity).args(words.split(' ')).status().ok()?.success(), "{words}");
    }
    Some(folder)
}

#[test]
fn a_file_is_compared_with_its_history() {
    let date = "date = 4DIGIT \"-\" month\nmonth = 2DIGIT\n";
    let files = [("date.abnf", date), ("-x.cfg", "S -> a | b\n"), ("same.cfg", "S -> a\n")];
    let Some(folder) = committed(&files) else { return };
    folder.write("date.abnf", date.replace("2DIGIT", "1*2DIGIT"));
    folder.write("-x.cfg", "S -> a\n");
    folder.write("new.cfg", "S -> a\n");
    let commands = [
        "compare date.abnf --since main",
        "compare date.abnf --since main --within",
        "compare --since main -- -x.cfg",
        "compare same.cfg new.cfg --since main",
        "compare new.cfg --since main",
        "compare same.cfg --since nowhere",
        "compare same.cfg --since=--all",
        "compare same.cfg --since 'main; echo'",
    ];
    snapshot("comparisons_with_history", transcript(&folder, &commands));
    folder.write("answer.json", folder.run("compare date.abnf --since main --format json").out);
    assert_eq!(folder.run("verify date.abnf answer.json").code, 0);
}

#[test]
fn imports_and_further_files_are_read_as_they_were() {
    let parser = "parser grammar P;\noptions { tokenVocab = L; }\ns : N EOF ;\n";
    let Some(folder) = committed(&[
        ("grammars/P.g4", parser),
        ("grammars/L.g4", "lexer grammar L;\nN : [0-9] ;\n"),
        ("main.abnf", "all = part\n"),
        ("parts/part.abnf", "part = \"1\"\n"),
    ]) else {
        return;
    };
    folder.write("grammars/L.g4", "lexer grammar L;\nN : [1-9] ;\n");
    folder.write("parts/part.abnf", "part = \"1\" / \"2\"\n");
    let text = |words: &str| {
        folder.json(&format!("compare {words} --since main"))["evidence"]["text"].clone()
    };
    assert_eq!(text("grammars/P.g4"), "0");
    assert!(folder.run("compare grammars/P.g4 --since main").out.contains("was `[0-9]`"));
    assert_eq!(text("main.abnf --with parts/../parts/part.abnf"), "2");
}

#[test]
fn without_git_the_error_says_so() {
    let folder = Folder::with(&[("list.cfg", "S -> a\n")]);
    let output = folder.command("compare list.cfg --since main").env("PATH", "").output().unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert!(String::from_utf8_lossy(&output.stderr).contains("needs the program `git`"));
}
