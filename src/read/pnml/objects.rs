//! Places, transitions and arcs, each with what its attributes and labels mean.

use super::draft::{Detail, FinalCount};
use super::labels::Amount;
use super::xml::{Element, Value};
use super::{COLOURS, Reader, TIMING, number};
use crate::base::text::code;
use crate::model::Label;
use crate::read::syntax::Outcome;
use crate::source::Span;
use crate::source::finding::Finding;

/// What one transition says about going before others, and about being seen.
struct Settings<'a> {
    priority: Option<Value<'a>>,
    timed: Option<bool>,
    is_silent: bool,
}

/// What the transitions so far say about going before others.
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
    pub(super) fn place(&mut self, place: Element<'a>, in_subprocess: bool) -> Outcome {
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
                "finalMarking" => {
                    let count = self.final_count(label, id.as_ref())?;
                    self.draft.final_counts.push(count);
                }
                "colorinvariant" => self.reading.assume(label.span, TIMING),
                _ => self.other(label)?,
            }
        }
        let Some(id) = self.require(place, "id", id) else { return Ok(()) };
        // A subprocess repeats the places around the transition that it refines.
        if !(in_subprocess && self.draft.has_place(&id.text)) {
            self.draft.add_node(&id, title, Detail::Tokens(tokens.or(0)), &mut self.faults);
        }
        Ok(())
    }

    /// ProM's list of the states in which a case may end.
    pub(super) fn final_markings(&mut self, list: Element<'a>) -> Outcome {
        while let Some(marking) = self.xml.descendant(list)? {
            let mut counts = Vec::new();
            while let Some(entry) = self.xml.descendant(marking)? {
                if entry.name == "place" {
                    let [place] = self.xml.attributes(entry, ["idref"])?;
                    counts.push(self.final_count(entry, place.as_ref())?);
                }
            }
            if marking.name == "marking" {
                self.draft.final_markings.push((marking.span, counts));
            }
        }
        Ok(())
    }

    fn final_count(
        &mut self,
        label: Element<'a>,
        place: Option<&Value<'a>>,
    ) -> Outcome<FinalCount> {
        Ok(FinalCount {
            place: place.map_or("", |place| &place.text).into(),
            count: self.title(label)?.and_then(|count| number::count(&count.text)),
            span: label.span,
        })
    }

    fn capacity(&mut self, capacity: Option<Value<'a>>) {
        if let Some(capacity) = capacity
            && capacity.text != "inf"
            && number::count(&capacity.text) != Some(0)
        {
            self.faults.refuse(capacity.span, "capacities of places");
        }
    }

    pub(super) fn transition(&mut self, transition: Element<'a>) -> Outcome {
        let names = ["id", "name", "priority", "urgent", "guard", "invisible"];
        let [id, mut title, priority, urgent, guard, invisible] =
            self.xml.attributes(transition, names)?;
        let mut settings = Settings { priority, timed: None, is_silent: is_true(invisible) };
        self.note_timing(urgent, "false");
        if let Some(guard) = guard.filter(|guard| guard.text != "true") {
            self.reading.assume(guard.span, "guards on data are taken to hold");
        }
        while let Some(label) = self.xml.child(transition)? {
            match label.name {
                "name" => title = self.title(label)?,
                "priority" => settings.priority = self.label(label)?,
                "timed" => settings.timed = self.label(label)?.map(|timed| timed.text == "true"),
                // The rate of an immediate transition is its weight in a random choice.
                "rate" => {
                    let rate = self.label(label)?;
                    self.note_timing(rate, "1");
                }
                "delay" => self.reading.assume(label.span, TIMING),
                "condition" => self.faults.refuse(label.span, COLOURS),
                "toolspecific" => self.tool_settings(label, &mut settings)?,
                _ => self.other(label)?,
            }
        }
        if let Some(id) = self.require(transition, "id", id) {
            let label = match title {
                _ if settings.is_silent => Label::Silent,
                Some(_) => Label::Title,
                None => Label::Id,
            };
            self.compare_rank(settings, id.span);
            self.draft.add_node(&id, title, Detail::Label(label), &mut self.faults);
        }
        Ok(())
    }

    /// WoPeD's service times, and the silence and stochastic settings of ProM and pm4py.
    fn tool_settings(&mut self, element: Element<'a>, settings: &mut Settings<'a>) -> Outcome {
        let [tool] = self.xml.attributes(element, ["tool"])?;
        let is_prom = tool.as_ref().is_some_and(|tool| tool.text.contains("ProM"));
        self.is_from_workflow_tool |=
            is_prom || tool.as_ref().is_some_and(|tool| tool.text == "WoPeD");
        if is_prom {
            // An activity that cannot be decoded is not this one, and no other matters.
            let [activity] = self.xml.attributes(element, ["activity"]).unwrap_or_default();
            settings.is_silent |= activity.is_some_and(|activity| activity.text == "$invisible$");
        }
        if !tool.is_some_and(|tool| matches!(&*tool.text, "WoPeD" | "StochasticPetriNet")) {
            return Ok(());
        }
        while let Some(setting) = self.xml.descendant(element)? {
            let [key] = self.xml.attributes(setting, ["key"])?;
            match key.as_ref().map_or(setting.name, |key| &key.text) {
                "time" => {
                    let time = self.label(setting)?;
                    self.note_timing(time, "0");
                }
                "priority" => settings.priority = self.label(setting)?,
                "invisible" => settings.is_silent |= is_true(self.title(setting)?),
                "distributionType" => {
                    self.reading.assume(setting.span, TIMING);
                    settings.timed = self.label(setting)?.map(|kind| kind.text != "IMMEDIATE");
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// Refuses priorities that differ. In a stochastic net, only immediate transitions have any.
    fn compare_rank(&mut self, settings: Settings<'a>, span: Span) {
        let seen = &mut self.precedence;
        if settings.timed == Some(true) {
            seen.has_timed = true;
            self.reading.assume(span, TIMING);
        } else {
            seen.immediate = seen.immediate.or(settings.timed.map(|_| span));
            let rival = seen.rival(settings.priority.as_ref(), span);
            if let Some(rival) = rival {
                let span = settings.priority.map_or(span, |priority| priority.span);
                let finding = Finding::unsupported(span, "priorities are not supported");
                self.faults.report_once(finding.related(rival, "the priority here is different"));
            }
        }
        if let Some(immediate) = seen.immediate.filter(|_| seen.has_timed) {
            self.reading.assume(immediate, "immediate transitions get no priority over timed ones");
        }
    }

    pub(super) fn arc(&mut self, arc: Element<'a>) -> Outcome {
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

fn is_true(value: Option<Value<'_>>) -> bool {
    value.is_some_and(|value| value.text.eq_ignore_ascii_case("true"))
}

impl Precedence {
    /// Adds a transition's priority. Returns the place of an earlier one that differs from it.
    fn rival(&mut self, priority: Option<&Value<'_>>, transition: Span) -> Option<Span> {
        // Where none is stated, some editors mean the one and some the other.
        let is_default =
            |priority: &str| number::same(priority, "0") || number::same(priority, "1");
        let Some(priority) = priority else {
            self.unranked.get_or_insert(transition);
            let (first, span) = self.priority.as_ref()?;
            return (!is_default(first)).then_some(*span);
        };
        let stated = || (priority.text.to_string(), priority.span);
        let (first, span) = self.priority.get_or_insert_with(stated);
        if !number::same(first, &priority.text) {
            return Some(*span);
        }
        self.unranked.filter(|_| !is_default(&priority.text))
    }
}
