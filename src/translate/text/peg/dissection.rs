//! Parsing expressions with all that leads from them back to the source, for the lints on order.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Label, Peg, Translation};
use crate::base::budget::{Budget, Stop};
use crate::base::limits::NESTING;
use crate::grammar::peg::{Commitment, Expression, ExpressionId};
use crate::model::{
    Anchor, CharSet, Expr, ExprId, Grammar, Look, Repeat, SymbolId, SymbolKind, ZeroWidth,
};
use crate::translate::atoms::partition;
use crate::translate::text::LarkTerminals;

pub(crate) struct Dissection {
    /// Each use of a name is an expression of its own, with its origin.
    pub(crate) peg: Peg,
    pub(crate) commitment: Commitment,
    /// The rule or the token that an expression is.
    pub(crate) names: FxHashMap<ExpressionId, SymbolId>,
    /// Those of the starts, or of the tokens, in their order.
    pub(crate) entries: Vec<ExpressionId>,
    /// What stands for each `~`, with the repetitions that it consists of.
    pub(crate) skip: Option<(ExpressionId, Vec<ExpressionId>)>,
    /// The alternatives that the engine puts in an order of its own.
    pub(crate) sorted: FxHashSet<ExprId>,
    /// An end that no rule has.
    pub(crate) end: ExpressionId,
    /// The ends that the author wrote, each with the characters that cannot follow it.
    pub(crate) ends: Vec<(ExpressionId, ExpressionId)>,
}

impl Dissection {
    /// Of pest's rules.
    pub(crate) fn of_rules(grammar: &Grammar, starts: &[SymbolId]) -> Self {
        let (translation, entries) = Translation::of(grammar, starts, true);
        let Translation { peg, calls, skip, skip_loops, .. } = translation;
        let names = calls.into_iter().map(|((symbol, _), call)| (call, symbol)).collect();
        Self {
            skip: skip.map(|skip| (skip, skip_loops)),
            ..Self::new(grammar, peg, Commitment::Final, names, entries)
        }
    }

    /// Of Lark's terminals, each with the names in it written out.
    pub(crate) fn of_terminals(
        grammar: &Grammar,
        terminals: &LarkTerminals,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let mut patterns = Patterns { grammar, terminals, peg: Peg::default(), budget };
        let (mut names, mut entries) = (FxHashMap::default(), Vec::new());
        for terminal in terminals.terminals.values().iter().filter(|own| !own.piece.is_string) {
            let body = patterns.symbol(terminal.symbol, 0)?;
            entries.push(patterns.add(Expression::Sequence([body].into())));
            names.extend(entries.last().map(|&entry| (entry, terminal.symbol)));
        }
        let sorted = terminals.turns.keys().copied().collect();
        Ok(Self {
            sorted,
            ..Self::new(grammar, patterns.peg, Commitment::Backtracking, names, entries)
        })
    }

    fn new(
        grammar: &Grammar,
        mut peg: Peg,
        commitment: Commitment,
        names: FxHashMap<ExpressionId, SymbolId>,
        entries: Vec<ExpressionId>,
    ) -> Self {
        let [any, within_line] = [CharSet::any(), CharSet::of('\n').complement()]
            .map(|set| peg.expressions.push(Expression::Character(set)));
        let barred = |id| match (&peg.expressions[id], grammar.expr(*peg.origins.get(&id)?)) {
            (Expression::End, _) => Some(any),
            (&Expression::Lookahead { body, holds: false }, _) => {
                (peg.expressions[body] == peg.expressions[any]).then_some(any)
            }
            (_, Expr::ZeroWidth(ZeroWidth::Anchor(Anchor::LineEnd | Anchor::LastLineEnd))) => {
                Some(within_line)
            }
            _ => None,
        };
        let ends = peg.expressions.ids().filter_map(|id| Some((id, barred(id)?))).collect();
        let end = peg.expressions.push(Expression::End);
        Self {
            peg,
            commitment,
            names,
            entries,
            skip: None,
            sorted: FxHashSet::default(),
            end,
            ends,
        }
    }

    /// The largest sets of characters that no expression tells apart.
    pub(crate) fn kinds_of_character(&self) -> Result<Vec<CharSet>, Stop> {
        let mut sets = Vec::new();
        for expression in self.peg.expressions.values() {
            match expression {
                Expression::Character(set) => sets.push(set.clone()),
                Expression::PushText(text) => sets.extend(text.chars().map(CharSet::of)),
                _ => {}
            }
        }
        sets.sort_unstable_by(|one, other| one.ranges().cmp(other.ranges()));
        sets.dedup();
        partition(&Vec::from_iter(&sets))
    }

