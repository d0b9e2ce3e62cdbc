//! A grammar under LR tables, for the engines that settle conflicts before they see any text.

use std::ops::Range;
use std::sync::OnceLock;

use super::general::expectations;
use super::{Cause, Detail, Fate, NodeKind, Obstacle, Reading, Rejection, Token, Tree};
use crate::base::budget::{Budget, Stop, within_memory};
use crate::base::pool::Pool;
use crate::grammar::earley::{self, Outcome, Predictions};
use crate::grammar::lr::{Action, Departure, Ending, Parser, StateId};
use crate::grammar::{Step, TerminalId};
use crate::model::Grammar;
use crate::source::Span;
use crate::translate::text::{LrGrammar, Terminal};

/// What stands next in a text.
pub(super) enum Next {
    Token(Token),
    /// One that the lexer finds only by trying more than the parser allows.
    Misplaced(Token),
    /// No token starts here.
    Stray(Range<u32>),
    Open(Obstacle),
    End,
}

/// A text, and the way to cut it up.
pub(super) trait TokenSource {
    /// What stands at a byte, for a parser in `state`, or else for one that would take anything.
    fn at(&mut self, start: u32, state: Option<StateId>) -> Result<Next, Stop>;

    /// Why the parser has no use for a token, if the lexer is to blame.
    fn blame(&mut self, _rejection: &Rejection) -> Result<Cause, Stop> {
        Ok(Cause::Syntax)
    }
}

pub(super) struct TableParser<'a> {
    grammar: &'a Grammar,
    pub(super) own: LrGrammar,
    /// Made when a text is first rejected.
    general: OnceLock<Result<earley::Table, Stop>>,
    predictions: Pool<Predictions>,
}

/// A text, as far as it has been read.
#[derive(Default)]
struct Progress {
    /// The terminals of the tokens that are not hidden.
    input: Vec<TerminalId>,
    /// All the tokens, if they are wanted.
    tokens: Option<Vec<Token>>,
    end: u32,
}

impl<'a> TableParser<'a> {
    pub(super) fn new(grammar: &'a Grammar, own: LrGrammar) -> Self {
        Self { grammar, own, general: OnceLock::new(), predictions: Pool::default() }
    }

    /// The reading from whichever start gets furthest.
    pub(super) fn read(
        &self,
        source: &mut impl TokenSource,
        length: u32,
        detail: Detail,
        budget: &Budget,
    ) -> Result<Reading, Stop> {
        let readings = self.own.table.entries().iter().rev();
        let readings = readings.map(|&entry| self.read_from(entry, source, length, detail, budget));
        let merit = |reading: &Reading| match &reading.fate {
            Fate::Rejected(Rejection { at, cause, .. }) => {
                (0, matches!(cause, Cause::Conflict { .. }), at.start)
            }
            Fate::Open(_) => (1, false, 0),
            Fate::Accepted(_) => (2, false, 0),
        };
        let best = readings.collect::<Result<Vec<_>, _>>()?.into_iter().max_by_key(merit);
        best.ok_or_else(|| Stop::Beyond("the grammar has no start".into()))
    }

    fn read_from(
        &self,
        entry: StateId,
        source: &mut impl TokenSource,
        length: u32,
        detail: Detail,
        budget: &Budget,
    ) -> Result<Reading, Stop> {
        let wants_steps = detail.tree || !self.own.guards.is_empty();
        let mut parser = Parser::new(&self.own.table, entry, wants_steps, budget);
        let tokens = (detail.tokens || detail.tree).then(Vec::new);
        let mut progress = Progress { tokens, ..Progress::default() };
        let (last, ending) = loop {
            match self.next(source, Some(parser.state()), &mut progress)? {
                Next::Token(token) if parser.feed(self.terminal(&token))? => {}
                Next::End => break (Next::End, parser.finish()?),
                refused => break (refused, Ending::Refused),
            }
        };
        let tokens = progress.tokens.take().unwrap_or_default();
        let fate = match (ending, last) {
            (_, Next::Open(obstacle)) => Fate::Open(obstacle),
            (Ending::Accepted(steps), _) => self.accepted(&steps, &tokens, length, detail),
            (Ending::Ambiguous, _) => Fate::Open(Obstacle {
                at: None,
                span: self.grammar.declarations.generalised.unwrap_or_default(),
                what: "what the parser makes of two parses of the text",
            }),
            (Ending::Refused, last) => {
                let mut rejection = self.rejection(&mut parser, &last, length)?;
                if let Cause::Syntax = rejection.cause {
                    let read = progress.input.len() - usize::from(!matches!(last, Next::End));
                    let conflict = self.conflict(entry, source, progress, read, budget);
                    rejection.cause = conflict.map_or_else(|| source.blame(&rejection), Ok)?;
                }
                Fate::Rejected(rejection)
            }
        };
        Ok(Reading { fate, tokens: if detail.tokens { tokens } else { Vec::new() } })
    }

