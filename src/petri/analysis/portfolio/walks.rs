//! Walks of many lengths and habits: at random, aimed at what is still open, or by the counts of a
//! solution of the state equation.

use fastrand::Rng;

use super::quest::{Known, Quest, Sighting, Target};
use super::turns::Contender;
use crate::base::budget::{Budget, Stop, as_steps};
use crate::base::count::counted;
use crate::base::id::{IdSet, IdVec};
use crate::petri::analysis::Context;
use crate::petri::analysis::invariant::Company;
use crate::petri::analysis::search::{Marking, covers};
use crate::petri::analysis::walk::{
    Habit, Stride, Walker, needed_for, steps_of_strides, straightened,
};
use crate::petri::goal::{Decision, Method, Part};
use crate::petri::net::{ActionId, Subnet, TransitionId, WeightedPlace};

/// The lengths of walks. Each gets the same work, once a few walks of it can be afforded.
const LENGTHS: [usize; 6] = [60, 400, 2500, 16_000, 100_000, 600_000];

/// What it may take to shorten a run.
const SHORTENING_STEPS: u64 = 30_000_000;

pub(super) struct Walks<'a> {
    quest: &'a Quest<'a>,
    dice: Rng,
    walker: Walker<'a>,
    /// The walker's probes.
    watched: Vec<(ActionId, &'a [WeightedPlace])>,
    open: IdSet<ActionId>,
    fired: IdVec<TransitionId, u32>,
    work_by_length: [u64; LENGTHS.len()],
    /// The part of that which went into the pairs of places.
    pairing_work: u64,
    walk: Option<Walk>,
    sightings: Vec<Sighting>,
    steps: u64,
    walks: u64,
}

/// The walk that is under way.
struct Walk {
    length: usize,
    habit: Habit,
    /// Steps to take first, the last one first.
    opening: Vec<Stride>,
    /// The probe that it heads for.
    aim: Option<usize>,
    /// How often each transition is yet to fire, if it has a guide.
    owed: Option<IdVec<TransitionId, u64>>,
    /// The probes that it was the first to meet, with its length then.
    met: Vec<(usize, usize)>,
    /// An earlier marking and the length then. It moves on whenever that has doubled.
    knot: (usize, Marking),
}

impl<'a> Walks<'a> {
    pub(super) fn new(quest: &'a Quest<'a>) -> Self {
        let mut this = Self {
            quest,
            dice: Rng::with_seed(0),
            walker: Walker::new(quest.net, &[]),
            watched: Vec::new(),
            open: IdSet::all(quest.groups.len()),
            fired: IdVec::filled(quest.net.transition_count(), 0),
            work_by_length: [0; LENGTHS.len()],
            pairing_work: 0,
            walk: None,
            sightings: Vec::new(),
            steps: 0,
            walks: 0,
        };
        this.watch_the_open();
        this
    }

    fn watch_the_open(&mut self) {
        let probes = &self.quest.probes;
        let of = |group| probes[group].iter().map(move |arcs: &Vec<_>| (group, &arcs[..]));
        self.watched = self.open.iter().flat_map(of).collect();
        let arcs = Vec::from_iter(self.watched.iter().map(|&(_, arcs)| arcs));
        self.walker = Walker::new(self.quest.net, &arcs);
    }

    fn begin(&mut self, known: &Known<'_>) -> Walk {
        let still_open =
            self.watched.iter().filter(|(group, _)| self.open.contains(*group)).count();
        if 2 * still_open < self.watched.len() {
            self.watch_the_open();
        }
        self.walker.restart();
        self.walks += 1;
        let all: u64 = self.work_by_length.iter().sum();
        let affordable =
            (0..LENGTHS.len()).filter(|&own| own == 0 || 40 * LENGTHS[own] as u64 <= all);
        let length = affordable.min_by_key(|&own| self.work_by_length[own]).unwrap_or(0);
        let dice = &mut self.dice;
        let mut walk = Walk {
            length,
            habit: Habit::random(dice),
            opening: Vec::new(),
            aim: None,
            owed: None,
            met: Vec::new(),
            knot: (0, self.walker.marking().clone()),
        };
        if let Some(guide) = dice.choice(&known.guides).filter(|_| dice.u8(..3) == 0) {
            let owed = walk.owed.insert(IdVec::filled(self.fired.len(), 0));
            guide.iter().for_each(|&(transition, times)| owed[transition] = times);
            return walk;
        }
        // What was hard to get to is a good place to go on from.
        let latest = &known.runs[known.runs.len().saturating_sub(64)..];
        if let Some(run) = dice.choice(latest).filter(|_| dice.u8(..3) == 0) {
            walk.opening = run.iter().rev().copied().collect();
        }
        if dice.bool() && still_open > 0 {
            walk.aim = Some(dice.usize(..self.watched.len()));
        }
        walk
    }

