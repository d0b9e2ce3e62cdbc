//! Single runs, which go far deeper than a search and remember nothing.

mod habit;
mod shorten;

pub(super) use habit::Habit;
pub(super) use shorten::{needed_for, straightened};

use super::search::{Marking, too_many_tokens};
use crate::base::budget::Stop;
use crate::base::id::{Id, IdVec, Lists};
use crate::petri::net::{Net, PlaceId, Step, TransitionId, WeightedPlace};

/// A transition, and how often it fires in a row.
pub(super) type Stride = (TransitionId, u64);

pub(super) fn steps_of_strides(run: &[Stride]) -> Vec<Step> {
    let alike = run.chunk_by(|one, other| one.0 == other.0);
    let step = |same: &[Stride]| Step {
        transition: same[0].0,
        times: same.iter().map(|&(_, times)| u128::from(times)).sum::<u128>().into(),
    };
    alike.map(step).collect()
}

/// A marking that is kept up to date with what it enables, at the cost of the arcs around a step.
///
/// A *guard* is the inputs of a transition, or one of the *probes*, which are watched and never fire.
pub(super) struct Walker<'a> {
    pub(super) net: &'a Net,
    effects: Lists<TransitionId, (PlaceId, i128)>,
    /// The guards that need tokens on a place, and how many.
    watchers: Lists<PlaceId, (u32, u64)>,
    /// With so many tokens, a place satisfies all of those.
    plenty: IdVec<PlaceId, u64>,
    start: Position,
    now: Position,
    pub(super) run: Vec<Stride>,
    /// The steps of a budget that have been taken since this was last cleared.
    pub(super) work: usize,
}

#[derive(Clone, Default)]
struct Position {
    marking: Marking,
    /// For each guard, the places that are short.
    short: Vec<u32>,
    enabled: Vec<TransitionId>,
    /// Where an enabled transition is in that list, and how long the run was when it got there.
    listed: IdVec<TransitionId, (u32, u32)>,
    /// The probes that have come to be satisfied. Some may no longer be.
    met: Vec<usize>,
}

impl<'a> Walker<'a> {
    pub(super) fn new(net: &'a Net, probes: &[&[WeightedPlace]]) -> Self {
        let guards = net.transitions().map(|own| net.inputs(own)).chain(probes.iter().copied());
        let arcs = guards
            .clone()
            .zip(0..)
            .flat_map(|(arcs, guard)| arcs.iter().map(move |arc| (arc.place, (guard, arc.weight))));
        let watchers: Lists<_, (u32, u64)> = Lists::grouped(net.place_count(), arcs);
        let most = |place| watchers[place].iter().map(|&(_, need)| need).max().unwrap_or(0);
        let mut effects = Lists::default();
        net.transitions().for_each(|own| _ = effects.push(net.effect(own)));
        let is_short = |arc: &&WeightedPlace| net.tokens(arc.place) < arc.weight;
        let mut start = Position {
            marking: net.marking().clone(),
            short: guards.map(|arcs| arcs.iter().filter(is_short).count() as u32).collect(),
            listed: IdVec::filled(net.transition_count(), (0, 0)),
            ..Position::default()
        };
        for guard in 0..start.short.len() {
            if start.short[guard] == 0 {
                start.satisfy(guard, 0);
            }
        }
        let plenty = net.places().map(most).collect();
        let (now, work) = (start.clone(), 4 * net.size());
        Self { net, effects, watchers, plenty, start, now, run: Vec::new(), work }
    }

    pub(super) fn restart(&mut self) {
        self.now = self.start.clone();
        self.run.clear();
        self.work += 10 + (self.now.short.len() + self.now.marking.len()) / 4;
    }

    pub(super) fn marking(&self) -> &Marking {
        &self.now.marking
    }

    pub(super) fn enabled(&self) -> &[TransitionId] {
        &self.now.enabled
    }

    /// How many of its inputs are short.
    pub(super) fn lack(&self, transition: TransitionId) -> u32 {
        self.now.short[transition.index()]
    }

    /// Takes a probe that is satisfied, and was not when it was last taken.
    pub(super) fn next_met(&mut self) -> Option<usize> {
        let Position { met, short, listed, .. } = &mut self.now;
        std::iter::from_fn(|| met.pop()).find(|probe| short[listed.len() + probe] == 0)
    }

    /// How often an enabled transition can fire in a row. `None` is for ever.
    pub(super) fn most_firings(&self, transition: TransitionId) -> Option<u64> {
        let losses = self.effects[transition].iter().filter(|(_, change)| *change < 0);
        let limit = |&(place, change): &(PlaceId, i128)| {
            let spare = self.now.marking[place] - self.net.takes(transition, place);
            spare / change.unsigned_abs() as u64 + 1
        };
        losses.map(limit).min()
    }

    /// The stride must be possible. After an error, only a restart mends the marking.
    pub(super) fn fire(&mut self, stride @ (transition, times): Stride) -> Result<(), Stop> {
        self.run.push(stride);
        self.shift(transition, times.into())
    }

    /// How many transitions would be enabled after this one.
    fn enabled_after(&mut self, transition: TransitionId) -> Result<usize, Stop> {
        self.shift(transition, 1)?;
        let count = self.now.enabled.len();
        self.shift(transition, -1).map(|()| count)
    }

    fn shift(&mut self, transition: TransitionId, times: i128) -> Result<(), Stop> {
        let now = &mut self.now;
        self.work += 4;
        for &(place, change) in &self.effects[transition] {
            let before = now.marking[place];
            let after = change.checked_mul(times).and_then(|all| all.checked_add(before.into()));
            let after =
                after.and_then(|own| u64::try_from(own).ok()).ok_or_else(too_many_tokens)?;
            now.marking[place] = after;
            self.work += 1;
            if before.min(after) >= self.plenty[place] {
                continue;
            }
            self.work += self.watchers[place].len() / 2;
            for &(guard, need) in &self.watchers[place] {
                let guard = guard as usize;
                if before < need && need <= after {
                    now.short[guard] -= 1;
                    if now.short[guard] == 0 {
                        now.satisfy(guard, self.run.len());
                    }
                } else if after < need && need <= before {
                    now.short[guard] += 1;
                    if now.short[guard] == 1 && guard < now.listed.len() {
                        now.disable(TransitionId::from_index(guard));
                    }
                }
            }
        }
        Ok(())
    }
}

impl Position {
    fn satisfy(&mut self, guard: usize, time: usize) {
        if let Some(probe) = guard.checked_sub(self.listed.len()) {
            return self.met.push(probe);
        }
        let transition = TransitionId::from_index(guard);
        self.listed[transition] = (self.enabled.len() as u32, time as u32);
        self.enabled.push(transition);
    }

    fn disable(&mut self, transition: TransitionId) {
        let (at, _) = self.listed[transition];
        self.enabled.swap_remove(at as usize);
        if let Some(&moved) = self.enabled.get(at as usize) {
            self.listed[moved].0 = at;
        }
    }
}
