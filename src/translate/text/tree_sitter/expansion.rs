//! Spells rules out as tree-sitter does, since its conflicts depend on that: a production for each
//! way through the choices, `R → R R | x` for a repetition, and inlined rules put in place.

use rustc_hash::FxHashMap;

use super::{Level, Lexicon, Slot};
use crate::base::budget::{Budget, Stop, within_memory};
use crate::base::graph::Components;
use crate::base::id::{IdSet, IdVec};
use crate::grammar::{Symbol, VariableId};
use crate::model::{
    Expr, ExprId, Grammar, Mark, Precedence, Presence, Repeat, SymbolId, SymbolKind,
};
use crate::translate::text::lr_grammar::LrDraft;

/// One way through a body.
#[derive(Clone, Default)]
pub(super) struct Way<'a> {
    pub(super) steps: Vec<(Symbol, ExprId, Slot<'a>)>,
    /// Its dynamic precedence.
    pub(super) weight: i64,
    /// The author's alternatives that it goes through.
    pub(super) passages: Vec<ExprId>,
}

pub(super) struct Expansion<'a, 'b> {
    pub(super) draft: LrDraft<'a>,
    lexicon: &'b Lexicon,
    budget: &'b Budget,
    /// The rule of each variable that has one.
    pub(super) rules: FxHashMap<VariableId, SymbolId>,
    ways: FxHashMap<VariableId, Vec<Way<'a>>>,
    /// Repetitions of the same thing are one variable.
    loops: FxHashMap<Vec<Vec<(Symbol, Slot<'a>)>>, VariableId>,
    pending: Vec<SymbolId>,
    size: usize,
}

impl<'a, 'b> Expansion<'a, 'b> {
    pub(super) fn new(draft: LrDraft<'a>, lexicon: &'b Lexicon, budget: &'b Budget) -> Self {
        let (rules, ways, loops, pending) = Default::default();
        Self { draft, lexicon, budget, rules, ways, loops, pending, size: 0 }
    }

    pub(super) fn variable(&mut self, rule: SymbolId) -> VariableId {
        let variable = self.draft.variable(rule);
        self.pending.extend(self.rules.insert(variable, rule).is_none().then_some(rule));
        variable
    }

    /// The ways of the rules that have been asked for, and of all that they lead to.
    pub(super) fn run(&mut self) -> Result<IdVec<VariableId, Vec<Way<'a>>>, Stop> {
        let grammar = self.draft.grammar;
        while let Some(symbol) = self.pending.pop() {
            let head = self.draft.variable(symbol);
            let rule = grammar.rules_of(symbol).first().map(|&rule| &grammar.rules[rule]);
            let rule = rule.ok_or_else(|| self.draft.undefined(symbol))?;
            let is_bare = rule.presence == Presence::Hidden && grammar.marks(rule.body).is_empty();
            match grammar.expr(rule.body) {
                Expr::Repeat(Repeat { body, min: 1, .. }) if is_bare => {
                    let mut ways = self.whole(body)?;
                    ways.iter_mut().for_each(|way| way.passages.push(rule.body));
                    self.define_loop(head, body, ways);
                }
                _ => {
                    let ways = self.whole(rule.body)?;
                    self.ways.insert(head, ways);
                }
            }
        }
        let mut ways = IdVec::filled(self.draft.productions.variable_count, Vec::new());
        self.ways.drain().for_each(|(variable, own)| ways[variable] = own);
        self.inline(&ways)
    }

