//! llguidance's values and attributes.

use pest::iterators::Pair;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::{Map, Value};

use super::schema::unimplemented_keyword;
use super::{Rule, Walk};
use crate::base::text::{code, escaped};
use crate::read::lark::is_terminal_name;
use crate::read::lark::refusals::By;
use crate::read::lark::tree::{Kind, Lexeme, Module};
use crate::source::Span;
use crate::source::finding::Finding;

/// The options of `%llguidance`, which ignores any other.
const SWITCHES: [&str; 4] =
    ["no_forcing", "allow_invalid_utf8", "allow_initial_skip", "ignore_once"];

#[derive(Deserialize)]
enum Substring {
    #[serde(rename = "substring_chunks")]
    Chunks(Vec<String>),
    #[serde(rename = "substring_chars", alias = "substring_words")]
    Text(String),
}

impl Walk<'_> {
    /// The JSON after a keyword.
    fn json<T: DeserializeOwned>(&mut self, keyword: Pair<Rule>) -> Option<T> {
        let text = keyword.into_inner().next()?.as_str();
        let report = |error: serde_json::Error| {
            let line = text.lines().nth(error.line().saturating_sub(1)).unwrap_or(text);
            let last = line.char_indices().take_while(|&(at, _)| at < error.column()).last();
            let place = last.map_or(line, |(at, last)| &line[at..at + last.len_utf8()]);
            let words = error.to_string();
            let cause = words.rsplit_once(" at line ").map_or(&*words, |(cause, _)| cause);
            let message = format!("this JSON is faulty: {}", escaped(cause));
            self.reading.report(Finding::syntax(self.file.span_of(place), message));
        };
        serde_json::from_str(text).map_err(report).ok()
    }

    pub(super) fn check_options(&mut self, options: Pair<Rule>) {
        let span = self.span(&options);
        let given: Map<String, Value> = self.json(options).unwrap_or_default();
        for switch in SWITCHES {
            if given.get(switch).is_some_and(|value| !value.is_boolean()) {
                let what = format!("this value of {}", code(switch));
                self.refuse(By::Llguidance, span, what, "write `true` or `false`");
            }
            match given.get(switch).and_then(Value::as_bool) {
                Some(true) => self.module.switches.insert(switch),
                Some(false) => self.module.switches.remove(switch),
                None => continue,
            };
        }
    }

    pub(super) fn schema(&mut self, schema: Pair<Rule>) -> Kind {
        Kind::Subgrammar(self.json(schema).as_ref().and_then(unimplemented_keyword))
    }

    pub(super) fn substring(&mut self, substring: Pair<Rule>) -> Kind {
        Kind::Substring(match self.json(substring) {
            Some(Substring::Chunks(chunks)) => chunks,
            Some(Substring::Text(text)) => text.chars().map(String::from).collect(),
            None => Vec::new(),
        })
    }

    pub(super) fn nested(&mut self, nested: Pair<Rule>) -> Kind {
        let mut module = Module::default();
        Walk::new(self.file, self.reading, &mut module).statements(nested);
        self.module.nested.push(module.into());
        Kind::Nested(self.module.nested.len() - 1)
    }

    pub(super) fn reference(&mut self, text: &str, span: Span) -> Kind {
        if text[1..].bytes().all(|byte| byte.is_ascii_digit()) {
            self.refuse(By::Llguidance, span, "a grammar's number", "write its name");
        }
        Kind::Subgrammar(None)
    }

    pub(super) fn special(&mut self, text: &str, span: Span) -> Kind {
        let numbers = text.strip_prefix("<[").and_then(|rest| rest.strip_suffix("]>"));
        if numbers.is_some_and(|numbers| !is_token_set(numbers)) {
            let cure = "write `<[5]>`, `<[5-9,12]>`, `<[^5]>` or `<[*]>`";
            self.refuse(By::Llguidance, span, format!("the tokens {}", code(text)), cure);
        }
        Kind::Special
    }

    /// `None` if they leave the body of the rule `name` as it is.
    pub(super) fn attributes(&mut self, list: Pair<Rule>, name: Span) -> Option<Lexeme> {
        let mut lexeme = Lexeme { span: self.span(&list), ..Lexeme::default() };
        if is_terminal_name(self.text(name)) {
            let cure = "put them on a rule whose body is this terminal";
            self.refuse(By::Llguidance, lexeme.span, "attributes on a terminal", cure);
            return None;
        }
        let (mut has_temperature, mut stop_capture) = (false, None);
        for attribute in list.into_inner().filter(|part| part.as_rule() == Rule::attribute) {
            let span = self.span(&attribute);
            let mut parts = attribute.into_inner();
            let key = parts.next()?.as_str();
            let value = parts.peek();
            let count = value.as_ref().and_then(|value| value.as_str().parse().ok());
            match (key, value.map(|value| value.as_rule())) {
                ("capture", None | Some(Rule::string)) => {}
                ("lazy", None) => lexeme.is_lazy = true,
                ("stop_capture", Some(Rule::string)) => stop_capture = Some(span),
                ("temperature", Some(Rule::decimal)) => has_temperature = true,
                ("max_tokens", Some(Rule::decimal)) if count.is_some() => lexeme.max_tokens = count,
                ("stop" | "suffix", Some(rule)) if rule != Rule::decimal => {
                    if lexeme.has_end() {
                        let cure = "keep one of `lazy`, `stop` and `suffix`";
                        self.refuse(By::Llguidance, span, "a second way to end", cure);
                    }
                    let end = if key == "stop" { &mut lexeme.stop } else { &mut lexeme.suffix };
                    *end = self.operands(parts).pop();
                }
                _ => {
                    let cure = "it has `capture`, `capture=\"…\"`, `lazy`, `stop=…`, `suffix=…`, \
                        `stop_capture=\"…\"`, `max_tokens=N` and `temperature=N`";
                    let what = format!("the attribute {}", code(self.text(span)));
                    self.refuse(By::Llguidance, span, what, cure);
                }
            }
        }
        if let Some(span) = stop_capture.filter(|_| !lexeme.has_end()) {
            self.refuse(By::Llguidance, span, "`stop_capture` by itself", "add `stop` or `suffix`");
        }
        (has_temperature || lexeme.max_tokens.is_some() || lexeme.has_end()).then_some(lexeme)
    }
}

/// `numbers` is what stands in `<[…]>`.
fn is_token_set(numbers: &str) -> bool {
    let is_range = |range: &str| {
        let (low, high) = range.split_once('-').unwrap_or((range, range));
        matches!((low.parse::<u32>(), high.parse()), (Ok(low), Ok(high)) if low <= high)
    };
    let list = numbers.strip_prefix('^').unwrap_or(numbers);
    let mut ranges = list.split(',').filter(|range| !range.is_empty()).peekable();
    numbers == "*" || ranges.peek().is_some() && ranges.all(is_range)
}
