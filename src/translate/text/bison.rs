//! A grammar's productions and precedences as Bison takes them.

use rustc_hash::FxHashMap;

use super::flatten::Body;
use super::{Expected, LrDraft, LrGrammar, Shape, Terminal};
use crate::base::budget::{Budget, Stop};
use crate::grammar::lr::{Construction, Method, Tie};
use crate::grammar::{Symbol, TerminalId};
use crate::model::{
    Associativity, Expr, ExprId, Grammar, Mark, Marked, Precedence, SymbolId, SymbolKind, Tables,
    ZeroWidth,
};

impl LrGrammar {
    pub(crate) fn of_bison(
        grammar: &Grammar,
        starts: &[SymbolId],
        budget: &Budget,
    ) -> Result<Self, Stop> {
        LrDraft::of_bison(grammar, starts)?.finish(budget)
    }
}

impl<'a> LrDraft<'a> {
    pub(crate) fn of_bison(grammar: &'a Grammar, starts: &[SymbolId]) -> Result<Self, Stop> {
        let declared = &grammar.declarations;
        let method = Method {
            splits: declared.generalised.is_some(),
            construction: match declared.tables {
                None | Some((Tables::Lalr, _)) => Construction::Lalr,
                // These are smaller than canonical tables, and accept the same texts.
                Some((Tables::Ielr | Tables::Canonical, _)) => Construction::Ielr,
            },
            keeps_unreachable_states: declared.keeps_unreachable_states,
            ..Method::default()
        };
        let mut draft = Self::new(grammar, starts, method);
        if let Some(end) = grammar.end_token()
            && !grammar.kind(end).has_rules()
        {
            draft.map.terminal_ids.insert(Terminal::Token(end), TerminalId::END);
        }
        for (height, level) in declared.levels.iter().enumerate() {
            let tie = match level.associativity {
                Some(Associativity::Left) => Tie::Reduce,
                Some(Associativity::Right) => Tie::Shift,
                Some(Associativity::Neither) => Tie::Error,
                None => Tie::Unsettled,
            };
            for token in level.tokens.iter().filter_map(|named| grammar.resolve(named)) {
                let terminal = draft.terminal(token);
                draft.method.ranking.terminal_levels.insert(terminal, (height, tie));
            }
        }
        let reachable = grammar.reachable_from(starts.iter().copied());
        for rule in grammar.rules.values().iter().filter(|rule| reachable.contains(rule.symbol)) {
            for alternative in grammar.alternatives(rule.body) {
                draft.add_bison_alternative(rule.symbol, alternative)?;
            }
        }
        Ok(draft)
    }

    fn add_bison_alternative(&mut self, owner: SymbolId, alternative: ExprId) -> Result<(), Stop> {
        let grammar = self.grammar;
        let (mut parts, mut marks) = (Vec::new(), Vec::new());
        grammar.walk(alternative, &mut Vec::new(), |part| match grammar.expr(part) {
            Expr::Symbol(_)
            | Expr::ZeroWidth(
                ZeroWidth::MidRuleAction | ZeroWidth::Predicate | ZeroWidth::Action,
            ) => parts.push(part),
            _ => marks.extend(grammar.marks(part)),
        });
        let marked = marks.iter().find_map(|own| match &own.mark {
            Mark::Precedence(Precedence::Of(token)) => grammar.resolve(token),
            _ => None,
        });
        let mut expected = expectations(grammar, &parts, &marks);
        let is_guard = |part| grammar.expr(part) == Expr::ZeroWidth(ZeroWidth::Predicate);
        let last_guard = parts.pop_if(|last| is_code(grammar, *last)).filter(|&own| is_guard(own));
        let (mut body, mut last_token) = (Body::new(), None);
        for part in parts {
            let symbol = match grammar.expr(part) {
                Expr::Symbol(symbol) => match grammar.kind(symbol) {
                    SymbolKind::Undefined => return Err(self.undefined(symbol)),
                    SymbolKind::Variable => Symbol::Variable(self.variable(symbol)),
                    _ => Symbol::Terminal(self.terminal(*last_token.insert(symbol))),
                },
                _ => {
                    let (head, span) = (self.productions.add_variable(), grammar.span(part));
                    let code = self.add(head, Body::new(), Shape::Flat, span);
                    self.guards.extend(is_guard(part).then_some((code, span)));
                    self.expectations.extend(expected.remove(&Some(part)).map(|own| (code, own)));
                    Symbol::Variable(head)
                }
            };
            body.push((symbol, part));
        }
        let (head, span) = (self.variable(owner), grammar.span(alternative));
        let production = self.add(head, body, Shape::Node(owner), span);
        self.passages.push((production, alternative));
        self.guards.extend(last_guard.map(|guard| (production, grammar.span(guard))));
        self.expectations.extend(expected.remove(&None).map(|own| (production, own)));
        let ranked = marked.or(last_token.filter(|_| !grammar.declarations.only_marked_precedence));
        let ranked = ranked.map(|token| self.terminal(token));
        let ranking = &mut self.method.ranking;
        if let Some(&(level, _)) = ranked.and_then(|token| ranking.terminal_levels.get(&token)) {
            ranking.production_levels.insert(production, level);
        }
        Ok(())
    }
}

fn is_code(grammar: &Grammar, part: ExprId) -> bool {
    matches!(grammar.expr(part), Expr::ZeroWidth(_))
}

/// What each piece of code in the middle of an alternative expects, and under `None` what that does
/// itself. Such code takes over all that is expected before the next of the `parts`.
fn expectations(
    grammar: &Grammar,
    parts: &[ExprId],
    marks: &[&Marked],
) -> FxHashMap<Option<ExprId>, Expected> {
    let middles = Vec::from_iter(parts.windows(2).filter(|two| is_code(grammar, two[0])));
    let mut all = FxHashMap::<_, Expected>::default();
    for &&Marked { ref mark, span, .. } in marks {
        let passed = middles.partition_point(|two| grammar.span(two[1]).start < span.start);
        let taker = middles.get(passed).map(|two| two[0]);
        match *mark {
            Mark::ExpectedShiftReduce(count) => {
                all.entry(taker).or_default().shift_reduce = Some((count, span));
            }
            Mark::ExpectedReduceReduce(count) => {
                all.entry(taker).or_default().reduce_reduce = Some((count, span));
            }
            _ => {}
        }
    }
    all
}
