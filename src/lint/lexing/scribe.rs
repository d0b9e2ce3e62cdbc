//! Finds a text that a lexer reads as a given row of tokens, or shows that there is none.
//!
//! It searches the product of the lexer with itself. One copy reads the token in hand. Another goes on
//! for each earlier token that could still grow, and must never come to a match, since the lexer would
//! then have taken that one. What is in doubt counts in favour of the text.

use std::cell::Cell;
use std::collections::{BTreeSet, VecDeque};
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::draft::{Draft, Modes, Place};
use super::stages::{Company, Stage, Stages};
use crate::base::budget::Stop;
use crate::base::id::Id;
use crate::model::ModeId;
use crate::question::parse::{MakerId, Menu};

/// The tasks that a guess, an example and a proof may spend on one token.
const GUESS: usize = 100;
const EXAMPLE: usize = 500;
const PROOF: usize = 50_000;

/// A token that nests has no end of states, so its search ends after so many tasks.
const NESTING: usize = 1_000;

/// One token of a row.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Want {
    /// Any of these will do. With none and no text, it is a place where nothing grows.
    makers: Vec<MakerId>,
    /// `None` where they depend on the mode.
    starts: Option<Rc<[Stage]>>,
    /// It is written so, whatever the lexer makes of that.
    text: Option<String>,
}

enum Task {
    /// A token begins.
    Begin,
    /// It may end at this stage.
    End(Stage),
    /// It goes on from there.
    Extend(Stage),
}

/// A level is the number of wanted tokens that a draft has.
struct Search<'s> {
    wants: &'s [Want],
    /// The text begins with its first token, in any mode that has that.
    is_excerpt: bool,
    /// The highest level is served first.
    queues: Vec<VecDeque<(Task, Draft)>>,
    seen: FxHashSet<(usize, Stage, bool, Place)>,
    /// Where a token has begun with nothing growing, so that no filler could do any better.
    cleared: FxHashSet<(usize, Modes)>,
    furthest: (usize, Draft),
    /// It has tried everything, in vain.
    is_exhausted: bool,
    /// As that of [`Obstacles`].
    horizon: Option<usize>,
    /// Those that have won where the first wanted token ended or was cut short.
    rivals: BTreeSet<MakerId>,
}

/// Why no text is read as a row.
#[derive(Clone)]
pub(crate) struct Obstacles {
    /// Those that win against its first token.
    pub(crate) rivals: BTreeSet<MakerId>,
    /// For a token that nests: the texts with more characters than this were not all tried.
    pub(crate) horizon: Option<usize>,
}

pub(crate) struct Scribe<'a> {
    pub(super) stages: Stages<'a>,
    mode_count: usize,
    has_given_up: &'a Cell<bool>,
    proofs: FxHashMap<Vec<Want>, Option<Obstacles>>,
    guesses: FxHashMap<Vec<Want>, bool>,
}

impl Want {
    pub(crate) fn spelt(self, text: String) -> Self {
        Self { text: Some(text), ..self }
    }

    pub(crate) fn makers(&self) -> &[MakerId] {
        &self.makers
    }
}

impl<'a> Scribe<'a> {
    pub(super) fn new(stages: Stages<'a>, has_given_up: &'a Cell<bool>) -> Self {
        let modes = stages.design.makers.values().iter().map(|own| own.mode.index() + 1);
        let (proofs, guesses) = Default::default();
        Self { mode_count: modes.max().unwrap_or(1), stages, has_given_up, proofs, guesses }
    }

    pub(crate) fn company(&mut self, makers: &[MakerId]) -> Result<Company, Stop> {
        self.stages.company(makers)
    }

    /// One of the `makers`, at a place where the parser has the lexer look for a `company` too.
    pub(crate) fn want(&mut self, makers: &[MakerId], company: Company) -> Result<Want, Stop> {
        let goes_by_mode = self.stages.design.goes_by_mode;
        let starts = (!goes_by_mode).then(|| self.stages.beside(makers, company)).transpose()?;
        Ok(Want { makers: makers.into(), starts, text: None })
    }

