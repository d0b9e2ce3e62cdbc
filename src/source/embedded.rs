//! Text that is saved within another file: as a JSON string, as the program of a CAAL project is,
//! or in pieces, as the grammar in a document is.

use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use super::{SourceError, SourceFile, Sources, Span};

#[derive(Debug)]
pub(super) struct Embedding {
    /// Offsets in the text, each with the offset at which it is saved. The two advance together
    /// from one pair to the next. Where something was left out, one offset has a pair for each side.
    pairs: Vec<(u32, u32)>,
    /// It has the lines of its container, on which it is therefore drawn.
    is_excerpt: bool,
}

impl Embedding {
    /// `spelling` is the JSON string that gives `value`, quotes and all.
    fn new(value: &str, mut own: u32, spelling: &str, saved: u32) -> Self {
        let mut spelt = 1;
        let mut pairs = vec![(own, saved + 1)];
        for (at, character) in value.char_indices() {
            let width = match &spelling.as_bytes()[spelt..] {
                [b'\\', b'u', ..] => 6 * character.len_utf16(),
                [b'\\', ..] => 2,
                _ => character.len_utf8(),
            };
            let decoded_width = match character {
                '\u{feff}' if at == 0 => 0,
                '\n' if value[..at].ends_with('\r') => 0,
                _ => character.len_utf8(),
            };
            spelt += width;
            own += decoded_width as u32;
            if width != decoded_width {
                pairs.pop_if(|last| last.0 == own);
                pairs.push((own, saved + spelt as u32));
            }
        }
        Self { pairs, is_excerpt: false }
    }

    pub(super) fn shifted(&self, by: u32) -> Self {
        let pairs = self.pairs.iter().map(|&(own, saved)| (own + by, saved + by)).collect();
        Self { pairs, ..*self }
    }

    fn saved(&self, span: Span) -> Span {
        let from = |(own, saved): (u32, u32), offset: u32| saved + (offset - own);
        let last_before = |offset| self.pairs.partition_point(|&(own, _)| own <= offset) - 1;
        let start = from(self.pairs[last_before(span.start)], span.start);
        let first_at_end = self.pairs.partition_point(|&(own, _)| own < span.end);
        let end = from(self.pairs[first_at_end.min(last_before(span.end))], span.end);
        Span { start, end: end.max(start) }
    }
}

/// Pieces of a file, put together as a text of their own.
pub(crate) struct Excerpt<'a> {
    pub(crate) file: &'a SourceFile,
    text: String,
    pairs: Vec<(u32, u32)>,
}

impl<'a> Excerpt<'a> {
    pub(crate) fn of(file: &'a SourceFile) -> Self {
        Self { file, text: String::new(), pairs: vec![(0, file.base)] }
    }

    pub(crate) fn text(&self) -> &str {
        &self.text
    }

    /// Adds `text`, for which the file has the bytes in `range`.
    pub(crate) fn push(&mut self, text: &str, range: Range<usize>) {
        let saved = self.file.span(range.clone());
        let own = |excerpt: &Self| excerpt.text.len() as u32;
        if text == &self.file.text[range] {
            self.pairs.push((own(self), saved.start));
            self.text += text;
        } else {
            // No offset within a replacement may come to lie past it, or within a character.
            for character in text.chars() {
                self.pairs.push((own(self), saved.start));
                self.text.push(character);
                self.pairs.push((own(self), saved.end));
            }
        }
        self.pairs.push((own(self), saved.end));
    }

    /// Puts spaces in place of all but the line breaks and the `kept` ranges, which are in order.
    pub(crate) fn keep_only(&mut self, kept: &[Range<usize>]) {
        let whole = std::mem::take(&mut self.text);
        for range in kept.iter().cloned().chain(std::iter::once(whole.len()..whole.len())) {
            let left_out = whole[self.text.len()..range.start].bytes();
            self.text.extend(left_out.map(|byte| if byte == b'\n' { '\n' } else { ' ' }));
            self.text += &whole[range];
        }
    }
}

impl SourceFile {
    pub(crate) fn is_excerpt(&self) -> bool {
        self.embedding.get().is_some_and(|embedding| embedding.is_excerpt)
    }
}

impl Sources {
    /// Adds the value of the JSON string at `string`, as a file that goes by `name`.
    pub(crate) fn add_json_string(
        &mut self,
        name: &Path,
        string: Span,
    ) -> Result<Arc<SourceFile>, String> {
        let value: String = serde_json::from_str(self.text(string))
            .map_err(|_| "it is not a string of characters")?;
        // Zeros could make the value pass for UTF-16.
        if value.contains('\0') {
            return Err("it holds a zero".into());
        }
        let file = self.add(name, value.clone().into()).map_err(|error| error.to_string())?;
        let spelling = self.text(string);
        file.embedding.get_or_init(|| Embedding::new(&value, file.base, spelling, string.start));
        Ok(file)
    }

    /// Adds an excerpt, under the name of its file.
    pub(crate) fn add_excerpt(
        &mut self,
        excerpt: Excerpt<'_>,
    ) -> Result<Arc<SourceFile>, SourceError> {
        let file = self.add_verbatim(&excerpt.file.path, excerpt.text)?;
        let pairs = excerpt.pairs.iter().map(|&(own, saved)| (file.base + own, saved)).collect();
        file.embedding.get_or_init(|| Embedding { pairs, is_excerpt: true });
        Ok(file)
    }

    /// Where a span is shown to people. A JSON string is shown decoded, and an excerpt in its file.
    pub(crate) fn as_drawn(&self, span: Span) -> Span {
        if self.file_of(span).is_excerpt() { self.as_saved(span) } else { span }
    }

    /// Where a span is in a file that can be opened. Only embedded text is somewhere else.
    pub(crate) fn as_saved(&self, span: Span) -> Span {
        self.file_of(span).embedding.get().map_or(span, |embedding| embedding.saved(span))
    }

    /// Whether what was read of a file is a text embedded in it.
    pub(crate) fn is_container(&self, file: &SourceFile) -> bool {
        let starts = self.files.iter().map(|other| other.span(0..0));
        starts.filter(|&start| !file.holds(start)).any(|start| file.holds(self.as_saved(start)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_character_is_found_where_it_is_spelt() {
        let spellings = [
            "a",
            r"\r\n",
            "é",
            r"\u00e9",
            r"\\",
            "u",
            r"\ud83d\ude42",
            "🙂",
            r"\r",
            r#"\""#,
            r"\n",
        ];
        let text = format!(r#"["\ufeff{}"]"#, spellings.concat());
        let mut sources = Sources::default();
        let container = sources.add(Path::new("outer"), text.clone().into()).unwrap();
        let string = container.span(1..text.len() - 1);
        let file = sources.add_json_string(Path::new("inner"), string).unwrap();
        let spans = file.text.char_indices().map(|(at, own)| file.span(at..at + own.len_utf8()));
        let found: Vec<_> = spans.map(|span| sources.text(sources.as_saved(span))).collect();
        assert_eq!(found, spellings);
        assert!(sources.is_container(&container) && !sources.is_container(&file));
    }
}
