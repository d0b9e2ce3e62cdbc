//! What is worked out once about the productions: their lengths, and what each can begin with.

use super::Joint;
use crate::base::graph::{ComponentId, Components, closure};
use crate::base::id::{IdSet, Lists};
use crate::grammar::{ProductionId, Shortest, Symbol, VariableId};

/// A guarded variable counts as a letter here: it is never empty, and begins with nothing else.
pub(crate) struct Rules<'a> {
    pub(crate) joint: &'a Joint,
    pub(crate) shortest: Shortest<'a>,
    /// The productions that derive something, the shortest first.
    pub(super) of: Lists<VariableId, ProductionId>,
    pub(super) nullable: IdSet<VariableId>,
    /// Of the graph from each variable to those that its productions can begin with.
    pub(super) components: Components<VariableId>,
    /// For each variable, the productions of its own component that can begin with it.
    pub(super) climbs: Lists<VariableId, Corner>,
    /// For each component, the ways in which its productions begin with something outside it.
    pub(super) bases: Lists<ComponentId, Corner>,
    /// The variables that occur in what they derive.
    pub(super) recursive: IdSet<VariableId>,
    /// For each variable, the heads of the productions that can begin with it.
    begun_by: Lists<VariableId, VariableId>,
    corners: Vec<Corner>,
}

/// A symbol of a production, before which all can be empty.
#[derive(Clone, Copy, Default)]
pub(super) struct Corner {
    pub(super) head: VariableId,
    production: ProductionId,
    at: u32,
}

impl<'a> Rules<'a> {
    pub(crate) fn new(joint: &'a Joint) -> Self {
        let productions = &joint.productions;
        let (count, shortest) = (productions.variable_count, Shortest::new(productions));
        let with_length = |own| Some((shortest.length_of(&productions.bodies[own])?, own));
        let mut live = Vec::from_iter(productions.heads.ids().filter_map(with_length));
        live.sort_unstable();
        let live = live.iter().map(|&(_, own)| (productions.heads[own], own));
        let guarded = IdSet::of(count, joint.guards.keys().copied());
        let empty_by = productions.empty_derivations(&guarded);
        let nullable = IdSet::of(count, empty_by.ids().filter(|&own| empty_by[own].is_some()));

        let mut corners = Vec::new();
        for (head, production) in live.clone().filter(|&(head, _)| !guarded.contains(head)) {
            for (at, symbol) in (0..).zip(&productions.bodies[production]) {
                corners.push(Corner { head, production, at });
                if symbol.variable().is_none_or(|own| !nullable.contains(own)) {
                    break;
                }
            }
        }
        let variable =
            |own: &Corner| productions.bodies[own.production][own.at as usize].variable();
        let edges = corners.iter().filter_map(|own| Some((own.head, variable(own)?)));
        let components = Components::new(count, edges.clone());
        let inner = |own: &Corner| variable(own).filter(|&to| components.together(own.head, to));
        let climbs = corners.iter().filter_map(|own| Some((inner(own)?, *own)));
        let bases = corners.iter().filter(|own| inner(own).is_none());
        let bases = bases.map(|own| (components.of[own.head], *own));
        let cycles = Components::new(count, productions.uses());
        let recursive = productions.uses().filter(|&(head, used)| cycles.together(head, used));
        Self {
            of: Lists::grouped(count, live),
            climbs: Lists::grouped(count, climbs),
            bases: Lists::grouped(components.members.len(), bases),
            recursive: IdSet::of(count, recursive.map(|(head, _)| head)),
            begun_by: Lists::grouped(count, edges.map(|(head, first)| (first, head))),
            joint,
            shortest,
            nullable,
            components,
            corners,
        }
    }

    pub(super) fn body(&self, production: ProductionId) -> &'a [Symbol] {
        &self.joint.productions.bodies[production]
    }

    /// The symbol at a corner, and those after it.
    pub(super) fn onwards(&self, corner: Corner) -> &'a [Symbol] {
        &self.body(corner.production)[corner.at as usize..]
    }

    /// Of the shortest sentence. `u64::MAX` if there is none.
    pub(super) fn length(&self, symbols: &[Symbol]) -> u64 {
        self.shortest.length_of(symbols).unwrap_or(u64::MAX)
    }

    pub(crate) fn is_empty(&self, variable: VariableId) -> bool {
        self.of[variable].is_empty()
    }

    pub(super) fn is_left_recursive(&self, variable: VariableId) -> bool {
        !self.climbs[variable].is_empty()
    }

    pub(super) fn is_guarded(&self, variable: VariableId) -> bool {
        self.joint.guards.contains_key(&variable)
    }

    /// The variables that derive a form which begins with this symbol, and what finding them took.
    pub(super) fn beginning_with(&self, symbol: Symbol) -> (IdSet<VariableId>, usize) {
        let next = |own| self.begun_by[own].iter().copied();
        let set = match symbol {
            Symbol::Variable(own) => closure(self.of.len(), next(own), next),
            Symbol::Terminal(_) => {
                let direct = self.corners.iter().filter(|&&own| self.onwards(own)[0] == symbol);
                closure(self.of.len(), direct.map(|own| own.head), next)
            }
        };
        (set, self.corners.len() / 8)
    }
}
