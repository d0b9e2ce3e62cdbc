//! Rules, from the flat list of tokens that the grammar gives for them.

use pest::iterators::{Pair, Pairs};

use super::actions::{Content, Slot};
use super::{Reader, Rule, directives};
use crate::base::text::code;
use crate::model::{self, ExprId, Mark, Precedence, SymbolId, ZeroWidth};
use crate::read::Reading;
use crate::read::syntax::Words;
use crate::source::Span;
use crate::source::finding::Finding;

/// The rule that is being read.
struct OpenRule<'t> {
    symbol: SymbolId,
    name_span: Span,
    /// The colon or the bar before the current alternative.
    separator: Span,
    current: Alternative,
    /// The last name, until it is clear that no colon makes it the head of the next rule.
    pending: Option<&'t str>,
    pending_label: Option<Span>,
}

/// What has been seen of an alternative, beside its symbols.
#[derive(Default)]
struct Alternative {
    /// From the first symbol to the last.
    span: Option<Span>,
    empty_mark: Option<Span>,
    /// The last action, until a symbol or another action shows that it is in the middle.
    action: Option<Span>,
    has_code: bool,
    /// The `%?`, or the tag, whose code comes next.
    predicate_mark: Option<Span>,
    has_tag: bool,
    /// Its `%prec`, `%dprec` and `%merge`.
    modifiers: [Option<Span>; 3],
}

impl Alternative {
    fn mark_empty(&mut self, span: Span, reading: &mut Reading) {
        if let Some(first) = self.empty_mark.replace(span) {
            reading.report(twice("%empty", span, first));
        }
    }

    fn note_modifier(&mut self, keyword: &str, span: Span, reading: &mut Reading) {
        let single = ["%prec", "%dprec", "%merge"].iter().position(|&one| one == keyword);
        if let Some(first) = single.and_then(|index| self.modifiers[index].replace(span)) {
            reading.report(twice(keyword, span, first));
        }
    }
}

fn twice(keyword: &str, span: Span, first: Span) -> Finding {
    Finding::refused(span, format!("an alternative can have only one {}", code(keyword)))
        .related(first, "the first is here")
}

