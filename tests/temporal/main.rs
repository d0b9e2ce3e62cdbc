//! Fair runs and temporal formulas, held against their definitions on small random nets.
//!
//! `CFPN_SCALE=50 cargo test --test temporal` tries fifty times as many nets.

mod cases;
mod formula;
mod net;
mod notion;
mod run;
#[path = "../support/mod.rs"]
mod support;
mod unbounded;

use cfpn::{Answer, Document, Verdict};
use fastrand::Rng;
use serde_json::{Value, json};

use formula::{Formula, Mode};
use net::{Kind, Net};
use notion::{Lassos, NAMES, Notion};
use run::{Lasso, Run};
use support::AMPLE_STEPS;

const KINDS: [Kind; 3] = [Kind::General, Kind::CommunicationFree, Kind::Process];
const MODES: [Mode; 3] = [Mode::Finite, Mode::Infinite, Mode::Recurring];

/// Random nets that are `wanted`, of each kind in turn, each with a generator of its own.
fn nets(
    count: usize,
    kinds: &[Kind],
    wanted: fn(&Net) -> bool,
) -> impl Iterator<Item = (Net, Rng)> {
    (0..support::scaled(count)).map(move |seed| {
        let mut rng = Rng::with_seed(seed as u64);
        let mut drawn = std::iter::repeat_with(|| Net::random(&mut rng, kinds[seed % kinds.len()]));
        (drawn.find(wanted).unwrap(), rng)
    })
}

/// Bounded, with a choice of states and a run that does not end.
fn is_cyclic(net: &Net) -> bool {
    net.states().is_some_and(|states| {
        let returns = |state| net.steps(state).iter().any(|(_, to)| net.can_cover(to, state));
        states.len() > 1 && states.iter().any(|state| returns(state))
    })
}

/// Unbounded, though a token can also be lost or stranded, which makes for more answers of no.
fn can_stop_growing(net: &Net) -> bool {
    let strands = |state: &Vec<u32>| !net.can_cover(state, &net.start);
    is_unbounded(net) && net.within(&net.start, 2).iter().any(strands)
}

fn is_unbounded(net: &Net) -> bool {
    net.states().is_none()
}

/// Asks, and checks that a witness comes with whatever claims that a run exists.
fn ask(document: &Document, question: &str) -> Answer {
    let answer = document.ask_within_steps(&question.parse().unwrap(), AMPLE_STEPS);
    checked(document, question, answer.unwrap())
}

fn checked(document: &Document, question: &str, answer: Answer) -> Answer {
    let exists = if question.starts_with("terminates") { Verdict::No } else { Verdict::Yes };
    let verified = document.verify(&answer.to_json()).unwrap();
    assert_ne!(verified, Verdict::No, "{}", answer.to_json());
    assert!(answer.verdict() != exists || verified == Verdict::Yes, "{}", answer.to_json());
    answer
}

fn saved(answer: &Answer) -> Value {
    serde_json::from_str(&answer.to_json()).unwrap()
}

type Tally = support::Tally<2>;

impl Tally {
    fn expect(&mut self, net: &Net, question: &str, answer: &Answer, kind: &str, holds: bool) {
        let expected = if holds { Verdict::Yes } else { Verdict::No };
        assert_eq!(answer.verdict(), expected, "{question}\n{}{answer}", net.text());
        self.count(kind, holds);
    }
}

#[test]
fn every_notion_is_exact_on_bounded_nets() {
    let mut tally = Tally::default();
    for (net, mut rng) in nets(75, &KINDS, is_cyclic) {
        let Some(lassos) = Lassos::all(&net, &net.states().unwrap()) else { continue };
        let document = net.document();
        for name in NAMES {
            let notion = Notion::random(&mut rng, &net, name);
            let (question, holds) = match rng.bool() {
                true => (format!("fair --notion {}", notion.words()), lassos.has_fair(&notion)),
                false => {
                    (format!("terminates --assuming {}", notion.words()), !lassos.has_fair(&notion))
                }
            };
            tally.expect(&net, &question, &ask(&document, &question), name, holds);
        }
    }
    tally.assert_mixed(24);
}

/// The notions that are decided on every communication-free net.
fn counted_notions() -> impl Iterator<Item = &'static str> {
    let others = ["weak", "weak-sets", "bounded-strong", "state", "predicate"];
    NAMES.into_iter().filter(move |name| !others.contains(name) && !name.starts_with('m'))
}

