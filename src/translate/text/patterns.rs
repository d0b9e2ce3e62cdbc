//! Compiles the bodies of lexical rules into a lexer's program.

mod classes;
mod ranked;

use rustc_hash::FxHashMap;

pub(super) use self::ranked::Spelling;
use crate::base::id::IdVec;
use crate::grammar::lexer::{
    Address, Condition, Discipline, Instruction, PatternId, Program, SetId,
};
use crate::model::{
    Anchor, CharSet, Expr, ExprId, Grammar, Look, Mark, Repeat, SymbolId, SymbolKind, ZeroWidth,
};
use crate::read::{python_word, width};

pub(crate) struct PatternCompiler<'a> {
    grammar: &'a Grammar,
    program: Program,
    sets: FxHashMap<CharSet, SetId>,
    /// For each symbol that was asked about, its set if it is always one character.
    classes: IdVec<SymbolId, Option<Option<SetId>>>,
    /// Where each rule starts that another calls.
    subroutines: FxHashMap<SymbolId, Address>,
    pending: Vec<(SymbolId, Address)>,
    /// An action runs only in the rule that makes the token.
    is_in_subroutine: bool,
}

impl<'a> PatternCompiler<'a> {
    pub(crate) fn new(grammar: &'a Grammar, discipline: Discipline) -> Self {
        Self {
            grammar,
            program: Program::new(discipline),
            sets: FxHashMap::default(),
            classes: IdVec::filled(grammar.symbol_count(), None),
            subroutines: FxHashMap::default(),
            pending: Vec::new(),
            is_in_subroutine: false,
        }
    }

    /// The entry of a pattern that matches `expr`.
    pub(crate) fn pattern(&mut self, expr: ExprId, pattern: PatternId) -> Address {
        let accept = self.program.add(Instruction::Accept(pattern));
        self.compile(expr, accept)
    }

    /// The entry of a pattern that matches one character of each set.
    pub(crate) fn string(
        &mut self,
        sets: impl DoubleEndedIterator<Item = CharSet>,
        pattern: PatternId,
    ) -> Address {
        let accept = self.program.add(Instruction::Accept(pattern));
        sets.rev().fold(accept, |then, set| self.take(set, then))
    }

    /// One entry for several, which are tried in order.
    pub(crate) fn any_of(&mut self, entries: Vec<Address>) -> Address {
        self.program.add(Instruction::Fork(entries.into()))
    }

    pub(crate) fn finish(mut self) -> Program {
        let grammar = self.grammar;
        self.is_in_subroutine = true;
        let back = self.program.add(Instruction::Return);
        while let Some((symbol, entry)) = self.pending.pop() {
            let bodies = grammar.rules_of(symbol).iter().map(|&rule| grammar.rules[rule].body);
            self.program.instructions[entry] =
                Instruction::Fork(bodies.map(|body| self.compile(body, back)).collect());
        }
        let is_about_words = |own: &Instruction| {
            use Condition::{WordBoundary, WordEnd, WordStart};
            matches!(own, Instruction::Check(WordBoundary { .. } | WordStart | WordEnd, _))
        };
        if self.program.instructions.values().iter().any(is_about_words) {
            self.program.word = python_word();
        }
        self.program
    }

    fn take(&mut self, set: CharSet, then: Address) -> Address {
        let set = self.intern(set);
        self.program.add(Instruction::Take(set, then))
    }

    /// The entry of code that matches `expr` and goes on at `then`. It recurses as deep as brackets nest.
    fn compile(&mut self, expr: ExprId, then: Address) -> Address {
        let grammar = self.grammar;
        let has = |wanted: fn(&Mark) -> bool| {
            grammar.marks(expr).iter().any(|marked| wanted(&marked.mark))
        };
        let is_furthest = self.program.discipline == Discipline::Furthest;
        let first = self.program.instructions.len();
        if let Some(set) = self.class_at(expr, 0) {
            return self.program.add(Instruction::Take(set, then));
        }
        if let Some(set) = grammar.exact_characters(expr) {
            return self.take(set.clone(), then);
        }
        let entry = match grammar.expr(expr) {
            Expr::Symbol(symbol) => self.symbol(symbol, then),
            Expr::Sequence(parts) => {
                parts.iter().rfold(then, |then, &part| self.compile(part, then))
            }
            Expr::Choice(parts) => {
                let entries = self.ways(parts, then);
                self.any_of(entries)
            }
            Expr::Repeat(repeat) => {
                self.repeat(repeat, !is_furthest && has(|mark| *mark == Mark::Lazy), then)
            }
            Expr::Except { body, .. } => {
                let entry = self.compile(body, then);
                self.program.add(Instruction::Unknown(entry))
            }
            Expr::Lookaround(body, look) => self.lookaround(body, look, then),
            Expr::ZeroWidth(ZeroWidth::Anchor(anchor)) if !is_furthest => {
                self.program.add(Instruction::Check(condition(anchor), then))
            }
            Expr::ZeroWidth(ZeroWidth::Action) if self.is_in_subroutine => then,
            Expr::ZeroWidth(ZeroWidth::Annotation) | Expr::Mention(_) => then,
            Expr::ZeroWidth(
                ZeroWidth::Action
                | ZeroWidth::MidRuleAction
                | ZeroWidth::Predicate
                | ZeroWidth::Anchor(_)
                | ZeroWidth::Drop,
            ) => self.program.add(Instruction::Unknown(then)),
        };
        for marked in grammar.marks(expr).iter().rev() {
            if let Mark::LexicalPrecedence(precedence) = marked.mark {
                self.rank_since(first, precedence);
            }
        }
        match has(Mark::narrows_shape) {
            true => self.program.add(Instruction::Unknown(entry)),
            false => entry,
        }
    }

