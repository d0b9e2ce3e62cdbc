//! Answers about BPP and CCS terms, held against the semantics of the terms themselves.
//!
//! `CFPN_SCALE=50 cargo test --test processes` tries fifty times as many systems.

mod cases;
mod channels;
mod comparison;
mod equivalence;
mod graph;
mod large;
mod modal;
mod random;
mod restriction;
#[path = "../support/mod.rs"]
mod support;
mod term;

use std::collections::BTreeMap;

use cfpn::{Answer, Document, Format, Question, Verdict};
use fastrand::Rng;
use serde_json::Value;

use graph::{Graph, can_fire};
use random::Calculus;
use support::{AMPLE_STEPS, Folder};
use term::{Action, System, Term};

const BPP: Calculus = Calculus { synchronises: false, relabels: false, restricts: false };
const RELABELLED_BPP: Calculus = Calculus { relabels: true, ..BPP };
const FREE_CCS: Calculus = Calculus { synchronises: true, ..BPP };
const CCS: Calculus = Calculus { synchronises: true, relabels: true, restricts: true };

struct Case {
    calculus: Calculus,
    system: System,
    document: Document,
    graph: Graph,
    rng: Rng,
}

type Tally = support::Tally<3>;

/// Systems with a few steps at least, whose graph is `complete` or else too large to be.
fn cases(count: usize, calculus: Calculus, complete: bool) -> impl Iterator<Item = Case> {
    let case = move |seed| {
        let mut rng = Rng::with_seed(seed);
        let system = random::system(&mut rng, calculus);
        let graph = Graph::of(&system, &system.init);
        // Most random systems end, so those that do are thinned out.
        let dull = graph.states.len() < 2 || !graph.has_cycle(None) && rng.usize(..4) > 0;
        if graph.is_complete() != complete || complete && dull {
            return None;
        }
        let format = if calculus.synchronises { Format::Ccs } else { Format::Bpp };
        let document = Document::parse(&system.to_string(), format).unwrap();
        if let Err(error) = document.ask(&Question::reach("0")) {
            assert!(error.to_string().contains("who can shake hands"), "{system}{error}");
            return None;
        }
        Some(Case { calculus, system, document, graph, rng })
    };
    (0..).filter_map(case).take(support::scaled(count))
}

fn quoted<T: ToString>(names: &[T]) -> String {
    Vec::from_iter(names.iter().map(|name| format!("{:?}", name.to_string()))).join(" ")
}

/// A text for each number below `count`, with `separator` between them.
fn joined(count: usize, separator: &str, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect::<Vec<_>>().join(separator)
}

/// One argument of COUNTS.
fn counts<T: ToString>(names: &[T]) -> String {
    format!("{:?}", if names.is_empty() { "0".into() } else { quoted(names) })
}

impl Case {
    /// Checks the verdict and any certificate.
    fn expect(&self, tally: &mut Tally, question: &str, holds: bool) -> Option<Answer> {
        let system = &self.system;
        let answer = match self.document.ask_within_steps(&question.parse().unwrap(), AMPLE_STEPS) {
            Err(error) if error.to_string().contains("under several relabellings") => return None,
            answer => answer.unwrap_or_else(|error| panic!("{question}\n{system}{error}")),
        };
        let expected = if holds { Verdict::Yes } else { Verdict::No };
        assert_eq!(answer.verdict(), expected, "{question}\n{system}{answer}");
        let json = answer.to_json();
        let proved = if json.contains("\"certificate\"") { Verdict::Yes } else { Verdict::Unknown };
        assert_eq!(self.document.verify(&json).unwrap(), proved, "{question}\n{system}{json}");
        tally.count(question.split(' ').next()?, holds);
        Some(answer)
    }

    fn check_actions(&mut self, tally: &mut Tally) {
        let (graph, actions) = (&self.graph, Vec::from_iter(self.graph.actions()));
        let pair = [0, 1].map(|_| actions[self.rng.usize(..actions.len())]);
        for some in [&[], &pair[..1], &pair[..]] {
            let names = quoted(some);
            self.expect(tally, &format!("deadlock {names}"), graph.has_deadlock(some, false));
            self.expect(
                tally,
                &format!("deadlock {names} --stuck"),
                graph.has_deadlock(some, true),
            );
            if !some.is_empty() {
                self.expect(tally, &format!("livelock {names}"), graph.has_livelock(some));
            }
        }
        let highest = graph.level(pair[0]);
        for level in 1..=5 {
            let question = format!("live {} --level {level}", quoted(&pair[..1]));
            self.expect(tally, &question, highest >= level);
        }
        self.expect(tally, "terminates", !graph.has_cycle(None));
    }

    fn check_firing(&mut self, tally: &mut Tally) {
        let actions = Vec::from_iter(self.graph.actions());
        for length in 1..=4 {
            let mut run = Vec::from_iter((0..length).filter_map(|_| self.rng.choice(&actions)));
            run.sort();
            let run: Vec<Action> = run.into_iter().copied().collect();
            self.expect(tally, &format!("fireable {}", counts(&run)), can_fire(&self.system, &run));
        }
    }

    /// Under operators, a name for several components or the text of one may mean more than one thing.
    fn can_ask_about(&self, term: &Term) -> bool {
        let is_component = matches!(term, Term::Name(_)) && self.system.tidied(term) == *term;
        is_component || !self.calculus.relabels
    }

