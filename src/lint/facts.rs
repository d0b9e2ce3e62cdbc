//! What several lints need to know of a grammar.

use std::cell::OnceCell;

use super::Subject;
use super::emptiness::Emptiness;
use crate::base::id::IdSet;
use crate::base::text::code;
use crate::model::{Authorship, Grammar, Layer, SymbolId};
use crate::petri::net::{Net, PlaceId, TransitionId, Traps};
use crate::read::Tolerance;
use crate::source::Span;
use crate::source::finding::Finding;
use crate::source::lint_code::LintCode;
use crate::translate::grammar::Role;
use crate::translate::{GrammarMap, Naming, SourceMap, System};

pub(super) struct Facts<'a> {
    pub(super) map: &'a GrammarMap<'a>,
    pub(super) grammar: &'a Grammar,
    pub(super) net: &'a Net,
    /// An undefined name counts as a terminal here, so that it causes nothing further.
    pub(super) unproductive: IdSet<PlaceId>,
    emptiness: OnceCell<Emptiness<'a>>,
    in_use: OnceCell<IdSet<SymbolId>>,
}

impl<'a> Subject<'a> {
    /// `None` unless the document is a context-free grammar.
    pub(super) fn grammar(&self) -> Option<&Facts<'a>> {
        let gather = || {
            let System { map: SourceMap::Grammar(map), net, .. } = self.system? else {
                return None;
            };
            let rewritten: Vec<PlaceId> =
                net.places().filter(|&place| map.is_rewritten(place)).collect();
            let unproductive = net.place_set(Traps::new(net).split(&rewritten).trap);
            Some(Facts {
                map,
                grammar: map.grammar,
                net,
                unproductive,
                emptiness: OnceCell::new(),
                in_use: OnceCell::new(),
            })
        };
        self.facts.get_or_init(gather).as_ref()
    }
}

impl<'a> Facts<'a> {
    pub(super) fn emptiness(&self) -> &Emptiness<'a> {
        self.emptiness.get_or_init(|| Emptiness::new(self.map, self.net, |_| false))
    }

    /// Whether the engine forgets this symbol, and so any fault in it, since nothing leads there.
    pub(super) fn is_dropped(&self, symbol: SymbolId) -> bool {
        self.map.engine.drops_unused_rules
            && !self.in_use.get_or_init(|| self.map.reachable()).contains(symbol)
    }

    pub(super) fn name(&self, symbol: SymbolId) -> String {
        code(self.grammar.name(symbol))
    }

    pub(super) fn tolerance(&self, layer: Layer) -> Tolerance {
        if layer == Layer::Syntax { self.map.engine.syntax } else { self.map.engine.lexical }
    }

    /// The layer of a symbol that has rules.
    pub(super) fn layer(&self, symbol: SymbolId) -> Layer {
        self.grammar.rules[self.grammar.rules_of(symbol)[0]].layer
    }

    /// The rule that a place is, with the span of its name, if the author has a hand in it.
    pub(super) fn own_rule(&self, place: PlaceId) -> Option<(Span, SymbolId)> {
        let Role::Symbol(symbol) = self.map.role(place) else { return None };
        let mut rules = self.grammar.rules_of(symbol).iter().map(|&rule| &self.grammar.rules[rule]);
        rules
            .find(|rule| rule.authorship != Authorship::Library)
            .map(|rule| (rule.name_span, symbol))
    }

    pub(super) fn finding(&self, code: LintCode, symbol: SymbolId, message: String) -> Finding {
        Finding::new(code, self.map.symbol_span(symbol), message).subject(self.grammar.name(symbol))
    }

    pub(super) fn step_span(&self, transition: TransitionId) -> Span {
        self.map.step_span(self.net, transition)
    }

    /// The steps from a variable to one of the symbols of an alternative, where all the others can vanish.
    pub(super) fn unit_steps(
        &self,
        is_never_empty: impl Fn(PlaceId) -> bool,
    ) -> Vec<(PlaceId, PlaceId, TransitionId)> {
        let net = self.net;
        let can_finish = |place| self.map.is_rewritten(place) && !self.unproductive.contains(place);
        let mut steps = Vec::new();
        for transition in net.transitions() {
            let mut never_empty =
                net.outputs(transition).iter().filter(|arc| is_never_empty(arc.place));
            let targets = match (never_empty.next(), never_empty.next()) {
                (None, _) => net.outputs(transition),
                (Some(only), None) if only.weight == 1 => std::slice::from_ref(only),
                _ => continue,
            };
            for arc in targets.iter().filter(|arc| can_finish(arc.place)) {
                steps.push((net.input(transition), arc.place, transition));
            }
        }
        steps
    }
}
