//! What can be told of process terms before any is unfolded.

use rustc_hash::FxHashMap;

use super::Definitions;
use super::sorts::Sorts;
use crate::base::graph::{Components, Cycle, cycles};
use crate::base::id::{IdSet, IdVec};
use crate::base::limits;
use crate::base::text::{code, path};
use crate::model::{Action, ChannelId, Definition, ProcessId, Processes, Renaming, Term, TermId};
use crate::source::finding::Finding;
use crate::source::lint_code::LintCode;

pub(super) struct Shape {
    pub(super) definitions: Definitions,
    /// The terms that have no step, and so are `0`.
    pub(super) inert: IdSet<TermId>,
    /// For each term that can be part of a component without a name, the first that is spelt alike.
    pub(super) first_alike: IdVec<TermId, TermId>,
    /// Only where there is a restriction or a relabelling.
    pub(super) sorts: Option<Sorts>,
}

/// The first definition that no other uses, or else the first, and which of the two it is.
pub(crate) fn default_start(model: &Processes) -> Option<(ProcessId, &'static str)> {
    let uses = model.definitions.iter().flat_map(|definition| {
        let names = model.names_in(definition.body, true).map(|(process, _)| process);
        names.filter(|&process| process != definition.process)
    });
    let used = IdSet::of(model.names.len(), uses);
    let mut defined = model.definitions.iter().map(|definition| definition.process);
    match defined.clone().find(|&process| !used.contains(process)) {
        Some(unused) => Some((unused, "the first definition that no other uses")),
        None => Some((defined.next()?, "the first definition")),
    }
}

impl Shape {
    pub(super) fn new(model: &Processes) -> Result<Self, Vec<Finding>> {
        if !model.is_plain() {
            refuse_wide_operators(model)?;
        }
        let definitions = model.current_definitions();
        let order = guarded_order(model, &definitions)?;
        let sorts = if model.is_plain() { None } else { Some(Sorts::new(model, &definitions)?) };
        Ok(Self {
            inert: inert(model, &definitions, &order),
            first_alike: first_alike(model),
            definitions,
            sorts,
        })
    }

    /// Whether one run can enter this restriction any number of times.
    pub(super) fn is_repeated(&self, term: TermId) -> bool {
        self.sorts.as_ref().is_some_and(|sorts| sorts.is_repeated(term))
    }

    /// Whether the term can come to a restriction that is not repeated.
    pub(super) fn hides(&self, term: TermId) -> bool {
        self.sorts.as_ref().is_some_and(|sorts| sorts.of(term).hides)
    }
}

/// A named set is written once, but each of its uses costs as much as the set.
fn refuse_wide_operators(model: &Processes) -> Result<(), Vec<Finding>> {
    let limit = limits::EXPANSION;
    let mut total = 0;
    for &(term, span) in model.terms.values() {
        total += match term {
            Term::Restrict { hidden, .. } => model.restrictions[hidden].len(),
            Term::Relabel { renamings, .. } => model.relabellings[renamings].len(),
            _ => 0,
        };
        if total > limit + 4 * model.terms.len() {
            let message =
                format!("the restrictions and relabellings add up to more than {limit} channels");
            return Err(vec![Finding::limit(span, message)]);
        }
    }
    Ok(())
}

/// The names, each before those that it uses outside any prefix.
fn guarded_order(
    model: &Processes,
    definitions: &Definitions,
) -> Result<Vec<ProcessId>, Vec<Finding>> {
    let mut edges = Vec::new();
    for own in definitions.values().iter().flatten() {
        edges.extend(model.names_in(own.body, false).map(|(used, term)| (own.process, used, term)));
    }
    if edges.is_empty() {
        return Ok(definitions.ids().collect());
    }
    let position = |process| definitions[process].map(|own| own.name_span);
    let cycles = cycles(definitions.len(), &edges, position);
    if !cycles.is_empty() {
        let fault = |cycle: &Cycle<_, _>| Some(unguarded(model, definitions[cycle.start]?, cycle));
        return Err(cycles.iter().filter_map(fault).collect());
    }
    let uses = edges.iter().map(|&(from, to, _)| (from, to));
    let members = Components::new(definitions.len(), uses).members;
    Ok(members.ids().map(|component| members[component][0]).collect())
}

