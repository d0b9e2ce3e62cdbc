//! The sequential components of a system, and the first steps of each.
//!
//! Chains of names can be as long as the file, so what one result waits for goes on a stack.

mod offers;
mod scopes;

use std::ops::Range;

use rustc_hash::FxHashMap;

use self::scopes::{Enclosure, ScopeId, Scopes};
use super::context::{ContextId, Contexts};
use super::shape::Shape;
use crate::base::graph::closure;
use crate::base::id::{IdSet, IdVec};
use crate::base::limits;
use crate::model::{Action, ChannelId, ProcessId, Processes, Term, TermId};
use crate::petri::net::{PlaceId, WeightedPlace, merge_arcs};
use crate::source::Span;
use crate::source::finding::Finding;
use crate::translate::too_many_tokens;

type Unfolded<T> = Result<T, Box<Finding>>;

pub(super) struct Component {
    pub(super) name: Option<ProcessId>,
    pub(super) term: TermId,
    pub(super) context: ContextId,
    /// Where `term` is a restriction, what runs within it.
    pub(super) enclosure: Option<Box<Enclosure>>,
    offers: Option<Range<u32>>,
}

impl Component {
    fn new(term: TermId, context: ContextId) -> Self {
        Self { name: None, term, context, enclosure: None, offers: None }
    }
}

/// A step that a component can take, alone or, on a private channel, with a partner.
#[derive(Clone)]
pub(super) struct Offer {
    pub(super) from: PlaceId,
    pub(super) action: Action,
    /// The prefix that spells the action.
    pub(super) prefix: TermId,
    /// The channel, if it is a handshake between two parts of the component.
    pub(super) handshake: Option<ChannelId>,
    outputs: Range<u32>,
}

/// What is left to do in finding the components of a term.
enum Task {
    /// A term, with its number of copies.
    Open(TermId, ContextId, u64),
    /// The parts from this position on lie within a scope.
    Close(ScopeId, usize),
}

/// A name under the operators around one of its uses.
type Instance = (ProcessId, ContextId);

pub(super) struct Unfolding<'a> {
    pub(super) model: &'a Processes,
    pub(super) shape: Shape,
    pub(super) contexts: Contexts,
    pub(super) components: IdVec<PlaceId, Component>,
    pub(super) offers: Vec<Offer>,
    pub(super) start: Vec<WeightedPlace>,
    /// The components that each instance stands for.
    pub(super) instances: IdVec<ProcessId, Vec<(ContextId, Range<u32>)>>,
    /// All but the first of each name, since a name may have too many to search.
    further_instances: FxHashMap<Instance, Range<u32>>,
    nameless: FxHashMap<(TermId, ContextId), PlaceId>,
    scopes: Scopes,
    /// What the ranges of instances and offers point into.
    arcs: Vec<WeightedPlace>,
    /// Working memory of [`Self::try_parts`].
    pending: Vec<Task>,
}

impl<'a> Unfolding<'a> {
    pub(super) fn new(model: &'a Processes, shape: Shape, start: &[ProcessId]) -> Unfolded<Self> {
        let mut this = Self {
            model,
            shape,
            contexts: Contexts::new(model.channels.len()),
            components: IdVec::default(),
            offers: Vec::new(),
            start: Vec::new(),
            instances: IdVec::filled(model.names.len(), Vec::new()),
            further_instances: FxHashMap::default(),
            nameless: FxHashMap::default(),
            scopes: Scopes::default(),
            arcs: Vec::new(),
            pending: Vec::new(),
        };
        // With no operators, each name has one instance, and places can be in the order of the source.
        if model.is_plain() {
            for definition in &model.definitions {
                this.instantiate((definition.process, ContextId::default()))?;
            }
        }
        this.start = this.marking(start)?;
        this.find_offers(0)?;
        this.add_unused_definitions()?;
        Ok(this)
    }

    /// The components of these processes, or with none those of `init`.
    fn marking(&mut self, start: &[ProcessId]) -> Unfolded<Vec<WeightedPlace>> {
        let mut marking = Vec::new();
        for (&process, context) in start.iter().zip(self.start_contexts(start)) {
            let parts = self.instantiate((process, context))?;
            marking.extend_from_slice(self.slice(&parts));
        }
        if let (Some(init), []) = (self.model.init, start) {
            self.add_parts(init, ContextId::default(), &mut marking)?;
        }
        merge_arcs(&mut marking).map_err(|_| too_many_tokens(Span::default()))?;
        Ok(marking)
    }

