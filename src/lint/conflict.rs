//! Choices that an LR parser cannot make, and alternatives that it never comes to use.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Lint, Subject};
use crate::base::budget::{Budget, Stop};
use crate::base::count::counted;
use crate::base::limits;
use crate::base::text::code;
use crate::grammar::ProductionId;
use crate::grammar::lr::Action;
use crate::model::{Grammar, Start};
use crate::question::conflicts::{ConflictKind, Group, ParserKind, Plan, Survey};
use crate::read::Parsing;
use crate::source::Span;
use crate::source::finding::Finding;
use crate::source::lint_code::LintCode;
use crate::translate::SourceMap;
use crate::translate::text::{Expected, LrGrammar};

pub(super) const LINT: Lint = Lint {
    code: LintCode::CONFLICT,
    page: include_str!("../../docs/lints/conflict.md"),
    default: None,
    check: Some(check),
};

const KINDS: [ConflictKind; 2] = [ConflictKind::ShiftReduce, ConflictKind::ReduceReduce];

fn check(subject: &Subject<'_>, findings: &mut Vec<Finding>) {
    let Some(SourceMap::Grammar(map)) = subject.system.map(|system| &system.map) else { return };
    let (grammar, parsing) = (map.grammar, map.engine.parsing);
    let has_tables = matches!(parsing, Parsing::Bison | Parsing::LarkLalr);
    if !has_tables && !subject.is_requested(LINT.code) {
        return;
    }
    let starts = match &grammar.start {
        // What the file expects is about its own start, and nothing can give the engine another.
        Start::Declared(own) if parsing == Parsing::Bison => own,
        _ => &map.start,
    };
    let Some(&start) = starts.first() else { return };
    let budget = Budget::steps(limits::CONFLICT_STEPS);
    let cut_short = |stop: &Stop, reason: &str| {
        Finding::stopped(LINT.code, map.symbol_span(start), stop)
            .note(reason)
            .help("`cfpn conflicts --timeout SECONDS` goes on, and `--allow conflict` does not try")
    };
    match Survey::new(
        Plan::new(subject.input, grammar, starts, None),
        limits::CONFLICT_STEPS / 2,
        &budget,
    ) {
        Ok(survey) => {
            if let Some(stop @ (Stop::Work | Stop::Memory)) = &survey.miscount {
                let reason = "the canonical table is too large to count its conflicts";
                findings.push(cut_short(stop, reason));
            }
            report(&survey, grammar, parsing == Parsing::LarkLalr, findings);
        }
        // No table can be built without a name that other findings are about.
        Err(Stop::Beyond(_)) if grammar.undefined().next().is_some() => {}
        Err(stop) => {
            findings.push(cut_short(&stop, &format!("conflicts were not looked for: {stop}")))
        }
    }
}

fn report(
    survey: &Survey<'_>,
    grammar: &Grammar,
    refuses_reduce_reduce: bool,
    findings: &mut Vec<Finding>,
) {
    let mut mismatches = Vec::new();
    let covered = KINDS.map(|kind| check_total(survey, grammar, kind, &mut mismatches));
    let marked = check_alternatives(survey, grammar, &mut mismatches);
    let misleading = if mismatches.is_empty() { None } else { misleading_rule(survey, grammar) };
    findings.extend(mismatches.into_iter().map(|finding| {
        match misleading {
            Some(span) => finding
                .related(span, "this is useless")
                .note("under this `lr.type`, Bison 3.8 may miscount after a useless rule"),
            None => finding.note("Bison refuses this").fatal(true),
        }
    }));
    let is_meant = |group: &&Group| {
        let is_marked = |own| marked.contains(&(own, group.kind));
        covered[usize::from(group.kind == KINDS[1])]
            || group.clashes.iter().all(|clash| clash.reductions().into_iter().any(is_marked))
    };
    let mut groups = Vec::from_iter(survey.groups.iter().filter(|group| !is_meant(group)));
    // The graver kind must be within the limit on what is explained.
    groups.sort_by_key(|group| group.kind != ConflictKind::ReduceReduce);
    let mut unusable = unusable(&survey.rules);
    let budget = Budget::steps(limits::CONFLICT_STEPS);
    for conflict in survey.explain(&groups, limits::CHECKED_CAUSE_STEPS, &budget) {
        let is_refused = refuses_reduce_reduce && conflict.kind() == ConflictKind::ReduceReduce;
        let mut finding = conflict.diagnostic.finding.fatal(is_refused);
        if unusable.remove(&finding.primary.span).is_some() && !is_refused {
            finding.message += "; the parser never uses this alternative";
        }
        findings.push(finding);
    }
    let is_refused = refuses_reduce_reduce && survey.count(ConflictKind::ReduceReduce) > 0;
    if !is_refused && !unusable.is_empty() {
        findings.extend(describe_unusable(survey, grammar, unusable));
    }
}

