//! Proves that one variable matches nothing that another does not.
//!
//! A claim is that a form is within a set of forms, and a lemma is such a claim about two variables.
//! Each step reduces a claim to others about smaller derivations of its left side: it strips a letter
//! or a variable that has a lemma, rewrites the first variable, or splits both sides in two. So by
//! induction any claim may be assumed while it is being proved, and any lemma while all are. One
//! that fails is given up, and those that rest on it are tried again without it.
//!
//! A guard needs the opposite lemma about its operand. The induction is then first on how deeply
//! guards nest at one place in the text.

use std::collections::{BTreeMap, VecDeque};

use rustc_hash::{FxHashMap, FxHashSet};

use super::forms::{FormId, FormSet, Forms, Part, set_of};
use super::pairing::twins;
use super::{Pairing, Rules};
use crate::base::budget::{Budget, Stop};
use crate::grammar::{Symbol, VariableId};

/// The claims that may wait for each other, which the proof recurses on.
const DEPTH: usize = 200;

/// The parts that a split may leave in the first half of a form.
const HALF: usize = 4;

/// The steps that a lemma gets in the first round, and for each of its productions.
const STEPS: u64 = 20_000;
const STEPS_PER_PRODUCTION: u64 = 2_000;

/// The first variable is within the second.
type Lemma = (VariableId, VariableId);

/// What a proof takes, the simplest first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Argument {
    /// Each production has a twin.
    #[default]
    Twins,
    Rewriting,
    Splitting,
}

#[derive(Default)]
struct Standing {
    is_given_up: bool,
    is_waiting: bool,
    argument: Argument,
    users: Vec<Lemma>,
}

pub(crate) struct Prover<'a> {
    rules: &'a Rules<'a>,
    pairing: &'a Pairing,
    forms: Forms<'a>,
    lemmas: FxHashMap<Lemma, Standing>,
    waiting: VecDeque<Lemma>,
    /// Each round allows four times the work, and one more level of growth.
    round: u32,
    attempt: Attempt,
}

/// The state of the proof of one lemma.
#[derive(Default)]
struct Attempt {
    /// The claims that are proved, or are being proved.
    assumed: FxHashMap<FormId, Vec<FormSet>>,
    failed: FxHashSet<(FormId, FormSet)>,
    /// What must be taken back if a step fails.
    trail: Vec<Used>,
    /// The variables that are being rewritten, each with the size of its form and what it must match.
    open: Vec<(VariableId, usize, FormSet)>,
    depth: usize,
}

enum Used {
    Claim(FormId),
    Lemma(Lemma),
    Argument(Argument),
}

impl<'a> Prover<'a> {
    pub(crate) fn new(rules: &'a Rules<'a>, pairing: &'a Pairing, round: u32) -> Self {
        let (lemmas, waiting, attempt) = Default::default();
        Self { rules, pairing, forms: Forms::new(rules), lemmas, waiting, round, attempt }
    }

    /// Whether `own` can be shown to be within `other`. After an error the prover is of no more use.
    pub(crate) fn prove(
        &mut self,
        own: VariableId,
        other: VariableId,
        budget: &Budget,
    ) -> Result<bool, Stop> {
        let goal = (own, other);
        self.standing(goal);
        while !self.lemmas[&goal].is_given_up
            && let Some(lemma) = self.waiting.pop_front()
        {
            self.check(lemma, budget)?;
        }
        Ok(!self.lemmas[&goal].is_given_up)
    }

    /// The most that any lemma which stands has taken.
    pub(crate) fn heaviest(&self) -> Argument {
        let standing = self.lemmas.values().filter(|own| !own.is_given_up);
        standing.map(|own| own.argument).max().unwrap_or_default()
    }

    fn standing(&mut self, lemma: Lemma) -> &mut Standing {
        self.lemmas.entry(lemma).or_insert_with(|| {
            self.waiting.push_back(lemma);
            Standing { is_waiting: true, ..Standing::default() }
        })
    }

    fn check(&mut self, lemma: Lemma, budget: &Budget) -> Result<(), Stop> {
        let steps = STEPS + STEPS_PER_PRODUCTION * self.rules.of[lemma.0].len() as u64;
        let steps = steps.saturating_mul(4u64.saturating_pow(self.round));
        let holds = budget.attempt(steps, |budget| self.holds(lemma, budget))? == Some(true);
        let trail = std::mem::take(&mut self.attempt).trail;
        let mut argument = Argument::Twins;
        for used in trail.into_iter().filter(|_| holds) {
            match used {
                Used::Lemma(needed) => self.standing(needed).users.push(lemma),
                Used::Argument(own) => argument = argument.max(own),
                Used::Claim(_) => {}
            }
        }
        let standing = self.standing(lemma);
        (standing.is_waiting, standing.is_given_up, standing.argument) = (false, !holds, argument);
        let users = if holds { Vec::new() } else { std::mem::take(&mut standing.users) };
        for user in users {
            let standing = self.standing(user);
            if !standing.is_given_up && !std::mem::replace(&mut standing.is_waiting, true) {
                self.waiting.push_back(user);
            }
        }
        Ok(())
    }

