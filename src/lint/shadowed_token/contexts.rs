//! Shadowed tokens, where the lexer looks only for what the parser can take.
//!
//! The contexts are those at each place in the rules, after the shortest text that leads there.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::Loss;
use crate::base::budget::{Budget, Stop};
use crate::base::graph::shortest_path;
use crate::base::id::{IdSet, Lists, ids};
use crate::grammar::{Firsts, Item, Symbol, TerminalId, VariableId};
use crate::lint::lexing::{Lexing, Sentences};
use crate::source::finding::Finding;

/// For so many places where a token never wins, a sentence is tried.
const TRIED_PLACES: usize = 8;

#[derive(Default)]
struct Record {
    wins_somewhere: bool,
    /// Each with the item whose symbol can begin with the token.
    losses: Vec<(Loss, Item)>,
}

pub(super) fn check(
    lexing: &Lexing,
    budget: &Budget,
    findings: &mut Vec<Finding>,
) -> Result<(), Stop> {
    let (syntax, scribe) = (lexing.syntax(), &mut lexing.scribe(budget));
    let (count, all) = (syntax.makers.len(), lexing.all_rivals(scribe)?);
    // What wins among all the tokens wins among some.
    let mut suspects = Vec::new();
    for terminal in ids(count) {
        if let [maker] = lexing.shown(&syntax, terminal)[..]
            && lexing.place(lexing.maker(maker)).is_some()
        {
            let want = scribe.want(&[maker], all)?;
            suspects.extend((!scribe.can_write(&[want])?).then_some((terminal, maker)));
        }
    }
    if suspects.is_empty() {
        return Ok(());
    }
    let sentences = &mut lexing.sentences(&syntax, budget)?;
    let firsts = Firsts::new(syntax.productions, count, budget)?;
    let mut records = BTreeMap::<TerminalId, Record>::new();
    let (mut seen_symbols, mut seen_tokens) = (FxHashSet::default(), FxHashSet::default());
    for &(symbol, item) in sentences.items.clone().iter() {
        budget.spend(1 + suspects.len() / 4)?;
        let mut own = suspects.iter().filter(|own| begins_with(&firsts, symbol, own.0)).peekable();
        // At the start of a rule, the context is that of its caller.
        if own.peek().is_none() || item.matched == 0 && sentences.head(item) != syntax.root {
            continue;
        }
        let company = sentences.company(scribe, &[item])?;
        if !seen_symbols.insert((company, symbol)) {
            continue;
        }
        for &(terminal, maker) in own.filter(|own| seen_tokens.insert((company, own.0))) {
            let record = records.entry(terminal).or_default();
            match Loss::find(lexing, scribe, maker, company)? {
                Some(loss) => record.losses.push((loss, item)),
                None => record.wins_somewhere = true,
            }
        }
    }
    let corners = corners(sentences);
    for (terminal, Record { wins_somewhere, losses }) in records {
        let mut best = None;
        for (loss, item) in losses.iter().take(TRIED_PLACES) {
            let path = descent(sentences, (&corners, &firsts), *item, terminal, budget)?;
            match loss.in_sentence((lexing, budget), (scribe, sentences), terminal, &path)? {
                Some((text, true)) => {
                    best = Some((loss, path[0], Some(text)));
                    break;
                }
                // Where it has other uses, it may be meant to give way here.
                Some(_) if !wins_somewhere => _ = best.get_or_insert((loss, path[0], None)),
                _ => {}
            }
        }
        let Some((loss, item, rejected)) = best else { continue };
        let place = if wins_somewhere { " at one of its uses" } else { "" };
        let mut finding = loss.finding(lexing, scribe, place, rejected.as_deref())?;
        let span = lexing.grammar.span(sentences.node(item));
        match lexing.definition(lexing.maker(loss.loser)) {
            Some(own) if own != span => finding = finding.related(span, "they compete here"),
            _ => finding.primary.span = span,
        }
        findings.push(finding);
    }
    Ok(())
}

fn begins_with(firsts: &Firsts, symbol: Symbol, terminal: TerminalId) -> bool {
    let opens = |own: &IdSet<_>| own.contains(terminal);
    symbol.variable().map_or(symbol == Symbol::Terminal(terminal), |own| opens(&firsts.of[own]))
}

/// For each variable, the items of its productions before which nothing need stand.
fn corners(sentences: &Sentences) -> Lists<VariableId, Item> {
    let items = sentences.items.iter().map(|&(_, item)| item);
    let corners = items.filter(|&item| sentences.can_be_empty(sentences.sides(item).0));
    let count = sentences.syntax.productions.variable_count;
    Lists::grouped(count, corners.map(|item| (sentences.head(item), item)))
}

/// The path out to `item` from a use of a terminal with which its symbol can begin.
fn descent(
    sentences: &Sentences,
    (corners, firsts): (&Lists<VariableId, Item>, &Firsts),
    item: Item,
    terminal: TerminalId,
    budget: &Budget,
) -> Result<Vec<Item>, Stop> {
    let awaited =
        |item: Item| sentences.syntax.productions.bodies[item.production][item.matched as usize];
    let mut steps = 0;
    let inwards = |symbol: Symbol| {
        let all = symbol.variable().map_or(&[][..], |own| &corners[own]);
        steps += 1 + all.len();
        let ways = all.iter().map(|&own| (own, awaited(own)));
        ways.filter(|&(_, own)| begins_with(firsts, own, terminal))
    };
    let found = shortest_path([awaited(item)], inwards, |own| own == Symbol::Terminal(terminal));
    budget.spend(steps)?;
    Ok(found.into_iter().flat_map(|(_, path)| path).rev().chain([item]).collect())
}
