//! The tokens that tree-sitter takes out of a grammar's rules, and its lexer for them.

use rustc_hash::FxHashMap;

use crate::base::budget::{Stop, within_memory};
use crate::base::id::{Id, IdVec};
use crate::base::text::code;
use crate::grammar::TerminalId;
use crate::grammar::lexer::{Address, Discipline, Instruction, PatternId, Program};
use crate::model::{
    Authorship, Expr, ExprId, Grammar, Mark, Named, Presence, Rule, SymbolId, SymbolKind,
};
use crate::source::Span;
use crate::translate::text::patterns::{PatternCompiler, Spelling};
use crate::translate::text::{ProductionMap, Terminal};

/// Tokens of one spelling are the same only if the lexer is told the same about them.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Key {
    symbol: SymbolId,
    is_immediate: bool,
    precedence: Option<i64>,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct TokenKind {
    /// The rule that is just this token, or else its spelling.
    pub(crate) symbol: SymbolId,
    pub(crate) span: Span,
    /// `None` if it has no pattern. That of [`TerminalId::END`] takes separators and no more.
    pub(crate) entry: Option<Address>,
    pub(crate) is_string: bool,
    pub(crate) is_immediate: bool,
    pub(crate) has_precedence: bool,
    pub(crate) is_external: bool,
}

pub(crate) struct Lexicon {
    /// A pattern has the number of its terminal.
    pub(crate) program: Program,
    pub(crate) kinds: IdVec<TerminalId, TokenKind>,
    pub(crate) word: Option<TerminalId>,
    pub(crate) reserved: Vec<Vec<TerminalId>>,
    pub(crate) extra_tokens: Vec<TerminalId>,
    pub(super) extra_rules: Vec<SymbolId>,
    /// The rules that are tokens, and the externals.
    pub(super) by_name: FxHashMap<SymbolId, TerminalId>,
    by_key: FxHashMap<Key, TerminalId>,
}

impl Lexicon {
    /// It gives `map` its terminals. None of the `starts` becomes a token.
    pub(super) fn new(
        grammar: &Grammar,
        starts: &[SymbolId],
        map: &mut ProductionMap,
    ) -> Result<Self, Stop> {
        let mut this = Self {
            program: Program::new(Discipline::Furthest),
            kinds: IdVec::filled(map.terminals.len(), TokenKind::default()),
            word: None,
            reserved: Vec::new(),
            extra_tokens: Vec::new(),
            extra_rules: Vec::new(),
            by_name: FxHashMap::default(),
            by_key: FxHashMap::default(),
        };
        let keys = this.extract(grammar, starts);
        let declarations = &grammar.declarations;
        for named in &declarations.externals {
            if let Some(symbol) = grammar.resolve(named)
                && grammar.kind(symbol) == SymbolKind::Token
            {
                let kind = TokenKind { symbol, ..TokenKind::default() };
                this.by_name.insert(symbol, this.kinds.push(kind));
            }
            if let Some(own) = this.named(grammar, named) {
                this.kinds[own] =
                    TokenKind { span: named.span, is_external: true, ..this.kinds[own] };
            }
        }
        for kind in &this.kinds.values()[map.terminals.len()..] {
            map.terminals.push(Terminal::Token(kind.symbol));
        }
        this.word = declarations.word.as_ref().and_then(|word| this.named(grammar, word));
        for (_, words) in &declarations.reserved {
            this.reserved.push(words.iter().filter_map(|own| this.named(grammar, own)).collect());
        }
        let separators = this.sort_extras(grammar)?;
        this.compile(grammar, &keys, &separators)?;
        Ok(this)
    }

    /// The token that a node of a rule spells out.
    pub(super) fn spelt_at(&self, grammar: &Grammar, expr: ExprId) -> Option<TerminalId> {
        self.by_key.get(&key(grammar, expr)?).copied()
    }

    fn named(&self, grammar: &Grammar, named: &Named) -> Option<TerminalId> {
        let symbol = grammar.resolve(named)?;
        let plain = Key { symbol, is_immediate: false, precedence: None };
        self.by_name.get(&symbol).or_else(|| self.by_key.get(&plain)).copied()
    }

