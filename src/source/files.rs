//! Where files come from. Nothing else in the library touches the file system.

use std::fmt::Debug;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

/// A tree of files, such as the disk, or the buffers of an editor.
pub(crate) trait Files: Debug + Send + Sync {
    /// A file's bytes, and how many there should be.
    fn open(&self, path: &Path) -> io::Result<(Box<dyn Read + '_>, u64)>;
    /// Whether there is an ordinary file here, which a pipe or a device is not. Links are followed.
    fn is_file(&self, path: &Path) -> bool;
    fn is_folder(&self, path: &Path) -> bool;
    /// What a folder holds, in no particular order. Nothing if it cannot be read.
    fn entries(&self, folder: &Path) -> Box<dyn Iterator<Item = Entry> + '_>;
    /// The same for every path to one file.
    fn identity(&self, path: &Path) -> PathBuf;
}

pub(crate) struct Entry {
    pub(crate) path: PathBuf,
    /// A link to a folder is none.
    pub(crate) is_folder: bool,
}

#[derive(Debug)]
pub(crate) struct Disk;

impl Files for Disk {
    fn open(&self, path: &Path) -> io::Result<(Box<dyn Read + '_>, u64)> {
        let file = File::open(path)?;
        let size = file.metadata()?.len();
        Ok((Box::new(file), size))
    }

    fn is_file(&self, path: &Path) -> bool {
        path.is_file()
    }

    fn is_folder(&self, path: &Path) -> bool {
        path.is_dir()
    }

    fn entries(&self, folder: &Path) -> Box<dyn Iterator<Item = Entry> + '_> {
        let folder = if folder.as_os_str().is_empty() { Path::new(".") } else { folder };
        Box::new(folder.read_dir().into_iter().flatten().flatten().map(|entry| Entry {
            path: entry.path(),
            is_folder: entry.file_type().is_ok_and(|kind| kind.is_dir()),
        }))
    }

    fn identity(&self, path: &Path) -> PathBuf {
        path.canonicalize().unwrap_or_else(|_| path.into())
    }
}
