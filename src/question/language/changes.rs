//! The lines in which two grammars differ, and those of them that a sentence passes through.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::judge::Judge;
use crate::base::id::IdSet;
use crate::model::{Authorship, Expr, ExprId, Layer, Mark, Precedence, Rule, SymbolId, SymbolKind};
use crate::question::evidence::{Difference, Side};
use crate::question::parse::{Detail, Fate, NodeKind, Reading};
use crate::read::Parsing;
use crate::source::Span;
use crate::translate::comparison::{Half, Outline};

/// A piece of one side, and what the other has in its place.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Change {
    pub(super) side: Side,
    pub(super) span: Span,
    pub(super) other: Counterpart,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Counterpart {
    Instead(Span),
    /// The name of a rule that has nothing like it.
    Lacking(Span),
    None,
}

fn rules<'a>(
    half: &Half<'a>,
    symbol: SymbolId,
) -> impl Iterator<Item = &'a Rule> + Clone + use<'a> {
    let grammar = half.grammar;
    grammar.rules_of(symbol).iter().map(move |&rule| &grammar.rules[rule])
}

/// Each with its outline.
fn alternatives(half: &Half<'_>, symbol: SymbolId) -> Vec<(ExprId, String)> {
    let all = rules(half, symbol).flat_map(|rule| half.grammar.alternatives(rule.body));
    all.map(|own| (own, Outline::shallow(half, own))).collect()
}

