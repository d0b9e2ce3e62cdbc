//! The lines that a diagnostic draws, made safe for a terminal and cut to a readable length.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use codespan_reporting::files::{Error, Files};

use crate::base::text::{escaped, floor_boundary};
use crate::source::{SourceFile, Sources, Span};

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
        for span in spans.iter().map(|&span| sources.as_drawn(span)) {
            let file = sources.file_of(span);
            let known = files.iter().position(|(other, _)| std::ptr::eq(*other, file));
            let id = known.unwrap_or_else(|| {
                files.push((file, Vec::new()));
                files.len() - 1
            });
            let range = file.range(span);
            let line = file.line_range(file.line_of(range.start));
            let range = range.start..range.end.min(line.end);
            files[id].1.extend([range.start, range.end]);
            ranges.push((id, range));
        }
        let excerpts: Vec<_> =
            files.into_iter().map(|(file, ends)| Excerpt::new(file, ends)).collect();
        for (id, range) in &mut ranges {
            *range = excerpts[*id].moved(range.start)..excerpts[*id].moved(range.end);
        }
        (Self(excerpts), ranges)
    }
}

impl<'a> Excerpt<'a> {
    fn new(file: &'a SourceFile, mut ends: Vec<usize>) -> Self {
        ends.sort_unstable();
        ends.dedup();
        // A single line between two labelled ones is drawn too.
        let numbers: BTreeSet<usize> =
            ends.iter().map(|&end| file.line_of(end)).flat_map(|line| [line, line + 1]).collect();
        let mut this =
            Self { file, text: String::new(), lines: BTreeMap::new(), offsets: Vec::new() };
        for number in numbers {
            this.push_line(number, ends.iter().copied().filter(|&end| file.line_of(end) == number));
        }
        this
    }

    /// Where the end of a label has come to be.
    fn moved(&self, offset: usize) -> usize {
        self.offsets.iter().find(|(old, _)| *old == offset).map_or(0, |&(_, new)| new)
    }

    /// Adds a line, with all that is near the `ends` of labels on it.
    fn push_line(&mut self, number: usize, ends: impl Iterator<Item = usize>) {
        let file = self.file;
        let line = file.line_range(number);
        let margin = if line.len() > WHOLE_LINE { MARGIN } else { WHOLE_LINE };
        let start = self.text.len();
        let mut done = line.start;
        for (index, end) in ends.enumerate() {
            let after_previous = if index == 0 { 0 } else { margin };
            self.push_ends(&file.text[done..end], after_previous, margin);
            self.offsets.push((end, self.text.len()));
            done = end;
        }
        self.push_ends(&file.text[done..line.end], margin, 0);
        self.text.push('\n');
        self.lines.insert(number, start..self.text.len());
    }

    /// Adds text, of which only so many bytes at the head and the tail are kept if it is longer.
    fn push_ends(&mut self, text: &str, head: usize, tail: usize) {
        const GAP: &str = "…";
        if text.len() <= head + GAP.len() + tail {
            return self.push(text);
        }
        self.push(&text[..floor_boundary(text, head)]);
        self.push(GAP);
        self.push(&text[floor_boundary(text, text.len() - tail)..]);
    }

    /// Tabs stay, since codespan lines them up.
    fn push(&mut self, text: &str) {
        self.text += &text.split('\t').map(escaped).collect::<Vec<_>>().join("\t");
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
        let end = offsets.iter().find(|(_, new)| *new == offset);
        Ok(end.map_or(1, |&(old, _)| file.position(old).1))
    }

    fn line_range(&'a self, id: usize, line: usize) -> Result<Range<usize>, Error> {
        self.0[id].lines.get(&line).cloned().ok_or(Error::FileMissing)
    }
}
