//! Other tools that use the extension `.bnf` for languages of their own.

use super::style::Style;
use crate::read::{Format, ebnf};
use crate::source::SourceFile;
use crate::source::finding::Finding;

const GRAMMAR_KIT: &str = "Grammar-Kit";

/// Each tool with what its files open with. Grammar-Kit puts its attributes first, in braces.
const OPENINGS: [(&str, &str); 2] = [(GRAMMAR_KIT, "{"), ("a speech recogniser", "#BNF+")];

/// The tool that a file is for, and the slice that gives it away.
pub(in crate::read) fn other_tool(file: &SourceFile) -> Option<(&'static str, &str)> {
    tool_by_opening(&file.text).or_else(|| Some((GRAMMAR_KIT, grammar_kit_construct(file)?)))
}

/// Grammar-Kit's opening braces are optional. Without them, its files are EBNF with additions.
fn grammar_kit_construct(file: &SourceFile) -> Option<&str> {
    if !Format::Bnf.owns_extension(&file.path) || !file.text.contains("::=") {
        return None;
    }
    ebnf::grammar_kit::first_construct(&file.text).filter(|_| Style::of(&file.text).rules == 0)
}

/// As [`other_tool`], by how a text opens alone.
pub(in crate::read) fn tool_by_opening(text: &str) -> Option<(&'static str, &str)> {
    let opening = after_comments(text);
    let (tool, sign) = OPENINGS.into_iter().find(|(_, sign)| opening.starts_with(sign))?;
    Some((tool, &opening[..sign.len()]))
}

/// One finding to stand for all the errors of a file, if it is written for another tool.
pub(super) fn refusal(file: &SourceFile) -> Option<Finding> {
    let (tool, sign) = other_tool(file)?;
    let message = format!("this is a grammar for {tool}, not BNF or EBNF");
    Some(Finding::unsupported(file.span_of(sign), message).label("which cfpn does not read"))
}

/// A file of another tool, or one with text and yet nothing like a rule.
pub(super) fn is_foreign(file: &SourceFile) -> bool {
    let text = &file.text;
    let has_rules =
        || text.contains("::=") || Style::of(text).rules + ebnf::Style::of(text).rules > 0;
    other_tool(file).is_some() || !text.trim().is_empty() && !has_rules()
}

fn after_comments(mut text: &str) -> &str {
    loop {
        text = text.trim_start();
        let comment = |(open, close)| text.strip_prefix(open)?.split_once(close);
        match [("/*", "*/"), ("//", "\n")].into_iter().find_map(comment) {
            Some((_, after)) => text = after,
            None => return text,
        }
    }
}
