//! `equivalent` and `included`: two documents, matched by name.

use std::borrow::Cow;
use std::collections::BTreeMap;

use super::sets::image;
use super::tell::{counts_of, state_text};
use super::{Answer, Effort, Teller, Telling};
use crate::base::budget::Stop;
use crate::base::text::code;
use crate::model::{CharSet, Model, Names};
use crate::petri::analysis::semilinear::{Image, Vector, included};
use crate::petri::analysis::{Context, decide};
use crate::petri::goal::{Decision, Goal, Method, State};
use crate::question::Query;
use crate::read::Input;
use crate::source::error::Error;
use crate::translate::System;

/// The work that each direction of an equivalence gets before either may take all the time.
const FIRST_TRY_STEPS: u64 = 200_000_000;

/// The work for finding a sentence or a run to show, once the answer is known.
const WITNESS_STEPS: u64 = 30_000_000;

/// One of the two files.
struct Side<'a> {
    input: &'a Input,
    system: System<'a>,
}

enum Outcome {
    Included(Method),
    /// The side at this index has a member that the other lacks.
    Differs {
        side: usize,
        method: Method,
        member: Vector,
    },
}

impl Input {
    /// Answers `equivalent` or `included`, with this document from `start` as the first file.
    pub(crate) fn compare(
        &self,
        other: &Input,
        query: &Query,
        start: &[String],
        effort: &Effort,
    ) -> Result<Answer, Error> {
        let both_ways = matches!(query, Query::Equivalent { .. });
        let atoms = atoms([self, other]);
        let sides = [
            Side { input: self, system: System::starting_at(self, start, atoms.clone())? },
            Side { input: other, system: System::of(other, atoms)? },
        ];
        let of_grammars = sides.iter().any(Side::is_grammar);
        let mut axes = Names::default();
        let images = sides.each_ref().map(|side| image(side.input, &side.system, &mut axes));
        let context = effort.context(images[0].net);

        // The labels are on the file that has the evidence.
        let mut labelled = self;
        let (decided, mut telling) = match compare_images(&images, both_ways, &context) {
            Ok(Outcome::Differs { side, method, member }) => {
                let state = images[side].state(&member).expect("a member has only its own axes");
                labelled = sides[side].input;
                let telling = sides[side].tell_difference(&state, &sides[1 - side], &context);
                (Ok(Decision::bare(false, method)), telling)
            }
            Ok(Outcome::Included(method)) => {
                let what = if of_grammars { "counts of terminals" } else { "states" };
                let [first, second] = sides.each_ref().map(|side| code(&side.name()));
                let summary = if both_ways {
                    format!("both allow the same {what}")
                } else {
                    format!("{second} allows all the {what} that {first} does")
                };
                (Ok(Decision::bare(true, method)), Telling { summary, ..Telling::default() })
            }
            Err(stop) => (Err(stop.clone()), Telling::unknown(&stop, effort.solver)),
        };
        if of_grammars {
            telling
                .notes
                .push("this compares how often each terminal occurs, not their order".into());
        }
        let assumptions = sides.iter().flat_map(Side::assumptions).collect();
        let mut answer = labelled.assemble(query, start, decided, telling, assumptions);
        answer.record.file = sides[0].name().into();
        answer.record.from = self.format.name().into();
        Ok(answer)
    }
}

/// Whether the second image includes the first, and with `both_ways` the first the second.
fn compare_images(
    images: &[Image<'_>; 2],
    both_ways: bool,
    context: &Context,
) -> Result<Outcome, Stop> {
    let mut proofs = vec![Err(Stop::Work); if both_ways { 2 } else { 1 }];
    // A difference in either direction settles an equivalence, so each gets a short try first.
    for steps in [FIRST_TRY_STEPS, u64::MAX] {
        for (side, proof) in proofs.iter_mut().enumerate() {
            if *proof != Err(Stop::Work) {
                continue;
            }
            *proof = match included(&images[side], &images[1 - side], &context.portion(steps)) {
                Ok((method, Some(member))) => return Ok(Outcome::Differs { side, method, member }),
                Ok((method, None)) => Ok(method),
                Err(stop) => Err(stop),
            };
        }
    }
    let methods = proofs.into_iter().collect::<Result<Vec<_>, _>>()?;
    let heavier = methods.into_iter().find(|&method| method != Method::RuleByRule);
    Ok(Outcome::Included(heavier.unwrap_or(Method::RuleByRule)))
}

impl Side<'_> {
    fn name(&self) -> Cow<'_, str> {
        self.input.main_file().path.to_string_lossy()
    }

    fn is_grammar(&self) -> bool {
        self.system.variables().is_some()
    }

    fn assumptions(&self) -> impl Iterator<Item = String> {
        let own = self.system.assumptions();
        own.into_iter().map(|text| format!("{}: {text}", self.name()))
    }

    /// Tells that this side allows a state, and `other` does not.
    fn tell_difference(&self, state: &State, other: &Side<'_>, context: &Context) -> Telling {
        let mut telling = self.tell_witness(state, context).unwrap_or_default();
        let counts = counts_of(state);
        telling.summary = format!(
            "{} allows {}, and {} does not",
            code(&self.name()),
            state_text(&self.system, &counts),
            code(&other.name())
        );
        let naming = self.system.naming();
        let named =
            counts.into_iter().map(|(place, count)| (naming.place_name(place).into(), count));
        telling.claims.evidence.state = Some(named.collect());
        telling.claims.evidence.only_in = Some(self.name().into());
        telling
    }

    /// A sentence or a run that comes to the state, if one is soon found.
    fn tell_witness(&self, state: &State, context: &Context) -> Option<Telling> {
        let net = self.system.state_net();
        let decision =
            decide(net, &Goal::Reach(state.clone()), &context.portion(WITNESS_STEPS)).ok()?;
        Some(Teller::new(&self.system, net, &decision).tell_as(|teller| {
            if self.is_grammar() { teller.member(state) } else { teller.reach(state) }
        }))
    }
}

/// The largest sets of characters that no class or literal of either grammar tells apart.
fn atoms(documents: [&Input; 2]) -> Vec<CharSet> {
    let grammars = documents.into_iter().filter_map(|input| match &input.model {
        Model::Grammar(grammar) => Some(grammar),
        Model::Processes(_) | Model::Net(_) => None,
    });
    let sets: Vec<_> = grammars
        .flat_map(|grammar| grammar.symbols().filter_map(|symbol| grammar.characters(symbol)))
        .collect();
    let mut edges: Vec<u32> =
        sets.iter().flat_map(|set| set.ranges()).flat_map(|&(low, high)| [low, high + 1]).collect();
    edges.sort_unstable();
    edges.dedup();
    // The stretch from each edge to the next is in the same sets throughout.
    let mut holders = vec![Vec::new(); edges.len()];
    for (index, set) in sets.iter().enumerate() {
        for &(low, high) in set.ranges() {
            let first = edges.partition_point(|&edge| edge < low);
            let past = edges.partition_point(|&edge| edge <= high);
            holders[first..past].iter_mut().for_each(|list| list.push(index));
        }
    }
    let mut atoms: BTreeMap<Vec<usize>, Vec<(u32, u32)>> = BTreeMap::new();
    for (bounds, list) in edges.windows(2).zip(holders).filter(|(_, list)| !list.is_empty()) {
        atoms.entry(list).or_default().push((bounds[0], bounds[1] - 1));
    }
    atoms.into_values().map(CharSet::new).collect()
}
