//! A pest grammar as parsing expressions, with the white space that pest skips written out.
//!
//! A rule means something else when an atomic one calls it, so it is translated once for each way
//! in which it is called.

mod chains;
mod dissection;
mod spills;

use rustc_hash::FxHashMap;

use self::chains::{are_alike, is_chain, is_one_string, is_pushed, links};
pub(crate) use self::dissection::Dissection;
use self::spills::Spills;
use crate::base::id::IdVec;
use crate::grammar::peg::{Expression, ExpressionId, Expressions, LabelId};
use crate::model::{
    Anchor, Atomicity, Authorship, Expr, ExprId, Grammar, Look, Mark, Presence, Repeat, StandIn,
    SymbolId, ZeroWidth,
};

#[derive(Clone, Copy)]
pub(crate) enum Label {
    Rule(SymbolId),
    Alternative(ExprId),
}

#[derive(Default)]
pub(crate) struct Peg {
    pub(crate) expressions: Expressions,
    /// It matches a whole text.
    pub(crate) root: ExpressionId,
    pub(crate) labels: IdVec<LabelId, Label>,
    /// The expression of each rule, once for each way in which it is called.
    pub(crate) rules: Vec<(ExpressionId, SymbolId)>,
    /// The node that an expression was written as. What pest adds has none.
    pub(crate) origins: FxHashMap<ExpressionId, ExprId>,
}

/// What holds within a rule.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Mode {
    Skipping,
    Tight,
    /// Tight, and the rules that it calls make no nodes.
    Opaque,
}

struct Translation<'a> {
    grammar: &'a Grammar,
    peg: Peg,
    calls: FxHashMap<(SymbolId, Mode), ExpressionId>,
    pending: Vec<(SymbolId, Mode)>,
    /// `None` if there is nothing to skip.
    skip: Option<ExpressionId>,
    skip_loops: Vec<ExpressionId>,
    /// Each use of a name is to have an expression of its own, which only slows a parse.
    tells_uses: bool,
    spills: Option<Spills>,
    /// How the rule at hand is marked, which has a say in how pest rewrites it.
    atomicity: Atomicity,
}

impl Peg {
    pub(crate) fn new(grammar: &Grammar, starts: &[SymbolId]) -> Self {
        Translation::of(grammar, starts, false).0.peg
    }
}

impl<'a> Translation<'a> {
    /// It comes with the call of each start.
    fn of(
        grammar: &'a Grammar,
        starts: &[SymbolId],
        tells_uses: bool,
    ) -> (Self, Vec<ExpressionId>) {
        let mut this = Self {
            grammar,
            peg: Peg::default(),
            calls: FxHashMap::default(),
            pending: Vec::new(),
            skip: None,
            skip_loops: Vec::new(),
            tells_uses,
            spills: Spills::of(grammar),
            atomicity: Atomicity::Inherited,
        };
        this.skip = this.skipping();
        let end = this.add(Expression::End);
        let starts = Vec::from_iter(starts.iter().map(|&start| this.call(start, Mode::Skipping)));
        let wholes = starts
            .iter()
            .map(|&start| this.add(Expression::Sequence([start, end].into())))
            .collect();
        this.peg.root = this.add(Expression::Choice(wholes));
        while let Some((symbol, mode)) = this.pending.pop() {
            this.peg.expressions[this.calls[&(symbol, mode)]] = this.rule(symbol, mode);
        }
        (this, starts)
    }

    fn add(&mut self, expression: Expression) -> ExpressionId {
        self.peg.expressions.push(expression)
    }

    fn any_number(&mut self, body: ExpressionId) -> ExpressionId {
        self.add(Expression::Repeat { body, min: 0, max: None })
    }

    /// `WHITESPACE* ~ (COMMENT ~ WHITESPACE*)*`, as far as those are defined.
    fn skipping(&mut self) -> Option<ExpressionId> {
        let grammar = self.grammar;
        let mut implicit = |name: &str| {
            let named =
                grammar.declarations.implicit_whitespace.iter().find(|own| &*own.text == name)?;
            Some(self.call(grammar.resolve(named)?, Mode::Skipping))
        };
        let (blank, comment) = (implicit("WHITESPACE"), implicit("COMMENT"));
        let blanks = blank.map(|blank| self.any_number(blank));
        let comments = comment.map(|comment| {
            let round =
                self.add(Expression::Sequence([comment].into_iter().chain(blanks).collect()));
            self.any_number(round)
        });
        blank.or(comment)?;
        self.skip_loops = blanks.into_iter().chain(comments).collect();
        let all = self.add(Expression::Sequence(self.skip_loops[..].into()));
        let quiet = self.add(Expression::Quiet(all));
        Some(self.add(Expression::Call(quiet)))
    }

    fn call(&mut self, symbol: SymbolId, mode: Mode) -> ExpressionId {
        *self.calls.entry((symbol, mode)).or_insert_with(|| {
            self.pending.push((symbol, mode));
            let id = self.peg.expressions.push(Expression::Unknown);
            self.peg.rules.push((id, symbol));
            id
        })
    }

