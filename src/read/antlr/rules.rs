//! Turns one parser or lexer rule into nodes.

use pest::iterators::Pair;

use super::cases::Caseless;
use super::characters::{self, Decoder, Members};
use super::head::Head;
use super::labels::Label;
use super::literals::aliased_string;
use super::syntax::{self, Part, Parts, Rule};
use super::{Reader, Unit, is_token_name};
use crate::model::{self, Authorship, CharSet, ExprId, Layer, Mark, Named, SymbolId, ZeroWidth};
use crate::read::Reading;
use crate::read::syntax::unexpected;
use crate::source::finding::Finding;
use crate::source::{SourceFile, Span};

impl Reader {
    pub(super) fn define(&mut self, definition: Pair<Rule>, unit: &Unit, reading: &mut Reading) {
        let mut parts = Parts::new(definition.clone().into_inner());
        let Some(mut head) = Head::read(&mut parts, unit) else { return };
        let layer = head.layer;
        let is_vocabulary = unit.is_vocabulary();
        if is_vocabulary && layer == Layer::Syntax {
            return;
        }
        reading.findings.append(&mut head.faults);
        let symbol = self.builder.name(head.name);
        let first = *self.first_rules.entry(symbol).or_insert(head.span);
        if !unit.file.holds(first) {
            return;
        }

        let mut walk = Walk {
            reader: self,
            reading,
            file: unit.file,
            symbol,
            is_lexical: layer != Layer::Syntax,
            is_vocabulary,
            caseless: head.caseless,
            depth: 0,
            bars: 0,
            last_string: None,
            has_own_type: true,
            labels: Vec::new(),
            titles: 0,
            enclosed_calls: Vec::new(),
        };
        let body = walk.alternatives(parts, head.colon);
        walk.check_labels(&head);
        walk.check_recursion(&head, body);
        if definition.as_str().contains('$') {
            walk.check_attributes(&head, definition.clone());
        }
        // A second rule for one name is a fault of its own.
        if layer == Layer::Token && first == head.span {
            walk.name_token(&head, definition);
        }
        if layer == Layer::Token && walk.is_one_string(body) {
            self.literals.add_spelling(characters::text_of(&self.points), symbol);
        }
        let authorship = if is_vocabulary { Authorship::Library } else { Authorship::Written };
        self.builder.define(model::Rule {
            layer,
            authorship,
            mode: unit.mode,
            ..model::Rule::new(symbol, head.span, body)
        });
    }
}

/// A node, with a span that takes in any parentheses around it.
type Element = (ExprId, Span);

/// How far the alternatives of a rule or a group have been read.
#[derive(Default)]
struct List {
    /// The colon or the parenthesis before them all, and the bar before the current one.
    opening: Span,
    bar: Option<Span>,
    /// Where the current alternative starts among the reader's `nodes`.
    first_element: usize,
    /// What its elements cover, and what the earlier alternatives do.
    elements: Option<Span>,
    ended: Option<Span>,
    /// What is said of the current alternative.
    marks: Vec<(Mark, Span)>,
    /// The first `->` among the alternatives.
    arrow: Option<Span>,
}

/// A walk over the body of one rule.
pub(super) struct Walk<'a> {
    pub(super) reader: &'a mut Reader,
    pub(super) reading: &'a mut Reading,
    pub(super) file: &'a SourceFile,
    pub(super) symbol: SymbolId,
    pub(super) is_lexical: bool,
    pub(super) is_vocabulary: bool,
    pub(super) caseless: Caseless,
    /// The node of the latest string in a lexer rule.
    pub(super) last_string: Option<ExprId>,
    /// How many groups are open, and how many bars there were outside all of them.
    pub(super) depth: usize,
    pub(super) bars: usize,
    /// It has no `type` or `more` command.
    pub(super) has_own_type: bool,
    pub(super) labels: Vec<Label<'a>>,
    /// How many alternatives have a `# Title`.
    pub(super) titles: usize,
    /// The uses of the rule itself within a group.
    pub(super) enclosed_calls: Vec<ExprId>,
}

impl<'a> Walk<'a> {
    pub(super) fn span(&self, pair: &Pair<Rule>) -> Span {
        self.file.span_of(pair.as_str())
    }

