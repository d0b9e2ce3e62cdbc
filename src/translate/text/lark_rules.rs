//! A grammar's productions as Lark makes them for its LALR parser.
//!
//! Groups, options and small counts are multiplied out. A loop or a large count gets variables,
//! which all that are written alike share.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::flatten::Body;
use super::lr_grammar::LrDraft;
use super::{LrGrammar, Shape};
use crate::base::budget::{Budget, Stop};
use crate::base::graph::closure;
use crate::base::id::{Id, id_type};
use crate::base::limits;
use crate::base::text::{code, listed};
use crate::grammar::lr::{Action, Construction, Method};
use crate::grammar::{ProductionId, Symbol, VariableId};
use crate::model::{Authorship, Expr, ExprId, Grammar, Repeat, SymbolId, SymbolKind};
use crate::source::Span;

/// Lark multiplies out a count that stays below this.
const LARGE_COUNT: u64 = 50;
/// The most symbols in a production that Lark makes for a large count.
const LARGEST_FACTOR: u64 = 5;

id_type!(FormId);

/// How something is written, once its loops and large counts are variables.
#[derive(PartialEq, Eq, Hash)]
enum Form {
    Symbol(Symbol),
    Sequence(Vec<FormId>),
    Choice(Vec<FormId>),
    /// In so many pairs of brackets. To Lark, `(x)+` is another loop than `x+`.
    Bracketed(FormId, usize),
}

/// A part of a rule, with the ways through it.
#[derive(Clone)]
struct Piece {
    form: FormId,
    ways: Vec<Way>,
}

#[derive(Clone, Default)]
struct Way {
    body: Body,
    /// The author's alternatives that it goes through.
    alternatives: Vec<ExprId>,
}

struct Expansion<'a, 'b> {
    grammar: &'a Grammar,
    draft: LrDraft<'a>,
    budget: &'b Budget,
    forms: FxHashMap<Form, FormId>,
    /// By the form of what is repeated, and for a count that of the variable's body.
    helpers: FxHashMap<(FormId, Option<FormId>), VariableId>,
    /// Lark keeps one of any productions that are the same.
    productions: FxHashMap<(VariableId, Vec<Symbol>), ProductionId>,
    /// The symbols that may still be copied.
    room: usize,
}

impl LrGrammar {
    /// It stops where Lark refuses the grammar for a conflict.
    pub(crate) fn of_lark(
        grammar: &Grammar,
        starts: &[SymbolId],
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let this = LrDraft::of_lark(grammar, starts, budget)?.finish(budget)?;
        for (_, conflict) in this.table.unsettled() {
            if let [.., Action::Reduce(one), Action::Reduce(other)] = conflict.survivors[..] {
                let (owners, heads) = (this.owners(), &this.table.productions.heads);
                let mut rules =
                    Vec::from_iter([one, other].iter().filter_map(|&own| owners[heads[own]]));
                rules.dedup();
                let place = listed(rules.into_iter().map(|own| code(grammar.name(own))), "and");
                let reason =
                    format!("Lark refuses the grammar for a reduce/reduce conflict in {place}");
                return Err(Stop::Beyond(reason));
            }
        }
        Ok(this)
    }
}

impl<'a> LrDraft<'a> {
    pub(crate) fn of_lark(
        grammar: &'a Grammar,
        starts: &[SymbolId],
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let method = Method { construction: Construction::Generous, ..Method::default() };
        let mut expansion = Expansion {
            grammar,
            draft: Self::new(grammar, starts, method),
            budget,
            forms: FxHashMap::default(),
            helpers: FxHashMap::default(),
            productions: FxHashMap::default(),
            room: limits::MULTIPLIED_SYMBOLS + 8 * grammar.expr_count(),
        };
        for symbol in used_rules(grammar, starts) {
            expansion.add_rules(symbol)?;
        }
        Ok(expansion.draft)
    }
}

/// The variables that the starts lead to. A template is only mentioned, and so is not among them.
fn used_rules(grammar: &Grammar, starts: &[SymbolId]) -> Vec<SymbolId> {
    let used = closure(grammar.symbol_count(), starts.iter().copied(), |owner| {
        let mut used = Vec::new();
        grammar.for_each_use(owner, &mut Vec::new(), |symbol, expr| {
            let is_variable = grammar.kind(symbol) == SymbolKind::Variable;
            used.extend(
                (is_variable && grammar.expr(expr) == Expr::Symbol(symbol)).then_some(symbol),
            );
        });
        used
    });
    used.iter().collect()
}

