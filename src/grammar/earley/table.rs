//! What the recogniser works out about a grammar before any text.

use crate::base::budget::Stop;
use crate::base::graph::{Components, closure};
use crate::base::id::{Id, IdSet, IdVec, Lists, id_type};
use crate::base::limits;
use crate::grammar::{Item, ProductionId, Productions, Symbol, VariableId};

id_type!(
    /// An [`Item`]. Matching one more symbol leads to the next id.
    pub(super) Dot
);

impl Dot {
    pub(super) fn advanced(self) -> Self {
        Self::from_index(self.index() + 1)
    }
}

pub(crate) struct Table {
    pub(crate) productions: Productions,
    pub(super) items: IdVec<Dot, Item>,
    /// `None` at the end of a production.
    pub(super) next: IdVec<Dot, Option<Symbol>>,
    pub(super) first_dots: Lists<VariableId, Dot>,
    pub(super) empty_by: IdVec<VariableId, Option<ProductionId>>,
    pub(super) excluded: IdVec<VariableId, Option<VariableId>>,
    pub(super) right_recursive: IdSet<VariableId>,
    /// The items after whose next symbol come only variables that match just the empty text.
    pub(super) last_calls: IdSet<Dot>,
    /// The variables that can derive just themselves.
    pub(super) cyclic: IdSet<VariableId>,
    pub(super) loops: IdSet<VariableId>,
}

impl Table {
    /// It stops at exceptions that give the grammar no meaning.
    pub(crate) fn new(productions: Productions) -> Result<Self, Stop> {
        let count = productions.variable_count;
        let (mut items, mut next) = (IdVec::default(), IdVec::default());
        let mut first_dots = Vec::new();
        for (production, &head) in productions.heads.iter() {
            first_dots.push((head, Dot::from_index(items.len())));
            let symbols = productions.bodies[production].iter().copied().map(Some).chain([None]);
            for (symbol, matched) in symbols.zip(0..) {
                items.push(Item { production, matched });
                next.push(symbol);
            }
        }
        let mut excluded = IdVec::filled(count, None);
        productions.exceptions.iter().for_each(|&(own, other)| excluded[own] = Some(other));
        let empty_by = empty_derivations(&productions)?;
        let blank = blank_variables(&productions, &empty_by);
        let (mut last_calls, mut last_symbols) = (IdSet::none(items.len()), Vec::new());
        for &(head, first) in &first_dots {
            let body = &productions.bodies[items[first].production];
            let has_text = |own: &Symbol| own.variable().is_none_or(|own| !blank.contains(own));
            if let Some(last) = body.iter().rposition(has_text) {
                last_calls.insert(Dot::from_index(first.index() + last));
                last_symbols.extend(body[last].variable().map(|own| (head, own)));
            }
        }
        Ok(Self {
            items,
            next,
            first_dots: Lists::grouped(count, first_dots.into_iter()),
            right_recursive: on_cycles(count, &last_symbols),
            last_calls,
            cyclic: on_cycles(count, &unit_steps(&productions, &empty_by)),
            loops: IdSet::of(count, productions.loops.iter().copied()),
            empty_by,
            excluded,
            productions,
        })
    }

    #[inline]
    pub(super) fn head(&self, dot: Dot) -> VariableId {
        self.productions.heads[self.items[dot].production]
    }

    /// The variable after the dot, if it is nullable.
    #[inline]
    pub(super) fn skippable(&self, dot: Dot) -> Option<VariableId> {
        self.next[dot]?.variable().filter(|&variable| self.empty_by[variable].is_some())
    }
}

/// `A - B` is nullable when `A` is and `B` is not. Each round settles one more level of nesting.
fn empty_derivations(
    productions: &Productions,
) -> Result<IdVec<VariableId, Option<ProductionId>>, Stop> {
    let Productions { variable_count, exceptions, .. } = productions;
    if !exceptions.is_empty() {
        let components =
            Components::new(*variable_count, productions.uses().chain(exceptions.iter().copied()));
        if exceptions.iter().any(|&(own, other)| components.together(own, other)) {
            return Err(Stop::Beyond(
                "an exception excludes something that is defined by it".into(),
            ));
        }
    }
    let mut barred = Vec::new();
    for _ in 0..=limits::NESTED_EXCEPTIONS {
        let empty_by =
            productions.empty_derivations(&IdSet::of(*variable_count, barred.iter().copied()));
        let excluding_empty = exceptions.iter().filter(|&&(_, other)| empty_by[other].is_some());
        let now_barred: Vec<_> = excluding_empty.map(|&(own, _)| own).collect();
        if now_barred == barred {
            return Ok(empty_by);
        }
        barred = now_barred;
    }
    Err(too_many_exceptions())
}

/// The nullable variables that lead to no terminal.
fn blank_variables(
    productions: &Productions,
    empty_by: &IdVec<VariableId, Option<ProductionId>>,
) -> IdSet<VariableId> {
    let count = productions.variable_count;
    let users = Lists::grouped(count, productions.uses().map(|(head, used)| (used, head)));
    let has_terminal = |own| productions.bodies[own].iter().any(|own| own.variable().is_none());
    let sources = productions.heads.iter().filter(|&(own, _)| has_terminal(own));
    let with_text =
        closure(count, sources.map(|(_, &head)| head), |own| users[own].iter().copied());
    IdSet::of(
        count,
        empty_by.ids().filter(|&own| empty_by[own].is_some() && !with_text.contains(own)),
    )
}

pub(super) fn too_many_exceptions() -> Stop {
    Stop::Beyond(format!("exceptions nest more than {} deep", limits::NESTED_EXCEPTIONS))
}

/// Each variable with those that it can become while all beside them becomes empty.
fn unit_steps(
    productions: &Productions,
    empty_by: &IdVec<VariableId, Option<ProductionId>>,
) -> Vec<(VariableId, VariableId)> {
    let mut steps = Vec::new();
    for (production, &head) in productions.heads.iter() {
        let body = &productions.bodies[production];
        let is_needed =
            |symbol: &&Symbol| symbol.variable().is_none_or(|own| empty_by[own].is_none());
        let mut needed = body.iter().filter(is_needed);
        let targets = match (needed.next(), needed.next()) {
            (None, _) => body,
            (Some(only), None) => std::slice::from_ref(only),
            (Some(_), Some(_)) => &[],
        };
        steps.extend(targets.iter().filter_map(|target| Some((head, target.variable()?))));
    }
    steps
}

fn on_cycles(count: usize, edges: &[(VariableId, VariableId)]) -> IdSet<VariableId> {
    let components = Components::new(count, edges.iter().copied());
    let inner = edges.iter().filter(|&&(from, to)| components.together(from, to));
    IdSet::of(count, inner.map(|&(from, _)| from))
}
