//! tree-sitter's lexer laid open. A maker has the number of its terminal.

use super::lexing::{Keywords, ranked};
use crate::base::budget::{Budget, Stop};
use crate::base::id::{Id, IdVec, Lists};
use crate::grammar::lexer::Program;
use crate::grammar::{TerminalId, VariableId, earley};
use crate::model::{Grammar, SymbolId};
use crate::question::parse::{
    Blueprint, Design, Destiny, Lookout, Maker, MakerId, Manner, Menu, Syntax, expecting,
};
use crate::translate::text::{Lexicon, TreeSitterGrammar};

pub(crate) struct TreeSitterBlueprint<'a> {
    own: TreeSitterGrammar<'a>,
    keywords: Keywords,
    table: earley::Table,
    root: VariableId,
}

impl<'a> TreeSitterBlueprint<'a> {
    /// There is at least one start.
    pub(crate) fn new(
        grammar: &'a Grammar,
        starts: &[SymbolId],
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let own = TreeSitterGrammar::new(grammar, starts, budget)?;
        let productions = own.canonical.productions.clone();
        Ok(Self {
            keywords: Keywords::new(&own.lexicon, budget)?,
            root: productions.heads[own.roots[0]],
            table: earley::Table::new(productions)?,
            own,
        })
    }

    fn has_pattern(&self, terminal: TerminalId) -> bool {
        let kind = &self.own.lexicon.kinds[terminal];
        terminal != TerminalId::END && kind.entry.is_some() && !kind.is_external
    }
}

fn maker_of(terminal: TerminalId) -> MakerId {
    MakerId::from_index(terminal.index())
}

impl Blueprint for TreeSitterBlueprint<'_> {
    fn design(&self) -> Design {
        let Lexicon { kinds, extra_tokens, .. } = &self.own.lexicon;
        let maker = |terminal| {
            let kind = &kinds[terminal];
            let is_extra = extra_tokens.contains(&terminal) && kind.entry.is_some();
            Maker {
                symbol: kind.symbol,
                span: kind.span,
                // That of the end matches nothing.
                entry: kind.entry.or(kinds[TerminalId::END].entry).unwrap_or_default(),
                token: self.has_pattern(terminal).then_some(kind.symbol),
                destiny: if is_extra { Destiny::Either } else { Destiny::Shown },
                ..Maker::default()
            }
        };
        Design {
            makers: kinds.ids().map(maker).collect(),
            manner: Manner::Ranked,
            goes_by_mode: false,
            cure: "wrap it in `token(prec(1, …))`, to rank it above",
        }
    }

    fn program(&self) -> &Program {
        &self.own.lexicon.program
    }

    fn syntax(&self, _: &IdVec<MakerId, Maker>) -> Syntax<'_> {
        let map = &self.own.map;
        let made = map.terminals.ids().filter(|&own| self.has_pattern(own));
        let makers = Lists::grouped(map.terminals.len(), made.map(|own| (own, maker_of(own))));
        Syntax { productions: &self.table.productions, root: self.root, map, makers }
    }

    fn menus(&self, allowed: &[MakerId], _: &Budget) -> Result<Vec<Menu>, Stop> {
        let Self { own: TreeSitterGrammar { lexicon, .. }, keywords, .. } = self;
        let valid = Vec::from_iter(allowed.iter().map(|own| TerminalId::from_index(own.index())));
        let in_order = |tokens: Vec<_>| ranked(lexicon, tokens).0.into_iter().map(maker_of);
        let plain = Menu::of(&Vec::from_iter(in_order(valid.clone())));
        let (words, mut others): (Vec<_>, Vec<_>) =
            valid.iter().partition(|&&own| keywords.all.contains(own));
        let Some(word) = lexicon.word.filter(|_| !words.is_empty()) else { return Ok(vec![plain]) };
        others.push(word);
        let by_word = Menu {
            tried: in_order(others).collect(),
            keywords: in_order(words).map(|keyword| (maker_of(word), keyword)).collect(),
        };
        let may_be_plain = keywords.has_rivals && !valid.contains(&word);
        Ok([by_word].into_iter().chain(may_be_plain.then_some(plain)).collect())
    }

    fn lookout<'a>(&'a self, budget: &'a Budget) -> Result<Option<Lookout<'a>>, Stop> {
        expecting(&self.table, self.root, budget).map(Some)
    }
}
