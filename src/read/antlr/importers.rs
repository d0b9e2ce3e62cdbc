//! Which grammars of a folder import which.

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use rustc_hash::{FxHashMap, FxHashSet};

use super::{files, syntax};
use crate::source::{Files, Sources};

/// For each name, the identities of the files that import it.
type Index = FxHashMap<OsString, Vec<PathBuf>>;

/// The folders that were looked at. Shared between the files of one run, it keeps each from reading
/// all its neighbours again.
#[derive(Clone, Debug, Default)]
pub(crate) struct Importers(Arc<Mutex<FxHashMap<PathBuf, Arc<OnceLock<Index>>>>>);

impl Importers {
    /// Whether a grammar in the same folder imports this one, and is not one of its own `parts`.
    pub(super) fn any(
        &self,
        store: &Arc<dyn Files>,
        path: &Path,
        parts: &FxHashSet<PathBuf>,
    ) -> bool {
        let Some(name) = path.file_stem().filter(|_| store.is_file(path)) else { return false };
        let folder = files::folder_of(path);
        let mut folders = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let index = folders.entry(folder.into()).or_default().clone();
        drop(folders);
        let importers = index.get_or_init(|| scan(store, folder)).get(name);
        importers.into_iter().flatten().any(|importer| !parts.contains(importer))
    }
}

fn scan(store: &Arc<dyn Files>, folder: &Path) -> Index {
    let mut index = Index::default();
    let paths = files::entries(&**store, folder).map(|entry| entry.path);
    for path in
        paths.filter(|path| path.extension() == Some(OsStr::new("g4")) && store.is_file(path))
    {
        let Ok(file) = Sources::of(store.clone()).load(&path) else { continue };
        for name in syntax::imported_names(&file.text) {
            index.entry(name.into()).or_default().push(store.identity(&path));
        }
    }
    index
}
