//! The dynamic lexer laid open: each terminal is a menu of its own.

use super::DynamicParser;
use crate::base::budget::{Budget, Stop};
use crate::base::id::IdVec;
use crate::grammar::lexer::Program;
use crate::question::parse::{Blueprint, Design, Destiny, Maker, MakerId, Manner, Menu, Syntax};
use crate::translate::text::LarkTerminal;

impl Blueprint for DynamicParser<'_> {
    fn design(&self) -> Design {
        let maker = |own: &LarkTerminal| {
            let destiny = if own.is_ignored { Destiny::Either } else { Destiny::Shown };
            Maker::of(self.parser.grammar, own.symbol, own.entry, destiny)
        };
        Design {
            makers: self.terminals.terminals.values().iter().map(maker).collect(),
            manner: Manner::BacksUp,
            goes_by_mode: false,
            cure: "",
        }
    }

    fn program(&self) -> &Program {
        &self.terminals.program
    }

    fn syntax(&self, makers: &IdVec<MakerId, Maker>) -> Syntax<'_> {
        Syntax::new((&self.parser.table.productions, self.parser.root), &self.parser.map, makers)
    }

    fn menus(&self, allowed: &[MakerId], _: &Budget) -> Result<Vec<Menu>, Stop> {
        Ok(allowed.chunks(1).map(Menu::of).collect())
    }
}
