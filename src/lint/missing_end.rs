//! An entry rule that can succeed before the end of the input, where the engine then drops the rest.

use std::cmp::Reverse;

use super::end_of_input::{always_ends, is_end};
use super::trials::{self, Text, Trials};
use super::{Lint, Subject, study};
use crate::base::budget::Stop;
use crate::base::id::IdSet;
use crate::base::limits;
use crate::base::text::{code, shown};
use crate::grammar::{Shortest, Symbol};
use crate::model::{Expr, Start, SymbolId, SymbolKind, ZeroWidth};
use crate::question::parse::{Fate, Reading, Tree};
use crate::read::Parsing;
use crate::source::diagnostic::Severity;
use crate::source::finding::Finding;
use crate::source::lint_code::LintCode;
use crate::translate::text::{Alphabet, ContextFree, Flattening, Predicates, Terminal};

pub(super) const LINT: Lint = Lint {
    code: LintCode::declare("missing-end"),
    page: include_str!("../../docs/lints/missing-end.md"),
    default: Some(Severity::Note),
    check: Some(check),
};

/// So many unused rules are weighed as the entry, and so many tokens tried as what is dropped.
const TRIES: usize = 16;

/// A text of which only the beginning is matched.
struct Leftover {
    text: String,
    matched: String,
    tree: Tree,
}

fn check(subject: &Subject<'_>, findings: &mut Vec<Finding>) {
    let Some(end) = subject.input.engine().optional_end else { return };
    trials::run(subject, LINT.code, findings, |mut trials, findings| {
        let (grammar, engine) = (trials.grammar, trials.map.engine);
        let mut open = IdSet::none(grammar.symbol_count());
        for entry in entries(&trials) {
            let &[rule] = grammar.rules_of(entry) else { continue };
            if grammar.kind(entry) != SymbolKind::Variable
                || always_ends(grammar, grammar.rules[rule].body)
            {
                continue;
            }
            trials.budget.spend(limits::PASS_STEPS * grammar.expr_count())?;
            let rules = ContextFree::new(
                Flattening::new(grammar, engine, Alphabet::of(engine), Predicates::Hold),
                &[entry],
            );
            let shortest = Shortest::without_end(&rules.productions);
            if shortest.length(Symbol::Variable(rules.root)).is_none() {
                continue;
            } else if engine.parsing == Parsing::Peg {
                open.insert(entry);
            } else if let Some(leftover) = of_tokens(&mut trials, entry, &rules, &shortest)? {
                findings.push(describe(&trials, entry, end, &leftover));
            }
        }
        if open.is_empty() {
            return Ok(());
        }
        study::run(trials, findings, |study, findings| {
            let parts = study.parts;
            for &call in parts.entries.iter().filter(|call| open.contains(parts.names[call])) {
                let Some(text) = study.analysis.text_with_leftover(call, parts.end) else {
                    continue;
                };
                let length = text.char_indices().next_back().map_or(0, |(at, _)| at);
                let leftover = confirm(&mut study.trials, parts.names[&call], text, length)?;
                findings.extend(
                    leftover.map(|own| describe(&study.trials, parts.names[&call], end, &own)),
                );
            }
            Ok(())
        })
    });
}

/// The starts, or with nothing to tell them by, the rule that leads to most of the others.
fn entries(trials: &Trials<'_, '_>) -> Vec<SymbolId> {
    let Trials { subject, map, grammar, .. } = *trials;
    let is_anchor = |expr| matches!(grammar.expr(expr), Expr::ZeroWidth(ZeroWidth::Anchor(_)));
    let is_told = map.engine.parsing.has_lexer() || grammar.exprs().any(is_anchor);
    if subject.input.is_start_chosen() || grammar.start != Start::Open && is_told {
        return map.start.clone();
    } else if grammar.is_entered_elsewhere {
        return Vec::new();
    }
    let implicit =
        grammar.declarations.implicit_whitespace.iter().filter_map(|own| grammar.resolve(own));
    let (used, written) =
        (grammar.used_by_others(), Vec::from_iter(map.written().map(|(symbol, _)| symbol)));
    let unused = written.iter().filter(|&&symbol| !used.contains(symbol)).take(TRIES);
    let weighed = unused.chain(&map.start).map(|&entry| {
        let reached = grammar.reachable_from([entry].into_iter().chain(implicit.clone()));
        (written.iter().filter(|&&symbol| reached.contains(symbol)).count(), entry)
    });
    let widest = weighed.min_by_key(|&(count, _)| Reverse(count));
    Vec::from_iter(widest.filter(|&(count, _)| 2 * count > written.len()).map(|(_, entry)| entry))
}

