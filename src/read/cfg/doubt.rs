//! Text that could mean two things: the `ambiguous-symbol` lint, and what answers must own up to.

use crate::base::text::code;
use crate::read::Reading;
use crate::source::Span;
use crate::source::finding::Finding;
use crate::source::lint_code::LintCode;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Doubt {
    /// The `aSb` of `S -> aSb | a b`.
    HidesRule,
    /// The `ab` of `S -> ab | ba`.
    LongWord,
    /// The `if` of `<if> -> if <condition>`.
    Unbracketed,
    /// `eps` or `lambda`.
    NotEmpty,
    /// The `λ` of `T -> λ x . T`.
    EmptyAmongOthers,
    /// The dots of `D -> 0 | 1 | ... | 9`.
    Ellipsis,
    /// The `VP/NP` of a file that NLTK loads, where it has no rule.
    Split,
    /// A name with no rule, in a file that NLTK loads.
    Unquoted,
    /// NLTK's `A'b'`.
    NoPrime,
    /// The dot of `S -> a b .`
    FinalDot,
    Hash,
    Semicolon {
        unclosed: Span,
    },
}

impl Doubt {
    /// Reports the text at `span`, in the rule whose left side is at `rule`.
    pub(super) fn report(self, span: Span, rule: Span, reading: &mut Reading) {
        let (how_read, help, assumption) = self.wording();
        let message = format!("{} {how_read}", code(reading.sources.text(span)));
        let name = reading.sources.text(rule);
        let unbracketed = name.strip_prefix('<').and_then(|name| name.strip_suffix('>'));
        let mut finding = Finding::new(LintCode::AMBIGUOUS_SYMBOL, span, message)
            .subject(unbracketed.unwrap_or(name))
            .help(help)
            .doubtful(self == Self::HidesRule);
        if let Self::Semicolon { unclosed } = self {
            finding = finding.related(unclosed, "this rule has no `;`");
        }
        reading.report(finding);
        reading.assume(span, assumption);
    }

    /// How the text is read, how to settle it, and the assumption.
    fn wording(self) -> (&'static str, &'static str, &'static str) {
        match self {
            Self::HidesRule => (
                "is read as one symbol, but it contains the name of a rule",
                "put spaces between its symbols, or quote it or declare it with `%token`",
                "a bare word is one symbol, even where it contains the name of a rule",
            ),
            Self::LongWord => (
                "is read as one terminal, but could be one for each character",
                "put spaces between its symbols, or quote it or declare it with `%token`",
                "a bare word is one terminal, not one for each character",
            ),
            Self::Unbracketed => (
                "is read as a terminal, but a variable in angle brackets has the same name",
                "put it in angle brackets if it is the variable, and quote it if not",
                "a bare word is a terminal where the variable of that name has angle brackets",
            ),
            Self::NotEmpty => (
                "is not read as the empty word",
                "write `ε` or `%empty` for the empty word, and quote a terminal",
                "words such as `eps` and `lambda` do not stand for the empty word",
            ),
            Self::EmptyAmongOthers => (
                "is read as the empty word, but it stands among other symbols",
                "remove it, or quote it if it is a terminal",
                "a mark for the empty word adds nothing to the symbols beside it",
            ),
            Self::Ellipsis => (
                "is read as dots, not as alternatives that were left out",
                "write the alternatives out, or quote the dots if they are a terminal",
                "an ellipsis is read as dots, not as alternatives that were left out",
            ),
            Self::Split => (
                "is read as several symbols, but to NLTK it is one name, which has no rule",
                "give it a rule, or put spaces between its symbols",
                "a bare word with no rule is split into symbols, where NLTK reads one undefined name",
            ),
            Self::Unquoted => (
                "is read as a terminal, but to NLTK it is a variable, which has no rule",
                "give it a rule, or quote it or declare it with `%token`",
                "a bare name with no rule is a terminal, where NLTK reads an undefined variable",
            ),
            Self::NoPrime => (
                "is read as a name and a quoted terminal, but its quotes could be primes",
                "put a space before the terminal, or give the primed name a rule",
                "as in NLTK, a quote right after a name opens a terminal, and is no prime",
            ),
            Self::FinalDot => (
                "is read as a terminal, but could close the rule",
                "quote it if it is a terminal, or else remove it",
                "a `.` at the end of a rule is a terminal, and does not close it",
            ),
            Self::Hash => (
                "starts a comment here, but could be a terminal",
                "quote it if it is a terminal; before a comment, write `ε` or leave a space",
                "`#` starts a comment, even where a terminal could stand",
            ),
            Self::Semicolon { .. } => (
                "is read as the end of the rule, but only some rules end with one",
                "quote it if it is a terminal, or else close every rule or none",
                "a `;` at the end of a rule closes it, and is no terminal",
            ),
        }
    }
}
