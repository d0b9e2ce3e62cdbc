//! The text of a label, and the many ways to write a number of tokens.

use super::xml::{Element, Value};
use super::{COLOURS, Reader, number};
use crate::base::text::code;
use crate::read::syntax::Outcome;
use crate::source::Span;
use crate::source::finding::Finding;

/// A marking or a weight. A file may state it in several ways, which must agree.
pub(super) struct Amount {
    noun: &'static str,
    stated: Option<(u64, Span)>,
}

impl Amount {
    pub(super) fn new(noun: &'static str) -> Self {
        Self { noun, stated: None }
    }

    pub(super) fn or(&self, default: u64) -> u64 {
        self.stated.map_or(default, |(count, _)| count)
    }
}

impl<'a> Reader<'a, '_> {
    /// What a label says: in `<text>`, in `<value>`, as its `value` or by itself.
    pub(super) fn label(&mut self, label: Element<'a>) -> Outcome<Option<Value<'a>>> {
        let [mut found] = self.xml.attributes(label, ["value"])?;
        let mut take = |value: Value<'a>| -> Outcome {
            let span = value.span;
            if value.text.is_empty() || found.replace(value).is_none() {
                return Ok(());
            }
            Err(Finding::syntax(span, format!("this {} has two values", label.tag())).into())
        };
        loop {
            let (own, child) = self.xml.text(label)?;
            take(own)?;
            let Some(child) = child else { return Ok(found) };
            let stranger = match child.name {
                "text" | "value" => {
                    let (text, stranger) = self.xml.text(child)?;
                    take(text)?;
                    stranger
                }
                "graphics" | "toolspecific" => None,
                _ => Some(child),
            };
            if let Some(stranger) = stranger {
                let message = format!("{} is not supported in {}", stranger.tag(), label.tag());
                self.faults.report_once(Finding::unsupported(stranger.span, message));
            }
        }
    }

    /// As [`Self::label`] for a name, where nothing else that it holds can matter.
    pub(super) fn title(&mut self, label: Element<'a>) -> Outcome<Option<Value<'a>>> {
        loop {
            match self.xml.text(label)? {
                (_, Some(child)) if matches!(child.name, "text" | "value") => {
                    return Ok(Some(self.xml.text(child)?.0));
                }
                (own, None) => return Ok(Some(own)),
                _ => {}
            }
        }
    }

    pub(super) fn count_label(&mut self, label: Element<'a>, amount: &mut Amount) -> Outcome {
        let value = self.label(label)?;
        self.count(value, amount);
        Ok(())
    }

    /// Reads `3`, a constant of TAPAAL's, or PIPE's `Red,3,Blue,0`.
    pub(super) fn count(&mut self, value: Option<Value<'a>>, amount: &mut Amount) {
        let Some(Value { text, span }) = value else { return };
        let count = if text.starts_with(char::is_alphabetic) && text.contains(',') {
            self.count_by_colour(&text, span, amount.noun)
        } else {
            self.coloured("Default", &text, span, amount.noun)
        };
        if let Some(count) = count {
            self.state(amount, count, span);
        }
    }

    fn count_by_colour(&mut self, list: &str, span: Span, noun: &str) -> Option<u64> {
        let mut fields = list.split(',').map(str::trim);
        let mut total = 0;
        while let Some(colour) = fields.next() {
            let count = self.coloured(colour, fields.next().unwrap_or(list), span, noun)?;
            if total > 0 && count > 0 {
                self.faults.refuse(span, COLOURS);
            }
            total = total.max(count);
        }
        Some(total)
    }

    /// A number of tokens of one colour. A net whose tokens all have the same is a plain one.
    fn coloured(&mut self, colour: &str, number: &str, span: Span, noun: &str) -> Option<u64> {
        let count = self.number(number, span, noun)?;
        if count > 0 {
            let (only, first) = self.colour.get_or_insert_with(|| (colour.into(), span));
            if only != colour {
                let finding = Finding::unsupported(span, format!("{COLOURS} are not supported"))
                    .label(format!("these tokens are {}", code(colour)))
                    .related(*first, format!("and these are {}", code(only)));
                self.faults.report_once(finding);
            }
        }
        Some(count)
    }

    fn number(&mut self, text: &str, span: Span, noun: &str) -> Option<u64> {
        if let Some(digits) = number::natural(text) {
            return Some(self.reading.count(digits, span));
        }
        let constant = self.constants.get(text).copied();
        if text.contains("#(") || text.contains("cap(") {
            self.faults.refuse(span, "weights that depend on the marking");
        } else if constant.is_none() {
            let message = format!("the {noun} {} is not a number of tokens", code(text));
            self.faults.report(Finding::syntax(span, message).label("expected digits"));
        }
        constant
    }

    fn state(&mut self, amount: &mut Amount, count: u64, span: Span) {
        let (first, first_span) = *amount.stated.get_or_insert((count, span));
        if first != count {
            let message = format!("this {} is given as both {first} and {count}", amount.noun);
            self.faults.report(Finding::syntax(span, message).related(first_span, "first here"));
        }
    }

    /// A high-level term is a plain count if it is some number of the one uncoloured token.
    /// Its `<text>` is only a comment on its `<structure>`.
    pub(super) fn count_dots(&mut self, label: Element<'a>, amount: &mut Amount) -> Outcome {
        let mut numbers = Vec::new();
        let mut dots = 0;
        let mut is_plain = true;
        while let Some(part) = self.xml.descendant(label)? {
            let [value, declaration] = self.xml.attributes(part, ["value", "declaration"])?;
            match part.name {
                "numberconstant" => numbers.extend(value),
                "dotconstant" => dots += 1,
                "useroperator" if is_dot(declaration.as_ref()) => dots += 1,
                "structure" | "subterm" | "numberof" | "add" | "positive" | "natural" => {}
                "text" | "graphics" | "offset" => {}
                _ => is_plain = false,
            }
        }
        // Beside a term, TAPAAL writes a weight of 1 whatever the term says.
        amount.stated.take_if(|&mut (count, _)| count == 1);
        if !is_plain || dots != 1 || numbers.len() > 1 {
            self.faults.refuse(label.span, COLOURS);
        } else if numbers.is_empty() {
            self.state(amount, 1, label.span);
        } else {
            self.count(numbers.pop(), amount);
        }
        Ok(())
    }

    /// Refuses a place of any sort but that of the uncoloured token.
    pub(super) fn sort(&mut self, label: Element<'a>) -> Outcome {
        let mut is_plain = false;
        while let Some(part) = self.xml.descendant(label)? {
            let [declaration] = self.xml.attributes(part, ["declaration"])?;
            match part.name {
                "text" | "graphics" | "offset" | "structure" => {}
                "dot" => is_plain = true,
                "usersort" if is_dot(declaration.as_ref()) => is_plain = true,
                _ => {
                    is_plain = false;
                    break;
                }
            }
        }
        if !is_plain {
            self.faults.refuse(label.span, COLOURS);
        }
        Ok(())
    }
}

fn is_dot(declaration: Option<&Value<'_>>) -> bool {
    declaration.is_some_and(|name| name.text.eq_ignore_ascii_case("dot"))
}
