//! Text that is saved as a string within a JSON file, as the program of a CAAL project is.

use std::path::Path;
use std::sync::Arc;

use super::{SourceFile, Sources, Span};

/// Offsets in the text, each with the offset at which it is saved. The two advance together from
/// one pair to the next, so there is a pair for the start and one after each escape.
#[derive(Debug)]
pub(super) struct Embedding(Vec<(u32, u32)>);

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
                pairs.push((own, saved + spelt as u32));
            }
        }
        Self(pairs)
    }

    pub(super) fn shifted(&self, by: u32) -> Self {
        Self(self.0.iter().map(|&(own, saved)| (own + by, saved + by)).collect())
    }

    fn saved(&self, offset: u32) -> u32 {
        let (own, saved) = self.0[self.0.partition_point(|&(own, _)| own <= offset) - 1];
        saved + (offset - own)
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

    /// Where a span is in a file that can be opened. Only embedded text is somewhere else.
    pub(crate) fn as_saved(&self, span: Span) -> Span {
        self.file_of(span).embedding.get().map_or(span, |embedding| Span {
            start: embedding.saved(span.start),
            end: embedding.saved(span.end),
        })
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
