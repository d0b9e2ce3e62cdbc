//! How a reader puts a [`Grammar`] together: leaves first, then what holds them.

use rustc_hash::FxHashMap;

use super::{
    CharSet, Declarations, ExprId, Grammar, Layer, Look, Mark, Marked, Node, Repeat, Rule, RuleId,
    Start, SymbolId, SymbolKind, ZeroWidth,
};
use crate::base::id::{Id, Lists};
use crate::source::Span;

/// Names may be used before they are defined. An [`ExprId`] may be used once only.
#[derive(Debug, Default)]
pub(crate) struct GrammarBuilder {
    grammar: Grammar,
    /// The rules of a symbol that come before this one were overridden.
    overrides: FxHashMap<SymbolId, RuleId>,
}

impl GrammarBuilder {
    /// The grammar so far. Aliases, overrides, `marks` and `rules_of` take effect in [`Self::finish`].
    pub(crate) fn so_far(&self) -> &Grammar {
        &self.grammar
    }

    fn intern(&mut self, kind: SymbolKind, name: &str) -> SymbolId {
        let symbol = self.grammar.names.intern_in(kind.space(), name);
        if symbol.index() == self.grammar.kinds.len() {
            self.grammar.kinds.push(kind);
        }
        symbol
    }

    /// A name, which is undefined until it gets a rule or is declared.
    pub(crate) fn name(&mut self, name: &str) -> SymbolId {
        self.intern(SymbolKind::Undefined, name)
    }

    /// One terminal, by its text without quotes or escapes.
    pub(crate) fn literal(&mut self, text: &str) -> SymbolId {
        self.intern(SymbolKind::Literal, text)
    }

    /// One terminal that is known only by how the source words it.
    pub(crate) fn opaque(&mut self, wording: &str) -> SymbolId {
        self.intern(SymbolKind::Opaque, wording)
    }

    /// Makes a name a terminal, unless it has or gets a rule.
    pub(crate) fn declare_token(&mut self, symbol: SymbolId) {
        if self.grammar.kinds[symbol] == SymbolKind::Undefined {
            self.grammar.kinds[symbol] = SymbolKind::Token;
        }
    }

    /// As [`Self::declare_token`], where the source does so in words.
    pub(crate) fn declare_token_at(&mut self, symbol: SymbolId, span: Span) {
        self.declare_token(symbol);
        self.grammar.declared_at.entry(symbol).or_insert(span);
    }

    /// Notes that a rule that quotes `text` means `token`.
    pub(crate) fn spell(&mut self, text: &str, token: SymbolId) {
        let name = self.grammar.name(token).into();
        self.grammar.declarations.spellings.insert(text.into(), name);
    }

    /// Makes every use of `alias`, earlier or later, a use of `target`, which is no alias itself.
    pub(crate) fn alias(&mut self, alias: SymbolId, target: SymbolId) {
        self.grammar.aliases.insert(alias, target);
    }

    #[inline]
    fn node(&mut self, node: Node, span: Span) -> ExprId {
        self.grammar.spans.push(span);
        self.grammar.nodes.push(node)
    }

    pub(crate) fn symbol(&mut self, symbol: SymbolId, span: Span) -> ExprId {
        self.node(Node::Symbol(symbol), span)
    }

    /// A use of a name.
    pub(crate) fn reference(&mut self, name: &str, span: Span) -> ExprId {
        let symbol = self.name(name);
        self.symbol(symbol, span)
    }

    /// Any one character of `set`. An empty set matches nothing.
    pub(crate) fn class(&mut self, set: CharSet, span: Span) -> ExprId {
        let symbol = match set.only() {
            Some(character) => self.literal(character.encode_utf8(&mut [0; 4])),
            None if set.len() == 0 => return self.choice(&[], span),
            None => {
                let symbol = self.intern(SymbolKind::Class, &set.to_string());
                self.grammar.classes.insert(symbol, set);
                symbol
            }
        };
        self.symbol(symbol, span)
    }

    /// A string read character by character, in which ASCII letters may match in either case.
    pub(crate) fn characters(&mut self, text: &str, ignore_case: bool, span: Span) -> ExprId {
        let mut parts = Vec::with_capacity(text.len());
        for character in text.chars() {
            parts.push(if ignore_case && character.is_ascii_alphabetic() {
                let cases = [character.to_ascii_uppercase(), character.to_ascii_lowercase()];
                self.class(CharSet::new(cases.map(|case| (case.into(), case.into()))), span)
            } else {
                let symbol = self.literal(character.encode_utf8(&mut [0; 4]));
                self.symbol(symbol, span)
            });
        }
        self.sequence(&parts, span)
    }

    /// The empty string. Where the source writes nothing, give the span of the bar beside it.
    pub(crate) fn empty(&mut self, span: Span) -> ExprId {
        self.sequence(&[], span)
    }

    /// The parts one after the other. A single part is returned as it is.
    pub(crate) fn sequence(&mut self, parts: &[ExprId], span: Span) -> ExprId {
        if let [only] = parts {
            return *only;
        }
        let list = self.grammar.lists.push(parts.iter().copied());
        self.node(Node::Sequence(list), span)
    }

    /// Any one of the alternatives. A single one is returned as it is.
    pub(crate) fn choice(&mut self, alternatives: &[ExprId], span: Span) -> ExprId {
        if let [only] = alternatives {
            return *only;
        }
        let list = self.grammar.lists.push(alternatives.iter().copied());
        self.node(Node::Choice(list), span)
    }

