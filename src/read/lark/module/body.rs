//! The alternatives of a definition.

use pest::iterators::{Pair, Pairs};

use super::{LOWER_CASE, Rule, Walk};
use crate::base::text::code;
use crate::read::lark::is_terminal_name;
use crate::read::lark::refusals::By;
use crate::read::lark::tree::{Kind, Node};
use crate::read::syntax::repetition;
use crate::source::Span;
use crate::source::finding::Finding;

/// An alternative that is being read.
#[derive(Default)]
struct Draft {
    /// What stands before each `&`.
    conjuncts: Vec<Node>,
    sequence: Vec<Node>,
    /// What its elements cover, with their brackets.
    extent: Option<Span>,
    alias: Option<Span>,
    condition: Option<Span>,
}

impl Draft {
    fn end_conjunct(&mut self, beside: Span) {
        let span = self.sequence.iter().map(|node| node.span).reduce(Span::to).unwrap_or(beside);
        self.conjuncts.push(one_or(Kind::Sequence, std::mem::take(&mut self.sequence), span));
    }

    fn finish(mut self, span: Span) -> Node {
        let mut node = if self.conjuncts.is_empty() {
            one_or(Kind::Sequence, self.sequence, span)
        } else {
            self.end_conjunct(span);
            Node { span, kind: Kind::All(self.conjuncts) }
        };
        if let Some(condition) = self.condition {
            node = Node { span: span.to(condition), kind: Kind::Guarded(node.into(), condition) };
        }
        if let Some(alias) = self.alias {
            node = Node { span: node.span, kind: Kind::Alias(node.into(), alias) };
        }
        node
    }
}