    /// The last of some makers, in a lexer that has just those, in this order.
    pub(crate) fn last_of(&mut self, makers: &[MakerId]) -> Result<Want, Stop> {
        let starts = Some([self.stages.begin(Menu::of(makers))?].into());
        Ok(Want { makers: makers.last().copied().into_iter().collect(), starts, text: None })
    }

    /// A shortest text of a maker, whatever its rivals do.
    pub(crate) fn own_text(&mut self, maker: MakerId) -> Result<Option<String>, Stop> {
        let alone = self.last_of(&[maker])?;
        self.text_of(alone)
    }

    pub(crate) fn text_of(&mut self, want: Want) -> Result<Option<String>, Stop> {
        let (count, draft) = self.excerpt(&[want], PROOF)?.furthest;
        Ok((count > 0).then_some(draft.text))
    }

    pub(crate) fn can_write(&mut self, wants: &[Want]) -> Result<bool, Stop> {
        Ok(self.obstacles(wants)?.is_none())
    }

    /// As [`Self::can_write`], but it may say no where a text is hard to find.
    pub(crate) fn can_soon_write(&mut self, wants: &[Want]) -> Result<bool, Stop> {
        self.stages.budget.spend(wants.iter().map(|want| 2 + want.makers.len()).sum())?;
        if let Some(&known) = self.guesses.get(wants) {
            return Ok(known);
        }
        let (count, _) = self.excerpt(wants, GUESS)?.furthest;
        Ok(*self.guesses.entry(wants.into()).or_insert(count == wants.len()))
    }

    /// Whether a text of a token is soon found after which nothing can grow, with or without fillers.
    pub(crate) fn can_seal(&mut self, want: &Want) -> Result<bool, Stop> {
        let nothing = self.want(&[], Company::NONE)?;
        self.can_soon_write(&[want.clone(), nothing])
    }

    /// `None` if a text is read as the row, or may be.
    pub(crate) fn obstacles(&mut self, wants: &[Want]) -> Result<Option<&Obstacles>, Stop> {
        self.stages.budget.spend(wants.iter().map(|want| 2 + want.makers.len()).sum())?;
        if !self.proofs.contains_key(wants) {
            let Search { furthest: (count, _), rivals, is_exhausted, horizon, .. } =
                self.excerpt(wants, PROOF)?;
            self.has_given_up.set(self.has_given_up.get() || count < wants.len() && !is_exhausted);
            self.proofs.insert(wants.into(), is_exhausted.then_some(Obstacles { rivals, horizon }));
        }
        Ok(self.proofs[wants].as_ref())
    }

    /// Goes on with a draft for as many of the `wants` as it soon finds a way to, and tells how many.
    pub(crate) fn write(&mut self, draft: Draft, wants: &[Want]) -> Result<(usize, Draft), Stop> {
        Ok(self.search(wants, vec![draft], false, EXAMPLE)?.furthest)
    }

    /// What the lexer takes from the front of a text where a token is wanted, with its length.
    pub(crate) fn read(
        &mut self,
        want: &Want,
        mode: ModeId,
        text: &str,
    ) -> Result<Option<(MakerId, usize)>, Stop> {
        let first = self.starts(want, mode)?[0];
        self.stages.read(first, text)
    }

    fn starts(&mut self, want: &Want, mode: ModeId) -> Result<Rc<[Stage]>, Stop> {
        want.starts.clone().map_or_else(|| self.stages.in_mode(mode), Ok)
    }

