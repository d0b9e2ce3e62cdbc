//! Where ANTLR reads a lexer otherwise than its author may think. Each verdict is ANTLR's own.

use crate::support::Folder;

fn codes<const N: usize>(files: &[(&str, &str)], texts: [&str; N]) -> [i32; N] {
    let folder = Folder::with(files);
    texts.map(|text| folder.run(&format!("parse G.g4 --text '{text}'")).code)
}

#[test]
fn only_the_ends_of_a_range_tell_its_other_case() {
    let grammar = r"grammar G; options { caseInsensitive = true; } s : T EOF ;
        T : '1' [a-c] | '2' [0-C] | '3' [\p{Lu}] | '4' ~[0-C] ;";
    let texts = ["1B", "2B", "2b", "3B", "3b", "4b", "4B"];
    assert_eq!(codes(&[("G.g4", grammar)], texts), [0, 0, 1, 0, 1, 0, 1]);
}

#[test]
fn an_imported_grammar_has_the_case_of_its_importer() {
    let files = [
        ("G.g4", "grammar G; import L; s : (A | B) EOF ;"),
        (
            "L.g4",
            "lexer grammar L; options { caseInsensitive = true; }
            A : 'a' ; B options { caseInsensitive = true; } : 'b' ;",
        ),
    ];
    assert_eq!(codes(&files, ["a", "A", "B"]), [0, 1, 0]);
}

#[test]
fn a_string_is_not_the_rule_that_has_it_in_brackets() {
    let grammar = "grammar G; s : 'if' EOF | '1' IF EOF ; ID : [a-z]+ ; IF : ('if') ;";
    assert_eq!(codes(&[("G.g4", grammar)], ["if", "1if"]), [0, 3]);
}
