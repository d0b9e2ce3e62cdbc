//! Declarations: a directive and its operands.

use pest::iterators::Pair;

use super::directives::{self, Directive};
use super::properties::Property;
use super::{Reader, Rule, settings};
use crate::base::text::code;
use crate::model::{Level, Named};
use crate::read::Reading;
use crate::source::Span;
use crate::source::finding::Finding;

impl Reader<'_> {
    pub(super) fn declaration(&mut self, whole: Pair<'_, Rule>, reading: &mut Reading) {
        let after = self.file.text_after(self.span(&whole));
        let mut tokens = whole.into_inner();
        let Some(keyword) = tokens.next() else { return };
        let (keyword, span) = (keyword.as_str(), self.span(&keyword));
        let operands: Vec<_> = tokens.collect();
        self.check_closed(&operands, span, reading);
        let Some(directive) = Directive::named(keyword) else {
            return reading.report(directives::fault_in_declarations(keyword, span));
        };
        let kinds: Vec<_> = operands.iter().map(Pair::as_rule).collect();
        let fault = match directive.shape() {
            Some(shape) if !keyword.contains(char::is_uppercase) => {
                if !shape.fits(&kinds) {
                    Some(format!("takes {}", shape.words()))
                } else if self.in_rules && !directive.may_stand_among_rules() {
                    Some("belongs before the first `%%`".into())
                } else if self.in_rules && !after.starts_with(';') {
                    Some("needs a `;` after its operands, where it stands among rules".into())
                } else {
                    None
                }
            }
            _ => Some("is for another Yacc, and Bison does not take it".into()),
        };
        if let Some(fault) = fault {
            reading.report(Finding::refused(span, format!("{} {fault}", code(keyword))));
        }
        self.apply(directive, keyword, &operands, reading);
    }

    /// Reports an operand that is never closed.
    fn check_closed(&self, operands: &[Pair<'_, Rule>], mut opening: Span, reading: &mut Reading) {
        for operand in operands {
            match operand.as_rule() {
                Rule::code => opening = self.file.span_of(&operand.as_str()[.."{".len()]),
                Rule::unclosed | Rule::unclosed_code => {
                    self.unclosed(operand, opening, reading);
                }
                _ => {}
            }
        }
    }

    fn apply(
        &mut self,
        directive: Directive,
        keyword: &str,
        operands: &[Pair<'_, Rule>],
        reading: &mut Reading,
    ) {
        let span = self.file.span_of(keyword);
        let count = |reading: &mut Reading| {
            let number = operands.first().filter(|first| first.as_rule() == Rule::number)?;
            Some((self.number(number, reading), span))
        };
        let texts = || operands.iter().map(Pair::as_str).collect::<Vec<_>>();
        match directive {
            Directive::Tokens => _ = self.declare_tokens(operands, directive, reading),
            Directive::Level(associativity) => {
                let tokens = self.declare_tokens(operands, directive, reading);
                let level = Level { associativity, tokens, span };
                self.symbols.grammar.declarations().levels.push(level);
            }
            Directive::Nonterminals | Directive::Types => {
                for (symbol, is_typed) in symbols_with_types(operands) {
                    self.claim(is_typed.then_some(Property::Type), symbol);
                    self.claim(
                        (directive == Directive::Nonterminals).then_some(Property::Rules),
                        symbol,
                    );
                }
            }
            Directive::SymbolCode => {
                let own =
                    if keyword == "%printer" { Property::Printer } else { Property::Destructor };
                operands.iter().skip(1).for_each(|owner| self.claim(Some(own), owner));
            }
            Directive::Start => {
                for (start, _) in symbols_with_types(operands) {
                    self.symbols.add_start(start, self.span(start), reading);
                }
            }
            Directive::ExpectShiftReduce => {
                self.symbols.grammar.declarations().expected_shift_reduce = count(reading);
            }
            Directive::ExpectReduceReduce => {
                self.symbols.grammar.declarations().expected_reduce_reduce = count(reading);
            }
            Directive::Glr | Directive::Nondeterministic => {
                let declared = self.symbols.grammar.declarations();
                declared.generalised = Some(span);
                declared.heeds_expected_reduce_reduce |= directive == Directive::Glr;
            }
            Directive::DefaultPrecedence(is_taken) => {
                self.symbols.grammar.declarations().only_marked_precedence = !is_taken;
            }
            Directive::Union => self.symbols.properties.has_types = true,
            Directive::Define => reading.findings.extend(self.define(&texts())),
            Directive::Require => reading.findings.extend(settings::require(self.file, &texts())),
            Directive::Language => reading.findings.extend(settings::language(self.file, &texts())),
            Directive::Code | Directive::Setting(_) | Directive::Foreign => {}
        }
    }

    fn claim(&mut self, property: Option<Property>, owner: &Pair<'_, Rule>) {
        let claim = property.map(|property| (property, self.span(owner)));
        self.symbols.properties.claims.extend(claim);
    }

    /// After `%token`, a string is another name for the token before it.
    fn declare_tokens(
        &mut self,
        operands: &[Pair<'_, Rule>],
        directive: Directive,
        reading: &mut Reading,
    ) -> Vec<Named> {
        let has_aliases = directive == Directive::Tokens;
        let mut declared: Vec<Named> = Vec::new();
        let mut unaliased = None;
        let mut is_typed = false;
        for operand in operands {
            let span = self.span(operand);
            match operand.as_rule() {
                Rule::tag => is_typed = true,
                Rule::string if has_aliases => {
                    let string = self.symbols.symbol(operand, span, reading);
                    if let Some(target) = unaliased.take() {
                        self.symbols.alias(string, target);
                    }
                }
                Rule::name | Rule::character | Rule::string => {
                    let token = self.symbols.token(operand, span, reading);
                    self.symbols.grammar.declare_token_at(token, span);
                    self.claim(is_typed.then_some(Property::Type), operand);
                    self.claim((!has_aliases).then_some(Property::Precedence), operand);
                    declared.push(self.symbols.named(token, span));
                    unaliased = Some(token);
                }
                Rule::number => {
                    let number = self.number(operand, reading);
                    self.symbols
                        .properties
                        .numbers
                        .extend(unaliased.map(|one| (one, number, span)));
                    if number == 0 {
                        self.symbols.grammar.declarations().end_token = declared.last().cloned();
                    }
                }
                _ => {}
            }
        }
        declared
    }
}

/// The symbols among the operands, each with whether a tag comes before it.
fn symbols_with_types<'a, 't>(
    operands: &'a [Pair<'t, Rule>],
) -> impl Iterator<Item = (&'a Pair<'t, Rule>, bool)> {
    let first_tag = operands.iter().position(|operand| operand.as_rule() == Rule::tag);
    let all = operands.iter().enumerate();
    all.filter(|(_, one)| matches!(one.as_rule(), Rule::name | Rule::character | Rule::string))
        .map(move |(at, symbol)| (symbol, first_tag.is_some_and(|tag| tag < at)))
}
