//! `--engine`, and the directive that does the same.

use crate::support::Folder;
use crate::{findings, findings_in};

const LIST: &str = "root ::= root \",x\" | \"x\"\n";
const LEFT_RECURSION: [&str; 1] = ["error[left-recursion] root:1"];

#[test]
fn left_recursion_is_an_error_until_an_engine_that_takes_it_is_named() {
    let folder = Folder::with(&[("list.gbnf", LIST)]);
    assert_eq!(findings(&folder, "list.gbnf"), LEFT_RECURSION);
    assert_eq!(findings(&folder, "list.gbnf --engine llama.cpp"), LEFT_RECURSION);
    assert_eq!(findings(&folder, "list.gbnf --engine xgrammar"), [""; 0]);
}

#[test]
fn the_flag_wins_over_the_directive() {
    let folder = Folder::with(&[("list.gbnf", &format!("{LIST}# cfpn: engine xgrammar\n"))]);
    assert_eq!(findings(&folder, "list.gbnf"), [""; 0]);
    assert_eq!(findings(&folder, "list.gbnf --engine llama.cpp"), LEFT_RECURSION);
}

#[test]
fn a_misspelt_engine_gets_a_suggestion() {
    let folder = Folder::with(&[("g.gbnf", "# cfpn: engine llamacpp\nroot ::= \"x\"\n")]);
    let flag = folder.run("check g.gbnf --engine xgramar");
    assert!(
        flag.code == 2 && flag.err.contains("similar value exists: 'xgrammar'"),
        "{}",
        flag.err
    );
    let directive = folder.run("check g.gbnf");
    assert!(directive.code == 1 && directive.out.contains("did you mean `llama.cpp`?"));
    assert_eq!(folder.run("finite g.gbnf").code, 2);
}

#[test]
fn a_directive_names_one_engine_of_its_format() {
    let two = "# cfpn: engine xgrammar\n# cfpn: engine llama.cpp\nroot ::= \"x\"\n";
    assert_eq!(findings_in("g.gbnf", two), ["error[syntax] -:2"]);
    assert_eq!(findings_in("g.cfg", "# cfpn: engine xgrammar\nS -> 'x'\n"), ["error[syntax] -:1"]);
}

#[test]
fn an_engine_must_run_a_named_file_but_not_all_in_a_folder() {
    let folder = Folder::with(&[("list.gbnf", LIST), ("g.lark", "start: \"x\"\n")]);
    let named = folder.run("check list.gbnf g.lark --engine xgrammar");
    assert!(named.code == 2 && named.err.contains("g.lark"), "{}", named.err);
    assert!(named.err.contains("`lark-earley`, `lark-lalr` or `llguidance`"), "{}", named.err);
    assert_eq!(folder.run("check . --engine xgrammar").code, 0);
    assert_eq!(findings(&folder, ". --engine lark-lalr"), LEFT_RECURSION);
}

#[test]
fn the_engine_tells_the_format_where_nothing_else_does() {
    let folder = Folder::with(&[("grammar", "start: \"x\"\n")]);
    assert_eq!(folder.run("check grammar").code, 2);
    assert_eq!(folder.run("check grammar --engine llguidance").code, 0);
}

#[test]
fn a_saved_answer_remembers_its_engine() {
    let folder = Folder::with(&[("list.gbnf", LIST)]);
    let answer = folder.json("empty list.gbnf --engine xgrammar");
    assert_eq!(answer["engine"], "xgrammar");
    folder.write("saved.json", answer.to_string());
    assert_eq!(folder.run("verify list.gbnf saved.json").code, 0);
    let other = folder.run("verify list.gbnf saved.json --engine llama.cpp");
    assert!(other.code == 2 && other.err.contains("the engine `xgrammar`"), "{}", other.err);
}