/// The shortest sentence without an end, and then a token with which it cannot go on.
fn of_tokens(
    trials: &mut Trials<'_, '_>,
    entry: SymbolId,
    rules: &ContextFree<'_>,
    shortest: &Shortest<'_>,
) -> Result<Option<Leftover>, Stop> {
    let Some(mut speller) = trials.speller(rules.alphabet)? else { return Ok(None) };
    let sentence = shortest.sentence(&[Symbol::Variable(rules.root)], trials.budget)?;
    let tokens =
        rules.map.terminals.values().iter().filter(|own| matches!(own, Terminal::Token(_)));
    for stray in tokens.take(TRIES) {
        let row =
            Vec::from_iter(sentence.iter().map(|&own| &rules.map.terminals[own]).chain([stray]));
        let Some((text, range)) = speller.spell(&row, sentence.len())? else { continue };
        if let Some(leftover) = confirm(trials, entry, text, range.start as usize)? {
            return Ok(Some(leftover));
        }
    }
    Ok(None)
}

/// `parse` must accept the text up to `length`, and get no further with the whole.
fn confirm(
    trials: &mut Trials<'_, '_>,
    entry: SymbolId,
    text: String,
    length: usize,
) -> Result<Option<Leftover>, Stop> {
    let start = (trials.map.start != [entry]).then_some(entry);
    let (beginning, whole) = (Text { text: text[..length].into(), start }, Text { text, start });
    let Some(Reading { fate: Fate::Rejected(rejection), .. }) = trials.read(&whole)? else {
        return Ok(None);
    };
    if rejection.could_end
        && rejection.at.start as usize == length
        && let Some(Reading { fate: Fate::Accepted(Some(tree)), tokens }) =
            trials.read(&beginning)?
    {
        let gap = tokens.iter().rev().take_while(|token| token.is_hidden).last();
        let matched = whole.text[..gap.map_or(length, |token| token.range.start as usize)].into();
        return Ok(Some(Leftover { text: whole.text, matched, tree }));
    }
    Ok(None)
}

fn describe(
    trials: &Trials<'_, '_>,
    entry: SymbolId,
    end: &str,
    Leftover { text, matched, tree }: &Leftover,
) -> Finding {
    let (grammar, name, end) = (trials.grammar, code(trials.grammar.name(entry)), code(end));
    let rule = &grammar.rules[grammar.rules_of(entry)[0]];
    let closed = grammar.alternatives(rule.body).find(|&own| always_ends(grammar, own));
    let taken = grammar
        .alternatives(rule.body)
        .find(|&own| tree.alternatives.contains(own) && !always_ends(grammar, own));
    let is_single = grammar.alternatives(rule.body).count() == 1;
    let last = grammar.children(rule.body).last().filter(|_| is_single);
    let last = last.map_or(rule.body, |&last| last);
    let finding = match closed.zip(taken) {
        Some((closed, taken)) => Finding::new(
            LINT.code,
            grammar.span(taken),
            format!("this alternative of {name} does not end in {end}"),
        )
        .label("may stop before the input does")
        .related(grammar.span(closed), "only this one does"),
        None => Finding::new(
            LINT.code,
            rule.name_span,
            format!("the entry rule {name} need not end in {end}"),
        )
        .related(grammar.span(last), "may stop here, before the input does"),
    };
    let is_used = grammar.exprs().any(|expr| grammar.expr(expr) == Expr::Symbol(entry));
    let is_optional_end = matches!(grammar.expr(last), Expr::Repeat(own) if own.max == Some(1) && is_end(grammar, grammar.end_token(), own.body));
    let (engine, matched) = (
        trials.map.engine.name,
        if matched.is_empty() { "nothing".into() } else { shown(matched) },
    );
    finding
        .subject(grammar.name(entry))
        .note(format!(
            "of {}, {engine} matches {matched}, and drops the rest with no error",
            shown(text)
        ))
        .help(match is_used {
            true => format!("start from a new rule, which is {name} and then {end}"),
            false if !is_single => {
                format!("put brackets around the alternatives, and {end} after them")
            }
            false if is_optional_end => format!("remove the `?` after {end}"),
            false => format!("add {end} at its end"),
        })
}
