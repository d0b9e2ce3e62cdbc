//! Grammars that run with code of their own between the text and the parser.

use super::{Detail, Fate, Obstacle, Reading, Recogniser};
use crate::base::budget::{Budget, Stop};
use crate::model::Grammar;
use crate::source::Span;

/// Leaves open the rejections that such code could avert.
pub(super) struct WithLexerCode<P> {
    parser: P,
    /// What shows that there is such code, if there is.
    sign: Option<Span>,
    /// As that of an [`Obstacle`].
    what: &'static str,
    bears_on: fn(&str) -> bool,
}

impl<P> WithLexerCode<P> {
    pub(super) fn of_antlr(parser: P, grammar: &Grammar) -> Self {
        let sign = grammar.declarations.lexer_code;
        Self { parser, sign, what: "code in the lexer", bears_on: |_| true }
    }

    /// A `%declare` calls for a post-lexer. That does not only add tokens: Lark's own drops the line
    /// breaks within brackets.
    pub(super) fn of_lark(parser: P, grammar: &Grammar) -> Self {
        Self {
            parser,
            sign: grammar.symbols().filter_map(|symbol| grammar.declaration(symbol)).min(),
            what: "what a post-lexer does with line breaks",
            bears_on: |text| text.trim_end().contains('\n'),
        }
    }
}

impl<P: Recogniser> Recogniser for WithLexerCode<P> {
    fn read(&self, text: &str, detail: Detail, budget: &Budget) -> Result<Reading, Stop> {
        let mut reading = self.parser.read(text, detail, budget)?;
        if let (Fate::Rejected(rejection), Some(span)) = (&reading.fate, self.sign)
            && (self.bears_on)(text)
        {
            let at = Some(rejection.at.clone());
            reading.fate = Fate::Open(Obstacle { at, span, what: self.what });
        }
        Ok(reading)
    }
}
