//! `conflicts`, and the lint `conflict`. The counts for Bison's files are those of Bison 3.8.2.

use serde_json::{Value, json};

use crate::support::Folder;
use crate::{findings, findings_in, snapshot, transcript};

const DANGLING: &str = "%%\ns : 'i' s | 'i' s 'e' s | 'x' ;\n";
const MERGED: &str =
    "%%\ns : 'a' p 'x' | 'a' q 'y' | 'b' p 'y' | 'b' q 'x' ;\np : 'c' ;\nq : 'c' ;\n";
const TWINS: &str = "%%\ns : p | q ;\np : 'c' ;\nq : 'c' ;\n";
const TRAIN: &str = "%%\ntrain : cars '-' 'g' ;\ncars : 'c'\n  | 'c' '-' cars ;\n";

fn answer(name: &str, text: &str, flags: &str) -> Value {
    Folder::with(&[(name, text)]).json(&format!("conflicts {name} {flags}"))
}

/// Shift/reduce and reduce/reduce, or for LL(1) FIRST/FIRST and FIRST/FOLLOW.
fn counts(name: &str, text: &str, parser: &str) -> [u64; 2] {
    let keys = match parser {
        "ll1" => ["first_first", "first_follow"],
        _ => ["shift_reduce", "reduce_reduce"],
    };
    let answer = answer(name, text, &format!("--parser {parser}"));
    keys.map(|key| answer[key].as_u64().unwrap_or_else(|| panic!("{answer}")))
}

fn causes(name: &str, text: &str, flags: &str) -> Vec<String> {
    let answer = answer(name, text, flags);
    let groups = answer["evidence"]["conflicts"].as_array().into_iter().flatten();
    groups.map(|group| group["cause"].as_str().unwrap().to_owned()).collect()
}

fn bison(text: &str) -> Vec<String> {
    findings_in("g.y", text)
}

#[test]
fn each_parser_is_stronger_than_the_one_before() {
    let parsers = ["lr0", "slr", "lalr", "ielr", "lr1"];
    let weakest = |name, text| parsers.into_iter().find(|own| counts(name, text, own) == [0, 0]);
    assert_eq!(weakest("g.cfg", "S -> S a | b"), Some("lr0"));
    assert_eq!(weakest("g.cfg", "S -> a S | a"), Some("slr"));
    assert_eq!(weakest("g.cfg", "S -> L = R | R\nL -> * R | x\nR -> L"), Some("lalr"));
    assert_eq!(weakest("g.y", MERGED), Some("ielr"));
    assert_eq!(weakest("g.y", TRAIN), None);
}

#[test]
fn conflicts_are_counted_for_each_state_and_token() {
    let sums = "%%\ne : e '+' e | e '*' e | '(' e ')' | 'x' ;\n";
    assert_eq!((counts("g.y", sums, "lalr"), counts("g.y", sums, "lr1")), ([4, 0], [8, 0]));
    assert_eq!(counts("g.y", &format!("%left '+'\n{sums}"), "lalr"), [3, 0]);
    let three = "%%\ns : p 'x' | q 'x' | r 'x' | 'c' 'x' ;\np : 'c' ;\nq : 'c' ;\nr : 'c' ;\n";
    assert_eq!(counts("g.y", three, "lalr"), [1, 2]);
    assert_eq!(counts("g.y", "%%\ns : 'a' | never ;\nnever : never never ;\n", "lalr"), [0, 0]);
}

#[test]
fn a_state_that_precedence_cuts_off_counts_only_if_it_is_kept() {
    let rules = "%left 'a'\n%%\ns : e 'a' | 'a' p ;\ne : %empty %prec 'a' ;\np : 'c' | 'c' ;\n";
    assert_eq!(counts("g.y", rules, "lalr"), [0, 0]);
    assert_eq!(
        counts("g.y", &format!("%define lr.keep-unreachable-state\n{rules}"), "lalr"),
        [0, 1]
    );
}

#[test]
fn ll1_has_one_row_for_a_rule_however_often_it_is_used() {
    assert_eq!(counts("g.cfg", "S -> a S b | ε", "ll1"), [0, 0]);
    assert_eq!(counts("g.cfg", "S -> A x A y A\nA -> a b | a c | a", "ll1"), [2, 0]);
    assert_eq!(counts("g.cfg", "S -> A x A a\nA -> a | ε", "ll1"), [0, 1]);
    assert_eq!(counts("g.cfg", "E -> E + T | T\nT -> x | ( E )", "ll1"), [2, 0]);
}