    /// `None` where the walk ends.
    fn next_stride(&mut self, walk: &mut Walk) -> Result<Option<Stride>, Stop> {
        let Self { walker, dice, .. } = self;
        if let Some(stride) = walk.opening.pop() {
            return Ok(Some(stride));
        }
        if walker.enabled().is_empty() {
            return Ok(None);
        }
        if let Some(owed) = &mut walk.owed {
            walker.work += walker.enabled().len();
            let due = Vec::from_iter(walker.enabled().iter().copied().filter(|&own| owed[own] > 0));
            let Some(transition) = dice.choice(due) else { return Ok(None) };
            let most = walker.most_firings(transition).unwrap_or(u64::MAX).min(owed[transition]);
            let times = if dice.bool() { most } else { 1 };
            owed[transition] -= times;
            return Ok(
                (walker.run.len() < LENGTHS[LENGTHS.len() - 1]).then_some((transition, times))
            );
        }
        if walker.run.len()
            >= walk.met.last().map_or(0, |&(_, length)| length) + LENGTHS[walk.length]
        {
            return Ok(None);
        }
        if let Some(aim) = &mut walk.aim {
            let (group, needs) = self.watched[*aim];
            if !self.open.contains(group) || dice.u16(..500) == 0 {
                *aim = dice.usize(..self.watched.len());
            } else if let Some(transition) =
                walker.towards(needs, dice).filter(|_| dice.u8(..20) > 0)
            {
                return Ok(Some((transition, 1)));
            }
        }
        walk.habit.choose(walker, &self.fired, dice).map(Some)
    }

    /// Takes steps until the walk ends or has found the target.
    fn go_on(&mut self, walk: &mut Walk, budget: &Budget) -> Result<Option<Decision>, Stop> {
        loop {
            while let Some(probe) = self.walker.next_met() {
                if self.open.remove(self.watched[probe].0) {
                    walk.met.push((probe, self.walker.run.len()));
                }
            }
            if self.quest.is_at(self.walker.marking(), self.walker.enabled()) {
                let is_goal = |own: &Walker<'_>| self.quest.is_at(own.marking(), own.enabled());
                return Ok(Some(self.found(self.walker.run.clone(), is_goal, budget)));
            }
            if let Some(lasso) = self.lasso(walk, budget)? {
                return Ok(Some(lasso));
            }
            let work = std::mem::take(&mut self.walker.work);
            self.work_by_length[walk.length] += work as u64;
            budget.spend(work)?;
            let is_done = self.open.is_empty() && matches!(self.quest.target, Target::Covering(_));
            let Some(stride) = self.next_stride(walk)?.filter(|_| !is_done) else {
                return self.conclude(budget);
            };
            self.walker.fire(stride)?;
            self.fired[stride.0] = self.fired[stride.0].saturating_add(1);
            self.steps += 1;
        }
    }

