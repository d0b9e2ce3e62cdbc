//! The pest parser for ANTLR, and the wording of its errors.

use std::ops::ControlFlow;

use pest::Parser;
use pest::iterators::Pair;

use crate::read::Reading;
use crate::read::syntax::Syntax;
use crate::source::SourceFile;

#[derive(pest_derive::Parser)]
#[grammar = "grammars/antlr.pest"]
struct AntlrParser;

const SYNTAX: Syntax<Rule> =
    Syntax { item: Rule::item, nesting: &[Rule::group], describe, resumes: starts_rule };

pub(super) fn for_each_item<'a>(
    file: &'a SourceFile,
    reading: &mut Reading,
    visit: impl FnMut(Pair<'a, Rule>, &mut Reading) -> ControlFlow<()>,
) {
    let earlier = reading.findings.len();
    SYNTAX.for_each_item::<AntlrParser>(file, &file.text, reading, visit);
    for finding in &mut reading.findings[earlier..] {
        if !finding.message.starts_with("unexpected") {
            continue;
        }
        let rest = &file.text[file.range(finding.primary.span).start..];
        if let Some(what) = unclosed(rest) {
            finding.message = format!("this {what} is never closed");
            finding.primary.text.clear();
        } else if rest.starts_with(':') {
            finding
                .notes
                .push("help: if a rule starts here, end the one before it with `;`".into());
        } else if rest.starts_with('"') {
            finding.notes.push("help: ANTLR writes strings in single quotes".into());
        }
    }
}

/// What `rest` opens and does not close. pest only knows that it cannot go on there.
fn unclosed(rest: &str) -> Option<&'static str> {
    let openings = [
        ("'", Rule::string, "string"),
        ("/*", Rule::comment, "comment"),
        ("{", Rule::action, "`{`"),
        ("[", Rule::set, "`[`"),
    ];
    let (_, rule, what) = openings.into_iter().find(|(opening, ..)| rest.starts_with(opening))?;
    AntlrParser::parse(rule, rest).is_err().then_some(what)
}

/// The pairs in `pair`, but for comments.
pub(super) fn parts(pair: Pair<'_, Rule>) -> impl Iterator<Item = Pair<'_, Rule>> {
    pair.into_inner().filter(|part| part.as_rule() != Rule::comment)
}

/// The names and values in an `options` block.
pub(super) fn options(block: Pair<'_, Rule>) -> impl Iterator<Item = (&str, &str)> {
    parts(block).filter_map(|option| {
        let mut parts = parts(option);
        Some((parts.next()?.as_str(), parts.next()?.as_str()))
    })
}

pub(super) fn has_header(text: &str) -> bool {
    let start = AntlrParser::parse(Rule::gap, text)
        .map(|comments| comments.last().map_or(0, |comment| comment.as_span().end()));
    start.is_ok_and(|start| AntlrParser::parse(Rule::header, text[start..].trim_start()).is_ok())
}

/// The grammars that `text` imports, going by what stands before its first rule or error.
pub(super) fn imported_names(mut text: &str) -> Vec<String> {
    let mut names = Vec::new();
    while let Some(item) = AntlrParser::parse(Rule::item, text).ok().and_then(|mut all| all.next())
    {
        text = &text[item.as_span().end()..];
        let Some(declaration) = parts(item).next() else { break };
        match declaration.as_rule() {
            Rule::definition | Rule::EOI => break,
            Rule::imports => {
                let imported = parts(declaration).filter_map(|import| parts(import).last());
                names.extend(imported.map(|name| name.as_str().to_owned()));
            }
            _ => {}
        }
    }
    names
}

fn describe(rule: Rule) -> Option<&'static str> {
    Some(match rule {
        Rule::item | Rule::definition => "a rule",
        Rule::name | Rule::dotted | Rule::import => "a name",
        Rule::option => "an option",
        Rule::string => "a string",
        Rule::close => "`)`",
        Rule::close_brace => "`}`",
        Rule::colon => "`:`",
        Rule::semicolon => "`;`",
        _ => return None,
    })
}

/// Only a rule at the margin counts, since indented code in an action can look like one.
fn starts_rule(line: &str) -> bool {
    const REACH: usize = 200;
    let mut after_name = line.chars().take(REACH).skip_while(|&c| c.is_alphanumeric() || c == '_');
    line.starts_with("fragment ")
        || line.starts_with(char::is_alphabetic)
            && after_name.find(|c| !c.is_whitespace()) == Some(':')
}
