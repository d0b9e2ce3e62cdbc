//! Cuts the classes of two grammars into parts that can be compared one by one.

use std::collections::BTreeMap;

use super::{SourceMap, System};
use crate::base::budget::Stop;
use crate::base::limits;
use crate::model::CharSet;
use crate::petri::net::Subnet;

/// The largest sets of characters that no class or literal of either grammar tells apart.
/// There are none if no sentence has a class, as where the classes are all in a lexer.
pub(crate) fn atoms(systems: [&System<'_>; 2]) -> Result<Vec<CharSet>, Stop> {
    if !systems.into_iter().any(uses_a_class) {
        return Ok(Vec::new());
    }
    let grammars = systems.into_iter().filter_map(|system| match &system.map {
        SourceMap::Grammar(map) => Some(map.grammar),
        SourceMap::Process(_) | SourceMap::Net(_) => None,
    });
    let sets: Vec<_> = grammars
        .flat_map(|grammar| grammar.symbols().filter_map(|symbol| grammar.characters(symbol)))
        .collect();
    partition(&Vec::from_iter(sets.iter().map(|set| &**set)))
}

/// The largest sets of characters that are in some of the `sets`, and that none of those cuts.
pub(super) fn partition(sets: &[&CharSet]) -> Result<Vec<CharSet>, Stop> {
    let mut edges: Vec<u32> =
        sets.iter().flat_map(|set| set.ranges()).flat_map(|&(low, high)| [low, high + 1]).collect();
    edges.sort_unstable();
    edges.dedup();
    // The stretch from each edge to the next is in the same sets throughout.
    let stretches = |&(low, high): &(u32, u32)| {
        edges.partition_point(|&edge| edge < low)..edges.partition_point(|&edge| edge <= high)
    };
    let ranges = sets.iter().flat_map(|set| set.ranges());
    let overlaps: u64 = ranges.map(|range| stretches(range).len() as u64).sum();
    // Each class is also tried against each atom, which costs far less than a part of it does.
    let trials = sets.iter().filter(|set| set.len() > 1).count() as u64 * edges.len() as u64;
    if overlaps.max(trials / 64) > limits::CLASS_PARTS {
        let limit = limits::CLASS_PARTS;
        return Err(Stop::Beyond(format!(
            "the classes of characters overlap in more than {limit} parts"
        )));
    }
    let mut holders = vec![Vec::new(); edges.len()];
    for (index, set) in sets.iter().enumerate() {
        for range in set.ranges() {
            holders[stretches(range)].iter_mut().for_each(|list| list.push(index));
        }
    }
    let mut atoms: BTreeMap<Vec<usize>, Vec<(u32, u32)>> = BTreeMap::new();
    for (bounds, list) in edges.windows(2).zip(holders).filter(|(_, list)| !list.is_empty()) {
        atoms.entry(list).or_default().push((bounds[0], bounds[1] - 1));
    }
    Ok(atoms.into_values().map(CharSet::new).collect())
}

fn uses_a_class(system: &System<'_>) -> bool {
    let SourceMap::Grammar(map) = &system.map else { return false };
    let in_use = Subnet::whole(&system.net).below(system.net.marked());
    in_use.iter().any(|place| map.characters(place).is_some_and(|set| set.len() > 1))
}
