//! Relations on states, held to their definitions.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use rustc_hash::FxHashMap;

use super::{Checked, require};
use crate::base::budget::Budget;
use crate::base::graph::Components;
use crate::base::id::{Id, IdSet, Lists, id_type};
use crate::petri::net::WeightedPlace;
use crate::process::comparison::{Cap, Comparison, Cover, Sense, StateRelation};
use crate::process::net::{LabelId, LabelledNet};

id_type!(pub(super) Number);

/// The steps of the states of one side.
type Steps = Lists<Number, (LabelId, Number)>;

/// The steps between classes, but for silent ones within a class where those go unseen.
struct Classes<'a> {
    steps: FxHashMap<u32, BTreeSet<(LabelId, u32)>>,
    weak: bool,
    budget: &'a Budget,
}

pub(super) fn check(
    comparison: Comparison<'_>,
    relations: &[StateRelation],
    budget: &Budget,
) -> Checked {
    let mut is_within = [false; 2];
    for relation in relations {
        let shown = check_relation(comparison, relation, budget)?;
        is_within = [0, 1].map(|side| is_within[side] || shown[side]);
    }
    let is_shown = comparison.inner_sides().iter().all(|&side| is_within[side]);
    require(is_shown, "the relation does not hold of the two starts")
}

/// For each side, whether the relation puts it within the other.
fn check_relation(
    Comparison { sides, sense, .. }: Comparison<'_>,
    StateRelation { caps, classes, groups, covers }: &StateRelation,
    budget: &Budget,
) -> Checked<[bool; 2]> {
    let fits = |side: usize| sense.has_direction() && caps[side].fits(sides[side].net);
    require(
        (0..2).all(|side| caps[side] == Cap::Exact || fits(side)),
        "a cap proves nothing here",
    )?;
    let has_groups = !groups.is_empty();
    require(!has_groups || sense == Sense::WeakBisimulation, "groups prove nothing here")?;
    require(covers.is_empty() || sense.has_direction(), "covers prove nothing here")?;
    let is_single = |cover: &Cover| sense != Sense::Simulation || cover.outer.len() == 1;
    require(covers.iter().all(is_single), "a simulation answers with one state")?;

    let steps = |side: usize| {
        let steps = steps(sides[side], caps[side], classes[side].len(), budget)?;
        require(steps.len() == classes[side].len(), "there are classes of no state").map(|()| steps)
    };
    let graph = Classes::of(&[steps(0)?, steps(1)?], classes, sense.is_weak(), budget)?;
    let starts = [classes[0][0], classes[1][0]];
    if has_groups {
        graph.check_groups(groups)?;
        return Ok([groups[starts[0] as usize] == groups[starts[1] as usize]; 2]);
    }
    let covers = Covers::of(covers);
    graph.check_covers(&covers)?;
    Ok([0, 1].map(|side| {
        let is_bound =
            !matches!(caps[side], Cap::Floor(_)) && !matches!(caps[1 - side], Cap::Ceiling(_));
        is_bound && covers.has(starts[side], &BTreeSet::from([starts[1 - side]]))
    }))
}

/// The graph of a side, which must not have more than so many states.
pub(super) fn steps(
    net: &LabelledNet<'_>,
    cap: Cap,
    most: usize,
    budget: &Budget,
) -> Checked<Steps> {
    let start = cap.apply(net.start());
    let mut numbers = FxHashMap::from_iter([(packed(&start), Number::default())]);
    let mut pending = VecDeque::from([start]);
    let (mut steps, mut bytes) = (Steps::default(), 0);
    while let Some(state) = pending.pop_front() {
        steps.push(net.successors(&state, budget)?.into_iter().map(|(transition, next)| {
            let (next, new) = (cap.apply(next), Number::from_index(numbers.len()));
            let number = numbers.entry(packed(&next)).or_insert_with_key(|key| {
                bytes += 128 + key.len();
                pending.push_back(next);
                new
            });
            (net.labels[transition], *number)
        }));
        budget.hold(bytes + 32 * steps.item_count() + pending.len() * size_of_val(&state[..]))?;
        require(numbers.len() <= most, "there are states with no class")?;
    }
    Ok(steps)
}

/// A state in few bytes: each number seven bits at a time, with the top bit for "more".
fn packed(state: &[WeightedPlace]) -> Box<[u8]> {
    let mut bytes = Vec::with_capacity(2 * state.len());
    for mut number in state.iter().flat_map(|held| [{ held.place }.index() as u64, held.weight]) {
        while number >= 0x80 {
            bytes.push(number as u8 | 0x80);
            number >>= 7;
        }
        bytes.push(number as u8);
    }
    bytes.into()
}

