//! `compare` for processes and nets.

mod story;

use self::story::Teller;
use super::arguments::Resolver;
use super::ask::Doubt;
use super::evidence::{Claims, Evidence};
use super::modal::caal;
use super::narrate::Narration;
use super::outcome::Outcome;
use super::pair::Pair;
use super::verdict::Verdict;
use crate::base::budget::Budget;
use crate::model::Relation;
use crate::petri::goal::Method;
use crate::process::{self, Comparison, Correspondence, Finding, LabelledNet, Sense, Trace};
use crate::source::error::Error;
use crate::translate::Labels;

/// Neither side is a grammar, and the relation is not that of languages.
pub(super) fn compare(pair: &Pair<'_>, relation: Relation) -> Result<Outcome, Error> {
    with_teller(pair, relation, |teller, budget| {
        let finding = match process::compare(teller.comparison, budget) {
            Ok(finding) => finding,
            Err(stop) => {
                return Ok(Outcome::stopped(&stop, teller.assumptions()).after(budget.account()));
            }
        };
        let method = match finding {
            Finding::Alike(Correspondence::Places(_)) => Method::MatchingPlaces,
            Finding::Alike(Correspondence::Regions(_)) | Finding::Distances(_) => Method::Distances,
            _ => Method::StateSearch,
        };
        let holds = matches!(finding, Finding::Alike(_));
        Ok(Outcome { method: Some(method), ..outcome(teller, holds, teller.tell(finding)) })
    })
}

/// As [`Ask::confirm`](super::ask::Ask::confirm).
pub(super) fn confirm(
    pair: &Pair<'_>,
    relation: Relation,
    holds: bool,
    claims: &Claims,
) -> Result<Outcome, Doubt> {
    with_teller(pair, relation, |teller, budget| {
        let comparison = teller.comparison;
        let Evidence { relation, side, certificate, ceiling, formula, distances, .. } =
            &claims.evidence;
        let run = certificate.as_ref().and_then(|proof| proof.run());
        let narration = match (holds, relation, side.map(|side| side as usize)) {
            (true, Some(relation), _) => {
                process::check_alike(comparison, relation, budget)?;
                teller.alike(relation.clone())
            }
            (false, _, Some(side)) => match (run, formula, distances) {
                (Some(run), ..) => {
                    process::check_trace(comparison, side, run, *ceiling, budget)?;
                    teller.trace(Trace { side, run: run.into(), instead: None, ceiling: *ceiling })
                }
                (None, Some(text), _) => {
                    let mut labels = teller.labels.clone();
                    let parsed = caal::parse(text, &mut |name| Ok(labels.intern(&name.text)));
                    let (formulas, formula) =
                        parsed.map_err(|_| refuted("the formula is malformed"))?;
                    process::check_formula(comparison, side, &formulas, formula, budget)?;
                    teller.formula(side, text.clone())
                }
                (None, None, Some(saved)) => {
                    let (distances, label) =
                        process::check_distances(comparison, &saved.regions, budget)?;
                    teller.distances(saved.regions.clone(), &distances, label)
                }
                (None, None, None) => return Err(refuted("it has no run, formula or distances")),
            },
            _ => return Err(refuted("its evidence is not of the kind that shows that answer")),
        };
        Ok(outcome(teller, holds, narration))
    })
}

fn refuted(flaw: &str) -> Doubt {
    Doubt::Refuted(flaw.into())
}

fn outcome(teller: &Teller<'_>, holds: bool, narration: Narration) -> Outcome {
    Outcome {
        verdict: Verdict::of(holds),
        method: None,
        narration,
        assumptions: teller.assumptions(),
        other_sources: Some(teller.pair.sources.clone()),
    }
}

/// Translates both sides with one numbering of labels, and starts the clock.
fn with_teller<E: From<Error>>(
    pair: &Pair<'_>,
    relation: Relation,
    work: impl FnOnce(&Teller<'_>, &Budget) -> Result<Outcome, E>,
) -> Result<Outcome, E> {
    let sense = sense(relation, pair.within)?;
    let systems = [pair.sides[0].system()?, pair.sides[1].system()?];
    let nets = systems.each_ref().map(|system| system.observed_net().without_sinks());
    let mut labels = Labels::default();
    let mut side = |side: usize| {
        let system = &systems[side];
        let whole = Resolver { system }.labelled(&mut labels);
        let whole = whole.map_err(|refusal| system.input.error(refusal))?;
        Ok::<_, Error>(LabelledNet::new(&nets[side], whole.labels))
    };
    let sides = [&side(0)?, &side(1)?];
    let comparison = Comparison { sides, sense, within: pair.within };
    let budget = pair.effort.budget(8 * (systems[0].net.size() + systems[1].net.size()));
    work(&Teller { pair, systems: systems.each_ref(), labels: &labels, comparison }, &budget)
}

fn sense(relation: Relation, within: bool) -> Result<Sense, Error> {
    let sense = match relation {
        Relation::Bisimulation => Sense::Bisimulation,
        Relation::WeakBisimulation => Sense::WeakBisimulation,
        Relation::Branching => Sense::Branching,
        Relation::Simulation => Sense::Simulation,
        Relation::Traces => Sense::Traces,
        Relation::WeakTraces | Relation::Language => Sense::WeakTraces,
    };
    if within && !sense.has_direction() {
        let advice = "with `--within`, use `--by simulation`, `traces` or `weak-traces`";
        return Err(Error::new(format!("a bisimulation holds both ways or not at all; {advice}")));
    }
    Ok(sense)
}
