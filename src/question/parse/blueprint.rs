//! An engine's lexer laid open, for the lints that ask what it does with any text.

mod antlr;

use std::collections::hash_map::Entry;
use std::rc::Rc;

use rustc_hash::FxHashMap;

pub(super) use self::antlr::AntlrBlueprint;
use super::Token;
use crate::base::budget::{Budget, Stop};
use crate::base::id::{IdVec, Lists, id_type};
use crate::grammar::earley::{Chart, Predictions, SetId, Table};
use crate::grammar::lexer::{Address, Program};
use crate::grammar::{Productions, TerminalId, VariableId};
use crate::model::{Grammar, ModeId, SymbolId};
use crate::source::Span;
use crate::translate::text::{ModeChange, ProductionMap, Terminal};

id_type!(pub(crate) MakerId);

pub(crate) trait Blueprint {
    fn design(&self) -> Design;

    fn program(&self) -> &Program;

    fn syntax(&self, makers: &IdVec<MakerId, Maker>) -> Syntax<'_>;

    /// How it tries the `allowed` makers. Where it may go by any of several menus, that with the
    /// first of those makers comes first.
    fn menus(&self, allowed: &[MakerId], _budget: &Budget) -> Result<Vec<Menu>, Stop> {
        Ok(vec![Menu::of(allowed)])
    }

    /// `None` unless the parser decides which tokens compete.
    fn lookout<'a>(&'a self, _budget: &'a Budget) -> Result<Option<Lookout<'a>>, Stop> {
        Ok(None)
    }

    /// The tokens of a text, if the lexer needs no parser, and no code has a say in them.
    fn tokenise(&self, _text: &str, _budget: &Budget) -> Result<Option<Vec<Token>>, Stop> {
        Ok(None)
    }
}

pub(crate) struct Design {
    pub(crate) makers: IdVec<MakerId, Maker>,
    pub(crate) manner: Manner,
    /// All the makers of a mode compete, in their order, whatever the parser expects.
    pub(crate) goes_by_mode: bool,
    /// How to make a token win. The name of its rival completes it.
    pub(crate) cure: &'static str,
}

/// Where a token ends, and which it is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Manner {
    /// The last match counts, and of several there the earliest.
    BacksUp,
    /// As a [`RankedScanner`](crate::grammar::lexer::RankedScanner) has it.
    Ranked,
    /// All that match where none can go on, unless one is hidden.
    NeverBacksUp,
}

/// A rule or a literal that the lexer matches.
#[derive(Clone, Default)]
pub(crate) struct Maker {
    pub(crate) symbol: SymbolId,
    /// The name in its rule, or else a use of it.
    pub(crate) span: Span,
    pub(crate) entry: Address,
    /// The token that it makes, if a rule can name that.
    pub(crate) token: Option<SymbolId>,
    pub(crate) destiny: Destiny,
    /// It ends at its first match.
    pub(crate) is_lazy: bool,
    pub(crate) mode: ModeId,
    pub(crate) mode_changes: Vec<ModeChange>,
}

/// What becomes of a match.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Destiny {
    #[default]
    Shown,
    Hidden,
    /// It is the start of the next token.
    Joined,
    /// It is shown or passed over, as the parser or some code decides.
    Either,
}

/// Makers that compete at one place.
#[derive(Default)]
pub(crate) struct Menu {
    /// In the order in which they win a tie.
    pub(crate) tried: Vec<MakerId>,
    /// A match of the first is taken for the second, if that matches the same text.
    pub(crate) keywords: Vec<(MakerId, MakerId)>,
}

/// The parser's rules.
pub(crate) struct Syntax<'a> {
    pub(crate) productions: &'a Productions,
    pub(crate) root: VariableId,
    pub(crate) map: &'a ProductionMap,
    /// Those that make each terminal, whatever their destiny.
    pub(crate) makers: Lists<TerminalId, MakerId>,
}

