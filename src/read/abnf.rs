//! ABNF, as RFC 5234 and RFC 7405 define it, with the `#` lists of HTTP.

pub(super) mod document;
mod library;
mod survey;
#[cfg(test)]
mod tests;

use pest::iterators::Pairs;

pub(super) use self::survey::Survey;
use super::notation::body::{Blanks, Body, Bounds, Term, in_a_row};
use super::notation::faults::{missing_sign, outside_rules, stray, unclosed};
use super::notation::other_tools::tool_by_opening;
use super::notation::rules::{Rules, for_each_item, name_and_sign};
use super::syntax::Outcome;
use super::{Dialect, Engine, Reading};
use crate::base::text::code;
use crate::model::{self, CharSet, Expr, ExprId, Model};
use crate::source::finding::Finding;
use crate::source::{SourceFile, Span};

#[derive(pest_derive::Parser)]
#[grammar = "grammars/abnf.pest"]
struct Parser;

pub(super) const DIALECT: Dialect = Dialect {
    extensions: &["abnf"],
    shared_extensions: &["bnf"],
    recognises: |text| tool_by_opening(text).is_none() && Survey::of(text).is_evident(),
    is_foreign: |_| false,
    read,
    comments: &[(";", "\n")],
    engine: Engine {
        name: "ABNF",
        may_mean_bytes: true,
        reads_characters: true,
        ignores_case: true,
        ..Engine::NONE
    },
};

fn read(file: &SourceFile, reading: &mut Reading) -> Model {
    let mut reader = Reader { rules: Rules::new(str::to_ascii_uppercase), has_lists: false };
    for file in &reading.files(file) {
        for_each_item::<Parser, _>(Rule::item, file, reading, |tokens, reading| {
            reader.item(file, tokens, reading)
        });
    }
    library::complete(&mut reader.rules, reader.has_lists, reading);
    reader.rules.finish().into()
}

struct Reader {
    rules: Rules,
    has_lists: bool,
}

impl Reader {
    fn item(
        &mut self,
        file: &SourceFile,
        mut tokens: Pairs<Rule>,
        reading: &mut Reading,
    ) -> Outcome {
        let Some(first) = tokens.find(|token| token.as_rule() != Rule::comment) else {
            return Ok(());
        };
        let (name, sign) = match first.as_rule() {
            Rule::head => name_and_sign(first),
            Rule::name => return Err(missing_sign(file, first.as_str(), "=")),
            _ => return Err(outside_rules(file, first.as_str())),
        };
        let mut body = Body::new(file, reading, &mut self.rules, sign, Blanks::AreFaults);
        for token in tokens {
            self.has_lists |= token.as_rule() == Rule::count && token.as_str().contains('#');
            add(&mut body, token.as_rule(), token.as_str())?;
        }
        let body = body.finish(name, None)?;
        let rule = model::Rule::new(self.rules.spelling(name), file.span_of(name), body);
        self.rules.builder.define(model::Rule { extends: sign == "=/", ..rule });
        Ok(())
    }
}

fn add(body: &mut Body, kind: Rule, token: &str) -> Outcome {
    match kind {
        Rule::name => body.reference(token, token),
        Rule::string => {
            let (prefix, quoted) = token.split_once('"').unwrap_or_default();
            body.characters(&quoted[..quoted.len() - 1], !prefix.eq_ignore_ascii_case("%s"), token);
        }
        Rule::number => number(body, token)?,
        Rule::prose => body.prose(token),
        Rule::count => count(body, token)?,
        Rule::bar => body.bar(token)?,
        Rule::open => body.open(token)?,
        Rule::close if token == "]" => body.close(token, Bounds::OPTIONAL)?,
        Rule::close => body.close(token, Bounds::ONCE)?,
        Rule::comment => body.comment(token),
        Rule::unclosed => return Err(unclosed(body.file, token)),
        // After a bar or a sign, the line can only be the rest of the rule.
        Rule::unindented if !body.follows_term() => {}
        Rule::unindented => {
            let help = "a rule starts with `name =`, and its later lines are indented";
            return Err(stray(body.file, token).help(help).into());
        }
        _ => {
            let fault = stray(body.file, token);
            return Err(Box::new(match token {
                "|" => fault.help("alternatives are parted by `/`"),
                "'" => fault.help("strings take `\"`; `%s\"…\"` is one whose case matters"),
                "=" => fault.help("a rule starts on a line of its own, with its name"),
                _ => fault,
            }));
        }
    }
    Ok(())
}

