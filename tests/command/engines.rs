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

#[test]
fn what_one_engine_refuses_is_a_warning_until_it_is_named_and_never_stops_a_question() {
    let folder = Folder::with(&[("g.gbnf", "root ::= part+\npart ::= \"x\"{2000} | \"\"\n")]);
    let found =
        |level| [format!("{level}[nullable-repetition] root:1"), format!("{level}[refused] -:2")];
    assert_eq!(findings(&folder, "g.gbnf"), found("warning"));
    assert_eq!(findings(&folder, "g.gbnf --engine llama.cpp"), found("error"));
    assert_eq!(findings(&folder, "g.gbnf --engine xgrammar"), found("warning")[..1]);
    assert_eq!(folder.run("finite g.gbnf --engine llama.cpp").code, 1);
}

#[test]
fn lark_and_llguidance_judge_one_file_differently() {
    let folder =
        Folder::with(&[("empty.lark", "start: A\nA: /a*/\n"), ("count.lark", "start: \"a\"{2}\n")]);
    assert_eq!(findings(&folder, "empty.lark"), ["error[nullable-rule] A:2"]);
    assert_eq!(findings(&folder, "empty.lark --engine llguidance"), [""; 0]);
    assert_eq!(findings(&folder, "count.lark"), [""; 0]);
    assert_eq!(findings(&folder, "count.lark --engine lark-lalr"), ["error[refused] -:1"]);
}

#[test]
fn llguidance_lacks_the_helpers_of_larks_strings() {
    let text = "start: TAG\nTAG: \"<\" _STRING_INNER \">\"\n%import common._STRING_INNER\n";
    let folder = Folder::with(&[("g.lark", text)]);
    assert_eq!(folder.run("check g.lark").code, 0);
    assert_eq!(folder.run("check g.lark --engine llguidance").code, 1);
}

#[test]
fn llguidance_does_not_look_into_a_rule_that_is_not_used() {
    let text = "start: \"a\"{2}\nold: gone\n";
    assert_eq!(findings_in("g.lark", text), ["warning[unreachable] old:2"]);
}

#[test]
fn a_terminal_that_contains_itself_has_one_error() {
    let nested = "start: A\nA: \"(\" B? \")\"\nB: A\n";
    assert_eq!(findings_in("g.lark", nested), ["error[refused] A:2"]);
    assert_eq!(findings_in("g.lark", "start: A\nA: A? \"x\"\n"), ["error[left-recursion] A:2"]);
}

#[test]
fn an_alternative_under_two_aliases_has_one_error() {
    let text = "start: \"x\" -> one\n | \"x\" -> two\n";
    assert_eq!(findings_in("g.lark", text), ["error[duplicate] start:2"]);
}

#[test]
fn answers_own_up_to_what_is_left_out_of_llguidance() {
    let text = "start: a <end>\na[lazy]: /x+/ & ~\"xx\"\n";
    let answer = Folder::with(&[("g.lark", text)]).json("finite g.lark");
    assert_eq!(answer["engine"], "llguidance");
    for words in ["token of the model", "what is lazy", "`A & B` is read as `A`"] {
        assert!(answer["assumptions"].to_string().contains(words), "{words}: {answer}");
    }
}
