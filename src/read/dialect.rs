//! What there is to know about a format, as data.

use std::sync::Arc;

use super::Reading;
use crate::model::{Construct, Model};
use crate::source::{SourceFile, Sources};

pub(crate) struct Dialect {
    /// Extensions, in lower case, that mean this format unless another one recognises the content.
    pub(crate) extensions: &'static [&'static str],
    /// Extensions that other things use too. They mean this format only if it recognises the content.
    pub(crate) shared_extensions: &'static [&'static str],
    /// Whether a text looks like this format. It must be cheap, and forgive a file with errors.
    pub(crate) recognises: fn(&str) -> bool,
    /// Whether a file with one of its own extensions is plainly in some other language.
    pub(crate) is_foreign: fn(&SourceFile) -> bool,
    pub(crate) read: fn(&SourceFile, &mut Reading) -> Model,
    /// How a comment opens and closes, for directives. A line comment closes with `"\n"`.
    pub(crate) comments: &'static [(&'static str, &'static str)],
    /// The one that counts where none is named.
    pub(crate) engine: Engine,
}

/// How the tool that a format is written for treats a grammar.
pub(crate) struct Engine {
    /// Its name in messages, such as "ANTLR".
    pub(crate) name: &'static str,
    pub(crate) syntax: Tolerance,
    pub(crate) lexical: Tolerance,
    /// It refuses a second rule for one name.
    pub(crate) refuses_redefinition: bool,
    /// It refuses two or more rules that each have the next as a whole alternative, in a circle.
    pub(crate) refuses_renaming_cycles: bool,
    /// It forgets the rules that nothing leads to before it looks for faults.
    pub(crate) drops_unused_rules: bool,
    /// It makes a regular expression of each token, so that none can contain itself.
    pub(crate) refuses_recursive_tokens: bool,
    /// It makes a model write sentences, so that endless whitespace is a hazard.
    pub(crate) generates: bool,
    /// An undefined name derives nothing, instead of being one opaque terminal.
    pub(crate) undefined_derives_nothing: bool,
    /// Names that differ only in ASCII case are the same.
    pub(crate) ignores_case: bool,
    /// Its rules are over characters, with no lexer beneath them.
    pub(crate) reads_characters: bool,
    pub(crate) parsing: Parsing,
    /// A grammar whose values all fit in a byte may mean bytes by them, and not characters.
    pub(crate) may_mean_bytes: bool,
    /// The order of symbols in an alternative means nothing.
    pub(crate) commutative: bool,
    /// No pass of a loop may begin with the token for the end of the input.
    pub(crate) refuses_looping_end: bool,
    /// The declaration that names a start other than the first rule.
    pub(crate) start_keyword: Option<&'static str>,
    /// The files beside the main one whose parsers take their tokens from it.
    pub(crate) parsers_beside: fn(&Sources) -> Vec<Arc<SourceFile>>,
    /// Its word for the end of the input, if it stops without one wherever the entry rule does.
    pub(crate) optional_end: Option<&'static str>,
    /// How to own up to an approximation in its own terms, where the general wording would not do.
    pub(crate) wordings: &'static [(Construct, &'static str)],
}

impl Engine {
    /// A notation that no particular tool runs, so that anything goes.
    pub(crate) const NONE: Engine = Engine {
        name: "this format",
        syntax: Tolerance::ANY,
        lexical: Tolerance::ANY,
        refuses_redefinition: false,
        refuses_renaming_cycles: false,
        drops_unused_rules: false,
        refuses_recursive_tokens: false,
        generates: false,
        undefined_derives_nothing: false,
        ignores_case: false,
        reads_characters: false,
        parsing: Parsing::Characters,
        may_mean_bytes: false,
        commutative: false,
        refuses_looping_end: false,
        start_keyword: None,
        parsers_beside: |_| Vec::new(),
        optional_end: None,
        wordings: &[],
    };
}

/// How an engine reads a text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Parsing {
    /// By any derivation of its characters.
    Characters,
    /// By any derivation of its words, each of which is the longest terminal that fits.
    Words,
    /// By any derivation of the tokens that its lexer makes, with no regard to the parser.
    Antlr,
    /// By LR tables. It has no lexer, so the text names tokens.
    Bison,
    /// By LALR tables, with a lexer that tries the tokens that they allow.
    LarkLalr,
    /// By any derivation, in which each terminal is tried wherever it is expected.
    LarkEarley,
    /// By any derivation, with a lexer that takes the longest of the tokens that are expected.
    Llguidance,
    /// By generalised LR tables, with a lexer that tries the tokens that they allow.
    TreeSitter,
    /// By the first alternative that matches.
    Peg,
}

impl Parsing {
    /// Whether an earlier alternative wins over a later one that matches more, in a rule or a token.
    pub(crate) fn keeps_first_match(self) -> bool {
        matches!(self, Self::Peg | Self::LarkEarley | Self::LarkLalr)
    }

    /// Whether the grammar says how its tokens are made out of text.
    pub(crate) fn has_lexer(self) -> bool {
        match self {
            Self::Antlr
            | Self::LarkLalr
            | Self::LarkEarley
            | Self::Llguidance
            | Self::TreeSitter => true,
            Self::Characters | Self::Words | Self::Bison | Self::Peg => false,
        }
    }
}

/// What an engine takes in the rules of one layer.
#[derive(Clone, Copy)]
pub(crate) struct Tolerance {
    pub(crate) left_recursion: LeftRecursion,
    /// It copes with `x*` where `x` can be empty.
    pub(crate) nullable_repetition: bool,
    /// It takes a rule that can be empty. The start and fragments always may be.
    pub(crate) nullable_rules: bool,
}

impl Tolerance {
    pub(crate) const ANY: Tolerance = Tolerance {
        left_recursion: LeftRecursion::Any,
        nullable_repetition: true,
        nullable_rules: true,
    };
}

/// The left recursion that an engine takes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum LeftRecursion {
    Any,
    /// Only a rule's own name, as the very first symbol of one of its alternatives.
    Direct,
    Never,
}
