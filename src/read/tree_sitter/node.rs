//! One node of a rule in `grammar.json`, checked for the fields that its type needs.

use std::borrow::Cow;
use std::str::FromStr;

use super::json::Value;
use crate::base::text::code;
use crate::model::{Associativity, Mark, Named, Precedence};
use crate::read::Reading;
use crate::read::syntax::Outcome;
use crate::source::finding::Finding;
use crate::source::{SourceFile, Span};

pub(super) struct Node<'a> {
    /// A leaf's value, or else the type. A whole object is many lines of little meaning.
    pub(super) span: Span,
    pub(super) kind: Kind<'a>,
    /// What the wrappers around it say, from the inside out.
    pub(super) marks: Vec<(Mark, Span)>,
}

/// Precedences, fields, aliases and reserved words are marks on their content, and have no kind.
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
    fn new(span: Span, kind: Kind<'a>) -> Self {
        Self { span, kind, marks: Vec::new() }
    }

    /// A faulty node is reported, and read as blank.
    pub(super) fn read(value: &Value<'a>, file: &SourceFile, reading: &mut Reading) -> Self {
        Self::try_read(value, file, reading).unwrap_or_else(|finding| {
            reading.report(*finding);
            Self::new(value.span(file), Kind::Blank)
        })
    }

    fn try_read(value: &Value<'a>, file: &SourceFile, reading: &mut Reading) -> Outcome<Self> {
        let object = Object::new(value, file)?;
        let mut content = || object.field("content").map(|body| Self::read(body, file, reading));
        let kind = match &*object.type_name {
            "BLANK" => Kind::Blank,
            "EOF" => Kind::End,
            "SYMBOL" => return Self::leaf(object.field("name")?, file, Kind::Symbol),
            "STRING" => return Self::leaf(object.field("value")?, file, Kind::String),
            "PATTERN" => {
                let value = object.field("value")?;
                let flags = find(&object.members, "flags").and_then(Value::text);
                let ignores_case = flags.is_some_and(|flags| flags.contains('i'));
                let kind = |_| Kind::Pattern { value: value.clone(), ignores_case };
                return Self::leaf(value, file, kind);
            }
            "SEQ" => Kind::Sequence(Self::list(object.field("members")?, file, reading)?),
            "CHOICE" => Kind::Choice(Self::list(object.field("members")?, file, reading)?),
            "REPEAT" => Kind::Repeat { body: content()?.into(), min: 0 },
            "REPEAT1" => Kind::Repeat { body: content()?.into(), min: 1 },
            "TOKEN" => Kind::Token(content()?.into()),
            "IMMEDIATE_TOKEN" => {
                let mut body = content()?;
                body.marks.push((Mark::Immediate, object.type_span));
                Kind::Token(body.into())
            }
            "ALIAS" | "FIELD" | "RESERVED" | "PREC" | "PREC_DYNAMIC" | "PREC_LEFT"
            | "PREC_RIGHT" => {
                let mut node = content()?;
                match object.marks(file) {
                    Ok(marks) => node.marks.extend(marks),
                    Err(fault) => reading.report(harmless(*fault)),
                }
                return Ok(node);
            }
            other => {
                let message = format!("the rule type {} is unknown", code(other));
                return Err(Finding::unsupported(object.type_span, message).into());
            }
        };
        Ok(Self::new(object.type_span, kind))
    }

    /// A node that is made from one string.
    fn leaf(
        value: &Value<'a>,
        file: &SourceFile,
        kind: impl FnOnce(Cow<'a, str>) -> Kind<'a>,
    ) -> Outcome<Self> {
        Ok(Self::new(value.inner_span(file), kind(string(value, file)?)))
    }

    fn list(value: &Value<'a>, file: &SourceFile, reading: &mut Reading) -> Outcome<Vec<Self>> {
        Ok(array(value, file)?.map(|part| Self::read(&part, file, reading)).collect())
    }

    /// Whether tree-sitter makes one token of it.
    pub(super) fn is_token(&self) -> bool {
        self.marks.is_empty()
            && matches!(self.kind, Kind::String(_) | Kind::Pattern { .. } | Kind::Token(_))
    }

    /// Whether it can be `""`. To tree-sitter, `blank()` and a pattern never are.
    pub(super) fn can_be_empty_string(&self) -> bool {
        match &self.kind {
            Kind::String(text) => text.is_empty(),
            Kind::Token(body) | Kind::Repeat { body, .. } => body.can_be_empty_string(),
            Kind::Sequence(parts) => parts.iter().all(Self::can_be_empty_string),
            Kind::Choice(parts) => parts.iter().any(Self::can_be_empty_string),
            Kind::Blank | Kind::End | Kind::Symbol(_) | Kind::Pattern { .. } => false,
        }
    }

    /// What a setting knows the node by.
    pub(super) fn named(&self) -> Named {
        match &self.kind {
            Kind::Symbol(name) => Named::name(name, self.span),
            Kind::String(text) => Named::literal(text, self.span),
            _ => Named::name(&self.spelling(), self.span),
        }
    }

    pub(super) fn parts(&self) -> &[Self] {
        match &self.kind {
            Kind::Token(body) | Kind::Repeat { body, .. } => std::slice::from_ref(body),
            Kind::Sequence(parts) | Kind::Choice(parts) => parts,
            _ => &[],
        }
    }

    /// The numeric precedence of this node and of each within it, which its spelling leaves out.
    pub(super) fn ranks(&self) -> Vec<Option<i64>> {
        let own = self.marks.iter().find_map(|(mark, _)| match mark {
            Mark::Precedence(Precedence::Number(rank)) => Some(*rank),
            _ => None,
        });
        [own].into_iter().chain(self.parts().iter().flat_map(Self::ranks)).collect()
    }

    /// The node as `grammar.js` would have it, which names a token better than its JSON.
    pub(super) fn spelling(&self) -> String {
        let mut spelling = String::new();
        self.spell(&mut spelling);
        spelling
    }

    fn spell(&self, out: &mut String) {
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

/// A JSON object with a `type`.
pub(super) struct Object<'a> {
    members: Vec<(Value<'a>, Value<'a>)>,
    pub(super) type_name: Cow<'a, str>,
    pub(super) type_span: Span,
}

impl<'a> Object<'a> {
    pub(super) fn new(value: &Value<'a>, file: &SourceFile) -> Outcome<Self> {
        let members: Vec<_> = value.members().into_iter().flatten().collect();
        let Some(own_type) = find(&members, "type") else {
            let message = "a rule must be an object with a `type`";
            return Err(Finding::syntax(value.span(file), message).into());
        };
        let type_name = string(own_type, file)?;
        let type_span = own_type.inner_span(file);
        Ok(Self { members, type_name, type_span })
    }

    pub(super) fn field(&self, name: &str) -> Outcome<&Value<'a>> {
        find(&self.members, name).ok_or_else(|| {
            let message = format!("this {} has no `{name}`", code(&self.type_name));
            Finding::syntax(self.type_span, message).into()
        })
    }

    /// What a wrapper says of its content.
    fn marks(&self, file: &SourceFile) -> Outcome<Vec<(Mark, Span)>> {
        let value = self.field(match &*self.type_name {
            "FIELD" => "name",
            "RESERVED" => "context_name",
            _ => "value",
        })?;
        let text = || string(value, file).map(Box::from);
        let number = || scalar::<i32>(value, "a whole number of 32 bits", file).map(i64::from);
        let mark = match &*self.type_name {
            "FIELD" => Mark::Field(text()?),
            "RESERVED" => Mark::Reserved(text()?),
            "ALIAS" if scalar(self.field("named")?, "`true` or `false`", file)? => {
                Mark::Alias(text()?)
            }
            "ALIAS" => Mark::LiteralAlias(text()?),
            "PREC_DYNAMIC" => Mark::DynamicPrecedence(number()?),
            _ if value.text().is_some() => Mark::Precedence(Precedence::Label(text()?)),
            _ => Mark::Precedence(Precedence::Number(number()?)),
        };
        let side = match &*self.type_name {
            "PREC_LEFT" => Some(Associativity::Left),
            "PREC_RIGHT" => Some(Associativity::Right),
            _ => None,
        };
        let side = side.map(|side| (Mark::Associativity(side), self.type_span));
        Ok([(mark, value.inner_span(file))].into_iter().chain(side).collect())
    }
}