fn namesake(halves: &[Half<'_>; 2], side: Side, symbol: SymbolId) -> Option<SymbolId> {
    let [own, other] = [side, side.other()].map(|side| halves[side as usize].grammar);
    other.find(SymbolKind::Variable, own.name(symbol)).filter(|&own| other.kind(own).has_rules())
}

/// The length of two outlines, without what they share at their start and at their end.
fn distance(one: &str, other: &str) -> usize {
    let is_same = |(one, other): &(u8, u8)| one == other;
    let shared = one.bytes().zip(other.bytes()).take_while(is_same).count()
        + one.bytes().rev().zip(other.bytes().rev()).take_while(is_same).count();
    one.len() + other.len() - 2 * shared.min(one.len()).min(other.len())
}

/// How a rule of one side differs from its namesake, in the alternatives that `counts`.
pub(super) fn of_rule(
    halves: &[Half<'_>; 2],
    side: Side,
    symbol: SymbolId,
    counts: impl Fn(ExprId) -> bool,
) -> Vec<Change> {
    let [half, other] = [side, side.other()].map(|side| &halves[side as usize]);
    // An imported rule counts too, if it has lines to show.
    let has_lines = |rule: &&Rule| {
        let span = half.grammar.span(rule.body);
        let is_in_file = half.sources.files().iter().any(|file| file.holds(span));
        rule.authorship != Authorship::Inline && span != Span::default() && is_in_file
    };
    let is_written = |rule: &&Rule| rule.authorship == Authorship::Written;
    let all = rules(half, symbol);
    let Some(first) = all.clone().find(is_written).or_else(|| all.clone().find(has_lines)) else {
        return Vec::new();
    };
    let twin = namesake(halves, side, symbol);
    let their_first = twin.and_then(|twin| rules(other, twin).next());
    let (own, theirs) =
        (alternatives(half, symbol), twin.map_or(Vec::new(), |to| alternatives(other, to)));
    let lone = |all: &[(ExprId, String)], others: &[(ExprId, String)]| {
        let others = FxHashSet::from_iter(others.iter().map(|(_, outline)| outline));
        Vec::from_iter(all.iter().filter(|(_, outline)| !others.contains(outline)).cloned())
    };
    let (only_own, only_theirs) = (lone(&own, &theirs), lone(&theirs, &own));
    let change = |(expr, outline): &(ExprId, String)| {
        let nearest = only_theirs.iter().min_by_key(|(_, other)| distance(outline, other));
        let instead = nearest.map(|&(own, _)| Counterpart::Instead(other.grammar.span(own)));
        let lacking = their_first.map(|rule| Counterpart::Lacking(rule.name_span));
        let other = instead.or(lacking).unwrap_or(Counterpart::None);
        Change { side, span: half.grammar.span(*expr), other }
    };
    let mut changes =
        Vec::from_iter(only_own.iter().filter(|(own, _)| counts(*own)).take(8).map(change));
    // What is left is the order of the alternatives, and what is said of the rule as a whole.
    let whole = |half: &Half<'_>, rule: &Rule| {
        let is_ordered = half.parsing == Parsing::Peg || rule.layer != Layer::Syntax;
        let body = is_ordered.then(|| Outline::shallow(half, rule.body));
        (body, rule.layer, rule.priority, rule.atomicity)
    };
    if let Some(theirs) = their_first.filter(|_| only_own.is_empty() && only_theirs.is_empty())
        && half.parsing == other.parsing
        && whole(half, first) != whole(other, theirs)
    {
        let span = |half: &Half<'_>, rule: &Rule| rule.name_span.to(half.grammar.span(rule.body));
        let other = Counterpart::Instead(span(other, theirs));
        changes.push(Change { side, span: span(half, first), other });
    }
    changes
}

/// What a side has made of a sentence.
#[derive(Default)]
struct Passage {
    /// The rules and tokens, each with its text if that is known.
    symbols: Vec<(SymbolId, Option<Range<u32>>)>,
    alternatives: FxHashSet<ExprId>,
    /// Where it is rejected.
    stop: Option<u32>,
}

impl Passage {
    fn of(judge: &mut Judge<'_>, side: Side, difference: &Difference) -> Self {
        let (grammar, mut this) = (judge.halves[side as usize].grammar, Self::default());
        let detail = Detail { tokens: true, tree: true };
        let text = judge.text_for(side, difference);
        match text.and_then(|text| judge.read(side, &text, detail).ok()?) {
            Some(Reading { fate, tokens }) => {
                let tokens =
                    tokens.into_iter().filter_map(|own| Some((own.symbol?, Some(own.range))));
                this.symbols.extend(tokens);
                match fate {
                    Fate::Accepted(Some(tree)) => {
                        this.alternatives.extend(tree.alternatives.iter());
                        for (kind, range) in tree.nodes.values() {
                            if let NodeKind::Rule(symbol) = *kind {
                                this.symbols.push((symbol, Some(range.clone())));
                            }
                        }
                    }
                    Fate::Rejected(rejection) => this.stop = Some(rejection.at.start),
                    Fate::Accepted(None) | Fate::Open(_) => {}
                }
            }
            None if side == difference.side => {
                let written = &judge.plan.views[0].grammar.alternatives;
                let steps = judge.derivation(difference).into_iter().flatten();
                this.alternatives.extend(steps.filter_map(|step| written.get(&step.reduction()?)));
            }
            None => {}
        }
        // Some rules make no node, and nor do the fragments of a token.
        let is_used = |rule: &&Rule| {
            grammar.alternatives(rule.body).any(|own| this.alternatives.contains(&own))
        };
        let used =
            Vec::from_iter(grammar.rules.values().iter().filter(is_used).map(|rule| rule.symbol));
        let tokens = this.symbols.iter().map(|&(own, _)| own);
        let tokens = tokens.filter(|&own| grammar.kind(own) == SymbolKind::Lexical);
        let fragments = grammar.reachable_from(tokens);
        this.symbols.extend(used.into_iter().chain(fragments.iter()).map(|own| (own, None)));
        this
    }

    /// Its changes, first those of the smallest rules around the place where it is rejected.
    fn changes(mut self, halves: &[Half<'_>; 2], side: Side, stop: Option<u32>) -> Vec<Change> {
        let half = &halves[side as usize];
        self.symbols.sort_by_key(|(_, range)| {
            let is_around =
                |own: &Range<u32>| stop.is_some_and(|at| own.start <= at && at <= own.end);
            (!range.as_ref().is_some_and(is_around), range.as_ref().map_or(usize::MAX, Range::len))
        });
        let mut seen = IdSet::none(half.grammar.symbol_count());
        let symbols = self.symbols.iter().map(|&(own, _)| own).filter(|&own| seen.insert(own));
        let changes = symbols.flat_map(|symbol| {
            let is_token = half.grammar.kind(symbol) == SymbolKind::Lexical;
            of_rule(halves, side, symbol, |own| is_token || self.alternatives.contains(&own))
        });
        let mut changes = Vec::from_iter(changes);
        // A rule that only one side has is reached through one that has changed.
        changes.sort_by_key(|own| own.other == Counterpart::None);
        changes
    }
}

/// The changes that a difference may be put down to, the likeliest first.
pub(super) fn behind(judge: &mut Judge<'_>, difference: &Difference) -> Vec<Change> {
    let (halves, side) = (judge.halves, difference.side);
    let rejected = Passage::of(judge, side.other(), difference);
    let stop = rejected.stop;
    let mut changes = Passage::of(judge, side, difference).changes(halves, side, stop);
    if Half::is_port(halves) {
        changes.truncate(1);
        changes.iter_mut().for_each(|change| change.other = Counterpart::None);
        return changes;
    }
    changes.extend(rejected.changes(halves, side.other(), stop));
    if changes.is_empty() {
        changes.extend(of_levels(halves));
    }
    // What a lookahead or an exception names is in no tree, and nor is an alternative that wins.
    for side in [side.other(), side] {
        let Half { grammar, starts, .. } = halves[side as usize];
        if changes.is_empty() {
            let reached = grammar.reachable_from(starts.iter().chain(&grammar.roots).copied());
            changes.extend(reached.iter().flat_map(|own| of_rule(halves, side, own, |_| true)));
        }
    }
    changes
}

/// For each name that has a level of precedence, its height among those that both sides have, and
/// how it groups.
fn levels<'a>(halves: &[Half<'a>; 2], side: Side) -> FxHashMap<&'a str, impl PartialEq + use<'a>> {
    let [own, other] =
        [side, side.other()].map(|side| &halves[side as usize].grammar.declarations.levels);
    let theirs =
        FxHashSet::from_iter(other.iter().flat_map(|level| &level.tokens).map(|own| &own.text));
    let (mut all, mut below) = (FxHashMap::default(), 0);
    for level in own {
        all.extend(level.tokens.iter().map(|own| (&*own.text, (below, level.associativity))));
        below += level.tokens.iter().filter(|own| theirs.contains(&own.text)).count();
    }
    all
}

