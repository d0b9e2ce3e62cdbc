//! What questions are put to.

use std::path::Path;
use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::effort::Effort;
use super::parse::{Access, Parser};
use crate::model::CharSet;
use crate::read::{Input, ReadOptions};
use crate::source::error::Error;
use crate::translate::System;

/// The nets that are kept for later questions have at most about this size between them.
const KEPT_SIZE: usize = 1 << 21;

const KEPT_PARSERS: usize = 16;

/// Reads the second file of a question, from the path among its arguments.
type Opener<'a> = Box<dyn Fn(&Path) -> Result<Arc<Input>, Error> + 'a>;

/// A net, with what each answer about it owns up to. Finding either takes a pass over the source.
pub(crate) struct Translation<'a> {
    pub(crate) system: System<'a>,
    pub(super) assumptions: Vec<String>,
}

/// One input, and all else that its questions need. They share its translations.
pub(crate) struct Inquiry<'a> {
    pub(crate) input: &'a Input,
    pub(crate) effort: &'a Effort,
    /// The start that was asked for, in place of the file's.
    pub(crate) start: Vec<String>,
    pub(crate) open_other: Opener<'a>,
    /// Where the texts to parse are.
    pub(crate) access: Access,
    /// By their start.
    parsers: FxHashMap<Vec<String>, Rc<Parser<'a>>>,
    /// By their start, and the characters that they tell apart.
    translations: FxHashMap<(Vec<String>, Vec<char>), Rc<Translation<'a>>>,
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
            access: Access::default(),
            parsers: FxHashMap::default(),
            translations: FxHashMap::default(),
            kept_size: 0,
        }
    }

    /// The net from the start, with a place for each of the `characters` apart from its class.
    pub(super) fn translation(
        &mut self,
        characters: Vec<char>,
    ) -> Result<Rc<Translation<'a>>, Error> {
        let key = (self.start.clone(), characters);
        if let Some(kept) = self.translations.get(&key) {
            return Ok(kept.clone());
        }
        if self.kept_size > KEPT_SIZE {
            self.translations.clear();
            self.kept_size = 0;
        }
        let atoms = key.1.iter().copied().map(CharSet::of).collect();
        let system = System::starting_at(self.input, &self.start, atoms)?;
        self.kept_size += system.net.size();
        let translation = Rc::new(Translation { assumptions: system.assumptions(), system });
        self.translations.insert(key, translation.clone());
        Ok(translation)
    }

    /// The grammar, prepared for texts from the start.
    pub(super) fn parser(&mut self) -> Result<Rc<Parser<'a>>, Error> {
        if let Some(kept) = self.parsers.get(&self.start) {
            return Ok(kept.clone());
        }
        if self.parsers.len() == KEPT_PARSERS {
            self.parsers.clear();
        }
        let parser = Rc::new(Parser::new(self.input, &self.start, self.effort.clone())?);
        self.parsers.insert(self.start.clone(), parser.clone());
        Ok(parser)
    }
}
