//! The words that start with `%`, and what each means for the grammar.

use crate::base::text::code;
use crate::source::Span;
use crate::source::finding::Finding;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Directive {
    /// Declares tokens, each with an optional string as its other name.
    Tokens,
    /// Declares tokens, of which a string is one more.
    Precedence,
    /// As `Precedence`, and makes the parser refuse some sentences.
    Nonassociative,
    Start,
    /// Concerns only the generated parser.
    Setting,
}

const DECLARATIONS: &[(Directive, &str)] = &[
    (Directive::Tokens, "%token %term"),
    (Directive::Precedence, "%left %right %precedence"),
    (Directive::Nonassociative, "%nonassoc %binary"),
    (Directive::Start, "%start"),
    (
        Directive::Setting,
        "%type %nterm %code %debug %default-prec %define %defines %destructor %error-verbose \
         %expect %expect-rr %file-prefix %fixed-output-files %glr-parser %header %initial-action \
         %language %lex-param %locations %name-prefix %no-default-prec %no-lines \
         %nondeterministic-parser %output %param %parse-param %printer %pure-parser %require \
         %skeleton %token-table %union %verbose %yacc",
    ),
    // Berkeley Yacc's and goyacc's own.
    (Directive::Setting, "%ident %error %struct"),
];

/// The directives of an alternative, each with what must follow it.
const MODIFIERS: &[(&str, &str)] =
    &[("%empty", "nothing"), ("%prec", "a token"), ("%dprec", "a number"), ("%merge", "a `<tag>`")];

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
pub(super) fn fault_in_rule(keyword: &str, span: Span) -> Option<Finding> {
    let message = match MODIFIERS.iter().find(|(modifier, _)| *modifier == keyword) {
        Some((_, operand)) => format!("{} needs {operand} after it", code(keyword)),
        None if matches!(keyword, "%expect" | "%expect-rr" | "%expect_rr") => return None,
        None if Directive::named(keyword).is_none() => return Some(unknown(keyword, span)),
        None => format!("{} belongs before the first `%%`", code(keyword)),
    };
    Some(Finding::syntax(span, message))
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
