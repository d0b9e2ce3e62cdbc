//! Follows a table, one terminal at a time, and on several branches if the table says to split.
//!
//! Nothing changes until a terminal is shifted. After a refusal the parser can therefore still tell
//! what could have come instead, whatever it reduced on the way.

use rustc_hash::FxHashMap;

use super::stack::Stack;
use super::{Action, StateId, Table};
use crate::base::budget::{Budget, Stop, within_memory};
use crate::base::id::{IdVec, id_type, ids};
use crate::grammar::{Item, Step, TerminalId};

id_type!(StepId);

pub(crate) struct Parser<'a> {
    table: &'a Table,
    budget: &'a Budget,
    /// What the stacks of all branches stand on.
    base: Vec<StateId>,
    /// No more than two have the same stack, which is enough to tell that a text is ambiguous.
    branches: Vec<Branch>,
    pending: Vec<Branch>,
    /// The branches that came through the last attempt.
    arrived: Vec<Branch>,
    /// Each step with the one before it, if a derivation is wanted.
    steps: Option<IdVec<StepId, (Step, Option<StepId>)>>,
    /// The number of terminals that it has been fed.
    position: u32,
}

#[derive(Clone)]
struct Branch {
    stack: Stack,
    last_step: Option<StepId>,
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Ending {
    /// With its derivation, which is empty unless one is wanted.
    Accepted(Vec<Step>),
    /// Several branches accept.
    Ambiguous,
    Refused,
}

impl<'a> Parser<'a> {
    pub(crate) fn new(
        table: &'a Table,
        entry: StateId,
        wants_steps: bool,
        budget: &'a Budget,
    ) -> Self {
        let stack = Stack { kept: 1, added: Vec::new() };
        Self {
            table,
            budget,
            base: vec![entry],
            branches: vec![Branch { stack, last_step: None }],
            pending: Vec::new(),
            arrived: Vec::new(),
            steps: wants_steps.then(IdVec::default),
            position: 0,
        }
    }

    /// That of its first branch.
    pub(crate) fn state(&self) -> StateId {
        self.branches[0].stack.top(&self.base)
    }

    /// Whether it shifts the terminal.
    pub(crate) fn feed(&mut self, terminal: TerminalId) -> Result<bool, Stop> {
        self.attempt(Some(terminal))?;
        let [first, others @ ..] = &self.arrived[..] else { return Ok(false) };
        if others.iter().all(|other| other.stack == first.stack) {
            self.base.truncate(first.stack.kept);
            self.base.extend(&first.stack.added);
            for Branch { stack, .. } in &mut self.arrived {
                stack.kept = self.base.len();
                stack.added.clear();
            }
        }
        std::mem::swap(&mut self.branches, &mut self.arrived);
        self.position += 1;
        Ok(true)
    }

    /// What it would make of the end of the input.
    pub(crate) fn finish(&mut self) -> Result<Ending, Stop> {
        self.attempt(None)?;
        Ok(match (&self.arrived[..], &self.steps) {
            ([], _) => Ending::Refused,
            ([_], None) => Ending::Accepted(Vec::new()),
            ([only], Some(steps)) => {
                let backwards = std::iter::successors(only.last_step, |&own| steps[own].1);
                let mut derivation = Vec::from_iter(backwards.map(|own| steps[own].0));
                derivation.reverse();
                Ending::Accepted(derivation)
            }
            _ => Ending::Ambiguous,
        })
    }

    /// The terminals that it would shift, each with an item that waits for it. Those come first
    /// that go on with a production that has begun.
    pub(crate) fn expected(&mut self) -> Result<Vec<(TerminalId, Item)>, Stop> {
        let mut expected = Vec::new();
        for terminal in ids(self.table.terminal_count) {
            self.attempt(Some(terminal))?;
            let targets = self.arrived.iter().map(|branch| branch.stack.top(&self.base));
            let items = targets.flat_map(|target| self.table.shifted_items(target));
            expected.extend(items.max_by_key(|item| item.matched).map(|item| (terminal, item)));
        }
        expected.sort_by_key(|&(_, item)| (item.matched == 0, item));
        Ok(expected)
    }

    /// Takes each branch on until it shifts the terminal, or with `None` until it accepts.
    fn attempt(&mut self, next: Option<TerminalId>) -> Result<(), Stop> {
        /// So many steps of a lone branch are taken before it looks out for a circle.
        const UNWATCHED: usize = 64;
        let table = self.table;
        let terminal = next.unwrap_or(TerminalId::END);
        let ceiling = self.branches.iter().map(|own| own.stack.ceiling(table)).max().unwrap_or(0);
        let mut visits = FxHashMap::<Stack, u8>::default();
        let mut bytes = 2 * size_of_val(&self.base[..]);
        let mut unwatched = UNWATCHED;
        self.arrived.clear();
        self.pending.clone_from(&self.branches);
        while let Some(mut branch) = self.pending.pop() {
            self.budget.spend(1)?;
            within_memory(bytes + 32 * self.steps.as_ref().map_or(0, IdVec::len))?;
            unwatched = if self.pending.is_empty() { unwatched.saturating_sub(1) } else { 0 };
            if branch.stack.added.len() > ceiling && table.method.splits {
                return Err(Stop::Beyond("a branch of the parser reduces without end".into()));
            }
            if unwatched == 0 {
                self.budget.spend(branch.stack.added.len())?;
                bytes += branch.stack.bytes();
                let count = visits.entry(branch.stack.clone()).or_default();
                if *count == 2 || branch.stack.added.len() > ceiling {
                    continue;
                }
                *count += 1;
            }
            let state = branch.stack.top(&self.base);
            if let Some(whole) = table.accepted(state) {
                self.note(Step::Reduce(whole), &mut branch);
                self.arrived.extend(next.is_none().then_some(branch));
            } else if let Some(conflict) = table.conflict(state, terminal) {
                for &action in table.method.followed(conflict) {
                    self.take(action, branch.clone(), next);
                }
            } else if let Some(action) = table.sole_action(state, terminal) {
                self.take(action, branch, next);
            }
        }
        Ok(())
    }

    #[inline]
    fn take(&mut self, action: Action, mut branch: Branch, next: Option<TerminalId>) {
        match action {
            Action::Shift(target) => {
                self.note(Step::Shift(self.position), &mut branch);
                branch.stack.added.push(target);
                // The end of the input is there to be shifted again.
                if next.is_some() { &mut self.arrived } else { &mut self.pending }.push(branch);
            }
            Action::Reduce(production) => {
                self.note(Step::Reduce(production), &mut branch);
                branch.stack.reduce(production, &self.base, self.table);
                self.pending.push(branch);
            }
        }
    }

    #[inline]
    fn note(&mut self, step: Step, branch: &mut Branch) {
        branch.last_step = self.steps.as_mut().map(|steps| steps.push((step, branch.last_step)));
    }
}
