//! Parts that are runs: in order, as counts, or as a loop.

use dashu_int::UBig;

use super::sets::{Places, Transitions};
use super::{Checked, Checker, Rejection, ensure, optional};
use crate::base::budget::{Stop, within_memory};
use crate::base::id::IdVec;
use crate::petri::goal::Part;
use crate::petri::net::{Class, Net, PlaceId, Step, Tokens, TransitionId};

/// An infinite run: a stem, and then a loop for ever.
pub(super) struct Lasso<'a> {
    pub(super) stem: &'a [Part],
    pub(super) cycle: &'a [Part],
    /// The marking between the two.
    pub(super) knot: Tokens,
    /// What each round adds.
    pub(super) gain: Tokens,
}

/// A marking on a run, and how the run goes on from it.
pub(super) struct Position {
    pub(super) tokens: Tokens,
    /// `None` at the end, and where several steps follow in an order that the proof leaves open.
    pub(super) step: Option<TransitionId>,
}

pub(super) fn steps(parts: &[Part]) -> impl Iterator<Item = &Step> + Clone {
    parts.iter().flat_map(Part::steps)
}

/// How often the transitions of each group fire between them.
pub(super) fn firings<'a>(
    net: &Net,
    steps: impl Iterator<Item = &'a Step>,
    groups: impl Iterator<Item = &'a Vec<TransitionId>>,
) -> Vec<UBig> {
    let mut times = IdVec::filled(net.transition_count(), UBig::ZERO);
    steps.for_each(|step| times[step.transition] += &step.times);
    let total = |group: &Vec<TransitionId>| group.iter().map(|&t| &times[t]).sum();
    groups.map(total).collect()
}

impl Lasso<'_> {
    pub(super) fn raises(&self, place: PlaceId) -> bool {
        !self.gain[place].is_zero()
    }

    pub(super) fn grows(&self) -> bool {
        self.gain.ids().any(|place| self.raises(place))
    }

    pub(super) fn keeps_to(&self, usable: &Transitions) -> Checked {
        let mut all = steps(self.stem).chain(steps(self.cycle));
        ensure(all.all(|step| usable.contains(step.transition)), "the run feeds the trap")
    }

    /// The knot after so many rounds that no arc can tell the growing places from endless ones.
    pub(super) fn late_knot(&self) -> Tokens {
        self.knot.iter().map(|(place, tokens)| tokens + (&self.gain[place] << 128)).collect()
    }
}

impl<'a> Checker<'a> {
    /// The marking after one part. Counts are those of a run if they balance and are grounded.
    pub(super) fn after(&self, tokens: Tokens, part: &Part) -> Checked<Tokens> {
        let end = if matches!(part, Part::Run(_) | Part::Loop(_)) {
            self.net.replay(tokens, part.steps())
        } else {
            let independent = self.communication_free || self.net.is(Class::ConflictFree);
            ensure(independent, "steps may compete in this net, so counts show no run")?;
            let end = self.net.displace(&tokens, part.steps());
            end.filter(|_| self.net.is_grounded(&tokens, part.steps()))
        };
        end.ok_or(Rejection::Flawed("a step of the run cannot fire"))
    }

    /// Fires the next parts, for as long as they are `wanted`.
    fn fire(&mut self, from: Tokens, wanted: fn(&Part) -> bool) -> Checked<(&'a [Part], Tokens)> {
        let count = self.rest.iter().take_while(|part| wanted(part)).count();
        let (taken, rest) = self.rest.split_at(count);
        self.rest = rest;
        Ok((taken, taken.iter().try_fold(from, |tokens, part| self.after(tokens, part))?))
    }

    /// The next parts, as a run from the initial marking, and where it ends.
    pub(super) fn stem(&mut self) -> Checked<(&'a [Part], Tokens)> {
        self.fire(self.net.initial(), Part::is_stem)
    }

    /// The places that hold a token after a stem and, if one follows, a drain.
    pub(super) fn holding_after(&mut self, tokens: &Tokens) -> Checked<Places> {
        let net = self.net;
        let mut holding = net.place_set(net.places().filter(|&place| !tokens[place].is_zero()));
        if let Some(drain) = optional!(self, Drain) {
            self.drained(drain)?;
            for &transition in drain {
                if holding.remove(net.input(transition)) {
                    for place in net.output_places(transition) {
                        holding.insert(place);
                    }
                }
            }
        }
        Ok(holding)
    }

    /// The transitions that the parts fire.
    pub(super) fn used_by(&self, parts: &[Part]) -> Transitions {
        self.net.transition_set(steps(parts).map(|step| step.transition))
    }

    pub(super) fn has_loop(&self) -> bool {
        self.rest.iter().any(Part::is_loop)
    }

    pub(super) fn lasso(&mut self) -> Checked<Lasso<'a>> {
        let (stem, knot) = self.stem()?;
        let (cycle, end) = self.fire(knot.clone(), Part::is_loop)?;
        ensure(steps(cycle).next().is_some(), "the loop is empty")?;
        ensure(knot.iter().all(|(place, tokens)| end[place] >= *tokens), "the loop loses a token")?;
        let gain = end.iter().map(|(place, tokens)| tokens - &knot[place]).collect();
        Ok(Lasso { stem, cycle, knot, gain })
    }

    /// Every marking that the parts are known to pass, the last one included.
    pub(super) fn positions(&self, mut tokens: Tokens, parts: &[Part]) -> Checked<Vec<Position>> {
        let mut positions = Vec::new();
        let mut record = |tokens: &Tokens, step| {
            self.budget.spend(tokens.len() + 1)?;
            positions.push(Position { tokens: tokens.clone(), step });
            // Callers hold up to two more copies, in sets.
            within_memory(3 * positions.len() * (tokens.len() + 2) * size_of::<UBig>())
        };
        for part in parts {
            let single = matches!(part.steps(), [only] if only.times.is_one());
            if single || matches!(part, Part::Run(_) | Part::Loop(_)) {
                for step in part.steps() {
                    for _ in 0..u64::try_from(&step.times).map_err(|_| Stop::Memory)? {
                        record(&tokens, Some(step.transition))?;
                        self.net.fire(&mut tokens, &Step::once(step.transition));
                    }
                }
            } else if !part.steps().is_empty() {
                record(&tokens, None)?;
                tokens = self.after(tokens, part)?;
            }
        }
        record(&tokens, None)?;
        Ok(positions)
    }

    /// As [`Self::positions`], where no marking may be left out. The last one is not included.
    pub(super) fn every_position(&self, tokens: Tokens, parts: &[Part]) -> Checked<Vec<Position>> {
        let mut positions = self.positions(tokens, parts)?;
        positions.pop();
        ensure(positions.iter().all(|at| at.step.is_some()), "this needs the steps in order")?;
        Ok(positions)
    }
}
