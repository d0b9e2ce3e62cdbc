//! Finds what a grammar says that its net leaves out.

use crate::model::{
    Associativity, Atomicity, Authorship, Command, Construct, Expr, Grammar, Layer, Mark, Rule,
    StandIn, ZeroWidth,
};
use crate::source::Span;

/// Each construct that the author used, with its first use, in the order of the source.
pub(in crate::translate) fn find(grammar: &Grammar) -> Vec<(Construct, Span)> {
    let mut first_uses = FirstUses::default();
    let mut stack = Vec::new();
    // The tokens that a grammar takes from another file are approximated like its own.
    let counts =
        |rule: &&Rule| rule.authorship != Authorship::Library || rule.layer != Layer::Syntax;
    for rule in grammar.rules.values().iter().filter(counts) {
        grammar.walk(rule.body, &mut stack, |expr| {
            let node = grammar.expr(expr);
            let telling = if let Expr::Except { excluded, .. } = node { excluded } else { expr };
            first_uses.note(of_node(node), grammar.span(telling));
            for marked in grammar.marks(expr) {
                first_uses.note(of_mark(&marked.mark), marked.span);
            }
        });
    }
    in_declarations(grammar, &mut first_uses);
    first_uses.0.sort_by_key(|(_, span)| span.start);
    first_uses.0
}

#[derive(Default)]
struct FirstUses(Vec<(Construct, Span)>);

impl FirstUses {
    fn note(&mut self, construct: Option<Construct>, span: Span) {
        let Some(construct) = construct else { return };
        match self.0.iter_mut().find(|(known, _)| *known == construct) {
            Some((_, first)) => *first = span.min(*first),
            None => self.0.push((construct, span)),
        }
    }
}

fn of_node(node: Expr<'_>) -> Option<Construct> {
    match node {
        Expr::Except { .. } => Some(Construct::Exception),
        Expr::Lookaround(..) => Some(Construct::Lookaround),
        Expr::ZeroWidth(ZeroWidth::Predicate) => Some(Construct::Predicate),
        Expr::ZeroWidth(ZeroWidth::Anchor(_)) => Some(Construct::Anchor),
        Expr::ZeroWidth(ZeroWidth::Drop) => Some(Construct::Stack),
        Expr::ZeroWidth(ZeroWidth::Action | ZeroWidth::MidRuleAction | ZeroWidth::Annotation)
        | Expr::Symbol(_)
        | Expr::Sequence(_)
        | Expr::Choice(_)
        | Expr::Repeat(_)
        | Expr::Mention(_) => None,
    }
}

fn of_mark(mark: &Mark) -> Option<Construct> {
    match mark {
        Mark::Ordered => Some(Construct::OrderedChoice),
        Mark::Possessive | Mark::Committed => Some(Construct::PossessiveRepetition),
        Mark::Lazy | Mark::Shortest => Some(Construct::LazyRepetition),
        Mark::Push
        | Mark::PushLiteral(_)
        | Mark::StandsFor(
            StandIn::StackTop { .. } | StandIn::WholeStack { .. } | StandIn::StackSlice { .. },
        ) => Some(Construct::Stack),
        Mark::StandsFor(StandIn::AnyToken(_)) => Some(Construct::AnyToken),
        Mark::StandsFor(StandIn::ModelToken) => Some(Construct::ModelToken),
        Mark::StandsFor(StandIn::BackReference(_)) => Some(Construct::BackReference),
        Mark::Command(Command::Skip | Command::Channel(_)) => Some(Construct::SkippedTokens),
        Mark::Inexact | Mark::Matches(_) | Mark::Chained => None,
        // The lexer is owned up to as a whole.
        Mark::Command(_) | Mark::Immediate | Mark::LexicalPrecedence(_) | Mark::Reserved(_) => None,
        // These choose between the trees of a sentence, or name their parts.
        Mark::Precedence(_)
        | Mark::Associativity(_)
        | Mark::DynamicPrecedence(_)
        | Mark::FewestCopies
        | Mark::Merged
        | Mark::ExpectedShiftReduce(_)
        | Mark::ExpectedReduceReduce(_)
        | Mark::Capture(_)
        | Mark::Alias(_)
        | Mark::LiteralAlias(_)
        | Mark::Field(_) => None,
    }
}

fn in_declarations(grammar: &Grammar, first_uses: &mut FirstUses) {
    let declarations = &grammar.declarations;
    for level in &declarations.levels {
        let refuses = level.associativity == Some(Associativity::Neither);
        first_uses.note(refuses.then_some(Construct::NonAssociativity), level.span);
    }
    for skipped in &declarations.skipped {
        first_uses.note(Some(Construct::SkippedTokens), skipped.span);
    }
    let implicit = &declarations.implicit_whitespace;
    let is_implicit = |symbol| implicit.iter().any(|named| grammar.resolve(named) == Some(symbol));
    if let Some(first) = implicit.first()
        && grammar.written_rules().any(|rule| {
            matches!(rule.atomicity, Atomicity::Inherited | Atomicity::NonAtomic)
                && !is_implicit(rule.symbol)
        })
    {
        first_uses.note(Some(Construct::ImplicitWhitespace), first.span);
    }
}