    /// Whether a match of an expression is a node of the engine's tree.
    pub(crate) fn makes_node(&self, id: ExpressionId) -> bool {
        matches!(self.peg.expressions[id], Expression::Labelled(label, _) if matches!(self.peg.labels[label], Label::Rule(_)))
    }

    /// The alternative, or the body of a repetition, that an expression is.
    pub(crate) fn alternative(&self, id: ExpressionId) -> Option<ExprId> {
        let Expression::Labelled(label, _) = self.peg.expressions[id] else { return None };
        match self.peg.labels[label] {
            Label::Alternative(expr) => Some(expr),
            Label::Rule(_) => None,
        }
    }
}

struct Patterns<'a> {
    grammar: &'a Grammar,
    terminals: &'a LarkTerminals,
    peg: Peg,
    budget: &'a Budget,
}

impl Patterns<'_> {
    fn add(&mut self, expression: Expression) -> ExpressionId {
        self.peg.expressions.push(expression)
    }

    fn symbol(&mut self, symbol: SymbolId, depth: usize) -> Result<ExpressionId, Stop> {
        let grammar = self.grammar;
        let expression = match (grammar.characters(symbol), grammar.rules_of(symbol)) {
            (Some(set), _) => Expression::Character(set.into_owned()),
            (_, &[only]) => {
                Expression::Sequence([self.node(grammar.rules[only].body, depth)?].into())
            }
            _ if grammar.kind(symbol) == SymbolKind::Literal => {
                let letters =
                    grammar.name(symbol).chars().map(|own| Expression::Character(CharSet::of(own)));
                Expression::Sequence(letters.map(|letter| self.add(letter)).collect())
            }
            _ => Expression::Unknown,
        };
        Ok(self.add(expression))
    }

    fn alternative(&mut self, expr: ExprId, depth: usize) -> Result<ExpressionId, Stop> {
        let (body, label) =
            (self.node(expr, depth)?, self.peg.labels.push(Label::Alternative(expr)));
        Ok(self.add(Expression::Labelled(label, body)))
    }

    /// It recurses up to the limit on nesting.
    fn node(&mut self, expr: ExprId, depth: usize) -> Result<ExpressionId, Stop> {
        self.budget.spend(8)?;
        let (grammar, depth) = (self.grammar, depth + 1);
        let is_inexact = grammar.marks(expr).iter().any(|marked| marked.mark.narrows_shape());
        let expression = match grammar.expr(expr) {
            _ if is_inexact || depth > NESTING => Expression::Unknown,
            Expr::Symbol(symbol) => Expression::Sequence([self.symbol(symbol, depth)?].into()),
            Expr::Sequence(parts) => Expression::Sequence(
                parts.iter().map(|&part| self.node(part, depth)).collect::<Result<_, _>>()?,
            ),
            Expr::Choice(parts) => {
                let mut parts = parts.to_vec();
                parts.sort_by_key(|part| self.terminals.turns.get(part));
                Expression::Choice(
                    parts
                        .iter()
                        .map(|&part| self.alternative(part, depth))
                        .collect::<Result<_, _>>()?,
                )
            }
            Expr::Repeat(Repeat { body, min, max }) => {
                Expression::Repeat { body: self.node(body, depth)?, min, max }
            }
            Expr::Lookaround(body, look @ (Look::Ahead | Look::NotAhead)) => {
                Expression::Lookahead { body: self.node(body, depth)?, holds: look == Look::Ahead }
            }
            Expr::ZeroWidth(ZeroWidth::Anchor(anchor)) => self.anchor(anchor),
            Expr::Lookaround(..) | Expr::ZeroWidth(_) | Expr::Except { .. } | Expr::Mention(_) => {
                Expression::Unknown
            }
        };
        let id = self.add(expression);
        self.peg.origins.insert(id, expr);
        Ok(id)
    }

    fn anchor(&mut self, anchor: Anchor) -> Expression {
        let mut line_break = match anchor {
            Anchor::Start => return Expression::Start,
            Anchor::End => return Expression::End,
            Anchor::LineEnd | Anchor::LastLineEnd => {
                vec![self.add(Expression::Character(CharSet::of('\n')))]
            }
            _ => return Expression::Unknown,
        };
        line_break.extend((anchor == Anchor::LastLineEnd).then(|| self.add(Expression::End)));
        let ways =
            [Expression::Sequence(line_break.into()), Expression::End].map(|way| self.add(way));
        Expression::Lookahead { body: self.add(Expression::Choice(ways.into())), holds: true }
    }
}