    fn found(
        &self,
        run: Vec<Stride>,
        is_goal: impl Fn(&Walker<'_>) -> bool,
        budget: &Budget,
    ) -> Decision {
        let run = straightened(self.quest.net, run, is_goal, &budget.apart(SHORTENING_STEPS));
        Decision::new(true, Method::Walks, [Part::Run(steps_of_strides(&run))])
    }

    /// For the targets that are a loop: whether the steps since the knot can be repeated.
    fn lasso(&self, walk: &mut Walk, budget: &Budget) -> Result<Option<Decision>, Stop> {
        let (Target::Pump | Target::Loop) = self.quest.target else { return Ok(None) };
        let (run, now, (length, knot)) = (&self.walker.run, self.walker.marking(), &mut walk.knot);
        let lower = knot.iter().position(|(place, tokens)| now[place] < *tokens);
        budget.spend(lower.unwrap_or(knot.len()) / 4)?;
        let repeats = run.len() > *length && lower.is_none();
        if repeats && (now != knot || matches!(self.quest.target, Target::Loop)) {
            let mut decision =
                self.found(run[..*length].into(), |own| own.marking() == knot, budget);
            decision.proof.parts.push(Part::Loop(steps_of_strides(&run[*length..])));
            return Ok(Some(decision));
        }
        if run.len() >= 2 * *length {
            (*length, *knot) = (run.len(), now.clone());
        }
        Ok(None)
    }

    /// Where an action is to be lost, looks whether one is at the end of the walk.
    fn conclude(&mut self, budget: &Budget) -> Result<Option<Decision>, Stop> {
        let Target::Lost(actions) = &self.quest.target else { return Ok(None) };
        let net = self.quest.net;
        let all: u64 = self.work_by_length.iter().sum();
        let is_stuck = self.walker.enabled().is_empty();
        if !is_stuck && 8 * self.walker.run.len() < net.size() && !self.walks.is_multiple_of(16) {
            return Ok(None);
        }
        let end = self.walker.marking();
        let rest = net.marked_with(end.iter().map(|(place, &tokens)| (place, tokens)));
        let mut lost = Subnet::whole(&rest).firable().first_lacking(actions);
        let mut work = 2 * net.size();
        if lost.is_none() && 2 * self.pairing_work < all {
            let share = budget.apart(all);
            let company =
                Company::new(&rest, &share).and_then(|mut own| own.settle(&share).map(|()| own));
            lost = company.ok().and_then(|own| own.subnet().first_lacking(actions));
            self.pairing_work += share.spent();
            work = work.saturating_add(as_steps(share.spent()));
        }
        let found = |subject| {
            self.found(self.walker.run.clone(), |own| own.marking() == end, budget).about(subject)
        };
        let decision = lost.map(found);
        let _ = budget.spend(work);
        Ok(decision)
    }

    fn record(&mut self, walk: Walk) {
        let goals =
            Vec::from_iter(walk.met.iter().map(|&(probe, length)| (length, self.watched[probe].1)));
        if !goals.is_empty() {
            let mut run = needed_for(self.quest.net, &self.walker.run, &goals);
            if let [(_, needs)] = goals[..]
                && self.quest.groups.len() == 1
            {
                let is_goal = |own: &Walker<'_>| covers(own.marking(), needs);
                run = straightened(self.quest.net, run, is_goal, &Budget::steps(SHORTENING_STEPS));
            }
            let groups = walk.met.iter().map(|&(probe, _)| self.watched[probe].0).collect();
            self.sightings.push(Sighting { run, groups });
        }
    }
}

impl<'a> Contender<'a> for Walks<'a> {
    fn turn(&mut self, known: &Known<'a>, context: &Context) -> Result<Option<Decision>, Stop> {
        self.open.keep_only(&known.open);
        while !self.open.is_empty() || !matches!(self.quest.target, Target::Covering(_)) {
            let mut walk = self.walk.take().unwrap_or_else(|| self.begin(known));
            match self.go_on(&mut walk, &context.budget) {
                Ok(None) => self.record(walk),
                // A walk that has overflowed a place by its own haste is given up, and no more.
                Err(Stop::Beyond(_)) if self.walker.run.iter().any(|&(_, times)| times > 1) => {
                    self.record(walk);
                }
                unfinished => {
                    self.walk = Some(walk);
                    return unfinished;
                }
            }
        }
        // Others have found what was left, and what this walk has met is still needed.
        self.walk.take().into_iter().for_each(|walk| self.record(walk));
        Ok(None)
    }

    fn teach(&mut self, known: &mut Known<'a>) {
        known.add(self.sightings.drain(..), Method::Walks);
    }

    fn shares(&self) -> u64 {
        2
    }

    fn account(&self) -> Option<String> {
        let [walks, steps] = [(self.walks, "walk"), (self.steps, "step")]
            .map(|(count, noun)| counted(&count.into(), noun));
        Some(format!("{walks} with {steps} in all"))
    }
}