/// Tells the terminals that the lexer looks for after a row of them.
pub(crate) type Lookout<'a> = Box<dyn FnMut(&[TerminalId]) -> Result<Rc<[TerminalId]>, Stop> + 'a>;

impl Design {
    /// Those of some makers whose matches can reach the parser.
    pub(crate) fn shown(&self, makers: &[MakerId]) -> Vec<MakerId> {
        makers.iter().copied().filter(|&own| self.makers[own].can_be_shown()).collect()
    }
}

impl Maker {
    /// One that makes the token of its own name. A literal has no rule, and so no span yet.
    pub(super) fn of(
        grammar: &Grammar,
        symbol: SymbolId,
        entry: Address,
        destiny: Destiny,
    ) -> Self {
        let rule = grammar.rules_of(symbol).first().map(|&rule| &grammar.rules[rule]);
        let span = rule.map(|rule| rule.name_span).unwrap_or_default();
        Self { symbol, span, entry, token: Some(symbol), destiny, ..Self::default() }
    }

    pub(crate) fn can_be_shown(&self) -> bool {
        matches!(self.destiny, Destiny::Shown | Destiny::Either)
    }

    /// Whether it can stand between two tokens of the parser.
    pub(crate) fn is_filler(&self) -> bool {
        self.destiny != Destiny::Shown
    }
}

impl Menu {
    pub(crate) fn of(tried: &[MakerId]) -> Self {
        Self { tried: tried.into(), keywords: Vec::new() }
    }
}

impl<'a> Syntax<'a> {
    /// Where a terminal is known by its token.
    pub(super) fn new(
        (productions, root): (&'a Productions, VariableId),
        map: &'a ProductionMap,
        all: &IdVec<MakerId, Maker>,
    ) -> Self {
        let by_token = all.iter().filter_map(|(id, maker)| {
            Some((*map.terminal_ids.get(&Terminal::Token(maker.token?))?, id))
        });
        let mut pairs = Vec::from_iter(by_token);
        for (terminal, own) in map.terminals.iter() {
            let Terminal::AnyTokenBut(excluded) = own else { continue };
            let is_taken = |maker: &Maker| maker.token.is_none_or(|own| !excluded.contains(&own));
            let taken = all.iter().filter(|(_, maker)| maker.can_be_shown() && is_taken(maker));
            pairs.extend(taken.map(|(id, _)| (terminal, id)));
        }
        let makers = Lists::grouped(map.terminals.len(), pairs.iter().copied());
        Self { productions, root, map, makers }
    }
}

/// For a lexer that looks for just what can come next. Rows that begin alike share their work.
pub(crate) fn expecting<'a>(
    table: &'a Table,
    root: VariableId,
    budget: &'a Budget,
) -> Result<Lookout<'a>, Stop> {
    let mut predictions = Predictions::default();
    let mut chart = Chart::new(table, root, false, &mut predictions, budget)?;
    let mut successors = FxHashMap::default();
    let (mut outlook, mut expected) = (Vec::new(), FxHashMap::<_, Rc<[_]>>::default());
    Ok(Box::new(move |row| {
        budget.spend(row.len())?;
        let mut set = SetId::default();
        for &terminal in row {
            if let Entry::Vacant(unknown) = successors.entry((set, terminal)) {
                chart.scan(set, terminal, 0, &predictions);
                while let Some(completion) = chart.complete(&predictions, budget)? {
                    chart.admit(completion, &predictions);
                }
                unknown.insert(chart.seal(&mut predictions, budget)?);
            }
            set = successors[&(set, terminal)];
        }
        chart.outlook(set, &mut outlook);
        if !expected.contains_key(&outlook) {
            let mut all = Vec::from_iter(chart.expected(set, &predictions).map(|own| own.0));
            budget.spend(all.len())?;
            all.sort_unstable();
            all.dedup();
            expected.insert(outlook.clone(), all.into());
        }
        Ok(expected[&outlook].clone())
    }))
}
