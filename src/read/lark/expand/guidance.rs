//! Builds what only llguidance has.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::{Context, Expander};
use crate::base::id::IdSet;
use crate::base::text::code;
use crate::model::{
    Authorship, CharSet, Expr, ExprId, Grammar, Layer, Look, Mark, StandIn, SymbolId, SymbolKind,
    ZeroWidth,
};
use crate::read::Reading;
use crate::read::lark::is_llguidance;
use crate::read::lark::refusals::refuse;
use crate::read::lark::tree::{Definition, Kind, Lexeme, Node};
use crate::source::Span;
use crate::source::lint_code::LintCode;

impl<'a> Expander<'a> {
    /// Lark's refusal of this syntax as a whole has been reported.
    fn refuse(&mut self, span: Span, what: &str, cure: &str) {
        if is_llguidance(self.reading) {
            refuse(span, what, cure, self.reading);
        }
    }

    fn check_in_rule(&mut self, span: Span, what: &str, context: &Context) {
        if context.is_lexical {
            let cure = "use it in a rule, which has a name in lower case and is not lazy";
            self.refuse(span, &format!("{what} in a terminal"), cure);
        }
    }

    /// A token of the model, or another grammar.
    pub(super) fn foreign(&mut self, node: &Node, context: &Context) -> ExprId {
        let (program, span) = (self.program, node.span);
        let scope = &program.scopes[context.scope];
        let is_special = matches!(node.kind, Kind::Special);
        self.check_in_rule(
            span,
            if is_special { "a special token" } else { "a subgrammar" },
            context,
        );
        if let Kind::Subgrammar(Some(keyword)) = node.kind {
            let cure = r#"remove it, or have it ignored with `"x-guidance": {"lenient": true}`"#;
            self.refuse(span, &format!("the keyword {} in a JSON schema", code(keyword)), cure);
        }
        if let Kind::Nested(index) = node.kind
            && let Some(&nested) = scope.nested.get(index)
        {
            let start = program.renamed(nested, "start");
            if program.definitions.contains_key(&*start) {
                let start = self.name(&start);
                // It has a lexer of its own, which ignores other things.
                let start = self.builder.symbol(start, span);
                self.builder.mark(start, Mark::Inexact, span);
                return start;
            }
            self.refuse(span, NO_START, "add one");
        }
        let symbol = self.builder.opaque(scope.text(span));
        let expr = self.builder.symbol(symbol, span);
        if is_special {
            self.builder.mark(expr, Mark::StandsFor(StandIn::ModelToken), span);
        } else {
            self.reading.assume(span, "each `%json` and `@name` is read as one terminal");
        }
        expr
    }

    /// `A & B & ~C` is `A - (~B | C)`.
    pub(super) fn intersection(
        &mut self,
        conjuncts: &'a [Node],
        span: Span,
        context: &Context,
    ) -> ExprId {
        if !context.is_lexical {
            self.refuse(span, "`&` in a rule", "move it into a terminal, with a name in capitals");
        }
        let is_negative = |node: &Node| matches!(node.kind, Kind::Not(_));
        let base = conjuncts.iter().position(|node| !is_negative(node)).unwrap_or(0);
        let body = self.node(&conjuncts[base], context);
        let others = conjuncts[..base].iter().chain(&conjuncts[base + 1..]);
        let excluded = others.map(|node| match &node.kind {
            Kind::Not(inner) => self.node(inner, context),
            _ => self.complement(node, node.span, context),
        });
        let excluded: Vec<_> = excluded.collect();
        let excluded = self.builder.choice(&excluded, span);
        self.builder.except(body, excluded, span)
    }

    pub(super) fn complement(&mut self, node: &'a Node, span: Span, context: &Context) -> ExprId {
        let excluded = self.node(node, context);
        let any = self.builder.class(CharSet::any(), span);
        let any_text = self.builder.repeat(any, 0, None, span);
        self.builder.except(any_text, excluded, span)
    }