impl Expansion<'_, '_> {
    fn add_rules(&mut self, symbol: SymbolId) -> Result<(), Stop> {
        let (grammar, head) = (self.grammar, self.draft.variable(symbol));
        for rule in grammar.rules_of(symbol).iter().map(|&rule| &grammar.rules[rule]) {
            let is_shown = rule.authorship == Authorship::Written;
            let shape = if is_shown { Shape::Node(symbol) } else { Shape::Flat };
            for way in self.group(rule.body)?.ways {
                let span = grammar.span(way.alternatives.last().copied().unwrap_or(rule.body));
                let production = self.add(head, way, shape, span);
                self.draft.method.ranking.priorities.insert(production, rule.priority);
            }
        }
        Ok(())
    }

    fn add(&mut self, head: VariableId, way: Way, shape: Shape, span: Span) -> ProductionId {
        let symbols = way.body.iter().map(|&(symbol, _)| symbol).collect();
        let production = match self.productions.entry((head, symbols)) {
            Entry::Occupied(same) => *same.get(),
            Entry::Vacant(free) => *free.insert(self.draft.add(head, way.body, shape, span)),
        };
        self.draft.passages.extend(way.alternatives.into_iter().map(|own| (production, own)));
        production
    }

    /// It recurses only within the limit on nesting.
    fn expand(&mut self, expr: ExprId) -> Result<Piece, Stop> {
        let mut piece = self.within_brackets(expr)?;
        if let Some(&depth) = self.grammar.declarations.brackets.get(&expr) {
            piece.form = self.form(Form::Bracketed(piece.form, depth));
        }
        Ok(piece)
    }

    fn within_brackets(&mut self, expr: ExprId) -> Result<Piece, Stop> {
        let grammar = self.grammar;
        match grammar.expr(expr) {
            Expr::Symbol(symbol) => {
                let symbol = match grammar.kind(symbol) {
                    SymbolKind::Undefined | SymbolKind::Opaque => {
                        return Err(self.draft.undefined(symbol));
                    }
                    SymbolKind::Variable => Symbol::Variable(self.draft.variable(symbol)),
                    SymbolKind::Literal => {
                        let named = grammar.token_spelt(grammar.name(symbol));
                        Symbol::Terminal(self.draft.terminal(named.unwrap_or(symbol)))
                    }
                    _ => Symbol::Terminal(self.draft.terminal(symbol)),
                };
                Ok(self.symbol(symbol, expr))
            }
            Expr::Sequence(parts) => {
                let parts =
                    parts.iter().filter(|&&own| !matches!(grammar.expr(own), Expr::Mention(_)));
                let parts: Vec<_> =
                    parts.map(|&part| self.expand(part)).collect::<Result<_, _>>()?;
                self.sequence(&parts)
            }
            Expr::Choice(alternatives) => {
                let pieces = alternatives.iter().map(|&own| self.alternative(own));
                let pieces = pieces.collect::<Result<_, _>>()?;
                Ok(self.choice(pieces))
            }
            Expr::Repeat(repeat) => {
                let atom = self.group(repeat.body)?;
                self.repeat(&atom, repeat, expr)
            }
            _ => self.sequence([]),
        }
    }

    /// As [`Self::expand`], where the author's alternatives are.
    fn group(&mut self, expr: ExprId) -> Result<Piece, Stop> {
        match self.grammar.expr(expr) {
            Expr::Choice(_) => self.expand(expr),
            _ => self.alternative(expr),
        }
    }

    fn alternative(&mut self, expr: ExprId) -> Result<Piece, Stop> {
        let mut piece = self.expand(expr)?;
        self.spend(piece.ways.len())?;
        piece.ways.iter_mut().for_each(|way| way.alternatives.push(expr));
        Ok(piece)
    }

    fn repeat(&mut self, atom: &Piece, count: Repeat, expr: ExprId) -> Result<Piece, Stop> {
        let pieces = match count.max {
            None => {
                let head = self.helper((atom.form, None));
                let some = self.symbol(Symbol::Variable(head), expr);
                let more = self.sequence([&some, atom])?;
                let body = self.choice(vec![atom.clone(), more]);
                self.define(head, body, expr);
                if count.min == 0 { vec![some, self.sequence([])?] } else { vec![some] }
            }
            Some(max) if max < LARGE_COUNT => {
                let copies = |count| self.sequence(std::iter::repeat_n(atom, count as usize));
                (count.min..=max).map(copies).collect::<Result<_, _>>()?
            }
            Some(max) => {
                let mut least = atom.clone();
                for factor in factors(count.min) {
                    least = self.times(&least, factor, atom, expr)?;
                }
                if max == count.min {
                    return Ok(least);
                }
                let rest = self.fewer_than((max - count.min).saturating_add(1), atom, expr)?;
                vec![self.sequence([&least, &rest])?]
            }
        };
        Ok(self.choice(pieces))
    }

