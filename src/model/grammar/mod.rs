//! A grammar as its author wrote it.
//!
//! [`Expr`] is the shape of a body. What an engine does beyond that shape is in the [`Mark`]s on its
//! nodes, the fields of its [`Rule`] and the grammar's [`Declarations`].

mod builder;
mod declarations;
mod expr;
mod mark;
mod rule;

use std::borrow::Cow;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

pub(crate) use self::builder::GrammarBuilder;
pub(crate) use self::declarations::*;
use self::expr::Node;
pub(crate) use self::expr::*;
pub(crate) use self::mark::*;
pub(crate) use self::rule::*;
use super::{CharSet, Names};
use crate::base::graph::Sweep;
use crate::base::id::{Id, IdSet, IdVec, Lists, id_type};
use crate::source::Span;

id_type!(
    /// A name or a terminal.
    pub(crate) SymbolId
);
id_type!(
    /// A node of a rule's body. A node has at most one parent, whose id is higher.
    pub(crate) ExprId
);
id_type!(
    /// One definition of a name. A name may have several.
    pub(crate) RuleId
);
id_type!(ListId);
id_type!(RepeatId);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SymbolKind {
    /// A name with rules over tokens, or over characters in a format that has no tokens.
    Variable,
    /// A name with lexical rules: one token to a variable, and its characters to another like it.
    Lexical,
    /// A name that is declared to be a terminal.
    Token,
    /// A name that is neither defined nor declared.
    Undefined,
    /// One terminal that the source spells out: a quoted token, or a single character.
    Literal,
    /// Any one character of a set.
    Class,
    /// One terminal of which only the source's words are known, such as prose or a wildcard.
    Opaque,
}

impl SymbolKind {
    /// Kinds in different spaces may share a spelling.
    fn space(self) -> u8 {
        match self {
            Self::Variable | Self::Lexical | Self::Token | Self::Undefined => 0,
            Self::Literal => 1,
            Self::Class => 2,
            Self::Opaque => 3,
        }
    }

    pub(crate) fn has_rules(self) -> bool {
        matches!(self, Self::Variable | Self::Lexical)
    }
}

/// Where sentences begin.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) enum Start {
    /// The format has no way to say. Questions start at the first rule, and every rule that no
    /// other uses counts as an entry point.
    #[default]
    Open,
    /// The file or its format says: the language is the union of these.
    Declared(Vec<SymbolId>),
    /// As `Declared`, but by a guess that answers must own up to, with its reason.
    Inferred(Vec<SymbolId>, &'static str),
    /// All of these at once, as in a commutative grammar's `%start S^2 A`.
    Together(Vec<(SymbolId, u64)>),
}

#[derive(Debug, Default)]
pub(crate) struct Grammar {
    names: Names<SymbolId>,
    kinds: IdVec<SymbolId, SymbolKind>,
    classes: FxHashMap<SymbolId, CharSet>,
    aliases: FxHashMap<SymbolId, SymbolId>,
    nodes: IdVec<ExprId, Node>,
    spans: IdVec<ExprId, Span>,
    lists: Lists<ListId, ExprId>,
    repeats: IdVec<RepeatId, Repeat>,
    rules_by_symbol: Lists<SymbolId, RuleId>,
    /// In the order of their nodes.
    marks: Vec<Marked>,
    /// The nodes that have any, which are few.
    marked: FixedBitSet,
    /// Where each declared token is declared first.
    declared_at: FxHashMap<SymbolId, Span>,
    pub(crate) declarations: Declarations,
    /// In the order of the source.
    pub(crate) rules: IdVec<RuleId, Rule>,
    pub(crate) start: Start,
    /// The start is the first rule only because the file names none.
    pub(crate) is_start_implied: bool,
    /// It has no start of its own, and another grammar imports it.
    pub(crate) is_entered_elsewhere: bool,
    /// Rules that are in use without being part of a sentence, such as whitespace.
    pub(crate) roots: Vec<SymbolId>,
    /// Undefined names whose rules the engine gets from a file that was not read.
    pub(crate) defined_elsewhere: Vec<SymbolId>,
    /// Names that the engine takes for tokens, although its lexer never makes them.
    pub(crate) unmade_tokens: Vec<SymbolId>,
}

