//! Which expressions of a grammar can be empty, and the chain of causes for each.

use std::cell::{OnceCell, RefCell};

use rustc_hash::FxHashMap;

use crate::base::id::IdSet;
use crate::base::text::code;
use crate::model::{Expr, ExprId, Grammar, Repeat, SymbolId, SymbolKind, ZeroWidth};
use crate::petri::net::{Net, PlaceId, Split, TransitionId, Traps};
use crate::source::finding::{Finding, Label};
use crate::translate::GrammarMap;
use crate::translate::grammar::{Role, place_of};

/// The uses of rules that are labelled on the way to a cause.
const HOPS: usize = 3;

pub(super) struct Emptiness<'a> {
    map: &'a GrammarMap<'a>,
    net: &'a Net,
    never_empty: IdSet<PlaceId>,
    drain: Vec<TransitionId>,
    dropping: IdSet<TransitionId>,
    exprs: OnceCell<IdSet<ExprId>>,
    /// For each place that can vanish, an alternative by which it does that never leads back to it.
    ways_out: OnceCell<FxHashMap<PlaceId, ExprId>>,
    /// What each repetition that cannot be left out comes down to, so that `x?+++…` is walked once.
    cores: OnceCell<FxHashMap<ExprId, ExprId>>,
    causes: RefCell<FxHashMap<SymbolId, Label>>,
}

/// Why an expression can be empty.
pub(super) enum Reason {
    /// Because this use of a rule can.
    Rule(SymbolId, ExprId),
    Itself(Label),
}

impl<'a> Emptiness<'a> {
    /// Where the terminals that `vanish` count as empty. A token may only if its lexical rule can be.
    pub(super) fn new(
        map: &'a GrammarMap<'a>,
        net: &'a Net,
        vanish: impl Fn(PlaceId) -> bool,
    ) -> Self {
        let dropping = dropping_steps(map, net);
        let mut traps = Traps::new(net);
        dropping.iter().for_each(|transition| traps.block(transition));
        let lasting: Vec<_> = net.places().filter(|&place| !vanish(place)).collect();
        let Split { drain, trap } = traps.split(&lasting);
        Self {
            map,
            net,
            never_empty: net.place_set(trap),
            drain,
            dropping,
            exprs: OnceCell::new(),
            ways_out: OnceCell::new(),
            cores: OnceCell::new(),
            causes: RefCell::default(),
        }
    }

    pub(super) fn is_never_empty(&self, place: PlaceId) -> bool {
        self.never_empty.contains(place)
    }

    /// Whether this step uses up an entry of pest's stack, which is progress as much as input is.
    pub(super) fn drops(&self, transition: TransitionId) -> bool {
        self.dropping.contains(transition)
    }

    pub(super) fn can_be_empty(&self, expr: ExprId) -> bool {
        self.exprs.get_or_init(|| self.empty_exprs()).contains(expr)
    }

    fn empty_exprs(&self) -> IdSet<ExprId> {
        let grammar = self.map.grammar;
        let tokens = self.uses_as_tokens();
        let mut empty = IdSet::none(grammar.expr_count());
        for expr in grammar.exprs() {
            let is_empty = match grammar.expr(expr) {
                Expr::Symbol(symbol) if tokens.contains(expr) => self.is_empty_token(symbol),
                Expr::Symbol(symbol) => !self.is_never_empty(place_of(symbol)),
                Expr::Sequence(parts) => parts.iter().all(|&part| empty.contains(part)),
                Expr::Choice(parts) => parts.iter().any(|&part| empty.contains(part)),
                Expr::Repeat(repeat) => repeat.min == 0 || empty.contains(repeat.body),
                Expr::Except { body, .. } => empty.contains(body),
                Expr::ZeroWidth(ZeroWidth::Drop) => false,
                Expr::Lookaround(..) | Expr::ZeroWidth(_) | Expr::Mention(_) => true,
            };
            if is_empty {
                empty.insert(expr);
            }
        }
        empty
    }

    /// Where a lexical rule that can be empty stands as one token, which need not be.
    fn uses_as_tokens(&self) -> IdSet<ExprId> {
        let grammar = self.map.grammar;
        let mut uses = IdSet::none(grammar.expr_count());
        let is_empty_lexical = |symbol| {
            grammar.kind(symbol) == SymbolKind::Lexical && !self.is_never_empty(place_of(symbol))
        };
        if !grammar.symbols().any(is_empty_lexical) {
            return uses;
        }
        let mut stack = Vec::new();
        for owner in grammar.symbols().filter(|&own| grammar.kind(own) == SymbolKind::Variable) {
            grammar.for_each_use(owner, &mut stack, |symbol, expr| {
                if is_empty_lexical(symbol) {
                    uses.insert(expr);
                }
            });
        }
        uses
    }

    fn is_empty_token(&self, symbol: SymbolId) -> bool {
        self.map.helper(Role::Token(symbol)).is_some_and(|token| !self.is_never_empty(token))
    }

