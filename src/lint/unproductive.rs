//! Rules that can never finish, and a start that cannot: `unproductive` and `empty-language`.
//!
//! A knot of rules is a cause if it could not finish even were everything outside it mended.

use std::collections::BTreeSet;

use super::facts::Facts;
use super::{Lint, Subject};
use crate::base::graph::{ComponentId, Components, extend_closure};
use crate::base::id::{IdSet, Lists};
use crate::base::text::{code, listed};
use crate::model::SymbolId;
use crate::petri::net::{Net, PlaceId, Subnet, Traps};
use crate::source::diagnostic::Severity;
use crate::source::finding::Finding;
use crate::source::lint_code::LintCode;
use crate::translate::Naming;
use crate::translate::grammar::place_of;

pub(super) const EMPTY_LANGUAGE: Lint = Lint {
    code: LintCode::declare("empty-language"),
    page: include_str!("../../docs/lints/empty-language.md"),
    default: Some(Severity::Error),
    check: None,
};

pub(super) const LINT: Lint = Lint {
    code: LintCode::declare("unproductive"),
    page: include_str!("../../docs/lints/unproductive.md"),
    default: Some(Severity::Error),
    check: Some(check),
};

/// The alternatives of a knot that get a label.
const SHOWN_ALTERNATIVES: usize = 4;

/// Its uses from outside that get one.
const SHOWN_USES: usize = 2;

fn check(subject: &Subject<'_>, findings: &mut Vec<Finding>) {
    let Some(facts) = subject.grammar().filter(|facts| !facts.unproductive.is_empty()) else {
        return;
    };
    let net = facts.net;
    let stuck = &facts.unproductive;
    let (components, knots) = knots(net, stuck);
    let reachable = Subnet::whole(net).below(net.marked());
    let mut sweep = Sweep::new(facts, &components, &knots, &reachable);
    let is_empty = net.marked().any(|place| stuck.contains(place));
    let starts = net.place_set(facts.map.start.iter().copied().map(place_of));
    let is_failed_start = |symbol| is_empty && starts.contains(place_of(symbol));
    // A rule that is only extended here may well finish by the part that is missing.
    let undefined = subject.input.findings.iter().filter(|told| told.code == LintCode::UNDEFINED);
    let partial: BTreeSet<_> = undefined.filter_map(|told| told.subject.as_deref()).collect();
    let mut is_partial = false;
    let mut culprits = Vec::new();
    let mut reported = net.place_set([]);
    for knot in knots.ids().map(|component| &knots[component]) {
        let owners = knot.iter().filter_map(|&place| facts.map.owner(place)).map(place_of);
        let mut rules = own_rules(facts, owners.filter(|&owner| stuck.contains(owner)));
        rules.sort_by_key(|&symbol| !is_failed_start(symbol));
        let Some(&head) = rules.first() else { continue };
        if rules.iter().any(|&rule| partial.contains(facts.grammar.name(rule))) {
            is_partial = true;
            continue;
        }
        // Each empty class in a rule is a knot of its own.
        if !reported.insert(place_of(head)) || facts.is_dropped(head) {
            continue;
        }
        let finding = if is_failed_start(head) {
            empty_language(facts, &rules)
        } else {
            facts.finding(
                LINT.code,
                head,
                format!("{} can never finish", names(facts, &rules, "and")),
            )
        };
        let help = if matches_nothing(net, knot) {
            "add an alternative that can match something".into()
        } else {
            format!("add an alternative that does not use {}", names(facts, &rules, "or"))
        };
        findings.push(sweep.describe(finding, knot, head).help(help));
        culprits.push(head);
    }
    if is_empty
        && !is_partial
        && !culprits.iter().any(|&symbol| is_failed_start(symbol))
        && let Some(&start) =
            facts.map.start.iter().find(|&&symbol| stuck.contains(place_of(symbol)))
    {
        culprits.retain(|&symbol| reachable.contains(place_of(symbol)));
        let label = format!("every way from here needs {}", names(facts, &culprits, "or"));
        findings.push(empty_language(facts, &[start]).label(label));
    }
}

/// The components in which stuck places need each other, and the members of each that are a cause.
fn knots(net: &Net, stuck: &IdSet<PlaceId>) -> (Components<PlaceId>, Lists<ComponentId, PlaceId>) {
    let places: Vec<PlaceId> = stuck.iter().collect();
    let needs = |&place: &PlaceId| {
        let needed = outputs(net, place).filter(|&next| stuck.contains(next));
        needed.map(move |next| (place, next))
    };
    let components = Components::new(net.place_count(), places.iter().flat_map(needs));
    let is_inner = |transition, place| components.together(net.input(transition), place);
    let causes = Traps::new(net).split_where(&places, is_inner).trap;
    let by_component = causes.iter().map(|&place| (components.of[place], place));
    let knots = Lists::grouped(components.members.len(), by_component);
    (components, knots)
}

/// Whether the knot is no recursion, but has no alternative at all, as an empty class has none.
fn matches_nothing(net: &Net, knot: &[PlaceId]) -> bool {
    net.consumers(knot[0]).is_empty()
}

/// What the alternatives of a place are made of.
fn outputs(net: &Net, place: PlaceId) -> impl Iterator<Item = PlaceId> + Clone {
    net.consumers(place).iter().flat_map(|&transition| net.output_places(transition))
}

