//! Rules, from the flat list of tokens that the grammar gives for them.

use pest::iterators::{Pair, Pairs};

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
}

/// What has been seen of an alternative, beside its symbols.
#[derive(Default)]
struct Alternative {
    /// From the first symbol to the last.
    span: Option<Span>,
    empty_mark: Option<Span>,
    /// The last action, until a symbol or another action shows that it is in the middle.
    action: Option<Span>,
    /// The `%?` whose code comes next.
    predicate_mark: Option<Span>,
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
                        self.end_rule(open, reading);
                        open = OpenRule { separator: span, ..self.begin_rule(name, reading) };
                    }
                    None => reading.report(Finding::syntax(span, "this `:` has no name before it")),
                },
                Rule::comment | Rule::label_name | Rule::label_end => {}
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
                b'%' => open.current.empty_mark = Some(span),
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
            Rule::empty_mark => current.empty_mark = Some(span),
            Rule::predicate_mark => current.predicate_mark = Some(span),
            Rule::precedence_mark | Rule::choice_mark | Rule::expect_mark => {
                if let Some(operand) = rest.find(|next| next.as_rule() != Rule::comment) {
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
        match (keyword, operand.as_rule()) {
            (_, Rule::tag) => Mark::Merged,
            ("%prec", _) => {
                let token = self.symbols.token(operand, span, reading);
                Mark::Precedence(Precedence::Of(self.symbols.named(token, span)))
            }
            ("%expect", _) => Mark::ExpectedShiftReduce(self.number(operand, reading)),
            ("%expect-rr" | "%expect_rr", _) => {
                Mark::ExpectedReduceReduce(self.number(operand, reading))
            }
            _ => Mark::DynamicPrecedence(self.number(operand, reading).cast_signed()),
        }
    }

    fn code(&mut self, span: Span, current: &mut Alternative) {
        self.settle_action(current);
        match current.predicate_mark.take() {
            Some(mark) => _ = self.add_zero_width(ZeroWidth::Predicate, mark.to(span)),
            None => current.action = Some(span),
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

    /// Makes the pending name a symbol of the current alternative.
    fn settle(&mut self, open: &mut OpenRule<'_>) {
        if let Some(name) = open.pending.take() {
            let symbol = self.symbols.grammar.name(name);
            self.add_symbol(symbol, self.file.span_of(name), &mut open.current);
        }
    }

    fn add_symbol(&mut self, symbol: SymbolId, span: Span, current: &mut Alternative) {
        self.settle_action(current);
        self.parts.push(self.symbols.grammar.symbol(symbol, span));
        current.span = Some(current.span.unwrap_or(span).to(span));
    }

    /// `separator` stands for the alternative if nothing else does.
    fn end_alternative(&mut self, ended: Alternative, separator: Span, reading: &mut Reading) {
        if let (Some(mark), Some(symbols)) = (ended.empty_mark, ended.span) {
            let finding = Finding::syntax(mark, "`%empty` is in an alternative that is not empty");
            reading.report(finding.related(symbols, "it matches this"));
        }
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
        let current = Alternative::default();
        OpenRule { symbol, name_span, separator: name_span, current, pending: None }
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
