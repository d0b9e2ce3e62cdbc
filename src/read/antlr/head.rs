//! What stands before the colon of a rule.

use super::cases::Caseless;
use super::syntax::{self, Part, Parts, Rule};
use super::{Unit, is_token_name, lexer};
use crate::base::text::code;
use crate::model::Layer;
use crate::source::Span;
use crate::source::finding::Finding;

pub(super) struct Head<'i> {
    pub(super) name: &'i str,
    pub(super) span: Span,
    pub(super) layer: Layer,
    pub(super) caseless: Caseless,
    pub(super) colon: Span,
    pub(super) parameters: Option<Span>,
    pub(super) throws: Option<Span>,
    /// The names of its parameters, results and locals.
    pub(super) variables: Vec<&'i str>,
    pub(super) faults: Vec<Finding>,
}

impl<'i> Head<'i> {
    /// Takes the head from the front of `parts`.
    pub(super) fn read(parts: &mut Parts<'i>, unit: &Unit) -> Option<Self> {
        let mut fragment = None;
        let mut faults = Vec::new();
        let name = loop {
            let Part::Other(word) = parts.next()? else { return None };
            let span = unit.file.span_of(word.as_str());
            match word.as_rule() {
                Rule::fragment if fragment.is_none() => fragment = Some(span),
                Rule::name => break word.as_str(),
                _ => faults.push(Finding::refused(span, "ANTLR takes no such word before a rule")),
            }
        };
        let span = unit.file.span_of(name);
        let layer = match (is_token_name(name), fragment) {
            (true, None) => Layer::Token,
            (true, Some(_)) => Layer::Fragment,
            (false, _) => {
                let message = "only a lexer rule can be a fragment";
                faults.extend(fragment.map(|word| Finding::refused(word, message)));
                Layer::Syntax
            }
        };
        faults.extend(unit.outline.misfit(layer, span).or_else(|| reserved(name, span)));
        if lexer::is_constant(name) {
            let message = format!("{} is the name of a constant of ANTLR", code(name));
            faults.push(Finding::refused(span, message).subject(name));
        }
        let mut head = Self {
            name,
            span,
            layer,
            caseless: unit.caseless,
            colon: span,
            parameters: None,
            throws: None,
            variables: Vec::new(),
            faults,
        };
        head.read_preamble(parts, unit);
        Some(head)
    }

    fn read_preamble(&mut self, parts: &mut Parts<'i>, unit: &Unit) {
        while let Some(Part::Other(part)) = parts.next() {
            let (text, span) = (part.as_str(), unit.file.span_of(part.as_str()));
            match part.as_rule() {
                Rule::colon => return self.colon = span,
                Rule::options => {
                    let own = syntax::options(part).find(|&(name, _)| name == "caseInsensitive");
                    self.caseless =
                        own.map_or(self.caseless, |(_, value)| Caseless::both(value == "true"));
                }
                _ if self.layer != Layer::Syntax => {
                    let message = "a lexer rule can have only options before its colon";
                    self.faults.push(Finding::refused(span, message));
                }
                Rule::arguments => {
                    self.parameters = Some(span);
                    self.variables.extend(declared_names(text));
                }
                Rule::variables => {
                    let list = part.into_inner().next().map(|list| list.as_str());
                    self.variables.extend(list.into_iter().flat_map(declared_names));
                }
                Rule::dotted => self.throws = Some(span),
                _ => {}
            }
        }
    }
}

/// What is wrong with a name that is a word of ANTLR's own syntax.
pub(super) fn reserved(name: &str, span: Span) -> Option<Finding> {
    let is_reserved = matches!(
        name,
        "catch"
            | "finally"
            | "fragment"
            | "grammar"
            | "import"
            | "lexer"
            | "locals"
            | "mode"
            | "parser"
            | "returns"
            | "throws"
    );
    is_reserved.then(|| {
        Finding::refused(span, format!("{} is a keyword of ANTLR", code(name))).subject(name)
    })
}

/// The names in a list such as `[Map<A, B> m, int n = 0]` or `[n: int]`, up to any quoted text.
fn declared_names(bracketed: &str) -> impl Iterator<Item = &str> {
    let list = bracketed[1..bracketed.len() - 1].split(['"', '\'', '/']).next().unwrap_or_default();
    let mut depth = 0;
    let declarations = list.split(move |c| {
        depth += i32::from("<([{".contains(c)) - i32::from(">)]}".contains(c));
        c == ',' && depth == 0
    });
    declarations.filter_map(|declaration| {
        let declarator = declaration.split('=').next()?;
        let mut words = syntax::identifiers(declarator);
        if declarator.replace("::", "").contains(':') { words.next() } else { words.last() }
    })
}
