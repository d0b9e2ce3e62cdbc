//! Names that are used, and neither defined nor declared.

use std::borrow::Cow;

use super::{Lint, Subject};
use crate::base::id::{IdSet, IdVec};
use crate::base::suggest::nearest;
use crate::base::text::code;
use crate::model::{Authorship, Grammar, Model, Processes, Start, SymbolId, SymbolKind, Term};
use crate::source::Span;
use crate::source::diagnostic::Severity;
use crate::source::finding::Finding;
use crate::source::lint_code::LintCode;

pub(super) const LINT: Lint = Lint {
    code: LintCode::UNDEFINED,
    page: include_str!("../../docs/lints/undefined.md"),
    default: Some(Severity::Error),
    check: Some(check),
};

/// Comparisons for suggestions, beyond a few for each name. Later faults go without one.
const COMPARISONS: usize = 200_000;

pub(super) struct Missing {
    name: String,
    uses: Uses,
    /// The defined name that it is probably a slip for.
    pub(super) meant: Option<String>,
}

#[derive(Clone, Copy, Default)]
struct Uses {
    first: Span,
    count: usize,
}

impl Uses {
    fn add(&mut self, span: Span) {
        self.first = if self.count == 0 { span } else { self.first.min(span) };
        self.count += 1;
    }
}

#[derive(Default)]
struct Census<'a> {
    undefined: Vec<(&'a str, Uses)>,
    defined: Vec<&'a str>,
}

impl Subject<'_> {
    pub(super) fn missing(&self) -> &[Missing] {
        self.missing.get_or_init(|| match &self.input.model {
            Model::Grammar(grammar) => {
                let is_dropped = |name| self.grammar().is_some_and(|facts| facts.is_dropped(name));
                in_grammar(grammar, is_dropped).missing()
            }
            Model::Processes(model) => in_processes(model).missing(),
            Model::Net(_) => Vec::new(),
        })
    }
}

impl Census<'_> {
    fn missing(&self) -> Vec<Missing> {
        let suggestions = COMPARISONS / self.defined.len().max(1) + 3;
        let suggest = |name| {
            let near = nearest(name, self.defined.iter().copied().map(Cow::from))?;
            near.is_close.then(|| near.name.into())
        };
        let missing = self.undefined.iter().enumerate().map(|(index, &(name, uses))| {
            let meant = if index < suggestions { suggest(name) } else { None };
            Missing { name: name.into(), uses, meant }
        });
        missing.collect()
    }
}

fn in_grammar(grammar: &Grammar, is_dropped: impl Fn(SymbolId) -> bool) -> Census<'_> {
    if grammar.undefined().next().is_none() && grammar.unmade_tokens.is_empty() {
        return Census::default();
    }
    let implicit = IdSet::of(grammar.symbol_count(), grammar.unmade_tokens.iter().copied());
    let mut uses = IdVec::filled(grammar.symbol_count(), Uses::default());
    let mut stack = Vec::new();
    for owner in grammar.symbols() {
        // A lexer that lacks one of its own rules is told so when it is checked itself.
        let is_lexical = grammar.kind(owner) == SymbolKind::Lexical;
        grammar.for_each_use(owner, &mut stack, |used, expr| {
            if !(is_lexical && implicit.contains(used)) {
                uses[used].add(grammar.span(expr));
            }
        });
    }
    let starts = match &grammar.start {
        Start::Declared(symbols) => symbols.clone(),
        Start::Together(counts) => counts.iter().map(|&(symbol, _)| symbol).collect(),
        Start::Open | Start::Inferred(..) => Vec::new(),
    };
    let needed =
        IdSet::of(grammar.symbol_count(), starts.into_iter().chain(grammar.roots.iter().copied()));
    let elsewhere = IdSet::of(grammar.symbol_count(), grammar.defined_elsewhere.iter().copied());
    let undefined = grammar.undefined().filter(|&symbol| {
        let is_wanted = uses[symbol].count > 0 || needed.contains(symbol);
        is_wanted && !elsewhere.contains(symbol) && !is_dropped(symbol)
    });
    let unmade = grammar.unmade_tokens.iter().copied().filter(|&token| uses[token].count > 0);
    let defined = grammar.symbols().filter(|&symbol| match grammar.kind(symbol) {
        SymbolKind::Token => !implicit.contains(symbol),
        _ => grammar
            .rules_of(symbol)
            .iter()
            .any(|&rule| grammar.rules[rule].authorship != Authorship::Inline),
    });
    Census {
        undefined: undefined
            .chain(unmade)
            .map(|symbol| (grammar.name(symbol), uses[symbol]))
            .collect(),
        defined: defined.map(|symbol| grammar.name(symbol)).collect(),
    }
}

fn in_processes(model: &Processes) -> Census<'_> {
    let names = &model.names;
    let definitions = model.current_definitions();
    let (defined, undefined): (Vec<_>, Vec<_>) =
        names.ids().partition(|&process| definitions[process].is_some());
    if undefined.is_empty() {
        return Census::default();
    }
    let mut uses = IdVec::filled(names.len(), Uses::default());
    for (term, span) in model.terms.values() {
        if let Term::Name(process) = term {
            uses[*process].add(*span);
        }
    }
    Census {
        undefined: undefined.into_iter().map(|process| (&names[process], uses[process])).collect(),
        defined: defined.into_iter().map(|process| &names[process]).collect(),
    }
}

fn check(subject: &Subject<'_>, findings: &mut Vec<Finding>) {
    let input = subject.input;
    for Missing { name, uses: Uses { first: span, count }, meant } in subject.missing() {
        let message = format!("{} is not defined", code(name));
        let mut finding = Finding::new(LINT.code, *span, message).subject(name);
        finding = match count {
            0 => finding.note("the grammar starts there, or skips it between tokens"),
            1 => finding.label("used here"),
            2 => finding.label("used here, and 1 more time"),
            _ => finding.label(format!("used here, and {} more times", count - 1)),
        };
        if let Some(meant) = meant {
            let written = input.sources.text(*span);
            finding.fix = written.contains(name).then(|| written.replacen(name, meant, 1));
            finding = finding.help(format_args!("did you mean {}?", code(meant)));
        }
        if *count == 0 && meant.is_none() {
            finding = finding.help("define it, or give that name to the rule that is meant");
        }
        if input.engine().undefined_derives_nothing && *count > 0 {
            finding = finding.help("if it is a terminal, quote it, or declare it with `%token`");
        }
        if is_token(&input.model, name) {
            let harm = format!("{} takes it for a token that never comes", input.engine().name);
            finding.notes.insert(0, harm);
            if meant.is_none() {
                finding = finding.help("give it a lexer rule, or declare it if code makes it");
            }
            finding = finding.at_most(Severity::Warning);
        }
        findings.push(finding);
    }
}

fn is_token(model: &Model, name: &str) -> bool {
    let Model::Grammar(grammar) = model else { return false };
    let symbol = grammar.find(SymbolKind::Token, name);
    symbol.is_some_and(|symbol| grammar.kind(symbol) == SymbolKind::Token)
}
