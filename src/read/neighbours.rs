//! What the other grammars in a file's folder have to do with it.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use rustc_hash::FxHashMap;

use crate::base::limits::FOLDER_ENTRIES;
use crate::source::{Files, SourceFile, Sources};

/// For each name, the identities of the files that have it, in order.
pub(super) type Index = FxHashMap<String, Vec<PathBuf>>;

/// By the folder and the extension.
type Indexes = FxHashMap<(PathBuf, &'static str), Arc<OnceLock<Arc<Index>>>>;

/// The folders that were looked at. Shared between the files of one run, it keeps each from reading
/// all its neighbours again.
#[derive(Clone, Debug, Default)]
pub(crate) struct Neighbours(Arc<Mutex<Indexes>>);

impl Neighbours {
    /// The names that `names_in` finds in the files with `extension` in the folder of `path`.
    /// Text that is in no file has no neighbours.
    pub(super) fn index(
        &self,
        store: &Arc<dyn Files>,
        path: &Path,
        extension: &'static str,
        names_in: fn(&SourceFile) -> Vec<&str>,
    ) -> Arc<Index> {
        let Some(folder) = path.parent().filter(|_| store.is_file(path)) else {
            return Arc::default();
        };
        let mut indexes = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let index = indexes.entry((folder.into(), extension)).or_default().clone();
        drop(indexes);
        index.get_or_init(|| scan(store, folder, extension, names_in).into()).clone()
    }
}

fn scan(
    store: &Arc<dyn Files>,
    folder: &Path,
    extension: &str,
    names_in: fn(&SourceFile) -> Vec<&str>,
) -> Index {
    let mut index = Index::default();
    let paths = store.entries(folder).take(FOLDER_ENTRIES).map(|entry| entry.path);
    for path in paths.filter(|path| path.extension() == Some(OsStr::new(extension))) {
        if store.is_file(&path)
            && let Ok(file) = Sources::of(store.clone()).load(&path)
        {
            let identity = store.identity(&path);
            for name in names_in(&file) {
                index.entry(name.into()).or_default().push(identity.clone());
            }
        }
    }
    index.values_mut().for_each(|files| files.sort_unstable());
    index
}
