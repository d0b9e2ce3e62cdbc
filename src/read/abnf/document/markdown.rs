//! The code blocks of Markdown, with the additions that kramdown has for drafts.

use std::ops::Range;

use pulldown_cmark::{CodeBlockKind, Event, Parser, Tag, TagEnd};

use super::{Blocks, is_abnf};

pub(super) fn has_abnf_fence(text: &str) -> bool {
    let is_marked = |(event, range): (Event<'_>, Range<usize>)| match event {
        Event::Start(Tag::CodeBlock(kind)) => is_marked(&kind, &text[range.end..]) == Some(true),
        _ => false,
    };
    (text.contains("```") || text.contains("~~~"))
        && Parser::new(text).into_offset_iter().any(is_marked)
}

pub(super) fn gather(found: &mut Blocks<'_>) {
    let file = found.excerpt.file;
    let mut open = None;
    for (event, range) in Parser::new(&file.text).into_offset_iter() {
        match (event, open) {
            (Event::Start(Tag::CodeBlock(kind)), _) => {
                let start = found.excerpt.text().len();
                open =
                    is_marked(&kind, &file.text[range.end..]).map(|is_marked| (start, is_marked));
            }
            (Event::Text(text), Some((_, is_marked))) if *text == file.text[range.clone()] => {
                for line in file.text[range].split_inclusive('\n') {
                    let span = file.span_of(line);
                    match included(line).filter(|name| is_marked || name.ends_with(".abnf")) {
                        Some(name) => found.includes.push((name.into(), file.span_of(name))),
                        None => found.excerpt.push(line, file.range(span)),
                    }
                }
            }
            // A tab that is partly indentation comes as spaces.
            (Event::Text(text), Some(_)) => found.excerpt.push(&text, range),
            (Event::End(TagEnd::CodeBlock), Some((start, is_marked))) => {
                found.close(start, range.end, is_marked);
                open = None;
            }
            _ => {}
        }
    }
}

/// As [`is_abnf`], by the word after the fence or by the `{: …}` that comes `after` the block.
fn is_marked(kind: &CodeBlockKind<'_>, after: &str) -> Option<bool> {
    fn words(text: &str) -> impl Iterator<Item = &str> {
        text.split(|c: char| c.is_whitespace() || "{}.,:=\"'".contains(c))
            .filter(|word| !word.is_empty())
    }
    let info = if let CodeBlockKind::Fenced(info) = kind { &**info } else { "" };
    let attributes = after
        .trim_start_matches([' ', '\t', '\n', '>'])
        .strip_prefix("{:")
        .and_then(|rest| rest.lines().next());
    match words(info).next() {
        Some(language) => is_abnf(language),
        None => Some(words(attributes.unwrap_or_default()).any(|word| is_abnf(word) == Some(true))),
    }
}

/// The file that a line `{::include NAME}` stands for.
fn included(line: &str) -> Option<&str> {
    let (_, name) = line.trim().strip_prefix("{::include")?.strip_suffix('}')?.split_once(' ')?;
    Some(name.trim())
}
