//! What llama.cpp or xgrammar refuses, and how severe that is.

use pest::Parser;

use super::{GbnfParser, Rule};
use crate::base::text::{code, listed};
use crate::read::EngineName::{self, LlamaCpp, Xgrammar};
use crate::read::Reading;
use crate::source::Span;
use crate::source::finding::Finding;

pub(super) const BOTH: &[EngineName] = &[LlamaCpp, Xgrammar];

/// Something that `engines` refuse.
pub(super) struct Refusal<'a> {
    pub(super) engines: &'a [EngineName],
    pub(super) what: &'a str,
    pub(super) cure: &'a str,
}

impl Refusal<'_> {
    /// Nothing if another engine is `named`, and a warning if none is and another might take it.
    pub(super) fn finding(&self, span: Span, named: Option<EngineName>) -> Option<Finding> {
        let engines = self.engines.iter().filter(|&&own| named.is_none_or(|named| named == own));
        let verb = match engines.clone().count() {
            0 => return None,
            1 => "refuses",
            _ => "refuse",
        };
        let who = listed(engines.map(|engine| engine.name().into()), "and");
        let finding = Finding::refused(span, format!("{who} {verb} {}", self.what)).help(self.cure);
        Some(match BOTH.iter().find(|other| named.is_none() && !self.engines.contains(other)) {
            Some(other) => finding.fatal(false).help(format_args!(
                "if only {0} will run this, say so with `# cfpn: engine {0}`",
                other.name()
            )),
            None => finding,
        })
    }

    pub(super) fn report(&self, span: Span, reading: &mut Reading) {
        reading.findings.extend(self.finding(span, reading.engine));
    }
}

pub(super) const LINE_BREAK: Refusal = Refusal {
    engines: &[LlamaCpp],
    what: "a rule that goes on after a line break",
    cure: "end the line before with `|`, or use parentheses",
};

pub(super) const LOOKAHEAD: Refusal = Refusal {
    engines: &[LlamaCpp],
    what: "the lookahead `(= …)`",
    cure: "remove it; it only makes xgrammar faster",
};

pub(super) const MINUS_ONE: Refusal =
    Refusal { engines: &[LlamaCpp], what: "the bound `-1`", cure: "leave it out, as in `{2,}`" };

pub(super) const EMPTY_ALTERNATIVE: Refusal = Refusal {
    engines: &[Xgrammar],
    what: "an alternative with nothing in it",
    cure: "write it as `\"\"`",
};

pub(super) const DOT: Refusal = Refusal {
    engines: &[Xgrammar],
    what: "`.` for any character",
    cure: "write `[\\u0000-\\U0010FFFF]`",
};

pub(super) const SECOND_SUFFIX: Refusal = Refusal {
    engines: &[Xgrammar],
    what: "a repetition right after another",
    cure: "put the first in parentheses",
};

/// `text` is the whole token, as in `!<[1000]>`.
pub(super) fn token(text: &str) -> Refusal<'static> {
    let is_number = |rest: &str| {
        let digits = rest.strip_suffix("]>").filter(|digits| !digits.starts_with('+'));
        digits.is_some_and(|digits| digits.parse::<u64>().is_ok())
    };
    if text.trim_start_matches('!').strip_prefix("<[").is_none_or(is_number) {
        let cure = "write its text as a string, or its number as in `Token(1000)`";
        return Refusal { engines: &[Xgrammar], what: "a token in angle brackets", cure };
    }
    let cure = "write one number, as in `<[1000]>`";
    Refusal { engines: BOTH, what: "a token in `<[…]>` that is no number", cure }
}

pub(super) fn check_name(name: &str, span: Span, reading: &mut Reading) {
    let mut refuse = |engines, cure| {
        Refusal { engines, what: &format!("the name {}", code(name)), cure }.report(span, reading);
    };
    if !name.is_ascii() {
        return refuse(BOTH, "use only ASCII letters, digits and `-`");
    }
    if name.contains('_') {
        refuse(&[LlamaCpp], "write `-` in place of `_`");
    }
    if name.starts_with(|first: char| first.is_ascii_digit()) {
        refuse(&[Xgrammar], "start it with a letter");
    } else if is_xgrammar_keyword(name) {
        refuse(&[Xgrammar], "choose another name; this one is built in");
    }
}

fn is_xgrammar_keyword(name: &str) -> bool {
    let is_macro = || GbnfParser::parse(Rule::builtin, name).is_ok_and(|it| it.as_str() == name);
    matches!(name, "true" | "false") || name.starts_with(char::is_uppercase) && is_macro()
}
