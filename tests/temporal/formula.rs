//! The logic in section 3 of Howell, Rosier and Yen, with `F` meaning now or later.

use fastrand::Rng;

use crate::net::{Net, State, random_state, tokens};
use crate::run::{Lasso, Run};

pub(crate) enum Formula {
    AtLeast(usize, u32),
    /// A multiple of one place, a relation, and another place with a constant.
    Compares(u32, usize, &'static str, usize, u32),
    Fires(usize),
    Enabled(usize),
    Keeps(usize),
    Returns(usize),
    Coverable(State),
    Not(Box<Formula>),
    And(Box<Formula>, Box<Formula>),
    Or(Box<Formula>, Box<Formula>),
    Next(Box<Formula>),
    Eventually(Box<Formula>),
}

/// The three kinds of question that `run` takes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Mode {
    Finite,
    Infinite,
    /// The formula stands under `GF`.
    Recurring,
}

use Formula::*;

impl Formula {
    pub(crate) fn random(rng: &mut Rng, net: &Net, mode: Mode, depth: usize) -> Self {
        let operator = rng.usize(..if mode == Mode::Recurring { 4 } else { 8 });
        let mut operand = || Box::new(Self::random(rng, net, mode, depth - 1));
        match operator {
            _ if depth == 0 => Self::random_literal(rng, net, mode),
            0 => Or(operand(), operand()),
            1..=3 => And(operand(), operand()),
            4 | 5 => Next(operand()),
            _ => Eventually(operand()),
        }
    }

    fn random_literal(rng: &mut Rng, net: &Net, mode: Mode) -> Self {
        let (place, action) = (rng.usize(..net.start.len()), rng.usize(..net.actions));
        let atom = match rng.usize(..if mode == Mode::Finite { 8 } else { 5 }) {
            0 => AtLeast(place, rng.u32(1..=3)),
            1 => {
                let relation = ["<", "<=", "=", "!=", ">=", ">"][rng.usize(..6)];
                Compares(
                    rng.u32(1..=2),
                    place,
                    relation,
                    rng.usize(..net.start.len()),
                    rng.u32(..2),
                )
            }
            2 | 3 => Fires(action),
            4 => Enabled(action),
            5 => Keeps(place),
            6 => Returns(place),
            _ => Coverable(random_state(rng, net.start.len(), 2)),
        };
        if rng.bool() { Not(atom.into()) } else { atom }
    }

    fn text(&self) -> String {
        match self {
            AtLeast(place, count) => format!("P{place} >= {count}"),
            Compares(times, left, relation, right, more) => {
                format!("{times}*P{left} {relation} P{right} + {more}")
            }
            Fires(action) => format!("fires(a{action})"),
            Enabled(action) => format!("enabled(a{action})"),
            Keeps(place) => format!("keeps(P{place})"),
            Returns(place) => format!("returns(P{place})"),
            Coverable(state) => format!("coverable({})", tokens(state, " ", "0")),
            Not(atom) => format!("!{}", atom.text()),
            And(left, right) => format!("({} & {})", left.text(), right.text()),
            Or(left, right) => format!("({} | {})", left.text(), right.text()),
            Next(operand) => format!("X {}", operand.text()),
            Eventually(operand) => format!("F {}", operand.text()),
        }
    }

    pub(crate) fn whole_text(&self, mode: Mode) -> String {
        format!("{}{}", if mode == Mode::Recurring { "GF " } else { "" }, self.text())
    }

    pub(crate) fn question(&self, mode: Mode) -> String {
        let flag = if mode == Mode::Finite { " --finite" } else { "" };
        format!("run '{}'{flag}", self.whole_text(mode))
    }

    /// Temporal operators look at the first `positions` of the run, and no further.
    fn holds(&self, net: &Net, run: &Run, at: usize, positions: usize) -> bool {
        let holds = |operand: &Self, at| operand.holds(net, run, at, positions);
        let state = &run.states[at];
        match self {
            AtLeast(place, count) => state[*place] >= *count,
            Compares(times, left, relation, right, more) => {
                let order = (times * state[*left]).cmp(&(state[*right] + more));
                let sign = ['<', '=', '>'][(order as i8 + 1) as usize];
                relation.contains(sign) != relation.starts_with('!')
            }
            Fires(a) => run.transitions.get(at).is_some_and(|&t| net.transitions[t].action == *a),
            Enabled(action) => net.enables(state, *action),
            Keeps(place) => run.end()[*place] >= state[*place],
            Returns(place) => run.end()[*place] == state[*place],
            Coverable(target) => net.can_cover(state, target),
            Not(atom) => !holds(atom, at),
            And(left, right) => holds(left, at) && holds(right, at),
            Or(left, right) => holds(left, at) || holds(right, at),
            Next(operand) => at + 1 < positions && holds(operand, at + 1),
            Eventually(operand) => (at..positions).any(|later| holds(operand, later)),
        }
    }

    pub(crate) fn accepts_finite(&self, net: &Net, run: &Run) -> bool {
        self.holds(net, run, 0, run.states.len())
    }

    pub(crate) fn accepts_lasso(&self, net: &Net, lasso: Lasso<'_>, mode: Mode) -> bool {
        if mode == Mode::Recurring {
            return lasso.late_steps().into_iter().any(|(state, transition)| {
                self.holds(net, &Run { states: vec![state], transitions: vec![transition] }, 0, 1)
            });
        }
        // Counts go up to 3 and operators nest 3 deep, so that later rounds show nothing new.
        let run = lasso.unrolled(net, 7);
        self.holds(net, &run, 0, run.transitions.len())
    }

    /// Whether a run, or a stem and a loop, of at most `steps` satisfies the formula.
    pub(crate) fn has_model(&self, net: &Net, mode: Mode, steps: usize) -> bool {
        Run::at(&net.start).extends_to(net, steps, &|run| match mode {
            Mode::Finite => self.accepts_finite(net, run),
            _ => run.splits_into(|lasso| self.accepts_lasso(net, lasso, mode)),
        })
    }
}
