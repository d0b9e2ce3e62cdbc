//! What questions are put to.

use std::path::Path;
use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::effort::Effort;
use crate::model::CharSet;
use crate::read::{Input, ReadOptions};
use crate::source::error::Error;
use crate::translate::System;

/// The nets that are kept for later questions have at most about this size between them.
const KEPT_SIZE: usize = 1 << 21;

/// Reads the second file of a question, from the path among its arguments.
type Opener<'a> = Box<dyn Fn(&Path) -> Result<Arc<Input>, Error> + 'a>;

/// One input, and all else that its questions need. They share its translations.
pub(crate) struct Inquiry<'a> {
    pub(crate) input: &'a Input,
    pub(crate) effort: &'a Effort,
    /// The start that was asked for, in place of the file's.
    pub(crate) start: Vec<String>,
    pub(crate) open_other: Opener<'a>,
    /// By their start, and the characters that they tell apart.
    systems: FxHashMap<(Vec<String>, Vec<char>), Rc<System<'a>>>,
    kept_size: usize,
}

impl<'a> Inquiry<'a> {
    /// From the start that the input was opened with. A second file is read with no options.
    pub(crate) fn new(input: &'a Input, effort: &'a Effort) -> Self {
        Self {
            input,
            effort,
            start: input.start.clone(),
            open_other: Box::new(|path| ReadOptions::default().open(path).map(Arc::new)),
            systems: FxHashMap::default(),
            kept_size: 0,
        }
    }

    /// The net from the start, with a place for each of the `characters` apart from its class.
    pub(super) fn system(&mut self, characters: Vec<char>) -> Result<Rc<System<'a>>, Error> {
        let key = (self.start.clone(), characters);
        if let Some(system) = self.systems.get(&key) {
            return Ok(system.clone());
        }
        if self.kept_size > KEPT_SIZE {
            self.systems.clear();
            self.kept_size = 0;
        }
        let atoms = key.1.iter().copied().map(CharSet::of).collect();
        let system = Rc::new(System::starting_at(self.input, &self.start, atoms)?);
        self.kept_size += system.net.size();
        self.systems.insert(key, system.clone());
        Ok(system)
    }
}
