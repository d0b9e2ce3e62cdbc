//! Lassos whose loop leaves more tokens each round. They are no cycles of the state graph, so they
//! are tried one by one.
//!
//! A lasso is accepted only for what a certificate can show: infinitely many states follow each of
//! its positions, so no search confirms that an action is out of reach for good.

use dashu_int::{IBig, UBig};
use rustc_hash::FxHashSet;

use super::karp_miller::{OMEGA, fired};
use super::space::{Space, enables, too_many_tokens};
use super::store::{Marking, StateId};
use crate::base::budget::{Budget, Stop, within_memory};
use crate::base::id::IdSet;
use crate::petri::goal::{Atom, Fairness, Formula, Notion, Part, Scope};
use crate::petri::net::{ActionId, Net, PlaceId, TransitionId};

/// How many lassos are tried.
const TRIES: usize = 2000;

/// The work for finding the states near the start.
const NEAR_STEPS: u64 = 1 << 18;

/// The work for looking ahead from one lasso.
const LOOKAHEAD_STEPS: u64 = 30_000;

pub(in crate::petri::analysis) struct GrowingLasso<'a> {
    space: &'a Space<'a>,
    /// The stem and the first round. Step `i` leads from state `i` to the next.
    steps: Vec<TransitionId>,
    states: Vec<StateId>,
    stem_length: usize,
    budget: &'a Budget,
}

/// For each group of places, a lasso near the start that adds to all of them.
pub(in crate::petri::analysis) fn lassos_raising<'a>(
    net: &Net,
    groups: impl Iterator<Item = &'a [PlaceId]>,
    budget: &Budget,
) -> Result<Option<Vec<Part>>, Stop> {
    let mut space = Space::new(net);
    budget.attempt(NEAR_STEPS.min(budget.steps_left() / 2), |share| {
        space.find(share, |_, _| false)
    })?;
    let mut parts = Vec::new();
    for group in groups {
        let raises_all = |lasso: &GrowingLasso<'_>| Ok(group.iter().all(|&own| lasso.raises(own)));
        let Some(lasso) = growing_lasso(&space, budget, raises_all)? else { return Ok(None) };
        parts.extend(lasso);
    }
    Ok(Some(parts))
}

