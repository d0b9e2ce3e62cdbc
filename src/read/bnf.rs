//! BNF with names in angle brackets: the classic form, and that of the SQL standards.

mod brackets;
mod style;
#[cfg(test)]
mod tests;

use std::borrow::Cow;

use pest::Parser as _;
use pest::iterators::Pairs;

pub(super) use self::style::Style;
use super::Reading;
use super::notation::body::{Blanks, Body, Bounds};
use super::notation::faults::{missing_sign, outside_rules, stray, unclosed};
use super::notation::rules::{Rules, for_each_item, name_and_sign, single_spaced};
use super::syntax::Outcome;
use crate::model;
use crate::source::SourceFile;
use crate::source::finding::Finding;

#[derive(pest_derive::Parser)]
#[grammar = "grammars/bnf.pest"]
struct Parser;

pub(super) fn read_file(file: &SourceFile, style: Style, rules: &mut Rules, reading: &mut Reading) {
    let item = if style.is_quoted { Rule::quoted_item } else { Rule::bare_item };
    for_each_item::<Parser, _>(item, file, reading, |tokens, reading| {
        read_item(file, style, tokens, rules, reading)
    });
}

fn read_item(
    file: &SourceFile,
    style: Style,
    mut tokens: Pairs<Rule>,
    rules: &mut Rules,
    reading: &mut Reading,
) -> Outcome {
    let Some(head) = tokens.peek().filter(|first| first.as_rule() == Rule::head) else {
        return tokens.try_for_each(|token| {
            between_rules(file, style, token.as_rule(), token.as_str(), reading)
        });
    };
    tokens.next();
    let last = tokens.clone().next_back();
    if style.has_terminators && last.is_some_and(|last| last.as_str() == ";") {
        tokens.next_back();
    }
    let (written, sign) = name_and_sign(head);
    let name = name(written);
    let mut body = Body::new(file, reading, rules, sign, Blanks::AreEmpty);
    let mut is_operator = brackets::operators(tokens.clone(), style).into_iter();
    let mut tokens = tokens.peekable();
    while let Some(token) = tokens.next() {
        let kind = token.as_rule();
        let text = token.as_str();
        let next = tokens.peek().map(|next| next.as_rule());
        match kind {
            Rule::open | Rule::close if is_operator.next() == Some(false) => {
                add(&mut body, style, Rule::mark, text, next)?;
            }
            Rule::remark if body.is_untouched() => body.described(&name, text),
            _ => add(&mut body, style, kind, text, next)?,
        }
    }
    // The SQL standards have no empty rules: one that looks so has lost its words.
    if style.is_sql && body.is_untouched() {
        body.described(&name, sign);
    }
    let body = body.finish(&name, None)?;
    let symbol = rules.builder.name(&name);
    rules.builder.define(model::Rule::new(symbol, file.span_of(written), body));
    Ok(())
}

fn between_rules(
    file: &SourceFile,
    style: Style,
    kind: Rule,
    text: &str,
    reading: &mut Reading,
) -> Outcome {
    match kind {
        Rule::unclosed_comment => Err(unclosed(file, text)),
        Rule::prose if style.is_sql && !text.starts_with('|') && !text.contains("::=") => {
            reading.assume(file.span_of(text), "paragraphs between the rules are skipped");
            Ok(())
        }
        Rule::prose => Err(match Parser::parse(Rule::name, text) {
            Ok(name) => missing_sign(file, name.as_str(), "::="),
            Err(_) if text.starts_with('<') && !text.contains('>') => unclosed(file, text),
            Err(_) => outside_rules(file, text),
        }),
        _ => Ok(()),
    }
}

/// A name without its angle brackets.
fn name(token: &str) -> Cow<'_, str> {
    single_spaced(token.trim_matches(['<', '>', '⟨', '⟩']))
}

