//! The words that start with `%`, and what each means for the grammar.

use super::shapes::Shape;
use crate::base::text::code;
use crate::model::Associativity;
use crate::source::Span;
use crate::source::finding::Finding;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Directive {
    /// Declares tokens, each with an optional string as its other name.
    Tokens,
    /// Declares tokens that bind equally tightly, of which a string is one more.
    Level(Option<Associativity>),
    Nonterminals,
    Types,
    Start,
    Union,
    Code,
    /// Gives code to symbols.
    SymbolCode,
    /// Whether an alternative takes the level of its last token.
    DefaultPrecedence(bool),
    ExpectShiftReduce,
    ExpectReduceReduce,
    Glr,
    /// Makes a GLR parser too, but leaves `%expect-rr` without effect.
    Nondeterministic,
    Define,
    Require,
    Language,
    /// Concerns only the generated code.
    Setting(Shape),
    /// Bison lacks it.
    Foreign,
}

const DECLARATIONS: &[(Directive, &str)] = &[
    (Directive::Tokens, "%token %term"),
    (Directive::Level(Some(Associativity::Left)), "%left"),
    (Directive::Level(Some(Associativity::Right)), "%right"),
    (Directive::Level(None), "%precedence"),
    (Directive::Level(Some(Associativity::Neither)), "%nonassoc %binary"),
    (Directive::Nonterminals, "%nterm"),
    (Directive::Types, "%type"),
    (Directive::Start, "%start"),
    (Directive::Union, "%union"),
    (Directive::Code, "%code"),
    (Directive::SymbolCode, "%destructor %printer"),
    (Directive::DefaultPrecedence(true), "%default-prec"),
    (Directive::DefaultPrecedence(false), "%no-default-prec"),
    (Directive::ExpectShiftReduce, "%expect"),
    (Directive::ExpectReduceReduce, "%expect-rr"),
    (Directive::Glr, "%glr-parser"),
    (Directive::Nondeterministic, "%nondeterministic-parser"),
    (Directive::Define, "%define"),
    (Directive::Require, "%require"),
    (Directive::Language, "%language"),
    (
        Directive::Setting(Shape::Nothing),
        "%debug %error-verbose %fixed-output-files %locations %no-lines %pure-parser %token-table \
         %verbose %yacc",
    ),
    (Directive::Setting(Shape::Text), "%skeleton"),
    (Directive::Setting(Shape::AssignedText), "%file-prefix %name-prefix %output"),
    (Directive::Setting(Shape::OptionalText), "%defines %header"),
    (Directive::Setting(Shape::Blocks), "%initial-action %lex-param %param %parse-param"),
    // Berkeley Yacc's and goyacc's own.
    (Directive::Foreign, "%ident %error %struct"),
];

/// The directives of an alternative, each with what must follow it.
const MODIFIERS: &[(&str, &str)] = &[
    ("%empty", "nothing"),
    ("%prec", "a token"),
    ("%dprec", "a number"),
    ("%merge", "a `<tag>`"),
    ("%expect", "a number"),
    ("%expect-rr", "a number"),
];

impl Directive {
    /// Older grammars write `_` for `-`, and Berkeley Yacc ignores case.
    pub(super) fn named(keyword: &str) -> Option<Self> {
        let keyword = keyword.replace('_', "-").to_ascii_lowercase();
        let mut rows = DECLARATIONS.iter();
        rows.find(|(_, words)| words.split(' ').any(|word| word == keyword)).map(|row| row.0)
    }

    pub(super) fn shape(self) -> Option<Shape> {
        Some(match self {
            Self::Tokens => Shape::Tokens,
            Self::Level(_) => Shape::Level,
            Self::Nonterminals => Shape::Names,
            Self::Types => Shape::TypedSymbols,
            Self::Start => Shape::Symbols,
            Self::Union | Self::Code => Shape::NamedBlock,
            Self::SymbolCode => Shape::BlockForSymbols,
            Self::DefaultPrecedence(_) | Self::Glr | Self::Nondeterministic => Shape::Nothing,
            Self::ExpectShiftReduce | Self::ExpectReduceReduce => Shape::Number,
            Self::Define => Shape::Variable,
            Self::Require | Self::Language => Shape::Text,
            Self::Setting(shape) => shape,
            Self::Foreign => return None,
        })
    }

    pub(super) fn may_stand_among_rules(self) -> bool {
        use Directive::{
            Code, DefaultPrecedence, Level, Nonterminals, Start, SymbolCode, Tokens, Types, Union,
        };
        matches!(
            self,
            Tokens
                | Level(_)
                | Nonterminals
                | Types
                | Start
                | Union
                | Code
                | SymbolCode
                | DefaultPrecedence(_)
        )
    }
}

/// What is wrong with a directive that starts no declaration.
pub(super) fn fault_in_declarations(keyword: &str, span: Span) -> Finding {
    if MODIFIERS.iter().any(|(modifier, _)| *modifier == keyword) {
        return Finding::syntax(span, format!("{} belongs in an alternative", code(keyword)));
    }
    unknown(keyword, span)
}

/// What is wrong with a directive in an alternative, where the grammar found no use for it.
pub(super) fn fault_in_rule(keyword: &str, span: Span) -> Finding {
    let message = match MODIFIERS.iter().find(|(modifier, _)| *modifier == keyword) {
        Some((_, operand)) => format!("{} needs {operand} after it", code(keyword)),
        None if Directive::named(keyword).is_none() => return unknown(keyword, span),
        None => format!("{} belongs before the first `%%`", code(keyword)),
    };
    Finding::syntax(span, message)
}

fn unknown(keyword: &str, span: Span) -> Finding {
    let finding = Finding::syntax(span, format!("Bison has no directive {}", code(keyword)));
    let declarations = DECLARATIONS.iter().flat_map(|(_, words)| words.split(' '));
    let known = declarations.chain(MODIFIERS.iter().map(|(modifier, _)| *modifier));
    let mut similar = known.filter(|word| word.len().abs_diff(keyword.len()) <= 1);
    match similar.find(|word| strsim::osa_distance(word, keyword) == 1) {
        Some(meant) => finding.help(format_args!("did you mean {}?", code(meant))),
        None => finding,
    }
}
