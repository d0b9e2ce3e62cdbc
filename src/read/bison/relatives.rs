//! Other parser generators that use the extension `.y` for languages of their own.

use memchr::memmem;

use crate::source::SourceFile;
use crate::source::finding::Finding;

/// Generators that have a `%%` too, each with a directive that gives it away.
const DIRECTIVES: &[(&str, &str)] = &[
    ("Happy", "%tokentype"),
    ("Jison", "/lex"),
    ("Lrama", "%rule"),
    ("grmtools", "%grmtools"),
    ("grmtools", "%avoid_insert"),
];

/// One finding to stand for all the errors of a file, if it is written for another generator.
pub(super) fn refusal(file: &SourceFile) -> Option<Finding> {
    let text = file.text.as_str();
    let found = |generator, sign: &str, at: Option<usize>| Some((generator, at?..at? + sign.len()));
    let by_directive = || {
        let mut rows = DIRECTIVES.iter();
        rows.find_map(|&(generator, sign)| found(generator, sign, line_starting(text, sign)))
    };
    let (generator, sign) = if line_starting(text, "%%").is_some() {
        by_directive()?
    } else {
        found("Lemon", "::=", lemon_rule(text))
            .or_else(|| found("Racc", "rule", line_starting(text, "rule\n")))?
    };
    let message = format!("this is a grammar for {generator}, not for Bison or Yacc");
    Some(Finding::unsupported(file.span(sign), message).label("which cfpn does not read"))
}

/// A file of another generator, or one with text and yet none of Yacc's marks.
pub(super) fn is_foreign(file: &SourceFile) -> bool {
    let has = |mark| line_starting(&file.text, mark).is_some();
    let is_unmarked = !["%%", "%{", "%token", "%start"].into_iter().any(has);
    refusal(file).is_some() || is_unmarked && !file.text.trim().is_empty()
}

/// The first `::=` that has only a name before it on its line, with an optional `(alias)`.
fn lemon_rule(text: &str) -> Option<usize> {
    let is_head = |c: char| c.is_alphanumeric() || "_() \t".contains(c);
    memmem::find_iter(text.as_bytes(), "::=").find(|&at| {
        let before = text[..at].trim_end_matches(is_head);
        before.len() < at && (before.is_empty() || before.ends_with('\n'))
    })
}

/// Where `word` first opens a line, indented or not.
pub(super) fn line_starting(text: &str, word: &str) -> Option<usize> {
    memmem::find_iter(text.as_bytes(), word).find(|&at| {
        let before = text[..at].trim_end_matches([' ', '\t']);
        before.is_empty() || before.ends_with('\n')
    })
}