#[test]
fn loops_counts_and_classes_add_no_conflict_of_their_own() {
    for parser in ["ll1", "lalr"] {
        let address = "top = 1*3DIGIT *(\".\" 1*7DIGIT) 1*\"a\" [\"!\"]\n";
        assert_eq!(counts("g.abnf", address, parser), [0, 0], "{parser}");
    }
    assert_eq!(counts("g.abnf", "top = *2\"a\" \"a\"\n", "ll1"), [0, 2]);
    let classes = "top ::= [a-m] [a-z] 'x' | [h-z] [a-c] 'y'\n";
    assert_eq!(counts("g.ebnf", classes, "lr0"), [0, 0]);
    assert_ne!(counts("g.ebnf", classes, "ll1"), [0, 0]);
    assert_ne!(counts("g.ebnf", "top ::= [a-m] 'x' | [h-z] 'x'\n", "lr1"), [0, 0]);
}

#[test]
fn the_precedence_of_each_engine_counts() {
    let antlr = "grammar G;\ntop : e EOF ;\ne : e '*' e | e '+' e | 'x' ;\n";
    assert_eq!(counts("G.g4", antlr, "lalr"), [0, 0]);
    let lark = |priority| format!("start: p | q\np{priority}: \"c\"\nq: \"c\"\n");
    assert_eq!(
        (counts("g.lark", &lark(""), "lalr"), counts("g.lark", &lark(".2"), "lalr")),
        ([0, 1], [0, 0])
    );
    let (operand, word) =
        (json!({"type": "SYMBOL", "name": "e"}), |text| json!({"type": "STRING", "value": text}));
    let sum = json!({"type": "SEQ", "members": [operand, word("+"), operand]});
    let tree_sitter = |sum: &Value| {
        let rules = json!({"e": {"type": "CHOICE", "members": [sum, word("x")]}});
        answer("grammar.json", &json!({"name": "t", "rules": rules}).to_string(), "")
    };
    let open = tree_sitter(&sum);
    assert_eq!((&open["parser"], &open["shift_reduce"]), (&json!("lr1"), &json!(1)));
    assert_eq!(
        tree_sitter(&json!({"type": "PREC_LEFT", "value": 0, "content": sum}))["answer"],
        "no"
    );
}

#[test]
fn lark_shares_a_loop_only_between_what_is_bracketed_alike() {
    let loops =
        |second| format!("start: (A B)+ \"x\" | {second}+ \"x\" \"y\"\nA: \"a\"\nB: \"b\"\n");
    assert_eq!(counts("g.lark", &loops("( A B )"), "lalr"), [0, 0]);
    for other in ["((A B))", "(A (B))"] {
        assert_eq!(counts("g.lark", &loops(other), "lalr"), [0, 2], "{other}");
    }
}

#[test]
fn each_cause_is_told_from_the_others() {
    assert_eq!(causes("g.y", DANGLING, ""), ["ambiguity"]);
    assert_eq!(causes("g.y", TRAIN, ""), ["lookahead"]);
    assert_eq!(causes("g.y", MERGED, ""), ["merging"]);
    let pointers = "S -> L = R | R\nL -> * R | x\nR -> L";
    assert_eq!(causes("g.cfg", pointers, "--parser slr"), ["coarse-lookahead"]);
    assert_eq!(causes("g.cfg", "E -> E + x | x", "--parser ll1"), ["lookahead"]);
    assert_eq!(causes("g.cfg", "S -> i S T | x\nT -> e S | ε", "--parser ll1"), ["ambiguity"]);
}