    fn rule(&mut self, symbol: SymbolId, outer: Mode) -> Expression {
        let grammar = self.grammar;
        let Some(rule) = grammar.rules_of(symbol).first().map(|&rule| &grammar.rules[rule]) else {
            return Expression::Unknown;
        };
        let implicit = &grammar.declarations.implicit_whitespace;
        let is_implicit = implicit.iter().any(|named| grammar.resolve(named) == Some(symbol));
        let inner = match rule.atomicity {
            Atomicity::Compound => Mode::Tight,
            _ if is_implicit || rule.authorship == Authorship::Library => Mode::Opaque,
            Atomicity::Atomic => Mode::Opaque,
            Atomicity::NonAtomic => Mode::Skipping,
            Atomicity::Inherited => outer,
        };
        let makes_node = rule.presence != Presence::Hidden
            && (outer != Mode::Opaque
                || matches!(rule.atomicity, Atomicity::Compound | Atomicity::NonAtomic));
        self.atomicity = rule.atomicity;
        let body = self.alternative(rule.body, inner);
        Expression::Call(if makes_node { self.labelled(Label::Rule(symbol), body) } else { body })
    }

    fn labelled(&mut self, label: Label, body: ExpressionId) -> ExpressionId {
        let label = self.peg.labels.push(label);
        self.add(Expression::Labelled(label, body))
    }

    fn alternative(&mut self, expr: ExprId, mode: Mode) -> ExpressionId {
        let mut body = self.node(expr, mode);
        if self.spills.as_ref().is_some_and(|spills| spills.is_undone(expr)) {
            body = self.add(Expression::Sequence([body].into()));
        }
        self.labelled(Label::Alternative(expr), body)
    }

    fn can_spill(&self, expr: ExprId) -> bool {
        self.spills.as_ref().is_some_and(|spills| spills.can_last(expr))
    }

    fn is_marked_atomic(&self) -> bool {
        matches!(self.atomicity, Atomicity::Atomic | Atomicity::Compound)
    }

    fn choice(&mut self, parts: &[ExprId], mode: Mode) -> Expression {
        let grammar = self.grammar;
        let closing = self.factored(parts, mode);
        let others = &parts[..parts.len() - 2 * usize::from(closing.is_some())];
        let alternative = |&part: &ExprId| match grammar.expr(part) {
            // To pest, its alternatives are those of the choice around it.
            Expr::Choice(_) if !is_pushed(grammar, part) => {
                let body = self.node(part, mode);
                self.labelled(Label::Alternative(part), body)
            }
            _ => self.alternative(part, mode),
        };
        Expression::Choice(others.iter().map(alternative).chain(closing).collect())
    }

    /// pest makes `a ~ (b | c)` of a closing `a ~ b | a ~ c`, which matters only if `b` can spill.
    fn factored(&mut self, alternatives: &[ExprId], mode: Mode) -> Option<ExpressionId> {
        let grammar = self.grammar;
        let &[one, other] = alternatives.last_chunk().filter(|_| self.spills.is_some())?;
        let (ones, others) = (links(grammar, one), links(grammar, other));
        let (&last, shared) = ones.split_last()?;
        let (beginning, rest) = others.split_at_checked(shared.len())?;
        let is_factored = self.can_spill(last)
            && !shared.is_empty()
            && (!rest.is_empty() || self.is_marked_atomic())
            && (rest.is_empty()
                || self.atomicity != Atomicity::Atomic
                || !is_one_string(grammar, other))
            && !is_pushed(grammar, one)
            && !is_pushed(grammar, other)
            && shared.iter().zip(beginning).all(|(&one, &other)| are_alike(grammar, one, other));
        if !is_factored {
            return None;
        }
        let endings = [(one, self.node(last, mode)), (other, self.chain(rest, mode))];
        let endings =
            endings.map(|(whole, ending)| self.labelled(Label::Alternative(whole), ending));
        let mut all = Vec::from_iter(shared.iter().map(|&part| self.node(part, mode)));
        all.push(self.add(Expression::Choice(endings.into())));
        Some(self.joined(all, mode))
    }

    /// It recurses as deep as brackets and suffixes nest.
    fn node(&mut self, expr: ExprId, mode: Mode) -> ExpressionId {
        let grammar = self.grammar;
        let marks = || grammar.marks(expr).iter().map(|marked| &marked.mark);
        let by_mark = marks().find_map(|mark| match *mark {
            Mark::PushLiteral(ref text) => Some(Expression::PushText(text.clone())),
            Mark::StandsFor(StandIn::StackTop { pops }) => Some(Expression::Top { pops }),
            Mark::StandsFor(StandIn::WholeStack { pops }) => Some(Expression::Whole { pops }),
            Mark::StandsFor(StandIn::StackSlice { start, end }) => {
                Some(Expression::Slice { start, end })
            }
            _ => None,
        });
        let id = match by_mark {
            Some(expression) => self.add(expression),
            None => self.shape(expr, mode),
        };
        self.peg.origins.entry(id).or_insert(expr);
        marks().filter(|mark| **mark == Mark::Push).fold(id, |id, _| self.add(Expression::Push(id)))
    }

