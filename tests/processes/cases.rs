//! Cases that are known by name.

use cfpn::Verdict::{No, Yes};
use cfpn::{Answer, Document, Format, Options, Question, Verdict};

use crate::joined;
use crate::support::AMPLE_STEPS;

const LONG: usize = 100_000;

fn ask(text: &str, question: &str) -> Answer {
    let document = Document::parse(text, Format::Ccs).unwrap();
    document.ask_within_steps(&question.parse().unwrap(), AMPLE_STEPS).unwrap()
}

fn verdict(text: &str, question: &str) -> Verdict {
    ask(text, question).verdict()
}

fn refusal(text: &str) -> String {
    Document::parse(text, Format::Ccs).unwrap().ask(&Question::deadlock()).unwrap_err().to_string()
}

/// The names of the components, as `bounded` lists them.
fn names(text: &str) -> Vec<String> {
    let saved: serde_json::Value = serde_json::from_str(&ask(text, "bounded").to_json()).unwrap();
    saved["bounds"].as_object().unwrap().keys().cloned().collect()
}

#[test]
fn a_step_of_one_side_settles_a_choice() {
    let text = "P = (a.0 | b.0) + c.0;";
    assert_eq!(verdict(text, "fireable 'a b'"), Yes);
    assert_eq!(verdict(text, "fireable 'a c'"), No);
    assert_eq!(verdict(text, "reach b.0"), Yes);
}

#[test]
fn unguarded_recursion_is_refused() {
    for text in ["P = P;", "P = a.0 + P;", "P = a.0 | Q; Q = P[b/a];", "P = a.Q; Q = Q | Q;"] {
        assert!(refusal(text).contains("unguarded-recursion"), "{text}");
    }
}

#[test]
fn a_restriction_that_ends_a_recursion_is_entered_once() {
    let once = "P = a.P + go.R; R = (b.done.0 | 'b.0) \\ {b};";
    assert_eq!(verdict(once, "live done --level 1"), Yes);
}

#[test]
fn copies_of_a_restricted_process_do_not_meet() {
    let lonely = "R = (a.met.0 + 'a.0) \\ {a};";
    for init in ["R | R", "go.R | go.R", "(R | R) + stop.0", "Two | Two; Two = R | tau.R"] {
        assert_eq!(verdict(&format!("{lonely} init {init};"), "live met --level 1"), No, "{init}");
    }
    let twice = Options::new().start("R").start("R").parse("lonely.ccs", lonely).unwrap();
    assert_eq!(twice.ask(&Question::live(["met"], 1)).unwrap().verdict(), No);
}

#[test]
fn an_inner_restriction_hides_from_an_outer_one() {
    assert_eq!(verdict("init ((a.met.0) \\ {a} | 'a.0) \\ {a};", "live met --level 1"), No);
    assert_eq!(verdict("init ((a.met.0) \\ {b} | 'a.0) \\ {a};", "live met --level 1"), Yes);
}

#[test]
fn relabellings_under_recursion_compose() {
    let rotor = "P = a.P[b/a, c/b, a/c];";
    assert_eq!(verdict(rotor, "live a b c --level 5"), Yes);
    assert_eq!(verdict(rotor, "fireable 'a c'"), No);
}

#[test]
fn a_relabelling_under_recursion_may_fork_if_it_makes_no_handshake() {
    assert_eq!(verdict("P = a.(P | c.0)[b/a];", "fireable 'a b^2 c'"), Yes);
    assert!(refusal("P = a.(P | 'b.0)[b/a];").contains("changes who can shake hands"));
}

#[test]
fn an_unused_instance_leaves_a_name_as_it_is() {
    let text = "P = a.P; Unused = P[b/a]; init P;";
    assert_eq!(ask(text, "bounded P").bound("P").as_deref(), Some("1"));
}

