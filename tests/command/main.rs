//! The command as its users meet it.

mod ambiguity;
mod annotations;
mod answers;
mod antlr;
mod behaviour;
mod causes;
mod configuration;
mod conflicts;
mod directives;
mod display;
mod docs;
mod documents;
mod editor;
mod engines;
mod equivalence;
mod exports;
mod formats;
mod languages;
mod large_grammars;
mod library;
#[path = "../../examples/library.rs"]
mod library_example;
mod lints;
mod many_expectations;
mod modal;
mod notations;
mod order;
mod parse;
#[cfg(unix)]
mod picture_links;
mod revisions;
mod rule_info;
mod samples;
mod scripts;
#[path = "../support/mod.rs"]
mod support;
mod terminals;
mod tokens;
mod verify;

use std::path::{Path, PathBuf};

use support::Folder;

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// The files in a folder of the project and below it, relative to the project.
fn files_in(folder: &str) -> Vec<PathBuf> {
    let entries = ignore::WalkBuilder::new(root().join(folder))
        .sort_by_file_name(Ord::cmp)
        .build()
        .map(Result::unwrap);
    entries
        .filter(|entry| entry.path().is_file())
        .map(|entry| entry.path().strip_prefix(root()).unwrap().into())
        .collect()
}

fn read(path: impl AsRef<Path>) -> String {
    std::fs::read_to_string(root().join(path)).unwrap()
}

/// A scratch folder with a copy of `examples`.
fn with_examples() -> Folder {
    let folder = Folder::with(&[]);
    files_in("examples").iter().for_each(|path| folder.write(path, read(path)));
    folder
}

/// Each command with all that it printed, and its exit code.
fn transcript(folder: &Folder, commands: &[impl AsRef<str>]) -> String {
    let entry = |words: &str| {
        let outcome = folder.run(words);
        format!("$ cfpn {words}\n{}{}[{}]\n", outcome.out, outcome.err, outcome.code)
    };
    commands.iter().map(|words| entry(words.as_ref())).collect::<Vec<_>>().join("\n")
}

fn snapshot(name: &str, text: String) {
    insta::assert_snapshot!(name, text);
}

/// The diagnostics of `check`, each as `severity[code] subject:line`.
fn findings(folder: &Folder, arguments: &str) -> Vec<String> {
    let show = |found: &serde_json::Value| {
        let text = |key: &str| found[key].as_str().unwrap_or("-").to_owned();
        format!("{}[{}] {}:{}", text("severity"), text("code"), text("subject"), found["line"])
    };
    folder.json(&format!("check {arguments}"))["diagnostics"]
        .as_array()
        .unwrap()
        .iter()
        .map(show)
        .collect()
}

/// The [`findings`] in one file.
fn findings_in(name: &str, text: &str) -> Vec<String> {
    findings(&Folder::with(&[(name, text)]), name)
}
