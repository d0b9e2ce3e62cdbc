//! `--picture` replaces pictures and nothing else, whatever links lead to the file.

use std::fs::{self, File, hard_link};
use std::os::unix::fs::symlink;

use crate::support::Folder;

const SYSTEM: &str = "P = a.0;\n";

/// Asserts that the command refuses, and leaves the file as it was.
#[track_caller]
fn assert_spares(folder: &Folder, words: &str, file: &str) {
    let before = fs::read(folder.path(file)).unwrap();
    let outcome = folder.run(words);
    assert!(outcome.code == 2 && outcome.err.contains("picture"), "{words}: {}", outcome.err);
    assert_eq!(fs::read(folder.path(file)).unwrap(), before, "{words}");
}

#[test]
fn a_link_to_a_file_that_is_no_picture_is_refused() {
    let folder = Folder::with(&[("p.bpp", SYSTEM), ("other.bpp", SYSTEM)]);
    for (link, target) in
        [("own.svg", "p.bpp"), ("other.dot", "other.bpp"), ("far.svg", "other.dot")]
    {
        symlink(target, folder.path(link)).unwrap();
        assert_spares(&folder, &format!("deadlock p.bpp --picture {link}"), link);
    }
}

#[test]
fn an_input_that_is_named_like_a_picture_is_spared_under_any_name() {
    let folder = Folder::with(&[("odd.svg", SYSTEM)]);
    symlink("odd.svg", folder.path("soft.svg")).unwrap();
    symlink("odd.svg", folder.path("soft.bpp")).unwrap();
    hard_link(folder.path("odd.svg"), folder.path("hard.svg")).unwrap();
    for (input, picture) in
        [("odd.svg", "soft.svg"), ("soft.bpp", "odd.svg"), ("odd.svg", "hard.svg")]
    {
        assert_spares(
            &folder,
            &format!("deadlock {input} --from bpp --picture {picture}"),
            picture,
        );
    }
    let mut piped = folder.command("deadlock - --from bpp --picture soft.svg");
    let piped = piped.stdin(File::open(folder.path("odd.svg")).unwrap()).output().unwrap();
    assert_eq!(piped.status.code(), Some(2));
    assert_eq!(fs::read_to_string(folder.path("odd.svg")).unwrap(), SYSTEM);
}

#[test]
fn an_import_and_a_file_of_more_rules_are_spared() {
    let folder = Folder::with(&[
        ("main.lark", "%import .part.word\nstart: word\n"),
        ("part.svg", "word: \"a\"\n"),
        ("main.bnf", "<s> ::= <t>\n"),
        ("more.dot", "<t> ::= \"a\"\n"),
    ]);
    symlink("part.svg", folder.path("part.lark")).unwrap();
    assert_spares(&folder, "empty main.lark --picture part.svg", "part.svg");
    assert_spares(&folder, "empty main.bnf --with more.dot --picture more.dot", "more.dot");
}

#[test]
fn a_link_to_a_picture_stays_and_the_picture_is_replaced() {
    let folder = Folder::with(&[("p.bpp", SYSTEM), ("site/net.svg", "old")]);
    symlink("site/net.svg", folder.path("net.svg")).unwrap();
    symlink("gone.svg", folder.path("broken.svg")).unwrap();
    assert_eq!(folder.run("deadlock p.bpp --picture net.svg").code, 0);
    assert_eq!(folder.run("deadlock p.bpp --picture broken.svg").code, 2);
    assert!(folder.path("net.svg").is_symlink() && folder.path("broken.svg").is_symlink());
    assert!(fs::read_to_string(folder.path("site/net.svg")).unwrap().contains("<svg"));
}
