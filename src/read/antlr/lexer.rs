//! Modes, channels, and the commands after `->`.

use pest::iterators::Pair;

use super::rules::Walk;
use super::syntax::Rule;
use super::{Reader, Unit};
use crate::model::{Command, Mark, ModeId, Named};

const DEFAULT_MODE: &str = "DEFAULT_MODE";

impl Reader {
    /// The mode that a `mode` line opens, or opens again.
    pub(super) fn mode(&mut self, line: Pair<Rule>, unit: &Unit) -> ModeId {
        let Some(name) = line.into_inner().next().map(|name| unit.named(name.as_str())) else {
            return ModeId::default();
        };
        let modes = &mut self.builder.declarations().modes;
        if modes.is_empty() {
            let first = modes.push(Named::name(DEFAULT_MODE, unit.file.span(0..0)));
            self.modes.insert(DEFAULT_MODE.into(), first);
        }
        *self.modes.entry(name.text.clone()).or_insert_with(|| modes.push(name))
    }
}

impl Walk<'_> {
    pub(super) fn command(&mut self, call: Pair<Rule>) -> Option<Mark> {
        let mut words = call.into_inner().filter(|part| part.as_rule() != Rule::close);
        let name = words.next()?.as_str();
        let operand = words.next().map(|word| Named::name(word.as_str(), self.span(&word)));
        // ANTLR finds a command under either case of its first letter.
        Some(Mark::Command(match (name, operand) {
            ("skip" | "Skip", None) => Command::Skip,
            ("more" | "More", None) => Command::More,
            ("popMode" | "PopMode", None) => Command::PopMode,
            ("type" | "Type", Some(token)) => Command::Type(token),
            ("channel" | "Channel", Some(channel)) => Command::Channel(channel),
            ("mode" | "Mode", Some(mode)) => Command::Mode(mode),
            ("pushMode" | "PushMode", Some(mode)) => Command::PushMode(mode),
            _ => return None,
        }))
    }
}
