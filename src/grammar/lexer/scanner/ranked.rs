//! Takes the longest match, but never gives one up for a character of lower precedence. Of two that
//! end together it takes that of higher precedence, and then the earlier.

use std::cmp::Reverse;
use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Scan, Scanner, StartId, StateId};
use crate::base::budget::Stop;
use crate::base::charset::CharSet;
use crate::grammar::lexer::threads::Thread;
use crate::grammar::lexer::{Address, Instruction, PatternId, Program};

/// A state, and the pattern that wins if the token ends there.
type Stage = (StateId, Option<PatternId>);

/// It learns as it reads, and serves any number of texts. The program has no conditions.
#[derive(Default)]
pub(crate) struct RankedScanner {
    pub(crate) scanner: Scanner,
    first_stages: FxHashMap<StartId, Stage>,
    /// Where a character leads if it is taken, and whether it is a separator.
    moves: FxHashMap<(StateId, char), Option<(Stage, bool)>>,
}

pub(crate) struct Catch {
    pub(crate) token: Option<(PatternId, Range<usize>)>,
    /// Where the separators end.
    pub(crate) skipped_to: usize,
    /// Some token has taken a character, whether or not that led to a match.
    pub(crate) has_begun: bool,
}

/// How some entries stand after one text. Each is known by its position among them.
pub(crate) struct Standing {
    pub(crate) alive: Vec<u32>,
    /// Those that match the text, the best first.
    pub(crate) ended: Vec<u32>,
}

impl RankedScanner {
    pub(crate) fn find(
        &mut self,
        scan: Scan<'_>,
        start: StartId,
        offset: usize,
    ) -> Result<Catch, Stop> {
        if !self.first_stages.contains_key(&start) {
            let state = self.scanner.first_state(scan, start, offset)?;
            self.first_stages.insert(start, self.stage(scan.program, state));
        }
        let (mut state, mut winner) = self.first_stages[&start];
        let mut catch = Catch { token: None, skipped_to: offset, has_begun: false };
        let (mut end, mut characters) = (offset, scan.text[offset..].chars());
        loop {
            if let Some(pattern) = winner {
                catch.token = Some((pattern, catch.skipped_to..end));
            }
            let Some(character) = characters.next() else { break };
            let Some((stage, is_separator)) = self.after(scan, state, character)? else { break };
            (state, winner) = stage;
            end += character.len_utf8();
            if is_separator {
                catch.skipped_to = end;
            } else {
                catch.has_begun = true;
            }
        }
        scan.budget.spend(1 + end - offset)?;
        Ok(catch)
    }

    #[inline]
    pub(super) fn after(
        &mut self,
        scan: Scan<'_>,
        from: StateId,
        character: char,
    ) -> Result<Option<(Stage, bool)>, Stop> {
        match self.moves.get(&(from, character)) {
            Some(&known) => Ok(known),
            None => self.learn(scan, from, character),
        }
    }

    /// The ways in which the entries can stand, for as long as two are alive. Only characters are
    /// tried that some entry other than the `follower` takes.
    pub(crate) fn survey(
        &mut self,
        scan: Scan<'_>,
        entries: &[Address],
        follower: Option<u32>,
    ) -> Result<Vec<Standing>, Stop> {
        let start = self.scanner.start(entries);
        let mut pending = vec![self.scanner.first_state(scan, start, 0)?];
        let mut seen = FxHashSet::from_iter(pending.iter().copied());
        let mut standings = Vec::new();
        while let Some(state) = pending.pop() {
            let threads = self.scanner.states[state].threads.clone();
            let mut alive = Vec::from_iter(threads.iter().map(|thread| thread.entry));
            alive.dedup();
            if alive.len() > 1 {
                for character in telling_characters(scan.program, &threads, follower) {
                    let next = self.scanner.step(scan, state, character, 0)?;
                    pending.extend(seen.insert(next).then_some(next));
                }
            }
            let ended = ended(scan.program, &threads).iter().map(|(own, _)| own.entry).collect();
            standings.push(Standing { alive, ended });
        }
        Ok(standings)
    }

