//! Patterns for a [`RankedScanner`](crate::grammar::lexer::RankedScanner).

use super::PatternCompiler;
use crate::base::id::Id;
use crate::grammar::lexer::{Address, Instruction, PatternId};
use crate::model::{CharSet, ExprId};

/// What a token or a separator matches.
#[derive(Clone, Copy)]
pub(crate) enum Spelling<'a> {
    Text(&'a str),
    Pattern(ExprId),
}

impl PatternCompiler<'_> {
    /// The entry of a pattern with a precedence.
    pub(crate) fn ranked(
        &mut self,
        spelling: Spelling,
        precedence: i64,
        pattern: PatternId,
    ) -> Address {
        let accept = self.program.add(Instruction::Accept(pattern));
        let entry = self.spell(spelling, accept);
        self.rank_since(accept.index(), precedence);
        entry
    }

    /// The entry of any number of separators, which go on at `then`.
    pub(crate) fn separators(&mut self, separators: &[Spelling], then: Address) -> Address {
        let entry = self.program.reserve();
        let ways = separators.iter().map(|&own| self.spell(own, entry)).chain([then]).collect();
        self.program.instructions[entry] = Instruction::Fork(ways);
        let added = entry.index()..self.program.instructions.len();
        self.program.separators.extend(added.map(Address::from_index));
        entry
    }

    /// Gives a precedence to the instructions from the `first` on, unless they have their own.
    pub(super) fn rank_since(&mut self, first: usize, precedence: i64) {
        for address in (first..self.program.instructions.len()).map(Address::from_index) {
            self.program.precedences.entry(address).or_insert(precedence);
        }
    }

    fn spell(&mut self, spelling: Spelling, then: Address) -> Address {
        match spelling {
            Spelling::Text(text) => {
                text.chars().rfold(then, |then, own| self.take(CharSet::of(own), then))
            }
            Spelling::Pattern(expr) => self.compile(expr, then),
        }
    }
}
