//! The words that start with `%`, and what each means for the grammar.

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
    Start,
    ExpectShiftReduce,
    ExpectReduceReduce,
    Generalised,
    /// Whether an alternative takes the level of its last token.
    DefaultPrecedence(bool),
    Define,
    /// Concerns only the generated code.
    Setting,
}

const DECLARATIONS: &[(Directive, &str)] = &[
    (Directive::Tokens, "%token %term"),
    (Directive::Level(Some(Associativity::Left)), "%left"),
    (Directive::Level(Some(Associativity::Right)), "%right"),
    (Directive::Level(None), "%precedence"),
    (Directive::Level(Some(Associativity::Neither)), "%nonassoc %binary"),
    (Directive::Start, "%start"),
    (Directive::ExpectShiftReduce, "%expect"),
    (Directive::ExpectReduceReduce, "%expect-rr"),
    (Directive::Generalised, "%glr-parser %nondeterministic-parser"),
    (Directive::DefaultPrecedence(true), "%default-prec"),
    (Directive::DefaultPrecedence(false), "%no-default-prec"),
    (Directive::Define, "%define"),
    (
        Directive::Setting,
        "%type %nterm %code %debug %defines %destructor %error-verbose %file-prefix \
         %fixed-output-files %header %initial-action %language %lex-param %locations %name-prefix \
         %no-lines %output %param %parse-param %printer %pure-parser %require %skeleton \
         %token-table %union %verbose %yacc",
    ),
    // Berkeley Yacc's and goyacc's own.
    (Directive::Setting, "%ident %error %struct"),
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
