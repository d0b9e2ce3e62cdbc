//! What can be told of process terms before any is unfolded.

use rustc_hash::FxHashMap;

use super::sorts::Sorts;
use crate::finding::Finding;
use crate::graph::{Components, Cycle, cycles};
use crate::id::{Id, IdSet, IdVec};
use crate::limits;
use crate::model::{Action, ChannelId, Definition, ProcessId, Processes, Renaming, Term, TermId};
use crate::text::{code, path};

pub(crate) struct Shape {
    /// The definition that counts for each name.
    pub(crate) definitions: IdVec<ProcessId, Option<Definition>>,
    /// The terms that have no step, and so are `0`.
    pub(super) inert: IdSet<TermId>,
    /// For each term that can be part of a component without a name, the first that is spelt alike.
    pub(super) first_alike: IdVec<TermId, TermId>,
    /// Only where there is a restriction or a relabelling.
    pub(super) sorts: Option<Sorts>,
}

/// The first definition that no other uses, or else the first, and which of the two it is.
pub(crate) fn default_start(model: &Processes) -> Option<(ProcessId, &'static str)> {
    let mut used = IdSet::none(model.names.len());
    for definition in &model.definitions {
        let others = model
            .names_in(definition.body, true)
            .filter(|&(process, _)| process != definition.process);
        others.for_each(|(process, _)| _ = used.insert(process));
    }
    let mut defined = model.definitions.iter().map(|definition| definition.process);
    let unused = defined.clone().find(|&process| !used.contains(process));
    unused
        .map(|process| (process, "the first definition that no other uses"))
        .or(defined.next().map(|first| (first, "the first definition")))
}

impl Shape {
    pub(super) fn new(model: &Processes) -> Result<Self, Vec<Finding>> {
        refuse_wide_operators(model)?;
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
}

/// A named set is written once, but each of its uses costs as much as the set.
fn refuse_wide_operators(model: &Processes) -> Result<(), Vec<Finding>> {
    let mut left = limits::EXPANSION + 4 * model.terms.len();
    for (term, span) in model.terms.values().iter().filter(|_| !model.is_plain()) {
        let width = match term {
            Term::Restrict { hidden, .. } => model.restrictions[*hidden].len(),
            Term::Relabel { renamings, .. } => model.relabellings[*renamings].len(),
            _ => 0,
        };
        let message = || {
            format!(
                "the restrictions and relabellings add up to more than {} channels",
                limits::EXPANSION
            )
        };
        left = left.checked_sub(width).ok_or_else(|| vec![Finding::limit(*span, message())])?;
    }
    Ok(())
}

type Definitions = IdVec<ProcessId, Option<Definition>>;

/// The names, each before those that it uses outside any prefix.
fn guarded_order(
    model: &Processes,
    definitions: &Definitions,
) -> Result<Vec<ProcessId>, Vec<Finding>> {
    let uses = |own: &Definition| {
        model
            .names_in(own.body, false)
            .map(|(used, term)| (own.process, used, term))
            .collect::<Vec<_>>()
    };
    let edges: Vec<_> = definitions.values().iter().flatten().flat_map(uses).collect();
    let cycles =
        cycles(definitions.len(), &edges, |process| definitions[process].map(|own| own.name_span));
    if !cycles.is_empty() {
        return Err(cycles
            .iter()
            .filter_map(|cycle| Some(unguarded(model, definitions[cycle.start]?, cycle)))
            .collect());
    } else if edges.is_empty() {
        return Ok(definitions.ids().collect());
    }
    let members =
        Components::new(definitions.len(), edges.iter().map(|&(from, to, _)| (from, to))).members;
    Ok(members.ids().map(|component| members[component][0]).collect())
}

fn unguarded(model: &Processes, first: Definition, cycle: &Cycle<ProcessId, TermId>) -> Finding {
    let name = &model.names[first.process];
    let message = format!("{} reaches itself before any action", code(name));
    let mut finding = Finding::new("unguarded-recursion", first.name_span, message).subject(name);
    for &(term, process) in cycle.steps.iter().take(4) {
        finding = finding.related(
            model.terms[term].1,
            format!("no action comes before {}", code(&model.names[process])),
        );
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

fn first_alike(model: &Processes) -> IdVec<TermId, TermId> {
    // Most terms are the summands of a definition and the names after them, and need no spelling.
    let bodies =
        IdSet::of(model.terms.len(), model.definitions.iter().map(|definition| definition.body));
    let (mut summands, mut nameless) = (bodies, IdSet::none(model.terms.len()));
    for (term, (kind, _)) in model.terms.iter().rev() {
        if matches!(kind, Term::Prefix { .. } | Term::Choice(_)) && !summands.contains(term) {
            nameless.insert(term);
        }
        let inherits = if nameless.contains(term) {
            &mut nameless
        } else if matches!(kind, Term::Choice(_)) {
            &mut summands
        } else {
            continue;
        };
        model.children(term).iter().for_each(|&child| _ = inherits.insert(child));
    }
    let mut first: IdVec<TermId, TermId> = model.terms.ids().collect();
    let mut seen = FxHashMap::default();
    for term in nameless.iter() {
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
        first[term] = *seen.entry(spelling).or_insert(TermId::from_index(term.index()));
    }
    first
}
