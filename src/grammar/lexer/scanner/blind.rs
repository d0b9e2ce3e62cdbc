//! Steps through the states of a program with no text at hand, to tell what it can do with any.

use std::rc::Rc;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::ranked::ended;
use super::{RankedScanner, Scan, StateId};
use crate::base::budget::{Budget, Stop};
use crate::base::charset::CharSet;
use crate::base::id::Lists;
use crate::grammar::lexer::threads::Thread;
use crate::grammar::lexer::{Address, Instruction, PatternId, Program, SetId};

/// Sets with no more characters than this are tried in full, which is quicker than parting them.
const FEW_CHARACTERS: u64 = 8;

/// The first of each kind that [`plainness`] tells apart, and the first after the surrogates.
const LANDMARKS: &str = "a0A !\n\u{c0}\u{e000}";

/// Every condition is in doubt to it. An entry is known by its position among those of its start.
pub(crate) struct BlindScanner<'a> {
    scan: Scan<'a>,
    ranked: RankedScanner,
    /// It moves as a [`RankedScanner`] does.
    is_ranked: bool,
    /// A state that many keywords pass has a thread for each, which are not gone through again.
    endings: Lists<StateId, (u32, bool)>,
    sets: FxHashMap<StateId, Vec<SetId>>,
    representatives: FxHashMap<Vec<SetId>, Rc<[char]>>,
}

impl<'a> BlindScanner<'a> {
    pub(crate) fn new(program: &'a Program, is_ranked: bool, budget: &'a Budget) -> Self {
        let (mut ranked, sets, representatives): (RankedScanner, _, _) = Default::default();
        ranked.scanner.is_blind = true;
        // Moves are remembered only where the text goes on.
        let scan = Scan { program, text: " ", budget };
        Self { scan, ranked, is_ranked, endings: Lists::default(), sets, representatives }
    }

    pub(crate) fn first(&mut self, entries: &[Address]) -> Result<StateId, Stop> {
        let start = self.ranked.scanner.start(entries);
        self.ranked.scanner.first_state(self.scan, start, 0).inspect(|_| self.note_endings())
    }

    /// `None` if no entry takes the character.
    pub(crate) fn after(
        &mut self,
        from: StateId,
        character: char,
    ) -> Result<Option<StateId>, Stop> {
        self.scan.budget.spend(1)?;
        let next = if self.is_ranked {
            self.ranked.after(self.scan, from, character)?.map(|((state, _), _)| state)
        } else {
            let state = self.ranked.scanner.next_state(self.scan, from, character, 0)?;
            (!self.threads(state).is_empty()).then_some(state)
        };
        self.note_endings();
        Ok(next)
    }

    fn note_endings(&mut self) {
        for state in &self.ranked.scanner.states.values()[self.endings.len()..] {
            let threads = if state.accepts.is_some() { &state.threads[..] } else { &[] };
            let mut all = ended(self.scan.program, threads);
            all.sort_by_key(|(thread, _)| !thread.has_ended);
            self.endings.push(all.iter().map(|(thread, _)| (thread.entry, thread.is_in_doubt)));
        }
    }

    pub(crate) fn is_open(&self, state: StateId) -> bool {
        self.ranked.scanner.states[state].is_open
    }

    /// The entries that match what led to a state, the best first, and whether each is in doubt.
    pub(crate) fn ended(&self, state: StateId) -> &[(u32, bool)] {
        &self.endings[state]
    }

    /// The pattern that a [`Scanner`](super::Scanner) reports if its match ends at a state.
    pub(crate) fn accepted(&self, state: StateId) -> Option<PatternId> {
        self.ranked.scanner.states[state].accepts.map(|(pattern, _)| pattern)
    }

    /// The first entry that has come as far as a state.
    pub(crate) fn foremost(&self, state: StateId) -> Option<u32> {
        self.threads(state).first().map(|thread| thread.entry)
    }

    /// Whether an entry is deep within a rule that uses itself.
    pub(crate) fn is_nested(&self, state: StateId, entry: u32) -> bool {
        let mut threads = self.threads(state).iter().filter(|own| own.entry == entry);
        threads.any(|&own| self.ranked.scanner.stacks.is_nested(own))
    }

    /// What one entry can take next, or else any.
    pub(crate) fn taken(&self, state: StateId, entry: Option<u32>) -> impl Iterator<Item = SetId> {
        let mut threads = self.threads(state);
        if let Some(entry) = entry {
            threads = &threads[threads.partition_point(|own| own.entry < entry)..];
            threads = &threads[..threads.partition_point(|own| own.entry == entry)];
        }
        threads.iter().filter_map(|thread| self.set_at(thread.at))
    }

