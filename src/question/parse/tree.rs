//! The tree of a text, in the author's rules.

use std::ops::Range;

use crate::base::id::{IdSet, IdVec, Lists, id_type};
use crate::grammar::{ProductionId, Productions, Step};
use crate::model::{ExprId, Grammar, SymbolId};
use crate::source::Span;
use crate::translate::text::{Fixity, Operator, ProductionMap, Shape};

id_type!(
    /// A node comes after its children.
    pub(crate) NodeId
);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum NodeKind {
    /// In a grammar over characters, the text that no child covers is the rule's own.
    Rule(SymbolId),
    /// As [`Shape::Part`].
    Part(Option<SymbolId>, Span),
    /// `None` for one that no rule can name.
    Token(Option<SymbolId>),
}

#[derive(Debug)]
pub(crate) struct Tree {
    pub(crate) nodes: IdVec<NodeId, (NodeKind, Range<u32>)>,
    pub(crate) children: Lists<NodeId, NodeId>,
    /// One, unless the start makes no node of its own.
    pub(crate) roots: Vec<NodeId>,
    /// The alternatives that it uses, of rules and of groups. One that has no rivals counts too.
    pub(crate) alternatives: IdSet<ExprId>,
}

impl Tree {
    pub(super) fn new(grammar: &Grammar) -> Self {
        let alternatives = IdSet::none(grammar.expr_count());
        Self {
            nodes: IdVec::default(),
            children: Lists::default(),
            roots: Vec::new(),
            alternatives,
        }
    }

    pub(super) fn add(
        &mut self,
        kind: NodeKind,
        range: Range<u32>,
        children: impl IntoIterator<Item = NodeId>,
    ) -> NodeId {
        self.children.push(children);
        self.nodes.push((kind, range))
    }

    /// Counts as used the alternatives that the `reduced` productions go through.
    pub(super) fn note_passages(
        &mut self,
        passages: &Lists<ProductionId, ExprId>,
        reduced: impl Iterator<Item = ProductionId>,
    ) {
        for production in IdSet::of(passages.len(), reduced).iter() {
            passages[production].iter().for_each(|&own| _ = self.alternatives.insert(own));
        }
    }

    /// The tree of a derivation. `leaf` tells the range of a terminal, and its node if it has one.
    pub(crate) fn of_derivation(
        steps: &[Step],
        grammar: &Grammar,
        (productions, map): (&Productions, &ProductionMap),
        leaf: impl Fn(u32) -> (Range<u32>, Option<NodeKind>),
    ) -> Self {
        let mut tree = Self::new(grammar);
        let mut pieces = Vec::new();
        // For each symbol of the sentential form, its first piece, and its start if it is not empty.
        let mut symbols: Vec<(usize, Option<u32>)> = Vec::new();
        let mut end = 0;
        for &step in steps {
            let production = match step {
                Step::Reduce(production) => production,
                Step::Shift(position) => {
                    let (range, kind) = leaf(position);
                    symbols.push((pieces.len(), Some(range.start)));
                    end = range.end;
                    pieces.extend(kind.map(|kind| Piece::Node(tree.add(kind, range, []))));
                    continue;
                }
            };
            let body = symbols.len() - productions.bodies[production].len();
            let first = symbols.get(body).map_or(pieces.len(), |&(first, _)| first);
            let start = symbols.drain(body..).find_map(|(_, start)| start);
            symbols.push((first, start));
            if let Some(alternative) = map.alternatives[production] {
                tree.alternatives.insert(alternative);
            }
            let mut node = |kind| {
                let children = pieces.drain(first..).filter_map(Piece::node);
                Piece::Node(tree.add(kind, start.unwrap_or(end)..end, children))
            };
            let whole = match map.shapes[production] {
                Shape::Flat => continue,
                Shape::Node(symbol) => node(NodeKind::Rule(symbol)),
                Shape::Part(rule, span) => node(NodeKind::Part(rule, span)),
                Shape::Operator(symbol, operator) => {
                    let parts = pieces.drain(first..).filter_map(Piece::node).collect();
                    Piece::Operator(Box::new(Application { symbol, operator, parts }))
                }
                Shape::Expression => Piece::Node(tree.group(pieces.drain(first..))),
            };
            pieces.push(whole);
        }
        tree.roots = pieces.into_iter().filter_map(Piece::node).collect();
        tree
    }

    /// Groups a row of operands and operators by their precedence.
    fn group(&mut self, row: impl Iterator<Item = Piece>) -> NodeId {
        // The operators that lack their right operand, and the operand that came last.
        let mut open: Vec<Application> = Vec::new();
        let mut operand = NodeId::default();
        for piece in row {
            let mut next = match piece {
                Piece::Node(node) => {
                    operand = node;
                    continue;
                }
                Piece::Operator(next) => *next,
            };
            let Operator { fixity, precedence, .. } = next.operator;
            if fixity != Fixity::Prefix {
                while let Some(ended) = open.pop_if(|last| last.operator.reach > precedence) {
                    operand = self.apply(ended, Some(operand));
                }
                next.parts.insert(0, operand);
            }
            match fixity {
                Fixity::Suffix => operand = self.apply(next, None),
                Fixity::Prefix | Fixity::Infix => open.push(next),
            }
        }
        open.into_iter().rfold(operand, |operand, ended| self.apply(ended, Some(operand)))
    }

    fn apply(
        &mut self,
        Application { symbol, mut parts, .. }: Application,
        right: Option<NodeId>,
    ) -> NodeId {
        parts.extend(right);
        let range = self.nodes[parts[0]].1.start..self.nodes[parts[parts.len() - 1]].1.end;
        self.add(NodeKind::Rule(symbol), range, parts)
    }
}

enum Piece {
    Node(NodeId),
    Operator(Box<Application>),
}

/// An operator with the nodes that it has so far.
struct Application {
    symbol: SymbolId,
    operator: Operator,
    parts: Vec<NodeId>,
}

impl Piece {
    fn node(self) -> Option<NodeId> {
        match self {
            Self::Node(node) => Some(node),
            Self::Operator(_) => None,
        }
    }
}