    /// Uses a lemma, unless it is known to be of no use.
    fn rely_on(&mut self, lemma @ (own, other): Lemma) -> bool {
        let length = |variable| self.rules.length(&[Symbol::Variable(variable)]);
        let is_viable = length(own) >= length(other)
            && self.lemmas.get(&lemma).is_none_or(|standing| !standing.is_given_up);
        self.attempt.trail.extend((is_viable && own != other).then_some(Used::Lemma(lemma)));
        is_viable
    }

    /// Leaves no trace of a step that fails.
    fn tentatively(
        &mut self,
        step: impl FnOnce(&mut Self) -> Result<bool, Stop>,
    ) -> Result<bool, Stop> {
        let mark = self.attempt.trail.len();
        let holds = step(self)?;
        if !holds {
            let Attempt { trail, assumed, .. } = &mut self.attempt;
            for used in trail.drain(mark..) {
                if let Used::Claim(form) = used {
                    assumed.entry(form).or_default().pop();
                }
            }
        }
        Ok(holds)
    }

    fn holds(&mut self, (own, other): Lemma, budget: &Budget) -> Result<bool, Stop> {
        let (rules, end) = (self.rules, FormId::default());
        let guards = &rules.joint.guards;
        let within = match (guards.get(&own), guards.get(&other)) {
            (_, None) => set_of([self.forms.of(other)]),
            (Some(one), Some(&two))
                if one.is_like(two) && self.rely_on((two.operand(), one.operand())) =>
            {
                set_of(rules.of[other].iter().map(|&to| self.forms.join(rules.body(to), end)))
            }
            (_, Some(_)) => return Ok(false),
        };
        let one_by_one = self.tentatively(|this| {
            let twins = twins(rules, own, Some(other), budget)?;
            for (&production, twin) in rules.of[own].iter().zip(twins) {
                let body = rules.body(production);
                let by_twin = this.tentatively(|this| {
                    let Some(twin) = twin else { return Ok(false) };
                    let places = body.iter().zip(rules.body(twin));
                    let mut lemmas = places.filter_map(|(a, b)| a.variable().zip(b.variable()));
                    Ok(lemmas.all(|lemma| this.rely_on(lemma)))
                })?;
                if !by_twin {
                    let form = this.forms.join(body, end);
                    if !this.claim(form, &within, budget)? {
                        return Ok(false);
                    }
                }
            }
            Ok(true)
        })?;
        if one_by_one || !rules.is_left_recursive(own) {
            return Ok(one_by_one);
        }
        let turned = self.forms.turned(Part::Symbol(Symbol::Variable(own)), end);
        self.all(turned, &within, budget)
    }

    fn all(&mut self, forms: Vec<FormId>, within: &FormSet, budget: &Budget) -> Result<bool, Stop> {
        self.tentatively(|this| {
            for form in forms {
                if !this.claim(form, within, budget)? {
                    return Ok(false);
                }
            }
            Ok(true)
        })
    }

    /// Whether a form can be shown to be within a set. If not, the caller takes back its traces.
    fn claim(&mut self, mut form: FormId, within: &FormSet, budget: &Budget) -> Result<bool, Stop> {
        self.attempt.trail.push(Used::Argument(Argument::Rewriting));
        let mut within = within.clone();
        let (part, tail) = loop {
            self.forms.spend(4 + within.len(), budget)?;
            if !self.is_long_enough(form, &within) {
                return Ok(false);
            }
            match self.forms.split(form) {
                None => return self.forms.can_end(&within, budget),
                Some((Part::Symbol(letter @ Symbol::Terminal(_)), tail)) => {
                    (form, within) = (tail, self.forms.after(&within, letter, budget)?);
                }
                Some(split) => break split,
            }
        };
        let Attempt { assumed, failed, trail, depth, .. } = &mut self.attempt;
        let known = assumed.entry(form).or_default();
        budget.spend(known.iter().map(|set| set.len()).sum())?;
        if known.iter().any(|set| set.iter().all(|own| within.binary_search(own).is_ok())) {
            return Ok(true);
        }
        if *depth == DEPTH || failed.contains(&(form, within.clone())) {
            return Ok(false);
        }
        known.push(within.clone());
        trail.push(Used::Claim(form));
        *depth += 1;
        let holds = match part {
            Part::Symbol(Symbol::Variable(first)) => {
                self.strip(first, tail, &within, budget)?
                    || self.rules.recursive.contains(first) && self.split(form, &within, budget)?
                    || self.rewrite(first, tail, &within, budget)?
            }
            _ => {
                let turned = self.forms.turned(part, tail);
                self.all(turned, &within, budget)?
            }
        };
        self.attempt.depth -= 1;
        self.attempt.failed.extend((!holds).then_some((form, within)));
        Ok(holds)
    }

