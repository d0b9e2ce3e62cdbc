//! ANTLR's lexer, which needs no parser. The productions are made only if they are asked for.

use std::cell::OnceCell;

use super::{Blueprint, Design, Destiny, Maker, MakerId, Manner, Syntax};
use crate::base::budget::{Budget, Stop};
use crate::base::id::IdVec;
use crate::grammar::lexer::{Program, Scanner};
use crate::model::{Expr, Grammar, SymbolId, ZeroWidth};
use crate::question::parse::Token;
use crate::question::parse::tokenise::Tokens;
use crate::read::Engine;
use crate::translate::text::{Alphabet, ContextFree, Flattening, Lexer, LexerRule, Predicates};

pub(crate) struct AntlrBlueprint<'a> {
    grammar: &'a Grammar,
    engine: &'a Engine,
    starts: Vec<SymbolId>,
    lexer: Lexer,
    rules: OnceCell<ContextFree<'a>>,
}

impl<'a> AntlrBlueprint<'a> {
    pub(crate) fn new(grammar: &'a Grammar, engine: &'a Engine, starts: &[SymbolId]) -> Self {
        let lexer = Lexer::of_rules(grammar);
        Self { grammar, engine, starts: starts.into(), lexer, rules: OnceCell::new() }
    }
}

impl Blueprint for AntlrBlueprint<'_> {
    fn design(&self) -> Design {
        let (grammar, mut stack) = (self.grammar, Vec::new());
        let maker = |&LexerRule { entry, mode, span, pattern }: &LexerRule| {
            let effect = &self.lexer.effects[pattern];
            let mut has_code = effect.is_unknown;
            for &rule in grammar.rules_of(effect.rule) {
                grammar.walk(grammar.rules[rule].body, &mut stack, |expr| {
                    has_code |= grammar.expr(expr) == Expr::ZeroWidth(ZeroWidth::Action);
                });
            }
            let destiny = match effect {
                _ if effect.wants_more => Destiny::Joined,
                _ if effect.is_skipped || effect.hides == Some(true) => Destiny::Hidden,
                _ if has_code => Destiny::Either,
                _ => Destiny::Shown,
            };
            let (symbol, token) = (effect.rule, effect.token);
            let mode_changes = effect.mode_changes.clone();
            Maker { symbol, span, entry, token, destiny, is_lazy: false, mode, mode_changes }
        };
        Design {
            makers: self.lexer.in_order.iter().map(maker).collect(),
            manner: Manner::BacksUp,
            goes_by_mode: true,
            cure: "move its rule above",
        }
    }

    fn program(&self) -> &Program {
        &self.lexer.program
    }

    fn syntax(&self, makers: &IdVec<MakerId, Maker>) -> Syntax<'_> {
        let Self { grammar, engine, starts, rules, .. } = self;
        let ContextFree { productions, root, map, .. } = rules.get_or_init(|| {
            let flattening = Flattening::new(grammar, engine, Alphabet::Tokens, Predicates::Hold);
            ContextFree::new(flattening, starts)
        });
        Syntax::new((productions, *root), map, makers)
    }

    fn tokenise(&self, text: &str, budget: &Budget) -> Result<Option<Vec<Token>>, Stop> {
        let tokens = Tokens::new(&self.lexer, &mut Scanner::default(), text, budget)?;
        Ok(tokens.failure.is_none().then(|| tokens.listed()))
    }
}