    /// The characters that some entries can begin with, after any separators.
    pub(crate) fn openers(&mut self, entries: &[Address]) -> Result<CharSet, Stop> {
        let (state, program) = (self.first(entries)?, self.scan.program);
        let own = self.threads(state).iter().filter(|own| !program.separators.contains(&own.at));
        let sets = own.filter_map(|thread| self.set_at(thread.at));
        Ok(CharSet::new(sets.flat_map(|set| program.sets[set].ranges()).copied()))
    }

    /// Characters of the `wanted` sets, the plainest first: one for each way in which the `states`
    /// can go on together. The sets are among those that they take.
    pub(crate) fn characters(
        &mut self,
        wanted: &[SetId],
        states: impl Iterator<Item = StateId>,
    ) -> Result<Vec<char>, Stop> {
        let Scan { program, budget, .. } = self.scan;
        let wanted = wanted.iter().map(|&set| &program.sets[set]);
        let is_few = |set: &CharSet| set.ranges().len() as u64 <= FEW_CHARACTERS;
        if wanted.clone().all(is_few)
            && wanted.clone().map(CharSet::len).sum::<u64>() <= FEW_CHARACTERS
        {
            return Ok(plainest_first(wanted.flat_map(CharSet::chars).collect()));
        }
        let mut sets = Vec::new();
        for state in states {
            if !self.sets.contains_key(&state) {
                self.sets.insert(state, distinct(self.taken(state, None).collect()));
            }
            sets.extend(&self.sets[&state]);
        }
        let sets = distinct(sets);
        let all = match self.representatives.get(&sets) {
            Some(known) => known.clone(),
            None => {
                let all = representatives(program, &sets, budget)?.into();
                self.representatives.entry(sets).or_insert(all).clone()
            }
        };
        budget.spend(all.len())?;
        let is_wanted = |&own: &char| wanted.clone().any(|set| set.contains(own));
        Ok(all.iter().copied().filter(is_wanted).collect())
    }

    fn threads(&self, state: StateId) -> &[Thread] {
        &self.ranked.scanner.states[state].threads
    }

    fn set_at(&self, address: Address) -> Option<SetId> {
        match self.scan.program.instructions[address] {
            Instruction::Take(set, _) => Some(set),
            _ => None,
        }
    }
}

fn distinct(mut sets: Vec<SetId>) -> Vec<SetId> {
    sets.sort_unstable();
    sets.dedup();
    sets
}

/// The plainest of each group of characters that are in the same ones of the `sets`.
fn representatives(program: &Program, sets: &[SetId], budget: &Budget) -> Result<Vec<char>, Stop> {
    let mut borders = Vec::from_iter(LANDMARKS.chars().map(|own| (u32::from(own), None)));
    for (index, &set) in sets.iter().enumerate() {
        let points = program.sets[set].ranges().iter().flat_map(|&(low, high)| [low, high + 1]);
        borders.extend(points.map(|point| (point, Some(index))));
    }
    budget.spend(borders.len().saturating_mul(1 + sets.len() / 64))?;
    borders.sort_unstable();
    let mut holders = FixedBitSet::with_capacity(sets.len());
    let mut plainest = FxHashMap::<FixedBitSet, char>::default();
    for border in borders.chunk_by(|one, other| one.0 == other.0) {
        border.iter().filter_map(|&(_, set)| set).for_each(|set| holders.toggle(set));
        let Some(character) = char::from_u32(border[0].0) else { continue };
        if plainest.get(&holders).is_none_or(|&known| plainness(character) < plainness(known)) {
            plainest.insert(holders.clone(), character);
        }
    }
    Ok(plainest_first(plainest.into_values().collect()))
}

fn plainest_first(mut characters: Vec<char>) -> Vec<char> {
    characters.sort_unstable_by_key(|&own| plainness(own));
    characters.dedup();
    characters
}

/// The lower, the better it reads in an example.
fn plainness(character: char) -> (u8, char) {
    let kind = match character {
        'a'..='z' => 0,
        '0'..='9' => 1,
        'A'..='Z' => 2,
        ' ' => 3,
        _ if character.is_ascii_graphic() => 4,
        '\n' => 5,
        _ if character.is_alphanumeric() => 6,
        _ => 7,
    };
    (kind, character)
}
