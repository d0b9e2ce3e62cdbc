//! Lark grammars that `%declare` terminals, and so run with a post-lexer.

use super::{Detail, Fate, Obstacle, Reading, Recogniser};
use crate::base::budget::{Budget, Stop};
use crate::model::Grammar;
use crate::source::Span;

/// A post-lexer does not only add tokens: Lark's own drops the line breaks within brackets.
pub(super) struct WithPostLexer<P> {
    parser: P,
    /// The first declared terminal, if there is one.
    declared: Option<Span>,
}

impl<P> WithPostLexer<P> {
    pub(super) fn new(parser: P, grammar: &Grammar) -> Self {
        let declared = grammar.symbols().filter_map(|symbol| grammar.declaration(symbol)).min();
        Self { parser, declared }
    }
}

impl<P: Recogniser> Recogniser for WithPostLexer<P> {
    fn read(&self, text: &str, detail: Detail, budget: &Budget) -> Result<Reading, Stop> {
        let mut reading = self.parser.read(text, detail, budget)?;
        if let (Fate::Rejected(rejection), Some(span)) = (&reading.fate, self.declared)
            && text.trim_end().contains('\n')
        {
            let (at, what) =
                (Some(rejection.at.clone()), "what a post-lexer does with line breaks");
            reading.fate = Fate::Open(Obstacle { at, span, what });
        }
        Ok(reading)
    }
}
