//! The files of a git repository as they were at one revision.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::io::{self, Cursor, Read};
use std::ops::Bound;
use std::path::{Component, Path, PathBuf};

use super::{Disk, Entry, Files};
use crate::base::text::{code, escaped};
use crate::base::{child, limits};

/// The links that one path may pass through, as on Linux.
const LINKS: usize = 40;

/// The repository is the one that holds the file, even within a hook of another, and git neither
/// fetches nor asks.
const ENVIRONMENT: [(&str, Option<&str>); 4] = [
    ("GIT_DIR", None),
    ("GIT_WORK_TREE", None),
    ("GIT_NO_LAZY_FETCH", Some("1")),
    ("GIT_TERMINAL_PROMPT", Some("0")),
];

/// What lies outside the repository has no history, and is read from the disk.
#[derive(Debug)]
pub(crate) struct Revision {
    top: PathBuf,
    /// By their whole paths.
    objects: BTreeMap<PathBuf, Object>,
}

#[derive(Debug)]
enum Object {
    Folder,
    File { id: String, size: u64 },
    Link { id: String },
}

impl Revision {
    /// The revision of this `name` in the repository that holds `file`, if the file is in it.
    pub(crate) fn holding(file: &Path, name: &str) -> Result<Self, String> {
        if !Disk.is_file(file) {
            return Err("it is no file on the disk, so git has no history of it".into());
        }
        let folder = Disk.identity(file).with_file_name("");
        let top = match git(&folder, &["rev-parse", "--show-toplevel"]) {
            Ok(Ok(top)) => Disk.identity(&path_of(top.strip_suffix(b"\n").unwrap_or(&top))),
            Ok(Err(complaint)) => return Err(format!("git does not track it: {complaint}")),
            Err(error) => {
                return Err(format!("`--since` needs the program `git` on the PATH: {error}"));
            }
        };
        let listing = listing(&top, name).ok_or_else(|| {
            format!("git knows no revision {}; a shallow clone may have to fetch it", code(name))
        })?;
        let objects = listing.split(|&byte| byte == 0).filter_map(object);
        let objects = objects.map(|(path, object)| (top.join(path), object));
        let objects = objects.chain([(top.clone(), Object::Folder)]).collect();
        let revision = Self { top, objects };
        if !revision.is_file(file) {
            return Err(format!("git does not track it at {}", code(name)));
        }
        Ok(revision)
    }

    fn content(&self, id: &str) -> io::Result<Vec<u8>> {
        git(&self.top, &["cat-file", "blob", id])?.map_err(io::Error::other)
    }

    /// What is at a path within the repository, or `Err` for one outside.
    fn find(&self, path: &Path) -> Result<Option<&Object>, PathBuf> {
        let path = self.identity(path);
        if path.starts_with(&self.top) { Ok(self.objects.get(&path)) } else { Err(path) }
    }
}

impl Files for Revision {
    fn open(&self, path: &Path) -> io::Result<(Box<dyn Read + '_>, u64)> {
        match self.find(path) {
            // A file that is too large is refused by its size, unread.
            Ok(Some(Object::File { size, .. })) if *size > limits::FILE_BYTES as u64 => {
                Ok((Box::new(io::empty()), *size))
            }
            Ok(Some(Object::File { id, size })) => {
                Ok((Box::new(Cursor::new(self.content(id)?)), *size))
            }
            Ok(_) => Err(io::Error::new(io::ErrorKind::NotFound, "git does not track it there")),
            Err(outside) => Disk.open(&outside),
        }
    }

    fn is_file(&self, path: &Path) -> bool {
        let is_file = |object| matches!(object, Some(&Object::File { .. }));
        self.find(path).map_or_else(|outside| Disk.is_file(&outside), is_file)
    }

    fn is_folder(&self, path: &Path) -> bool {
        let is_folder = |object| matches!(object, Some(&Object::Folder));
        self.find(path).map_or_else(|outside| Disk.is_folder(&outside), is_folder)
    }

    fn entries(&self, folder: &Path) -> Box<dyn Iterator<Item = Entry> + '_> {
        let whole = self.identity(folder);
        if !whole.starts_with(&self.top) {
            return Disk.entries(folder);
        }
        let after = self.objects.range::<Path, _>((Bound::Excluded(&*whole), Bound::Unbounded));
        let below = after.map_while(|(path, own)| Some((path.strip_prefix(&whole).ok()?, own)));
        let entries = below.filter(|(name, _)| name.iter().count() == 1).map(|(name, own)| Entry {
            path: folder.join(name),
            is_folder: matches!(own, Object::Folder),
        });
        Box::new(Vec::from_iter(entries).into_iter())
    }

    /// Within the repository, links lead where they did then.
    fn identity(&self, path: &Path) -> PathBuf {
        let mut rest = std::path::absolute(Path::new(".").join(path)).unwrap_or(path.into());
        let (mut at, mut links) = (PathBuf::new(), 0);
        loop {
            let mut parts = rest.components();
            match parts.next() {
                None => return at,
                Some(Component::CurDir) => {}
                Some(Component::ParentDir) => _ = at.pop(),
                Some(part) => at.push(part),
            }
            rest = parts.as_path().into();
            if !at.starts_with(&self.top) {
                at = Disk.identity(&at);
            } else if let Some(Object::Link { id }) = self.objects.get(&at)
                && links < LINKS
                && let Ok(target) = self.content(id)
            {
                links += 1;
                at.pop();
                rest = path_of(&target).join(rest);
            }
        }
    }
}

/// What git prints, or else the first line of its complaint.
fn git(folder: &Path, arguments: &[&str]) -> io::Result<Result<Vec<u8>, String>> {
    Ok(child::output("git", arguments, folder, &ENVIRONMENT)?.map_err(|complaint| {
        let line = complaint.lines().next().unwrap_or_default();
        escaped(line.trim_start_matches("fatal: ")).into()
    }))
}

/// Every object of a revision. Its name reaches git only here, and never as an option.
fn listing(top: &Path, name: &str) -> Option<Vec<u8>> {
    if name.starts_with('-') {
        return None;
    }
    let id = git(top, &["rev-parse", "--verify", "--quiet", name]).ok()?.ok()?;
    let id = str::from_utf8(&id).ok()?.trim();
    git(top, &["ls-tree", "-r", "-t", "-l", "-z", id]).ok()?.ok()
}

/// One entry of a listing: the mode, the kind, the id and the size, then a tab and the path.
fn object(entry: &[u8]) -> Option<(PathBuf, Object)> {
    let (fields, path) = entry.split_at(entry.iter().position(|&byte| byte == b'\t')?);
    let object = match Vec::from_iter(str::from_utf8(fields).ok()?.split_whitespace())[..] {
        [_, "tree", ..] => Object::Folder,
        ["120000", "blob", id, _] => Object::Link { id: id.into() },
        [_, "blob", id, size] => Object::File { id: id.into(), size: size.parse().unwrap_or(0) },
        _ => return None,
    };
    Some((path_of(&path[1..]), object))
}

fn path_of(bytes: &[u8]) -> PathBuf {
    #[cfg(unix)]
    let name = <OsString as std::os::unix::ffi::OsStringExt>::from_vec(bytes.into());
    #[cfg(not(unix))]
    let name = OsString::from(String::from_utf8_lossy(bytes).into_owned());
    name.into()
}
