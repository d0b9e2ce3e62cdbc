//! Rules and processes that no entry point leads to, with one report for each island of them.

use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use super::{Lint, Subject};
use crate::base::id::{Id, IdSet};
use crate::base::text::{code, listed};
use crate::model::{
    Authorship, Grammar, Layer, Model, ProcessId, Processes, Start, SymbolId, SymbolKind,
};
use crate::read::directive::Verb;
use crate::source::Span;
use crate::source::diagnostic::Severity;
use crate::source::finding::Finding;
use crate::source::lint_code::LintCode;
use crate::translate::SourceMap;
use crate::translate::process::default_start;

pub(super) const LINT: Lint = Lint {
    code: LintCode::declare("unreachable"),
    page: include_str!("../../docs/lints/unreachable.md"),
    default: Some(Severity::Warning),
    check: Some(check),
};

fn check(subject: &Subject<'_>, findings: &mut Vec<Finding>) {
    match (&subject.input.model, subject.system.map(|system| &system.map)) {
        (Model::Grammar(grammar), Some(SourceMap::Grammar(map))) => {
            in_grammar(subject, grammar, &map.start, findings);
        }
        (Model::Processes(model), Some(SourceMap::Process(map))) => {
            in_processes(subject, model, &map.start, findings);
        }
        (Model::Processes(model), _) if !is_start_chosen(subject) => {
            let start = default_start(model).filter(|_| model.init.is_none());
            in_processes(subject, model, start.map(|(start, _)| start).as_slice(), findings);
        }
        _ => {}
    }
}

fn is_start_chosen(subject: &Subject<'_>) -> bool {
    let input = subject.input;
    !input.start.is_empty() || input.own_directives(Verb::Start).next().is_some()
}

/// What a misspelt name was meant for is in use.
fn meant<'a>(subject: &'a Subject<'_>) -> impl Iterator<Item = &'a str> {
    subject.missing().iter().filter_map(|missing| missing.meant.as_deref())
}

fn entry_points(subject: &Subject<'_>, grammar: &Grammar, start: &[SymbolId]) -> Vec<SymbolId> {
    let rules = grammar.rules.values();
    let mut entries = [start, &grammar.roots].concat();
    entries.extend(meant(subject).filter_map(|name| grammar.find(SymbolKind::Variable, name)));
    let tokens = rules.iter().filter(|rule| rule.layer == Layer::Token);
    let written = tokens.filter(|rule| rule.authorship == Authorship::Written);
    entries.extend(written.map(|rule| rule.symbol));
    if grammar.start == Start::Open && !is_start_chosen(subject) {
        let used = used_by_others(grammar);
        let syntax = rules.iter().filter(|rule| rule.layer == Layer::Syntax);
        entries.extend(syntax.map(|rule| rule.symbol).filter(|&symbol| !used.contains(symbol)));
    }
    entries
}

fn used_by_others(grammar: &Grammar) -> IdSet<SymbolId> {
    let mut used = IdSet::none(grammar.symbol_count());
    let mut stack = Vec::new();
    for owner in grammar.symbols() {
        grammar.for_each_use(owner, &mut stack, |symbol, _| {
            if symbol != owner {
                used.insert(symbol);
            }
        });
    }
    used
}

fn in_grammar(
    subject: &Subject<'_>,
    grammar: &Grammar,
    start: &[SymbolId],
    findings: &mut Vec<Finding>,
) {
    if start.iter().any(|&symbol| grammar.kind(symbol) == SymbolKind::Undefined) {
        return;
    }
    let mut covered = grammar.reachable_from(entry_points(subject, grammar, start));
    let mut lost = Vec::new();
    let mut uses = Vec::new();
    let mut stack = Vec::new();
    // An imported file is a library, of which nobody uses all.
    let own_file = subject.input.main_file();
    for rule in grammar.rules.values() {
        let is_own = rule.authorship == Authorship::Written && own_file.holds(rule.name_span);
        if is_own && covered.insert(rule.symbol) {
            lost.push((rule.symbol, rule.name_span));
            grammar.for_each_use(rule.symbol, &mut stack, |used, _| uses.push((rule.symbol, used)));
        }
    }
    report(&lost, &uses, |symbol| grammar.name(symbol), findings);
}

fn in_processes(
    subject: &Subject<'_>,
    model: &Processes,
    start: &[ProcessId],
    findings: &mut Vec<Finding>,
) {
    // CAAL has no `init`: its files hold a system beside its specification.
    if model.synchronises && model.init.is_none() && !is_start_chosen(subject) {
        return;
    }
    let further: Vec<_> = meant(subject).filter_map(|name| model.names.find(name)).collect();
    let from_start = model.reachable_from(start);
    let from_further = (!further.is_empty()).then(|| model.reachable_from(&further));
    let is_reached = |process| {
        from_start.contains(process)
            || from_further.as_ref().is_some_and(|set| set.contains(process))
    };
    let current = model.current_definitions();
    let mut definitions: Vec<_> = current.values().iter().flatten().collect();
    definitions.retain(|own| !is_reached(own.process));
    definitions.sort_by_key(|own| own.name_span);
    let mut uses = Vec::new();
    for own in &definitions {
        uses.extend(model.names_in(own.body, true).map(|(used, _)| (own.process, used)));
    }
    let lost: Vec<_> = definitions.iter().map(|own| (own.process, own.name_span)).collect();
    report(&lost, &uses, |process| &model.names[process], findings);
}

/// `lost` is in the order of the source. An island is reported at its first name that no other uses.
fn report<'a, I: Id + std::hash::Hash>(
    lost: &[(I, Span)],
    uses: &[(I, I)],
    name: impl Fn(I) -> &'a str,
    findings: &mut Vec<Finding>,
) {
    let index: FxHashMap<I, usize> =
        lost.iter().enumerate().map(|(at, &(id, _))| (id, at)).collect();
    let mut islands = UnionFind::new(lost.len());
    let mut is_used = vec![false; lost.len()];
    for (from, to) in uses.iter().filter(|(from, to)| from != to) {
        if let Some(&to) = index.get(to) {
            islands.union(index[from], to);
            is_used[to] = true;
        }
    }
    let island_of = islands.into_labeling();
    let mut members: Vec<usize> = (0..lost.len()).collect();
    members.sort_unstable_by_key(|&at| (island_of[at], is_used[at], at));
    for island in members.chunk_by(|&one, &other| island_of[one] == island_of[other]) {
        let (head, span) = lost[island[0]];
        let message = format!("{} is never used", code(name(head)));
        let mut finding = Finding::new(LINT.code, span, message)
            .subject(name(head))
            .label("no entry point leads to this");
        if island.len() > 1 {
            let others = listed(island[1..].iter().map(|&at| code(name(lost[at].0))), "and");
            finding = finding.note(format!("with it, nothing leads to {others}"));
        }
        findings.push(finding.help("use it, remove it, or name it in a `cfpn: start` comment"));
    }
}
