//! Answers about whether things keep happening.

use super::{LABELS, Teller};
use crate::goal::{Method, Part};
use crate::id::IdVec;
use crate::source::Span;
use crate::text::{code, listed};
use crate::translate::Way;

/// Actions by name, each with a place where the source has it.
type Named = [(String, Span)];

fn any_of(actions: &Named) -> String {
    listed(actions.iter().map(|(name, _)| code(name)), "or")
}

impl Teller<'_> {
    fn show_trap(&mut self) {
        let keeper = self.decision.proof.keepers().and_then(|keepers| keepers.first());
        if let Some(trap) = self.decision.proof.trap().or(keeper.map(|keeper| &keeper.trap[..])) {
            self.keep_going(trap);
        }
    }

    pub(crate) fn deadlock(&mut self, actions: &Named, stuck: bool) -> String {
        self.told.findings.stuck = Some(false);
        if !self.decision.holds {
            if self.decision.proof.closed().is_some() {
                self.note("in every state but 0, something that is running can take a step");
                return "it can stop only by ending as 0".into();
            }
            self.show_trap();
            return match (actions, stuck) {
                ([], true) => "it never gets stuck".into(),
                ([], false) => "some step is always enabled".into(),
                (_, true) => format!("{} is enabled in every state but 0", any_of(actions)),
                (_, false) => format!("{} is always enabled", any_of(actions)),
            };
        }
        let label = if actions.is_empty() {
            "after this, nothing can happen".into()
        } else {
            format!("after this, no {} is enabled", any_of(actions))
        };
        let Some(journey) = self.show_run(true, &label) else {
            self.told.findings.stuck = stuck.then_some(true);
            return "it can deadlock".into();
        };
        self.told.findings.stuck = Some(!journey.end.is_empty());
        if let (Way::Process(way), []) = (&self.system.way, actions) {
            for &(place, _) in journey.end.iter().take(2 * LABELS) {
                let waits = format!(
                    "{} waits for {}",
                    self.name(place),
                    listed(way.awaited(place).map(|(name, _)| code(&name)), "or")
                );
                way.awaited(place).take(1).for_each(|(name, span)| {
                    self.label(span, format!("no partner offers the other side of {}", code(&name)))
                });
                self.note(waits);
            }
        }
        match (actions, &journey.end[..]) {
            ([_, ..], _) => {
                format!("a state can be reached in which no {} is enabled", any_of(actions))
            }
            ([], []) => self
                .word([
                    "a derivation can end with nothing left",
                    "it can stop, by ending as 0",
                    "it can stop, with no token left",
                ])
                .into(),
            ([], _) => {
                self.word(["a derivation can end", "it can get stuck", "it can deadlock"]).into()
            }
        }
    }

    /// Shows how the actions are lost for good.
    pub(crate) fn lost(&mut self, actions: &Named) -> String {
        let names = any_of(actions);
        if self.decision.proof.closed().is_some() {
            actions
                .iter()
                .for_each(|(_, span)| self.label(*span, "nothing that can happen enables this"));
            return format!("{names} can never happen");
        }
        if let Some(siphon) = self.decision.proof.siphon() {
            siphon.iter().take(LABELS).for_each(|&place| {
                self.label(self.back.place_span(place), "once these are empty, they stay empty")
            });
            self.note(format!(
                "nothing refills {} from outside, and no marked trap lies within",
                self.names(siphon, "and")
            ));
        } else {
            self.show_run(true, &format!("after this, no {names} is possible"));
        }
        actions
            .iter()
            .filter(|_| self.told.labels.is_empty())
            .collect::<Vec<_>>()
            .iter()
            .for_each(|(_, span)| self.label(*span, ""));
        match actions {
            [] => {
                format!("some {} can be lost for good", self.word(["rule", "action", "transition"]))
            }
            [_] => format!("{names} can be lost for good"),
            _ => format!(
                "{} can all be lost for good",
                listed(actions.iter().map(|(name, _)| code(name)), "and")
            ),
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
            _ => format!(
                "each of the {} {}s",
                actions.len(),
                self.word(["rule", "action", "transition"])
            ),
        };
        match level {
            1 => drop(self.show_run(false, "it happens here")),
            2 | 3 if self.show_lasso("can repeat for ever").is_some() => {}
            2 | 3 if self.decision.certified => {
                self.note("each lies on a cycle that can be reached, or is fed by one")
            }
            _ => self.show_trap(),
        }
        let what = [
            "can happen",
            "can happen any number of times",
            "can happen for ever",
            "can always happen again",
            "happens for ever, on every run",
        ];
        format!("{who} {}", what[usize::from(level) - 1])
    }

    fn not_live(&mut self, action: Option<&(String, Span)>, level: u8) -> String {
        let Some(action @ (name, span)) = action else { return self.lost(&[]) };
        self.told.findings.evidence.subject = Some(name.clone());
        let (proof, name) = (&self.decision.proof, code(name));
        let structural = !self.decision.certified
            && matches!(self.decision.method, Method::ConflictFree | Method::Acyclic);
        if self.show_lasso(&format!("can repeat for ever without {name}")).is_some() {
            format!("a run can go on for ever without {name}")
        } else if proof.closed().is_some() || level >= 4 && !structural {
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
        self.show(&self.journey(false));
        format!("{} can disable {}", code(&self.step_text(taker)), code(&self.step_text(victim)))
    }

    pub(super) fn fireable(&mut self) -> String {
        if self.decision.holds {
            self.show(&self.journey(false));
            return "some run has exactly these steps".into();
        }
        if self.decision.proof.closed().is_some() {
            self.note("one of them needs something that only other steps bring about");
        } else if let Some(steps) = self.decision.proof.counts() {
            let mut balance: IdVec<_, dashu_int::IBig> =
                self.net.places().map(|place| self.net.tokens(place).into()).collect();
            steps.iter().for_each(|step| {
                self.net.effect(step.transition).for_each(|(place, change)| {
                    balance[place] += dashu_int::IBig::from(change) * &step.times
                })
            });
            if let Some((place, short)) = balance.iter().find(|(_, left)| **left < 0.into()) {
                self.label(self.back.place_span(place), "too few of these");
                self.note(format!(
                    "they take {} more of {} than there can be",
                    -short,
                    self.name(place)
                ));
            }
        }
        "no run has exactly these steps".into()
    }
}
