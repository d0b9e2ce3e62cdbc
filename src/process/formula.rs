//! Hennessy-Milner formulas with recursion.
//!
//! A [`Formulas`] is one table of nodes, in which equal parts are stored once. A formula is the id
//! of its top node. Every circle among the nodes passes through a [`Node::Fixpoint`], and no circle
//! passes through both a least and a greatest one.

mod print;

use rustc_hash::{FxHashMap, FxHashSet};

use super::net::LabelId;
use crate::base::graph::{Components, closure};
use crate::base::id::{Id, IdSet, IdVec, id_type};

id_type!(
    /// A node of a [`Formulas`], and so the formula below it.
    pub(crate) FormulaId
);

/// Whether one operand or move is enough, as in `or` and `<a>`, or all count, as in `and` and `[a]`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Quantifier {
    Some,
    All,
}

impl Quantifier {
    pub(crate) fn dual(self) -> Self {
        if self == Self::Some { Self::All } else { Self::Some }
    }
}

/// `min=` or `max=`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Extreme {
    Least,
    Greatest,
}

impl Extreme {
    pub(crate) fn dual(self) -> Self {
        if self == Self::Least { Self::Greatest } else { Self::Least }
    }
}

/// What stands between the brackets of a modality.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Moves {
    /// Sorted. `None` is `-`: any label, the silent one too.
    pub(crate) labels: Option<Vec<LabelId>>,
    /// Silent steps may come before and after, and a silent move may be no step at all.
    pub(crate) weak: bool,
}

impl Moves {
    pub(crate) fn strong(label: LabelId) -> Self {
        Self { labels: Some(vec![label]), weak: false }
    }

    pub(crate) fn weak(label: LabelId) -> Self {
        Self { labels: Some(vec![label]), weak: true }
    }

    pub(crate) fn allows(&self, label: LabelId) -> bool {
        self.labels.as_ref().is_none_or(|labels| labels.binary_search(&label).is_ok())
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Node {
    /// `or` and `and`. With no operands, `ff` and `tt`.
    Junction(Quantifier, Vec<FormulaId>),
    /// `<a>` and `[a]`.
    Modality(Quantifier, Moves, FormulaId),
    /// A variable, with the body of its definition. Only such a body may have a higher id.
    Fixpoint(Extreme, FormulaId),
}

impl Node {
    pub(crate) fn operands(&self) -> &[FormulaId] {
        match self {
            Self::Junction(_, operands) => operands,
            Self::Modality(_, _, body) | Self::Fixpoint(_, body) => std::slice::from_ref(body),
        }
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Formulas {
    nodes: IdVec<FormulaId, Node>,
    /// All but the fixpoints.
    known: FxHashMap<Node, FormulaId>,
    negations: FxHashMap<FormulaId, FormulaId>,
}

impl Formulas {
    pub(crate) fn len(&self) -> usize {
        self.nodes.len()
    }

    /// `tt` or `ff`.
    pub(crate) fn constant(&mut self, value: bool) -> FormulaId {
        self.junction(if value { Quantifier::All } else { Quantifier::Some }, [])
    }

    /// The operands are kept in order, once each. A single one stands for itself.
    pub(crate) fn junction(
        &mut self,
        quantifier: Quantifier,
        operands: impl IntoIterator<Item = FormulaId>,
    ) -> FormulaId {
        let mut seen = FxHashSet::default();
        let operands: Vec<_> = operands.into_iter().filter(|&own| seen.insert(own)).collect();
        match operands[..] {
            [only] => only,
            _ => self.share(Node::Junction(quantifier, operands)),
        }
    }

    pub(crate) fn modality(
        &mut self,
        quantifier: Quantifier,
        moves: Moves,
        body: FormulaId,
    ) -> FormulaId {
        self.share(Node::Modality(quantifier, moves, body))
    }

    /// A new variable, which stands for itself until it is [defined](Self::define).
    pub(crate) fn variable(&mut self) -> FormulaId {
        self.nodes.push(Node::Fixpoint(Extreme::Least, FormulaId::from_index(self.len())))
    }

    pub(crate) fn define(&mut self, variable: FormulaId, extreme: Extreme, body: FormulaId) {
        self.nodes[variable] = Node::Fixpoint(extreme, body);
    }

    /// A variable that is on one circle with another of the other kind, as none may be.
    pub(crate) fn alternating(&self, formula: FormulaId) -> Option<FormulaId> {
        let parts = self.parts(formula);
        let circles = self.components(&parts);
        let mut kinds = FxHashMap::default();
        parts.iter().find(|&part| match self[part] {
            Node::Fixpoint(kind, _) => *kinds.entry(circles.of[part]).or_insert(kind) != kind,
            _ => false,
        })
    }

    /// The formula that holds exactly where this one fails. Each node is negated only once.
    pub(crate) fn negation(&mut self, formula: FormulaId) -> FormulaId {
        let mut seen = FxHashSet::default();
        let mut pending = vec![formula];
        while let Some(part) = pending.pop() {
            if !self.negations.contains_key(&part) && seen.insert(part) {
                pending.extend(self[part].operands());
            }
        }
        let mut parts = Vec::from_iter(seen);
        parts.sort_unstable();
        for &part in &parts {
            let negated = |operand: &FormulaId| self.negations[operand];
            let negation = match self[part].clone() {
                Node::Junction(quantifier, operands) => {
                    let operands = Vec::from_iter(operands.iter().map(negated));
                    self.junction(quantifier.dual(), operands)
                }
                Node::Modality(quantifier, moves, body) => {
                    self.modality(quantifier.dual(), moves, negated(&body))
                }
                Node::Fixpoint(..) => self.variable(),
            };
            self.negations.insert(part, negation);
        }
        for part in parts {
            let negation = self.negations[&part];
            if let Node::Fixpoint(extreme, body) = self[part] {
                self.define(negation, extreme.dual(), self.negations[&body]);
            }
            self.negations.entry(negation).or_insert(part);
        }
        self.negations[&formula]
    }

    /// The nodes that a formula is made of, itself included.
    pub(crate) fn parts(&self, formula: FormulaId) -> IdSet<FormulaId> {
        closure(self.len(), [formula], |part| self[part].operands().iter().copied())
    }

    /// The circles among some [parts](Self::parts). No operand is in an earlier component.
    pub(crate) fn components(&self, parts: &IdSet<FormulaId>) -> Components<FormulaId> {
        let edges = |part| self[part].operands().iter().map(move |&operand| (part, operand));
        let edges = Vec::from_iter(parts.iter().flat_map(edges));
        Components::new(self.len(), edges.iter().copied())
    }

    fn share(&mut self, node: Node) -> FormulaId {
        *self.known.entry(node).or_insert_with_key(|node| self.nodes.push(node.clone()))
    }
}

impl std::ops::Index<FormulaId> for Formulas {
    type Output = Node;

    fn index(&self, formula: FormulaId) -> &Node {
        &self.nodes[formula]
    }
}
