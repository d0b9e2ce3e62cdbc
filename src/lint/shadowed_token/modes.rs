//! Shadowed tokens, where the lexer pays no heed to the parser.

use std::cell::LazyCell;
use std::collections::BTreeMap;

use super::harmless::{Mentions, StandIns, is_kept_as_content, is_used_in_vain};
use super::{Loss, terminal_of};
use crate::base::budget::{Budget, Stop};
use crate::base::graph::shortest_path;
use crate::base::id::IdSet;
use crate::base::text::listed;
use crate::lint::lexing::{Company, Draft, Lexing, Scribe, Sentences, Trial};
use crate::model::{Layer, ModeId, SymbolId};
use crate::question::parse::Destiny;
use crate::source::diagnostic::Severity;
use crate::source::finding::Finding;
use crate::translate::text::ModeChange;

/// More tokens than this that lose to one rule are one fault of that rule.
const SEPARATE_LOSSES: usize = 8;

pub(super) fn check(
    lexing: &Lexing,
    budget: &Budget,
    findings: &mut Vec<Finding>,
) -> Result<(), Stop> {
    let (scribe, parts) = (&mut lexing.scribe(budget), LazyCell::new(|| parts_of_tokens(lexing)));
    let mut by_rivals = BTreeMap::<_, Vec<Loss>>::new();
    for loser in lexing.suspects.may_lose.iter() {
        let own = lexing.maker(loser);
        if (lexing.is_used(own) || lexing.is_written(own) && !parts.contains(own.symbol))
            && let Some(loss) = Loss::find(lexing, scribe, loser, Company::NONE)?
        {
            by_rivals.entry(loss.rivals.clone()).or_default().push(loss);
        }
    }
    let is_used = |loss: &Loss| lexing.is_used(lexing.maker(loss.loser));
    let syntax = by_rivals.values().flatten().any(is_used).then(|| lexing.syntax());
    let mut sentences =
        syntax.as_ref().map(|syntax| lexing.sentences(syntax, budget)).transpose()?;
    let mentions = LazyCell::new(|| lexing.parsers_elsewhere().map(|own| Mentions::of(&own)));
    let is_needed = |loss: &Loss| {
        let own = lexing.maker(loss.loser);
        let name = own.token.map_or("", |token| lexing.grammar.name(token));
        let is_asked_for = || mentions.as_ref().is_none_or(|own| own.cover(name, &loss.text));
        is_used(loss) || !own.can_be_shown() || !own.mode_changes.is_empty() || is_asked_for()
    };
    let stand_ins = sentences.as_ref().map(StandIns::new);
    for losses in by_rivals.values() {
        let size = if losses.len() > SEPARATE_LOSSES { losses.len() } else { 1 };
        for group in losses.chunks(size) {
            let needed = group.iter().find(|loss| is_needed(loss));
            let loss = needed.unwrap_or(&group[0]);
            let rejected =
                sentences.as_mut().map(|own| rejected_sentence(lexing, scribe, own, loss, budget));
            let rejected = rejected.transpose()?.flatten();
            if rejected.is_none() && !is_lost_to_the_lexer(lexing, scribe, loss, budget)? {
                continue;
            }
            let is_part = group.len() == 1 && parts.contains(lexing.maker(loss.loser).symbol);
            let excuse = if needed.is_none() {
                Some("no parser rule asks for it")
            } else if group.iter().all(|loss| is_kept_as_content(lexing, loss)) {
                Some("its mode hands that text to the parser")
            } else if let Some(sentences) = &sentences
                && group.iter().all(|loss| is_used_in_vain(lexing, sentences, loss))
            {
                Some("no rule that is in use asks for it")
            } else if let (Some(stand_ins), Some(sentences)) = (&stand_ins, &sentences)
                && is_part
                && stand_ins.cover(lexing, sentences, loss, budget)?
            {
                Some("the parser takes that token wherever it asks for this one")
            } else {
                None
            };
            let mut finding = loss.finding(lexing, scribe, "", rejected.as_deref())?;
            if let Some(excuse) = excuse {
                finding = finding.at_most(Severity::Note);
                finding.notes.insert(0, excuse.into());
            }
            if group.len() > 1 {
                let others = group.iter().filter(|other| other.loser != loss.loser);
                let names = others.map(|other| lexing.name(lexing.maker(other.loser).symbol));
                finding.notes.insert(0, format!("the same goes for {}", listed(names, "and")));
            }
            findings.push(finding);
        }
    }
    Ok(())
}

fn rejected_sentence(
    lexing: &Lexing,
    scribe: &mut Scribe,
    sentences: &mut Sentences,
    loss: &Loss,
    budget: &Budget,
) -> Result<Option<String>, Stop> {
    let terminal = terminal_of(lexing, sentences, loss.loser);
    let first_use = terminal.and_then(|own| Some((own, *sentences.uses[own].first()?)));
    let Some((terminal, item)) = first_use else { return Ok(None) };
    let shown = loss.in_sentence((lexing, budget), (scribe, sentences), terminal, &[item])?;
    Ok(shown.filter(|&(_, is_rejected)| is_rejected).map(|(text, _)| text))
}

/// The rules that lexical rules use. Such a one has a job even if it never wins.
fn parts_of_tokens(lexing: &Lexing) -> IdSet<SymbolId> {
    let grammar = lexing.grammar;
    let (mut parts, mut stack) = (IdSet::none(grammar.symbol_count()), Vec::new());
    for rule in grammar.rules.values().iter().filter(|rule| rule.layer != Layer::Syntax) {
        grammar.for_each_use(rule.symbol, &mut stack, |used, _| {
            if used != rule.symbol {
                parts.insert(used);
            }
        });
    }
    parts
}

/// Whether the lexer makes something else of the text, after tokens that lead to its mode.
fn is_lost_to_the_lexer(
    lexing: &Lexing,
    scribe: &mut Scribe,
    loss: &Loss,
    budget: &Budget,
) -> Result<bool, Stop> {
    let (makers, own) = (&lexing.design.makers, lexing.maker(loss.loser));
    budget.spend(makers.len())?;
    let entrances =
        Vec::from_iter(makers.iter().filter_map(|(id, maker)| match *maker.mode_changes.last()? {
            ModeChange::Set(to) | ModeChange::Push(to) => Some((maker.mode, id, to)),
            ModeChange::Pop => None,
        }));
    let ways_out =
        |mode| entrances.iter().filter(move |way| way.0 == mode).map(|&(_, id, to)| (id, to));
    let Some((_, way)) = shortest_path([ModeId::default()], ways_out, |mode| mode == own.mode)
    else {
        return Ok(false);
    };
    let mut wants =
        way.iter().map(|&id| scribe.want(&[id], Company::NONE)).collect::<Result<Vec<_>, _>>()?;
    wants.push(loss.want.clone());
    let (count, draft) = scribe.write(Draft::default(), &wants)?;
    let tokens = lexing.blueprint.tokenise(&draft.text, budget)?.filter(|_| count == wants.len());
    let is_hidden = own.destiny == Destiny::Hidden;
    Ok(tokens.is_some_and(|tokens| !Trial::of_tokens(tokens).has(own.token, is_hidden, &draft)))
}
