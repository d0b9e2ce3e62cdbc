//! Reads a `cfpn.toml`, and reports all that is wrong with it at its place.

use std::borrow::Cow;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::globs::{Globs, glob};
use crate::base::suggest::unknown;
use crate::base::text::{code, floor_boundary, listed};
use crate::lint::{LINTS, Levels};
use crate::read::{EngineName, Format, pasted};
use crate::source::diagnostic::{Diagnostic, Severity};
use crate::source::error::Error;
use crate::source::finding::Finding;
use crate::source::{Disk, Files, SourceFile, Sources};

const TOP_KEYS: [&str; 3] = ["exclude", "lints", "files"];
const SECTION_KEYS: [&str; 6] = ["glob", "format", "engine", "start", "with", "lints"];

#[derive(Default)]
pub(super) struct Table {
    pub(super) exclude: Globs,
    pub(super) levels: Levels,
    pub(super) sections: Vec<Section>,
}

/// One `[[files]]`.
#[derive(Default)]
pub(super) struct Section {
    pub(super) globs: Globs,
    pub(super) format: Option<Format>,
    pub(super) engine: Option<EngineName>,
    pub(super) start: Option<Vec<String>>,
    pub(super) with: Option<Vec<PathBuf>>,
    pub(super) levels: Levels,
}

type Value<'a> = Spanned<DeValue<'a>>;

pub(super) fn file(path: &Path) -> Result<Table, Error> {
    let mut sources = Sources::default();
    let file = sources.load(path).map_err(|error| Error::about(path, error))?;
    let mut reader = Reader { file: &file, faults: Vec::new() };
    match DeTable::parse(&file.text) {
        Ok(top) => {
            let table = reader.top(top.get_ref());
            if reader.faults.is_empty() {
                return Ok(table);
            }
        }
        Err(error) => reader.fault(error.span().unwrap_or(0..0), error.message()),
    }
    reader.faults.iter_mut().for_each(|fault| pasted::point_out(fault, &sources));
    reader.faults.sort_by_key(|fault| fault.primary.span);
    let sources = Arc::new(sources);
    let diagnose = |fault| Diagnostic::error(fault, sources.clone());
    Err(Error::of(reader.faults.into_iter().map(diagnose).collect()))
}

struct Reader<'a> {
    file: &'a SourceFile,
    faults: Vec<Finding>,
}

