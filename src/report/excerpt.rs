//! The lines that a diagnostic draws, made safe for a terminal and cut to a readable length.

use std::collections::BTreeMap;
use std::ops::Range;

use codespan_reporting::files::{Error, Files};

use crate::source::{SourceFile, Sources, Span};
use crate::text::{escaped, is_disruptive};

/// A line of up to this many bytes is drawn whole.
const WHOLE_LINE: usize = 200;

/// What is kept of a longer one, on each side of the end of a label.
const MARGIN: usize = 36;

struct Excerpt<'a> {
    file: &'a SourceFile,
    text: String,
    /// The range of `text` for each line that it has.
    lines: BTreeMap<usize, Range<usize>>,
    /// For each end of a label, its offset in the file and in `text`.
    offsets: Vec<(usize, usize)>,
}

/// To codespan, files that have only the lines which it is going to ask for.
pub(super) struct Excerpts<'a>(Vec<Excerpt<'a>>);

impl<'a> Excerpts<'a> {
    /// Also returns each span as a file and a range in it. A span is cut at the end of its first line.
    pub(super) fn new(sources: &'a Sources, spans: &[Span]) -> (Self, Vec<(usize, Range<usize>)>) {
        let mut files: Vec<(&SourceFile, Vec<usize>)> = Vec::new();
        let mut ranges = Vec::new();
        for &span in spans {
            let file = sources.file_of(span);
            let known = files.iter().position(|(other, _)| std::ptr::eq(*other, file));
            let id = known.unwrap_or_else(|| {
                files.push((file, Vec::new()));
                files.len() - 1
            });
            let range = file.range(span);
            let range = range.start..range.end.min(file.line_range(file.line_of(range.start)).end);
            files[id].1.extend([range.start, range.end]);
            ranges.push((id, range));
        }
        let this = Self(files.into_iter().map(|(file, ends)| Excerpt::new(file, ends)).collect());
        let moved = |id: usize, offset| {
            this.0[id].offsets.iter().find(|(old, _)| *old == offset).map_or(0, |&(_, new)| new)
        };
        let ranges = ranges
            .into_iter()
            .map(|(id, range)| (id, moved(id, range.start)..moved(id, range.end)))
            .collect();
        (this, ranges)
    }
}

impl<'a> Excerpt<'a> {
    fn new(file: &'a SourceFile, mut ends: Vec<usize>) -> Self {
        ends.sort_unstable();
        ends.dedup();
        // A single line between two labelled ones is drawn too.
        let mut numbers: Vec<usize> =
            ends.iter().map(|&end| file.line_of(end)).flat_map(|line| [line, line + 1]).collect();
        numbers.sort_unstable();
        numbers.dedup();
        let mut this =
            Self { file, text: String::new(), lines: BTreeMap::new(), offsets: Vec::new() };
        for number in numbers {
            let (line, start) = (file.line_range(number), this.text.len());
            let (margin, mut done) =
                (if line.len() > WHOLE_LINE { MARGIN } else { WHOLE_LINE }, line.start);
            for &end in ends.iter().filter(|&&end| file.line_of(end) == number) {
                this.push(
                    &file.text[done..end],
                    if done == line.start && !ends.contains(&done) { 0 } else { margin },
                    margin,
                );
                this.offsets.push((end, this.text.len()));
                done = end;
            }
            this.push(&file.text[done..line.end], margin, 0);
            this.text.push('\n');
            this.lines.insert(number, start..this.text.len());
        }
        this
    }

    /// Adds text, of which only so many bytes at the head and the tail are kept if it is longer.
    fn push(&mut self, text: &str, head: usize, tail: usize) {
        let boundary = |at: usize| (0..=at).rfind(|&at| text.is_char_boundary(at)).unwrap_or(0);
        let parts = match text.len() > head + tail + 3 {
            true => [&text[..boundary(head)], "…", &text[boundary(text.len() - tail)..]],
            false => [text, "", ""],
        };
        for character in parts.into_iter().flat_map(str::chars) {
            match character != '\t' && is_disruptive(character) {
                true => self.text.extend(character.escape_default()),
                false => self.text.push(character),
            }
        }
    }
}

impl<'a> Files<'a> for Excerpts<'_> {
    type FileId = usize;
    type Name = String;
    type Source = &'a str;

    fn name(&'a self, id: usize) -> Result<String, Error> {
        Ok(escaped(&self.0[id].file.path.to_string_lossy()).into())
    }

    fn source(&'a self, id: usize) -> Result<&'a str, Error> {
        Ok(&self.0[id].text)
    }

    fn line_index(&'a self, id: usize, offset: usize) -> Result<usize, Error> {
        let line = self.0[id].lines.iter().find(|(_, range)| range.contains(&offset));
        line.map(|(&number, _)| number).ok_or(Error::FileMissing)
    }

    fn column_number(&'a self, id: usize, _: usize, offset: usize) -> Result<usize, Error> {
        let Excerpt { file, offsets, .. } = &self.0[id];
        Ok(offsets
            .iter()
            .find(|(_, new)| *new == offset)
            .map_or(1, |&(old, _)| file.position(old).1))
    }

    fn line_range(&'a self, id: usize, line: usize) -> Result<Range<usize>, Error> {
        self.0[id].lines.get(&line).cloned().ok_or(Error::FileMissing)
    }
}
