//! EBNF as the W3C writes it and as ISO 14977 defines it, told apart by the content.

pub(super) mod grammar_kit;
mod sections;
mod style;
#[cfg(test)]
mod tests;

use std::borrow::Cow;
use std::iter::Peekable;

use pest::iterators::Pairs;

use self::sections::Sections;
pub(super) use self::style::Style;
use super::Reading;
use super::notation::body::{Blanks, Body, Bounds, in_a_row, shape};
use super::notation::faults::{missing_sign, outside_rules, stray, unclosed};
use super::notation::rules::{Rules, for_each_item, name_and_sign, single_spaced};
use super::syntax::Outcome;
use crate::base::limits;
use crate::base::text::code;
use crate::model::{self, Atomicity, CharSet, Construct, Layer, Named};
use crate::source::finding::Finding;
use crate::source::{SourceFile, Span};

#[derive(pest_derive::Parser)]
#[grammar = "grammars/ebnf.pest"]
struct Parser;

/// How answers own up to what the net leaves out, in the signs of EBNF.
pub(super) const WORDINGS: &[(Construct, &str)] = &[
    (
        Construct::Lookaround,
        "what follows `&` in an alternative is lookahead, and is read as empty",
    ),
    (Construct::Anchor, "`$`, the end of the input, is read as empty"),
    (
        Construct::ImplicitWhitespace,
        "whitespace that may stand between tokens is left out of sentences",
    ),
];

type Tokens<'a> = Peekable<Pairs<'a, Rule>>;

pub(super) fn read_file(file: &SourceFile, style: Style, rules: &mut Rules, reading: &mut Reading) {
    let mut reader = Reader {
        file,
        style,
        rules,
        sections: Sections::default(),
        terminator: None,
        unterminated: Vec::new(),
    };
    let item = if style.is_iso { Rule::iso_item } else { Rule::w3c_item };
    for_each_item::<Parser, _>(item, file, reading, |tokens, reading| {
        reader.item(tokens.peekable(), reading)
    });
    reader.sections.finish(&mut reader.rules.builder);
    // A file may do without terminators, but one that has them needs them all.
    if let Some(terminator) = reader.terminator.filter(|_| style.is_iso) {
        for (name, last) in reader.unterminated {
            let fault = Finding::syntax(last, format!("the rule {} is never ended", code(name)));
            reading.report(fault.label(format!("expected `{terminator}` after this")));
        }
    }
}

struct Reader<'a> {
    file: &'a SourceFile,
    style: Style,
    rules: &'a mut Rules,
    sections: Sections<'a>,
    /// How the file ends its rules, if it does.
    terminator: Option<&'a str>,
    /// The rules without a terminator, each with its last token.
    unterminated: Vec<(&'a str, Span)>,
}

impl<'a> Reader<'a> {
    fn item(&mut self, mut tokens: Tokens<'a>, reading: &mut Reading) -> Outcome {
        let is_aside = |kind| matches!(kind, Rule::comment | Rule::instruction);
        while let Some(aside) = tokens.next_if(|token| is_aside(token.as_rule())) {
            self.sections.pass(aside.as_str());
        }
        let Some(first) = tokens.next() else { return Ok(()) };
        let file = self.file;
        let text = first.as_str();
        match first.as_rule() {
            Rule::w3c_head | Rule::iso_head => {
                let (name, sign) = name_and_sign(first);
                self.rule(name, sign, tokens, reading)
            }
            Rule::pass => self.rule(text, text, tokens, reading),
            Rule::declaration => self.declaration(text, tokens, reading),
            Rule::w3c_name => Err(missing_sign(file, text, "::=")),
            Rule::word => Err(missing_sign(file, spaced_name(file, text, &mut tokens), "=")),
            Rule::unclosed_comment => Err(unclosed(file, text)),
            _ => Err(outside_rules(file, text)),
        }
    }

