//! Each sense straight from its definition, and small systems to hold it to.

use std::collections::{BTreeSet, HashMap, VecDeque};

use fastrand::Rng;

use crate::base::id::{Id, IdVec};
use crate::petri::net::{Draft, Net, PlaceId, TransitionId, WeightedPlace};
use crate::process::comparison::Sense;
use crate::process::net::{LabelId, LabelledNet};

/// Label 0 is silent. A place stands once for each token.
#[derive(Clone, Debug)]
pub(super) struct Rule {
    pub(super) inputs: Vec<usize>,
    pub(super) label: usize,
    pub(super) outputs: Vec<usize>,
}

#[derive(Clone, Debug)]
pub(super) struct System {
    pub(super) places: usize,
    pub(super) rules: Vec<Rule>,
    pub(super) start: Vec<usize>,
}

pub(super) struct Built(Net, IdVec<TransitionId, LabelId>);

impl Built {
    pub(super) fn labelled(&self) -> LabelledNet<'_> {
        LabelledNet::new(&self.0, self.1.clone())
    }
}

impl System {
    /// `arcs` tells how many tokens a rule takes, and how many it gives.
    pub(super) fn random(rng: &mut Rng, arcs: fn(&mut Rng) -> [usize; 2]) -> Self {
        let (places, labels) = (rng.usize(1..=5), rng.usize(1..=3));
        let some = |rng: &mut Rng, count| Vec::from_iter((0..count).map(|_| rng.usize(..places)));
        let rule = |rng: &mut Rng| {
            let [inputs, outputs] = arcs(rng).map(|count| some(rng, count));
            Rule { inputs, label: rng.usize(..labels), outputs }
        };
        let rules = (0..rng.usize(places..=2 * places + 1)).map(|_| rule(rng)).collect();
        let tokens = rng.usize(1..=2);
        Self { places, rules, start: some(rng, tokens) }
    }

    /// A system that is often alike in some sense: another start, or a rule more or less.
    pub(super) fn varied(&self, rng: &mut Rng) -> Self {
        let mut other = self.clone();
        let at = rng.usize(..self.rules.len());
        match rng.usize(..5) {
            0 => other.start[0] = rng.usize(..self.places),
            1 => drop(other.rules.remove(at)),
            2 => other.rules.push(Rule { label: rng.usize(..2), ..self.rules[at].clone() }),
            3 => {
                let outputs = self.rules[rng.usize(..self.rules.len())].outputs.clone();
                other.rules.push(Rule { outputs, ..self.rules[at].clone() });
            }
            _ => {
                let outputs = std::mem::replace(&mut other.rules[at].outputs, vec![self.places]);
                other.rules.push(Rule { inputs: vec![self.places], label: 0, outputs });
                other.places += 1;
            }
        }
        rng.shuffle(&mut other.rules);
        other
    }

    pub(super) fn build(&self) -> Built {
        let tokens = |place| self.start.iter().filter(|&&own| own == place).count() as u64;
        let mut draft = Draft::marked((0..self.places).map(tokens).collect());
        let arcs = |places: &[usize]| {
            Vec::from_iter(
                places.iter().map(|&place| WeightedPlace::one(PlaceId::from_index(place))),
            )
        };
        for rule in &self.rules {
            draft.add_transition(&arcs(&rule.inputs), &arcs(&rule.outputs)).unwrap();
        }
        Built(draft.finish(), self.rules.iter().map(|rule| Id::from_index(rule.label)).collect())
    }

    fn steps(&self, state: &[usize]) -> Vec<(usize, Vec<usize>)> {
        let fire = |rule: &Rule| {
            let mut next = state.to_vec();
            for place in &rule.inputs {
                next.swap_remove(next.iter().position(|own| own == place)?);
            }
            next.extend(&rule.outputs);
            next.sort_unstable();
            Some((rule.label, next))
        };
        self.rules.iter().filter_map(fire).collect()
    }
}

/// Whether the second player lasts so many rounds of the strong game.
pub(super) fn lasts(sides: &[System; 2], rounds: usize) -> bool {
    type Behaviours = HashMap<BTreeSet<(usize, usize)>, usize>;
    type Known = HashMap<(Vec<usize>, usize), usize>;
    fn behaviour(
        own: &System,
        at: (Vec<usize>, usize),
        known: &mut Known,
        all: &mut Behaviours,
    ) -> usize {
        if let Some(&number) = known.get(&at) {
            return number;
        }
        let steps = own.steps(&at.0).into_iter().filter(|_| at.1 > 0);
        let steps =
            steps.map(|(label, next)| (label, behaviour(own, (next, at.1 - 1), known, all)));
        let (steps, new) = (steps.collect(), all.len());
        *known.entry(at).or_insert(*all.entry(steps).or_insert(new))
    }
    let mut all = Behaviours::new();
    let mut of =
        |own: &System| behaviour(own, (own.start.clone(), rounds), &mut Known::new(), &mut all);
    of(&sides[0]) == of(&sides[1])
}

