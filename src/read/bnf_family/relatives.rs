//! Other tools that use the extension `.bnf` for languages of their own.

use crate::read::notation::other_tools::{GRAMMAR_KIT, tool_by_opening};
use crate::read::{Format, bnf, ebnf};
use crate::source::SourceFile;
use crate::source::finding::Finding;

/// The tool that a file is for, and the slice that gives it away.
pub(super) fn other_tool(file: &SourceFile) -> Option<(&'static str, &str)> {
    tool_by_opening(&file.text).or_else(|| Some((GRAMMAR_KIT, grammar_kit_construct(file)?)))
}

/// Grammar-Kit's opening braces are optional. Without them, its files are EBNF with additions.
fn grammar_kit_construct(file: &SourceFile) -> Option<&str> {
    if !Format::Bnf.owns_extension(&file.path) || !file.text.contains("::=") {
        return None;
    }
    ebnf::grammar_kit::first_construct(&file.text).filter(|_| bnf::Style::of(&file.text).rules == 0)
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
        || text.contains("::=") || bnf::Style::of(text).rules + ebnf::Style::of(text).rules > 0;
    other_tool(file).is_some() || !text.trim().is_empty() && !has_rules()
}
