//! From plain productions back to the rules that they were made of.

use rustc_hash::FxHashMap;

use super::Operator;
use crate::base::id::{IdVec, Lists};
use crate::grammar::{Item, ProductionId, TerminalId, VariableId};
use crate::model::{CharSet, ExprId, SymbolId};
use crate::source::Span;

/// What a terminal of the productions matches.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Terminal {
    End,
    /// Prose, code or an undefined name.
    Unknown,
    Character(CharSet),
    Token(SymbolId),
    AnyTokenBut(Vec<SymbolId>),
}

impl Terminal {
    pub(crate) fn token(&self) -> Option<SymbolId> {
        if let Self::Token(token) = self { Some(*token) } else { None }
    }
}

/// What a production makes in the author's tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shape {
    /// Nothing: its children take its place.
    Flat,
    Node(SymbolId),
    /// A node that is named by its place in the source, and by its rule if it is one.
    Part(Option<SymbolId>, Span),
    /// The symbols of an operator of this rule, which still lack their operands.
    Operator(SymbolId, Operator),
    /// A row of operands and operators, to be grouped by their precedence.
    Expression,
}

/// What a variable of the productions derives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Origin {
    Rule(SymbolId),
    /// A group, an option, an exception, or some copies of this node.
    Part(ExprId),
}

#[derive(Debug, Default)]
pub(crate) struct ProductionMap {
    /// A root has none, and nor has a variable that stands for nothing that the author wrote.
    pub(crate) origins: FxHashMap<VariableId, Origin>,
    pub(crate) terminals: IdVec<TerminalId, Terminal>,
    pub(crate) terminal_ids: FxHashMap<Terminal, TerminalId>,
    pub(crate) shapes: IdVec<ProductionId, Shape>,
    /// The alternative that the author wrote, where a production is one.
    pub(crate) alternatives: IdVec<ProductionId, Option<ExprId>>,
    /// For each symbol of a body, the node that it comes from.
    pub(crate) uses: Lists<ProductionId, ExprId>,
    /// For each variable with an exception, what is excluded.
    pub(crate) excluded: FxHashMap<VariableId, ExprId>,
    /// The first thing that was taken to hold or to fail, as [`Predicates`](super::Predicates) said.
    pub(crate) first_predicate: Option<Span>,
}

impl ProductionMap {
    pub(crate) fn new() -> Self {
        let mut this = Self::default();
        let reserved = [Terminal::End, Terminal::Unknown].map(|own| this.terminal(own));
        debug_assert_eq!(reserved, [TerminalId::END, TerminalId::UNKNOWN]);
        this
    }

    pub(crate) fn terminal(&mut self, terminal: Terminal) -> TerminalId {
        *self
            .terminal_ids
            .entry(terminal)
            .or_insert_with_key(|own| self.terminals.push(own.clone()))
    }

    /// The node that an item waits for.
    pub(crate) fn awaited(&self, item: Item) -> ExprId {
        self.uses[item.production][item.matched as usize]
    }

    pub(crate) fn terminals_of_character(&self, character: char) -> Vec<TerminalId> {
        self.terminals_where(
            |own| matches!(own, Terminal::Character(set) if set.contains(character)),
        )
    }

    /// `None` is a token that no rule can name.
    pub(crate) fn terminals_of_token(&self, token: Option<SymbolId>) -> Vec<TerminalId> {
        self.terminals_where(|own| match own {
            Terminal::Token(own) => Some(*own) == token,
            Terminal::AnyTokenBut(excluded) => token.is_none_or(|token| !excluded.contains(&token)),
            Terminal::End | Terminal::Unknown | Terminal::Character(_) => false,
        })
    }

    fn terminals_where(&self, matches: impl Fn(&Terminal) -> bool) -> Vec<TerminalId> {
        self.terminals.iter().filter(|(_, own)| matches(own)).map(|(id, _)| id).collect()
    }
}
