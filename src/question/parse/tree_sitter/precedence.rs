//! How tree-sitter settles a conflict. What it leaves unsettled is followed both ways.

use std::cmp::Ordering;

use crate::base::id::IdSet;
use crate::grammar::ambiguity::Referee;
use crate::grammar::lr::{Actions, Arbiter};
use crate::grammar::{Item, ProductionId, VariableId};
use crate::model::{Associativity, Grammar, Precedence};
use crate::translate::text::{Level, Slot, TreeSitterGrammar};

pub(super) struct Precedences<'a> {
    pub(super) grammar: &'a Grammar,
    pub(super) own: &'a TreeSitterGrammar<'a>,
    pub(super) loops: &'a IdSet<VariableId>,
    /// If not, all that the rules derive is parsed.
    pub(super) are_followed: bool,
}

/// Settles conflicts between the productions of `own`.
pub(crate) fn tree_sitter_referee<'a>(
    grammar: &'a Grammar,
    own: TreeSitterGrammar<'a>,
) -> Referee<'a> {
    let productions = &own.canonical.productions;
    let loops = IdSet::of(productions.variable_count, productions.loops.iter().copied());
    Box::new(move |_, under_way, actions| {
        let precedences = Precedences { grammar, own: &own, loops: &loops, are_followed: true };
        precedences.settle(under_way, actions);
    })
}

impl Arbiter for Precedences<'_> {
    fn settle(&self, under_way: &[Item], actions: &mut Actions) {
        let productions = &self.own.canonical.productions;
        let complete = Vec::from_iter(actions.reductions.iter().map(|&production| Item {
            production,
            matched: productions.bodies[production].len() as u32,
        }));
        // A repetition is ambiguous in itself, and any way to group it is as good as another.
        let head = |item: &Item| productions.heads[item.production];
        let first = head(&complete[0]);
        let is_repetition = self.loops.contains(first)
            && complete.iter().chain(under_way).all(|item| head(item) == first);
        actions.shifts &= !is_repetition;
        if !self.are_followed {
            return;
        }
        let mut best = vec![complete[0]];
        for &item in &complete[1..] {
            match self.compare(item, &best) {
                Ordering::Greater => best = vec![item],
                Ordering::Equal => best.push(item),
                Ordering::Less => {}
            }
        }
        actions.reductions = best.iter().map(|item| item.production).collect();
        let some_shift_is = |order| under_way.iter().any(|&own| self.compare(own, &best) == order);
        let all_lean = |side| best.iter().all(|&item| self.last_slot(item).side == Some(side));
        match (some_shift_is(Ordering::Greater), some_shift_is(Ordering::Less)) {
            _ if !actions.shifts => {}
            (true, false) => actions.reductions.clear(),
            (false, true) => actions.shifts = false,
            (false, false) if all_lean(Associativity::Right) => actions.reductions.clear(),
            (false, false) if all_lean(Associativity::Left) => actions.shifts = false,
            (false, false) | (true, true) => {}
        }
    }

    fn weight(&self, production: ProductionId) -> i64 {
        self.own.weights[production]
    }
}

impl Precedences<'_> {
    fn last_slot(&self, item: Item) -> Slot<'_> {
        let matched = &self.own.slots[item.production][..item.matched as usize];
        matched.last().copied().unwrap_or_default()
    }

    /// The `rivals` rank alike, and there is at least one.
    fn compare(&self, item: Item, rivals: &[Item]) -> Ordering {
        let level = |item| self.last_slot(item).level.unwrap_or(Level::Number(0));
        let (own, other) = (level(item), level(rivals[rivals.len() - 1]));
        if let (Level::Number(own), Level::Number(other)) = (own, other)
            && (own, other) != (0, 0)
        {
            return own.cmp(&other);
        }
        let rule = |item: &Item| {
            let head = self.own.canonical.productions.heads[item.production];
            self.own.rules.get(&head).map(|&rule| self.grammar.name(rule))
        };
        let names = |entry: &Precedence, level: Level, items: &[Item]| match entry {
            Precedence::Label(label) => level == Level::Label(label),
            Precedence::Of(named) => items.iter().any(|item| rule(item) == Some(&named.text)),
            Precedence::Number(_) => false,
        };
        let order_in = |ordering: &Vec<Precedence>| {
            let mut sides = ordering.iter().filter_map(|entry| match names(entry, own, &[item]) {
                true => Some(Ordering::Greater),
                false => names(entry, other, rivals).then_some(Ordering::Less),
            });
            let higher = sides.next()?;
            sides.any(|side| side != higher).then_some(higher)
        };
        self.grammar.declarations.orderings.iter().find_map(order_in).unwrap_or(Ordering::Equal)
    }
}
