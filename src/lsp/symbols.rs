//! What the cursor is on, where that is defined, and where it is used.

use crate::document::Document;
use crate::id::ids;
use crate::model::{
    Action, Authorship, Expr, Grammar, Model, NamedNet, ProcessId, Processes, SymbolId, Term,
};
use crate::net::{PlaceId, TransitionId};
use crate::source::Span;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Meaning {
    Symbol(SymbolId),
    Process(ProcessId),
    Action(Action),
    Place(PlaceId),
    Transition(TransitionId),
}

pub(super) struct Symbol {
    pub(super) meaning: Meaning,
    /// The occurrence that the cursor is on.
    pub(super) span: Span,
    pub(super) definitions: Vec<Span>,
    pub(super) uses: Vec<Span>,
}

/// A name in the source, and whether it is being defined there.
type Occurrence = (Meaning, Span, bool);

impl Symbol {
    pub(super) fn at(document: &Document, cursor: Span) -> Option<Self> {
        let all = match &document.model {
            Model::Grammar(grammar) => in_grammar(grammar),
            Model::Processes(model) => in_processes(model),
            Model::Net(net) => in_net(document, net),
        };
        // Between two names, the cursor is on the second.
        let around =
            all.iter().filter(|(_, span, _)| span.contains(cursor) && span.start < span.end);
        let &(meaning, span, _) =
            around.min_by_key(|(_, span, _)| (span.end == cursor.end, span.end - span.start))?;
        let is_same = |other: Meaning| {
            other == meaning
                || matches!(meaning, Meaning::Action(action) if other == Meaning::Action(action.co()))
        };
        let spans = |defining: bool| {
            all.iter()
                .filter(|&&(other, _, own)| is_same(other) && own == defining)
                .map(|&(_, span, _)| span)
                .collect()
        };
        Some(Self { meaning, span, definitions: spans(true), uses: spans(false) })
    }
}

fn in_grammar(grammar: &Grammar) -> Vec<Occurrence> {
    let (mut all, mut stack) = (Vec::new(), Vec::new());
    for rule in grammar.rules.values().iter().filter(|rule| rule.authorship != Authorship::Library)
    {
        all.extend((rule.authorship == Authorship::Written).then_some((
            Meaning::Symbol(rule.symbol),
            rule.name_span,
            true,
        )));
        grammar.walk(rule.body, &mut stack, |expr| {
            if let Expr::Symbol(symbol) | Expr::Mention(symbol) = grammar.expr(expr) {
                all.push((Meaning::Symbol(symbol), grammar.span(expr), false));
            }
        });
    }
    all
}

fn in_processes(model: &Processes) -> Vec<Occurrence> {
    let uses = model.terms.iter().filter_map(|(term, (kind, span))| match *kind {
        Term::Name(process) => Some((Meaning::Process(process), *span, false)),
        Term::Prefix { action, .. } => {
            Some((Meaning::Action(action), model.action_span(term), false))
        }
        _ => None,
    });
    model
        .definitions
        .iter()
        .map(|definition| (Meaning::Process(definition.process), definition.name_span, true))
        .chain(uses)
        .collect()
}

/// Arcs keep no spans, so a use is any word of the file that is a node's id.
fn in_net(document: &Document, net: &NamedNet) -> Vec<Occurrence> {
    let places =
        ids(net.places.len()).map(|place| (Meaning::Place(place), net.places[place].span, true));
    let transitions = ids(net.transitions.len()).map(|transition| {
        (Meaning::Transition(transition), net.transitions[transition].span, true)
    });
    let mut all: Vec<Occurrence> = places.chain(transitions).collect();
    let declared: rustc_hash::FxHashSet<Span> = all.iter().map(|&(_, span, _)| span).collect();
    let file = document.main_file();
    for word in file
        .text
        .split(|c: char| c.is_whitespace() || "\",;:(){}<>*?".contains(c))
        .filter(|word| !word.is_empty())
    {
        let meaning = net
            .place_names
            .find(word)
            .map(Meaning::Place)
            .or(net.transition_names.find(word).map(Meaning::Transition));
        all.extend(
            meaning
                .map(|meaning| (meaning, file.span_of(word), false))
                .filter(|(_, span, _)| !declared.contains(span)),
        );
    }
    all
}