/// The first useless alternative, if a useful one follows it. Bison 3.8.2 can then lose lookaheads
/// as it splits states, and so accept a number that is wrong.
fn misleading_rule(survey: &Survey<'_>, grammar: &Grammar) -> Option<Span> {
    if survey.plan.parser == ParserKind::Lalr {
        return None;
    }
    let LrGrammar { table, passages, .. } = &survey.rules;
    let reducible = table.reducible();
    let useful = FxHashSet::from_iter(reducible.iter().flat_map(|own| &passages[own]).copied());
    let last = useful.iter().map(|&own| grammar.span(own)).max()?;
    let all = grammar.rules.values().iter().flat_map(|rule| grammar.alternatives(rule.body));
    let useless = all.filter(|own| !useful.contains(own)).map(|own| grammar.span(own));
    useless.min().filter(|&first| first < last)
}

fn number(expected: Expected, kind: ConflictKind, grammar: &Grammar) -> Option<(u64, Span)> {
    match kind {
        ConflictKind::ShiftReduce => expected.shift_reduce,
        _ => expected.reduce_reduce.filter(|_| grammar.declarations.heeds_expected_reduce_reduce),
    }
}

/// How many conflicts of a kind are expected, and where. To expect one kind is to expect none of
/// the other.
fn expectation(expected: Expected, kind: ConflictKind, grammar: &Grammar) -> Option<(u64, Span)> {
    let implied = || KINDS.into_iter().find_map(|own| number(expected, own, grammar));
    number(expected, kind, grammar).or_else(|| implied().map(|(_, span)| (0, span)))
}

/// `None` if `found` is as expected, or where a miscount leaves that open.
fn mismatch(
    survey: &Survey<'_>,
    (kind, found): (ConflictKind, u64),
    (expected, span): (u64, Span),
    whose: &str,
) -> Option<Finding> {
    let noun = format!("{} conflict", kind.title());
    let has = match (found, &survey.miscount) {
        (1.., Some(_)) if expected == 0 => format!("{noun}s"),
        (_, None) if found != expected => counted(&found.into(), &noun),
        _ => return None,
    };
    Some(Finding::new(LINT.code, span, format!("{whose} has {has}, and expects {expected}")))
}

/// Whether the file expects all its conflicts of a kind.
fn check_total(
    survey: &Survey<'_>,
    grammar: &Grammar,
    kind: ConflictKind,
    findings: &mut Vec<Finding>,
) -> bool {
    let declared = &grammar.declarations;
    let all = Expected {
        shift_reduce: declared.expected_shift_reduce,
        reduce_reduce: declared.expected_reduce_reduce,
    };
    let Some(expected) = expectation(all, kind, grammar) else { return false };
    let found = survey.count(kind);
    let Some(mut finding) = mismatch(survey, (kind, found), expected, "the grammar") else {
        return true;
    };
    if number(all, kind, grammar).is_none() {
        finding = finding.label(format!("this implies no {} conflict", kind.title()));
        if kind == ConflictKind::ReduceReduce && !declared.heeds_expected_reduce_reduce {
            finding = finding.note("`%expect-rr` counts only with `%glr-parser`");
        }
    }
    findings.push(finding);
    found < expected.0
}

