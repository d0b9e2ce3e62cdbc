//! Grammars in which the first alternative that matches is kept: pest's.

use super::{
    Cause, Detail, Expected, Fate, NodeKind, Obstacle, Reading, Recogniser, Rejection, Tree,
    character_at,
};
use crate::base::budget::{Budget, Stop};
use crate::grammar::peg::{Decision, Expression, ExpressionId, Machine, Outcome, Visit};
use crate::model::{Expr, ExprId, Grammar, SymbolId};
use crate::source::Span;
use crate::translate::text::{Label, Peg};

pub(super) struct OrderedParser<'a> {
    grammar: &'a Grammar,
    peg: Peg,
}

impl Recogniser for OrderedParser<'_> {
    fn read(&self, text: &str, detail: Detail, budget: &Budget) -> Result<Reading, Stop> {
        let fate = match Machine::new(&self.peg.expressions, text, detail.tree)
            .run(self.peg.root, budget)?
        {
            Outcome::Accepted(visits) => Fate::Accepted(detail.tree.then(|| self.tree(visits))),
            Outcome::Open(id, position) => {
                let (at, span) =
                    (Some(character_at(text, position)), self.span(id).unwrap_or_default());
                Fate::Open(Obstacle { at, span, what: "a name that is not defined" })
            }
            Outcome::Rejected { position, expected, suspects } => {
                let is_own_end = |&id: &ExpressionId| {
                    matches!(self.peg.expressions[id], Expression::End) && self.span(id).is_none()
                };
                let is_to_blame =
                    |&suspect: &Decision| self.gets_further(text, suspect, position, budget);
                Fate::Rejected(Rejection {
                    at: character_at(text, position),
                    found: None,
                    could_end: expected.iter().any(is_own_end),
                    expected: expected.into_iter().filter_map(|id| self.expectation(id)).collect(),
                    cause: suspects
                        .into_iter()
                        .filter(is_to_blame)
                        .find_map(|own| self.cause(own))
                        .unwrap_or(Cause::Syntax),
                })
            }
        };
        Ok(Reading { fate, tokens: Vec::new() })
    }
}

impl<'a> OrderedParser<'a> {
    pub(super) fn new(grammar: &'a Grammar, starts: &[SymbolId]) -> Self {
        Self { grammar, peg: Peg::new(grammar, starts) }
    }

    fn span(&self, id: ExpressionId) -> Option<Span> {
        Some(self.grammar.span(*self.peg.origins.get(&id)?))
    }

    fn expectation(&self, id: ExpressionId) -> Option<(Expected, Span)> {
        let expected = match &self.peg.expressions[id] {
            Expression::Character(set) => Expected::Character(set.clone()),
            Expression::End => Expected::End,
            _ => match self.grammar.expr(*self.peg.origins.get(&id)?) {
                // What reads the stack goes by its own word.
                Expr::Symbol(symbol) => Expected::Symbol(symbol),
                _ => return None,
            },
        };
        Some((expected, self.span(id)?))
    }

    /// Whether the text would be read past `position` if a decision went the other way.
    fn gets_further(&self, text: &str, decision: Decision, position: u32, budget: &Budget) -> bool {
        let machine = Machine::new(&self.peg.expressions, text, false).overruling(decision);
        match machine.run(self.peg.root, budget) {
            Ok(Outcome::Accepted(_)) => true,
            Ok(Outcome::Rejected { position: reached, .. }) => reached > position,
            Ok(Outcome::Open(..)) | Err(_) => false,
        }
    }

    fn cause(&self, Decision { expression, index, start, end }: Decision) -> Option<Cause> {
        let grammar = self.grammar;
        let expr = *self.peg.origins.get(&expression)?;
        let (taken, untried) = match grammar.expr(expr) {
            Expr::Choice(parts) => {
                let (&taken, later) = parts.get(index as usize..)?.split_first()?;
                (
                    grammar.span(taken),
                    later.iter().map(|&part| grammar.span(part)).reduce(Span::to)?,
                )
            }
            _ => (grammar.span(expr), self.follower(expr).unwrap_or(grammar.span(expr))),
        };
        Some(Cause::Order { range: start..end, taken, untried })
    }

    /// What comes next in the sequence that a node is a part of.
    fn follower(&self, expr: ExprId) -> Option<Span> {
        let grammar = self.grammar;
        let sequences =
            grammar.exprs().filter(|&own| matches!(grammar.expr(own), Expr::Sequence(_)));
        let mut pairs = sequences.flat_map(|own| grammar.children(own).windows(2));
        pairs.find(|pair| pair[0] == expr).map(|pair| grammar.span(pair[1]))
    }

    fn tree(&self, visits: Vec<Visit>) -> Tree {
        let mut tree = Tree::new(self.grammar);
        // The nodes that have no parent yet, and where those of each open match begin.
        let (mut nodes, mut firsts) = (Vec::new(), Vec::new());
        for visit in visits {
            let Visit::Leave(label, range) = visit else {
                firsts.push(nodes.len());
                continue;
            };
            let first = firsts.pop().unwrap_or_default();
            match self.peg.labels[label] {
                Label::Alternative(expr) => _ = tree.alternatives.insert(expr),
                Label::Rule(symbol) => {
                    let node = tree.add(NodeKind::Rule(symbol), range, nodes.drain(first..));
                    nodes.push(node);
                }
            }
        }
        Tree { roots: nodes, ..tree }
    }
}

#[cfg(test)]
mod tests;
