//! What the lints on order share: the analysis of an engine's expressions, and texts that go wrong.

use rustc_hash::FxHashSet;

use super::trials::{Text, Trials};
use crate::base::budget::Stop;
use crate::base::id::{IdSet, IdVec};
use crate::base::limits;
use crate::grammar::peg::{Analysis, Commitment, Expression, ExpressionId, Letters, Link, Wish};
use crate::model::{ExprId, Grammar, Layer, SymbolId, SymbolKind};
use crate::question::example;
use crate::question::parse::{Fate, Reading, Token, Tree};
use crate::read::Parsing;
use crate::source::finding::Finding;
use crate::translate::text::{Dissection, LarkTerminals};

/// The rules around a fault that are tried as the start, if no text for the grammar's own is found.
const INNER_STARTS: usize = 4;

pub(super) struct Study<'a, 's> {
    pub(super) trials: Trials<'a, 's>,
    pub(super) parts: &'a Dissection,
    pub(super) analysis: Analysis<'a>,
    /// The expressions to which a text from the start has proved too hard to find.
    remote: FxHashSet<ExpressionId>,
    entries: IdSet<ExpressionId>,
    /// Those of the entries at which a text begins with no `--start`.
    starts: IdSet<ExpressionId>,
}

/// A text that `parse` has confirmed to go wrong.
pub(super) struct Example {
    /// From the outermost expression down to the fault.
    pub(super) route: Vec<Link>,
    pub(super) harm: Harm,
    /// As a message shows it.
    pub(super) text: String,
}

impl Example {
    pub(super) fn note(&self) -> String {
        let outcome = match self.harm {
            Harm::Rejected => "is rejected",
            Harm::Misread => "is accepted, but read in another way",
            Harm::Admitted => "is accepted, although a `!` is there to keep it out",
        };
        format!("{} {outcome}", self.text)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Harm {
    Rejected,
    /// It is accepted, but not as the faulty part would have it.
    Misread,
    /// A negative lookahead lets it through.
    Admitted,
}

/// A repetition or an end, after which something cannot match.
pub(super) struct Blockage {
    pub(super) blocker: ExpressionId,
    /// The one of its bodies that matches instead.
    pub(super) body: ExpressionId,
    pub(super) follower: ExpressionId,
    /// The number of links from the part that is followed down to the blocker.
    pub(super) depth: usize,
    pub(super) example: Example,
}

/// Runs `check` if the engine keeps the first match: of pest's rules, or of Lark's terminals.
pub(super) fn run(
    trials: Trials<'_, '_>,
    findings: &mut Vec<Finding>,
    check: impl FnOnce(&mut Study<'_, '_>, &mut Vec<Finding>) -> Result<(), Stop>,
) -> Result<(), Stop> {
    let Trials { map, grammar, budget, .. } = trials;
    let parts = &match map.engine.parsing {
        parsing if !parsing.keeps_first_match() => return Ok(()),
        // The translation recurses, and suffixes may pile up without brackets.
        Parsing::Peg if nesting(grammar) > limits::NESTING => return Err(Stop::Work),
        Parsing::Peg => Dissection::of_rules(grammar, &entries(&trials)),
        _ => {
            let (mut tokens, mut stack) = (Vec::new(), Vec::new());
            let in_use = map.reachable();
            for rule in grammar
                .rules
                .values()
                .iter()
                .filter(|rule| rule.layer == Layer::Syntax && in_use.contains(rule.symbol))
            {
                grammar.for_each_use(rule.symbol, &mut stack, |symbol, _| tokens.push(symbol));
            }
            // A string has no order within it.
            tokens.retain(|&own| grammar.kind(own) == SymbolKind::Lexical);
            Dissection::of_terminals(
                grammar,
                &LarkTerminals::new(grammar, tokens, budget)?,
                budget,
            )?
        }
    };
    let kinds = parts.kinds_of_character().map_err(|_| Stop::Work)?;
    let mut letters = Vec::from_iter(kinds.iter().filter_map(example));
    letters.sort_by_key(|&own| {
        (
            !own.is_ascii_lowercase(),
            !own.is_ascii_alphanumeric(),
            !own.is_ascii_graphic(),
            own != ' ',
            own,
        )
    });
    let letters = Letters::from(letters);
    let analysis = Analysis::new(&parts.peg.expressions, &letters, parts.commitment, budget)?;
    let start_count =
        if parts.commitment == Commitment::Final { map.start.len() } else { parts.entries.len() };
    let [entries, starts] = [&parts.entries[..], &parts.entries[..start_count]]
        .map(|own| IdSet::of(parts.peg.expressions.len(), own.iter().copied()));
    let mut study =
        Study { trials, parts, analysis, remote: FxHashSet::default(), entries, starts };
    check(&mut study, findings)?;
    if study.analysis.is_cut_short { Err(Stop::Work) } else { Ok(()) }
}

fn nesting(grammar: &Grammar) -> usize {
    let mut depths = IdVec::filled(grammar.expr_count(), 0);
    for expr in grammar.exprs() {
        depths[expr] =
            grammar.children(expr).iter().map(|&part| depths[part] + 1).max().unwrap_or(0);
    }
    depths.values().iter().copied().max().unwrap_or(0)
}

/// The starts, and then the rules that no other uses, since Rust code may call any.
fn entries(trials: &Trials<'_, '_>) -> Vec<SymbolId> {
    let mut covered = trials.grammar.used_by_others();
    trials.map.start.iter().for_each(|&start| _ = covered.insert(start));
    let others = trials.map.written().map(|(own, _)| own).filter(|&own| !covered.contains(own));
    trials.map.start.iter().copied().chain(others).collect()
}

impl<'a> Study<'a, '_> {
    pub(super) fn parts_of(&self, id: ExpressionId) -> &'a [ExpressionId] {
        self.parts.peg.expressions[id].parts()
    }

