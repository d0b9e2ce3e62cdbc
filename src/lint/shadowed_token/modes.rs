//! Shadowed tokens, where the lexer pays no heed to the parser.

use std::cell::LazyCell;
use std::collections::BTreeMap;

use super::Loss;
use crate::base::budget::{Budget, Stop};
use crate::base::graph::shortest_path;
use crate::base::id::IdSet;
use crate::base::text::listed;
use crate::lint::lexing::{Draft, Lexing, Scribe, Sentences, Trial};
use crate::model::{Layer, ModeId, SymbolId};
use crate::question::parse::Destiny;
use crate::source::diagnostic::Severity;
use crate::source::finding::Finding;
use crate::translate::text::{ModeChange, Terminal};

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
            && let Some(loss) = Loss::find(lexing, scribe, loser, &[])?
        {
            by_rivals.entry(loss.rivals.clone()).or_default().push(loss);
        }
    }
    let is_used = |loss: &Loss| lexing.is_used(lexing.maker(loss.loser));
    let syntax = by_rivals.values().flatten().any(is_used).then(|| lexing.syntax());
    let mut sentences =
        syntax.as_ref().map(|syntax| lexing.sentences(syntax, budget)).transpose()?;
    let parsers = LazyCell::new(|| lexing.parsers_elsewhere());
    let is_needed = |loss: &Loss| {
        let own = lexing.maker(loss.loser);
        let name = own.token.map_or("", |token| lexing.grammar.name(token));
        let is_asked_for = || match &*parsers {
            Some(parsers) => parsers.iter().any(|parser| mentions(&parser.text, name, &loss.text)),
            None => true,
        };
        is_used(loss) || !own.can_be_shown() || !own.mode_changes.is_empty() || is_asked_for()
    };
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
            let mut finding = loss.finding(lexing, scribe, "", rejected.as_deref())?;
            if needed.is_none() {
                finding = finding.at_most(Severity::Note);
                finding.notes.insert(0, "no parser rule asks for it".into());
            } else if group.iter().all(|loss| is_kept_as_content(lexing, loss)) {
                finding = finding.at_most(Severity::Note);
                finding.notes.insert(0, "its mode hands that text to the parser".into());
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

/// Whether it would only skip something within a mode, as of a string, where that is content.
fn is_kept_as_content(lexing: &Lexing, loss: &Loss) -> bool {
    let own = lexing.maker(loss.loser);
    own.destiny == Destiny::Hidden
        && own.mode != ModeId::default()
        && own.mode_changes.is_empty()
        && loss.rivals.iter().all(|&rival| lexing.maker(rival).can_be_shown())
}

/// Whether a grammar has the name of a token, or its text in quotes.
fn mentions(source: &str, name: &str, text: &str) -> bool {
    source.split(|own: char| !own.is_alphanumeric() && own != '_').any(|word| word == name)
        || source.split('\'').any(|quoted| quoted.eq_ignore_ascii_case(text))
}

fn rejected_sentence(
    lexing: &Lexing,
    scribe: &mut Scribe,
    sentences: &mut Sentences,
    loss: &Loss,
    budget: &Budget,
) -> Result<Option<String>, Stop> {
    let token = lexing.maker(loss.loser).token.map(Terminal::Token);
    let terminal = token.and_then(|own| sentences.syntax.map.terminal_ids.get(&own).copied());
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
    let mut wants = way.iter().map(|&id| scribe.want(&[id], &[])).collect::<Result<Vec<_>, _>>()?;
    wants.push(loss.want.clone());
    let (count, draft) = scribe.write(Draft::default(), &wants)?;
    let tokens = lexing.blueprint.tokenise(&draft.text, budget)?.filter(|_| count == wants.len());
    let is_hidden = own.destiny == Destiny::Hidden;
    Ok(tokens.is_some_and(|tokens| !Trial::of_tokens(tokens).has(own.token, is_hidden, &draft)))
}
