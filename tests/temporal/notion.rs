//! The 24 definitions in section 4 of Howell, Rosier and Yen, "A Taxonomy of Fairness and Temporal
//! Logic Problems for Petri Nets", with actions where the paper has transitions.

use std::collections::BTreeSet;

use fastrand::Rng;

use crate::net::{Net, State, tokens};
use crate::run::{Lasso, Run, distinct_runs};

pub(crate) const NAMES: [&str; 24] = [
    "impartial",
    "weak",
    "strong",
    "weak-sets",
    "strong-sets",
    "bounded-strong",
    "lookahead:1",
    "lookahead:2",
    "lookahead:any",
    "state",
    "predicate",
    "equal",
    "m1",
    "m1-prime",
    "m2",
    "m2-prime",
    "m3",
    "m3-prime",
    "t1",
    "t1-prime",
    "t2",
    "t2-prime",
    "t3",
    "t3-prime",
];

pub(crate) struct Notion {
    pub(crate) name: &'static str,
    action_sets: Vec<BTreeSet<usize>>,
    pub(crate) state_sets: Vec<BTreeSet<State>>,
}

fn random_sets<T: Clone + Ord>(rng: &mut Rng, all: &[T]) -> Vec<BTreeSet<T>> {
    let sizes: Vec<usize> = (0..rng.usize(1..=2)).map(|_| rng.usize(1..=4)).collect();
    let set = |size| (0..size).map(|_| all[rng.usize(..all.len())].clone()).collect();
    sizes.into_iter().map(set).collect()
}

/// The six conditions that the paper puts on markings, and again on transitions.
fn relates<T: Ord>(name: &str, set: &BTreeSet<T>, seen: &BTreeSet<T>, recur: &BTreeSet<T>) -> bool {
    match &name[1..] {
        "1" => !seen.is_disjoint(set),
        "1-prime" => seen.is_subset(set),
        "2" => !recur.is_disjoint(set),
        "2-prime" => !recur.is_empty() && recur.is_subset(set),
        "3" => recur == set,
        _ => set.is_subset(recur),
    }
}

impl Notion {
    pub(crate) fn random(rng: &mut Rng, net: &Net, name: &'static str) -> Self {
        let mut notion = Self { name, action_sets: Vec::new(), state_sets: Vec::new() };
        if name.starts_with('m') {
            notion.state_sets = random_sets(rng, &net.within(&net.start, 3));
        } else if name.starts_with('t') || name.ends_with("sets") {
            notion.action_sets = random_sets(rng, &Vec::from_iter(0..net.actions));
        }
        notion
    }

    pub(crate) fn sets(&self) -> Vec<String> {
        let action = |action: &usize| format!("a{action}");
        let state = |state: &State| tokens(state, " ", "0");
        let actions =
            self.action_sets.iter().map(|s| Vec::from_iter(s.iter().map(action)).join(" "));
        let states = self.state_sets.iter().map(|s| Vec::from_iter(s.iter().map(state)).join("; "));
        actions.chain(states).collect()
    }

    /// What follows `--notion` or `--assuming`.
    pub(crate) fn words(&self) -> String {
        self.sets().iter().fold(self.name.into(), |words, set| format!("{words} --set '{set}'"))
    }

    pub(crate) fn accepts(&self, net: &Net, lasso: Lasso<'_>) -> bool {
        let action = |&transition: &usize| net.transitions[transition].action;
        let late = lasso.late_steps();
        let fired: BTreeSet<usize> = lasso.round.transitions.iter().map(action).collect();
        let recur: BTreeSet<State> =
            lasso.round.states.iter().filter(|_| !lasso.grows()).cloned().collect();
        let singles: Vec<BTreeSet<usize>> = (0..net.actions).map(|a| [a].into()).collect();
        let sets = if self.action_sets.is_empty() { &singles } else { &self.action_sets };
        let mut starved = sets.iter().filter(|set| set.is_disjoint(&fired));
        let offers = |state: &State, set: &BTreeSet<_>| set.iter().any(|&a| net.enables(state, a));
        match self.name {
            "impartial" => starved.next().is_none(),
            "weak" | "weak-sets" => !starved.any(|set| late.iter().all(|(s, _)| offers(s, set))),
            "bounded-strong" if net.states().is_none() => false,
            "strong" | "strong-sets" | "bounded-strong" => {
                !starved.any(|set| late.iter().any(|(state, _)| offers(state, set)))
            }
            "lookahead:any" => !starved.any(|set| {
                let mut own = net.transitions.iter().filter(|t| set.contains(&t.action));
                own.any(|t| late.iter().any(|(state, _)| net.can_cover(state, &t.takes)))
            }),
            "lookahead:1" | "lookahead:2" => {
                let depth = self.name["lookahead:".len()..].parse().unwrap();
                let mut near = late.iter().flat_map(|(state, _)| net.within(state, depth));
                !near.any(|state| starved.clone().any(|set| offers(&state, set)))
            }
            "state" => recur.iter().all(|state| {
                let taken = |a| late.iter().any(|(from, t)| from == state && action(t) == a);
                (0..net.actions).all(|a| !net.enables(state, a) || taken(a))
            }),
            // A loop that grows can always leave its own track, or else it has no choice at all.
            "predicate" if lasso.grows() => late.iter().all(|(state, transition)| {
                let next = net.fire(state, *transition).unwrap();
                net.steps(state).iter().all(|(_, other)| *other == next)
            }),
            "predicate" => {
                recur.iter().flat_map(|state| net.steps(state)).all(|(_, to)| recur.contains(&to))
            }
            "equal" => {
                let level = |steps: &[usize]| {
                    let times = |a| steps.iter().filter(|&t| action(t) == a).count();
                    (0..net.actions).all(|a| times(a) == times(0))
                };
                let (stem, round) = (&lasso.stem.transitions, &lasso.round.transitions);
                level(round) && (0..round.len()).any(|cut| level(&[stem, &round[..cut]].concat()))
            }
            name if name.starts_with('m') => {
                let rounds = if lasso.grows() { 10 } else { 1 };
                let seen = lasso.unrolled(net, rounds).states.into_iter().collect();
                self.state_sets.iter().any(|set| relates(name, set, &seen, &recur))
            }
            name => {
                let seen = lasso.stem.transitions.iter().map(action).chain(fired.clone()).collect();
                sets.iter().any(|set| relates(name, set, &seen, &fired))
            }
        }
    }
}

