//! A file as the editor has it.

use std::path::Path;

use serde_json::Value;

use super::position::offset_in;
use crate::lint::Levels;
use crate::question::Effort;
use crate::read::Format;
use crate::read::{Input, ReadOptions};
use crate::source::diagnostic::Diagnostic;

pub(super) struct Buffer {
    text: String,
    /// The format that the editor takes it for.
    language: Option<Format>,
    pub(super) version: Value,
    /// `None` while the text is of no known format.
    pub(super) checked: Option<Checked>,
}

pub(super) struct Checked {
    pub(super) input: Input,
    pub(super) diagnostics: Vec<Diagnostic>,
}

impl Buffer {
    /// From the parameters of `didOpen`.
    pub(super) fn opened(params: &Value) -> Option<Self> {
        let item = &params["textDocument"];
        Some(Self {
            text: item["text"].as_str()?.into(),
            language: item["languageId"].as_str().and_then(Format::named),
            version: item["version"].clone(),
            checked: None,
        })
    }

    /// Applies the parameters of `didChange`. A change with no range replaces all the text.
    pub(super) fn change(&mut self, params: &Value) -> Option<()> {
        self.version = params["textDocument"]["version"].clone();
        for change in params["contentChanges"].as_array()? {
            let range =
                match ["start", "end"].map(|end| offset_in(&self.text, &change["range"][end])) {
                    [Some(start), Some(end)] => start..end.max(start),
                    _ => 0..self.text.len(),
                };
            self.text.replace_range(range, change["text"].as_str()?);
        }
        Some(())
    }

    pub(super) fn check(
        &self,
        path: &Path,
        options: &ReadOptions,
        effort: &Effort,
    ) -> Option<Checked> {
        let parse = |options: &ReadOptions| options.parse(path, self.text.as_str()).ok();
        // A file that was recognised stays in its format while it is half typed.
        let known = self.checked.as_ref().map(|last| last.input.format).or(self.language);
        let input = parse(options)
            .or_else(|| parse(&ReadOptions { format: Some(known?), ..options.clone() }))?;
        let diagnostics = crate::lint::check(&input, &Levels::default(), effort).ok()?;
        Some(Checked { input, diagnostics })
    }
}