    /// Reads on to the next thing that is not hidden.
    fn next(
        &self,
        source: &mut impl TokenSource,
        state: Option<StateId>,
        progress: &mut Progress,
    ) -> Result<Next, Stop> {
        loop {
            let next = source.at(progress.end, state)?;
            let (Next::Token(token) | Next::Misplaced(token)) = &next else {
                return Ok(next);
            };
            progress.end = token.range.end;
            if let Some(tokens) = &mut progress.tokens {
                tokens.push(token.clone());
                within_memory(2 * size_of_val(&tokens[..]))?;
            }
            if !token.is_hidden {
                progress.input.push(self.terminal(token));
                return Ok(next);
            }
        }
    }

    fn terminal(&self, token: &Token) -> TerminalId {
        let known =
            token.symbol.and_then(|own| self.own.map.terminal_ids.get(&Terminal::Token(own)));
        known.copied().unwrap_or(TerminalId::UNKNOWN)
    }

    fn accepted(&self, steps: &[Step], tokens: &[Token], length: u32, detail: Detail) -> Fate {
        let LrGrammar { table, map, guards, passages, .. } = &self.own;
        let reduced = steps.iter().filter_map(|step| step.reduction());
        if let Some(&span) = reduced.clone().find_map(|production| guards.get(&production)) {
            return Fate::Open(Obstacle { at: None, span, what: "a predicate" });
        }
        Fate::Accepted(detail.tree.then(|| {
            let visible = Vec::from_iter(tokens.iter().filter(|token| !token.is_hidden));
            let leaf = |position: u32| match visible.get(position as usize) {
                Some(token) => (token.range.clone(), Some(NodeKind::Token(token.symbol))),
                None => (length..length, None),
            };
            let mut tree =
                Tree::of_derivation(steps, self.grammar, (&table.productions, map), leaf);
            tree.note_passages(passages, reduced);
            tree
        }))
    }

    fn rejection(&self, parser: &mut Parser, last: &Next, length: u32) -> Result<Rejection, Stop> {
        let LrGrammar { table, map, .. } = &self.own;
        let (at, found, cause) = match last {
            Next::Token(token) | Next::Misplaced(token) => {
                (token.range.clone(), token.symbol, Cause::Syntax)
            }
            Next::Stray(range) => (range.clone(), None, Cause::NoToken),
            Next::End | Next::Open(_) => (length..length, None, Cause::Syntax),
        };
        let mut expected = parser.expected()?;
        expected.retain(|(_, item)| table.productions.heads[item.production] != table.root);
        let expected = expectations(self.grammar, map, expected);
        Ok(Rejection { at, found, expected, could_end: parser.finish()? != Ending::Refused, cause })
    }

    /// The conflict that cost the parser the text after `read` tokens, if the rules derive it. The
    /// verdict stands without this, so it is given up where it would take long.
    fn conflict(
        &self,
        entry: StateId,
        source: &mut impl TokenSource,
        mut progress: Progress,
        read: usize,
        budget: &Budget,
    ) -> Option<Cause> {
        const STEPS: u64 = 20_000_000;
        const STEPS_PER_TOKEN: u64 = 500;
        let table = &self.own.table;
        if table.conflicts.item_count() == 0 {
            return None;
        }
        loop {
            match self.next(source, None, &mut progress).ok()? {
                Next::Token(_) | Next::Misplaced(_) => {}
                Next::Stray(_) | Next::Open(_) => return None,
                Next::End => break,
            }
        }
        let input = &progress.input[..];
        let budget = budget.portion(STEPS + STEPS_PER_TOKEN * input.len() as u64);
        let general = self.general.get_or_init(|| earley::Table::new(table.productions.clone()));
        let general = general.as_ref().ok()?;
        let outcome = self.predictions.lend(|predictions| {
            earley::recognise(general, table.root, input, true, predictions, &budget)
        });
        let Ok(Outcome::Accepted(Some(steps))) = outcome else { return None };
        let Departure { conflict, wanted } = table.last_departure(entry, &steps, input, read)?;
        let taken = match table.method.followed(conflict) {
            &[first, ..] => self.span(first),
            [] => {
                let &(level, _) = table.method.ranking.terminal_levels.get(&conflict.terminal)?;
                self.grammar.declarations.levels[level].span
            }
        };
        Some(Cause::Conflict { taken, lost: self.span(wanted) })
    }

    /// The alternative that is reduced, or the token in one that is shifted.
    fn span(&self, action: Action) -> Span {
        let LrGrammar { table, map, spans, .. } = &self.own;
        match action {
            Action::Reduce(production) => spans[production],
            Action::Shift(target) => {
                let item = table.shifted_items(target).next();
                item.map(|item| self.grammar.span(map.awaited(item))).unwrap_or_default()
            }
        }
    }
}