impl<'a> Classes<'a> {
    /// Every state must have all the steps of its class, if it is `weak` after silent ones within it.
    fn of(
        sides: &[Steps; 2],
        classes: &[Vec<u32>; 2],
        weak: bool,
        budget: &'a Budget,
    ) -> Checked<Self> {
        let mut this = Self { steps: FxHashMap::default(), weak, budget };
        let mut counts = Vec::new();
        for (steps, classes) in sides.iter().zip(classes) {
            let class = |state: Number| classes[state.index()];
            let is_inert = |state, &(label, next): &(LabelId, Number)| {
                weak && label.is_silent() && class(state) == class(next)
            };
            let inert = steps.ids().flat_map(|state| {
                let own = steps[state].iter().filter(move |step| is_inert(state, step));
                own.map(move |step| (state, step.1))
            });
            budget.spend(4 * (steps.len() + steps.item_count()))?;
            // Every state can get to a circle of inert steps that cannot be left. Those must have all.
            let circles = Components::new(steps.len(), inert.clone());
            let exits = inert.filter(|&(state, next)| !circles.together(state, next));
            let can_leave =
                IdSet::of(circles.members.len(), exits.map(|(state, _)| circles.of[state]));
            for circle in circles.members.ids() {
                let members = &circles.members[circle];
                let own = members.iter().flat_map(|&state| {
                    steps[state].iter().filter(move |step| !is_inert(state, step))
                });
                let own = BTreeSet::from_iter(own.map(|&(label, next)| (label, class(next))));
                counts.extend(
                    (!can_leave.contains(circle)).then_some((class(members[0]), own.len())),
                );
                this.steps.entry(class(members[0])).or_default().extend(own);
            }
        }
        let has_all = counts.into_iter().all(|(class, count)| this.steps[&class].len() == count);
        require(has_all, "a state lacks a step that another of its class has").map(|()| this)
    }

    fn steps_of(&self, class: u32) -> impl Iterator<Item = (LabelId, u32)> {
        self.steps.get(&class).into_iter().flatten().copied()
    }

    /// With all that silent steps lead to, if those go unseen.
    fn closed(&self, mut classes: BTreeSet<u32>) -> Checked<BTreeSet<u32>> {
        let mut pending = Vec::from_iter(classes.iter().copied().filter(|_| self.weak));
        while let Some(class) = pending.pop() {
            self.budget.spend(8)?;
            let silent = self.steps_of(class).take_while(|step| step.0.is_silent());
            pending.extend(silent.map(|step| step.1).filter(|&next| classes.insert(next)));
        }
        Ok(classes)
    }

    /// Where each label leads from any of some classes.
    fn moves(&self, classes: &[u32]) -> Checked<BTreeMap<LabelId, BTreeSet<u32>>> {
        let before = self.closed(classes.iter().copied().collect())?;
        let mut moves: BTreeMap<LabelId, BTreeSet<u32>> = BTreeMap::new();
        for (label, next) in before.iter().flat_map(|&class| self.steps_of(class)) {
            self.budget.spend(8)?;
            moves.entry(label).or_default().insert(next);
        }
        if self.weak {
            moves.insert(LabelId::SILENT, before);
        }
        moves.into_iter().map(|(label, after)| Ok((label, self.closed(after)?))).collect()
    }

    fn check_groups(&self, groups: &[u32]) -> Checked {
        require(
            self.steps.keys().all(|&class| (class as usize) < groups.len()),
            "a class has no group",
        )?;
        let mut expected = FxHashMap::default();
        let mut bytes = 0;
        for &class in self.steps.keys() {
            let moves = self.moves(&[class])?;
            let grouped = moves.iter().flat_map(|(&label, after)| {
                after.iter().map(move |&next| (label, groups[next as usize]))
            });
            let own = BTreeSet::from_iter(grouped);
            let first = expected.entry(groups[class as usize]).or_insert_with(|| {
                bytes += 16 * own.len();
                own.clone()
            });
            require(*first == own, "two classes of a group have different weak moves")?;
            self.budget.hold(bytes)?;
        }
        Ok(())
    }

    fn check_covers(&self, covers: &Covers<'_>) -> Checked {
        let nowhere = BTreeSet::new();
        for Cover { inner, outer } in covers.all {
            let moves = self.moves(outer)?;
            let steps = BTreeSet::from_iter(inner.iter().flat_map(|&class| self.steps_of(class)));
            for (label, next) in steps {
                let after = moves.get(&label).unwrap_or(&nowhere);
                self.budget.spend(8 + after.len())?;
                require(covers.has(next, after), "a step has no answer within the relation")?;
            }
        }
        Ok(())
    }
}

struct Covers<'a> {
    all: &'a [Cover],
    /// The outer classes, by an inner one and the first of themselves.
    index: FxHashMap<(u32, u32), Vec<&'a [u32]>>,
}

impl<'a> Covers<'a> {
    fn of(all: &'a [Cover]) -> Self {
        let mut index: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for Cover { inner, outer } in all {
            for key in inner.iter().filter_map(|&class| Some((class, *outer.first()?))) {
                index.entry(key).or_default().push(&outer[..]);
            }
        }
        Self { all, index }
    }

    /// Whether a class is one of some others, or is covered by a part of them.
    fn has(&self, class: u32, others: &BTreeSet<u32>) -> bool {
        let mut candidates =
            others.iter().filter_map(|&first| self.index.get(&(class, first))).flatten();
        others.contains(&class)
            || candidates.any(|outer| outer.iter().all(|own| others.contains(own)))
    }
}