    fn symbol(&mut self, symbol: SymbolId, then: Address) -> Address {
        let grammar = self.grammar;
        match grammar.kind(symbol) {
            SymbolKind::Literal => grammar
                .name(symbol)
                .chars()
                .rfold(then, |then, character| self.take(CharSet::of(character), then)),
            SymbolKind::Class => {
                self.take(grammar.class(symbol).cloned().unwrap_or_default(), then)
            }
            SymbolKind::Lexical | SymbolKind::Variable => {
                let entry = *self.subroutines.entry(symbol).or_insert_with(|| {
                    let entry = self.program.reserve();
                    self.pending.push((symbol, entry));
                    entry
                });
                self.program.add(Instruction::Call { entry, then })
            }
            SymbolKind::Token | SymbolKind::Undefined | SymbolKind::Opaque => {
                let any_text = self.program.reserve();
                let ways = [self.take(CharSet::any(), any_text), then];
                self.program.instructions[any_text] = Instruction::Fork(ways.into());
                self.program.add(Instruction::Unknown(any_text))
            }
        }
    }

    fn repeat(
        &mut self,
        Repeat { body, min, max }: Repeat,
        is_lazy: bool,
        then: Address,
    ) -> Address {
        let decision = self.program.reserve();
        let before = if is_lazy { self.program.add(Instruction::Lazy(decision)) } else { decision };
        // A backtracking engine leaves the loop after an empty round. The threads try the other ways.
        let is_unfollowed = self.program.discipline == Discipline::First
            && max != Some(1)
            && emptiness(self.grammar, body) == Emptiness::Early;
        let body = self.compile(body, if (min, max) == (0, Some(1)) { then } else { before });
        let ways = if is_lazy { [then, body] } else { [body, then] };
        let (instruction, entry) = match (min, max) {
            (0, None | Some(1)) => (Instruction::Fork(ways.into()), before),
            (1, None) => (Instruction::Fork(ways.into()), body),
            _ => (
                Instruction::Round { body, min, max, is_lazy, then },
                self.program.add(Instruction::Count(before)),
            ),
        };
        self.program.instructions[decision] = instruction;
        if is_unfollowed { self.program.add(Instruction::Unknown(entry)) } else { entry }
    }

    fn lookaround(&mut self, body: ExprId, look: Look, then: Address) -> Address {
        let back = match look {
            Look::Ahead | Look::NotAhead => Some(0),
            Look::Behind | Look::NotBehind => {
                let (fewest, most) = width(self.grammar, body, &FxHashMap::default());
                most.filter(|&most| most == fewest)
            }
        };
        let Some(back) = back else { return self.program.add(Instruction::Unknown(then)) };
        let entry = self.pattern(body, PatternId::default());
        let holds = matches!(look, Look::Ahead | Look::Behind);
        self.program.add(Instruction::Check(Condition::Look { entry, back, holds }, then))
    }
}

fn condition(anchor: Anchor) -> Condition {
    match anchor {
        Anchor::Start => Condition::Start,
        Anchor::End => Condition::End,
        Anchor::LineStart => Condition::LineStart,
        Anchor::LineEnd => Condition::LineEnd,
        Anchor::LastLineEnd => Condition::LastLineEnd,
        Anchor::WordBoundary => Condition::WordBoundary { holds: true },
        Anchor::NoWordBoundary => Condition::WordBoundary { holds: false },
        Anchor::WordStart => Condition::WordStart,
        Anchor::WordEnd => Condition::WordEnd,
    }
}

/// When backtracking comes to an empty match of a pattern, among the others.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Emptiness {
    Never,
    Last,
    Early,
}

fn emptiness(grammar: &Grammar, expr: ExprId) -> Emptiness {
    use Emptiness::*;
    let parts = grammar.children(expr).iter().map(|&child| emptiness(grammar, child));
    let is_lazy = grammar.marks(expr).iter().any(|marked| marked.mark == Mark::Lazy);
    match grammar.expr(expr) {
        Expr::Symbol(_) => Never,
        Expr::Choice(_) => parts.fold(Never, |all, next| if all == Never { next } else { Early }),
        Expr::Repeat(Repeat { min: 0, .. }) if is_lazy => Early,
        Expr::Repeat(Repeat { min: 0, .. }) => parts.fold(Last, Ord::max),
        Expr::Sequence(_) | Expr::Repeat(_) | Expr::Except { .. } => {
            parts.fold(Last, |all, next| if all.min(next) == Never { Never } else { all.max(next) })
        }
        Expr::Lookaround(..) | Expr::ZeroWidth(_) | Expr::Mention(_) => Last,
    }
}
