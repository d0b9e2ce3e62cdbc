//! Builds the rules: all of the main file's, and the imported ones and instances that they need.

mod capitals;
mod collisions;
mod guidance;
mod templates;
mod terminals;

use std::collections::VecDeque;
use std::ops::Range;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::imports::{Program, ScopeId, Site};
use super::joins::Joins;
use super::library_patterns;
use super::literal::Literal;
use super::tree::{Definition, Kind, Mode, Node};
use super::{is_llguidance, is_terminal_name};
use crate::base::limits::{CHECK_STEPS, INSTANCE_BYTES};
use crate::model::{
    Authorship, ExprId, Grammar, GrammarBuilder, Layer, Mark, Rule, Start, SymbolId,
};
use crate::read::Reading;
use crate::read::numbering::{hash_of_variant, slot_order};
use crate::read::pattern::Patterns;
use crate::source::finding::Finding;
use crate::source::{SourceFile, Span};

pub(super) fn grammar(program: &Program, reading: &mut Reading) -> Grammar {
    let own_bytes: usize = reading.sources.files().iter().map(|file| file.text.len()).sum();
    let expander = Expander {
        program,
        reading,
        builder: GrammarBuilder::default(),
        patterns: Patterns::default(),
        rules: Vec::new(),
        pending: VecDeque::new(),
        met: FxHashSet::default(),
        sites: FxHashMap::default(),
        mentions: Vec::new(),
        joins: Joins::default(),
        tokens: FxHashSet::default(),
        spellings: FxHashMap::default(),
        spelt: Vec::new(),
        instance_bytes: Some(own_bytes.saturating_mul(8).saturating_add(INSTANCE_BYTES)),
        spare_steps: CHECK_STEPS,
        faulty: Vec::new(),
        terminal: None,
    };
    expander.run()
}

/// A definition that is yet to be built. With arguments, it is an instance of a template.
struct Job {
    symbol: SymbolId,
    site: Site,
    arguments: Option<Rc<[SymbolId]>>,
}

/// Where a node stands.
struct Context<'a> {
    scope: ScopeId,
    is_lexical: bool,
    parameters: FxHashMap<&'a str, SymbolId>,
}

/// What makes two literals the same token.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Spelling<'a> {
    Text(String),
    /// A pattern, a range or a string that ignores case, as it is written.
    Source(&'a str),
}

struct Expander<'a> {
    program: &'a Program,
    reading: &'a mut Reading,
    builder: GrammarBuilder,
    patterns: Patterns,
    /// They wait for the end, when it is known which terminals are tokens.
    rules: Vec<Rule>,
    pending: VecDeque<Job>,
    /// The symbols whose rules are built or pending.
    met: FxHashSet<SymbolId>,
    /// The definitions of each name that has some.
    sites: FxHashMap<SymbolId, &'a [Site]>,
    /// Arguments of the instance in hand that no rule would show where they are written.
    mentions: Vec<ExprId>,
    joins: Joins,
    /// The symbols that the parser sees or skips.
    tokens: FxHashSet<SymbolId>,
    /// The name of the terminal that is exactly one literal.
    spellings: FxHashMap<Spelling<'a>, &'a str>,
    /// Its keys, as they were added.
    spelt: Vec<Spelling<'a>>,
    /// What is left for instances, or `None` once that ran out.
    instance_bytes: Option<usize>,
    /// What the search for colliding expansions may still spend beyond a linear share.
    spare_steps: u64,
    /// The name of each definition in which something was found, with the indices of the findings.
    faulty: Vec<(String, Range<usize>)>,
    /// The name of the terminal in hand, and whether it has been found to be written like a rule.
    terminal: Option<(Span, bool)>,
}

