//! The 24 notions of Howell, Rosier and Yen, "A Taxonomy of Fairness and Temporal Logic Problems
//! for Petri Nets", section 4.

use super::State;
use crate::base::id::IdSet;
use crate::petri::net::{ActionId, Actions, TransitionId};

/// What an infinite run must satisfy to be fair.
#[derive(Clone, Debug)]
pub(crate) struct Fairness {
    pub(crate) notion: Notion,
    /// The units of fairness. A transition of no action is not constrained.
    pub(crate) actions: Actions,
    /// The sets that the notion takes, if it takes sets of actions.
    pub(crate) action_sets: Vec<Vec<ActionId>>,
    /// The sets that the notion takes, if it takes sets of states.
    pub(crate) state_sets: Vec<Vec<State>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Notion {
    /// Every action recurs.
    Impartial,
    /// An action that stays enabled recurs.
    Weak,
    /// An action that is enabled again and again recurs.
    Strong,
    WeakSets,
    StrongSets,
    /// The net is bounded, and the run is strongly fair.
    BoundedStrong,
    /// An action that is again and again within this many steps of being enabled recurs.
    Lookahead(Option<u64>),
    /// From a state that recurs, every enabled action is taken again and again.
    State,
    /// A set of states that can be reached again and again is.
    Predicate,
    /// Again and again, all actions have happened equally often.
    Equal,
    /// A condition on the states of the run, for one of the sets.
    States(Scope),
    /// A condition on the actions of the run, for one of the sets.
    Actions(Scope),
}

/// How a run relates to a set, in the paper's order: 1, 1', 2, 2', 3, 3'.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Scope {
    /// Something in the set occurs.
    Once,
    /// Nothing outside the set occurs.
    Always,
    /// Something in the set recurs.
    Recurs,
    /// Something in the set recurs, and nothing outside it.
    Settles,
    /// What recurs is the set.
    Exactly,
    /// Everything in the set recurs.
    AllRecur,
}

impl Notion {
    /// Every notion but `lookahead:K`, by the name that `--notion` takes.
    pub(crate) const NAMED: [(&str, Notion); 22] = [
        ("impartial", Self::Impartial),
        ("weak", Self::Weak),
        ("strong", Self::Strong),
        ("weak-sets", Self::WeakSets),
        ("strong-sets", Self::StrongSets),
        ("bounded-strong", Self::BoundedStrong),
        ("lookahead:any", Self::Lookahead(None)),
        ("state", Self::State),
        ("predicate", Self::Predicate),
        ("equal", Self::Equal),
        ("m1", Self::States(Scope::Once)),
        ("m1-prime", Self::States(Scope::Always)),
        ("m2", Self::States(Scope::Recurs)),
        ("m2-prime", Self::States(Scope::Settles)),
        ("m3", Self::States(Scope::Exactly)),
        ("m3-prime", Self::States(Scope::AllRecur)),
        ("t1", Self::Actions(Scope::Once)),
        ("t1-prime", Self::Actions(Scope::Always)),
        ("t2", Self::Actions(Scope::Recurs)),
        ("t2-prime", Self::Actions(Scope::Settles)),
        ("t3", Self::Actions(Scope::Exactly)),
        ("t3-prime", Self::Actions(Scope::AllRecur)),
    ];

    pub(crate) fn takes_action_sets(self) -> bool {
        matches!(self, Self::WeakSets | Self::StrongSets | Self::Actions(_))
    }

    pub(crate) fn takes_state_sets(self) -> bool {
        matches!(self, Self::States(_))
    }
}

impl Fairness {
    /// The sets of actions that the notion speaks of: those given, or else each action by itself.
    pub(crate) fn units(&self) -> Vec<Vec<TransitionId>> {
        if !self.notion.takes_action_sets() {
            return self.actions.ids().map(|action| self.actions[action].to_vec()).collect();
        }
        let union =
            |set: &Vec<ActionId>| set.iter().flat_map(|&a| self.actions[a].to_vec()).collect();
        self.action_sets.iter().map(union).collect()
    }

    /// The transitions of the actions in a set, and those of the other actions.
    pub(crate) fn parted_by(&self, set: &[ActionId]) -> (Vec<TransitionId>, Vec<TransitionId>) {
        let members = IdSet::of(self.actions.len(), set.iter().copied());
        let others = self.actions.ids().filter(|&action| !members.contains(action));
        let transitions = |action| self.actions[action].iter().copied();
        (members.iter().flat_map(transitions).collect(), others.flat_map(transitions).collect())
    }
}
