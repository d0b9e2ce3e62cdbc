//! Random systems in which recursion is guarded.

use std::ops::Range;

use fastrand::Rng;

use crate::term::{Action, CHANNELS, System, Term};

/// The first names may restrict, and use only later ones. The others may use each other.
const OUTER: usize = 2;
const NAMES: usize = 5;

#[derive(Clone, Copy)]
pub(crate) struct Calculus {
    pub(crate) synchronises: bool,
    pub(crate) relabels: bool,
    pub(crate) restricts: bool,
}

struct Writer<'a> {
    rng: &'a mut Rng,
    calculus: Calculus,
    /// The names that may follow a prefix.
    guarded: Range<usize>,
    /// Whether restrictions often have both sides of a handshake within them.
    pairs: bool,
}

impl Writer<'_> {
    fn action(&mut self) -> Action {
        let channel = [0, 0, 0, 1, 1, 2][self.rng.usize(..6)];
        match self.rng.usize(..9) {
            0 => Action::Tau,
            1..=4 => Action::Plain(channel),
            _ => Action::Co(channel),
        }
    }

    fn term(&mut self, names: Range<usize>, depth: usize) -> Term {
        let operand = |this: &mut Self| this.term(names.clone(), depth - 1);
        match if depth == 0 { 0 } else { self.rng.usize(..14) } {
            0 | 1 if names.is_empty() || self.rng.usize(..5) == 0 => Term::Nil,
            0 | 1 => Term::Name(self.rng.usize(names)),
            2..=4 => Term::Choice(operand(self).into(), operand(self).into()),
            5 | 6 => Term::Parallel(vec![operand(self), operand(self)]),
            7 if !self.calculus.synchronises => {
                Term::Copies(operand(self).into(), self.rng.usize(..3))
            }
            8 if self.calculus.relabels => {
                let mut relabelling = [0, 1, 2].map(Action::Plain);
                for _ in 0..self.rng.usize(1..=2) {
                    relabelling[self.rng.usize(..CHANNELS.len())] = self.action();
                }
                Term::Relabel(operand(self).into(), relabelling)
            }
            9 if self.pairs => {
                let channel = self.rng.usize(..2);
                let mut side = |action| {
                    let then = Term::Prefix(action, self.term(self.guarded.clone(), 0).into());
                    Term::Choice(then.into(), operand(self).into())
                };
                let sides = vec![side(Action::Plain(channel)), side(Action::Co(channel))];
                Term::Restrict(Term::Parallel(sides).into(), channel)
            }
            9..=11 if self.calculus.restricts => {
                Term::Restrict(operand(self).into(), self.rng.usize(..2))
            }
            _ => Term::Prefix(self.action(), self.term(self.guarded.clone(), depth - 1).into()),
        }
    }
}

/// No recursion passes a restriction.
pub(crate) fn system(rng: &mut Rng, calculus: Calculus) -> System {
    system_with(rng, calculus, OUTER)
}

/// With no `outer` names, any may restrict.
pub(crate) fn system_with(rng: &mut Rng, calculus: Calculus, outer: usize) -> System {
    let mut body = |name: usize| {
        let calculus =
            Calculus { restricts: calculus.restricts && (name < outer || outer == 0), ..calculus };
        let depth = rng.usize(1..=3);
        let guarded = (name + 1).min(outer)..NAMES;
        Writer { rng, calculus, guarded, pairs: outer == 0 }.term(name + 1..NAMES, depth)
    };
    let bodies = (0..NAMES).map(&mut body).collect();
    let mut writer = Writer { rng, calculus, guarded: 0..NAMES, pairs: false };
    let first = writer.term(0..NAMES, 1);
    let second = if writer.rng.usize(..3) == 0 { first.clone() } else { writer.term(0..NAMES, 1) };
    let mut init = Term::Parallel(vec![first, second]);
    if calculus.restricts && rng.bool() {
        init = Term::Restrict(init.into(), 0);
    }
    System { bodies, init, synchronises: calculus.synchronises }
}
