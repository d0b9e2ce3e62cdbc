//! What several lints need to know of a grammar.

use std::cell::OnceCell;

use super::Subject;
use super::emptiness::Emptiness;
use crate::finding::Finding;
use crate::id::IdSet;
use crate::model::{Authorship, Grammar, Layer, SymbolId};
use crate::net::{Net, PlaceId, TransitionId, Traps};
use crate::read::Tolerance;
use crate::source::Span;
use crate::text::code;
use crate::translate::grammar::Role;
use crate::translate::{GrammarWay, System, Way, WayBack};

pub(super) struct Facts<'a> {
    pub(super) way: &'a GrammarWay<'a>,
    pub(super) grammar: &'a Grammar,
    pub(super) net: &'a Net,
    /// An undefined name counts as a terminal here, so that it causes nothing further.
    pub(super) unproductive: IdSet<PlaceId>,
    emptiness: OnceCell<Emptiness<'a>>,
}

impl<'a> Subject<'a> {
    /// `None` unless the document is a context-free grammar.
    pub(super) fn grammar(&self) -> Option<&Facts<'a>> {
        let gather = || {
            let System { way: Way::Grammar(way), net, .. } = self.system? else { return None };
            let rewritten: Vec<PlaceId> =
                net.places().filter(|&place| way.is_rewritten(place)).collect();
            let unproductive = net.place_set(Traps::new(net).split(&rewritten).trap);
            Some(Facts { way, grammar: way.grammar, net, unproductive, emptiness: OnceCell::new() })
        };
        self.facts.get_or_init(gather).as_ref()
    }
}

impl<'a> Facts<'a> {
    pub(super) fn emptiness(&self) -> &Emptiness<'a> {
        self.emptiness.get_or_init(|| Emptiness::new(self.way, self.net, |_| false))
    }

    pub(super) fn name(&self, symbol: SymbolId) -> String {
        code(self.grammar.name(symbol))
    }

    pub(super) fn tolerance(&self, layer: Layer) -> Tolerance {
        if layer == Layer::Syntax { self.way.engine.syntax } else { self.way.engine.lexical }
    }

    /// The layer of a symbol that has rules.
    pub(super) fn layer(&self, symbol: SymbolId) -> Layer {
        self.grammar.rules[self.grammar.rules_of(symbol)[0]].layer
    }

    /// The rule that a place is, with the span of its name, if the author has a hand in it.
    pub(super) fn own_rule(&self, place: PlaceId) -> Option<(Span, SymbolId)> {
        let Role::Symbol(symbol) = self.way.role(place) else { return None };
        let mut rules = self.grammar.rules_of(symbol).iter().map(|&rule| &self.grammar.rules[rule]);
        rules
            .find(|rule| rule.authorship != Authorship::Library)
            .map(|rule| (rule.name_span, symbol))
    }

    pub(super) fn finding(&self, code: &'static str, symbol: SymbolId, message: String) -> Finding {
        Finding::new(code, self.way.symbol_span(symbol), message).subject(self.grammar.name(symbol))
    }

    pub(super) fn step_span(&self, transition: TransitionId) -> Span {
        self.way.step_span(self.net, transition)
    }

    /// The steps from a variable to one of the symbols of an alternative, where all the others can vanish.
    pub(super) fn unit_steps(
        &self,
        is_solid: impl Fn(PlaceId) -> bool,
    ) -> Vec<(PlaceId, PlaceId, TransitionId)> {
        let net = self.net;
        let can_finish = |place| self.way.is_rewritten(place) && !self.unproductive.contains(place);
        let mut steps = Vec::new();
        for transition in net.transitions() {
            let mut solid = net.outputs(transition).iter().filter(|arc| is_solid(arc.place));
            let targets = match (solid.next(), solid.next()) {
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