/// The levels of precedence that have a token which the other side ranks in another way.
fn of_levels(halves: &[Half<'_>; 2]) -> Vec<Change> {
    let ranks = Side::BOTH.map(|side| levels(halves, side));
    let line = |side: Side, name: &str| {
        let mut levels = halves[side as usize].grammar.declarations.levels.iter();
        let level = levels.find(|level| level.tokens.iter().any(|own| &*own.text == name))?;
        Some(level.tokens.iter().fold(level.span, |span, token| span.to(token.span)))
    };
    let mut changes = Vec::new();
    for side in [Side::Right, Side::Left] {
        for level in &halves[side as usize].grammar.declarations.levels {
            let mut names = level.tokens.iter().map(|own| &*own.text);
            if let Some(name) = names.find(|name| ranks[0].get(name) != ranks[1].get(name)) {
                let other =
                    line(side.other(), name).map_or(Counterpart::None, Counterpart::Instead);
                changes.extend(line(side, name).map(|span| Change { side, span, other }));
            }
        }
    }
    changes
}

/// The alternatives of a side that a parser with conflicts may treat in another way than the other
/// side's does: those that have changed, and those with a token of another precedence.
pub(super) fn reranked(halves: &[Half<'_>; 2], side: Side) -> FxHashSet<ExprId> {
    let [half, other] = [side, side.other()].map(|side| &halves[side as usize]);
    let mut all = FxHashSet::default();
    let has_tables =
        matches!(half.parsing, Parsing::Bison | Parsing::LarkLalr | Parsing::TreeSitter);
    if !has_tables || half.parsing != other.parsing {
        return all;
    }
    let (grammar, ranks) = (half.grammar, Side::BOTH.map(|side| levels(halves, side)));
    let has_moved = |name: &str| ranks[0].get(name) != ranks[1].get(name);
    for symbol in grammar.symbols().filter(|&own| grammar.kind(own) == SymbolKind::Variable) {
        let theirs =
            namesake(halves, side, symbol).map_or(Vec::new(), |own| alternatives(other, own));
        let theirs = FxHashSet::from_iter(theirs.into_iter().map(|(_, outline)| outline));
        for (alternative, outline) in alternatives(half, symbol) {
            let mut is_suspect = !theirs.contains(&outline);
            grammar.walk(alternative, &mut Vec::new(), |part| {
                is_suspect |= matches!(grammar.expr(part), Expr::Symbol(own) if has_moved(grammar.name(own)));
                is_suspect |= grammar.marks(part).iter().any(|marked| {
                    matches!(&marked.mark, Mark::Precedence(Precedence::Of(own)) if has_moved(&own.text))
                });
            });
            all.extend(is_suspect.then_some(alternative));
        }
    }
    all
}
