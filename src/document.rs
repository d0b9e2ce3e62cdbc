//! A file that has been read, with its imports: what questions are put to.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::diagnostic::Diagnostic;
use crate::directive::{self, Directive, Verb};
use crate::error::Error;
use crate::finding::Finding;
use crate::model::{CharSet, Model};
use crate::net::PlaceId;
use crate::question::name;
use crate::read::{Assumption, Engine, Format, Importers, Reading};
use crate::source::{SourceFile, Sources, Span};
use crate::text::{code, listed};
use crate::translate::grammar::find_rule;
use crate::translate::{System, Way, unknown};

/// A grammar, a process system or a net.
///
/// A file with syntax errors still opens, so that [`check`](Self::check) can list them.
/// [`ask`](Self::ask) refuses it.
pub struct Document {
    pub(crate) sources: Arc<Sources>,
    pub(crate) format: Format,
    pub(crate) model: Model,
    /// What the reader found.
    pub(crate) findings: Vec<Finding>,
    pub(crate) assumptions: Vec<Assumption>,
    pub(crate) directives: Vec<Result<Directive, Finding>>,
    /// The start that the caller asked for, in place of the file's.
    pub(crate) start: Vec<String>,
}

/// How to read a [`Document`], where the defaults will not do.
///
/// ```
/// let document = cfpn::Options::new().format(cfpn::Format::Cfg).start("B").parse("two.cfg", "A -> a A\nB -> b")?;
/// assert_eq!(document.ask(&cfpn::Question::empty())?.verdict(), cfpn::Verdict::No);
/// # Ok::<(), cfpn::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Options {
    pub(crate) format: Option<Format>,
    pub(crate) start: Vec<String>,
    pub(crate) with: Vec<PathBuf>,
    /// Only for one run over many files, since it does not see a folder change.
    pub(crate) importers: Option<Importers>,
}

impl Options {
    /// The format by the extension and then the content, and the file's own start.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads the file as this format.
    #[must_use]
    pub fn format(mut self, format: Format) -> Self {
        self.format = Some(format);
        self
    }

    /// Starts at this rule or process. Several rules are alternatives, and several processes run in parallel.
    #[must_use]
    pub fn start(mut self, name: impl Into<String>) -> Self {
        self.start.push(name.into());
        self
    }

    /// Adds a file of more rules, or a folder in which to look for imports.
    #[must_use]
    pub fn with(mut self, path: impl Into<PathBuf>) -> Self {
        self.with.push(path.into());
        self
    }

    /// Reads a file.
    ///
    /// # Errors
    ///
    /// If it is missing, too large or not text, or if its format cannot be told.
    pub fn open(&self, path: impl AsRef<Path>) -> Result<Document, Error> {
        let path = path.as_ref();
        let mut sources = Sources::default();
        let file = sources.load(path).map_err(|error| Error::about(path, error))?;
        self.read(sources, &file)
    }

    /// Reads text as if it were the file at `path`.
    ///
    /// # Errors
    ///
    /// As for [`Self::open`].
    pub fn parse(
        &self,
        path: impl AsRef<Path>,
        text: impl Into<Vec<u8>>,
    ) -> Result<Document, Error> {
        let path = path.as_ref();
        let mut sources = Sources::default();
        let file = sources.add(path, text.into()).map_err(|error| Error::about(path, error))?;
        self.read(sources, &file)
    }

    pub(crate) fn read(&self, sources: Sources, file: &SourceFile) -> Result<Document, Error> {
        let format = self.format_of(file)?;
        let importers = self.importers.clone().unwrap_or_default();
        let mut reading = Reading { sources, importers, ..Reading::default() };
        for path in &self.with {
            if path.is_dir() {
                reading.import_folders.push(path.clone());
            } else {
                let extra =
                    reading.sources.load(path).map_err(|cause| Error::about(path, cause))?;
                reading.extra_files.push(extra);
            }
        }
        let model = reading.read(format, file);
        let Reading { sources, mut findings, assumptions, is_part, .. } = reading;
        if let Some(missing) = model.lacks()
            && !is_part
            && !findings.iter().any(Finding::spoils_model)
        {
            let state = if file.text.trim().is_empty() { "is empty, and " } else { "" };
            let message = format!("the file {state}has no {missing}");
            findings.push(Finding::syntax(file.span(0..0), message));
        }
        let files = sources.files().iter();
        let directives = files.flat_map(|file| directive::scan(file, format.dialect())).collect();
        Ok(Document {
            sources: sources.into(),
            format,
            model,
            findings,
            assumptions,
            directives,
            start: self.start.clone(),
        })
    }

    fn format_of(&self, file: &SourceFile) -> Result<Format, Error> {
        // A file that was asked for by name is read as its extension says, even if it does not look it.
        let by_name = Format::by_extension(&file.path).last();
        self.format.or_else(|| Format::detect(file)).or(by_name).ok_or_else(|| {
            let cause = if file.text.trim().is_empty() {
                "it is empty"
            } else {
                "its format cannot be told; name it with `--from`"
            };
            Error::about(&file.path, cause)
        })
    }
}