    fn whole(&mut self, body: ExprId) -> Result<Vec<Way<'a>>, Stop> {
        let mut ways = self.expand(body, Slot::default(), true)?;
        ways.iter_mut().for_each(|way| way.passages.push(body));
        Ok(ways)
    }

    /// It recurses as deep as the nodes nest.
    fn expand(
        &mut self,
        expr: ExprId,
        outer: Slot<'a>,
        is_last: bool,
    ) -> Result<Vec<Way<'a>>, Stop> {
        let grammar = self.draft.grammar;
        let (own, weight) = marked(grammar, expr, outer.reserved);
        let slot = own.or(outer);
        let just = |symbol| Way { steps: vec![(symbol, expr, slot)], ..Way::default() };
        let mut ways = Vec::new();
        match grammar.expr(expr) {
            Expr::Symbol(symbol) => ways.push(just(self.symbol(symbol, expr)?)),
            Expr::Choice(parts) => {
                for &part in parts {
                    for mut way in self.expand(part, slot, is_last)? {
                        way.passages.push(part);
                        ways.push(way);
                    }
                }
            }
            Expr::Repeat(Repeat { body, min, .. }) => {
                ways.push(just(Symbol::Variable(self.repetition(body)?)));
                ways.extend((min == 0).then(Way::default));
            }
            // The reader makes nothing else but sequences.
            _ => {
                ways.push(Way::default());
                let parts = grammar.children(expr);
                for (index, &part) in parts.iter().enumerate() {
                    let tails = self.expand(part, slot, is_last && index + 1 == parts.len())?;
                    ways = self.product(ways, &tails)?;
                }
            }
        }
        for way in &mut ways {
            way.weight = stronger(weight, way.weight);
            // After its last symbol a precedence is over, unless the production is too.
            if let Some((.., last)) = way.steps.last_mut().filter(|_| !is_last) {
                last.level = own.level.map_or(last.level, |_| outer.level);
                last.side = own.side.map_or(last.side, |_| outer.side);
            }
        }
        Ok(ways)
    }

    fn symbol(&mut self, symbol: SymbolId, expr: ExprId) -> Result<Symbol, Stop> {
        let grammar = self.draft.grammar;
        let named = self.lexicon.by_name.get(&symbol).copied();
        let token = named.or_else(|| self.lexicon.spelt_at(grammar, expr));
        match (token, grammar.kind(symbol)) {
            (Some(token), _) => Ok(Symbol::Terminal(token)),
            (None, SymbolKind::Variable) => Ok(Symbol::Variable(self.variable(symbol))),
            (None, _) => Err(self.draft.undefined(symbol)),
        }
    }

    fn repetition(&mut self, body: ExprId) -> Result<VariableId, Stop> {
        let ways = self.whole(body)?;
        let shape = |way: &Way<'a>| way.steps.iter().map(|&(own, _, slot)| (own, slot)).collect();
        let key = Vec::from_iter(ways.iter().map(shape));
        if let Some(&known) = self.loops.get(&key) {
            for (shared, own) in self.ways.entry(known).or_default().iter_mut().zip(ways) {
                shared.passages.extend(own.passages);
            }
            return Ok(known);
        }
        let head = self.draft.productions.add_variable();
        self.loops.insert(key, head);
        self.define_loop(head, body, ways);
        Ok(head)
    }

    fn define_loop(&mut self, head: VariableId, body: ExprId, mut ways: Vec<Way<'a>>) {
        let half = (Symbol::Variable(head), body, Slot::default());
        ways.push(Way { steps: vec![half, half], ..Way::default() });
        self.draft.productions.loops.push(head);
        self.ways.insert(head, ways);
    }

    /// Each of the `heads`, followed by each of the `tails`.
    fn product(&mut self, heads: Vec<Way<'a>>, tails: &[Way<'a>]) -> Result<Vec<Way<'a>>, Stop> {
        let mut ways = Vec::new();
        for head in heads {
            // Only a copy costs as much as it is long.
            let copied = if tails.len() > 1 { head.steps.len() + head.passages.len() } else { 0 };
            for (mut way, tail) in std::iter::repeat_n(head, tails.len()).zip(tails) {
                let added = 1 + copied + tail.steps.len() + tail.passages.len();
                self.size += added;
                self.budget.spend(added)?;
                within_memory(self.size.saturating_mul(128))?;
                way.steps.extend(&tail.steps);
                way.passages.extend(&tail.passages);
                way.weight = stronger(way.weight, tail.weight);
                ways.push(way);
            }
        }
        Ok(ways)
    }

    fn inline(
        &mut self,
        ways: &IdVec<VariableId, Vec<Way<'a>>>,
    ) -> Result<IdVec<VariableId, Vec<Way<'a>>>, Stop> {
        let grammar = self.draft.grammar;
        let names = grammar.declarations.inlined.iter().filter_map(|own| grammar.resolve(own));
        let names = IdSet::of(grammar.symbol_count(), names);
        // A hidden rule that is just a repetition has become a loop, and stays one.
        let loops = IdSet::of(ways.len(), self.draft.productions.loops.iter().copied());
        let inlined = |symbol: Symbol| {
            let variable = symbol.variable().filter(|&own| !loops.contains(own));
            variable.filter(|own| self.rules.get(own).is_some_and(|&own| names.contains(own)))
        };
        let uses = Vec::from_iter(ways.iter().flat_map(|(head, own)| {
            let steps = own.iter().flat_map(|way| &way.steps);
            steps.filter_map(move |step| Some((head, inlined(step.0)?)))
        }));
        let components = Components::new(ways.len(), uses.iter().copied());
        if uses.iter().any(|&(head, used)| components.together(head, used)) {
            return Err(Stop::Beyond("an inlined rule uses itself".into()));
        }
        // The ways of a variable are ready before those of any that it is inlined in.
        let mut ready: IdVec<VariableId, Vec<Way<'a>>> = IdVec::filled(ways.len(), Vec::new());
        let used = IdSet::of(ways.len(), uses.iter().map(|&(_, used)| used));
        for head in components.members.ids().rev().map(|own| components.members[own][0]) {
            for way in &ways[head] {
                let mut spelt = vec![Way { steps: Vec::new(), ..way.clone() }];
                for &step @ (symbol, _, slot) in &way.steps {
                    let mut tails = vec![Way { steps: vec![step], ..Way::default() }];
                    if let Some(variable) = symbol.variable().filter(|&own| used.contains(own)) {
                        tails.clone_from(&ready[variable]);
                        for (.., last) in tails.iter_mut().filter_map(|own| own.steps.last_mut()) {
                            *last = last.or(slot);
                        }
                    }
                    spelt = self.product(spelt, &tails)?;
                }
                ready[head].extend(spelt);
            }
        }
        Ok(ready)
    }
}

/// What the marks of a node say, and its dynamic precedence. The outermost of each kind counts.
fn marked(grammar: &Grammar, expr: ExprId, reserved: usize) -> (Slot<'_>, i64) {
    let (mut slot, mut weight) = (Slot { reserved, ..Slot::default() }, 0);
    for marked in grammar.marks(expr) {
        match &marked.mark {
            Mark::Precedence(Precedence::Number(own)) => slot.level = Some(Level::Number(*own)),
            Mark::Precedence(Precedence::Label(own)) => slot.level = Some(Level::Label(own)),
            // One that has no precedence before it is from inside a token.
            Mark::Associativity(side) if slot.level.is_some() => slot.side = Some(*side),
            Mark::DynamicPrecedence(own) => weight = *own,
            Mark::Reserved(name) => {
                let mut sets = grammar.declarations.reserved.iter();
                slot.reserved = sets.position(|(own, _)| own.text == *name).unwrap_or(reserved);
            }
            _ => {}
        }
    }
    (slot, weight)
}

/// A production has the first of its dynamic precedences that is furthest from zero.
fn stronger(earlier: i64, later: i64) -> i64 {
    if later.abs() > earlier.abs() { later } else { earlier }
}
