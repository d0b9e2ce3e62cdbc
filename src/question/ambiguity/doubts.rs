//! Why it is not known whether a grammar is ambiguous.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::base::count::counted;
use crate::base::text::{code, listed};
use crate::grammar::ProductionId;
use crate::grammar::ambiguity::{Doubts, Objection};
use crate::model::{Authorship, Grammar};
use crate::question::narrate::{LABELS, Narration};
use crate::source::finding::Label;
use crate::source::{Sources, Span};
use crate::translate::text::{Alphabet, Ranked};

pub(super) fn retell(ranked: &Ranked<'_>, doubts: &Doubts) -> Narration {
    let spans = spans(ranked, &doubts.productions);
    let rules = rules_at(ranked.grammar, &spans);
    let mut told = Narration { summary: doubts.stop.to_string(), ..Narration::default() };
    if !rules.is_empty() {
        let verb = if rules.len() == 1 { "remains" } else { "remain" };
        let names = listed(rules.iter().map(|own| code(own)), "and");
        told.summary += &format!("; {names} {verb} in doubt");
    }
    let label = |&span| Label::new(span, "a parser has a conflict here");
    told.labels = spans.iter().take(LABELS).map(label).collect();
    let unit = if ranked.alphabet == Alphabet::Characters { "character" } else { "token" };
    told.notes.push(match doubts.reach {
        _ if doubts.productions.is_empty() => {
            "the search has not begun, for want of a parser's tables".into()
        }
        Some(reach) => {
            format!("the search went through sentences of up to {}", counted(&reach.into(), unit))
        }
        None => "the search went outwards from every conflict as far as it can".into(),
    });
    match doubts.objection {
        Some(Objection::Flawed(flaw)) => {
            told.notes.push(format!("a sentence seemed to have two, but {flaw}"))
        }
        Some(Objection::Unsure(production)) => {
            let span = ranked.conditions.get(&production).copied().or(ranked.spans[production]);
            let text = "a sentence has two derivations if this lets it, which cfpn cannot tell";
            told.labels.splice(..0, span.map(|span| Label::new(span, text)));
        }
        Some(Objection::Stopped(_)) | None => {
            let condition = ranked.conditions.values().min();
            told.labels.extend(condition.map(|&span| {
                Label::new(span, "no derivation was tried that needs a condition such as this")
            }));
        }
    }
    told.claims.evidence.in_doubt = Some(rules);
    told.claims.evidence.searched = doubts.reach;
    told
}

/// For a grammar that is unambiguous but for what it leaves out, such as that at `span`.
pub(super) fn retell_unknown(ranked: &Ranked<'_>, span: Span, sources: &Sources) -> Narration {
    let name = code(sources.text(span));
    let note = "if each undefined name and all prose is a token of its own, no sentence has two derivations";
    let mut told = Narration {
        summary: format!("it rests on what {name} matches, which the grammar does not give"),
        labels: vec![Label::new(span, "this may match what something else does")],
        notes: vec![note.into()],
        ..Narration::default()
    };
    told.claims.evidence.in_doubt = Some(rules_at(ranked.grammar, &[span]));
    told
}

/// In order. A production that nobody wrote, as for a part of a class, goes by one that uses it.
fn spans(ranked: &Ranked<'_>, suspects: &[ProductionId]) -> Vec<Span> {
    let productions = &ranked.rules.productions;
    let mut of_use = FxHashMap::default();
    for (production, span) in
        ranked.spans.iter().filter_map(|(own, &span)| Some((own, span?))).rev()
    {
        let used = productions.bodies[production].iter().filter_map(|own| own.variable());
        of_use.extend(used.map(|own| (own, span)));
    }
    let span =
        |&own: &ProductionId| ranked.spans[own].or(of_use.get(&productions.heads[own]).copied());
    let mut spans = Vec::from_iter(suspects.iter().filter_map(span));
    spans.sort_unstable();
    spans.dedup();
    spans
}

/// The names of the rules that some spans are in, each once.
pub(super) fn rules_at(grammar: &Grammar, spans: &[Span]) -> Vec<String> {
    let rules = grammar.rules.values().iter();
    let rules = rules.filter(|own| own.authorship == Authorship::Written);
    let mut starts = Vec::from_iter(rules.map(|rule| (rule.name_span.start, rule.symbol)));
    starts.sort_unstable();
    let owner = |span: &Span| starts[..starts.partition_point(|own| own.0 <= span.start)].last();
    let mut seen = FxHashSet::default();
    let owners = spans.iter().filter_map(owner).filter(|own| seen.insert(own.1));
    owners.map(|own| grammar.name(own.1).into()).collect()
}
