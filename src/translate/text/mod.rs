//! From a grammar to what reads text by it, and the way back: productions, and a lexer's program.

mod bison;
mod climbing;
mod context_free;
mod flatten;
mod lark_rules;
mod lark_terminals;
mod lexemes;
mod lexer;
mod library;
mod lr_grammar;
mod lr_plain;
mod patterns;
mod peg;
mod production_map;
mod ranked;
mod tree_sitter;

pub(crate) use climbing::{Fixity, Operator};
pub(crate) use context_free::ContextFree;
pub(crate) use flatten::{Alphabet, Flattening, Predicates, starts_in_lexer};
pub(crate) use lark_terminals::{LarkTerminal, LarkTerminals};
pub(crate) use lexemes::Lexemes;
pub(crate) use lexer::{Lexer, LexerRule, ModeChange};
pub(crate) use lr_grammar::{Expected, LrDraft, LrGrammar};
pub(crate) use patterns::PatternCompiler;
pub(crate) use peg::{Dissection, Label, Peg};
pub(crate) use production_map::{Origin, ProductionMap, Shape, Terminal};
pub(crate) use ranked::Ranked;
pub(crate) use tree_sitter::{END_OF_EXTRA, Level, Lexicon, Slot, TreeSitterGrammar};
