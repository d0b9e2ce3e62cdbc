//! Parsing expressions as productions with lookaheads: `a / b` is `a | !a b`, and `a*` ends in `!a`.

use rustc_hash::{FxHashMap, FxHashSet};

use super::draft::{Draft, Letter};
use super::half::Half;
use crate::base::budget::{Budget, Stop, within_memory};
use crate::base::id::IdVec;
use crate::grammar::Symbol;
use crate::grammar::peg::{Expression, ExpressionId};
use crate::model::CharSet;
use crate::translate::text::Peg;

/// How often the alternatives of one choice are factored, each time within the last.
const FACTORINGS: usize = 16;

/// The expressions that are looked at to tell whether one is a class of characters.
const CLASS_PARTS: usize = 256;

type Row = Vec<Symbol>;

struct Translation<'a> {
    draft: &'a mut Draft,
    peg: &'a Peg,
    rows: IdVec<ExpressionId, Row>,
}

/// The symbols that match what the grammar does.
pub(super) fn add(draft: &mut Draft, half: &Half<'_>, budget: &Budget) -> Result<Row, Stop> {
    let peg = Peg::new(half.grammar, half.starts);
    let rules = FxHashMap::from_iter(peg.rules.iter().copied());
    let mut this = Translation { draft, peg: &peg, rows: IdVec::default() };
    let mut calls = Vec::new();
    // Only a call comes before its parts.
    for (id, expression) in peg.expressions.iter() {
        let row = match (expression, rules.get(&id)) {
            (&Expression::Call(body), rule) => {
                let own = this.draft.variable();
                this.draft.own.rules[this.draft.side].extend(rule.map(|&rule| (rule, own)));
                calls.push((own, body));
                vec![Symbol::Variable(own)]
            }
            (_, Some(&undefined)) => {
                vec![this.condition(("undefined", half.grammar.name(undefined)))]
            }
            _ => this.row(id, budget)?,
        };
        budget.spend(1 + row.len())?;
        this.rows.push(row);
    }
    for (own, body) in calls {
        this.draft.add(own, this.rows[body].iter().copied());
    }
    Ok(this.rows[peg.root].clone())
}

/// An alternative never matches if it begins with the whole of an earlier one.
fn without_dead<'r>(rows: impl Iterator<Item = &'r Row>) -> Vec<Row> {
    // The beginnings of the rows have numbers, and the empty one is 0.
    let (mut beginnings, mut wholes) = (FxHashMap::default(), FxHashSet::default());
    let is_live = |row: &&Row| {
        let mut at = 0;
        for &symbol in *row {
            if wholes.contains(&at) {
                return false;
            }
            let next = beginnings.len() + 1;
            at = *beginnings.entry((at, symbol)).or_insert(next);
        }
        wholes.insert(at)
    };
    rows.filter(is_live).cloned().collect()
}

