//! Tries proofs and sentences in turn, with four times the work in each round.

use super::changes;
use super::judge::{Judge, Tally};
use super::plan::{Basis, View};
use super::variations::Variations;
use crate::base::budget::{Budget, Stop};
use crate::base::text::code;
use crate::grammar::comparison::{
    Argument, Pairing, Prover, Rules, Samples, Shrinker, Walk, without_some,
};
use crate::grammar::{ProductionId, TerminalId};
use crate::model::SymbolId;
use crate::petri::goal::Method;
use crate::question::evidence::{Difference, Side};
use crate::translate::comparison::Half;

/// What each direction gets in the first round.
const SAMPLES: u64 = 200;
const WALK_STEPS: u64 = 60_000;
const WALK_FINDS: u64 = 10;
const PROOF_STEPS: u64 = 500_000;
const PROOF_STEPS_PER_SYMBOL: u64 = 200;

const ROUNDS: u32 = 12;

/// The rounds for which sentences are tried although the rules are proved the same, and those that
/// the other direction gets once there is a difference.
const SECOND_THOUGHTS: u32 = 2;

const SHRINKING_STEPS: u64 = 4_000_000;

/// For telling which rules are the same, once the rest has run out.
const REPORT_STEPS: u64 = 3_000_000;

pub(super) enum Conclusion {
    Proved {
        method: Method,
        covers_rules_alone: bool,
    },
    /// One or two, the shorter first.
    Refuted(Vec<Difference>),
    Open(Covered),
}

/// How far a search has got that ends with no answer.
pub(super) struct Covered {
    pub(super) stop: Stop,
    pub(super) tally: Tally,
    /// Whether all that each side accepts is proved to be the other's.
    pub(super) is_within: [bool; 2],
    /// The rules of the left that have a namesake, and whether the two are proved the same.
    pub(super) rules: Vec<(SymbolId, bool)>,
    /// The rules agree on all sentences that are shorter than this.
    pub(super) agreed_below: usize,
}

