//! Rules and processes that no entry point leads to, with one report for each island of them.

use petgraph::unionfind::UnionFind;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Subject;
use crate::directive::Verb;
use crate::finding::Finding;
use crate::id::{Id, IdSet};
use crate::model::{
    Authorship, Grammar, Layer, Model, ProcessId, Processes, Start, SymbolId, SymbolKind,
};
use crate::source::Span;
use crate::text::{code, listed};
use crate::translate::Way;
use crate::translate::process::default_start;

pub(super) fn check(subject: &Subject<'_>, findings: &mut Vec<Finding>) {
    let document = subject.document;
    let chosen =
        !document.start.is_empty() || document.own_directives(Verb::Start).next().is_some();
    // What a misspelt name was meant for is in use.
    let meant = subject.missing().iter().filter_map(|missing| missing.meant.as_deref());
    match (&document.model, subject.system.map(|system| &system.way)) {
        (Model::Grammar(grammar), Some(Way::Grammar(way))) => {
            let meant = meant.filter_map(|name| grammar.find(SymbolKind::Variable, name));
            let open = grammar.start == Start::Open && !chosen;
            if way.start.iter().all(|&start| grammar.kind(start) != SymbolKind::Undefined) {
                in_grammar(
                    subject,
                    grammar,
                    way.start.iter().copied().chain(meant).collect(),
                    open,
                    findings,
                );
            }
        }
        (Model::Processes(model), way) => {
            let start = match way {
                Some(Way::Process(way)) => way.start.clone(),
                _ if chosen => return,
                _ => default_start(model)
                    .filter(|_| model.init.is_none())
                    .map(|(start, _)| start)
                    .into_iter()
                    .collect(),
            };
            // CAAL has no `init`: its files hold a system beside its specification.
            let open = model.synchronises && model.init.is_none() && !chosen;
            let mut reached = model.reachable_from(&start);
            let further: Vec<_> = meant.filter_map(|name| model.names.find(name)).collect();
            if !further.is_empty() {
                model
                    .reachable_from(&further)
                    .iter()
                    .for_each(|process| _ = reached.insert(process));
            }
            if !open {
                in_processes(model, &reached, findings);
            }
        }
        _ => {}
    }
}

fn in_grammar(
    subject: &Subject<'_>,
    grammar: &Grammar,
    mut entries: Vec<SymbolId>,
    open: bool,
    findings: &mut Vec<Finding>,
) {
    let (rules, mut stack) = (grammar.rules.values(), Vec::new());
    entries.extend(&grammar.roots);
    entries.extend(
        rules
            .iter()
            .filter(|rule| rule.layer == Layer::Token && rule.authorship == Authorship::Written)
            .map(|rule| rule.symbol),
    );
    if open {
        let mut used = IdSet::none(grammar.symbol_count());
        grammar.symbols().for_each(|owner| {
            grammar.for_each_use(owner, &mut stack, |symbol, _| {
                _ = symbol != owner && used.insert(symbol)
            })
        });
        entries.extend(
            rules
                .iter()
                .filter(|rule| rule.layer == Layer::Syntax && !used.contains(rule.symbol))
                .map(|rule| rule.symbol),
        );
    }
    let mut reached = grammar.reachable_from(entries);
    // An imported file is a library, of which nobody uses all.
    let own = rules.iter().filter(|rule| {
        rule.authorship == Authorship::Written && subject.document.main_file().holds(rule.name_span)
    });
    let lost: Vec<_> = own
        .filter(|rule| reached.insert(rule.symbol))
        .map(|rule| (rule.symbol, rule.name_span))
        .collect();
    let mut uses = Vec::new();
    lost.iter().for_each(|&(owner, _)| {
        grammar.for_each_use(owner, &mut stack, |symbol, _| uses.push((owner, symbol)))
    });
    report(&lost, &uses, |symbol| grammar.name(symbol), findings);
}

fn in_processes(model: &Processes, reached: &IdSet<ProcessId>, findings: &mut Vec<Finding>) {
    let current = model.current_definitions();
    let mut lost: Vec<_> = current
        .values()
        .iter()
        .flatten()
        .filter(|definition| !reached.contains(definition.process))
        .collect();
    lost.sort_by_key(|definition| definition.name_span);
    let uses: Vec<_> = lost
        .iter()
        .flat_map(|own| model.names_in(own.body, true).map(|(used, _)| (own.process, used)))
        .collect();
    report(
        &lost.iter().map(|own| (own.process, own.name_span)).collect::<Vec<_>>(),
        &uses,
        |process| &model.names[process],
        findings,
    );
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
    let (mut islands, mut used) = (UnionFind::new(lost.len()), FxHashSet::default());
    for (from, to) in uses
        .iter()
        .filter_map(|(from, to)| Some((index[from], *index.get(to)?)))
        .filter(|(from, to)| from != to)
    {
        islands.union(from, to);
        used.insert(to);
    }
    let mut members: Vec<(usize, bool, usize)> =
        (0..lost.len()).map(|at| (islands.find_mut(at), used.contains(&at), at)).collect();
    members.sort_unstable();
    for island in members.chunk_by(|one, other| one.0 == other.0) {
        let ((head, span), others) = (lost[island[0].2], &island[1..]);
        let finding =
            Finding::new("unreachable", span, format!("{} is never used", code(name(head))))
                .subject(name(head));
        let mut finding = finding.label("no entry point leads to this");
        let names = listed(others.iter().map(|&(_, _, at)| code(name(lost[at].0))), "and");
        finding
            .notes
            .extend((!others.is_empty()).then(|| format!("with it, nothing leads to {names}")));
        findings.push(finding.help("use it, remove it, or name it in a `cfpn: start` comment"));
    }
}
