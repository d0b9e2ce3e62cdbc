//! Finds the file of a grammar that another one names.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::syntax::identifiers;
use crate::base::limits::FOLDER_ENTRIES;
use crate::base::text::{code, listed};
use crate::read::Reading;
use crate::source::finding::Finding;
use crate::source::{Entry, Files, SourceFile, Sources, Span};

/// Why a file is read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Link {
    Import,
    /// The user gave it beside the main file.
    Extra,
    /// `tokenVocab` names it.
    Vocabulary,
    /// Such a grammar imports it.
    VocabularyPart,
}

impl Link {
    /// Whether only the lexer rules of the file count.
    pub(super) fn is_vocabulary(self) -> bool {
        matches!(self, Self::Vocabulary | Self::VocabularyPart)
    }
}

/// A grammar that is yet to be read.
pub(super) struct Request {
    pub(super) name: String,
    /// Where it is named, or the start of an extra file.
    pub(super) span: Span,
    pub(super) link: Link,
}

impl Request {
    pub(super) fn for_extra_file(file: &Arc<SourceFile>) -> Self {
        Self { name: String::new(), span: file.span(0..0), link: Link::Extra }
    }

    /// The path of the grammar. Only a vocabulary may be missing without an error.
    pub(super) fn locate(&self, reading: &mut Reading) -> Option<PathBuf> {
        let asker = &reading.sources.file_of(self.span).path;
        if self.link == Link::Extra {
            return Some(asker.clone());
        }
        let file_name = format!("{}.g4", self.name);
        let mut extra_paths = reading.extra_files.iter().map(|file| &file.path);
        if let Some(given) = extra_paths.find(|path| path.ends_with(&file_name)) {
            return Some(given.clone());
        }
        let store = &*reading.sources.store;
        let home = folder_of(asker).to_owned();
        let mut folders = std::iter::once(&home).chain(&reading.import_folders);
        if let Some(path) = folders.find_map(|folder| file_in(store, folder, &file_name)) {
            return Some(path);
        }
        let mut found = self.search_near(store, &home, &file_name);
        if found.len() == 1 {
            reading
                .assume(self.span, "a grammar of the name asked for is taken from a folder nearby");
            return found.pop();
        }
        if self.link.is_vocabulary() {
            let text =
                "the lexer is not at hand, so a quoted token is never the same as a named one";
            reading.assume(self.span, text);
            return None;
        }
        let message = format!("cannot find the imported grammar {}", code(&self.name));
        let mut finding = Finding::syntax(self.span, message).subject(&self.name);
        if !found.is_empty() {
            let paths = found.iter().map(|path| code(&path.to_string_lossy()));
            finding = finding.note(format!("it could be {}", listed(paths, "or")));
        }
        reading.report(finding.help("give its folder with `--with`"));
        None
    }

    /// The nearest files of this name. A build tells ANTLR where to look, but no grammar does.
    fn search_near(&self, store: &dyn Files, home: &Path, file_name: &str) -> Vec<PathBuf> {
        let parent = match home.file_name() {
            Some(_) => folder_of(home).to_owned(),
            None => home.join(".."),
        };
        let rings = [(home, 1), (&parent, 0), (&parent, 1), (&parent, 2)];
        // Doing without a lexer is safer than taking the one of another project.
        let reach = if self.link == Link::Vocabulary { 2 } else { rings.len() };
        let mut found = rings.into_iter().take(reach).map(|(top, depth)| {
            let folders =
                (0..depth).fold(vec![top.to_owned()], |folders, _| subfolders(store, &folders));
            folders
                .iter()
                .filter_map(|folder| file_in(store, folder, file_name))
                .collect::<Vec<_>>()
        });
        found.find(|paths| !paths.is_empty()).unwrap_or_default()
    }

    pub(super) fn load(&self, path: &Path, reading: &mut Reading) -> Option<Arc<SourceFile>> {
        let given = reading.extra_files.iter().find(|file| file.path == path).cloned();
        given.or_else(|| reading.import(path, self.span))
    }
}

/// The grammars in the main file's folder that have it as their `tokenVocab`.
pub(super) fn parsers_beside(sources: &Sources) -> Vec<Arc<SourceFile>> {
    let (store, path) = (&sources.store, &sources.files()[0].path);
    let name = path.file_stem().and_then(|stem| stem.to_str()).filter(|_| store.is_file(path));
    let Some(name) = name else { return Vec::new() };
    let paths = entries(&**store, folder_of(path)).map(|entry| entry.path);
    let grammars =
        paths.filter(|own| own.extension().is_some_and(|own| own == "g4") && store.is_file(own));
    let files = grammars.filter_map(|own| Sources::of(store.clone()).load(&own).ok());
    let takes_it = |file: &Arc<SourceFile>| {
        file.text.split("tokenVocab").skip(1).any(|rest| identifiers(rest).next() == Some(name))
    };
    files.filter(takes_it).collect()
}

fn folder_of(path: &Path) -> &Path {
    path.parent().unwrap_or(path)
}

fn file_in(store: &dyn Files, folder: &Path, file_name: &str) -> Option<PathBuf> {
    Some(folder.join(file_name)).filter(|path| store.is_file(path))
}

fn entries<'a>(store: &'a dyn Files, folder: &Path) -> impl Iterator<Item = Entry> + use<'a> {
    store.entries(folder).take(FOLDER_ENTRIES)
}

/// The folders right under these, but for hidden ones and links.
fn subfolders(store: &dyn Files, folders: &[PathBuf]) -> Vec<PathBuf> {
    let visible = folders.iter().flat_map(|folder| entries(store, folder)).filter(|entry| {
        let name = entry.path.file_name().unwrap_or_default();
        entry.is_folder && !name.as_encoded_bytes().starts_with(b".")
    });
    let mut paths: Vec<_> = visible.take(FOLDER_ENTRIES).map(|entry| entry.path).collect();
    paths.sort_unstable();
    paths
}