fn unguarded(model: &Processes, first: Definition, cycle: &Cycle<ProcessId, TermId>) -> Finding {
    let name = &model.names[first.process];
    let message = format!("{} reaches itself before any action", code(name));
    let mut finding =
        Finding::new(LintCode::UNGUARDED_RECURSION, first.name_span, message).subject(name);
    for &(term, process) in cycle.steps.iter().take(4) {
        let label = format!("no action comes before {}", code(&model.names[process]));
        finding = finding.related(model.terms[term].1, label);
    }
    let names = cycle.nodes().map(|process| &model.names[process]);
    finding
        .note(format!("the cycle: {}", path(names)))
        .help("put an action before one of these, as in `tau.P`")
}

fn inert(model: &Processes, definitions: &Definitions, order: &[ProcessId]) -> IdSet<TermId> {
    let mut inert = IdSet::none(model.terms.len());
    let settle = |term: TermId, inert: &mut IdSet<TermId>| {
        let is_inert = match model.terms[term].0 {
            Term::Prefix { .. } => false,
            Term::Copies { count: 0, .. } => true,
            Term::Name(process) => {
                definitions[process].is_none_or(|definition| inert.contains(definition.body))
            }
            _ => model.children(term).iter().all(|&child| inert.contains(child)),
        };
        if is_inert {
            inert.insert(term);
        }
    };
    // Bodies come first, since a name is as inert as its body.
    let mut open = Vec::new();
    for definition in order.iter().rev().filter_map(|&process| definitions[process]) {
        open.extend(model.walk(definition.body, false));
        open.drain(..).rev().for_each(|term| settle(term, &mut inert));
    }
    model.terms.ids().for_each(|term| settle(term, &mut inert));
    inert
}

/// A term with its operands replaced by the first that are spelt like them.
#[derive(PartialEq, Eq, Hash)]
enum Spelling<'a> {
    Nil,
    Name(ProcessId),
    Prefix(Action, TermId),
    Choice(Vec<TermId>),
    Parallel(Vec<TermId>),
    Copies(TermId, u64),
    Restrict(TermId, &'a [ChannelId]),
    Relabel(TermId, &'a [Renaming]),
}

/// The terms that can be a component without a name, or a part of one. Most terms are not: they
/// are the summands of a definition, and the names after those.
fn nameless_terms(model: &Processes) -> IdSet<TermId> {
    let bodies = model.definitions.iter().map(|definition| definition.body);
    let mut summands = IdSet::of(model.terms.len(), bodies);
    let mut nameless = IdSet::none(model.terms.len());
    for (term, (kind, _)) in model.terms.iter().rev() {
        if kind.is_sequential() && !summands.contains(term) {
            nameless.insert(term);
        }
        for &child in model.children(term) {
            if nameless.contains(term) {
                nameless.insert(child);
            } else if matches!(kind, Term::Choice(_)) {
                summands.insert(child);
            }
        }
    }
    nameless
}

fn first_alike(model: &Processes) -> IdVec<TermId, TermId> {
    let mut first: IdVec<TermId, TermId> = model.terms.ids().collect();
    let mut seen = FxHashMap::default();
    for term in nameless_terms(model).iter() {
        let operands = || model.children(term).iter().map(|&child| first[child]).collect();
        let spelling = match model.terms[term].0 {
            Term::Nil => Spelling::Nil,
            Term::Name(process) => Spelling::Name(process),
            Term::Prefix { action, then, .. } => Spelling::Prefix(action, first[then]),
            Term::Choice(_) => Spelling::Choice(operands()),
            Term::Parallel(_) => Spelling::Parallel(operands()),
            Term::Copies { of, count } => Spelling::Copies(first[of], count),
            Term::Restrict { inner, hidden } => {
                Spelling::Restrict(first[inner], &model.restrictions[hidden])
            }
            Term::Relabel { inner, renamings } => {
                Spelling::Relabel(first[inner], &model.relabellings[renamings])
            }
        };
        first[term] = *seen.entry(spelling).or_insert(term);
    }
    first
}
