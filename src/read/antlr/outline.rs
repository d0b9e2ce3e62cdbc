//! What may stand where in a file, and in which kind of grammar.

use pest::iterators::Pair;
use rustc_hash::FxHashMap;

use super::files::Link;
use super::syntax::{self, Rule};
use super::{Reader, Unit};
use crate::base::text::code;
use crate::model::Layer;
use crate::read::Reading;
use crate::source::Span;
use crate::source::finding::Finding;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Lexer,
    Parser,
    Combined,
}

impl Kind {
    fn words(self) -> &'static str {
        match self {
            Self::Lexer => "a lexer grammar",
            Self::Parser => "a parser grammar",
            Self::Combined => "a combined grammar",
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Header {
    pub(super) kind: Kind,
    pub(super) name: Span,
}

/// What has been seen of one file.
#[derive(Default)]
pub(super) struct Outline {
    pub(super) header: Option<Header>,
    has_begun: bool,
    has_rules: bool,
    /// The blocks and named actions that may stand once only.
    single: FxHashMap<String, Span>,
}

impl Outline {
    pub(super) fn kind(&self) -> Option<Kind> {
        self.header.map(|header| header.kind)
    }

    /// What is wrong with a rule of this layer here.
    pub(super) fn misfit(&self, layer: Layer, name: Span) -> Option<Finding> {
        let (kind, rule, first_letter) = match (self.kind()?, layer) {
            (kind @ Kind::Lexer, Layer::Syntax) => (kind, "a parser rule", "a small letter"),
            (kind @ Kind::Parser, Layer::Token | Layer::Fragment) => {
                (kind, "a lexer rule", "a capital")
            }
            _ => return None,
        };
        let finding = Finding::refused(name, format!("{} cannot have {rule}", kind.words()));
        Some(finding.label(format!("this starts with {first_letter}")))
    }
}

impl Reader {
    /// Notes an item at the top of a file, and reports it if ANTLR wants it elsewhere.
    pub(super) fn place(&mut self, item: &Pair<Rule>, unit: &mut Unit, reading: &mut Reading) {
        let is_first = !std::mem::replace(&mut unit.outline.has_begun, true);
        if !is_first && item.as_rule() == Rule::definition {
            unit.outline.has_rules = true;
            return;
        }
        let text = item.as_str();
        let keyword = text.split(|c: char| !c.is_alphanumeric() && c != '@').next().unwrap_or(text);
        let span = unit.file.span_of(keyword);
        let refused = |message: &str| Finding::refused(span, message);
        let finding = match item.as_rule() {
            Rule::EOI => None,
            Rule::header if is_first => self.header(item, unit, reading),
            Rule::header => Some(refused("a grammar is named once, before all else")),
            _ if is_first && unit.is_for_antlr() => {
                Some(refused("this grammar has no name").help("start it with `grammar Name;`"))
            }
            Rule::mode | Rule::names if keyword != "tokens" && self.lacks_modes(unit) => {
                let message = format!("only a lexer grammar can have {}", code(keyword));
                Some(refused(&message).help("move the lexer rules to a `lexer grammar`"))
            }
            Rule::definition | Rule::mode | Rule::handler => None,
            _ if unit.outline.has_rules => {
                Some(refused(&format!("{} belongs before the first rule", code(keyword))))
            }
            _ => unit.repeated(item, keyword, span),
        };
        reading.findings.extend(finding);
        unit.outline.has_rules |= item.as_rule() == Rule::definition;
    }

    fn lacks_modes(&self, unit: &Unit) -> bool {
        unit.link != Some(Link::Extra) && self.kind().is_some_and(|kind| kind != Kind::Lexer)
    }

    /// That of the main file.
    pub(super) fn kind(&self) -> Option<Kind> {
        self.header.map(|header| header.kind)
    }

    fn header(&mut self, line: &Pair<Rule>, unit: &mut Unit, reading: &Reading) -> Option<Finding> {
        let name = line.clone().into_inner().next()?.as_str();
        let kind = match line.as_str() {
            text if text.starts_with("lexer") => Kind::Lexer,
            text if text.starts_with("parser") => Kind::Parser,
            _ => Kind::Combined,
        };
        let span = unit.file.span_of(name);
        unit.outline.header = Some(Header { kind, name: span });
        let message = match unit.link {
            None => {
                self.header = unit.outline.header;
                let stem = unit.file.path.file_stem().filter(|_| unit.is_for_antlr())?;
                let wanted = code(&format!("{name}.g4"));
                let message = format!("ANTLR takes this grammar only from a file {wanted}");
                // Only a warning, since the grammar is sound, and copies of it go by other names.
                return (stem != name).then(|| Finding::refused(span, message).fatal(false));
            }
            Some(Link::Import) => {
                let main = self.header?;
                let suffix = name.strip_prefix(reading.sources.text(main.name));
                if main.kind != Kind::Combined && main.kind != kind {
                    format!("{} cannot import {}", main.kind.words(), kind.words())
                } else if main.kind == Kind::Combined && matches!(suffix, Some("Lexer" | "Parser"))
                {
                    format!("the grammar that imports this one makes a {} of its own", code(name))
                } else {
                    return None;
                }
            }
            Some(_) => return None,
        };
        Some(Finding::refused(span, message))
    }

    /// The `superClass` of a combined grammar is its parser's alone.
    pub(super) fn note_lexer_code(&mut self, item: &Pair<Rule>, unit: &Unit) {
        let is_lexer = unit.outline.kind() == Some(Kind::Lexer);
        let code = match item.as_rule() {
            Rule::options if is_lexer => {
                let mut options = syntax::options(item.clone());
                options.find(|&(name, _)| name == "superClass").map(|(_, class)| class)
            }
            Rule::named_action => {
                let (heading, body) = item.as_str().split_once('{').unwrap_or_default();
                let body = body.to_ascii_lowercase();
                let makes_tokens =
                    ["nexttoken", "next_token", "emit"].iter().any(|call| body.contains(call));
                (makes_tokens && (is_lexer || heading.contains("lexer")))
                    .then(|| heading.trim_end())
            }
            _ => None,
        };
        if let Some(code) = code {
            self.builder.declarations().lexer_code.get_or_insert(unit.file.span_of(code));
        }
    }
}

impl Unit<'_> {
    /// Whether the file has a name that a grammar could have. Other text, such as that from a pipe
    /// or a spare copy, may have any header or none.
    fn is_for_antlr(&self) -> bool {
        let name = self.file.path.file_name().and_then(|name| name.to_str()?.strip_suffix(".g4"));
        self.link != Some(Link::Extra)
            && name.is_some_and(|name| syntax::identifiers(name).eq([name]))
    }

    fn repeated(&mut self, item: &Pair<Rule>, keyword: &str, span: Span) -> Option<Finding> {
        let key = match (item.as_rule(), &syntax::names(item.clone()).collect::<Vec<_>>()[..]) {
            (Rule::named_action, [scope, name]) => format!("@{scope}::{name}"),
            (Rule::named_action, [name]) if self.outline.kind() == Some(Kind::Lexer) => {
                format!("@lexer::{name}")
            }
            (Rule::named_action, [name]) => format!("@parser::{name}"),
            // ANTLR drops an empty list of tokens.
            (Rule::names, []) => return None,
            _ => keyword.into(),
        };
        let message = format!("a grammar can have only one {}", code(&key));
        let first = self.outline.single.insert(key, span)?;
        Some(Finding::refused(span, message).related(first, "merge it with this one"))
    }
}