    fn way_out(&self, place: PlaceId) -> Option<ExprId> {
        let all = || {
            self.drain
                .iter()
                .filter_map(|&t| Some((self.net.input(t), self.map.origin(t)?)))
                .collect()
        };
        self.ways_out.get_or_init(all).get(&place).copied()
    }

    /// Why a rule can be empty.
    pub(super) fn of_rule(&self, symbol: SymbolId) -> Reason {
        let unexplained =
            || Reason::Itself(Label::new(self.map.symbol_span(symbol), "this can be empty"));
        self.way_out(place_of(symbol)).map_or_else(unexplained, |expr| self.of_expr(expr, symbol))
    }

    /// Why an expression in a rule of `owner` can be empty.
    pub(super) fn of_expr(&self, mut expr: ExprId, owner: SymbolId) -> Reason {
        let grammar = self.map.grammar;
        loop {
            let itself = |text: &str| Reason::Itself(Label::new(grammar.span(expr), text));
            let is_marker = |part: &&ExprId| {
                matches!(
                    grammar.expr(**part),
                    Expr::Lookaround(..) | Expr::ZeroWidth(_) | Expr::Mention(_)
                )
            };
            let inner = match grammar.expr(expr) {
                Expr::Symbol(symbol) => return Reason::Rule(symbol, expr),
                Expr::Sequence([]) => return itself("this alternative is empty"),
                Expr::Repeat(repeat) if repeat.min == 0 => {
                    return itself(if repeat.max == Some(1) {
                        "this is optional"
                    } else {
                        "this can be left out"
                    });
                }
                Expr::Sequence(parts) => parts.iter().find(|part| !is_marker(part)).copied(),
                Expr::Choice(parts) => {
                    let chosen = self
                        .map
                        .helper(Role::Group(expr, owner))
                        .and_then(|group| self.way_out(group));
                    chosen.or_else(|| parts.iter().copied().find(|&part| self.can_be_empty(part)))
                }
                Expr::Repeat(_) => self.cores.get_or_init(|| cores(grammar)).get(&expr).copied(),
                Expr::Except { body, .. } => Some(body),
                Expr::Lookaround(..) | Expr::ZeroWidth(_) | Expr::Mention(_) => None,
            };
            let Some(inner) = inner else { return itself("this consumes nothing") };
            expr = inner;
        }
    }

    /// Adds the chain of causes to a finding: the first few rules on it, and its end.
    pub(super) fn explain(&self, mut finding: Finding, mut reason: Reason) -> Finding {
        let grammar = self.map.grammar;
        let mut passed = Vec::new();
        let cause = loop {
            let (symbol, used) = match reason {
                Reason::Itself(cause) => break cause,
                Reason::Rule(symbol, used) => (symbol, used),
            };
            if passed.len() < HOPS {
                finding = finding.related(
                    grammar.span(used),
                    format!("{} can be empty", code(grammar.name(symbol))),
                );
            } else if let Some(known) = self.causes.borrow().get(&symbol) {
                break known.clone();
            }
            passed.push(symbol);
            reason = self.of_rule(symbol);
        };
        self.causes.borrow_mut().extend(passed.into_iter().map(|symbol| (symbol, cause.clone())));
        finding.related.retain(|label| label.span != cause.span);
        finding.related(cause.span, cause.text)
    }
}

fn cores(grammar: &Grammar) -> FxHashMap<ExprId, ExprId> {
    let mut cores = FxHashMap::default();
    for expr in grammar.exprs() {
        if let Expr::Repeat(Repeat { body, min: 1.., .. }) = grammar.expr(expr) {
            cores.insert(expr, cores.get(&body).copied().unwrap_or(body));
        }
    }
    cores
}

/// The alternatives that hold a `DROP`, which has no place to show it in the net.
fn dropping_steps(map: &GrammarMap<'_>, net: &Net) -> IdSet<TransitionId> {
    /// Sequences nest only within the limit on nesting.
    fn drops(grammar: &Grammar, expr: ExprId) -> bool {
        let is_drop = |expr| grammar.expr(expr) == Expr::ZeroWidth(ZeroWidth::Drop);
        match grammar.expr(expr) {
            Expr::Sequence(parts) => parts.iter().any(|&part| drops(grammar, part)),
            Expr::Repeat(repeat) => repeat.min > 0 && is_drop(repeat.body),
            _ => is_drop(expr),
        }
    }
    let grammar = map.grammar;
    if !grammar.exprs().any(|expr| grammar.expr(expr) == Expr::ZeroWidth(ZeroWidth::Drop)) {
        return IdSet::none(net.transition_count());
    }
    let is_dropping = |&step: &_| map.origin(step).is_some_and(|origin| drops(grammar, origin));
    IdSet::of(net.transition_count(), net.transitions().filter(is_dropping))
}