    /// The node that an expression was written as, or else that of the first part of it that can fail.
    pub(super) fn origin(&self, id: ExpressionId) -> Option<ExprId> {
        let inner = |&id: &ExpressionId| {
            self.parts_of(id).iter().copied().find(|&part| self.analysis.can_fail(part))
        };
        let mut inwards = std::iter::successors(Some(id), inner)
            .take_while(|id| !self.parts.names.contains_key(id));
        inwards.find_map(|id| self.parts.peg.origins.get(&id).copied())
    }

    /// The innermost rule on a route.
    pub(super) fn owner(&self, route: &[Link]) -> &'a str {
        let owner = route.iter().rev().find_map(|link| self.parts.names.get(&link.whole));
        owner.map_or("", |&symbol| self.trials.grammar.name(symbol))
    }

    /// A text that is meant to pass the fault at the end of `wish.route`. One that is accepted counts
    /// if its tree `is_misread`.
    pub(super) fn example(
        &mut self,
        wish: Wish<'_>,
        is_misread: impl Fn(&Tree) -> bool,
    ) -> Result<Option<Example>, Stop> {
        let Dissection { peg, names, end, commitment, .. } = self.parts;
        let (entries, starts) = (&self.entries, &self.starts);
        let (analysis, part) = (&mut self.analysis, wish.route[0].whole);
        let route = (analysis.route(part, |id| starts.contains(id), false))
            .or_else(|| analysis.route(part, |id| starts.contains(id), true))
            .or_else(|| analysis.route(part, |id| entries.contains(id), true))
            .or_else(|| analysis.route(part, |id| names.contains_key(&id), true));
        let Some(route) = route.map(|route| [&route, wish.route].concat()) else { return Ok(None) };
        let sign = |link: &Link| match peg.expressions[link.whole] {
            Expression::Lookahead { holds, .. } => Some(holds),
            _ => None,
        };
        // Most faults in a lookahead do no harm, which shows sooner without all that is around it.
        if let Some(depth) = route.iter().rposition(|link| sign(link).is_some())
            && analysis.text(Wish { route: &route[depth..], ..wish }, None).is_none()
        {
            return Ok(None);
        }
        let is_start = starts.contains(route[0].whole);
        let around = if wish.yields {
            self.follower(&route).map_or(0, |(depth, _)| depth + 1)
        } else {
            route.len()
        };
        let inner = (usize::from(is_start)..around)
            .rev()
            .filter(|&depth| names.contains_key(&route[depth].whole));
        let tries_start = is_start && !self.remote.contains(&part);
        let was_cut_short = std::mem::take(&mut self.analysis.is_cut_short);
        for depth in tries_start.then_some(0).into_iter().chain(inner.take(INNER_STARTS)) {
            if self.analysis.is_cut_short {
                self.remote.insert(part);
            }
            let (wish, name) =
                (Wish { route: &route[depth..], ..wish }, names[&route[depth].whole]);
            let signs = Vec::from_iter(wish.route.iter().filter_map(sign));
            let is_token = *commitment == Commitment::Backtracking;
            let is_plain = signs.len() < if is_token { 1 } else { 2 };
            let Some(text) = is_plain.then(|| self.analysis.text(wish, Some(*end))).flatten()
            else {
                continue;
            };
            let spelt =
                if is_token { self.trials.sentence_with(name, text)? } else { Some((text, 0..0)) };
            let Some((text, token)) = spelt else { continue };
            let text = Text { text, start: (depth > 0 || !is_start).then_some(name) };
            let Some(Reading { fate, tokens }) = self.trials.read(&text)? else { continue };
            let is_cut_short =
                |own: &Token| own.range.start == token.start && own.range.end < token.end;
            let (harm, is_harmed) = match fate {
                _ if signs == [false] => (Harm::Admitted, matches!(fate, Fate::Accepted(_))),
                Fate::Rejected(own) => (Harm::Rejected, !is_token || token.contains(&own.at.start)),
                Fate::Accepted(Some(tree)) if !is_token => (Harm::Misread, is_misread(&tree)),
                _ => (Harm::Misread, tokens.iter().any(is_cut_short)),
            };
            self.analysis.is_cut_short = was_cut_short;
            return Ok(is_harmed.then(|| Example { route, harm, text: self.trials.show(&text) }));
        }
        self.analysis.is_cut_short |= was_cut_short;
        Ok(None)
    }

    /// The first thing after a route that can fail, with the depth of the link that it follows.
    pub(super) fn follower(&self, route: &[Link]) -> Option<(usize, ExpressionId)> {
        route.iter().enumerate().rev().find_map(|(depth, link)| {
            let Expression::Sequence(parts) = &self.parts.peg.expressions[link.whole] else {
                return None;
            };
            Some((
                depth,
                *parts[link.index + 1..].iter().find(|&&part| self.analysis.can_fail(part))?,
            ))
        })
    }

    /// The places where nothing can follow one of the `blockers`, each of which is past only when
    /// none of its bodies matches.
    pub(super) fn blockages(
        &mut self,
        blockers: &[(ExpressionId, Vec<ExpressionId>)],
    ) -> Result<Vec<Blockage>, Stop> {
        let (mut proved, mut lenient) = (Vec::new(), FxHashSet::default());
        for (blocker, bodies) in blockers {
            for (route, body) in self.analysis.swallowings(*blocker, bodies) {
                let skip = self.parts.skip.iter().filter(|(skip, _)| skip == blocker);
                lenient.extend(skip.flat_map(|(_, loops)| loops).chain([blocker]));
                proved.push((*blocker, bodies[body], route));
            }
        }
        // A rule that is used although it ends the input mostly begins it too.
        if self.parts.ends.iter().any(|(end, _)| lenient.contains(end)) {
            let all = self.parts.peg.expressions.iter();
            lenient
                .extend(all.filter(|(_, own)| matches!(own, Expression::Start)).map(|own| own.0));
        }
        let mut found = Vec::new();
        for (blocker, body, route) in proved {
            let wish = Wish { route: &route, yields: true, lenient: &lenient };
            // What is skipped before a round may be just what the round would have skipped by hand.
            let is_before_round =
                route[0].index == 0 && self.parts.skip.iter().any(|(skip, _)| *skip == blocker);
            let Some(example) = self.example(wish, |_| !is_before_round)? else { continue };
            found.extend(self.follower(&example.route).map(|(_, follower)| Blockage {
                blocker,
                body,
                follower,
                depth: route.len(),
                example,
            }));
        }
        Ok(found)
    }
}
