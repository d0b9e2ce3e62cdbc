//! The texts that a question names. Each is taken byte for byte.

use std::io::{self, Read};
use std::path::{Path, PathBuf};

use crate::base::limits;
use crate::source::{Entry, Files, SourceError, Sources};

/// Where the inputs of a question may come from.
#[derive(Default)]
pub(crate) struct Access {
    /// What their paths are relative to.
    pub(crate) folder: PathBuf,
    /// Whether a pipe or a device may be named. Reading one can wait for ever.
    pub(crate) takes_pipes: bool,
    /// What `-` names, until it has been read.
    pub(crate) standard_input: Option<Box<dyn Read + Send>>,
}

/// A text that is yet to be read.
pub(crate) struct Origin {
    pub(super) name: PathBuf,
    content: Content,
}

enum Content {
    Given(String),
    File,
    Stream(Box<dyn Read + Send>),
    Refused(&'static str),
}

impl Access {
    /// The files of each path, in the order of their names, and then the `texts`.
    pub(crate) fn origins(
        &mut self,
        sources: &Sources,
        paths: &[PathBuf],
        texts: &[String],
    ) -> Vec<Origin> {
        let mut all = Vec::from_iter(paths.iter().flat_map(|path| self.at(&*sources.store, path)));
        all.extend(texts.iter().zip(1..).map(|(text, number)| Origin {
            name: if texts.len() == 1 { "text".into() } else { format!("text#{number}").into() },
            content: Content::Given(text.clone()),
        }));
        all
    }

    fn at(&mut self, store: &dyn Files, path: &Path) -> Vec<Origin> {
        if path == Path::new("-") {
            let content = match self.standard_input.take() {
                Some(stream) => Content::Stream(stream),
                None if self.takes_pipes => Content::Refused("it can be read only once"),
                None => Content::Refused("only the command line can name it"),
            };
            return vec![Origin { name: "<stdin>".into(), content }];
        }
        let name = self.folder.join(path);
        let content = if store.is_folder(&name) {
            let files = files_under(store, &name).into_iter();
            let found = Vec::from_iter(files.map(|name| Origin { name, content: Content::File }));
            if !found.is_empty() {
                return found;
            }
            Content::Refused("there is no file to parse in this folder")
        } else if self.takes_pipes || store.is_file(&name) {
            Content::File
        } else {
            Content::Refused("there is no ordinary file of this name")
        };
        vec![Origin { name, content }]
    }
}

/// Hidden files, pipes and links to folders are passed over.
fn files_under(store: &dyn Files, folder: &Path) -> Vec<PathBuf> {
    let is_hidden = |path: &Path| {
        path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."))
    };
    let (mut folders, mut files) = (vec![folder.to_owned()], Vec::new());
    while let Some(folder) = folders.pop() {
        // A folder that cannot be read would seem empty. As an input it gets its error.
        if cfg!(unix)
            && store
                .open(&folder)
                .is_err_and(|error| error.kind() == io::ErrorKind::PermissionDenied)
        {
            files.push(folder);
            continue;
        }
        for Entry { path, is_folder } in store.entries(&folder) {
            match is_folder {
                _ if is_hidden(&path) => {}
                true => folders.push(path),
                false => files.extend(store.is_file(&path).then_some(path)),
            }
        }
    }
    files.sort_unstable();
    files
}

impl Origin {
    /// Its name, with its text or the reason why it has none.
    pub(super) fn read(self, store: &dyn Files) -> (PathBuf, Result<String, String>) {
        let text = match self.content {
            Content::Given(text) => Ok(text),
            Content::Refused(reason) => Err(reason.into()),
            Content::Stream(stream) => text_of(stream, 0),
            Content::File => match store.open(&self.name) {
                Ok((file, size)) => text_of(file, size),
                Err(error) => Err(error.to_string()),
            },
        };
        (self.name, text)
    }
}

/// The stream may be endless.
fn text_of(stream: impl Read, expected_size: u64) -> Result<String, String> {
    let limit = limits::FILE_BYTES as u64;
    let within_limit =
        |size| if size > limit { Err(SourceError::TooLarge.to_string()) } else { Ok(size) };
    let mut bytes = Vec::with_capacity(within_limit(expected_size)? as usize + 1);
    stream.take(limit + 1).read_to_end(&mut bytes).map_err(|error| error.to_string())?;
    within_limit(bytes.len() as u64)?;
    String::from_utf8(bytes).map_err(|error| {
        format!("it is not UTF-8, from byte {} on", error.utf8_error().valid_up_to())
    })
}