    pub(super) fn decoder(&mut self) -> Decoder<'_> {
        Decoder { file: self.file, reading: self.reading }
    }

    pub(super) fn error(&mut self, span: Span, message: impl Into<String>) -> ExprId {
        self.reading.report(Finding::syntax(span, message));
        self.reader.builder.empty(span)
    }

    pub(super) fn refuse(&mut self, span: Span, message: impl Into<String>) {
        self.reading.report(Finding::refused(span, message));
    }

    /// Notes what commands and parser rules can call this token.
    fn name_token(&mut self, head: &Head<'_>, definition: Pair<Rule>) {
        let string = aliased_string(definition);
        if let Some(string) = string {
            self.reader.literals.aliases.entry(string.into()).or_default().push(head.span);
        }
        if string.is_some() || self.has_own_type {
            self.reader.lexer.types.push(Named::name(head.name, head.span));
        }
    }

    /// Whether `body` is a string, with at most an action or a predicate after it.
    fn is_one_string(&self, body: ExprId) -> bool {
        use model::Expr::{Sequence, ZeroWidth};
        let grammar = self.reader.builder.so_far();
        let is_code = |part| matches!(grammar.expr(part), Sequence([]) | ZeroWidth(_));
        self.last_string.is_some_and(|string| {
            body == string
                || matches!(grammar.expr(body), Sequence(&[first, last]) if first == string && is_code(last))
        })
    }

    /// What stands between `opening`, a colon or a parenthesis, and the end of its rule or group.
    fn alternatives(&mut self, mut parts: Parts<'a>, opening: Span) -> ExprId {
        let first_alternative = self.reader.nodes.len();
        let mut list = List { first_element: first_alternative, opening, ..List::default() };
        let mut label: Option<(&str, &str)> = None;
        loop {
            let part = parts.next();
            let own_label = label.take();
            if let Some((name, sign)) = own_label {
                self.label(name, sign, part.as_ref());
            }
            let element = match part {
                None => break,
                Some(Part::Bar(bar)) => {
                    self.bars += usize::from(self.depth == 0);
                    self.end_alternative(&mut list, Some(self.file.span_of(bar)));
                    continue;
                }
                Some(Part::Name(name)) if !name.starts_with(pest::unicode::XID_START) => {
                    self.stray(name)
                }
                Some(Part::Name(name)) => {
                    label = parts.next_if(Rule::assign).map(|sign| (name, sign));
                    label.is_none().then(|| self.named(name, &mut parts))
                }
                Some(Part::Other(pair)) => self.element(pair, &mut parts, &mut list),
            };
            if let Some((element, span)) = element {
                if let Some((name, _)) = own_label {
                    self.reader.builder.mark(
                        element,
                        Mark::Field(name.into()),
                        self.file.span_of(name),
                    );
                }
                self.reader.nodes.push(element);
                list.elements = Some(span.to(list.elements.unwrap_or(span)));
            }
        }
        self.end_alternative(&mut list, None);
        if let Some(arrow) = list.arrow.filter(|_| self.depth > 0 || self.bars > 0) {
            let message = "commands must follow the only outermost alternative of a rule";
            let finding = Finding::refused(arrow, message);
            self.reading.report(finding.help("write `(a | b) -> command`"));
        }
        let Reader { builder, nodes, .. } = self.reader;
        let choice = builder.choice(&nodes[first_alternative..], list.ended.unwrap_or(opening));
        nodes.truncate(first_alternative);
        choice
    }

    fn end_alternative(&mut self, list: &mut List, next_bar: Option<Span>) {
        let span = list.elements.take().or(list.bar).or(next_bar).unwrap_or(list.opening);
        let Reader { builder, nodes, .. } = self.reader;
        let sequence = builder.sequence(&nodes[list.first_element..], span);
        list.marks.drain(..).for_each(|(mark, span)| builder.mark(sequence, mark, span));
        nodes.truncate(list.first_element);
        nodes.push(sequence);
        list.first_element += 1;
        list.bar = next_bar;
        list.ended = Some(span.to(list.ended.unwrap_or(span)));
    }

    fn named(&mut self, name: &str, rest: &mut Parts<'_>) -> Element {
        let span = self.file.span_of(name);
        let reference = self.reference(name, span);
        if !is_token_name(name) && rest.next_if(Rule::arguments).is_some() {
            self.reader.labels.calls_with_arguments.insert(reference);
        }
        let node = self.reader.builder.so_far().expr(reference);
        if self.depth > 0 && node == model::Expr::Symbol(self.symbol) {
            self.enclosed_calls.push(reference);
        }
        self.with_suffix(reference, span, rest)
    }

    /// The element that starts with `first`, or `None` for what matches nothing and needs no node.
    fn element(
        &mut self,
        first: Pair<'a, Rule>,
        rest: &mut Parts<'_>,
        list: &mut List,
    ) -> Option<Element> {
        let text = first.as_str();
        let mut span = self.span(&first);
        let operand = match first.as_rule() {
            Rule::string => match rest.range_end() {
                Some(high) => {
                    span = span.to(self.file.span_of(high));
                    let range = self.decoder().range(text, high);
                    self.class(Some(Members::of(range)), false, span)
                }
                None if self.is_lexical => self.characters(text, span),
                None => {
                    let token = self.quoted_token(text);
                    self.reader.builder.symbol(token, span)
                }
            },
            Rule::lexer_group | Rule::parser_group => {
                self.depth += 1;
                let opening = self.file.span_of(&text[..1]);
                let group = self.alternatives(Parts::new(first.into_inner()), opening);
                self.depth -= 1;
                group
            }
            Rule::set | Rule::arguments => {
                let mut members = Members::default();
                let is_known = self.is_lexical && self.decoder().set(text, &mut members);
                self.class(is_known.then_some(members), false, span)
            }
            Rule::negation if self.is_lexical => self.other_characters(first),
            Rule::negation => self.other_tokens(first),
            Rule::wildcard if self.is_lexical => self.reader.builder.class(CharSet::any(), span),
            Rule::wildcard => self.any_token(text, Vec::new(), span),
            Rule::action => {
                let action = self.action(span, rest);
                rest.next_if(Rule::settings);
                return Some(action);
            }
            Rule::suffix | Rule::assign => return self.stray(text),
            Rule::dots => {
                rest.next();
                return self.stray(text);
            }
            _ => {
                self.decoration(first, list);
                return None;
            }
        };
        Some(self.with_suffix(operand, span, rest))
    }

    /// A part that is no element, but may say something of its alternative.
    fn decoration(&mut self, part: Pair<Rule>, list: &mut List) {
        let (text, span) = (part.as_str(), self.span(&part));
        match part.as_rule() {
            Rule::unclosed => _ = self.error(list.opening, "this `(` is never closed"),
            Rule::commands => {
                let arrow = self.file.span_of(&text[.."->".len()]);
                if !self.is_lexical {
                    self.error(arrow, "only a lexer rule can have commands after `->`");
                    return;
                }
                list.arrow.get_or_insert(arrow);
                for call in part.into_inner() {
                    let span = self.file.span_of(call.as_str().trim_end());
                    list.marks.extend(self.command(call).map(|mark| (mark, span)));
                }
            }
            Rule::title => {
                let Some(name) = part.into_inner().next() else { return };
                self.title(name.as_str());
                list.marks.push((Mark::Alias(name.as_str().into()), self.span(&name)));
            }
            Rule::settings if list.elements.is_none() && !self.is_lexical => {
                let side = syntax::associativity(text);
                list.marks.extend(side.map(|side| (Mark::Associativity(side), span)));
            }
            Rule::settings => self.refuse(span, "ANTLR takes no options in angle brackets here"),
            _ => {}
        }
    }

    /// Reports a part that cannot start an element.
    fn stray(&mut self, text: &str) -> Option<Element> {
        self.reading.report(unexpected(self.file, text).label("expected a name, a string or `(`"));
        None
    }

    fn action(&mut self, span: Span, rest: &mut Parts<'_>) -> Element {
        match rest.next_if(Rule::predicate) {
            Some(mark) => {
                let span = span.to(self.file.span_of(mark));
                (self.predicate(span), span)
            }
            None => (self.reader.builder.zero_width(ZeroWidth::Action, span), span),
        }
    }

    fn with_suffix(&mut self, operand: ExprId, span: Span, rest: &mut Parts<'_>) -> Element {
        rest.next_if(Rule::settings);
        let Some(suffix) = rest.next_if(Rule::suffix) else { return (operand, span) };
        let span = span.to(self.file.span_of(suffix));
        let (min, max) = (suffix.starts_with('+').into(), suffix.starts_with('?').then_some(1));
        let repeat = self.reader.builder.repeat(operand, min, max, span);
        if suffix.len() > 1 {
            let mark = if self.is_lexical { Mark::Lazy } else { Mark::FewestCopies };
            self.reader.builder.mark(repeat, mark, span);
        }
        (repeat, span)
    }
}