    /// From `min` to `max` copies. The reader must refuse a `max` below `min`.
    pub(crate) fn repeat(
        &mut self,
        body: ExprId,
        min: u64,
        max: Option<u64>,
        span: Span,
    ) -> ExprId {
        debug_assert!(max.is_none_or(|max| min <= max));
        let repeat = self.grammar.repeats.push(Repeat { body, min, max });
        self.node(Node::Repeat(repeat), span)
    }

    /// `body - excluded`. A chain of these must exclude one choice, so that it does not nest.
    pub(crate) fn except(&mut self, body: ExprId, excluded: ExprId, span: Span) -> ExprId {
        let pair = self.grammar.lists.push([excluded, body]);
        self.node(Node::Except(pair), span)
    }

    pub(crate) fn lookaround(&mut self, body: ExprId, look: Look, span: Span) -> ExprId {
        self.node(Node::Lookaround(body, look), span)
    }

    pub(crate) fn zero_width(&mut self, kind: ZeroWidth, span: Span) -> ExprId {
        self.node(Node::ZeroWidth(kind), span)
    }

    /// `span` is of the words or the sign that say so.
    pub(crate) fn mark(&mut self, expr: ExprId, mark: Mark, span: Span) {
        self.grammar.marks.push(Marked { expr, mark, span });
    }

    pub(crate) fn declarations(&mut self) -> &mut Declarations {
        &mut self.grammar.declarations
    }

    pub(crate) fn mention(&mut self, symbol: SymbolId, span: Span) -> ExprId {
        self.node(Node::Mention(symbol), span)
    }

    /// Adds a rule. All the rules of one name are its alternatives.
    pub(crate) fn define(&mut self, rule: Rule) {
        self.grammar.kinds[rule.symbol] = match rule.layer {
            Layer::Syntax => SymbolKind::Variable,
            Layer::Token | Layer::Fragment => SymbolKind::Lexical,
        };
        self.grammar.rules.push(rule);
    }

    /// Adds a rule in place of all earlier ones of its name.
    pub(crate) fn redefine(&mut self, rule: Rule) {
        self.overrides.insert(rule.symbol, RuleId::from_index(self.grammar.rules.len()));
        self.define(rule);
    }

    pub(crate) fn set_start(&mut self, start: Start) {
        self.grammar.start = start;
    }

    /// Starts at a rule only because it comes first.
    pub(crate) fn imply_start(&mut self, first: SymbolId) {
        self.set_start(Start::Declared(vec![first]));
        self.grammar.is_start_implied = true;
    }

    /// Notes a name that stands as a token which the lexer never makes.
    pub(crate) fn add_unmade_token(&mut self, symbol: SymbolId) {
        self.grammar.unmade_tokens.push(symbol);
    }

    /// Marks a rule as in use although no sentence holds it, as whitespace is.
    pub(crate) fn add_root(&mut self, symbol: SymbolId) {
        self.grammar.roots.push(symbol);
    }

    /// The symbols get new ids here, so those that the reader still has mean nothing after it.
    pub(crate) fn finish(self) -> Grammar {
        let Self { mut grammar, overrides } = self;
        if !overrides.is_empty() {
            let is_current = |(id, rule): &(RuleId, &Rule)| {
                overrides.get(&rule.symbol).is_none_or(|first| id >= first)
            };
            grammar.rules =
                grammar.rules.iter().filter(is_current).map(|(_, rule)| *rule).collect();
        }
        renumber(&mut grammar);
        grammar.marks.sort_by_key(|marked| marked.expr);
        grammar.marked = grammar.marks.iter().map(|marked| marked.expr.index()).collect();
        let owners = grammar.rules.iter().map(|(id, rule)| (rule.symbol, id));
        grammar.rules_by_symbol = Lists::grouped(grammar.symbol_count(), owners);
        grammar
    }
}

/// Numbers the symbols in the order of their rules, and puts each alias's target in its place.
fn renumber(grammar: &mut Grammar) {
    let new = grammar.names.move_to_front(grammar.rules.values().iter().map(|rule| rule.symbol));
    let mut meant = new.clone();
    grammar.aliases.iter().for_each(|(&alias, &target)| meant[alias] = new[target]);
    for node in grammar.nodes.values_mut() {
        if let Node::Symbol(symbol) | Node::Mention(symbol) = node {
            *symbol = meant[*symbol];
        }
    }
    grammar.kinds.clone().iter().for_each(|(old, &kind)| grammar.kinds[new[old]] = kind);
    grammar.classes = grammar.classes.drain().map(|(old, set)| (new[old], set)).collect();
    grammar.declared_at = grammar.declared_at.drain().map(|(old, span)| (new[old], span)).collect();
    grammar.aliases =
        grammar.aliases.drain().map(|(alias, target)| (new[alias], new[target])).collect();
    let starts: Vec<&mut SymbolId> = match &mut grammar.start {
        Start::Open => Vec::new(),
        Start::Declared(symbols) | Start::Inferred(symbols, _) => symbols.iter_mut().collect(),
        Start::Together(counts) => counts.iter_mut().map(|(symbol, _)| symbol).collect(),
    };
    let heads = grammar.rules.values_mut().iter_mut().map(|rule| &mut rule.symbol);
    let listed = grammar.roots.iter_mut().chain(&mut grammar.unmade_tokens);
    heads.chain(starts).chain(listed).for_each(|symbol| *symbol = new[*symbol]);
}