    /// Several starts run in parallel, so those that make private channels each need their own.
    fn start_contexts(&mut self, start: &[ProcessId]) -> Vec<ContextId> {
        let shape = &self.shape;
        let hides = |process: ProcessId| {
            shape.definitions[process].is_some_and(|definition| shape.hides(definition.body))
        };
        let apart = start.iter().filter(|&&process| hides(process)).count() > 1;
        let context = |&process| {
            if apart && hides(process) { self.contexts.new_copy() } else { ContextId::default() }
        };
        start.iter().map(context).collect()
    }

    /// Definitions that the start does not use get places too, the outermost first.
    fn add_unused_definitions(&mut self) -> Unfolded<()> {
        let model = self.model;
        let uses = model.terms.values().iter().filter_map(|&(term, _)| term.name());
        let used = IdSet::of(model.names.len(), uses);
        let defined = model.definitions.iter().map(|definition| definition.process);
        let (inner, outermost): (Vec<_>, Vec<_>) = defined.partition(|&name| used.contains(name));
        for process in outermost.into_iter().chain(inner) {
            if self.instances[process].is_empty() {
                let first_new = self.components.len();
                self.instantiate((process, ContextId::default()))?;
                self.find_offers(first_new)?;
            }
        }
        Ok(())
    }

    pub(super) fn slice(&self, range: &Range<u32>) -> &[WeightedPlace] {
        &self.arcs[range.start as usize..range.end as usize]
    }

    pub(super) fn outputs(&self, offer: &Offer) -> &[WeightedPlace] {
        self.slice(&offer.outputs)
    }

    pub(super) fn offers_of(&self, place: PlaceId) -> &[Offer] {
        let own = self.components[place].offers.clone().unwrap_or_default();
        &self.offers[own.start as usize..own.end as usize]
    }

    /// The components that the start leads to, if every action finds a partner.
    pub(super) fn in_use(&self) -> IdSet<PlaceId> {
        let next = |place| {
            self.offers_of(place).iter().flat_map(|offer| self.outputs(offer)).map(|arc| arc.place)
        };
        closure(self.components.len(), self.start.iter().map(|arc| arc.place), next)
    }

    /// Whether the offer needs a partner.
    pub(super) fn is_private(&self, offer: &Offer) -> bool {
        self.contexts.is_private(offer.action)
    }

    /// The action as the source spells it.
    pub(super) fn span(&self, offer: &Offer) -> Span {
        self.model.action_span(offer.prefix)
    }

    /// Refuses to go on if, with `more`, the result would be out of all proportion to the file.
    pub(super) fn allow(&self, more: usize, span: Span) -> Unfolded<()> {
        let size = self.offers.len()
            + self.arcs.len()
            + self.components.len()
            + self.contexts.work
            + self.scopes.work
            + more;
        if size <= limits::EXPANSION + 4 * self.model.terms.len() {
            return Ok(());
        }
        let message =
            format!("this unfolds into more than {} steps and components", limits::EXPANSION);
        let note = "choices between parallel terms, and handshakes, multiply steps";
        Err(Finding::limit(span, message).note(note).into())
    }

    fn store(&mut self, arcs: &mut Vec<WeightedPlace>, span: Span) -> Unfolded<Range<u32>> {
        merge_arcs(arcs).map_err(|_| too_many_tokens(span))?;
        self.allow(arcs.len(), span)?;
        let start = self.arcs.len() as u32;
        self.arcs.append(arcs);
        Ok(start..self.arcs.len() as u32)
    }

    fn narrowed(&mut self, context: ContextId, term: TermId) -> ContextId {
        let Some(sorts) = &self.shape.sorts else { return context };
        self.contexts.narrowed(context, sorts.of(term))
    }

    fn known(&self, (process, context): Instance) -> Option<Range<u32>> {
        match &self.instances[process][..] {
            [(first, parts), ..] if *first == context => Some(parts.clone()),
            [] | [_] => None,
            _ => self.further_instances.get(&(process, context)).cloned(),
        }
    }

    fn instantiate(&mut self, wanted: Instance) -> Unfolded<Range<u32>> {
        let mut stack = vec![wanted];
        let mut parts = Vec::new();
        while let Some(&(process, context)) = stack.last() {
            let is_known = self.known((process, context)).is_some();
            let Some(definition) = self.shape.definitions[process].filter(|_| !is_known) else {
                stack.pop();
                continue;
            };
            let waiting = stack.len();
            let term = definition.body;
            parts.clear();
            if self.model.terms[term].0.is_sequential() && !self.shape.inert.contains(term) {
                let component = Component { name: Some(process), ..Component::new(term, context) };
                parts.push(WeightedPlace::one(self.components.push(component)));
            } else {
                self.try_parts(term, context, &mut parts, &mut stack)?;
            }
            if stack.len() == waiting {
                // An enclosure goes by the name that is defined as just it.
                if let [only] = parts[..]
                    && self.components[only.place].term == term
                    && self.components[only.place].enclosure.is_some()
                {
                    self.components[only.place].name = Some(process);
                }
                let stored = self.store(&mut parts, definition.name_span)?;
                if !self.instances[process].is_empty() {
                    self.further_instances.insert((process, context), stored.clone());
                }
                self.instances[process].push((context, stored));
            }
        }
        Ok(self.known(wanted).unwrap_or_default())
    }

