//! Runs the recogniser over a row of characters or tokens.

use rustc_hash::FxHashMap;

use super::chart::{Chart, SetId};
use super::prediction::Predictions;
use super::table::{Table, too_many_exceptions};
use crate::base::budget::{Budget, Stop, within_memory};
use crate::base::id::IdVec;
use crate::base::limits;
use crate::grammar::{Item, Step, TerminalId, VariableId};

/// An input. Its positions start at 0 and grow, but need not be dense.
pub(crate) trait Letters {
    /// The terminals that match at a position, and the next position. `None` at the end.
    fn at(&mut self, position: u32) -> Option<(&[TerminalId], u32)>;
}

impl Letters for &[TerminalId] {
    fn at(&mut self, position: u32) -> Option<(&[TerminalId], u32)> {
        Some((std::slice::from_ref(self.get(position as usize)?), position + 1))
    }
}

pub(crate) enum Outcome {
    /// With a derivation, if one was asked for.
    Accepted(Option<Vec<Step>>),
    Rejected(Rejection),
    /// The verdict rests on the [`TerminalId::UNKNOWN`] that this item waits for at this position.
    Open(Item, u32),
}

pub(crate) struct Rejection {
    /// No sentence goes on as the input does here.
    pub(crate) position: u32,
    pub(crate) expected: Vec<(TerminalId, Item)>,
    /// The input up to there is a sentence.
    pub(crate) could_end: bool,
    /// A variable whose exception ruled out the input between these positions, at that point.
    pub(crate) exception: Option<(VariableId, u32, u32)>,
}

/// A chart that starts at some position: that of the whole input, or that of something excluded.
struct Run<'a> {
    chart: Chart<'a>,
    positions: IdVec<SetId, u32>,
    /// Where a match of its root can end, in order.
    ends: Vec<u32>,
    /// The first item to wait for something unknown.
    unknown: Option<(Item, u32)>,
    last_excluded: Option<(VariableId, u32, u32)>,
}

struct Recognition<'a, L> {
    table: &'a Table,
    letters: L,
    predictions: &'a mut Predictions,
    budget: &'a Budget,
    /// The runs for what is excluded, by its variable and its start. They go on as far as is asked.
    exclusions: FxHashMap<(VariableId, u32), Run<'a>>,
    exclusion_bytes: usize,
    /// Something unknown within an exception, which leaves a yes in doubt as much as a no.
    unknown_exclusion: Option<(Item, u32)>,
}

/// Whether `root`, which no production has in its body, derives all the letters.
pub(crate) fn recognise(
    table: &Table,
    root: VariableId,
    letters: impl Letters,
    wants_tree: bool,
    predictions: &mut Predictions,
    budget: &Budget,
) -> Result<Outcome, Stop> {
    let exclusions = FxHashMap::default();
    let mut this = Recognition {
        table,
        letters,
        predictions,
        budget,
        exclusions,
        exclusion_bytes: 0,
        unknown_exclusion: None,
    };
    let mut run = this.start(root, 0, wants_tree)?;
    let mut furthest = SetId::default();
    while this.read_letter(&mut run, 0)? {
        if run.chart.is_open(run.chart.last_set()) || run.chart.accepted().is_some() {
            furthest = run.chart.last_set();
        }
    }
    let position = run.positions[furthest];
    let is_at_end = this.letters.at(position).is_none();
    if is_at_end {
        this.read_end(&mut run, 0)?;
    }
    let accepted = run.chart.accepted().filter(|_| is_at_end);
    if let Some((item, position)) =
        this.unknown_exclusion.or(run.unknown.filter(|_| accepted.is_none()))
    {
        return Ok(Outcome::Open(item, position));
    }
    Ok(match accepted {
        Some(whole) => {
            let derivation =
                wants_tree.then(|| run.chart.derivation(whole, this.predictions, budget));
            Outcome::Accepted(derivation.transpose()?)
        }
        None => Outcome::Rejected(Rejection {
            position,
            expected: run.chart.expected(furthest, this.predictions).collect(),
            could_end: run.ends.contains(&position),
            exception: run.last_excluded.filter(|&(.., end)| end >= position),
        }),
    })
}