    pub(super) fn substring(&mut self, chunks: &[String], span: Span) -> ExprId {
        self.reading.assume(span, "a substring in `%regex` is read as if it could have gaps");
        let optional = |chunk: &String| {
            let chunk = self.builder.characters(chunk, false, span);
            self.builder.repeat(chunk, 0, Some(1), span)
        };
        let parts: Vec<_> = chunks.iter().map(optional).collect();
        let body = self.builder.sequence(&parts, span);
        self.builder.mark(body, Mark::Inexact, span);
        body
    }

    pub(super) fn guarded(
        &mut self,
        body: &'a Node,
        condition: Span,
        span: Span,
        context: &Context,
    ) -> ExprId {
        self.check_in_rule(condition, "`%if`", context);
        let body = self.node(body, context);
        let condition = self.builder.zero_width(ZeroWidth::Predicate, condition);
        self.builder.sequence(&[condition, body], span)
    }

    pub(super) fn applied(&mut self, name: Span, span: Span, context: &Context) -> ExprId {
        self.check_in_rule(span, "`::`", context);
        let symbol = self.reference(name, context);
        self.check_application(symbol, true, span);
        let rule = self.builder.symbol(symbol, name);
        let argument =
            self.builder.zero_width(ZeroWidth::Annotation, Span { start: name.end, ..span });
        self.builder.sequence(&[rule, argument], span)
    }

    pub(super) fn check_application(&mut self, symbol: SymbolId, is_applied: bool, span: Span) {
        let Some(sites) = self.sites.get(&symbol) else { return };
        if self.program.definition(sites[0]).is_parametric != is_applied {
            let name = code(self.builder.so_far().name(symbol));
            let (what, cure) = if is_applied {
                (
                    format!("a number for {name}, which takes none"),
                    "remove it, or define the rule with `::_`",
                )
            } else {
                (format!("{name} without its number"), "add `::0`, or `::_` to pass this rule's on")
            };
            self.refuse(span, &what, cure);
        }
    }

    pub(super) fn check_parameter_is_read(&mut self, definition: &Definition) {
        let (what, cure) = match (definition.is_parametric, definition.reads_parameter) {
            (true, false) => ("a rule that takes a number and never reads it", "remove `::_`"),
            (false, true) => ("a rule that reads a number and takes none", "add `::_` to its name"),
            _ => return,
        };
        self.refuse(definition.name, what, cure);
    }

    /// The body of `owner`: one token, unless it only hands a limit to a subgrammar.
    pub(super) fn lexeme(
        &mut self,
        owner: SymbolId,
        definition: &'a Definition,
        lexeme: &'a Lexeme,
        context: &Context,
    ) -> ExprId {
        let (node, span) = (&definition.body, definition.body.span);
        match lexeme.max_tokens {
            Some(0) => return self.builder.empty(span),
            Some(_) => self.reading.assume(lexeme.span, "`max_tokens` is read as no limit"),
            None => {}
        }
        if !lexeme.has_end() && matches!(node.kind, Kind::Subgrammar(_) | Kind::Nested(_)) {
            return self.node(node, context);
        }
        let scope = &self.program.scopes[context.scope];
        let lexical =
            Context { scope: context.scope, is_lexical: true, parameters: FxHashMap::default() };
        let mut parts = vec![self.node(node, &lexical)];
        parts.extend(lexeme.suffix.as_ref().map(|suffix| self.node(suffix, &lexical)));
        // An empty one stands for the end of the model's output.
        let stop = lexeme.stop.as_ref().filter(|stop| scope.text(stop.span) != "\"\"");
        if let Some(stop) = stop {
            let text = self.node(stop, &lexical);
            parts.push(self.builder.lookaround(text, Look::Ahead, stop.span));
        }
        let body = self.builder.sequence(&parts, span);
        if lexeme.is_lazy || parts.len() > 1 {
            self.builder.mark(body, Mark::Shortest, lexeme.span);
        }
        if lexeme.max_tokens.is_some() {
            self.builder.mark(body, Mark::Inexact, lexeme.span);
        }
        let name = format!("{}{}", self.builder.so_far().name(owner), scope.text(lexeme.span));
        let token = self.builder.name(&name);
        if self.met.insert(token) {
            self.add_inline_token(token, definition.name.to(lexeme.span), body);
        }
        self.tokens.insert(token);
        self.builder.symbol(token, span)
    }

