//! Rules that can never finish, and a start that cannot: `unproductive` and `empty-language`.
//!
//! A knot of rules is a cause if it could not finish even were everything outside it mended.

use super::Subject;
use super::facts::Facts;
use crate::finding::Finding;
use crate::graph::{Components, extend_closure};
use crate::id::{IdSet, Lists};
use crate::model::SymbolId;
use crate::net::{PlaceId, Subnet, Traps};
use crate::text::{code, listed};
use crate::translate::WayBack;
use crate::translate::grammar::place_of;

/// Labels of each kind on one finding.
const SHOWN: usize = 4;

pub(super) fn check(subject: &Subject<'_>, findings: &mut Vec<Finding>) {
    let Some(facts) = subject.grammar().filter(|facts| !facts.unproductive.is_empty()) else {
        return;
    };
    let (net, stuck) = (facts.net, &facts.unproductive);
    let blocked = stuck.iter().collect::<Vec<_>>();
    let needs = |place| {
        net.consumers(place)
            .iter()
            .flat_map(|&t| net.output_places(t))
            .filter(|&next| stuck.contains(next))
            .map(move |next| (place, next))
    };
    let components = Components::new(net.place_count(), blocked.iter().copied().flat_map(needs));
    let causes = Traps::new(net)
        .split_where(&blocked, |transition, place| {
            components.together(net.input(transition), place)
        })
        .trap;
    let knots = Lists::grouped(
        components.members.len(),
        causes.iter().map(|&place| (components.of[place], place)),
    );
    let is_empty = net.marked().any(|place| stuck.contains(place));
    let is_start = |symbol: &SymbolId| is_empty && facts.way.start.contains(symbol);

    let useful = Subnet::whole(net).avoiding(&blocked).below(net.marked());
    let reachable = Subnet::whole(net).below(net.marked());
    let spoilt = net.places().filter(|&place| {
        useful.contains(place) || stuck.contains(place) || !reachable.contains(place)
    });
    let mut sweep = Sweep {
        facts,
        components: &components,
        upwards: net.place_set(causes.iter().copied()),
        downwards: net.place_set(spoilt),
    };
    let (mut start_is_cause, mut culprits) = (false, Vec::new());
    for knot in knots.ids().map(|component| &knots[component]) {
        let owners = knot
            .iter()
            .filter_map(|&place| facts.way.owner(place))
            .map(place_of)
            .filter(|&owner| stuck.contains(owner));
        let mut rules: Vec<_> = owners.filter_map(|owner| facts.own_rule(owner)).collect();
        rules.sort_unstable_by_key(|&(span, symbol)| (!is_start(&symbol), span));
        rules.dedup();
        let Some(&(_, head)) = rules.first() else { continue };
        let names = listed(rules.iter().map(|&(_, symbol)| facts.name(symbol)), "and");
        let finding = match is_start(&head) {
            true => facts.finding(
                "empty-language",
                head,
                format!("the language is empty: {names} can never finish"),
            ),
            false => facts.finding("unproductive", head, format!("{names} can never finish")),
        };
        start_is_cause |= is_start(&head);
        culprits.push(head);
        let help = format!(
            "add an alternative that does not use {}",
            listed(rules.iter().map(|&(_, symbol)| facts.name(symbol)), "or")
        );
        findings.push(sweep.describe(finding, knot).help(help));
    }
    let start = facts.way.start.iter().find(|&&symbol| stuck.contains(place_of(symbol)));
    if let Some(&start) = start.filter(|_| is_empty && !start_is_cause) {
        let finding = facts.finding(
            "empty-language",
            start,
            format!("the language is empty: {} can never finish", facts.name(start)),
        );
        let culprits = culprits
            .into_iter()
            .filter(|&symbol| reachable.contains(place_of(symbol)))
            .map(|symbol| facts.name(symbol));
        findings
            .push(finding.label(format!("every way from here needs {}", listed(culprits, "or"))));
    }
}

/// Gives each rule that suffers from a cause to the first one that it is met from.
struct Sweep<'a, 'd> {
    facts: &'a Facts<'d>,
    components: &'a Components<PlaceId>,
    upwards: IdSet<PlaceId>,
    downwards: IdSet<PlaceId>,
}

impl Sweep<'_, '_> {
    fn describe(&mut self, mut finding: Finding, knot: &[PlaceId]) -> Finding {
        let (facts, net) = (self.facts, self.facts.net);
        let inside =
            |place| facts.unproductive.contains(place) && self.components.together(knot[0], place);
        let steps = knot.iter().flat_map(|&place| net.consumers(place));
        for &transition in steps.clone().take(SHOWN) {
            let Some(needed) = net.output_places(transition).find(|&place| inside(place)) else {
                continue;
            };
            let alternative = if net.consumers(net.input(transition)).len() == 1 {
                "its only alternative"
            } else {
                "this alternative"
            };
            let again = if needed == net.input(transition) { " again" } else { "" };
            let text =
                format!("{alternative} needs {}{again}", code(&facts.way.place_name(needed)));
            finding = finding.related(facts.way.use_span(net, transition, needed), text);
        }
        let users = knot
            .iter()
            .flat_map(|&place| net.producers(place).iter().map(move |&user| (user, place)));
        let users: Vec<_> = users
            .filter(|&(user, _)| !inside(net.input(user)) && facts.way.origin(user).is_some())
            .collect();
        for &(user, place) in users.iter().take(SHOWN / 2) {
            finding = finding
                .related(facts.way.use_span(net, user, place), "so this alternative never matches");
        }

        let (mut dependent, mut wasted) = (Vec::new(), Vec::new());
        let stuck_users = |place| {
            net.producers(place)
                .iter()
                .map(|&t| net.input(t))
                .filter(|&user| facts.unproductive.contains(user))
        };
        extend_closure(
            &mut self.upwards,
            knot.iter().flat_map(|&place| stuck_users(place)),
            |place| {
                dependent.push(place);
                stuck_users(place)
            },
        );
        let below = |place| net.consumers(place).iter().flat_map(|&t| net.output_places(t));
        extend_closure(
            &mut self.downwards,
            steps.flat_map(|&transition| net.output_places(transition)),
            |place| {
                wasted.push(place);
                below(place)
            },
        );
        for (places, one, several) in [
            (dependent, "cannot finish because of this", "cannot finish because of this"),
            (wasted, "is used only from here", "are used only from here"),
        ] {
            let mut rules: Vec<_> =
                places.into_iter().filter_map(|place| facts.own_rule(place)).collect();
            rules.sort_unstable();
            let names = listed(rules.iter().map(|&(_, symbol)| facts.name(symbol)), "and");
            finding.notes.extend(
                (!rules.is_empty())
                    .then(|| format!("{names} {}", if rules.len() == 1 { one } else { several })),
            );
        }
        finding
    }
}
