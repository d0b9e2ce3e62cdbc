//! The questions about nets, by the numbers of places and transitions.

use std::fmt;

use crate::net::State;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum How {
    Plainly,
    Persistently,
    Universally,
    Together,
    OnOneRun,
}

/// An empty list of places or transitions stands for all of them, as on the command line.
#[derive(Clone, Debug)]
pub(crate) enum Query {
    Deadlock { of: Vec<usize>, stuck: bool },
    Livelock(Vec<usize>),
    Live { of: Vec<usize>, level: u8 },
    Terminates,
    Bounded(Vec<usize>),
    Unbounded(Vec<usize>, How),
    UnboundedWhileEmpty { places: Vec<usize>, empty: Vec<usize> },
    Safe,
    Persistent,
    Reach(State),
    Cover(State),
    Fireable(Vec<u64>),
}

impl Query {
    /// The question without its names and counts.
    pub(crate) fn kind(&self) -> String {
        match self {
            Self::Deadlock { stuck: false, .. } => "deadlock".into(),
            Self::Deadlock { stuck: true, .. } => "deadlock --stuck".into(),
            Self::Livelock(_) => "livelock".into(),
            Self::Live { level, .. } => format!("live --level {level}"),
            Self::Terminates => "terminates".into(),
            Self::Bounded(_) => "bounded".into(),
            Self::Unbounded(_, How::Plainly) => "unbounded --how plainly".into(),
            Self::Unbounded(_, How::Persistently) => "unbounded --how persistently".into(),
            Self::Unbounded(_, How::Universally) => "unbounded --how universally".into(),
            Self::Unbounded(_, How::Together) => "unbounded --how together".into(),
            Self::Unbounded(_, How::OnOneRun) => "unbounded --how on-one-run".into(),
            Self::UnboundedWhileEmpty { .. } => "unbounded".into(),
            Self::Safe => "safe".into(),
            Self::Persistent => "persistent".into(),
            Self::Reach(_) => "reach".into(),
            Self::Cover(_) => "cover".into(),
            Self::Fireable(_) => "fireable".into(),
        }
    }
}

fn names(prefix: &str, numbers: &[usize]) -> String {
    numbers.iter().map(|number| format!(" {prefix}{number}")).collect()
}

fn counts(prefix: &str, counts: &[u64]) -> String {
    let present = counts.iter().enumerate().filter(|entry| *entry.1 > 0);
    let words: Vec<_> =
        present.map(|(number, count)| format!("{prefix}{number}^{count}")).collect();
    if words.is_empty() { " 0".into() } else { format!(" '{}'", words.join(" ")) }
}

/// The words of the command line.
impl fmt::Display for Query {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let arguments = match self {
            Self::Deadlock { of, .. } | Self::Livelock(of) | Self::Live { of, .. } => {
                names("t", of)
            }
            Self::Bounded(places) | Self::Unbounded(places, _) => names("p", places),
            Self::UnboundedWhileEmpty { places, empty } => {
                names("p", places) + &names("--while-empty p", empty)
            }
            Self::Reach(state) | Self::Cover(state) => counts("p", state),
            Self::Fireable(times) => counts("t", times),
            Self::Terminates | Self::Safe | Self::Persistent => String::new(),
        };
        write!(f, "{}{arguments}", self.kind())
    }
}
