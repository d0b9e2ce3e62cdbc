//! Which parser a question is about, and how its table is made.

use rustc_hash::FxHashMap;

use super::ParserKind;
use crate::base::budget::{Budget, Stop};
use crate::base::parallel::with_reader_stack;
use crate::grammar::ambiguity::{Conclusion, decide};
use crate::grammar::lr::{Checker, Construction};
use crate::model::{Expr, Grammar, SymbolId, Tables};
use crate::question::parse::tree_sitter_referee;
use crate::read::{Input, Parsing};
use crate::translate::text::{LrDraft, LrGrammar, Ranked, TreeSitterGrammar, starts_in_lexer};

/// A parser generator with its own productions, and its own way to settle conflicts.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Generator {
    Bison,
    Lark,
    TreeSitter,
}

#[derive(Clone, Copy)]
pub(crate) struct Plan<'a> {
    pub(super) input: &'a Input,
    pub(super) grammar: &'a Grammar,
    starts: &'a [SymbolId],
    pub(super) generator: Option<Generator>,
    pub(crate) parser: ParserKind,
}

impl<'a> Plan<'a> {
    /// With no `parser`, it is for that of the engine.
    pub(crate) fn new(
        input: &'a Input,
        grammar: &'a Grammar,
        starts: &'a [SymbolId],
        parser: Option<ParserKind>,
    ) -> Self {
        let generator = match input.engine().parsing {
            _ if starts_in_lexer(grammar, starts) || parser == Some(ParserKind::Ll1) => None,
            Parsing::Bison => Some(Generator::Bison),
            Parsing::LarkLalr | Parsing::LarkEarley => Some(Generator::Lark),
            Parsing::TreeSitter => Some(Generator::TreeSitter),
            _ => None,
        };
        let parser = parser.unwrap_or(match (generator, grammar.declarations.tables) {
            (Some(Generator::TreeSitter), _) | (_, Some((Tables::Canonical, _))) => ParserKind::Lr1,
            (_, Some((Tables::Ielr, _))) => ParserKind::Ielr,
            (_, Some((Tables::Lalr, _)) | None) => ParserKind::Lalr,
        });
        Self { input, grammar, starts, generator, parser }
    }

    /// The smallest table that has the parser's conflicts.
    pub(super) fn construction(&self) -> Construction {
        match self.parser {
            ParserKind::Lr0 => Construction::Lr0,
            ParserKind::Slr => Construction::Slr,
            ParserKind::Lalr if self.generator == Some(Generator::Lark) => Construction::Generous,
            ParserKind::Lalr | ParserKind::Ll1 => Construction::Lalr,
            ParserKind::Ielr => Construction::Ielr,
            ParserKind::Lr1 => Construction::Lr1,
        }
    }

    /// Where the productions are not what the engine works with, how they differ.
    pub(crate) fn assumption(&self) -> Option<&'static str> {
        let grammar = self.grammar;
        if self.parser == ParserKind::Ll1 {
            let ranks = matches!(self.input.engine().parsing, Parsing::Antlr | Parsing::TreeSitter)
                || !grammar.declarations.levels.is_empty();
            return ranks.then_some("precedence plays no part");
        }
        let is_group = |&own: &_| matches!(grammar.expr(own), Expr::Choice(_));
        let has_parts = |own| {
            matches!(grammar.expr(own), Expr::Repeat(_))
                || grammar.children(own).iter().any(is_group)
        };
        (self.generator.is_none() && grammar.exprs().any(has_parts))
            .then_some("each group, option and repetition is a rule of its own")
    }

    pub(super) fn build(
        &self,
        construction: Construction,
        budget: &Budget,
    ) -> Result<LrGrammar, Stop> {
        if self.generator != Some(Generator::TreeSitter) {
            return self.draft(construction, budget)?.finish(budget);
        }
        let Self { grammar, starts, .. } = *self;
        let mut own = with_reader_stack(|| TreeSitterGrammar::new(grammar, starts, budget))?;
        let mut rules = own.take_table(grammar, construction, budget)?;
        rules.table.arbitrate(tree_sitter_referee(grammar, own), budget)?;
        Ok(rules)
    }

    fn draft(&self, construction: Construction, budget: &Budget) -> Result<LrDraft<'a>, Stop> {
        let (Self { grammar, starts, .. }, engine) = (*self, self.input.engine());
        let mut draft = with_reader_stack(|| match (self.generator, self.parser) {
            (Some(Generator::Bison), _) => LrDraft::of_bison(grammar, starts),
            (Some(Generator::Lark), _) => LrDraft::of_lark(grammar, starts, budget),
            (Some(Generator::TreeSitter), _) => {
                Err(Stop::Beyond("tree-sitter's precedences are beyond the checker".into()))
            }
            (None, ParserKind::Ll1) => LrDraft::top_down(grammar, engine, starts, budget),
            (None, _) => LrDraft::bottom_up(grammar, engine, starts, budget),
        })?;
        draft.method.construction = construction;
        Ok(draft)
    }

    /// Whether it is proved that no sentence of the rules, as they are written, has two derivations.
    pub(super) fn is_unambiguous(&self, budget: &Budget) -> bool {
        let Self { input, grammar, starts, .. } = *self;
        let is_proved =
            |own: Ranked<'_>| matches!(decide(&own.rules, budget), Conclusion::Unambiguous(_));
        !starts_in_lexer(grammar, starts)
            && input.engine().parsing != Parsing::TreeSitter
            && with_reader_stack(|| Ranked::as_written(grammar, input.engine(), starts, budget))
                .is_ok_and(is_proved)
    }

    /// Whether the parser has a conflict on its way through these tokens, which `verify` checks.
    pub(crate) fn meets_conflict(&self, tokens: &[String], budget: &Budget) -> Result<bool, Stop> {
        let LrDraft { productions, root, map, method, .. } =
            self.draft(self.construction(), budget)?;
        let names = map.terminals.iter().map(|(id, own)| (own.name(self.grammar), id));
        let ids = FxHashMap::from_iter(names);
        let input = Vec::from_iter(tokens.iter().map_while(|name| ids.get(name).copied()));
        Checker::new(&productions, root, map.terminals.len(), &method, budget)?
            .meets_conflict(&input, budget)
    }
}
