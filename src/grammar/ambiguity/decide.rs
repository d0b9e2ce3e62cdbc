//! The searches and the proofs take turns, each twice as long as the one before.

use std::cell::{OnceCell, RefCell};
use std::collections::VecDeque;

use super::certify::{Checker, Objection};
use super::lookahead::Lookahead;
use super::machine::{Fork, Machine, Reading};
use super::outward::{Best, Outward};
use super::overlap::Overlaps;
use super::rules::Rules;
use super::sampling::Sampler;
use super::witness::Witness;
use crate::base::budget::{Budget, Stop};
use crate::base::graph::closure;
use crate::base::id::{IdSet, Lists};
use crate::grammar::lr::{Construction, Method, Table};
use crate::grammar::{ProductionId, VariableId};

const FIRST_TURN: u64 = 20_000;
/// The least that is spent on looking for a shorter sentence, once there is one.
const POLISHING_STEPS: u64 = 1_000_000;
const POLISHING_TURNS: u64 = 8;
/// With nothing left to search outwards, the other methods go on until a turn is this long.
const LAST_TURN: u64 = 5_000_000;
/// The steps for checking one witness, beyond a few for each of its own.
const CHECKING_STEPS: u64 = 5_000_000;

pub(crate) enum Conclusion {
    Ambiguous(Witness),
    Unambiguous(Proof),
    Open(Doubts),
}

/// The strongest method that a proof took.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Proof {
    /// No conflict of LR(1) is left.
    Deterministic,
    Lookahead,
    Overlaps,
}

pub(crate) struct Doubts {
    pub(crate) stop: Stop,
    /// The rivals at the forks that may not be harmless, in order.
    pub(crate) productions: Vec<ProductionId>,
    /// The search has been through the sentences of up to so many terminals, without the end.
    pub(crate) reach: Option<u64>,
    /// Against the first sentence that seemed to have two derivations.
    pub(crate) objection: Option<Objection>,
}

pub(crate) fn decide(rules: &Rules<'_>, budget: &Budget) -> Conclusion {
    let mut doubts =
        Doubts { stop: Stop::Work, productions: Vec::new(), reach: None, objection: None };
    let (checker, objection) = (Checker::new(rules, budget), RefCell::new(None));
    let mut judge = |witness: &Witness, budget: &Budget| {
        let checker = checker.as_ref().map_err(Stop::clone)?;
        let own_steps: usize = witness.derivations.iter().map(Vec::len).sum();
        let portion = budget.portion(CHECKING_STEPS + 8 * own_steps as u64);
        let Err(own) = checker.check(witness, &portion) else {
            return Ok(true);
        };
        if own == Objection::Stopped(Stop::Time) {
            return Err(Stop::Time);
        }
        objection.borrow_mut().get_or_insert(own);
        budget.spend(1).map(|()| false)
    };
    let mut best = Best { witness: None, judge: &mut judge };
    let proof = take_turns(rules, &mut best, &mut doubts, budget);
    match (best.witness, proof) {
        (Some(witness), _) => Conclusion::Ambiguous(witness),
        (None, Ok(Some(proof))) => Conclusion::Unambiguous(proof),
        (None, outcome) => {
            let stop = outcome.err().unwrap_or(Stop::Beyond("no method here settles it".into()));
            Conclusion::Open(Doubts { stop, objection: objection.take(), ..doubts })
        }
    }
}

/// It starts on LALR tables. Those of LR(1) may be far larger, and join in once they are built.
fn take_turns(
    rules: &Rules<'_>,
    best: &mut Best<'_>,
    doubts: &mut Doubts,
    budget: &Budget,
) -> Result<Option<Proof>, Stop> {
    let table = |construction, budget: &Budget| {
        let method = Method { construction, ..Method::default() };
        Table::new(rules.productions.clone(), rules.root, rules.terminal_count, method, budget)
    };
    let merged = table(Construction::Lalr, budget)?;
    let possible = Machine::of(&merged, rules, Reading::Possible, budget)?;
    if possible.forks.is_empty() {
        return Ok(Some(Proof::Deterministic));
    }
    let mut prover = Prover::new(&possible, rules);
    (doubts.productions, doubts.reach) = (prover.suspects(), Some(0));
    let split = OnceCell::new();
    let [likely, exact, likely_split] = [(); 3].map(|()| OnceCell::new());
    let is_plain = rules.referee.is_none() && rules.uncertain.is_empty();
    let likely = match is_plain {
        true => &possible,
        false => kept(&likely, Machine::of(&merged, rules, Reading::Likely, budget)?),
    };
    let mut searchers = vec![Searcher::new(likely, budget)?];
    let mut turn = FIRST_TURN;
    loop {
        let searched = searchers.iter_mut().try_for_each(|own| own.go_outwards(turn, best, budget));
        doubts.reach = searchers[0].outward.reach().map(|own| own.saturating_sub(2));
        searched?;
        if best.witness.is_some() {
            let steps = POLISHING_STEPS.max(2 * turn) / POLISHING_TURNS;
            let is_restricted = rules.referee.is_some() || rules.exceptions.is_some();
            for searcher in &mut searchers {
                for _ in 0..POLISHING_TURNS {
                    searcher.go_outwards(steps, best, budget)?;
                    if is_restricted || !searcher.outward.is_exhausted() {
                        searcher.sample(&doubts.productions, steps / 4, best, budget)?;
                    }
                }
            }
            return Ok(None);
        }
        if split.get().is_none()
            && let Some(built) = budget.attempt(turn, |own| table(Construction::Lr1, own))?
        {
            let built = kept(&split, built);
            let machine = |reading| Machine::of(built, rules, reading, budget);
            let exact = kept(&exact, machine(Reading::Exact)?);
            if exact.forks.is_empty() {
                return Ok(Some(Proof::Deterministic));
            }
            prover.forks = Attempts::new(&exact.forks);
            prover.machine = exact;
            // Only through precedence can merged states cost a search anything.
            if rules.referee.is_some() && built.conflicts.len() > merged.conflicts.len() {
                searchers
                    .push(Searcher::new(kept(&likely_split, machine(Reading::Likely)?), budget)?);
            }
        }
        let proof = prover.press(turn, budget);
        doubts.productions = prover.suspects();
        if let Some(proof) = proof? {
            return Ok(Some(proof));
        }
        if let Some(last) = searchers.last_mut() {
            last.sample(&doubts.productions, turn / 4, best, budget)?;
        }
        if turn > LAST_TURN && searchers.iter().all(|own| own.outward.is_exhausted()) {
            return Ok(None);
        }
        turn = turn.saturating_mul(2);
    }
}

