//! Positions as editors count them: lines from 0, and characters in UTF-16 code units.

use serde_json::{Value, json};

use crate::document::Document;
use crate::source::{SourceFile, Sources, Span};
use crate::uri;

/// The bytes of a line that come before a number of code units.
fn bytes_before(line: &str, position: &Value) -> Option<usize> {
    let mut left = position["character"].as_u64()?;
    let past = line.char_indices().find(|(_, character)| {
        left.checked_sub(character.len_utf16() as u64).map(|rest| left = rest).is_none()
    });
    Some(past.map_or(line.len(), |(at, _)| at))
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

pub(super) fn range(sources: &Sources, span: Span) -> Value {
    let file = sources.file_of(span);
    let position = |offset: usize| {
        let line = file.line_of(offset);
        json!({ "line": line, "character": file.text[file.line_range(line).start..offset].encode_utf16().count() })
    };
    let bytes = file.range(span);
    json!({ "start": position(bytes.start), "end": position(bytes.end.min(file.text.len())) })
}

/// `own` is the URI of the document's main file, as the editor spells it.
pub(super) fn location(own: &str, document: &Document, span: Span) -> Value {
    let uri = if document.main_file().holds(span) {
        own.into()
    } else {
        uri::of(&document.sources.file_of(span).path)
    };
    json!({ "uri": uri, "range": range(&document.sources, span) })
}
