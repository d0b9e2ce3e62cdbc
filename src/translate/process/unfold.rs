//! The sequential components of a system, and the first steps of each.
//!
//! Chains of names can be as long as the file, so what one result waits for goes on a stack.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::context::{ContextId, Contexts};
use super::shape::Shape;
use crate::finding::Finding;
use crate::graph::closure;
use crate::id::{Id, IdSet, IdVec};
use crate::limits;
use crate::model::{Action, ProcessId, Processes, Term, TermId};
use crate::net::{Arc, PlaceId, merge_arcs};
use crate::source::Span;
use crate::translate::too_many_tokens;

type Unfolded<T> = Result<T, Box<Finding>>;

pub(super) struct Component {
    pub(super) name: Option<ProcessId>,
    pub(super) term: TermId,
    pub(super) context: ContextId,
    offers: Option<Range<u32>>,
}

/// A step that a component can take, alone or, on a private channel, with a partner.
#[derive(Clone)]
pub(super) struct Offer {
    pub(super) from: PlaceId,
    pub(super) action: Action,
    /// The prefix that spells the action.
    pub(super) prefix: TermId,
    outputs: Range<u32>,
}

/// A name under the operators around one of its uses.
pub(super) type Instance = (ProcessId, ContextId);

pub(super) struct Unfolding<'a> {
    pub(super) model: &'a Processes,
    pub(super) shape: Shape,
    pub(super) contexts: Contexts,
    pub(super) components: IdVec<PlaceId, Component>,
    pub(super) offers: Vec<Offer>,
    pub(super) start: Vec<Arc>,
    /// The components that each instance stands for.
    pub(super) instances: IdVec<ProcessId, Vec<(ContextId, Range<u32>)>>,
    /// Those that a name has too many of to search.
    further_instances: FxHashMap<Instance, Range<u32>>,
    nameless: FxHashMap<(TermId, ContextId), PlaceId>,
    pub(super) arcs: Vec<Arc>,
    pending: Vec<(TermId, ContextId, u64)>,
}

impl<'a> Unfolding<'a> {
    pub(super) fn new(model: &'a Processes, shape: Shape, start: &[ProcessId]) -> Unfolded<Self> {
        let (components, offers, further_instances, nameless, arcs, pending) = Default::default();
        let (contexts, instances) =
            (Contexts::new(model.channels.len()), IdVec::filled(model.names.len(), Vec::new()));
        let mut this = Self {
            model,
            shape,
            contexts,
            components,
            offers,
            start: Vec::new(),
            instances,
            further_instances,
            nameless,
            arcs,
            pending,
        };
        // With no operators, each name has one instance, and places can be in the order of the source.
        for definition in model.definitions.iter().filter(|_| model.is_plain()) {
            this.instantiate((definition.process, ContextId::default()))?;
        }
        let mut marking = Vec::new();
        for (&process, context) in start.iter().zip(this.start_contexts(start)) {
            let parts = this.instantiate((process, context))?;
            marking.extend_from_slice(this.slice(&parts));
        }
        if let (Some(init), []) = (model.init, start) {
            this.add_parts(init, ContextId::default(), &mut marking)?;
        }
        merge_arcs(&mut marking).map_err(|_| too_many_tokens(Span::default()))?;
        this.start = marking;
        let mut done = this.offer_from(0)?;
        // Definitions that the start does not use get places too, the outermost first.
        let uses = model.terms.values().iter().filter_map(|(term, _)| {
            if let Term::Name(process) = term { Some(*process) } else { None }
        });
        let used = IdSet::of(model.names.len(), uses);
        for inner in [false, true] {
            for process in model.definitions.iter().map(|definition| definition.process) {
                if used.contains(process) == inner && this.instances[process].is_empty() {
                    this.instantiate((process, ContextId::default()))?;
                    done = this.offer_from(done)?;
                }
            }
        }
        Ok(this)
    }

    /// Several starts run in parallel, so those that make private channels each need their own.
    fn start_contexts(&mut self, start: &[ProcessId]) -> Vec<ContextId> {
        let hides = |&process: &ProcessId| {
            let known = self.shape.sorts.as_ref().zip(self.shape.definitions[process]);
            known.is_some_and(|(sorts, definition)| sorts.hides(definition.body))
        };
        let apart = start.iter().filter(|process| hides(process)).count() > 1;
        let context = |process| match apart && hides(process) {
            true => self.contexts.new_copy(),
            false => ContextId::default(),
        };
        start.iter().map(context).collect()
    }