    /// So many `block`s, and then so many `atom`s.
    fn row(&mut self, block: &Piece, (blocks, atoms): Factor, atom: &Piece) -> Result<Piece, Stop> {
        self.sequence(std::iter::repeat_n(block, blocks).chain(std::iter::repeat_n(atom, atoms)))
    }

    /// A variable for a [`Self::row`].
    fn times(
        &mut self,
        block: &Piece,
        factor: Factor,
        atom: &Piece,
        expr: ExprId,
    ) -> Result<Piece, Stop> {
        let body = self.row(block, factor, atom)?;
        Ok(self.count_variable(body, atom, expr))
    }

    fn fewer_than(&mut self, bound: u64, atom: &Piece, expr: ExprId) -> Result<Piece, Stop> {
        let (mut block, mut below_block) = (atom.clone(), self.sequence([])?);
        for (blocks, atoms) in factors(bound) {
            let mut rows = Vec::new();
            for fewer in 0..blocks {
                rows.push(self.row(&block, (fewer, 1), &below_block)?);
            }
            for fewer in 0..atoms {
                rows.push(self.row(&block, (blocks, fewer), atom)?);
            }
            let body = self.choice(rows);
            below_block = self.count_variable(body, atom, expr);
            block = self.times(&block, (blocks, atoms), atom, expr)?;
        }
        Ok(below_block)
    }

    fn count_variable(&mut self, body: Piece, atom: &Piece, expr: ExprId) -> Piece {
        let head = self.helper((atom.form, Some(body.form)));
        self.define(head, body, expr);
        self.symbol(Symbol::Variable(head), expr)
    }

    fn helper(&mut self, key: (FormId, Option<FormId>)) -> VariableId {
        *self.helpers.entry(key).or_insert_with(|| self.draft.productions.add_variable())
    }

    fn define(&mut self, helper: VariableId, body: Piece, expr: ExprId) {
        for way in body.ways {
            self.add(helper, way, Shape::Flat, self.grammar.span(expr));
        }
    }

    fn form(&mut self, form: Form) -> FormId {
        let next = FormId::from_index(self.forms.len());
        *self.forms.entry(form).or_insert(next)
    }

    fn symbol(&mut self, symbol: Symbol, expr: ExprId) -> Piece {
        let ways = vec![Way { body: vec![(symbol, expr)], alternatives: Vec::new() }];
        Piece { form: self.form(Form::Symbol(symbol)), ways }
    }

    fn choice(&mut self, mut pieces: Vec<Piece>) -> Piece {
        if pieces.len() == 1 {
            return pieces.remove(0);
        }
        let form = self.form(Form::Choice(pieces.iter().map(|piece| piece.form).collect()));
        Piece { form, ways: pieces.into_iter().flat_map(|piece| piece.ways).collect() }
    }

    fn sequence<'p>(&mut self, pieces: impl IntoIterator<Item = &'p Piece>) -> Result<Piece, Stop> {
        let (mut forms, mut ways) = (Vec::new(), vec![Way::default()]);
        for piece in pieces {
            forms.push(piece.form);
            for start in std::mem::take(&mut ways) {
                self.spend(start.size().saturating_mul(piece.ways.len().saturating_sub(1)))?;
                for (mut way, end) in std::iter::repeat_n(start, piece.ways.len()).zip(&piece.ways)
                {
                    self.spend(end.size())?;
                    way.body.extend(&end.body);
                    way.alternatives.extend(&end.alternatives);
                    ways.push(way);
                }
            }
        }
        Ok(Piece { form: self.form(Form::Sequence(forms)), ways })
    }

    fn spend(&mut self, symbols: usize) -> Result<(), Stop> {
        let too_many =
            || Stop::Beyond("the options and groups multiply out to too many rules".into());
        self.room = self.room.checked_sub(symbols).ok_or_else(too_many)?;
        self.budget.spend(symbols)
    }
}

impl Way {
    fn size(&self) -> usize {
        1 + self.body.len() + self.alternatives.len()
    }
}

/// A multiplier, and what is added after it.
type Factor = (usize, usize);

/// The steps that lead from 1 to `count`, as Lark chooses them.
fn factors(mut count: u64) -> Vec<Factor> {
    let mut factors = Vec::new();
    while count > LARGEST_FACTOR {
        let fits = |by: &u64| by + count % by <= LARGEST_FACTOR;
        let by = (3..=LARGEST_FACTOR).rev().find(fits).unwrap_or(2);
        factors.push((by as usize, (count % by) as usize));
        count /= by;
    }
    factors.push((count as usize, 0));
    factors.reverse();
    factors
}