impl Document {
    /// Reads a file, in the format that its extension and content show.
    ///
    /// # Errors
    ///
    /// As for [`Options::open`].
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        Options::new().open(path)
    }

    /// Reads text.
    ///
    /// # Errors
    ///
    /// If it is too large, or holds a zero byte.
    pub fn parse(text: &str, format: Format) -> Result<Self, Error> {
        Options::new().format(format).parse("input", text)
    }

    pub(crate) fn main_file(&self) -> &SourceFile {
        &self.sources.files()[0]
    }

    pub(crate) fn engine(&self) -> &'static Engine {
        &self.format.dialect().engine
    }

    pub(crate) fn error(&self, message: impl std::fmt::Display) -> Error {
        Error::about(&self.main_file().path, message)
    }

    /// The directives of one kind. Those of an imported file speak of that file by itself.
    pub(crate) fn own_directives(&self, verb: Verb) -> impl Iterator<Item = &Directive> {
        let own = self.directives.iter().flatten().filter(|directive| {
            self.main_file().holds(directive.span) || self.format == Format::Ccs
        });
        own.filter(move |directive| directive.verb == verb)
    }

    /// The net, if the file was read without fault. See [`System::of_grammar`] for the `atoms`.
    pub(crate) fn system(&self, atoms: Vec<CharSet>) -> Result<System<'_>, Error> {
        self.system_from(&self.start, atoms)
    }

    pub(crate) fn system_from(
        &self,
        start: &[String],
        atoms: Vec<CharSet>,
    ) -> Result<System<'_>, Error> {
        let blocks = |finding: &&Finding| finding.spoils_model() || finding.doubtful;
        let mut faults: Vec<Finding> = self.findings.iter().filter(blocks).cloned().collect();
        if faults.is_empty() {
            match self.translate(start, atoms)? {
                Ok(system) => return Ok(system),
                Err(findings) => faults = findings,
            }
        }
        let diagnose = |finding| Diagnostic::error(finding, self.sources.clone());
        Err(Error::of(faults.into_iter().map(diagnose).collect()))
    }

    /// The net, or the faults in the file that rule one out. The error is for a `start` that it lacks.
    pub(crate) fn translate(
        &self,
        start: &[String],
        atoms: Vec<CharSet>,
    ) -> Result<Translation<'_>, Error> {
        match self.translate_from(&self.start_names(start), atoms) {
            Ok(translation) => Ok(translation),
            Err(Unresolved { message, name: StartName { text, directive: Some(span) } }) => {
                Ok(Err(vec![Finding::new("undefined", span, message).subject(text)]))
            }
            Err(Unresolved { message, .. }) => Err(self.error(message)),
        }
    }

    /// The names that the caller gave, or else those in the file's directives.
    fn start_names(&self, given: &[String]) -> Vec<StartName> {
        if !given.is_empty() {
            let unquoted = given.iter().map(|text| name(text).text);
            return unquoted.map(|text| StartName { text, directive: None }).collect();
        }
        let names_in = |directive: &Directive| {
            let span = directive.words;
            let text = self.sources.text(span);
            let words = shlex::split(text).unwrap_or_else(|| vec![text.into()]);
            words.into_iter().map(move |text| StartName { text, directive: Some(span) })
        };
        self.own_directives(Verb::Start).flat_map(names_in).collect()
    }

    fn translate_from(
        &self,
        names: &[StartName],
        atoms: Vec<CharSet>,
    ) -> Result<Translation<'_>, Unresolved> {
        let one = |finding: Box<Finding>| vec![*finding];
        Ok(match &self.model {
            Model::Grammar(grammar) => {
                let start = resolve(names, |name| find_rule(grammar, self.engine(), name))?;
                System::of_grammar(grammar, self.engine(), &self.sources, &start, atoms)
                    .map_err(one)
            }
            Model::Processes(model) => {
                let known = || model.names.ids().map(|process| model.names[process].into());
                let start = resolve(names, |name| {
                    model.names.find(name).ok_or_else(|| unknown("process", name, known()))
                })?;
                System::of_processes(model, &self.sources, &start)
            }
            Model::Net(model) => {
                let refusal = "a net starts at its marking, and has no other start";
                resolve::<()>(names, |_| Err(refusal.into()))?;
                System::of_net(model).map_err(one)
            }
        })
    }

    /// The places that a sentence leaves empty, in order, if the document is a grammar.
    pub(crate) fn variables(&self, system: &System<'_>) -> Option<Vec<PlaceId>> {
        let net = &system.net;
        match &system.way {
            Way::Grammar(way) => Some(way.variables()),
            Way::Net(_) if self.engine().commutative => {
                Some(net.places().filter(|&place| !net.consumers(place).is_empty()).collect())
            }
            Way::Net(_) | Way::Process(_) => None,
        }
    }

    /// All that was guessed or read approximately on the way to a net.
    pub(crate) fn assumptions(&self, system: &System<'_>) -> Vec<String> {
        let located = |Assumption { text, span }: &Assumption| {
            format!("{text} (line {})", self.sources.line(*span))
        };
        let translated = system.assumptions.iter().cloned();
        translated.chain(self.on_undefined()).chain(self.assumptions.iter().map(located)).collect()
    }

    /// What the undefined names are taken for, if there are any.
    fn on_undefined(&self) -> Option<String> {
        let (names, meaning): (Vec<&str>, _) = match &self.model {
            Model::Grammar(grammar) => {
                let is_empty = self.engine().undefined_derives_nothing;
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

/// A net, or the faults in a file that rule one out.
type Translation<'a> = Result<System<'a>, Vec<Finding>>;

#[derive(Clone)]
struct StartName {
    text: String,
    /// Where the file gives it. `None` if the caller did.
    directive: Option<Span>,
}

struct Unresolved {
    name: StartName,
    message: String,
}

fn resolve<T>(
    names: &[StartName],
    find: impl Fn(&str) -> Result<T, String>,
) -> Result<Vec<T>, Unresolved> {
    let look_up = |name: &StartName| {
        find(&name.text).map_err(|message| Unresolved { name: name.clone(), message })
    };
    names.iter().map(look_up).collect()
}

impl std::fmt::Debug for Document {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Document")
            .field("path", &self.main_file().path)
            .field("format", &self.format)
            .finish_non_exhaustive()
    }
}