    fn excerpt<'s>(&mut self, wants: &'s [Want], patience: usize) -> Result<Search<'s>, Stop> {
        let makers = wants.iter().take(1).flat_map(|want| &want.makers);
        let modes = BTreeSet::from_iter(makers.map(|&own| self.stages.design.makers[own].mode));
        self.search(wants, modes.into_iter().map(Draft::within).collect(), true, patience)
    }

    fn search<'s>(
        &mut self,
        wants: &'s [Want],
        drafts: Vec<Draft>,
        is_excerpt: bool,
        patience: usize,
    ) -> Result<Search<'s>, Stop> {
        let queues = (0..=wants.len()).map(|_| VecDeque::new()).collect();
        let furthest = (0, drafts.first().cloned().unwrap_or_default());
        let (seen, cleared, is_exhausted, horizon, rivals) = Default::default();
        let mut search = Search {
            wants,
            is_excerpt,
            queues,
            seen,
            cleared,
            furthest,
            is_exhausted,
            horizon,
            rivals,
        };
        search.queues[0].extend(drafts.into_iter().map(|draft| (Task::Begin, draft)));
        let mut idle = 0;
        while let Some(level) = search.queues.iter().rposition(|queue| !queue.is_empty())
            && let Some((task, draft)) = search.queues[level].pop_front()
        {
            self.stages.budget.spend(4 + (draft.text.len() + wants.len()) / 8)?;
            // A token that nests has only a few states for each length, and no end of lengths.
            idle += 1 + (draft.text.len() - draft.last.0) / 32;
            if level > search.furthest.0 {
                (search.furthest, idle) = ((level, draft.clone()), 0);
            }
            match task {
                _ if level == wants.len() || idle > patience => return Ok(search),
                Task::End(stage) if idle > NESTING && self.is_lost_in_nesting(&search, stage) => {
                    search.horizon = Some(draft.text.chars().count().saturating_sub(1));
                    break;
                }
                Task::Begin => self.begin(&mut search, level, draft)?,
                Task::End(stage) => self.end(&mut search, level, stage, draft),
                Task::Extend(stage) => self.extend(&mut search, level, stage, &draft)?,
            }
        }
        Ok(Search { is_exhausted: true, ..search })
    }

    /// Whether a single token is sought, which has lost so far and is deep within itself.
    fn is_lost_in_nesting(&self, search: &Search, stage: Stage) -> bool {
        let [Want { makers, .. }] = search.wants else { return false };
        !search.rivals.is_empty() && makers.iter().any(|&own| self.stages.is_nested(stage, own))
    }

    fn begin(&mut self, search: &mut Search, level: usize, mut draft: Draft) -> Result<(), Stop> {
        let (want, mode) = (&search.wants[level], draft.place.modes.current);
        draft.last = (draft.text.len(), mode);
        if draft.place.growing.is_empty() {
            search.cleared.insert((level, draft.place.modes.clone()));
            if want.makers.is_empty() && want.text.is_none() {
                search.queues[level + 1].push_back((Task::Begin, draft));
                return Ok(());
            }
        }
        let starts = self.starts(want, mode)?;
        starts.iter().for_each(|&stage| search.reach(level, stage, draft.clone()));
        let Some(text) = &want.text else { return Ok(()) };
        let mut makers = want.makers.iter().copied();
        let maker = makers.find(|&own| self.stages.design.makers[own].mode == mode);
        if (maker.is_some() || want.makers.is_empty())
            && let Some(draft) = self.append(&draft, text)?
        {
            let stage = self.stages.after_text(starts[0], text)?;
            self.conclude(&mut search.queues[level + 1], maker, stage, &draft);
        }
        Ok(())
    }

    fn end(&mut self, search: &mut Search, level: usize, stage: Stage, draft: Draft) {
        let (stages, want) = (&self.stages, &search.wants[level]);
        let winners = stages.ending(stage).winners;
        for &winner in &winners {
            // An empty token that leaves the mode as it is would be read without end.
            if draft.is_between_tokens() && stages.design.makers[winner].mode_changes.is_empty() {
                continue;
            }
            if self.is_of_use(search, level, winner, &draft) {
                self.conclude(&mut search.queues[level], Some(winner), Some(stage), &draft);
            }
            if want.text.is_none() && want.makers.contains(&winner) {
                self.conclude(&mut search.queues[level + 1], Some(winner), Some(stage), &draft);
            }
        }
        if let (0, true, &[only]) = (level, search.is_excerpt, &want.makers[..])
            && !draft.is_between_tokens()
            && (stages.taken_by(stage, only).next().is_none()
                || !stages.is_open(stage)
                || stages.matching(stage).any(|(own, _)| own == only))
        {
            search.rivals.extend(winners);
        }
        search.queues[level].push_back((Task::Extend(stage), draft));
    }

    /// Whether a maker can stand before the next wanted token, and may help it to be read.
    fn is_of_use(&self, search: &Search, level: usize, maker: MakerId, draft: &Draft) -> bool {
        let own = &self.stages.design.makers[maker];
        let is_cleared = || search.cleared.contains(&(level, draft.place.modes.clone()));
        own.is_filler()
            && !(search.is_excerpt && level == 0)
            && !(own.mode_changes.is_empty() && is_cleared())
    }

    fn extend(
        &mut self,
        search: &mut Search,
        level: usize,
        stage: Stage,
        draft: &Draft,
    ) -> Result<(), Stop> {
        let (stages, want) = (&self.stages, &search.wants[level]);
        stages.budget.spend(want.makers.len() + stages.fillers(stage).len())?;
        let fillers = stages.fillers(stage).iter();
        let fillers = fillers.filter(|&&own| self.is_of_use(search, level, own, draft));
        let makers = want.makers.iter().filter(|_| want.text.is_none()).chain(fillers);
        let mut sets = Vec::from_iter(makers.flat_map(|&own| stages.taken_by(stage, own)));
        sets.sort_unstable();
        sets.dedup();
        let all = draft.place.growing.iter().copied().chain([stage]);
        for character in self.stages.characters(&sets, all)? {
            if let Some(longer) = self.append(draft, character.encode_utf8(&mut [0; 4]))?
                && let Some(next) = self.stages.after(stage, character)?
            {
                search.reach(level, next, longer);
            }
        }
        Ok(())
    }

    /// `None` if an earlier token would swallow some of the text.
    fn append(&mut self, draft: &Draft, text: &str) -> Result<Option<Draft>, Stop> {
        let mut growing = Vec::new();
        'stages: for &(mut stage) in &draft.place.growing {
            for character in text.chars() {
                match self.stages.after(stage, character)? {
                    Some(next) if self.stages.ending(next).is_binding => return Ok(None),
                    Some(next) => stage = next,
                    None => continue 'stages,
                }
            }
            growing.extend((!growing.contains(&stage)).then_some(stage));
        }
        let place = Place { growing, modes: draft.place.modes.clone() };
        Ok(Some(Draft { text: [&draft.text, text].concat(), last: draft.last, place }))
    }

    /// Ends the token in hand as one of `maker`, and has the next begin.
    fn conclude(
        &self,
        queue: &mut VecDeque<(Task, Draft)>,
        maker: Option<MakerId>,
        stage: Option<Stage>,
        draft: &Draft,
    ) {
        let mut modes = vec![draft.place.modes.clone()];
        for &change in maker.iter().flat_map(|&own| &self.stages.design.makers[own].mode_changes) {
            modes = modes.into_iter().flat_map(|own| own.after(change, self.mode_count)).collect();
            modes.sort_unstable_by_key(|own| own.current);
            modes.dedup();
        }
        let mut growing = draft.place.growing.clone();
        growing.extend(stage.filter(|own| self.stages.is_open(*own) && !growing.contains(own)));
        for modes in modes {
            let place = Place { growing: growing.clone(), modes };
            queue.push_front((
                Task::Begin,
                Draft { text: draft.text.clone(), last: draft.last, place },
            ));
        }
    }
}

impl Search<'_> {
    fn reach(&mut self, level: usize, stage: Stage, draft: Draft) {
        if self.seen.insert((level, stage, draft.is_between_tokens(), draft.place.clone())) {
            self.queues[level].push_back((Task::End(stage), draft));
        }
    }
}