    fn shape(&mut self, expr: ExprId, mode: Mode) -> ExpressionId {
        let grammar = self.grammar;
        let expression = match grammar.expr(expr) {
            Expr::Symbol(symbol) => match grammar.characters(symbol) {
                Some(set) => Expression::Character(set.into_owned()),
                None if self.tells_uses => Expression::Sequence([self.call(symbol, mode)].into()),
                None => return self.call(symbol, mode),
            },
            Expr::Sequence(parts) if !is_chain(grammar, expr) => {
                Expression::Sequence(parts.iter().map(|&part| self.node(part, mode)).collect())
            }
            Expr::Sequence(_) => return self.chain(&links(grammar, expr), mode),
            Expr::Choice(parts) => self.choice(parts, mode),
            Expr::Repeat(Repeat { body, min, max }) => {
                let body = self.alternative(body, mode);
                return self.repeat(body, min, max, expr, mode);
            }
            Expr::Lookaround(body, look) => {
                Expression::Lookahead { body: self.node(body, mode), holds: look == Look::Ahead }
            }
            Expr::ZeroWidth(ZeroWidth::Anchor(Anchor::Start)) => Expression::Start,
            Expr::ZeroWidth(ZeroWidth::Anchor(Anchor::End)) => Expression::End,
            Expr::ZeroWidth(ZeroWidth::Drop) => Expression::Drop,
            Expr::ZeroWidth(_) | Expr::Except { .. } | Expr::Mention(_) => Expression::Unknown,
        };
        self.add(expression)
    }

    /// The parts of `a ~ b ~ c`.
    fn chain(&mut self, parts: &[ExprId], mode: Mode) -> ExpressionId {
        let grammar = self.grammar;
        // pest makes `a ~ (b ~ a)*` of a closing `(a ~ b)* ~ a`, which does not match quite the same.
        if let [before @ .., list, last] = parts
            && let Expr::Repeat(Repeat { body, min: 0, max: None }) = grammar.expr(*list)
            && let [first, separator @ ..] = &links(grammar, body)[..]
            && !separator.is_empty()
            // In a rule with `@`, it makes one string of `"a" ~ "b"` before all else.
            && !(self.atomicity == Atomicity::Atomic && is_one_string(grammar, body))
            && !is_pushed(grammar, *list)
            && !is_pushed(grammar, body)
            && are_alike(grammar, *first, *last)
        {
            let round = vec![self.chain(separator, mode), self.node(*last, mode)];
            let round = self.joined(round, mode);
            let round = self.labelled(Label::Alternative(body), round);
            let mut all =
                Vec::from_iter(before.iter().chain([first]).map(|&part| self.node(part, mode)));
            all.push(self.repeat(round, 0, None, *list, mode));
            return self.joined(all, mode);
        }
        let all = parts.iter().map(|&part| self.node(part, mode)).collect();
        self.joined(all, mode)
    }

    /// With what is skipped between each two.
    fn joined(&mut self, parts: Vec<ExpressionId>, mode: Mode) -> ExpressionId {
        let skip = self.skip.filter(|_| mode == Mode::Skipping);
        let all = parts.into_iter().flat_map(|part| skip.into_iter().chain([part]));
        self.add(Expression::Sequence(all.skip(usize::from(skip.is_some())).collect()))
    }

    /// pest writes `x{2,4}` as `x ~ x ~ x? ~ x?` and `x+` as `x ~ x*`, so it skips after the last copy
    /// too. `x*` skips only between copies.
    fn repeat(
        &mut self,
        body: ExpressionId,
        min: u64,
        max: Option<u64>,
        expr: ExprId,
        mode: Mode,
    ) -> ExpressionId {
        let copies = |this: &mut Self, body, min, max| {
            let id = this.add(Expression::Repeat { body, min, max });
            this.peg.origins.insert(id, expr);
            id
        };
        let mut skip = self.skip.filter(|_| mode == Mode::Skipping);
        // Which rounds can spill depends on how they are written out, even with nothing to skip.
        if self.can_spill(expr) && (max.is_some() || !self.is_marked_atomic()) {
            skip = skip.or_else(|| Some(self.add(Expression::Sequence([].into()))));
        }
        let Some(skip) = skip.filter(|_| max.is_none_or(|max| max > 1)) else {
            return copies(self, body, min, max);
        };
        let in_a_row = |this: &mut Self, part, count: u64| {
            let round = this.add(Expression::Sequence([skip, part].into()));
            let others = copies(this, round, count - 1, Some(count - 1));
            this.add(Expression::Sequence([part, others].into()))
        };
        let needed = (min > 0).then(|| in_a_row(self, body, min));
        let optional = match max {
            Some(max) if max == min => None,
            Some(max) => {
                let option = copies(self, body, 0, Some(1));
                Some(in_a_row(self, option, max - min))
            }
            None => {
                let round = self.add(Expression::Sequence([skip, body].into()));
                let others = copies(self, round, 0, None);
                let some = self.add(Expression::Sequence([body, others].into()));
                Some(copies(self, some, 0, Some(1)))
            }
        };
        self.joined(needed.into_iter().chain(optional).collect(), mode)
    }
}
