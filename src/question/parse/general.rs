//! A grammar's productions under the general recogniser, for every engine that takes any derivation.

use std::ops::Range;
use std::sync::OnceLock;

use super::{Cause, Expected, Fate, NodeKind, Obstacle, Rejection, Tree};
use crate::base::budget::{Budget, Stop};
use crate::base::pool::Pool;
use crate::grammar::earley::{self, Letters, Outcome, Predictions, Table};
use crate::grammar::{Item, TerminalId, VariableId};
use crate::model::{Expr, Grammar, SymbolId, SymbolKind};
use crate::read::Engine;
use crate::source::Span;
use crate::translate::text::{Alphabet, Flattening, Predicates, ProductionMap, Terminal};

/// A text, as the characters or tokens that a recogniser takes.
pub(super) trait Row {
    fn letters<'a>(&'a self, map: &'a ProductionMap) -> impl Letters + 'a;
    /// The bytes of the letter at a position, and the token that it is. Past the last, the end.
    fn letter(&self, position: u32) -> (Range<u32>, Option<NodeKind>);
}

/// One way to take the predicates.
pub(super) struct Prepared {
    pub(super) table: Table,
    pub(super) root: VariableId,
    pub(super) map: ProductionMap,
    pub(super) predictions: Pool<Predictions>,
}

pub(super) struct GeneralParser<'a> {
    grammar: &'a Grammar,
    flatten: Box<dyn Fn(Predicates) -> Result<Prepared, Stop> + Send + Sync + 'a>,
    pub(super) lenient: Prepared,
    /// Made when a text first needs it.
    strict: OnceLock<Result<Prepared, Stop>>,
}

impl<'a> GeneralParser<'a> {
    pub(super) fn new(
        grammar: &'a Grammar,
        engine: &'a Engine,
        starts: &[SymbolId],
        alphabet: Alphabet,
    ) -> Result<Self, Stop> {
        let starts = starts.to_vec();
        let flatten = move |predicates| {
            let (productions, root, map) =
                Flattening::new(grammar, engine, alphabet, predicates).starting_at(&starts);
            Ok(Prepared {
                table: Table::new(productions)?,
                root,
                map,
                predictions: Pool::default(),
            })
        };
        Ok(Self {
            grammar,
            lenient: flatten(Predicates::Hold)?,
            flatten: Box::new(flatten),
            strict: OnceLock::new(),
        })
    }

    pub(super) fn parse(
        &self,
        row: &impl Row,
        wants_tree: bool,
        budget: &Budget,
    ) -> Result<Fate, Stop> {
        let Some(span) = self.lenient.map.first_predicate else {
            return self.lenient.parse(self.grammar, row, wants_tree, budget);
        };
        let strict = self.strict.get_or_init(|| (self.flatten)(Predicates::Fail));
        let sure =
            strict.as_ref().map_err(Stop::clone)?.parse(self.grammar, row, wants_tree, budget)?;
        let Fate::Rejected(without) = sure else { return Ok(sure) };
        Ok(match self.lenient.parse(self.grammar, row, false, budget)? {
            Fate::Accepted(_) => {
                let what = "a predicate or an order of alternatives";
                Fate::Open(Obstacle { at: Some(without.at), span, what })
            }
            other => other,
        })
    }
}

impl Prepared {
    fn parse(
        &self,
        grammar: &Grammar,
        row: &impl Row,
        wants_tree: bool,
        budget: &Budget,
    ) -> Result<Fate, Stop> {
        let Self { table, root, map, predictions } = self;
        let outcome = predictions.lend(|own| {
            earley::recognise(table, *root, row.letters(map), wants_tree, own, budget)
        })?;
        Ok(match outcome {
            Outcome::Accepted(steps) => Fate::Accepted(steps.map(|steps| {
                Tree::of_derivation(&steps, grammar, (&table.productions, map), |at| row.letter(at))
            })),
            Outcome::Open(item, position) => {
                Fate::Open(obstacle(grammar, map, item, row.letter(position).0))
            }
            Outcome::Rejected(earley::Rejection { position, expected, could_end, exception }) => {
                let (at, kind) = row.letter(position);
                let cause =
                    exception.map_or(Cause::Syntax, |(variable, start, end)| Cause::Exception {
                        range: row.letter(start).0.start..row.letter(end).0.start,
                        excluded: grammar.span(map.excluded[&variable]),
                    });
                let found = if let Some(NodeKind::Token(symbol)) = kind { symbol } else { None };
                Fate::Rejected(Rejection {
                    at,
                    found,
                    expected: expectations(grammar, map, expected),
                    could_end,
                    cause,
                })
            }
        })
    }
}

/// The terminals that items wait for, in the terms of the model.
pub(super) fn expectations(
    grammar: &Grammar,
    map: &ProductionMap,
    items: impl IntoIterator<Item = (TerminalId, Item)>,
) -> Vec<(Expected, Span)> {
    let expectation = |(terminal, item)| {
        let expected = match &map.terminals[terminal] {
            Terminal::End => Expected::End,
            Terminal::Unknown => return None,
            Terminal::Character(set) => Expected::Character(set.clone()),
            Terminal::Token(symbol) => Expected::Symbol(*symbol),
            Terminal::AnyTokenBut(_) => Expected::AnyToken,
        };
        Some((expected, grammar.span(map.awaited(item))))
    };
    items.into_iter().filter_map(expectation).collect()
}

/// For an item that waits for [`TerminalId::UNKNOWN`] at this place in the text.
pub(super) fn obstacle(
    grammar: &Grammar,
    map: &ProductionMap,
    item: Item,
    at: Range<u32>,
) -> Obstacle {
    let expr = map.awaited(item);
    let what = match grammar.expr(expr) {
        Expr::Symbol(symbol) if grammar.kind(symbol) == SymbolKind::Undefined => {
            "a name that is not defined"
        }
        Expr::Symbol(_) => "a terminal whose text the grammar does not give",
        _ => "a condition",
    };
    Obstacle { at: Some(at), span: grammar.span(expr), what }
}
