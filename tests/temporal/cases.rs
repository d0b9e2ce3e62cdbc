//! Cases that are known by name.

use cfpn::Verdict::{No, Unknown, Yes};
use cfpn::{Document, Format, Verdict};

use crate::ask;
use crate::support::Folder;

const SERVER: &str = include_str!("../../examples/server.bpp");
const BLINKER: &str = include_str!("../../examples/blinker.bpp");

fn verdict(text: &str, format: Format, question: &str) -> Verdict {
    ask(&Document::parse(text, format).unwrap(), question).verdict()
}

fn refusal(formula: &str) -> String {
    let outcome =
        Folder::with(&[("blinker.bpp", BLINKER)]).run(&format!("run blinker.bpp '{formula}'"));
    assert_eq!(outcome.code, 2);
    outcome.err
}

#[test]
fn a_server_that_may_halt_has_no_strongly_fair_run() {
    let server = "Server = request.(Worker | Server) + halt.0; Worker = reply.0;";
    assert_eq!(verdict(server, Format::Bpp, "terminates"), No);
    assert_eq!(verdict(server, Format::Bpp, "fair --notion strong"), No);
    assert_eq!(verdict(SERVER, Format::Bpp, "terminates --assuming strong"), Yes);
}

#[test]
fn cells_that_may_die_have_a_strongly_fair_run() {
    let cells = "Cell = split.(Cell | Cell) + die.0;";
    assert_eq!(verdict(cells, Format::Bpp, "fair --notion strong"), Yes);
}

#[test]
fn an_exit_that_blinks_parts_weak_from_strong() {
    assert_eq!(verdict(BLINKER, Format::Bpp, "fair --notion weak"), Yes);
    assert_eq!(verdict(BLINKER, Format::Bpp, "fair --notion strong"), No);
}

/// The proof of Theorem 4.18 takes any component with no exit, but a dead state is no infinite run.
#[test]
fn a_dead_state_is_no_state_fair_run() {
    let general = "pl p (2)\ntr spin p*2 -> p*2\ntr stop p*2 ->";
    for notion in ["state", "predicate"] {
        let question = format!("fair --notion {notion}");
        assert_eq!(verdict("P = spin.P + stop.0;", Format::Bpp, &question), No);
        assert_eq!(verdict(general, Format::Tina, &question), No);
        assert_eq!(verdict("P = spin.P + stop.Q; Q = rest.Q;", Format::Bpp, &question), Yes);
    }
}

#[test]
fn state_fairness_owes_nothing_to_a_step_within_a_rule() {
    for grammar in ["S ::= S | ''", "S ::= S?"] {
        assert_eq!(verdict(grammar, Format::Ebnf, "fair --notion state"), Yes, "{grammar}");
    }
}

#[test]
fn a_run_on_which_no_rule_recurs_settles_in_no_set() {
    // The first has infinitely many states, and the second has few.
    for repeated in ["'a'", "''"] {
        let grammar = format!("S ::= {repeated}* | T\nT ::= 'b'");
        assert_eq!(verdict(&grammar, Format::Ebnf, "fair --notion t2-prime --set T"), No);
    }
}

#[test]
fn an_exit_at_the_end_of_a_long_ladder_is_taken() {
    let ladder = "pl p (10000)\ntr up p -> q\ntr down q -> p\ntr exit q*10000 ->";
    assert_eq!(verdict(ladder, Format::Tina, "fair --notion state"), No);
}

#[test]
fn growth_after_a_long_stem_is_state_fair() {
    let late = "pl p (20000)\ntr count p -> q\ntr grow q*20000 -> q*20000 r";
    assert_eq!(verdict(late, Format::Tina, "fair --notion state"), Yes);
}

#[test]
fn alternatives_within_alternatives_are_decided() {
    let net = "pl p (1)\ntr a p -> q\ntr b q -> q r";
    let question = "run 'F p >= 1 & F F (!keeps(p) & returns(q))' --finite";
    assert_eq!(verdict(net, Format::Tina, question), No);
}

#[test]
fn a_sequence_of_events_is_decided() {
    let sequence = |last: &str| {
        let requests = "F (fires(request) & X ".repeat(4);
        format!("run '{requests}F (fires(halt) & X F fires({last})){}'", ")".repeat(4))
    };
    assert_eq!(verdict(SERVER, Format::Bpp, &sequence("request")), No);
    assert_eq!(verdict(SERVER, Format::Bpp, &sequence("reply")), Yes);
}

#[test]
fn a_formula_with_too_many_cases_keeps_to_its_budget() {
    let choices = (0..40).map(|count| format!("(X On >= {count} | X Off >= {count})"));
    let question = format!("run '{}'", Vec::from_iter(choices).join(" & ")).parse().unwrap();
    let document = Document::parse(BLINKER, Format::Bpp).unwrap();
    let answer = document.ask_within_steps(&question, 200_000).unwrap();
    assert!(matches!(answer.verdict(), No | Unknown));
}