#[test]
fn the_solver_agrees_with_the_search_on_fair_runs() {
    let mut tally = Tally::default();
    for (net, mut rng) in nets(40, &[Kind::CommunicationFree], is_cyclic) {
        let (plain, padded) = (net.document(), net.padded_document());
        for name in counted_notions() {
            let question =
                format!("fair --notion {}", Notion::random(&mut rng, &net, name).words());
            let (searched, solved) = (ask(&plain, &question), ask(&padded, &question));
            assert_eq!(saved(&solved)["method"], "integer-solver");
            tally.expect(&net, &question, &solved, name, searched.verdict() == Verdict::Yes);
        }
    }
    tally.assert_mixed(13);
}

#[test]
fn counted_notions_are_exact_on_unbounded_communication_free_nets() {
    let mut tally = Tally::default();
    for (net, mut rng) in nets(60, &KINDS[1..], can_stop_growing) {
        let (document, lassos) = (net.document(), Lassos::small(&net, 3));
        for name in counted_notions() {
            let notion = Notion::random(&mut rng, &net, name);
            let question = format!("fair --notion {}", notion.words());
            let answer = ask(&document, &question);
            let holds = lassos.has_fair(&notion)
                || answer.verdict() == Verdict::Yes
                    && (4..=9).any(|tokens| Lassos::small(&net, tokens).has_fair(&notion));
            tally.expect(&net, &question, &answer, &name[..1], holds);
        }
    }
    tally.assert_mixed(5);
}

#[test]
fn unbounded_nets_have_a_state_fair_run_and_no_bounded_strong_one() {
    let mut tally = Tally::default();
    for (net, _) in nets(12, &KINDS, is_unbounded) {
        for (question, holds) in
            [("fair --notion state", true), ("fair --notion bounded-strong", false)]
        {
            tally.expect(&net, question, &ask(&net.document(), question), "any", holds);
        }
    }
    tally.assert_mixed(1);
}

/// The stem and the loop of a certificate, if it gives its steps in order.
fn witness(net: &Net, answer: &Value) -> Option<(Run, Run)> {
    let replay = |from: &[u32], steps: &[Value]| {
        let mut run = Run::at(from);
        for step in steps {
            let transition = step[0].as_u64().unwrap() as usize;
            for _ in 0..step[1].as_str().unwrap().parse().unwrap() {
                run.push(transition, net.fire(run.end(), transition).unwrap());
            }
        }
        run
    };
    let parts = &answer["evidence"]["certificate"];
    let stem = replay(&net.start, parts[0]["run"].as_array()?);
    let round = replay(stem.end(), parts[1]["loop"].as_array().map_or(&[], Vec::as_slice));
    Some((stem, round))
}

#[test]
fn no_answer_is_wrong_where_nothing_is_promised() {
    let mut names = NAMES.into_iter().cycle();
    let mut tally = Tally::default();
    for (net, mut rng) in nets(24, &[Kind::General], is_unbounded) {
        let notion = Notion::random(&mut rng, &net, names.next().unwrap());
        let (document, question) = (net.document(), format!("fair --notion {}", notion.words()));
        let answer = document.ask_within_steps(&question.parse().unwrap(), 1_000_000);
        let answer = checked(&document, &question, answer.unwrap());
        let found = Lassos::small(&net, 4).has_fair(&notion);
        match (answer.verdict(), witness(&net, &saved(&answer))) {
            (Verdict::Yes, Some((stem, round))) => {
                let lasso = Lasso { stem: &stem, round: &round };
                assert!(notion.accepts(&net, lasso), "{question}\n{}{answer}", net.text());
            }
            (Verdict::No, _) => assert!(!found, "{question}\n{}", net.text()),
            _ => {}
        }
        tally.count("any", found);
    }
    tally.assert_mixed(1);
}

/// Whether the answer's loop leaves more tokens than it found.
fn grows(net: &Net, answer: &Answer) -> bool {
    witness(net, &saved(answer)).is_some_and(|(stem, round)| stem.end() != round.end())
}

#[test]
fn a_loop_that_grows_is_a_witness_only_if_it_satisfies_the_formula() {
    let mut tally = Tally::default();
    for (net, mut rng) in nets(20, &[Kind::General], is_unbounded) {
        let document = net.document();
        for mode in [Mode::Infinite, Mode::Recurring] {
            let formula = Formula::random(&mut rng, &net, mode, 2);
            let question = formula.question(mode);
            let answer = document.ask_within_steps(&question.parse().unwrap(), 1_000_000);
            let answer = checked(&document, &question, answer.unwrap());
            tally.count(&format!("{mode:?}"), grows(&net, &answer));
        }
    }
    tally.assert_mixed(2);
}