impl<'a, L: Letters> Recognition<'a, L> {
    fn start(
        &mut self,
        root: VariableId,
        position: u32,
        wants_tree: bool,
    ) -> Result<Run<'a>, Stop> {
        let chart = Chart::new(self.table, root, wants_tree, self.predictions, self.budget)?;
        let mut run = Run {
            chart,
            positions: IdVec::default(),
            ends: Vec::new(),
            unknown: None,
            last_excluded: None,
        };
        self.note_set(&mut run, position);
        Ok(run)
    }

    /// `false` if the input or the run is at its end.
    fn read_letter(&mut self, run: &mut Run<'a>, depth: usize) -> Result<bool, Stop> {
        let set = run.chart.last_set();
        let position = run.positions[set];
        let Some((terminals, next)) = self.letters.at(position).filter(|_| run.chart.is_open(set))
        else {
            return Ok(false);
        };
        for &terminal in terminals {
            run.chart.scan(set, terminal, position, self.predictions);
        }
        self.close_set(run, next, depth).map(|()| true)
    }

    /// Matches the end of the input for as long as that might lead to a sentence.
    fn read_end(&mut self, run: &mut Run<'a>, depth: usize) -> Result<(), Stop> {
        // Each open rule may ask for it, at each of its symbols, but only a loop asks for more.
        let mut times_left = run.positions.len() + self.table.items.len();
        loop {
            let set = run.chart.last_set();
            if run.chart.accepted().is_some()
                || !run.chart.expects(set, TerminalId::END, self.predictions)
            {
                return Ok(());
            }
            let endless =
                || Stop::Beyond("the grammar asks for the end of the input without end".into());
            times_left = times_left.checked_sub(1).ok_or_else(endless)?;
            run.chart.scan(set, TerminalId::END, run.positions[set], self.predictions);
            self.close_set(run, run.positions[set], depth)?;
        }
    }

    fn close_set(&mut self, run: &mut Run<'a>, position: u32, depth: usize) -> Result<(), Stop> {
        while let Some(completion) = run.chart.complete(self.predictions, self.budget)? {
            let start = run.positions[completion.origin];
            let excluded = self.table.excluded[completion.variable];
            if excluded.map(|root| self.matches(root, start, position, depth + 1)).transpose()?
                == Some(true)
            {
                run.last_excluded = Some((completion.variable, start, position));
            } else {
                run.chart.admit(completion, self.predictions);
            }
        }
        run.chart.seal(self.predictions, self.budget)?;
        self.note_set(run, position);
        Ok(())
    }

    fn note_set(&self, run: &mut Run<'a>, position: u32) {
        let set = run.positions.push(position);
        run.ends.extend(run.chart.accepted().map(|_| position));
        if run.unknown.is_none() && run.chart.expects(set, TerminalId::UNKNOWN, self.predictions) {
            let mut expected = run.chart.expected(set, self.predictions);
            let found = expected.find(|&(terminal, _)| terminal == TerminalId::UNKNOWN);
            run.unknown = found.map(|(_, item)| (item, position));
        }
    }

    /// Whether `root` derives the input from `start` to `end`.
    fn matches(
        &mut self,
        root: VariableId,
        start: u32,
        end: u32,
        depth: usize,
    ) -> Result<bool, Stop> {
        /// A run this short is made again sooner than it is kept.
        const SHORT_RUN: usize = 16;
        if depth > limits::NESTED_EXCEPTIONS {
            return Err(too_many_exceptions());
        }
        let mut run = match self.exclusions.remove(&(root, start)) {
            Some(kept) => {
                self.exclusion_bytes -= kept.chart.bytes();
                kept
            }
            None => self.start(root, start, false)?,
        };
        while run.positions[run.chart.last_set()] < end && self.read_letter(&mut run, depth)? {}
        if self.letters.at(run.positions[run.chart.last_set()]).is_none() {
            self.read_end(&mut run, depth)?;
        }
        let does_match = run.ends.binary_search(&end).is_ok();
        self.unknown_exclusion = self.unknown_exclusion.or(run.unknown.filter(|_| !does_match));
        if run.positions.len() > SHORT_RUN {
            self.exclusion_bytes += run.chart.bytes();
            within_memory(4 * self.exclusion_bytes)?;
            self.exclusions.insert((root, start), run);
        }
        Ok(does_match)
    }
}