    pub(super) fn check_start(&mut self) {
        let program = self.program;
        let own = program.scopes.values().iter().filter(|it| it.authorship == Authorship::Written);
        let first = own.flat_map(|scope| &scope.module.definitions).next();
        match (program.definitions.get("start"), first) {
            (Some(sites), _) => {
                let start = self.name("start");
                self.check_application(start, false, program.definition(sites[0]).name);
            }
            (None, Some(first)) if !self.reading.is_spoilt() => match self.start_in_capitals() {
                Some(name) => self.refuse(name, NO_START, super::capitals::START_CURE),
                None => self.refuse(first.name, NO_START, "add one, or call this one so"),
            },
            (None, _) => {}
        }
    }
}

const NO_START: &str = "a grammar with no rule `start`";

/// llguidance compiles only what is in use, so what it would refuse elsewhere is a warning.
pub(super) fn excuse_unused(
    grammar: &Grammar,
    faulty: &[(String, Range<usize>)],
    reading: &mut Reading,
) {
    let find = |name: &str| grammar.find(SymbolKind::Variable, name);
    let Some(start) = find("start").filter(|_| !faulty.is_empty()) else { return };
    let skipped = grammar.declarations.skipped.iter().filter_map(|named| grammar.resolve(named));
    let used = grammar.reachable_from(skipped.chain([start]));
    for (_, indices) in
        faulty.iter().filter(|(name, _)| find(name).is_some_and(|it| !used.contains(it)))
    {
        for finding in
            reading.findings[indices.clone()].iter_mut().filter(|it| it.code == LintCode::REFUSED)
        {
            finding.fatal = false;
            finding.message.push_str(", once that is used");
        }
    }
}

/// If any terminal can be empty, then one can without the help of another.
pub(super) fn own_up_to_empty_tokens(grammar: &Grammar, reading: &mut Reading) {
    let mut empty = IdSet::none(grammar.expr_count());
    for expr in grammar.exprs() {
        let is_empty = match grammar.expr(expr) {
            Expr::Symbol(_) => false,
            Expr::Sequence(parts) => parts.iter().all(|&part| empty.contains(part)),
            Expr::Choice(parts) => parts.iter().any(|&part| empty.contains(part)),
            Expr::Repeat(repeat) => repeat.min == 0 || empty.contains(repeat.body),
            Expr::Except { body, .. } => empty.contains(body),
            Expr::Lookaround(..) | Expr::ZeroWidth(_) | Expr::Mention(_) => true,
        };
        if is_empty {
            empty.insert(expr);
        }
    }
    let mut rules = grammar.rules.values().iter();
    if let Some(rule) = rules.find(|rule| rule.layer != Layer::Syntax && empty.contains(rule.body))
    {
        reading
            .assume(rule.name_span, "a terminal counts as one token even where it matches no text");
    }
}

/// Tells why the file is judged as llguidance's, since the syntax at `telltale` may be a slip.
pub(super) fn explain_choice(telltale: Option<Span>, reading: &mut Reading) {
    let Some(span) = telltale else { return };
    let (text, line) = (code(reading.sources.text(span)), reading.sources.line(span));
    let note = format!("the file is read for llguidance, since only that has {text} (line {line})");
    reading.findings.iter_mut().for_each(|finding| finding.notes.insert(0, note.clone()));
}