/// The productions that expect just the conflicts of a kind that they are in.
fn check_alternatives(
    survey: &Survey<'_>,
    grammar: &Grammar,
    findings: &mut Vec<Finding>,
) -> FxHashSet<(ProductionId, ConflictKind)> {
    let LrGrammar { table, expectations, .. } = &survey.rules;
    let mut marked = FxHashSet::default();
    if expectations.is_empty() {
        return marked;
    }
    let mut counts = FxHashMap::<_, [u64; 2]>::default();
    for (_, conflict) in table.unsettled() {
        let shifts = u64::from(conflict.survivors[0].reduction().is_none());
        for production in conflict.survivors.iter().filter_map(|own| own.reduction()) {
            let [with_shifts, with_reductions] = counts.entry(production).or_default();
            *with_shifts += shifts;
            *with_reductions += conflict.survivors.len() as u64 - shifts - 1;
        }
    }
    let reducible = table.reducible();
    for &(production, expected) in expectations.iter().filter(|own| reducible.contains(own.0)) {
        for found @ (kind, _) in
            KINDS.into_iter().zip(counts.get(&production).copied().unwrap_or_default())
        {
            let Some(expected) = expectation(expected, kind, grammar) else { continue };
            match mismatch(survey, found, expected, "this alternative") {
                Some(finding) => findings.push(finding),
                None => _ = marked.insert((production, kind)),
            }
        }
    }
    marked
}

/// A production for each alternative of which the parser reduces none.
fn unusable(rules: &LrGrammar) -> FxHashMap<Span, ProductionId> {
    let LrGrammar { table, spans, .. } = rules;
    let lost = table.never_reduced();
    let mut unusable = FxHashMap::from_iter(lost.iter().map(|own| (spans[own], own)));
    if !unusable.is_empty() {
        for used in table.reducible().iter().filter(|&own| !lost.contains(own)) {
            unusable.remove(&spans[used]);
        }
    }
    unusable
}

fn describe_unusable(
    survey: &Survey<'_>,
    grammar: &Grammar,
    unusable: FxHashMap<Span, ProductionId>,
) -> impl Iterator<Item = Finding> {
    let LrGrammar { table, map, spans, .. } = &survey.rules;
    let mut defeats = FxHashMap::default();
    for conflict in table.conflicts.ids().flat_map(|state| &table.conflicts[state]) {
        let followed = table.method.followed(conflict);
        for loser in conflict.rivals.iter().filter(|own| !followed.contains(own)) {
            defeats.entry(loser.reduction()).or_insert((conflict.terminal, followed.first()));
        }
    }
    unusable.into_iter().map(move |(span, production)| {
        let rule = survey.owner(production).map(|rule| grammar.name(rule));
        let of_rule = rule.map(|rule| format!(" of {}", code(rule))).unwrap_or_default();
        let message =
            format!("conflicts keep the parser from ever using this alternative{of_rule}");
        let mut finding = Finding::new(LINT.code, span, message);
        finding.subject = rule.map(Into::into);
        let Some(&(terminal, winner)) = defeats.get(&Some(production)) else {
            return finding.note("precedence takes away every way to its end");
        };
        let token = survey.words(terminal);
        match winner {
            Some(&Action::Reduce(own)) => {
                finding.related(spans[own], format!("before {token}, this is reduced instead"))
            }
            Some(&Action::Shift(target)) => {
                let awaited = table.shifted_items(target).map(|item| map.awaited(item));
                let span = awaited.map(|own| grammar.span(own)).next().unwrap_or(span);
                finding.related(span, format!("{token} is shifted instead"))
            }
            None => finding.note(format!("`%nonassoc` makes {token} an error after it")),
        }
    })
}
