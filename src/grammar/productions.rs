//! A plain context-free grammar over dense ids, and derivations in it.

use crate::base::id::{Id, IdSet, IdVec, Lists, id_type, ids};
use crate::petri::net::{Draft, Net, PlaceId, Traps, WeightedPlace};

id_type!(pub(crate) VariableId);
id_type!(pub(crate) TerminalId);

impl TerminalId {
    /// Matches at the end of the input, any number of times.
    pub(crate) const END: Self = Self(0);
    /// Stands for what cannot be run, such as prose. It matches nothing.
    pub(crate) const UNKNOWN: Self = Self(1);
}

id_type!(
    /// Of two productions that would both do, a tree takes the lower.
    pub(crate) ProductionId
);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Symbol {
    Terminal(TerminalId),
    Variable(VariableId),
}

/// A production, of whose symbols so many have been matched.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Item {
    pub(crate) production: ProductionId,
    pub(crate) matched: u32,
}

/// One step of a derivation. They are listed as an LR parser takes them: a node after its children.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Step {
    /// A terminal, by its position in the input.
    Shift(u32),
    Reduce(ProductionId),
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Productions {
    pub(crate) variable_count: usize,
    pub(crate) heads: IdVec<ProductionId, VariableId>,
    pub(crate) bodies: Lists<ProductionId, Symbol>,
    /// The first variable of each pair matches nothing that the second does.
    pub(crate) exceptions: Vec<(VariableId, VariableId)>,
    /// The variables that stand for a repetition, as `R → ε | R x` does.
    pub(crate) loops: Vec<VariableId>,
}

impl Productions {
    pub(crate) fn add_variable(&mut self) -> VariableId {
        self.variable_count += 1;
        VariableId::from_index(self.variable_count - 1)
    }

    pub(crate) fn add(
        &mut self,
        head: VariableId,
        body: impl IntoIterator<Item = Symbol>,
    ) -> ProductionId {
        self.bodies.push(body);
        self.heads.push(head)
    }

    pub(crate) fn by_head(&self) -> Lists<VariableId, ProductionId> {
        Lists::grouped(self.variable_count, self.heads.iter().map(|(id, &head)| (head, id)))
    }

    /// Each use of a variable: the head of the production, and that variable.
    pub(crate) fn uses(&self) -> impl Iterator<Item = (VariableId, VariableId)> + Clone {
        self.heads.iter().flat_map(|(production, &head)| {
            self.bodies[production]
                .iter()
                .filter_map(move |symbol| Some((head, symbol.variable()?)))
        })
    }

    /// For each nullable variable, the first production of a derivation of the empty string.
    /// The `barred` variables are taken not to have one.
    pub(crate) fn empty_derivations(
        &self,
        barred: &IdSet<VariableId>,
    ) -> IdVec<VariableId, Option<ProductionId>> {
        let net = self.net(|production| barred.contains(self.heads[production]));
        let mut first_steps = IdVec::filled(self.variable_count, None);
        for transition in Traps::new(&net).split(&Vec::from_iter(ids(net.place_count()))).drain {
            let production = ProductionId::from_index(transition.index());
            first_steps[self.heads[production]] = Some(production);
        }
        first_steps
    }

    pub(crate) fn nullable(&self) -> IdSet<VariableId> {
        let empty_by = self.empty_derivations(&IdSet::none(self.variable_count));
        IdSet::of(self.variable_count, empty_by.ids().filter(|&own| empty_by[own].is_some()))
    }

    /// A transition for each production, and a place for each variable. Then comes a place that is
    /// never emptied, which each barred production fills, and last one for all the terminals.
    pub(super) fn net(&self, is_barred: impl Fn(ProductionId) -> bool) -> Net {
        let [never, terminal] = [0, 1].map(|own| PlaceId::from_index(self.variable_count + own));
        let place = |variable: VariableId| PlaceId::from_index(variable.index());
        let mut draft = Draft::marked(IdVec::filled(self.variable_count + 2, 0));
        let mut outputs = Vec::new();
        for (production, &head) in self.heads.iter() {
            let body = self.bodies[production].iter();
            let places = body.map(|symbol| symbol.variable().map_or(terminal, place));
            outputs.clear();
            outputs.extend(
                places.chain(is_barred(production).then_some(never)).map(WeightedPlace::one),
            );
            let added = draft.add_transition(&[WeightedPlace::one(place(head))], &outputs);
            assert!(added.is_ok(), "a body has fewer than 2^64 symbols");
        }
        draft.finish()
    }
}

impl Step {
    pub(crate) fn reduction(self) -> Option<ProductionId> {
        match self {
            Self::Reduce(production) => Some(production),
            Self::Shift(_) => None,
        }
    }
}

impl Symbol {
    pub(crate) fn terminal(self) -> Option<TerminalId> {
        match self {
            Self::Terminal(terminal) => Some(terminal),
            Self::Variable(_) => None,
        }
    }

    pub(crate) fn variable(self) -> Option<VariableId> {
        match self {
            Self::Variable(variable) => Some(variable),
            Self::Terminal(_) => None,
        }
    }
}
