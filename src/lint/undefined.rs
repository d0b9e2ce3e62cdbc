//! Names that are used, and neither defined nor declared.

use std::borrow::Cow;

use super::Subject;
use crate::finding::Finding;
use crate::id::{Id, IdSet, IdVec};
use crate::model::{Grammar, Model, Processes, Start, SymbolKind, Term};
use crate::source::Span;
use crate::suggest::nearest;
use crate::text::code;

/// Comparisons for suggestions, beyond a few for each name. Later faults go without one.
const COMPARISONS: usize = 200_000;

pub(super) struct Missing {
    name: String,
    /// The first use, and how many there are.
    uses: (Span, usize),
    /// The defined name that it is probably a slip for.
    pub(super) meant: Option<String>,
}

impl Subject<'_> {
    pub(super) fn missing(&self) -> &[Missing] {
        self.missing.get_or_init(|| {
            let (undefined, known) = match &self.document.model {
                Model::Grammar(grammar) => in_grammar(grammar),
                Model::Processes(model) => in_processes(model),
                Model::Net(_) => Default::default(),
            };
            let suggested = COMPARISONS / known.len().max(1) + 3;
            let missing = undefined.into_iter().enumerate().map(|(index, (name, uses))| {
                let near = (index < suggested)
                    .then(|| nearest(name, known.iter().copied().map(Cow::from)))
                    .flatten();
                Missing {
                    name: name.into(),
                    uses,
                    meant: near.filter(|near| near.is_close).map(|near| near.name.into()),
                }
            });
            missing.collect()
        })
    }
}

/// The undefined names with their uses, and the defined ones.
type Census<'a> = (Vec<(&'a str, (Span, usize))>, Vec<&'a str>);

fn count_use<I: Id>(uses: &mut IdVec<I, (Span, usize)>, name: I, span: Span) {
    let (first, count) = uses[name];
    uses[name] = (if count == 0 { span } else { first.min(span) }, count + 1);
}

fn in_grammar(grammar: &Grammar) -> Census<'_> {
    if grammar.undefined().next().is_none() {
        return Census::default();
    }
    let (mut uses, mut stack) =
        (IdVec::filled(grammar.symbol_count(), (Span::default(), 0)), Vec::new());
    for owner in grammar.symbols() {
        grammar.for_each_use(owner, &mut stack, |used, expr| {
            count_use(&mut uses, used, grammar.span(expr))
        });
    }
    let starts = match &grammar.start {
        Start::Declared(symbols) => symbols.clone(),
        Start::Together(counts) => counts.iter().map(|&(symbol, _)| symbol).collect(),
        Start::Open | Start::Inferred(..) => Vec::new(),
    };
    let needed =
        IdSet::of(grammar.symbol_count(), starts.into_iter().chain(grammar.roots.iter().copied()));
    let undefined =
        grammar.undefined().filter(|&symbol| uses[symbol].1 > 0 || needed.contains(symbol));
    let known = grammar.symbols().filter(|&symbol| {
        grammar.kind(symbol).has_rules() || grammar.kind(symbol) == SymbolKind::Token
    });
    (
        undefined.map(|symbol| (grammar.name(symbol), uses[symbol])).collect(),
        known.map(|symbol| grammar.name(symbol)).collect(),
    )
}

fn in_processes(model: &Processes) -> Census<'_> {
    let (definitions, mut uses) =
        (model.current_definitions(), IdVec::filled(model.names.len(), (Span::default(), 0)));
    let (known, undefined): (Vec<_>, Vec<_>) =
        model.names.ids().partition(|&process| definitions[process].is_some());
    for (term, span) in model.terms.values().iter().filter(|_| !undefined.is_empty()) {
        if let Term::Name(process) = term {
            count_use(&mut uses, *process, *span);
        }
    }
    (
        undefined.into_iter().map(|process| (&model.names[process], uses[process])).collect(),
        known.into_iter().map(|p| &model.names[p]).collect(),
    )
}

pub(super) fn check(subject: &Subject<'_>, findings: &mut Vec<Finding>) {
    let document = subject.document;
    for Missing { name, uses: (span, count), meant } in subject.missing() {
        let mut finding =
            Finding::new("undefined", *span, format!("{} is not defined", code(name)))
                .subject(name);
        finding = match count {
            0 => finding.note("the grammar starts there, or skips it between tokens"),
            1 => finding.label("used here"),
            _ => finding.label(format!("used here, and {} more times", count - 1)),
        };
        if let Some(meant) = meant {
            let written = document.sources.text(*span);
            finding.fix = written.contains(name).then(|| written.replacen(name, meant, 1));
            finding = finding.help(format_args!("did you mean {}?", code(meant)));
        }
        if document.engine().undefined_derives_nothing && *count > 0 {
            finding = finding.help("if it is a terminal, quote it, or declare it with `%token`");
        }
        findings.push(finding);
    }
}
