//! The proof that two derivations never differ first at some variable: no sentence of it matches two
//! of its productions, nor one of them with its symbols at different places.
//!
//! This is the test of Brabrand, Giegerich and Møller, on regular supersets. A call returns to its
//! caller until recursion is too deep, and from there on to any caller in the same component.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::budget::{Budget, Stop};
use crate::base::graph::Components;
use crate::base::id::{IdVec, Lists, id_type};
use crate::grammar::{Item, ProductionId, Productions, Symbol, TerminalId, VariableId};

id_type!(PlaceId);

/// A state of the automaton for the superset.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Place {
    item: Item,
    caller: Option<PlaceId>,
    /// The calls under way within the component of its head.
    depth: u32,
    /// The item of the variable that is being tested.
    outermost: Item,
}

/// What can come next at a place.
struct Outlook {
    /// In order: a terminal, the outermost item that it is part of, and the place after it.
    reads: Vec<(TerminalId, Item, PlaceId)>,
    can_end: bool,
}

pub(super) struct Overlaps<'a> {
    productions: &'a Productions,
    by_head: Lists<VariableId, ProductionId>,
    components: Components<VariableId>,
    /// The items that have just matched each variable, within its component.
    returns: IdVec<VariableId, Vec<Item>>,
}

struct Superset<'a> {
    rules: &'a Overlaps<'a>,
    /// The deepest call that returns to its own caller.
    exact_depth: u32,
    places: IdVec<PlaceId, Place>,
    ids: FxHashMap<Place, PlaceId>,
    outlooks: FxHashMap<PlaceId, Rc<Outlook>>,
    bytes: usize,
    budget: &'a Budget,
}

impl<'a> Overlaps<'a> {
    pub(super) fn new(productions: &'a Productions) -> Self {
        let components = Components::new(productions.variable_count, productions.uses());
        let mut returns = IdVec::filled(productions.variable_count, Vec::new());
        for (production, &head) in productions.heads.iter() {
            for (matched, symbol) in (1..).zip(&productions.bodies[production]) {
                if let Some(used) = symbol.variable().filter(|&own| components.together(head, own))
                {
                    returns[used].push(Item { production, matched });
                }
            }
        }
        Self { productions, by_head: productions.by_head(), components, returns }
    }

    /// The higher the `precision`, the deeper recursion is followed.
    pub(super) fn clears(
        &self,
        variable: VariableId,
        precision: u32,
        budget: &Budget,
    ) -> Result<bool, Stop> {
        let (places, ids, outlooks) = Default::default();
        let mut superset = Superset {
            rules: self,
            exact_depth: precision,
            places,
            ids,
            outlooks,
            bytes: 0,
            budget,
        };
        let starts = Vec::from_iter(self.by_head[variable].iter().map(|&production| {
            let item = Item { production, matched: 0 };
            superset.id(Place { item, caller: None, depth: 0, outermost: item })
        }));
        let mut seen = FxHashSet::default();
        for (index, &one) in starts.iter().enumerate() {
            for &other in &starts[..=index] {
                if superset.overlap((one, other, one != other), &mut seen)? {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }
}

/// Two places after the same text, and whether they have taken it differently.
type Reading = (PlaceId, PlaceId, bool);

impl Superset<'_> {
    /// Whether two readings that differ can both end.
    fn overlap(&mut self, start: Reading, seen: &mut FxHashSet<Reading>) -> Result<bool, Stop> {
        let bodies = &self.rules.productions.bodies;
        let mut pending = vec![start];
        while let Some((one, other, have_differed)) = pending.pop() {
            let (one, other) = (self.outlook(one)?, self.outlook(other)?);
            if have_differed && one.can_end && other.can_end {
                return Ok(true);
            }
            self.budget.hold(self.bytes + 64 * seen.len())?;
            self.budget.spend(2 + one.reads.len())?;
            for &(terminal, part, after) in &one.reads {
                let alike = &other.reads[other.reads.partition_point(|own| own.0 < terminal)..];
                for &(_, other_part, other_after) in
                    alike.iter().take_while(|own| own.0 == terminal)
                {
                    self.budget.spend(2)?;
                    let differ = have_differed || part != other_part;
                    let is_last = part.matched as usize + 1 == bodies[part.production].len();
                    let next = (after.min(other_after), after.max(other_after), differ);
                    if (differ || !is_last) && seen.insert(next) {
                        pending.push(next);
                    }
                }
            }
        }
        Ok(false)
    }

    fn id(&mut self, place: Place) -> PlaceId {
        *self.ids.entry(place).or_insert_with(|| {
            self.bytes += 6 * size_of::<Place>();
            self.places.push(place)
        })
    }

    fn outlook(&mut self, start: PlaceId) -> Result<Rc<Outlook>, Stop> {
        if let Some(known) = self.outlooks.get(&start) {
            return Ok(known.clone());
        }
        let Overlaps { productions, by_head, components, returns } = self.rules;
        let next = |item: Item| productions.bodies[item.production].get(item.matched as usize);
        let mut outlook = Outlook { reads: Vec::new(), can_end: false };
        let (mut seen, mut pending) = (FxHashSet::default(), vec![self.places[start]]);
        while let Some(place) = pending.pop() {
            self.budget.spend(4)?;
            self.budget.hold(self.bytes)?;
            let id = self.id(place);
            if !seen.insert(id) {
                continue;
            }
            let head = productions.heads[place.item.production];
            let is_deep = place.depth > self.exact_depth;
            match (next(place.item), place.caller) {
                (Some(&Symbol::Terminal(terminal)), _) => {
                    outlook.reads.push((terminal, place.outermost, self.id(place.advanced())));
                }
                (Some(&Symbol::Variable(callee)), _) => {
                    let within = match components.together(head, callee) {
                        true if is_deep => place,
                        true => Place { caller: Some(id), depth: place.depth + 1, ..place },
                        false => Place { caller: Some(id), depth: 1, ..place },
                    };
                    let items =
                        by_head[callee].iter().map(|&production| Item { production, matched: 0 });
                    pending.extend(items.map(|item| Place { item, ..within }));
                }
                (None, None) => outlook.can_end = true,
                (None, Some(caller)) => {
                    let caller = self.places[caller];
                    if next(caller.item) == Some(&Symbol::Variable(head)) {
                        pending.push(caller.advanced());
                    }
                    if is_deep {
                        pending.extend(returns[head].iter().map(|&item| Place { item, ..place }));
                    }
                }
            }
        }
        outlook.reads.sort_unstable();
        self.bytes += 64 + 2 * size_of_val(&outlook.reads[..]);
        Ok(self.outlooks.entry(start).or_insert(outlook.into()).clone())
    }
}

impl Place {
    fn advanced(self) -> Self {
        let item = Item { matched: self.item.matched + 1, ..self.item };
        Self { item, outermost: if self.caller.is_none() { item } else { self.outermost }, ..self }
    }
}
