//! A grammar as `tree-sitter generate` prepares it: tokens, and productions with their precedences.

mod expansion;
mod lexicon;

use rustc_hash::FxHashMap;

use self::expansion::Expansion;
pub(crate) use self::lexicon::Lexicon;
use super::lr_grammar::LrDraft;
use super::{LrGrammar, ProductionMap, Shape};
use crate::base::budget::{Budget, Stop};
use crate::base::id::{IdSet, IdVec, Lists};
use crate::grammar::lr::{Canonical, Construction, Method, Table};
use crate::grammar::{ProductionId, Symbol, TerminalId, VariableId};
use crate::model::{Associativity, ExprId, Grammar, Presence, SymbolId};
use crate::source::Span;

/// Follows a rule that is an extra. No text is read as this.
pub(crate) const END_OF_EXTRA: TerminalId = TerminalId::UNKNOWN;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Level<'a> {
    Number(i64),
    Label(&'a str),
}

/// What holds at one symbol of a production. The level and the side count once it is matched.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(crate) struct Slot<'a> {
    pub(crate) level: Option<Level<'a>>,
    pub(crate) side: Option<Associativity>,
    /// Which of the sets of reserved words.
    pub(crate) reserved: usize,
}

impl Slot<'_> {
    fn or(self, outer: Self) -> Self {
        Self { level: self.level.or(outer.level), side: self.side.or(outer.side), ..self }
    }
}

pub(crate) struct TreeSitterGrammar<'a> {
    pub(crate) lexicon: Lexicon,
    pub(crate) canonical: Canonical,
    pub(crate) map: ProductionMap,
    /// For each start, it and then [`TerminalId::END`].
    pub(crate) roots: Vec<ProductionId>,
    /// Any rule that is an extra, and then [`END_OF_EXTRA`].
    pub(crate) extra_root: ProductionId,
    pub(crate) slots: Lists<ProductionId, Slot<'a>>,
    pub(crate) weights: IdVec<ProductionId, i64>,
    /// The author's alternatives that a production goes through.
    pub(crate) passages: Lists<ProductionId, ExprId>,
    pub(crate) spans: IdVec<ProductionId, Span>,
    /// The rule of each variable that has one.
    pub(crate) rules: FxHashMap<VariableId, SymbolId>,
}

impl<'a> TreeSitterGrammar<'a> {
    pub(crate) fn new(
        grammar: &'a Grammar,
        starts: &[SymbolId],
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let mut draft = LrDraft::new(grammar, starts, Method::default());
        let roots = draft.productions.heads.ids().collect();
        let lexicon = Lexicon::new(grammar, starts, &mut draft.map)?;
        let mut expansion = Expansion::new(draft, &lexicon, budget);
        starts.iter().for_each(|&start| _ = expansion.variable(start));
        let extras = Vec::from_iter(lexicon.extra_rules.iter().map(|&own| expansion.variable(own)));
        let ways = expansion.run()?;
        let Expansion { mut draft, rules, .. } = expansion;

        let [root, any_extra] = [(); 2].map(|()| draft.productions.add_variable());
        let mut add_unwritten = |head, body: &[Symbol]| {
            let body = body.iter().map(|&own| (own, ExprId::default())).collect();
            draft.add(head, body, Shape::Flat, Span::default())
        };
        let extra_root =
            add_unwritten(root, &[Symbol::Variable(any_extra), Symbol::Terminal(END_OF_EXTRA)]);
        extras.iter().for_each(|&own| _ = add_unwritten(any_extra, &[Symbol::Variable(own)]));
        let (mut slots, mut passages) = (Lists::default(), Lists::default());
        let mut weights = IdVec::filled(draft.productions.heads.len(), 0);
        for production in draft.productions.heads.ids() {
            slots.push(draft.productions.bodies[production].iter().map(|_| Slot::default()));
            passages.push([]);
        }

        let steps = ways.values().iter().flatten().flat_map(|way| &way.steps);
        let used = IdSet::of(ways.len(), steps.filter_map(|step| step.0.variable()).chain(extras));
        let supertypes = grammar.declarations.supertypes.iter();
        let supertypes =
            IdSet::of(grammar.symbol_count(), supertypes.filter_map(|own| grammar.resolve(own)));
        for (head, ways) in ways.iter() {
            let rule = rules.get(&head).map(|&own| &grammar.rules[grammar.rules_of(own)[0]]);
            let shown = rule.filter(|own| own.presence == Presence::Shown).map(|own| own.symbol);
            let shape =
                shown.filter(|&own| !supertypes.contains(own)).map_or(Shape::Flat, Shape::Node);
            for way in ways {
                if way.steps.is_empty() && used.contains(head) {
                    return Err(Stop::Beyond("a rule or a repetition can be empty".into()));
                }
                let body = way.steps.iter().map(|&(symbol, expr, _)| (symbol, expr)).collect();
                let written = way.steps.first().map(|&(_, expr, _)| grammar.span(expr));
                let span = rule.map(|rule| rule.name_span).or(written).unwrap_or_default();
                draft.add(head, body, shape, span);
                slots.push(way.steps.iter().map(|&(.., slot)| slot));
                passages.push(way.passages.iter().copied());
                weights.push(way.weight);
            }
        }
        let LrDraft { productions, map, spans, .. } = draft;
        let canonical = Canonical::new(productions, map.terminals.len(), budget)?;
        Ok(Self {
            lexicon,
            canonical,
            map,
            roots,
            extra_root,
            slots,
            weights,
            passages,
            spans,
            rules,
        })
    }

    /// A whole table, with no conflict settled. It takes the map. A production is shown by its last
    /// symbol, since the others may come from another rule that is inlined.
    pub(crate) fn take_table(
        &mut self,
        grammar: &Grammar,
        construction: Construction,
        budget: &Budget,
    ) -> Result<LrGrammar, Stop> {
        let (productions, map) =
            (self.canonical.productions.clone(), std::mem::take(&mut self.map));
        let root = self.roots.first().map(|&first| productions.heads[first]).unwrap_or_default();
        let mut spans = self.spans.clone();
        for production in spans.ids().skip(self.roots.len()) {
            if let Some(&last) = map.uses[production].last() {
                spans[production] = grammar.span(last);
            }
        }
        let method = Method { construction, splits: true, ..Method::default() };
        let table = Table::new(productions, root, map.terminals.len(), method, budget)?;
        let (guards, expectations) = Default::default();
        Ok(LrGrammar { table, map, spans, guards, passages: self.passages.clone(), expectations })
    }
}
