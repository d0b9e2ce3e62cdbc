//! GBNF, the grammars with which llama.cpp and xgrammar constrain what a model writes.

mod characters;
mod expansion;
mod refusals;
mod rules;
#[cfg(test)]
mod tests;

use std::ops::ControlFlow;

use rustc_hash::FxHashMap;

use self::expansion::Expansion;
use self::rules::Reader;
use super::syntax::Syntax;
use super::{Dialect, Engine, EngineName, LeftRecursion, Reading, Tolerance};
use crate::model::{Construct, GrammarBuilder, Model, Start};
use crate::source::SourceFile;

#[derive(pest_derive::Parser)]
#[grammar = "grammars/gbnf.pest"]
struct GbnfParser;

pub(super) const DIALECT: Dialect = Dialect {
    extensions: &["gbnf"],
    shared_extensions: &[],
    recognises,
    is_foreign: |_| false,
    read,
    comments: &[("#", "\n")],
    engine: LLAMA_CPP,
};

pub(super) const LLAMA_CPP: Engine = Engine {
    name: "llama.cpp",
    syntax: Tolerance { left_recursion: LeftRecursion::Never, ..Tolerance::ANY },
    ..XGRAMMAR
};

pub(super) const XGRAMMAR: Engine = Engine {
    name: "xgrammar",
    reads_characters: true,
    generates: true,
    wordings: &[(Construct::Lookaround, "a lookahead `(= …)` is read as always true")],
    ..Engine::NONE
};

const SYNTAX: Syntax<Rule> = Syntax {
    item: Rule::item,
    nesting: &[Rule::group, Rule::lookahead, Rule::arguments],
    describe: |rule| match rule {
        Rule::name => Some("a name"),
        Rule::string => Some("a string"),
        Rule::class => Some("a character class"),
        Rule::defines => Some("`::=`"),
        Rule::bar => Some("`|`"),
        Rule::close_paren => Some("`)`"),
        _ => None,
    },
    resumes: |line| defined_name(line).is_some(),
};

const ROOT: &str = "root";

/// The name whose rule starts `text`.
fn defined_name(text: &str) -> Option<&str> {
    let text = text.trim_start_matches([' ', '\t']);
    let rest = text.trim_start_matches(|c: char| c.is_alphanumeric() || c == '-' || c == '_');
    let name = &text[..text.len() - rest.len()];
    (!name.is_empty() && rest.trim_start_matches([' ', '\t']).starts_with("::=")).then_some(name)
}

/// Only a rule for `root` tells this format from W3C EBNF.
fn recognises(text: &str) -> bool {
    let lines = text.lines().map(str::trim_start).take(2000);
    let mut lines = lines.filter(|line| !line.is_empty() && !line.starts_with('#')).peekable();
    lines.peek().is_some_and(|first| defined_name(first).is_some())
        && lines.any(|line| defined_name(line) == Some(ROOT))
}

fn read(file: &SourceFile, reading: &mut Reading) -> Model {
    let mut builder = GrammarBuilder::default();
    let mut expansion = Expansion::default();
    let mut defined = FxHashMap::default();
    let is_xgrammar = reading.engine == Some(EngineName::Xgrammar);
    let syntax =
        Syntax { item: if is_xgrammar { Rule::xgrammar_item } else { Rule::item }, ..SYNTAX };
    for file in &reading.files(file) {
        let mut errors = 0;
        syntax.for_each_item::<GbnfParser>(file, &file.text, reading, |item, reading| {
            let (builder, expansion, defined) = (&mut builder, &mut expansion, &mut defined);
            let earlier = reading.findings.len();
            let outcome = Reader { file, builder, expansion, defined, reading }.rule(item);
            let Err(finding) = outcome else { return ControlFlow::Continue(()) };
            // What an engine would refuse in a rule that was misread is beside the point.
            reading.findings.truncate(earlier);
            reading.report_among(*finding, &mut errors)
        });
    }
    expansion.report_loops(builder.so_far(), reading);
    let root = builder.name(ROOT);
    builder.set_start(Start::Declared(vec![root]));
    builder.finish().into()
}
