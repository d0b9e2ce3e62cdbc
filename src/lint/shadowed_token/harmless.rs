//! What tells that a token which never wins is not missed.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::{Loss, terminal_of};
use crate::base::budget::{Budget, Stop};
use crate::base::graph::shortest_path;
use crate::base::id::Lists;
use crate::grammar::{Item, Symbol, TerminalId, VariableId};
use crate::lint::lexing::{Lexing, Sentences};
use crate::model::ModeId;
use crate::question::parse::{Destiny, MakerId};
use crate::source::SourceFile;

/// Whether it would only skip something within a mode, as of a string, where that is content. So
/// it is with blanks that it would hand over as a token from outside.
pub(super) fn is_kept_as_content(lexing: &Lexing, loss: &Loss) -> bool {
    let own = lexing.maker(loss.loser);
    let is_borrowed_blank = own.token != Some(own.symbol) && loss.text.trim().is_empty();
    (own.destiny == Destiny::Hidden || is_borrowed_blank)
        && own.mode != ModeId::default()
        && own.mode_changes.is_empty()
        && loss.rivals.iter().all(|&rival| lexing.maker(rival).can_be_shown())
}

/// Whether the rules that ask for it are all in no sentence, which another lint reports.
pub(super) fn is_used_in_vain(lexing: &Lexing, sentences: &Sentences, loss: &Loss) -> bool {
    let (own, terminal) = (lexing.maker(loss.loser), terminal_of(lexing, sentences, loss.loser));
    lexing.is_used(own)
        && own.can_be_shown()
        && own.mode_changes.is_empty()
        && terminal.is_none_or(|own| sentences.uses[own].is_empty())
}

/// The names in some grammars, and in lower case what they have in quotes.
pub(super) struct Mentions {
    names: FxHashSet<String>,
    quoted: FxHashSet<String>,
}

impl Mentions {
    pub(super) fn of(files: &[Arc<SourceFile>]) -> Self {
        let is_gap = |own: char| !own.is_alphanumeric() && own != '_';
        let names = FxHashSet::from_iter(files.iter().flat_map(|file| file.text.split(is_gap)));
        let quoted = files.iter().flat_map(|file| file.text.split('\''));
        Self {
            names: names.into_iter().map(String::from).collect(),
            quoted: quoted.map(str::to_ascii_lowercase).collect(),
        }
    }

    pub(super) fn cover(&self, name: &str, text: &str) -> bool {
        self.names.contains(name) || self.quoted.contains(&text.to_ascii_lowercase())
    }
}

/// For each variable, its alternatives that are one symbol.
pub(super) struct StandIns(Lists<VariableId, Item>);

impl StandIns {
    pub(super) fn new(sentences: &Sentences) -> Self {
        let items = sentences.items.iter().map(|&(_, item)| item);
        let alone = items.filter(|&item| is_alone(sentences, item));
        let count = sentences.syntax.productions.variable_count;
        Self(Lists::grouped(count, alone.map(|item| (sentences.head(item), item))))
    }

    /// Whether each use of the loser is a bare alternative, beside which each rival can stand alone.
    pub(super) fn cover(
        &self,
        lexing: &Lexing,
        sentences: &Sentences,
        loss: &Loss,
        budget: &Budget,
    ) -> Result<bool, Stop> {
        let terminal = |maker: MakerId| {
            terminal_of(lexing, sentences, maker).filter(|_| lexing.maker(maker).can_be_shown())
        };
        let uses = terminal(loss.loser).map_or(&[][..], |own| &sentences.uses[own]);
        for &item in uses {
            if !is_alone(sentences, item) || !lexing.grammar.marks(sentences.node(item)).is_empty()
            {
                return Ok(false);
            }
            for &rival in &loss.rivals {
                let Some(rival) = terminal(rival) else { return Ok(false) };
                if !self.derives(sentences, sentences.head(item), rival, budget)? {
                    return Ok(false);
                }
            }
        }
        Ok(!uses.is_empty())
    }

    fn derives(
        &self,
        sentences: &Sentences,
        variable: VariableId,
        terminal: TerminalId,
        budget: &Budget,
    ) -> Result<bool, Stop> {
        let mut steps = 0;
        let alternatives = |symbol: Symbol| {
            let all = symbol.variable().map_or(&[][..], |own| &self.0[own]);
            steps += 1 + all.len();
            all.iter().map(|own| ((), sentences.syntax.productions.bodies[own.production][0]))
        };
        let is_goal = |own| own == Symbol::Terminal(terminal);
        let way = shortest_path([Symbol::Variable(variable)], alternatives, is_goal);
        budget.spend(steps).map(|()| way.is_some())
    }
}

fn is_alone(sentences: &Sentences, item: Item) -> bool {
    matches!(sentences.sides(item), ([], []))
}