#[test]
fn too_many_first_steps_are_refused() {
    let level = |n: usize| format!("P{n} = (P{0} | a{n}.0) + (P{0} | b{n}.0);\n", n + 1);
    let text: String = (0..40).map(level).collect();
    assert!(refusal(&(text + "P40 = c.0;")).contains("error[limit]: this unfolds into more than"));
}

#[test]
fn a_long_chain_of_names() {
    let link = |n: usize| match n % 3 {
        0 => format!("P{n}=P{};\n", n + 1),
        1 => format!("P{n}=P{}+0;\n", n + 1),
        _ => format!("P{n}=P{}|0;\n", n + 1),
    };
    let text: String = (0..LONG).map(link).collect();
    assert_eq!(verdict(&format!("{text}P{LONG} = a.P0[b/a]; init P0;"), "terminates"), No);
}

#[test]
fn a_long_chain_of_prefixes() {
    assert_eq!(verdict(&format!("P = {}0;", "a.".repeat(LONG)), "deadlock"), Yes);
}

#[test]
fn many_instances_under_one_wide_restriction() {
    let count = 20_000;
    let stations = joined(count, "|", |n| format!("Pass[c{n}/in, c{}/out]", n + 1));
    let channels = joined(count + 1, ",", |n| format!("c{n}"));
    let text = format!("Pass = in.'out.Pass; init ({stations}) \\ {{{channels}}};");
    assert_eq!(verdict(&text, "deadlock"), Yes);
}

#[test]
fn a_wide_relabelling_of_a_fork() {
    let renamings = joined(LONG, ",", |n| format!("b/a{n}"));
    let text = format!("Q = b.0 + 'b.0; init (Q | Q)[{renamings}];");
    assert_eq!(verdict(&text, "deadlock"), Yes);
}

#[test]
fn a_wide_choice_between_wide_forks_is_refused() {
    let choice = ["P"; LONG].join("+");
    let fork = joined(LONG / 4, "|", |n| format!("a{n}.0"));
    assert!(refusal(&format!("X = {choice}; P = {fork};")).contains("this unfolds into more than"));
}

#[test]
fn a_summand_shakes_hands_with_itself_only_as_two_copies() {
    let sides = "P = a.one.0 + 'a.0; init (X + b.0) \\ {a};";
    assert_eq!(verdict(&format!("{sides} X = P;"), "live one --level 1"), No);
    assert_eq!(verdict(&format!("{sides} X = P | P;"), "live one --level 1"), Yes);
}

#[test]
fn a_stage_is_named_by_its_instance() {
    let philosophers = include_str!("../../examples/philosophers.ccs");
    let shown = ask(philosophers, "deadlock").to_string();
    assert!(shown.contains("Phil1@'right | Phil2@'right | Phil3@'right"), "{shown}");
    assert_eq!(verdict(philosophers, r#"cover "Phil1@eat Phil2@'left Fork1@drop""#), Yes);
    assert_eq!(verdict(philosophers, "cover 'Phil1@eat Phil2@eat'"), No);
    assert_eq!(verdict(philosophers, "run 'GF Phil3@eat >= 1'"), Yes);
}

#[test]
fn every_component_has_a_name_of_its_own() {
    for (text, components) in [
        ("P = a.b.c.b.P; Q = P[x/a]; R = P[y/a]; init Q | R;", 8),
        ("P = a.b.P; P#1 = c.P#1; init P | P[x/a] | P#1;", 5),
        ("P = a.b.0 | c.0; Q = P[x/b, y/c]; init Q | P[z/b];", 6),
        ("R = (a.b.0 | 'a.0) \\ {a}; init R | R;", 5),
    ] {
        let names = names(text);
        assert_eq!(names.len(), components, "{names:?}");
        for name in names {
            let bound = ask(text, &format!("bounded {name:?}")).bound(&name);
            assert!(bound.is_some_and(|bound| bound != "0"), "{name} in {text}");
        }
    }
}
