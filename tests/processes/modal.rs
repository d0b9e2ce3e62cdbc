//! Modal formulas, divergence and the state graph, against the terms that a term leads to.

use std::collections::BTreeSet;

use cfpn::{Document, ExportFormat, Format, Question, Verdict};
use fastrand::Rng;

use crate::graph::Graph;
use crate::term::{Action, System, Term};
use crate::{BPP, CCS, Case, FREE_CCS, RELABELLED_BPP, Tally, cases};

/// Each flag tells `and` from `or`, `[a]` from `<a>`, `tt` from `ff`, and `max` from `min`.
enum Formula {
    Constant(bool),
    Junction(bool, Box<[Formula; 2]>),
    /// With no action, any. The last flag makes it weak.
    Modality(bool, Option<Action>, bool, Box<Formula>),
    /// Its number, and a body that uses no other variable from outside.
    Fixpoint(bool, u32, Box<Formula>),
    Variable(u32),
}

use Formula::*;

struct Writer<'a> {
    rng: &'a mut Rng,
    actions: Vec<Action>,
    /// Whether there are weak modalities and recursion.
    is_deep: bool,
}

impl Writer<'_> {
    fn formula(&mut self, variable: Option<u32>, depth: usize) -> Formula {
        let flag = self.rng.bool();
        match if depth == 0 { 0 } else { self.rng.usize(..8) } {
            0 => variable.filter(|_| self.rng.usize(..3) > 0).map_or(Constant(flag), Variable),
            1 | 2 => Junction(flag, [0, 1].map(|_| self.formula(variable, depth - 1)).into()),
            3 | 4 if self.is_deep => {
                let own = self.rng.u32(..);
                Fixpoint(flag, own, self.formula(Some(own), depth - 1).into())
            }
            _ => {
                let action = self.actions.get(self.rng.usize(..=self.actions.len())).copied();
                let is_weak = self.is_deep && action.is_some() && self.rng.bool();
                Modality(flag, action, is_weak, self.formula(variable, depth - 1).into())
            }
        }
    }
}

impl Formula {
    /// In CAAL's syntax if there are `definitions` to add to, and else in the Workbench's.
    fn text(&self, definitions: &mut Option<String>) -> String {
        let is_caal = definitions.is_some();
        let pick = |flag: &bool, words: [&'static str; 4]| {
            words[2 * usize::from(is_caal) + usize::from(*flag)]
        };
        match self {
            Constant(flag) => pick(flag, ["F", "T", "ff", "tt"]).into(),
            Variable(number) => format!("X{number}"),
            Junction(flag, both) => {
                let [left, right] = both.each_ref().map(|own| own.text(definitions));
                format!("({left} {} {right})", pick(flag, ["|", "&", "or", "and"]))
            }
            Modality(flag, action, is_weak, body) => {
                let signs = if *flag { ["[", "]"] } else { ["<", ">"] };
                let [open, close] = signs.map(|sign| sign.repeat(1 + usize::from(*is_weak)));
                let action = match action {
                    Some(Action::Tau) if *is_weak && !is_caal => "eps".into(),
                    action => action.map_or("-".into(), |action| action.to_string()),
                };
                format!("{open}{action}{close}{}", body.text(definitions))
            }
            Fixpoint(flag, number, body) => {
                let (word, body) = (if *flag { "max" } else { "min" }, body.text(definitions));
                let Some(definitions) = definitions else {
                    return format!("{word}(X{number}. {body})");
                };
                *definitions += &format!("X{number} {word}= {body}; ");
                format!("X{number}")
            }
        }
    }

    fn question(&self) -> String {
        let mut definitions = Some(String::new());
        let top = self.text(&mut definitions);
        format!("satisfies \"{}{top}\"", definitions.unwrap())
    }

    /// Whether it holds in each state, where the variable holds in those of `assumed`.
    fn meaning(&self, graph: &Graph, assumed: &[bool]) -> Vec<bool> {
        let states = 0..graph.states.len();
        match self {
            Constant(flag) => states.map(|_| *flag).collect(),
            Variable(_) => assumed.into(),
            Junction(flag, both) => {
                let [left, right] = both.each_ref().map(|own| own.meaning(graph, assumed));
                states
                    .map(|at| if *flag { left[at] && right[at] } else { left[at] || right[at] })
                    .collect()
            }
            Modality(flag, action, is_weak, body) => {
                let body = body.meaning(graph, assumed);
                let decides =
                    |at| moves(graph, at, *action, *is_weak).iter().any(|&to| body[to] != *flag);
                states.map(|at| decides(at) != *flag).collect()
            }
            Fixpoint(flag, _, body) => {
                let mut set = vec![*flag; states.len()];
                loop {
                    let next = body.meaning(graph, &set);
                    if next == set {
                        return set;
                    }
                    set = next;
                }
            }
        }
    }

    /// For a formula of finite depth, on any term.
    fn holds_of(&self, system: &System, term: &Term) -> bool {
        match self {
            Constant(flag) => *flag,
            Junction(flag, both) => {
                both.iter().any(|own| own.holds_of(system, term) != *flag) != *flag
            }
            Modality(flag, action, _, body) => {
                let steps = BTreeSet::from_iter(system.steps(term));
                let mut steps =
                    steps.iter().filter(|(own, _)| action.is_none_or(|action| action == *own));
                steps.any(|(_, next)| body.holds_of(system, next) != *flag) != *flag
            }
            Fixpoint(..) | Variable(_) => unreachable!("it has finite depth"),
        }
    }
}