#[test]
fn a_group_shows_both_sides_an_input_the_choice_and_the_cure() {
    let folder = Folder::with(&[
        ("dangling.y", DANGLING),
        ("merged.y", MERGED),
        ("train.y", TRAIN),
        ("sums.y", "%%\ne : e '+' e\n  | e '*' e\n  | 'x' ;\n"),
        ("action.y", "%%\ns : { begin(); } 'a' 'b'\n  | 'a' 'c' ;\n"),
        ("lost.y", "%right 'a'\n%%\ns : p 'a'\n  | 'a' 'a' 'b' ;\np : 'a' ;\n"),
        ("sums.cfg", "E -> E + T | T\nT -> x | x ( E )\n"),
        ("twins.lark", "start: p | q\np: \"c\"\nq: \"c\"\n"),
        ("clock.bpp", "Clock = tick.Clock;\n"),
    ]);
    let commands = [
        "conflicts dangling.y",
        "conflicts merged.y",
        "conflicts merged.y --parser lr1",
        "conflicts train.y",
        "conflicts sums.y --format short",
        "conflicts sums.cfg --parser ll1",
        "conflicts clock.bpp",
        "check action.y lost.y",
        "check twins.lark --engine lark-lalr",
    ];
    snapshot("conflicts", transcript(&folder, &commands));
}

#[test]
fn a_wrong_expect_is_an_error_as_in_bison() {
    assert_eq!(bison(DANGLING), ["warning[conflict] s:2"]);
    assert_eq!(bison(&format!("%expect 1\n{DANGLING}")), [""; 0]);
    assert_eq!(
        bison(&format!("%expect 0\n{DANGLING}")),
        ["error[conflict] -:1", "warning[conflict] s:3"]
    );
    assert_eq!(bison(&format!("%expect 2\n{DANGLING}")), ["error[conflict] -:1"]);
    let is_refused = |head: &str, rules: &str| {
        bison(&format!("{head}\n{rules}")).iter().any(|found| found.starts_with("error"))
    };
    assert!(is_refused("%expect 0", TWINS) && is_refused("%expect 0 %expect-rr 1", TWINS));
    assert!(!is_refused("%expect-rr 7", TWINS));
    assert_eq!(bison(&format!("%glr-parser %expect-rr 1\n{TWINS}")), [""; 0]);
    assert!(is_refused("%glr-parser %expect-rr 0", DANGLING));
    assert!(!is_refused("%nondeterministic-parser %expect-rr 7", TWINS));
    assert!(is_refused("%expect 0", MERGED));
    for kind in ["ielr", "canonical-lr"] {
        assert_eq!(bison(&format!("%define lr.type {kind} %expect 0\n{MERGED}")), [""; 0]);
    }
    let nested = "%%\ns : 'i' s | 'i' s 'e' s | '(' s ')' | 'x' ;\n";
    assert!(!is_refused("%define lr.type ielr %expect 1", nested));
    assert!(!is_refused("%define lr.type canonical-lr %expect 2", nested));
}

#[test]
fn a_wrong_expect_is_no_error_where_a_useless_rule_can_make_bison_miscount() {
    let useless = "d : 'x' 'x' 'x' 'x' 'x' 'x' 'x' 'x' ;\n";
    let useful = "s : p 'x' | 'a' 'x' ;\np : q ;\nq : 'a' ;\n";
    let level = |kind, rules: [&str; 2]| {
        let text = format!("%define lr.type {kind} %start s %expect 0\n%%\n{}", rules.concat());
        bison(&text).remove(0)
    };
    assert_eq!(level("canonical-lr", [useless, useful]), "warning[conflict] -:1");
    assert_eq!(level("canonical-lr", [useful, useless]), "error[conflict] -:1");
    assert_eq!(level("lalr", [useless, useful]), "error[conflict] -:1");
}

#[test]
fn code_before_the_final_action_is_a_rule_of_its_own() {
    let actions = "%left 'a' 'x'\n%%\ns : p 'x' ;\np : 'a' {} {} | 'a' 'x' ;\n";
    assert_eq!(counts("g.y", actions, "lalr"), [1, 0]);
    let rules = |action| format!("%%\ns : p 'x' ;\np : 'a' %?{{c}} {action} | 'a' 'x' ;\n");
    assert_eq!(counts("g.y", &rules(""), "lalr"), [1, 0]);
    let ranked = |action| format!("%left 'a' 'x'\n{}", rules(action));
    assert_eq!(counts("g.y", &ranked(""), "lalr"), [0, 0]);
    assert_eq!(counts("g.y", &ranked("{}"), "lalr"), [1, 0]);
}

