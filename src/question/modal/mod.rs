//! Modal formulas in the names of the source: from their text to a verdict, and back.

pub(super) mod caal;
mod cursor;
mod retell;
pub(super) mod workbench;

use super::arguments::Resolver;
use super::effort::Effort;
use super::inquiry::Translation;
use super::narrate::Narration;
use super::outcome::Outcome;
use crate::base::budget::{Budget, Stop};
use crate::base::suggest::unknown;
use crate::base::text::code;
use crate::petri::certify::Rejection;
use crate::petri::goal::{Decision, Method, Part};
use crate::petri::net::{Net, steps_of};
use crate::process::{FormulaId, Formulas, LabelId, LabelledNet, Story, check_strategy, evaluate};
use crate::source::error::Error;
use crate::translate::{Labels, Name, SourceMap};

/// Each remark on an action costs a pass over the net.
const REMARKS: usize = 3;

/// The actions that a formula about one system can name.
pub(super) struct Vocabulary<'a> {
    translation: &'a Translation<'a>,
    net: LabelledNet<'a>,
    /// The same steps, with fewer states: those on which the game is played.
    without_sinks: Net,
    labels: Labels,
    /// About the actions that were named, and that no step shows.
    remarks: Vec<String>,
}

impl<'a> Vocabulary<'a> {
    pub(super) fn of(translation: &'a Translation<'a>) -> Result<Self, Error> {
        let (system, mut labels) = (&translation.system, Labels::default());
        let net = Resolver { system }.labelled(&mut labels);
        let net = net.map_err(|refusal| system.input.error(refusal))?;
        let without_sinks = net.net.without_sinks();
        Ok(Self { translation, net, without_sinks, labels, remarks: Vec::new() })
    }

    fn board(&self) -> LabelledNet<'_> {
        LabelledNet::new(&self.without_sinks, self.net.labels.clone())
    }

    fn assumptions(&self) -> Vec<String> {
        let Translation { assumptions, system, .. } = self.translation;
        [assumptions.clone(), system.assumptions_about_steps()].concat()
    }

    /// A name that the file lacks is taken for a slip, unless it is in quotes.
    pub(super) fn find(&mut self, name: &Name) -> Result<LabelId, String> {
        if !name.quoted && self.labels.find(&name.text).is_none() {
            self.why_unseen(name)?;
        }
        Ok(self.admit(name))
    }

    /// As [`Self::find`], where every name is meant as it stands.
    pub(super) fn admit(&mut self, name: &Name) -> LabelId {
        if self.remarks.len() < REMARKS && self.labels.find(&name.text).is_none() {
            let (Ok(remark) | Err(remark)) = self.why_unseen(name);
            self.remarks.push(remark);
        }
        self.labels.intern(&name.text)
    }

    /// Why no step shows this action. It is an error unless a process spells it.
    fn why_unseen(&self, name: &Name) -> Result<String, String> {
        let system = &self.translation.system;
        let quoted = code(&name.text);
        match (&system.map, system.naming().find_action(&system.net, name).as_deref()) {
            (SourceMap::Process(_), Ok(_)) => {
                Ok(format!("no step shows {quoted}, which is restricted or relabelled"))
            }
            (_, Ok(&[step])) => {
                let label = code(&self.labels[self.net.labels[step]]);
                Err(format!("a formula names labels, and that of {quoted} is {label}"))
            }
            _ => {
                let known = self.labels.ids().map(|label| self.labels[label].into());
                Err(unknown("action", &name.text, known))
            }
        }
    }

    pub(super) fn claim(self, (formulas, formula): (Formulas, FormulaId)) -> Claim<'a> {
        Claim { vocabulary: self, formulas, formula }
    }
}

/// That the start of a system satisfies a formula.
pub(super) struct Claim<'a> {
    vocabulary: Vocabulary<'a>,
    formulas: Formulas,
    formula: FormulaId,
}

impl Claim<'_> {
    pub(super) fn decide(&self, effort: &Effort) -> Outcome {
        let net = &self.vocabulary.board();
        let budget = effort.context(net.net).budget;
        let unknown =
            |stop| Outcome::stopped(&stop, self.vocabulary.assumptions()).after(budget.account());
        let found = match evaluate(net, &self.formulas, self.formula, &budget) {
            Ok(found) => found,
            Err(stop) => return unknown(stop),
        };
        match found.choices.map(|choices| self.confirm(found.holds, &choices, &budget)) {
            Some(Ok(outcome)) => outcome,
            Some(Err(Rejection::Flawed(flaw))) => {
                unknown(Stop::Beyond(format!("the checker rejects the strategy: {flaw}")))
            }
            Some(Err(Rejection::Stopped(_))) | None => {
                self.outcome(Decision::bare(found.holds, Method::StateSearch), None)
            }
        }
    }

    /// The outcome that the `choices` prove. Its run is that of the checker's own replay.
    pub(super) fn confirm(
        &self,
        holds: bool,
        choices: &[u32],
        budget: &Budget,
    ) -> Result<Outcome, Rejection> {
        let net = &self.vocabulary.board();
        let Story { run, cycle, part } =
            check_strategy(net, &self.formulas, self.formula, holds, choices, budget)?;
        let has_loop = !cycle.is_empty();
        let run = (has_loop || !run.is_empty()).then(|| Part::Run(steps_of(run)));
        let cycle = has_loop.then(|| Part::Loop(steps_of(cycle)));
        let parts = run.into_iter().chain(cycle).chain([Part::Choices(choices.into())]);
        Ok(self.outcome(Decision::new(holds, Method::StateSearch, parts), Some(part)))
    }

    /// `part` has the same verdict as the whole, after the run of the decision.
    fn outcome(&self, decision: Decision, part: Option<FormulaId>) -> Outcome {
        let Vocabulary { translation, net, labels, remarks, .. } = &self.vocabulary;
        let mut narration = Narration::of(&translation.system, net.net, &decision, |narrator| {
            retell::retell(narrator, &self.formulas, labels, self.formula, part)
        });
        narration.notes.extend_from_slice(remarks);
        Outcome::decided(decision, narration, self.vocabulary.assumptions())
    }
}
