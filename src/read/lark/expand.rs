//! Builds the rules: all of the main file's, and the imported ones and instances that they need.

use std::collections::VecDeque;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::imports::{Program, ScopeId, Site};
use super::is_terminal_name;
use super::joins::Joins;
use super::literal::{self, Literal};
use super::module::{Kind, Mode, Node};
use crate::finding::Finding;
use crate::limits::INSTANCE_BYTES;
use crate::model::{
    Authorship, ExprId, Grammar, GrammarBuilder, Layer, Rule, Start, SymbolId, SymbolKind,
};
use crate::read::Reading;
use crate::read::pattern::Patterns;
use crate::source::Span;
use crate::text::code;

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
        instance_bytes: Some(INSTANCE_BYTES + 8 * own_bytes),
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
#[derive(PartialEq, Eq, Hash)]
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
    /// What is left for instances, or `None` once that ran out.
    instance_bytes: Option<usize>,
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
        }
        while let Some(job) = self.pending.pop_front() {
            self.build(job);
        }
        self.finish()
    }

    fn note_spelling(&mut self, name: &'a str, sites: &[Site]) {
        let &[site] = sites else { return };
        let body = &self.program.definition(site).body;
        if is_terminal_name(name)
            && matches!(body.kind, Kind::String | Kind::Pattern | Kind::Range(..))
        {
            let spelling = self.spelling(body, site.0);
            self.spellings.insert(spelling, name);
        }
    }

    fn finish(mut self) -> Grammar {
        self.joins.report(self.builder.so_far(), &self.rules, self.reading);
        self.rules.sort_by_key(|rule| (rule.authorship != Authorship::Written, rule.name_span));
        for mut rule in self.rules {
            // Lark drops a terminal that only others use, so it may be empty; and it may be unused.
            if rule.layer == Layer::Token && !self.tokens.contains(&rule.symbol) {
                rule.layer = Layer::Fragment;
                self.builder.add_root(rule.symbol);
            }
            self.builder.define(rule);
        }
        for (spelling, name) in &self.spellings {
            // A literal of one character is that character in terminals too, where no alias may apply.
            if let Spelling::Text(text) = spelling
                && text.chars().nth(1).is_some()
            {
                let (literal, terminal) = (self.builder.literal(text), self.builder.name(name));
                self.builder.alias(literal, terminal);
            }
        }
        if self.program.definitions.contains_key("start") {
            let start = self.builder.name("start");
            self.builder.set_start(Start::Declared(vec![start]));
        }
        // A template or an imported file may be built many times, but each fault is told once.
        let mut seen = FxHashSet::default();
        self.reading.findings.retain(|it| seen.insert((it.primary.span, it.message.clone())));
        self.builder.finish()
    }

    fn error(&mut self, span: Span, message: String) {
        self.reading.report(Finding::syntax(span, message));
    }

    /// The symbol for a final name, whose definitions are then built.
    fn name(&mut self, name: &str) -> SymbolId {
        let symbol = self.builder.name(name);
        if self.met.insert(symbol) {
            if self.program.declared.contains(name) {
                self.builder.declare_token(symbol);
            }
            if let Some(sites) = self.program.definitions.get(name) {
                self.sites.insert(symbol, sites);
                self.pending.extend(sites.iter().map(|&site| Job {
                    symbol,
                    site,
                    arguments: None,
                }));
            }
        }
        symbol
    }

    fn build(&mut self, Job { symbol, site, arguments }: Job) {
        let program = self.program;
        let (scope, definition) = (&program.scopes[site.0], program.definition(site));
        let is_lexical = is_terminal_name(scope.text(definition.name));
        let mut context = Context { scope: site.0, is_lexical, parameters: FxHashMap::default() };
        for (index, &parameter) in definition.parameters.iter().enumerate() {
            let (written, name) = (scope.text(parameter), program.final_name(site.0, parameter));
            let argument = arguments.as_ref().and_then(|arguments| arguments.get(index).copied());
            let argument = argument.unwrap_or_else(|| self.builder.opaque(&name));
            if context.parameters.insert(written, argument).is_some()
                || program.definitions.contains_key(&*name)
            {
                self.error(
                    parameter,
                    format!("the parameter {} takes a name that is in use", code(written)),
                );
            }
        }
        let mut body = self.node(&definition.body, &context);
        if definition.mode == Mode::Extend
            && self.sites.get(&symbol).is_some_and(|all| all[0] == site)
        {
            // The base is a name that stands as one token, and that token stays an alternative.
            let base = self.builder.opaque(scope.text(definition.name));
            let base = self.builder.symbol(base, definition.name);
            body = self.builder.choice(&[base, body], definition.body.span);
        }
        let mut authorship =
            if scope.is_imported() { Authorship::Library } else { Authorship::Written };
        if arguments.is_some() {
            let template = self.name(&program.final_name(site.0, definition.name));
            let mention = self.builder.mention(template, definition.name);
            body = self.builder.sequence(&[mention, body], definition.body.span);
            authorship = Authorship::Inline;
        }
        let layer = if is_lexical { Layer::Token } else { Layer::Syntax };
        let extends = definition.mode == Mode::Extend || arguments.is_some();
        self.rules.push(Rule {
            symbol,
            name_span: definition.name,
            body,
            layer,
            authorship,
            extends,
        });
    }

    fn ignore(&mut self, node: &'a Node, scope: ScopeId) {
        let context = Context { scope, is_lexical: true, parameters: FxHashMap::default() };
        let written = self.program.scopes[scope].text(node.span);
        let is_name = matches!(node.kind, Kind::Name);
        // Any other name gets a rule that uses it, so that it is reported like all faulty uses.
        let root = match is_name
            && is_terminal_name(written)
            && self.program.definitions.contains_key(written)
        {
            true => self.name(written),
            false => self.anonymous(&format!("%ignore {written}"), node, &context),
        };
        self.tokens.insert(root);
        self.builder.add_root(root);
    }

    /// A terminal that has no name but its text.
    fn anonymous(&mut self, name: &str, node: &'a Node, context: &Context) -> SymbolId {
        let symbol = self.builder.name(name);
        if self.met.insert(symbol) {
            let parameters = FxHashMap::default();
            let body =
                self.node(node, &Context { scope: context.scope, is_lexical: true, parameters });
            let (layer, authorship) = (Layer::Token, Authorship::Inline);
            self.rules.push(Rule { layer, authorship, ..Rule::new(symbol, node.span, body) });
        }
        symbol
    }

    fn node(&mut self, node: &'a Node, context: &Context) -> ExprId {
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
            Kind::String | Kind::Pattern | Kind::Range(..) if context.is_lexical => {
                let file = &self.program.scopes[context.scope].file;
                let body = literal::characters(
                    node,
                    file,
                    &mut self.patterns,
                    &mut self.builder,
                    self.reading,
                );
                self.joins.add_literal(self.builder.so_far(), body, span);
                body
            }
            _ => {
                let written = self.program.scopes[context.scope].text(span);
                if context.is_lexical && !is_terminal_name(written) {
                    self.error(span, format!("a terminal cannot use the rule {}", code(written)));
                }
                let symbol = self.value(node, context);
                if matches!(node.kind, Kind::Name) {
                    self.check_arity(symbol, 0, span);
                }
                if !context.is_lexical {
                    self.tokens.insert(symbol);
                }
                let mut parts = std::mem::take(&mut self.mentions);
                parts.push(self.builder.symbol(symbol, span));
                self.builder.sequence(&parts, span)
            }
        }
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
            _ => {
                let spelling = self.spelling(node, context.scope);
                match (self.spellings.get(&spelling), spelling) {
                    (Some(&terminal), _) => self.name(terminal),
                    (None, Spelling::Text(text)) => self.builder.literal(&text),
                    (None, Spelling::Source(written)) => self.anonymous(written, node, context),
                }
            }
        }
    }

    /// An undefined argument is a use of its name, and so is any argument of an unknown template.
    fn argument(&mut self, node: &'a Node, template: SymbolId, context: &Context) -> SymbolId {
        let symbol = self.value(node, context);
        let is_undefined = matches!(node.kind, Kind::Name)
            && !context.parameters.contains_key(self.program.scopes[context.scope].text(node.span))
            && !self.sites.contains_key(&symbol)
            && self.builder.so_far().kind(symbol) == SymbolKind::Undefined;
        if is_undefined || !self.sites.contains_key(&template) {
            self.mentions.push(self.builder.mention(symbol, node.span));
        }
        symbol
    }

    fn reference(&mut self, name: Span, context: &Context) -> SymbolId {
        let program = self.program;
        let parameter = context.parameters.get(program.scopes[context.scope].text(name)).copied();
        parameter.unwrap_or_else(|| self.name(&program.final_name(context.scope, name)))
    }

    /// The definitions of `symbol`, if it has some and takes this many arguments.
    fn check_arity(&mut self, symbol: SymbolId, given: usize, span: Span) -> Option<&'a [Site]> {
        let grammar = self.builder.so_far();
        let (name, sites) = (grammar.name(symbol), self.sites.get(&symbol).copied());
        let wanted = match sites {
            Some(sites) => self.program.definition(sites[0]).parameters.len(),
            None if grammar.kind(symbol) == SymbolKind::Literal => 0,
            None => return None,
        };
        if wanted != given {
            let plural = if wanted == 1 { "" } else { "s" };
            self.error(
                span,
                format!("{} takes {wanted} argument{plural}, not {given}", code(name)),
            );
            return None;
        }
        sites
    }

    fn instance(&mut self, template: SymbolId, arguments: Rc<[SymbolId]>, span: Span) -> SymbolId {
        let Some(sites) = self.check_arity(template, arguments.len(), span) else {
            return template;
        };
        let grammar = self.builder.so_far();
        // The name is paid for before it is made, since arguments can multiply its length.
        let name_bytes = arguments.iter().map(|&argument| grammar.name(argument).len()).sum();
        if self.instance_bytes.is_none_or(|left| left < name_bytes) {
            self.spend(name_bytes, template, span);
            return template;
        }
        let spell = |&argument: &SymbolId| match grammar.kind(argument) {
            SymbolKind::Literal => format!("{:?}", grammar.name(argument)),
            _ => grammar.name(argument).to_owned(),
        };
        let spelt: Vec<_> = arguments.iter().map(spell).collect();
        let name = format!("{}{{{}}}", grammar.name(template), spelt.join(", "));
        let symbol = self.builder.name(&name);
        self.spend(name.len(), template, span);
        if self.met.insert(symbol) {
            for &site in sites {
                let definition = self.program.definition(site);
                let text = definition.name.to(definition.body.span);
                self.spend((text.end - text.start) as usize, template, span);
                self.pending.push_back(Job { symbol, site, arguments: Some(arguments.clone()) });
            }
        }
        symbol
    }

    fn spend(&mut self, bytes: usize, template: SymbolId, span: Span) {
        let Some(left) = self.instance_bytes else { return };
        self.instance_bytes = left.checked_sub(bytes);
        if self.instance_bytes.is_none() {
            let name = self.builder.so_far().name(template);
            let message =
                format!("the template {} expands for ever, or past the limit", code(name));
            let note =
                format!("instances may add up to about {} MiB of text", INSTANCE_BYTES >> 20);
            self.reading.report(Finding::limit(span, message).subject(name).note(note));
        }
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