    /// Adds the components that a term stands for.
    fn add_parts(
        &mut self,
        term: TermId,
        context: ContextId,
        parts: &mut Vec<WeightedPlace>,
    ) -> Unfolded<()> {
        let before = parts.len();
        let mut missing = Vec::new();
        self.try_parts(term, context, parts, &mut missing)?;
        if !missing.is_empty() {
            for instance in missing.drain(..) {
                self.instantiate(instance)?;
            }
            parts.truncate(before);
            self.try_parts(term, context, parts, &mut missing)?;
        }
        Ok(())
    }

    /// As [`Self::add_parts`], but only listing the instances that are not known yet.
    fn try_parts(
        &mut self,
        term: TermId,
        context: ContextId,
        parts: &mut Vec<WeightedPlace>,
        missing: &mut Vec<Instance>,
    ) -> Unfolded<()> {
        let model = self.model;
        let missing_before = missing.len();
        self.pending.push(Task::Open(term, context, 1));
        while let Some(task) = self.pending.pop() {
            let (term, context, weight) = match task {
                Task::Open(term, context, weight) => (term, context, weight),
                Task::Close(..) if missing.len() > missing_before => continue,
                Task::Close(scope, first) => {
                    self.enclose(scope, parts, first, None)?;
                    continue;
                }
            };
            let (kind, span) = model.terms[term];
            let times = |count: u64| weight.checked_mul(count).ok_or_else(|| too_many_tokens(span));
            self.allow(parts.len(), span)?;
            match kind {
                _ if self.shape.inert.contains(term) => {}
                Term::Nil => {}
                Term::Name(process) => {
                    let body =
                        self.shape.definitions[process].map_or(term, |definition| definition.body);
                    let instance = (process, self.narrowed(context, body));
                    let known = self.known(instance);
                    missing.extend(known.is_none().then_some(instance));
                    for arc in self.slice(&known.unwrap_or_default()) {
                        parts.push(WeightedPlace { place: arc.place, weight: times(arc.weight)? });
                    }
                }
                Term::Prefix { .. } | Term::Choice(_) => {
                    parts.push(WeightedPlace {
                        place: self.nameless_component(term, context),
                        weight,
                    });
                }
                Term::Parallel(_) => self.push_operands(term, context, weight)?,
                Term::Copies { of, count } => {
                    self.pending.push(Task::Open(of, context, times(count)?))
                }
                Term::Restrict { inner, hidden } if self.shape.is_repeated(term) => {
                    let (scope, context) =
                        self.enter(term, inner, context, &model.restrictions[hidden])?;
                    self.pending.extend(scope.map(|scope| Task::Close(scope, parts.len())));
                    self.pending.push(Task::Open(inner, context, weight));
                }
                Term::Restrict { inner, hidden } => {
                    let hidden = &model.restrictions[hidden];
                    let context = self.contexts.restricted(context, term, hidden);
                    self.pending.push(Task::Open(inner, context, weight));
                }
                Term::Relabel { inner, renamings } => {
                    let sorts = self.shape.sorts.as_ref().expect("a relabelling calls for sorts");
                    let renamings = &model.relabellings[renamings];
                    let context = self.contexts.relabelled(context, renamings, sorts.of(inner));
                    self.pending.push(Task::Open(inner, context, weight));
                }
            }
        }
        Ok(())
    }

    fn nameless_component(&mut self, term: TermId, context: ContextId) -> PlaceId {
        let context = self.narrowed(context, term);
        let term = self.shape.first_alike[term];
        let new = || self.components.push(Component::new(term, context));
        *self.nameless.entry((term, context)).or_insert_with(new)
    }

    /// Where several operands of a parallel composition make private channels, each has its own.
    fn push_operands(&mut self, parallel: TermId, context: ContextId, weight: u64) -> Unfolded<()> {
        let operands = self.model.children(parallel);
        let apart = operands.iter().filter(|&&operand| self.shape.hides(operand)).count() > 1;
        for (index, &operand) in operands.iter().enumerate().rev() {
            let own = if apart && self.shape.hides(operand) {
                // Each gets a copy of the context.
                self.allow(0, self.model.terms[operand].1)?;
                self.contexts.for_operand(context, parallel, index)
            } else {
                context
            };
            self.pending.push(Task::Open(operand, own, weight));
        }
        Ok(())
    }
}
