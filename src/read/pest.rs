//! pest's parsing expression grammars.

mod builtin;
mod companions;
mod entry;
mod expression;
mod refusals;
mod stack_loops;
#[cfg(test)]
mod tests;

use std::ops::ControlFlow;

use pest::iterators::Pair;

use self::entry::Usage;
use self::expression::ExpressionReader;
use super::syntax::{Outcome, Syntax, fail};
use super::{Dialect, Engine, LeftRecursion, Reading, Tolerance};
use crate::base::text::code;
use crate::model::{
    self, Atomicity, Authorship, Construct, Grammar, GrammarBuilder, Model, Named, Presence,
};
use crate::source::SourceFile;

#[derive(pest_derive::Parser)]
#[grammar = "grammars/pest.pest"]
struct PestParser;

pub(super) const DIALECT: Dialect = Dialect {
    extensions: &["pest"],
    shared_extensions: &[],
    recognises,
    is_foreign: |_| false,
    read,
    comments: &[("//", "\n"), ("/*", "*/")],
    engine: Engine {
        name: "pest",
        parsing: super::Parsing::Peg,
        reads_characters: true,
        syntax: Tolerance {
            left_recursion: LeftRecursion::Never,
            nullable_repetition: false,
            nullable_rules: true,
        },
        refuses_redefinition: true,
        optional_end: Some("EOI"),
        wordings: &[
            (Construct::OrderedChoice, ORDER),
            (Construct::PossessiveRepetition, ORDER),
            (Construct::Lookaround, LOOKAHEAD),
            (Construct::Anchor, LOOKAHEAD),
        ],
        ..Engine::NONE
    },
};

const ORDER: &str = "ordered choice and greedy repetition may take any way that matches, \
                     so the grammar can have sentences that pest rejects";
const LOOKAHEAD: &str = "lookahead, `SOI` and `EOI` are read as the empty string, \
                         so the grammar can have sentences that pest rejects";

const SYNTAX: Syntax<Rule> = Syntax {
    item: Rule::item,
    nesting: &[Rule::group],
    describe: |rule| match rule {
        Rule::name | Rule::item => Some("a name"),
        Rule::term | Rule::group => Some("an expression"),
        Rule::string => Some("a string"),
        Rule::number => Some("a number"),
        Rule::equals => Some("`=`"),
        Rule::comma => Some("`,`"),
        Rule::tilde => Some("`~`"),
        Rule::bar => Some("`|`"),
        Rule::open_brace | Rule::body => Some("`{`"),
        Rule::close_brace => Some("`}`"),
        Rule::close_paren => Some("`)`"),
        _ => None,
    },
    resumes: |line| after_equals(line).is_some(),
};

/// What follows the `name =` that starts `text`.
fn after_equals(text: &str) -> Option<&str> {
    let text = text.trim_start_matches([' ', '\t']);
    let rest = text.trim_start_matches(|c: char| c.is_alphanumeric() || c == '_');
    let after = rest.trim_start_matches([' ', '\t']).strip_prefix('=')?;
    (rest.len() < text.len()).then(|| after.trim_start_matches([' ', '\t']))
}

/// `name = { … }` is also ISO EBNF and many a settings file, but those have no `~` or modifier.
fn recognises(text: &str) -> bool {
    let lines = text.lines().map(str::trim_start).take(200);
    let mut lines = lines.filter(|line| !line.is_empty() && !line.starts_with(['/', '*']));
    let has_modifier = |body: &str| ["_{", "@{", "!{"].iter().any(|sign| body.starts_with(sign));
    let first = lines.clone().next().and_then(after_equals);
    first.is_some_and(|body| body.trim_start_matches(['_', '@', '$', '!']).starts_with('{'))
        && lines.any(|line| line.contains(" ~ ") || after_equals(line).is_some_and(has_modifier))
}

fn read(main: &SourceFile, reading: &mut Reading) -> Model {
    let mut reader = Reader::default();
    for file in &reading.files(main) {
        let mut errors = 0;
        SYNTAX.for_each_item::<PestParser>(file, &file.text, reading, |item, reading| match reader
            .rule(file, item, reading)
        {
            Ok(()) => ControlFlow::Continue(()),
            Err(fault) => reading.report_among(*fault, &mut errors),
        });
    }
    let mut grammar = reader.finish();
    if !reading.is_spoilt() {
        refusals::of_rules(&grammar, &mut reading.findings);
        stack_loops::find(&grammar, &mut reading.findings);
        grammar.defined_elsewhere = companions::supplied(&grammar, main, reading);
    }
    grammar.into()
}

#[derive(Default)]
struct Reader {
    builder: GrammarBuilder,
    usage: Usage,
}

impl Reader {
    fn rule(&mut self, file: &SourceFile, item: Pair<'_, Rule>, reading: &mut Reading) -> Outcome {
        reading.findings.extend(refusals::misplaced_doc(&item, file));
        let mut pairs = item.into_inner();
        let Some(name) = pairs.next() else { return Ok(()) };
        let Some(body) = pairs.next_back() else {
            return expression::unclosed_comment(file, &name);
        };
        let name_span = file.span_of(name.as_str());
        let name = name.as_str();
        if builtin::is_keyword(name) {
            return fail(name_span, &format!("{} is a keyword of pest", code(name)));
        }
        reading.findings.extend(refusals::of_name(name, name_span));
        let modifier = pairs.nth(1).map_or("", |modifier| modifier.as_str());
        let owner = self.builder.name(name);
        let builder = &mut self.builder;
        let usage = &mut self.usage;
        let body = ExpressionReader { file, builder, usage, reading, owner }.enclosed(body)?;
        let atomicity = match modifier {
            "@" => Atomicity::Atomic,
            "$" => Atomicity::Compound,
            "!" => Atomicity::NonAtomic,
            _ => Atomicity::Inherited,
        };
        let presence = if modifier == "_" { Presence::Hidden } else { Presence::Shown };
        let rule = model::Rule::new(owner, name_span, body.expr);
        self.builder.define(model::Rule { atomicity, presence, ..rule });
        if matches!(name, "WHITESPACE" | "COMMENT") {
            self.builder.declarations().implicit_whitespace.push(Named::name(name, name_span));
        } else {
            self.usage.note_rule(owner, body.anchors, modifier == "_");
        }
        Ok(())
    }

    fn finish(mut self) -> Grammar {
        self.usage.choose_entries(&mut self.builder);
        for (symbol, span) in self.usage.first_uses() {
            builtin::define_if_missing(&mut self.builder, symbol, span);
        }
        for implicit in self.builder.declarations().implicit_whitespace.clone() {
            self.add_skipping(&implicit);
        }
        self.builder.finish()
    }

    /// Adds the repetition that pest makes of an implicit rule, so that lints see it.
    fn add_skipping(&mut self, &Named { ref text, span, .. }: &Named) {
        let skipping = self.builder.name(&format!("{text}*"));
        let once = self.builder.reference(text, span);
        let body = self.builder.repeat(once, 0, None, span);
        let rule = model::Rule::new(skipping, span, body);
        self.builder.define(model::Rule { authorship: Authorship::Inline, extends: true, ..rule });
        self.builder.add_root(skipping);
    }
}
