//! The faults of single tokens.

use crate::base::text::code;
use crate::read::syntax::unexpected;
use crate::source::SourceFile;
use crate::source::finding::Finding;

/// The fault of a token that starts with an opening mark, and lacks the closing one.
pub(in crate::read) fn unclosed(file: &SourceFile, token: &str) -> Box<Finding> {
    let (length, what) = match token.as_bytes() {
        [b'/' | b'(', b'*', ..] => (2, "comment".into()),
        [b'<', b'?', ..] => (2, "instruction".into()),
        [b'%', ..] => (3, "string".into()),
        [b'"' | b'\'', ..] => (1, "string".into()),
        [b'?', ..] => (1, "special sequence".into()),
        _ => (1, code(&token[..1])),
    };
    let fault =
        Finding::syntax(file.span_of(&token[..length]), format!("this {what} is never closed"));
    match token.find(['’', '”']).filter(|_| what == "string") {
        Some(at) => {
            let curly = file.span_of(&token[at..at + '”'.len_utf8()]);
            fault.related(curly, "a curly quote does not close it").into()
        }
        None => fault.into(),
    }
}

/// The fault of a token that no rule of the notation has a place for.
pub(in crate::read) fn stray(file: &SourceFile, token: &str) -> Finding {
    unexpected(file, file.text_from(file.span_of(token)))
}

/// The fault of a `name` that starts a rule, and is not followed by the rule's `sign`.
pub(in crate::read) fn missing_sign(file: &SourceFile, name: &str, sign: &str) -> Box<Finding> {
    let after = file.text_after(file.span_of(name)).trim_start_matches([' ', '\t', '\u{a0}']);
    unexpected(file, after).label(format!("expected `{sign}` after {}", code(name))).into()
}

/// The fault of a token that comes where a rule should start.
pub(in crate::read) fn outside_rules(file: &SourceFile, token: &str) -> Box<Finding> {
    stray(file, token).label("expected the name of a rule").into()
}
