//! Answers about how large states can be, and which can be reached.

use super::journey::Counted;
use super::{LABELS, Teller};
use crate::count::Count;
use crate::goal::{How, State};
use crate::id::IdVec;
use crate::net::PlaceId;
use crate::text::{counted, elided};

impl Teller<'_> {
    /// Shows the loop of the proof, which adds to one of `places`. Returns that one.
    pub(crate) fn pumped(&mut self, places: &[PlaceId]) -> Option<PlaceId> {
        let steps = self.decision.proof.parts.iter().find(|part| part.is_loop())?.steps();
        let gain = self.net.displace(&IdVec::filled(self.net.place_count(), 0u8.into()), steps);
        let grows = |place: &&PlaceId| gain.as_ref().is_some_and(|gain| !gain[**place].is_zero());
        let place = places.iter().find(grows).copied();
        self.show_lasso(&place.map_or("can repeat for ever".into(), |place| {
            format!("each round adds {}", self.name(place))
        }));
        place
    }

    pub(super) fn bounded(&mut self, places: &[PlaceId], whole: bool) -> String {
        let bounds = &self.decision.bounds;
        let each = || {
            places
                .iter()
                .enumerate()
                .map(|(at, &place)| (place, bounds.each.get(at).cloned().flatten()))
        };
        self.told.findings.bounds = Some(
            each().map(|(place, bound)| (self.back.place_name(place).into(), bound)).collect(),
        );
        self.told.findings.evidence.total = bounds.total.clone();
        let known: Counted = each().filter_map(|(place, bound)| Some((place, bound?))).collect();
        let summary = if !self.decision.holds {
            let endless =
                known.iter().find(|(_, bound)| *bound == Count::Unbounded).map(|(place, _)| *place);
            let culprit = self.pumped(places).or(endless);
            format!(
                "{} can grow without limit",
                culprit.map_or("the state".into(), |place| self.name(place))
            )
        } else if let ([(place, bound)], false) = (&known[..], whole) {
            self.label(self.back.place_span(*place), format!("at most {}", bound.brief()));
            self.show_run(true, "this reaches the bound");
            return format!("{} has the bound {}", self.name(*place), bound.brief());
        } else if let Some(total) = &bounds.total {
            format!(
                "a state has at most {}",
                counted(total, self.word(["symbol", "component", "token"]))
            )
        } else {
            if whole { "the state has a bound" } else { "each has a bound" }.into()
        };
        let limited: Vec<_> =
            known.iter().filter(|(_, bound)| *bound != Count::Unbounded).collect();
        if !limited.is_empty() {
            self.note(format!(
                "bounds: {}",
                elided(
                    limited,
                    |(place, bound)| format!("{} ≤ {}", self.name(*place), bound.brief()),
                    ", "
                )
            ));
        }
        if known.len() < places.len() {
            self.note("help: name a place to get its exact bound");
        }
        summary
    }

    pub(super) fn unbounded(
        &mut self,
        places: &[PlaceId],
        how: How,
        while_empty: &[PlaceId],
    ) -> String {
        let condition = if while_empty.is_empty() {
            String::new()
        } else {
            format!(" while there is no {}", self.names(while_empty, "or"))
        };
        let all = self.names(places, "and");
        if self.decision.holds {
            match (how, self.decision.proof.trap()) {
                (How::Persistently | How::Universally, Some(trap)) => self.keep_going(trap),
                _ => drop(self.pumped(places)),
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
            return format!(
                "{all} cannot grow without limit {}{condition}",
                if how == How::Together { "at once" } else { "on one run" }
            );
        };
        self.told.findings.evidence.subject = Some(self.back.place_name(place).into());
        let name = self.name(place);
        if !matches!(how, How::Persistently | How::Universally) || !self.decision.certified {
            self.label(self.back.place_span(place), "nothing pumps this");
            format!("{name} has a bound{condition}")
        } else if self.show_lasso(&format!("can repeat for ever without adding {name}")).is_some() {
            format!("{name} need not grow")
        } else if self.show_run(true, &format!("after this, {name} has a bound")).is_some() {
            format!("a state can be reached from which {name} has a bound")
        } else {
            let idle = self
                .net
                .consumers(place)
                .iter()
                .filter(|&&transition| self.net.puts(transition, place) < 2);
            idle.take(LABELS).for_each(|&transition| {
                self.label_step(transition, format!("this does not add to {name}"))
            });
            format!("{name} need not grow")
        }
    }

    pub(super) fn safe(&mut self) -> String {
        if self.decision.holds {
            return self
                .word([
                    "no symbol ever stands twice",
                    "no component ever runs twice at once",
                    "no place ever holds two tokens",
                ])
                .into();
        }
        let journey = self.show_run(false, "this brings the second");
        let crowded =
            journey.iter().flat_map(|journey| &journey.end).find(|(_, count)| *count > 1.into());
        let name = crowded.map_or("a place".into(), |(place, _)| self.name(*place));
        format!("{name} can {}", self.word(["stand twice", "run twice at once", "hold two tokens"]))
    }

    pub(in crate::answer) fn reach(&mut self, state: &State, or_larger: bool) -> String {
        let counts: Counted =
            state.iter().map(|(place, count)| (*place, count.clone().into())).collect();
        let text = self.state_text(&counts);
        if self.decision.holds {
            self.show_run(true, "this is the last step");
        } else if let Some(trap) = self.decision.proof.trap() {
            self.keep_going(trap);
        } else if let ([(place, _)], true) = (&state[..], self.decision.certified) {
            self.label(self.back.place_span(*place), "its bound is lower");
        }
        format!(
            "{text} {} be {}",
            if self.decision.holds { "can" } else { "cannot" },
            if or_larger { "covered" } else { "reached" }
        )
    }
}