/// One of the nearest growing lassos in the explored part of the graph that is `wanted`.
pub(in crate::petri::analysis) fn growing_lasso(
    space: &Space<'_>,
    budget: &Budget,
    wanted: impl Fn(&GrowingLasso<'_>) -> Result<bool, Stop>,
) -> Result<Option<[Part; 2]>, Stop> {
    let is_wanted = |knot, end| {
        let steps = space.run_to(end);
        budget.spend(space.net.size() + steps.len())?;
        let (states, stem_length) = (space.states_to(end), space.run_to(knot).len());
        wanted(&GrowingLasso { space, steps, states, stem_length, budget })
    };
    if let Some((knot, end)) = space.pump_ends()
        && is_wanted(knot, end)?
    {
        return Ok(space.pump());
    }
    let mut tries_left = TRIES;
    for end in space.states() {
        budget.spend(space.run_to(end).len().saturating_mul(space.net.place_count()))?;
        for knot in space.covered_ancestors(end) {
            if is_wanted(knot, end)? {
                return Ok(Some(space.lasso(knot, end)));
            }
            tries_left -= 1;
            if tries_left == 0 {
                return Ok(None);
            }
        }
    }
    Ok(None)
}

impl GrowingLasso<'_> {
    /// Whether each round has a step of the action.
    pub(super) fn repeats(&self, action: &[TransitionId]) -> bool {
        self.steps[self.stem_length..].iter().any(|step| action.contains(step))
    }

    fn raises(&self, place: PlaceId) -> bool {
        let tokens = |at: usize| self.space.tokens(self.states[at], place);
        tokens(self.steps.len()) > tokens(self.stem_length)
    }

    pub(in crate::petri::analysis) fn is_fair(&self, fairness: &Fairness) -> Result<bool, Stop> {
        let net = self.space.net;
        let (stem, round) = self.steps.split_at(self.stem_length);
        let units = fairness.units();
        let recurring = net.transition_set(round.iter().copied());
        let neglected: Vec<_> = units.iter().filter(|unit| !meets(unit, &recurring)).collect();
        let stay_beyond = |depth| {
            let any = |at: &Marking| neglected.iter().any(|unit| enables_any(net, at, unit));
            Ok(neglected.is_empty() || self.finds(self.late_round()?, depth, any) == Ok(false))
        };
        Ok(match fairness.notion {
            Notion::Impartial | Notion::Lookahead(None) => neglected.is_empty(),
            Notion::Weak | Notion::WeakSets => {
                let late = self.late_round()?;
                neglected.iter().all(|unit| late.iter().any(|at| !enables_any(net, at, unit)))
            }
            Notion::Strong | Notion::StrongSets => stay_beyond(0)?,
            Notion::Lookahead(Some(depth)) => stay_beyond(depth)?,
            Notion::Equal => is_even(&units, stem) && is_even(&units, round),
            Notion::Actions(scope) => {
                let occurring = net.transition_set(self.steps.iter().copied());
                let fits = |set: &Vec<_>| on_actions(fairness, set, scope, &occurring, &recurring);
                fairness.action_sets.iter().any(fits)
            }
            Notion::States(Scope::Once) => {
                let mut wanted = fairness.state_sets.iter().flatten();
                let passed = &self.states[..self.steps.len()];
                wanted.any(|state| passed.iter().any(|&id| self.space.is(id, state)))
            }
            // No state recurs, which leaves the first nothing to ask and the others unmet.
            Notion::State => true,
            Notion::States(_) | Notion::Predicate | Notion::BoundedStrong => false,
        })
    }

    /// Whether the stem and the first round show that the formula holds, or for one that must hold
    /// again and again, whether a late round does.
    pub(in crate::petri::analysis) fn satisfies(&self, formula: &Formula) -> Result<bool, Stop> {
        let (markings, steps) = match formula {
            Formula::Recurs(_) => (self.late_round()?, &self.steps[self.stem_length..]),
            _ => (self.markings(&self.states)?, &self.steps[..]),
        };
        Ok(holds_at(self.space.net, formula, &markings, steps)[0])
    }

    fn markings(&self, states: &[StateId]) -> Result<Vec<Marking>, Stop> {
        let net = self.space.net;
        let counts = states.len().saturating_mul(net.place_count());
        self.budget.spend(counts)?;
        within_memory(counts.saturating_mul(4 * size_of::<u64>()))?;
        let marking = |&state| net.places().map(|place| self.space.tokens(state, place)).collect();
        let markings: Vec<Marking> = states.iter().map(marking).collect();
        let is_exact = markings.iter().all(|marking| !marking.values().contains(&OMEGA));
        if is_exact { Ok(markings) } else { Err(too_many_tokens()) }
    }

    /// The marking before each step of a round so late that what grows is as good as endless.
    fn late_round(&self) -> Result<Vec<Marking>, Stop> {
        let mut round = self.markings(&self.states[self.stem_length..])?;
        let end = round.pop().unwrap_or_default();
        for place in end.ids() {
            if end[place] > round[0][place] {
                round.iter_mut().for_each(|marking| marking[place] = OMEGA);
            }
        }
        Ok(round)
    }

    /// Whether a `wanted` marking is within `depth` steps of the `frontier`, by a short search.
    fn finds(
        &self,
        mut frontier: Vec<Marking>,
        depth: u64,
        wanted: impl Fn(&Marking) -> bool,
    ) -> Result<bool, Stop> {
        let net = self.space.net;
        let budget = self.budget.portion(LOOKAHEAD_STEPS);
        let mut seen = FxHashSet::default();
        for _ in 0..depth {
            if frontier.is_empty() || frontier.iter().any(&wanted) {
                break;
            }
            for marking in std::mem::take(&mut frontier) {
                budget.spend(net.transition_count())?;
                for transition in net.transitions().filter(|&t| enables(net, &marking, t)) {
                    budget.spend(net.place_count())?;
                    let next = fired(net, &marking, transition).ok_or_else(too_many_tokens)?;
                    frontier.extend(seen.insert(next.clone()).then_some(next));
                }
            }
        }
        Ok(frontier.iter().any(wanted))
    }
}