/// Lets a value that is made in one turn be borrowed in all that follow.
fn kept<T>(place: &OnceCell<T>, value: T) -> &T {
    place.get_or_init(|| value)
}

/// Calls `step` until it has spent so many steps, or says that it has no more to do.
fn take_turn(
    steps: u64,
    budget: &Budget,
    mut step: impl FnMut() -> Result<bool, Stop>,
) -> Result<(), Stop> {
    let turn = budget.portion(steps);
    while turn.spend(1).is_ok() && step()? {}
    budget.spend(0)
}

struct Searcher<'a> {
    outward: Outward<'a>,
    sampler: Sampler<'a>,
}

impl<'a> Searcher<'a> {
    fn new(machine: &'a Machine<'a>, budget: &Budget) -> Result<Self, Stop> {
        Ok(Self {
            outward: Outward::new(machine, &machine.forks, budget)?,
            sampler: Sampler::new(machine),
        })
    }

    fn sample(
        &mut self,
        suspects: &[ProductionId],
        steps: u64,
        best: &mut Best<'_>,
        budget: &Budget,
    ) -> Result<(), Stop> {
        take_turn(steps, budget, || self.sampler.step(suspects, best, budget).map(|()| true))
    }

    fn go_outwards(
        &mut self,
        steps: u64,
        best: &mut Best<'_>,
        budget: &Budget,
    ) -> Result<(), Stop> {
        take_turn(steps, budget, || {
            self.outward.step(best, budget).map(|()| !self.outward.is_exhausted())
        })
    }
}

struct Prover<'a> {
    machine: &'a Machine<'a>,
    forks: Attempts<&'a Fork>,
    overlaps: Overlaps<'a>,
    variables: Attempts<VariableId>,
    /// The heads of the productions that use each variable.
    users: Lists<VariableId, VariableId>,
}

impl<'a> Prover<'a> {
    fn new(machine: &'a Machine<'a>, rules: &'a Rules<'_>) -> Self {
        let productions = &rules.productions;
        let uses = productions.uses().map(|(head, used)| (used, head));
        Self {
            machine,
            forks: Attempts::new(&machine.forks),
            overlaps: Overlaps::new(productions),
            variables: Attempts::new(rules.in_use().iter().filter(|&own| own != rules.root)),
            users: Lists::grouped(productions.variable_count, uses),
        }
    }

    fn suspects(&self) -> Vec<ProductionId> {
        let rivals = self.forks.open.iter().flat_map(|own| self.machine.rivals(own.subject));
        IdSet::of(self.machine.table.productions.heads.len(), rivals).iter().collect()
    }

    fn press(&mut self, steps: u64, budget: &Budget) -> Result<Option<Proof>, Stop> {
        let mut lookahead = Lookahead::new(self.machine);
        self.forks
            .press(steps, budget, |fork, precision, own| lookahead.clears(fork, precision, own))?;
        if self.forks.open.is_empty() {
            return Ok(Some(Proof::Lookahead));
        }
        // Two derivations that first differ at a variable part at a fork within its sentence.
        let heads = &self.machine.table.productions.heads;
        let reductions = self.forks.open.iter().flat_map(|own| own.subject.reductions());
        let forked = reductions.map(|own| heads[own]);
        let above = closure(self.users.len(), forked, |own| self.users[own].iter().copied());
        self.variables.open.retain(|own| above.contains(own.subject));
        let overlaps = &self.overlaps;
        self.variables.press(steps / 2, budget, |own, precision, budget| {
            overlaps.clears(own, precision, budget)
        })?;
        Ok(self.variables.open.is_empty().then_some(Proof::Overlaps))
    }
}

/// What is yet to be cleared, in the order in which it is tried.
struct Attempts<T> {
    open: VecDeque<Attempt<T>>,
}

struct Attempt<T> {
    subject: T,
    /// It grows when a proof fails.
    precision: u32,
    /// They grow when a proof is cut short.
    steps: u64,
}

impl<T: Copy> Attempts<T> {
    fn new(subjects: impl IntoIterator<Item = T>) -> Self {
        let first = |subject| Attempt { subject, precision: 0, steps: FIRST_TURN / 4 };
        Self { open: subjects.into_iter().map(first).collect() }
    }

    fn press(
        &mut self,
        steps: u64,
        budget: &Budget,
        mut clears: impl FnMut(T, u32, &Budget) -> Result<bool, Stop>,
    ) -> Result<(), Stop> {
        take_turn(steps, budget, || {
            let Some(own) = self.open.front_mut() else { return Ok(false) };
            match budget.attempt(own.steps, |budget| clears(own.subject, own.precision, budget))? {
                Some(true) => return Ok(self.open.pop_front().is_some()),
                Some(false) => own.precision = own.precision.saturating_add(1),
                None => own.steps = own.steps.saturating_mul(2),
            }
            self.open.rotate_left(1);
            Ok(true)
        })
    }
}
