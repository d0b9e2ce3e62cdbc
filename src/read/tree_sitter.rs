//! tree-sitter's `grammar.json`.

mod json;
mod node;
mod settings;
#[cfg(test)]
mod tests;

use rustc_hash::FxHashSet;

use self::json::{Cursor, Parsed, Value};
use self::node::{Kind, Node};
use super::pattern::{Flavour, Pattern, Patterns};
use super::{Dialect, Engine, LeftRecursion, Reading, Tolerance};
use crate::model::{
    Authorship, ExprId, Grammar, GrammarBuilder, Layer, Mark, Precedence, Presence, Rule, Start,
    SymbolId, SymbolKind,
};
use crate::source::finding::Finding;
use crate::source::lint_code::LintCode;
use crate::source::{SourceFile, Span};

pub(super) const DIALECT: Dialect = Dialect {
    extensions: &[],
    shared_extensions: &["json"],
    recognises,
    is_foreign: |_| false,
    read: |file, reading| read(file, reading).into(),
    comments: &[],
    engine: Engine {
        name: "tree-sitter",
        parsing: super::Parsing::TreeSitter,
        syntax: Tolerance {
            left_recursion: LeftRecursion::Any,
            nullable_repetition: false,
            nullable_rules: false,
        },
        ..Engine::NONE
    },
};

/// Whether the first member of some `rules` starts with one of tree-sitter's types.
fn recognises(text: &str) -> bool {
    const REACH: usize = 400;
    const TYPES: [&str; 9] =
        ["SEQ", "CHOICE", "REPEAT", "SYMBOL", "PATTERN", "PREC", "TOKEN", "FIELD", "ALIAS"];
    let holds_a_rule = |at: usize| {
        let start: String = text[at..].chars().take(REACH).filter(|c| !c.is_whitespace()).collect();
        let has_type = |name: &str| start.contains(&format!("\"type\":\"{name}"));
        // Other JSON has a type `STRING` too, but hardly `extras` as well.
        start.starts_with("\"rules\":{\"")
            && (TYPES.into_iter().any(has_type)
                || has_type("STRING") && text.contains("\"extras\""))
    };
    text.trim_start().starts_with('{')
        && memchr::memmem::find_iter(text.as_bytes(), "\"rules\"").take(4).any(holds_a_rule)
}

fn read(main: &SourceFile, reading: &mut Reading) -> Grammar {
    let extra_files = reading.extra_files.clone();
    let mut reader = Reader {
        reading,
        builder: GrammarBuilder::default(),
        patterns: Patterns::default(),
        anonymous: FxHashSet::default(),
        start: None,
        named_roots: Vec::new(),
    };
    for file in std::iter::once(main).chain(extra_files.iter().map(|file| &**file)) {
        if let Err(finding) = reader.read_file(file) {
            reader.reading.report(*finding);
        }
    }
    reader.finish()
}

struct Reader<'a> {
    reading: &'a mut Reading,
    builder: GrammarBuilder,
    patterns: Patterns,
    /// The patterns and tokens that have their rule.
    anonymous: FxHashSet<SymbolId>,
    start: Option<SymbolId>,
    /// The names that `extras`, `word` and `reserved` use, and where.
    named_roots: Vec<(SymbolId, Span)>,
}

impl Reader<'_> {
    fn read_file(&mut self, file: &SourceFile) -> Parsed<()> {
        if file.text.trim().is_empty() {
            return Ok(());
        }
        let mut cursor = Cursor::new(file);
        let mut has_rules = false;
        cursor.for_each_member(|key, cursor| {
            let key = node::string(&key, file)?;
            if key == "rules" {
                has_rules = true;
                return cursor
                    .for_each_member(|name, cursor| self.define(&name, &cursor.value()?, file));
            }
            if let Err(finding) = self.setting(&key, &cursor.value()?, file) {
                self.reading.report(*finding);
            }
            Ok(())
        })?;
        cursor.end()?;
        if !has_rules {
            return Err(Finding::syntax(file.span(0..0), "this JSON has no `rules`").into());
        }
        Ok(())
    }

    fn define(&mut self, name: &Value, body: &Value, file: &SourceFile) -> Parsed<()> {
        let span = name.inner_span(file);
        let name = node::string(name, file)?;
        let symbol = self.builder.name(&name);
        self.start.get_or_insert(symbol);
        let body = Node::read(body, file, self.reading);
        let body = self.tokens(&body, file);
        let presence = if name.starts_with('_') { Presence::Hidden } else { Presence::Shown };
        // JSON keeps the last of two equal keys.
        self.builder.redefine(Rule { presence, ..Rule::new(symbol, span, body) });
        Ok(())
    }

    fn finish(mut self) -> Grammar {
        for (root, span) in std::mem::take(&mut self.named_roots) {
            self.builder.add_root(root);
            if self.builder.so_far().kind(root) == SymbolKind::Undefined {
                // An undefined name is reported where a rule uses it, so it gets one that does.
                let user = self.builder.name(&format!("$.{}", self.builder.so_far().name(root)));
                let body = self.builder.symbol(root, span);
                self.define_anonymous(user, span, body);
            }
        }
        if let Some(start) = self.start {
            self.builder.set_start(Start::Declared(vec![start]));
        }
        self.builder.finish()
    }

    /// A node of a rule, in which each string, pattern and `token()` is one token.
    fn tokens(&mut self, node: &Node, file: &SourceFile) -> ExprId {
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
                let finding = Finding::new(
                    LintCode::NULLABLE_RULE,
                    node.span,
                    "tree-sitter refuses an empty string",
                );
                self.reading.report(finding.help("use `blank()` or `optional()`").fatal(true));
                self.anonymous(node, file)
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
                self.patterns.read(&pattern, &mut self.builder, self.reading)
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
    fn anonymous(&mut self, node: &Node, file: &SourceFile) -> SymbolId {
        let symbol = self.builder.name(&node.spelling());
        if self.anonymous.insert(symbol) {
            let content = if let Kind::Token(body) = &node.kind { body } else { node };
            let body = self.unmarked_characters(content, file);
            self.define_anonymous(symbol, node.span, body);
        }
        symbol
    }

    fn define_anonymous(&mut self, symbol: SymbolId, span: Span, body: ExprId) {
        let layer = Layer::Token;
        let authorship = Authorship::Inline;
        self.builder.define(Rule { layer, authorship, ..Rule::new(symbol, span, body) });
    }
}
