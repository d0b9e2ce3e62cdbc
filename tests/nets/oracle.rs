//! Answers by brute force, from the definitions.
//!
//! What the Karp-Miller tree settles is exact on every net. Everything else looks for a witness among
//! the first so many states, the *horizon*, and is exact when the net has no more states than that.

use std::cell::OnceCell;
use std::collections::{BTreeSet, VecDeque};

use crate::karp_miller::{OMEGA, coverability_set};
use crate::net::{Net, State, covers};
use crate::query::{How, Query};

pub(crate) struct Oracle<'a> {
    pub(crate) net: &'a Net,
    horizon: usize,
    /// Reachable states with their distance from the start, nearest first.
    pub(crate) states: Vec<(State, usize)>,
    limits: Vec<State>,
    futures: OnceCell<Vec<(State, Vec<State>)>>,
    loops: OnceCell<BTreeSet<Loop>>,
}

/// A sequence that ends with at least the tokens it began with, as bit sets. By Dickson's lemma,
/// every infinite run has one wherever it does something infinitely often.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Loop {
    fires: u32,
    grows: u32,
}

fn bits(members: impl IntoIterator<Item = usize>) -> u32 {
    members.into_iter().fold(0, |set, member| set | 1 << member)
}

/// At most `limit` nodes with their distances, in the order of a breadth-first search.
fn breadth_first<N: Clone + Ord>(
    root: N,
    limit: usize,
    successors: impl Fn(&N) -> Vec<N>,
) -> Vec<(N, usize)> {
    let (mut seen, mut found) = (BTreeSet::from([root.clone()]), Vec::new());
    let mut queue = VecDeque::from([(root, 0)]);
    while let Some((node, distance)) = queue.pop_front() {
        for next in if seen.len() < limit { successors(&node) } else { Vec::new() } {
            if seen.insert(next.clone()) {
                queue.push_back((next, distance + 1));
            }
        }
        found.push((node, distance));
    }
    found
}

pub(crate) fn reachable_states(net: &Net, horizon: usize) -> Vec<(State, usize)> {
    let successors = |state: &State| net.successors(state).into_iter().map(|step| step.1).collect();
    breadth_first(net.start.clone(), horizon, successors)
}

impl<'a> Oracle<'a> {
    pub(crate) fn new(net: &'a Net, horizon: usize) -> Self {
        let (states, limits) = (reachable_states(net, horizon), coverability_set(net, &net.start));
        Self { net, horizon, states, limits, futures: OnceCell::new(), loops: OnceCell::new() }
    }

    /// `None` where brute force has nothing to say.
    pub(crate) fn holds(&self, query: &Query) -> Option<bool> {
        let witnessed = || self.distance_to_witness(query).is_some();
        Some(match query {
            Query::Deadlock { .. } | Query::Reach(_) => witnessed(),
            Query::Persistent => !witnessed(),
            Query::Livelock(of) => self.can_lose(of),
            Query::Live { of, level } => self.or_all(of).iter().all(|&t| self.is_live(t, *level)),
            Query::Terminates => self.is_bounded() && self.loops().is_empty(),
            Query::Bounded(places) if places.is_empty() => self.is_bounded(),
            Query::Bounded(places) => places.iter().all(|&p| self.bound(p).is_some()),
            Query::Unbounded(places, how) => self.are_unbounded(places, *how),
            Query::UnboundedWhileEmpty { places, empty } => {
                if places.iter().any(|p| empty.contains(p) || self.bound(*p).is_some()) {
                    return Some(false);
                }
                let grows = |&place: &usize| self.grows_while_empty(place, empty);
                return self.net.is_communication_free().then(|| places.iter().all(grows));
            }
            Query::Safe => self.limits.iter().flatten().all(|&tokens| tokens <= 1),
            Query::Cover(state) => self.limits.iter().any(|limit| covers(limit, state)),
            Query::Fireable(times) => self.can_fire_exactly(times),
        })
    }

    /// Whether the state is one that the evidence for the query should lead to.
    pub(crate) fn is_witness(&self, query: &Query, state: &[u64]) -> bool {
        let net = self.net;
        match query {
            Query::Deadlock { of, stuck } => {
                self.or_all(of).iter().all(|&t| !net.enables(state, t))
                    && (!stuck || state.iter().any(|&tokens| tokens > 0))
            }
            Query::Livelock(of) => !self.can_enable(&coverability_set(net, state), of),
            Query::Reach(target) => state == target,
            Query::Cover(target) => covers(state, target),
            Query::Safe => state.iter().any(|&tokens| tokens > 1),
            Query::Persistent => {
                let steps = net.successors(state);
                steps.iter().any(|(first, after)| {
                    steps.iter().any(|(second, _)| first != second && !net.enables(after, *second))
                })
            }
            _ => panic!("no single state is a witness for `{query}`"),
        }
    }

    pub(crate) fn distance_to_witness(&self, query: &Query) -> Option<usize> {
        self.states.iter().find(|(state, _)| self.is_witness(query, state)).map(|found| found.1)
    }

    pub(crate) fn is_bounded(&self) -> bool {
        !self.limits.iter().flatten().any(|&tokens| tokens == OMEGA)
    }

    pub(crate) fn bound(&self, place: usize) -> Option<u64> {
        self.limits.iter().map(|limit| limit[place]).max().filter(|&most| most != OMEGA)
    }

    /// The most tokens in one state.
    pub(crate) fn total_bound(&self) -> Option<u64> {
        self.is_bounded().then(|| self.limits.iter().map(|limit| limit.iter().sum()).max())?
    }

