//! Runs the general recogniser where what is expected decides which tokens are read.
//!
//! Tokens may overlap, so several sets of the chart can be alive at one offset. A [`Policy`] tells
//! how each of them goes on from there.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::general::{expectations, obstacle};
use super::{
    Cause, Detail, Fate, NodeKind, Obstacle, Reading, Rejection, Token, Tree, character_at,
};
use crate::base::budget::{Budget, Stop, within_memory};
use crate::base::id::{Id, IdVec, id_type};
use crate::grammar::earley::{Chart, Completion, Predictions, SetId, Table};
use crate::grammar::{Step, TerminalId, VariableId};
use crate::model::{Grammar, SymbolId};
use crate::translate::text::{Flattening, ProductionMap, Terminal};

/// A lexer at work on one text.
pub(super) trait Policy {
    /// What it works out once for some expected terminals, and uses for any number of texts.
    type Context;
    /// The tokens compete, so that one that cannot be run leaves a yes as open as a no.
    const IS_EXCLUSIVE: bool;

    /// Each expected token comes once.
    fn context(&mut self, expected: &[(TerminalId, SymbolId)]) -> Self::Context;

    /// Adds the ways to go on from `site`. It is asked at the end of the text too.
    fn moves(
        &mut self,
        context: &Self::Context,
        site: Site,
        moves: &mut Vec<Move>,
    ) -> Result<(), Stop>;
}

#[derive(Clone, Copy)]
pub(super) struct Site {
    pub(super) offset: usize,
    /// Nothing has been read, not even an empty token.
    pub(super) is_first: bool,
    /// Something has been skipped since the last token.
    pub(super) follows_skip: bool,
}

pub(super) enum Move {
    /// An expected terminal, which may be empty.
    Take(TerminalId, Token),
    /// The same is expected after this, which is hidden and not empty.
    Skip(Token),
    Doubt(Obstacle),
}

pub(super) struct LatticeParser<'a> {
    pub(super) grammar: &'a Grammar,
    pub(super) table: Table,
    pub(super) root: VariableId,
    pub(super) map: ProductionMap,
}

/// What a parser learns from its texts, under one kind of policy.
pub(super) struct Memory<C> {
    predictions: Predictions,
    /// With whether [`TerminalId::UNKNOWN`] is expected.
    contexts: IdVec<ContextId, (C, bool)>,
    /// By [`Chart::outlook`].
    context_ids: FxHashMap<Box<[u32]>, ContextId>,
}

impl<C> Default for Memory<C> {
    fn default() -> Self {
        let (predictions, contexts, context_ids) = Default::default();
        Self { predictions, contexts, context_ids }
    }
}

pub(super) struct Outcome {
    /// A rejection is at one character, and has no more cause than [`Cause::Syntax`].
    pub(super) reading: Reading,
    /// What was read or skipped just before a rejection.
    pub(super) last: Option<Token>,
}

impl<'a> LatticeParser<'a> {
    /// The `flattening` of the `grammar` is over tokens.
    pub(super) fn new(
        grammar: &'a Grammar,
        flattening: Flattening<'_>,
        starts: &[SymbolId],
    ) -> Result<Self, Stop> {
        let (productions, root, map) = flattening.starting_at(starts);
        Ok(Self { grammar, table: Table::new(productions)?, root, map })
    }

    /// The tokens that the rules use.
    pub(super) fn tokens(&self) -> impl Iterator<Item = SymbolId> {
        self.map.terminals.values().iter().filter_map(Terminal::token)
    }

    pub(super) fn read<P: Policy>(
        &self,
        policy: &mut P,
        memory: &mut Memory<P::Context>,
        text: &str,
        detail: Detail,
        budget: &Budget,
    ) -> Result<Outcome, Stop> {
        // Only a derivation tells which of the tokens that overlap are those of the text.
        let wants_derivation = detail.tree || detail.tokens;
        let predictions = &mut memory.predictions;
        let mut run = Run {
            chart: Chart::new(&self.table, self.root, wants_derivation, predictions, budget)?,
            parser: self,
            policy,
            memory,
            text,
            budget,
            sets: IdVec::default(),
            traces: IdVec::default(),
            arrivals: BinaryHeap::new(),
            offset: 0,
            ways: Vec::new(),
            doubt: None,
            outlook: Vec::new(),
        };
        match run.search()? {
            Some((whole, way)) => run.acceptance(whole, way, detail),
            None => Ok(run.rejection(detail)),
        }
    }
}

id_type!(ContextId);
id_type!(TraceId);

/// A token that has been read, with one that can stand before it.
struct Trace {
    token: Token,
    previous: Option<TraceId>,
}

