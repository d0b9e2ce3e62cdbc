//! From the nodes of `grammar.json` to those of the model, over tokens and over characters.

use super::Reader;
use super::node::{Kind, Node};
use crate::model::{Authorship, ExprId, Layer, Mark, Precedence, Rule, SymbolId};
use crate::read::pattern::{Flavour, Pattern};
use crate::source::finding::Finding;
use crate::source::lint_code::LintCode;
use crate::source::{SourceFile, Span};

impl Reader<'_> {
    /// A node of a rule, in which each string, pattern and `token()` is one token.
    pub(super) fn tokens(&mut self, node: &Node, file: &SourceFile) -> ExprId {
        let expr = self.unmarked_tokens(node, file);
        // Tokens of one spelling share a rule, so what is said of a whole token goes on its use.
        if let Kind::Token(body) = &node.kind {
            self.mark_lexically(expr, body);
        }
        for (mark, span) in &node.marks {
            self.builder.mark(expr, mark.clone(), *span);
        }
        expr
    }

    fn unmarked_tokens(&mut self, node: &Node, file: &SourceFile) -> ExprId {
        let symbol = match &node.kind {
            Kind::Symbol(name) => self.builder.name(name),
            Kind::String(text) if text.is_empty() => {
                let token = self.anonymous(node, file);
                let expr = self.builder.symbol(token, node.span);
                self.faults_if_used.push((expr, empty_string(node.span)));
                return expr;
            }
            Kind::String(text) => self.builder.literal(text),
            Kind::Token(body) if matches!(body.kind, Kind::String(_) | Kind::Pattern { .. }) => {
                return self.unmarked_tokens(body, file);
            }
            Kind::Pattern { .. } | Kind::Token(_) => self.anonymous(node, file),
            Kind::End => {
                self.reading.assume(node.span, "`eof()` is read as a token");
                self.builder.opaque("eof()")
            }
            _ => return self.structure(node, file, Self::tokens),
        };
        self.builder.symbol(symbol, node.span)
    }

    /// A node inside a token.
    fn characters(&mut self, node: &Node, file: &SourceFile) -> ExprId {
        let expr = self.unmarked_characters(node, file);
        self.mark_lexically(expr, node);
        expr
    }

    /// Inside a token, a precedence is the lexer's.
    fn mark_lexically(&mut self, expr: ExprId, node: &Node) {
        for (mark, span) in &node.marks {
            let mark = match mark {
                Mark::Precedence(Precedence::Number(rank)) => Mark::LexicalPrecedence(*rank),
                other => other.clone(),
            };
            self.builder.mark(expr, mark, *span);
        }
    }

    fn unmarked_characters(&mut self, node: &Node, file: &SourceFile) -> ExprId {
        match &node.kind {
            Kind::String(text) => self.builder.characters(text, false, node.span),
            Kind::Pattern { value, ignores_case } => {
                let text = value.traced(file).unwrap_or_default();
                let flags = if *ignores_case { "i" } else { "" };
                let pattern =
                    Pattern { text: &text, flags, flavour: Flavour::TreeSitter, span: node.span };
                let earlier = self.reading.findings.len();
                let expr = self.patterns.read(&pattern, &mut self.builder, self.reading);
                let faults = self.reading.findings.drain(earlier..);
                self.faults_if_used.extend(faults.map(|fault| (expr, fault)));
                expr
            }
            Kind::Token(body) => self.characters(body, file),
            Kind::Symbol(_) | Kind::End => {
                let message = "a token can hold strings and patterns only";
                self.reading.report(Finding::syntax(node.span, message));
                self.builder.empty(node.span)
            }
            _ => self.structure(node, file, Self::characters),
        }
    }

    /// The nodes that mean the same in both layers.
    fn structure(
        &mut self,
        node: &Node,
        file: &SourceFile,
        build: fn(&mut Self, &Node, &SourceFile) -> ExprId,
    ) -> ExprId {
        match &node.kind {
            Kind::Sequence(parts) | Kind::Choice(parts) => {
                let parts: Vec<_> = parts.iter().map(|part| build(self, part, file)).collect();
                match node.kind {
                    Kind::Sequence(_) => self.builder.sequence(&parts, node.span),
                    _ => self.builder.choice(&parts, node.span),
                }
            }
            Kind::Repeat { body, min } => {
                let body = build(self, body, file);
                self.builder.repeat(body, *min, None, node.span)
            }
            _ => self.builder.empty(node.span),
        }
    }

    /// The lexical rule for a pattern, a `token()` or an empty string.
    pub(super) fn anonymous(&mut self, node: &Node, file: &SourceFile) -> SymbolId {
        let symbol = self.builder.name(&node.spelling());
        let content = if let Kind::Token(body) = &node.kind { body } else { node };
        let ranks = Vec::from_iter(content.parts().iter().flat_map(Node::ranks));
        if let Some(first) = self.anonymous.get(&symbol) {
            if *first != ranks {
                self.builder.declarations().lost =
                    Some("two tokens differ only in a `prec` inside them");
            }
        } else {
            self.anonymous.insert(symbol, ranks);
            let body = self.unmarked_characters(content, file);
            if matches!(node.kind, Kind::Token(_)) && content.can_be_empty_string() {
                self.faults_if_used.push((body, empty_string(node.span)));
            }
            self.define_anonymous(symbol, node.span, body);
        }
        symbol
    }

    pub(super) fn define_anonymous(&mut self, symbol: SymbolId, span: Span, body: ExprId) {
        let layer = Layer::Token;
        let authorship = Authorship::Inline;
        self.builder.define(Rule { layer, authorship, ..Rule::new(symbol, span, body) });
    }
}

fn empty_string(span: Span) -> Finding {
    let finding =
        Finding::new(LintCode::NULLABLE_RULE, span, "tree-sitter refuses an empty string");
    finding.help("use `blank()` or `optional()`").fatal(true)
}
