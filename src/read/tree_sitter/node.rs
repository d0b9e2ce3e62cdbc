//! One node of a rule in `grammar.json`, checked for the fields that its type needs.

use std::borrow::Cow;

use super::json::Value;
use crate::finding::Finding;
use crate::read::Reading;
use crate::source::{SourceFile, Span};
use crate::text::code;

pub(super) struct Node<'a> {
    /// A leaf's value, or else the type. A whole object is many lines of little meaning.
    pub(super) span: Span,
    pub(super) kind: Kind<'a>,
}

/// Precedences, fields, aliases and reserved words change no sentence, and have no kind.
pub(super) enum Kind<'a> {
    Blank,
    End,
    Symbol(Cow<'a, str>),
    String(Cow<'a, str>),
    Pattern { value: Value<'a>, ignores_case: bool },
    Token(Box<Node<'a>>),
    Sequence(Vec<Node<'a>>),
    Choice(Vec<Node<'a>>),
    Repeat { body: Box<Node<'a>>, min: u64 },
}

impl<'a> Node<'a> {
    /// A faulty node is reported, and read as blank.
    pub(super) fn read(value: &Value<'a>, file: &SourceFile, reading: &mut Reading) -> Self {
        Self::try_read(value, file, reading).unwrap_or_else(|finding| {
            reading.report(*finding);
            Self { span: value.span(file), kind: Kind::Blank }
        })
    }

    fn try_read(
        object: &Value<'a>,
        file: &SourceFile,
        reading: &mut Reading,
    ) -> Result<Self, Box<Finding>> {
        let members: Vec<_> = object.members().into_iter().flatten().collect();
        let find =
            |name: &str| members.iter().rfind(|(key, _)| key.text().is_some_and(|key| key == name));
        let Some((_, type_value)) = find("type") else {
            return Err(Finding::syntax(
                object.span(file),
                "a rule must be an object with a `type`",
            )
            .into());
        };
        let (type_name, mut span) = (string(type_value, file)?, type_value.inner_span(file));
        let field = |name: &str| match find(name) {
            Some((_, value)) => Ok(value),
            None => Err(Box::new(Finding::syntax(
                span,
                format!("this {} has no `{name}`", code(&type_name)),
            ))),
        };
        let kind = match &*type_name {
            "BLANK" => Kind::Blank,
            "EOF" => Kind::End,
            "SYMBOL" | "STRING" | "PATTERN" => {
                let value = field(if type_name == "SYMBOL" { "name" } else { "value" })?;
                let text = string(value, file)?;
                span = value.inner_span(file);
                match &*type_name {
                    "SYMBOL" => Kind::Symbol(text),
                    "STRING" => Kind::String(text),
                    _ => {
                        let flags = find("flags").and_then(|(_, flags)| flags.text());
                        let ignores_case = flags.is_some_and(|flags| flags.contains('i'));
                        Kind::Pattern { value: value.clone(), ignores_case }
                    }
                }
            }
            "SEQ" | "CHOICE" => {
                let parts = array(field("members")?, file)?;
                let parts = parts.map(|part| Self::read(&part, file, reading)).collect();
                if type_name == "SEQ" { Kind::Sequence(parts) } else { Kind::Choice(parts) }
            }
            "REPEAT" | "REPEAT1" => {
                let body = Self::read(field("content")?, file, reading).into();
                Kind::Repeat { body, min: (type_name == "REPEAT1").into() }
            }
            "TOKEN" | "IMMEDIATE_TOKEN" => {
                Kind::Token(Self::read(field("content")?, file, reading).into())
            }
            "ALIAS" | "FIELD" | "PREC" | "PREC_DYNAMIC" | "PREC_LEFT" | "PREC_RIGHT"
            | "RESERVED" => {
                return Ok(Self::read(field("content")?, file, reading));
            }
            other => {
                return Err(Finding::unsupported(
                    span,
                    format!("the rule type {} is unknown", code(other)),
                )
                .into());
            }
        };
        Ok(Self { span, kind })
    }

    /// Writes the node as `grammar.js` would have it, which names a token better than its JSON.
    pub(super) fn spell(&self, out: &mut String) {
        let (function, arguments) = match &self.kind {
            Kind::Symbol(name) => return out.extend(["$.", name]),
            Kind::String(text) => return out.push_str(&format!("{text:?}")),
            Kind::Pattern { value, ignores_case } => {
                let flags = if *ignores_case { "i" } else { "" };
                return out.extend(["/", &value.text().unwrap_or_default(), "/", flags]);
            }
            Kind::Blank => ("blank", &[][..]),
            Kind::End => ("eof", &[][..]),
            Kind::Token(body) => ("token", std::slice::from_ref(&**body)),
            Kind::Sequence(parts) => ("seq", &parts[..]),
            Kind::Choice(parts) => ("choice", &parts[..]),
            Kind::Repeat { body, min: 0 } => ("repeat", std::slice::from_ref(&**body)),
            Kind::Repeat { body, .. } => ("repeat1", std::slice::from_ref(&**body)),
        };
        out.extend([function, "("]);
        for (index, argument) in arguments.iter().enumerate() {
            out.push_str(if index == 0 { "" } else { ", " });
            argument.spell(out);
        }
        out.push(')');
    }
}

pub(super) fn string<'a>(
    value: &Value<'a>,
    file: &SourceFile,
) -> Result<Cow<'a, str>, Box<Finding>> {
    let fault =
        || Finding::syntax(value.span(file), "this must be a string, with JSON's escapes only");
    value.text().ok_or_else(|| fault().into())
}

pub(super) fn array<'a>(
    value: &Value<'a>,
    file: &SourceFile,
) -> Result<impl Iterator<Item = Value<'a>> + use<'a>, Box<Finding>> {
    value
        .elements()
        .ok_or_else(|| Finding::syntax(value.span(file), "this must be an array").into())
}
