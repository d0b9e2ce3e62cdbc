//! A lexer that cuts a whole text into tokens before any parser sees them, by the longest match.

use rustc_hash::FxHashMap;

use super::PatternCompiler;
use crate::base::id::{Id, IdVec};
use crate::grammar::lexer::{Address, Discipline, PatternId, Program};
use crate::model::{CharSet, Command, Grammar, Layer, Mark, Marked, ModeId, Named, SymbolId};
use crate::source::Span;

pub(crate) struct Lexer {
    pub(crate) program: Program,
    /// The rules of each mode, in the order in which they win a tie.
    pub(crate) modes: IdVec<ModeId, Vec<Address>>,
    pub(crate) effects: IdVec<PatternId, Effect>,
    /// The entry of each token's own rule, with its mode and its place in the source.
    pub(crate) rules: FxHashMap<SymbolId, (Address, ModeId, Span)>,
    /// All its literals and rules, in the order in which they win a tie.
    pub(crate) in_order: Vec<LexerRule>,
}

pub(crate) struct LexerRule {
    pub(crate) entry: Address,
    pub(crate) mode: ModeId,
    pub(crate) span: Span,
    /// That of its last alternative. ANTLR allows commands only where there is one.
    pub(crate) pattern: PatternId,
}

/// What a lexer does when an alternative of one of its rules has matched.
#[derive(Clone, Debug, Default)]
pub(crate) struct Effect {
    /// The token whose rule it is.
    pub(crate) rule: SymbolId,
    /// The token that it makes. `None` if no parser rule can name that.
    pub(crate) token: Option<SymbolId>,
    pub(crate) is_skipped: bool,
    /// The text is the start of the next token.
    pub(crate) wants_more: bool,
    /// Whether it hides the token from the parser, if it says.
    pub(crate) hides: Option<bool>,
    pub(crate) mode_changes: Vec<ModeChange>,
    /// A command names something that the grammar does not have.
    pub(crate) is_unknown: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ModeChange {
    Set(ModeId),
    Push(ModeId),
    Pop,
}

impl Lexer {
    /// The grammar's own lexer: the literals of its parser rules, and then its lexical rules.
    pub(crate) fn of_rules(grammar: &Grammar) -> Self {
        let declarations = &grammar.declarations;
        let mut this = Self::with_modes(declarations.modes.len());
        let mut compiler = PatternCompiler::new(grammar, Discipline::Longest);
        for literal in &declarations.literal_tokens {
            let Some(token) = grammar.token_named(literal) else { continue };
            let set = if declarations.literal_tokens_ignore_case {
                CharSet::in_either_case
            } else {
                CharSet::of
            };
            let entry = compiler
                .string(literal.text.chars().map(set), this.effects.push(Effect::making(token)));
            this.add_rule(token, entry, ModeId::default(), literal.span);
        }
        for rule in grammar.rules.values().iter().filter(|rule| rule.layer == Layer::Token) {
            // Alternatives are patterns of their own only if they may do different things.
            let parts = grammar.alternatives(rule.body);
            let are_alike = parts.clone().all(|own| grammar.marks(own).is_empty());
            let parts = parts.filter(|_| !are_alike).chain(are_alike.then_some(rule.body));
            let entries = parts.map(|alternative| {
                // The commands after one group of alternatives are on the whole body.
                let shared = if alternative == rule.body { &[] } else { grammar.marks(rule.body) };
                let effect = Effect::of(
                    grammar,
                    rule.symbol,
                    grammar.marks(alternative).iter().chain(shared),
                );
                compiler.pattern(alternative, this.effects.push(effect))
            });
            let entries = entries.collect();
            this.add_rule(rule.symbol, compiler.any_of(entries), rule.mode, rule.name_span);
        }
        Self { program: compiler.finish(), ..this }
    }

    /// A lexer for these words, each a token, with any white space between them.
    pub(crate) fn of_words<'w>(
        grammar: &Grammar,
        words: impl Iterator<Item = (&'w str, SymbolId)>,
    ) -> Self {
        let mut this = Self::with_modes(1);
        let mut compiler = PatternCompiler::new(grammar, Discipline::Longest);
        for (word, token) in words.filter(|(word, _)| !word.is_empty()) {
            let pattern = this.effects.push(Effect::making(token));
            this.modes[ModeId::default()]
                .push(compiler.string(word.chars().map(CharSet::of), pattern));
        }
        let blank = this.effects.push(Effect { is_skipped: true, ..Effect::default() });
        this.modes[ModeId::default()]
            .push(compiler.string([CharSet::white_space()].into_iter(), blank));
        Self { program: compiler.finish(), ..this }
    }

    fn with_modes(count: usize) -> Self {
        Self {
            program: Program::new(Discipline::Longest),
            modes: IdVec::filled(count.max(1), Vec::new()),
            effects: IdVec::default(),
            rules: FxHashMap::default(),
            in_order: Vec::new(),
        }
    }

    fn add_rule(&mut self, token: SymbolId, entry: Address, mode: ModeId, span: Span) {
        self.modes[mode].push(entry);
        let last = self.effects.ids().next_back();
        self.in_order.extend(last.map(|pattern| LexerRule { entry, mode, span, pattern }));
        self.rules.entry(token).or_insert((entry, mode, span));
    }
}

impl Effect {
    fn making(token: SymbolId) -> Self {
        Self { rule: token, token: Some(token), ..Self::default() }
    }

    fn of<'m>(grammar: &Grammar, rule: SymbolId, marks: impl Iterator<Item = &'m Marked>) -> Self {
        let mut this = Self::making(rule);
        for marked in marks {
            let Mark::Command(command) = &marked.mark else { continue };
            let mut change_mode = |change: Option<ModeChange>| {
                this.mode_changes.extend(change);
                this.is_unknown |= change.is_none();
            };
            match command {
                Command::Mode(name) => change_mode(mode(grammar, name).map(ModeChange::Set)),
                Command::PushMode(name) => change_mode(mode(grammar, name).map(ModeChange::Push)),
                Command::PopMode => change_mode(Some(ModeChange::Pop)),
                Command::Channel(name) => {
                    this.hides = Some(!matches!(&*name.text, "0" | "DEFAULT_TOKEN_CHANNEL"))
                }
                // These three all set the type of the token, so the last one counts.
                Command::Skip => (this.is_skipped, this.wants_more) = (true, false),
                Command::More => (this.is_skipped, this.wants_more) = (false, true),
                Command::Type(name) => {
                    (this.is_skipped, this.wants_more) = (false, false);
                    this.token = grammar.resolve(name);
                    this.is_unknown |= name
                        .text
                        .trim_start_matches("T__")
                        .starts_with(|first: char| first.is_ascii_digit());
                }
            }
        }
        this
    }
}

fn mode(grammar: &Grammar, name: &Named) -> Option<ModeId> {
    let modes = &grammar.declarations.modes;
    let by_number = || {
        name.text.parse().ok().filter(|&number| number < modes.len().max(1)).map(ModeId::from_index)
    };
    let by_name = modes.iter().find(|(_, own)| own.text == name.text).map(|(id, _)| id);
    by_name.or_else(by_number).or((&*name.text == "DEFAULT_MODE").then(ModeId::default))
}
