//! Grammars of five shapes and any size.

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Shape {
    /// Three alternatives for each variable, with near and far references: one huge component.
    Mixed,
    /// Each variable needs the next.
    Chain,
    /// One cycle through all variables, with one way out.
    Ring,
    /// Each variable is two of the next.
    Doubling,
    /// One variable with all the alternatives, on one line.
    Wide,
}

pub(crate) const SHAPES: [Shape; 5] =
    [Shape::Mixed, Shape::Chain, Shape::Ring, Shape::Doubling, Shape::Wide];

pub(crate) const TERMINALS: usize = 200;

#[derive(Clone, Copy)]
pub(crate) enum Symbol {
    Terminal(usize),
    Variable(usize),
}
use Symbol::{Terminal, Variable};

/// One alternative, with its variable and its position among that variable's alternatives.
pub(crate) struct Alternative {
    pub(crate) variable: usize,
    pub(crate) position: usize,
    pub(crate) is_last: bool,
    pub(crate) symbols: Vec<Symbol>,
}

impl Shape {
    pub(crate) fn variables(self, size: usize) -> usize {
        if self == Self::Wide { 1 } else { size }
    }

    /// The start is variable 0.
    pub(crate) fn alternatives(self, size: usize) -> impl Iterator<Item = Alternative> {
        let mut random = fastrand::Rng::with_seed(1);
        (0..size).flat_map(move |at| {
            let bodies = self.bodies(at, size, &mut random);
            let count = bodies.len();
            bodies.into_iter().enumerate().map(move |(position, symbols)| match self {
                Self::Wide => {
                    Alternative { variable: 0, position: at, is_last: at + 1 == size, symbols }
                }
                _ => {
                    Alternative { variable: at, position, is_last: position + 1 == count, symbols }
                }
            })
        })
    }

    fn bodies(self, at: usize, size: usize, random: &mut fastrand::Rng) -> Vec<Vec<Symbol>> {
        let next = Variable(at + 1);
        let is_last = at + 1 == size;
        match self {
            Self::Wide => {
                let digit = |power| Terminal(at / TERMINALS.pow(power) % TERMINALS);
                vec![vec![digit(0), digit(1), digit(2)]]
            }
            Self::Ring if is_last => vec![vec![Terminal(1), Variable(0)], vec![Terminal(2)]],
            _ if is_last => vec![vec![Terminal(1)]],
            Self::Chain | Self::Ring => vec![vec![Terminal(0), next]],
            Self::Doubling => vec![vec![next, next]],
            Self::Mixed => {
                let tokens = [(); 4].map(|()| Terminal(random.usize(..TERMINALS)));
                let near = Variable((at + random.usize(1..=20)).min(size - 1));
                let far = Variable(random.usize(..size));
                let exit = if at % 7 == 6 { vec![] } else { vec![tokens[3]] };
                vec![vec![tokens[0], next], vec![tokens[1], near, tokens[2], far], exit]
            }
        }
    }
}
