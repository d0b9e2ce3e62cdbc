//! `equivalent` and `included`: two documents, matched by name.

use std::collections::BTreeMap;

use super::sets::image;
use super::tell::state_text;
use super::{Answer, Effort, Teller, Telling};
use crate::analysis::semilinear::included;
use crate::analysis::{Context, decide};
use crate::count::Count;
use crate::document::Document;
use crate::error::Error;
use crate::goal::{Decision, Goal, Method, State};
use crate::model::{CharSet, Model, Names};
use crate::question::Query;
use crate::text::code;
use crate::translate::System;

/// The work for finding a sentence or a run to show, once the answer is known.
const WITNESS_STEPS: u64 = 30_000_000;

pub(crate) fn compare(
    first: &Document,
    start: &[String],
    second: &Document,
    query: &Query,
    effort: &Effort,
) -> Result<Answer, Error> {
    let (documents, both_ways) = ([first, second], matches!(query, Query::Equivalent { .. }));
    let atoms = atoms(documents);
    let systems = [first.system_from(start, atoms.clone())?, second.system(atoms)?];
    let mut axes = Names::default();
    let images = [0, 1].map(|side| image(documents[side], &systems[side], &mut axes));
    let names = documents.map(|document| document.main_file().path.to_string_lossy());
    let of_grammars =
        [0, 1].iter().any(|&side| documents[side].variables(&systems[side]).is_some());
    let context = effort.context(images[0].net);

    // A difference in either direction settles an equivalence, so each gets a short try first.
    let mut outcomes: Vec<_> =
        (0..1 + usize::from(both_ways)).map(|_| Err(crate::budget::Stop::Work)).collect();
    for steps in [200_000_000, u64::MAX] {
        for side in 0..outcomes.len() {
            if outcomes[side] == Err(crate::budget::Stop::Work)
                && !outcomes.iter().any(|outcome| matches!(outcome, Ok((_, Some(_)))))
            {
                outcomes[side] =
                    included(&images[side], &images[1 - side], &context.portion(steps));
            }
        }
    }
    let difference = outcomes.iter().enumerate().find_map(|(side, outcome)| match outcome {
        Ok((method, Some(member))) => Some((side, *method, images[side].state(member)?)),
        _ => None,
    });
    let (decided, mut telling, shown) =
        match (difference, outcomes.into_iter().collect::<Result<Vec<_>, _>>()) {
            (Some((side, method, state)), _) => {
                let mut telling = tell_member(documents[side], &systems[side], &state, &context);
                let counts: Vec<_> = state
                    .iter()
                    .map(|(place, count)| (*place, Count::from(count.clone())))
                    .collect();
                telling.summary = format!(
                    "{} allows {}, and {} does not",
                    code(&names[side]),
                    state_text(&systems[side], &counts),
                    code(&names[1 - side])
                );
                let named = counts
                    .into_iter()
                    .map(|(place, count)| (systems[side].back().place_name(place).into(), count));
                telling.findings.evidence.state = Some(BTreeMap::from_iter(named));
                telling.findings.evidence.only_in = Some(names[side].to_string());
                (Ok(Decision::bare(false, method)), telling, side)
            }
            (None, Ok(proofs)) => {
                let what = if of_grammars { "counts of terminals" } else { "states" };
                let summary = match both_ways {
                    true => format!("both allow the same {what}"),
                    false => format!(
                        "{} allows all the {what} that {} does",
                        code(&names[1]),
                        code(&names[0])
                    ),
                };
                let method = proofs
                    .iter()
                    .map(|(method, _)| *method)
                    .find(|&method| method != Method::RuleByRule);
                (
                    Ok(Decision::bare(true, method.unwrap_or(Method::RuleByRule))),
                    Telling { summary, ..Telling::default() },
                    0,
                )
            }
            (None, Err(stop)) => (Err(stop.clone()), Telling::unknown(&stop, effort.solver), 0),
        };
    telling.notes.extend(
        of_grammars.then(|| "this compares how often each terminal occurs, not their order".into()),
    );
    let assumptions = [0, 1].map(|side| {
        documents[side]
            .assumptions(&systems[side])
            .into_iter()
            .map(|text| format!("{}: {text}", names[side]))
            .collect::<Vec<_>>()
    });
    let mut answer =
        documents[shown].assemble(query, start, decided, telling, assumptions.concat());
    (answer.record.file, answer.record.from) = (names[0].to_string(), first.format.name().into());
    Ok(answer)
}

fn tell_member(
    document: &Document,
    system: &System<'_>,
    state: &State,
    context: &Context,
) -> Telling {
    let net = system.state_net();
    let found = decide(net, &Goal::Reach(state.clone()), &context.portion(WITNESS_STEPS));
    found.map_or_else(
        |_| Telling::default(),
        |decision| {
            let is_grammar = document.variables(system).is_some();
            Teller::new(system, net, &decision).tell_as(|teller| {
                if is_grammar { teller.member(state) } else { teller.reach(state, false) }
            })
        },
    )
}

/// The largest sets of characters that no class or literal of either grammar tells apart.
fn atoms(documents: [&Document; 2]) -> Vec<CharSet> {
    let grammars = documents.into_iter().filter_map(|document| {
        if let Model::Grammar(grammar) = &document.model { Some(grammar) } else { None }
    });
    let sets: Vec<_> = grammars
        .flat_map(|grammar| grammar.symbols().filter_map(|symbol| grammar.characters(symbol)))
        .collect();
    let mut edges: Vec<u32> =
        sets.iter().flat_map(|set| set.ranges()).flat_map(|&(low, high)| [low, high + 1]).collect();
    edges.sort_unstable();
    edges.dedup();
    let mut holders = vec![Vec::new(); edges.len()];
    for (index, set) in sets.iter().enumerate() {
        for &(low, high) in set.ranges() {
            let within = edges.partition_point(|&edge| edge < low)
                ..edges.partition_point(|&edge| edge <= high);
            holders[within].iter_mut().for_each(|list| list.push(index));
        }
    }
    let mut atoms: BTreeMap<Vec<usize>, Vec<(u32, u32)>> = BTreeMap::new();
    for (bounds, list) in edges.windows(2).zip(holders).filter(|(_, list)| !list.is_empty()) {
        atoms.entry(list).or_default().push((bounds[0], bounds[1] - 1));
    }
    atoms.into_values().map(CharSet::new).collect()
}