impl Translation<'_> {
    fn condition(&mut self, key: impl std::fmt::Debug) -> Symbol {
        self.draft.letter(Letter::Condition(format!("{key:?}")))
    }

    fn row(&mut self, id: ExpressionId, budget: &Budget) -> Result<Row, Stop> {
        Ok(match &self.peg.expressions[id] {
            Expression::Character(set) => vec![self.draft.letter(Letter::Character(set.clone()))],
            Expression::Sequence(parts) => self.sequence(parts),
            Expression::Choice(parts) => match self.class(id, &mut { CLASS_PARTS }) {
                Some(set) => vec![self.draft.letter(Letter::Character(set))],
                None => {
                    let rows = without_dead(parts.iter().map(|&own| &self.rows[own]));
                    self.choice(&rows, FACTORINGS)
                }
            },
            &Expression::Repeat { body, min, max } => {
                let size = max.unwrap_or(min).saturating_mul(1 + self.rows[body].len() as u64);
                let size = usize::try_from(size).unwrap_or(usize::MAX);
                within_memory(size.saturating_mul(256))?;
                budget.spend(size)?;
                self.repeat(self.rows[body].clone(), min as usize, max.map(|max| max - min))
            }
            &Expression::Lookahead { body, holds } => {
                let fails = self.not(self.rows[body].clone());
                vec![if holds { self.not(vec![fails]) } else { fails }]
            }
            Expression::Call(body) | Expression::Labelled(_, body) | Expression::Quiet(body) => {
                self.rows[*body].clone()
            }
            Expression::Start => vec![self.draft.start_of_text()],
            Expression::End => vec![self.draft.letter(Letter::End)],
            Expression::Push(body) => {
                let [open, close] = ["push from", "push to"].map(|own| self.condition(own));
                [&[open], &self.rows[*body][..], &[close]].concat()
            }
            Expression::Unknown => vec![self.condition((self.draft.side, id))],
            on_stack @ (Expression::PushText(_)
            | Expression::Drop
            | Expression::Top { .. }
            | Expression::Whole { .. }
            | Expression::Slice { .. }) => vec![self.condition(on_stack)],
        })
    }

    /// The characters of an expression that matches any one of them, and nothing else.
    fn class(&self, id: ExpressionId, room: &mut usize) -> Option<CharSet> {
        *room = room.checked_sub(1)?;
        match &self.peg.expressions[id] {
            Expression::Character(set) => Some(set.clone()),
            Expression::Call(body) | Expression::Labelled(_, body) | Expression::Quiet(body) => {
                self.class(*body, room)
            }
            Expression::Sequence(parts) if parts.len() == 1 => self.class(parts[0], room),
            Expression::Choice(parts) => {
                let sets: Vec<_> =
                    parts.iter().map(|&own| self.class(own, room)).collect::<Option<_>>()?;
                Some(CharSet::new(sets.iter().flat_map(CharSet::ranges).copied()))
            }
            _ => None,
        }
    }

    /// `!a b` is one class if both are.
    fn sequence(&mut self, mut parts: &[ExpressionId]) -> Row {
        let mut row = Row::new();
        while let [first, rest @ ..] = parts {
            let room = &mut { CLASS_PARTS };
            if let Expression::Lookahead { body, holds: false } = self.peg.expressions[*first]
                && let Some(excluded) = self.class(body, room)
                && let Some(all) = rest.first().and_then(|&next| self.class(next, room))
            {
                let outside = [all.complement(), excluded];
                let outside = CharSet::new(outside.iter().flat_map(CharSet::ranges).copied());
                row.push(self.draft.letter(Letter::Character(outside.complement())));
                parts = &rest[1..];
            } else {
                row.extend(&self.rows[*first]);
                parts = rest;
            }
        }
        row
    }

    fn not(&mut self, row: Row) -> Symbol {
        let operand = self.draft.choice([row]);
        self.draft.not_before(operand)
    }

    /// `first`, or else `second`.
    fn either(&mut self, first: Row, second: Row) -> Row {
        let second = [vec![self.not(first.clone())], second].concat();
        vec![Symbol::Variable(self.draft.choice([first, second]))]
    }

    /// Neighbours that begin alike are factored, since what they begin with has only one match.
    fn choice(&mut self, rows: &[Row], factorings: usize) -> Row {
        let begin_alike = |one: &Row, next: &Row| {
            factorings > 0 && !one.is_empty() && one.first() == next.first()
        };
        let mut alternatives = Vec::new();
        for alike in rows.chunk_by(begin_alike) {
            let is_shared = |&at: &usize| alike.iter().all(|row| row.get(at) == alike[0].get(at));
            let (shared, _) = alike[0].split_at((0..alike[0].len()).take_while(is_shared).count());
            let ends = Vec::from_iter(alike.iter().map(|row| row[shared.len()..].to_vec()));
            let end =
                if alike.len() == 1 { Row::new() } else { self.choice(&ends, factorings - 1) };
            alternatives.push([shared, &end].concat());
        }
        let last =
            alternatives.pop().unwrap_or_else(|| vec![Symbol::Variable(self.draft.variable())]);
        alternatives.into_iter().rfold(last, |rest, first| self.either(first, rest))
    }

    fn repeat(&mut self, body: Row, needed: usize, optional: Option<u64>) -> Row {
        let more = |this: &mut Self, own, rest: &[Symbol]| {
            let stop = this.not(body.clone());
            this.draft.add(own, [&body, rest].concat());
            this.draft.add(own, [stop]);
            vec![Symbol::Variable(own)]
        };
        let mut rest = Row::new();
        for _ in 0..optional.unwrap_or(1) {
            let own = self.draft.variable();
            rest = more(
                self,
                own,
                &if optional.is_none() { vec![Symbol::Variable(own)] } else { rest },
            );
        }
        [body.repeat(needed), rest].concat()
    }
}