#[test]
fn a_start_that_derives_itself_conflicts_with_accepting() {
    let answer = answer("g.lark", "start: start | \"a\"\n", "");
    assert_eq!(answer["evidence"]["conflicts"][0]["choice"], "Lark's LALR parser accepts");
}

#[test]
fn an_alternative_may_expect_its_own_conflicts() {
    let marked = |count| format!("%%\ns : 'i' s %expect {count}\n  | 'i' s 'e' s | 'x' ;\n");
    assert_eq!(bison(&marked(1)), [""; 0]);
    assert_eq!(bison(&marked(2)), ["warning[conflict] s:2", "error[conflict] -:2"]);
    let action = |rule| bison(&format!("%glr-parser\n%%\ns : {rule} | 'a' 'c' ;\n"));
    assert_eq!(action("%expect 1 {} 'a' 'b'"), [""; 0]);
    assert_eq!(action("%?{p} %expect 1 'a' 'b'"), [""; 0]);
    assert!(action("{} 'a' 'b' %expect 1").contains(&"error[conflict] -:3".into()));
}

#[test]
fn an_alternative_that_is_never_reduced_is_reported_even_if_its_conflict_is_expected() {
    assert_eq!(bison(&format!("%expect 1\n{TRAIN}")), ["warning[conflict] cars:4"]);
    assert_eq!(bison(&format!("%expect 1 %glr-parser\n{TRAIN}")), [""; 0]);
}

#[test]
fn the_lint_is_on_for_the_engines_that_build_tables() {
    let folder = Folder::with(&[
        ("twins.lark", "start: p | q\np: \"c\"\nq: \"c\"\n"),
        ("sums.lark", "start: start \"+\" start | \"x\"\n"),
        ("sums.cfg", "E -> E + E | x\n"),
    ]);
    assert_eq!(findings(&folder, "twins.lark sums.lark sums.cfg"), [""; 0]);
    assert_eq!(findings(&folder, "twins.lark --engine lark-lalr"), ["error[conflict] q:3"]);
    assert_eq!(findings(&folder, "sums.lark --engine lark-lalr"), ["warning[conflict] start:1"]);
    assert_eq!(findings(&folder, "sums.cfg --warn conflict"), ["warning[conflict] E:1"]);
}

/// Its LR(0) automaton has a state for each set of the letters.
fn exponential(letters: usize) -> String {
    let all = |each: &dyn Fn(usize) -> String| String::from_iter((0..letters).map(each));
    let rule = |own| {
        let steps =
            all(&|other| if other == own { String::new() } else { format!("| t{other} r{own} ") });
        format!("r{own} : t{own} {steps};\n")
    };
    let (tokens, starts) = (all(&|own| format!(" t{own}")), all(&|own| format!("| r{own} ")));
    format!("%token{tokens}\n%%\ns : 'x' {starts};\n{}", all(&rule))
}

#[test]
fn tables_that_grow_out_of_bounds_are_given_up_or_never_begun() {
    let grammar = cfpn::Document::parse(&exponential(24), cfpn::Format::Bison).unwrap();
    let answer = grammar.ask_within_steps(&cfpn::Question::conflicts(), 1_000_000).unwrap();
    assert_eq!(answer.verdict(), cfpn::Verdict::Unknown);
    assert_eq!(bison(&format!("// cfpn: allow conflict\n{}", exponential(24))), [""; 0]);
}

#[test]
fn a_yes_is_verified_by_its_tokens() {
    let folder =
        Folder::with(&[("g.y", DANGLING), ("fixed.y", &format!("%right 'i' 'e'\n{DANGLING}"))]);
    for parser in ["ll1", "lalr", "lr1"] {
        folder.write(
            "answer.json",
            folder.json(&format!("conflicts g.y --parser {parser}")).to_string(),
        );
        assert_eq!(folder.run("verify g.y answer.json").code, 0, "{parser}");
    }
    assert!(folder.run("verify g.y answer.json").out.contains("`shift_reduce`"));
    assert_eq!(folder.run("verify fixed.y answer.json").code, 1);
    let mut forged = folder.json("conflicts g.y");
    forged["evidence"]["tokens"] = json!(["'i'", "'x'", "'e'"]);
    folder.write("answer.json", forged.to_string());
    assert_eq!(folder.run("verify g.y answer.json").code, 1);
}