/// Stems, each with the loops that can follow it.
pub(crate) struct Lassos<'a> {
    net: &'a Net,
    most_tokens: u32,
    by_state: Vec<(Vec<Run>, Vec<Run>)>,
}

impl<'a> Lassos<'a> {
    /// One for each set of edges that a stem and a loop can take, which is all that a notion other
    /// than `equal` can see. None if the state graph is too large for that.
    pub(crate) fn all(net: &'a Net, states: &[State]) -> Option<Self> {
        let edges = states.iter().flat_map(|s| net.steps(s).into_iter().map(move |(t, _)| (s, t)));
        let edges: Vec<(&State, usize)> = edges.collect();
        let note = |taken: &u32, state: &State, transition| {
            Some(taken | 1 << edges.iter().position(|&edge| edge == (state, transition))?)
        };
        (edges.len() <= 9)
            .then(|| Self::of(net, u32::MAX, |from| distinct_runs(net, from, 0, note)))
    }

    /// One for each set of transitions that can fire, and be enabled, with so few tokens.
    pub(crate) fn small(net: &'a Net, most_tokens: u32) -> Self {
        let note = |&(fired, enabled): &(u32, u32), state: &State, transition: usize| {
            let enabled = net.steps(state).iter().fold(enabled, |all, (t, _)| all | 1 << t);
            (state.iter().sum::<u32>() <= most_tokens).then_some((fired | 1 << transition, enabled))
        };
        Self::of(net, most_tokens, |from| distinct_runs(net, from, (0, 0), note))
    }

    fn of(net: &'a Net, most_tokens: u32, runs: impl Fn(&State) -> Vec<Run>) -> Self {
        let mut by_state: Vec<(Vec<Run>, Vec<Run>)> = Vec::new();
        for stem in runs(&net.start) {
            match by_state.iter_mut().find(|(stems, _)| stems[0].end() == stem.end()) {
                Some((stems, _)) => stems.push(stem),
                None => {
                    let rounds = runs(stem.end()).into_iter().filter(Run::can_repeat).collect();
                    by_state.push((vec![stem], rounds));
                }
            }
        }
        Self { net, most_tokens, by_state }
    }

    pub(crate) fn has_fair(&self, notion: &Notion) -> bool {
        if notion.name == "equal" {
            return self.has_equal(notion);
        }
        let stem_matters = ["m1", "t1"].iter().any(|name| notion.name.starts_with(name));
        self.by_state.iter().any(|(stems, rounds)| {
            stems.iter().take(if stem_matters { usize::MAX } else { 1 }).any(|stem| {
                rounds.iter().any(|round| notion.accepts(self.net, Lasso { stem, round }))
            })
        })
    }

    /// Tells runs apart by how far each action is ahead of the rarest.
    fn has_equal(&self, notion: &Notion) -> bool {
        let net = self.net;
        let note = |leads: &Vec<u32>, state: &State, transition: usize| {
            let mut leads = leads.clone();
            leads[net.transitions[transition].action] += 1;
            let least = *leads.iter().min()?;
            leads.iter_mut().for_each(|lead| *lead -= least);
            let near = leads.iter().all(|&lead| lead <= 2);
            (near && state.iter().sum::<u32>() <= self.most_tokens).then_some(leads)
        };
        let is_level = |run: &Run| {
            let of =
                |a| run.transitions.iter().filter(|&&t| net.transitions[t].action == a).count();
            (0..net.actions).all(|action| of(action) == of(0))
        };
        let level_runs = |from: &State| {
            distinct_runs(net, from, vec![0; net.actions], note).into_iter().filter(is_level)
        };
        level_runs(&net.start).any(|stem| {
            let mut rounds = level_runs(stem.end()).filter(Run::can_repeat);
            rounds.any(|round| notion.accepts(net, Lasso { stem: &stem, round: &round }))
        })
    }
}