/// One view, and how far its walks and samples have got.
struct Track<'a> {
    view: &'a View,
    rules: &'a Rules<'a>,
    pairing: &'a Pairing,
    walks: [Walk<'a>; 2],
    samples: [Samples<'a>; 2],
}

struct Search<'s, 'a> {
    judge: &'s mut Judge<'a>,
    variations: Variations,
    budget: &'s Budget,
    within: bool,
    /// For each side, the proof that it is within the other, and a sentence that shows it is not.
    proofs: [Option<Method>; 2],
    differences: [Option<Difference>; 2],
    /// A parser may not accept all that its rules derive. It is worked out once there is a proof.
    covers_rules_alone: Option<bool>,
    round: u32,
}

pub(super) fn search(
    judge: &mut Judge<'_>,
    within: bool,
    budget: &Budget,
) -> Result<Conclusion, Stop> {
    let (halves, plan) = (judge.halves, judge.plan);
    let rules = Vec::from_iter(plan.views.iter().map(|view| Rules::new(&view.grammar.joint)));
    refuse_empty(halves, &rules[0], within)?;
    let pairings: Vec<_> =
        rules.iter().map(|own| Pairing::new(own, budget)).collect::<Result<_, _>>()?;
    let mut tracks = Vec::new();
    for ((view, rules), pairing) in plan.views.iter().zip(&rules).zip(&pairings) {
        let roots = view.grammar.joint.roots;
        let walks = [0, 1].map(|side| Walk::new(rules, roots[side], roots[1 - side]));
        let samples = Side::BOTH.map(|side| {
            let reranked = changes::reranked(halves, side);
            let is_suspect = |own: ProductionId| {
                view.grammar.alternatives.get(&own).is_some_and(|own| reranked.contains(own))
            };
            Samples::new(rules, pairing, side as usize, is_suspect)
        });
        tracks.push(Track { view, rules, pairing, walks, samples });
    }
    let variations = Variations::new(halves, plan, budget)?;
    let (proofs, differences, covers_rules_alone) = Default::default();
    let mut this = Search {
        judge,
        variations,
        budget,
        within,
        proofs,
        differences,
        covers_rules_alone,
        round: 0,
    };
    let ended = this.run(&mut tracks);
    Ok(this.conclude(ended, &tracks))
}

/// Two grammars that derive nothing are the same, but not if that is because names are missing.
fn refuse_empty(halves: &[Half<'_>; 2], rules: &Rules<'_>, within: bool) -> Result<(), Stop> {
    let sides = if within { 0..1 } else { 0..2 };
    let are_empty = rules.joint.roots[sides.clone()].iter().all(|&root| rules.is_empty(root));
    match halves[sides].iter().find_map(Half::undefined).filter(|_| are_empty) {
        Some(name) => Err(Stop::Beyond(format!(
            "there is no sentence to compare, and {} is undefined; quote it if it is a terminal",
            code(name)
        ))),
        None => Ok(()),
    }
}

impl Search<'_, '_> {
    fn is_asked(&self, side: Side) -> bool {
        side == Side::Left || !self.within
    }

    fn is_unproved(&self, side: Side) -> bool {
        let side_is_open =
            self.proofs[side as usize].is_none() && self.differences[side as usize].is_none();
        self.is_asked(side) && side_is_open
    }

    /// Whether a sentence that only this side accepts is still looked for.
    fn is_sought(&self, side: Side) -> bool {
        let is_in_doubt = self.covers_rules_alone == Some(true) && self.round < SECOND_THOUGHTS;
        self.is_unproved(side)
            || is_in_doubt && self.is_asked(side) && self.differences[side as usize].is_none()
    }

    fn scaled(&self, steps: u64) -> u64 {
        steps.saturating_mul(4u64.pow(self.round))
    }

    fn run(&mut self, tracks: &mut [Track<'_>]) -> Result<(), Stop> {
        let mut end = ROUNDS;
        while self.round < end && Side::BOTH.iter().any(|&side| self.is_sought(side)) {
            for track in &mut *tracks {
                // With no lead, or once the other direction has failed, a proof is the likelier.
                for side in Side::BOTH {
                    let is_likely = !track.samples[side as usize].has_leads()
                        || self.differences[side.other() as usize].is_some();
                    if is_likely {
                        self.prove(track, side)?;
                    }
                    self.walk(track, side)?;
                    self.sample(track, side)?;
                    if !is_likely {
                        self.prove(track, side)?;
                    }
                }
            }
            if self.differences.iter().any(Option::is_some) {
                end = end.min(self.round + SECOND_THOUGHTS);
            }
            self.round += 1;
        }
        Ok(())
    }

    fn prove(&mut self, track: &Track<'_>, side: Side) -> Result<(), Stop> {
        if !track.view.proves || !self.is_unproved(side) {
            return Ok(());
        }
        let joint = track.rules.joint;
        let size = joint.productions.bodies.item_count() as u64;
        let steps = self.scaled(PROOF_STEPS + PROOF_STEPS_PER_SYMBOL * size);
        let mut prover = Prover::new(track.rules, track.pairing, self.round);
        let [own, other] = [side, side.other()].map(|side| joint.roots[side as usize]);
        let holds = self.budget.attempt(steps, |budget| {
            Ok(prover.prove(own, other, budget)?
                && (!self.needs_converse() || prover.prove(other, own, budget)?))
        })?;
        if holds == Some(true) {
            let method = match prover.heaviest() {
                Argument::Twins if !self.within => Method::Renaming,
                Argument::Twins | Argument::Rewriting => Method::RuleByRule,
                Argument::Splitting => Method::Splitting,
            };
            self.note_proof(side, method)?;
        }
        Ok(())
    }

    /// With more sentences, such a lexer has more tokens to choose from, and may lose a text.
    fn needs_converse(&self) -> bool {
        self.judge.plan.basis == Basis::Texts
            && self.judge.halves.iter().any(Half::lexes_by_context)
    }

    fn note_proof(&mut self, side: Side, method: Method) -> Result<(), Stop> {
        if self.covers_rules_alone.is_none() {
            let [one, other] = self.judge.halves;
            let is_partial = self.needs_converse()
                || one.has_conflicts(self.budget)?
                || other.has_conflicts(self.budget)?;
            self.covers_rules_alone = Some(is_partial);
        }
        self.proofs[side as usize] = Some(method);
        Ok(())
    }

    fn walk(&mut self, track: &mut Track<'_>, side: Side) -> Result<(), Stop> {
        let portion = self.budget.portion(self.scaled(WALK_STEPS));
        for _ in 0..self.scaled(WALK_FINDS) {
            if !self.is_unproved(side) {
                break;
            }
            let walk = &mut track.walks[side as usize];
            match walk.next(&portion) {
                Ok(Some(sentence)) => self.try_sentence(track, side, sentence)?,
                Ok(None)
                    if track.view.proves && walk.proves_inclusion() && !self.needs_converse() =>
                {
                    return self.note_proof(side, Method::Automata);
                }
                Ok(None) | Err(Stop::Work | Stop::Memory) => return self.budget.spend(0),
                Err(stop) => return Err(stop),
            }
        }
        Ok(())
    }

    fn sample(&mut self, track: &mut Track<'_>, side: Side) -> Result<(), Stop> {
        // What a guard or a token takes from one side may be left to the other.
        let lexicons = &self.judge.plan.lexicons;
        let serves_both =
            !track.rules.joint.guards.is_empty() || !lexicons.suspects[side as usize].is_empty();
        for _ in 0..self.scaled(SAMPLES) {
            if !(self.is_sought(side) || serves_both && self.is_sought(side.other())) {
                break;
            }
            let samples = &mut track.samples[side as usize];
            match samples.next(self.budget)? {
                Some(sentence) => self.try_sentence(track, side, sentence)?,
                None if samples.is_exhausted() => break,
                None => {}
            }
        }
        Ok(())
    }

    fn try_sentence(
        &mut self,
        track: &Track<'_>,
        side: Side,
        sentence: Vec<TerminalId>,
    ) -> Result<(), Stop> {
        let grammar = &track.view.grammar;
        let text = self.judge.write(grammar, side, &sentence)?;
        let found = self.judge.on_sentence(grammar, &sentence, text.as_deref())?;
        if let Some(found) = found.filter(|own| self.is_new(own)) {
            self.keep(found, |judge, best| {
                let (root, budget) = (grammar.joint.roots[side as usize], judge.budget.clone());
                Shrinker::new(track.rules)?.shrink(root, sentence, &budget, |shorter| {
                    let text = judge.write(grammar, side, shorter)?;
                    Ok(improves(best, judge.on_sentence(grammar, shorter, text.as_deref())?))
                })
            });
        }
        let Some(text) = text else { return Ok(()) };
        for variation in self.variations.of(self.judge, side, &text)? {
            if Side::BOTH.iter().all(|&side| !self.is_sought(side)) {
                break;
            }
            if let Some(found) = self.judge.on_text(&variation, 0)?.filter(|own| self.is_new(own)) {
                self.keep(found, |judge, best| {
                    let mut characters = Vec::from_iter(variation.chars());
                    while let Some(shorter) = without_some(&characters, |shorter| {
                        Ok(improves(best, judge.on_text(&String::from_iter(shorter), 0)?))
                    })? {
                        characters = shorter;
                    }
                    Ok(())
                });
            }
        }
        Ok(())
    }

    fn is_new(&self, difference: &Difference) -> bool {
        self.is_asked(difference.side) && self.differences[difference.side as usize].is_none()
    }

    /// Keeps a difference, as short as `shrink` gets it.
    fn keep(
        &mut self,
        mut best: Difference,
        shrink: impl FnOnce(&mut Judge<'_>, &mut Difference) -> Result<(), Stop>,
    ) {
        self.judge.budget = self.budget.portion(SHRINKING_STEPS);
        // The difference stands however far this gets.
        let _ = shrink(self.judge, &mut best);
        self.judge.budget = self.budget.clone();
        let side = best.side;
        self.differences[side as usize] = Some(best);
    }

    fn conclude(self, ended: Result<(), Stop>, tracks: &[Track<'_>]) -> Conclusion {
        let asked = Vec::from_iter(Side::BOTH.into_iter().filter(|&side| self.is_asked(side)));
        let mut differences = Vec::from_iter(self.differences.into_iter().flatten());
        differences.sort_by_key(|own| own.tokens.len());
        if !differences.is_empty() {
            return Conclusion::Refuted(differences);
        }
        let methods: Option<Vec<_>> =
            asked.iter().map(|&side| self.proofs[side as usize]).collect();
        let weight = |method: &Method| {
            [Method::RuleByRule, Method::Automata, Method::Splitting]
                .iter()
                .position(|own| own == method)
        };
        if let Some(method) = methods.and_then(|methods| methods.into_iter().max_by_key(weight)) {
            let covers_rules_alone = self.covers_rules_alone == Some(true);
            return Conclusion::Proved { method, covers_rules_alone };
        }
        let first = &tracks[0];
        let walks = asked.iter().filter(|&&side| self.proofs[side as usize].is_none());
        let agreed_below = walks.map(|&side| first.walks[side as usize].agreed_below()).min();
        Conclusion::Open(Covered {
            stop: ended.err().unwrap_or_else(|| Stop::Beyond("nothing is left to try".into())),
            tally: self.judge.tally.clone(),
            is_within: self
                .proofs
                .map(|own| own.is_some() && self.covers_rules_alone == Some(false)),
            rules: same_rules(first),
            agreed_below: agreed_below.unwrap_or(0),
        })
    }
}

/// Puts what was found in the place of the best, if it goes the same way.
fn improves(best: &mut Difference, found: Option<Difference>) -> bool {
    found.filter(|own| own.side == best.side).map(|own| *best = own).is_some()
}

fn same_rules(track: &Track<'_>) -> Vec<(SymbolId, bool)> {
    let grammar = &track.view.grammar;
    let size = grammar.joint.productions.bodies.item_count() as u64;
    let budget = Budget::steps(REPORT_STEPS + PROOF_STEPS_PER_SYMBOL * size);
    let mut prover = Some(Prover::new(track.rules, track.pairing, 0));
    let is_same = |&(symbol, own): &(SymbolId, _)| {
        let other = *grammar.joint.namesakes.get(&own)?;
        let holds = prover.as_mut().map(|prover| -> Result<bool, Stop> {
            Ok(prover.prove(own, other, &budget)? && prover.prove(other, own, &budget)?)
        });
        prover.take_if(|_| matches!(holds, Some(Err(_))));
        Some((symbol, holds == Some(Ok(true))))
    };
    grammar.rules[0].iter().filter_map(is_same).collect()
}
