//! What shows that a grammar is ambiguous.

use crate::grammar::{ProductionId, Productions, Step, TerminalId};

/// A sentence, and two derivations of it.
#[derive(Clone, Debug)]
pub(crate) struct Witness {
    /// The last is the [`TerminalId::END`] of the root's production.
    pub(crate) sentence: Vec<TerminalId>,
    /// Each ends by reducing the root.
    pub(crate) derivations: [Vec<Step>; 2],
}

/// A node of a derivation.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Branch {
    pub(crate) production: ProductionId,
    /// Where each of its symbols starts in the sentence, and then where the last one ends.
    pub(crate) bounds: Vec<usize>,
}

impl Branch {
    pub(crate) fn range(&self) -> std::ops::Range<usize> {
        self.bounds[0]..self.bounds[self.bounds.len() - 1]
    }
}

impl Witness {
    /// The nodes of each derivation, each after its children. The steps must fit the productions.
    pub(crate) fn branches(&self, productions: &Productions) -> [Vec<Branch>; 2] {
        self.derivations.each_ref().map(|steps| {
            let (mut bounds, mut branches) = (vec![0], Vec::new());
            for &step in steps {
                let mut end = bounds[bounds.len() - 1];
                match step {
                    Step::Shift(_) => end += 1,
                    Step::Reduce(production) => {
                        let first = bounds.len() - 1 - productions.bodies[production].len();
                        branches.push(Branch { production, bounds: bounds[first..].to_vec() });
                        bounds.truncate(first + 1);
                    }
                }
                bounds.push(end);
            }
            branches
        })
    }
}
