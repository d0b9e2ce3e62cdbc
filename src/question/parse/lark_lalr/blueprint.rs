//! The contextual lexer laid open. A maker has the number of its pattern.

use std::collections::BTreeSet;
use std::rc::Rc;

use super::LarkLalrParser;
use super::contexts::Lineup;
use super::ranking::rankings;
use crate::base::budget::{Budget, Stop};
use crate::base::id::{Id, IdVec};
use crate::grammar::lexer::{PatternId, Program, Scanner};
use crate::grammar::lr::Parser;
use crate::question::parse::{
    Blueprint, Design, Destiny, Lookout, Maker, MakerId, Manner, Menu, Syntax,
};
use crate::translate::text::{LarkTerminal, LrGrammar};

impl Blueprint for LarkLalrParser<'_> {
    fn design(&self) -> Design {
        let maker = |(id, own): (PatternId, &LarkTerminal)| {
            let destiny = if own.is_ignored { Destiny::Hidden } else { Destiny::Shown };
            // A literal that an `%ignore` spells too has given way to that.
            let token = (self.lexer.ids[&own.symbol] == id).then_some(own.symbol);
            Maker { token, ..Maker::of(self.grammar, own.symbol, own.entry, destiny) }
        };
        Design {
            makers: self.lexer.terminals.iter().map(maker).collect(),
            manner: Manner::BacksUp,
            goes_by_mode: false,
            cure: "give it a higher priority, as in `NAME.3: …`, to rank it above",
        }
    }

    fn program(&self) -> &Program {
        &self.lexer.program
    }

    fn syntax(&self, makers: &IdVec<MakerId, Maker>) -> Syntax<'_> {
        let LrGrammar { table, map, .. } = &self.parser.own;
        Syntax::new((&table.productions, table.root), map, makers)
    }

    fn menus(&self, allowed: &[MakerId], budget: &Budget) -> Result<Vec<Menu>, Stop> {
        let patterns =
            BTreeSet::from_iter(allowed.iter().map(|own| PatternId::from_index(own.index())));
        let (one, other) = rankings(&Vec::from_iter(patterns), self.grammar, &self.lexer);
        let maker = |own: &PatternId| MakerId::from_index(own.index());
        let scanner = &mut Scanner::default();
        let menu = |ranking: Vec<_>| {
            let Lineup { tried, keywords } = Lineup::new(&ranking, &self.lexer, scanner, budget)?;
            Ok(Menu {
                tried: tried.iter().map(maker).collect(),
                keywords: keywords
                    .iter()
                    .map(|(own, string)| (maker(own), maker(string)))
                    .collect(),
            })
        };
        [one].into_iter().chain(other).map(menu).collect()
    }

    fn lookout<'a>(&'a self, budget: &'a Budget) -> Result<Option<Lookout<'a>>, Stop> {
        let table = &self.parser.own.table;
        Ok(Some(Box::new(move |row| {
            'entries: for &entry in table.entries() {
                let mut parser = Parser::new(table, entry, false, budget);
                for &terminal in row {
                    if !parser.feed(terminal)? {
                        continue 'entries;
                    }
                }
                return Ok(BTreeSet::from_iter(table.terminals(parser.state()))
                    .into_iter()
                    .collect());
            }
            Ok(Rc::default())
        })))
    }
}