    fn rule(
        &mut self,
        name: &'a str,
        sign: &str,
        mut tokens: Tokens<'a>,
        reading: &mut Reading,
    ) -> Outcome {
        let shown = self.sections.define(name).map_or_else(|| single_spaced(name), Cow::Owned);
        let mut body = Body::new(self.file, reading, self.rules, sign, Blanks::AreEmpty);
        let mut last = self.file.span_of(sign);
        let mut terminator = None;
        let mut whitespace_option = None;
        let is_token = self.sections.has_only_tokens();
        while let Some(token) = tokens.next() {
            match (token.as_rule(), token.as_str()) {
                (Rule::terminator | Rule::semicolon, text) => terminator = Some(text),
                (Rule::comment, text) => {
                    whitespace_option = whitespace_option.or(whitespace_option_in(text));
                    body.comment(text);
                }
                (Rule::instruction, text) => self.sections.pass(text),
                (Rule::w3c_name, text) => {
                    let has_context = tokens.peek().is_some_and(|it| it.as_rule() == Rule::context);
                    let token = self.sections.token(text, has_context);
                    add_name(&mut body, token.as_deref().unwrap_or(text), text);
                }
                (kind, text) if self.style.is_iso => {
                    last = add_iso(&mut body, self.style, kind, text, &mut tokens)?;
                }
                (kind, text) => add_w3c(&mut body, self.style, kind, text)?,
            }
        }
        let body = body.finish(&shown, terminator)?;
        self.terminator = self.terminator.or(terminator);
        if terminator.is_none() && self.unterminated.len() < limits::SYNTAX_ERRORS {
            self.unterminated.push((name, last));
        }

        let name_span = self.file.span_of(name);
        let symbol = if self.style.has_commas {
            self.rules.spelling(&shown)
        } else {
            self.rules.builder.name(&shown)
        };
        // Like a token that a lexer skips, `@pass` is in use but is no part of the grammar proper.
        let layer = if name == "@pass" { Layer::Token } else { Layer::Syntax };
        let is_whitespace = whitespace_option == Some("definition");
        let is_unspaced = is_token || layer == Layer::Token || whitespace_option.is_some();
        let atomicity = if is_unspaced { Atomicity::Compound } else { Atomicity::NonAtomic };
        let builder = &mut self.rules.builder;
        builder.define(model::Rule {
            layer,
            atomicity,
            ..model::Rule::new(symbol, name_span, body)
        });
        if is_whitespace {
            builder.add_root(symbol);
        }
        if is_whitespace || layer == Layer::Token {
            builder.declarations().implicit_whitespace.push(Named::name(&shown, name_span));
        }
        Ok(())
    }

    /// One of REx's hints to its lexer, which only settle how a text is split into tokens.
    fn declaration(&mut self, start: &str, mut tokens: Tokens, reading: &mut Reading) -> Outcome {
        let text = "declarations with `<<`, `>>`, `\\\\` or `==` are ignored";
        reading.assume(self.file.span_of(start), text);
        tokens.try_for_each(|token| match token.as_rule() {
            Rule::w3c_name
            | Rule::string
            | Rule::context
            | Rule::class
            | Rule::comment
            | Rule::instruction => Ok(()),
            Rule::unclosed | Rule::unclosed_comment => Err(unclosed(self.file, token.as_str())),
            _ => Err(stray(self.file, token.as_str()).into()),
        })
    }
}

/// The option in REx's `/* ws: definition */` or `/* ws: explicit */`.
fn whitespace_option_in(comment: &str) -> Option<&str> {
    let option = comment.trim_matches(['/', '*', ' ', '\t']).strip_prefix("ws:")?.trim_start();
    matches!(option, "definition" | "explicit").then_some(option)
}