    /// Whether all the characters that a token can start with pass a test.
    pub(crate) fn starts_only_with(
        &mut self,
        scan: Scan<'_>,
        entry: Address,
        passes: fn(char) -> bool,
    ) -> Result<bool, Stop> {
        let start = self.scanner.start(&[entry]);
        let state = self.scanner.first_state(scan, start, 0)?;
        Ok(takers(scan.program, &self.scanner.states[state].threads)
            .all(|(own, set)| scan.program.separators.contains(&own.at) || set.chars().all(passes)))
    }

    fn stage(&self, program: &Program, state: StateId) -> Stage {
        let ended = ended(program, &self.scanner.states[state].threads);
        (state, ended.first().map(|&(_, pattern)| pattern))
    }

    fn learn(
        &mut self,
        scan: Scan<'_>,
        from: StateId,
        character: char,
    ) -> Result<Option<(Stage, bool)>, Stop> {
        let program = scan.program;
        let threads = &self.scanner.states[from].threads;
        let takers = || takers(program, threads);
        let movers = || takers().filter(|(_, set)| set.contains(character)).map(|(own, _)| own);
        let separates = |thread: Thread| program.separators.contains(&thread.at);
        let is_separator = movers().all(separates);
        let precedence = movers().map(|thread| program.precedence(thread.at)).max();
        let goes_on = match ended(program, threads).first() {
            None => precedence.is_some(),
            Some(&(done, _)) if precedence != Some(program.precedence(done.at)) => {
                precedence > Some(program.precedence(done.at))
            }
            Some(&(done, _)) => {
                // Among separators, a token that has ended gives way only to more of itself.
                let is_among_separators = takers().any(|(thread, _)| separates(thread));
                let is_own = movers().any(|thread| thread.entry == done.entry);
                !is_separator && (is_own || !is_among_separators)
            }
        };
        let next = goes_on.then(|| self.scanner.step(scan, from, character, 0)).transpose()?;
        let next = next.map(|state| (self.stage(program, state), is_separator));
        self.moves.insert((from, character), next);
        Ok(next)
    }
}

fn takers<'a>(
    program: &'a Program,
    threads: &'a [Thread],
) -> impl Iterator<Item = (Thread, &'a CharSet)> {
    threads.iter().filter_map(|&thread| match program.instructions[thread.at] {
        Instruction::Take(set, _) => Some((thread, &program.sets[set])),
        _ => None,
    })
}

/// The threads that accept, the best first.
pub(super) fn ended(program: &Program, threads: &[Thread]) -> Vec<(Thread, PatternId)> {
    let accepted = |&thread: &Thread| match program.instructions[thread.at] {
        Instruction::Accept(pattern) => Some((thread, pattern)),
        _ => None,
    };
    let mut ended = Vec::from_iter(threads.iter().filter_map(accepted));
    ended.sort_by_key(|(thread, _)| (Reverse(program.precedence(thread.at)), thread.entry));
    ended
}

/// One character for each way in which the threads can go on, unless only the `follower` does.
fn telling_characters(program: &Program, threads: &[Thread], follower: Option<u32>) -> Vec<char> {
    let leaders = takers(program, threads).filter(|(thread, _)| Some(thread.entry) != follower);
    let wanted = CharSet::new(leaders.flat_map(|(_, set)| set.ranges()).copied());
    let ranges = takers(program, threads).flat_map(|(_, set)| set.ranges());
    let bounds = ranges.flat_map(|&(low, high)| [low, high + 1]).filter_map(char::from_u32);
    let mut characters = Vec::from_iter(bounds.filter(|&bound| wanted.contains(bound)));
    characters.sort_unstable();
    characters.dedup();
    characters
}
