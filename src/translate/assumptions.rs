//! What answers own up to.

use super::System;
use crate::base::text::{code, listed};
use crate::model::Model;
use crate::read::Assumption;

impl System<'_> {
    /// All that was guessed or read approximately on the way to a net.
    pub(crate) fn assumptions(&self) -> Vec<String> {
        let located = |Assumption { text, span }: &Assumption| {
            format!("{text} (line {})", self.input.sources.line(*span))
        };
        let translated = self.assumptions.iter().cloned();
        translated
            .chain(self.on_undefined())
            .chain(self.input.assumptions.iter().map(located))
            .collect()
    }

    /// What the undefined names are taken for, if there are any.
    fn on_undefined(&self) -> Option<String> {
        let (names, meaning): (Vec<&str>, _) = match &self.input.model {
            Model::Grammar(grammar) => {
                let is_empty = self.input.engine().undefined_derives_nothing;
                let meaning = if is_empty { "derive nothing" } else { "be one terminal" };
                (grammar.undefined().map(|symbol| grammar.name(symbol)).collect(), meaning)
            }
            Model::Processes(model) => {
                let definitions = model.current_definitions();
                let undefined = model.names.ids().filter(|&process| definitions[process].is_none());
                (undefined.map(|process| &model.names[process]).collect(), "be 0")
            }
            Model::Net(_) => return None,
        };
        let verb = match names.len() {
            0 => return None,
            1 => "is undefined, and is",
            _ => "are undefined, and each is",
        };
        Some(format!("{} {verb} taken to {meaning}", listed(names.into_iter().map(code), "and")))
    }
}