impl Grammar {
    pub(crate) fn symbol_count(&self) -> usize {
        self.kinds.len()
    }

    pub(crate) fn symbols(&self) -> impl Iterator<Item = SymbolId> + Clone + use<> {
        self.kinds.ids()
    }

    /// A name as it is spelt, or a literal without its quotes.
    pub(crate) fn name(&self, symbol: SymbolId) -> &str {
        &self.names[symbol]
    }

    pub(crate) fn kind(&self, symbol: SymbolId) -> SymbolKind {
        self.kinds[symbol]
    }

    pub(crate) fn class(&self, symbol: SymbolId) -> Option<&CharSet> {
        self.classes.get(&symbol)
    }

    /// The characters of a class, or of a literal that is one character.
    pub(crate) fn characters(&self, symbol: SymbolId) -> Option<Cow<'_, CharSet>> {
        let single =
            self.name(symbol).parse().ok().filter(|_| self.kind(symbol) == SymbolKind::Literal);
        single.map(|only| Cow::Owned(CharSet::of(only))).or(self.class(symbol).map(Cow::Borrowed))
    }

    /// The names that are neither defined nor declared.
    pub(crate) fn undefined(&self) -> impl Iterator<Item = SymbolId> {
        self.symbols().filter(|symbol| {
            self.kind(*symbol) == SymbolKind::Undefined && !self.aliases.contains_key(symbol)
        })
    }

    /// Whether the symbol has rules, and the author wrote none of them.
    pub(crate) fn is_library(&self, symbol: SymbolId) -> bool {
        let last = self.rules_of(symbol).last();
        last.is_some_and(|&rule| self.rules[rule].authorship == Authorship::Library)
    }

    /// The symbol that is spelt `name` and shares a space with `kind`.
    #[inline]
    pub(crate) fn find(&self, kind: SymbolKind, name: &str) -> Option<SymbolId> {
        let symbol = self.names.find_in(kind.space(), name)?;
        Some(self.aliases.get(&symbol).copied().unwrap_or(symbol))
    }

    /// The symbol that a mark or a declaration names, if the rules have it.
    pub(crate) fn resolve(&self, named: &Named) -> Option<SymbolId> {
        let kind = if named.is_literal { SymbolKind::Literal } else { SymbolKind::Variable };
        self.find(kind, &named.text)
    }

    /// The named token that a rule means where it quotes `text`.
    pub(crate) fn token_spelt(&self, text: &str) -> Option<SymbolId> {
        self.find(SymbolKind::Token, self.declarations.spellings.get(text)?)
    }

    /// The text of a token whose one rule is a plain string.
    pub(crate) fn string_of(&self, token: SymbolId) -> Option<String> {
        let &[rule] = self.rules_of(token) else { return None };
        let Rule { ref body, layer: Layer::Token, .. } = self.rules[rule] else { return None };
        let parts = if let Expr::Sequence(parts) = self.expr(*body) {
            parts
        } else {
            std::slice::from_ref(body)
        };
        let letter = |&part| match self.expr(part) {
            Expr::Symbol(symbol) if self.kind(symbol) == SymbolKind::Literal => {
                Some(self.name(symbol))
            }
            _ => None,
        };
        parts.iter().map(letter).collect()
    }

    /// As [`Self::resolve`], where a literal means the token that is spelt so.
    pub(crate) fn token_named(&self, named: &Named) -> Option<SymbolId> {
        self.token_spelt(&named.text).filter(|_| named.is_literal).or_else(|| self.resolve(named))
    }

    /// The token that stands for the end of the input.
    pub(crate) fn end_token(&self) -> Option<SymbolId> {
        self.resolve(self.declarations.end_token.as_ref()?)
    }

    /// Where a token with no rule is declared, if the source does that.
    pub(crate) fn declaration(&self, symbol: SymbolId) -> Option<Span> {
        self.declared_at.get(&symbol).copied()
    }

    pub(crate) fn marks(&self, expr: ExprId) -> &[Marked] {
        if !self.marked.contains(expr.index()) {
            return &[];
        }
        let rest = &self.marks[self.marks.partition_point(|marked| marked.expr < expr)..];
        &rest[..rest.partition_point(|marked| marked.expr == expr)]
    }

    /// The characters that the engine takes at a node, if its shape does not tell them.
    pub(crate) fn exact_characters(&self, expr: ExprId) -> Option<&CharSet> {
        self.marks(expr).iter().find_map(|marked| match &marked.mark {
            Mark::Matches(set) => Some(set),
            _ => None,
        })
    }

    pub(crate) fn rules_of(&self, symbol: SymbolId) -> &[RuleId] {
        &self.rules_by_symbol[symbol]
    }

    pub(crate) fn repeats(&self) -> &[Repeat] {
        self.repeats.values()
    }

    /// Every node, each after its parts. Some may be in no rule, such as those of an overridden one.
    pub(crate) fn exprs(&self) -> impl DoubleEndedIterator<Item = ExprId> + use<> {
        self.nodes.ids()
    }

    pub(crate) fn expr_count(&self) -> usize {
        self.nodes.len()
    }

    #[inline(always)]
    pub(crate) fn expr(&self, expr: ExprId) -> Expr<'_> {
        match self.nodes[expr] {
            Node::Symbol(symbol) => Expr::Symbol(symbol),
            Node::Sequence(parts) => Expr::Sequence(&self.lists[parts]),
            Node::Choice(parts) => Expr::Choice(&self.lists[parts]),
            Node::Repeat(repeat) => Expr::Repeat(self.repeats[repeat]),
            Node::Except(pair) => {
                Expr::Except { body: self.lists[pair][1], excluded: self.lists[pair][0] }
            }
            Node::Lookaround(body, look) => Expr::Lookaround(body, look),
            Node::ZeroWidth(kind) => Expr::ZeroWidth(kind),
            Node::Mention(symbol) => Expr::Mention(symbol),
        }
    }

    pub(crate) fn span(&self, expr: ExprId) -> Span {
        self.spans[expr]
    }

    /// The parts of a choice, or else the expression itself.
    pub(crate) fn alternatives(&self, expr: ExprId) -> impl Iterator<Item = ExprId> + Clone {
        let parts = if let Expr::Choice(parts) = self.expr(expr) { Some(parts) } else { None };
        parts.unwrap_or_default().iter().copied().chain(parts.is_none().then_some(expr))
    }

    /// Shows `visit` an expression and all within it, in the order of the source.
    /// `stack` is working memory, for the caller to use again.
    pub(crate) fn walk(
        &self,
        root: ExprId,
        stack: &mut Vec<ExprId>,
        mut visit: impl FnMut(ExprId),
    ) {
        stack.push(root);
        while let Some(expr) = stack.pop() {
            visit(expr);
            stack.extend(self.children(expr).iter().rev());
        }
    }

    /// Whether two expressions have one shape, in which each node and its counterpart `agree`.
    /// An action has the shape of the empty string.
    pub(crate) fn are_alike(
        &self,
        one: ExprId,
        other: ExprId,
        agree: impl Fn(ExprId, ExprId) -> bool,
    ) -> bool {
        let shape = |expr| match self.expr(expr) {
            Expr::ZeroWidth(ZeroWidth::Action) => Expr::Sequence(&[]),
            shape => shape,
        };
        let mut pending = vec![(one, other)];
        while let Some((one, other)) = pending.pop() {
            let have_one_head = match (shape(one), shape(other)) {
                (Expr::Sequence(ones), Expr::Sequence(others))
                | (Expr::Choice(ones), Expr::Choice(others)) => ones.len() == others.len(),
                (Expr::Repeat(one), Expr::Repeat(other)) => {
                    (one.min, one.max) == (other.min, other.max)
                }
                (Expr::Lookaround(_, one), Expr::Lookaround(_, other)) => one == other,
                (Expr::Except { .. }, Expr::Except { .. }) => true,
                (one, other) => one == other,
            };
            if !have_one_head || !agree(one, other) {
                return false;
            }
            pending.extend(
                self.children(one).iter().copied().zip(self.children(other).iter().copied()),
            );
        }
        true
    }

    pub(crate) fn has_mark(&self, expr: ExprId, mark: &Mark) -> bool {
        self.marks(expr).iter().any(|marked| marked.mark == *mark)
    }

    /// The symbols that `entries` lead to, by any use at all.
    pub(crate) fn reachable_from(
        &self,
        entries: impl IntoIterator<Item = SymbolId>,
    ) -> IdSet<SymbolId> {
        let mut sweep = Sweep::new(self.symbol_count(), entries);
        let mut stack = Vec::new();
        while let Some(symbol) = sweep.next() {
            self.for_each_use(symbol, &mut stack, |used, _| sweep.reach(used));
        }
        sweep.reached
    }

    /// The symbols that a rule of another name uses.
    pub(crate) fn used_by_others(&self) -> IdSet<SymbolId> {
        let mut used = IdSet::none(self.symbol_count());
        let mut stack = Vec::new();
        for owner in self.symbols() {
            self.for_each_use(owner, &mut stack, |symbol, _| {
                if symbol != owner {
                    used.insert(symbol);
                }
            });
        }
        used
    }

    /// Shows `visit` each use of a symbol in the rules of `owner`, in no particular order.
    pub(crate) fn for_each_use(
        &self,
        owner: SymbolId,
        stack: &mut Vec<ExprId>,
        mut visit: impl FnMut(SymbolId, ExprId),
    ) {
        for &rule in self.rules_of(owner) {
            let mut next = Some(std::slice::from_ref(&self.rules[rule].body));
            while let Some(siblings) = next {
                for &expr in siblings {
                    match self.nodes[expr] {
                        Node::Symbol(symbol) | Node::Mention(symbol) => visit(symbol, expr),
                        _ => stack.push(expr),
                    }
                }
                next = stack.pop().map(|parent| self.children(parent));
            }
        }
    }

    /// Numbers the sequences, choices and repetitions, for a table that leaves out the many leaves.
    #[inline]
    pub(crate) fn branch_index(&self, expr: ExprId) -> Option<usize> {
        match self.nodes[expr] {
            Node::Sequence(list) | Node::Choice(list) | Node::Except(list) => Some(list.index()),
            Node::Repeat(repeat) => Some(self.lists.len() + repeat.index()),
            Node::Symbol(_) | Node::Mention(_) | Node::Lookaround(..) | Node::ZeroWidth(_) => None,
        }
    }

    pub(crate) fn branch_count(&self) -> usize {
        self.lists.len() + self.repeats.len()
    }

    /// The nodes right under `expr`, or the bodies of the name that it is.
    pub(crate) fn constituents(&self, expr: ExprId) -> impl Iterator<Item = ExprId> {
        let rules =
            if let Node::Symbol(symbol) = self.nodes[expr] { self.rules_of(symbol) } else { &[] };
        self.children(expr).iter().copied().chain(rules.iter().map(|&rule| self.rules[rule].body))
    }

    /// The nodes right under `expr`.
    #[inline]
    pub(crate) fn children(&self, expr: ExprId) -> &[ExprId] {
        match &self.nodes[expr] {
            Node::Symbol(_) | Node::Mention(_) | Node::ZeroWidth(_) => &[],
            Node::Sequence(parts) | Node::Choice(parts) | Node::Except(parts) => {
                &self.lists[*parts]
            }
            Node::Repeat(repeat) => std::slice::from_ref(&self.repeats[*repeat].body),
            Node::Lookaround(body, _) => std::slice::from_ref(body),
        }
    }
}
