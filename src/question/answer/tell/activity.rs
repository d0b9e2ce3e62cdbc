//! Answers about whether things keep happening.

use dashu_int::IBig;

use super::{LABELS, Teller};
use crate::base::count::Count;
use crate::base::id::IdVec;
use crate::base::text::{code, listed};
use crate::petri::goal::{Method, Part};
use crate::petri::net::{PlaceId, Step};
use crate::source::Span;
use crate::translate::{ProcessMap, SourceMap};

/// What an action does at each level of liveness, from 1.
const AT_LEVEL: [&str; 5] = [
    "can happen",
    "can happen any number of times",
    "can happen for ever",
    "can always happen again",
    "happens for ever, on every run",
];

/// Actions by name, each with a place where the source has it.
type Named = [(String, Span)];

fn any_of(actions: &Named) -> String {
    listed(actions.iter().map(|(name, _)| code(name)), "or")
}

fn all_of(actions: &Named) -> String {
    listed(actions.iter().map(|(name, _)| code(name)), "and")
}

impl Teller<'_> {
    fn action_word(&self) -> &'static str {
        self.word(["rule", "action", "transition"])
    }

    fn show_trap(&mut self) {
        let keeper = self.decision.proof.keepers().and_then(|keepers| keepers.first());
        if let Some(trap) = self.decision.proof.trap().or(keeper.map(|keeper| &keeper.trap[..])) {
            self.keep_going(trap);
        }
    }

    pub(crate) fn deadlock(&mut self, actions: &Named, stuck: bool) -> String {
        if !self.decision.holds {
            return self.no_deadlock(actions, stuck);
        }
        let label = match actions {
            [] => "after this, nothing can happen".into(),
            _ => format!("after this, no {} is enabled", any_of(actions)),
        };
        let Some(journey) = self.show_drained_run(&label) else {
            self.told.claims.stuck = stuck.then_some(true);
            return "it can deadlock".into();
        };
        self.told.claims.stuck = Some(!journey.end.is_empty());
        if !actions.is_empty() {
            return format!("a state can be reached in which no {} is enabled", any_of(actions));
        }
        if let SourceMap::Process(map) = &self.system.map {
            self.show_waiting(map, &journey.end);
        }
        let summaries = if journey.end.is_empty() {
            [
                "a derivation can end with nothing left",
                "it can stop, by ending as 0",
                "it can stop, with no token left",
            ]
        } else {
            ["a derivation can end", "it can get stuck", "it can deadlock"]
        };
        self.word(summaries).into()
    }

    fn no_deadlock(&mut self, actions: &Named, stuck: bool) -> String {
        self.told.claims.stuck = Some(false);
        if self.decision.proof.closed().is_some() {
            self.note("in every state but 0, something that is running can take a step");
            return "it can stop only by ending as 0".into();
        }
        self.show_trap();
        match (actions, stuck) {
            ([], true) => "it never gets stuck".into(),
            ([], false) => "some step is always enabled".into(),
            (_, true) => format!("{} is enabled in every state but 0", any_of(actions)),
            (_, false) => format!("{} is always enabled", any_of(actions)),
        }
    }

    /// Says what each component of a stuck state waits for.
    fn show_waiting(&mut self, map: &ProcessMap<'_>, state: &[(PlaceId, Count)]) {
        for &(place, _) in state.iter().take(2 * LABELS) {
            if let Some((name, span)) = map.awaited(place).next() {
                self.label(span, format!("no partner offers the other side of {}", code(&name)));
            }
            let awaited = listed(map.awaited(place).map(|(name, _)| code(&name)), "or");
            self.note(format!("{} waits for {awaited}", self.name(place)));
        }
    }

    /// Shows how the actions are lost for good.
    pub(crate) fn lost(&mut self, actions: &Named) -> String {
        let names = any_of(actions);
        if self.decision.proof.closed().is_some() {
            self.label_actions(actions, "nothing that can happen enables this");
            return format!("{names} can never happen");
        }
        if let Some(siphon) = self.decision.proof.siphon() {
            for &place in siphon.iter().take(LABELS) {
                self.label_place(place, "once these are empty, they stay empty");
            }
            let siphon = self.names(siphon, "and");
            self.note(format!(
                "nothing refills {siphon} from outside, and no marked trap lies within"
            ));
        } else {
            self.show_drained_run(&format!("after this, no {names} is possible"));
        }
        if self.told.labels.is_empty() {
            self.label_actions(actions, "");
        }
        match actions {
            [] => format!("some {} can be lost for good", self.action_word()),
            [_] => format!("{names} can be lost for good"),
            _ => format!("{} can all be lost for good", all_of(actions)),
        }
    }

    fn label_actions(&mut self, actions: &Named, text: &str) {
        for (_, span) in actions {
            self.label(*span, text);
        }
    }

    pub(super) fn livelock(&mut self, actions: &Named) -> String {
        if self.decision.holds {
            return self.lost(actions);
        }
        self.show_trap();
        format!("{} can always happen again", any_of(actions))
    }

    pub(super) fn live(&mut self, actions: &Named, level: u8) -> String {
        if !self.decision.holds {
            return self.not_live(self.subject(actions), level);
        }
        let who = match actions {
            [(name, _)] => code(name),
            _ => format!("each of the {} {}s", actions.len(), self.action_word()),
        };
        if level == 1 {
            self.show_run("it happens here");
        } else if level >= 4 {
            self.show_trap();
        } else if !self.show_lasso("can repeat for ever") {
            if self.decision.certified {
                self.note("each lies on a cycle that can be reached, or is fed by one");
            } else {
                self.show_trap();
            }
        }
        format!("{who} {}", AT_LEVEL[usize::from(level) - 1])
    }

    fn not_live(&mut self, action: Option<&(String, Span)>, level: u8) -> String {
        let Some(action @ (name, span)) = action else { return self.lost(&[]) };
        self.evidence().subject = Some(name.clone());
        let name = code(name);
        let structural = !self.decision.certified
            && matches!(self.decision.method, Method::ConflictFree | Method::Acyclic);
        if self.show_lasso(&format!("can repeat for ever without {name}")) {
            format!("a run can go on for ever without {name}")
        } else if self.decision.proof.closed().is_some() || (level >= 4 && !structural) {
            self.lost(std::slice::from_ref(action))
        } else if level == 1 {
            self.label(*span, "no reachable state enables this");
            format!("{name} can never happen")
        } else {
            self.label(*span, "no cycle leads back to this, or feeds it");
            format!("{name} can happen only finitely often")
        }
    }

    pub(super) fn terminates(&mut self) -> String {
        let run = self.word(["derivation", "run", "run"]);
        if !self.decision.holds {
            self.show_lasso("can repeat for ever");
            return format!("a {run} can go on for ever");
        }
        if self.decision.certified {
            self.note("nothing that can be reached leads back to itself");
        }
        format!("every {run} ends")
    }

    pub(super) fn persistent(&mut self) -> String {
        let Some(&Part::Conflict(taker, victim)) = self.decision.proof.parts.last() else {
            return "no step ever disables another".into();
        };
        self.label_step(taker, "this step");
        self.label_step(victim, "disables this one");
        self.show(&self.journey());
        format!("{} can disable {}", code(&self.step_text(taker)), code(&self.step_text(victim)))
    }

    pub(super) fn fireable(&mut self) -> String {
        if self.decision.holds {
            self.show(&self.journey());
            return "some run has exactly these steps".into();
        }
        if self.decision.proof.closed().is_some() {
            self.note("one of them needs something that only other steps bring about");
        } else if let Some(steps) = self.decision.proof.counts() {
            self.show_shortage(steps);
        }
        "no run has exactly these steps".into()
    }

    /// Points to a place from which the steps take more than it gets.
    fn show_shortage(&mut self, steps: &[Step]) {
        let net = self.net;
        let mut balance: IdVec<_, IBig> =
            net.places().map(|place| net.tokens(place).into()).collect();
        for step in steps {
            for (place, change) in net.effect(step.transition) {
                balance[place] += IBig::from(change) * &step.times;
            }
        }
        if let Some((place, left)) = balance.iter().find(|(_, left)| **left < IBig::ZERO) {
            self.label_place(place, "too few of these");
            self.note(format!(
                "they take {} more of {} than there can be",
                -left,
                self.name(place)
            ));
        }
    }
}
