//! A grammar with groups, options and counted repetition, as its author wrote it.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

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
id_type!(pub(super) ListId);
id_type!(pub(super) RepeatId);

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
    pub(super) fn space(self) -> u8 {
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

/// What a rule's body is made of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Layer {
    /// The grammar proper. In a format without a lexer, every rule.
    Syntax,
    /// The characters of a token.
    Token,
    /// Characters that tokens share, and that are no token by themselves.
    Fragment,
}

/// Who wrote a rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Authorship {
    /// The author: it is listed and linted.
    Written,
    /// The format or a library, like ABNF's `DIGIT`: it is neither listed nor linted.
    Library,
    /// The author wrote the body but no name, as for a pattern or an instance of a template.
    /// It goes by its source text, and is linted but not listed.
    Inline,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Rule {
    pub(crate) symbol: SymbolId,
    pub(crate) name_span: Span,
    pub(crate) body: ExprId,
    pub(crate) layer: Layer,
    pub(crate) authorship: Authorship,
    /// Adding to an earlier rule of this name is meant, so it is no `duplicate`.
    pub(crate) extends: bool,
}

impl Rule {
    /// A rule of the grammar proper that the author wrote.
    pub(crate) fn new(symbol: SymbolId, name_span: Span, body: ExprId) -> Self {
        let layer = Layer::Syntax;
        let authorship = Authorship::Written;
        Self { symbol, name_span, body, layer, authorship, extends: false }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Repeat {
    pub(crate) body: ExprId,
    pub(crate) min: u64,
    /// `None` is no upper limit.
    pub(crate) max: Option<u64>,
}

/// A node of a body.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Expr<'a> {
    Symbol(SymbolId),
    /// With no parts, the empty string.
    Sequence(&'a [ExprId]),
    /// With no parts, nothing at all.
    Choice(&'a [ExprId]),
    Repeat(Repeat),
    /// Tried at this position, but read as the empty string.
    Lookahead(ExprId),
    /// Uses a name without trying it, as `~X` does. It is read as the empty string.
    Mention(SymbolId),
}

/// [`Expr`] as it is stored, in eight bytes.
#[derive(Clone, Copy, Debug)]
pub(super) enum Node {
    Symbol(SymbolId),
    Sequence(ListId),
    Choice(ListId),
    Repeat(RepeatId),
    Lookahead(ExprId),
    Mention(SymbolId),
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
    pub(super) names: Names<SymbolId>,
    pub(super) kinds: IdVec<SymbolId, SymbolKind>,
    pub(super) classes: FxHashMap<SymbolId, CharSet>,
    pub(super) aliases: FxHashMap<SymbolId, SymbolId>,
    pub(super) nodes: IdVec<ExprId, Node>,
    pub(super) spans: IdVec<ExprId, Span>,
    pub(super) lists: Lists<ListId, ExprId>,
    pub(super) repeats: IdVec<RepeatId, Repeat>,
    pub(super) rules_by_symbol: Lists<SymbolId, RuleId>,
    /// In the order of the source.
    pub(crate) rules: IdVec<RuleId, Rule>,
    pub(crate) start: Start,
    /// Rules that are in use without being part of a sentence, such as whitespace.
    pub(crate) roots: Vec<SymbolId>,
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
            Node::Lookahead(body) => Expr::Lookahead(body),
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
            Node::Sequence(list) | Node::Choice(list) => Some(list.index()),
            Node::Repeat(repeat) => Some(self.lists.len() + repeat.index()),
            Node::Symbol(_) | Node::Mention(_) | Node::Lookahead(_) => None,
        }
    }

    pub(crate) fn branch_count(&self) -> usize {
        self.lists.len() + self.repeats.len()
    }

    /// The nodes right under `expr`.
    #[inline]
    pub(crate) fn children(&self, expr: ExprId) -> &[ExprId] {
        match &self.nodes[expr] {
            Node::Symbol(_) | Node::Mention(_) => &[],
            Node::Sequence(parts) | Node::Choice(parts) => &self.lists[*parts],
            Node::Repeat(repeat) => std::slice::from_ref(&self.repeats[*repeat].body),
            Node::Lookahead(body) => std::slice::from_ref(body),
        }
    }
}
