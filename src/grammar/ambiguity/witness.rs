//! What shows that a grammar is ambiguous.

use crate::base::budget::within_memory;
use crate::base::id::Id;
use crate::grammar::{ProductionId, Productions, Step, Symbol, TerminalId};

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
    /// The numbers of the productions of each derivation, from which all else follows.
    pub(crate) fn reductions(&self) -> [Vec<u32>; 2] {
        self.derivations.each_ref().map(|steps| {
            steps.iter().filter_map(|step| Some(step.reduction()?.index() as u32)).collect()
        })
    }

    /// The inverse of [`Self::reductions`], with the sentence of the first. It is yet to be checked.
    pub(crate) fn of_reductions(
        productions: &Productions,
        reductions: &[Vec<u32>; 2],
    ) -> Option<Self> {
        let [one, other] = reductions.each_ref().map(|numbers| unfold(productions, numbers));
        let ((sentence, one), (_, other)) = one.zip(other)?;
        Some(Self { sentence, derivations: [one, other] })
    }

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

/// Read backwards, the reductions rewrite the rightmost variable each.
fn unfold(productions: &Productions, numbers: &[u32]) -> Option<(Vec<TerminalId>, Vec<Step>)> {
    let (mut row, mut sentence, mut backwards) = (Vec::<Symbol>::new(), Vec::new(), Vec::new());
    for &number in numbers.iter().rev() {
        let production = ProductionId::from_index(number as usize);
        within_memory(32 * (row.len() + backwards.len())).ok()?;
        row.pop();
        row.extend(productions.heads.has(production).then(|| &productions.bodies[production])?);
        backwards.push(Some(production));
        while let Some(&Symbol::Terminal(terminal)) = row.last() {
            row.pop();
            sentence.push(terminal);
            backwards.push(None);
        }
    }
    sentence.reverse();
    let mut positions = 0..;
    let step = |own: Option<_>| own.map(Step::Reduce).or_else(|| positions.next().map(Step::Shift));
    Some((sentence, backwards.into_iter().rev().filter_map(step).collect()))
}