fn after(graph: &Graph, from: &BTreeSet<usize>, action: Option<Action>) -> BTreeSet<usize> {
    let edges = from.iter().filter_map(|&state| graph.edges.get(state)).flatten();
    edges.filter(|(own, _)| action.is_none_or(|action| action == *own)).map(|&(_, to)| to).collect()
}

fn silently(graph: &Graph, mut states: BTreeSet<usize>) -> BTreeSet<usize> {
    loop {
        let next = after(graph, &states, Some(Action::Tau));
        if next.is_subset(&states) {
            return states;
        }
        states.extend(next);
    }
}

fn moves(graph: &Graph, from: usize, action: Option<Action>, is_weak: bool) -> BTreeSet<usize> {
    match (is_weak, action) {
        (false, _) => after(graph, &[from].into(), action),
        (true, Some(Action::Tau)) => silently(graph, [from].into()),
        (true, _) => silently(graph, after(graph, &silently(graph, [from].into()), action)),
    }
}

fn has_silent_cycle(graph: &Graph) -> bool {
    let step = |state| moves(graph, state, Some(Action::Tau), false);
    (0..graph.states.len()).any(|state| silently(graph, step(state)).contains(&state))
}

fn formula(case: &mut Case, is_deep: bool, depth: usize) -> Formula {
    let actions = Vec::from_iter(case.graph.actions());
    Writer { rng: &mut case.rng, actions, is_deep }.formula(None, depth)
}

fn finite_cases(count: usize) -> impl Iterator<Item = Case> {
    [RELABELLED_BPP, FREE_CCS, CCS].into_iter().flat_map(move |own| cases(count, own, true))
}

#[test]
fn formulas_on_finitely_many_states() {
    let mut tally = Tally::default();
    for mut case in finite_cases(8) {
        let mut script = format!("Start = {};\n{}", case.system.init, case.system);
        let mut failing = Vec::new();
        for _ in 0..8 {
            let formula = formula(&mut case, true, 4);
            let holds = formula.meaning(&case.graph, &[])[0];
            case.expect(&mut tally, &formula.question(), holds);
            script += &format!("checkprop(Start, {});\n", formula.text(&mut None));
            script += &format!("checkprop(Start, ~{});\n", formula.text(&mut None));
            failing.push(script.lines().count() - usize::from(!holds));
        }
        let format = if case.system.synchronises { Format::Ccs } else { Format::Bpp };
        let found = Document::parse(&script, format).unwrap().check().unwrap();
        let found = found.iter().filter(|own| own.code() == "saved-property");
        assert!(found.clone().all(|own| own.message().contains("does not hold")), "{script}");
        assert_eq!(Vec::from_iter(found.map(|own| own.line())), failing, "{script}");
    }
    tally.assert_mixed(1);
}

#[test]
fn formulas_of_finite_depth_on_systems_too_large_to_list() {
    let mut tally = Tally::default();
    for mut case in [BPP, CCS].into_iter().flat_map(|own| cases(6, own, false)) {
        for _ in 0..5 {
            let formula = formula(&mut case, false, 3);
            let holds = formula.holds_of(&case.system, &case.system.init);
            case.expect(&mut tally, &formula.question(), holds);
        }
    }
    tally.assert_mixed(1);
}

#[test]
fn divergence_is_a_silent_cycle_among_finitely_many_states() {
    let mut tally = Tally::default();
    for case in finite_cases(20) {
        case.expect(&mut tally, "diverges", has_silent_cycle(&case.graph));
    }
    tally.assert_mixed(1);
}

/// A yes is proved by its certificate, and without handshakes so is a no.
#[test]
fn divergence_among_too_many_states_to_list() {
    let mut tally = Tally::default();
    for case in [RELABELLED_BPP, CCS].into_iter().flat_map(|own| cases(12, own, false)) {
        let answer = case.document.ask_within_steps(&Question::diverges(), 5_000_000).unwrap();
        let diverges = answer.verdict() == Verdict::Yes;
        assert!(diverges || !has_silent_cycle(&case.graph), "{}", case.system);
        if diverges || !case.system.synchronises {
            let proved = case.document.verify(&answer.to_json()).unwrap();
            assert_eq!(proved, Verdict::Yes, "{}", case.system);
            tally.count("diverges", diverges);
        }
    }
    tally.assert_mixed(1);
}

/// The two graphs may part their states differently, so they are compared by formulas.
#[test]
fn the_exported_graph_satisfies_what_the_terms_do() {
    for mut case in finite_cases(5) {
        let text = case.document.export(ExportFormat::Aut).unwrap();
        let rows =
            text.lines().map(|line| line.trim_start_matches("des ").trim_matches(['(', ')']));
        let rows = Vec::from_iter(rows.map(|row| Vec::from_iter(row.split(", "))));
        assert_eq!(rows[0][1], (rows.len() - 1).to_string());
        let count = rows[0][2].parse().unwrap();
        let (states, edges) = (vec![Term::Nil; count], vec![Vec::new(); count]);
        let mut exported = Graph { states, distances: Vec::new(), edges };
        for row in &rows[1..] {
            let action =
                case.graph.actions().into_iter().find(|own| format!("\"{own}\"") == row[1]);
            exported.edges[row[0].parse::<usize>().unwrap()]
                .push((action.unwrap(), row[2].parse().unwrap()));
        }
        for _ in 0..10 {
            let formula = formula(&mut case, false, 5);
            let [own, other] = [&exported, &case.graph].map(|graph| formula.meaning(graph, &[])[0]);
            assert_eq!(own, other, "{}", case.system);
        }
    }
}