/// For each marking, whether the formula is seen to hold there.
fn holds_at(
    net: &Net,
    formula: &Formula,
    markings: &[Marking],
    steps: &[TransitionId],
) -> Vec<bool> {
    let operands = formula.operands().iter();
    let operands: Vec<_> = operands.map(|one| holds_at(net, one, markings, steps)).collect();
    let last_true = operands.first().and_then(|operand| operand.iter().rposition(|&holds| holds));
    let holds = |at: usize| match formula {
        Formula::Is(atom, truth) => value(net, atom, &markings[at], steps.get(at)) == Some(*truth),
        Formula::And(_) => operands.iter().all(|operand| operand[at]),
        Formula::Or(_) => operands.iter().any(|operand| operand[at]),
        Formula::Next(_) => operands[0].get(at + 1) == Some(&true),
        Formula::Eventually(_) | Formula::Recurs(_) => last_true >= Some(at),
    };
    (0..markings.len()).map(holds).collect()
}

/// `None` where a marking and the step after it do not tell.
fn value(net: &Net, atom: &Atom, at: &Marking, step: Option<&TransitionId>) -> Option<bool> {
    match atom {
        Atom::AtLeast(place, count) => {
            Some(at[*place] == OMEGA || UBig::from(at[*place]) >= *count)
        }
        Atom::Compares(own) => {
            let endless = own.sum.0.iter().filter(|(place, _)| at[*place] == OMEGA);
            let mut rises = endless.map(|(_, weight)| *weight > IBig::ZERO);
            match rises.next() {
                None => Some(own.holds_at(|place| at[place].into())),
                Some(first) => rises.all(|other| other == first).then_some(first && !own.exact),
            }
        }
        Atom::Fires(set) => step.map(|step| set.contains(step)),
        Atom::Enabled(set) => Some(enables_any(net, at, set)),
        // Only formulas about finite runs have these.
        Atom::Keeps(_) | Atom::Returns(_) | Atom::Coverable(_) => None,
    }
}

fn enables_any(net: &Net, marking: &Marking, transitions: &[TransitionId]) -> bool {
    transitions.iter().any(|&transition| enables(net, marking, transition))
}

fn meets(transitions: &[TransitionId], set: &IdSet<TransitionId>) -> bool {
    transitions.iter().any(|&transition| set.contains(transition))
}

/// Whether the units all have equally many of the steps.
fn is_even(units: &[Vec<TransitionId>], steps: &[TransitionId]) -> bool {
    let share = |unit: &[_]| steps.iter().filter(|&step| unit.contains(step)).count();
    units.windows(2).all(|pair| share(&pair[0]) == share(&pair[1]))
}

fn on_actions(
    fairness: &Fairness,
    set: &[ActionId],
    scope: Scope,
    occurring: &IdSet<TransitionId>,
    recurring: &IdSet<TransitionId>,
) -> bool {
    let (inside, outside) = fairness.parted_by(set);
    let each_recurs = || set.iter().all(|&action| meets(&fairness.actions[action], recurring));
    match scope {
        Scope::Once => meets(&inside, occurring),
        Scope::Always => !meets(&outside, occurring),
        Scope::Recurs => meets(&inside, recurring),
        Scope::Settles => meets(&inside, recurring) && !meets(&outside, recurring),
        Scope::Exactly => each_recurs() && !meets(&outside, recurring),
        Scope::AllRecur => each_recurs(),
    }
}