    fn check_states(&mut self, tally: &mut Tally) {
        let states: Vec<Vec<Term>> = self.graph.states.iter().map(Term::components).collect();
        let times = |state: &[Term], term: &Term| state.iter().filter(|own| *own == term).count();
        for _ in 0..4 {
            let mut terms = states[self.rng.usize(..states.len())].clone();
            match self.rng.usize(..4) {
                0 | 1 => terms.push(Term::Name(self.rng.usize(..self.system.bodies.len()))),
                2 => drop(terms.pop()),
                _ => {}
            }
            terms.retain(|term| self.can_ask_about(term));
            let target = self.system.tidied(&Term::Parallel(terms.clone())).components();
            let covers =
                |state: &Vec<_>| target.iter().all(|t| times(state, t) >= times(&target, t));
            for (question, found) in
                [("reach", states.contains(&target)), ("cover", states.iter().any(covers))]
            {
                if found || self.graph.is_complete() {
                    self.expect(tally, &format!("{question} {}", counts(&terms)), found);
                }
            }
        }
    }

    fn check_bounds(&self, tally: &mut Tally) {
        let states: Vec<Vec<Term>> = self.graph.states.iter().map(Term::components).collect();
        let answer = self.expect(tally, "bounded", true).unwrap();
        let saved: Value = serde_json::from_str(&answer.to_json()).unwrap();
        if let Some(total) = saved["evidence"]["total"].as_str() {
            assert_eq!(total.parse().ok(), states.iter().map(Vec::len).max(), "{}", self.system);
        }
        for name in (0..self.system.bodies.len()).map(Term::Name) {
            if self.system.tidied(&name) == name
                && let Some(answer) = self.expect(tally, &format!("bounded {name}"), true)
            {
                let most = states.iter().map(|all| all.iter().filter(|own| **own == name).count());
                let most = most.max().map(|most| most.to_string());
                assert_eq!(answer.bound(&name.to_string()), most, "{name}\n{}", self.system);
            }
        }
    }
}

fn check_finite_systems(calculus: Calculus) {
    let mut tally = Tally::default();
    for mut case in cases(28, calculus, true) {
        case.check_actions(&mut tally);
        case.check_firing(&mut tally);
        case.check_states(&mut tally);
        case.check_bounds(&mut Tally::default());
    }
    tally.assert_mixed(7);
}

#[test]
fn basic_parallel_processes() {
    check_finite_systems(BPP);
}

#[test]
fn relabelled_basic_parallel_processes() {
    check_finite_systems(RELABELLED_BPP);
}

#[test]
fn handshakes_that_nothing_forces() {
    check_finite_systems(FREE_CCS);
}

#[test]
fn restriction_and_relabelling() {
    check_finite_systems(CCS);
}

/// What a part of the graph shows is so, and the rest is left open.
#[test]
fn systems_too_large_to_list() {
    let (mut tally, mut unbounded) = (Tally::default(), 0);
    for mut case in [RELABELLED_BPP, FREE_CCS].into_iter().flat_map(|c| cases(12, c, false)) {
        case.check_states(&mut Tally::default());
        if !case.calculus.synchronises && !case.graph.actions().is_empty() {
            case.check_firing(&mut tally);
        }
        if case.graph.has_deadlock(&[], false) {
            case.expect(&mut Tally::default(), "deadlock", true);
        }
        let answer = case.document.ask(&Question::all_bounded()).unwrap();
        assert_eq!(case.document.verify(&answer.to_json()).unwrap(), Verdict::Yes);
        let saved: Value = serde_json::from_str(&answer.to_json()).unwrap();
        let seen = case.graph.states.iter().map(|state| state.components().len()).max();
        let total = saved["evidence"]["total"].as_str().and_then(|total| total.parse().ok());
        assert!(total.is_none() || total >= seen, "{}", case.system);
        unbounded += usize::from(answer.verdict() == Verdict::No);
    }
    tally.assert_mixed(1);
    assert!(unbounded >= 12, "{unbounded}");
}

#[test]
fn info_gives_the_levels_and_norms() {
    let mut tally = Tally::default();
    let calculi = [BPP, RELABELLED_BPP, FREE_CCS, CCS].into_iter();
    for Case { system, graph, .. } in calculi.flat_map(|calculus| cases(12, calculus, true)) {
        let file = if system.synchronises { "system.ccs" } else { "system.bpp" };
        let info = Folder::with(&[(file, &system.to_string())]).json(&format!("info {file}"));
        assert_eq!(info["deadlock"], graph.has_deadlock(&[], false), "{system}");
        assert_eq!(info["terminates"], !graph.has_cycle(None), "{system}");
        assert_eq!(info["bounded"], true, "{system}");
        let rows = info["actions"].as_array().unwrap().iter();
        let mut levels: BTreeMap<String, Option<u64>> = rows
            .map(|row| (row["name"].as_str().unwrap().into(), row["liveness"].as_u64()))
            .collect();
        for action in graph.actions() {
            let level = graph.level(action);
            assert_eq!(levels.remove(&action.to_string()), Some(Some(level)), "{action}\n{system}");
            tally.count("live", level >= 4);
        }
        assert!(levels.values().all(|&level| level == Some(0)), "{system}");
        for (name, row) in info["processes"].as_array().unwrap().iter().enumerate() {
            let own = Graph::of(&system, &Term::Name(name));
            let ended = own.states.iter().position(|state| *state == Term::Nil);
            let norm = row["norm"].as_str().map(|norm| norm.parse::<usize>().unwrap());
            // Where handshakes may play a part, there need be no norm.
            if (ended.is_some() || own.is_complete()) && (norm.is_some() || !system.synchronises) {
                assert_eq!(norm, ended.map(|state| own.distances[state]), "P{name}\n{system}");
                tally.count("norm", norm.is_some());
            }
        }
    }
    tally.assert_mixed(2);
}
