//! Positions as editors count them: lines from 0, and characters in UTF-16 code units.

use std::cell::Cell;

use serde_json::{Value, json};

use crate::read::Input;
use crate::source::uri;
use crate::source::{SourceFile, Span};

/// The bytes of a line that come before a number of code units.
fn bytes_before(line: &str, position: &Value) -> Option<usize> {
    let wanted = position["character"].as_u64()?;
    let mut units = 0;
    for (at, character) in line.char_indices() {
        units += character.len_utf16() as u64;
        if units > wanted {
            return Some(at);
        }
    }
    Some(line.len())
}

/// The offset in the editor's own text, whose lines may end in any of the three ways.
pub(super) fn offset_in(text: &str, position: &Value) -> Option<usize> {
    let line_end =
        |from: usize| memchr::memchr2(b'\n', b'\r', &text.as_bytes()[from..]).map(|at| from + at);
    let mut start = 0;
    for _ in 0..position["line"].as_u64()? {
        let Some(end) = line_end(start) else { return Some(text.len()) };
        start = end + if text[end..].starts_with("\r\n") { 2 } else { 1 };
    }
    Some(start + bytes_before(&text[start..line_end(start).unwrap_or(text.len())], position)?)
}

/// The empty span at a position.
pub(super) fn span_at(file: &SourceFile, position: &Value) -> Option<Span> {
    let line = file.line_range(position["line"].as_u64()?.try_into().ok()?);
    let offset = line.start + bytes_before(&file.text[line], position)?;
    Some(file.span(offset..offset))
}

/// Gives the spans of one document as the editor counts them.
pub(super) struct Locator<'a> {
    /// That of the main file, as the editor spells it.
    pub(super) uri: &'a str,
    pub(super) input: &'a Input,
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
    pub(super) fn new(uri: &'a str, input: &'a Input) -> Self {
        Self { uri, input, last: Cell::new(None) }
    }

    pub(super) fn location(&self, span: Span) -> Value {
        let uri = if self.input.main_file().holds(span) {
            self.uri.into()
        } else {
            uri::of(&self.input.sources.file_of(span).path)
        };
        json!({ "uri": uri, "range": self.range(span) })
    }

    pub(super) fn range(&self, span: Span) -> Value {
        let file = self.input.sources.file_of(span);
        let bytes = file.range(span);
        let start = self.position(file, bytes.start);
        let end = self.position(file, bytes.end.min(file.text.len()));
        json!({ "start": start, "end": end })
    }

    fn position(&self, file: &SourceFile, offset: usize) -> Value {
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
        json!({ "line": number, "character": units })
    }
}