/// The author's rules among the places, once each and in the order of the source.
fn own_rules(facts: &Facts<'_>, places: impl IntoIterator<Item = PlaceId>) -> Vec<SymbolId> {
    let rules: BTreeSet<_> = places.into_iter().filter_map(|place| facts.own_rule(place)).collect();
    rules.into_iter().map(|(_, symbol)| symbol).collect()
}

fn names(facts: &Facts<'_>, rules: &[SymbolId], conjunction: &str) -> String {
    listed(rules.iter().map(|&symbol| facts.name(symbol)), conjunction)
}

/// The first of the `rules` is a start.
fn empty_language(facts: &Facts<'_>, rules: &[SymbolId]) -> Finding {
    let message = format!("the language is empty: {} can never finish", names(facts, rules, "and"));
    facts.finding(EMPTY_LANGUAGE.code, rules[0], message)
}

/// Gives each rule that suffers from a cause to the first one that it is met from.
struct Sweep<'a, 'd> {
    facts: &'a Facts<'d>,
    components: &'a Components<PlaceId>,
    /// The places that are not, or no longer, to be listed as depending on a cause.
    upwards: IdSet<PlaceId>,
    /// Likewise for being used only from one.
    downwards: IdSet<PlaceId>,
}

impl<'a, 'd> Sweep<'a, 'd> {
    fn new(
        facts: &'a Facts<'d>,
        components: &'a Components<PlaceId>,
        knots: &Lists<ComponentId, PlaceId>,
        reachable: &IdSet<PlaceId>,
    ) -> Self {
        let net = facts.net;
        let stuck = &facts.unproductive;
        let causes = knots.ids().flat_map(|component| &knots[component]).copied();
        let useful = Subnet::whole(net).avoiding(&Vec::from_iter(stuck.iter())).below(net.marked());
        let is_wasted =
            |place| reachable.contains(place) && !useful.contains(place) && !stuck.contains(place);
        let downwards = net.place_set(net.places().filter(|&place| !is_wasted(place)));
        Self { facts, components, upwards: net.place_set(causes), downwards }
    }

    /// `head` is the rule that the finding is on.
    fn describe(&mut self, finding: Finding, knot: &[PlaceId], head: SymbolId) -> Finding {
        let facts = self.facts;
        let mut finding = self.label_uses(self.label_alternatives(finding, knot), knot);
        let mut dependent = own_rules(facts, self.dependent(knot));
        dependent.retain(|&rule| rule != head);
        if !dependent.is_empty() {
            finding = finding
                .note(format!("{} cannot finish because of this", names(facts, &dependent, "and")));
        }
        let wasted = own_rules(facts, self.wasted(knot));
        if !wasted.is_empty() {
            let verb = if wasted.len() == 1 { "is" } else { "are" };
            finding = finding
                .note(format!("{} {verb} used only from here", names(facts, &wasted, "and")));
        }
        finding
    }

    fn is_inside(&self, knot: &[PlaceId], place: PlaceId) -> bool {
        self.facts.unproductive.contains(place) && self.components.together(knot[0], place)
    }

    fn label_alternatives(&self, mut finding: Finding, knot: &[PlaceId]) -> Finding {
        let Facts { map, net, .. } = self.facts;
        let alternatives = knot.iter().flat_map(|&place| net.consumers(place));
        for &transition in alternatives.take(SHOWN_ALTERNATIVES) {
            let rule = net.input(transition);
            let Some(needed) = net.output_places(transition).find(|&own| self.is_inside(knot, own))
            else {
                continue;
            };
            let which = if net.consumers(rule).len() == 1 { "its only" } else { "this" };
            let again = if needed == rule { " again" } else { "" };
            let text =
                format!("{which} alternative needs {}{again}", code(&map.place_name(needed)));
            finding = finding.related(map.use_span(net, transition, needed), text);
        }
        finding
    }

    fn label_uses(&self, mut finding: Finding, knot: &[PlaceId]) -> Finding {
        let Facts { map, net, .. } = self.facts;
        let uses = knot
            .iter()
            .flat_map(|&place| net.producers(place).iter().map(move |&user| (user, place)));
        let from_outside = uses.filter(|&(user, _)| {
            !self.is_inside(knot, net.input(user)) && map.origin(user).is_some()
        });
        for (user, place) in from_outside.take(SHOWN_USES) {
            finding = finding
                .related(map.use_span(net, user, place), "so this alternative never matches");
        }
        finding
    }

    /// The stuck places that lead to the knot, and that no earlier knot has claimed.
    fn dependent(&mut self, knot: &[PlaceId]) -> Vec<PlaceId> {
        let Facts { net, unproductive, .. } = self.facts;
        let stuck_users = |place| {
            let users = net.producers(place).iter().map(|&transition| net.input(transition));
            users.filter(|&user| unproductive.contains(user))
        };
        claim(&mut self.upwards, knot, stuck_users)
    }

    /// The places that could finish but are only in alternatives that cannot, likewise.
    fn wasted(&mut self, knot: &[PlaceId]) -> Vec<PlaceId> {
        let net = self.facts.net;
        claim(&mut self.downwards, knot, |place| outputs(net, place))
    }
}

/// Adds to `claimed` all that `next` leads to from the knot, and returns what was new.
fn claim<Next: Iterator<Item = PlaceId>>(
    claimed: &mut IdSet<PlaceId>,
    knot: &[PlaceId],
    next: impl Fn(PlaceId) -> Next,
) -> Vec<PlaceId> {
    let mut new = Vec::new();
    extend_closure(claimed, knot.iter().flat_map(|&place| next(place)), |place| {
        new.push(place);
        next(place)
    });
    new
}
