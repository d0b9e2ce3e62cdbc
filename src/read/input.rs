//! A file that has been read, with its imports: what questions are put to.

mod second_reading;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::directive::{self, Directive, Verb};
use super::{Engine, EngineName, Format, Guess, Neighbours, Reading, Script, abnf, engines};
use crate::base::text::code;
use crate::model::Model;
use crate::source::error::Error;
use crate::source::finding::Finding;
use crate::source::{Revision, SourceFile, Sources};

/// A grammar, a process system or a net, as far as it could be read.
pub(crate) struct Input {
    pub(crate) sources: Arc<Sources>,
    pub(crate) format: Format,
    /// The engine that was named, or that the text calls for.
    pub(crate) engine_name: Option<EngineName>,
    pub(crate) model: Model,
    /// What the reader found.
    pub(crate) findings: Vec<Finding>,
    pub(crate) guesses: Vec<Guess>,
    pub(crate) directives: Vec<Result<Directive, Finding>>,
    pub(crate) script: Option<Script>,
    /// The start that the caller asked for, in place of the file's.
    pub(crate) start: Vec<String>,
    /// How to read another version of it.
    pub(crate) options: ReadOptions,
}

/// How to read an [`Input`], where the defaults will not do.
#[derive(Clone, Debug, Default)]
pub(crate) struct ReadOptions {
    pub(crate) format: Option<Format>,
    pub(crate) engine: Option<EngineName>,
    /// The files may be of any formats, so that it is no error if the engine does not run one.
    pub(crate) mixes_formats: bool,
    pub(crate) start: Vec<String>,
    pub(crate) with: Vec<PathBuf>,
    /// Only for one run over many files, since it does not see a folder change.
    pub(crate) neighbours: Option<Neighbours>,
    pub(crate) fallback: Fallback,
}

/// What counts only where the file's own directives say nothing either.
#[derive(Clone, Debug, Default)]
pub(crate) struct Fallback {
    /// It is for the files that it runs.
    pub(crate) engine: Option<EngineName>,
    pub(crate) start: Vec<String>,
}

impl ReadOptions {
    pub(crate) fn mixing_formats(self) -> Self {
        Self { mixes_formats: true, ..self }
    }

    /// Reads a file.
    pub(crate) fn open(&self, path: impl AsRef<Path>) -> Result<Input, Error> {
        let path = path.as_ref();
        let mut sources = Sources::default();
        let file = sources.load(path).map_err(|error| Error::about(path, error))?;
        self.read(sources, &file)
    }

    /// Reads text as if it were the file at `path`.
    pub(crate) fn parse(
        &self,
        path: impl AsRef<Path>,
        text: impl Into<Vec<u8>>,
    ) -> Result<Input, Error> {
        let path = path.as_ref();
        let mut sources = Sources::default();
        let file = sources.add(path, text.into()).map_err(|error| Error::about(path, error))?;
        self.read(sources, &file)
    }

    pub(crate) fn read(&self, sources: Sources, file: &SourceFile) -> Result<Input, Error> {
        let first = self.read_as(self.format_of(file)?, sources.clone(), file)?;
        if self.format.is_some() {
            return Ok(first);
        }
        Ok(second_reading::choose(first, |format| self.read_as(format, sources, file).ok()))
    }

    fn read_as(&self, format: Format, sources: Sources, file: &SourceFile) -> Result<Input, Error> {
        let neighbours = self.neighbours.clone().unwrap_or_default();
        let mut reading = Reading { sources, neighbours, ..Reading::default() };
        let rules_in = |file: &SourceFile, reading: &mut Reading| match format {
            Format::Abnf => abnf::document::excerpt(file, reading)
                .map_err(|cause| Error::about(&file.path, cause)),
            _ => Ok(None),
        };
        let excerpt = rules_in(file, &mut reading)?;
        let file = excerpt.as_deref().unwrap_or(file);
        for path in &self.with {
            if reading.sources.store.is_folder(path) {
                reading.import_folders.push(path.clone());
            } else {
                let extra =
                    reading.sources.load(path).map_err(|cause| Error::about(path, cause))?;
                let rules = rules_in(&extra, &mut reading)?;
                reading.extra_files.push(rules.unwrap_or(extra));
            }
        }
        let mut directives = directive::scan(file, format.dialect());
        let directed = engines::directed(directives.iter().flatten(), format, &mut reading);
        let fallback = self.fallback.engine.filter(|engine| engine.format() == format);
        reading.engine = self.engine_for(format, file)?.or(directed).or(fallback);
        let model = reading.read(format, file);
        let Reading { sources, engine, mut findings, guesses, is_part, script, .. } = reading;
        if let Some(missing) = model.lacks()
            && !is_part
            && !findings.iter().any(Finding::spoils_model)
        {
            let message = match file.text.trim() {
                _ if file.is_excerpt() => "no ABNF is found in this document".into(),
                "" => format!("the file is empty, and has no {missing}"),
                _ => format!("the file has no {missing}"),
            };
            findings.push(Finding::syntax(file.span(0..0), message));
        }
        if sources.is_container(file) {
            directives.clear();
        }
        let others = sources
            .files()
            .iter()
            .filter(|&other| !other.holds(file.span(0..0)) && !sources.is_container(other));
        directives.extend(others.flat_map(|file| directive::scan(file, format.dialect())));
        directives.extend(script.iter().flat_map(Script::directives));
        let mut input = Input {
            sources: sources.into(),
            format,
            engine_name: engine,
            model,
            findings,
            guesses,
            directives,
            script,
            start: self.start.clone(),
            options: Self { neighbours: None, ..self.clone() },
        };
        if !input.is_start_chosen() {
            input.start.clone_from(&self.fallback.start);
        }
        Ok(input)
    }

