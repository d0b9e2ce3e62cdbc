//! Rules and processes that no entry point leads to, with one report for each island of them.

mod customary;
mod islands;

use self::islands::{Member, islands, likelier_start};
use super::facts::Facts;
use super::{Lint, Subject, expectation};
use crate::base::id::{Id, IdSet};
use crate::base::text::{clipped, code, listed};
use crate::model::{
    Authorship, Grammar, Layer, Model, ProcessId, Processes, Start, SymbolId, SymbolKind,
};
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

const CURE: &str = "use it, remove it, or name it in a `cfpn: start` comment";

fn check(subject: &Subject<'_>, findings: &mut Vec<Finding>) {
    match (&subject.input.model, subject.system.map(|system| &system.map)) {
        (Model::Grammar(grammar), Some(SourceMap::Grammar(map))) => {
            in_grammar(subject, grammar, &map.start, findings);
        }
        (Model::Processes(model), Some(SourceMap::Process(map))) => {
            in_processes(subject, model, &map.start, findings);
        }
        (Model::Processes(model), _) if !subject.input.is_start_chosen() => {
            let start = default_start(model).filter(|_| model.init.is_none());
            in_processes(subject, model, start.map(|(start, _)| start).as_slice(), findings);
        }
        _ => {}
    }
}

/// What a misspelt name was meant for is in use.
fn meant<'a>(subject: &'a Subject<'_>) -> impl Iterator<Item = &'a str> {
    subject.missing().iter().filter_map(|missing| missing.meant.as_deref())
}

impl Subject<'_> {
    /// The parser rules at which a text may begin.
    pub(super) fn entry_rules(&self) -> Vec<SymbolId> {
        let Some(Facts { grammar, map, .. }) = self.grammar() else { return Vec::new() };
        let mut listed = IdSet::of(grammar.symbol_count(), grammar.roots.iter().copied());
        map.start.iter().for_each(|&start| _ = listed.remove(start));
        let mut entries = entry_points(self, grammar, &map.start);
        entries.retain(|&own| grammar.kind(own) == SymbolKind::Variable && listed.insert(own));
        entries
    }
}

fn entry_points(subject: &Subject<'_>, grammar: &Grammar, start: &[SymbolId]) -> Vec<SymbolId> {
    let rules = grammar.rules.values();
    let mut entries = [start, &grammar.roots, &customary::letters(grammar)].concat();
    entries.extend(meant(subject).filter_map(|name| grammar.find(SymbolKind::Variable, name)));
    let tokens = rules.iter().filter(|rule| rule.layer == Layer::Token);
    let written = tokens.filter(|rule| rule.authorship == Authorship::Written);
    entries.extend(written.map(|rule| rule.symbol));
    if grammar.start == Start::Open && !subject.input.is_start_chosen() {
        let used = grammar.used_by_others();
        let syntax = rules.iter().filter(|rule| rule.layer == Layer::Syntax);
        entries.extend(syntax.map(|rule| rule.symbol).filter(|&symbol| !used.contains(symbol)));
    }
    entries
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
    let in_use = grammar.reachable_from(entry_points(subject, grammar, start));
    let mut covered = in_use.clone();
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
    let name = |symbol| grammar.name(symbol);
    let mut islands = islands(&lost, &uses);
    if let &[first] = start
        && !lost.is_empty()
        && (grammar.is_start_implied || grammar.start == Start::Open)
        && !subject.input.is_start_chosen()
        && let Some(&rule) = grammar.rules_of(first).first()
        && grammar.rules[rule].layer == Layer::Syntax
        && let Some(meant) =
            likelier_start(&islands, (grammar.symbol_count(), &uses), first, |from| {
                grammar.reachable_from([from])
            })
    {
        let keyword = subject.input.engine().start_keyword;
        let declared = keyword.map(|word| format!(", or write `{word} {}`", clipped(name(meant))));
        let cure = format!("move it to the top{}", declared.unwrap_or_default());
        let start = (first, grammar.rules[rule].name_span);
        report_accident(take(&mut islands, meant), start, name, &cure, findings);
    }
    findings.extend(islands.iter().map(|island| {
        let mut excuses =
            island.iter().map(|member| customary::harmlessness(grammar, member.id, &in_use));
        match excuses.next().flatten().filter(|_| excuses.all(|excuse| excuse.is_some())) {
            Some(excuse) => describe(island, name).at_most(Severity::Note).note(excuse),
            None => describe(island, name).help(CURE),
        }
    }));
}

fn in_processes(
    subject: &Subject<'_>,
    model: &Processes,
    start: &[ProcessId],
    findings: &mut Vec<Finding>,
) {
    // CAAL has no `init`: its files hold a system beside its specification.
    if model.synchronises && model.init.is_none() && !subject.input.is_start_chosen() {
        return;
    }
    let mut further: Vec<_> = meant(subject).filter_map(|name| model.names.find(name)).collect();
    further.extend(expectation::starts(subject).iter().filter_map(|name| model.names.find(name)));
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
    let name = |process| &model.names[process];
    let mut islands = islands(&lost, &uses);
    if let &[first] = start
        && !lost.is_empty()
        && model.init.is_none()
        && !subject.input.is_start_chosen()
        && let Some(definition) = &current[first]
        && let Some(meant) = likelier_start(&islands, (model.names.len(), &uses), first, |from| {
            model.reachable_from(&[from])
        })
    {
        let cure = format!("write `init {};`", clipped(name(meant)));
        let start = (first, definition.name_span);
        report_accident(take(&mut islands, meant), start, name, &cure, findings);
    }
    findings.extend(islands.iter().map(|island| describe(island, name).help(CURE)));
}

/// Takes out the island of `head`, with that one first.
fn take<I: Id>(islands: &mut Vec<Vec<Member<I>>>, head: I) -> Vec<Member<I>> {
    let found = islands.extract_if(.., |island| island.iter().any(|member| member.id == head));
    let mut island: Vec<_> = found.flatten().collect();
    island.sort_by_key(|member| member.id != head);
    island
}

/// An island is reported at its first member.
fn describe<'a, I: Id>(island: &[Member<I>], name: impl Fn(I) -> &'a str) -> Finding {
    let head = name(island[0].id);
    let mut finding =
        Finding::new(LINT.code, island[0].span, format!("{} is never used", code(head)));
    if island.len() > 1 {
        let others = listed(island[1..].iter().map(|member| code(name(member.id))), "and");
        finding = finding.note(format!("with it, nothing leads to {others}"));
    }
    finding.subject(head).label("no entry point leads to this")
}

/// Reports an island that looks like the real thing, beside a start that only happens to come first.
fn report_accident<'a, I: Id>(
    island: Vec<Member<I>>,
    (start, start_span): (I, Span),
    name: impl Fn(I) -> &'a str,
    cure: &str,
    findings: &mut Vec<Finding>,
) {
    let help = format!("if {} is meant as the start, {cure}", code(name(island[0].id)));
    let is_about_start =
        |told: &&mut Finding| told.code == LintCode::REFUSED && told.primary.span == start_span;
    if let Some(refusal) = findings.iter_mut().find(is_about_start) {
        *refusal = refusal.clone().related(island[0].span, "nothing leads to this").help(help);
        return;
    }
    let mut finding = describe(&island, &name);
    finding.message += &format!(", since {} comes first and so is the start", code(name(start)));
    findings.push(finding.related(start_span, "this is the start").help(help));
}