/// A set that is alive at the offset in hand, with what led there.
#[derive(Clone, Copy)]
struct Way {
    set: SetId,
    last: Option<TraceId>,
}

/// A move that has yet to reach its end.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Arrival {
    end: u32,
    /// `None` for a skip.
    terminal: Option<TerminalId>,
    from: SetId,
    trace: TraceId,
}

struct Run<'r, P: Policy> {
    parser: &'r LatticeParser<'r>,
    policy: &'r mut P,
    memory: &'r mut Memory<P::Context>,
    text: &'r str,
    budget: &'r Budget,
    chart: Chart<'r>,
    /// With the root's match of the text up to each, if there is one.
    sets: IdVec<SetId, (ContextId, Option<Completion>)>,
    traces: IdVec<TraceId, Trace>,
    arrivals: BinaryHeap<Reverse<Arrival>>,
    offset: u32,
    ways: Vec<Way>,
    /// The first thing that could not be followed.
    doubt: Option<Obstacle>,
    outlook: Vec<u32>,
}

impl<P: Policy> Run<'_, P> {
    /// The match of the whole text. Without one, the ways are left at the furthest point.
    fn search(&mut self) -> Result<Option<(Completion, Way)>, Stop> {
        self.note_set(None);
        let (mut moves, mut empty_rounds) = (Vec::new(), 0);
        loop {
            let is_at_end = self.offset as usize == self.text.len();
            let sentence = |&way: &Way| Some((self.sets[way.set].1?, way));
            if is_at_end && let Some(found) = self.ways.iter().find_map(sentence) {
                return Ok(Some(found));
            }
            for index in 0..self.ways.len() {
                self.leave(self.ways[index], is_at_end, &mut moves)?;
            }
            let is_halted = P::IS_EXCLUSIVE && self.doubt.is_some();
            let Some(&Reverse(Arrival { end, .. })) = self.arrivals.peek().filter(|_| !is_halted)
            else {
                return Ok(None);
            };
            // Each open rule may take an empty token at each of its symbols. Only a loop takes more.
            empty_rounds = if end == self.offset { empty_rounds + 1 } else { 0 };
            let symbols = self.parser.table.productions.bodies.item_count();
            if 2 * empty_rounds > self.sets.len() + symbols + 1 {
                return Err(Stop::Beyond("the grammar takes empty tokens without end".into()));
            }
            self.arrive(end)?;
        }
    }

    /// Sets out on every move of a way.
    fn leave(&mut self, way: Way, is_at_end: bool, moves: &mut Vec<Move>) -> Result<(), Stop> {
        let Memory { predictions, contexts, .. } = &*self.memory;
        let (context, expects_unknown) = &contexts[self.sets[way.set].0];
        if *expects_unknown && self.doubt.is_none() {
            let LatticeParser { grammar, map, .. } = self.parser;
            let mut expected = self.chart.expected(way.set, predictions);
            let unknown = expected.find(|&(terminal, _)| terminal == TerminalId::UNKNOWN);
            let at = character_at(self.text, self.offset);
            self.doubt = unknown.map(|(_, item)| obstacle(grammar, map, item, at));
        }
        let follows_skip = way.last.is_some_and(|last| self.traces[last].token.is_hidden);
        let site =
            Site { offset: self.offset as usize, is_first: way.last.is_none(), follows_skip };
        self.policy.moves(context, site, moves)?;
        if is_at_end && self.chart.expects(way.set, TerminalId::END, predictions) {
            let end = Token { symbol: None, range: self.offset..self.offset, is_hidden: false };
            moves.push(Move::Take(TerminalId::END, end));
        }
        self.budget.spend(1 + moves.len())?;
        for next in moves.drain(..) {
            let (terminal, token) = match next {
                Move::Take(terminal, token) => (Some(terminal), token),
                Move::Skip(token) => (None, token),
                Move::Doubt(obstacle) => {
                    self.doubt.get_or_insert(obstacle);
                    continue;
                }
            };
            let end = token.range.end;
            let trace = self.traces.push(Trace { token, previous: way.last });
            self.arrivals.push(Reverse(Arrival { end, terminal, from: way.set, trace }));
        }
        within_memory(self.traces.len() * 4 * size_of::<Trace>())
    }

    /// Makes the ways at `offset` out of the moves that end there.
    fn arrive(&mut self, offset: u32) -> Result<(), Stop> {
        let predictions = &mut self.memory.predictions;
        self.offset = offset;
        self.ways.clear();
        let mut first_token = None;
        while let Some(&Reverse(Arrival { end, terminal, from, trace })) = self.arrivals.peek()
            && end == offset
        {
            self.arrivals.pop();
            if let Some(terminal) = terminal {
                self.chart.scan(from, terminal, trace.index() as u32, predictions);
                first_token.get_or_insert(trace);
            } else if self.ways.last().is_none_or(|way| way.set != from) {
                self.ways.push(Way { set: from, last: Some(trace) });
            }
        }
        if first_token.is_none() {
            return Ok(());
        }
        // What is excluded would have to be cut into tokens in every way, which no engine does.
        while let Some(completion) = self.chart.complete(predictions, self.budget)? {
            let span = self.parser.grammar.span(self.parser.map.excluded[&completion.variable]);
            let at = Some(character_at(self.text, offset));
            self.doubt.get_or_insert(Obstacle { at, span, what: "an exception among tokens" });
        }
        self.chart.seal(predictions, self.budget)?;
        self.note_set(first_token);
        Ok(())
    }

    /// Makes a way of the last set of the chart.
    fn note_set(&mut self, last: Option<TraceId>) {
        let Memory { predictions, contexts, context_ids } = &mut *self.memory;
        let set = self.chart.last_set();
        self.chart.outlook(set, &mut self.outlook);
        let context = context_ids.get(&self.outlook[..]).copied().unwrap_or_else(|| {
            let expected = self.chart.expected(set, predictions);
            let token =
                |(terminal, _)| Some((terminal, self.parser.map.terminals[terminal].token()?));
            let mut tokens = Vec::from_iter(expected.filter_map(token));
            tokens.sort_unstable();
            tokens.dedup();
            let expects_unknown = self.chart.expects(set, TerminalId::UNKNOWN, predictions);
            let id = contexts.push((self.policy.context(&tokens), expects_unknown));
            context_ids.insert(self.outlook[..].into(), id);
            id
        });
        self.sets.push((context, self.chart.accepted()));
        self.ways.push(Way { set, last });
    }

    /// The tokens up to `last`, from that one backwards.
    fn path(&self, last: Option<TraceId>) -> impl Iterator<Item = &Token> {
        let ids = std::iter::successors(last, |&id| self.traces[id].previous);
        ids.map(|id| &self.traces[id].token)
    }

    fn acceptance(&self, whole: Completion, way: Way, detail: Detail) -> Result<Outcome, Stop> {
        let LatticeParser { grammar, table, map, .. } = self.parser;
        let steps = match detail.tree || detail.tokens {
            true => self.chart.derivation(whole, &self.memory.predictions, self.budget)?,
            false => Vec::new(),
        };
        let trace = |position: u32| &self.traces[TraceId::from_index(position as usize)];
        let tree = detail.tree.then(|| {
            Tree::of_derivation(&steps, grammar, (&table.productions, map), |position| {
                let token = &trace(position).token;
                (token.range.clone(), is_in_text(token).then_some(NodeKind::Token(token.symbol)))
            })
        });
        let skipped = |last| self.path(last).take_while(|token| token.is_hidden);
        let shifted = steps.iter().rev().filter_map(|step| match *step {
            Step::Shift(position) => Some(trace(position)),
            Step::Reduce(_) => None,
        });
        let backwards = skipped(way.last)
            .chain(shifted.flat_map(|own| [&own.token].into_iter().chain(skipped(own.previous))));
        let reading = Reading { fate: Fate::Accepted(tree), tokens: listed(backwards, detail) };
        Ok(Outcome { reading, last: None })
    }

    fn rejection(mut self, detail: Detail) -> Outcome {
        let doubt = self.doubt.take();
        let items = |way: &Way| self.chart.expected(way.set, &self.memory.predictions);
        let expected = self.ways.iter().rev().flat_map(items);
        let fate = match doubt {
            Some(obstacle) => Fate::Open(obstacle),
            None => Fate::Rejected(Rejection {
                at: character_at(self.text, self.offset),
                found: None,
                expected: expectations(self.parser.grammar, &self.parser.map, expected),
                could_end: self.ways.iter().any(|way| self.sets[way.set].1.is_some()),
                cause: Cause::Syntax,
            }),
        };
        let last = self.ways.last().and_then(|way| way.last);
        let tokens = listed(self.path(last), detail);
        Outcome { reading: Reading { fate, tokens }, last: self.path(last).next().cloned() }
    }
}

/// All are but the end.
fn is_in_text(token: &Token) -> bool {
    token.symbol.is_some() || !token.range.is_empty()
}

fn listed<'t>(backwards: impl Iterator<Item = &'t Token>, detail: Detail) -> Vec<Token> {
    let wanted = backwards.take_while(|_| detail.tokens).filter(|token| is_in_text(token));
    let mut tokens = Vec::from_iter(wanted.cloned());
    tokens.reverse();
    tokens
}