impl Reader<'_> {
    /// Reads the rule for `name`, and those that follow it in the same item, up to any plain ones.
    pub(super) fn rules<'t>(
        &mut self,
        name: &str,
        tokens: &mut Pairs<'t, Rule>,
        reading: &mut Reading,
    ) {
        let mut open = self.begin_rule(name, reading);
        let mut code_opening = Span::default();
        while let Some(token) = tokens.next() {
            let text = token.as_str();
            let span = self.file.span_of(text);
            match token.as_rule() {
                Rule::words => self.words(text, &mut open, reading),
                Rule::name => {
                    self.end_rule(open, reading);
                    open = self.begin_rule(text, reading);
                }
                Rule::plain_rules => {
                    self.end_rule(open, reading);
                    return self.plain_rules(text, reading);
                }
                Rule::colon => open.separator = span,
                Rule::next_colon => match open.pending.take() {
                    Some(name) => {
                        let label = open.pending_label.take();
                        self.end_rule(open, reading);
                        open = OpenRule { separator: span, ..self.begin_rule(name, reading) };
                        self.slots[0].label = label;
                    }
                    None => reading.report(Finding::syntax(span, "this `:` has no name before it")),
                },
                Rule::label_name => self.label(span, &mut open, reading),
                Rule::comment | Rule::label_end => {}
                Rule::unclosed | Rule::unclosed_code => {
                    self.unclosed(&token, code_opening, reading);
                }
                Rule::code => {
                    self.settle(&mut open);
                    code_opening = self.file.span_of(&text[.."{".len()]);
                    self.code(span, &mut open.current);
                }
                _ => {
                    self.settle(&mut open);
                    self.part(&token, tokens, &mut open.current, reading);
                }
            }
        }
        self.end_rule(open, reading);
    }

    /// Reads rules that pest has found to be of the form `name : words ;`.
    pub(super) fn plain_rules(&mut self, mut text: &str, reading: &mut Reading) {
        while let Some(colon) = text.bytes().position(|byte| byte == b':')
            && let Some(end) = memchr::memchr(b';', text.as_bytes())
        {
            let mut open = self.begin_rule(text[..colon].trim_ascii(), reading);
            open.separator = self.file.span_of(&text[colon..=colon]);
            self.words(&text[colon + 1..end], &mut open, reading);
            self.end_rule(open, reading);
            text = &text[end + 1..];
        }
    }

    fn words<'t>(&mut self, run: &'t str, open: &mut OpenRule<'t>, reading: &mut Reading) {
        for word in Words::new(run) {
            self.settle(open);
            let span = self.file.span_of(word);
            match word.as_bytes()[0] {
                b'|' => {
                    let stray = if self.alternatives.is_empty() { span } else { open.separator };
                    self.end_alternative(std::mem::take(&mut open.current), stray, reading);
                    open.separator = span;
                }
                b'%' => open.current.mark_empty(span, reading),
                b'0'..=b'9' | b'-' | b'$' => {
                    let message = format!("a name cannot start with {}", code(&word[..1]));
                    reading.report(Finding::syntax(span, message));
                    open.pending = Some(word);
                }
                _ => open.pending = Some(word),
            }
        }
    }

    /// A quoted token or a directive, which may take its operand from `rest`.
    fn part(
        &mut self,
        token: &Pair<'_, Rule>,
        rest: &mut Pairs<'_, Rule>,
        current: &mut Alternative,
        reading: &mut Reading,
    ) {
        let span = self.span(token);
        match token.as_rule() {
            Rule::character | Rule::string => {
                let symbol = self.symbols.symbol(token, span, reading);
                self.add_symbol(symbol, span, current);
            }
            Rule::empty_mark => current.mark_empty(span, reading),
            Rule::tag => current.has_tag = true,
            Rule::equals => {
                reading.report(Finding::refused(span, "Bison takes no `=` before an action"))
            }
            Rule::predicate_mark => current.predicate_mark = Some(span),
            Rule::precedence_mark | Rule::choice_mark | Rule::expect_mark => {
                if let Some(operand) = rest.next() {
                    current.note_modifier(token.as_str(), span, reading);
                    let mark = self.modifier(token.as_str(), &operand, reading);
                    let span = span.to(self.span(&operand));
                    let node = self.add_zero_width(ZeroWidth::Annotation, span);
                    self.symbols.grammar.mark(node, mark, span);
                }
            }
            Rule::directive => reading.report(directives::fault_in_rule(token.as_str(), span)),
            _ => {}
        }
    }

    fn modifier(&mut self, keyword: &str, operand: &Pair<'_, Rule>, reading: &mut Reading) -> Mark {
        let span = self.span(operand);
        let is_tag = operand.as_rule() == Rule::tag;
        if is_tag != (keyword == "%merge") {
            let fault = directives::fault_in_rule(keyword, span);
            reading.report(Finding::refused(span, fault.message));
        }
        match (keyword, is_tag) {
            (_, true) | ("%merge", _) => Mark::Merged,
            ("%prec", _) => {
                let token = self.symbols.token(operand, span, reading);
                if matches!(self.slots[0].content, Content::Symbol(head) if head == token) {
                    reading.report(Finding::refused(span, "`%prec` needs a token after it"));
                }
                Mark::Precedence(Precedence::Of(self.symbols.named(token, span)))
            }
            ("%expect", _) => Mark::ExpectedShiftReduce(self.number(operand, reading)),
            ("%expect-rr" | "%expect_rr", _) => {
                Mark::ExpectedReduceReduce(self.number(operand, reading))
            }
            _ => {
                let rank = self.number(operand, reading);
                let refusal = || Finding::refused(span, "`%dprec` needs a number above 0");
                reading.findings.extend((rank == 0).then(refusal));
                Mark::DynamicPrecedence(rank.cast_signed())
            }
        }
    }

    fn code(&mut self, span: Span, current: &mut Alternative) {
        self.settle_action(current);
        let is_typed = std::mem::take(&mut current.has_tag);
        self.slots.push(Slot { content: Content::Code { span, is_typed }, label: None });
        current.has_code = true;
        let is_closed = self.file.text_after(span).starts_with('}');
        let block = Span { end: span.end + u32::from(is_closed), ..span };
        match current.predicate_mark.take() {
            Some(mark) => _ = self.add_zero_width(ZeroWidth::Predicate, mark.to(block)),
            None => current.action = Some(block),
        }
    }

    /// Something follows the last action, which so is in the middle.
    #[inline]
    fn settle_action(&mut self, current: &mut Alternative) {
        if let Some(action) = current.action.take() {
            self.add_zero_width(ZeroWidth::MidRuleAction, action);
        }
    }

    fn add_zero_width(&mut self, kind: ZeroWidth, span: Span) -> ExprId {
        let node = self.symbols.grammar.zero_width(kind, span);
        self.parts.push(node);
        node
    }

    /// Gives a name in brackets to what stands before it.
    fn label(&mut self, span: Span, open: &mut OpenRule<'_>, reading: &mut Reading) {
        let is_head = open.separator == open.name_span;
        let place = match &mut self.slots[usize::from(!is_head)..] {
            _ if open.pending.is_some() => Some(&mut open.pending_label),
            [.., last] => Some(&mut last.label),
            [] => None,
        };
        match place {
            Some(free @ None) => *free = Some(span),
            _ => reading.report(Finding::refused(span, "this name follows no symbol or action")),
        }
    }

    /// Makes the pending name a symbol of the current alternative.
    fn settle(&mut self, open: &mut OpenRule<'_>) {
        if let Some(name) = open.pending.take() {
            let symbol = self.symbols.grammar.name(name);
            self.add_symbol(symbol, self.file.span_of(name), &mut open.current);
            if let Some(slot) = self.slots.last_mut() {
                slot.label = open.pending_label.take();
            }
        }
    }

    fn add_symbol(&mut self, symbol: SymbolId, span: Span, current: &mut Alternative) {
        self.settle_action(current);
        self.parts.push(self.symbols.grammar.symbol(symbol, span));
        self.slots.push(Slot { content: Content::Symbol(symbol), label: None });
        current.span = Some(current.span.unwrap_or(span).to(span));
    }

    /// `separator` stands for the alternative if nothing else does.
    fn end_alternative(&mut self, ended: Alternative, separator: Span, reading: &mut Reading) {
        if let Some(mark) = ended.empty_mark {
            let message = "`%empty` is in an alternative that is not empty";
            if let Some(symbols) = ended.span {
                reading.report(Finding::syntax(mark, message).related(symbols, "it matches this"));
            } else if let [_, Slot { content: Content::Code { span, .. }, .. }, _, ..] =
                self.slots[..]
            {
                let label = "code in the middle counts as a symbol";
                reading.report(Finding::refused(mark, message).related(span, label));
            }
        }
        if ended.has_code {
            self.check_references(reading);
        }
        // The final action matters only where it puts other code in the middle.
        if let Some(action) = ended.action
            && let [.., Slot { content: Content::Code { .. }, .. }, _] = self.slots[..]
        {
            self.add_zero_width(ZeroWidth::Action, action);
        }
        self.slots.truncate(1);
        let span = ended.span.or(ended.empty_mark).unwrap_or(separator);
        let grammar = &mut self.symbols.grammar;
        if ended.span.is_none() && self.parts.len() == 1 {
            // A lone part would be the alternative, and give it the span of code or a directive.
            self.parts.push(grammar.empty(span));
        }
        self.alternatives.push(grammar.sequence(&self.parts, span));
        self.parts.clear();
    }

    fn begin_rule<'t>(&mut self, name: &str, reading: &mut Reading) -> OpenRule<'t> {
        let name_span = self.file.span_of(name);
        if !self.in_rules && !self.is_extra {
            let finding = Finding::syntax(name_span, "this rule stands among the declarations");
            reading.report(finding.help("put a line with `%%` before the first rule"));
        }
        self.in_rules = true;
        let symbol = self.symbols.head(name, name_span, reading);
        self.slots.clear();
        self.slots.push(Slot { content: Content::Symbol(symbol), label: None });
        let current = Alternative::default();
        OpenRule {
            symbol,
            name_span,
            separator: name_span,
            current,
            pending: None,
            pending_label: None,
        }
    }

    fn end_rule(&mut self, mut ended: OpenRule<'_>, reading: &mut Reading) {
        self.settle(&mut ended);
        self.end_alternative(ended.current, ended.separator, reading);
        let grammar = &mut self.symbols.grammar;
        let spans = self.alternatives.iter().map(|&expr| grammar.so_far().span(expr));
        let span = spans.reduce(Span::to).unwrap_or(ended.separator);
        let body = grammar.choice(&self.alternatives, span);
        self.alternatives.clear();
        let rule = model::Rule::new(ended.symbol, ended.name_span, body);
        grammar.define(model::Rule { extends: true, ..rule });
    }
}