#[test]
fn each_step_of_lookahead_sees_further() {
    let chain = "P = spin.P + go.Q; Q = on.R + back.P; R = on.S + back.P; S = exit.0 + back.P;";
    let spinner = "pl p (1)\ntr spin p -> p\ntr go p -> q\ntr on q -> r\ntr exit r ->";
    assert_eq!(verdict(chain, Format::Bpp, "fair --notion lookahead:0"), Yes);
    assert_eq!(verdict(chain, Format::Bpp, "fair --notion lookahead:1"), No);
    assert_eq!(verdict(spinner, Format::Tina, "fair --notion strong-sets --set exit"), Yes);
    assert_eq!(verdict(spinner, Format::Tina, "fair --notion lookahead:any"), No);
}

#[test]
fn prefixes_bind_tightest_and_the_bar_loosest() {
    let holds = |formula: &str| verdict(BLINKER, Format::Bpp, &format!("run '{formula}'")) == Yes;
    assert!(holds("On >= 1 | Off >= 1 & Off >= 2"));
    assert!(!holds("(On >= 1 | Off >= 1) & Off >= 2"));
    assert!(holds("X Off >= 1 & On >= 1"));
    assert!(!holds("X (Off >= 1 & On >= 1)"));
    assert!(holds("F Off >= 1 & On >= 1"));
    assert!(!holds("!On >= 1 & Off >= 1"));
    assert!(holds("!!On >= 1"));
}

#[test]
fn f_includes_the_present() {
    let once = "Start = go.Loop; Loop = spin.Loop;";
    assert_eq!(verdict(once, Format::Bpp, "run 'F Start >= 1'"), Yes);
    assert_eq!(verdict(once, Format::Bpp, "run 'X F Start >= 1'"), No);
}

#[test]
fn a_word_before_at_least_is_always_a_name() {
    let net = "pl X (1)\ntr a X -> F\ntr b F -> GF\ntr c GF -> fires\ntr d fires -> X.1 X";
    for formula in [
        "X >= 1",
        "X F >= 1",
        "F F>=1",
        "X X GF >= 1",
        "GF GF >= 1",
        "F fires >= 1",
        "!F >= 1",
        "F X.1 >= 2",
        "X(F >= 1)",
        "X !X>=1",
    ] {
        assert_eq!(verdict(net, Format::Tina, &format!("run '{formula}'")), Yes, "{formula}");
    }
    assert_eq!(verdict(net, Format::Tina, "run 'F >= 1'"), No);
}

#[test]
fn faults_are_drawn_on_the_formula() {
    for (formula, message, underline) in [
        ("F fires(dimm)", "`dim`", "        ^^^^"),
        ("On >= ", "expected a count", "      ^"),
        ("!F On >= 1", "`!` stands only before", "^"),
        ("X keeps(On)", "needs `--finite`", "  ^^^^^"),
        ("GF X On >= 1", "no `X` or `F`", "^^^^^^^^^^^^"),
        ("(On >= 1", "`)`", "        ^"),
    ] {
        let drawn = refusal(formula);
        assert!(drawn.contains(message), "{drawn}");
        assert!(drawn.lines().any(|line| line.ends_with(&format!("│ {underline}"))), "{drawn}");
    }
}

#[test]
fn deep_formulas_are_refused() {
    for (open, close) in [("(", ")"), ("X ", ""), ("!", "")] {
        let formula = format!("{}On >= 1{}", open.repeat(10_000), close.repeat(10_000));
        assert!(refusal(&formula).contains("levels deep"));
    }
}

#[test]
fn a_word_with_a_sign_in_it_is_a_name_if_the_file_has_one() {
    let text = "pl a (2)\npl b (1)\npl {a-b} (7)\npl F (3)\npl {-a} (5)\ntr t a -> a\n";
    let document = cfpn::Document::parse(text, cfpn::Format::Tina).unwrap();
    for formula in [
        "a-b >= 7",
        "a - b = 1",
        "a+b>=3 & !a+b>=4",
        "a-b + b = 8",
        "F -a >= 5",
        "F + a = 5",
        "F F > a",
        "!(2*a != b+3)",
        "-b < 0 & a*3 ≤ 6",
    ] {
        let answer = document.ask(&cfpn::Question::finite_run(formula)).unwrap();
        assert_eq!(answer.verdict(), cfpn::Verdict::Yes, "{formula}");
    }
    for formula in ["a * b > 1", "a + > 1", "a b > 1", "a < b < 3", "a > c"] {
        assert!(document.ask(&cfpn::Question::finite_run(formula)).is_err(), "{formula}");
    }
}
