//! Answers about how large states can be, and which can be reached.

use std::iter::repeat;

use super::journey::{Counted, counts_of};
use super::{LABELS, Teller};
use crate::base::count::{Count, counted};
use crate::base::id::IdVec;
use crate::base::text::elided;
use crate::petri::goal::{How, State};
use crate::petri::net::PlaceId;

impl Teller<'_> {
    /// Shows the loop of the proof, which adds to one of `places`. Returns that one.
    pub(crate) fn pumped(&mut self, places: &[PlaceId]) -> Option<PlaceId> {
        let steps = self.decision.proof.parts.iter().find(|part| part.is_loop())?.steps();
        let gain = self.net.displace(&IdVec::filled(self.net.place_count(), 0u8.into()), steps);
        let grows = |place: &&PlaceId| gain.as_ref().is_some_and(|gain| !gain[**place].is_zero());
        let place = places.iter().find(grows).copied();
        match place {
            Some(place) => self.show_lasso(&format!("each round adds {}", self.name(place))),
            None => self.show_lasso("can repeat for ever"),
        };
        place
    }

    pub(super) fn bounded(&mut self, places: &[PlaceId], whole: bool) -> String {
        let known = self.record_bounds(places);
        let summary = if !self.decision.holds {
            let endless = known.iter().find(|(_, bound)| *bound == Count::Unbounded);
            let culprit = self.pumped(places).or(endless.map(|&(place, _)| place));
            let culprit = culprit.map_or("the state".into(), |place| self.name(place));
            format!("{culprit} can grow without limit")
        } else if !whole && let [(place, bound)] = &known[..] {
            self.label_place(*place, format!("at most {}", bound.brief()));
            self.show_drained_run("this reaches the bound");
            return format!("{} has the bound {}", self.name(*place), bound.brief());
        } else if let Some(total) = &self.decision.bounds.total {
            let unit = self.word(["symbol", "component", "token"]);
            format!("a state has at most {}", counted(total, unit))
        } else if whole {
            "the state has a bound".into()
        } else {
            "each has a bound".into()
        };
        let limited: Vec<_> =
            known.iter().filter(|(_, bound)| *bound != Count::Unbounded).collect();
        if !limited.is_empty() {
            let list = elided(
                &limited,
                |(place, bound)| format!("{} ≤ {}", self.name(*place), bound.brief()),
                ", ",
            );
            self.note(format!("bounds: {list}"));
        }
        if known.len() < places.len() {
            self.note("help: name a place to get its exact bound");
        }
        summary
    }

    /// Returns the bounds that were worked out.
    fn record_bounds(&mut self, places: &[PlaceId]) -> Counted {
        let bounds = &self.decision.bounds;
        let each = places.iter().copied().zip(bounds.each.iter().cloned().chain(repeat(None)));
        let named =
            each.clone().map(|(place, bound)| (self.naming.place_name(place).into(), bound));
        self.told.claims.bounds = Some(named.collect());
        self.evidence().total = bounds.total.clone();
        each.filter_map(|(place, bound)| Some((place, bound?))).collect()
    }

    pub(super) fn unbounded(
        &mut self,
        places: &[PlaceId],
        how: How,
        while_empty: &[PlaceId],
    ) -> String {
        let condition = match while_empty {
            [] => String::new(),
            _ => format!(" while there is no {}", self.names(while_empty, "or")),
        };
        let all = self.names(places, "and");
        let from_every_state = matches!(how, How::Persistently | How::Universally);
        if self.decision.holds {
            if from_every_state && let Some(trap) = self.decision.proof.trap() {
                self.keep_going(trap);
            } else {
                self.pumped(places);
            }
            return match how {
                How::Plainly => format!("{all} can grow without limit{condition}"),
                How::Persistently => {
                    format!("{all} can grow without limit from every reachable state")
                }
                How::Universally => format!("{all} must grow without limit on every run"),
                How::Together => format!("{all} can be as large as any number at once{condition}"),
                How::OnOneRun => format!("{all} can grow without limit on one run"),
            };
        }
        let Some(&place) = self.subject(places) else {
            let jointly = if how == How::Together { "at once" } else { "on one run" };
            return format!("{all} cannot grow without limit {jointly}{condition}");
        };
        self.evidence().subject = Some(self.naming.place_name(place).into());
        if from_every_state && self.decision.certified {
            return self.need_not_grow(place);
        }
        self.label_place(place, "nothing pumps this");
        format!("{} has a bound{condition}", self.name(place))
    }

    /// Shows that a place is not unbounded from every state, or on every run.
    fn need_not_grow(&mut self, place: PlaceId) -> String {
        let name = self.name(place);
        if self.show_lasso(&format!("can repeat for ever without adding {name}")) {
            return format!("{name} need not grow");
        }
        if self.show_drained_run(&format!("after this, {name} has a bound")).is_some() {
            return format!("a state can be reached from which {name} has a bound");
        }
        let net = self.net;
        let idle = net.consumers(place).iter().filter(|&&step| net.puts(step, place) < 2);
        for &transition in idle.take(LABELS) {
            self.label_step(transition, format!("this does not add to {name}"));
        }
        format!("{name} need not grow")
    }

    pub(super) fn safe(&mut self) -> String {
        if self.decision.holds {
            let summaries = [
                "no symbol ever stands twice",
                "no component ever runs twice at once",
                "no place ever holds two tokens",
            ];
            return self.word(summaries).into();
        }
        let journey = self.show_run("this brings the second");
        let crowded =
            journey.iter().flat_map(|journey| &journey.end).find(|(_, count)| *count > 1.into());
        let name = crowded.map_or("a place".into(), |(place, _)| self.name(*place));
        format!("{name} can {}", self.word(["stand twice", "run twice at once", "hold two tokens"]))
    }

    pub(in crate::question::answer) fn reach(&mut self, state: &State) -> String {
        self.arrive(state, "reached")
    }

    pub(super) fn cover(&mut self, state: &State) -> String {
        self.arrive(state, "covered")
    }

    fn arrive(&mut self, state: &State, participle: &str) -> String {
        let text = self.state_text(&counts_of(state));
        if self.decision.holds {
            self.show_drained_run("this is the last step");
            return format!("{text} can be {participle}");
        }
        if let Some(trap) = self.decision.proof.trap() {
            self.keep_going(trap);
        } else if self.decision.certified
            && let [(place, _)] = &state[..]
        {
            self.label_place(*place, "its bound is lower");
        }
        format!("{text} cannot be {participle}")
    }
}
