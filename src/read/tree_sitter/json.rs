//! JSON with spans.

use std::borrow::Cow;
use std::str::FromStr;

use pest::Parser;
use pest::iterators::Pair;

use crate::read::pattern::Traced;
use crate::read::pattern::escape::take_json_escape;
use crate::read::syntax::{Outcome, Syntax};
use crate::source::finding::Finding;
use crate::source::{SourceFile, Span};

#[derive(pest_derive::Parser)]
#[grammar = "grammars/tree_sitter.pest"]
struct JsonParser;

/// No line of JSON tells where it belongs, so there is no going on after a syntax error.
const SYNTAX: Syntax<Rule> = Syntax {
    item: Rule::item,
    nesting: &[Rule::object, Rule::array],
    describe,
    resumes: |_| false,
};

fn describe(rule: Rule) -> Option<&'static str> {
    Some(match rule {
        Rule::item | Rule::object | Rule::array | Rule::scalar => "a value",
        Rule::key | Rule::string => "a string",
        Rule::opening | Rule::open_object => "`{`",
        Rule::close_array => "`]`",
        Rule::after_value | Rule::close_object => "`}`",
        Rule::colon => "`:`",
        Rule::comma => "`,`",
        Rule::ending | Rule::EOI => "the end of the file",
        _ => return None,
    })
}

/// Steps through a file, one value at a time.
pub(super) struct Cursor<'a> {
    file: &'a SourceFile,
    rest: &'a str,
}

impl<'a> Cursor<'a> {
    pub(super) fn new(file: &'a SourceFile) -> Self {
        Self { file, rest: &file.text }
    }

    fn take(&mut self, rule: Rule) -> Outcome<Pair<'a, Rule>> {
        let parsed = SYNTAX.parse::<JsonParser>(rule, self.file, self.rest);
        let pair =
            parsed.map_err(|finding| self.open_string(finding.primary.span).unwrap_or(finding))?;
        self.rest = &self.rest[pair.as_str().len()..];
        Ok(pair)
    }

    /// The cause of an error at `span`, if that is a quote without a match.
    fn open_string(&self, span: Span) -> Option<Box<Finding>> {
        let rest = self.file.text_from(span);
        let is_open = rest.starts_with('"') && JsonParser::parse(Rule::string, rest).is_err();
        is_open.then(|| Finding::syntax(span, "this string is never closed").into())
    }

    /// Goes through an object. `visit` gets each key, and must take its value from the cursor.
    pub(super) fn for_each_member(
        &mut self,
        mut visit: impl FnMut(Value<'a>, &mut Self) -> Outcome,
    ) -> Outcome {
        let mut punctuation = self.take(Rule::opening)?;
        while !punctuation.as_str().ends_with('}') {
            let key = self.take(Rule::key)?;
            visit(Value::first_in(key), self)?;
            punctuation = self.take(Rule::after_value)?;
        }
        Ok(())
    }

    pub(super) fn value(&mut self) -> Outcome<Value<'a>> {
        self.take(Rule::item).map(Value::first_in)
    }

    pub(super) fn end(&mut self) -> Outcome {
        self.take(Rule::ending).map(drop)
    }
}

#[derive(Clone)]
pub(super) struct Value<'a>(Pair<'a, Rule>);

impl<'a> Value<'a> {
    fn first_in(pair: Pair<'a, Rule>) -> Self {
        Self(pair.clone().into_inner().next().unwrap_or(pair))
    }

    pub(super) fn span(&self, file: &SourceFile) -> Span {
        file.span_of(self.0.as_str())
    }

    /// The span of a string without its quotes, unless nothing else is there.
    pub(super) fn inner_span(&self, file: &SourceFile) -> Span {
        file.span_of(self.inside().filter(|inside| !inside.is_empty()).unwrap_or(self.0.as_str()))
    }

    /// The values in an array or an object, the keys among them.
    fn contents(&self, kind: Rule) -> Option<impl Iterator<Item = Value<'a>> + use<'a>> {
        let is_value = |pair: &Pair<Rule>| {
            matches!(pair.as_rule(), Rule::string | Rule::object | Rule::array | Rule::scalar)
        };
        (self.0.as_rule() == kind).then(|| self.0.clone().into_inner().filter(is_value).map(Value))
    }

    pub(super) fn elements(&self) -> Option<impl Iterator<Item = Value<'a>> + use<'a>> {
        self.contents(Rule::array)
    }

    pub(super) fn members(&self) -> Option<impl Iterator<Item = (Value<'a>, Value<'a>)> + use<'a>> {
        let mut contents = self.contents(Rule::object)?;
        Some(std::iter::from_fn(move || contents.next().zip(contents.next())))
    }

    pub(super) fn is_null(&self) -> bool {
        self.0.as_str() == "null"
    }

    /// A number or a truth value.
    pub(super) fn scalar<T: FromStr>(&self) -> Option<T> {
        self.0.as_str().parse().ok()
    }

    fn inside(&self) -> Option<&'a str> {
        let text = self.0.as_str();
        (self.0.as_rule() == Rule::string).then(|| &text[1..text.len() - 1])
    }

    /// The text of a string, or `None` for any other value and for a faulty escape.
    pub(super) fn text(&self) -> Option<Cow<'a, str>> {
        let inside = self.inside()?;
        if !inside.contains('\\') {
            return Some(inside.into());
        }
        let mut text = String::with_capacity(inside.len());
        decode(inside, |character, _| text.push(character))?;
        Some(text.into())
    }

    /// As [`Self::text`], with the place of every character.
    pub(super) fn traced(&self, file: &SourceFile) -> Option<Traced> {
        let mut text = Traced::default();
        decode(self.inside()?, |character, origin| text.push(character, file.span_of(origin)))?;
        Some(text)
    }
}

/// Hands over each character with the text that spells it.
fn decode(mut rest: &str, mut push: impl FnMut(char, &str)) -> Option<()> {
    while let Some(first) = rest.chars().next() {
        let start = rest;
        rest = &rest[first.len_utf8()..];
        let character = if first == '\\' { take_json_escape(&mut rest)? } else { first };
        push(character, &start[..start.len() - rest.len()]);
    }
    Some(())
}
