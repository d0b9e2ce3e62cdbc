//! Declarations: a directive and its operands.

use pest::iterators::{Pair, Pairs};

use super::directives::{self, Directive};
use super::{Reader, Rule};
use crate::model::{Level, Named, Tables};
use crate::read::Reading;
use crate::source::Span;

impl Reader<'_> {
    pub(super) fn declaration(&mut self, mut tokens: Pairs<'_, Rule>, reading: &mut Reading) {
        let Some(keyword) = tokens.next() else { return };
        let span = self.span(&keyword);
        let directive = Directive::named(keyword.as_str()).unwrap_or_else(|| {
            reading.report(directives::fault_in_declarations(keyword.as_str(), span));
            Directive::Setting
        });
        let operands = self.operands(tokens, span, reading);
        let count = |reading: &mut Reading| {
            let number = operands.first().filter(|first| first.as_rule() == Rule::number)?;
            Some((self.number(number, reading), span))
        };
        match directive {
            Directive::Tokens => _ = self.declare_tokens(&operands, true, reading),
            Directive::Level(associativity) => {
                let tokens = self.declare_tokens(&operands, false, reading);
                let level = Level { associativity, tokens, span };
                self.symbols.grammar.declarations().levels.push(level);
            }
            Directive::Start => {
                for start in operands.iter().filter(|operand| is_symbol(operand)) {
                    self.symbols.add_start(start, self.span(start), reading);
                }
            }
            Directive::ExpectShiftReduce => {
                self.symbols.grammar.declarations().expected_shift_reduce = count(reading);
            }
            Directive::ExpectReduceReduce => {
                self.symbols.grammar.declarations().expected_reduce_reduce = count(reading);
            }
            Directive::Generalised => self.symbols.grammar.declarations().generalised = Some(span),
            Directive::DefaultPrecedence(is_taken) => {
                self.symbols.grammar.declarations().only_marked_precedence = !is_taken;
            }
            Directive::Define => self.define(&operands),
            Directive::Setting => {}
        }
    }

    /// The operands, less any that is never closed, which is reported.
    fn operands<'t>(
        &self,
        tokens: Pairs<'t, Rule>,
        mut opening: Span,
        reading: &mut Reading,
    ) -> Vec<Pair<'t, Rule>> {
        let mut operands = Vec::new();
        for token in tokens {
            match token.as_rule() {
                Rule::unclosed | Rule::unclosed_code => self.unclosed(&token, opening, reading),
                Rule::comment => {}
                rule => {
                    if rule == Rule::code {
                        opening = self.file.span_of(&token.as_str()[.."{".len()]);
                    }
                    operands.push(token);
                }
            }
        }
        operands
    }

    /// Where a declaration `has_aliases`, a string is another name for the token before it.
    fn declare_tokens(
        &mut self,
        operands: &[Pair<'_, Rule>],
        has_aliases: bool,
        reading: &mut Reading,
    ) -> Vec<Named> {
        let mut declared = Vec::new();
        let mut unaliased = None;
        for operand in operands {
            let span = self.span(operand);
            match operand.as_rule() {
                Rule::string if has_aliases => {
                    let string = self.symbols.symbol(operand, span, reading);
                    if let Some(target) = unaliased.take() {
                        self.symbols.alias(string, target);
                    }
                }
                Rule::name | Rule::character | Rule::string => {
                    let token = self.symbols.token(operand, span, reading);
                    self.symbols.grammar.declare_token_at(token, span);
                    declared.push(self.symbols.named(token, span));
                    unaliased = Some(token);
                }
                Rule::number if self.number(operand, reading) == 0 => {
                    self.symbols.grammar.declarations().end_token = declared.last().cloned();
                }
                _ => {}
            }
        }
        declared
    }

    fn define(&mut self, operands: &[Pair<'_, Rule>]) {
        let [variable, value] = operands else { return };
        let tables = match (variable.as_str(), value.as_str().trim_matches(['"', '{'])) {
            ("lr.type", "lalr") => Tables::Lalr,
            ("lr.type", "ielr") => Tables::Ielr,
            ("lr.type", "canonical-lr") => Tables::Canonical,
            _ => return,
        };
        self.symbols.grammar.declarations().tables = Some((tables, self.span(value)));
    }
}

fn is_symbol(operand: &Pair<'_, Rule>) -> bool {
    matches!(operand.as_rule(), Rule::name | Rule::character | Rule::string)
}
