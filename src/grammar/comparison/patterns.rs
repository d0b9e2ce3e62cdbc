//! The lexer automaton of some patterns, written out in full, so that two can be compared.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use crate::base::budget::{Budget, Stop};
use crate::base::charset::CharSet;
use crate::base::graph::shortest_path;
use crate::base::id::{Id, IdVec, id_type};
use crate::base::limits;
use crate::grammar::lexer::{Address, BlindScanner, Instruction, PatternId, Program};

id_type!(
    /// The default is the first.
    pub(crate) DfaState
);

/// What a lexer takes is the text up to the last state that accepts.
#[derive(Default)]
pub(crate) struct Dfa {
    pub(crate) accepts: IdVec<DfaState, Option<PatternId>>,
    pub(crate) edges: IdVec<DfaState, Vec<(CharSet, DfaState)>>,
}

/// Stretches of characters that none of the sets cuts, each with its first character.
fn stretches<'a>(sets: impl Iterator<Item = &'a CharSet>) -> Vec<(char, (u32, u32))> {
    let bounds = sets.flat_map(CharSet::ranges).flat_map(|&(low, high)| [low, high + 1]);
    let mut bounds = Vec::from_iter(bounds);
    bounds.sort_unstable();
    bounds.dedup();
    let first = |range| Some((CharSet::new([range]).chars().next()?, range));
    bounds.windows(2).filter_map(|two| first((two[0], two[1] - 1))).collect()
}

/// Whether a pattern has a condition, or something that cannot be run.
fn looks_around(program: &Program, entries: &[Address]) -> bool {
    let next = |at: Address| {
        let all = match program.instructions[at] {
            Instruction::Fork(ref ways) => ways.to_vec(),
            Instruction::Take(_, to) | Instruction::Lazy(to) | Instruction::Count(to) => vec![to],
            Instruction::Call { entry: into, then }
            | Instruction::Round { body: into, then, .. } => {
                vec![into, then]
            }
            Instruction::Check(..)
            | Instruction::Unknown(_)
            | Instruction::Return
            | Instruction::Accept(_) => Vec::new(),
        };
        all.into_iter().map(|to| ((), to))
    };
    let does =
        |at| matches!(program.instructions[at], Instruction::Check(..) | Instruction::Unknown(_));
    shortest_path(entries.iter().copied(), next, does).is_some()
}

impl Dfa {
    /// `None` if the patterns look around, or have too many states, as those that nest do.
    pub(crate) fn new(
        program: &Program,
        entries: &[Address],
        budget: &Budget,
    ) -> Result<Option<Self>, Stop> {
        if looks_around(program, entries) {
            return Ok(None);
        }
        let (mut this, mut scanner) = (Self::default(), BlindScanner::new(program, false, budget));
        let mut states = vec![scanner.first(entries)?];
        let mut ids = FxHashMap::from_iter([(states[0], DfaState::default())]);
        while let Some(&state) = states.get(this.edges.len()) {
            if states.len() > limits::COMPARED_LEXER_STATES {
                return Ok(None);
            }
            let taken = BTreeSet::from_iter(scanner.taken(state, None));
            let sets = Vec::from_iter(taken.into_iter().map(|own| &program.sets[own]));
            let mut targets: BTreeMap<DfaState, Vec<(u32, u32)>> = BTreeMap::new();
            let mut by_sets = FxHashMap::default();
            for (character, range) in stretches(sets.iter().copied()) {
                budget.spend(4 + sets.len())?;
                let holders = Vec::from_iter(sets.iter().map(|set| set.contains(character)));
                let next = match by_sets.get(&holders) {
                    Some(&known) => known,
                    None => scanner.after(state, character)?,
                };
                by_sets.insert(holders, next);
                if let Some(next) = next {
                    let id = *ids.entry(next).or_insert_with(|| {
                        states.push(next);
                        DfaState::from_index(states.len() - 1)
                    });
                    targets.entry(id).or_default().push(range);
                }
            }
            this.accepts.push(scanner.accepted(state));
            this.edges.push(targets.into_iter().map(|(to, own)| (CharSet::new(own), to)).collect());
        }
        Ok(Some(this))
    }

    /// A shortest text after which what the two accept does not `agree`.
    pub(crate) fn disagreement(
        both: [&Self; 2],
        budget: &Budget,
        agree: impl Fn([Option<PatternId>; 2]) -> bool,
    ) -> Result<Option<String>, Stop> {
        let mut spent = Ok(());
        let next = |states: [Option<DfaState>; 2]| {
            let edges = [0, 1].map(|side| states[side].map_or(&[][..], |at| &both[side].edges[at]));
            let sets = edges.iter().copied().flatten().map(|(set, _)| set);
            let others = stretches(sets).into_iter().map(|(first, _)| first);
            let mut all = Vec::from_iter(('a'..='z').chain('0'..='9').chain(others));
            spent = spent.clone().and_then(|()| budget.spend(all.len() * (1 + edges[0].len())));
            all.retain(|_| spent.is_ok());
            all.into_iter().map(move |character| {
                let target = |edges: &[(CharSet, DfaState)]| {
                    edges.iter().find(|(set, _)| set.contains(character)).map(|&(_, to)| to)
                };
                (character, edges.map(target))
            })
        };
        let differs = |states: [Option<DfaState>; 2]| {
            !agree([0, 1].map(|side| both[side].accepts[states[side]?]))
        };
        let found = shortest_path([[Some(DfaState::default()); 2]], next, differs);
        spent.map(|()| found.map(|(_, text)| text.into_iter().collect()))
    }
}
