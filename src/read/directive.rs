//! The `cfpn:` directives, in the comments of any format.

use crate::base::text::code;
use crate::read::Dialect;
use crate::source::finding::Finding;
use crate::source::{SourceFile, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Verb {
    Allow,
    Start,
    Engine,
    Expect,
}

#[derive(Clone, Debug)]
pub(crate) struct Directive {
    pub(crate) verb: Verb,
    /// The text after the verb.
    pub(crate) words: Span,
    /// From `cfpn:` to the end.
    pub(crate) span: Span,
    /// Only comments come before it in its file.
    pub(crate) at_top: bool,
}

const MARK: &str = "cfpn:";

/// How far before the mark a comment may open.
const REACH: usize = 40;

/// The directives of a file, and those that cannot be understood.
pub(crate) fn scan(file: &SourceFile, dialect: &Dialect) -> Vec<Result<Directive, Finding>> {
    let text = &file.text;
    let mut top = None;
    let mut found = Vec::new();
    let mut done = 0;
    for at in memchr::memmem::find_iter(text.as_bytes(), MARK) {
        let Some((closer, certain)) = comment_around(text, at, dialect).filter(|_| at >= done)
        else {
            continue;
        };
        let line = text[at..].lines().next().unwrap_or_default();
        let whole = line.split(closer).next().unwrap_or(line).trim_end();
        done = at + whole.len();
        let rest = whole[MARK.len()..].trim_start();
        let (verb, words) = rest.split_at(rest.find(char::is_whitespace).unwrap_or(rest.len()));
        let span = file.span_of(whole);
        let words = words.trim_start();
        let verb = match verb {
            "allow" => Verb::Allow,
            "start" => Verb::Start,
            "engine" => Verb::Engine,
            "expect" => Verb::Expect,
            _ if certain => {
                let finding =
                    Finding::syntax(span, format!("there is no directive {}", code(verb)));
                let help = "the directives are `allow`, `start`, `engine` and `expect`";
                found.push(Err(finding.help(help)));
                continue;
            }
            _ => continue,
        };
        let at_top = at < *top.get_or_insert_with(|| end_of_top(text, dialect));
        found.push(match words {
            "" => Err(Finding::syntax(span, "this directive ends too early")),
            _ => Ok(Directive { verb, words: file.span_of(words), span, at_top }),
        });
    }
    found
}

/// How the comment that the mark opens is closed. It is not certain to be one if the mark only
/// starts a line, as it does within a block comment.
fn comment_around(text: &str, at: usize, dialect: &Dialect) -> Option<(&'static str, bool)> {
    let from = (at.saturating_sub(REACH)..=at).find(|&index| text.is_char_boundary(index))?;
    let before = text[from..at].rsplit('\n').next()?.trim_end();
    let opened = |opener: &str| {
        [before, before.trim_end_matches(['*', '!'])].iter().any(|before| before.ends_with(opener))
    };
    if let Some((_, closer)) = dialect.comments.iter().find(|(opener, _)| opened(opener)) {
        return Some((closer, true));
    }
    let starts_line =
        before.trim_start_matches([' ', '\t', '*']).is_empty() && text[from..at].contains('\n');
    let is_open = |(opener, closer): &&(&str, &str)| {
        text[..at].rfind(opener).is_some_and(|start| !text[start..at].contains(closer))
    };
    dialect
        .comments
        .iter()
        .filter(|(_, closer)| starts_line && *closer != "\n")
        .find(is_open)
        .map(|(_, closer)| (*closer, false))
}

/// Where the first thing stands that is no comment and no XML declaration.
fn end_of_top(text: &str, dialect: &Dialect) -> usize {
    let mut rest = text.trim_start();
    while let Some((opener, closer)) = dialect
        .comments
        .iter()
        .chain(&[("<?xml", "?>")])
        .find(|(opener, _)| rest.starts_with(opener))
    {
        rest = rest[opener.len()..].split_once(closer).map_or("", |(_, after)| after).trim_start();
    }
    text.len() - rest.len()
}
