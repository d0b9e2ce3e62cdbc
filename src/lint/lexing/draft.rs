//! A text that is being written, with the state in which it leaves the lexer.

use super::stages::Stage;
use crate::base::id::ids;
use crate::model::ModeId;
use crate::translate::text::ModeChange;

/// Modes beneath so many others are forgotten, so that there are only so many stacks.
const DEEPEST_MODES: usize = 8;

/// A text, as far as it is written.
#[derive(Clone, Default)]
pub(crate) struct Draft {
    pub(crate) text: String,
    /// Where the last match begins, and the mode that the lexer was in there.
    pub(crate) last: (usize, ModeId),
    pub(super) place: Place,
}

/// All that a text means for what comes after it.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Place {
    /// The earlier tokens that could still grow.
    pub(super) growing: Vec<Stage>,
    pub(super) modes: Modes,
}

#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Modes {
    pub(super) current: ModeId,
    outer: Vec<ModeId>,
    /// Any mode may lie beneath the outer ones.
    is_bottomless: bool,
}

impl Draft {
    /// Lets any text follow, even one that an earlier token will swallow.
    pub(crate) fn loosened(mut self) -> Self {
        self.place.growing.clear();
        self
    }

    pub(super) fn within(mode: ModeId) -> Self {
        let modes = Modes { current: mode, outer: Vec::new(), is_bottomless: true };
        Self { place: Place { growing: Vec::new(), modes }, ..Self::default() }
    }

    pub(super) fn is_between_tokens(&self) -> bool {
        self.last.0 == self.text.len()
    }
}

impl Modes {
    /// All that a change can lead to, among so many modes.
    pub(super) fn after(mut self, change: ModeChange, count: usize) -> Vec<Self> {
        match change {
            ModeChange::Set(mode) => self.current = mode,
            ModeChange::Push(mode) => {
                self.outer.push(std::mem::replace(&mut self.current, mode));
                if self.outer.len() > DEEPEST_MODES {
                    self.outer.remove(0);
                    self.is_bottomless = true;
                }
            }
            ModeChange::Pop => match self.outer.pop() {
                Some(mode) => self.current = mode,
                None => {
                    let modes = ids(if self.is_bottomless { count } else { 0 });
                    return modes.map(|current| Self { current, ..self.clone() }).collect();
                }
            },
        }
        vec![self]
    }
}