    pub(super) fn slice(&self, range: &Range<u32>) -> &[Arc] {
        &self.arcs[range.start as usize..range.end as usize]
    }

    pub(super) fn outputs(&self, offer: &Offer) -> &[Arc] {
        self.slice(&offer.outputs)
    }

    pub(super) fn offers_of(&self, place: PlaceId) -> &[Offer] {
        self.components[place]
            .offers
            .as_ref()
            .map_or(&[], |own| &self.offers[own.start as usize..own.end as usize])
    }

    /// The components that the start leads to, if every action finds a partner.
    pub(super) fn in_use(&self) -> IdSet<PlaceId> {
        let next = |place| {
            self.offers_of(place).iter().flat_map(|offer| self.outputs(offer)).map(|arc| arc.place)
        };
        closure(self.components.len(), self.start.iter().map(|arc| arc.place), next)
    }

    /// The action as the source spells it.
    pub(super) fn span(&self, offer: &Offer) -> Span {
        self.model.action_span(offer.prefix)
    }

    /// Refuses to go on if, with `more`, the result would be out of all proportion to the file.
    pub(super) fn allow(&self, more: usize, span: Span) -> Unfolded<()> {
        let size =
            self.offers.len() + self.arcs.len() + self.components.len() + self.contexts.work + more;
        if size <= limits::EXPANSION + 4 * self.model.terms.len() {
            return Ok(());
        }
        let message =
            format!("this unfolds into more than {} steps and components", limits::EXPANSION);
        Err(Finding::limit(span, message)
            .note("choices between parallel terms, and handshakes, multiply steps")
            .into())
    }

    fn store(&mut self, arcs: &mut Vec<Arc>, span: Span) -> Unfolded<Range<u32>> {
        merge_arcs(arcs).map_err(|_| too_many_tokens(span))?;
        self.allow(arcs.len(), span)?;
        let start = self.arcs.len() as u32;
        self.arcs.append(arcs);
        Ok(start..self.arcs.len() as u32)
    }

    fn narrowed(&mut self, context: ContextId, term: TermId) -> ContextId {
        let Some(sorts) = &self.shape.sorts else { return context };
        self.contexts.narrowed(context, |channel| sorts.mentions(term, channel), sorts.hides(term))
    }

    fn known(&self, (process, context): Instance) -> Option<Range<u32>> {
        match &self.instances[process][..] {
            [(first, parts), ..] if *first == context => Some(parts.clone()),
            [] | [_] => None,
            _ => self.further_instances.get(&(process, context)).cloned(),
        }
    }

    fn instantiate(&mut self, wanted: Instance) -> Unfolded<Range<u32>> {
        let (mut stack, mut parts) = (vec![wanted], Vec::new());
        while let Some(&(process, context)) = stack.last() {
            let Some(definition) = self.shape.definitions[process]
                .filter(|_| self.known((process, context)).is_none())
            else {
                stack.pop();
                continue;
            };
            let (body, waiting) = (definition.body, stack.len());
            parts.clear();
            if matches!(self.model.terms[body].0, Term::Prefix { .. } | Term::Choice(_))
                && !self.shape.inert.contains(body)
            {
                parts.push(Arc::one(self.components.push(Component {
                    name: Some(process),
                    term: body,
                    context,
                    offers: None,
                })));
            } else {
                self.try_parts(body, context, &mut parts, &mut stack)?;
            }
            if stack.len() == waiting {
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
        parts: &mut Vec<Arc>,
    ) -> Unfolded<()> {
        let (before, mut missing) = (parts.len(), Vec::new());
        self.try_parts(term, context, parts, &mut missing)?;
        if !missing.is_empty() {
            missing.drain(..).try_for_each(|instance| self.instantiate(instance).map(drop))?;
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
        parts: &mut Vec<Arc>,
        missing: &mut Vec<Instance>,
    ) -> Unfolded<()> {
        let model = self.model;
        self.pending.push((term, context, 1));
        while let Some((term, context, weight)) = self.pending.pop() {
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
                        parts.push(Arc { place: arc.place, weight: times(arc.weight)? });
                    }
                }
                Term::Prefix { .. } | Term::Choice(_) => {
                    let (term, context) =
                        (self.shape.first_alike[term], self.narrowed(context, term));
                    let new = || {
                        self.components.push(Component { name: None, term, context, offers: None })
                    };
                    parts.push(Arc {
                        place: *self.nameless.entry((term, context)).or_insert_with(new),
                        weight,
                    });
                }
                Term::Parallel(operands) => {
                    let operands = &model.operands[operands];
                    let hides = |operand: TermId| {
                        self.shape.sorts.as_ref().is_some_and(|sorts| sorts.hides(operand))
                    };
                    let apart = operands.iter().filter(|&&operand| hides(operand)).count() > 1;
                    for (index, &operand) in operands.iter().enumerate().rev() {
                        let own = if apart && hides(operand) {
                            self.contexts.for_operand(context, term, index)
                        } else {
                            context
                        };
                        self.pending.push((operand, own, weight));
                    }
                }
                Term::Copies { of, count } => self.pending.push((of, context, times(count)?)),
                Term::Restrict { inner, hidden } => {
                    self.pending.push((
                        inner,
                        self.contexts.restricted(context, term, &model.restrictions[hidden]),
                        weight,
                    ));
                }
                Term::Relabel { inner, renamings } => {
                    self.pending.push((
                        inner,
                        self.contexts.relabelled(context, &model.relabellings[renamings]),
                        weight,
                    ));
                }
            }
        }
        Ok(())
    }

