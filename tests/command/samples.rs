//! `sample`, when it cannot give all that is asked.

use crate::support::Folder;

#[test]
fn a_search_that_is_cut_short_prints_the_first_sentences() {
    let folder = Folder::with(&[("twos.cfg", "S -> S S | a")]);
    // With no time at all, it has the few steps that any question gets, on every machine.
    let found = folder.json("sample twos.cfg -n 3000 --max-length 100000 --timeout 0");
    assert_eq!(found["stopped"], true);
    let sentences = found["sentences"].as_array().unwrap();
    assert!(!sentences.is_empty());
    for (at, sentence) in sentences.iter().enumerate() {
        assert_eq!(*sentence, vec!["a"; at + 1].join(" "));
    }
}

#[test]
fn random_sentences_that_are_cut_short_are_those_of_a_full_run() {
    let folder = Folder::with(&[("twos.cfg", "S -> S S | a | b")]);
    let cut = folder.run("sample twos.cfg -n 100000 --seed 1 --max-length 1 --timeout 0");
    assert_eq!(cut.code, 3);
    assert!(
        folder.run("sample twos.cfg -n 1000 --seed 1 --max-length 1").out.starts_with(&cut.out)
    );
}