fn add_w3c(body: &mut Body, style: Style, kind: Rule, token: &str) -> Outcome {
    match kind {
        Rule::w3c_close => body.close(token, Bounds::ONCE)?,
        Rule::class if style::looks_optional(token) => {
            body.assume(token, "square brackets are read as a class of characters");
            body.class(token)?;
        }
        Rule::wildcard => body.one_of(CharSet::any(), token),
        Rule::end_of_input => body.end_of_input(token),
        Rule::ordered_bar => body.ordered_bar(token)?,
        Rule::ampersand => body.look_ahead(token)?,
        Rule::link => body.prose(token),
        Rule::constraint => body.assume(token, "constraints such as `[WFC: …]` are ignored"),
        Rule::context => {}
        Rule::separated => {
            let message = format!("the list operator {} is not supported", code(token));
            let fault = Finding::unsupported(body.file.span_of(token), message);
            return Err(fault.help("write a list of `a` parted by `b` as `a (b a)*`").into());
        }
        _ => add_common(body, style, kind, token)?,
    }
    Ok(())
}

/// Adds a token, and the later words of a name with it. Returns the span of all that it took.
fn add_iso(
    body: &mut Body,
    style: Style,
    kind: Rule,
    token: &str,
    tokens: &mut Tokens,
) -> Outcome<Span> {
    if style.has_commas && style::starts_term(kind) && body.follows_term() {
        return Err(stray(body.file, token).label("expected `,` before this").into());
    }
    match kind {
        Rule::word if style.has_commas => {
            let name = spaced_name(body.file, token, tokens);
            add_name(body, &single_spaced(name), name);
            return Ok(body.file.span_of(name));
        }
        Rule::comma if style.has_commas => body.separate()?,
        Rule::other_bar if style.has_commas || !style.has_bars => body.bar(token)?,
        Rule::special => body.prose(token),
        Rule::count => {
            let digits = token.trim_end_matches(|c: char| !c.is_ascii_digit());
            let bounds = body.bounds(token, digits, digits)?;
            body.count(token, bounds, in_a_row)?;
        }
        Rule::evident_class => {
            body.assume(token, "brackets such as `[a-z]` are read as a class of characters");
            body.class(token)?;
        }
        Rule::nonempty_close => {
            body.assume(token, "`{A}-` is read as one or more of `A`");
            body.close(token, Bounds::SOME)?;
        }
        Rule::iso_close => {
            let has_suffix = tokens.peek().is_some_and(|next| next.as_rule() == Rule::suffix);
            let bounds = match shape(token) {
                '[' => Bounds::OPTIONAL,
                '{' if !has_suffix => Bounds::ANY,
                _ => Bounds::ONCE,
            };
            if bounds == Bounds::OPTIONAL && style.has_w3c_sign {
                body.assume(token, "square brackets are read as an optional part");
            }
            body.close(token, bounds)?;
        }
        _ => add_common(body, style, kind, token)?,
    }
    Ok(body.file.span_of(token))
}

fn add_common(body: &mut Body, style: Style, kind: Rule, token: &str) -> Outcome {
    if !style.has_terminals && matches!(kind, Rule::suffix | Rule::w3c_open | Rule::iso_open) {
        let text = "nothing is quoted, but brackets, `*`, `+` and `?` are read as operators";
        body.assume(token, text);
    }
    match kind {
        Rule::word => add_name(body, token, token),
        Rule::string => body.string(token),
        Rule::escaped_quote => body.escaped_quote(token),
        Rule::range => body.range(token)?,
        Rule::class | Rule::code_point => body.class(token)?,
        Rule::bar => body.bar(token)?,
        Rule::w3c_open | Rule::iso_open => body.open(token)?,
        Rule::suffix => body.suffix(token)?,
        Rule::minus => body.except(token)?,
        Rule::unclosed | Rule::unclosed_comment => return Err(unclosed(body.file, token)),
        _ => return Err(stray(body.file, token).into()),
    }
    Ok(())
}

fn add_name(body: &mut Body, name: &str, token: &str) {
    match name {
        "ε" | "ϵ" => body.empty(token),
        _ => body.reference(name, token),
    }
}

/// The name that starts with the word `first`, and goes on through the words that come next.
fn spaced_name<'a>(file: &'a SourceFile, first: &str, tokens: &mut Tokens) -> &'a str {
    let words = std::iter::from_fn(|| tokens.next_if(|next| next.as_rule() == Rule::word));
    let last = words.last().map_or(first, |word| word.as_str());
    file.text_of(file.span_of(first).to(file.span_of(last)))
}
