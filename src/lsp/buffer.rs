//! A file as the editor has it.

use std::path::{Path, PathBuf};

use gen_lsp_types::{self as lsp, Range, Uri};
use serde::Deserialize;

use super::diagnostics;
use super::position::{Locator, offset_in};
use crate::config::{self, Configs};
use crate::lint::{self, Levels};
use crate::question::Effort;
use crate::read::directive::Verb;
use crate::read::{Format, Input, ReadOptions, Script};
use crate::source::diagnostic::Diagnostic;
use crate::source::error::Error;
use crate::source::uri;

/// The parameters of `didOpen`. The protocol's own type would drop a file for want of a version.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Opened {
    pub(super) text_document: Item,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Item {
    pub(super) uri: Uri,
    version: Option<i32>,
    language_id: Option<String>,
    #[serde(default)]
    text: String,
}

/// The parameters of `didChange`. The protocol's own type would take a change with a malformed
/// range for one with no range, which replaces all the text.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Changed {
    pub(super) text_document: Item,
    content_changes: Vec<Change>,
}

#[derive(Deserialize)]
struct Change {
    range: Option<Range>,
    text: String,
}

pub(super) struct Buffer<'a> {
    /// As the editor spells it.
    pub(super) uri: Uri,
    pub(super) version: Option<i32>,
    pub(super) text: String,
    /// It has changed since it was checked, or its imports may have.
    pub(super) is_stale: bool,
    path: PathBuf,
    flags: &'a ReadOptions,
    /// The flags, with what the configuration said at the last check.
    options: ReadOptions,
    /// What it was last read as, or else what the editor takes it for.
    format: Option<Format>,
    /// `None` while the text cannot be read at all.
    pub(super) checked: Option<Checked>,
}

pub(super) struct Checked {
    pub(super) input: Input,
    pub(super) diagnostics: Vec<Diagnostic>,
}

impl<'a> Buffer<'a> {
    pub(super) fn new(item: Item, flags: &'a ReadOptions) -> Self {
        let Item { uri, version, language_id, text } = item;
        let format = language_id.as_deref().and_then(Format::named);
        Self {
            path: uri::path(uri.as_ref()),
            uri,
            version,
            text,
            flags,
            options: flags.clone(),
            format,
            is_stale: true,
            checked: None,
        }
    }

    pub(super) fn change(&mut self, changed: Changed) {
        self.is_stale = true;
        self.version = changed.text_document.version;
        for Change { range, text } in changed.content_changes {
            match range.map(|range| [range.start, range.end].map(|end| offset_in(&self.text, end)))
            {
                Some([start, end]) => self.text.replace_range(start..end.max(start), &text),
                None => self.text = text,
            }
        }
    }

    /// Reads a text as if it were this file's. One that is half typed stays in its format.
    pub(super) fn read(&self, text: &str) -> Result<Input, Error> {
        self.options.parse(&self.path, text).or_else(|error| match self.format {
            None => Err(error),
            format => ReadOptions { format, ..self.options.clone() }.parse(&self.path, text),
        })
    }

    /// Returns the diagnostics to show.
    pub(super) fn check(&mut self, effort: &Effort) -> Vec<lsp::Diagnostic> {
        (self.is_stale, self.checked) = (false, None);
        match self.checked_anew(effort) {
            Ok(checked) => {
                let locator = Locator::new(&self.uri, &self.text, &checked.input);
                let published = diagnostics::published(&locator, &checked.diagnostics);
                self.checked = Some(checked);
                published
            }
            Err(_) if self.format.or(Format::by_extension(&self.path).next()).is_none() => {
                Vec::new()
            }
            Err(error) => vec![diagnostics::failure(error)],
        }
    }

    /// The configuration is read each time, since not every editor tells of a change to it.
    fn checked_anew(&mut self, effort: &Effort) -> Result<Checked, Error> {
        let settings = Configs::default().of_file(&self.path)?;
        self.options = settings.options(self.flags);
        let input = self.read(&self.text)?;
        self.format = Some(input.format);
        let diagnostics = if settings.is_excluded || input.is_only_prose() {
            Vec::new()
        } else {
            lint::check_in_place(&input, &settings.levels(&Levels::default()), effort)?
        };
        Ok(Checked { input, diagnostics })
    }

    /// Whether a check may come out differently now that something else on the disk has changed.
    pub(super) fn may_depend_on(&self, path: &Path) -> bool {
        let depends = |Checked { input, .. }: &Checked| {
            // A file of its format may be an import that was missing, or may import this one.
            Format::by_extension(path).any(|format| format == input.format)
                || path.is_dir()
                || [config::FILE_NAME, Script::NAME].iter().any(|name| path.ends_with(name))
                || input.sources.files().iter().any(|file| file.path.starts_with(path))
                // A question may be about a second file, in any format.
                || input.own_directives(Verb::Expect).next().is_some()
        };
        path != self.path && self.checked.as_ref().is_none_or(depends)
    }
}