/// How many pairs hold just what is in `span`.
fn brackets_around(file: &SourceFile, span: Span) -> usize {
    let range = file.range(span);
    let is_seen = |byte: &u8| !byte.is_ascii_whitespace() && *byte != b'\\';
    let before = file.text[..range.start].bytes().rev().filter(is_seen);
    let after = file.text[range.end..].bytes().filter(is_seen);
    before.zip(after).take_while(|pair| matches!(pair, (b'(', b')') | (b'[', b']'))).count()
}

impl<'a> Expander<'a> {
    fn run(mut self) -> Grammar {
        let program = self.program;
        for name in &program.visible {
            if let Some(sites) = program.definitions.get(name) {
                self.name(name);
                self.note_spelling(name, sites);
            }
        }
        for (id, scope) in program.scopes.iter().filter(|(_, scope)| !scope.is_imported()) {
            scope.module.ignored.iter().for_each(|node| self.ignore(node, id));
            let is_own = scope.authorship == Authorship::Written;
            let switches = scope.module.switches.iter().copied();
            let shared = switches.filter(|&switch| is_own || switch == "allow_initial_skip");
            self.builder.declarations().switches.extend(shared);
        }
        while let Some(job) = self.pending.pop_front() {
            let (symbol, earlier) = (job.symbol, self.reading.findings.len());
            self.build(job);
            let found = earlier..self.reading.findings.len();
            if !found.is_empty() {
                self.faulty.push((self.builder.so_far().name(symbol).into(), found));
            }
        }
        self.finish()
    }

    fn note_spelling(&mut self, name: &'a str, sites: &[Site]) {
        let &[site] = sites else { return };
        let body = &self.program.definition(site).body;
        if is_terminal_name(name)
            && matches!(body.kind, Kind::String | Kind::Pattern | Kind::Range(..))
        {
            let spelling = self.spelling(body, site.scope);
            self.spelt.push(spelling.clone());
            self.spellings.insert(spelling, name);
        }
    }

