//! A grammar as its author wrote it.
//!
//! [`Expr`] is the shape of a body. What an engine does beyond that shape is in the [`Mark`]s on its
//! nodes, the fields of its [`Rule`] and the grammar's [`Declarations`].

mod builder;
mod declarations;
mod expr;
mod mark;
mod rule;
mod symbol;
mod walk;

use std::borrow::Cow;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

pub(crate) use self::builder::GrammarBuilder;
pub(crate) use self::declarations::*;
use self::expr::Node;
pub(crate) use self::expr::*;
pub(crate) use self::mark::*;
pub(crate) use self::rule::*;
pub(crate) use self::symbol::SymbolKind;
use super::{CharSet, Names};
use crate::base::id::{Id, IdVec, Lists, id_type};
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

    /// The rules that the author wrote and named, in the order of the source.
    pub(crate) fn written_rules(&self) -> impl Iterator<Item = &Rule> {
        self.rules.values().iter().filter(|rule| rule.authorship == Authorship::Written)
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

    pub(crate) fn has_mark(&self, expr: ExprId, mark: &Mark) -> bool {
        self.marks(expr).iter().any(|marked| marked.mark == *mark)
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
}
