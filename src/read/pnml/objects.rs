//! Places, transitions and arcs, each with what its attributes and labels mean.

use super::draft::Kind;
use super::labels::Amount;
use super::xml::{Element, Parsed, Value};
use super::{COLOURS, Reader, TIMING};
use crate::base::text::code;
use crate::source::Span;
use crate::source::finding::Finding;

/// What one transition says about going before others.
#[derive(Default)]
struct Rank<'a> {
    priority: Option<Value<'a>>,
    timed: Option<bool>,
}

/// What the transitions so far say about it.
#[derive(Default)]
pub(super) struct Precedence {
    /// The first priority that is stated.
    priority: Option<(String, Span)>,
    /// The first transition that states none.
    unranked: Option<Span>,
    has_timed: bool,
    immediate: Option<Span>,
}

impl<'a> Reader<'a, '_> {
    pub(super) fn place(&mut self, place: Element<'a>, in_subprocess: bool) -> Parsed<()> {
        let names = ["id", "name", "initialMarking", "capacity", "invariant"];
        let [id, mut title, marking, capacity, invariant] = self.xml.attributes(place, names)?;
        let mut tokens = Amount::new("marking");
        self.count(marking, &mut tokens);
        self.capacity(capacity);
        self.note_timing(invariant, "<inf");
        while let Some(label) = self.xml.child(place)? {
            match label.name {
                "name" => title = self.title(label)?,
                "initialMarking" | "marking" => self.count_label(label, &mut tokens)?,
                "hlinitialMarking" => self.count_dots(label, &mut tokens)?,
                "type" => self.sort(label)?,
                "capacity" => {
                    let capacity = self.label(label)?;
                    self.capacity(capacity);
                }
                "colorinvariant" => self.reading.assume(label.span, TIMING),
                _ => self.other(label)?,
            }
        }
        let Some(id) = self.require(place, "id", id) else { return Ok(()) };
        // A subprocess repeats the places around the transition that it refines.
        if !(in_subprocess && self.draft.has_place(&id.text)) {
            self.draft.add_node(Kind::Place, &id, title, tokens.or(0), &mut self.faults);
        }
        Ok(())
    }

    fn capacity(&mut self, capacity: Option<Value<'a>>) {
        if let Some(capacity) = capacity
            && !matches!(&*capacity.text, "0" | "inf")
        {
            self.faults.refuse(capacity.span, "capacities of places");
        }
    }

    pub(super) fn transition(&mut self, transition: Element<'a>) -> Parsed<()> {
        let names = ["id", "name", "priority", "urgent", "guard"];
        let [id, mut title, priority, urgent, guard] = self.xml.attributes(transition, names)?;
        let mut rank = Rank { priority, timed: None };
        self.note_timing(urgent, "false");
        if let Some(guard) = guard.filter(|guard| guard.text != "true") {
            self.reading.assume(guard.span, "guards on data are taken to hold");
        }
        while let Some(label) = self.xml.child(transition)? {
            match label.name {
                "name" => title = self.title(label)?,
                "priority" => rank.priority = self.label(label)?,
                "timed" => rank.timed = self.label(label)?.map(|timed| timed.text == "true"),
                // The rate of an immediate transition is its weight in a random choice.
                "rate" => {
                    let rate = self.label(label)?;
                    self.note_timing(rate.filter(|rate| rate.text != "1"), "1.0");
                }
                "delay" => self.reading.assume(label.span, TIMING),
                "condition" => self.faults.refuse(label.span, COLOURS),
                "toolspecific" => self.tool_settings(label, &mut rank)?,
                _ => self.other(label)?,
            }
        }
        if let Some(id) = self.require(transition, "id", id) {
            self.compare_rank(rank, id.span);
            self.draft.add_node(Kind::Transition, &id, title, 0, &mut self.faults);
        }
        Ok(())
    }

    /// WoPeD's service times, and the stochastic settings of ProM and pm4py.
    fn tool_settings(&mut self, settings: Element<'a>, rank: &mut Rank<'a>) -> Parsed<()> {
        let [tool] = self.xml.attributes(settings, ["tool"])?;
        if !tool.is_some_and(|tool| matches!(&*tool.text, "WoPeD" | "StochasticPetriNet")) {
            return Ok(());
        }
        while let Some(setting) = self.xml.descendant(settings)? {
            let [key] = self.xml.attributes(setting, ["key"])?;
            match key.as_ref().map_or(setting.name, |key| &key.text) {
                "time" => {
                    let time = self.label(setting)?;
                    self.note_timing(time, "0");
                }
                "priority" => rank.priority = self.label(setting)?,
                "distributionType" => {
                    self.reading.assume(setting.span, TIMING);
                    rank.timed = self.label(setting)?.map(|kind| kind.text != "IMMEDIATE");
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// Refuses priorities that differ. In a stochastic net, only immediate transitions have any.
    fn compare_rank(&mut self, rank: Rank<'a>, span: Span) {
        let seen = &mut self.precedence;
        if rank.timed == Some(true) {
            seen.has_timed = true;
            self.reading.assume(span, TIMING);
        } else {
            seen.immediate = seen.immediate.or(rank.timed.map(|_| span));
            let rival = seen.rival(rank.priority.as_ref(), span);
            if let Some(rival) = rival {
                let span = rank.priority.map_or(span, |priority| priority.span);
                let finding = Finding::unsupported(span, "priorities are not supported");
                self.faults.report_once(finding.related(rival, "the priority here is different"));
            }
        }
        if let Some(immediate) = seen.immediate.filter(|_| seen.has_timed) {
            self.reading.assume(immediate, "immediate transitions get no priority over timed ones");
        }
    }

    pub(super) fn arc(&mut self, arc: Element<'a>) -> Parsed<()> {
        let names = ["source", "target", "type", "weight", "inscription"];
        let [source, target, kind, stated, inscription] = self.xml.attributes(arc, names)?;
        let mut weight = Amount::new("weight");
        self.arc_type(kind);
        // TAPAAL's inscription is a time interval, or a number that its weight overrides.
        if inscription.as_ref().is_some_and(|interval| interval.text.starts_with(['[', '('])) {
            self.note_timing(inscription, "[0,inf)");
            self.count(stated, &mut weight);
        } else {
            self.count(stated.or(inscription), &mut weight);
        }
        while let Some(label) = self.xml.child(arc)? {
            match label.name {
                "inscription" | "weight" => self.count_label(label, &mut weight)?,
                "hlinscription" => self.count_dots(label, &mut weight)?,
                "type" | "arctype" | "arcType" => {
                    let kind = self.label(label)?;
                    self.arc_type(kind);
                }
                "inhibitor" => self.faults.refuse(label.span, "inhibitor arcs"),
                "colorinterval" => self.reading.assume(label.span, TIMING),
                _ => self.other(label)?,
            }
        }
        let ends = (self.require(arc, "source", source), self.require(arc, "target", target));
        if let (Some(source), Some(target)) = ends {
            self.draft.add_arc(&source, &target, weight.or(1));
        }
        Ok(())
    }

    fn arc_type(&mut self, kind: Option<Value<'a>>) {
        let Some(kind) = kind.filter(|kind| kind.text != "normal") else { return };
        let arcs = match kind.text.to_ascii_lowercase().as_str() {
            // TAPAAL calls every arc into a transition timed.
            "normal" | "regular" | "timed" => return,
            "inhibitor" | "inhibition" | "tapninhibitor" => "inhibitor arcs".into(),
            known @ ("reset" | "transport" | "read" | "test") => format!("{known} arcs"),
            _ => format!("arcs of the type {}", code(&kind.text)),
        };
        self.faults.refuse(kind.span, &arcs);
    }
}

impl Precedence {
    /// Adds a transition's priority. Returns the place of an earlier one that differs from it.
    fn rival(&mut self, priority: Option<&Value<'_>>, transition: Span) -> Option<Span> {
        // Where none is stated, some editors mean the one and some the other.
        let is_default = |priority: &str| matches!(priority, "0" | "1");
        let Some(priority) = priority else {
            self.unranked.get_or_insert(transition);
            let (first, span) = self.priority.as_ref()?;
            return (!is_default(first)).then_some(*span);
        };
        let stated = || (priority.text.to_string(), priority.span);
        let (first, span) = self.priority.get_or_insert_with(stated);
        if *first != priority.text {
            return Some(*span);
        }
        self.unranked.filter(|_| !is_default(&priority.text))
    }
}
