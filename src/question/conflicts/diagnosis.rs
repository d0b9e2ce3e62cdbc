//! What the conflicts of a group come of, and an input that leads to one of them.

use std::cell::OnceCell;

use super::{Cause, Group, ParserKind, Survey};
use crate::base::budget::{Budget, Stop};
use crate::base::limits;
use crate::grammar::TerminalId;
use crate::grammar::ambiguity::{Machine, Witness};
use crate::grammar::lr::{Action, Approaches, Clash, Construction};

/// What one attempt at a proof or a sentence gets, if there is that much left.
const LEAST_STEPS: u64 = 50_000;

pub(super) struct Diagnosis {
    /// The conflict that the rest is about.
    pub(super) clash: Clash,
    pub(super) cause: Cause,
    pub(super) input: Option<Vec<TerminalId>>,
    /// One with a derivation for each action.
    pub(super) sentence: Option<Vec<TerminalId>>,
}

struct Diagnoser<'a> {
    survey: &'a Survey<'a>,
    approaches: Approaches<'a>,
    machine: Machine<'a>,
}

impl Survey<'_> {
    /// The groups share `steps`. What those do not settle is left unknown.
    pub(super) fn diagnose(
        &self,
        groups: &[&Group],
        steps: u64,
        budget: &Budget,
    ) -> Vec<Diagnosis> {
        let open = |group: &&Group| Diagnosis {
            clash: group.clashes[0],
            cause: Cause::Unknown,
            input: None,
            sentence: None,
        };
        let mut all = Vec::from_iter(groups.iter().map(open));
        let Some(Ok(mut diagnoser)) = (!all.is_empty()).then(|| Diagnoser::new(self, budget))
        else {
            return all;
        };
        let share = (steps / all.len() as u64).clamp(4 * LEAST_STEPS, limits::CONFLICT_CAUSE_STEPS);
        let (searching, is_unambiguous) = (budget.portion(steps), OnceCell::new());
        for (own, group) in all.iter_mut().zip(groups) {
            let found = diagnoser.find_cause(group, own, share / 4, &searching.portion(share));
            own.cause = found.unwrap_or(Cause::Unknown);
            // Left recursion and palindromes need a proof about whole rules.
            if own.cause == Cause::Unknown
                && *is_unambiguous
                    .get_or_init(|| self.plan.is_unambiguous(&budget.portion(steps / 8)))
            {
                own.cause = Cause::Lookahead;
            }
        }
        let searching = budget.portion(steps);
        for own in &mut all {
            own.input = diagnoser.input(own.clash, &searching.portion(share)).ok();
        }
        all
    }
}

impl<'a> Diagnoser<'a> {
    fn new(survey: &'a Survey<'a>, budget: &Budget) -> Result<Self, Stop> {
        let table = &survey.rules.table;
        let (approaches, machine) = (Approaches::new(table, budget)?, Machine::new(table, budget)?);
        Ok(Self { survey, approaches, machine })
    }

    /// One ambiguous conflict makes the group so. Any other cause is the gravest of them all.
    /// The conflict to show, and its sentence, go to `diagnosis`.
    fn find_cause(
        &mut self,
        group: &Group,
        diagnosis: &mut Diagnosis,
        attempt_steps: u64,
        budget: &Budget,
    ) -> Result<Cause, Stop> {
        const BY_GRAVITY: [Cause; 4] =
            [Cause::CoarseLookahead, Cause::Merging, Cause::Lookahead, Cause::Unknown];
        let gravity = |cause| BY_GRAVITY.iter().position(|&own| own == cause);
        let mut gravest = None;
        let are_alike = |one: &Clash, other: &Clash| {
            (one.state, one.actions()) == (other.state, other.actions())
        };
        for alike in group.clashes.chunk_by(are_alike) {
            let (mut real, mut causes) = (Vec::new(), Vec::new());
            for &clash in alike {
                match self.artefact(clash, budget)? {
                    Some(cause) => causes.push((cause, clash)),
                    None => real.push(clash),
                }
            }
            if let Some(&clash @ Clash { state, .. }) = real.first() {
                let (terminals, actions) = (real.iter().map(|own| own.terminal), clash.actions());
                let is_harmless = budget.attempt(attempt_steps, |budget| {
                    self.machine.is_harmless(state, terminals.clone(), actions, budget)
                })?;
                if is_harmless == Some(true) {
                    causes.push((Cause::Lookahead, clash));
                } else {
                    if gravest != Some(Cause::Unknown) {
                        (gravest, diagnosis.clash) = (Some(Cause::Unknown), clash);
                    }
                    let witness = budget.attempt(2 * attempt_steps, |budget| {
                        self.machine.witness(state, terminals, actions, budget)
                    })?;
                    if let Some(sentence) = witness.flatten().and_then(before_the_end) {
                        (diagnosis.clash, diagnosis.sentence) = (clash, Some(sentence));
                        return Ok(Cause::Ambiguity);
                    }
                }
            }
            for (cause, clash) in causes {
                if gravity(cause) > gravest.and_then(gravity) {
                    (gravest, diagnosis.clash) = (Some(cause), clash);
                }
            }
        }
        Ok(gravest.unwrap_or(Cause::Unknown))
    }

    /// What makes a conflict, if canonical LR(1) does not have it.
    fn artefact(&mut self, clash: Clash, budget: &Budget) -> Result<Option<Cause>, Stop> {
        let is_real = match self.survey.rules.table.method.construction {
            Construction::Lr1 | Construction::Canonical => true,
            Construction::Lalr | Construction::Ielr => {
                matches!(clash.rival, Action::Shift(_))
                    || self.survey.plan.parser == ParserKind::Ll1
            }
            Construction::Lr0 | Construction::Slr | Construction::Generous => false,
        };
        let mut are_due = |reductions: &[_]| {
            let stack = self.approaches.stack(clash.state, clash.terminal, reductions, budget);
            stack.map(|stack| stack.is_some())
        };
        let reductions = clash.reductions();
        if is_real || are_due(&reductions)? {
            return Ok(None);
        }
        let is_each_due =
            reductions.len() > 1 && are_due(&reductions[..1])? && are_due(&reductions[1..])?;
        Ok(Some(if is_each_due { Cause::Merging } else { Cause::CoarseLookahead }))
    }

    /// The shortest after which both actions are right, or else the later reduction, or else any.
    fn input(&mut self, clash: Clash, budget: &Budget) -> Result<Vec<TerminalId>, Stop> {
        for reductions in [&clash.reductions()[..], &[clash.reduced], &[]] {
            let stack = self.approaches.stack(clash.state, clash.terminal, reductions, budget)?;
            if let Some(stack) = stack {
                return self.approaches.shortest.sentence(&stack, budget);
            }
        }
        unreachable!("every state has a way to it")
    }
}

/// The sentence, unless a rule asks for more of it after the end of the input.
fn before_the_end(Witness { mut sentence, .. }: Witness) -> Option<Vec<TerminalId>> {
    while sentence.pop_if(|last| *last == TerminalId::END).is_some() {}
    (!sentence.contains(&TerminalId::END)).then_some(sentence)
}
