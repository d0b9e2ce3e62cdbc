//! Files as text, places in that text, and remarks on those places. Knows nothing of any format.

mod decode;
pub(crate) mod diagnostic;
mod embedded;
pub(crate) mod error;
mod files;
pub(crate) mod finding;
pub(crate) mod lint_code;
mod revision;
mod severity;
pub(crate) mod uri;

use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

pub(crate) use embedded::Excerpt;
pub(crate) use files::{Disk, Entry, Files};
pub(crate) use revision::Revision;

use crate::base::limits;

/// A range of bytes. The files of one [`Sources`] have disjoint offsets, so a span tells its file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Span {
    pub(crate) start: u32,
    pub(crate) end: u32,
}

impl Span {
    /// The smallest span that covers both.
    pub(crate) fn to(self, other: Span) -> Span {
        Span { start: self.start.min(other.start), end: self.end.max(other.end) }
    }

    pub(crate) fn contains(self, other: Span) -> bool {
        self.start <= other.start && other.end <= self.end
    }
}

/// Why a file could not be taken as text.
#[derive(Debug)]
pub(crate) enum SourceError {
    Io(std::io::Error),
    TooLarge,
    Binary { offset: usize },
}

impl std::fmt::Display for SourceError {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Io(error) => error.fmt(f),
            Self::TooLarge => write!(f, "it is past the limit of {} MiB", limits::FILE_BYTES >> 20),
            Self::Binary { offset } => write!(f, "it is not text: byte {offset} is zero"),
        }
    }
}

/// A file as text. One that was decoded has no byte-order mark, and every line break is `\n`.
#[derive(Debug)]
pub(crate) struct SourceFile {
    pub(crate) path: PathBuf,
    pub(crate) text: String,
    base: u32,
    /// Built on the first diagnostic, so that a clean file never pays for it.
    index: OnceLock<LineIndex>,
    /// Set if this text is saved within another file.
    embedding: OnceLock<embedded::Embedding>,
}

/// Makes finding a line and a column cheap even when one line is the whole file.
#[derive(Debug)]
struct LineIndex {
    line_starts: Vec<u32>,
    /// How many characters start before each multiple of [`STRIDE`] bytes.
    chars_before: Vec<u32>,
}

const STRIDE: usize = 128;

fn char_starts(bytes: &[u8]) -> usize {
    bytes.iter().filter(|&&byte| byte & 0xC0 != 0x80).count()
}

impl SourceFile {
    /// The span of a range of this file's bytes.
    pub(crate) fn span(&self, range: std::ops::Range<usize>) -> Span {
        Span { start: self.base + range.start as u32, end: self.base + range.end as u32 }
    }

    /// The span of `part`, which must be a slice of [`Self::text`], such as a pest pair's text.
    #[inline]
    pub(crate) fn span_of(&self, part: &str) -> Span {
        let start = part.as_ptr().addr().wrapping_sub(self.text.as_ptr().addr());
        debug_assert!(start <= self.text.len(), "not a slice of this file");
        self.span(start..start + part.len())
    }

    /// The range of this file's bytes that a span covers.
    pub(crate) fn range(&self, span: Span) -> std::ops::Range<usize> {
        (span.start - self.base) as usize..(span.end - self.base) as usize
    }

    #[inline]
    pub(crate) fn text_of(&self, span: Span) -> &str {
        &self.text[self.range(span)]
    }

    pub(crate) fn text_before(&self, span: Span) -> &str {
        &self.text[..self.range(span).start]
    }

    /// From the start of a span to the end of the file.
    pub(crate) fn text_from(&self, span: Span) -> &str {
        &self.text[self.range(span).start..]
    }

    pub(crate) fn text_after(&self, span: Span) -> &str {
        &self.text[self.range(span).end..]
    }

    pub(crate) fn holds(&self, span: Span) -> bool {
        self.span(0..self.text.len()).contains(span)
    }

    fn index(&self) -> &LineIndex {
        self.index.get_or_init(|| {
            let bytes = self.text.as_bytes();
            let breaks = memchr::memchr_iter(b'\n', bytes).map(|at| at as u32 + 1);
            let totals = bytes.chunks(STRIDE).scan(0, |total, chunk| {
                *total += char_starts(chunk) as u32;
                Some(*total)
            });
            LineIndex {
                line_starts: std::iter::once(0).chain(breaks).collect(),
                chars_before: std::iter::once(0).chain(totals).collect(),
            }
        })
    }

    /// The line that holds a byte, counted from 0.
    pub(crate) fn line_of(&self, offset: usize) -> usize {
        self.index().line_starts.partition_point(|&start| start as usize <= offset) - 1
    }

    /// The bytes of a line, without its break. Past the last line, the end of the file.
    pub(crate) fn line_range(&self, line: usize) -> std::ops::Range<usize> {
        let starts = &self.index().line_starts;
        let start = starts.get(line).map_or(self.text.len(), |&start| start as usize);
        start..starts.get(line + 1).map_or(self.text.len(), |&next| next as usize - 1)
    }

