//! tree-sitter's `grammar.json`.

mod bodies;
mod json;
mod node;
mod refusals;
mod script;
mod settings;
#[cfg(test)]
mod tests;

use rustc_hash::{FxHashMap, FxHashSet};

use self::json::{Cursor, Value};
use self::node::Node;
pub(crate) use self::script::Script;
use super::pattern::Patterns;
use super::syntax::Outcome;
use super::{Dialect, Engine, LeftRecursion, Reading, Tolerance};
use crate::base::id::IdSet;
use crate::model::{ExprId, Grammar, GrammarBuilder, Presence, Rule, Start, SymbolId, SymbolKind};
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
        refuses_renaming_cycles: true,
        drops_unused_rules: true,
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
    reading.script = Script::beside(main, &mut reading.sources);
    let mut reader = Reader {
        reading,
        builder: GrammarBuilder::default(),
        patterns: Patterns::default(),
        anonymous: FxHashMap::default(),
        start: None,
        named_roots: Vec::new(),
        faults_if_used: Vec::new(),
        notes: Notes::default(),
    };
    for file in &reader.reading.files(main) {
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
    anonymous: FxHashMap<SymbolId, Vec<Option<i64>>>,
    start: Option<SymbolId>,
    /// The names that `extras`, `word` and `reserved` use, and where.
    named_roots: Vec<(SymbolId, Span)>,
    /// Faults that tree-sitter does not see if it drops the rule that holds their node.
    faults_if_used: Vec<(ExprId, Finding)>,
    notes: Notes,
}

/// What tree-sitter's checks need to know, and the model does not tell.
#[derive(Default)]
struct Notes {
    /// The bodies that are one token with nothing around it.
    lone_tokens: FxHashSet<ExprId>,
    /// The key of that setting.
    precedences: Span,
}

impl Reader<'_> {
    fn read_file(&mut self, file: &SourceFile) -> Outcome {
        if file.text.trim().is_empty() {
            return Ok(());
        }
        let mut cursor = Cursor::new(file);
        let (mut has_rules, mut has_name) = (false, false);
        cursor.for_each_member(|key, cursor| {
            let key = settings::name(&key, file)?;
            has_name |= &*key.text == "name";
            if &*key.text == "rules" {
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
        if !has_name && self.reading.sources.files()[0].holds(file.span(0..0)) {
            self.reading.report(Finding::refused(file.span(0..0), "this grammar has no `name`"));
        }
        Ok(())
    }

    fn define(&mut self, name: &Value, body: &Value, file: &SourceFile) -> Outcome {
        let span = name.inner_span(file);
        let name = node::string(name, file)?;
        let symbol = self.builder.name(&name);
        self.start.get_or_insert(symbol);
        let node = Node::read(body, file, self.reading);
        let body = self.tokens(&node, file);
        self.notes.lone_tokens.extend(node.is_token().then_some(body));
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
            self.builder.imply_start(start);
        }
        let grammar = self.builder.finish();
        let starts = if let Start::Declared(starts) = &grammar.start { &starts[..] } else { &[] };
        let in_use = grammar.reachable_from(starts.iter().chain(&grammar.roots).copied());
        report_if_used(self.faults_if_used, &grammar, &in_use, self.reading);
        if !self.reading.is_spoilt() {
            self.reading.findings.extend(refusals::find(&grammar, &self.notes, &in_use));
        }
        grammar
    }
}

fn report_if_used(
    faults: Vec<(ExprId, Finding)>,
    grammar: &Grammar,
    in_use: &IdSet<SymbolId>,
    reading: &mut Reading,
) {
    let (mut used, mut stack) = (IdSet::none(grammar.expr_count()), Vec::new());
    for rule in grammar.rules.values().iter().filter(|rule| in_use.contains(rule.symbol)) {
        grammar.walk(rule.body, &mut stack, |expr| _ = used.insert(expr));
    }
    for (expr, fault) in faults {
        if used.contains(expr) || fault.code == LintCode::LIMIT {
            reading.report(fault);
        } else if fault.spoils_model() {
            let text = "a faulty pattern in an unused rule is read as any character";
            reading.assume(fault.primary.span, text);
        }
    }
}
