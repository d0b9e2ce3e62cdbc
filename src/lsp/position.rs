//! Positions as editors count them: lines from 0, and characters in UTF-16 code units.

use std::cell::Cell;

use gen_lsp_types::{Location, Position, Range, Uri};

use crate::read::Input;
use crate::source::{SourceFile, Span, uri};

/// The bytes of a line that come before a number of code units.
fn bytes_before(line: &str, wanted: u32) -> usize {
    let mut units = 0;
    for (at, character) in line.char_indices() {
        units += character.len_utf16() as u32;
        if units > wanted {
            return at;
        }
    }
    line.len()
}

/// The offset in the editor's own text, whose lines may end in any of the three ways.
pub(super) fn offset_in(text: &str, position: Position) -> usize {
    let line_end =
        |from: usize| memchr::memchr2(b'\n', b'\r', &text.as_bytes()[from..]).map(|at| from + at);
    let mut start = 0;
    for _ in 0..position.line {
        let Some(end) = line_end(start) else { return text.len() };
        start = end + if text[end..].starts_with("\r\n") { 2 } else { 1 };
    }
    start + bytes_before(&text[start..line_end(start).unwrap_or(text.len())], position.character)
}

/// Gives the spans of one document as the editor counts them.
pub(super) struct Locator<'a> {
    /// That of the main file, as the editor spells it.
    uri: &'a Uri,
    pub(super) input: &'a Input,
    /// The editor's text opens with a byte-order mark, which the main file's does not.
    has_mark: bool,
    /// The last position given. The next on its line is counted from there, since a file of
    /// one line would otherwise be read once for each span.
    last: Cell<Option<Counted>>,
}

#[derive(Clone, Copy)]
struct Counted {
    line: Span,
    offset: usize,
    units: usize,
}

impl<'a> Locator<'a> {
    /// `input` is what was read from `text`.
    pub(super) fn new(uri: &'a Uri, text: &str, input: &'a Input) -> Self {
        Self { uri, input, has_mark: text.starts_with('\u{feff}'), last: Cell::new(None) }
    }

    pub(super) fn is_in_document(&self, span: Span) -> bool {
        self.input.saved_file().holds(self.input.sources.as_saved(span))
    }

    /// The code units that the editor counts before a line's first character.
    fn margin(&self, line: Span) -> u32 {
        u32::from(self.has_mark && line.start == self.input.saved_file().span(0..0).start)
    }

    /// The empty span at a position in the document.
    pub(super) fn span_at(&self, position: Position) -> Span {
        let file = self.input.saved_file();
        let line = file.line_range(position.line as usize);
        let units = position.character.saturating_sub(self.margin(file.span(line.clone())));
        let offset = line.start + bytes_before(&file.text[line], units);
        file.span(offset..offset)
    }

    pub(super) fn location(&self, span: Span) -> Location {
        let uri = if self.is_in_document(span) {
            self.uri.clone()
        } else {
            let path = &self.input.sources.file_of(self.input.sources.as_saved(span)).path;
            uri::of(std::path::absolute(path).as_ref().unwrap_or(path)).into()
        };
        Location { uri, range: self.range(span) }
    }

    pub(super) fn range(&self, span: Span) -> Range {
        let span = self.input.sources.as_saved(span);
        let file = self.input.sources.file_of(span);
        let bytes = file.range(span);
        let start = self.position(file, bytes.start);
        Range { start, end: self.position(file, bytes.end.min(file.text.len())) }
    }

    fn position(&self, file: &SourceFile, offset: usize) -> Position {
        let number = file.line_of(offset);
        let bytes = file.line_range(number);
        let line = file.span(bytes.clone());
        let units_in = |from: usize, to: usize| file.text[from..to].encode_utf16().count();
        let units = match self.last.get().filter(|last| last.line == line) {
            Some(last) if last.offset <= offset => last.units + units_in(last.offset, offset),
            Some(last) => last.units - units_in(offset, last.offset),
            None => units_in(bytes.start, offset),
        };
        self.last.set(Some(Counted { line, offset, units }));
        Position { line: number as u32, character: units as u32 + self.margin(line) }
    }
}
