//! Where a parser has several things to do, and which of them it does.

use rustc_hash::FxHashMap;

use super::StateId;
use crate::grammar::{ProductionId, TerminalId};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Action {
    /// The kernel of this state has the items that ask for it.
    Shift(StateId),
    Reduce(ProductionId),
}

/// The actions that one state has for one terminal.
#[derive(Debug)]
pub(crate) struct Conflict {
    pub(crate) terminal: TerminalId,
    /// The shift first, and then the reductions in the order of their productions.
    pub(crate) rivals: Vec<Action>,
    /// Those that the [`Ranking`] leaves. If that is several, the default is the first.
    pub(crate) survivors: Vec<Action>,
    /// The ranking makes the terminal an error, whatever survives.
    pub(crate) is_error: bool,
}

impl Conflict {
    pub(crate) fn is_settled(&self) -> bool {
        self.survivors.len() < 2
    }

    pub(super) fn keeps_shift(&self) -> bool {
        matches!(self.survivors[..], [Action::Shift(_), ..])
    }

    /// One for each conflict that Bison counts: a shift meets the first reduction, and that meets
    /// each of the others.
    pub(crate) fn pairs(&self) -> impl Iterator<Item = (Action, ProductionId)> {
        let first_reduction = usize::from(self.keeps_shift());
        self.survivors.iter().enumerate().skip(1).filter_map(move |(index, later)| {
            let earlier = if index > first_reduction { first_reduction } else { 0 };
            Some((self.survivors[earlier], later.reduction()?))
        })
    }
}

impl Action {
    pub(crate) fn reduction(self) -> Option<ProductionId> {
        match self {
            Self::Reduce(production) => Some(production),
            Self::Shift(_) => None,
        }
    }
}

/// Which states a table has, and on which terminals it reduces. Only the productions that derive
/// some text count, unless it is [`Self::Generous`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Construction {
    /// On all.
    Lr0,
    /// On all that can follow the head anywhere.
    Slr,
    #[default]
    Lalr,
    /// Lark's LALR: what may follow a variable that starts in a state is also taken to follow the
    /// productions of it that are under way there.
    Generous,
    /// LALR, with states split if the parser would not otherwise act as on canonical tables.
    Ielr,
    /// LALR, with states split by the lookaheads that bear on a conflict. It has the conflicts of
    /// canonical LR(1), but fewer copies of each, and few more states than LALR.
    Lr1,
    /// Knuth's, whose states can be hundreds of times as many.
    Canonical,
}

/// How a table is built and followed.
#[derive(Clone, Debug, Default)]
pub(crate) struct Method {
    pub(crate) construction: Construction,
    pub(crate) ranking: Ranking,
    /// The parser follows all the survivors of a conflict, as a GLR parser does.
    pub(crate) splits: bool,
    /// Conflicts count even in the states that the ranking cuts off.
    pub(crate) keeps_unreachable_states: bool,
}

impl Method {
    pub(crate) fn followed<'a>(&self, conflict: &'a Conflict) -> &'a [Action] {
        match &conflict.survivors[..] {
            _ if conflict.is_error => &[],
            [first, ..] if !self.splits => std::slice::from_ref(first),
            all => all,
        }
    }
}

/// What a grammar declares to settle its conflicts. The higher level or priority wins.
#[derive(Clone, Debug, Default)]
pub(crate) struct Ranking {
    pub(crate) terminal_levels: FxHashMap<TerminalId, (usize, Tie)>,
    pub(crate) production_levels: FxHashMap<ProductionId, usize>,
    /// They count between reductions, and are 0 unless they are given.
    pub(crate) priorities: FxHashMap<ProductionId, i32>,
}

/// What comes of a shift and a reduction of one level.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Tie {
    Shift,
    Reduce,
    Error,
    Unsettled,
}

impl Ranking {
    /// As in Bison, the reductions meet the shift one by one, until one of them puts it out.
    pub(crate) fn settle(
        &self,
        terminal: TerminalId,
        mut shift: Option<StateId>,
        mut reductions: Vec<ProductionId>,
    ) -> Conflict {
        let actions = |shift: Option<StateId>, reductions: &[ProductionId]| {
            let reductions = reductions.iter().copied().map(Action::Reduce);
            Vec::from_iter(shift.map(Action::Shift).into_iter().chain(reductions))
        };
        let rivals = actions(shift, &reductions);
        let priority = |production: &_| self.priorities.get(production).copied().unwrap_or(0);
        let highest = reductions.iter().map(priority).max();
        reductions.retain(|production| Some(priority(production)) == highest);
        let mut is_error = false;
        reductions.retain(|&production| {
            let outcome = shift.and(self.compare(terminal, production)).unwrap_or(Tie::Unsettled);
            shift.take_if(|_| matches!(outcome, Tie::Reduce | Tie::Error));
            is_error |= outcome == Tie::Error;
            matches!(outcome, Tie::Reduce | Tie::Unsettled)
        });
        Conflict { terminal, rivals, survivors: actions(shift, &reductions), is_error }
    }

    fn compare(&self, terminal: TerminalId, production: ProductionId) -> Option<Tie> {
        let &(level, tie) = self.terminal_levels.get(&terminal)?;
        Some(match level.cmp(self.production_levels.get(&production)?) {
            std::cmp::Ordering::Less => Tie::Reduce,
            std::cmp::Ordering::Equal => tie,
            std::cmp::Ordering::Greater => Tie::Shift,
        })
    }
}