/// Adds a token, which comes before one of the kind `next`.
fn add(body: &mut Body, style: Style, kind: Rule, token: &str, next: Option<Rule>) -> Outcome {
    match kind {
        Rule::name => body.reference(&name(token), token),
        Rule::string | Rule::bare_string | Rule::bare_break => body.string(token),
        Rule::broken_string => {
            if token.contains(|c: char| !c.is_whitespace() && !token.starts_with(c)) {
                body.assume(
                    token,
                    "a string that is not closed on its line runs on to the next quote",
                );
            }
            body.string(token);
        }
        Rule::escaped_quote => body.escaped_quote(token),
        Rule::word => word(body, style, token, next),
        Rule::mark | Rule::bars | Rule::sole => {
            if !style.is_sql {
                body.assume(token, "punctuation without quotes is read as terminals");
            }
            body.characters(token, false, token);
        }
        Rule::range => body.range(token)?,
        Rule::class => {
            body.assume(token, "brackets such as `[a-z]` are read as a class of characters");
            body.class(token)?;
        }
        Rule::elision | Rule::special => body.prose(token),
        Rule::bar => body.bar(token)?,
        Rule::open => body.open(token)?,
        Rule::close => close(body, style, token, next)?,
        Rule::suffix if !style.is_quoted => {
            let text = "`*`, `+` and `?` right after a name or bracket are read as operators";
            body.assume(token, text);
            body.suffix(token)?;
        }
        Rule::suffix | Rule::dots => body.suffix(token)?,
        Rule::remark if body.is_blank() => body.prose(token.trim_end()),
        Rule::remark => body.assume(token.trim_end(), "conditions after `!!` are ignored"),
        // A terminator says nothing, even of a rule with an empty body.
        Rule::comment | Rule::line_comment if token.trim_end() == ";" => {}
        Rule::comment | Rule::line_comment | Rule::block_comment => body.comment(token),
        Rule::unclosed | Rule::bare_unclosed | Rule::unclosed_comment => {
            return Err(unclosed(body.file, token));
        }
        _ => return Err(misplaced(body.file, token)),
    }
    Ok(())
}

fn word(body: &mut Body, style: Style, token: &str, next: Option<Rule>) {
    let is_alone = body.is_blank()
        && next.is_none_or(|next| {
            matches!(next, Rule::bar | Rule::comment | Rule::line_comment | Rule::block_comment)
        });
    match token {
        "ε" | "ϵ" => body.empty(token),
        "λ" | "Λ" | "epsilon" | "EPSILON" if is_alone => {
            body.assume(token, "a lone `λ` or `epsilon` is read as the empty string");
            body.empty(token);
        }
        _ => {
            if style.is_quoted {
                body.assume(token, "words without quotes or angle brackets are read as terminals");
            }
            body.characters(token, false, token);
        }
    }
}

fn close(body: &mut Body, style: Style, token: &str, next: Option<Rule>) -> Outcome {
    let (bounds, wording) = match token {
        "]" => (Bounds::OPTIONAL, "square brackets are read as an optional part"),
        ")" => (Bounds::ONCE, "parentheses around a bar or before an operator are read as a group"),
        _ if style.is_sql || matches!(next, Some(Rule::suffix | Rule::dots)) => {
            (Bounds::ONCE, "braces are read as a group, which only an operator after it repeats")
        }
        _ => (Bounds::ANY, "braces are read as any number of copies"),
    };
    // Braces have two customary meanings. Other brackets are in doubt only if they might be terminals.
    if token == "}" || !style.is_quoted && !style.is_sql {
        body.assume(token, wording);
    }
    body.close(token, bounds)
}

fn misplaced(file: &SourceFile, token: &str) -> Box<Finding> {
    let fault = stray(file, token);
    Box::new(if file.text_from(file.span_of(token)).starts_with("::=") {
        fault.help("a rule starts on a line of its own, with its name in `<` and `>`")
    } else if token.starts_with(|c: char| c.is_ascii_punctuation()) {
        fault.help("this file quotes its terminals; if this is one, quote it")
    } else {
        fault
    })
}
