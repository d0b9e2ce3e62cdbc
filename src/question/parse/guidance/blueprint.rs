//! llguidance's lexer laid open.

use std::collections::BTreeSet;

use super::GuidedParser;
use crate::base::budget::{Budget, Stop};
use crate::base::id::IdVec;
use crate::grammar::lexer::Program;
use crate::question::parse::{
    Blueprint, Design, Destiny, Lookout, Maker, MakerId, Manner, Syntax, expecting,
};

impl Blueprint for GuidedParser<'_> {
    fn design(&self) -> Design {
        let maker = |token| {
            let entry = *self.lexemes.entries.get(&token)?;
            let destiny =
                if self.ignored.contains(&token) { Destiny::Hidden } else { Destiny::Shown };
            let is_lazy = self.lazy.contains(&token);
            Some(Maker { is_lazy, ..Maker::of(self.parser.grammar, token, entry, destiny) })
        };
        let tokens = BTreeSet::from_iter(self.parser.tokens().chain(self.ignored.iter().copied()));
        let followed = tokens.into_iter().filter(|token| !self.unfollowed.contains(token));
        Design {
            makers: followed.filter_map(maker).collect(),
            manner: Manner::NeverBacksUp,
            goes_by_mode: false,
            cure: "take its texts out of",
        }
    }

    fn program(&self) -> &Program {
        &self.lexemes.program
    }

    fn syntax(&self, makers: &IdVec<MakerId, Maker>) -> Syntax<'_> {
        Syntax::new((&self.parser.table.productions, self.parser.root), &self.parser.map, makers)
    }

    fn lookout<'a>(&'a self, budget: &'a Budget) -> Result<Option<Lookout<'a>>, Stop> {
        expecting(&self.parser.table, self.parser.root, budget).map(Some)
    }
}
