//! Guesses which variables and productions of the two sides correspond. A wrong guess costs only time.

use rustc_hash::FxHashMap;

use super::Rules;
use crate::base::budget::{Budget, Stop};
use crate::base::id::{Id, IdVec, id_type};
use crate::grammar::{Item, ProductionId, Symbol, VariableId};

id_type!(pub(super) PairId);

/// The pairs for each variable, on average, beyond which only namesakes are paired.
const PAIRS_PER_VARIABLE: usize = 8;

/// A variable, and the one that stands in its place on the other side.
pub(super) struct Pair {
    pub(super) own: VariableId,
    pub(super) other: Option<VariableId>,
    /// The index of the root that leads here.
    pub(super) side: usize,
    /// The productions of its own for which the other has no twin.
    pub(super) lone: Vec<ProductionId>,
    /// The first is on a way from the root through the fewest pairs. A root has none.
    pub(super) parents: Vec<(PairId, Link)>,
}

#[derive(Clone, Copy)]
pub(super) enum Link {
    Item(Item),
    /// From a guarded variable to the operand of its guard.
    Guard,
}

/// The pairs that the roots lead to, from the left and from the right.
pub(crate) struct Pairing {
    pub(super) pairs: IdVec<PairId, Pair>,
    /// For each variable, those that it may be within, the likeliest first.
    pub(super) partners: IdVec<VariableId, Vec<VariableId>>,
}

/// How much of a variable is looked at, to tell whether two productions are twins.
#[derive(Clone, Copy)]
enum Likeness {
    Name,
    Length,
    Place,
}

#[derive(PartialEq, Eq, Hash)]
enum Feature {
    Symbol(Symbol),
    Length(u64),
    Variable,
}

impl Pairing {
    pub(crate) fn new(rules: &Rules<'_>, budget: &Budget) -> Result<Self, Stop> {
        let joint = rules.joint;
        let (count, [left, right]) = (rules.of.len(), joint.roots);
        let mut this = Self { pairs: IdVec::default(), partners: IdVec::filled(count, Vec::new()) };
        joint.namesakes.iter().for_each(|(&own, &other)| this.partners[own].push(other));
        for (side, (own, other)) in [(left, right), (right, left)].into_iter().enumerate() {
            let mut ids = FxHashMap::default();
            let mut next = this.add(own, Some(other), side).index();
            while next < this.pairs.len() {
                let parent = PairId::from_index(next);
                next += 1;
                for (own, twin, link) in this.children(parent, rules, budget)? {
                    let has_room = ids.len() < PAIRS_PER_VARIABLE * count;
                    let other = twin.filter(|_| has_room).or(joint.namesakes.get(&own).copied());
                    let child =
                        *ids.entry((own, other)).or_insert_with(|| this.add(own, other, side));
                    this.pairs[child].parents.push((parent, link));
                }
            }
        }
        Ok(this)
    }

    fn add(&mut self, own: VariableId, other: Option<VariableId>, side: usize) -> PairId {
        /// A proof tries no more than this for one variable.
        const PARTNERS: usize = 4;
        let partners = &mut self.partners[own];
        partners.extend(other.filter(|own| partners.len() < PARTNERS && !partners.contains(own)));
        self.pairs.push(Pair { own, other, side, lone: Vec::new(), parents: Vec::new() })
    }

    /// The variables that a pair uses, each with what stands in its place. It notes what is lone.
    fn children(
        &mut self,
        pair: PairId,
        rules: &Rules<'_>,
        budget: &Budget,
    ) -> Result<Vec<(VariableId, Option<VariableId>, Link)>, Stop> {
        let Pair { own, other, ref mut lone, .. } = self.pairs[pair];
        let mut children = Vec::new();
        for (&production, twin) in rules.of[own].iter().zip(twins(rules, own, other, budget)?) {
            lone.extend(twin.is_none().then_some(production));
            for (matched, symbol) in (0..).zip(rules.body(production)) {
                let theirs = twin.and_then(|twin| rules.body(twin)[matched as usize].variable());
                let link = Link::Item(Item { production, matched });
                children.extend(symbol.variable().map(|child| (child, theirs, link)));
            }
        }
        let operand = |variable| Some(rules.joint.guards.get(&variable)?.operand());
        children.extend(operand(own).map(|child| (child, other.and_then(operand), Link::Guard)));
        Ok(children)
    }
}

/// For each production of `own`, one of `other` that has the same terminals at the same places.
pub(super) fn twins(
    rules: &Rules<'_>,
    own: VariableId,
    other: Option<VariableId>,
    budget: &Budget,
) -> Result<Vec<Option<ProductionId>>, Stop> {
    let mut twins = vec![None; rules.of[own].len()];
    let mut free = Vec::from(other.map_or(&[][..], |other| &rules.of[other]));
    for likeness in [Likeness::Name, Likeness::Length, Likeness::Place] {
        let features = |production| -> Result<Vec<Feature>, Stop> {
            let body = rules.body(production);
            budget.spend(4 + body.len())?;
            Ok(body.iter().map(|&symbol| feature(rules, symbol, likeness)).collect())
        };
        let mut alike: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for production in free.drain(..).rev() {
            alike.entry(features(production)?).or_default().push(production);
        }
        for (&production, twin) in rules.of[own].iter().zip(&mut twins) {
            if twin.is_none() {
                *twin = alike.get_mut(&features(production)?).and_then(Vec::pop);
            }
        }
        free.extend(alike.into_values().flatten());
        free.sort_unstable();
        if free.is_empty() || twins.iter().all(Option::is_some) {
            break;
        }
    }
    Ok(twins)
}

fn feature(rules: &Rules<'_>, symbol: Symbol, likeness: Likeness) -> Feature {
    let Symbol::Variable(own) = symbol else { return Feature::Symbol(symbol) };
    match (likeness, rules.joint.namesakes.get(&own)) {
        (Likeness::Name, Some(&other)) => Feature::Symbol(Symbol::Variable(own.min(other))),
        (Likeness::Name | Likeness::Length, _) => Feature::Length(rules.length(&[symbol])),
        (Likeness::Place, _) => Feature::Variable,
    }
}