    /// Takes the first variable off whole, by a lemma.
    fn strip(
        &mut self,
        first: VariableId,
        tail: FormId,
        within: &FormSet,
        budget: &Budget,
    ) -> Result<bool, Stop> {
        let guards = &self.rules.joint.guards;
        let mut partners = self.pairing.partners[first].clone();
        if let Some(guard) = guards.get(&first) {
            let moves = self.forms.front(within, budget)?.moves;
            for other in moves.into_iter().filter_map(|(letter, _)| letter.variable()) {
                let is_new = guard.is_like(guards[&other]) && !partners.contains(&other);
                partners.extend(is_new.then_some(other));
            }
        }
        for partner in partners {
            let holds = self.tentatively(|this| {
                if !this.rely_on((first, partner)) {
                    return Ok(false);
                }
                let left = this.forms.after(within, Symbol::Variable(partner), budget)?;
                this.claim(tail, &left, budget)
            })?;
            if holds {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Cuts the form in two, and with it some forms of the set. This keeps forms from growing, as in
    /// the method of Korenjak and Hopcroft for deterministic grammars.
    fn split(&mut self, form: FormId, within: &FormSet, budget: &Budget) -> Result<bool, Stop> {
        let parts = self.forms.part_count(form);
        let halves = if parts > 1 { self.halves(within) } else { Vec::new() };
        for cut in 1..parts.min(HALF + 1) {
            let (head, tail) = (self.forms.take(form, cut), self.forms.skip(form, cut));
            for (heads, tails) in &halves {
                self.forms.spend(heads.len() + tails.len(), budget)?;
                let holds = self.is_long_enough(tail, tails)
                    && self.tentatively(|this| {
                        this.attempt.trail.push(Used::Argument(Argument::Splitting));
                        Ok(this.claim(head, heads, budget)? && this.claim(tail, tails, budget)?)
                    })?;
                if holds {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    /// Pairs of sets such that each form of the first, before each of the second, is one of `forms`.
    fn halves(&mut self, forms: &FormSet) -> Vec<(FormSet, FormSet)> {
        let (mut by_head, mut by_tail) = <(BTreeMap<_, Vec<_>>, BTreeMap<_, Vec<_>>)>::default();
        for &form in forms.iter() {
            for cut in 1..=self.forms.part_count(form).min(HALF) {
                let (head, tail) = (self.forms.take(form, cut), self.forms.skip(form, cut));
                by_head.entry((cut, head)).or_default().push(tail);
                by_tail.entry(tail).or_default().push(head);
            }
        }
        let with_one_head =
            by_head.into_iter().map(|((_, own), tails)| (set_of([own]), set_of(tails)));
        let with_one_tail = by_tail.into_iter().filter(|(_, heads)| heads.len() > 1);
        with_one_head
            .chain(with_one_tail.map(|(own, heads)| (set_of(heads), set_of([own]))))
            .collect()
    }

    /// Whether the shortest sentence of a form is no shorter than all those of a set.
    fn is_long_enough(&self, form: FormId, within: &FormSet) -> bool {
        within.iter().any(|&own| self.forms.length(own) <= self.forms.length(form))
    }

    /// Puts each production in the place of the first variable, or else turns its left recursion round.
    fn rewrite(
        &mut self,
        first: VariableId,
        tail: FormId,
        within: &FormSet,
        budget: &Budget,
    ) -> Result<bool, Stop> {
        let (rules, size) = (self.rules, self.forms.part_count(tail));
        budget.spend(self.attempt.open.len() / 4)?;
        let earlier = self.attempt.open.iter().filter(|(own, ..)| *own == first);
        if earlier.clone().filter(|&&(_, own, _)| own < size).count() > 1 + self.round as usize {
            return Ok(false);
        }
        let is_left_recursive = rules.is_left_recursive(first);
        let would_circle = rules.climbs[first].iter().any(|climb| climb.head == first)
            || is_left_recursive && earlier.clone().any(|(.., own)| own == within);
        self.attempt.open.push((first, size, within.clone()));
        let mut holds = false;
        if !would_circle {
            let bodies = rules.of[first].iter().map(|&own| self.forms.join(rules.body(own), tail));
            let bodies = bodies.collect();
            holds = self.all(bodies, within, budget)?;
        }
        if !holds && is_left_recursive {
            let turned = self.forms.turned(Part::Symbol(Symbol::Variable(first)), tail);
            holds = self.all(turned, within, budget)?;
        }
        self.attempt.open.pop();
        Ok(holds)
    }
}
