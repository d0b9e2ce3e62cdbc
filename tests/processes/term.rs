//! Process terms and their structural operational semantics, as in Milner's "Communication and
//! Concurrency".

use std::fmt;
use std::rc::Rc;

pub(crate) const CHANNELS: [&str; 3] = ["a", "b", "c"];

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Action {
    Tau,
    Plain(usize),
    Co(usize),
}

/// What the plain action of each channel becomes.
pub(crate) type Relabelling = [Action; CHANNELS.len()];

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Term {
    Nil,
    Name(usize),
    Prefix(Action, Rc<Term>),
    Choice(Rc<Term>, Rc<Term>),
    Parallel(Vec<Term>),
    Copies(Rc<Term>, usize),
    Restrict(Rc<Term>, usize),
    Relabel(Rc<Term>, Relabelling),
}

use Term::*;

pub(crate) struct System {
    pub(crate) bodies: Vec<Term>,
    pub(crate) init: Term,
    pub(crate) synchronises: bool,
}

impl Action {
    fn co(self) -> Self {
        match self {
            Self::Tau => Self::Tau,
            Self::Plain(channel) => Self::Co(channel),
            Self::Co(channel) => Self::Plain(channel),
        }
    }

    fn under(self, relabelling: &Relabelling) -> Self {
        match self {
            Self::Tau => Self::Tau,
            Self::Plain(channel) => relabelling[channel],
            Self::Co(channel) => relabelling[channel].co(),
        }
    }
}

impl System {
    fn derivatives(&self, term: &Term) -> Vec<(Action, Term)> {
        match term {
            Nil => Vec::new(),
            Name(name) => self.derivatives(&self.bodies[*name]),
            Prefix(action, then) => vec![(*action, Term::clone(then))],
            Choice(left, right) => [self.derivatives(left), self.derivatives(right)].concat(),
            Copies(of, count) => self.derivatives(&Parallel(vec![Term::clone(of); *count])),
            Restrict(inner, hidden) => {
                let mut steps = self.derivatives(inner);
                steps.retain(|(a, _)| ![*a, a.co()].contains(&Action::Plain(*hidden)));
                steps.into_iter().map(|(a, next)| (a, Restrict(next.into(), *hidden))).collect()
            }
            Relabel(inner, f) => {
                let steps = self.derivatives(inner).into_iter();
                steps.map(|(action, next)| (action.under(f), Relabel(next.into(), *f))).collect()
            }
            Parallel(sides) => self.interleavings(sides),
        }
    }

    fn interleavings(&self, sides: &[Term]) -> Vec<(Action, Term)> {
        let of_side = |at| self.derivatives(&sides[at]).into_iter().map(move |step| (at, step));
        let moves: Vec<(usize, (Action, Term))> = (0..sides.len()).flat_map(of_side).collect();
        let mut steps = Vec::new();
        for (at, (action, next)) in &moves {
            let mut after = sides.to_vec();
            after[*at] = next.clone();
            for (partner, (answer, next)) in &moves {
                if self.synchronises
                    && at < partner
                    && *answer != Action::Tau
                    && *answer == action.co()
                {
                    let mut both = after.clone();
                    both[*partner] = next.clone();
                    steps.push((Action::Tau, Parallel(both)));
                }
            }
            steps.push((*action, Parallel(after)));
        }
        steps
    }

    pub(crate) fn steps(&self, state: &Term) -> Vec<(Action, Term)> {
        self.derivatives(state).into_iter().map(|(a, next)| (a, self.tidied(&next))).collect()
    }

    fn has_prefix(&self, term: &Term) -> bool {
        match term {
            Nil | Copies(_, 0) => false,
            Prefix(..) => true,
            Name(name) => self.has_prefix(&self.bodies[*name]),
            Choice(left, right) => self.has_prefix(left) || self.has_prefix(right),
            Parallel(sides) => sides.iter().any(|side| self.has_prefix(side)),
            Copies(inner, _) | Restrict(inner, _) | Relabel(inner, _) => self.has_prefix(inner),
        }
    }

    /// One spelling for terms that differ only in ended parts, the order of `|`, and aliases.
    pub(crate) fn tidied(&self, term: &Term) -> Term {
        match term {
            _ if !self.has_prefix(term) => Nil,
            Name(name) if !matches!(self.bodies[*name], Prefix(..) | Choice(..)) => {
                self.tidied(&self.bodies[*name])
            }
            Copies(of, count) => self.tidied(&Parallel(vec![Term::clone(of); *count])),
            Parallel(sides) => {
                let parts = |side| match self.tidied(side) {
                    Nil => Vec::new(),
                    Parallel(parts) => parts,
                    other => vec![other],
                };
                let mut sides: Vec<Term> = sides.iter().flat_map(parts).collect();
                sides.sort();
                if sides.len() == 1 { sides.remove(0) } else { Parallel(sides) }
            }
            Restrict(inner, hidden) => Restrict(self.tidied(inner).into(), *hidden),
            Relabel(inner, outer) => match self.tidied(inner) {
                Relabel(inner, first) => Relabel(inner, first.map(|action| action.under(outer))),
                inner => Relabel(inner.into(), *outer),
            },
            _ => term.clone(),
        }
    }
}

impl Term {
    /// The sequential components of a tidied term, in order.
    pub(crate) fn components(&self) -> Vec<Term> {
        let mut components = match self {
            Nil => Vec::new(),
            Parallel(sides) => sides.iter().flat_map(Term::components).collect(),
            Restrict(inner, _) | Relabel(inner, _) => inner.components(),
            _ => vec![self.clone()],
        };
        components.sort();
        components
    }
}

impl fmt::Display for Action {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Tau => write!(f, "tau"),
            Self::Plain(channel) => write!(f, "{}", CHANNELS[*channel]),
            Self::Co(channel) => write!(f, "'{}", CHANNELS[*channel]),
        }
    }
}

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Nil => write!(f, "0"),
            Name(name) => write!(f, "P{name}"),
            Prefix(action, then) => write!(f, "({action}.{then})"),
            Choice(left, right) => write!(f, "({left} + {right})"),
            Parallel(sides) => {
                write!(f, "({})", Vec::from_iter(sides.iter().map(Term::to_string)).join(" | "))
            }
            Copies(of, count) => write!(f, "({of}^{count})"),
            Restrict(inner, hidden) => write!(f, "({inner} \\ {{{}}})", CHANNELS[*hidden]),
            Relabel(inner, new) => {
                let pairs = new.iter().zip(CHANNELS).map(|(new, old)| format!("{new}/{old}"));
                write!(f, "({inner}[{}])", Vec::from_iter(pairs).join(", "))
            }
        }
    }
}

impl fmt::Display for System {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (name, body) in self.bodies.iter().enumerate() {
            writeln!(f, "P{name} = {body};")?;
        }
        writeln!(f, "init {};", self.init)
    }
}
