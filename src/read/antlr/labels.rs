//! Labels, variables and arguments, which become names in the generated code and must not clash.

use std::cell::LazyCell;

use pest::iterators::Pair;
use rustc_hash::{FxHashMap, FxHashSet};

use super::head::{self, Head};
use super::rules::Walk;
use super::syntax::{self, Part, Parts, Rule};
use super::{Reader, is_token_name};
use crate::base::id::IdSet;
use crate::base::text::code;
use crate::model::{Expr, ExprId, Grammar, Layer, Named, SymbolId, SymbolKind};
use crate::source::Span;
use crate::source::finding::Finding;

/// `name=` or `name+=` before an element.
#[derive(Clone, Copy)]
pub(super) struct Label<'i> {
    pub(super) name: &'i str,
    pub(super) is_list: bool,
    /// The rule that it labels, or `None` for a token.
    pub(super) rule: Option<&'i str>,
    /// How many titles come before it in its rule.
    pub(super) titles: usize,
}

/// What must be held against the whole grammar.
#[derive(Default)]
pub(super) struct Labels {
    /// The labels of elements, and the variables of rules.
    members: Vec<Named>,
    /// Each `# Title` with a small initial, where it first stands and in which rule.
    titles: FxHashMap<String, (Span, SymbolId)>,
    with_parameters: FxHashSet<SymbolId>,
    pub(super) calls_with_arguments: FxHashSet<ExprId>,
}

impl<'i> Walk<'i> {
    /// Notes a label, given what it stands before.
    pub(super) fn label(&mut self, name: &'i str, sign: &str, element: Option<&Part<'i>>) {
        let span = self.file.span_of(name);
        let rule = match element {
            Some(Part::Name(word)) => Some(*word).filter(|word| !is_token_name(word)),
            Some(Part::Other(group)) if group.as_rule() == Rule::parser_group && !is_set(group) => {
                let message = "a group can have a label only if it is a choice between tokens";
                return self.refuse(span, message);
            }
            Some(Part::Other(operand)) if syntax::is_operand(operand.as_rule()) => None,
            _ => {
                self.error(span, format!("the label {} labels nothing", code(name)));
                return;
            }
        };
        if self.is_lexical {
            return self.refuse(span, "a lexer rule cannot have labels");
        }
        self.reading.findings.extend(head::reserved(name, span));
        self.labels.push(Label { name, is_list: sign == "+=", rule, titles: self.titles });
    }

    /// Notes the `# Title` of an alternative.
    pub(super) fn title(&mut self, title: &str) {
        let span = self.file.span_of(title);
        if self.is_lexical || self.depth > 0 {
            return self.refuse(span, "only an outermost alternative of a parser rule has a label");
        }
        self.titles += 1;
        self.reading.findings.extend(head::reserved(title, span));
        let titles = &mut self.reader.labels.titles;
        let (first, owner) =
            *titles.entry(syntax::with_small_initial(title)).or_insert((span, self.symbol));
        if owner != self.symbol {
            let finding =
                Finding::refused(span, format!("two rules have the label {}", code(title)));
            self.reading.report(finding.related(first, "first used here"));
        }
    }

    /// Holds the names within a rule against each other, once all of it has been read.
    pub(super) fn check_labels(&mut self, head: &Head<'i>) {
        if self.titles > 0 && self.titles <= self.bars {
            let message = format!("{} must label all its alternatives or none", code(head.name));
            return self.reading.report(Finding::refused(head.span, message).subject(head.name));
        }
        if head.parameters.is_some() {
            self.reader.labels.with_parameters.insert(self.symbol);
        }
        let file = self.file;
        let clash = |later: &str, first: &str, fault: &str| {
            Finding::refused(file.span_of(later), format!("{} {fault}", code(later)))
                .related(file.span_of(first), "first used here")
        };
        let variables: FxHashSet<&str> = head.variables.iter().copied().collect();
        // Each alternative with a title has a class of its own.
        let mut known = FxHashMap::default();
        for label in &self.labels {
            let first: &Label = known.entry((label.titles, label.name)).or_insert(label);
            if let Some(variable) = variables.get(label.name) {
                self.reading.report(clash(label.name, variable, "is a variable of this rule"));
            } else if (first.is_list, first.rule) != (label.is_list, label.rule) {
                self.reading.report(clash(label.name, first.name, "labels things of two types"));
            }
        }
        let names = head.variables.iter().copied().chain(self.labels.iter().map(|one| one.name));
        self.reader.labels.members.extend(names.map(|name| Named::name(name, file.span_of(name))));
    }
}

/// Whether a group is a choice between two or more single tokens.
fn is_set(group: &Pair<Rule>) -> bool {
    let (mut tokens, mut bars) = (0, 0);
    for part in Parts::new(group.clone().into_inner()) {
        match part {
            Part::Bar(_) if tokens == bars + 1 => bars += 1,
            Part::Name(name) if is_token_name(name) => tokens += 1,
            Part::Other(other) if other.as_rule() == Rule::string => tokens += 1,
            Part::Other(other) if other.as_rule() == Rule::settings => {}
            _ => return false,
        }
    }
    bars > 0 && tokens == bars + 1
}

impl Reader {
    /// Labels and variables that are named like a rule, or like a token that the parser uses.
    pub(super) fn check_label_names(&self, findings: &mut Vec<Finding>) {
        let grammar = self.builder.so_far();
        let used = LazyCell::new(|| {
            let mut used = IdSet::none(grammar.symbol_count());
            for_each_parser_use(grammar, |symbol, _| _ = used.insert(symbol));
            used
        });
        let mut check = |name: &str, span, counts_tokens| {
            let Some(symbol) = grammar.find(SymbolKind::Variable, name) else { return };
            let owner = match grammar.kind(symbol) {
                SymbolKind::Variable => "a rule",
                _ if counts_tokens && is_token_name(name) && used.contains(symbol) => "a token",
                _ => return,
            };
            let finding = Finding::refused(span, format!("{} is the name of {owner}", code(name)));
            findings.push(finding.label("give this another name"));
        };
        self.labels.members.iter().for_each(|member| check(&member.text, member.span, true));
        self.labels.titles.iter().for_each(|(title, &(span, _))| check(title, span, false));
    }

    /// Calls with arguments of a rule with no parameters, and the reverse.
    pub(super) fn check_arguments(&self, findings: &mut Vec<Finding>) {
        let Labels { with_parameters, calls_with_arguments, .. } = &self.labels;
        if with_parameters.is_empty() && calls_with_arguments.is_empty() {
            return;
        }
        let grammar = self.builder.so_far();
        for_each_parser_use(grammar, |symbol, call| {
            let fault =
                match (with_parameters.contains(&symbol), calls_with_arguments.contains(&call)) {
                    (true, false) => "needs arguments in brackets",
                    (false, true) if grammar.kind(symbol) == SymbolKind::Variable => {
                        "takes no arguments"
                    }
                    _ => return,
                };
            let message = format!("{} {fault}", code(grammar.name(symbol)));
            findings.push(Finding::refused(grammar.span(call), message));
        });
    }
}

pub(super) fn for_each_parser_use(grammar: &Grammar, mut visit: impl FnMut(SymbolId, ExprId)) {
    let mut stack = Vec::new();
    for rule in grammar.rules.values().iter().filter(|rule| rule.layer == Layer::Syntax) {
        grammar.walk(rule.body, &mut stack, |expr| {
            if let Expr::Symbol(symbol) = grammar.expr(expr) {
                visit(symbol, expr);
            }
        });
    }
}