    /// The line and the column in characters of a byte, both counted from 1.
    pub(crate) fn position(&self, offset: usize) -> (usize, usize) {
        let chars_before = |offset: usize| {
            let rest = &self.text.as_bytes()[offset - offset % STRIDE..offset];
            self.index().chars_before[offset / STRIDE] as usize + char_starts(rest)
        };
        let line = self.line_of(offset);
        (line + 1, chars_before(offset) - chars_before(self.line_range(line).start) + 1)
    }
}

/// A file and everything that it imports.
#[derive(Clone, Debug)]
pub(crate) struct Sources {
    files: Vec<Arc<SourceFile>>,
    /// Where they come from, and more can be looked for.
    pub(crate) store: Arc<dyn Files>,
}

impl Default for Sources {
    fn default() -> Self {
        Self::of(Arc::new(Disk))
    }
}

impl Sources {
    pub(crate) fn of(store: Arc<dyn Files>) -> Self {
        Self { files: Vec::new(), store }
    }

    pub(crate) fn load(&mut self, path: &Path) -> Result<Arc<SourceFile>, SourceError> {
        let store = self.store.clone();
        let (file, size) = store.open(path).map_err(SourceError::Io)?;
        if size > limits::FILE_BYTES as u64 {
            return Err(SourceError::TooLarge);
        }
        self.read(path, file, size as usize)
    }

    /// Takes a file from a stream, which may be endless.
    pub(crate) fn read(
        &mut self,
        path: &Path,
        stream: impl Read,
        expected_size: usize,
    ) -> Result<Arc<SourceFile>, SourceError> {
        let mut bytes = Vec::with_capacity(expected_size + 1);
        let mut limited = stream.take(limits::FILE_BYTES as u64 + 1);
        limited.read_to_end(&mut bytes).map_err(SourceError::Io)?;
        self.add(path, bytes)
    }

    pub(crate) fn add(
        &mut self,
        path: &Path,
        bytes: Vec<u8>,
    ) -> Result<Arc<SourceFile>, SourceError> {
        if bytes.len() > limits::FILE_BYTES {
            return Err(SourceError::TooLarge);
        }
        self.add_verbatim(path, decode::decode(bytes)?)
    }

    /// Adds a text byte for byte, whatever its line breaks.
    pub(crate) fn add_verbatim(
        &mut self,
        path: &Path,
        text: String,
    ) -> Result<Arc<SourceFile>, SourceError> {
        let base = self.next_base();
        if u64::from(base) + text.len() as u64 >= u64::from(u32::MAX) {
            return Err(SourceError::TooLarge);
        }
        let (index, embedding) = Default::default();
        let file = Arc::new(SourceFile { path: path.into(), text, base, index, embedding });
        self.files.push(file.clone());
        Ok(file)
    }

    /// One offset is left free between files, so that the end of one is not the start of the next.
    fn next_base(&self) -> u32 {
        self.files.last().map_or(0, |last| last.base + last.text.len() as u32 + 1)
    }

    /// Adds the files of another, and tells what their spans move by.
    pub(crate) fn append(&mut self, other: &Self) -> Result<u32, SourceError> {
        self.append_as(other, Path::to_owned)
    }

    /// As [`Self::append`], with other names for the files.
    pub(crate) fn append_as(
        &mut self,
        other: &Self,
        rename: impl Fn(&Path) -> PathBuf,
    ) -> Result<u32, SourceError> {
        let shift = self.next_base();
        for file in &other.files {
            let copy = self.add_verbatim(&rename(&file.path), file.text.clone())?;
            if let Some(embedding) = file.embedding.get() {
                copy.embedding.get_or_init(|| embedding.shifted(shift));
            }
        }
        Ok(shift)
    }

    pub(crate) fn files(&self) -> &[Arc<SourceFile>] {
        &self.files
    }

    #[inline]
    pub(crate) fn file_of(&self, span: Span) -> &SourceFile {
        match &self.files[..] {
            [only] => only,
            files => &files[files.partition_point(|file| file.base <= span.start) - 1],
        }
    }

    #[inline]
    pub(crate) fn text(&self, span: Span) -> &str {
        let file = self.file_of(span);
        file.text.get(file.range(span)).unwrap_or_default()
    }

    /// The line on which a span starts, counted from 1.
    pub(crate) fn line(&self, span: Span) -> usize {
        let span = self.as_drawn(span);
        let file = self.file_of(span);
        file.line_of(file.range(span).start) + 1
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_count_characters_on_long_lines() {
        let text = format!("a\n{}x", "é".repeat(300));
        let file = Sources::default().add(Path::new("t"), text.clone().into()).unwrap();
        assert_eq!(file.position(text.len() - 1), (2, 301));
        assert_eq!(file.position(1), (1, 2));
    }

    #[test]
    fn a_span_tells_its_file() {
        let mut sources = Sources::default();
        let first = sources.add(Path::new("first"), b"ab".into()).unwrap();
        let second = sources.add(Path::new("second"), b"cd".into()).unwrap();
        assert_eq!(sources.file_of(first.span(2..2)).path, Path::new("first"));
        assert_eq!(sources.text(second.span_of(&second.text[1..])), "d");
    }
}
