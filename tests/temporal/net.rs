//! Small random nets, how they fire, and how they are written down.

use cfpn::{Document, Format};
use fastrand::Rng;

pub(crate) type State = Vec<u32>;

pub(crate) struct Transition {
    pub(crate) action: usize,
    pub(crate) takes: State,
    pub(crate) puts: State,
}

/// Places are named `P0`, `P1` and so on, and actions `a0`, `a1`.
pub(crate) struct Net {
    pub(crate) start: State,
    pub(crate) transitions: Vec<Transition>,
    pub(crate) actions: usize,
    kind: Kind,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Kind {
    /// A transition may take any tokens.
    General,
    CommunicationFree,
    /// Communication-free, and several transitions may share an action.
    Process,
}

pub(crate) fn covers(state: &[u32], other: &[u32]) -> bool {
    state.iter().zip(other).all(|(has, needs)| has >= needs)
}

pub(crate) fn random_state(rng: &mut Rng, places: usize, tokens: usize) -> State {
    let mut state = vec![0; places];
    (0..tokens).for_each(|_| state[rng.usize(..places)] += 1);
    state
}

/// A word for each token, or `none`.
pub(crate) fn tokens(state: &[u32], between: &str, none: &str) -> String {
    let copies = |(place, &count)| vec![format!("P{place}"); count as usize];
    let words: Vec<String> = state.iter().enumerate().flat_map(copies).collect();
    if words.is_empty() { none.into() } else { words.join(between) }
}

impl Net {
    pub(crate) fn random(rng: &mut Rng, kind: Kind) -> Self {
        let places = rng.usize(1..=3);
        let mut transitions: Vec<Transition> = Vec::new();
        let mut actions = 0;
        for index in 0..rng.usize(places..=places + 2) {
            let taken = if kind == Kind::General { [0, 1, 1, 1, 2, 2][rng.usize(..6)] } else { 1 };
            let mut takes = random_state(rng, places, taken);
            // A process with no step would be 0, and no place at all.
            if kind == Kind::Process && index < places {
                takes = (0..places).map(|place| u32::from(place == index)).collect();
            }
            let put = [0, 1, 1, taken, taken, 2][rng.usize(..6)];
            let action = if kind == Kind::Process { rng.usize(..=actions) } else { index };
            actions = actions.max(action + 1);
            transitions.push(Transition { action, takes, puts: random_state(rng, places, put) });
        }
        let marked = rng.usize(1..=2);
        Self { start: random_state(rng, places, marked), transitions, actions, kind }
    }

    pub(crate) fn fire(&self, state: &[u32], transition: usize) -> Option<State> {
        let Transition { takes, puts, .. } = &self.transitions[transition];
        (0..state.len()).map(|p| Some(state[p].checked_sub(takes[p])? + puts[p])).collect()
    }

    pub(crate) fn steps(&self, state: &[u32]) -> Vec<(usize, State)> {
        (0..self.transitions.len()).filter_map(|t| Some((t, self.fire(state, t)?))).collect()
    }

    pub(crate) fn enables(&self, state: &[u32], action: usize) -> bool {
        self.transitions.iter().any(|t| t.action == action && covers(state, &t.takes))
    }

    /// The states that at most `depth` steps lead to.
    pub(crate) fn within(&self, from: &[u32], depth: usize) -> Vec<State> {
        let (mut states, mut done) = (vec![from.to_vec()], 0);
        for _ in 0..depth {
            for at in std::mem::replace(&mut done, states.len())..done {
                for (_, next) in self.steps(&states[at]) {
                    if !states.contains(&next) {
                        states.push(next);
                    }
                }
            }
        }
        states
    }

    /// Every reachable state, unless there is no end of them. No bounded net as small as these
    /// gets to twenty tokens.
    pub(crate) fn states(&self) -> Option<Vec<State>> {
        let (mut states, mut open) = (vec![self.start.clone()], vec![self.start.clone()]);
        while let Some(state) = open.pop() {
            if state.iter().sum::<u32>() > 20 {
                return None;
            }
            for (_, next) in self.steps(&state) {
                if !states.contains(&next) {
                    states.push(next.clone());
                    open.push(next);
                }
            }
        }
        Some(states)
    }

    /// Collects the least states from which the target can be covered.
    pub(crate) fn can_cover(&self, from: &[u32], target: &[u32]) -> bool {
        let (mut enough, mut done) = (vec![target.to_vec()], 0);
        while let Some(state) = enough.get(done).cloned() {
            for Transition { takes, puts, .. } in &self.transitions {
                let before: State =
                    (0..state.len()).map(|p| state[p].saturating_sub(puts[p]) + takes[p]).collect();
                if !enough.iter().any(|known| covers(&before, known)) {
                    enough.push(before);
                }
            }
            done += 1;
        }
        enough.iter().any(|least| covers(from, least))
    }

    pub(crate) fn text(&self) -> String {
        let mut text = String::new();
        for (place, count) in self.start.iter().enumerate() {
            if self.kind != Kind::Process {
                text += &format!("pl P{place} ({count})\n");
                continue;
            }
            let own = self.transitions.iter().filter(|t| t.takes[place] > 0);
            let choices: Vec<String> =
                own.map(|t| format!("a{}.({})", t.action, tokens(&t.puts, " | ", "0"))).collect();
            text += &format!("P{place} = {};\n", choices.join(" + "));
        }
        if self.kind == Kind::Process {
            return text + &format!("init {};\n", tokens(&self.start, " | ", "0"));
        }
        for Transition { action, takes, puts } in &self.transitions {
            let (takes, puts) = (tokens(takes, " ", ""), tokens(puts, " ", ""));
            text += &format!("tr a{action} {takes} -> {puts}\n");
        }
        text
    }

    pub(crate) fn document(&self) -> Document {
        let format = if self.kind == Kind::Process { Format::Bpp } else { Format::Tina };
        Document::parse(&self.text(), format).unwrap()
    }

    /// The same runs, with a tally of steps that starts at the largest count that a search can
    /// hold. So only the integer solver can take a step.
    pub(crate) fn padded_document(&self) -> Document {
        let producers: Vec<String> = (0..self.actions).map(|action| format!("a{action}")).collect();
        let tally = format!("pl tally ({}) {} ->\n", u64::MAX, producers.join(" "));
        Document::parse(&(self.text() + &tally), Format::Tina).unwrap()
    }
}
