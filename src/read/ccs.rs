//! CCS as CAAL and the Concurrency Workbench write it. [`super::bpp`] shares this reader.

mod named;
mod properties;
mod statement;
mod term;
#[cfg(test)]
mod tests;

use std::ops::ControlFlow;
use std::sync::Arc;

use pest::Parser;

use self::statement::{Reader, System};
use super::syntax::Syntax;
use super::{Dialect, Engine, Reading};
use crate::base::text::floor_boundary;
use crate::model::Model;
use crate::source::SourceFile;
use crate::source::finding::Finding;

pub(super) const DIALECT: Dialect = Dialect {
    extensions: &["ccs", "cwb", "caal"],
    shared_extensions: &[],
    recognises: |text| looks_like_processes(text) || looks_like_project(text),
    is_foreign: |_| false,
    read: |file, reading| read(Calculus::Ccs, file, reading),
    comments: &[("*", "\n"), ("#", "\n")],
    engine: Engine::NONE,
};

#[derive(pest_derive::Parser)]
#[grammar = "grammars/ccs.pest"]
struct CcsParser;

type Pair<'a> = pest::iterators::Pair<'a, Rule>;
type Pairs<'a> = pest::iterators::Pairs<'a, Rule>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Calculus {
    Bpp,
    Ccs,
}

pub(super) fn read(calculus: Calculus, main: &SourceFile, reading: &mut Reading) -> Model {
    let item = match calculus {
        Calculus::Bpp => Rule::bpp_item,
        Calculus::Ccs => Rule::ccs_item,
    };
    let syntax = Syntax { item, nesting: &[Rule::group], describe, resumes: starts_statement };
    let mut system = System::new(calculus);
    for file in &reading.files(main) {
        let program;
        let file = if is_json(&file.text) {
            let Some(opened) = open_project(file, reading) else { continue };
            system.model.properties.extend(properties::of_project(file));
            program = opened;
            &program
        } else {
            file
        };
        syntax.for_each_item::<CcsParser>(file, &file.text, reading, |item, reading| {
            if let Some(statement) = item.into_inner().next() {
                Reader { system: &mut system, file, reading }.read(statement);
            }
            ControlFlow::Continue(())
        });
    }
    system.finish(reading).into()
}

fn describe(rule: Rule) -> Option<&'static str> {
    Some(match rule {
        Rule::bpp_item | Rule::ccs_item | Rule::definition => "a definition",
        Rule::action => "an action",
        Rule::name => "a name",
        Rule::count => "a number",
        Rule::group => "`(`",
        Rule::set => "`{`",
        Rule::nil => "`0`",
        Rule::plus => "`+`",
        Rule::bar => "`|`",
        Rule::equals => "`=`",
        Rule::comma => "`,`",
        Rule::slash => "`/`",
        Rule::no_semicolon => "`;`",
        Rule::no_parenthesis => "`)`",
        Rule::no_brace => "`}`",
        Rule::no_bracket => "`]`",
        _ => return None,
    })
}

fn starts_statement(text: &str) -> bool {
    // A failed parse takes time for all the text that pest was given, however early it fails.
    let line = text.lines().next().unwrap_or_default();
    CcsParser::parse(Rule::declaration, line.trim_start_matches([' ', '\t'])).is_ok()
}

/// Whether the text opens with a declaration, and soon defines a process with an action prefix.
pub(super) fn looks_like_processes(text: &str) -> bool {
    const BYTES: usize = 1 << 14;
    const LINES: usize = 40;
    let head = &text[..floor_boundary(text, BYTES)];
    let line_starts = std::iter::once(0).chain(head.match_indices('\n').map(|(at, _)| at + 1));
    let mut lines = line_starts
        .map(|start| head[start..].trim_start_matches([' ', '\t']))
        .filter(|line| !line.starts_with(['*', '#', '\n']))
        .peekable();
    lines.peek().is_some_and(|line| starts_statement(line)) && lines.take(LINES).any(defines_prefix)
}

fn defines_prefix(text: &str) -> bool {
    // Brackets are not yet under the nesting limit here, but pest guards its own stack.
    CcsParser::parse(Rule::definition, text).is_ok_and(|pairs| {
        let mut parts = pairs.flatten();
        (text.starts_with(char::is_uppercase) || text.starts_with("agent"))
            && parts.clone().any(|part| part.as_rule() == Rule::action)
            && parts.all(|part| part.as_rule() != Rule::no_semicolon)
    })
}

/// No statement starts with a brace.
fn is_json(text: &str) -> bool {
    text.trim_start().starts_with('{')
}

fn looks_like_project(text: &str) -> bool {
    is_json(text) && text.contains("\"ccs\"") && text.contains("\"inputMode\"")
}

/// The program in a CAAL project, as a file of its own so that diagnostics can show its lines.
fn open_project(file: &SourceFile, reading: &mut Reading) -> Option<Arc<SourceFile>> {
    #[derive(serde::Deserialize)]
    struct Project<'a> {
        #[serde(borrow)]
        ccs: &'a serde_json::value::RawValue,
    }

    let mut path = file.path.clone().into_os_string();
    path.push("#ccs");
    let (offset, reason) = match serde_json::from_str::<Project>(&file.text) {
        Ok(Project { ccs }) => {
            let string = file.span_of(ccs.get());
            match reading.sources.add_json_string(path.as_ref(), string) {
                Ok(program) => return Some(program),
                Err(cause) => {
                    (file.range(string).start, format!("its `ccs` field is unreadable: {cause}"))
                }
            }
        }
        Err(error) => {
            let line = file.line_range(error.line().saturating_sub(1));
            let offset = line.end.min(line.start + error.column().saturating_sub(1));
            let reason = if error.is_data() {
                "it needs one `ccs` field, with the program as a string"
            } else {
                "it is not valid JSON"
            };
            (offset, reason.into())
        }
    };
    let offset = floor_boundary(&file.text, offset);
    let message = format!("cannot read this CAAL project: {reason}");
    reading.report(Finding::syntax(file.span(offset..offset), message));
    None
}