    /// Numbers the tokens of the rules in use, in the order of the source.
    fn extract(&mut self, grammar: &Grammar, starts: &[SymbolId]) -> Vec<Key> {
        let in_use = grammar.reachable_from(starts.iter().chain(&grammar.roots).copied());
        let is_used =
            |rule: &&Rule| rule.authorship == Authorship::Written && in_use.contains(rule.symbol);
        let rules = grammar.rules.values().iter().filter(is_used);
        let (mut keys, mut uses, mut stack) = (Vec::new(), FxHashMap::default(), Vec::new());
        for rule in rules.clone() {
            grammar.walk(rule.body, &mut stack, |expr| {
                let Some(key @ Key { symbol, .. }) = key(grammar, expr) else { return };
                let terminal = *self.by_key.entry(key).or_insert_with(|| {
                    keys.push(key);
                    self.kinds.push(TokenKind {
                        symbol,
                        span: grammar.span(expr),
                        is_string: grammar.kind(symbol) == SymbolKind::Literal,
                        is_immediate: key.is_immediate,
                        has_precedence: key.precedence.is_some_and(|own| own != 0),
                        ..TokenKind::default()
                    })
                });
                *uses.entry(terminal).or_insert(0usize) += 1;
            });
        }
        // A rule that is one token, which is written nowhere else, gives the token its name.
        for rule in rules.filter(|rule| !starts.contains(&rule.symbol)) {
            let Some(terminal) = self.spelt_at(grammar, rule.body) else { continue };
            let is_bare = grammar.marks(rule.body).iter().all(|marked| {
                use Mark::{Associativity, Immediate, LexicalPrecedence};
                matches!(marked.mark, Immediate | LexicalPrecedence(_) | Associativity(_))
            });
            let kind = &mut self.kinds[terminal];
            let would_hide_a_string = kind.is_string && rule.presence == Presence::Hidden;
            if is_bare && uses[&terminal] == 1 && !would_hide_a_string {
                (kind.symbol, kind.span) = (rule.symbol, rule.name_span);
                self.by_name.insert(rule.symbol, terminal);
            }
        }
        keys
    }

    /// Notes the extras that are tokens or rules. The others are separators.
    fn sort_extras<'a>(&mut self, grammar: &'a Grammar) -> Result<Vec<Spelling<'a>>, Stop> {
        let mut separators = Vec::new();
        for named in &grammar.declarations.skipped {
            let symbol = grammar.resolve(named).map(|symbol| (symbol, grammar.kind(symbol)));
            match (self.named(grammar, named), symbol) {
                (Some(token), _) => self.extra_tokens.push(token),
                _ if named.is_literal => separators.push(Spelling::Text(&named.text)),
                (_, Some((own, SymbolKind::Lexical))) => separators.push(spelling(grammar, own)),
                (_, Some((own, SymbolKind::Variable))) => self.extra_rules.push(own),
                _ => {
                    let extra = code(&named.text);
                    return Err(Stop::Beyond(format!("the extra {extra} is no token or rule")));
                }
            }
        }
        Ok(separators)
    }

    fn compile(
        &mut self,
        grammar: &Grammar,
        keys: &[Key],
        separators: &[Spelling],
    ) -> Result<(), Stop> {
        let mut compiler = PatternCompiler::new(grammar, Discipline::Furthest);
        let nothing = compiler.any_of(Vec::new());
        self.kinds[TerminalId::END].entry = Some(compiler.separators(separators, nothing));
        for key in keys {
            let terminal = self.by_key[key];
            let pattern = PatternId::from_index(terminal.index());
            let precedence = key.precedence.unwrap_or(0);
            let own = compiler.ranked(spelling(grammar, key.symbol), precedence, pattern);
            let entry = if key.is_immediate { own } else { compiler.separators(separators, own) };
            self.kinds[terminal].entry = Some(entry);
            within_memory(entry.index().saturating_mul(128))?;
        }
        self.program = compiler.finish();
        let is_refused = |own: &_| matches!(own, Instruction::Check(..) | Instruction::Unknown(_));
        match self.program.instructions.values().iter().any(is_refused) {
            true => Err(Stop::Beyond("a pattern has syntax that tree-sitter refuses".into())),
            false => Ok(()),
        }
    }
}

fn key(grammar: &Grammar, expr: ExprId) -> Option<Key> {
    let Expr::Symbol(symbol) = grammar.expr(expr) else { return None };
    let mut key = Key { symbol, is_immediate: false, precedence: None };
    for marked in grammar.marks(expr) {
        match marked.mark {
            Mark::Immediate => key.is_immediate = true,
            Mark::LexicalPrecedence(precedence) => key.precedence = Some(precedence),
            _ => {}
        }
    }
    matches!(grammar.kind(symbol), SymbolKind::Literal | SymbolKind::Lexical).then_some(key)
}

fn spelling(grammar: &Grammar, token: SymbolId) -> Spelling<'_> {
    match grammar.rules_of(token).first() {
        Some(&rule) => Spelling::Pattern(grammar.rules[rule].body),
        None => Spelling::Text(grammar.name(token)),
    }
}
