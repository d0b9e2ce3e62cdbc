//! Whether a text matches a grammar, as the grammar's own engine would answer.
//!
//! Each way of parsing is a [`Recogniser`], which gives a [`Reading`] in the terms of the model.
//! A [`Parser`] retells that in the words of the source, as a [`Parsed`].

mod bison;
mod blueprint;
mod bytes;
mod characters;
mod coverage;
mod explain;
mod general;
mod guidance;
mod hindsight;
mod inputs;
mod lark_earley;
mod lark_lalr;
#[cfg(test)]
mod lark_tests;
mod lattice;
mod lexer_code;
mod ordered;
mod outline;
mod parsed;
mod parser;
mod reading;
mod tables;
#[cfg(test)]
mod tests;
mod tokenise;
mod tokens;
mod tree;
mod tree_sitter;
mod vocabulary;

use self::bison::BisonParser;
use self::blueprint::AntlrBlueprint;
pub(crate) use self::blueprint::{
    Blueprint, Design, Destiny, Lookout, Maker, MakerId, Manner, Menu, Syntax, expecting,
};
use self::characters::CharacterParser;
pub use self::coverage::Coverage;
use self::guidance::GuidedParser;
pub(crate) use self::inputs::Access;
use self::lark_earley::DynamicParser;
use self::lark_lalr::LarkLalrParser;
use self::lexer_code::WithLexerCode;
use self::ordered::OrderedParser;
pub use self::outline::Node;
pub(crate) use self::outline::outline;
pub use self::parsed::{Blame, Lexeme, Mismatch, Parsed};
pub use self::parser::Parser;
pub(crate) use self::reading::*;
use self::tokens::TokenParser;
pub(crate) use self::tree::{NodeKind, Tree};
pub(crate) use self::tree_sitter::tree_sitter_referee;
use self::tree_sitter::{TreeSitterBlueprint, TreeSitterParser};
pub(crate) use self::vocabulary::Vocabulary;
use crate::base::budget::{Budget, Stop};
use crate::model::{Grammar, SymbolId};
use crate::read::{Engine, Parsing};
use crate::translate::text::starts_in_lexer;

/// A grammar, prepared for any number of texts on any number of threads.
pub(crate) trait Recogniser: Send + Sync {
    /// `text` is shorter than 4 GiB.
    fn read(&self, text: &str, detail: Detail, budget: &Budget) -> Result<Reading, Stop>;
}

/// The recogniser that `engine` calls for, for the texts that any of the `starts` derives.
pub(crate) fn prepare<'a>(
    grammar: &'a Grammar,
    engine: &'a Engine,
    starts: &[SymbolId],
    budget: &Budget,
) -> Result<Box<dyn Recogniser + 'a>, Stop> {
    if let Some(lost) = grammar.declarations.lost {
        return Err(Stop::Beyond(format!("{lost}, which cfpn does not follow")));
    }
    Ok(match engine.parsing {
        _ if starts_in_lexer(grammar, starts) => {
            Box::new(CharacterParser::new(grammar, engine, starts)?)
        }
        Parsing::Characters => Box::new(CharacterParser::new(grammar, engine, starts)?),
        Parsing::Words => Box::new(TokenParser::of_words(grammar, engine, starts)?),
        Parsing::Antlr => Box::new(WithLexerCode::of_antlr(
            TokenParser::of_lexer(grammar, engine, starts)?,
            grammar,
        )),
        Parsing::Bison => Box::new(BisonParser::new(grammar, starts, budget)?),
        Parsing::LarkLalr => {
            Box::new(WithLexerCode::of_lark(LarkLalrParser::new(grammar, starts, budget)?, grammar))
        }
        Parsing::LarkEarley => Box::new(WithLexerCode::of_lark(
            DynamicParser::new(grammar, engine, starts, budget)?,
            grammar,
        )),
        Parsing::Llguidance => Box::new(GuidedParser::new(grammar, engine, starts, budget)?),
        Parsing::TreeSitter => Box::new(TreeSitterParser::new(grammar, starts, budget)?),
        Parsing::Peg => Box::new(OrderedParser::new(grammar, starts)),
    })
}

/// The lexer of the recogniser that [`prepare`] makes, if it has one. The `starts` are parser rules.
pub(crate) fn blueprint<'a>(
    grammar: &'a Grammar,
    engine: &'a Engine,
    starts: &[SymbolId],
    budget: &Budget,
) -> Result<Option<Box<dyn Blueprint + 'a>>, Stop> {
    Ok(Some(match engine.parsing {
        Parsing::Antlr => Box::new(AntlrBlueprint::new(grammar, engine, starts)),
        _ if starts.is_empty() => return Ok(None),
        Parsing::LarkLalr => Box::new(LarkLalrParser::new(grammar, starts, budget)?),
        Parsing::LarkEarley => Box::new(DynamicParser::new(grammar, engine, starts, budget)?),
        Parsing::Llguidance => Box::new(GuidedParser::new(grammar, engine, starts, budget)?),
        Parsing::TreeSitter => Box::new(TreeSitterBlueprint::new(grammar, starts, budget)?),
        Parsing::Characters | Parsing::Words | Parsing::Bison | Parsing::Peg => return Ok(None),
    }))
}