/// A fault in what changes no sentence, so that questions can still be answered.
pub(super) fn harmless(fault: Finding) -> Finding {
    Finding::refused(fault.primary.span, fault.message)
}

fn scalar<T: FromStr>(value: &Value, wanted: &str, file: &SourceFile) -> Outcome<T> {
    let fault = || Finding::syntax(value.span(file), format!("this must be {wanted}")).into();
    value.scalar().ok_or_else(fault)
}

/// JSON keeps the last of two equal keys.
fn find<'m, 'a>(members: &'m [(Value<'a>, Value<'a>)], name: &str) -> Option<&'m Value<'a>> {
    let member = members.iter().rfind(|(key, _)| key.text().is_some_and(|key| key == name));
    member.map(|(_, value)| value)
}

pub(super) fn string<'a>(value: &Value<'a>, file: &SourceFile) -> Outcome<Cow<'a, str>> {
    let message = "this must be a string, with JSON's escapes only";
    value.text().ok_or_else(|| Finding::syntax(value.span(file), message).into())
}

pub(super) fn array<'a>(
    value: &Value<'a>,
    file: &SourceFile,
) -> Outcome<impl Iterator<Item = Value<'a>> + use<'a>> {
    let message = "this must be an array";
    value.elements().ok_or_else(|| Finding::syntax(value.span(file), message).into())
}