    fn engine_for(&self, format: Format, file: &SourceFile) -> Result<Option<EngineName>, Error> {
        match self.engine.map(|engine| engine.running(format)).transpose() {
            Err(_) if self.mixes_formats => Ok(None),
            engine => engine.map_err(|cause| Error::about(&file.path, cause)),
        }
    }

    fn format_of(&self, file: &SourceFile) -> Result<Format, Error> {
        // A file that was asked for by name is read as its extension says, even if it does not look it.
        let by_name = Format::by_extension(&file.path).last();
        let engine = self.engine.filter(|_| !self.mixes_formats).or(self.fallback.engine);
        let by_engine = engine.map(EngineName::format);
        // XGrammar calls its grammars EBNF, so an engine that fits the text outweighs the extension.
        let fitting = by_engine.filter(|format| (format.dialect().recognises)(&file.text));
        let document = || abnf::document::is_evident(file).then_some(Format::Abnf);
        let by_content = || document().or_else(|| Format::detect(file));
        let told = self.format.or(fitting).or_else(by_content).or(by_name).or(by_engine);
        let plain_abnf = || abnf::Survey::of(&file.text).is_likely().then_some(Format::Abnf);
        told.or_else(plain_abnf).ok_or_else(|| {
            let cause = if file.text.trim().is_empty() {
                "it is empty"
            } else if file.path.ends_with("grammar.js") {
                "this is a program; name the `src/grammar.json` that `tree-sitter generate` writes"
            } else {
                "its format cannot be told; name it with `--from`"
            };
            Error::about(&file.path, cause)
        })
    }
}

impl Input {
    /// What was read. Of a document, that is the excerpt with its rules.
    pub(crate) fn main_file(&self) -> &SourceFile {
        let excerpt = self.sources.files().get(1).filter(|second| second.is_excerpt());
        excerpt.map_or(self.saved_file(), |excerpt| excerpt)
    }

    /// What was opened.
    pub(crate) fn saved_file(&self) -> &SourceFile {
        &self.sources.files()[0]
    }

    /// Whether it is a document with no grammar in it, which is a fault only if one was asked for.
    pub(crate) fn is_only_prose(&self) -> bool {
        let has_fault_in_rules =
            |finding: &Finding| finding.primary.span != self.main_file().span(0..0);
        if !self.main_file().is_excerpt() {
            return self.format == Format::Abnf && abnf::document::is_other_text(self.main_file());
        }
        self.model.lacks().is_some() && !self.findings.iter().any(has_fault_in_rules)
    }

    pub(crate) fn engine(&self) -> &'static Engine {
        self.engine_name.map_or(&self.format.dialect().engine, EngineName::engine)
    }

    pub(crate) fn error(&self, message: impl std::fmt::Display) -> Error {
        Error::about(&self.main_file().path, message)
    }

    /// The same file, with all that it imports, as git has it at a revision. Each file goes by
    /// the name `REVISION:PATH`.
    pub(crate) fn at_revision(&self, name: &str) -> Result<Self, Error> {
        let path = &self.main_file().path;
        let store = Arc::new(Revision::holding(path, name).map_err(|cause| self.error(cause))?);
        let then =
            |cause: &dyn std::fmt::Display| Error::new(format!("at {}, {cause}", code(name)));
        let mut sources = Sources::of(store.clone());
        let file = sources.load(path).map_err(|cause| then(&self.error(cause)))?;
        let input = self.options.read(sources, &file).map_err(|error| then(&error))?;
        let mut renamed = Sources::of(store);
        renamed
            .append_as(&input.sources, |path| format!("{name}:{}", path.display()).into())
            .map_err(|cause| self.error(cause))?;
        Ok(Self { sources: renamed.into(), ..input })
    }

    /// Whether the caller or a directive names the start.
    pub(crate) fn is_start_chosen(&self) -> bool {
        !self.start.is_empty() || self.own_directives(Verb::Start).next().is_some()
    }

    /// The directives of one kind. Those of an imported file speak of that file by itself.
    pub(crate) fn own_directives(&self, verb: Verb) -> impl Iterator<Item = &Directive> {
        let own = self.directives.iter().flatten().filter(|directive| {
            self.main_file().holds(directive.span)
                || self.script.as_ref().is_some_and(|script| script.file.holds(directive.span))
                || self.format == Format::Ccs
        });
        own.filter(move |directive| directive.verb == verb)
    }
}