/// The evidence for one question, passed off as that for another of the same form.
fn passes_for(document: &Document, evidence: &Value, arguments: Value) -> bool {
    let mut forged = evidence.clone();
    forged["arguments"] = arguments;
    document.verify(&forged.to_string()).unwrap() == Verdict::Yes
}

#[test]
fn the_checker_takes_a_lasso_only_if_it_is_fair() {
    let mut tally = Tally::default();
    for (net, mut rng) in nets(60, &KINDS[..2], is_cyclic) {
        let document = net.document();
        for first in [format!("t2 --set a{}", rng.usize(..net.actions)), "strong".into()] {
            let evidence = saved(&ask(&document, &format!("fair --notion {first}")));
            let Some((stem, round)) = witness(&net, &evidence) else { continue };
            for name in NAMES {
                let notion = Notion::random(&mut rng, &net, name);
                let fair = notion.accepts(&net, Lasso { stem: &stem, round: &round });
                let arguments = json!({ "notion": name, "sets": notion.sets() });
                let passes = passes_for(&document, &evidence, arguments);
                // For `equal`, the checker wants the loop to start where the counts are level.
                let agrees = passes == fair || fair && name == "equal";
                assert!(agrees, "{}\n{}{evidence}", notion.words(), net.text());
                tally.count(name, passes);
            }
        }
    }
    tally.assert_mixed(24);
}

#[test]
fn the_checker_takes_a_run_only_if_it_satisfies_the_formula() {
    let mut tally = Tally::default();
    for (net, mut rng) in nets(40, &KINDS[..2], is_cyclic) {
        let document = net.document();
        for mode in MODES {
            let first = Formula::random(&mut rng, &net, mode, 2).question(mode);
            let evidence = saved(&ask(&document, &first));
            let Some((stem, round)) = witness(&net, &evidence) else { continue };
            for _ in 0..8 {
                let formula = Formula::random(&mut rng, &net, mode, 2);
                let holds = match mode {
                    Mode::Finite => formula.accepts_finite(&net, &stem),
                    _ => formula.accepts_lasso(&net, Lasso { stem: &stem, round: &round }, mode),
                };
                let text = formula.whole_text(mode);
                let arguments = json!({ "formula": text, "finite": mode == Mode::Finite });
                let passes = passes_for(&document, &evidence, arguments);
                // Under `X` and `F`, the checker looks at one round of the loop only.
                let agrees = passes == holds || holds && mode == Mode::Infinite;
                assert!(agrees, "{text}\n{}{evidence}", net.text());
                tally.count(&format!("{mode:?}"), passes);
            }
        }
    }
    tally.assert_mixed(3);
}

/// Holds a formula of each mode against all short runs, and against longer ones if it is said to
/// have a model. Returns the answers.
fn check_formulas(net: &Net, padded: bool, rng: &mut Rng, tally: &mut Tally) -> Vec<Answer> {
    let document = if padded { net.padded_document() } else { net.document() };
    let mut answers = Vec::new();
    for mode in MODES {
        let depth = rng.usize(1..=3);
        let formula = Formula::random(rng, net, mode, depth);
        let question = formula.question(mode);
        if question.contains("!coverable") && (padded || is_unbounded(net)) {
            continue;
        }
        let answer = ask(&document, &question);
        let holds = match answer.verdict() {
            Verdict::Yes => (0..=14).any(|steps| formula.has_model(net, mode, steps)),
            _ => formula.has_model(net, mode, 4),
        };
        tally.expect(net, &question, &answer, &format!("{mode:?}"), holds);
        answers.push(answer);
    }
    answers
}

#[test]
fn formulas_are_exact_on_bounded_nets() {
    let mut tally = Tally::default();
    for (net, mut rng) in nets(150, &KINDS, is_cyclic) {
        check_formulas(&net, false, &mut rng, &mut tally);
    }
    tally.assert_mixed(3);
}

#[test]
fn formulas_are_exact_on_unbounded_communication_free_nets() {
    let mut tally = Tally::default();
    for (net, mut rng) in nets(16, &KINDS[1..], can_stop_growing) {
        check_formulas(&net, false, &mut rng, &mut tally);
    }
    tally.assert_mixed(3);
}

#[test]
fn the_solver_is_exact_on_formulas() {
    let (mut tally, mut solved) = (Tally::default(), 0);
    for wanted in [is_cyclic, is_unbounded] {
        for (net, mut rng) in nets(40, &[Kind::CommunicationFree], wanted) {
            let answers = check_formulas(&net, true, &mut rng, &mut tally);
            solved += answers.iter().filter(|a| saved(a)["method"] == "integer-solver").count();
        }
    }
    tally.assert_mixed(3);
    assert!(solved > 150, "{solved}");
}