    /// Finds the offers of every component from the `first` on, new ones included.
    fn offer_from(&mut self, first: usize) -> Unfolded<usize> {
        let (mut stack, mut summands, mut parts) = (Vec::new(), Vec::new(), Vec::new());
        for next in first.. {
            if next == self.components.len() {
                break;
            }
            stack.push(PlaceId::from_index(next));
            while let Some(&place) = stack.last() {
                if self.components[place].offers.is_some() {
                    stack.pop();
                    continue;
                }
                let (term, context, waiting) =
                    (self.components[place].term, self.components[place].context, stack.len());
                let model = self.model;
                summands.clear();
                summands.extend(model.summands(term));
                for &summand in summands
                    .iter()
                    .filter(|&&summand| !matches!(model.terms[summand].0, Term::Prefix { .. }))
                {
                    self.add_parts(summand, context, &mut parts)?;
                    stack.extend(
                        parts
                            .drain(..)
                            .map(|arc| arc.place)
                            .filter(|&part| self.components[part].offers.is_none()),
                    );
                }
                if stack.len() == waiting {
                    let start = self.offers.len() as u32;
                    summands
                        .iter()
                        .try_for_each(|&summand| self.offer(place, summand, &mut parts))?;
                    self.components[place].offers = Some(start..self.offers.len() as u32);
                }
            }
        }
        Ok(self.components.len())
    }

    /// Adds the first steps of one summand. Those of its components, if it has any, are known.
    fn offer(&mut self, from: PlaceId, summand: TermId, parts: &mut Vec<Arc>) -> Unfolded<()> {
        let (context, (kind, span)) = (self.components[from].context, self.model.terms[summand]);
        if let Term::Prefix { action, then, .. } = kind {
            self.add_parts(then, context, parts)?;
            let outputs = self.store(parts, span)?;
            self.offers.push(Offer {
                from,
                action: self.contexts.meaning(context, action),
                prefix: summand,
                outputs,
            });
            return Ok(());
        }
        let mut sides = Vec::new();
        self.add_parts(summand, context, &mut sides)?;
        merge_arcs(&mut sides).map_err(|_| too_many_tokens(span))?;
        let offers: Vec<(usize, Offer)> = sides
            .iter()
            .enumerate()
            .flat_map(|(side, arc)| {
                self.offers_of(arc.place).iter().map(move |offer| (side, offer.clone()))
            })
            .collect();
        let mut partners: FxHashMap<Action, Vec<&(usize, Offer)>> = FxHashMap::default();
        for own in offers
            .iter()
            .filter(|(_, offer)| self.model.synchronises && matches!(offer.action, Action::Co(_)))
        {
            partners.entry(own.1.action.co()).or_default().push(own);
        }
        for own in &offers {
            let shaken = partners.get(&own.1.action).into_iter().flatten();
            let shaken = shaken.filter(|partner| partner.0 != own.0 || sides[own.0].weight > 1);
            for partner in [None].into_iter().chain(shaken.copied().map(Some)) {
                parts.extend_from_slice(&sides);
                for (side, offer) in [own].into_iter().chain(partner) {
                    parts[*side].weight -= 1;
                    parts.extend_from_slice(self.outputs(offer));
                }
                let action = if partner.is_some() { Action::Tau } else { own.1.action };
                let outputs = self.store(parts, span)?;
                self.offers.push(Offer { from, action, prefix: own.1.prefix, outputs });
            }
        }
        Ok(())
    }
}