    pub(crate) fn is_live(&self, transition: usize, level: u8) -> bool {
        let in_loop = |cycle: &Loop| cycle.fires & bits([transition]) != 0;
        match level {
            0 => !self.can_enable(&self.limits, &[transition]),
            1 => self.can_enable(&self.limits, &[transition]),
            2 => self.fires_arbitrarily_often(transition),
            3 => self.loops().iter().any(in_loop),
            4 => !self.can_lose(&[transition]),
            _ => {
                let deadlock = Query::Deadlock { of: Vec::new(), stuck: false };
                self.distance_to_witness(&deadlock).is_none() && self.loops().iter().all(in_loop)
            }
        }
    }

    fn or_all(&self, transitions: &[usize]) -> Vec<usize> {
        if transitions.is_empty() { self.net.all_transitions() } else { transitions.to_vec() }
    }

    fn can_enable(&self, limits: &[State], transitions: &[usize]) -> bool {
        limits.iter().any(|limit| transitions.iter().any(|&t| self.net.enables(limit, t)))
    }

    fn can_lose(&self, transitions: &[usize]) -> bool {
        self.futures().iter().any(|(_, limits)| !self.can_enable(limits, transitions))
    }

    /// The minimal states with their coverability sets. A larger state can do all that they can.
    fn futures(&self) -> &[(State, Vec<State>)] {
        self.futures.get_or_init(|| {
            let mut futures: Vec<(State, Vec<State>)> = Vec::new();
            for state in self.states.iter().map(|found| &found.0).collect::<BTreeSet<_>>() {
                if !futures.iter().any(|(smaller, _)| covers(state, smaller)) {
                    futures.push((state.clone(), coverability_set(self.net, state)));
                }
            }
            futures
        })
    }

    /// Gives the transition a place that counts its firings.
    fn fires_arbitrarily_often(&self, transition: usize) -> bool {
        let mut counting = self.net.clone();
        counting.start.push(0);
        for (t, arcs) in counting.transitions.iter_mut().enumerate() {
            arcs.takes.push(0);
            arcs.gives.push(u64::from(t == transition));
        }
        let limits = coverability_set(&counting, &counting.start);
        limits.iter().any(|limit| limit.last() == Some(&OMEGA))
    }

    /// A loop can start from any larger state too, so the limits are the only starts to try.
    /// Loops with one start can also be taken in turn.
    fn loops(&self) -> &BTreeSet<Loop> {
        const PLENTY: u64 = 1000;
        let successors = |(state, fired): &(State, u32)| -> Vec<(State, u32)> {
            let steps = self.net.successors(state).into_iter();
            steps.map(|(t, next)| (next, fired | bits([t]))).collect()
        };
        self.loops.get_or_init(|| {
            let mut loops = BTreeSet::new();
            for limit in &self.limits {
                let mut in_turn = Loop { fires: 0, grows: 0 };
                let start: State = limit.iter().map(|&tokens| tokens.min(PLENTY)).collect();
                for ((end, fires), _) in breadth_first((start.clone(), 0), self.horizon, successors)
                {
                    if fires != 0 && covers(&end, &start) {
                        let grows = bits((0..end.len()).filter(|&p| end[p] > start[p]));
                        in_turn =
                            Loop { fires: in_turn.fires | fires, grows: in_turn.grows | grows };
                        loops.extend([Loop { fires, grows }, in_turn]);
                    }
                }
            }
            loops
        })
    }

    fn are_unbounded(&self, places: &[usize], how: How) -> bool {
        let each =
            |limits: &[State]| places.iter().all(|&p| limits.iter().any(|limit| limit[p] == OMEGA));
        let persistently = || self.futures().iter().all(|(_, limits)| each(limits));
        let asked = bits(places.iter().copied());
        let grows_all = |cycle: &Loop| cycle.grows & asked == asked;
        match how {
            How::Plainly => each(&self.limits),
            How::Persistently => persistently(),
            How::Universally => persistently() && self.loops().iter().all(grows_all),
            How::Together => {
                self.limits.iter().any(|limit| places.iter().all(|&p| limit[p] == OMEGA))
            }
            How::OnOneRun => self.loops().iter().any(grows_all),
        }
    }

    /// In a communication-free net, a run is a forest of descendants of the first tokens. A forest
    /// with the most tokens on `place`, if there is one, repeats no place along a branch.
    fn grows_while_empty(&self, place: usize, empty: &[usize]) -> bool {
        let count = self.net.place_count();
        let harvest = |tokens: &[u64], best: &[Option<u128>]| -> Option<u128> {
            (0..count)
                .filter(|&p| tokens[p] > 0)
                .map(|p| Some(u128::from(tokens[p]) * best[p]?))
                .sum()
        };
        let most_at_depth = |depth: usize| {
            let mut best: Vec<_> = (0..count)
                .map(|p| (!empty.contains(&p)).then_some(u128::from(p == place)))
                .collect();
            for _ in 0..depth {
                let deeper = |p: usize| {
                    let consumers = self.net.transitions.iter().filter(|t| t.takes[p] > 0);
                    consumers.map(|t| harvest(&t.gives, &best)).fold(best[p], Option::max)
                };
                best = (0..count).map(deeper).collect();
            }
            harvest(&self.net.start, &best)
        };
        most_at_depth(5 * count) > most_at_depth(2 * count)
    }

    fn can_fire_exactly(&self, times: &[u64]) -> bool {
        let successors = |(state, left): &(State, Vec<u64>)| {
            let steps = self.net.successors(state).into_iter().filter(|step| left[step.0] > 0);
            let without = |t| (0..left.len()).map(|u| left[u] - u64::from(u == t)).collect();
            steps.map(|(t, next)| (next, without(t))).collect()
        };
        let nodes = breadth_first((self.net.start.clone(), times.to_vec()), usize::MAX, successors);
        nodes.iter().any(|((_, left), _)| left.iter().all(|&times| times == 0))
    }
}