    fn finish(mut self) -> Grammar {
        if is_llguidance(self.reading) {
            self.check_start();
        } else {
            self.check_start_in_capitals();
            self.joins.report(self.builder.so_far(), &self.rules, self.reading);
        }
        self.rules.sort_by_key(|rule| (rule.authorship != Authorship::Written, rule.name_span));
        for mut rule in self.rules {
            // Lark drops a terminal that only others use, so it may be empty; and it may be unused.
            if rule.layer == Layer::Token && !self.tokens.contains(&rule.symbol) {
                rule.layer = Layer::Fragment;
                self.builder.add_root(rule.symbol);
            }
            self.builder.define(rule);
        }
        let hash = |spelling: &Spelling<'_>| match spelling {
            Spelling::Text(text) => hash_of_variant(0, text),
            Spelling::Source(source) => hash_of_variant(1, source),
        };
        for spelling in slot_order(&self.spelt, hash).into_iter().map(|at| &self.spelt[at]) {
            let (Spelling::Text(text), name) = (spelling, self.spellings[spelling]) else {
                continue;
            };
            self.builder.declarations().spellings.insert((**text).into(), name.into());
            // A literal of one character is that character in terminals too, where no alias may apply.
            if text.chars().nth(1).is_some() {
                let literal = self.builder.literal(text);
                let terminal = self.builder.name(name);
                self.builder.alias(literal, terminal);
            }
        }
        if self.program.definitions.contains_key("start") {
            let start = self.builder.name("start");
            self.builder.set_start(Start::Declared(vec![start]));
        }
        let grammar = self.builder.finish();
        if is_llguidance(self.reading) {
            guidance::excuse_unused(&grammar, &self.faulty, self.reading);
            guidance::own_up_to_empty_tokens(&grammar, self.reading);
            guidance::explain_choice(self.program.telltale, self.reading);
        }
        // A template or an imported file may be built many times, but each fault is told once.
        let mut seen = FxHashSet::default();
        self.reading.findings.retain(|it| seen.insert((it.primary.span, it.message.clone())));
        grammar
    }

    fn error(&mut self, span: Span, message: String) {
        self.reading.report(Finding::syntax(span, message));
    }

    /// The symbol for a final name, whose definitions are then built.
    fn name(&mut self, name: &str) -> SymbolId {
        let symbol = self.builder.name(name);
        if self.met.insert(symbol) {
            if let Some(declared) = self.program.declared.get(name) {
                self.builder.declare_token_at(symbol, declared.span);
            }
            if let Some(sites) = self.program.definitions.get(name) {
                self.sites.insert(symbol, sites);
                let jobs = sites.iter().map(|&site| Job { symbol, site, arguments: None });
                self.pending.extend(jobs);
            }
        }
        symbol
    }

    fn build(&mut self, Job { symbol, site, arguments }: Job) {
        let program = self.program;
        let scope = &program.scopes[site.scope];
        let definition = program.definition(site);
        let is_lexical = is_terminal_name(scope.text(definition.name));
        let parameters = self.bind_parameters(site, arguments.as_deref().unwrap_or_default());
        let context = Context { scope: site.scope, is_lexical, parameters };
        self.terminal = is_lexical.then_some((definition.name, false));
        let mut body = match &definition.lexeme {
            Some(lexeme) => self.lexeme(symbol, definition, lexeme, &context),
            None => self.node(&definition.body, &context),
        };
        self.check_parameter_is_read(definition);
        let is_template = arguments.is_none() && !definition.parameters.is_empty();
        if definition.can_collide && !is_lexical && !is_template && !is_llguidance(self.reading) {
            self.check_collisions(definition, &context);
        }
        if definition.mode == Mode::Extend
            && self.sites.get(&symbol).is_some_and(|all| all[0] == site)
        {
            // The base is a name that stands as one token, and that token stays an alternative.
            let base = self.builder.opaque(scope.text(definition.name));
            let base = self.builder.symbol(base, definition.name);
            body = self.builder.choice(&[base, body], definition.body.span);
        }
        let declarations = self.builder.declarations();
        library_patterns::note(scope, scope.text(definition.name), body, declarations);
        let mut authorship = scope.authorship;
        if arguments.is_some() {
            let template = self.name(&program.final_name(site.scope, definition.name));
            let mention = self.builder.mention(template, definition.name);
            body = self.builder.sequence(&[mention, body], definition.body.span);
            authorship = Authorship::Inline;
        }
        let layer = if is_lexical { Layer::Token } else { Layer::Syntax };
        let extends = definition.mode == Mode::Extend || arguments.is_some();
        // An extension has the options of what it extends.
        let base = self.sites.get(&symbol).filter(|_| definition.mode == Mode::Extend);
        let &Definition { priority, presence, .. } =
            base.map_or(definition, |all| program.definition(all[0]));
        let plain = Rule::new(symbol, definition.name, body);
        self.rules.push(Rule { layer, authorship, extends, priority, presence, ..plain });
    }

    fn node(&mut self, node: &'a Node, context: &Context) -> ExprId {
        let expr = self.bare_node(node, context);
        let depth = brackets_around(self.reading.sources.file_of(node.span), node.span);
        if depth > 0 && !context.is_lexical {
            self.builder.declarations().brackets.insert(expr, depth);
        }
        expr
    }

    fn bare_node(&mut self, node: &'a Node, context: &Context) -> ExprId {
        let span = node.span;
        match &node.kind {
            Kind::Sequence(parts) => {
                let parts: Vec<_> = parts.iter().map(|part| self.node(part, context)).collect();
                if context.is_lexical {
                    self.joins.add_sequence(&parts);
                }
                self.builder.sequence(&parts, span)
            }
            Kind::Choice(parts) => {
                let parts: Vec<_> = parts.iter().map(|part| self.node(part, context)).collect();
                self.builder.choice(&parts, span)
            }
            Kind::Repeat(body, min, max) => {
                let body = self.node(body, context);
                self.builder.repeat(body, *min, *max, span)
            }
            Kind::Option(body) => {
                let body = self.node(body, context);
                self.builder.repeat(body, 0, Some(1), span)
            }
            Kind::Alias(body, name) => {
                let body = self.node(body, context);
                let alias = self.program.final_name(context.scope, *name);
                self.builder.mark(body, Mark::Alias(alias.into()), *name);
                body
            }
            Kind::String | Kind::Pattern | Kind::Range(..) if context.is_lexical => {
                self.characters(node, context.scope)
            }
            Kind::String if span.end - span.start == 2 && is_llguidance(self.reading) => {
                self.builder.empty(span)
            }
            Kind::Name | Kind::String | Kind::Pattern | Kind::Range(..) | Kind::Instance(..) => {
                self.symbol(node, context)
            }
            Kind::Applied(name) => self.applied(*name, span, context),
            Kind::Guarded(body, condition) => self.guarded(body, *condition, span, context),
            Kind::All(conjuncts) => self.intersection(conjuncts, span, context),
            Kind::Not(body) if context.is_lexical => self.complement(body, span, context),
            Kind::Substring(chunks) if context.is_lexical => self.substring(chunks, span),
            Kind::Not(_) | Kind::Substring(_) => self.symbol(node, context),
            Kind::Special | Kind::Subgrammar(_) | Kind::Nested(_) => self.foreign(node, context),
        }
    }

    /// A use of a name, of an instance or of a literal that is a token.
    fn symbol(&mut self, node: &'a Node, context: &Context) -> ExprId {
        let span = node.span;
        let written = self.program.scopes[context.scope].text(span);
        if context.is_lexical && !is_terminal_name(written) {
            self.rule_in_terminal(span, context.scope);
        }
        let symbol = self.value(node, context);
        if matches!(node.kind, Kind::Name) {
            self.check_arity(symbol, 0, span);
            self.check_application(symbol, false, span);
        }
        if context.is_lexical {
            self.check_is_not_abstract(symbol, span, context.scope);
        } else {
            self.tokens.insert(symbol);
        }
        let mut parts = std::mem::take(&mut self.mentions);
        parts.push(self.builder.symbol(symbol, span));
        self.builder.sequence(&parts, span)
    }

    /// The one symbol that a name, a literal or an instance stands for.
    fn value(&mut self, node: &'a Node, context: &Context) -> SymbolId {
        match &node.kind {
            Kind::Name => self.reference(node.span, context),
            Kind::Instance(template, arguments) => {
                let template = self.reference(*template, context);
                let arguments =
                    arguments.iter().map(|argument| self.argument(argument, template, context));
                let arguments = arguments.collect();
                self.instance(template, arguments, node.span)
            }
            Kind::String | Kind::Pattern | Kind::Range(..) => {
                let spelling = self.spelling(node, context.scope);
                match (self.spellings.get(&spelling), spelling) {
                    (Some(&terminal), _) => self.name(terminal),
                    (None, Spelling::Text(text)) => self.builder.literal(&text),
                    (None, Spelling::Source(written)) => {
                        self.anonymous(written, node, context.scope)
                    }
                }
            }
            _ => {
                let name = self.program.final_name(context.scope, node.span);
                self.anonymous(&name, node, context.scope)
            }
        }
    }

    fn reference(&mut self, name: Span, context: &Context) -> SymbolId {
        let program = self.program;
        let parameter = context.parameters.get(program.scopes[context.scope].text(name)).copied();
        parameter.unwrap_or_else(|| self.name(&program.final_name(context.scope, name)))
    }

    fn spelling(&mut self, literal: &Node, scope: ScopeId) -> Spelling<'a> {
        let scope = &self.program.scopes[scope];
        let written = scope.text(literal.span);
        if matches!(literal.kind, Kind::String) && written.ends_with('"') {
            return Spelling::Text(Literal::at(&scope.file, literal.span).text(self.reading));
        }
        Spelling::Source(written)
    }
}