/// `%x41`, the range `%x41-5A` or the series `%x41.42`, also in decimal and binary.
fn number(body: &mut Body, token: &str) -> Outcome {
    let (radix, base) = match token[1..2].to_ascii_lowercase().as_str() {
        "x" => (16, "hexadecimal"),
        "d" => (10, "decimal"),
        "b" => (2, "binary"),
        _ => return Err(body.fault(token, "a value starts with `%x`, `%d` or `%b`").into()),
    };
    let values = &token[2..];
    let span = body.file.span_of(token);
    let value = |digits: &str| -> Outcome<u32> {
        if digits.is_empty() || !digits.chars().all(|digit| digit.is_digit(radix)) {
            let message = format!("{} is not a {base} value, range or series", code(token));
            return Err(Finding::syntax(span, message).into());
        }
        let too_large =
            |_| Finding::limit(span, format!("{} needs more than 32 bits", code(token)));
        Ok(u32::from_str_radix(digits, radix).map_err(too_large)?)
    };
    if let Some((low, high)) = values.split_once('-') {
        let range = body.in_order(value(low)?, value(high)?, token)?;
        body.one_of(CharSet::new([range]), token);
        return Ok(());
    }
    let builder = &mut body.rules.builder;
    let character =
        |digits| value(digits).map(|only| builder.class(CharSet::new([(only, only)]), span));
    let series = values.split('.').map(character).collect::<Outcome<Vec<_>>>()?;
    let expr = builder.sequence(&series, span);
    body.push(expr, span);
    Ok(())
}

fn count(body: &mut Body, token: &str) -> Outcome {
    if body.file.text_after(body.file.span_of(token)).starts_with(char::is_whitespace) {
        let fault = body.fault(token, format!("{} must touch what it repeats", code(token)));
        return Err(fault.help("a count comes first, as in `1*DIGIT`").into());
    }
    let (min, max) = token.split_once(['*', '#']).unwrap_or((token, token));
    let bounds = body.bounds(token, min, max)?;
    if token.contains('#') {
        body.assume(token, "a `#` list is read as a sender writes it, with no empty elements");
        return body.count(token, bounds, list);
    }
    body.count(token, bounds, in_a_row)
}

/// Copies with `OWS "," OWS` between them.
fn list(body: &mut Body, element: Term, Bounds(min, max): Bounds, span: Span) -> ExprId {
    if max.is_some_and(|max| max < 2) {
        return in_a_row(body, element, Bounds(min, max), span);
    }
    // The element is needed twice. Building it twice would be exponential in nested lists.
    let (first, symbol) = match body.rules.builder.so_far().expr(element.expr) {
        Expr::Symbol(symbol) => (element.expr, symbol),
        _ => {
            let symbol = body.rules.inline(body.text(element.span), element.span, element.expr);
            (body.rules.builder.symbol(symbol, element.span), symbol)
        }
    };
    let builder = &mut body.rules.builder;
    let next = [
        builder.reference(library::LIST_SPACE, span),
        builder.characters(",", false, span),
        builder.reference(library::LIST_SPACE, span),
        builder.symbol(symbol, element.span),
    ];
    let next = builder.sequence(&next, span);
    let rest = builder.repeat(next, min.saturating_sub(1), max.map(|max| max - 1), span);
    let all = builder.sequence(&[first, rest], span);
    if min == 0 { builder.repeat(all, 0, Some(1), span) } else { all }
}