impl Walk<'_> {
    /// What follows `opening`: a colon, a bracket or a keyword.
    pub(super) fn alternatives(&mut self, parts: Pairs<Rule>, opening: Span) -> Node {
        let mut alternatives = Vec::new();
        let mut draft = Draft::default();
        // What the last element covers, with its brackets.
        let mut last = opening;
        let mut first_alternative = None;
        let mut bar = None;
        for part in parts {
            let span = self.span(&part);
            match part.as_rule() {
                Rule::bar => {
                    let own = draft.extent.or(bar).unwrap_or(span);
                    alternatives.push(std::mem::take(&mut draft).finish(own));
                    first_alternative.get_or_insert(own);
                    bar = Some(span);
                }
                Rule::and => draft.end_conjunct(span),
                Rule::rename => draft.alias = self.alias(part, opening),
                Rule::condition => draft.condition = self.condition(part).then_some(span),
                Rule::close_group | Rule::close_option => {}
                Rule::unclosed => self.report_unclosed(opening),
                rule => {
                    last = if is_suffix(rule) { last.to(span) } else { span };
                    draft.extent = Some(draft.extent.unwrap_or(last).to(last));
                    self.element(part, last, &mut draft.sequence);
                }
            }
        }
        let own = draft.extent.or(bar).unwrap_or(opening);
        alternatives.push(draft.finish(own));
        one_or(Kind::Choice, alternatives, first_alternative.unwrap_or(own).to(own))
    }

    fn alias(&mut self, rename: Pair<Rule>, opening: Span) -> Option<Span> {
        let span = self.span(&rename);
        let name = self.names(rename).pop()?;
        self.statement.can_collide = true;
        if let Some(place) = self.statement.without_aliases {
            self.refuse(By::Lark, span, format!("an alias in {place}"), "remove it");
        } else if matches!(self.text(opening), "(" | "[") {
            let cure = "make a rule of what is in the brackets";
            self.refuse(By::Lark, span, "an alias inside brackets", cure);
        } else if is_terminal_name(self.text(name)) {
            self.refuse(By::Both, name, "an alias in capitals", LOWER_CASE);
        }
        Some(name)
    }

    fn report_unclosed(&mut self, bracket: Span) {
        let message = format!("this {} is never closed", code(self.text(bracket)));
        let note = "Lark takes a line break in brackets only before a `|` or after a `\\`";
        self.reading.report(Finding::syntax(bracket, message).note(note));
    }

    /// Adds an operand to `nodes`, or applies a suffix to the last one. The result covers `span`.
    fn element(&mut self, part: Pair<Rule>, span: Span, nodes: &mut Vec<Node>) {
        let rule = part.as_rule();
        let text = part.as_str();
        let kind = match rule {
            Rule::name => Kind::Name,
            Rule::string => Kind::String,
            Rule::pattern => Kind::Pattern,
            Rule::group | Rule::option => {
                let inside = self.alternatives(part.into_inner(), self.file.span_of(&text[..1]));
                if rule == Rule::group {
                    return nodes.push(inside);
                }
                self.statement.can_collide = true;
                Kind::Option(inside.into())
            }
            Rule::negation => {
                let Some(operand) = self.operands(part.into_inner()).pop() else { return };
                Kind::Not(operand.into())
            }
            Rule::special => self.special(text, span),
            Rule::reference => self.reference(text, span),
            Rule::schema => self.schema(part),
            Rule::substring => self.substring(part),
            Rule::nested => self.nested(part),
            Rule::close_brace => return,
            _ => {
                let Some(operand) = nodes.pop() else { return };
                self.suffixed(operand, part)
            }
        };
        nodes.push(Node { span, kind });
    }

    fn suffixed(&mut self, operand: Node, suffix: Pair<Rule>) -> Kind {
        let text = suffix.as_str();
        let span = self.span(&suffix);
        match suffix.as_rule() {
            Rule::operator => {
                Kind::Repeat(operand.into(), (text == "+").into(), (text == "?").then_some(1))
            }
            Rule::range_end => {
                let end = suffix.into_inner().next().map_or(span, |end| self.span(&end));
                Kind::Range(operand.span, end)
            }
            Rule::count => {
                let mut numbers = suffix.into_inner().map(|number| number.as_str());
                let mut count = |digits| self.reading.count(digits, self.file.span_of(digits));
                let min = numbers.next().map_or(0, &mut count);
                let max = numbers.next().map_or(min, &mut count);
                if max < min {
                    self.reading.report(Finding::syntax(span, "this count ends before it starts"));
                }
                Kind::Repeat(operand.into(), min, Some(max.max(min)))
            }
            Rule::bounds => {
                let bounds =
                    repetition(suffix, [Rule::number, Rule::comma], self.file, self.reading);
                let (min, max) =
                    bounds.map_err(|fault| self.reading.report(*fault)).unwrap_or((1, None));
                if max == Some(0) {
                    self.refuse(By::Llguidance, span, "a repetition that ends at 0", "remove it");
                }
                Kind::Repeat(operand.into(), min, max)
            }
            Rule::application => {
                self.application(suffix);
                Kind::Applied(operand.span)
            }
            _ => Kind::Instance(operand.span, self.operands(suffix.into_inner())),
        }
    }

    pub(super) fn operands(&mut self, parts: Pairs<Rule>) -> Vec<Node> {
        let mut operands: Vec<Node> = Vec::new();
        for part in parts {
            let mut span = self.span(&part);
            if is_suffix(part.as_rule()) {
                span = operands.last().map_or(span, |operand| operand.span.to(span));
            }
            self.element(part, span, &mut operands);
        }
        operands
    }
}

fn is_suffix(rule: Rule) -> bool {
    matches!(
        rule,
        Rule::operator
            | Rule::count
            | Rule::bounds
            | Rule::arguments
            | Rule::application
            | Rule::range_end
    )
}

fn one_or(several: fn(Vec<Node>) -> Kind, nodes: Vec<Node>, span: Span) -> Node {
    match <[Node; 1]>::try_from(nodes) {
        Ok([only]) => only,
        Err(nodes) => Node { span, kind: several(nodes) },
    }
}
