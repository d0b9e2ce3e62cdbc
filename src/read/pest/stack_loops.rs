//! Repetitions that never end because what they match is an empty string from the stack.
//!
//! Only what is certain is reported: nothing is known of the stack at the start of a rule.

use crate::base::limits::{CHECK_STEPS, NESTING};
use crate::model::{Expr, ExprId, Grammar, Look, Mark, Repeat, StandIn, SymbolKind, ZeroWidth};
use crate::source::finding::Finding;
use crate::source::lint_code::LintCode;

/// The entries that are followed, and the turns in which a loop must come back to the same stack.
const HORIZON: usize = 8;

/// What is known of the stack.
#[derive(Clone, Default, PartialEq)]
struct Stack {
    /// The topmost entries from the bottom up, each by whether it is the empty string.
    top: Vec<bool>,
    has_nothing_below: bool,
}

impl Stack {
    const EMPTY: Self = Self { top: Vec::new(), has_nothing_below: true };

    fn push(mut self, is_blank: bool) -> Option<Self> {
        self.top.push(is_blank);
        (self.top.len() <= HORIZON).then_some(self)
    }

    /// The stack after `text`, if that is surely empty.
    fn read(mut self, text: &StandIn) -> Option<Self> {
        let is_all_blank = self.has_nothing_below && !self.top.contains(&false);
        match *text {
            StandIn::StackTop { pops } if self.top.last() == Some(&true) => {
                self.top.pop_if(|_| pops);
                Some(self)
            }
            StandIn::WholeStack { pops: true } if is_all_blank => Some(Self::EMPTY),
            StandIn::WholeStack { .. } | StandIn::StackSlice { start: 0, end: None } => {
                is_all_blank.then_some(self)
            }
            StandIn::StackSlice { start: 0, end: Some(0) } => Some(self),
            _ => None,
        }
    }
}

pub(super) fn find(grammar: &Grammar, findings: &mut Vec<Finding>) {
    let mut run = Run { grammar, steps_left: CHECK_STEPS, has_used_stack: false };
    for rule in grammar.rules.values() {
        let mut pending = vec![(rule.body, Stack::default())];
        while let Some((expr, mut stack)) = pending.pop() {
            let node = grammar.expr(expr);
            if let Expr::Repeat(Repeat { body, max: None, .. }) = node
                && run.never_ends(body, stack.clone())
            {
                findings.push(describe(grammar, expr).subject(grammar.name(rule.symbol)));
            }
            for &part in grammar.children(expr) {
                let is_in_turn = matches!(node, Expr::Sequence(_));
                pending.push((part, if is_in_turn { stack.clone() } else { Stack::default() }));
                if is_in_turn {
                    stack = run.after(part, stack);
                }
            }
        }
    }
}

fn describe(grammar: &Grammar, repetition: ExprId) -> Finding {
    let message = "this repeats for ever without consuming anything";
    let finding = Finding::new(LintCode::NULLABLE_REPETITION, grammar.span(repetition), message);
    finding.fatal(true).label("every turn leaves the stack as it was").note("pest refuses this")
}

struct Run<'a> {
    grammar: &'a Grammar,
    steps_left: u64,
    has_used_stack: bool,
}

impl Run<'_> {
    /// A loop that makes no use of the stack is left to the lint.
    fn never_ends(&mut self, body: ExprId, mut stack: Stack) -> bool {
        self.has_used_stack = false;
        for _ in 0..HORIZON {
            match self.idle(body, stack.clone(), 0) {
                Some(next) if next == stack => return self.has_used_stack,
                Some(next) => stack = next,
                None => break,
            }
        }
        false
    }

    /// The stack once `expr` has matched.
    fn after(&mut self, expr: ExprId, stack: Stack) -> Stack {
        let grammar = self.grammar;
        let is_text = matches!(grammar.expr(expr), Expr::Symbol(symbol)
            if matches!(grammar.kind(symbol), SymbolKind::Literal | SymbolKind::Class));
        match grammar.marks(expr) {
            [] if is_text => stack,
            [only] if only.mark == Mark::StandsFor(StandIn::WholeStack { pops: true }) => {
                Stack::EMPTY
            }
            _ => self.idle(expr, stack, 0).unwrap_or_default(),
        }
    }

    /// The stack after `expr`, if that surely matches and consumes nothing.
    fn idle(&mut self, expr: ExprId, stack: Stack, depth: usize) -> Option<Stack> {
        self.steps_left = self.steps_left.checked_sub(1).filter(|_| depth < NESTING)?;
        let grammar = self.grammar;
        let mut inner = |part, stack| self.idle(part, stack, depth + 1);
        let mut stack = match grammar.expr(expr) {
            // Its mark tells what it matches.
            Expr::Symbol(symbol) if grammar.kind(symbol) == SymbolKind::Opaque => stack,
            Expr::Symbol(symbol) => {
                inner(grammar.rules[*grammar.rules_of(symbol).first()?].body, stack)?
            }
            Expr::Sequence([_, ..]) if !grammar.declarations.implicit_whitespace.is_empty() => {
                return None;
            }
            Expr::Sequence(parts) => parts.iter().try_fold(stack, |now, &part| inner(part, now))?,
            Expr::Choice(&[first, ..]) => inner(first, stack)?,
            Expr::Lookaround(body, Look::Ahead) => inner(body, stack.clone()).map(|_| stack)?,
            Expr::ZeroWidth(ZeroWidth::Drop) => {
                self.has_used_stack = true;
                Stack { top: stack.top.split_last()?.1.into(), ..stack }
            }
            _ => return None,
        };
        for marked in grammar.marks(expr) {
            stack = match &marked.mark {
                Mark::StandsFor(text) => {
                    self.has_used_stack = true;
                    stack.read(text)?
                }
                Mark::Push => stack.push(true)?,
                Mark::PushLiteral(text) => stack.push(text.is_empty())?,
                _ => stack,
            };
        }
        Some(stack)
    }
}