impl Reader<'_> {
    fn top(&mut self, entries: &DeTable<'_>) -> Table {
        let mut table = Table::default();
        for (key, value) in entries {
            match &**key.get_ref() {
                "exclude" => table.exclude = self.globs(value),
                "lints" => table.levels = self.levels(value),
                "files" => {
                    table.sections = each(value).iter().map(|one| self.section(one)).collect()
                }
                _ => self.unknown_key(key, &TOP_KEYS),
            }
        }
        table
    }

    fn section(&mut self, value: &Value<'_>) -> Section {
        let mut section = Section::default();
        let Some(entries) = self.table(value) else { return section };
        let earlier = self.faults.len();
        for (key, value) in entries {
            match &**key.get_ref() {
                "glob" => section.globs = self.globs(value),
                "format" => section.format = self.word(value, format),
                "engine" => section.engine = self.word(value, EngineName::named),
                "start" => section.start = Some(self.words(value, |name| Ok(name.into()))),
                "with" => {
                    let file = self.file;
                    section.with = Some(self.words(value, |path| beside(file, path)));
                }
                "lints" => section.levels = self.levels(value),
                _ => self.unknown_key(key, &SECTION_KEYS),
            }
        }
        if let Some((engine, format)) = section.engine.zip(section.format)
            && let Err(message) = engine.running(format)
        {
            self.fault(value.span(), message);
        }
        // A key that is unknown may be meant as this one.
        if self.faults.len() == earlier && !entries.keys().any(|key| key.get_ref() == "glob") {
            self.fault(value.span(), "this needs a `glob`, to say which files it is for");
        }
        section
    }

    fn levels(&mut self, value: &Value<'_>) -> Levels {
        let mut levels = Levels::default();
        for (name, value) in self.table(value).into_iter().flatten() {
            let level = self.word(value, level).flatten();
            if let Err(message) = levels.set(name.get_ref(), level) {
                self.fault(name.span(), message);
            }
        }
        levels
    }

    fn globs(&mut self, value: &Value<'_>) -> Globs {
        let globs = Globs::new(&self.words(value, glob));
        globs.map_err(|message| self.fault(value.span(), message)).unwrap_or_default()
    }

    fn table<'v, 'i>(&mut self, value: &'v Value<'i>) -> Option<&'v DeTable<'i>> {
        let table = value.get_ref().as_table();
        if table.is_none() {
            self.fault(value.span(), "this must be a table");
        }
        table
    }

    /// What a string means.
    fn word<T>(
        &mut self,
        value: &Value<'_>,
        read: impl Fn(&str) -> Result<T, String>,
    ) -> Option<T> {
        let text = value.get_ref().as_str().ok_or_else(|| "this must be a string".into());
        text.and_then(read).map_err(|message| self.fault(value.span(), message)).ok()
    }

    /// What a string means, or each in an array.
    fn words<T>(&mut self, value: &Value<'_>, read: impl Fn(&str) -> Result<T, String>) -> Vec<T> {
        each(value).iter().filter_map(|one| self.word(one, &read)).collect()
    }

    fn unknown_key(&mut self, key: &Spanned<Cow<'_, str>>, known: &[&str]) {
        let name = &**key.get_ref();
        let message = if SECTION_KEYS.contains(&name) {
            format!("{} belongs under `[[files]]`", code(name))
        } else if TOP_KEYS.contains(&name) {
            format!("{} belongs at the top, before any table", code(name))
        } else if LINTS.iter().any(|lint| lint.code.name() == name) {
            format!("{} belongs under `[lints]`", code(name))
        } else {
            unknown("key", name, known.iter().map(|&key| key.into()))
        };
        let note =
            format!("the keys here are {}", listed(known.iter().map(|key| code(key)), "and"));
        self.faults.push(Finding::syntax(self.file.span(key.span()), message).note(note));
    }

    fn fault(&mut self, range: Range<usize>, message: impl Into<String>) {
        // The parser of TOML may point into a character.
        let text = &self.file.text;
        let start = floor_boundary(text, range.start);
        let end = (range.end..text.len()).find(|&at| text.is_char_boundary(at));
        self.faults
            .push(Finding::syntax(self.file.span(start..end.unwrap_or(text.len())), message));
    }
}

/// The elements of an array, or else the value itself.
fn each<'v, 'i>(value: &'v Value<'i>) -> &'v [Value<'i>] {
    value.get_ref().as_array().map_or(std::slice::from_ref(value), |array| &array[..])
}

fn format(name: &str) -> Result<Format, String> {
    let known = Format::ALL.iter().map(|format| format.name().into());
    Format::named(name).ok_or_else(|| unknown("format", name, known))
}

fn level(name: &str) -> Result<Option<Severity>, String> {
    let meant = match name {
        "allow" => return Ok(None),
        "warn" => return Ok(Some(Severity::Warning)),
        "deny" => return Ok(Some(Severity::Error)),
        "off" | "ignore" => "allow",
        "error" => "deny",
        _ => {
            return Err(unknown(
                "level",
                name,
                ["warn", "allow", "deny"].into_iter().map(Cow::from),
            ));
        }
    };
    Err(unknown("level", name, [meant.into()].into_iter()))
}

/// A path from the folder of the configuration. It is refused unless it can be read without waiting.
fn beside(config: &SourceFile, path: &str) -> Result<PathBuf, String> {
    let joined = config.path.with_file_name(path);
    if Disk.is_file(&joined) || Disk.is_folder(&joined) {
        Ok(joined)
    } else {
        Err(format!("there is no file or folder {}", code(path)))
    }
}
