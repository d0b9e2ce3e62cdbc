//! The table that a parser would have for a grammar, and its conflicts in groups.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{ConflictKind, ParserKind, Plan};
use crate::base::budget::{Budget, Stop};
use crate::base::id::{IdSet, IdVec};
use crate::grammar::lr::{Action, Clash, Construction, Table};
use crate::grammar::{ProductionId, TerminalId, VariableId};
use crate::model::SymbolId;
use crate::source::Span;
use crate::translate::text::LrGrammar;

pub(crate) struct Survey<'a> {
    pub(crate) plan: Plan<'a>,
    pub(crate) rules: LrGrammar,
    /// Why the parser may have another number of conflicts than the table, if it has any.
    pub(crate) miscount: Option<Stop>,
    /// In the order of the source.
    pub(crate) groups: Vec<Group>,
    owners: IdVec<VariableId, Option<SymbolId>>,
}

/// The conflicts in which one alternative is reduced against one other, or against the shifts of
/// one rule.
pub(crate) struct Group {
    pub(crate) kind: ConflictKind,
    pub(crate) count: u64,
    /// There is at least one.
    pub(crate) clashes: Vec<Clash>,
}

/// An alternative as the author sees it. An option is written once for its two productions.
type Written = (Span, bool);

#[derive(PartialEq, Eq, Hash)]
enum Rival {
    Shift(Option<SymbolId>),
    Reduction(Written),
}

impl<'a> Survey<'a> {
    /// Counting on canonical tables may take `counting_steps` of the budget.
    pub(crate) fn new(plan: Plan<'a>, counting_steps: u64, budget: &Budget) -> Result<Self, Stop> {
        let (mut rules, mut miscount) = (plan.build(plan.construction(), budget)?, None);
        if plan.parser == ParserKind::Lr1 && rules.table.unsettled().next().is_some() {
            match plan.build(Construction::Canonical, &budget.portion(counting_steps)) {
                Ok(canonical) => rules = canonical,
                Err(stop) => miscount = Some(stop),
            }
        } else if plan.parser == ParserKind::Ielr && has_split_conflict(&rules.table) {
            let reason = "it depends on the order in which IELR splits states";
            miscount = Some(Stop::Beyond(reason.into()));
        }
        let mut this = Self { plan, owners: rules.owners(), rules, miscount, groups: Vec::new() };
        this.groups = this.grouped(budget)?;
        Ok(this)
    }

    fn grouped(&self, budget: &Budget) -> Result<Vec<Group>, Stop> {
        let table = &self.rules.table;
        let is_top_down = self.plan.parser == ParserKind::Ll1;
        let firsts = is_top_down.then(|| self.firsts(budget)).transpose()?;
        let written = |own| (self.rules.spans[own], table.productions.bodies[own].is_empty());
        let mut groups = Vec::<Group>::new();
        let (mut indices, mut cells) = (FxHashMap::default(), FxHashSet::default());
        for clash in table.clashes(budget)? {
            budget.spend(8)?;
            let Clash { terminal, reduced, item, .. } = clash;
            let (kind, rival) = match (clash.rival, &firsts) {
                (Action::Shift(_), _) => {
                    (ConflictKind::ShiftReduce, Rival::Shift(self.owner(item.production)))
                }
                (Action::Reduce(other), None) => {
                    (ConflictKind::ReduceReduce, Rival::Reduction(written(other)))
                }
                (Action::Reduce(other), Some(firsts)) => {
                    let begins = |choice: ProductionId| {
                        firsts.get(&choice).is_some_and(|own| own.contains(terminal))
                    };
                    let kind = match begins(reduced) && begins(other) {
                        true => ConflictKind::FirstFirst,
                        false => ConflictKind::FirstFollow,
                    };
                    (kind, Rival::Reduction(written(other)))
                }
            };
            let index = *indices.entry((kind, written(reduced), rival)).or_insert_with(|| {
                groups.push(Group { kind, count: 0, clashes: Vec::new() });
                groups.len() - 1
            });
            // An LL(1) table has one row for a rule, wherever that is used.
            groups[index].count += u64::from(!is_top_down || cells.insert((reduced, terminal)));
            groups[index].clashes.push(clash);
        }
        groups.retain(|group| group.count > 0);
        groups.sort_by_key(|group| self.rules.spans[group.clashes[0].reduced].start);
        Ok(groups)
    }

    /// For each choice of an LL(1) parser that is in a conflict, what its alternative can begin with.
    fn firsts(&self, budget: &Budget) -> Result<FxHashMap<ProductionId, IdSet<TerminalId>>, Stop> {
        let table = &self.rules.table;
        let firsts = table.firsts(budget)?;
        let rivals = table.unsettled().flat_map(|(_, conflict)| &conflict.survivors);
        let mut all = FxHashMap::default();
        for choice in rivals.filter_map(|action| action.reduction()) {
            all.entry(choice).or_insert_with(|| {
                let mut first = IdSet::none(table.terminal_count);
                firsts.add(&table.productions.bodies[LrGrammar::chosen_by(choice)], &mut first);
                first
            });
        }
        Ok(all)
    }

    pub(crate) fn count(&self, kind: ConflictKind) -> u64 {
        self.groups.iter().filter(|group| group.kind == kind).map(|group| group.count).sum()
    }

    /// The rule that a production is part of.
    pub(crate) fn owner(&self, production: ProductionId) -> Option<SymbolId> {
        self.owners[self.rules.table.productions.heads[production]]
    }
}

/// Whether a state with a conflict has the same items as another.
fn has_split_conflict(table: &Table) -> bool {
    let conflicted: FxHashMap<_, _> =
        table.unsettled().map(|(state, _)| (table.kernel(state), state)).collect();
    let is_copy = |state| conflicted.get(table.kernel(state)).is_some_and(|&own| own != state);
    table.conflicts.ids().any(is_copy)
}