/// The states of two finite systems. Sets of them are bits.
pub(super) struct Finite {
    steps: Vec<Vec<(usize, usize)>>,
    starts: [usize; 2],
}

fn members(set: u64) -> impl Iterator<Item = usize> {
    (0..u64::BITS - set.leading_zeros())
        .filter(move |bit| set >> bit & 1 == 1)
        .map(|bit| bit as usize)
}

impl Finite {
    const MOST: usize = 24;

    pub(super) fn of(sides: &[System; 2]) -> Option<Self> {
        let mut this = Self { steps: Vec::new(), starts: [0; 2] };
        for (side, own) in sides.iter().enumerate() {
            let first = this.steps.len();
            this.starts[side] = first;
            let mut states = vec![own.start.clone()];
            while let Some(state) = states.get(this.steps.len() - first) {
                let steps = own.steps(state).into_iter().map(|(label, next)| {
                    let known = states.iter().position(|known| *known == next);
                    states.extend(known.is_none().then_some(next));
                    (label, first + known.unwrap_or(states.len() - 1))
                });
                this.steps.push(steps.collect());
                (first + states.len() <= Self::MOST).then_some(())?;
            }
        }
        Some(this)
    }

    fn step(&self, set: u64, label: usize) -> u64 {
        let steps = members(set).flat_map(|state| &self.steps[state]);
        steps.filter(|step| step.0 == label).fold(0, |set, step| set | 1 << step.1)
    }

    fn silently(&self, set: u64) -> u64 {
        let more = set | self.step(set, 0);
        if more == set { set } else { self.silently(more) }
    }

    fn after(&self, set: u64, label: usize, weak: bool) -> u64 {
        match (weak, label) {
            (false, _) => self.step(set, label),
            (true, 0) => self.silently(set),
            (true, _) => self.silently(self.step(self.silently(set), label)),
        }
    }

    /// The length of the shortest trace of `side` that the other lacks.
    pub(super) fn missing_trace(&self, side: usize, weak: bool) -> Option<usize> {
        let start = [side, 1 - side].map(|side| 1 << self.starts[side]);
        let (mut seen, mut queue) = (BTreeSet::from([start]), VecDeque::from([(start, 0)]));
        while let Some((sets, length)) = queue.pop_front() {
            if sets[0] != 0 && sets[1] == 0 {
                return Some(length);
            }
            let next =
                (usize::from(weak)..3).map(|label| sets.map(|set| self.after(set, label, weak)));
            queue.extend(next.filter(|&next| seen.insert(next)).map(|next| (next, length + 1)));
        }
        None
    }

    /// Whether `side` is within the other: the largest relation that meets the definition.
    pub(super) fn is_within(&self, side: usize, sense: Sense) -> bool {
        if matches!(sense, Sense::Traces | Sense::WeakTraces) {
            return self.missing_trace(side, sense.is_weak()).is_none();
        }
        let count = self.steps.len();
        let mut related = vec![(1u64 << count) - 1; count];
        let follows = |related: &[u64], one: usize, other: usize| {
            self.steps[one].iter().all(|&(label, next)| match sense {
                Sense::Branching => {
                    let before = self.silently(1 << other) & related[one];
                    let stays = if label == 0 { 1 << other } else { 0 };
                    (stays | self.step(before, label)) & related[next] != 0
                }
                _ => self.after(1 << other, label, sense.is_weak()) & related[next] != 0,
            })
        };
        loop {
            let keeps = |one, other| {
                follows(&related, one, other)
                    && (sense == Sense::Simulation || follows(&related, other, one))
            };
            let kept = |one: usize| {
                members(related[one])
                    .filter(|&other| keeps(one, other))
                    .map(|other| 1 << other)
                    .sum()
            };
            let smaller = Vec::from_iter((0..count).map(kept));
            if smaller == related {
                return related[self.starts[side]] >> self.starts[1 - side] & 1 == 1;
            }
            related = smaller;
        }
    }
}
