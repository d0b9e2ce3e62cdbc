//! What the cursor is on, where that is defined, and where it is used.

use rustc_hash::FxHashSet;

use crate::model::{
    Action, Authorship, Expr, Grammar, Model, NamedNet, ProcessId, Processes, SymbolId, Term,
};
use crate::petri::net::{PlaceId, TransitionId};
use crate::read::Input;
use crate::source::Span;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Meaning {
    Symbol(SymbolId),
    Process(ProcessId),
    Action(Action),
    Place(PlaceId),
    Transition(TransitionId),
}

pub(crate) struct Symbol {
    pub(crate) meaning: Meaning,
    /// The occurrence that the cursor is on.
    pub(crate) span: Span,
    pub(crate) definitions: Vec<Span>,
    pub(crate) uses: Vec<Span>,
}

/// A name in the source.
struct Occurrence {
    meaning: Meaning,
    span: Span,
    is_definition: bool,
}

impl Meaning {
    fn defined_at(self, span: Span) -> Occurrence {
        Occurrence { meaning: self, span, is_definition: true }
    }

    fn used_at(self, span: Span) -> Occurrence {
        Occurrence { meaning: self, span, is_definition: false }
    }

    /// An action and its co-action are looked up as one.
    fn goes_with(self, other: Self) -> bool {
        self == other || matches!(self, Self::Action(action) if other == Self::Action(action.co()))
    }
}

impl Symbol {
    /// The line and the column are those of the file that was opened, and count from 1.
    pub(crate) fn at_column(input: &Input, line: usize, column: usize) -> Option<Self> {
        let file = input.saved_file();
        let line = file.line_range(line.checked_sub(1)?);
        let (offset, _) = file.text[line.clone()].char_indices().nth(column.checked_sub(1)?)?;
        Self::at(input, file.span(line.start + offset..line.start + offset))
    }

    pub(crate) fn at(input: &Input, cursor: Span) -> Option<Self> {
        let mut all = match &input.model {
            Model::Grammar(grammar) => in_grammar(grammar),
            Model::Processes(model) => in_processes(model),
            Model::Net(net) => in_net(input, net),
        };
        all.iter_mut().for_each(|own| own.span = input.sources.as_saved(own.span));
        let around = all
            .iter()
            .filter(|Occurrence { span, .. }| span.contains(cursor) && span.start < span.end);
        // Between two names, the cursor is on the second.
        let &Occurrence { meaning, span, .. } =
            around.min_by_key(|Occurrence { span, .. }| {
                (span.end == cursor.end, span.end - span.start)
            })?;
        let mut this = Self { meaning, span, definitions: Vec::new(), uses: Vec::new() };
        for own in all.iter().filter(|own| meaning.goes_with(own.meaning)) {
            let spans = if own.is_definition { &mut this.definitions } else { &mut this.uses };
            spans.push(own.span);
        }
        Some(this)
    }
}

fn in_grammar(grammar: &Grammar) -> Vec<Occurrence> {
    let declared = |symbol| Some(Meaning::Symbol(symbol).defined_at(grammar.declaration(symbol)?));
    let mut all: Vec<_> = grammar.symbols().filter_map(declared).collect();
    let mut stack = Vec::new();
    for rule in grammar.rules.values().iter().filter(|rule| rule.authorship != Authorship::Library)
    {
        if rule.authorship == Authorship::Written {
            all.push(Meaning::Symbol(rule.symbol).defined_at(rule.name_span));
        }
        grammar.walk(rule.body, &mut stack, |expr| {
            if let Expr::Symbol(symbol) | Expr::Mention(symbol) = grammar.expr(expr) {
                all.push(Meaning::Symbol(symbol).used_at(grammar.span(expr)));
            }
        });
    }
    all
}

fn in_processes(model: &Processes) -> Vec<Occurrence> {
    let definitions =
        model.definitions.iter().map(|own| Meaning::Process(own.process).defined_at(own.name_span));
    let uses = model.terms.iter().filter_map(|(term, (kind, span))| match *kind {
        Term::Name(process) => Some(Meaning::Process(process).used_at(*span)),
        Term::Prefix { action, .. } => {
            Some(Meaning::Action(action).used_at(model.action_span(term)))
        }
        _ => None,
    });
    definitions.chain(uses).collect()
}

/// Arcs keep no spans, so a use is any word of the file that is a node's id.
fn in_net(input: &Input, net: &NamedNet) -> Vec<Occurrence> {
    let places = net.places.iter().map(|(id, node)| Meaning::Place(id).defined_at(node.span));
    let transitions =
        net.transitions.iter().map(|(id, node)| Meaning::Transition(id).defined_at(node.span));
    let mut all: Vec<Occurrence> = places.chain(transitions).collect();
    let declared: FxHashSet<Span> = all.iter().map(|own| own.span).collect();
    let file = input.main_file();
    let words = file.text.split(|c: char| c.is_whitespace() || "\",;:(){}<>*?".contains(c));
    for word in words.filter(|word| !word.is_empty()) {
        let span = file.span_of(word);
        let place = net.place_names.find(word).map(Meaning::Place);
        if let Some(meaning) =
            place.or_else(|| net.transition_names.find(word).map(Meaning::Transition))
            && !declared.contains(&span)
        {
            all.push(meaning.used_at(span));
        }
    }
    all
}
