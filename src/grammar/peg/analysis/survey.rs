//! What the shape of each expression tells, as if any alternative and any number of rounds would do.

use rustc_hash::FxHashMap;

use crate::base::budget::{Budget, Stop};
use crate::base::graph::{Components, closure};
use crate::base::id::{Id, IdSet, IdVec, Lists};
use crate::grammar::peg::{Expression, ExpressionId, Expressions};
use crate::grammar::{Firsts, Productions, Shortest, Symbol, TerminalId, VariableId};

/// One character for each kind that the expressions tell apart, the most readable first.
pub(crate) type Letters = IdVec<TerminalId, char>;

/// A part of an expression, by its position there.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Link {
    pub(crate) whole: ExpressionId,
    pub(crate) index: usize,
}

pub(super) struct Survey<'a> {
    pub(super) expressions: &'a Expressions,
    pub(super) letters: &'a Letters,
    pub(super) users: Lists<ExpressionId, Link>,
    firsts: Firsts,
    /// `None` for one that never finishes.
    pub(super) lengths: IdVec<ExpressionId, Option<u64>>,
    pub(super) infallible: IdSet<ExpressionId>,
    /// Those whose outcome rests on more than the text ahead, such as the stack.
    pub(super) uncertain: IdSet<ExpressionId>,
    /// Those that no finite automaton follows: they are uncertain, recursive or push a text.
    pub(super) irregular: IdSet<ExpressionId>,
    /// Whether a failure can change the stack.
    pub(super) has_spills: bool,
}

fn variable(id: ExpressionId) -> VariableId {
    VariableId::from_index(id.index())
}

impl<'a> Survey<'a> {
    pub(super) fn new(
        expressions: &'a Expressions,
        letters: &'a Letters,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let count = expressions.len();
        let links = expressions.iter().flat_map(|(whole, expression)| {
            expression
                .parts()
                .iter()
                .enumerate()
                .map(move |(index, &part)| (part, Link { whole, index }))
        });
        let users = Lists::grouped(count, links.clone());
        let around = |parts: Vec<ExpressionId>| {
            closure(count, parts, |id| users[id].iter().map(|link| link.whole))
        };
        let those = |holds: &dyn Fn(&Expression) -> bool| {
            Vec::from_iter(expressions.ids().filter(|&id| holds(&expressions[id])))
        };

        let productions = productions(expressions, letters, budget)?;
        let firsts = Firsts::new(&productions, letters.len(), budget)?;
        let shortest = Shortest::with_unknown(&productions);
        let tests = those(&|own| {
            is_uncertain(own) || matches!(own, Expression::End | Expression::Lookahead { .. })
        });
        let tests = IdSet::of(productions.variable_count, tests.into_iter().map(variable));
        let sure_by = productions.empty_derivations(&tests);

        let mut roots = those(&|own| match *own {
            Expression::Repeat { body, max: None, .. } => firsts.nullable.contains(variable(body)),
            _ => is_uncertain(own),
        });
        let uncertain = around(roots.clone());
        let components = Components::new(count, links.map(|(part, link)| (link.whole, part)));
        roots.extend(
            expressions.ids().filter(|&id| components.members[components.of[id]].len() > 1),
        );
        roots.extend(those(&|own| matches!(own, Expression::Push(_) | Expression::PushText(_))));
        Ok(Self {
            expressions,
            letters,
            lengths: expressions
                .ids()
                .map(|id| shortest.length(Symbol::Variable(variable(id))))
                .collect(),
            infallible: IdSet::of(
                count,
                expressions.ids().filter(|&id| sure_by[variable(id)].is_some()),
            ),
            uncertain,
            irregular: around(roots),
            has_spills: !those(&|own| *own == Expression::Whole { pops: true }).is_empty(),
            firsts,
            users,
        })
    }

    pub(super) fn is_nullable(&self, id: ExpressionId) -> bool {
        self.firsts.nullable.contains(variable(id))
    }

    pub(super) fn first_letters(&self, id: ExpressionId) -> &IdSet<TerminalId> {
        &self.firsts.of[variable(id)]
    }

    /// Whether it may match where this letter is next, or else the end.
    pub(super) fn may_match(&self, id: ExpressionId, next: Option<TerminalId>) -> bool {
        self.is_nullable(id) || next.is_some_and(|letter| self.first_letters(id).contains(letter))
    }

    /// Whether they are written alike. It recurses as deep as brackets nest.
    pub(super) fn are_same(&self, one: ExpressionId, other: ExpressionId) -> bool {
        use Expression::*;
        let (this, that) = (&self.expressions[one], &self.expressions[other]);
        let have_one_head = match (this, that) {
            _ if one == other => return true,
            (Call(_) | Unknown, _) => false,
            (Repeat { min, max, .. }, Repeat { min: least, max: most, .. }) => {
                (min, max) == (least, most)
            }
            (Lookahead { holds, .. }, Lookahead { holds: also, .. }) => holds == also,
            (Sequence(_), Sequence(_)) | (Choice(_), Choice(_)) => {
                this.parts().len() == that.parts().len()
            }
            (Labelled(..), Labelled(..)) | (Push(_), Push(_)) => true,
            _ => this == that,
        };
        have_one_head
            && this.parts().iter().zip(that.parts()).all(|(&one, &other)| self.are_same(one, other))
    }
}

fn is_uncertain(expression: &Expression) -> bool {
    use Expression::*;
    matches!(expression, Start | Drop | Top { .. } | Whole { .. } | Slice { .. } | Unknown)
}

/// A variable for each expression, which derives all that it can match.
fn productions(
    expressions: &Expressions,
    letters: &Letters,
    budget: &Budget,
) -> Result<Productions, Stop> {
    let mut all = Productions { variable_count: expressions.len(), ..Productions::default() };
    let (any, pushed) = (all.add_variable(), all.add_variable());
    letters.ids().for_each(|letter| _ = all.add(any, [Symbol::Terminal(letter)]));
    let mut classes = FxHashMap::default();
    for (id, expression) in expressions.iter() {
        let (head, symbol) =
            (variable(id), |&part: &ExpressionId| Symbol::Variable(variable(part)));
        match expression {
            Expression::Character(set) => {
                let class = *classes.entry(set).or_insert(head);
                if class != head {
                    all.add(head, [Symbol::Variable(class)]);
                    continue;
                }
                budget.spend(letters.len())?;
                for (letter, _) in letters.iter().filter(|&(_, &own)| set.contains(own)) {
                    all.add(head, [Symbol::Terminal(letter)]);
                }
            }
            Expression::Choice(parts) => {
                parts.iter().for_each(|part| _ = all.add(head, [symbol(part)]))
            }
            Expression::Repeat { body, min: 0, .. } => {
                _ = [all.add(head, []), all.add(head, [symbol(body)])]
            }
            Expression::Lookahead { .. } => _ = all.add(head, []),
            Expression::Top { .. } => _ = all.add(head, [Symbol::Variable(pushed)]),
            Expression::Whole { .. } | Expression::Slice { .. } | Expression::Unknown => {
                _ = [all.add(head, []), all.add(head, [Symbol::Variable(any)])];
            }
            _ => _ = all.add(head, expression.parts().iter().map(symbol)),
        }
        match expression {
            Expression::PushText(text) if !text.is_empty() => {
                _ = all.add(pushed, [Symbol::Variable(any)])
            }
            Expression::Push(_) | Expression::PushText(_) | Expression::Unknown => {
                _ = all.add(pushed, [symbol(&id)])
            }
            _ => {}
        }
    }
    Ok(all)
}
