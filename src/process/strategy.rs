//! Holds a strategy to a formula: the checker for [`super::evaluate`], of which it calls nothing.
//!
//! It plays the winner's choices against every move of his rival. They prove the verdict if he is
//! never without a move, and if no play goes round a circle that he would have to leave.

use rustc_hash::FxHashMap;

use super::formula::{Extreme, FormulaId, Formulas, Node, Quantifier};
use super::net::{LabelId, LabelledNet, State};
use crate::base::budget::{Budget, Stop};
use crate::base::graph::cycles;
use crate::base::id::{Id, IdVec, id_type};
use crate::petri::certify::Rejection;
use crate::petri::net::TransitionId;

/// The play that the winner can force, up to where his rival has a say.
pub(crate) struct Story {
    pub(crate) run: Vec<TransitionId>,
    /// Steps that can follow the run for ever, if the play does not end.
    pub(crate) cycle: Vec<TransitionId>,
    /// The part of the formula that has the same verdict after the run.
    pub(crate) part: FormulaId,
}

id_type!(ClaimId);

/// That a part of the formula has the verdict in a state.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Claim {
    state: State,
    part: FormulaId,
    /// In a weak modality, that only silent steps are left.
    is_after: bool,
}

/// A claim that another rests on, and the step that leads there.
type Ground<C> = (Option<TransitionId>, C);

struct Replay<'a> {
    net: &'a LabelledNet<'a>,
    formulas: &'a Formulas,
    /// Where the winner picks.
    own: Quantifier,
    claims: IdVec<ClaimId, Claim>,
    grounds: IdVec<ClaimId, Vec<Ground<ClaimId>>>,
}

/// Whether the `choices` show that the formula `holds` at the start, or else that it fails.
pub(crate) fn check_strategy(
    net: &LabelledNet<'_>,
    formulas: &Formulas,
    formula: FormulaId,
    holds: bool,
    choices: &[u32],
    budget: &Budget,
) -> Result<Story, Rejection> {
    let mut replay = Replay {
        net,
        formulas,
        own: if holds { Quantifier::Some } else { Quantifier::All },
        claims: vec![Claim { state: net.start(), part: formula, is_after: false }].into(),
        grounds: IdVec::default(),
    };
    replay.play(choices, budget)?;
    let must_end = if holds { Extreme::Least } else { Extreme::Greatest };
    let is_bound_to_end = |node: &Node| matches!(node, Node::Fixpoint(own, _) if *own == must_end);
    if replay.has_circle(|_, _| true, is_bound_to_end) {
        return Err(Rejection::Flawed("a play stays for ever in a recursion that it must leave"));
    }
    if replay.has_circle(|from, to| from.part == to.part, |node| replay.picks_at(node)) {
        return Err(Rejection::Flawed("a weak move never ends"));
    }
    Ok(replay.story(formula))
}

impl Replay<'_> {
    fn picks_at(&self, node: &Node) -> bool {
        matches!(node, Node::Junction(own, _) | Node::Modality(own, ..) if *own == self.own)
    }

    fn play(&mut self, choices: &[u32], budget: &Budget) -> Result<(), Rejection> {
        let mut choices = choices.iter();
        let mut known: FxHashMap<Claim, ClaimId> =
            self.claims.iter().map(|(id, claim)| (claim.clone(), id)).collect();
        let mut bytes = 0;
        while self.grounds.len() < self.claims.len() {
            let claim = &self.claims[ClaimId::from_index(self.grounds.len())];
            let mut options = self.options(claim, budget)?;
            if self.picks_at(&self.formulas[claim.part]) && options.len() != 1 {
                let choice = choices.next().map(|&choice| choice as usize);
                let choice = choice.filter(|&choice| choice < options.len());
                let choice = choice.ok_or(Rejection::Flawed("a play leaves the winner no move"))?;
                options = vec![options.swap_remove(choice)];
            }
            let mut grounds = Vec::new();
            for (step, next) in options {
                budget.spend(4 + next.state.len())?;
                let next = known.entry(next).or_insert_with_key(|next| {
                    bytes += 2 * size_of_val(&next.state[..]) + 8 * size_of::<Claim>();
                    self.claims.push(next.clone())
                });
                grounds.push((step, *next));
            }
            bytes += 4 * size_of_val(&grounds[..]);
            budget.hold(bytes)?;
            self.grounds.push(grounds);
        }
        choices
            .next()
            .map_or(Ok(()), |_| Err(Rejection::Flawed("it has choices that no play needs")))
    }

    fn options(&self, claim: &Claim, budget: &Budget) -> Result<Vec<Ground<Claim>>, Stop> {
        let here = |&part| (None, Claim { state: claim.state.clone(), part, is_after: false });
        let node = &self.formulas[claim.part];
        let Node::Modality(_, moves, body) = node else {
            budget.hold(node.operands().len().saturating_mul(size_of_val(&claim.state[..])))?;
            return Ok(node.operands().iter().map(here).collect());
        };
        let may_stop = moves.weak && (claim.is_after || moves.allows(LabelId::SILENT));
        let mut options = Vec::from_iter(may_stop.then(|| here(body)));
        let mut successors = self.net.successors(&claim.state, budget)?;
        successors.sort_unstable_by_key(|(step, _)| *step);
        for (step, state) in successors {
            let label = self.net.labels[step];
            let (part, is_after) = match (moves.weak, claim.is_after) {
                (false, _) if moves.allows(label) => (*body, false),
                (true, is_after) if label.is_silent() => (claim.part, is_after),
                (true, false) if moves.allows(label) => (claim.part, true),
                _ => continue,
            };
            options.push((Some(step), Claim { state, part, is_after }));
        }
        Ok(options)
    }

    /// Whether the edges that `count` have a circle through a node that `matters`.
    fn has_circle(
        &self,
        counts: impl Fn(&Claim, &Claim) -> bool,
        matters: impl Fn(&Node) -> bool,
    ) -> bool {
        let grounds = self.grounds.iter();
        let edges = grounds.flat_map(|(from, own)| own.iter().map(move |&(_, to)| (from, to, ())));
        let edges = edges.filter(|&(from, to, ())| counts(&self.claims[from], &self.claims[to]));
        let rank = |claim| matters(&self.formulas[self.claims[claim].part]).then_some(());
        !cycles(self.claims.len(), &Vec::from_iter(edges), rank).is_empty()
    }

    fn story(&self, formula: FormulaId) -> Story {
        let recursions = self.formulas.components(&self.formulas.parts(formula));
        let mut steps_before = IdVec::filled(self.claims.len(), None);
        let (mut claim, mut run) = (ClaimId::default(), Vec::new());
        while steps_before[claim].is_none() {
            steps_before[claim] = Some(run.len());
            let part = self.claims[claim].part;
            let node = &self.formulas[part];
            let recurs =
                |(_, next): &&Ground<_>| recursions.together(part, self.claims[*next].part);
            let grounds = self.grounds[claim].iter();
            let leads_on = match node {
                Node::Modality(..) if !self.picks_at(node) => Vec::new(),
                // The rival's other operands are conditions on the way.
                Node::Junction(..) if !self.picks_at(node) => grounds.filter(recurs).collect(),
                _ => grounds.collect(),
            };
            let [&(step, next)] = leads_on[..] else {
                return Story { run, cycle: Vec::new(), part };
            };
            run.extend(step);
            claim = next;
        }
        let cycle = run.split_off(steps_before[claim].unwrap_or_default());
        Story { run, cycle, part: self.claims[claim].part }
    }
}
